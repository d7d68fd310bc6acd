/* A true run that launches excursions from its base. Its steps are sampled systematically, from a
 * random offset. All pointers are borrowed. */
#ifndef SIM_LONG_RUN_TRUE_RUN_H
#define SIM_LONG_RUN_TRUE_RUN_H

#include "sim/learning/stratum.h"
#include "sim/long_run/window.h"
#include "sim/sample/experiment/outcome.h"

/* What a method brings to it. Each function is about the true run's present state, and is_base() is
 * the first to be called for each. */
typedef struct {
    void *context;
    bool (*is_base)(void *context);
    /* How many excursions to launch at a step from the base, on average; `early` before the window.
     */
    double (*launches)(void *context, bool early);
    /* Adds the value of one, over that number. */
    RunOutcome (*launch)(void *context, double mean_number, Wide *sum);
    /* After a step in the window. May be NULL. */
    void (*note_stay)(void *context, double stay);
} Launcher;

typedef struct {
    const Stratum *stratum;
    Stepper *stepper;
    NetState *state;
    double from, to; /* its window */
} TrueRun;

/* From the start. It adds the excursions' values to `sample`. */
RunOutcome true_run(TrueRun run, const Launcher *launcher, WindowSample *sample);

#endif
