// Tasm, the assembly language of the T machine.
//
// Mnemonics are not keywords, because a label may be spelled like one. The codegen visitor looks
// each up in the instruction table, which also says what operand it takes. So a new instruction
// needs no change here.
//
// `mnemonic=` and `operands+=` give names to tokens. A visitor reads them as ctx.mnemonic, and as
// the list ctx.operands.
//
// Rules in lower case are the parser's, and rules in upper case are the lexer's tokens. After a
// change to a rule, run `make grammar`.
grammar Tasm;

program     : line* EOF ;
line        : labels? instruction? comment? NEWLINE ;
labels      : label (COMMA label)* COLON ;
label       : NAME ;
instruction : mnemonic=NAME operands+=(NUMBER | STRING | NAME)* ;
comment     : COMMENT ;

NAME    : [a-zA-Z_] [a-zA-Z_0-9]* ;
// As in C, anything that starts like a number is one token, so 12ab is not read as 12 and ab.
// A sign may follow the letter of an exponent: e in 1e-5, or p in the hexadecimal 0x1p-5.
NUMBER  : [+-]? '.'? [0-9] ([eEpP] [+-] | [a-zA-Z_0-9.])* ;
STRING  : '"' ('\\' ~'\n' | ~["\\\n])* '"' ;
COMMA   : ',' ;
COLON   : ':' ;
COMMENT : ('//' | '#' | ';') ~'\n'* ;
NEWLINE : '\n' ;
SPACE   : [ \t]+ -> skip ;

// No rule uses these, so the parser stops at them and the error can say what they are.
// They are a string with no closing quote, and any other character.
OPEN_STRING : '"' ('\\' ~'\n' | ~["\\\n])* ;
STRAY       : . ;
