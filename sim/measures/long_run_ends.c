#include "sim/measures/long_run_ends.h"

#include "sim/measures/trap_check.h"

bool long_run_never_fails(Result *result, const char *how) {
    result_set_certain(result, WIDE_INFINITY);
    result->warning_count = 0;
    result_warn(result, WARNING_MAY_NEVER_FAIL,
                "the mean is infinite, since the goal may never come: %s", how);
    return true;
}

bool long_run_ends(const Problem *problem, StopReason reason, Result *result, Error *error) {
    if (reason != STOP_STUCK)
        return reason != STOP_FAILED;
    if (measure_has(problem->measure, TRAIT_MEAN_TIME))
        return long_run_never_fails(result, "a run came to a halt outside it");
    return error_refuse(error, NOWHERE,
                        "the net can come to a halt, though it seldom does, so true runs do not "
                        "show its long run; use --method exact, or ask for a nearer horizon");
}

bool long_run_is_trapped(const Problem *problem, Result *result) {
    if (!net_first_delay(problem->net))
        return long_run_never_fails(result,
                                    "the net can reach markings from which it is out of reach");
    result_warn(result, WARNING_MAY_BE_INFINITE,
                "the mean is infinite if the clocks allow the firings that lead to where the "
                "goal is out of reach");
    return false;
}

bool long_run_is_infinite(const Problem *problem, Result *result) {
    TrapCheck check;
    Error ignored; /* a run that comes there will meet the fault */
    return measure_has(problem->measure, TRAIT_MEAN_TIME) &&
           trap_check_run(problem, problem->start, true, 0, &check, &ignored) && check.trapped &&
           long_run_is_trapped(problem, result);
}
