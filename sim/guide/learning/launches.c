#include "sim/guide/learning/launches.h"

#include "sim/tuning/samplers.h"

typedef struct {
    Launches *launches;
    const Stratum *stratum;
    size_t room;
    uint32_t level; /* before the last step */

    double offered;
    uint32_t jump; /* the greatest fall in level by one firing so far */
} Collector;

/* Reservoir sampling (Vitter 1985), of the states that pass a test by their level. */
static void offer(Collector *collector, Run *run, uint32_t level) {
    Launches *launches = collector->launches;
    const Stratum *stratum = collector->stratum;
    double share = level <= stratum->last_level + collector->jump ? 1 : COMMON_SHARE;
    *(share < 1 ? &launches->far_rate : &launches->near_rate) += 1;
    if (random_uniform(&run->stepper.random) > share)
        return;
    size_t number = launches->count < collector->room
                        ? launches->count++
                        : (size_t)(random_uniform(&run->stepper.random) * (collector->offered + 1));
    collector->offered++;
    if (number >= collector->room)
        return;
    memcpy(launches->states + number * stratum->program.state_bytes, run->state,
           stratum->program.state_bytes);
    launches->rates[number] = 1 / share;
}

static bool steer(void *self, Run *run) {
    Collector *collector = self;
    uint32_t level = stratum_level(collector->stratum, run->state);
    if (run->event != RUN_BEGUN && collector->level > level + collector->jump)
        collector->jump = collector->level - level;
    collector->level = level;
    if (run->state->time >= run->course.opens &&
        stratum_is_base(collector->stratum, run->state, level))
        offer(collector, run, level);
    return true;
}

bool launches_collect(Launches *launches, const TiltedStratum *stratum, double warm_up,
                      size_t bytes, Error *error) {
    size_t room = (size_t)fmax(
        2 * PILOT_RUNS,
        fmin((double)bytes / (double)stratum->compiled.program.state_bytes, LAUNCHES_KEPT));
    *launches = (Launches){memory_allocate(room, stratum->compiled.program.state_bytes),
                           .rates = memory_allocate(room, sizeof(double))};
    Collector collector = {launches, &stratum->compiled, room, .jump = 1};
    Run run;
    run_open(&run, stratum->problem, &stratum->compiled.program, error);
    run.steering = (Steering){steer, .self = &collector};
    run.stepper.random = random_stream(stratum->problem->settings->seed, SERIES_LAUNCHES, 0);
    double window = WINDOW_LENGTH * warm_up, time = 0;
    RunOutcome outcome = RUN_ENDED;
    for (unsigned runs = 0; !run_outcome_is_final(outcome) && runs < PILOT_LONG_RUNS; runs++) {
        outcome = run_from(
            &run, stratum->problem->start,
            (Course){PAYS_NOTHING, warm_up + window, stratum->course.goal_ends, .opens = warm_up});
        time += run.state->time;
    }
    for (size_t i = 0; i < launches->count; i++)
        launches->rates[i] *= collector.offered / (PILOT_LONG_RUNS * window);
    launches->near_level = stratum->compiled.last_level + collector.jump;
    launches->near_rate /= PILOT_LONG_RUNS * window;
    launches->far_rate /= PILOT_LONG_RUNS * window;
    launches->work = (double)run.stepper.work;
    launches->work_rate = launches->work / time;
    run_close(&run);
    if (outcome == RUN_OUT_OF_TIME)
        return error_out_of_time(error, "while the long run was being sampled");
    return outcome != RUN_FAILED &&
           (launches->count ||
            error_refuse(error, NOWHERE, "true runs found no state to begin excursions in"));
}

void launches_free(Launches *launches) {
    memory_free(launches->states);
    memory_free(launches->rates);
    launches->states = NULL;
    launches->rates = NULL;
}
