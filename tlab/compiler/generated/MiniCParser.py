# Generated from MiniC.g4 by ANTLR 4.13.2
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
        4,1,50,189,2,0,7,0,2,1,7,1,2,2,7,2,2,3,7,3,2,4,7,4,2,5,7,5,2,6,7,
        6,2,7,7,7,2,8,7,8,1,0,5,0,20,8,0,10,0,12,0,23,9,0,1,0,1,0,1,1,1,
        1,5,1,29,8,1,10,1,12,1,32,9,1,1,1,1,1,1,2,1,2,1,2,1,2,1,2,5,2,41,
        8,2,10,2,12,2,44,9,2,1,2,3,2,47,8,2,1,2,1,2,1,2,1,2,1,2,1,2,1,2,
        1,2,3,2,57,8,2,1,2,1,2,1,2,1,2,1,2,1,2,1,2,1,2,1,2,1,2,1,2,1,2,1,
        2,1,2,1,2,1,2,1,2,1,2,3,2,77,8,2,1,2,1,2,3,2,81,8,2,1,2,1,2,1,2,
        1,2,1,2,1,2,1,2,3,2,90,8,2,1,2,1,2,3,2,94,8,2,1,2,3,2,97,8,2,1,3,
        1,3,1,4,1,4,1,5,1,5,1,5,1,5,3,5,107,8,5,1,6,1,6,1,6,1,6,5,6,113,
        8,6,10,6,12,6,116,9,6,3,6,118,8,6,1,6,1,6,1,7,1,7,3,7,124,8,7,1,
        8,1,8,1,8,1,8,1,8,1,8,1,8,5,8,133,8,8,10,8,12,8,136,9,8,3,8,138,
        8,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,3,8,153,
        8,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,
        1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,1,8,5,8,184,
        8,8,10,8,12,8,187,9,8,1,8,0,1,16,9,0,2,4,6,8,10,12,14,16,0,9,1,0,
        12,13,1,0,15,18,1,0,20,24,1,0,25,27,1,0,22,23,1,0,28,31,1,0,32,33,
        2,0,19,19,38,42,1,0,20,21,217,0,21,1,0,0,0,2,26,1,0,0,0,4,96,1,0,
        0,0,6,98,1,0,0,0,8,100,1,0,0,0,10,102,1,0,0,0,12,108,1,0,0,0,14,
        121,1,0,0,0,16,152,1,0,0,0,18,20,3,4,2,0,19,18,1,0,0,0,20,23,1,0,
        0,0,21,19,1,0,0,0,21,22,1,0,0,0,22,24,1,0,0,0,23,21,1,0,0,0,24,25,
        5,0,0,1,25,1,1,0,0,0,26,30,5,1,0,0,27,29,3,4,2,0,28,27,1,0,0,0,29,
        32,1,0,0,0,30,28,1,0,0,0,30,31,1,0,0,0,31,33,1,0,0,0,32,30,1,0,0,
        0,33,34,5,2,0,0,34,3,1,0,0,0,35,36,3,8,4,0,36,46,3,10,5,0,37,47,
        3,2,1,0,38,39,5,3,0,0,39,41,3,10,5,0,40,38,1,0,0,0,41,44,1,0,0,0,
        42,40,1,0,0,0,42,43,1,0,0,0,43,45,1,0,0,0,44,42,1,0,0,0,45,47,5,
        4,0,0,46,37,1,0,0,0,46,42,1,0,0,0,47,97,1,0,0,0,48,97,3,2,1,0,49,
        50,5,5,0,0,50,51,5,6,0,0,51,52,3,16,8,0,52,53,5,7,0,0,53,56,3,4,
        2,0,54,55,5,8,0,0,55,57,3,4,2,0,56,54,1,0,0,0,56,57,1,0,0,0,57,97,
        1,0,0,0,58,59,5,9,0,0,59,60,5,6,0,0,60,61,3,16,8,0,61,62,5,7,0,0,
        62,63,3,4,2,0,63,97,1,0,0,0,64,65,5,10,0,0,65,66,3,4,2,0,66,67,5,
        9,0,0,67,68,5,6,0,0,68,69,3,16,8,0,69,70,5,7,0,0,70,71,5,4,0,0,71,
        97,1,0,0,0,72,73,5,11,0,0,73,74,5,6,0,0,74,76,3,4,2,0,75,77,3,16,
        8,0,76,75,1,0,0,0,76,77,1,0,0,0,77,78,1,0,0,0,78,80,5,4,0,0,79,81,
        3,6,3,0,80,79,1,0,0,0,80,81,1,0,0,0,81,82,1,0,0,0,82,83,5,7,0,0,
        83,84,3,4,2,0,84,97,1,0,0,0,85,86,7,0,0,0,86,97,5,4,0,0,87,89,5,
        14,0,0,88,90,3,16,8,0,89,88,1,0,0,0,89,90,1,0,0,0,90,91,1,0,0,0,
        91,97,5,4,0,0,92,94,3,16,8,0,93,92,1,0,0,0,93,94,1,0,0,0,94,95,1,
        0,0,0,95,97,5,4,0,0,96,35,1,0,0,0,96,48,1,0,0,0,96,49,1,0,0,0,96,
        58,1,0,0,0,96,64,1,0,0,0,96,72,1,0,0,0,96,85,1,0,0,0,96,87,1,0,0,
        0,96,93,1,0,0,0,97,5,1,0,0,0,98,99,3,16,8,0,99,7,1,0,0,0,100,101,
        7,1,0,0,101,9,1,0,0,0,102,106,5,44,0,0,103,107,3,12,6,0,104,105,
        5,19,0,0,105,107,3,16,8,0,106,103,1,0,0,0,106,104,1,0,0,0,106,107,
        1,0,0,0,107,11,1,0,0,0,108,117,5,6,0,0,109,114,3,14,7,0,110,111,
        5,3,0,0,111,113,3,14,7,0,112,110,1,0,0,0,113,116,1,0,0,0,114,112,
        1,0,0,0,114,115,1,0,0,0,115,118,1,0,0,0,116,114,1,0,0,0,117,109,
        1,0,0,0,117,118,1,0,0,0,118,119,1,0,0,0,119,120,5,7,0,0,120,13,1,
        0,0,0,121,123,3,8,4,0,122,124,5,44,0,0,123,122,1,0,0,0,123,124,1,
        0,0,0,124,15,1,0,0,0,125,126,6,8,-1,0,126,153,5,45,0,0,127,128,5,
        44,0,0,128,137,5,6,0,0,129,134,3,16,8,0,130,131,5,3,0,0,131,133,
        3,16,8,0,132,130,1,0,0,0,133,136,1,0,0,0,134,132,1,0,0,0,134,135,
        1,0,0,0,135,138,1,0,0,0,136,134,1,0,0,0,137,129,1,0,0,0,137,138,
        1,0,0,0,138,139,1,0,0,0,139,153,5,7,0,0,140,153,5,44,0,0,141,142,
        5,6,0,0,142,143,3,16,8,0,143,144,5,7,0,0,144,153,1,0,0,0,145,146,
        7,2,0,0,146,153,3,16,8,10,147,148,5,6,0,0,148,149,3,8,4,0,149,150,
        5,7,0,0,150,151,3,16,8,9,151,153,1,0,0,0,152,125,1,0,0,0,152,127,
        1,0,0,0,152,140,1,0,0,0,152,141,1,0,0,0,152,145,1,0,0,0,152,147,
        1,0,0,0,153,185,1,0,0,0,154,155,10,8,0,0,155,156,7,3,0,0,156,184,
        3,16,8,9,157,158,10,7,0,0,158,159,7,4,0,0,159,184,3,16,8,8,160,161,
        10,6,0,0,161,162,7,5,0,0,162,184,3,16,8,7,163,164,10,5,0,0,164,165,
        7,6,0,0,165,184,3,16,8,6,166,167,10,4,0,0,167,168,5,34,0,0,168,184,
        3,16,8,5,169,170,10,3,0,0,170,171,5,35,0,0,171,184,3,16,8,4,172,
        173,10,2,0,0,173,174,5,36,0,0,174,175,3,16,8,0,175,176,5,37,0,0,
        176,177,3,16,8,2,177,184,1,0,0,0,178,179,10,1,0,0,179,180,7,7,0,
        0,180,184,3,16,8,1,181,182,10,11,0,0,182,184,7,8,0,0,183,154,1,0,
        0,0,183,157,1,0,0,0,183,160,1,0,0,0,183,163,1,0,0,0,183,166,1,0,
        0,0,183,169,1,0,0,0,183,172,1,0,0,0,183,178,1,0,0,0,183,181,1,0,
        0,0,184,187,1,0,0,0,185,183,1,0,0,0,185,186,1,0,0,0,186,17,1,0,0,
        0,187,185,1,0,0,0,19,21,30,42,46,56,76,80,89,93,96,106,114,117,123,
        134,137,152,183,185
    ]

class MiniCParser ( Parser ):

    grammarFileName = "MiniC.g4"

    atn = ATNDeserializer().deserialize(serializedATN())

    decisionsToDFA = [ DFA(ds, i) for i, ds in enumerate(atn.decisionToState) ]

    sharedContextCache = PredictionContextCache()

    literalNames = [ "<INVALID>", "'{'", "'}'", "','", "';'", "'if'", "'('", 
                     "')'", "'else'", "'while'", "'do'", "'for'", "'break'", 
                     "'continue'", "'return'", "'int'", "'double'", "'float'", 
                     "'void'", "'='", "'++'", "'--'", "'-'", "'+'", "'!'", 
                     "'*'", "'/'", "'%'", "'<'", "'<='", "'>'", "'>='", 
                     "'=='", "'!='", "'&&'", "'||'", "'?'", "':'", "'+='", 
                     "'-='", "'*='", "'/='", "'%='" ]

    symbolicNames = [ "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                      "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                      "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                      "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                      "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                      "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                      "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                      "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                      "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                      "<INVALID>", "<INVALID>", "<INVALID>", "<INVALID>", 
                      "<INVALID>", "<INVALID>", "<INVALID>", "LEFT_OUT", 
                      "NAME", "NUMBER", "COMMENT", "SPACE", "DIRECTIVE", 
                      "OPEN_COMMENT", "STRAY" ]

    RULE_program = 0
    RULE_block = 1
    RULE_statement = 2
    RULE_step = 3
    RULE_typeName = 4
    RULE_declarator = 5
    RULE_parameters = 6
    RULE_parameter = 7
    RULE_expression = 8

    ruleNames =  [ "program", "block", "statement", "step", "typeName", 
                   "declarator", "parameters", "parameter", "expression" ]

    EOF = Token.EOF
    T__0=1
    T__1=2
    T__2=3
    T__3=4
    T__4=5
    T__5=6
    T__6=7
    T__7=8
    T__8=9
    T__9=10
    T__10=11
    T__11=12
    T__12=13
    T__13=14
    T__14=15
    T__15=16
    T__16=17
    T__17=18
    T__18=19
    T__19=20
    T__20=21
    T__21=22
    T__22=23
    T__23=24
    T__24=25
    T__25=26
    T__26=27
    T__27=28
    T__28=29
    T__29=30
    T__30=31
    T__31=32
    T__32=33
    T__33=34
    T__34=35
    T__35=36
    T__36=37
    T__37=38
    T__38=39
    T__39=40
    T__40=41
    T__41=42
    LEFT_OUT=43
    NAME=44
    NUMBER=45
    COMMENT=46
    SPACE=47
    DIRECTIVE=48
    OPEN_COMMENT=49
    STRAY=50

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
            return self.getToken(MiniCParser.EOF, 0)

        def statement(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MiniCParser.StatementContext)
            else:
                return self.getTypedRuleContext(MiniCParser.StatementContext,i)


        def getRuleIndex(self):
            return MiniCParser.RULE_program

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitProgram" ):
                return visitor.visitProgram(self)
            else:
                return visitor.visitChildren(self)




    def program(self):

        localctx = MiniCParser.ProgramContext(self, self._ctx, self.state)
        self.enterRule(localctx, 0, self.RULE_program)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 21
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 52776591162994) != 0):
                self.state = 18
                self.statement()
                self.state = 23
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 24
            self.match(MiniCParser.EOF)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class BlockContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def statement(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MiniCParser.StatementContext)
            else:
                return self.getTypedRuleContext(MiniCParser.StatementContext,i)


        def getRuleIndex(self):
            return MiniCParser.RULE_block

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitBlock" ):
                return visitor.visitBlock(self)
            else:
                return visitor.visitChildren(self)




    def block(self):

        localctx = MiniCParser.BlockContext(self, self._ctx, self.state)
        self.enterRule(localctx, 2, self.RULE_block)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 26
            self.match(MiniCParser.T__0)
            self.state = 30
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            while (((_la) & ~0x3f) == 0 and ((1 << _la) & 52776591162994) != 0):
                self.state = 27
                self.statement()
                self.state = 32
                self._errHandler.sync(self)
                _la = self._input.LA(1)

            self.state = 33
            self.match(MiniCParser.T__1)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class StatementContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser


        def getRuleIndex(self):
            return MiniCParser.RULE_statement

     
        def copyFrom(self, ctx:ParserRuleContext):
            super().copyFrom(ctx)



    class EvaluationContext(StatementContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.StatementContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitEvaluation" ):
                return visitor.visitEvaluation(self)
            else:
                return visitor.visitChildren(self)


    class ReturnContext(StatementContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.StatementContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitReturn" ):
                return visitor.visitReturn(self)
            else:
                return visitor.visitChildren(self)


    class ForContext(StatementContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.StatementContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def statement(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MiniCParser.StatementContext)
            else:
                return self.getTypedRuleContext(MiniCParser.StatementContext,i)

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)

        def step(self):
            return self.getTypedRuleContext(MiniCParser.StepContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitFor" ):
                return visitor.visitFor(self)
            else:
                return visitor.visitChildren(self)


    class CompoundContext(StatementContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.StatementContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def block(self):
            return self.getTypedRuleContext(MiniCParser.BlockContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitCompound" ):
                return visitor.visitCompound(self)
            else:
                return visitor.visitChildren(self)


    class DeclarationContext(StatementContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.StatementContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def typeName(self):
            return self.getTypedRuleContext(MiniCParser.TypeNameContext,0)

        def declarator(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MiniCParser.DeclaratorContext)
            else:
                return self.getTypedRuleContext(MiniCParser.DeclaratorContext,i)

        def block(self):
            return self.getTypedRuleContext(MiniCParser.BlockContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitDeclaration" ):
                return visitor.visitDeclaration(self)
            else:
                return visitor.visitChildren(self)


    class WhileContext(StatementContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.StatementContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)

        def statement(self):
            return self.getTypedRuleContext(MiniCParser.StatementContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitWhile" ):
                return visitor.visitWhile(self)
            else:
                return visitor.visitChildren(self)


    class DoContext(StatementContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.StatementContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def statement(self):
            return self.getTypedRuleContext(MiniCParser.StatementContext,0)

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitDo" ):
                return visitor.visitDo(self)
            else:
                return visitor.visitChildren(self)


    class IfContext(StatementContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.StatementContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)

        def statement(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MiniCParser.StatementContext)
            else:
                return self.getTypedRuleContext(MiniCParser.StatementContext,i)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitIf" ):
                return visitor.visitIf(self)
            else:
                return visitor.visitChildren(self)


    class JumpContext(StatementContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.StatementContext
            super().__init__(parser)
            self.copyFrom(ctx)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitJump" ):
                return visitor.visitJump(self)
            else:
                return visitor.visitChildren(self)



    def statement(self):

        localctx = MiniCParser.StatementContext(self, self._ctx, self.state)
        self.enterRule(localctx, 4, self.RULE_statement)
        self._la = 0 # Token type
        try:
            self.state = 96
            self._errHandler.sync(self)
            token = self._input.LA(1)
            if token in [15, 16, 17, 18]:
                localctx = MiniCParser.DeclarationContext(self, localctx)
                self.enterOuterAlt(localctx, 1)
                self.state = 35
                self.typeName()
                self.state = 36
                self.declarator()
                self.state = 46
                self._errHandler.sync(self)
                token = self._input.LA(1)
                if token in [1]:
                    self.state = 37
                    self.block()
                    pass
                elif token in [3, 4]:
                    self.state = 42
                    self._errHandler.sync(self)
                    _la = self._input.LA(1)
                    while _la==3:
                        self.state = 38
                        self.match(MiniCParser.T__2)
                        self.state = 39
                        self.declarator()
                        self.state = 44
                        self._errHandler.sync(self)
                        _la = self._input.LA(1)

                    self.state = 45
                    self.match(MiniCParser.T__3)
                    pass
                else:
                    raise NoViableAltException(self)

                pass
            elif token in [1]:
                localctx = MiniCParser.CompoundContext(self, localctx)
                self.enterOuterAlt(localctx, 2)
                self.state = 48
                self.block()
                pass
            elif token in [5]:
                localctx = MiniCParser.IfContext(self, localctx)
                self.enterOuterAlt(localctx, 3)
                self.state = 49
                self.match(MiniCParser.T__4)
                self.state = 50
                self.match(MiniCParser.T__5)
                self.state = 51
                self.expression(0)
                self.state = 52
                self.match(MiniCParser.T__6)
                self.state = 53
                self.statement()
                self.state = 56
                self._errHandler.sync(self)
                la_ = self._interp.adaptivePredict(self._input,4,self._ctx)
                if la_ == 1:
                    self.state = 54
                    self.match(MiniCParser.T__7)
                    self.state = 55
                    self.statement()


                pass
            elif token in [9]:
                localctx = MiniCParser.WhileContext(self, localctx)
                self.enterOuterAlt(localctx, 4)
                self.state = 58
                self.match(MiniCParser.T__8)
                self.state = 59
                self.match(MiniCParser.T__5)
                self.state = 60
                self.expression(0)
                self.state = 61
                self.match(MiniCParser.T__6)
                self.state = 62
                self.statement()
                pass
            elif token in [10]:
                localctx = MiniCParser.DoContext(self, localctx)
                self.enterOuterAlt(localctx, 5)
                self.state = 64
                self.match(MiniCParser.T__9)
                self.state = 65
                self.statement()
                self.state = 66
                self.match(MiniCParser.T__8)
                self.state = 67
                self.match(MiniCParser.T__5)
                self.state = 68
                self.expression(0)
                self.state = 69
                self.match(MiniCParser.T__6)
                self.state = 70
                self.match(MiniCParser.T__3)
                pass
            elif token in [11]:
                localctx = MiniCParser.ForContext(self, localctx)
                self.enterOuterAlt(localctx, 6)
                self.state = 72
                self.match(MiniCParser.T__10)
                self.state = 73
                self.match(MiniCParser.T__5)
                self.state = 74
                self.statement()
                self.state = 76
                self._errHandler.sync(self)
                _la = self._input.LA(1)
                if (((_la) & ~0x3f) == 0 and ((1 << _la) & 52776590639168) != 0):
                    self.state = 75
                    self.expression(0)


                self.state = 78
                self.match(MiniCParser.T__3)
                self.state = 80
                self._errHandler.sync(self)
                _la = self._input.LA(1)
                if (((_la) & ~0x3f) == 0 and ((1 << _la) & 52776590639168) != 0):
                    self.state = 79
                    self.step()


                self.state = 82
                self.match(MiniCParser.T__6)
                self.state = 83
                self.statement()
                pass
            elif token in [12, 13]:
                localctx = MiniCParser.JumpContext(self, localctx)
                self.enterOuterAlt(localctx, 7)
                self.state = 85
                _la = self._input.LA(1)
                if not(_la==12 or _la==13):
                    self._errHandler.recoverInline(self)
                else:
                    self._errHandler.reportMatch(self)
                    self.consume()
                self.state = 86
                self.match(MiniCParser.T__3)
                pass
            elif token in [14]:
                localctx = MiniCParser.ReturnContext(self, localctx)
                self.enterOuterAlt(localctx, 8)
                self.state = 87
                self.match(MiniCParser.T__13)
                self.state = 89
                self._errHandler.sync(self)
                _la = self._input.LA(1)
                if (((_la) & ~0x3f) == 0 and ((1 << _la) & 52776590639168) != 0):
                    self.state = 88
                    self.expression(0)


                self.state = 91
                self.match(MiniCParser.T__3)
                pass
            elif token in [4, 6, 20, 21, 22, 23, 24, 44, 45]:
                localctx = MiniCParser.EvaluationContext(self, localctx)
                self.enterOuterAlt(localctx, 9)
                self.state = 93
                self._errHandler.sync(self)
                _la = self._input.LA(1)
                if (((_la) & ~0x3f) == 0 and ((1 << _la) & 52776590639168) != 0):
                    self.state = 92
                    self.expression(0)


                self.state = 95
                self.match(MiniCParser.T__3)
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


    class StepContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)


        def getRuleIndex(self):
            return MiniCParser.RULE_step

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitStep" ):
                return visitor.visitStep(self)
            else:
                return visitor.visitChildren(self)




    def step(self):

        localctx = MiniCParser.StepContext(self, self._ctx, self.state)
        self.enterRule(localctx, 6, self.RULE_step)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 98
            self.expression(0)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class TypeNameContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser


        def getRuleIndex(self):
            return MiniCParser.RULE_typeName

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitTypeName" ):
                return visitor.visitTypeName(self)
            else:
                return visitor.visitChildren(self)




    def typeName(self):

        localctx = MiniCParser.TypeNameContext(self, self._ctx, self.state)
        self.enterRule(localctx, 8, self.RULE_typeName)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 100
            _la = self._input.LA(1)
            if not((((_la) & ~0x3f) == 0 and ((1 << _la) & 491520) != 0)):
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


    class DeclaratorContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def NAME(self):
            return self.getToken(MiniCParser.NAME, 0)

        def parameters(self):
            return self.getTypedRuleContext(MiniCParser.ParametersContext,0)


        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)


        def getRuleIndex(self):
            return MiniCParser.RULE_declarator

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitDeclarator" ):
                return visitor.visitDeclarator(self)
            else:
                return visitor.visitChildren(self)




    def declarator(self):

        localctx = MiniCParser.DeclaratorContext(self, self._ctx, self.state)
        self.enterRule(localctx, 10, self.RULE_declarator)
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 102
            self.match(MiniCParser.NAME)
            self.state = 106
            self._errHandler.sync(self)
            token = self._input.LA(1)
            if token in [6]:
                self.state = 103
                self.parameters()
                pass
            elif token in [19]:
                self.state = 104
                self.match(MiniCParser.T__18)
                self.state = 105
                self.expression(0)
                pass
            elif token in [1, 3, 4]:
                pass
            else:
                pass
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class ParametersContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def parameter(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MiniCParser.ParameterContext)
            else:
                return self.getTypedRuleContext(MiniCParser.ParameterContext,i)


        def getRuleIndex(self):
            return MiniCParser.RULE_parameters

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitParameters" ):
                return visitor.visitParameters(self)
            else:
                return visitor.visitChildren(self)




    def parameters(self):

        localctx = MiniCParser.ParametersContext(self, self._ctx, self.state)
        self.enterRule(localctx, 12, self.RULE_parameters)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 108
            self.match(MiniCParser.T__5)
            self.state = 117
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if (((_la) & ~0x3f) == 0 and ((1 << _la) & 491520) != 0):
                self.state = 109
                self.parameter()
                self.state = 114
                self._errHandler.sync(self)
                _la = self._input.LA(1)
                while _la==3:
                    self.state = 110
                    self.match(MiniCParser.T__2)
                    self.state = 111
                    self.parameter()
                    self.state = 116
                    self._errHandler.sync(self)
                    _la = self._input.LA(1)



            self.state = 119
            self.match(MiniCParser.T__6)
        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class ParameterContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser

        def typeName(self):
            return self.getTypedRuleContext(MiniCParser.TypeNameContext,0)


        def NAME(self):
            return self.getToken(MiniCParser.NAME, 0)

        def getRuleIndex(self):
            return MiniCParser.RULE_parameter

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitParameter" ):
                return visitor.visitParameter(self)
            else:
                return visitor.visitChildren(self)




    def parameter(self):

        localctx = MiniCParser.ParameterContext(self, self._ctx, self.state)
        self.enterRule(localctx, 14, self.RULE_parameter)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 121
            self.typeName()
            self.state = 123
            self._errHandler.sync(self)
            _la = self._input.LA(1)
            if _la==44:
                self.state = 122
                self.match(MiniCParser.NAME)


        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.exitRule()
        return localctx


    class ExpressionContext(ParserRuleContext):
        __slots__ = 'parser'

        def __init__(self, parser, parent:ParserRuleContext=None, invokingState:int=-1):
            super().__init__(parent, invokingState)
            self.parser = parser


        def getRuleIndex(self):
            return MiniCParser.RULE_expression

     
        def copyFrom(self, ctx:ParserRuleContext):
            super().copyFrom(ctx)


    class CastContext(ExpressionContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.ExpressionContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def typeName(self):
            return self.getTypedRuleContext(MiniCParser.TypeNameContext,0)

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitCast" ):
                return visitor.visitCast(self)
            else:
                return visitor.visitChildren(self)


    class AssignmentContext(ExpressionContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.ExpressionContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def expression(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MiniCParser.ExpressionContext)
            else:
                return self.getTypedRuleContext(MiniCParser.ExpressionContext,i)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitAssignment" ):
                return visitor.visitAssignment(self)
            else:
                return visitor.visitChildren(self)


    class CallContext(ExpressionContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.ExpressionContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def NAME(self):
            return self.getToken(MiniCParser.NAME, 0)
        def expression(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MiniCParser.ExpressionContext)
            else:
                return self.getTypedRuleContext(MiniCParser.ExpressionContext,i)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitCall" ):
                return visitor.visitCall(self)
            else:
                return visitor.visitChildren(self)


    class GroupContext(ExpressionContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.ExpressionContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitGroup" ):
                return visitor.visitGroup(self)
            else:
                return visitor.visitChildren(self)


    class PostfixContext(ExpressionContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.ExpressionContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitPostfix" ):
                return visitor.visitPostfix(self)
            else:
                return visitor.visitChildren(self)


    class VariableContext(ExpressionContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.ExpressionContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def NAME(self):
            return self.getToken(MiniCParser.NAME, 0)

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitVariable" ):
                return visitor.visitVariable(self)
            else:
                return visitor.visitChildren(self)


    class ChoiceContext(ExpressionContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.ExpressionContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def expression(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MiniCParser.ExpressionContext)
            else:
                return self.getTypedRuleContext(MiniCParser.ExpressionContext,i)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitChoice" ):
                return visitor.visitChoice(self)
            else:
                return visitor.visitChildren(self)


    class NumberContext(ExpressionContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.ExpressionContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def NUMBER(self):
            return self.getToken(MiniCParser.NUMBER, 0)

        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitNumber" ):
                return visitor.visitNumber(self)
            else:
                return visitor.visitChildren(self)


    class PrefixContext(ExpressionContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.ExpressionContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def expression(self):
            return self.getTypedRuleContext(MiniCParser.ExpressionContext,0)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitPrefix" ):
                return visitor.visitPrefix(self)
            else:
                return visitor.visitChildren(self)


    class BinaryContext(ExpressionContext):

        def __init__(self, parser, ctx:ParserRuleContext): # actually a MiniCParser.ExpressionContext
            super().__init__(parser)
            self.copyFrom(ctx)

        def expression(self, i:int=None):
            if i is None:
                return self.getTypedRuleContexts(MiniCParser.ExpressionContext)
            else:
                return self.getTypedRuleContext(MiniCParser.ExpressionContext,i)


        def accept(self, visitor:ParseTreeVisitor):
            if hasattr( visitor, "visitBinary" ):
                return visitor.visitBinary(self)
            else:
                return visitor.visitChildren(self)



    def expression(self, _p:int=0):
        _parentctx = self._ctx
        _parentState = self.state
        localctx = MiniCParser.ExpressionContext(self, self._ctx, _parentState)
        _prevctx = localctx
        _startState = 16
        self.enterRecursionRule(localctx, 16, self.RULE_expression, _p)
        self._la = 0 # Token type
        try:
            self.enterOuterAlt(localctx, 1)
            self.state = 152
            self._errHandler.sync(self)
            la_ = self._interp.adaptivePredict(self._input,16,self._ctx)
            if la_ == 1:
                localctx = MiniCParser.NumberContext(self, localctx)
                self._ctx = localctx
                _prevctx = localctx

                self.state = 126
                self.match(MiniCParser.NUMBER)
                pass

            elif la_ == 2:
                localctx = MiniCParser.CallContext(self, localctx)
                self._ctx = localctx
                _prevctx = localctx
                self.state = 127
                self.match(MiniCParser.NAME)
                self.state = 128
                self.match(MiniCParser.T__5)
                self.state = 137
                self._errHandler.sync(self)
                _la = self._input.LA(1)
                if (((_la) & ~0x3f) == 0 and ((1 << _la) & 52776590639168) != 0):
                    self.state = 129
                    self.expression(0)
                    self.state = 134
                    self._errHandler.sync(self)
                    _la = self._input.LA(1)
                    while _la==3:
                        self.state = 130
                        self.match(MiniCParser.T__2)
                        self.state = 131
                        self.expression(0)
                        self.state = 136
                        self._errHandler.sync(self)
                        _la = self._input.LA(1)



                self.state = 139
                self.match(MiniCParser.T__6)
                pass

            elif la_ == 3:
                localctx = MiniCParser.VariableContext(self, localctx)
                self._ctx = localctx
                _prevctx = localctx
                self.state = 140
                self.match(MiniCParser.NAME)
                pass

            elif la_ == 4:
                localctx = MiniCParser.GroupContext(self, localctx)
                self._ctx = localctx
                _prevctx = localctx
                self.state = 141
                self.match(MiniCParser.T__5)
                self.state = 142
                self.expression(0)
                self.state = 143
                self.match(MiniCParser.T__6)
                pass

            elif la_ == 5:
                localctx = MiniCParser.PrefixContext(self, localctx)
                self._ctx = localctx
                _prevctx = localctx
                self.state = 145
                _la = self._input.LA(1)
                if not((((_la) & ~0x3f) == 0 and ((1 << _la) & 32505856) != 0)):
                    self._errHandler.recoverInline(self)
                else:
                    self._errHandler.reportMatch(self)
                    self.consume()
                self.state = 146
                self.expression(10)
                pass

            elif la_ == 6:
                localctx = MiniCParser.CastContext(self, localctx)
                self._ctx = localctx
                _prevctx = localctx
                self.state = 147
                self.match(MiniCParser.T__5)
                self.state = 148
                self.typeName()
                self.state = 149
                self.match(MiniCParser.T__6)
                self.state = 150
                self.expression(9)
                pass


            self._ctx.stop = self._input.LT(-1)
            self.state = 185
            self._errHandler.sync(self)
            _alt = self._interp.adaptivePredict(self._input,18,self._ctx)
            while _alt!=2 and _alt!=ATN.INVALID_ALT_NUMBER:
                if _alt==1:
                    if self._parseListeners is not None:
                        self.triggerExitRuleEvent()
                    _prevctx = localctx
                    self.state = 183
                    self._errHandler.sync(self)
                    la_ = self._interp.adaptivePredict(self._input,17,self._ctx)
                    if la_ == 1:
                        localctx = MiniCParser.BinaryContext(self, MiniCParser.ExpressionContext(self, _parentctx, _parentState))
                        self.pushNewRecursionContext(localctx, _startState, self.RULE_expression)
                        self.state = 154
                        if not self.precpred(self._ctx, 8):
                            from antlr4.error.Errors import FailedPredicateException
                            raise FailedPredicateException(self, "self.precpred(self._ctx, 8)")
                        self.state = 155
                        _la = self._input.LA(1)
                        if not((((_la) & ~0x3f) == 0 and ((1 << _la) & 234881024) != 0)):
                            self._errHandler.recoverInline(self)
                        else:
                            self._errHandler.reportMatch(self)
                            self.consume()
                        self.state = 156
                        self.expression(9)
                        pass

                    elif la_ == 2:
                        localctx = MiniCParser.BinaryContext(self, MiniCParser.ExpressionContext(self, _parentctx, _parentState))
                        self.pushNewRecursionContext(localctx, _startState, self.RULE_expression)
                        self.state = 157
                        if not self.precpred(self._ctx, 7):
                            from antlr4.error.Errors import FailedPredicateException
                            raise FailedPredicateException(self, "self.precpred(self._ctx, 7)")
                        self.state = 158
                        _la = self._input.LA(1)
                        if not(_la==22 or _la==23):
                            self._errHandler.recoverInline(self)
                        else:
                            self._errHandler.reportMatch(self)
                            self.consume()
                        self.state = 159
                        self.expression(8)
                        pass

                    elif la_ == 3:
                        localctx = MiniCParser.BinaryContext(self, MiniCParser.ExpressionContext(self, _parentctx, _parentState))
                        self.pushNewRecursionContext(localctx, _startState, self.RULE_expression)
                        self.state = 160
                        if not self.precpred(self._ctx, 6):
                            from antlr4.error.Errors import FailedPredicateException
                            raise FailedPredicateException(self, "self.precpred(self._ctx, 6)")
                        self.state = 161
                        _la = self._input.LA(1)
                        if not((((_la) & ~0x3f) == 0 and ((1 << _la) & 4026531840) != 0)):
                            self._errHandler.recoverInline(self)
                        else:
                            self._errHandler.reportMatch(self)
                            self.consume()
                        self.state = 162
                        self.expression(7)
                        pass

                    elif la_ == 4:
                        localctx = MiniCParser.BinaryContext(self, MiniCParser.ExpressionContext(self, _parentctx, _parentState))
                        self.pushNewRecursionContext(localctx, _startState, self.RULE_expression)
                        self.state = 163
                        if not self.precpred(self._ctx, 5):
                            from antlr4.error.Errors import FailedPredicateException
                            raise FailedPredicateException(self, "self.precpred(self._ctx, 5)")
                        self.state = 164
                        _la = self._input.LA(1)
                        if not(_la==32 or _la==33):
                            self._errHandler.recoverInline(self)
                        else:
                            self._errHandler.reportMatch(self)
                            self.consume()
                        self.state = 165
                        self.expression(6)
                        pass

                    elif la_ == 5:
                        localctx = MiniCParser.BinaryContext(self, MiniCParser.ExpressionContext(self, _parentctx, _parentState))
                        self.pushNewRecursionContext(localctx, _startState, self.RULE_expression)
                        self.state = 166
                        if not self.precpred(self._ctx, 4):
                            from antlr4.error.Errors import FailedPredicateException
                            raise FailedPredicateException(self, "self.precpred(self._ctx, 4)")
                        self.state = 167
                        self.match(MiniCParser.T__33)
                        self.state = 168
                        self.expression(5)
                        pass

                    elif la_ == 6:
                        localctx = MiniCParser.BinaryContext(self, MiniCParser.ExpressionContext(self, _parentctx, _parentState))
                        self.pushNewRecursionContext(localctx, _startState, self.RULE_expression)
                        self.state = 169
                        if not self.precpred(self._ctx, 3):
                            from antlr4.error.Errors import FailedPredicateException
                            raise FailedPredicateException(self, "self.precpred(self._ctx, 3)")
                        self.state = 170
                        self.match(MiniCParser.T__34)
                        self.state = 171
                        self.expression(4)
                        pass

                    elif la_ == 7:
                        localctx = MiniCParser.ChoiceContext(self, MiniCParser.ExpressionContext(self, _parentctx, _parentState))
                        self.pushNewRecursionContext(localctx, _startState, self.RULE_expression)
                        self.state = 172
                        if not self.precpred(self._ctx, 2):
                            from antlr4.error.Errors import FailedPredicateException
                            raise FailedPredicateException(self, "self.precpred(self._ctx, 2)")
                        self.state = 173
                        self.match(MiniCParser.T__35)
                        self.state = 174
                        self.expression(0)
                        self.state = 175
                        self.match(MiniCParser.T__36)
                        self.state = 176
                        self.expression(2)
                        pass

                    elif la_ == 8:
                        localctx = MiniCParser.AssignmentContext(self, MiniCParser.ExpressionContext(self, _parentctx, _parentState))
                        self.pushNewRecursionContext(localctx, _startState, self.RULE_expression)
                        self.state = 178
                        if not self.precpred(self._ctx, 1):
                            from antlr4.error.Errors import FailedPredicateException
                            raise FailedPredicateException(self, "self.precpred(self._ctx, 1)")
                        self.state = 179
                        _la = self._input.LA(1)
                        if not((((_la) & ~0x3f) == 0 and ((1 << _la) & 8521215639552) != 0)):
                            self._errHandler.recoverInline(self)
                        else:
                            self._errHandler.reportMatch(self)
                            self.consume()
                        self.state = 180
                        self.expression(1)
                        pass

                    elif la_ == 9:
                        localctx = MiniCParser.PostfixContext(self, MiniCParser.ExpressionContext(self, _parentctx, _parentState))
                        self.pushNewRecursionContext(localctx, _startState, self.RULE_expression)
                        self.state = 181
                        if not self.precpred(self._ctx, 11):
                            from antlr4.error.Errors import FailedPredicateException
                            raise FailedPredicateException(self, "self.precpred(self._ctx, 11)")
                        self.state = 182
                        _la = self._input.LA(1)
                        if not(_la==20 or _la==21):
                            self._errHandler.recoverInline(self)
                        else:
                            self._errHandler.reportMatch(self)
                            self.consume()
                        pass

             
                self.state = 187
                self._errHandler.sync(self)
                _alt = self._interp.adaptivePredict(self._input,18,self._ctx)

        except RecognitionException as re:
            localctx.exception = re
            self._errHandler.reportError(self, re)
            self._errHandler.recover(self, re)
        finally:
            self.unrollRecursionContexts(_parentctx)
        return localctx



    def sempred(self, localctx:RuleContext, ruleIndex:int, predIndex:int):
        if self._predicates == None:
            self._predicates = dict()
        self._predicates[8] = self.expression_sempred
        pred = self._predicates.get(ruleIndex, None)
        if pred is None:
            raise Exception("No predicate with index:" + str(ruleIndex))
        else:
            return pred(localctx, predIndex)

    def expression_sempred(self, localctx:ExpressionContext, predIndex:int):
            if predIndex == 0:
                return self.precpred(self._ctx, 8)
         

            if predIndex == 1:
                return self.precpred(self._ctx, 7)
         

            if predIndex == 2:
                return self.precpred(self._ctx, 6)
         

            if predIndex == 3:
                return self.precpred(self._ctx, 5)
         

            if predIndex == 4:
                return self.precpred(self._ctx, 4)
         

            if predIndex == 5:
                return self.precpred(self._ctx, 3)
         

            if predIndex == 6:
                return self.precpred(self._ctx, 2)
         

            if predIndex == 7:
                return self.precpred(self._ctx, 1)
         

            if predIndex == 8:
                return self.precpred(self._ctx, 11)
         




