#include "tests/support/stepping.h"

#include "tests/support/check.h"

Stepping *stepping_new(const Net *net, uint64_t seed) {
    Stepping *stepping = memory_allocate(1, sizeof *stepping);
    stepping->problem = (Problem){.net = net,
                                  .deadline = NO_DEADLINE,
                                  .target = {.goal = net->goal, .taboo = net->taboo},
                                  .start = net->initial};
    stepping->program = program_compile(net, NULL, &net->goal, 1);
    stepping->stepper = stepper_new(&stepping->program, &stepping->problem, &stepping->error);
    stepping->state = stepper_state(&stepping->program);
    stepping->stepper.random = random_stream(seed, 1, 0);
    assert_true(stepper_restart(&stepping->stepper, stepping->state, net->initial));
    return stepping;
}

void stepping_free(Stepping *stepping) {
    memory_free(stepping->state);
    stepper_free(&stepping->stepper);
    program_free(&stepping->program);
    memory_free(stepping);
}
