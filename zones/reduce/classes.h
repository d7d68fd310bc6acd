/* Classes of interchangeable parts with the local states that a part can be in. In a counted net, a
 * place holds the number of parts in each. A Census lives in the caller's arena. */
#ifndef ZONES_REDUCE_CLASSES_H
#define ZONES_REDUCE_CLASSES_H

#include "model/analysis/symmetry.h"
#include "model/base/tuning.h"

#define NO_CLASS UINT32_MAX
#define NO_LOCAL_STATE UINT32_MAX

typedef struct {
    PartClass parts;
    const Tokens *states;                /* `width` for each; the first is that of the start */
    uint64_t keys[COUNTING_MOST_STATES]; /* of each: the sum of class_key() over its places */
    uint32_t state_count;
    uint32_t first_part;  /* its parts are numbered from this on, among those of all classes */
    uint32_t first_place; /* of the counted net: that of state 0, which the others follow */
    /* NULL unless the counts are linear in the places. For each state but the first, `width`
     * coefficients and a constant, which give 1 in that state and 0 in any other. */
    const int32_t *indicators;
} CountedClass;

/* Where a place stands: in a part, or else in the counted net. */
typedef struct {
    uint32_t class, part;
    uint32_t position;
} Seat;

typedef struct {
    CountedClass *classes;
    uint32_t class_count, part_count;
    Seat *seats;          /* of each place */
    uint32_t place_count; /* of the counted net */
} Census;

/* Of those classes that are not `refused`, have few local states, and share no place with an
 * earlier one. `origins` gets the number that each has in the symmetry. */
Census census_of(const Net *net, const Symmetry *symmetry, const bool *refused, uint32_t *origins,
                 Arena *arena);

static inline const uint32_t *class_part(const CountedClass *class, uint32_t part) {
    return class->parts.places + (size_t)part * class->parts.width;
}

static inline const Tokens *class_state(const CountedClass *class, uint32_t state) {
    return class->states + (size_t)state * class->parts.width;
}

/* A hash that is linear in the tokens, so that a firing moves it. */
static inline uint64_t class_key(uint32_t position, Tokens tokens) {
    uint64_t factor = (position + UINT64_C(1)) * UINT64_C(0x9E3779B97F4A7C15);
    return ((factor ^ factor >> 29) * UINT64_C(0xBF58476D1CE4E5B9) | 1) * (uint64_t)(int64_t)tokens;
}

static inline uint32_t class_state_of_key(const CountedClass *class, uint64_t key) {
    for (uint32_t state = 0; state < class->state_count; state++)
        if (class->keys[state] == key)
            return state;
    return NO_LOCAL_STATE;
}

/* The state of a part in a marking, or NO_LOCAL_STATE. */
uint32_t class_state_in(const CountedClass *class, uint32_t part, const Tokens *marking);

#endif
