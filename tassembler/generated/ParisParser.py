# Generated from Paris.g4 by ANTLR 4.13.2
# encoding: utf-8
from antlr4 import *
from io import StringIO
import sys
if sys.version_info[1] > 5:
	from typing import TextIO
else:
	from typing.io import TextIO

def serializedATN():
    return [
        4,1,11,60,2,0,7,0,2,1,7,1,2,2,7,2,2,3,7,3,2,4,7,4,2,5,7,5,2,6,7,
        6,1,0,5,0,16,8,0,10,0,12,0,19,9,0,1,0,1,0,1,1,1,1,5,1,25,8,1,10,
        1,12,1,28,9,1,1,1,3,1,31,8,1,1,1,1,1,1,2,1,2,1,3,1,3,1,3,1,3,1,3,
        3,3,42,8,3,1,3,5,3,45,8,3,10,3,12,3,48,9,3,3,3,50,8,3,3,3,52,8,3,
        1,4,1,4,1,5,1,5,1,6,1,6,1,6,0,0,7,0,2,4,6,8,10,12,0,2,2,0,1,1,3,
        4,1,0,4,5,60,0,17,1,0,0,0,2,26,1,0,0,0,4,34,1,0,0,0,6,51,1,0,0,0,
        8,53,1,0,0,0,10,55,1,0,0,0,12,57,1,0,0,0,14,16,3,2,1,0,15,14,1,0,
        0,0,16,19,1,0,0,0,17,15,1,0,0,0,17,18,1,0,0,0,18,20,1,0,0,0,19,17,
        1,0,0,0,20,21,5,0,0,1,21,1,1,0,0,0,22,25,3,4,2,0,23,25,3,6,3,0,24,
        22,1,0,0,0,24,23,1,0,0,0,25,28,1,0,0,0,26,24,1,0,0,0,26,27,1,0,0,
        0,27,30,1,0,0,0,28,26,1,0,0,0,29,31,3,12,6,0,30,29,1,0,0,0,30,31,
        1,0,0,0,31,32,1,0,0,0,32,33,5,8,0,0,33,3,1,0,0,0,34,35,5,2,0,0,35,
        5,1,0,0,0,36,37,5,1,0,0,37,52,3,8,4,0,38,49,5,3,0,0,39,46,3,10,5,
        0,40,42,5,6,0,0,41,40,1,0,0,0,41,42,1,0,0,0,42,43,1,0,0,0,43,45,
        3,10,5,0,44,41,1,0,0,0,45,48,1,0,0,0,46,44,1,0,0,0,46,47,1,0,0,0,
        47,50,1,0,0,0,48,46,1,0,0,0,49,39,1,0,0,0,49,50,1,0,0,0,50,52,1,
        0,0,0,51,36,1,0,0,0,51,38,1,0,0,0,52,7,1,0,0,0,53,54,7,0,0,0,54,
        9,1,0,0,0,55,56,7,1,0,0,56,11,1,0,0,0,57,58,5,7,0,0,58,13,1,0,0,
        0,8,17,24,26,30,41,46,49,51
    ]

class ParisParser ( Parser ):

    grammarFileName = "Paris.g4"

    atn = ATNDeserializer().deserialize(serializedATN())

    decisionsToDFA = [ DFA(ds, i) for i, ds in enumerate(atn.decisionToState) ]

    sharedContextCache = PredictionContextCache()

    literalNames = [ "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                     "<INVALID>", "<INVALID>", "','", "<INVALID>", "'\\n'" ]

    symbolicNames = [ "<INVALID>", "TAKES_LABEL", "LABEL", "NAME", "NUMBER", 
                      "STRING", "COMMA", "COMMENT", "NEWLINE", "SPACE", 
                      "OPEN_STRING", "STRAY" ]

    RULE_program = 0
    RULE_line = 1
    RULE_label = 2
    RULE_instruction = 3
    RULE_target = 4
    RULE_operand = 5
    RULE_comment = 6

    ruleNames =  [ "program", "line", "label", "instruction", "target", 
                   "operand", "comment" ]

    EOF = Token.EOF
    TAKES_LABEL=1
    LABEL=2
    NAME=3
    NUMBER=4
    STRING=5
    COMMA=6
    COMMENT=7
    NEWLINE=8
    SPACE=9
    OPEN_STRING=10
    STRAY=11

    def __init__(self, input:TokenStream, output:TextIO = sys.stdout):
        super().__init__(input, output)
        self.checkVersion("4.13.2")
        self._interp = ParserATNSimulator(self, self.atn, self.decisionsToDFA, self.sharedContextCache)
        self._predicates = None




    class ProgramContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def EOF(self):
            return self.getToken(ParisParser.EOF, 0)

        def line(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(ParisParser.LineContext)
            else:
                return self.getTypedRuleContext(ParisParser.LineContext,i)


        def getRuleIndex(self):
            return ParisParser.RULE_program

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitProgram" ):
                return visitor.visitProgram(self)
            else:
                return visitor.visitChildren(self)




    def program(self):

        localctx = ParisParser.ProgramContext(self, self._ctx, self.state)
        self.enterRule(localctx, 0, self.RULE_program)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 17
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 398) != 0):
                self.state = 14
                self.line()
                self.state = 19
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 20
            self.match(ParisParser.EOF)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class LineContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def NEWLINE(self):
            return self.getToken(ParisParser.NEWLINE, 0)

        def label(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(ParisParser.LabelContext)
            else:
                return self.getTypedRuleContext(ParisParser.LabelContext,i)


        def instruction(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(ParisParser.InstructionContext)
            else:
                return self.getTypedRuleContext(ParisParser.InstructionContext,i)


        def comment(self):
            return self.getTypedRuleContext(ParisParser.CommentContext,0)


        def getRuleIndex(self):
            return ParisParser.RULE_line

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitLine" ):
                return visitor.visitLine(self)
            else:
                return visitor.visitChildren(self)




    def line(self):

        localctx = ParisParser.LineContext(self, self._ctx, self.state)
        self.enterRule(localctx, 2, self.RULE_line)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 26
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 14) != 0):
                self.state = 24
                self._errHandler.sync(self)
                token = self._input.LA(1)
                if token in [2]:
                    self.state = 22
                    self.label()
                    pass
                elif token in [1, 3]:
                    self.state = 23
                    self.instruction()
                    pass
                else:
                    raise NoViableAltException(self)

                self.state = 28
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 30
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==7:
                self.state = 29
                self.comment()


            self.state = 32
            self.match(ParisParser.NEWLINE)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class LabelContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def LABEL(self):
            return self.getToken(ParisParser.LABEL, 0)

        def getRuleIndex(self):
            return ParisParser.RULE_label

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitLabel" ):
                return visitor.visitLabel(self)
            else:
                return visitor.visitChildren(self)




    def label(self):

        localctx = ParisParser.LabelContext(self, self._ctx, self.state)
        self.enterRule(localctx, 4, self.RULE_label)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 34
            self.match(ParisParser.LABEL)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class InstructionContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def TAKES_LABEL(self):
            return self.getToken(ParisParser.TAKES_LABEL, 0)

        def target(self):
            return self.getTypedRuleContext(ParisParser.TargetContext,0)


        def NAME(self):
            return self.getToken(ParisParser.NAME, 0)

        def operand(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(ParisParser.OperandContext)
            else:
                return self.getTypedRuleContext(ParisParser.OperandContext,i)


        def COMMA(self, i:int=None):
            if i is None:
                return self.getTokens(ParisParser.COMMA)
            else:
                return self.getToken(ParisParser.COMMA, i)

        def getRuleIndex(self):
            return ParisParser.RULE_instruction

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitInstruction" ):
                return visitor.visitInstruction(self)
            else:
                return visitor.visitChildren(self)




    def instruction(self):

        localctx = ParisParser.InstructionContext(self, self._ctx, self.state)
        self.enterRule(localctx, 6, self.RULE_instruction)
        self._la = 0 # Token type
        try:
            self.state = 51
            self._errHandler.sync(self)
            token = self._input.LA(1)
            if token in [1]:
                self.enterOuterAlt(localctx, 1)
                self.state = 36
                self.match(ParisParser.TAKES_LABEL)
                self.state = 37
                self.target()
                pass
            elif token in [3]:
                self.enterOuterAlt(localctx, 2)
                self.state = 38
                self.match(ParisParser.NAME)
                self.state = 49
                self._errHandler.sync(self)
                _la = self._input.LA(1)
                if _la==4 or _la==5:
                    self.state = 39
                    self.operand()
                    self.state = 46
                    self._errHandler.sync(self)
                    _la = self._input.LA(1)
                    while (((_la) & ~0x3f) == 0 and ((1 << _la) & 112) != 0):
                        self.state = 41
                        self._errHandler.sync(self)
                        _la = self._input.LA(1)
                        if _la==6:
                            self.state = 40
                            self.match(ParisParser.COMMA)


                        self.state = 43
                        self.operand()
                        self.state = 48
                        self._errHandler.sync(self)
                        _la = self._input.LA(1)



                pass
            else:
                raise NoViableAltException(self)

        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class TargetContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def NAME(self):
            return self.getToken(ParisParser.NAME, 0)

        def NUMBER(self):
            return self.getToken(ParisParser.NUMBER, 0)

        def TAKES_LABEL(self):
            return self.getToken(ParisParser.TAKES_LABEL, 0)

        def getRuleIndex(self):
            return ParisParser.RULE_target

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitTarget" ):
                return visitor.visitTarget(self)
            else:
                return visitor.visitChildren(self)




    def target(self):

        localctx = ParisParser.TargetContext(self, self._ctx, self.state)
        self.enterRule(localctx, 8, self.RULE_target)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 53
            _la = self._input.LA(1)
            if not((((_la) & ~0x3f) == 0 and ((1 << _la) & 26) != 0)):
                self._errHandler.recoverInline(self)
            else:
                self._errHandler.reportMatch(self)
                self.consume()
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class OperandContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def NUMBER(self):
            return self.getToken(ParisParser.NUMBER, 0)

        def STRING(self):
            return self.getToken(ParisParser.STRING, 0)

        def getRuleIndex(self):
            return ParisParser.RULE_operand

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitOperand" ):
                return visitor.visitOperand(self)
            else:
                return visitor.visitChildren(self)




    def operand(self):

        localctx = ParisParser.OperandContext(self, self._ctx, self.state)
        self.enterRule(localctx, 10, self.RULE_operand)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 55
            _la = self._input.LA(1)
            if not(_la==4 or _la==5):
                self._errHandler.recoverInline(self)
            else:
                self._errHandler.reportMatch(self)
                self.consume()
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class CommentContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def COMMENT(self):
            return self.getToken(ParisParser.COMMENT, 0)

        def getRuleIndex(self):
            return ParisParser.RULE_comment

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitComment" ):
                return visitor.visitComment(self)
            else:
                return visitor.visitChildren(self)




    def comment(self):

        localctx = ParisParser.CommentContext(self, self._ctx, self.state)
        self.enterRule(localctx, 12, self.RULE_comment)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 57
            self.match(ParisParser.COMMENT)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx





