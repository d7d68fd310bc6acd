/* The methods that `auto` chooses among, and what each has shown so far. A pilot runs on one thread
 * and on counted work, so the choice is the same on any machine. */
#ifndef SIM_PLAN_RACE_H
#define SIM_PLAN_RACE_H

#include "sim/measures/aggregation.h"
#include "sim/measures/cross_entropy.h"
#include "sim/plan/methods.h"

typedef enum {
    RACER_PLAIN,
    RACER_SOLVER,
    RACER_AGGREGATOR,
    RACER_PATH,
    RACER_LEARNER,
    RACER_SPLITTER,
    RACER_SLIDER,
    RACER_BOUNDER,
    RACERS
} RacerKind;

typedef struct {
    const Method *method;
    bool entered; /* it fits the question, and has neither refused nor lost */
    bool has_result;
    bool finished;     /* its result is as precise as asked, with no doubt */
    bool trusted;      /* its forecast is */
    double forecast;   /* of the work that it needs; infinite if unknown */
    double pilot_work; /* that its last pilot took */
    Result result;
} Racer;

/* It borrows the problem, and must stay where it is until race_end(). */
typedef struct {
    const Problem *problem;
    Problem asked;     /* for the methods that take no taboo set unless the measure has one */
    Settings settings; /* of that one */
    CrossEntropy ce;
    Aggregation aggregation;
    double work; /* of all the tries and the runs so far, roughly */
    Racer racers[RACERS];
    Error refusal; /* the one that tells the user most */
} Race;

/* `blank` is the result that each racer starts from. */
void race_begin(Race *race, const Problem *problem, const Result *blank);
void race_end(Race *race);

/* These fail on a fault of the net only. The first lets a racer start anew with this much work;
 * `ce` goes on from where it was. The second has it answer with all the threads. Its `work` limits
 * only solving. */
bool race_try(Race *race, RacerKind kind, double work, Error *error);
bool race_finish(Race *race, RacerKind kind, double work, Error *error);

/* Has a racer give a rough result for about this much work, if it can. Fails on a fault of the net.
 */
bool race_consult(Race *race, RacerKind kind, double work, Error *error);

#endif
