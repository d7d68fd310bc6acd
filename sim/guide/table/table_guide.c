#include "sim/guide/table/table_guide.h"

#include "sim/guide/importance/change_of_measure.h"
#include "sim/guide/importance/level_pilot.h"
#include "sim/guide/table/biased_run.h"
#include "sim/guide/table/walk.h"
#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

static double launches(void *self, const Program *program, const NetState *state) {
    (void)self;
    return state_observe(program, state, READ_TABOO) != 0 &&
                   state_observe(program, state, READ_GOAL) == 0
               ? 1
               : NAN;
}

/* Where the table of rows makes all the runs, the net is not compiled. */
static void give_guide(TableGuide *table, Layout *layout, Plan made, bool is_biased) {
    const Problem *problem = made.problem;
    const Plan *plan = &table->plan;
    bool has_rows = problem->graph && !net_first_delay(problem->net);
    table->plan = made;
    if (!has_rows || !measure_has(problem->measure, TRAIT_UNTIMED) || observers_width(problem))
        table->program =
            is_biased ? biased_run_program(problem) : course_program(problem, NULL, NULL, 0);
    table->guide = (Guide){&table->program,
                           plan,
                           biased_run_open,
                           biased_run_close,
                           .launches = launches,
                           .least_runs = plan->bias->weigh ? STOPPING_LEAST_RUNS_UNWINDOWED
                                                           : STOPPING_LEAST_RUNS};
    if (has_rows)
        table->guide.hits = walk_sampler(plan);
    layout->guides = &table->guide;
    layout->guide_count = 1;
}

bool table_guide_prepare(void *self, Layout *layout, Error *error) {
    (void)error;
    give_guide(self, layout, (Plan){&layout->problem, .bias = layout->kind->variant}, true);
    return true;
}

void table_guide_release(void *self) {
    TableGuide *table = self;
    hybrid_free(&table->hybrid);
    program_free(&table->program);
}

const Bias *table_guide_bias(const GuideKind *kind) {
    return kind && kind->prepare == table_guide_prepare ? kind->variant : NULL;
}

static void open_past_cycles(const void *plan, Run *run) {
    (void)plan;
    run->steering.steer = run_steer_past_cycles;
}

/* Runs with no horizon might never end, unless the zones tell where the goal is out of reach, or
 * the table shows a cycle that nothing leaves. */
static bool prepare_plain(void *self, Layout *layout, Error *error) {
    (void)error;
    TableGuide *table = self;
    const Problem *problem = &layout->problem;
    give_guide(table, layout, (Plan){problem, .bias = &BIAS_NONE}, false);
    table->guide.is_plain = true;
    if (problem->graph && layout->course.payoff == PAYS_HIT && isinf(layout->course.horizon))
        return true;
    bool passes_cycles = (problem->graph || layout->regeneration.deadlocks) &&
                         !layout->course.timed && !table->program.clock_count &&
                         !problem->variations && !problem->net->reward;
    table->guide.open = passes_cycles ? open_past_cycles : NULL;
    table->guide.close = NULL;
    return true;
}

const GuideKind GUIDE_PLAIN = {0, sizeof(TableGuide), .prepare = prepare_plain,
                               .release = table_guide_release};

/* The routes take each delay for a rate. That is near enough where they are good; where they are
 * not, true runs measure a level profile. */
static bool prepare_for_delays(ChangeOfMeasure *change_of_measure, const Layout *layout,
                               Error *error) {
    const Problem *problem = &layout->problem;
    if (!change_of_measure_prepare(change_of_measure, problem, error))
        return false;
    if (!change_of_measure->rough)
        return true;
    ImportanceFunction function = importance_function_new(problem, goal_distance_automatic(problem),
                                                          NULL, layout->course.horizon);
    LevelProfile profile;
    Error ignored;
    if (level_pilot_run(&profile, &function, PILOT_PLAIN, &ignored))
        change_of_measure_take_profile(change_of_measure, profile);
    else
        level_profile_free(&profile);
    importance_function_free(&function);
    return true;
}

/* With the true values as the approximation, no path can be missing. */
static bool is_solved(const Hybrid *hybrid) {
    return hybrid->change_of_measure.core && core_is_within(&hybrid->core, HYBRID_SOLVED_PRECISION);
}

static bool prepare_path(void *self, Layout *layout, Error *error) {
    TableGuide *table = self;
    const Problem *problem = &layout->problem;
    ChangeOfMeasure *change_of_measure = &table->hybrid.change_of_measure;
    if (!(net_first_delay(problem->net) ? prepare_for_delays(change_of_measure, layout, error)
                                        : hybrid_prepare_path(&table->hybrid, problem, error)))
        return false;
    if (isfinite(layout->course.horizon))
        change_of_measure_set_horizon(change_of_measure, layout->course.horizon);
    if (!layout->course.goal_ends)
        change_of_measure_weigh_downtime(change_of_measure);
    give_guide(table, layout, (Plan){problem, &BIAS_NONE, change_of_measure, NULL}, true);
    table->guide.may_agree =
        layout->course.goal_ends && isinf(layout->course.horizon) && is_solved(&table->hybrid);
    change_of_measure->defence = table->guide.may_agree ? 0 : change_of_measure->defence;
    return true;
}

static void report_path(const void *self, Result *result) {
    const Hybrid *hybrid = &((const TableGuide *)self)->hybrid;
    if (!is_solved(hybrid) && hybrid->change_of_measure.horizon_rate == 0)
        hybrid_warn_of_cycles(&hybrid->change_of_measure, result);
}

const GuideKind GUIDE_PATH = {GUIDE_BIASES, sizeof(TableGuide), .prepare = prepare_path,
                              .report = report_path, .release = table_guide_release};
