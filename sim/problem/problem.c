#include "sim/problem/problem.h"

#include "sim/tuning/samplers.h"

Problem problem_as_asked(const Problem *problem) {
    Problem asked = *problem;
    if (!measure_has(problem->measure, TRAIT_TABOO)) {
        asked.target.taboo = study_taboo(problem->study, NULL, NULL);
        asked.regeneration_state = NULL;
    }
    return asked;
}

void problem_for_pilot(PilotProblem *pilot, const Problem *problem, double precision, double work) {
    *pilot = (PilotProblem){*problem, settings_for_pilot(problem->settings, precision, 0), work};
    pilot->settings.threads = 1;
    pilot->settings.cluster = NULL;
    pilot->settings.journal = NULL;
    pilot->problem.settings = &pilot->settings;
    pilot->problem.deadline.work_left = &pilot->work_left;
    pilot->problem.solving_work = work;
}

Navigator *problem_navigator(const Problem *problem, const ZoneGraph *graph) {
    Navigator *navigator = navigator_new(graph);
    navigator_limit(navigator, problem->deadline,
                    problem->settings->memory / problem->settings->threads /
                        NAVIGATOR_MEMORY_DIVISOR);
    return navigator;
}

bool problem_goes_on(const Problem *problem, Error *error) {
    return !deadline_passed(problem->deadline) ||
           error_out_of_time(error, "while a change of measure was being worked out");
}
