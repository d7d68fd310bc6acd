#include "model/base/deadline.h"

#include "model/base/context.h"

#include <time.h>

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

Deadline deadline_after(double seconds) {
    return (Deadline){seconds_now() + seconds, NULL};
}

bool deadline_passed(Deadline deadline) {
    return interrupt_requested() || (deadline.work_left && *deadline.work_left <= 0) ||
           seconds_now() >= deadline.at;
}

void interrupt_request(void) {
    context_set_interrupted(context_current(), true);
}

bool interrupt_requested(void) {
    return context_is_interrupted(context_current());
}

Deadline deadline_halfway(Deadline deadline) {
    return (Deadline){(seconds_now() + deadline.at) / 2, deadline.work_left};
}
