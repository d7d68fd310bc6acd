/* The methods that `auto` chooses among, and what each has shown so far. A pilot runs on one thread
 * and on counted work, so the choice is the same on any machine. */
#ifndef SIM_METHODS_RACE_H
#define SIM_METHODS_RACE_H

#include "sim/measures/cross_entropy.h"
#include "sim/methods/methods.h"

typedef enum {
    RACER_PLAIN,
    RACER_SOLVER,
    RACER_PATH,
    RACER_LEARNER,
    RACER_SPLITTER,
    RACER_SLIDER,
    RACERS
} RacerKind;

typedef struct {
    const Method *method;
    bool entered; /* it fits the question, and has neither refused nor lost */
    bool has_result;
    bool finished;   /* its result is as precise as asked, with no doubt */
    bool trusted;    /* its forecast is */
    double forecast; /* of the work that it needs; infinite if unknown */
    Result result;
} Racer;

/* It borrows the problem, and must stay where it is until race_end(). */
typedef struct {
    const Problem *problem;
    Problem asked;     /* for the methods that take no taboo set unless the measure has one */
    Settings settings; /* of that one */
    CrossEntropy ce;
    Racer racers[RACERS];
    Error refusal; /* the one that tells the user most */
} Race;

/* `blank` is the result that each racer starts from. */
void race_begin(Race *race, const Problem *problem, const Result *blank);
void race_end(Race *race);

/* These fail on a fault of the net only. The first lets a racer start anew with this much work;
 * `ce` goes on from where it was. The second has it answer with all the threads: to the precision
 * asked, or to `precision` as a pilot if that is positive. Its `work` limits only solving. */
bool race_try(Race *race, RacerKind kind, double work, Error *error);
bool race_finish(Race *race, RacerKind kind, double precision, double work, Error *error);

/* The racer whose result shows that this one's runs have missed much of the value, or NULL.
 * Importance sampling errs by missing failures, so the one that finds more is believed. */
const Racer *race_contradictor(const Race *race, const Racer *racer);

#endif
