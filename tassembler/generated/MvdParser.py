# Generated from Mvd.g4 by ANTLR 4.13.2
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
        4,1,6,43,2,0,7,0,2,1,7,1,2,2,7,2,2,3,7,3,2,4,7,4,1,0,5,0,12,8,0,
        10,0,12,0,15,9,0,1,0,1,0,1,1,1,1,1,1,3,1,22,8,1,1,1,3,1,25,8,1,1,
        1,3,1,28,8,1,1,1,1,1,1,2,1,2,1,3,1,3,5,3,36,8,3,10,3,12,3,39,9,3,
        1,4,1,4,1,4,0,0,5,0,2,4,6,8,0,1,1,0,2,4,42,0,13,1,0,0,0,2,21,1,0,
        0,0,4,31,1,0,0,0,6,33,1,0,0,0,8,40,1,0,0,0,10,12,3,2,1,0,11,10,1,
        0,0,0,12,15,1,0,0,0,13,11,1,0,0,0,13,14,1,0,0,0,14,16,1,0,0,0,15,
        13,1,0,0,0,16,17,5,0,0,1,17,1,1,0,0,0,18,19,3,4,2,0,19,20,5,4,0,
        0,20,22,1,0,0,0,21,18,1,0,0,0,21,22,1,0,0,0,22,24,1,0,0,0,23,25,
        3,6,3,0,24,23,1,0,0,0,24,25,1,0,0,0,25,27,1,0,0,0,26,28,3,8,4,0,
        27,26,1,0,0,0,27,28,1,0,0,0,28,29,1,0,0,0,29,30,5,5,0,0,30,3,1,0,
        0,0,31,32,5,2,0,0,32,5,1,0,0,0,33,37,5,2,0,0,34,36,7,0,0,0,35,34,
        1,0,0,0,36,39,1,0,0,0,37,35,1,0,0,0,37,38,1,0,0,0,38,7,1,0,0,0,39,
        37,1,0,0,0,40,41,5,1,0,0,41,9,1,0,0,0,5,13,21,24,27,37
    ]

class MvdParser ( Parser ):

    grammarFileName = "Mvd.g4"

    atn = ATNDeserializer().deserialize(serializedATN())

    decisionsToDFA = [ DFA(ds, i) for i, ds in enumerate(atn.decisionToState) ]

    sharedContextCache = PredictionContextCache()

    literalNames = [ "<INVALID>", "<INVALID>", "<INVALID>", "'/'", "':'", 
                     "'\\n'" ]

    symbolicNames = [ "<INVALID>", "COMMENT", "WORD", "SLASH", "COLON", 
                      "NEWLINE", "SEPARATOR" ]

    RULE_program = 0
    RULE_line = 1
    RULE_label = 2
    RULE_instruction = 3
    RULE_comment = 4

    ruleNames =  [ "program", "line", "label", "instruction", "comment" ]

    EOF = Token.EOF
    COMMENT=1
    WORD=2
    SLASH=3
    COLON=4
    NEWLINE=5
    SEPARATOR=6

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
            return self.getToken(MvdParser.EOF, 0)

        def line(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MvdParser.LineContext)
            else:
                return self.getTypedRuleContext(MvdParser.LineContext,i)


        def getRuleIndex(self):
            return MvdParser.RULE_program

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitProgram" ):
                return visitor.visitProgram(self)
            else:
                return visitor.visitChildren(self)




    def program(self):

        localctx = MvdParser.ProgramContext(self, self._ctx, self.state)
        self.enterRule(localctx, 0, self.RULE_program)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 13
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 38) != 0):
                self.state = 10
                self.line()
                self.state = 15
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 16
            self.match(MvdParser.EOF)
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
            return self.getToken(MvdParser.NEWLINE, 0)

        def label(self):
            return self.getTypedRuleContext(MvdParser.LabelContext,0)


        def COLON(self):
            return self.getToken(MvdParser.COLON, 0)

        def instruction(self):
            return self.getTypedRuleContext(MvdParser.InstructionContext,0)


        def comment(self):
            return self.getTypedRuleContext(MvdParser.CommentContext,0)


        def getRuleIndex(self):
            return MvdParser.RULE_line

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitLine" ):
                return visitor.visitLine(self)
            else:
                return visitor.visitChildren(self)




    def line(self):

        localctx = MvdParser.LineContext(self, self._ctx, self.state)
        self.enterRule(localctx, 2, self.RULE_line)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 21
            self._errHandler.sync(self)
            la_ = self._interp.adaptivePredict(self._input,1,self._ctx)
            if la_ == 1:
                self.state = 18
                self.label()
                self.state = 19
                self.match(MvdParser.COLON)


            self.state = 24
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==2:
                self.state = 23
                self.instruction()


            self.state = 27
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==1:
                self.state = 26
                self.comment()


            self.state = 29
            self.match(MvdParser.NEWLINE)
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

        def WORD(self):
            return self.getToken(MvdParser.WORD, 0)

        def getRuleIndex(self):
            return MvdParser.RULE_label

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitLabel" ):
                return visitor.visitLabel(self)
            else:
                return visitor.visitChildren(self)




    def label(self):

        localctx = MvdParser.LabelContext(self, self._ctx, self.state)
        self.enterRule(localctx, 4, self.RULE_label)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 31
            self.match(MvdParser.WORD)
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
            self._WORD = None # Token
            self.operands = list() # of Tokens
            self._COLON = None # Token
            self._SLASH = None # Token
            self._tset65 = None # Token

        def WORD(self, i:int=None):
            if i is None:
                return self.getTokens(MvdParser.WORD)
            else:
                return self.getToken(MvdParser.WORD, i)

        def COLON(self, i:int=None):
            if i is None:
                return self.getTokens(MvdParser.COLON)
            else:
                return self.getToken(MvdParser.COLON, i)

        def SLASH(self, i:int=None):
            if i is None:
                return self.getTokens(MvdParser.SLASH)
            else:
                return self.getToken(MvdParser.SLASH, i)

        def getRuleIndex(self):
            return MvdParser.RULE_instruction

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitInstruction" ):
                return visitor.visitInstruction(self)
            else:
                return visitor.visitChildren(self)




    def instruction(self):

        localctx = MvdParser.InstructionContext(self, self._ctx, self.state)
        self.enterRule(localctx, 6, self.RULE_instruction)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 33
            localctx.mnemonic = self.match(MvdParser.WORD)
            self.state = 37
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 28) != 0):
                self.state = 34
                localctx._tset65 = self._input.LT(1)
                _la = self._input.LA(1)
                if not((((_la) & ~0x3f) == 0 and ((1 << _la) & 28) != 0)):
                    localctx._tset65 = self._errHandler.recoverInline(self)
                else:
                    self._errHandler.reportMatch(self)
                    self.consume()
                localctx.operands.append(localctx._tset65)
                self.state = 39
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
            return self.getToken(MvdParser.COMMENT, 0)

        def getRuleIndex(self):
            return MvdParser.RULE_comment

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitComment" ):
                return visitor.visitComment(self)
            else:
                return visitor.visitChildren(self)




    def comment(self):

        localctx = MvdParser.CommentContext(self, self._ctx, self.state)
        self.enterRule(localctx, 8, self.RULE_comment)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 40
            self.match(MvdParser.COMMENT)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx





