/* Writes JSON to a stream, value by value. It allocates nothing, so it has nothing to release. All
 * pointers are borrowed. `key` is NULL for a value that is not a member of an object. */
#ifndef STUDY_WRITING_JSON_H
#define STUDY_WRITING_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
    FILE *out;
    int digits;      /* of a real number */
    bool indents;    /* each value has a line of its own */
    const char *gap; /* if set, the white space before the next value */
    int depth;
    bool has_value; /* in the innermost list or object that is open */
} JsonWriter;

/* `bracket` is '[' or '{', and then its mate. A new line follows the end of the document. */
void json_open(JsonWriter *json, const char *key, char bracket);
void json_close(JsonWriter *json, char bracket);

void json_put_null(JsonWriter *json, const char *key);
void json_put_flag(JsonWriter *json, const char *key, bool flag);
void json_put_whole(JsonWriter *json, const char *key, int64_t number);

/* null if it is not finite. */
void json_put_real(JsonWriter *json, const char *key, double number);

/* null for NULL. A byte that is no part of a UTF-8 character becomes U+FFFD. */
void json_put_text(JsonWriter *json, const char *key, const char *text);

/* The same, and frees the text. */
void json_put_own_text(JsonWriter *json, const char *key, char *text);

#endif
