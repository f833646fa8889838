# Generated from Atomc.g4 by ANTLR 4.13.2
from antlr4 import *
from io import StringIO
import sys
if sys.version_info[1] > 5:
    from typing import TextIO
else:
    from typing.io import TextIO


def serializedATN():
    return [
        4,0,7,59,6,-1,2,0,7,0,2,1,7,1,2,2,7,2,2,3,7,3,2,4,7,4,2,5,7,5,2,
        6,7,6,1,0,1,0,5,0,18,8,0,10,0,12,0,21,9,0,1,1,3,1,24,8,1,1,1,3,1,
        27,8,1,1,1,1,1,1,1,1,1,5,1,33,8,1,10,1,12,1,36,9,1,1,2,1,2,1,3,1,
        3,1,3,1,3,5,3,44,8,3,10,3,12,3,47,9,3,1,4,1,4,1,5,4,5,52,8,5,11,
        5,12,5,53,1,5,1,5,1,6,1,6,0,0,7,1,1,3,2,5,3,7,4,9,5,11,6,13,7,1,
        0,7,3,0,65,90,95,95,97,122,5,0,46,46,48,57,65,90,95,95,97,122,2,
        0,43,43,45,45,1,0,48,57,2,0,69,69,101,101,1,0,10,10,2,0,9,9,32,32,
        65,0,1,1,0,0,0,0,3,1,0,0,0,0,5,1,0,0,0,0,7,1,0,0,0,0,9,1,0,0,0,0,
        11,1,0,0,0,0,13,1,0,0,0,1,15,1,0,0,0,3,23,1,0,0,0,5,37,1,0,0,0,7,
        39,1,0,0,0,9,48,1,0,0,0,11,51,1,0,0,0,13,57,1,0,0,0,15,19,7,0,0,
        0,16,18,7,1,0,0,17,16,1,0,0,0,18,21,1,0,0,0,19,17,1,0,0,0,19,20,
        1,0,0,0,20,2,1,0,0,0,21,19,1,0,0,0,22,24,7,2,0,0,23,22,1,0,0,0,23,
        24,1,0,0,0,24,26,1,0,0,0,25,27,5,46,0,0,26,25,1,0,0,0,26,27,1,0,
        0,0,27,28,1,0,0,0,28,34,7,3,0,0,29,30,7,4,0,0,30,33,7,2,0,0,31,33,
        7,1,0,0,32,29,1,0,0,0,32,31,1,0,0,0,33,36,1,0,0,0,34,32,1,0,0,0,
        34,35,1,0,0,0,35,4,1,0,0,0,36,34,1,0,0,0,37,38,5,58,0,0,38,6,1,0,
        0,0,39,40,5,47,0,0,40,41,5,47,0,0,41,45,1,0,0,0,42,44,8,5,0,0,43,
        42,1,0,0,0,44,47,1,0,0,0,45,43,1,0,0,0,45,46,1,0,0,0,46,8,1,0,0,
        0,47,45,1,0,0,0,48,49,5,10,0,0,49,10,1,0,0,0,50,52,7,6,0,0,51,50,
        1,0,0,0,52,53,1,0,0,0,53,51,1,0,0,0,53,54,1,0,0,0,54,55,1,0,0,0,
        55,56,6,5,0,0,56,12,1,0,0,0,57,58,9,0,0,0,58,14,1,0,0,0,8,0,19,23,
        26,32,34,45,53,1,6,0,0
    ]

class AtomcLexer(Lexer):

    atn = ATNDeserializer().deserialize(serializedATN())

    decisionsToDFA = [ DFA(ds, i) for i, ds in enumerate(atn.decisionToState) ]

    NAME = 1
    NUMBER = 2
    COLON = 3
    COMMENT = 4
    NEWLINE = 5
    SPACE = 6
    STRAY = 7

    channelNames = [ u"DEFAULT_TOKEN_CHANNEL", u"HIDDEN" ]

    modeNames = [ "DEFAULT_MODE" ]

    literalNames = [ "<INVALID>",
            "':'", "'\\n'" ]

    symbolicNames = [ "<INVALID>",
            "NAME", "NUMBER", "COLON", "COMMENT", "NEWLINE", "SPACE", "STRAY" ]

    ruleNames = [ "NAME", "NUMBER", "COLON", "COMMENT", "NEWLINE", "SPACE", 
                  "STRAY" ]

    grammarFileName = "Atomc.g4"

    def __init__(self, input=None, output:TextIO = sys.stdout):
        super().__init__(input, output)
        self.checkVersion("4.13.2")
        self._interp = LexerATNSimulator(self, self.atn, self.decisionsToDFA, PredictionContextCache())
        self._actions = None
        self._predicates = None


