/* The long run from independent true runs: each warms up, and is then observed over a window of
 * time. A sampler gives the mean for the window. For a first passage, that is the probability of
 * failing in it over its length, and a second tally takes the probability of failing before it. */
#ifndef SIM_LONG_RUN_WINDOW_H
#define SIM_LONG_RUN_WINDOW_H

#include "sim/sample/experiment/experiment.h"

/* It borrows the problem. */
typedef struct {
    const Problem *problem;
    double warm_up, window;
    /* Roughly, or 0: the rate of failures, and how much later than it is counted each comes. */
    double rate, delay;
} LongRun;

/* In warm-ups, on average. */
#define WINDOW_START 1.25

/* A window begins at a random time, so that no period of the net can bias it. */
static inline void window_draw(const LongRun *long_run, Random *random, double *from, double *to) {
    *from = long_run->warm_up * (1 + 2 * (WINDOW_START - 1) * random_uniform(random));
    *to = *from + long_run->window;
}

/* The values of a sample's excursions: of those in the window, over its length, and of those before
 * it. */
typedef struct {
    Wide late, early;
} WindowSample;

/* Adds a sample whose window began at `from`. */
void window_record(const LongRun *long_run, WindowSample sample, double from, Tally *tallies);

/* Whether excursions may serve a horizon of so many true steps, if it is far beside the warm-up. */
bool window_may_serve(const Problem *problem, double steps);

/* For mttf and unavailability, and for a measure whose horizon lies past the window. It borrows
 * `long_run`. */
Experiment window_experiment(const LongRun *long_run, Sampler sampler);

#endif
