/* The weight window (Booth and Hendricks 1984). A run's worth is its weight times the value of its
 * state, over the value of the start. Above the window a run is split, and below it the run
 * undergoes Russian roulette, so that the errors of a guide add up and do not multiply. */
#ifndef SIM_SAMPLE_RUN_WEIGHT_WINDOW_H
#define SIM_SAMPLE_RUN_WEIGHT_WINDOW_H

#include "sim/tuning/samplers.h"

#include <math.h>

typedef struct {
    double least, greatest;
    double least_survival; /* for a run whose worth may be far more than it seems */
} WeightWindow;

static inline WeightWindow weight_window(double width) {
    return (WeightWindow){1 / width, width, 0};
}

/* The mean number of copies that go on, by which the weight is to be divided. It is whole if it is
 * above 1. */
static inline double weight_window_copies(WeightWindow window, double worth) {
    return worth > window.greatest ? floor(fmin(2 * worth / window.greatest, WINDOW_MOST_COPIES))
           : worth < window.least  ? fmax(worth / window.least / 2, window.least_survival)
                                   : 1;
}

#endif
