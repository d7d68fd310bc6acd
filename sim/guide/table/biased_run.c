#include "sim/guide/table/biased_run.h"

#include "model/net/delay.h"
#include "sim/guide/importance/defence.h"
#include "sim/guide/outage/outage.h"
#include "sim/guide/table/long_downtime.h"
#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

enum { STEP_WORK = 30, EDGE_WORK = 3 };

/* What is known of a marking. */
typedef struct {
    Wide scale;         /* 0 if the goal is out of reach; else its value approximation, or 1 */
    double rate_factor; /* the biased total rate over the true one, where clocks run */
    double firings;     /* on its cheapest route; NaN until it is needed */
    bool has_clock;
    double edges[]; /* the biased probabilities without the floors, and then with them */
} Row;

typedef struct {
    Wide unit; /* of weight times scale at the middle of the weight window; 0 before the first step
                */
    bool defensive; /* see sim/guide/importance/defence.h */
    OutageLine line;
    LongDowntime downtime;
} Notes;

typedef struct {
    const Plan *plan;
    BiasEvaluator evaluator;
    Approximator *approximator;
    bool zones_complete;
    NodeNotes rows;
    const Row *row;     /* of the step in hand, unless that is in an outage */
    const double *used; /* its biased probabilities */
    double *factors;    /* for each slot */
    ARRAY(double) defended, exits;
    bool in_outage; /* the step in hand is */
    Outage outage;
    Notes notes;
} Biaser;

Program biased_run_program(const Problem *problem) {
    uint32_t count = problem->net->transition_count;
    Arena arena = {0};
    uint32_t *numbers = arena_allocate(&arena, count, sizeof *numbers),
             *ones = arena_allocate(&arena, count, sizeof *ones);
    for (uint32_t t = 0; t < count; t++) {
        numbers[t] = t;
        ones[t] = 1;
    }
    Program program = course_program(
        problem,
        &(TransitionClasses){count, numbers, arena_allocate(&arena, count, sizeof(Expr *)), ones},
        NULL, 0);
    arena_release(&arena);
    return program;
}

static void add_floors(const EmbeddedChain *chain, Node node, const double *own, double share,
                       double *used) {
    uint32_t count = chain_facts(chain, node)->edge_count;
    for (uint32_t i = 0; i < count; i++)
        used[i] = defence_floor(own[i], chain_edges(chain, node)[i].probability, count, share);
    bias_normalise(used, count);
}

static bool fill_row(Biaser *biaser, const Run *run, Row *row) {
    const ChangeOfMeasure *change_of_measure = biaser->plan->change_of_measure;
    const EmbeddedChain *chain = &run->table->chain;
    Node node = run->copy.node;
    NodeFacts facts = *chain_facts(chain, node);
    Error *error = run->stepper.error;
    *row = (Row){WIDE_ONE, 1, .firings = facts.in_taboo ? 0 : NAN};
    for (uint32_t i = 0; i < facts.edge_count; i++)
        row->has_clock |=
            chain->net->transitions[chain_edges(chain, node)[i].transition].timing == TIMING_DELAY;
    if (change_of_measure
            ? !approximator_edges(biaser->approximator, chain, node, row->edges, &row->scale, error)
            : !bias_evaluator_weigh(&biaser->evaluator, chain, node, row->edges, error))
        return false;
    /* A level profile from true runs gives the value here better than the mean one step on, which
     * takes each delay for a rate. A rate is then multiplied by the approximation after its firing
     * over the approximation here. */
    Wide here = WIDE_ZERO;
    if (run->stepper.program->clock_count && change_of_measure &&
        change_of_measure->profile.points.count &&
        !approximator_value(biaser->approximator, chain_marking(chain, node), &here, error))
        return false;
    row->rate_factor = wide_is_zero(here) ? 1 : wide_ratio(row->scale, here);
    row->scale = wide_is_zero(here) ? row->scale : here;
    bool out_of_reach = !facts.in_taboo && biaser->zones_complete &&
                        navigator_distance(biaser->evaluator.choice.navigator,
                                           chain_marking(chain, node)) == INFINITE_DISTANCE;
    if (out_of_reach || !bias_normalise(row->edges, facts.edge_count))
        row->scale = WIDE_ZERO;
    add_floors(chain, node, row->edges, change_of_measure ? change_of_measure->defence : 0,
               row->edges + facts.edge_count);
    return !deadline_passed(run->stepper.problem->deadline) ||
           error_out_of_time(error, "while a change of measure was being worked out");
}

/* A bias weighs single firings, and so cannot pass a cycle in one go. */
static Row *find_row(Biaser *biaser, Run *run) {
    if (!run_expand(run, !biaser->plan->bias->weigh && !run->course.timed &&
                             !run->stepper.program->clock_count && !run->observers.width))
        return NULL;
    Row *row = node_notes_find(&biaser->rows, run->table, run->copy.node);
    if (row)
        return row;
    row = node_notes_add(&biaser->rows, run->table, run->copy.node,
                         sizeof *row +
                             2 * sizeof(double) *
                                 chain_facts(&run->table->chain, run->copy.node)->edge_count);
    return fill_row(biaser, run, row) || run_fail(run) ? row : NULL;
}

static double firings_to_go(const Biaser *biaser, const Run *run, Row *row) {
    if (isnan(row->firings))
        row->firings = navigator_least_firings(biaser->evaluator.choice.navigator,
                                               state_marking(run->stepper.program, run->state));
    return row->firings;
}

/* The approximation ignores the clocks, so the weight varies more as they run. */
static bool keep_to_window(Biaser *biaser, Run *run, const Row *row) {
    WeightWindow window =
        weight_window(run->stepper.program->clock_count ? WINDOW_WIDTH_WITH_CLOCKS : WINDOW_WIDTH);
    window.least_survival = biaser->notes.defensive ? WINDOW_MILD_SURVIVAL : 0;
    Wide worth = wide_times(row->scale, run->tilted.ratio);
    worth =
        run->tilted.log_ratio == 0 ? worth : wide_multiply(worth, wide_exp(run->tilted.log_ratio));
    return run_keep_to_window(run, window, wide_ratio(worth, biaser->notes.unit));
}

/* Of an exponential time, given that it is at most `left`. */
static double forced_density(double rate, double left, double time) {
    return rate * exp(-rate * time) / -expm1(-rate * left);
}

/* Draws a forced stay, and returns its likelihood ratio. With k slow firings still to come, the
 * ideal density is in proportion to (left - time)^k, which a rate higher by k / left imitates. */
static double force_stay(Run *run, double rate, double left, double later_firings) {
    double accelerated = rate + later_firings / left,
           drawn = random_uniform(&run->stepper.random) < DEFENCE_SHARE ? rate : accelerated;
    double time = run->tilted.given_stay =
        fmin(left, -log1p(random_uniform(&run->stepper.random) * expm1(-drawn * left)) / drawn);
    return rate * exp(-rate * time) /
           ((1 - DEFENCE_SHARE) * forced_density(accelerated, left, time) +
            DEFENCE_SHARE * forced_density(rate, left, time));
}

/* For a timed stay with no clock. Returns false if it passes the horizon. The weight window does
 * not see its ratio. */
static bool draw_stay(Biaser *biaser, Run *run, Row *row, double rate) {
    double left = run->course.horizon - run->state->time, ratio = 1;
    if (run->course.departs && !run->copy.has_fired) {
        run->tilted.given_stay = 0;
        ratio = rate;
    } else if (left * rate < 1e-290) {
        return false;
    } else if (left * rate < FORCING_AMPLE_STAYS) {
        ratio = force_stay(run, rate, left,
                           fmax(0, firings_to_go(biaser, run, row) - 1) + run->course.departs);
    } else {
        run->tilted.given_stay = random_exponential(&run->stepper.random) / rate;
    }
    tilted_multiply(&run->tilted, ratio);
    biaser->notes.unit = wide_times(biaser->notes.unit, ratio);
    return run->tilted.has_stay = run->tilted.given_stay <= left;
}

/* The factors come as those of a choice among rates. A delay's becomes one of its estimated hazard,
 * for as long as that holds. */
static void race_with_clocks(Biaser *biaser, Run *run, Row *row, NodeFacts facts, double *factors) {
    const Program *program = run->stepper.program;
    const Edge *edges = chain_edges(&run->table->chain, run->copy.node);
    double left = run->course.horizon - run->state->time, total = facts.rate * row->rate_factor;
    if (left > 0 && left * total < FORCING_AMPLE_STAYS)
        total += fmax(1, firings_to_go(biaser, run, row)) / left;
    for (const Edge *edge = edges; edge < edges + facts.edge_count; edge++) {
        const Transition *transition = &program->net->transitions[edge->transition];
        double *factor = &factors[program->first_slots[edge->transition]];
        *factor *= total / facts.rate;
        if (transition->timing != TIMING_DELAY)
            continue;
        double wanted = *factor * edge->probability * facts.rate;
        bool is_raised = *factor > LARGE_FACTOR && !delay_is_fixed(&transition->delay) && left > 0;
        if (is_raised && isinf(run->advice.limit)) {
            double span = facts.rate * left < 1 ? left : fmin(left, WAITING_HAZARD / total);
            agenda_estimate_hazards(&run->stepper, run->state, span);
            run->advice.limit = span < left ? run->state->time + span : run->course.horizon;
        }
        double estimate =
            run->state->registers[program->clocks[program->clock_of[edge->transition]].hazard];
        *factor = is_raised && estimate > 1e-290 ? 1 + wanted / estimate : 1;
    }
}

static bool steer_to_goal(Biaser *biaser, Run *run) {
    const ChangeOfMeasure *change_of_measure = biaser->plan->change_of_measure;
    Row *row = find_row(biaser, run);
    if (!row || wide_is_zero(row->scale))
        return false;
    const EmbeddedChain *chain = &run->table->chain;
    NodeFacts facts = *chain_facts(chain, run->copy.node);
    run->advice.leaves_cycle = facts.in_cycle;
    if (!change_of_measure && !biaser->plan->bias->weigh)
        return true;
    if (wide_is_zero(biaser->notes.unit))
        biaser->notes.unit = row->scale;
    else if (change_of_measure && change_of_measure->horizon_rate == 0 &&
             !keep_to_window(biaser, run, row))
        return false;
    biaser->row = row;
    biaser->used = row->edges + facts.edge_count;
    if (biaser->notes.defensive) {
        biaser->used = ARRAY_RESERVE(biaser->defended, facts.edge_count);
        add_floors(chain, run->copy.node, row->edges, DEFENCE_HIGH_SHARE, biaser->defended.items);
    }
    /* A factor that an earlier step has left belongs to a transition that cannot fire. */
    const Edge *edges = chain_edges(chain, run->copy.node);
    const uint32_t *slots = run->stepper.program->first_slots;
    double *factors =
        facts.in_cycle ? ARRAY_RESERVE(biaser->exits, facts.edge_count) : biaser->factors;
    for (uint32_t i = 0; i < facts.edge_count; i++)
        factors[facts.in_cycle ? i : slots[edges[i].transition]] =
            biaser->used[i] / edges[i].probability;
    run->advice.factors = factors;
    run->stepper.work += STEP_WORK + EDGE_WORK * (uint64_t)facts.edge_count;
    if (row->has_clock)
        race_with_clocks(biaser, run, row, facts, factors);
    return row->has_clock || !run->course.timed || facts.sojourn == 0 ||
           draw_stay(biaser, run, row, facts.rate);
}

/* Branches would need scores of their own, so an observed run goes on as it is. */
static bool steer(void *self, Run *run) {
    Biaser *biaser = self;
    biaser->row = NULL;
    if (!run->copy.has_failed)
        return steer_to_goal(biaser, run);
    if (run->course.payoff == PAYS_DOWNTIME)
        return long_downtime_steer(&biaser->notes.downtime, run, biaser->factors);
    biaser->in_outage = !run->observers.width;
    return !biaser->in_outage || outage_steer(&biaser->outage, &biaser->notes.line, run);
}

static bool review(void *self, Run *run) {
    Biaser *biaser = self;
    bool in_outage = biaser->in_outage && run->event != RUN_BEGUN;
    biaser->in_outage = false;
    if (run->event == RUN_FIRED && biaser->row && run->edge != NO_EDGE &&
        biaser->plan->change_of_measure)
        biaser->notes.defensive |=
            defence_has_chosen(biaser->row->edges[run->edge], biaser->used[run->edge]);
    long_downtime_review(&biaser->notes.downtime, run);
    return !in_outage || outage_review(&biaser->outage, &biaser->notes.line, run);
}

void biased_run_open(const void *opened, Run *run) {
    const Plan *plan = opened;
    Biaser *biaser = memory_allocate(1, sizeof *biaser);
    *biaser = (Biaser){
        plan, bias_evaluator_new(plan->problem, plan->bias),
        plan->change_of_measure ? approximator_new(plan->change_of_measure) : NULL,
        zone_graph_summary(plan->problem->graph).complete,
        .factors = memory_allocate(run->stepper.program->slot_count + LANE_COUNT, sizeof(double))};
    run->steering = (Steering){steer, review, biaser, &biaser->notes, sizeof biaser->notes};
    run->tilted.most_growth = WAITING_HAZARD;
    run->most_steps = RUN_MOST_STEPS;
}

void biased_run_close(void *self) {
    Biaser *biaser = self;
    bias_evaluator_free(&biaser->evaluator);
    approximator_free(biaser->approximator);
    node_notes_free(&biaser->rows);
    outage_free(&biaser->outage);
    memory_free(biaser->defended.items);
    memory_free(biaser->exits.items);
    memory_free(biaser->factors);
    memory_free(biaser);
}
