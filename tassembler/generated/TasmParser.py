# Generated from Tasm.g4 by ANTLR 4.13.2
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
        4,1,10,57,2,0,7,0,2,1,7,1,2,2,7,2,2,3,7,3,2,4,7,4,2,5,7,5,2,6,7,
        6,1,0,5,0,16,8,0,10,0,12,0,19,9,0,1,0,1,0,1,1,3,1,24,8,1,1,1,3,1,
        27,8,1,1,1,3,1,30,8,1,1,1,1,1,1,2,1,2,1,2,5,2,37,8,2,10,2,12,2,40,
        9,2,1,2,1,2,1,3,1,3,1,4,1,4,5,4,48,8,4,10,4,12,4,51,9,4,1,5,1,5,
        1,6,1,6,1,6,0,0,7,0,2,4,6,8,10,12,0,1,1,0,1,3,55,0,17,1,0,0,0,2,
        23,1,0,0,0,4,33,1,0,0,0,6,43,1,0,0,0,8,45,1,0,0,0,10,52,1,0,0,0,
        12,54,1,0,0,0,14,16,3,2,1,0,15,14,1,0,0,0,16,19,1,0,0,0,17,15,1,
        0,0,0,17,18,1,0,0,0,18,20,1,0,0,0,19,17,1,0,0,0,20,21,5,0,0,1,21,
        1,1,0,0,0,22,24,3,4,2,0,23,22,1,0,0,0,23,24,1,0,0,0,24,26,1,0,0,
        0,25,27,3,8,4,0,26,25,1,0,0,0,26,27,1,0,0,0,27,29,1,0,0,0,28,30,
        3,12,6,0,29,28,1,0,0,0,29,30,1,0,0,0,30,31,1,0,0,0,31,32,5,7,0,0,
        32,3,1,0,0,0,33,38,3,6,3,0,34,35,5,4,0,0,35,37,3,6,3,0,36,34,1,0,
        0,0,37,40,1,0,0,0,38,36,1,0,0,0,38,39,1,0,0,0,39,41,1,0,0,0,40,38,
        1,0,0,0,41,42,5,5,0,0,42,5,1,0,0,0,43,44,5,1,0,0,44,7,1,0,0,0,45,
        49,5,1,0,0,46,48,3,10,5,0,47,46,1,0,0,0,48,51,1,0,0,0,49,47,1,0,
        0,0,49,50,1,0,0,0,50,9,1,0,0,0,51,49,1,0,0,0,52,53,7,0,0,0,53,11,
        1,0,0,0,54,55,5,6,0,0,55,13,1,0,0,0,6,17,23,26,29,38,49
    ]

class TasmParser ( Parser ):

    grammarFileName = "Tasm.g4"

    atn = ATNDeserializer().deserialize(serializedATN())

    decisionsToDFA = [ DFA(ds, i) for i, ds in enumerate(atn.decisionToState) ]

    sharedContextCache = PredictionContextCache()

    literalNames = [ "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                     "','", "':'", "<INVALID>", "'\\n'" ]

    symbolicNames = [ "<INVALID>", "NAME", "NUMBER", "STRING", "COMMA", 
                      "COLON", "COMMENT", "NEWLINE", "SPACE", "OPEN_STRING", 
                      "STRAY" ]

    RULE_program = 0
    RULE_line = 1
    RULE_labels = 2
    RULE_label = 3
    RULE_instruction = 4
    RULE_operand = 5
    RULE_comment = 6

    ruleNames =  [ "program", "line", "labels", "label", "instruction", 
                   "operand", "comment" ]

    EOF = Token.EOF
    NAME=1
    NUMBER=2
    STRING=3
    COMMA=4
    COLON=5
    COMMENT=6
    NEWLINE=7
    SPACE=8
    OPEN_STRING=9
    STRAY=10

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
            return self.getToken(TasmParser.EOF, 0)

        def line(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(TasmParser.LineContext)
            else:
                return self.getTypedRuleContext(TasmParser.LineContext,i)


        def getRuleIndex(self):
            return TasmParser.RULE_program

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitProgram" ):
                return visitor.visitProgram(self)
            else:
                return visitor.visitChildren(self)




    def program(self):

        localctx = TasmParser.ProgramContext(self, self._ctx, self.state)
        self.enterRule(localctx, 0, self.RULE_program)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 17
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 194) != 0):
                self.state = 14
                self.line()
                self.state = 19
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 20
            self.match(TasmParser.EOF)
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
            return self.getToken(TasmParser.NEWLINE, 0)

        def labels(self):
            return self.getTypedRuleContext(TasmParser.LabelsContext,0)


        def instruction(self):
            return self.getTypedRuleContext(TasmParser.InstructionContext,0)


        def comment(self):
            return self.getTypedRuleContext(TasmParser.CommentContext,0)


        def getRuleIndex(self):
            return TasmParser.RULE_line

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitLine" ):
                return visitor.visitLine(self)
            else:
                return visitor.visitChildren(self)




    def line(self):

        localctx = TasmParser.LineContext(self, self._ctx, self.state)
        self.enterRule(localctx, 2, self.RULE_line)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 23
            self._errHandler.sync(self)
            la_ = self._interp.adaptivePredict(self._input,1,self._ctx)
            if la_ == 1:
                self.state = 22
                self.labels()


            self.state = 26
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==1:
                self.state = 25
                self.instruction()


            self.state = 29
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==6:
                self.state = 28
                self.comment()


            self.state = 31
            self.match(TasmParser.NEWLINE)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class LabelsContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def label(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(TasmParser.LabelContext)
            else:
                return self.getTypedRuleContext(TasmParser.LabelContext,i)


        def COLON(self):
            return self.getToken(TasmParser.COLON, 0)

        def COMMA(self, i:int=None):
            if i is None:
                return self.getTokens(TasmParser.COMMA)
            else:
                return self.getToken(TasmParser.COMMA, i)

        def getRuleIndex(self):
            return TasmParser.RULE_labels

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitLabels" ):
                return visitor.visitLabels(self)
            else:
                return visitor.visitChildren(self)




    def labels(self):

        localctx = TasmParser.LabelsContext(self, self._ctx, self.state)
        self.enterRule(localctx, 4, self.RULE_labels)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 33
            self.label()
            self.state = 38
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while _la==4:
                self.state = 34
                self.match(TasmParser.COMMA)
                self.state = 35
                self.label()
                self.state = 40
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 41
            self.match(TasmParser.COLON)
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

        def NAME(self):
            return self.getToken(TasmParser.NAME, 0)

        def getRuleIndex(self):
            return TasmParser.RULE_label

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitLabel" ):
                return visitor.visitLabel(self)
            else:
                return visitor.visitChildren(self)




    def label(self):

        localctx = TasmParser.LabelContext(self, self._ctx, self.state)
        self.enterRule(localctx, 6, self.RULE_label)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 43
            self.match(TasmParser.NAME)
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

        def NAME(self):
            return self.getToken(TasmParser.NAME, 0)

        def operand(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(TasmParser.OperandContext)
            else:
                return self.getTypedRuleContext(TasmParser.OperandContext,i)


        def getRuleIndex(self):
            return TasmParser.RULE_instruction

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitInstruction" ):
                return visitor.visitInstruction(self)
            else:
                return visitor.visitChildren(self)




    def instruction(self):

        localctx = TasmParser.InstructionContext(self, self._ctx, self.state)
        self.enterRule(localctx, 8, self.RULE_instruction)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 45
            self.match(TasmParser.NAME)
            self.state = 49
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 14) != 0):
                self.state = 46
                self.operand()
                self.state = 51
                self._errHandler.sync(self)
                _la = self._input.LA(1)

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
            return self.getToken(TasmParser.NUMBER, 0)

        def STRING(self):
            return self.getToken(TasmParser.STRING, 0)

        def NAME(self):
            return self.getToken(TasmParser.NAME, 0)

        def getRuleIndex(self):
            return TasmParser.RULE_operand

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitOperand" ):
                return visitor.visitOperand(self)
            else:
                return visitor.visitChildren(self)




    def operand(self):

        localctx = TasmParser.OperandContext(self, self._ctx, self.state)
        self.enterRule(localctx, 10, self.RULE_operand)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 52
            _la = self._input.LA(1)
            if not((((_la) & ~0x3f) == 0 and ((1 << _la) & 14) != 0)):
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
            return self.getToken(TasmParser.COMMENT, 0)

        def getRuleIndex(self):
            return TasmParser.RULE_comment

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitComment" ):
                return visitor.visitComment(self)
            else:
                return visitor.visitChildren(self)




    def comment(self):

        localctx = TasmParser.CommentContext(self, self._ctx, self.state)
        self.enterRule(localctx, 12, self.RULE_comment)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 54
            self.match(TasmParser.COMMENT)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx





