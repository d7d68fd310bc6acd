/* An exponential tilt: a value approximation of the form exp(slopes . x), times a factor that
 * changes slowly with the distance. Where no rate is small, the probability of the goal mostly has
 * this form far from it, in tandem queues as in queues fed by on/off sources (compare Parekh and
 * Walrand 1989). A Tilt owns its slopes and factors. */
#ifndef SIM_GUIDE_IMPORTANCE_TILT_H
#define SIM_GUIDE_IMPORTANCE_TILT_H

#include "sim/guide/importance/level_profile.h"

typedef struct {
    double *slopes;       /* one for each place; owned. NULL if there is no tilt */
    LevelProfile factors; /* their logarithms */
    uint32_t width;
} Tilt;

/* Fits it to the markings that the level pilot met. There is none if the net has too many places,
 * or the fit fails. */
Tilt tilt_fit(const Problem *problem, const LevelProfile *profile);
void tilt_free(Tilt *tilt);

/* At most 0. */
double tilt_log_value(const Tilt *tilt, const Tokens *marking, int64_t distance);

#endif
