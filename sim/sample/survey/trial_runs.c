#include "sim/sample/survey/trial_runs.h"

#include "model/base/parallel.h"

#include "sim/tuning/samplers.h"

/* Its own readings are the totals, and then each aim's distance and condition. */
static void compile(TrialRuns *trial) {
    const Problem *problem = trial->problem;
    const Net *net = problem->net;
    Arena *arena = &trial->arena;
    GoalGap gap = goal_gap_of(net, problem->target.goal, arena);
    memset(gap.contexts, 0, net->transition_count * sizeof *gap.contexts);
    memset(gap.context_ceilings, 0, net->transition_count * sizeof *gap.context_ceilings);
    trial->classes = classes_find(net, problem->target, &gap, 0, arena);
    size_t count = trial->classes.place_class_count;
    const Expr **readings = arena_allocate(arena, count + 2 * trial->aim_count, sizeof *readings);
    memcpy(readings, trial->classes.totals, count * sizeof *readings);

    for (size_t a = 0; a < trial->aim_count; a++) {
        readings[count++] = trial->aims[a].gap.distance;
        readings[count++] = trial->aims[a].condition;
    }
    trial->program = course_program(problem, &trial->classes.transitions, readings, count);
}

static void note_firing(const TrialRuns *trial, TrialRun *run) {
    uint32_t fired = run->run.stepper.fired, clock = trial->program.clock_of[fired];
    run->firings[trial->program.first_slots[trial->classes.transitions.of_transition[fired]]]++;
    run->steps++;
    if (trial->problem->net->transitions[fired].timing != TIMING_DELAY)
        return;
    double interval = run->run.state->time - run->last_firings[clock];
    Moments *moments = &run->intervals[clock];
    if (run->last_firings[clock] > 0)
        *moments = (Moments){moments->count + 1, moments->sum + interval,
                             moments->squares + interval * interval};
    run->last_firings[clock] = run->run.state->time;
}

static bool review(void *self, Run *stepped) {
    TrialRun *run = self;
    const TrialRuns *trial = run->trial;
    uint32_t classes = trial->classes.place_class_count;
    double stay = stepped->event == RUN_BEGUN ? 0 : stepped->stepper.stay;
    for (uint32_t c = 0; c < classes; c++) {
        run->sums[c] += stay * run->tokens[c];
        run->squares[c] += stay * run->tokens[c] * run->tokens[c];
        run->tokens[c] = run_reads(stepped, READ_OWN + c);
    }
    for (unsigned a = 0; a < trial->aim_count; a++) {
        run->level_times[a * AIM_LEVELS + run->levels[a]] += stay;
        run->levels[a] = aim_level(&trial->aims[a], run_reads(stepped, READ_OWN + classes + 2 * a),
                                   run_sees(stepped, READ_OWN + classes + 2 * a + 1));
    }
    run->goal_time += run->was_in_goal ? stay : 0;
    run->was_in_goal = run_sees(stepped, READ_GOAL);
    stepped->stepper.work += 2 * (classes + trial->aim_count);
    if (stepped->event == RUN_FIRED)
        note_firing(trial, run);
    return (double)stepped->stepper.work <= run->most_work;
}

bool trial_runs_start(TrialRuns *trial, const Problem *problem, const Aim *aims, size_t aim_count,
                      Error *error) {
    *trial = (TrialRuns){problem, aims, aim_count, .arena = {0}};
    compile(trial);
    Arena *arena = &trial->arena;
    trial->runs = arena_allocate(arena, PILOT_RUNS, sizeof(TrialRun));
    for (size_t r = 0; r < PILOT_RUNS; r++) {
        TrialRun *run = &trial->runs[r];
        run->trial = trial;
        run_open(&run->run, problem, &trial->program, &run->error);
        run->run.steering = (Steering){.review = review, .self = run};
        run->run.most_steps = UINT32_MAX;
        run->run.stepper.random = random_stream(problem->settings->seed, SERIES_WARM_UP, r);
        run->tokens = arena_allocate(arena, trial->classes.place_class_count, sizeof(double));
        run->levels = arena_allocate(arena, aim_count, sizeof(uint32_t));
        run->sums = arena_allocate(arena, trial->classes.place_class_count, sizeof(double));
        run->squares = arena_allocate(arena, trial->classes.place_class_count, sizeof(double));
        run->level_times = arena_allocate(arena, aim_count * AIM_LEVELS, sizeof(double));
        run->firings = arena_allocate(arena, trial->classes.transitions.count, sizeof(double));
        run->intervals = arena_allocate(arena, trial->program.clock_count, sizeof(Moments));
        run->last_firings = arena_allocate(arena, trial->program.clock_count, sizeof(double));
        if (!stepper_place(&run->run.stepper, run->run.state, problem->start)) {
            *error = run->error;
            return false;
        }
    }
    return true;
}

void trial_runs_free(TrialRuns *trial) {
    for (size_t r = 0; trial->runs && r < PILOT_RUNS; r++)
        run_close(&trial->runs[r].run);
    program_free(&trial->program);
    arena_release(&trial->arena);
}

static void forget(const TrialRuns *trial, TrialRun *run) {
    memset(run->sums, 0, trial->classes.place_class_count * sizeof(double));
    memset(run->squares, 0, trial->classes.place_class_count * sizeof(double));
    memset(run->level_times, 0, trial->aim_count * AIM_LEVELS * sizeof(double));
    memset(run->firings, 0, trial->classes.transitions.count * sizeof(double));
    memset(run->intervals, 0, trial->program.clock_count * sizeof(Moments));
    run->goal_time = 0;
    run->steps = 0;
}

static void advance(const TrialRuns *trial, TrialRun *run, double until, double work) {
    forget(trial, run);
    if (!trial_run_is_live(run))
        return;
    run->most_work = work + (double)run->run.stepper.work;
    RunOutcome outcome =
        run_make(&run->run, (Course){PAYS_NOTHING, until,
                                     measure_has(trial->problem->measure, TRAIT_FIRST_PASSAGE),
                                     .timed = true});
    run->ended = run->run.copy.ending == ENDS_IN_GOAL;
    run->failed = outcome == RUN_FAILED || !run->run.copy.ending;
    if (run->failed && outcome != RUN_FAILED)
        error_out_of_time(&run->error, "while the warm-up was being measured");
    run->halted = !run->ended && stepper_has_halted(&trial->program, run->run.state);
}

typedef struct {
    const TrialRuns *trial;
    double until, work;
} Stretch;

static void advance_run(void *shared, size_t run, unsigned thread) {
    (void)thread;
    const Stretch *stretch = shared;
    advance(stretch->trial, &stretch->trial->runs[run], stretch->until, stretch->work);
}

bool trial_runs_advance(TrialRuns *trial, double until, double work, Error *error) {
    parallel_for(PILOT_RUNS, trial->problem->settings->threads, advance_run,
                 &(Stretch){trial, until, work / PILOT_RUNS});
    trial->time = until;
    for (size_t r = 0; r < PILOT_RUNS; r++)
        if (trial->runs[r].failed) {
            *error = trial->runs[r].error;
            return false;
        }
    return true;
}

double trial_runs_work(const TrialRuns *trial) {
    double work = 0;
    for (size_t r = 0; trial->runs && r < PILOT_RUNS; r++)
        work += (double)trial->runs[r].run.stepper.work;
    return work;
}
