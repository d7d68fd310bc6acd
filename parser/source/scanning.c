#include "parser/source/scanning.h"

#include "model/base/memory.h"
#include "parser/source/decode.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void scanning_advance(Scanning *scanning, size_t length) {
    scanning->word = (Location){scanning->source, scanning->offset, (uint32_t)length};
    scanning->offset += (uint32_t)length;
}

bool scanning_count(Scanning *scanning) {
    return ++scanning->count <= MAX_WORDS ||
           scanning_refuse(scanning, scanning->word,
                           "the file has more than the limit of %d names, numbers and signs",
                           MAX_WORDS);
}

bool scanning_refuse(Scanning *scanning, Location where, const char *format, ...) {
    if (scanning->failed)
        return false;
    char message[2 * sizeof scanning->errors->items->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    scanning->failed = true;
    return errors_add(scanning->errors, where, "%s", message);
}

bool scanning_number(Scanning *scanning, const char *text, double *number) {
    *number = strtod(text, NULL);
    bool vanished = *number == 0 && strcspn(text, "123456789") < strcspn(text, "eE");
    return !(vanished || isinf(*number)) ||
           scanning_refuse(scanning, scanning->word,
                           "this number is outside the range of a double, about 1e-308 to 1e308");
}

static bool is_decimal_comma(Location where) {
    const char *text = where.source->text + where.offset;
    return *text == ',' && where.offset && isdigit((unsigned char)text[-1]) &&
           isdigit((unsigned char)text[1]);
}

static bool refuse_comma(Scanning *scanning) {
    return scanning_refuse(scanning, scanning->word,
                           "unexpected ','; write a decimal point, as in 0.5");
}

bool scanning_refuse_character(Scanning *scanning) {
    Location where = scanning->word;
    const char *text = where.source->text + where.offset;
    uint32_t code = 0;
    source_read_utf8(text, where.length, &code);
    if (is_decimal_comma(where))
        return refuse_comma(scanning);
    if (code == '"')
        return scanning_refuse(scanning, where,
                               "a name in quotes must not be empty, and must end on its line");
    if (code < ' ' || (code >= 0x7F && code < 0xA0))
        return scanning_refuse(scanning, where, "unexpected control character U+%04X", code);
    return code < 0x80 ? scanning_refuse(scanning, where, "unexpected character '%c'", *text)
                       : scanning_refuse(scanning, where, "unexpected character '%.*s' (U+%04X)",
                                         (int)where.length, text, code);
}

static bool is_among(const char *word, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(word, words[i]) == 0)
            return true;
    return false;
}

typedef struct {
    char text[200];
} Wanted;

static Wanted describe(const char *const *expected, size_t count) {
    enum { MOST_NAMED = 5 };
    static const char *const ENDINGS[] = {"';'", "')'", "']'", "':'",    "','",
                                          "..",  "->",  "U",   "the end"};
    Wanted wanted = {""};
    if (count > MOST_NAMED && is_among("a number", expected, count))
        return (Wanted){"an expression"};
    bool is_after_operand = is_among("'*'", expected, count);
    for (size_t i = 0, used = 0, named = 0; i < count && named < 2 * (size_t)MOST_NAMED; i++) {
        if (is_after_operand && !is_among(expected[i], ENDINGS, LENGTH(ENDINGS)))
            continue;
        const char *quote = *expected[i] == '\'' || strchr(expected[i], ' ') ? "" : "'";
        used += (size_t)snprintf(wanted.text + used, sizeof wanted.text - used, "%s%s%.12s%s",
                                 named++ ? " or " : "", quote, expected[i], quote);
    }
    return *wanted.text ? wanted : (Wanted){"an operator"};
}

void scanning_refuse_word(Scanning *scanning, const char *const *expected, size_t count) {
    enum { MOST_SHOWN = 80 };
    Location word = scanning->word, previous = scanning->previous;
    const char *text = scanning->source->text;
    Wanted wanted = describe(expected, count);
    bool is_cut_short =
        previous.source &&
        (!word.length || (is_among("';'", expected, count) &&
                          memchr(text + previous.offset, '\n', word.offset - previous.offset)));
    Location shown = is_cut_short ? previous : word;
    int length = (int)(shown.length < MOST_SHOWN ? shown.length : MOST_SHOWN);
    while (((unsigned char)text[shown.offset + (uint32_t)length] & 0xC0) == 0x80)
        length--;
    if (is_decimal_comma(word))
        refuse_comma(scanning);
    else if (!shown.length)
        scanning_refuse(scanning, shown, "expected %s", wanted.text);
    else
        scanning_refuse(scanning, shown, "expected %s%s '%.*s'", wanted.text,
                        is_cut_short ? " after" : ", not", length, text + shown.offset);
}

Location location_span(Location first, Location last) {
    return (Location){first.source, first.offset, last.offset + last.length - first.offset};
}
