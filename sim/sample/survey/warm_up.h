/* How long a true run takes to forget its start, and where it then spends its time.
 *
 * Independent runs go on for twice as long, again and again, until over the last half of their time
 * - the tokens in each class of places vary far more within a run than between the runs' means, and
 *   those means have ceased to drift (compare Gelman and Rubin 1992);
 * - no clock is old beside that time, and nearly periodic ones have had time to get out of step;
 * - each class of transitions that is enabled but seldom fires is soon undone when it is made to.
 * The last test finds slow modes that no run has entered, such as a part that is never mended. */
#ifndef SIM_SAMPLE_SURVEY_WARM_UP_H
#define SIM_SAMPLE_SURVEY_WARM_UP_H

#include "sim/numbers/statistics/result.h"
#include "sim/sample/levels/aim.h"

typedef enum {
    WARM_UP_SETTLES,
    WARM_UP_ENDS,     /* many runs come to a halt, or to the goal if the measure ends there */
    WARM_UP_TOO_LONG, /* it has not settled within the time that was asked about */
} WarmUpKind;

typedef struct {
    WarmUpKind kind;
    double time;       /* after which a run is in its long-run state */
    double goal_share; /* of the time then */
    /* For each aim, the greatest level that is reached or passed for no more than
     * (1 - BASE_SHARE) of the time. */
    uint32_t *last_levels;
    /* That the classes of places that nearly always have their initial tokens have them. A marking
     * that is not usual may be a rare mode, which excursions must cover since true runs cannot. */
    const Expr *usual;
    const Transition *irreversible; /* NULL, or one that may yet change the long run for good */
    double work;
} WarmUp;

/* The result lives in `arena`. Refuses a net that does not settle within WARM_UP_MOST_STEPS, unless
 * `longest` comes first. Fails as out of time if it needs more than `work`. */
bool warm_up_measure(WarmUp *warm_up, const Problem *problem, const Aim *aims, size_t aim_count,
                     double longest, double work, Arena *arena, Error *error);

void warm_up_warn(const WarmUp *warm_up, Result *result);

#endif
