#include "sim/numeric/effort.h"

/* No one step that would take minutes is begun, whatever the allowance. */
static const double MOST_WORK = 3e11;

bool effort_refuse(Effort *effort, const char *reason) {
    effort->refused = true;
    return fail(effort->error, NOWHERE, "%s; use --method auto", reason);
}

bool effort_affords(Effort *effort, double work) {
    return (work <= effort->left.work && work <= MOST_WORK) ||
           effort_refuse(effort, "the chain is too large or too stiff to be solved numerically");
}

bool effort_spend(Effort *effort, double work) {
    if (!effort_affords(effort, work))
        return false;
    effort->left.work -= work;
    return !deadline_passed(effort->left.deadline) ||
           effort_refuse(effort, interrupt_requested()
                                     ? "interrupted before the chain was solved"
                                     : "the time limit came before the chain was solved");
}

bool effort_holds(Effort *effort, double bytes) {
    return bytes <= (double)effort->left.bytes ||
           effort_refuse(effort, "the chain is infinite, or too large for the memory; raise "
                                 "--memory, or try --method bounds");
}
