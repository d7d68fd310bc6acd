#include "sim/numbers/linear/effort.h"

#include "sim/tuning/solvers.h"

bool effort_refuse(Effort *effort, const char *reason) {
    return error_refuse(effort->error, NOWHERE, "%s; use --method auto", reason);
}

bool effort_give_up(Effort *effort, const char *reason) {
    effort->has_given_up = true;
    return effort_refuse(effort, reason);
}

void effort_stretch(Effort *effort, double work) {
    if (work <= effort->left.work || work > effort->left.work + effort->reserve)
        return;
    effort->left.work += effort->reserve;
    effort->reserve = 0;
}

bool effort_affords(Effort *effort, double work) {
    return (work <= effort->left.work && work <= EFFORT_MOST_WORK) ||
           effort_give_up(effort, "the chain is too large or too stiff to be solved numerically");
}

bool effort_spend(Effort *effort, double work) {
    if (!effort_affords(effort, work))
        return false;
    effort->left.work -= work;
    if (!deadline_passed(effort->left.deadline))
        return true;
    effort->has_given_up = true;
    return error_out_of_time(effort->error, "before the chain was solved; use --method auto");
}

bool effort_holds(Effort *effort, double bytes) {
    effort->is_full = bytes > (double)effort->left.bytes;
    return !effort->is_full ||
           error_refuse(effort->error, NOWHERE,
                        "the chain is infinite, or too large for the memory; raise --memory, or "
                        "use --method bounds or --method auto");
}
