/* What true runs show of a net before any method samples it. Each fact is found when it is first
 * asked for, and then serves every method that takes up the question. The problems that are passed
 * differ only in their limits, and have no taboo set unless their measure does. A zeroed RunSurvey
 * knows nothing, and owns its arena. */
#ifndef SIM_SAMPLE_SURVEY_SURVEY_H
#define SIM_SAMPLE_SURVEY_SURVEY_H

#include "sim/sample/survey/warm_up.h"

typedef struct {
    Arena arena;
    bool knows_length, knows_recurrence, knows_traps, knows_warm_up;
    double length;
    bool seldom_recurs, is_trapped;
    const Aim *aims;
    size_t aim_count;
    WarmUp warm_up;
} RunSurvey;

void survey_free(RunSurvey *survey);

/* About the steps of a run until the horizon, by the first few; 0 without one. */
double survey_length(RunSurvey *survey, const Problem *problem);

/* Whether runs meet so many new markings that a table of them would cost more than it saves. */
bool survey_seldom_recurs(RunSurvey *survey, const Problem *problem);

/* Whether the markings nearest to the start hold some from which the goal is out of reach. */
bool survey_is_trapped(RunSurvey *survey, const Problem *problem);

/* Leaves one for each alternative of the goal in `aims`. */
void survey_aims(RunSurvey *survey, const Problem *problem);

/* Leaves it in `warm_up`, for those aims. Fails as warm_up_measure() does. */
bool survey_warm_up(RunSurvey *survey, const Problem *problem, Error *error);

#endif
