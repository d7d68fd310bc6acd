/* `ce`: importance sampling with a change of measure that is learnt, for every measure. Runs go
 * from the start if the measure ends soon enough; else they are excursions from true runs. */
#ifndef SIM_MEASURES_CROSS_ENTROPY_H
#define SIM_MEASURES_CROSS_ENTROPY_H

#include "sim/learning/learner.h"
#include "sim/long_run/warm_up.h"

typedef enum { CE_UNPLANNED, CE_DIRECT, CE_EXCURSIONS, CE_PLAIN } CrossEntropyPlan;

/* It owns all that it points to but the problem's own, and must stay where it is. */
typedef struct {
    Problem problem, learning; /* the second leaves time for the runs that count */
    Arena arena;
    CrossEntropyPlan plan;
    WarmUp warm_up;
    Stratum *strata;
    Launches *launches;
    Learner *learners;
    size_t count, started;
    double planning_work;
} CrossEntropy;

/* What learning has seen so far. */
typedef struct {

    double work; /* that the precision asked would take */
    bool trusted;
} Forecast;

/* The taboo set must be empty unless the measure has one. Call cross_entropy_end() afterwards. */
void cross_entropy_begin(CrossEntropy *ce, const Problem *problem);
void cross_entropy_end(CrossEntropy *ce);

/* Learns until it has a forecast. It fails as out of time past `work` in all, and can then be
 * called again with more. It refuses if it finds no way to the goal, or no long run. */
bool cross_entropy_prepare(CrossEntropy *ce, double work, Error *error);
Forecast cross_entropy_forecast(const CrossEntropy *ce);
double cross_entropy_work(const CrossEntropy *ce); /* of its learning so far */

/* Learns for as long as that pays, and then makes the runs that count. */
bool cross_entropy_answer(CrossEntropy *ce, Result *result, Error *error);

#endif
