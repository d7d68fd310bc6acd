#include "sim/sample/survey/survey.h"

#include "model/net/fingerprint.h"
#include "sim/sample/run/run.h"
#include "sim/sample/survey/trap_check.h"
#include "sim/tuning/samplers.h"

#include <string.h>

/* Short true runs, which are the same for every seed. */
typedef struct {
    uint64_t last_step;
    double time;
    /* While markings are counted: a hash that is linear in the marking, so that a firing moves it.
     */
    MarkingSet seen;
    uint64_t *shifts, hash;
} Look;

static bool review(void *self, Run *run) {
    Look *look = self;
    look->time += run->event == RUN_BEGUN ? 0 : run->stepper.stay;
    look->hash = run->event == RUN_BEGUN ? 0 : look->hash;
    if (look->shifts && run->event == RUN_FIRED) {
        Tokens halves[2];
        look->hash += look->shifts[run->stepper.fired];
        memcpy(halves, &look->hash, sizeof halves);
        markings_add(&look->seen, halves);
    }
    return run->stepper.steps < look->last_step;
}

/* Returns the steps of up to `runs` runs. */
static uint64_t take_look(Look *look, const Problem *problem, uint64_t runs, uint64_t number) {
    Error ignored; /* the runs that count will meet the fault too */
    Problem unmetered = problem_unmetered(problem);
    Program program = course_program(problem, NULL, NULL, 0);
    Run run;
    run_open(&run, &unmetered, &program, &ignored);
    run.steering = (Steering){.review = review, .self = look};
    run.stepper.random = random_stream(0, SERIES_RECURRENCE, number);
    look->last_step = SURVEY_STEPS;
    while (runs-- && run.stepper.steps < look->last_step &&
           !run_outcome_is_final(run_from(&run, problem->start, course_of(problem))))
        continue;
    uint64_t steps = run.stepper.steps;
    run_close(&run);
    program_free(&program);
    return steps;
}

double survey_length(RunSurvey *survey, const Problem *problem) {
    if (!survey->knows_length && measure_has(problem->measure, TRAIT_HORIZON)) {
        Look look = {0};
        double steps = (double)take_look(&look, problem, PILOT_RUNS, 0);
        survey->length = look.time > 0 ? steps / look.time * problem->measure->horizon : 0;
    }
    survey->knows_length = true;
    return survey->length;
}

/* The first look fills the table, and the second counts what is still new. */
static double share_of_new_markings(const Problem *problem) {
    const Net *net = problem->net;
    Look look = {.seen = markings_new(2),
                 .shifts = memory_allocate(net->transition_count, sizeof(uint64_t))};
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++) {
            Arc arc = net->transitions[t].effect.items[i];
            look.shifts[t] += fingerprint_add(1, arc.place) * (uint64_t)(int64_t)arc.tokens;
        }
    take_look(&look, problem, SURVEY_STEPS, 1);
    uint32_t before = look.seen.count;
    take_look(&look, problem, SURVEY_STEPS, 2);
    double share = (double)(look.seen.count - before) / SURVEY_STEPS;
    markings_free(&look.seen);
    memory_free(look.shifts);
    settings_trace(problem->settings, "%.0f%% of the markings that plain runs meet are new",
                   100 * share);
    return share;
}

bool survey_seldom_recurs(RunSurvey *survey, const Problem *problem) {
    double size = (double)problem->net->place_count + problem->net->transition_count;
    if (!survey->knows_recurrence)
        survey->seldom_recurs =
            size > SURVEY_BREAK_EVEN && size * share_of_new_markings(problem) > SURVEY_BREAK_EVEN;
    survey->knows_recurrence = true;
    return survey->seldom_recurs;
}

bool survey_is_trapped(RunSurvey *survey, const Problem *problem) {
    TrapCheck check;
    Error ignored; /* a run that comes there will meet the fault */
    Problem unmetered = problem_unmetered(problem);
    if (!survey->knows_traps)
        survey->is_trapped =
            trap_check_run(&unmetered, problem->start, true, 0, &check, &ignored) && check.trapped;
    survey->knows_traps = true;
    return survey->is_trapped;
}

void survey_aims(RunSurvey *survey, const Problem *problem) {
    if (!survey->aims)
        survey->aims = aims_find(problem, &survey->aim_count, &survey->arena);
}

bool survey_warm_up(RunSurvey *survey, const Problem *problem, Error *error) {
    if (survey->knows_warm_up)
        return true;
    Problem unmetered = problem_unmetered(problem);
    survey_aims(survey, problem);
    survey->knows_warm_up =
        warm_up_measure(&survey->warm_up, &unmetered, survey->aims, survey->aim_count,
                        measure_horizon(problem->measure) / WARM_UP_MIXING,
                        problem_work_left(problem), &survey->arena, error);
    /* One run that has used up its share of the work ends them all. */
    bool lacks_work = !survey->knows_warm_up && error->kind == ERROR_OUT_OF_TIME;
    deadline_spend(problem->deadline,
                   lacks_work ? problem_work_left(problem) : survey->warm_up.work);
    return survey->knows_warm_up;
}

void survey_free(RunSurvey *survey) {
    arena_release(&survey->arena);
}
