# Generated from Mvd.g4 by ANTLR 4.13.2
from antlr4 import *
from io import StringIO
import sys
if sys.version_info[1] > 5:
    from typing import TextIO
else:
    from typing.io import TextIO


def serializedATN():
    return [
        4,0,5,39,6,-1,2,0,7,0,2,1,7,1,2,2,7,2,2,3,7,3,2,4,7,4,1,0,1,0,1,
        0,1,0,3,0,16,8,0,1,0,5,0,19,8,0,10,0,12,0,22,9,0,1,1,4,1,25,8,1,
        11,1,12,1,26,1,2,1,2,1,3,1,3,1,4,4,4,34,8,4,11,4,12,4,35,1,4,1,4,
        0,0,5,1,1,3,2,5,3,7,4,9,5,1,0,3,1,0,10,10,4,0,9,10,32,32,44,44,58,
        59,3,0,9,9,32,32,44,44,43,0,1,1,0,0,0,0,3,1,0,0,0,0,5,1,0,0,0,0,
        7,1,0,0,0,0,9,1,0,0,0,1,15,1,0,0,0,3,24,1,0,0,0,5,28,1,0,0,0,7,30,
        1,0,0,0,9,33,1,0,0,0,11,16,5,59,0,0,12,13,5,47,0,0,13,16,5,47,0,
        0,14,16,5,35,0,0,15,11,1,0,0,0,15,12,1,0,0,0,15,14,1,0,0,0,16,20,
        1,0,0,0,17,19,8,0,0,0,18,17,1,0,0,0,19,22,1,0,0,0,20,18,1,0,0,0,
        20,21,1,0,0,0,21,2,1,0,0,0,22,20,1,0,0,0,23,25,8,1,0,0,24,23,1,0,
        0,0,25,26,1,0,0,0,26,24,1,0,0,0,26,27,1,0,0,0,27,4,1,0,0,0,28,29,
        5,58,0,0,29,6,1,0,0,0,30,31,5,10,0,0,31,8,1,0,0,0,32,34,7,2,0,0,
        33,32,1,0,0,0,34,35,1,0,0,0,35,33,1,0,0,0,35,36,1,0,0,0,36,37,1,
        0,0,0,37,38,6,4,0,0,38,10,1,0,0,0,5,0,15,20,26,35,1,6,0,0
    ]

class MvdLexer(Lexer):

    atn = ATNDeserializer().deserialize(serializedATN())

    decisionsToDFA = [ DFA(ds, i) for i, ds in enumerate(atn.decisionToState) ]

    COMMENT = 1
    WORD = 2
    COLON = 3
    NEWLINE = 4
    SEPARATOR = 5

    channelNames = [ u"DEFAULT_TOKEN_CHANNEL", u"HIDDEN" ]

    modeNames = [ "DEFAULT_MODE" ]

    literalNames = [ "<INVALID>",
            "':'", "'\\n'" ]

    symbolicNames = [ "<INVALID>",
            "COMMENT", "WORD", "COLON", "NEWLINE", "SEPARATOR" ]

    ruleNames = [ "COMMENT", "WORD", "COLON", "NEWLINE", "SEPARATOR" ]

    grammarFileName = "Mvd.g4"

    def __init__(self, input=None, output:TextIO = sys.stdout):
        super().__init__(input, output)
        self.checkVersion("4.13.2")
        self._interp = LexerATNSimulator(self, self.atn, self.decisionsToDFA, PredictionContextCache())
        self._actions = None
        self._predicates = None


