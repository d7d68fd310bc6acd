#include "sim/sample/survey/warm_up.h"

#include "sim/sample/survey/irreversible.h"
#include "sim/sample/survey/trial_runs.h"
#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

/* Of one class of places, over the last stretch. */
typedef struct {
    double mean, variance; /* over time and runs */
    double between;        /* the variance of the runs' means */
} Spread;

typedef struct {
    TrialRuns trial;
    double span, live; /* the length of the last stretch, and the runs that lasted it */
    Spread spreads[CLASSES_MOST];
    char doubt[256]; /* why it has not settled */
    Error *error;
} Judge;

static Spread spread_of(const Judge *judge, uint32_t place_class) {
    double sum = 0, mean_squares = 0, squares = 0;
    for (const TrialRun *run = judge->trial.runs; run < judge->trial.runs + PILOT_RUNS; run++) {
        double mean = trial_run_is_live(run) ? run->sums[place_class] / judge->span : 0;
        sum += mean / judge->live;
        mean_squares += mean * mean / judge->live;
        squares +=
            trial_run_is_live(run) ? run->squares[place_class] / judge->span / judge->live : 0;
    }
    return (Spread){sum, fmax(0, squares - sum * sum), fmax(0, mean_squares - sum * sum)};
}

static const char *place_name(const Judge *judge, uint32_t place_class) {
    return judge->trial.problem->net
        ->places[judge->trial.classes.totals[place_class]->operands[0]->index]
        .name;
}

static bool places_have_mixed(Judge *judge) {
    bool mixed = true;
    for (uint32_t c = 0; c < judge->trial.classes.place_class_count; c++) {
        Spread before = judge->spreads[c], now = judge->spreads[c] = spread_of(judge, c);
        double rounding = 1e-9 * (1 + now.mean * now.mean), drift = now.mean - before.mean;
        if (now.between <= now.variance / WARM_UP_MIXING + rounding &&
            drift * drift <= SIGNIFICANT_ERRORS * SIGNIFICANT_ERRORS *
                                     (now.between + before.between) / judge->live +
                                 rounding + 1e-4 * now.variance)
            continue;
        snprintf(judge->doubt, sizeof judge->doubt,
                 "the tokens in '%s' still depend on the run's past", place_name(judge, c));
        mixed = false;
    }
    return mixed;
}

/* The phase of a renewal process with period m and variance s^2 is forgotten as exp(-2 pi^2 s^2 t /
 * m^3). It matters only beside a second such process. */
static double dephasing_time(const Judge *judge, uint32_t clock, unsigned *regular) {
    Moments all = {0};
    for (const TrialRun *run = judge->trial.runs; run < judge->trial.runs + PILOT_RUNS; run++)
        all =
            (Moments){all.count + run->intervals[clock].count, all.sum + run->intervals[clock].sum,
                      all.squares + run->intervals[clock].squares};
    if (all.count < PILOT_RUNS || !(all.sum > 0))
        return 0;
    double period = all.sum / all.count,
           variation = all.squares / all.count / (period * period) - 1;
    *regular += variation < WARM_UP_REGULAR_VARIATION;
    return variation > 1e-10 ? WARM_UP_DEPHASING * period / variation : 0;
}

static bool clocks_have_mixed(Judge *judge) {
    const Program *program = &judge->trial.program;
    double needed[2] = {0, 0}; /* by the ages, and by the phases */
    uint32_t slowest[2] = {0, 0};
    unsigned regular = 0;
    for (uint32_t clock = 0; clock < program->clock_count; clock++) {
        double own[2] = {0, dephasing_time(judge, clock, &regular)};
        for (const TrialRun *run = judge->trial.runs; run < judge->trial.runs + PILOT_RUNS; run++) {
            const Timepiece *piece = &agenda_clocks(program, run->run.state)[clock];
            if (trial_run_is_live(run) && piece->position)
                own[0] = fmax(own[0], WARM_UP_MIXING * (piece->due - piece->start));
        }
        for (unsigned i = 0; i < 2; i++) {
            slowest[i] = own[i] > needed[i] ? clock : slowest[i];
            needed[i] = fmax(needed[i], own[i]);
        }
    }
    bool by_phase = regular > 1 && needed[1] > needed[0];
    if (needed[by_phase] <= judge->trial.time)
        return true;
    snprintf(judge->doubt, sizeof judge->doubt, "the clock of '%s' %s",
             program->net->transitions[program->clocks[slowest[by_phase]].transition].name,
             by_phase ? "is still in step with its start" : "has not been renewed often enough");
    return false;
}

/* Whether each class of places that `transition` changed is back at `before`, or past it. */
static bool is_undone(const TrialRuns *trial, const NetState *state, const double *before,
                      double *changes) {
    bool undone = true;
    for (uint32_t c = 0; c < trial->classes.place_class_count; c++) {
        if ((trial_runs_tokens(trial, state, c) - before[c]) * changes[c] <= 0)
            changes[c] = 0;
        undone = undone && changes[c] == 0;
    }
    return undone;
}

/* Fires a transition of the channel in a copy of the run's state, and sees whether the net undoes
 * it. */
static bool probe(Judge *judge, TrialRun *run, const Channel *channel, NetState *state,
                  bool *undone) {
    const TrialRuns *trial = &judge->trial;
    Stepper *stepper = &run->run.stepper;
    double before[CLASSES_MOST], changes[CLASSES_MOST],
        until = trial->time + judge->span / LARGE_FACTOR;
    stepper_copy(stepper, state, run->run.state);
    uint32_t transition = stepper_draw(stepper, state, channel);
    StepOutcome outcome = stepper_fire(stepper, state, transition) ? STEP_FIRED : STEP_FAILED;
    for (uint32_t c = 0; c < trial->classes.place_class_count; c++) {
        before[c] = trial_runs_tokens(trial, run->run.state, c);
        changes[c] = trial_runs_tokens(trial, state, c) - before[c];
    }
    for (uint64_t steps = 0;
         outcome == STEP_FIRED &&
         !(*undone = trial_runs_ends(trial, state) || is_undone(trial, state, before, changes)) &&
         steps < WARM_UP_MOST_STEPS;
         steps++)
        outcome = stepper_step(stepper, state, true, until);
    if (outcome == STEP_FAILED)
        *judge->error = run->error;
    else if (!*undone)
        snprintf(judge->doubt, sizeof judge->doubt,
                 "'%s' seldom fires, and is slow or impossible to undo",
                 trial->problem->net->transitions[transition].name);
    return outcome != STEP_FAILED;
}

static bool probe_rare_classes(Judge *judge, bool *undone) {
    TrialRuns *trial = &judge->trial;
    NetState *state = stepper_state(&trial->program);
    bool sound = true;
    *undone = true;
    for (uint32_t c = 0; c < trial->program.rates.count; c++) {
        const Channel *channel = &trial->program.rates.channels[c];
        double firings = 0;
        for (size_t r = 0; r < PILOT_RUNS; r++)
            firings += trial->runs[r].firings[channel->slot];
        unsigned probes = firings < PILOT_RUNS ? PILOT_FEW_RUNS : 0;
        for (TrialRun *run = trial->runs;
             sound && *undone && probes && run < trial->runs + PILOT_RUNS; run++)
            if (trial_run_is_live(run) && run->run.state->registers[channel->rate] > 0) {
                sound = probe(judge, run, channel, state, undone);
                probes--;
            }
    }
    memory_free(state);
    return sound;
}

static const Expr *usual_condition(const Judge *judge, Arena *arena) {
    const Problem *problem = judge->trial.problem;
    ExprList conditions = {0};
    double unusual = 0;
    ARRAY_PUSH(conditions, expr_number(arena, 1));
    for (uint32_t c = 0; c < judge->trial.classes.place_class_count; c++) {
        const Expr *total = judge->trial.classes.totals[c];
        double initial = expr_value(total, problem->start), off = judge->spreads[c].mean - initial;
        /* Tokens are whole, so this bounds the share of time in which they differ. */
        double share = judge->spreads[c].variance + off * off;
        if (share > COMMON_SHARE || (unusual += share) > NEGLIGIBLE_SHARE)
            continue;
        const Expr **places = arena_allocate(arena, total->count, sizeof *places);
        for (uint32_t i = 0; i < total->count; i++)
            places[i] = expr_place(arena, total->operands[i]->index);
        ARRAY_PUSH(conditions,
                   expr_binary(arena, EXPR_EQUAL, expr_apply(arena, EXPR_ADD, total->count, places),
                               expr_number(arena, initial)));
    }
    const Expr *usual = expr_apply(arena, EXPR_AND, (uint32_t)conditions.count, conditions.items);
    memory_free(conditions.items);
    return usual;
}

static void unwatch(void *context, uint32_t place) {
    ((bool *)context)[place] = false;
}

/* A failure need not be undone where it ends the run, and a horizon leaves little time for what is
 * so rare. */
static const Transition *find_irreversible(const TrialRuns *trial) {
    const Problem *problem = trial->problem;
    const Transition *found = NULL;
    bool *watched = memory_allocate(problem->net->place_count, sizeof *watched);
    for (uint32_t p = 0; p < problem->net->place_count; p++)
        watched[p] =
            trial->classes.of_place[p] != NO_CLASS && measure_has(problem->measure, TRAIT_LONG_RUN);
    if (measure_has(problem->measure, TRAIT_FIRST_PASSAGE))
        expr_visit_places(problem->target.goal, unwatch, watched);
    for (const TrialRun *run = trial->runs; !found && run < trial->runs + PILOT_RUNS; run++)
        if (trial_run_is_live(run))
            found = irreversible_find(problem->net, state_marking(&trial->program, run->run.state),
                                      watched);
    /* Its chance may have passed in every trial run, as that of a rare choice at the start does. */
    for (const TrialRun *run = trial->runs; run < trial->runs + PILOT_RUNS; run++)
        for (uint32_t p = 0; p < problem->net->place_count; p++)
            watched[p] &= state_marking(&trial->program, run->run.state)[p] == problem->start[p];
    found = found ? found : irreversible_find(problem->net, problem->start, watched);
    memory_free(watched);
    return found;
}

static void describe_long_run(const Judge *judge, WarmUp *warm_up, Arena *arena) {
    const TrialRuns *trial = &judge->trial;
    double time = judge->span * judge->live;
    warm_up->usual = usual_condition(judge, arena);
    warm_up->irreversible = find_irreversible(trial);
    warm_up->last_levels = arena_allocate(arena, trial->aim_count, sizeof(uint32_t));
    for (size_t r = 0; r < PILOT_RUNS; r++)
        warm_up->goal_share +=
            trial_run_is_live(&trial->runs[r]) ? trial->runs[r].goal_time / time : 0;
    for (size_t a = 0; a < trial->aim_count; a++) {
        double within = 0;
        for (uint32_t level = 0; level + 1 < AIM_LEVELS && within <= (1 - BASE_SHARE) * time;
             level++) {
            warm_up->last_levels[a] = level ? level - 1 : 0;
            for (size_t r = 0; r < PILOT_RUNS; r++)
                within += trial_run_is_live(&trial->runs[r])
                              ? trial->runs[r].level_times[a * AIM_LEVELS + level]
                              : 0;
        }
    }
}

/* About the time of the first few steps. */
static bool first_span(Judge *judge, double *span) {
    TrialRun *run = judge->trial.runs;
    NetState *state = stepper_state(&judge->trial.program);
    StepOutcome outcome = STEP_FIRED;
    stepper_copy(&run->run.stepper, state, run->run.state);
    *span = 0;
    for (unsigned steps = 0; outcome == STEP_FIRED && steps < WARM_UP_FIRST_STEPS &&
                             !trial_runs_ends(&judge->trial, state);
         steps++) {
        outcome = stepper_step(&run->run.stepper, state, false, INFINITY);
        *span = state->time;
    }
    *span = *span > 0 ? *span : 1;
    memory_free(state);
    if (outcome == STEP_FAILED)
        *judge->error = run->error;
    return outcome != STEP_FAILED;
}

/* Leaves the steps of a live run in the last stretch. */
static bool judge_stretch(Judge *judge, double *steps, bool *settled) {
    unsigned halted = 0;
    judge->live = *steps = 0;
    for (const TrialRun *run = judge->trial.runs; run < judge->trial.runs + PILOT_RUNS; run++) {
        judge->live += trial_run_is_live(run);
        *steps += trial_run_is_live(run) ? (double)run->steps : 0;
        halted += run->halted;
    }
    *steps /= fmax(1, judge->live);
    snprintf(judge->doubt, sizeof judge->doubt, "some runs come to a halt");
    *settled = judge->live > 0 && places_have_mixed(judge) && !halted &&
               *steps >= 4 * WARM_UP_FIRST_STEPS && clocks_have_mixed(judge);
    return !*settled || probe_rare_classes(judge, settled);
}

static bool settle(Judge *judge, WarmUp *warm_up, double longest, double work, Arena *arena) {
    TrialRuns *trial = &judge->trial;
    double until = 0, steps = 0;
    if (!first_span(judge, &until))
        return false;
    for (bool settled = false; !settled; until *= 2) {
        warm_up->kind = WARM_UP_TOO_LONG;
        if (until > longest)
            return true;
        if (steps > WARM_UP_MOST_STEPS || !isfinite(until))
            return isfinite(longest) ||
                   error_refuse(
                       judge->error, NOWHERE,
                       "the net has not reached its long run after a time of %.3g, or %.2g steps: "
                       "%s; ask for a measure with a time bound, or use --method exact",
                       trial->time, 2 * steps, judge->doubt);
        judge->span = until - trial->time;
        if (!trial_runs_advance(trial, until, work - trial_runs_work(trial), judge->error) ||
            !judge_stretch(judge, &steps, &settled))
            return false;
        settings_trace(trial->problem->settings, "warm-up: %s after a time of %.3g",
                       settled ? "settled" : "not settled", until);
        warm_up->kind = WARM_UP_ENDS;
        if (judge->live < PILOT_LIVE_SHARE * PILOT_RUNS)
            return true;
    }
    warm_up->kind = WARM_UP_SETTLES;
    warm_up->time = trial->time;
    describe_long_run(judge, warm_up, arena);
    return true;
}

bool warm_up_measure(WarmUp *warm_up, const Problem *problem, const Aim *aims, size_t aim_count,
                     double longest, double work, Arena *arena, Error *error) {
    Judge *judge = memory_allocate(1, sizeof *judge);
    judge->error = error;
    *warm_up = (WarmUp){0};
    bool sound = trial_runs_start(&judge->trial, problem, aims, aim_count, error) &&
                 settle(judge, warm_up, longest, work, arena);
    warm_up->work = trial_runs_work(&judge->trial);
    trial_runs_free(&judge->trial);
    memory_free(judge);
    return sound;
}

void warm_up_warn(const WarmUp *warm_up, Result *result) {
    if (warm_up->irreversible)
        result_warn(result, WARNING_IRREVERSIBLE,
                    "nothing can undo a firing of '%s'. If it fires too seldom for the runs to "
                    "see, the result lacks all that follows from it; try --method exact, or a "
                    "measure with a time bound",
                    warm_up->irreversible->name);
}
