/* A JSON text as a tree whose objects and lists know their place, and refusals that point at them.
 *
 * Only the first refusal is reported. After it the functions here return harmless values, so a
 * caller tests `failed` only to end a loop. The document owns its JSON values, and lends all else.
 */
#ifndef PARSER_JANI_JANI_DOCUMENT_H
#define PARSER_JANI_JANI_DOCUMENT_H

#include "model/base/memory.h"
#include "parser/source/errors.h"

#include <jansson.h>

typedef struct {
    const json_t *node;
    Location where;
} JaniSpot;

typedef struct {
    const Source *source;
    Errors *errors;
    json_t *root;
    json_t *owned; /* a list of the root, the tables and all else that is kept */
    Adoption *adoption;
    ARRAY(JaniSpot) spots; /* sorted by node */
    bool is_translated;    /* from another language: its spots lie in that text, and it has no JSON
                              paths */
    bool failed;
    bool quiet; /* a refusal sets `failed`, and reports nothing */
} JaniDocument;

/* Without a tree, for a translator to fill. */
JaniDocument jani_begin(Errors *errors);

/* Takes a new value until the document is closed, and returns it. NULL is the end of memory. */
json_t *jani_keep(JaniDocument *document, json_t *value);

/* Close the document even if this fails. */
bool jani_open(JaniDocument *document, const Source *source, Errors *errors);
void jani_close(JaniDocument *document);

/* Ends a document whose tree and spots a translator has made. */
void jani_sort_spots(JaniDocument *document);

/* NOWHERE unless `node` is an object or a list. */
Location jani_where(const JaniDocument *document, const json_t *node);

/* Reports with the JSON path, line and column of `node`. Returns false. */
bool jani_refuse(JaniDocument *document, const json_t *node, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

typedef struct {
    char text[40];
} JaniPart;

/* For a message: the key in quotes, or in a translated document a plain phrase. */
JaniPart jani_part(const JaniDocument *document, const char *key, const char *phrase);

/* Whether `word` is among `words`, which single spaces separate. */
bool jani_among(const char *word, const char *words);

/* Refuses a member that is not among `known`, a comment, or an extension that starts with "x-". */
bool jani_members(JaniDocument *document, json_t *object, const char *known);

/* A string that must be there; "" after a refusal. */
const char *jani_string(JaniDocument *document, const json_t *object, const char *key);

/* A list of objects that may be left out, in which case it is NULL, whose size is 0. */
json_t *jani_objects(JaniDocument *document, const json_t *object, const char *key);

/* A loop over such a list, which ends at a refusal. */
#define JANI_EACH(document, list, index)                                                           \
    for (size_t index = 0; /* NOLINT(bugprone-macro-parentheses) */                                \
         !(document)->failed && (index) < json_array_size(list); (index)++)

/* A JSON object serves as a table from names to indices. The document keeps it. */
json_t *jani_table(JaniDocument *document);
void jani_table_set(json_t *table, const char *name, size_t index);
bool jani_table_find(const json_t *table, const char *name, size_t *index);

#endif
