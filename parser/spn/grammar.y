/* The grammar of the .spn language, and of the options that take a piece of it. It stops at the
 * first error; syntax_parse() then starts it again at the next statement. */
%require "3.6"
%define api.pure full
%define api.prefix {spn_}
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define api.location.type {Location}
%define parse.error custom
%define parse.lac full
%locations
%param {Parsing *parsing}
%expect 0

%code requires {
#include "parser/spn/parsing.h"
}

%code {
#include "model/base/memory.h"
#include "parser/source/scanning.h"

/* A level of nesting takes at most eight entries of the stack. */
#define YYMAXDEPTH (8 * MAX_NESTING)
#define YYMALLOC(bytes) memory_reallocate(NULL, bytes, 1)
#define YYFREE memory_free
#define YYLLOC_DEFAULT(whole, parts, count)                                                        \
    ((whole) = location_span(YYRHSLOC(parts, (count) ? 1 : 0), YYRHSLOC(parts, count)))

#define ADD(...) parsing_add(parsing, (Statement){__VA_ARGS__})
#define BINARY(operation, where, left, right) node_binary(parsing, operation, where, left, right)
#define UNARY(operation, where, operand)                                                           \
    node_operation(parsing, operation, where, nodes_of(operand, NULL))
#define CLAUSE(kind, where, value) node_new(parsing, kind, where, NULL, nodes_of(value, NULL))

static int yylex(YYSTYPE *value, Location *where, Parsing *parsing);
static void yyerror(const Location *where, Parsing *parsing, const char *message);
}

%token END 0 "the end"
%token OPEN_FILE OPEN_DEFINITION OPEN_GOAL OPEN_TABOO OPEN_MEASURE OPEN_MARKING OPEN_CLAUSES
%token STRAY OUT_OF_RANGE
%token <const char *> NAME "a name"
%token <double> NUMBER "a number"
%token NET "net" PARAM "param" PLACE "place" LET "let" TRANSITION "transition"
%token GOAL "goal" TABOO "taboo" MEASURE "measure"
%token WHEN "when" RATE "rate" WEIGHT "weight" PRIORITY "priority" DELAY "delay"
%token ORDER "order" ROLE "role"
%token IN "in" IF "if" THEN "then" ELSE "else" TRUE "true" FALSE "false"
%token AND "and" OR "or" NOT "not"
%token ARROW "->" DOTS ".." AT_MOST "<=" AT_LEAST ">=" EQUAL "==" UNEQUAL "!="

%type <SyntaxNode *> value expr reference call side clause range named_range
%type <Nodes> exprs clauses shape ranges named_ranges

%precedence "else"
%left "or"
%left "and"
%precedence "not"
%nonassoc '<' "<=" '>' ">=" "==" '=' "!="
%left '+' '-'
%left '*' '/' '%'
%precedence SIGN
%right '^'

%%

text
    : OPEN_FILE statements
    | OPEN_DEFINITION definition
    | OPEN_GOAL goal
    | OPEN_TABOO taboo
    | OPEN_MEASURE measure
    | OPEN_MARKING
    | OPEN_MARKING marking
    | OPEN_CLAUSES clauses         { ADD(STATEMENT_TRANSITION, .parts = $2); }
    ;

statements
    : %empty
    | statements statement
    | statements ';'
    ;

statement
    : "net" NAME                   { ADD(STATEMENT_NET, $2, @2); }
    | "param" definition
    | "place" NAME shape           { ADD(STATEMENT_PLACE, $2, @2, $3); }
    | "place" NAME shape '=' expr  { ADD(STATEMENT_PLACE, $2, @2, $3, $5); }
    | "let" NAME shape '=' expr    { ADD(STATEMENT_LET, $2, @2, $3, $5); }
    | "transition" NAME shape ':' side "->" side clauses
                                   { ADD(STATEMENT_TRANSITION, $2, @2, $3, NULL, $5, $7, $8); }
    | "goal" goal
    | "taboo" taboo
    | "measure" measure
    ;

definition: NAME '=' value         { ADD(STATEMENT_PARAM, $1, @1, .value = $3); };
goal: expr                         { ADD(STATEMENT_GOAL, .where = @1, .value = $1); };
taboo: expr                        { ADD(STATEMENT_TABOO, .where = @1, .value = $1); };
measure: call                      { ADD(STATEMENT_MEASURE, .where = @1, .value = $1); };

marking: tokens | marking ',' tokens;
tokens: reference '=' expr         { ADD(STATEMENT_TOKENS, .inputs = $1, .value = $3); };

value
    : expr
    | '[' exprs ']'                { $$ = node_new(parsing, NODE_LIST, @$, NULL, $2); }
    ;

shape
    : %empty                       { $$ = (Nodes){0}; }
    | '[' ranges ']'               { $$ = $2; }
    ;

ranges
    : range                        { $$ = nodes_of($1, NULL); }
    | ranges ',' range             { $$ = nodes_append($1, $3); }
    ;

range
    : named_range
    | expr ".." expr               { $$ = node_new(parsing, NODE_RANGE, @$, NULL, nodes_of($1, $3)); }
    ;

named_ranges
    : named_range                  { $$ = nodes_of($1, NULL); }
    | named_ranges ',' named_range { $$ = nodes_append($1, $3); }
    ;

named_range
    : NAME "in" expr ".." expr     { $$ = node_new(parsing, NODE_RANGE, @$, $1, nodes_of($3, $5)); }
    ;

side
    : %empty                       { $$ = NULL; }
    | expr
    ;

clauses
    : %empty                       { $$ = (Nodes){0}; }
    | clauses clause               { $$ = nodes_append($1, $2); }
    ;

clause
    : "when" expr                  { $$ = CLAUSE(NODE_WHEN, @1, $2); }
    | "rate" expr                  { $$ = CLAUSE(NODE_RATE, @1, $2); }
    | "weight" expr                { $$ = CLAUSE(NODE_WEIGHT, @1, $2); }
    | "delay" call                 { $$ = CLAUSE(NODE_DELAY, @1, $2); }
    | "priority" expr              { $$ = CLAUSE(NODE_PRIORITY, @1, $2); }
    | "order" expr                 { $$ = CLAUSE(NODE_ORDER, @1, $2); }
    | "role" NAME                  { $$ = CLAUSE(NODE_ROLE, @1,
                                                 node_new(parsing, NODE_NAME, @2, $2, (Nodes){0})); }
    ;

call
    : NAME                         { $$ = node_new(parsing, NODE_CALL, @$, $1, (Nodes){0}); }
    | NAME '(' exprs ')'           { $$ = node_new(parsing, NODE_CALL, @$, $1, $3); }
    ;

reference
    : NAME                         { $$ = node_new(parsing, NODE_NAME, @$, $1, (Nodes){0}); }
    | NAME '[' exprs ']'           { $$ = node_new(parsing, NODE_NAME, @$, $1, $3); }
    ;

exprs
    : expr                         { $$ = nodes_of($1, NULL); }
    | exprs ',' expr               { $$ = nodes_append($1, $3); }
    ;

expr
    : NUMBER                       { $$ = node_number(parsing, @$, $1); }
    | "true"                       { $$ = node_number(parsing, @$, 1); }
    | "false"                      { $$ = node_number(parsing, @$, 0); }
    | reference
    | '(' expr ')'                 { $$ = $2; }
    | NAME '(' exprs ')'           { $$ = node_new(parsing, NODE_CALL, @$, $1, $3); }
    | NAME '(' named_ranges ':' expr ')'
                                   { $$ = node_new(parsing, NODE_FOLD, @$, $1, nodes_append($3, $5)); }
    | "if" expr "then" expr "else" expr
                                   { $$ = node_operation(parsing, EXPR_IF, @$,
                                                         nodes_append(nodes_of($2, $4), $6)); }
    | expr "or" expr               { $$ = BINARY(EXPR_OR, @$, $1, $3); }
    | expr "and" expr              { $$ = BINARY(EXPR_AND, @$, $1, $3); }
    | "not" expr                   { $$ = UNARY(EXPR_NOT, @$, $2); }
    | expr '<' expr                { $$ = BINARY(EXPR_LESS, @$, $1, $3); }
    | expr "<=" expr               { $$ = BINARY(EXPR_AT_MOST, @$, $1, $3); }
    | expr '>' expr                { $$ = BINARY(EXPR_GREATER, @$, $1, $3); }
    | expr ">=" expr               { $$ = BINARY(EXPR_AT_LEAST, @$, $1, $3); }
    | expr "==" expr               { $$ = BINARY(EXPR_EQUAL, @$, $1, $3); }
    | expr '=' expr                { $$ = BINARY(EXPR_EQUAL, @$, $1, $3); }
    | expr "!=" expr               { $$ = BINARY(EXPR_UNEQUAL, @$, $1, $3); }
    | expr '+' expr                { $$ = BINARY(EXPR_ADD, @$, $1, $3); }
    | expr '-' expr                { $$ = BINARY(EXPR_SUBTRACT, @$, $1, $3); }
    | expr '*' expr                { $$ = BINARY(EXPR_MULTIPLY, @$, $1, $3); }
    | expr '/' expr                { $$ = BINARY(EXPR_DIVIDE, @$, $1, $3); }
    | expr '%' expr                { $$ = BINARY(EXPR_MODULO, @$, $1, $3); }
    | '-' expr %prec SIGN          { $$ = UNARY(EXPR_NEGATE, @$, $2); }
    | expr '^' expr                { $$ = BINARY(EXPR_POWER, @$, $1, $3); }
    ;

%%

static int yylex(YYSTYPE *value, Location *where, Parsing *parsing) {
    Token token = parsing_next(parsing);
    *where = token.where;
    if (token.kind == TOKEN_NAME)
        value->TOKEN_NAME = token.name;
    else
        value->TOKEN_NUMBER = token.number;
    return token.kind;
}

static int yyreport_syntax_error(const yypcontext_t *context, Parsing *parsing) {
    yysymbol_kind_t symbols[YYNTOKENS];
    const char *expected[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, symbols, YYNTOKENS);
    if (count < 0)
        return count;
    for (int i = 0; i < count; i++)
        expected[i] = yysymbol_name(symbols[i]);
    parsing_report_syntax_error(parsing, expected, (size_t)count);
    return 0;
}

/* With custom syntax errors, this is called only when the stack is full. */
static void yyerror(const Location *where, Parsing *parsing, const char *message) {
    (void)message;
    errors_add(parsing->errors, *where, "this expression is nested deeper than the limit of %d",
           MAX_NESTING);
}
