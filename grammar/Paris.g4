// The assembly language of the Paris machine.
//
// It is free-form, but is parsed a line at a time: where a string or an operand runs on to the
// next line, the front end joins the two with a carriage return. Only the instructions that take
// a label are keywords, because only after them is a word an operand.
grammar Paris;
options { caseInsensitive = true; }

program     : line* EOF ;
line        : (label | instruction)* comment? NEWLINE ;
label       : LABEL ;
instruction : mnemonic=TAKES_LABEL operands+=(NAME | NUMBER | TAKES_LABEL)
            | mnemonic=NAME (operands+=(NUMBER | STRING) (COMMA? operands+=(NUMBER | STRING))*)?
            ;
comment     : COMMENT ;

TAKES_LABEL : 'jump' | 'jz' | 'pusha' ;
LABEL       : [a-z_0-9] [a-z_0-9']* [ \t]* ':' ;
NAME        : [a-z_] [a-z_0-9']* ;
NUMBER      : [+-]? '.'? [0-9] ('e' [+-] | [a-z_0-9.'])* ;
STRING      : '"' ('\\' ~'\n' | ~["\\\n])* '"' ;
COMMA       : ',' ;
COMMENT     : ('//' | '#') ~'\n'* ;
NEWLINE     : '\n' ;
SPACE       : [ \t\r]+ -> skip ;

// No rule uses these, so the parser stops at them and the error can say what they are.
OPEN_STRING : '"' ('\\' ~'\n' | ~["\\\n])* ;
STRAY       : . ;
