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
        4,0,6,43,6,-1,2,0,7,0,2,1,7,1,2,2,7,2,2,3,7,3,2,4,7,4,2,5,7,5,1,
        0,1,0,1,0,1,0,3,0,18,8,0,1,0,5,0,21,8,0,10,0,12,0,24,9,0,1,1,4,1,
        27,8,1,11,1,12,1,28,1,2,1,2,1,3,1,3,1,4,1,4,1,5,4,5,38,8,5,11,5,
        12,5,39,1,5,1,5,0,0,6,1,1,3,2,5,3,7,4,9,5,11,6,1,0,3,1,0,10,10,6,
        0,9,10,32,32,35,35,44,44,47,47,58,59,3,0,9,9,32,32,44,44,47,0,1,
        1,0,0,0,0,3,1,0,0,0,0,5,1,0,0,0,0,7,1,0,0,0,0,9,1,0,0,0,0,11,1,0,
        0,0,1,17,1,0,0,0,3,26,1,0,0,0,5,30,1,0,0,0,7,32,1,0,0,0,9,34,1,0,
        0,0,11,37,1,0,0,0,13,18,5,59,0,0,14,15,5,47,0,0,15,18,5,47,0,0,16,
        18,5,35,0,0,17,13,1,0,0,0,17,14,1,0,0,0,17,16,1,0,0,0,18,22,1,0,
        0,0,19,21,8,0,0,0,20,19,1,0,0,0,21,24,1,0,0,0,22,20,1,0,0,0,22,23,
        1,0,0,0,23,2,1,0,0,0,24,22,1,0,0,0,25,27,8,1,0,0,26,25,1,0,0,0,27,
        28,1,0,0,0,28,26,1,0,0,0,28,29,1,0,0,0,29,4,1,0,0,0,30,31,5,47,0,
        0,31,6,1,0,0,0,32,33,5,58,0,0,33,8,1,0,0,0,34,35,5,10,0,0,35,10,
        1,0,0,0,36,38,7,2,0,0,37,36,1,0,0,0,38,39,1,0,0,0,39,37,1,0,0,0,
        39,40,1,0,0,0,40,41,1,0,0,0,41,42,6,5,0,0,42,12,1,0,0,0,5,0,17,22,
        28,39,1,6,0,0
    ]

class MvdLexer(Lexer):

    atn = ATNDeserializer().deserialize(serializedATN())

    decisionsToDFA = [ DFA(ds, i) for i, ds in enumerate(atn.decisionToState) ]

    COMMENT = 1
    WORD = 2
    SLASH = 3
    COLON = 4
    NEWLINE = 5
    SEPARATOR = 6

    channelNames = [ u"DEFAULT_TOKEN_CHANNEL", u"HIDDEN" ]

    modeNames = [ "DEFAULT_MODE" ]

    literalNames = [ "<INVALID>",
            "'/'", "':'", "'\\n'" ]

    symbolicNames = [ "<INVALID>",
            "COMMENT", "WORD", "SLASH", "COLON", "NEWLINE", "SEPARATOR" ]

    ruleNames = [ "COMMENT", "WORD", "SLASH", "COLON", "NEWLINE", "SEPARATOR" ]

    grammarFileName = "Mvd.g4"

    def __init__(self, input=None, output:TextIO = sys.stdout):
        super().__init__(input, output)
        self.checkVersion("4.13.2")
        self._interp = LexerATNSimulator(self, self.atn, self.decisionsToDFA, PredictionContextCache())
        self._actions = None
        self._predicates = None


