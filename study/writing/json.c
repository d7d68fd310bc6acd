#include "study/writing/json.h"

#include "model/base/memory.h"
#include "parser/source/decode.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static void write_string(FILE *out, const char *text) {
    static const char ESCAPED[] = "\"\\\b\f\n\r\t", LETTERS[] = "\"\\bfnrt";
    fputc('"', out);
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t character = 0;
        size_t length = source_read_utf8(text, (size_t)(end - text), &character);
        const char *escaped = strchr(ESCAPED, *text);
        if (escaped)
            fprintf(out, "\\%c", LETTERS[escaped - ESCAPED]);
        else if (!length || character < ' ')
            fprintf(out, "\\u%04X", length ? character : 0xFFFD);
        else
            fwrite(text, 1, length, out);
        text += length ? length : 1;
    }
    fputc('"', out);
}

static void begin_line(const JsonWriter *json) {
    fprintf(json->out, "\n%*s", 2 * json->depth, "");
}

static void begin_value(JsonWriter *json, const char *key) {
    if (json->has_value)
        fputc(',', json->out);
    if (json->gap)
        fputs(json->gap, json->out);
    else if (json->indents && json->depth)
        begin_line(json);
    else if (json->has_value)
        fputc(' ', json->out);
    if (key) {
        write_string(json->out, key);
        fputs(": ", json->out);
    }
    json->gap = NULL;
    json->has_value = true;
}

void json_open(JsonWriter *json, const char *key, char bracket) {
    begin_value(json, key);
    fputc(bracket, json->out);
    json->depth++;
    json->has_value = false;
}

void json_close(JsonWriter *json, char bracket) {
    json->depth--;
    if (json->indents && json->has_value)
        begin_line(json);
    fputc(bracket, json->out);
    json->has_value = true;
    if (!json->depth)
        fputc('\n', json->out);
}

void json_put_null(JsonWriter *json, const char *key) {
    begin_value(json, key);
    fputs("null", json->out);
}

void json_put_flag(JsonWriter *json, const char *key, bool flag) {
    begin_value(json, key);
    fputs(flag ? "true" : "false", json->out);
}

void json_put_whole(JsonWriter *json, const char *key, int64_t number) {
    begin_value(json, key);
    fprintf(json->out, "%" PRId64, number);
}

/* With a point or an exponent, so that a reader does not take it for a whole number. */
void json_put_real(JsonWriter *json, const char *key, double number) {
    if (!isfinite(number)) {
        json_put_null(json, key);
        return;
    }
    char text[40];
    snprintf(text, sizeof text, "%.*g", json->digits, number);
    const char *exponent = strchr(text, 'e');
    begin_value(json, key);
    if (exponent)
        fprintf(json->out, "%.*se%ld", (int)(exponent - text), text,
                strtol(exponent + 1, NULL, 10));
    else
        fprintf(json->out, "%s%s", text, strchr(text, '.') ? "" : ".0");
}

void json_put_text(JsonWriter *json, const char *key, const char *text) {
    begin_value(json, key);
    if (text)
        write_string(json->out, text);
    else
        fputs("null", json->out);
}

void json_put_own_text(JsonWriter *json, const char *key, char *text) {
    json_put_text(json, key, text);
    memory_free(text);
}
