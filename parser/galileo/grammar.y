/* The grammar of a Galileo file. Which gate a word names, and which attributes go together, is left
 * to statements.c. */
%require "3.6"
%define api.pure full
%define api.prefix {galileo_}
%define api.token.prefix {GALILEO_}
%define api.value.type union
%define api.location.type {Location}
%define parse.error custom
%define parse.lac full
%locations
%param {Tree *tree} {void *scanner}
%expect 0

%code requires {
#include "parser/galileo/tree.h"
}

%code provides {
int galileo_lex(GALILEO_STYPE *value, Location *where, Tree *tree, void *scanner);
}

%code {
#include "model/base/memory.h"

#define YYMAXDEPTH (4 * MAX_NESTING)
#define YYMALLOC(bytes) memory_reallocate(NULL, bytes, 1)
#define YYFREE memory_free
#define YYLLOC_DEFAULT(whole, parts, count)                                                        \
    ((whole) = location_span(YYRHSLOC(parts, (count) ? 1 : 0), YYRHSLOC(parts, count)))
#define SURE(done) do { if (!(done)) YYABORT; } while (0)

static void yyerror(const Location *where, Tree *tree, void *scanner, const char *message);
}

%token END 0 "the end"
%token TOPLEVEL "toplevel" PARAM "param"
%token <TreeWord> NAME "a name"
%token <double> NUMBER "a number"
%type <TreeWord> word
%type <const Expr *> expr

%left '+' '-'
%left '*' '/'
%precedence SIGN
%right '^'

%%

statements
    : %empty
    | statements ';'
    | statements "toplevel" NAME ';'  { SURE(tree_set_top(tree, $3)); }
    | statements "param" word ';'     { SURE(tree_add_parameter(tree, $3)); }
    | statements NAME words ';'       { SURE(tree_add_element(tree, $2)); }
    ;

words
    : word                            { ARRAY_PUSH(tree->words, $1); }
    | words word                      { ARRAY_PUSH(tree->words, $2); }
    ;

word
    : NAME
    | NAME '=' expr                   { $$ = $1; $$.value = $3; $$.where = @$; }
    ;

expr
    : NUMBER                          { $$ = expr_number(tree_arena(tree), $1); }
    | NAME                            { SURE($$ = tree_parameter(tree, $1)); }
    | '(' expr ')'                    { $$ = $2; }
    | '+' expr %prec SIGN             { $$ = $2; }
    | '-' expr %prec SIGN             { SURE($$ = tree_operate(tree, @$, EXPR_NEGATE, $2, NULL)); }
    | expr '+' expr                   { SURE($$ = tree_operate(tree, @$, EXPR_ADD, $1, $3)); }
    | expr '-' expr                   { SURE($$ = tree_operate(tree, @$, EXPR_SUBTRACT, $1, $3)); }
    | expr '*' expr                   { SURE($$ = tree_operate(tree, @$, EXPR_MULTIPLY, $1, $3)); }
    | expr '/' expr                   { SURE($$ = tree_operate(tree, @$, EXPR_DIVIDE, $1, $3)); }
    | expr '^' expr                   { SURE($$ = tree_operate(tree, @$, EXPR_POWER, $1, $3)); }
    ;

%%

static int yyreport_syntax_error(const yypcontext_t *context, Tree *tree, void *scanner) {
    yysymbol_kind_t symbols[YYNTOKENS];
    const char *expected[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, symbols, YYNTOKENS);
    for (int i = 0; i < count; i++)
        expected[i] = yysymbol_name(symbols[i]);
    (void)scanner;
    scanning_refuse_word(&tree->scanning, expected, count < 0 ? 0 : (size_t)count);
    return 0;
}

/* With custom syntax errors, this is called only when the stack is full. */
static void yyerror(const Location *where, Tree *tree, void *scanner, const char *message) {
    (void)scanner;
    (void)message;
    tree_refuse(tree, *where, "this expression is nested deeper than the limit of %d", MAX_NESTING);
}
