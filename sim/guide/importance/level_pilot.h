/* The pilot that measures a level profile, by fixed-effort splitting with a stage for each distance
 * (Garvels 2000; Budde, D'Argenio and Hartmanns 2017). Splitting takes its thresholds from the
 * profile, and importance sampling a value approximation. The caller owns the profile, and the
 * function is borrowed. */
#ifndef SIM_GUIDE_IMPORTANCE_LEVEL_PILOT_H
#define SIM_GUIDE_IMPORTANCE_LEVEL_PILOT_H

#include "sim/guide/importance/importance_function.h"

typedef enum {
    /* Unbiased runs, with clocks and the horizon. If the settings give a splitting factor, each
     * stage aims at the distance that one run in so many reaches (sequential Monte Carlo). */
    PILOT_PLAIN,
    /* Conditional Monte Carlo on the embedded chain, for where single firings are rare: at each
     * marking a run counts the probability of the firings that lead nearer, and goes on by one of
     * the others. It also keeps a sample of the markings that it arrives at. Its function needs no
     * program. */
    PILOT_CONDITIONAL,
} PilotKind;

/* Refuses, and leaves no points, if the pilot does not reach the goal. Call level_profile_free()
 * either way. */
bool level_pilot_run(LevelProfile *profile, const ImportanceFunction *function, PilotKind kind,
                     Error *error);

#endif
