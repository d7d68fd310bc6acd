#include "sim/guide/splitting/thresholds.h"

#include "sim/guide/importance/level_pilot.h"

/* Expected success: a level's factor makes up for the runs lost on the way to the next, so that
 * about one goes on for each that came. What rounding leaves is carried over. */
static void set_factors(Thresholds *thresholds, uint64_t given) {
    size_t first = thresholds->profile.starts_on_a_point;
    const ProfilePoint *points = thresholds->profile.points.items;
    double log_weight = 0;
    ARRAY_PUSH(thresholds->levels, (Level){INFINITE_DISTANCE, 1, 0});
    for (size_t i = first; i + 1 < thresholds->profile.points.count; i++) {
        double ideal = exp(points[i + 1].log_value - points[first].log_value + log_weight);
        double factor = given ? (double)given : round(ideal);
        if (factor < 2)
            continue;
        log_weight -= log(factor);
        ARRAY_PUSH(thresholds->levels, (Level){points[i].distance, factor, log_weight});
    }
}

bool thresholds_find(Thresholds *thresholds, const ImportanceFunction *function, Error *error) {
    *thresholds = (Thresholds){0};
    if (!level_pilot_run(&thresholds->profile, function, PILOT_PLAIN, error))
        return false;
    set_factors(thresholds, function->problem->settings->factor);
    return true;
}

void thresholds_free(Thresholds *thresholds) {
    memory_free(thresholds->levels.items);
    level_profile_free(&thresholds->profile);
}
