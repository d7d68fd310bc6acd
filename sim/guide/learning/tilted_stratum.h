/* A stratum with the change of measure that `ce` learns for it. It borrows the problem, and owns
 * the rest. Threads share it. */
#ifndef SIM_GUIDE_LEARNING_TILTED_STRATUM_H
#define SIM_GUIDE_LEARNING_TILTED_STRATUM_H

#include "sim/guide/learning/tilting.h"
#include "sim/sample/levels/stratum.h"

typedef struct {
    const Problem *problem; /* of the runs that it learns from */
    Stratum compiled;
    Course course;
    bool by_excursions;
    Tilting tilting;
    double hazard_span; /* see NetState; where there is no horizon */
    /* From beyond this level, a run that has been in the goal seldom comes back to it. 0 if
     * unknown. */
    uint32_t near_level;
    unsigned outage_copies; /* that share the first outage of a run; 0 stands for 1 */
    /* NULL, or for each inner band an intercept and a slope for each feature: the logarithm
     * of the value of a marking at which a run first enters it, over the mean value of a run. The
     * intercept is NaN where nothing is known. */
    double *window;
    /* The mean number of excursions at a step from up to `launch_level`, and from beyond. */
    double near_launches, far_launches;
    uint32_t launch_level;
} TiltedStratum;

static inline size_t stratum_entry_width(const TiltedStratum *stratum) {
    return 2 + (size_t)stratum->compiled.classes.place_class_count;
}

/* What the value of a marking is fitted to: the tokens in each class of places, and their Euclidean
 * norm, since one long queue is worth more than several short ones. */
static inline void stratum_features(const Stratum *stratum, const NetState *state,
                                    float *features) {
    float squares = 0;
    for (unsigned i = 0; i < stratum->classes.place_class_count; i++) {
        features[i] = (float)state_observe(&stratum->program, state, READ_TOTALS + i);
        squares += features[i] * features[i];
    }
    features[stratum->classes.place_class_count] = sqrtf(squares);
}

#endif
