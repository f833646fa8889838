# Generated from Atomc.g4 by ANTLR 4.13.2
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
        4,1,7,46,2,0,7,0,2,1,7,1,2,2,7,2,2,3,7,3,2,4,7,4,1,0,5,0,12,8,0,
        10,0,12,0,15,9,0,1,0,1,0,1,1,1,1,1,1,5,1,22,8,1,10,1,12,1,25,9,1,
        1,1,3,1,28,8,1,1,1,3,1,31,8,1,1,1,1,1,1,2,1,2,1,3,1,3,5,3,39,8,3,
        10,3,12,3,42,9,3,1,4,1,4,1,4,0,0,5,0,2,4,6,8,0,1,1,0,1,2,45,0,13,
        1,0,0,0,2,23,1,0,0,0,4,34,1,0,0,0,6,36,1,0,0,0,8,43,1,0,0,0,10,12,
        3,2,1,0,11,10,1,0,0,0,12,15,1,0,0,0,13,11,1,0,0,0,13,14,1,0,0,0,
        14,16,1,0,0,0,15,13,1,0,0,0,16,17,5,0,0,1,17,1,1,0,0,0,18,19,3,4,
        2,0,19,20,5,3,0,0,20,22,1,0,0,0,21,18,1,0,0,0,22,25,1,0,0,0,23,21,
        1,0,0,0,23,24,1,0,0,0,24,27,1,0,0,0,25,23,1,0,0,0,26,28,3,6,3,0,
        27,26,1,0,0,0,27,28,1,0,0,0,28,30,1,0,0,0,29,31,3,8,4,0,30,29,1,
        0,0,0,30,31,1,0,0,0,31,32,1,0,0,0,32,33,5,5,0,0,33,3,1,0,0,0,34,
        35,5,1,0,0,35,5,1,0,0,0,36,40,5,1,0,0,37,39,7,0,0,0,38,37,1,0,0,
        0,39,42,1,0,0,0,40,38,1,0,0,0,40,41,1,0,0,0,41,7,1,0,0,0,42,40,1,
        0,0,0,43,44,5,4,0,0,44,9,1,0,0,0,5,13,23,27,30,40
    ]

class AtomcParser ( Parser ):

    grammarFileName = "Atomc.g4"

    atn = ATNDeserializer().deserialize(serializedATN())

    decisionsToDFA = [ DFA(ds, i) for i, ds in enumerate(atn.decisionToState) ]

    sharedContextCache = PredictionContextCache()

    literalNames = [ "<INVALID>", "<INVALID>", "<INVALID>", "':'", "<INVALID>", 
                     "'\\n'" ]

    symbolicNames = [ "<INVALID>", "NAME", "NUMBER", "COLON", "COMMENT", 
                      "NEWLINE", "SPACE", "STRAY" ]

    RULE_program = 0
    RULE_line = 1
    RULE_label = 2
    RULE_instruction = 3
    RULE_comment = 4

    ruleNames =  [ "program", "line", "label", "instruction", "comment" ]

    EOF = Token.EOF
    NAME=1
    NUMBER=2
    COLON=3
    COMMENT=4
    NEWLINE=5
    SPACE=6
    STRAY=7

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
            return self.getToken(AtomcParser.EOF, 0)

        def line(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(AtomcParser.LineContext)
            else:
                return self.getTypedRuleContext(AtomcParser.LineContext,i)


        def getRuleIndex(self):
            return AtomcParser.RULE_program

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitProgram" ):
                return visitor.visitProgram(self)
            else:
                return visitor.visitChildren(self)




    def program(self):

        localctx = AtomcParser.ProgramContext(self, self._ctx, self.state)
        self.enterRule(localctx, 0, self.RULE_program)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 13
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 50) != 0):
                self.state = 10
                self.line()
                self.state = 15
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 16
            self.match(AtomcParser.EOF)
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
            return self.getToken(AtomcParser.NEWLINE, 0)

        def label(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(AtomcParser.LabelContext)
            else:
                return self.getTypedRuleContext(AtomcParser.LabelContext,i)


        def COLON(self, i:int=None):
            if i is None:
                return self.getTokens(AtomcParser.COLON)
            else:
                return self.getToken(AtomcParser.COLON, i)

        def instruction(self):
            return self.getTypedRuleContext(AtomcParser.InstructionContext,0)


        def comment(self):
            return self.getTypedRuleContext(AtomcParser.CommentContext,0)


        def getRuleIndex(self):
            return AtomcParser.RULE_line

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitLine" ):
                return visitor.visitLine(self)
            else:
                return visitor.visitChildren(self)




    def line(self):

        localctx = AtomcParser.LineContext(self, self._ctx, self.state)
        self.enterRule(localctx, 2, self.RULE_line)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 23
            self._errHandler.sync(self)
            _alt = self._interp.adaptivePredict(self._input,1,self._ctx)
            while _alt!=2 and _alt!=ATN.INVALID_ALT_NUMBER:
                if _alt==1:
                    self.state = 18
                    self.label()
                    self.state = 19
                    self.match(AtomcParser.COLON) 
                self.state = 25
                self._errHandler.sync(self)
                _alt = self._interp.adaptivePredict(self._input,1,self._ctx)

            self.state = 27
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==1:
                self.state = 26
                self.instruction()


            self.state = 30
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==4:
                self.state = 29
                self.comment()


            self.state = 32
            self.match(AtomcParser.NEWLINE)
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
            return self.getToken(AtomcParser.NAME, 0)

        def getRuleIndex(self):
            return AtomcParser.RULE_label

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitLabel" ):
                return visitor.visitLabel(self)
            else:
                return visitor.visitChildren(self)




    def label(self):

        localctx = AtomcParser.LabelContext(self, self._ctx, self.state)
        self.enterRule(localctx, 4, self.RULE_label)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 34
            self.match(AtomcParser.NAME)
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
            self._NAME = None # Token
            self._tset57 = None # Token

        def NAME(self, i:int=None):
            if i is None:
                return self.getTokens(AtomcParser.NAME)
            else:
                return self.getToken(AtomcParser.NAME, i)

        def NUMBER(self, i:int=None):
            if i is None:
                return self.getTokens(AtomcParser.NUMBER)
            else:
                return self.getToken(AtomcParser.NUMBER, i)

        def getRuleIndex(self):
            return AtomcParser.RULE_instruction

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitInstruction" ):
                return visitor.visitInstruction(self)
            else:
                return visitor.visitChildren(self)




    def instruction(self):

        localctx = AtomcParser.InstructionContext(self, self._ctx, self.state)
        self.enterRule(localctx, 6, self.RULE_instruction)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 36
            localctx.mnemonic = self.match(AtomcParser.NAME)
            self.state = 40
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while _la==1 or _la==2:
                self.state = 37
                localctx._tset57 = self._input.LT(1)
                _la = self._input.LA(1)
                if not(_la==1 or _la==2):
                    localctx._tset57 = self._errHandler.recoverInline(self)
                else:
                    self._errHandler.reportMatch(self)
                    self.consume()
                localctx.operands.append(localctx._tset57)
                self.state = 42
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
            return self.getToken(AtomcParser.COMMENT, 0)

        def getRuleIndex(self):
            return AtomcParser.RULE_comment

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitComment" ):
                return visitor.visitComment(self)
            else:
                return visitor.visitChildren(self)




    def comment(self):

        localctx = AtomcParser.CommentContext(self, self._ctx, self.state)
        self.enterRule(localctx, 8, self.RULE_comment)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 43
            self.match(AtomcParser.COMMENT)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx





