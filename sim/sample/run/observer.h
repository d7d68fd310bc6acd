/* Observers tally what else is wanted of the runs that give a result. Each keeps notes on a copy as
 * it goes, and reads figures from them whenever it gains. The run adds up each gain times those
 * figures, and the observer turns their tallies into a part of the result. Observers own their
 * state. */
#ifndef SIM_SAMPLE_RUN_OBSERVER_H
#define SIM_SAMPLE_RUN_OBSERVER_H

#include "sim/sample/experiment/experiment.h"

typedef struct Run Run;

enum { MAX_OBSERVED = MAX_SENSITIVITIES, MAX_OBSERVERS = 4 };

typedef struct {
    /* The figures that it reads for this problem; 0 if it is not wanted. */
    unsigned (*width)(const Problem *problem);
    /* Its notes are this many doubles for each figure. They are 0 at the start, and go with each
     * copy. */
    unsigned notes;
    void *(*open)(const Problem *problem);
    void (*close)(void *self);
    /* Around each step. The first returns false after run_fail(). */
    bool (*before)(void *self, Run *run);
    void (*after)(void *self, const Run *run, double *notes);
    /* `in_stay`: the gain is what the last stay has earned. */
    void (*read)(const void *self, const double *notes, bool in_stay, double *figures);
    /* Its figures are the tallies' derivatives from number `first` on. */
    void (*report)(const Experiment *experiment, const Tally *tallies, unsigned first,
                   Result *result);
} Observer;

/* Derivatives by the likelihood ratio method; in scores.c. */
extern const Observer OBSERVE_SCORES;

/* Those of one Run. Zeroed, there are none. */
typedef struct {
    unsigned count, width;
    struct {
        const Observer *observer;
        void *self;
        unsigned first_note, first_figure;
    } items[MAX_OBSERVERS];
    double *notes;
    size_t note_bytes;
} Observers;

/* Of all that the problem wants. */
unsigned observers_width(const Problem *problem);
Observers observers_open(const Problem *problem);
void observers_close(Observers *observers);

/* These call the function of that name of each. */
bool observers_before(Observers *observers, Run *run);
void observers_after(Observers *observers, const Run *run);
void observers_read(const Observers *observers, bool in_stay, double *figures);
void observers_report(const Experiment *experiment, const Tally *tallies, Result *result);

#endif
