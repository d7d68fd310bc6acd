#include "sim/learning/launches.h"

#include "sim/tuning/samplers.h"

typedef struct {
    Launches *launches;
    const Stratum *stratum;
    Stepper stepper;
    NetState *state;
    size_t room;
    double offered;
    uint32_t jump; /* the greatest fall in level by one firing so far */
} Collector;

/* Reservoir sampling (Vitter 1985), of the states that pass a test by their level. */
static void offer(Collector *collector, uint32_t level) {
    Launches *launches = collector->launches;
    const Stratum *stratum = collector->stratum;

    double share = level <= stratum->last_level + collector->jump ? 1 : LAUNCHES_FAR_SHARE;
    *(share < 1 ? &launches->far_rate : &launches->near_rate) += 1;
    if (random_uniform(&collector->stepper.random) > share)
        return;
    size_t number =
        launches->count < collector->room
            ? launches->count++
            : (size_t)(random_uniform(&collector->stepper.random) * (collector->offered + 1));
    collector->offered++;
    if (number >= collector->room)
        return;
    memcpy(launches->states + number * stratum->program.state_bytes, collector->state,
           stratum->program.state_bytes);
    launches->rates[number] = 1 / share;
}

static bool run_once(Collector *collector, double from, double to, double *time) {
    const Stratum *stratum = collector->stratum;
    NetState *state = collector->state;
    bool ends_in_goal = measure_has(stratum->problem->measure, TRAIT_FIRST_PASSAGE);
    if (!stepper_restart(&collector->stepper, state))
        return false;
    for (uint32_t before = 0;
         state->time < to && !(ends_in_goal && stratum_sees(stratum, state, OBSERVE_GOAL));) {
        uint32_t level = stratum_level(stratum, state);
        collector->jump = before > level + collector->jump ? before - level : collector->jump;
        before = level;
        if (state->time >= from && stratum_is_base(stratum, state, level))
            offer(collector, level);
        StepOutcome outcome = stepper_step(&collector->stepper, state, false, INFINITY);
        if (outcome == STEP_FAILED)
            return false;
        if (outcome == STEP_HALTED)
            break;
        if (stepper_is_out_of_time(&collector->stepper))
            return error_out_of_time(collector->stepper.error,
                                     "while the long run was being sampled");
    }
    *time += state->time;
    return true;
}

bool launches_collect(Launches *launches, const Stratum *stratum, double warm_up, size_t bytes,
                      Error *error) {
    size_t room = (size_t)fmax(
        LAUNCHES_LEAST, fmin((double)bytes / (double)stratum->program.state_bytes, LAUNCHES_MOST));
    *launches = (Launches){memory_allocate(room, stratum->program.state_bytes),
                           .rates = memory_allocate(room, sizeof(double))};
    Collector collector = {launches,
                           stratum,
                           stepper_new(&stratum->program, stratum->problem, error),
                           stepper_state(&stratum->program),
                           room,
                           0,
                           1};
    collector.stepper.random = random_stream(stratum->problem->settings->seed, SERIES_LAUNCHES, 0);
    double window = LONG_RUN_WINDOW * warm_up, time = 0;
    bool sound = true;
    for (unsigned run = 0; sound && run < LAUNCHES_RUNS; run++)
        sound = run_once(&collector, warm_up, warm_up + window, &time);
    for (size_t i = 0; i < launches->count; i++)
        launches->rates[i] *= collector.offered / (LAUNCHES_RUNS * window);
    launches->near_level = stratum->last_level + collector.jump;
    launches->near_rate /= LAUNCHES_RUNS * window;
    launches->far_rate /= LAUNCHES_RUNS * window;
    launches->work = (double)collector.stepper.work;
    launches->work_rate = launches->work / time;
    stepper_free(&collector.stepper);
    memory_free(collector.state);
    return sound &&
           (launches->count ||
            error_refuse(error, NOWHERE, "true runs found no state to begin excursions in"));
}

void launches_free(Launches *launches) {
    memory_free(launches->states);
    memory_free(launches->rates);
    launches->states = NULL;
    launches->rates = NULL;
}
