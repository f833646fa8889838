// The assembly language of the MVD.
//
// Compilers separate its fields with spaces, tabs or commas, and few put a colon after a label.
// Only the instruction table can tell such a label from a mnemonic, so the front end adds the
// colon. It also decides where the operands end and unmarked text begins.
grammar Mvd;

program     : line* EOF ;
line        : (label COLON)? instruction? comment? NEWLINE ;
label       : WORD ;
instruction : mnemonic=WORD operands+=(WORD | COLON | SLASH)* ;
comment     : COMMENT ;

COMMENT   : (';' | '//' | '#') ~'\n'* ;
WORD      : ~[ \t,:;#/\n]+ ;
SLASH     : '/' ;
COLON     : ':' ;
NEWLINE   : '\n' ;
SEPARATOR : [ \t,]+ -> skip ;
