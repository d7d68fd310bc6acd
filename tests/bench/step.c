/* Prints the nanoseconds of a plain step of the simulator that stores no markings: without drawing
 * the time, and with. Usage: step NET [NAME=VALUE] */
#include "model/base/context.h"
#include "tests/support/nets.h"
#include "tests/support/stepping.h"

#include <stdio.h>

enum { STEPS = 1 << 20, REPEATS = 5 };

static void time_steps(void *argument) {
    char **arguments = argument;
    Net *net = net_from_file(arguments[1], arguments[2], NULL);
    Stepping *run = stepping_new(net, 1);
    bool sound = true;
    for (unsigned timed = 0; timed < 2; timed++) {
        double best = INFINITY;
        for (unsigned repeat = 0; repeat < REPEATS; repeat++) {
            double began = seconds_now();
            for (unsigned step = 0; sound && step < STEPS; step++)
                sound = stepper_step(&run->stepper, run->state, timed, INFINITY) == STEP_FIRED;
            best = fmin(best, seconds_now() - began);
        }
        printf("%.1f\n", 1e9 * best / STEPS);
    }
    stepping_free(run);
    net_free(net);
    if (!sound)
        exit(1);
}

int main(int count, char **arguments) {
    if (count < 2)
        return 2;
    Context *context = context_new(NULL);
    Error error;
    bool done = context && context_call(context, time_steps, arguments, &error);
    context_free(context);
    return !done;
}
