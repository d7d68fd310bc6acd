/* The words of a Galileo file. A name may hold signs such as '-', which are operators after '='. */
%option reentrant 8bit never-interactive warn nodefault
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree
%option prefix="galileo_" extra-type="Tree *" bison-bridge

%top{
#include "parser/galileo/grammar.h"
#define YYSTYPE GALILEO_STYPE
}

%{
#include "parser/source/flex.h"

#define YY_DECL static int scan(YYSTYPE *yylval_param, yyscan_t yyscanner)
#define YY_USER_ACTION scanning_advance(&yyextra->scanning, (size_t)yyleng);
#define BACK_UP() (yyextra->scanning.offset -= (uint32_t)yyleng)

static TreeWord word_of(Tree *tree, const char *text, int length, bool is_quoted) {
    return (TreeWord){arena_format(&tree->arena, "%.*s", length, text), tree->scanning.word, is_quoted, NULL};
}
%}

%x OPERAND OPERATOR

MORE      [\x80-\xBF]
SPACE     [ \t\n\v\f\x1A]|\xC2\xA0|\xE2\x80[\x80-\x8B\xAF]|\xE2\x81[\x9F\xA0]|\xE3\x80\x80|\xEF\xBB\xBF
LETTER    [A-Za-z_]|[\xC3-\xDF]{MORE}|[\xE0\xE1\xE4-\xED]{MORE}{2}|\xE3[\x81-\xBF]{MORE}|\xC2\xB5
DIGITS    [0-9]+
NUMBER    ({DIGITS}("."[0-9]*)?|"."{DIGITS})([eE][-+]?{DIGITS})?

%%

<*>{SPACE}+                      ;
<*>"//"[^\n]*                    ;
<*>"/*"([^*]|"*"+[^*/])*"*"+"/"  ;
<*>"/*"                          {
    tree_refuse(yyextra, yyextra->scanning.word, "this comment has no end");
    return GALILEO_GALILEO_error;
}
<*>";"                           BEGIN(INITIAL); return ';';

(?i:toplevel)                    return GALILEO_TOPLEVEL;
(?i:param)                       return GALILEO_PARAM;
"="                              BEGIN(OPERAND); return '=';
\"[^"\x00-\x1F\x7F]+\"           {
    yylval->GALILEO_NAME = word_of(yyextra, yytext + 1, yyleng - 2, true);
    return GALILEO_NAME;
}
(?i:pand|por)"<""="?             |
({LETTER}|[-+0-9.'#:()\[\]])+    {
    yylval->GALILEO_NAME = word_of(yyextra, yytext, yyleng, false);
    return GALILEO_NAME;
}

<OPERAND>{
[-+(]                            return yytext[0];
{NUMBER}                         {
    BEGIN(OPERATOR);
    return scanning_number(&yyextra->scanning, yytext, &yylval->GALILEO_NUMBER)
               ? GALILEO_NUMBER : GALILEO_GALILEO_error;
}
{LETTER}({LETTER}|[0-9])*        {
    BEGIN(OPERATOR);
    yylval->GALILEO_NAME = word_of(yyextra, yytext, yyleng, false);
    return GALILEO_NAME;
}
}

<OPERATOR>{
")"                              return ')';
[-+*/^]                          BEGIN(OPERAND); return yytext[0];
.                                BACK_UP(); yyless(0); BEGIN(INITIAL);
}

<INITIAL,OPERAND>[\xC0-\xFF]{MORE}*|. {
    scanning_refuse_character(&yyextra->scanning);
    return GALILEO_GALILEO_error;
}

<<EOF>>                          scanning_advance(&yyextra->scanning, 0); return GALILEO_END;

%%

int galileo_lex(GALILEO_STYPE *value, Location *where, Tree *tree, void *scanner) {
    tree->scanning.previous = tree->scanning.word;
    int kind = scan(value, scanner);
    *where = tree->scanning.word;
    return scanning_count(&tree->scanning) ? kind : GALILEO_GALILEO_error;
}

void galileo_parse_text(Tree *tree) {
    yyscan_t scanner = NULL;
    yylex_init_extra(tree, &scanner);
    yy_scan_bytes(tree->scanning.source->text, (int)tree->scanning.source->length, scanner);
    galileo_parse(tree, scanner);
    yylex_destroy(scanner);
}
