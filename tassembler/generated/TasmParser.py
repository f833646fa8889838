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
        4,1,10,53,2,0,7,0,2,1,7,1,2,2,7,2,2,3,7,3,2,4,7,4,2,5,7,5,1,0,5,
        0,14,8,0,10,0,12,0,17,9,0,1,0,1,0,1,1,3,1,22,8,1,1,1,3,1,25,8,1,
        1,1,3,1,28,8,1,1,1,1,1,1,2,1,2,1,2,5,2,35,8,2,10,2,12,2,38,9,2,1,
        2,1,2,1,3,1,3,1,4,1,4,5,4,46,8,4,10,4,12,4,49,9,4,1,5,1,5,1,5,0,
        0,6,0,2,4,6,8,10,0,1,1,0,1,3,52,0,15,1,0,0,0,2,21,1,0,0,0,4,31,1,
        0,0,0,6,41,1,0,0,0,8,43,1,0,0,0,10,50,1,0,0,0,12,14,3,2,1,0,13,12,
        1,0,0,0,14,17,1,0,0,0,15,13,1,0,0,0,15,16,1,0,0,0,16,18,1,0,0,0,
        17,15,1,0,0,0,18,19,5,0,0,1,19,1,1,0,0,0,20,22,3,4,2,0,21,20,1,0,
        0,0,21,22,1,0,0,0,22,24,1,0,0,0,23,25,3,8,4,0,24,23,1,0,0,0,24,25,
        1,0,0,0,25,27,1,0,0,0,26,28,3,10,5,0,27,26,1,0,0,0,27,28,1,0,0,0,
        28,29,1,0,0,0,29,30,5,7,0,0,30,3,1,0,0,0,31,36,3,6,3,0,32,33,5,4,
        0,0,33,35,3,6,3,0,34,32,1,0,0,0,35,38,1,0,0,0,36,34,1,0,0,0,36,37,
        1,0,0,0,37,39,1,0,0,0,38,36,1,0,0,0,39,40,5,5,0,0,40,5,1,0,0,0,41,
        42,5,1,0,0,42,7,1,0,0,0,43,47,5,1,0,0,44,46,7,0,0,0,45,44,1,0,0,
        0,46,49,1,0,0,0,47,45,1,0,0,0,47,48,1,0,0,0,48,9,1,0,0,0,49,47,1,
        0,0,0,50,51,5,6,0,0,51,11,1,0,0,0,6,15,21,24,27,36,47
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
    RULE_comment = 5

    ruleNames =  [ "program", "line", "labels", "label", "instruction", 
                   "comment" ]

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
            self.state = 15
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 194) != 0):
                self.state = 12
                self.line()
                self.state = 17
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 18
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
            self.state = 21
            self._errHandler.sync(self)
            la_ = self._interp.adaptivePredict(self._input,1,self._ctx)
            if la_ == 1:
                self.state = 20
                self.labels()


            self.state = 24
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==1:
                self.state = 23
                self.instruction()


            self.state = 27
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==6:
                self.state = 26
                self.comment()


            self.state = 29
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
            self.state = 31
            self.label()
            self.state = 36
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while _la==4:
                self.state = 32
                self.match(TasmParser.COMMA)
                self.state = 33
                self.label()
                self.state = 38
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 39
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
            self.state = 41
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
            self.mnemonic = None # Token
            self._NUMBER = None # Token
            self.operands = list() # of Tokens
            self._STRING = None # Token
            self._NAME = None # Token
            self._tset90 = None # Token

        def NAME(self, i:int=None):
            if i is None:
                return self.getTokens(TasmParser.NAME)
            else:
                return self.getToken(TasmParser.NAME, i)

        def NUMBER(self, i:int=None):
            if i is None:
                return self.getTokens(TasmParser.NUMBER)
            else:
                return self.getToken(TasmParser.NUMBER, i)

        def STRING(self, i:int=None):
            if i is None:
                return self.getTokens(TasmParser.STRING)
            else:
                return self.getToken(TasmParser.STRING, i)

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
            self.state = 43
            localctx.mnemonic = self.match(TasmParser.NAME)
            self.state = 47
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 14) != 0):
                self.state = 44
                localctx._tset90 = self._input.LT(1)
                _la = self._input.LA(1)
                if not((((_la) & ~0x3f) == 0 and ((1 << _la) & 14) != 0)):
                    localctx._tset90 = self._errHandler.recoverInline(self)
                else:
                    self._errHandler.reportMatch(self)
                    self.consume()
                localctx.operands.append(localctx._tset90)
                self.state = 49
                self._errHandler.sync(self)
                _la = self._input.LA(1)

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
        self.enterRule(localctx, 10, self.RULE_comment)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 50
            self.match(TasmParser.COMMENT)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx





