/* One alternative of the goal, with all that its runs need. The measure is the sum over the
 * strata, each of which counts the markings where its own alternative is the likeliest that holds.
 * Each learns a change of measure for itself, so that no way to fail can crowd out another. */
#ifndef SIM_LEARNING_STRATUM_H
#define SIM_LEARNING_STRATUM_H

#include "sim/learning/classes.h"
#include "sim/learning/tilting.h"
#include "sim/problem/problem.h"
#include "sim/state/dataflow/stepper.h"

typedef enum {
    OBSERVE_DISTANCE,
    OBSERVE_AIM, /* the stratum's alternative holds */

    OBSERVE_GOAL,
    OBSERVE_TABOO,
    OBSERVE_USUAL, /* see WarmUp */
    OBSERVE_WORTH, /* of unit time in the goal */
    OBSERVE_TOTALS,
    /* and on: the tokens in each class of places, and then each alternative */
} Observer;

/* How far an alternative is, in levels. It lives in an arena. */
typedef struct {
    const Expr *condition;
    const Expr *const *alternatives; /* all of them, or none if it is the only one */
    size_t alternative_count;
    GoalGap gap;
    double scale; /* levels in a unit of distance */
} Aim;

/* It borrows the problem and the aim, and owns the rest. Threads share it. */
typedef struct {
    const Problem *problem;
    const Aim *aim;
    Arena arena;
    NetClasses classes;
    Program program;
    Tilting tilting;
    uint64_t yields_to; /* a bit for each alternative that counts where both hold */
    /* If runs are excursions, they end in a tangible, usual marking beyond this level. */
    bool by_excursions;
    uint32_t last_level;
    double hazard_span; /* see NetState; where there is no horizon */
    /* From beyond this level, a run that has been in the goal seldom comes back to it. 0 if
     * unknown. */
    uint32_t near_level;
    unsigned outage_copies; /* that share the first outage of a run; 0 stands for 1 */
    /* NULL, or for each inner band an intercept and a slope for each feature: the logarithm
     * of the value of a marking at which a run first enters it, over the mean value of a run. The
     * intercept is NaN where nothing is known. */
    double *window;
} Stratum;

/* One for each alternative of the problem's goal; or one for all of it, unless `apart`. */
Aim *stratum_aims(const Problem *problem, bool apart, size_t *count, Arena *arena);

/* It has no tilting yet. `usual` may be NULL, and `ratio` is as for classes_find(). */
void stratum_start(Stratum *stratum, const Problem *problem, const Aim *aim, const Expr *usual,
                   double ratio);
void stratum_free(Stratum *stratum);

static inline uint32_t aim_level(const Aim *aim, double distance, bool holds) {
    double level = distance * aim->scale + 0.999;
    return holds                       ? 0
           : !(level < TILTING_LEVELS) ? TILTING_LEVELS - 1
           : level < 1                 ? 1
                                       : (uint32_t)level;
}

static inline bool stratum_sees(const Stratum *stratum, const NetState *state, Observer observer) {
    return state_observe(&stratum->program, state, observer) != 0;
}

static inline bool stratum_counts(const Stratum *stratum, const NetState *state) {
    unsigned first = OBSERVE_TOTALS + stratum->classes.place_class_count;
    if (!stratum_sees(stratum, state, OBSERVE_AIM))
        return false;
    for (uint64_t others = stratum->yields_to; others; others &= others - 1)
        if (state_observe(&stratum->program, state, first + (unsigned)__builtin_ctzll(others)) != 0)
            return false;
    return true;
}

static inline size_t stratum_entry_width(const Stratum *stratum) {
    return 2 + (size_t)stratum->classes.place_class_count;
}

/* What the value of a marking is fitted to: the tokens in each class of places, and their Euclidean
 * norm, since one long queue is worth more than several short ones. */
static inline void stratum_features(const Stratum *stratum, const NetState *state,
                                    float *features) {
    float squares = 0;
    for (unsigned i = 0; i < stratum->classes.place_class_count; i++) {
        features[i] = (float)state_observe(&stratum->program, state, OBSERVE_TOTALS + i);
        squares += features[i] * features[i];
    }
    features[stratum->classes.place_class_count] = sqrtf(squares);
}

/* An unusual marking lies within an excursion, so it counts as no farther than the last level. */
static inline uint32_t stratum_level(const Stratum *stratum, const NetState *state) {
    uint32_t level =
        aim_level(stratum->aim, state_observe(&stratum->program, state, OBSERVE_DISTANCE),
                  stratum_sees(stratum, state, OBSERVE_AIM));
    return level > stratum->last_level && !stratum_sees(stratum, state, OBSERVE_USUAL)
               ? stratum->last_level + !stratum->last_level
               : level;
}

/* Whether excursions begin and end in this state, which has this level. */
static inline bool stratum_is_base(const Stratum *stratum, const NetState *state, uint32_t level) {
    return level > stratum->last_level && stratum_sees(stratum, state, OBSERVE_USUAL) &&
           !state_is_vanishing(&stratum->program, state);
}

#endif
