#include "sim/splitting/splitting.h"

#include "sim/importance/change_of_measure.h"
#include "sim/learning/stratum.h"
#include "sim/tuning/samplers.h"

/* The user's expression; the zone distance where orders differ; else the distance in firings, or a
 * tilt if that approximates the value better. */
static bool choose_importance(Splitting *splitting, const Problem *problem, Error *error) {
    const Net *net = problem->net;
    ImportanceFunction *function = &splitting->function;
    if (net->importance) {
        function->importance = (GoalDistance){"the expression given", problem->target,
                                              problem->graph, net->importance};
    } else if (zone_graph_summary(problem->graph).order > 0) {
        function->importance =
            (GoalDistance){"the zone distance", problem->target, .graph = problem->graph};
    } else {
        function->importance = goal_distance_automatic(problem);
        if (net_first_delay(net) || isfinite(function->horizon))
            return true;
        if (!change_of_measure_by_profile(&splitting->change_of_measure, problem, error))
            return false;
        if (splitting->change_of_measure.tilt.slopes) {
            function->change_of_measure = &splitting->change_of_measure;
            function->importance.name = "a tilt fitted to the distance in firings";
        }
    }
    return true;
}

bool splitting_prepare(Splitting *splitting, const Splitter *splitter, const Problem *problem,
                       double horizon, Error *error) {
    *splitting = (Splitting){splitter, .function = {.problem = problem, .horizon = horizon}};
    return choose_importance(splitting, problem, error) &&
           thresholds_find(&splitting->thresholds, &splitting->function, error);
}

bool splitting_prepare_compiled(Splitting *splitting, const Splitter *splitter,
                                const Problem *problem, double horizon, Error *error) {
    const Expr *given = problem->net->importance;
    *splitting = (Splitting){
        splitter, .function = {problem,
                               {given ? "the expression given" : "the gap in the goal's condition",
                                problem->target, NULL, given},
                               NULL,
                               horizon,
                               &splitting->program}};
    Arena arena = {0};
    size_t count = 0;
    const Aim *aim = stratum_aims(problem, false, &count, &arena);
    const Expr *gap = aim->gap.is_whole ? aim->gap.distance
                                        : expr_binary(&arena, EXPR_MULTIPLY, aim->gap.distance,
                                                      expr_number(&arena, aim->scale));
    const Expr *observers[] = {[LEVEL_GOAL] = problem->target.goal,
                               [LEVEL_TABOO] = problem->target.taboo,
                               [LEVEL_VALUE] = given ? given : gap};
    splitting->program = program_compile(problem->net, NULL, observers, LENGTH(observers));
    arena_release(&arena);
    double states = fmax(SPLITTING_PILOT_STATES,
                         2.0 * problem->settings->threads * (double)problem->settings->effort);
    if (states * (double)splitting->program.state_bytes > (double)problem->settings->memory)
        return error_refuse(error, NOWHERE,
                            "splitting keeps %.0f states of %zu bytes, which is too much for the "
                            "memory; raise --memory, or use --method ce",
                            states, splitting->program.state_bytes);
    return thresholds_find(&splitting->thresholds, &splitting->function, error);
}

double splitting_downtime(const SplittingWorker *worker, double from, bool fired) {
    const Measure *measure = worker->splitting->function.problem->measure;
    double horizon = worker->levels.horizon, time = worker->runner->time;
    if (measure_has(measure, TRAIT_INSTANT))
        return !fired;
    return isfinite(horizon)
               ? fmax(0, time - fmax(from, worker->window_start)) / (horizon - worker->window_start)
               : time - from;
}

void splitting_free(Splitting *splitting) {
    program_free(&splitting->program);
    thresholds_free(&splitting->thresholds);
    change_of_measure_free(&splitting->change_of_measure);
}

static void *open_worker(const void *plan) {
    SplittingWorker *worker = memory_allocate(1, sizeof *worker);
    worker->splitting = plan;
    worker->levels = level_simulator_new(&worker->splitting->function);
    worker->runner = simulator_particle(&worker->levels.simulator);
    return worker;
}

static void close_worker(void *opened) {
    SplittingWorker *worker = opened;
    level_simulator_free(&worker->levels);
    memory_free(worker->runner);
    population_free(&worker->population);
    population_free(&worker->next);
    memory_free(worker->retrials.items);
    memory_free(worker);
}

static BlockOutcome run_block(void *opened, Random *random, uint64_t runs, Tally *tally,
                              Error *error) {
    SplittingWorker *worker = opened;
    Simulator *simulator = &worker->levels.simulator;
    simulator->random = random;
    simulator->steps = worker->levels.next_check = 0;
    worker->error = error;
    for (uint64_t run = 0; run < runs; run++) {
        const LongRun *long_run = worker->splitting->long_run;
        Wide value = worker->early = WIDE_ZERO;
        if (long_run)
            window_draw(long_run, random, &worker->window_start, &worker->levels.horizon);
        if (!level_simulator_trim_cache(&worker->levels, NULL, 0, error) ||
            !simulator_place(simulator, worker->runner, simulator->problem->start, error))
            return BLOCK_FAILED;
        RunOutcome outcome = worker->splitting->splitter->sample(worker, &value);
        if (run_outcome_is_final(outcome))
            return run_outcome_of_block(outcome);
        run_outcome_record(tally, outcome);
        bool fails_in_window =
            long_run && measure_has(simulator->problem->measure, TRAIT_FIRST_PASSAGE);
        tally_add_run(tally, value, fails_in_window ? 1 / long_run->window : 1, NULL, 0);
        if (fails_in_window)
            tally_add_run(tally + 1, worker->early, 1, NULL, 0);
    }
    tally->steps = simulator->steps;
    return BLOCK_DONE;
}

Sampler splitting_sampler(const Splitting *splitting) {
    return (Sampler){
        splitting,
        open_worker,
        run_block,
        close_worker,
        .least_runs = splitting->splitter->least_runs,
        .revision = splitting->function.program || splitting->change_of_measure.problem ? 2 : 0};
}

void splitting_describe(const Splitting *splitting, Result *result) {
    const GoalDistance *importance = &splitting->function.importance;
    SET_TEXT(result->importance, importance->name);
    result->level_count = (unsigned)splitting->thresholds.levels.count - 1;
    for (unsigned i = 0; i < result->level_count && i < MAX_SHOWN_LEVELS; i++) {
        Level level = splitting->thresholds.levels.items[i + 1];
        result->levels[i] =
            (ShownLevel){goal_distance_shown(importance, level.distance), level.factor};
    }
}
