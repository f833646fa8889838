// The subset of C that `tlab compile` takes. Each label after a # names a method of the builder.
grammar MiniC;

program : statement* EOF ;
block   : '{' statement* '}' ;

statement
    : typeName declarator (block | (',' declarator)* ';')       # Declaration
    | block                                                     # Compound
    | 'if' '(' expression ')' statement ('else' statement)?     # If
    | 'while' '(' expression ')' statement                      # While
    | 'do' statement 'while' '(' expression ')' ';'             # Do
    | 'for' '(' statement expression? ';' step? ')' statement   # For
    | ('break' | 'continue') ';'                                # Jump
    | 'return' expression? ';'                                  # Return
    | expression? ';'                                           # Evaluation
    ;

step       : expression ;
typeName   : 'int' | 'double' | 'float' | 'void' ;
declarator : NAME (parameters | '=' expression)? ;
parameters : '(' (parameter (',' parameter)*)? ')' ;
parameter  : typeName NAME? ;

// The earlier an alternative stands, the more tightly it binds.
expression
    : NUMBER                                                    # Number
    | NAME '(' (expression (',' expression)*)? ')'              # Call
    | NAME                                                      # Variable
    | '(' expression ')'                                        # Group
    | expression ('++' | '--')                                  # Postfix
    | ('++' | '--' | '-' | '+' | '!') expression                # Prefix
    | '(' typeName ')' expression                               # Cast
    | expression ('*' | '/' | '%') expression                   # Binary
    | expression ('+' | '-') expression                         # Binary
    | expression ('<' | '<=' | '>' | '>=') expression           # Binary
    | expression ('==' | '!=') expression                       # Binary
    | expression '&&' expression                                # Binary
    | expression '||' expression                                # Binary
    | <assoc=right> expression '?' expression ':' expression    # Choice
    | <assoc=right> expression ('=' | '+=' | '-=' | '*=' | '/=' | '%=') expression  # Assignment
    ;

// No rule uses this, so the parser stops at it and the error can name it.
LEFT_OUT
    : 'char' | 'short' | 'long' | 'signed' | 'unsigned' | '_Bool' | 'struct' | 'union' | 'enum'
    | 'typedef' | 'const' | 'volatile' | 'static' | 'extern' | 'register' | 'auto' | 'inline'
    | 'switch' | 'case' | 'default' | 'goto' | 'sizeof' | '->' | '<<' | '>>' | '...'
    | '"' ('\\' ~'\n' | ~["\\\n])* '"'? | '\'' ('\\' ~'\n' | ~['\\\n])* '\''
    ;
NAME      : [a-zA-Z_] [a-zA-Z_0-9]* ;
NUMBER    : '.'? [0-9] ([eEpP] [+-] | [a-zA-Z_0-9.])* ;
COMMENT   : ('//' ~'\n'* | '/*' INSIDE* '*'+ '/') -> skip ;
SPACE     : [ \t\n]+ -> skip ;
// The parser never sees these two, but each is an error.
DIRECTIVE    : '#' ('\\\n' | ~'\n')* -> channel(HIDDEN) ;
OPEN_COMMENT : '/*' INSIDE* '*'* -> channel(HIDDEN) ;
STRAY        : . ;

fragment INSIDE : ~'*' | '*'+ ~[*/] ;
