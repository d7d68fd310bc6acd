#include "sim/guide/aggregation/ages.h"

/* An age that hardly any clock reaches. */
static double greatest_age(Lifetime lifetime) {
    if (isfinite(lifetime_longest(lifetime)))
        return lifetime_longest(lifetime);
    double age = lifetime_scale(lifetime);
    while (lifetime_hazard(lifetime, 0, age) < AGES_GREATEST_HAZARD && age < 1e300)
        age *= 1.25;
    return age;
}

/* Bands are even, or grow by a constant ratio where the tail is long. */
Ages ages_of(Lifetime lifetime, uint32_t count, double horizon) {
    double scale = lifetime_scale(lifetime);
    Ages ages = {count, .is_fixed = lifetime_is_fixed(lifetime) && count > 1};
    if (count == 1) {
        double span = fmin(scale, horizon),
               hazard = span < scale ? lifetime_hazard(lifetime, 0, span) : 1;
        ages.hazards[0] = hazard > 0 ? fmin(hazard, 1) / span : 1 / scale;
        return ages;
    }
    double last = ages.is_fixed || !(horizon > 0) ? greatest_age(lifetime)
                                                  : fmin(greatest_age(lifetime), horizon),
           first = fmin(last / count, scale / 2), from = 0;
    for (uint32_t band = 0; band < count; from = ages.ends[band++]) {
        ages.ends[band] = first < last / count ? first * pow(last / first, band / (count - 1.0))
                                               : first * (band + 1);
        double width = ages.ends[band] - from;
        ages.hazards[band] =
            ages.is_fixed
                ? 0
                : fmin(lifetime_hazard(lifetime, from, width), AGES_GREATEST_HAZARD) / width;
    }
    return ages;
}

double ages_progress(const Ages *ages, uint32_t band, double stopping) {
    if (band + 1 == ages->count && !ages->is_fixed)
        return 0;
    double width = ages->ends[band] - (band ? ages->ends[band - 1] : 0),
           hazard = fmin((ages->hazards[band] + stopping) * width, AGES_GREATEST_HAZARD);
    return (hazard > 1e-9 ? hazard / expm1(hazard) : 1) / width;
}
