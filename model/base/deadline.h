/* When long work has to give up: at the user's time limit, at Ctrl-C, or when its share of work is
 * spent. Every budget but the time limit counts work, so that a seed gives the same digits on any
 * machine. */
#ifndef MODEL_BASE_DEADLINE_H
#define MODEL_BASE_DEADLINE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double at; /* on the clock of seconds_now() */
    /* If not NULL, the work that is left, in units of about a nanosecond. It is borrowed, and for
     * one thread. */
    double *work_left;
} Deadline;

#define NO_DEADLINE ((Deadline){INFINITY, NULL})

double seconds_now(void);
Deadline deadline_after(double seconds);

/* True at the deadline, and after an interrupt. It reads the clock: about 25 ns. */
bool deadline_passed(Deadline deadline);

static inline void deadline_spend(Deadline deadline, double work) {
    if (deadline.work_left)
        *deadline.work_left -= work;
}

/* Half of the time that is left, and all of the work. */
Deadline deadline_halfway(Deadline deadline);

/* The interrupt flag of the current context. */
void interrupt_request(void);
bool interrupt_requested(void);

#endif
