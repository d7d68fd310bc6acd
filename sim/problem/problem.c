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

void problem_take_limits(Problem *problem, const Problem *other) {
    problem->settings = other->settings;
    problem->deadline = other->deadline;
    problem->solving_work = other->solving_work;
}

Problem problem_unmetered(const Problem *problem) {
    Problem unmetered = *problem;
    unmetered.settings = &problem->study->settings;
    unmetered.deadline.work_left = NULL;
    return unmetered;
}

Navigator *problem_navigator(const Problem *problem, const ZoneGraph *graph) {
    Navigator *navigator = navigator_new(graph);
    navigator_limit(navigator, problem->deadline,
                    problem->settings->memory / problem->settings->threads / CACHE_MEMORY_DIVISOR /
                        CACHE_MEMORY_DIVISOR);
    return navigator;
}

bool problem_goes_on(const Problem *problem, Error *error) {
    return !deadline_passed(problem->deadline) ||
           error_out_of_time(error, "while a change of measure was being worked out");
}
