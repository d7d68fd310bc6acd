/* The words of PRISM's languages. Capital letters such as F are operators only in properties. */
%option reentrant 8bit never-interactive warn nodefault
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree
%option prefix="prism_" extra-type="PrismParsing *" bison-bridge

%top{
#include "parser/prism/grammar.h"
#define YYSTYPE PRISM_STYPE
}

%{
#include "parser/source/flex.h"

#define YY_DECL static int scan(YYSTYPE *yylval_param, yyscan_t yyscanner)
#define YY_USER_ACTION scanning_advance(&yyextra->scanning, (size_t)yyleng);
#define WORD(token, kind, length) return *yylval = leaf(yyextra, kind, yytext, length), token
/* In place of a trailing context. One of variable length makes flex keep a buffer of states, which a
 * long word overruns. */
#define KEEP_LETTERS()                                                                             \
    yyextra->scanning.offset -= (uint32_t)yyleng;                                                  \
    int letters = (int)strspn(yytext, "abcdefghijklmnopqrstuvwxyz");                               \
    yyless(letters);                                                                               \
    scanning_advance(&yyextra->scanning, (size_t)yyleng)

static PrismNode *leaf(PrismParsing *parsing, PrismKind kind, const char *text, int length) {
    return prism_node(parsing, kind, arena_format(parsing->arena, "%.*s", length, text), parsing->scanning.word, NULL);
}
%}

%s PROPERTIES

MORE      [\x80-\xBF]
SPACE     [ \t\n\v\f\x1A]|\xC2\xA0|\xE2\x80[\x80-\x8B\xAF]|\xE2\x81[\x9F\xA0]|\xE3\x80\x80|\xEF\xBB\xBF
NAME      [A-Za-z_][A-Za-z_0-9]*
QUOTED    \"[^"\x00-\x1F\x7F]+\"
NUMBER    [0-9]*"."?[0-9]+([eE][-+]?[0-9]+)?

%%

{SPACE}+                  ;
"//"[^\n]*                ;

<INITIAL>{
ctmc|stochastic|dtmc|mdp|pta|pomdp|popta  |
probabilistic|nondeterministic            WORD(TOKEN_MODEL_TYPE, PRISM_NAME, yyleng);
^(lts|ma|smg|csg|idtmc|imdp)[ \t]*(\n|"//") { KEEP_LETTERS(); WORD(TOKEN_MODEL_TYPE, PRISM_NAME, yyleng); }
"module"                  return TOKEN_MODULE;
"endmodule"               return TOKEN_ENDMODULE;
"global"                  return TOKEN_GLOBAL;
"init"                    return TOKEN_INIT;
"endinit"                 return TOKEN_ENDINIT;
"rewards"                 return TOKEN_REWARDS;
"endrewards"              return TOKEN_ENDREWARDS;
"system"                  return TOKEN_SYSTEM;
"endsystem"               return TOKEN_ENDSYSTEM;
{QUOTED}                  WORD(TOKEN_TITLE, PRISM_QUOTED, yyleng);
}

<PROPERTIES>{
P(min|max)?               WORD(TOKEN_P, PRISM_NAME, 1);
R(min|max)?               return TOKEN_R;
[FGX]                     WORD(TOKEN_EVENTUALLY, PRISM_NAME, 1);
[UW]                      WORD(TOKEN_U, PRISM_NAME, 1);
[AE]                      WORD(TOKEN_QUANTIFIER, PRISM_NAME, 1);
"C"                       return TOKEN_C;
"I"                       return TOKEN_I;
"S"                       return TOKEN_S;
{QUOTED}                  WORD(TOKEN_QUOTED, PRISM_QUOTED, yyleng);
(filter|multi)[ \t\n]*"(" { KEEP_LETTERS(); WORD(TOKEN_FUNCTION, PRISM_CALL, yyleng); }
}

"const"                   return TOKEN_CONST;
"formula"                 return TOKEN_FORMULA;
"label"                   return TOKEN_LABEL;
int|bool|double|clock     WORD(TOKEN_TYPE, PRISM_NAME, yyleng);
rate|prob                 WORD(TOKEN_OLD_TYPE, PRISM_NAME, yyleng);
"true"                    WORD(TOKEN_TRUE, PRISM_BOOLEAN, yyleng);
"false"                   WORD(TOKEN_FALSE, PRISM_BOOLEAN, yyleng);
(min|max|floor|ceil|round|pow|mod|log|func)[ \t\n]*"(" { KEEP_LETTERS(); WORD(TOKEN_FUNCTION, PRISM_CALL, yyleng); }
{NAME}"'"                 WORD(TOKEN_PRIMED, PRISM_PAIR, yyleng - 1);
{NAME}                    WORD(TOKEN_NAME, PRISM_NAME, yyleng);
{NUMBER}                  {
    *yylval = leaf(yyextra, PRISM_NUMBER, "", 0);
    return scanning_number(&yyextra->scanning, yytext, &(*yylval)->number) ? TOKEN_NUMBER : TOKEN_PRISM_error;
}

"->"                      return TOKEN_ARROW;
".."                      return TOKEN_DOTS;
"<="                      return TOKEN_AT_MOST;
">="                      return TOKEN_AT_LEAST;
"!="                      return TOKEN_UNEQUAL;
"=>"                      return TOKEN_IMPLIES;
"<=>"                     return TOKEN_IFF;
"||"                      return TOKEN_PARALLEL;
"|||"                     return TOKEN_INTERLEAVED;
[-+*/^<>=!&|?:;,()\[\]{}] return yytext[0];

[\xC0-\xFF]{MORE}*|.      {
    scanning_refuse_character(&yyextra->scanning);
    return TOKEN_PRISM_error;
}

<<EOF>>                   scanning_advance(&yyextra->scanning, 0); return TOKEN_END;

%%

int prism_lex(PRISM_STYPE *value, Location *where, PrismParsing *parsing, void *scanner) {
    Scanning *scanning = &parsing->scanning;
    *where = (Location){scanning->source, 0, 0};
    if (!parsing->has_begun) {
        parsing->has_begun = true;
        return parsing->text == PRISM_TEXT_MODEL ? TOKEN_OPEN_MODEL : TOKEN_OPEN_PROPERTIES;
    }
    scanning->previous = scanning->word;
    int kind = scan(value, scanner);
    *where = scanning->word;
    return scanning_count(scanning) && !scanning->failed ? kind : TOKEN_PRISM_error;
}

const PrismNode *prism_parse_text(const Source *source, const char *text, PrismText kind, Arena *arena, Errors *errors) {
    PrismParsing parsing = {{.source = source, .errors = errors}, arena, kind, false, false, NULL};
    parsing.statements = prism_node(&parsing, PRISM_LIST, NULL, (Location){source, 0, 0}, NULL);
    yyscan_t yyscanner = NULL;
    yylex_init_extra(&parsing, &yyscanner);
    struct yyguts_t *yyg = yyscanner;
    yy_scan_bytes(text, (int)source->length, yyscanner);
    BEGIN(kind == PRISM_TEXT_MODEL ? INITIAL : PROPERTIES);
    prism_parse(&parsing, yyscanner);
    yylex_destroy(yyscanner);
    if (kind == PRISM_TEXT_MODEL && !parsing.has_type)
        scanning_refuse(&parsing.scanning, parsing.statements->where, "the model has no type, so PRISM would not read it as a CTMC; begin it with 'ctmc'");
    return parsing.scanning.failed ? NULL : parsing.statements;
}
