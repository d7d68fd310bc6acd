#include "sim/sample/run/course.h"

#include "model/net/rewrite.h"

Program course_program(const Problem *problem, const TransitionClasses *classes,
                       const Expr *const *own, size_t own_count) {
    const Net *net = problem->net;
    const Expr **readings = memory_allocate(READ_OWN + own_count, sizeof *readings);
    readings[READ_GOAL] = problem->target.goal;
    readings[READ_TABOO] = problem->target.taboo;
    readings[READ_WORTH] = net->reward ? net->reward : problem->target.goal;
    for (size_t i = 0; i < own_count; i++)
        readings[READ_OWN + i] = own[i];
    Program program = program_compile(net, classes, readings, READ_OWN + own_count);
    memory_free(readings);
    return program;
}

static Payoff payoff_of(const Problem *problem) {
    const Measure *measure = problem->measure;
    if (measure_has(measure, TRAIT_MEAN_TIME))
        return problem->net->reward ? PAYS_EARNINGS : PAYS_TIME;
    return measure_has(measure, TRAIT_FIRST_PASSAGE)                      ? PAYS_HIT
           : measure_has(measure, TRAIT_DOWNTIME)                         ? PAYS_DOWNTIME
           : measure_has(measure, TRAIT_AVERAGED) && measure->horizon > 0 ? PAYS_EARNINGS
                                                                          : PAYS_AT_END;
}

Course course_of(const Problem *problem) {
    const Measure *measure = problem->measure;
    return (Course){payoff_of(problem),
                    measure_horizon(measure),
                    measure_has(measure, TRAIT_FIRST_PASSAGE),
                    .taboo_ends = true,
                    .timed = measure_has(measure, TRAIT_HORIZON),
                    .must_go_on = measure_has(measure, TRAIT_MEAN_TIME),
                    .downtime = measure_least_downtime(measure)};
}
