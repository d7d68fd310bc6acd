#include "sim/long_run/earning.h"

#include "sim/state/dataflow/stepper.h"
#include "sim/tuning/samplers.h"

/* A term counts each time that it begins to earn, and in each run that it earns in from the start.
 */
static void count_visits(const Problem *problem, Stepper *stepper, size_t count, unsigned *visits) {
    const Program *program = stepper->program;
    NetState *state = stepper_state(program);
    bool *earned = memory_allocate(count, sizeof *earned),
         at_instant = measure_has(problem->measure, TRAIT_INSTANT);
    double horizon = measure_horizon(problem->measure),
           steps = REWARD_LOOK_WORK / (40.0 + (double)count);
    for (unsigned run = 0; run < REWARD_LOOK_RUNS && (double)stepper->steps < steps &&
                           stepper_restart(stepper, state);
         run++) {
        uint64_t last = stepper->steps + (uint64_t)(steps / (2 * REWARD_COMMON_VISITS));
        StepOutcome outcome = STEP_FIRED;
        memset(earned, 0, count * sizeof *earned);
        for (bool ends = false; !ends;
             outcome = ends ? outcome : stepper_step(stepper, state, true, horizon)) {
            ends = outcome != STEP_FIRED || stepper->steps >= last;
            for (unsigned i = 0; i < count && (ends || !at_instant); i++) {
                bool earns = state_observe(program, state, i) != 0;
                visits[i] += earns && !earned[i];
                earned[i] = earns;
            }
        }
    }
    memory_free(earned);
    memory_free(state);
}

bool *earning_is_common(const Problem *problem, const RewardTerms *terms) {
    const Expr **observers = memory_allocate(terms->count, sizeof *observers);
    unsigned *visits = memory_allocate(terms->count, sizeof *visits);
    bool *common = memory_allocate(terms->count, sizeof *common);
    for (size_t i = 0; i < terms->count; i++)
        observers[i] = terms->items[i].earns;
    Error ignored; /* the runs that count will meet the fault too */
    Program program = program_compile(problem->net, NULL, observers, terms->count);
    Stepper stepper = stepper_new(&program, problem, &ignored);
    stepper.random = random_stream(0, SERIES_RECURRENCE, 2);
    count_visits(problem, &stepper, terms->count, visits);
    for (size_t i = 0; i < terms->count; i++)
        common[i] = visits[i] >= REWARD_COMMON_VISITS;
    stepper_free(&stepper);
    program_free(&program);
    memory_free(observers);
    memory_free(visits);
    return common;
}
