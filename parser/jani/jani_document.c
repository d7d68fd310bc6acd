#include "parser/jani/jani_document.h"

#include "parser/source/decode.h"
#include "parser/source/errors.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Jansson takes some 200 bytes for an object and 100 for a value, so these keep it near 1 GB. */
enum { MAX_CONTAINERS = 2000000, MAX_VALUES = 6000000 };
enum { MAX_NAME_BYTES = 1000 };

static size_t end_of_string(const Source *source, size_t at) {
    for (at++; at < source->length && source->text[at] != '"'; at++)
        at += source->text[at] == '\\';
    return at;
}

/* Notes where each object and list opens. */
static bool scan(JaniDocument *document) {
    const Source *source = document->source;
    size_t values = 0;
    for (size_t at = 0; at < source->length; at++) {
        char sign = source->text[at];
        if (sign == '"')
            at = end_of_string(source, at);
        if (sign != '{' && sign != '[' && sign != ',')
            continue;
        if (sign != ',')
            ARRAY_PUSH(document->spots, (JaniSpot){NULL, {source, (uint32_t)at, 1}});
        if (++values > MAX_VALUES || document->spots.count > MAX_CONTAINERS)
            return errors_add(
                document->errors, (Location){source, (uint32_t)at, 1},
                "the file has more than the limit of %d JSON values, or of %d objects "
                "and lists",
                MAX_VALUES, MAX_CONTAINERS);
    }
    return true;
}

/* Jansson keeps members in the order of the text, so a walk meets the spots in their order. */
static void pair_spots(JaniDocument *document, json_t *node, size_t *next) {
    if ((!json_is_object(node) && !json_is_array(node)) || *next == document->spots.count)
        return;
    document->spots.items[(*next)++].node = node;
    for (size_t i = 0; i < json_array_size(node); i++)
        pair_spots(document, json_array_get(node, i), next);
    for (void *at = json_object_iter(node); at; at = json_object_iter_next(node, at))
        pair_spots(document, json_object_iter_value(at), next);
}

static int by_node(const void *a, const void *b) {
    uintptr_t left = (uintptr_t)((const JaniSpot *)a)->node;
    uintptr_t right = (uintptr_t)((const JaniSpot *)b)->node;
    return (left > right) - (left < right);
}

void jani_sort_spots(JaniDocument *document) {
    qsort(document->spots.items, document->spots.count, sizeof(JaniSpot), by_node);
}

static bool report_syntax(const JaniDocument *document, const json_error_t *error) {
    const Source *source = document->source;
    size_t at = error->position > 0 ? (size_t)error->position - 1 : 0;
    at = at < source->length ? at : source->length;
    while (at > 0 && ((unsigned char)source->text[at] & 0xC0) == 0x80)
        at--;
    const char *near = strstr(error->text, " near ");
    int length = (int)(near ? (size_t)(near - error->text) : strlen(error->text));
    return errors_add(document->errors, (Location){source, (uint32_t)at, at < source->length},
                      "this is not valid JSON: %.*s", length, error->text);
}

static void release_value(void *value) {
    json_decref(value);
}

JaniDocument jani_begin(Errors *errors) {
    json_t *owned = json_array();
    return (JaniDocument){
        .errors = errors, .owned = owned, .adoption = memory_adopt(owned, release_value)};
}

json_t *jani_keep(JaniDocument *document, json_t *value) {
    if (json_array_append_new(document->owned, value) != 0)
        out_of_memory();
    return value;
}

bool jani_open(JaniDocument *document, const Source *source, Errors *errors) {
    *document = jani_begin(errors);
    document->source = source;
    document->failed = true;
    if (!scan(document))
        return false;
    json_error_t error = {0};
    document->root = json_loadb(source->text, source->length,
                                JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error);
    if (!document->root && (!*error.text || json_error_code(&error) == json_error_out_of_memory))
        return errors_add(errors, NOWHERE, "there is too little memory to read '%s'", source->name);
    if (!document->root)
        return report_syntax(document, &error);
    jani_keep(document, document->root);
    size_t next = 0;
    pair_spots(document, document->root, &next);
    jani_sort_spots(document);
    document->failed = false;
    return true;
}

void jani_close(JaniDocument *document) {
    memory_release_adopted(document->adoption);
    memory_free(document->spots.items);
}

Location jani_where(const JaniDocument *document, const json_t *node) {
    const JaniSpot *spot = bsearch(&(JaniSpot){.node = node}, document->spots.items,
                                   document->spots.count, sizeof *spot, by_node);
    return spot ? spot->where : NOWHERE;
}

typedef struct {
    char text[200];
} Path;

/* The path is built from its end, and a long one loses that end. */
static bool find_path(json_t *node, const json_t *wanted, Path *path) {
    if (node == wanted)
        return true;
    for (size_t i = 0; i < json_array_size(node); i++)
        if (find_path(json_array_get(node, i), wanted, path)) {
            Path rest = *path;
            snprintf(path->text, sizeof path->text, "[%zu]%.150s", i, rest.text);
            return true;
        }
    for (void *at = json_object_iter(node); at; at = json_object_iter_next(node, at))
        if (find_path(json_object_iter_value(at), wanted, path)) {
            Path rest = *path;
            snprintf(path->text, sizeof path->text, ".%.40s%.150s", json_object_iter_key(at),
                     rest.text);
            return true;
        }
    return false;
}

bool jani_refuse(JaniDocument *document, const json_t *node, const char *format, ...) {
    bool silent = document->failed || document->quiet;
    document->failed = true;
    if (silent)
        return false;
    char message[540];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (document->is_translated)
        return errors_add(document->errors, jani_where(document, node), "%s", message);
    Path path = {""};
    find_path(document->root, node, &path);
    return errors_add(document->errors, jani_where(document, node), "%s (at $%s)", message,
                      path.text);
}

JaniPart jani_part(const JaniDocument *document, const char *key, const char *phrase) {
    JaniPart part;
    snprintf(part.text, sizeof part.text, document->is_translated ? "%s" : "'%s'",
             document->is_translated ? phrase : key);
    return part;
}

bool jani_among(const char *word, const char *words) {
    size_t length = strlen(word);
    while (*words) {
        size_t span = strcspn(words, " ");
        if (span == length && strncmp(words, word, length) == 0)
            return true;
        words += span + (words[span] == ' ');
    }
    return false;
}

bool jani_members(JaniDocument *document, json_t *object, const char *known) {
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const char *key = json_object_iter_key(at);
        if (!jani_among(key, known) && strcmp(key, "comment") != 0 && strncmp(key, "x-", 2) != 0)
            return jani_refuse(document, object, "'%s' is not supported here", key);
    }
    return !document->failed;
}

const char *jani_string(JaniDocument *document, const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    if (text && *text && !text[source_printable_length(text)] && strlen(text) <= MAX_NAME_BYTES)
        return text;
    jani_refuse(document, object, "'%s' must be given, as a printable string of 1 to %d bytes", key,
                MAX_NAME_BYTES);
    return "";
}

json_t *jani_objects(JaniDocument *document, const json_t *object, const char *key) {
    json_t *list = json_object_get(object, key);
    bool sound = !list || json_is_array(list);
    for (size_t i = 0; sound && i < json_array_size(list); i++)
        sound = json_is_object(json_array_get(list, i));
    if (sound)
        return list;
    jani_refuse(document, object, "'%s' must be a list of objects", key);
    return NULL;
}

json_t *jani_table(JaniDocument *document) {
    return jani_keep(document, json_object());
}

void jani_table_set(json_t *table, const char *name, size_t index) {
    if (json_object_set_new_nocheck(table, name, json_integer((json_int_t)index)) != 0)
        out_of_memory();
}

bool jani_table_find(const json_t *table, const char *name, size_t *index) {
    const json_t *entry = json_object_get(table, name);
    if (entry)
        *index = (size_t)json_integer_value(entry);
    return entry != NULL;
}
