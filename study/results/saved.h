/* Reads back the JSON that `run`, `compare` and `merge` write. */
#ifndef STUDY_RESULTS_SAVED_H
#define STUDY_RESULTS_SAVED_H

#include "study/results/results.h"

#include <jansson.h>

/* Owns its document and its nets, which hold only a name and parameters. Zeroed, it may be freed.
 */
typedef struct {
    const char *path; /* borrowed */
    json_t *document;
    Adoption *adoption;
    Arena arena;
    Answer *answers;
    size_t count;
} Saved;

/* Call saved_free() either way. */
bool saved_read(Saved *saved, const NetFile *file, Error *error);
void saved_free(Saved *saved);

/* Gives answer number i a copy of the warning, unless it has one with that code. */
void saved_add_warning(Saved *saved, size_t i, NamedWarning warning);

/* A field of answer number i, or NULL. Borrowed. */
json_t *saved_field(const Saved *saved, size_t i, const char *name);

#endif
