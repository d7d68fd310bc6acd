#include "sim/sample/survey/regeneration_state.h"

#include "sim/problem/study.h"
#include "sim/sample/run/run.h"
#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

typedef struct {
    uint32_t count, runs, last_run;
    bool has_old_clock; /* it was entered with an old clock, so the net does not regenerate there */
} Visits;

typedef struct {
    Problem problem;
    Program program;
    Run run;
    Course course;
    bool any_clocks, deadlocks;
    uint32_t number; /* of the run, from 1 */
    ARRAY(Visits) visits;
} Pilot;

static bool can_regenerate(const NodeFacts *facts) {
    return !facts->in_goal && facts->sojourn > 0 && facts->edge_count > 0;
}

static bool has_old_clock(const Pilot *pilot) {
    return !pilot->any_clocks && agenda_old_clock(&pilot->program, pilot->run.state);
}

static bool count_visit(void *self, Run *run) {
    Pilot *pilot = self;
    if (!(pilot->program.clock_count ? run_expand(run, false) : run_steer_past_cycles(NULL, run)))
        return false;
    while (pilot->visits.count <= run->copy.node)
        ARRAY_PUSH(pilot->visits, (Visits){0});
    const NodeFacts *facts = chain_facts(&run->table->chain, run->copy.node);
    bool absorbing = facts->in_cycle && !facts->edge_count && !facts->in_goal;
    pilot->deadlocks = pilot->deadlocks || (!facts->edge_count && !absorbing);
    Visits *visits = &pilot->visits.items[run->copy.node];
    if (has_old_clock(pilot))
        *visits = (Visits){.has_old_clock = true};
    if ((!can_regenerate(facts) && !absorbing) || facts->in_taboo || visits->has_old_clock)
        return true;
    /* One step passes a whole cycle of high probability. */
    visits->count += facts->in_cycle ? (uint32_t)run->most_steps : 1;
    visits->runs += visits->last_run != pilot->number;
    visits->last_run = pilot->number;
    return true;
}

/* The seed is fixed, so that every seed of the user's finds the same state and shares its zone
 * graph. The table is never emptied, since visits are counted by its nodes. */
static bool pilot_start(Pilot *pilot, const Problem *problem, const Expr *taboo, bool goal_ends,
                        bool any_clocks, Error *error) {
    *pilot = (Pilot){*problem, .course = {PAYS_NOTHING, INFINITY, goal_ends, .taboo_ends = true},
                     .any_clocks = any_clocks};
    pilot->problem.target.taboo = taboo;
    pilot->program = course_program(&pilot->problem, NULL, NULL, 0);
    Run *run = &pilot->run;
    run_open(run, &pilot->problem, &pilot->program, error);
    run->steering = (Steering){count_visit, .self = pilot};
    run->stepper.random = random_stream(0, SERIES_REGENERATION, 0);
    run->most_steps = SURVEY_STEPS / 2;

    if (!stepper_restart(&run->stepper, run->state, problem->net->initial))
        return false;
    run_node(run);
    run->table->capacity = SIZE_MAX;
    return run_expand(run, false);
}

static void pilot_end(Pilot *pilot) {
    run_close(&pilot->run);
    program_free(&pilot->program);
    memory_free(pilot->visits.items);
}

/* Adds the time of one run. */
static bool pilot_run(Pilot *pilot, double *time) {
    pilot->number++;
    RunOutcome outcome = run_from(&pilot->run, pilot->problem.net->initial, pilot->course);
    *time += pilot->run.copy.ending == ENDS_HALTED ? INFINITY : pilot->run.state->time;
    return outcome == RUN_OUT_OF_TIME
               ? error_out_of_time(pilot->run.stepper.error,
                                   "while a regeneration state was being sought")
               : outcome != RUN_FAILED;
}

/* The pilot's taboo set holds the initial marking, which is its first node. */
static bool try_initial(Pilot *pilot, RegenerationState *found, bool *comes_back) {
    Run *run = &pilot->run;
    unsigned returns = 0, failures = 0;
    double time = 0;
    while (pilot->number < PILOT_RUNS && can_regenerate(chain_facts(&run->table->chain, 0))) {
        if (!pilot_run(pilot, &time))
            return false;
        bool is_back = run->copy.ending == ENDS_IN_TABOO && run_node(run) == 0;
        if (run->stepper.steps >= run->most_steps || (is_back && has_old_clock(pilot)))
            return true;
        returns += is_back;
        failures += run->copy.ending == ENDS_IN_GOAL;
    }
    *comes_back = returns >= PILOT_LIVE_SHARE * PILOT_RUNS;
    if (returns + failures > 0)
        *found = (RegenerationState){pilot->problem.net->initial, returns == PILOT_RUNS,
                                     isinf(time), time / PILOT_RUNS};
    return true;
}

/* A marking recurs if a run comes to it more than twice. */
static bool try_most_visited(Pilot *pilot, RegenerationState *found) {
    double time = 0;
    while (pilot->number < PILOT_LONG_RUNS)
        if (!pilot_run(pilot, &time))
            return false;
    found->deadlocks = pilot->deadlocks;
    Node best = 0;
    for (Node node = 0; node < pilot->visits.count; node++)
        best = pilot->visits.items[node].count > pilot->visits.items[best].count ? node : best;
    Visits visits = pilot->visits.count ? pilot->visits.items[best] : (Visits){0};
    if (visits.count < 3 * PILOT_LONG_RUNS)
        return true;
    found->marking =
        study_keep_marking(pilot->problem.study, chain_marking(&pilot->run.table->chain, best));
    found->recurs = visits.runs == PILOT_LONG_RUNS && !found->deadlocks;
    found->cycle_time = time / visits.count;
    return true;
}

/* Runs that fill the memory with new markings have none that they keep coming back to. */
static bool is_sound(bool ended, const Error *error) {
    return ended || error->kind == ERROR_REFUSED;
}

bool regeneration_state_find(const Problem *problem, bool goal_ends, bool any_clocks,
                             RegenerationState *found, Error *error) {
    const Expr *taboo = problem->target.taboo;
    Pilot pilot;
    bool sound = true, comes_back = false;
    *found = (RegenerationState){0};
    if (!expr_holds(taboo, problem->net->initial)) {
        sound = is_sound(pilot_start(&pilot, problem,
                                     study_taboo(problem->study, problem->net->initial, taboo),
                                     goal_ends, any_clocks, error) &&
                             try_initial(&pilot, found, &comes_back),
                         error);
        pilot_end(&pilot);
    }
    if (!sound || (found->marking && comes_back && (goal_ends || found->recurs)))
        return sound;
    RegenerationState initial = *found;
    *found = (RegenerationState){0};
    sound = is_sound(pilot_start(&pilot, problem, taboo, goal_ends, any_clocks, error) &&
                         try_most_visited(&pilot, found),
                     error);
    pilot_end(&pilot);
    /* Where nothing is seen twice, as without repair, one cycle from the start is the whole run. */
    if (!found->marking && goal_ends)
        *found = initial;
    return sound;
}

Problem regeneration_state_problem(const Problem *problem, const Tokens *regeneration_state) {
    settings_trace(problem->settings, "cycles begin in the marking (%s)",
                   net_marking_name(problem->net, regeneration_state).text);
    Problem cycle = *problem;
    cycle.start = regeneration_state;
    cycle.regeneration_state = expr_is_zero(problem->target.taboo) ? regeneration_state : NULL;
    cycle.target.taboo = study_taboo(problem->study, regeneration_state, problem->target.taboo);
    cycle.graph = study_graph(problem->study, cycle.target, problem->deadline);
    return cycle;
}
