/* Bands of a clock's age, or of the downtime so far. In the aggregated chain, a clock goes through
 * them as through the phases of a Coxian distribution. An Ages is a plain value. */
#ifndef SIM_GUIDE_AGGREGATION_AGES_H
#define SIM_GUIDE_AGGREGATION_AGES_H

#include "sim/numbers/statistics/lifetime.h"
#include "sim/tuning/samplers.h"

typedef struct {
    uint32_t count;
    double ends[AGES_MOST];    /* that of the last is never passed */
    double hazards[AGES_MOST]; /* the mean rate of firing in each */
    bool is_fixed;             /* it fires at the end of the last band, and not before */
} Ages;

/* For a clock that does not outlast `horizon`. With one band, it stands as a rate. */
Ages ages_of(Lifetime lifetime, uint32_t count, double horizon);

/* The rate of going on from a band, at which that happens as often as it does to the clock itself
 * while firings of the rate `stopping` lead to its being dropped. */
double ages_progress(const Ages *ages, uint32_t band, double stopping);

/* `now` tells how much rounding to allow for. */
static inline uint32_t ages_band(const Ages *ages, double age, double now) {
    uint32_t band = 0;
    while (band + 1 < ages->count && age_has_reached(age, ages->ends[band], now))
        band++;
    return band;
}

#endif
