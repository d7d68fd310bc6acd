#include "sim/long_run/trial_runs.h"

#include "model/base/parallel.h"

#include "sim/tuning/samplers.h"

/* The observers are the totals, the goal, and then each aim's distance and condition. */
static void compile(TrialRuns *trial) {
    const Problem *problem = trial->problem;
    const Net *net = problem->net;
    Arena *arena = &trial->arena;
    GoalGap gap = goal_gap_of(net, problem->target.goal, arena);
    memset(gap.contexts, 0, net->transition_count * sizeof *gap.contexts);
    memset(gap.context_ceilings, 0, net->transition_count * sizeof *gap.context_ceilings);
    trial->classes = classes_find(net, problem->target, &gap, 0, arena);
    size_t count = trial->classes.place_class_count;
    const Expr **observers =
        arena_allocate(arena, count + 1 + 2 * trial->aim_count, sizeof *observers);
    memcpy(observers, trial->classes.totals, count * sizeof *observers);
    observers[count++] = problem->target.goal;
    for (size_t a = 0; a < trial->aim_count; a++) {
        observers[count++] = trial->aims[a].gap.distance;
        observers[count++] = trial->aims[a].condition;
    }
    trial->program = program_compile(net, &trial->classes.transitions, observers, count);
}

bool trial_runs_start(TrialRuns *trial, const Problem *problem, const Aim *aims, size_t aim_count,
                      Error *error) {
    *trial = (TrialRuns){problem, aims, aim_count, .arena = {0}};
    compile(trial);
    Arena *arena = &trial->arena;
    trial->runs = arena_allocate(arena, WARM_UP_RUNS, sizeof(TrialRun));
    for (size_t r = 0; r < WARM_UP_RUNS; r++) {
        TrialRun *run = &trial->runs[r];
        run->stepper = stepper_new(&trial->program, problem, &run->error);
        run->stepper.random = random_stream(problem->settings->seed, SERIES_WARM_UP, r);
        run->state = arena_allocate(arena, 1, trial->program.state_bytes);
        run->sums = arena_allocate(arena, trial->classes.place_class_count, sizeof(double));
        run->squares = arena_allocate(arena, trial->classes.place_class_count, sizeof(double));
        run->level_times = arena_allocate(arena, aim_count * TILTING_LEVELS, sizeof(double));
        run->firings = arena_allocate(arena, trial->classes.transitions.count, sizeof(double));
        run->intervals = arena_allocate(arena, trial->program.clock_count, sizeof(Moments));
        run->last_firings = arena_allocate(arena, trial->program.clock_count, sizeof(double));
        if (!stepper_place(&run->stepper, run->state, problem->start)) {
            *error = run->error;
            return false;
        }
    }
    return true;
}

void trial_runs_free(TrialRuns *trial) {
    for (size_t r = 0; trial->runs && r < WARM_UP_RUNS; r++)
        stepper_free(&trial->runs[r].stepper);
    program_free(&trial->program);
    arena_release(&trial->arena);
}

static void note_firing(const TrialRuns *trial, TrialRun *run) {
    uint32_t fired = run->stepper.fired, clock = trial->program.clock_of[fired];
    run->firings[trial->program.first_slots[trial->classes.transitions.of_transition[fired]]]++;
    run->steps++;
    if (trial->problem->net->transitions[fired].timing != TIMING_DELAY)
        return;
    double interval = run->state->time - run->last_firings[clock];
    Moments *moments = &run->intervals[clock];
    if (run->last_firings[clock] > 0)
        *moments = (Moments){moments->count + 1, moments->sum + interval,
                             moments->squares + interval * interval};
    run->last_firings[clock] = run->state->time;
}

static StepOutcome step(const TrialRuns *trial, TrialRun *run, double until) {
    uint32_t classes = trial->classes.place_class_count, levels[GAP_MOST_ALTERNATIVES];
    double tokens[CLASSES_MOST + 1];
    for (uint32_t c = 0; c <= classes; c++)
        tokens[c] = state_observe(&trial->program, run->state, c);
    for (unsigned a = 0; a < trial->aim_count; a++)
        levels[a] = aim_level(&trial->aims[a],
                              state_observe(&trial->program, run->state, classes + 1 + 2 * a),
                              state_observe(&trial->program, run->state, classes + 2 + 2 * a) != 0);
    StepOutcome outcome = stepper_step(&run->stepper, run->state, true, until);
    double stay = run->stepper.stay;
    for (uint32_t c = 0; c < classes; c++) {
        run->sums[c] += stay * tokens[c];
        run->squares[c] += stay * tokens[c] * tokens[c];
    }
    run->goal_time += tokens[classes] != 0 ? stay : 0;
    for (size_t a = 0; a < trial->aim_count; a++)
        run->level_times[a * TILTING_LEVELS + levels[a]] += stay;
    run->stepper.work += 2 * (classes + trial->aim_count);
    if (outcome == STEP_FIRED)
        note_firing(trial, run);
    return outcome;
}

static void forget(const TrialRuns *trial, TrialRun *run) {
    memset(run->sums, 0, trial->classes.place_class_count * sizeof(double));
    memset(run->squares, 0, trial->classes.place_class_count * sizeof(double));
    memset(run->level_times, 0, trial->aim_count * TILTING_LEVELS * sizeof(double));
    memset(run->firings, 0, trial->classes.transitions.count * sizeof(double));
    memset(run->intervals, 0, trial->program.clock_count * sizeof(Moments));
    run->goal_time = 0;
    run->steps = 0;
}

static void advance(const TrialRuns *trial, TrialRun *run, double until, double work) {
    forget(trial, run);
    work += (double)run->stepper.work;
    for (StepOutcome outcome = STEP_FIRED;
         trial_run_is_live(run) && outcome == STEP_FIRED && !run->failed;) {
        run->ended = trial_runs_ends(trial, run->state);
        outcome = run->ended ? STEP_PAUSED : step(trial, run, until);
        run->failed =
            outcome == STEP_FAILED ||
            (((double)run->stepper.work > work || stepper_is_out_of_time(&run->stepper)) &&
             !error_out_of_time(&run->error, "while the warm-up was being measured"));
    }
    run->halted = !run->ended && stepper_has_halted(&trial->program, run->state);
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
    parallel_for(WARM_UP_RUNS, trial->problem->settings->threads, advance_run,
                 &(Stretch){trial, until, work / WARM_UP_RUNS});
    trial->time = until;
    for (size_t r = 0; r < WARM_UP_RUNS; r++)
        if (trial->runs[r].failed) {
            *error = trial->runs[r].error;
            return false;
        }
    return true;
}

double trial_runs_work(const TrialRuns *trial) {
    double work = 0;
    for (size_t r = 0; trial->runs && r < WARM_UP_RUNS; r++)
        work += (double)trial->runs[r].stepper.work;
    return work;
}
