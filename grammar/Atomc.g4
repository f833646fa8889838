// The AtomC machine's listing notation.
grammar Atomc;

program     : line* EOF ;
line        : (label COLON)* instruction? comment? NEWLINE ;
label       : NAME ;
instruction : mnemonic=NAME operands+=(NUMBER | NAME)* ;
comment     : COMMENT ;

NAME    : [a-zA-Z_] [a-zA-Z_0-9.]* ;  // the dots are for suffixes, as in CONV.i.f
NUMBER  : [+-]? '.'? [0-9] ([eE] [+-] | [a-zA-Z_0-9.])* ;
COLON   : ':' ;
COMMENT : '//' ~'\n'* ;
NEWLINE : '\n' ;
SPACE   : [ \t]+ -> skip ;

// No rule uses this, so the parser stops at it and the error can say what it is.
STRAY : . ;
