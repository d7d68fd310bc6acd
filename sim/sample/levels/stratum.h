/* One alternative of the goal, with the program that its runs follow. The measure is the sum over
 * the strata, each of which counts the markings where its own alternative is the likeliest that
 * holds. Each has a guide of its own, so that no way to fail can crowd out another. */
#ifndef SIM_SAMPLE_LEVELS_STRATUM_H
#define SIM_SAMPLE_LEVELS_STRATUM_H

#include "sim/sample/levels/aim.h"
#include "sim/sample/levels/classes.h"
#include "sim/sample/run/course.h"
#include "sim/state/dataflow/stepper.h"

enum {
    READ_DISTANCE = READ_OWN,
    READ_AIM,    /* the stratum's alternative holds */
    READ_USUAL,  /* see WarmUp */
    READ_TOTALS, /* and on: the tokens in each class of places, and then each alternative */
};

/* It borrows the aim, and owns the rest. Threads share it. */
typedef struct {
    const Aim *aim;
    Arena arena;
    NetClasses classes;
    Program program;
    uint64_t yields_to;  /* a bit for each alternative that counts where both hold */
    uint32_t last_level; /* excursions end in a tangible, usual marking beyond this one */
} Stratum;

/* `usual` may be NULL, and `ratio` is as for classes_find(). */
void stratum_start(Stratum *stratum, const Problem *problem, const Aim *aim, const Expr *usual,
                   double ratio);
void stratum_free(Stratum *stratum);

static inline bool stratum_sees(const Stratum *stratum, const NetState *state, unsigned reading) {
    return state_observe(&stratum->program, state, reading) != 0;
}

static inline bool stratum_counts(const Stratum *stratum, const NetState *state) {
    unsigned first = READ_TOTALS + stratum->classes.place_class_count;
    if (!stratum_sees(stratum, state, READ_AIM))
        return false;
    for (uint64_t others = stratum->yields_to; others; others &= others - 1)
        if (stratum_sees(stratum, state, first + (unsigned)__builtin_ctzll(others)))
            return false;
    return true;
}

/* An unusual marking lies within an excursion, so it counts as no farther than the last level. */
static inline uint32_t stratum_level(const Stratum *stratum, const NetState *state) {
    uint32_t level = aim_level(stratum->aim, state_observe(&stratum->program, state, READ_DISTANCE),
                               stratum_sees(stratum, state, READ_AIM));
    return level > stratum->last_level && !stratum_sees(stratum, state, READ_USUAL)
               ? stratum->last_level + !stratum->last_level
               : level;
}

/* Whether excursions begin and end in this state, which has this level. */
static inline bool stratum_is_base(const Stratum *stratum, const NetState *state, uint32_t level) {
    return level > stratum->last_level && stratum_sees(stratum, state, READ_USUAL) &&
           !state_is_vanishing(&stratum->program, state);
}

#endif
