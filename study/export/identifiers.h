/* Plain ASCII identifiers for a net's names, all different, and none a word that PRISM or a JANI
 * tool keeps for itself. The identifiers live in the arena that is passed in. */
#ifndef STUDY_EXPORT_IDENTIFIERS_H
#define STUDY_EXPORT_IDENTIFIERS_H

#include "model/base/arena.h"
#include "model/base/memory.h"

#include <jansson.h>

typedef struct {
    json_t *taken; /* owned; an object used as a set */
    Adoption *adoption;
} Identifiers;

Identifiers identifiers_new(void);
void identifiers_free(Identifiers *identifiers);

/* "down_2" for "down[2]". `noun` leads a name that does not begin with an ASCII letter. */
const char *identifiers_add(Identifiers *identifiers, Arena *arena, const char *name,
                            const char *noun);

#endif
