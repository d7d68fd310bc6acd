/* The grammars of PRISM's models and properties. Path formulas are expressions here, so that a
 * property which cannot be asked is still parsed, and refused by name. */
%require "3.6"
%define api.pure full
%define api.prefix {prism_}
%define api.token.prefix {TOKEN_}
%define api.value.type {PrismNode *}
%define api.location.type {Location}
%define parse.error custom
%define parse.lac full
%locations
%param {PrismParsing *parsing} {void *scanner}
%expect 0

%code requires {
#include "parser/prism/prism_syntax.h"
}

%code provides {
int prism_lex(PRISM_STYPE *value, Location *where, PrismParsing *parsing, void *scanner);
}

%code {
#include "model/base/memory.h"

#define YYMAXDEPTH (8 * MAX_NESTING)
#define YYMALLOC(bytes) memory_reallocate(NULL, bytes, 1)
#define YYFREE memory_free
#define YYLLOC_DEFAULT(whole, parts, count)                                                        \
    ((whole) = location_span(YYRHSLOC(parts, (count) ? 1 : 0), YYRHSLOC(parts, count)))

#define NODE(kind, word, ...) prism_node(parsing, PRISM_##kind, word, __VA_ARGS__, NULL)
#define NOTHING(where) NODE(NOTHING, NULL, where)
#define APPEND(parent, child) prism_append(parsing, parent, child)
#define BINARY(operation, left, right, where) prism_binary(parsing, operation, left, right, where)
#define ADD(statement) APPEND(parsing->statements, statement)

static void yyerror(const Location *where, PrismParsing *parsing, void *scanner, const char *message);

/* A list that was gathered becomes the node that it is the children of. */
static PrismNode *become(PrismNode *list, PrismKind kind, const char *word, Location where) {
    list->kind = kind;
    list->word = word;
    list->where = where;
    return list;
}
}

%token END 0 "the end"
%token OPEN_MODEL OPEN_PROPERTIES
%token NAME "a name" PRIMED "a name with '" NUMBER "a number" FUNCTION "a function"
%token TITLE "a quoted name" QUOTED "a label"
%token MODEL_TYPE "ctmc" TYPE "a type" OLD_TYPE "rate" TRUE "true" FALSE "false"
%token CONST "const" FORMULA "formula" LABEL "label" GLOBAL "global"
%token MODULE "module" ENDMODULE "endmodule" INIT "init" ENDINIT "endinit"
%token REWARDS "rewards" ENDREWARDS "endrewards" SYSTEM "system" ENDSYSTEM "endsystem"
%token P "P" R "R" S "S" C "C" I "I" U "U" EVENTUALLY "F" QUANTIFIER "E"
%token ARROW "->" DOTS ".." AT_MOST "<=" AT_LEAST ">=" UNEQUAL "!=" IMPLIES "=>" IFF "<=>"
%token PARALLEL "||" INTERLEAVED "|||"

%precedence LOOSEST
%left "||"
%left "|||"
%left "U"
%precedence "F"
%right '?'
%right "=>"
%left "<=>"
%left '|'
%left '&'
%precedence '!'
%left '=' "!="
%left '<' "<=" '>' ">="
%left '+' '-'
%left '*' '/'
%right '^'
%precedence SIGN '{'

%%

text: OPEN_MODEL model | OPEN_PROPERTIES properties;

model
    : %empty
    | model "ctmc"                       { if (!prism_set_type(parsing, $2)) YYABORT; }
    | model definition                   { ADD($2); }
    | model "global" variable            { ADD($3); }
    | model "module" NAME body "endmodule"
                                         { ADD(become($4, PRISM_MODULE, $3->word, @3)); }
    | model "module" NAME '=' copy ']' "endmodule"
                                         { ADD(become($5, PRISM_COPY, $3->word, @3)); }
    | model "rewards" earnings "endrewards"
                                         { ADD(become($3, PRISM_REWARDS, NULL, @2)); }
    | model "rewards" TITLE earnings "endrewards"
                                         { ADD(become($4, PRISM_REWARDS, $3->word, @3)); }
    | model "init" expr "endinit"        { ADD(NODE(INITIAL, NULL, @3, $3)); }
    | model "system" process "endsystem" { ADD(NODE(SYSTEM, NULL, @2, $3)); }
    ;

properties
    : %empty
    | properties ';'
    | properties definition              { ADD($2); }
    | properties expr %prec LOOSEST      { ADD(NODE(PROPERTY, NULL, @2, $2)); }
    | properties QUOTED ':' expr %prec LOOSEST
                                         { ADD(NODE(PROPERTY, $2->word, @2, $4)); }
    ;

definition
    : constant ';'
    | constant '=' expr ';'              { $$ = APPEND($1, $3); }
    | "formula" NAME '=' expr ';'        { $$ = NODE(FORMULA, $2->word, @2, $4); }
    | "label" quoted '=' expr ';'        { $$ = NODE(FORMULA, $2->word, @2, $4); }
    ;

quoted: TITLE | QUOTED;

constant
    : "const" NAME                       { $$ = NODE(CONSTANT, $2->word, @2, NODE(NAME, "int", @1)); }
    | "const" TYPE NAME                  { $$ = NODE(CONSTANT, $3->word, @3, $2); }
    | "const" "rate" NAME                { $$ = NODE(CONSTANT, $3->word, @3, NODE(NAME, "double", @2)); }
    | "rate" NAME                        { $$ = NODE(CONSTANT, $2->word, @2, NODE(NAME, "double", @1)); }
    ;

variable
    : NAME ':' type ';'                  { $$ = NODE(VARIABLE, $1->word, @1, $3, NOTHING(@1)); }
    | NAME ':' type "init" expr ';'      { $$ = NODE(VARIABLE, $1->word, @1, $3, $5); }
    ;

type
    : TYPE
    | '[' expr ".." expr ']'             { $$ = NODE(LIST, NULL, @$, $2, $4); }
    ;

body
    : %empty                             { $$ = NODE(LIST, NULL, @$); }
    | body variable                      { $$ = APPEND($1, $2); }
    | body command ';'                   { $$ = APPEND($1, $2); }
    ;

action
    : '[' ']'                            { $$ = NODE(NAME, "", @$); }
    | '[' NAME ']'                       { $$ = $2; }
    ;

command
    : action expr "->" assignments       { $$ = NODE(COMMAND, $1->word, @$, $2, NODE(UPDATE, NULL, @4, NOTHING(@4), $4)); }
    | rated
    ;

rated
    : action expr "->" update            { $$ = NODE(COMMAND, $1->word, @$, $2, $4); }
    | rated '+' update                   { $$ = APPEND($1, $3); }
    ;

update: expr ':' assignments             { $$ = NODE(UPDATE, NULL, @$, $1, $3); };

assignments
    : "true"                             { $$ = NODE(LIST, NULL, @$); }
    | changes
    ;

changes
    : change                             { $$ = NODE(LIST, NULL, @$, $1); }
    | changes '&' change                 { $$ = APPEND($1, $3); }
    ;

change: '(' PRIMED '=' expr ')'          { $$ = APPEND($2, $4); };

copy
    : NAME '[' renaming                  { $$ = NODE(LIST, NULL, @$, $1, $3); }
    | copy ',' renaming                  { $$ = APPEND($1, $3); }
    ;

renaming: NAME '=' NAME                  { $$ = NODE(PAIR, $1->word, @1, $3); };

earnings
    : %empty                             { $$ = NODE(LIST, NULL, @$); }
    | earnings expr ':' expr ';'         { $$ = APPEND($1, NODE(EARNING, NULL, @2, $2, $4)); }
    | earnings action expr ':' expr ';'  { $$ = APPEND($1, NODE(EARNING, $2->word, @2, $3, $5)); }
    ;

process
    : NAME
    | '(' process ')'                    { $$ = $2; }
    | process "||" process               { $$ = BINARY("||", $1, $3, @$); }
    | process "|||" process              { $$ = BINARY("|||", $1, $3, @$); }
    | process '|' '[' names ']' '|' process
                                         { $$ = NODE(OPERATION, "|[]|", @$, $1, $7, $4); }
    | process '/' '{' names '}'          { $$ = NODE(OPERATION, "/", @$, $1, $4); }
    | process '{' new_names '}'          { $$ = NODE(OPERATION, "{}", @$, $1, $3); }
    ;

names
    : NAME                               { $$ = NODE(LIST, NULL, @$, $1); }
    | names ',' NAME                     { $$ = APPEND($1, $3); }
    ;

new_names
    : new_name                           { $$ = NODE(LIST, NULL, @$, $1); }
    | new_names ',' new_name             { $$ = APPEND($1, $3); }
    ;

new_name: NAME '<' '-' NAME              { $$ = NODE(PAIR, $1->word, @1, $4); };

exprs
    : expr                               { $$ = NODE(LIST, NULL, @$, $1); }
    | exprs ',' expr                     { $$ = APPEND($1, $3); }
    ;

expr
    : NUMBER | NAME | QUOTED | "true" | "false" | query
    | '(' expr ')'                       { $$ = $2; }
    | FUNCTION '(' exprs ')'             { $$ = become($3, PRISM_CALL, $1->word, @$); }
    | expr '?' expr ':' expr %prec '?'   { $$ = NODE(OPERATION, "ite", @$, $1, $3, $5); }
    | expr "=>" expr                     { $$ = BINARY("⇒", $1, $3, @$); }
    | expr "<=>" expr                    { $$ = BINARY("=", $1, $3, @$); }
    | expr '|' expr                      { $$ = BINARY("∨", $1, $3, @$); }
    | expr '&' expr                      { $$ = BINARY("∧", $1, $3, @$); }
    | '!' expr                           { $$ = NODE(OPERATION, "¬", @$, $2); }
    | expr '=' expr                      { $$ = BINARY("=", $1, $3, @$); }
    | expr "!=" expr                     { $$ = BINARY("≠", $1, $3, @$); }
    | expr '<' expr                      { $$ = BINARY("<", $1, $3, @$); }
    | expr "<=" expr                     { $$ = BINARY("≤", $1, $3, @$); }
    | expr '>' expr                      { $$ = BINARY(">", $1, $3, @$); }
    | expr ">=" expr                     { $$ = BINARY("≥", $1, $3, @$); }
    | expr '+' expr                      { $$ = BINARY("+", $1, $3, @$); }
    | expr '-' expr                      { $$ = BINARY("-", $1, $3, @$); }
    | expr '*' expr                      { $$ = BINARY("*", $1, $3, @$); }
    | expr '/' expr                      { $$ = BINARY("/", $1, $3, @$); }
    | expr '^' expr                      { $$ = BINARY("pow", $1, $3, @$); }
    | '-' expr %prec SIGN                { $$ = NODE(OPERATION, "-", @$, NODE(NUMBER, "", @1), $2); }
    | "F" time expr                      { $$ = NODE(PATH, $1->word, @$, $2, $3); }
    | expr "U" time expr                 { $$ = NODE(PATH, $2->word, @$, $3, $1, $4); }
    | "E" '[' expr ']'                   { $$ = NODE(PATH, $1->word, @$, NOTHING(@1), $3); }
    ;

bound
    : "<=" expr %prec LOOSEST            { $$ = NODE(BOUND, "≤", @$, $2); }
    | '<' expr %prec LOOSEST             { $$ = NODE(BOUND, "<", @$, $2); }
    | ">=" expr %prec LOOSEST            { $$ = NODE(BOUND, "≥", @$, $2); }
    | '>' expr %prec LOOSEST             { $$ = NODE(BOUND, ">", @$, $2); }
    ;

time
    : %empty                             { $$ = NOTHING(@$); }
    | bound
    | '=' expr %prec LOOSEST             { $$ = NODE(BOUND, "=", @$, $2); }
    | '[' expr ',' expr ']'              { $$ = NODE(BOUND, "[]", @$, $2, $4); }
    ;

query
    : "P" threshold '[' expr filters ']' { $$ = NODE(QUERY, "P", @$, NOTHING(@1), $2, $4, $5); }
    | "S" threshold '[' expr filters ']' { $$ = NODE(QUERY, "S", @$, NOTHING(@1), $2, $4, $5); }
    | "R" reward threshold '[' span filters ']'
                                         { $$ = NODE(QUERY, "R", @$, $2, $3, $5, $6); }
    ;

threshold
    : '=' '?'                            { $$ = NOTHING(@$); }
    | bound
    ;

reward
    : %empty                             { $$ = NOTHING(@$); }
    | '{' expr '}'                       { $$ = $2; }
    | '{' expr '}' NAME                  { $$ = $2; }
    ;

span
    : expr
    | "S"                                { $$ = NODE(PATH, "S", @$, NOTHING(@1)); }
    | "C"                                { $$ = NODE(PATH, "C", @$, NOTHING(@1)); }
    | "C" "<=" expr                      { $$ = NODE(PATH, "C", @$, NODE(BOUND, "≤", @3, $3)); }
    | "I" '=' expr                       { $$ = NODE(PATH, "I", @$, NODE(BOUND, "=", @3, $3)); }
    ;

filters
    : %empty                             { $$ = NODE(LIST, NULL, @$); }
    | filters '{' expr '}'               { $$ = APPEND($1, $3); }
    ;

%%

static int yyreport_syntax_error(const yypcontext_t *context, PrismParsing *parsing, void *scanner) {
    yysymbol_kind_t symbols[YYNTOKENS];
    const char *expected[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, symbols, YYNTOKENS);
    for (int i = 0; i < count; i++)
        expected[i] = yysymbol_name(symbols[i]);
    (void)scanner;
    scanning_refuse_word(&parsing->scanning, expected, count < 0 ? 0 : (size_t)count);
    return 0;
}

/* With custom syntax errors, this is called only when the stack is full. */
static void yyerror(const Location *where, PrismParsing *parsing, void *scanner, const char *message) {
    (void)scanner;
    (void)message;
    scanning_refuse(&parsing->scanning, *where, "this is nested deeper than the limit of %d", MAX_NESTING);
}
