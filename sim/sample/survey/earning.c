#include "sim/sample/survey/earning.h"

#include "sim/sample/run/run.h"
#include "sim/tuning/samplers.h"

/* A term counts each time that it begins to earn, and in each run that it earns in from the start.
 */
typedef struct {
    size_t count;
    unsigned *visits;
    bool *earned; /* at the last step */
    bool at_instant;
    uint64_t last_step;
} Earnings;

static bool review(void *self, Run *run) {
    Earnings *earnings = self;
    bool ends = run->copy.ending || run->stepper.steps >= earnings->last_step;
    for (unsigned i = 0; i < earnings->count && (ends || !earnings->at_instant); i++) {
        bool earns = run_sees(run, READ_OWN + i);
        earnings->visits[i] += earns && !earnings->earned[i];
        earnings->earned[i] = earns;
    }
    run->stepper.work += earnings->count;
    return !ends;
}

bool *earning_is_common(const Problem *problem, const RewardTerms *terms) {
    Arena arena = {0};
    const Expr **readings = arena_allocate(&arena, terms->count, sizeof *readings);
    for (size_t i = 0; i < terms->count; i++)
        readings[i] = terms->items[i].earns;
    Earnings earnings = {terms->count, arena_allocate(&arena, terms->count, sizeof(unsigned)),
                         .earned = arena_allocate(&arena, terms->count, sizeof(bool)),
                         .at_instant = measure_has(problem->measure, TRAIT_INSTANT)};
    Error ignored; /* the runs that count will meet the fault too */
    Program program = course_program(problem, NULL, readings, terms->count);
    Run run;
    run_open(&run, problem, &program, &ignored);
    run.steering = (Steering){.review = review, .self = &earnings};
    run.stepper.random = random_stream(0, SERIES_RECURRENCE, 3);
    for (unsigned runs = 0; runs < STOPPING_LEAST_RUNS && (double)run.stepper.work < PILOT_WORK;
         runs++) {
        memset(earnings.earned, 0, terms->count * sizeof(bool));
        earnings.last_step = run.stepper.steps + SURVEY_STEPS / 2;
        if (run_outcome_is_final(
                run_from(&run, problem->start,
                         (Course){.horizon = measure_horizon(problem->measure), .timed = true})))
            break;
    }
    bool *common = memory_allocate(terms->count, sizeof *common);
    for (size_t i = 0; i < terms->count; i++)
        common[i] = earnings.visits[i] >= PILOT_LEAST_HITS;
    run_close(&run);
    program_free(&program);
    arena_release(&arena);
    return common;
}
