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
        4,1,11,52,2,0,7,0,2,1,7,1,2,2,7,2,2,3,7,3,2,4,7,4,1,0,5,0,12,8,0,
        10,0,12,0,15,9,0,1,0,1,0,1,1,1,1,5,1,21,8,1,10,1,12,1,24,9,1,1,1,
        3,1,27,8,1,1,1,1,1,1,2,1,2,1,3,1,3,1,3,1,3,1,3,3,3,38,8,3,1,3,5,
        3,41,8,3,10,3,12,3,44,9,3,3,3,46,8,3,3,3,48,8,3,1,4,1,4,1,4,0,0,
        5,0,2,4,6,8,0,2,2,0,1,1,3,4,1,0,4,5,54,0,13,1,0,0,0,2,22,1,0,0,0,
        4,30,1,0,0,0,6,47,1,0,0,0,8,49,1,0,0,0,10,12,3,2,1,0,11,10,1,0,0,
        0,12,15,1,0,0,0,13,11,1,0,0,0,13,14,1,0,0,0,14,16,1,0,0,0,15,13,
        1,0,0,0,16,17,5,0,0,1,17,1,1,0,0,0,18,21,3,4,2,0,19,21,3,6,3,0,20,
        18,1,0,0,0,20,19,1,0,0,0,21,24,1,0,0,0,22,20,1,0,0,0,22,23,1,0,0,
        0,23,26,1,0,0,0,24,22,1,0,0,0,25,27,3,8,4,0,26,25,1,0,0,0,26,27,
        1,0,0,0,27,28,1,0,0,0,28,29,5,8,0,0,29,3,1,0,0,0,30,31,5,2,0,0,31,
        5,1,0,0,0,32,33,5,1,0,0,33,48,7,0,0,0,34,45,5,3,0,0,35,42,7,1,0,
        0,36,38,5,6,0,0,37,36,1,0,0,0,37,38,1,0,0,0,38,39,1,0,0,0,39,41,
        7,1,0,0,40,37,1,0,0,0,41,44,1,0,0,0,42,40,1,0,0,0,42,43,1,0,0,0,
        43,46,1,0,0,0,44,42,1,0,0,0,45,35,1,0,0,0,45,46,1,0,0,0,46,48,1,
        0,0,0,47,32,1,0,0,0,47,34,1,0,0,0,48,7,1,0,0,0,49,50,5,7,0,0,50,
        9,1,0,0,0,8,13,20,22,26,37,42,45,47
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
    RULE_comment = 4

    ruleNames =  [ "program", "line", "label", "instruction", "comment" ]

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
            self.state = 13
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 398) != 0):
                self.state = 10
                self.line()
                self.state = 15
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 16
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
            self.state = 22
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 14) != 0):
                self.state = 20
                self._errHandler.sync(self)
                token = self._input.LA(1)
                if token in [2]:
                    self.state = 18
                    self.label()
                    pass
                elif token in [1, 3]:
                    self.state = 19
                    self.instruction()
                    pass
                else:
                    raise NoViableAltException(self)

                self.state = 24
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 26
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==7:
                self.state = 25
                self.comment()


            self.state = 28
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
            self.state = 30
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
            self.mnemonic = None # Token
            self._NAME = None # Token
            self.operands = list() # of Tokens
            self._NUMBER = None # Token
            self._TAKES_LABEL = None # Token
            self._tset75 = None # Token
            self._STRING = None # Token
            self._tset96 = None # Token
            self._tset110 = None # Token

        def TAKES_LABEL(self, i:int=None):
            if i is None:
                return self.getTokens(ParisParser.TAKES_LABEL)
            else:
                return self.getToken(ParisParser.TAKES_LABEL, i)

        def NAME(self):
            return self.getToken(ParisParser.NAME, 0)

        def NUMBER(self, i:int=None):
            if i is None:
                return self.getTokens(ParisParser.NUMBER)
            else:
                return self.getToken(ParisParser.NUMBER, i)

        def STRING(self, i:int=None):
            if i is None:
                return self.getTokens(ParisParser.STRING)
            else:
                return self.getToken(ParisParser.STRING, i)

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
            self.state = 47
            self._errHandler.sync(self)
            token = self._input.LA(1)
            if token in [1]:
                self.enterOuterAlt(localctx, 1)
                self.state = 32
                localctx.mnemonic = self.match(ParisParser.TAKES_LABEL)
                self.state = 33
                localctx._tset75 = self._input.LT(1)
                _la = self._input.LA(1)
                if not((((_la) & ~0x3f) == 0 and ((1 << _la) & 26) != 0)):
                    localctx._tset75 = self._errHandler.recoverInline(self)
                else:
                    self._errHandler.reportMatch(self)
                    self.consume()
                localctx.operands.append(localctx._tset75)
                pass
            elif token in [3]:
                self.enterOuterAlt(localctx, 2)
                self.state = 34
                localctx.mnemonic = self.match(ParisParser.NAME)
                self.state = 45
                self._errHandler.sync(self)
                _la = self._input.LA(1)
                if _la==4 or _la==5:
                    self.state = 35
                    localctx._tset96 = self._input.LT(1)
                    _la = self._input.LA(1)
                    if not(_la==4 or _la==5):
                        localctx._tset96 = self._errHandler.recoverInline(self)
                    else:
                        self._errHandler.reportMatch(self)
                        self.consume()
                    localctx.operands.append(localctx._tset96)
                    self.state = 42
                    self._errHandler.sync(self)
                    _la = self._input.LA(1)
                    while (((_la) & ~0x3f) == 0 and ((1 << _la) & 112) != 0):
                        self.state = 37
                        self._errHandler.sync(self)
                        _la = self._input.LA(1)
                        if _la==6:
                            self.state = 36
                            self.match(ParisParser.COMMA)


                        self.state = 39
                        localctx._tset110 = self._input.LT(1)
                        _la = self._input.LA(1)
                        if not(_la==4 or _la==5):
                            localctx._tset110 = self._errHandler.recoverInline(self)
                        else:
                            self._errHandler.reportMatch(self)
                            self.consume()
                        localctx.operands.append(localctx._tset110)
                        self.state = 44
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
        self.enterRule(localctx, 8, self.RULE_comment)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 49
            self.match(ParisParser.COMMENT)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx





