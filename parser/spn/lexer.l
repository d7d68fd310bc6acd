/* The words of the .spn language. The text is valid UTF-8 with '\n' for line ends. */
%option reentrant 8bit never-interactive warn nodefault
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree
%option prefix="spn_" extra-type="Parsing *"

%{
#include "parser/source/flex.h"
#include "parser/spn/grammar.h"

#include <math.h>

#define YY_DECL static int scan(Token *token, yyscan_t yyscanner)
#define YY_USER_ACTION                                                                             \
    token->where = (Location){yyextra->source, yyextra->offset, (uint32_t)yyleng};                 \
    yyextra->offset += (uint32_t)yyleng;

static int read_number(Token *token, Arena *arena, const char *text);
static int read_name(Token *token, Arena *arena, const char *text);
static int read_quoted(Token *token, Arena *arena, const char *text);
%}

MORE      [\x80-\xBF]
/* Beyond ASCII, all is a letter but the blocks of punctuation, signs, arrows and pictures. */
LATIN     \xC2[\xAA\xB5\xBA]|\xC3[\x80-\x96\x98-\xB6\xB8-\xBF]
SCRIPT    [\xC4-\xDF]{MORE}|[\xE0\xE1\xE4-\xED]{MORE}{2}|\xE3[\x81-\xBF]{MORE}
LOWERED   \xE2\x82[\x80-\x9C]
RARE      \xE2\x84{MORE}|\xE2[\xB0-\xB7]{MORE}|\xEF[\xA4-\xB7]{MORE}|\xF0[\x90-\x9E\xA0-\xBF]{MORE}{2}
LETTER    [A-Za-z_]|{LATIN}|{SCRIPT}|{LOWERED}|{RARE}
/* No-break, typographic and zero-width spaces, stray byte-order marks, and DOS's end of file. */
SPACE     [ \t\n\v\f\x1A]|\xC2\xA0|\xE2\x80[\x80-\x8B\xAF]|\xE2\x81[\x9F\xA0]|\xE3\x80\x80|\xEF\xBB\xBF
MINUS     "-"|"−"
QUOTED    [^"\\\x00-\x1F\x7F\xC2]|\xC2[\xA0-\xBF]|\\["\\]
DIGITS    [0-9]+
EXPONENT  [eE]("+"|{MINUS})?{DIGITS}

%%

{SPACE}+              ;
("#"|"//")[^\n]*      ;

"net"                 return TOKEN_NET;
"param"               return TOKEN_PARAM;
"place"               return TOKEN_PLACE;
"let"                 return TOKEN_LET;
"transition"          return TOKEN_TRANSITION;
"goal"                return TOKEN_GOAL;
"taboo"               return TOKEN_TABOO;
"measure"             return TOKEN_MEASURE;
"when"                return TOKEN_WHEN;
"rate"                return TOKEN_RATE;
"weight"              return TOKEN_WEIGHT;
"priority"            return TOKEN_PRIORITY;
"delay"               return TOKEN_DELAY;
"order"               return TOKEN_ORDER;
"role"                return TOKEN_ROLE;
"in"                  return TOKEN_IN;
"if"                  return TOKEN_IF;
"then"                return TOKEN_THEN;
"else"                return TOKEN_ELSE;
"true"                return TOKEN_TRUE;
"false"               return TOKEN_FALSE;
"and"|"&&"            return TOKEN_AND;
"or"|"||"             return TOKEN_OR;
"not"|"!"             return TOKEN_NOT;

{MINUS}">"|"→"        return TOKEN_ARROW;
".."                  return TOKEN_DOTS;
"<="|"≤"              return TOKEN_AT_MOST;
">="|"≥"              return TOKEN_AT_LEAST;
"=="                  return TOKEN_EQUAL;
"!="|"≠"              return TOKEN_UNEQUAL;
{MINUS}               return '-';
[+*/%^<>=()\[\],:;]   return yytext[0];

{DIGITS}("."{DIGITS})?{EXPONENT}?  |
"."{DIGITS}{EXPONENT}?             |
{DIGITS}"."{EXPONENT}              return read_number(token, yyextra->arena, yytext);
{DIGITS}"."/[^.0-9]                return read_number(token, yyextra->arena, yytext);

"ε"|"ϵ"                            return read_name(token, yyextra->arena, "eps");
{LETTER}({LETTER}|[0-9])*          return read_name(token, yyextra->arena, yytext);
\"({QUOTED})+\"                    return read_quoted(token, yyextra->arena, yytext);

"**"|"<>"|"=>"|"=<"|"/*"           |
[\xC0-\xFF]{MORE}*|.               return TOKEN_STRAY;

<<EOF>> {
    token->where = (Location){yyextra->source, yyextra->offset, 0};
    return TOKEN_END;
}

%%

static int read_number(Token *token, Arena *arena, const char *text) {
    const char *minus = strstr(text, "−");
    if (minus)
        text = arena_format(arena, "%.*s-%s", (int)(minus - text), text, minus + strlen("−"));
    token->number = strtod(text, NULL);
    bool vanished = token->number == 0 && strcspn(text, "123456789") < strcspn(text, "eE");
    return vanished || isinf(token->number) ? TOKEN_OUT_OF_RANGE : TOKEN_NUMBER;
}

/* The micro sign of many keyboards looks like the Greek mu, so it is the same letter. */
static int read_name(Token *token, Arena *arena, const char *text) {
    char *name = arena_copy(arena, text, strlen(text) + 1, 1);
    for (char *micro = name; (micro = strstr(micro, "\xC2\xB5"));)
        memcpy(micro, "\xCE\xBC", 2);
    token->name = name;
    return TOKEN_NAME;
}

static int read_quoted(Token *token, Arena *arena, const char *text) {
    char *name = arena_allocate(arena, strlen(text), 1);
    token->name = name;
    for (text++; *text != '"'; text++) {
        text += *text == '\\';
        *name++ = *text;
    }
    return TOKEN_NAME;
}

void scanner_open(Parsing *parsing) {
    yylex_init_extra(parsing, &parsing->scanner);
    yy_scan_bytes(parsing->source->text, (int)parsing->source->length, parsing->scanner);
}

Token scanner_next(Parsing *parsing) {
    Token token = {0};
    token.kind = scan(&token, parsing->scanner);
    return token;
}

void scanner_close(Parsing *parsing) {
    yylex_destroy(parsing->scanner);
}
