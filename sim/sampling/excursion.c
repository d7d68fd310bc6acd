#include "sim/sampling/excursion.h"

#include "sim/importance/defence.h"
#include "sim/sample/experiment/experiment.h"
#include "sim/sampling/race.h"
#include "sim/tuning/samplers.h"

/* What is known of a node. Zeroed, nothing is. */
typedef struct {
    bool weighed, counted;
    double firings;     /* on its cheapest route */
    double rate_factor; /* the biased total rate over the original one */
    Wide scale;         /* 0 if the goal is out of reach; else its value approximation, or 1 */
} NodeBias;

typedef struct {
    Wide choices, timing; /* factors of its likelihood ratio; the window sees only the first */
    double count;
    bool defensive; /* see sim/importance/defence.h */
    int waits;      /* steps without a firing, since the last */
} Copies;

struct Excursions {
    const Plan *plan;
    Simulator *simulator;
    BiasEvaluator evaluator;
    Approximator *approximator;
    bool zones_complete;
    ARRAY(NodeBias) node_biases;
    ARRAY(double) biased; /* beside the chain's edges */
    ARRAY(double) used;   /* at the step in hand, with the floors */
    ARRAY(Copies) copies;
    ARRAY(char) waiting; /* a particle for each of those */
    Particle *runner, *borrowed[2];
};

Excursions *excursions_new(const Plan *plan, Simulator *simulator, Particle *first,
                           Particle *second) {
    Excursions *excursions = memory_allocate(1, sizeof *excursions);
    *excursions =
        (Excursions){plan,
                     simulator,
                     bias_evaluator_new(plan->problem, plan->bias),
                     plan->change_of_measure ? approximator_new(plan->change_of_measure) : NULL,
                     zone_graph_summary(plan->problem->graph).complete,
                     .runner = simulator_particle(simulator),
                     .borrowed = {first, second}};
    /* A bias weighs single firings. */
    simulator->past_cycles = simulator->past_cycles && !plan->bias->weigh;
    return excursions;
}

void excursions_free(Excursions *excursions) {
    if (!excursions)
        return;
    bias_evaluator_free(&excursions->evaluator);
    approximator_free(excursions->approximator);
    memory_free(excursions->node_biases.items);
    memory_free(excursions->biased.items);
    memory_free(excursions->used.items);
    memory_free(excursions->copies.items);
    memory_free(excursions->waiting.items);
    memory_free(excursions->runner);
    memory_free(excursions);
}

bool excursions_make_room(Excursions *excursions, Error *error) {
    if (!simulator_is_full(excursions->simulator))
        return true;
    Particle *single[] = {excursions->runner, excursions->borrowed[0], excursions->borrowed[1]};
    size_t bytes = excursions->simulator->particle_bytes,
           count = excursions->copies.count + LENGTH(single);
    char *all = ARRAY_RESERVE(excursions->waiting, count * bytes),
         *last = all + excursions->copies.count * bytes;
    for (size_t i = 0; i < LENGTH(single); i++)
        memcpy(last + i * bytes, single[i], bytes);
    bool sound = simulator_forget(excursions->simulator, all, count, error);
    for (size_t i = 0; i < LENGTH(single); i++)
        memcpy(single[i], last + i * bytes, bytes);
    excursions->node_biases.count = 0;
    return sound;
}

RunOutcome run_outcome_check(const Simulator *simulator, uint64_t first) {
    if (simulator->steps - first > RUN_MOST_STEPS)
        return RUN_TOO_LONG;
    return simulator->steps % 64 == 0 && deadline_passed(simulator->problem->deadline)
               ? RUN_OUT_OF_TIME
               : RUN_ENDED;
}

static bool weigh(Excursions *excursions, Node node, Error *error) {
    while (excursions->node_biases.count <= node)
        ARRAY_PUSH(excursions->node_biases, (NodeBias){0});
    NodeBias *node_bias = &excursions->node_biases.items[node];
    if (node_bias->weighed)
        return true;
    EmbeddedChain *chain = &excursions->simulator->chain;
    if (!simulator_expand(excursions->simulator, node, error))
        return false;
    NodeFacts facts = *chain_facts(chain, node);
    double *biased = ARRAY_RESERVE(excursions->biased, chain->edges.count) + facts.first_edge;
    node_bias->scale = WIDE_ONE;
    if (excursions->approximator
            ? !approximator_edges(excursions->approximator, chain, node, biased, &node_bias->scale,
                                  error)
            : !bias_evaluator_weigh(&excursions->evaluator, chain, node, biased, error))
        return false;
    /* A level profile from unbiased runs gives the value here better than the mean one step on,
     * which takes each delay for a rate. A rate is then multiplied by the approximation after its
     * firing over the approximation here. */
    Wide here = WIDE_ZERO;
    if (excursions->simulator->timers.count && excursions->approximator &&
        excursions->plan->change_of_measure->profile.points.count &&
        !approximator_value(excursions->approximator, chain_marking(chain, node), &here, error))
        return false;
    node_bias->rate_factor = wide_is_zero(here) ? 1 : wide_ratio(node_bias->scale, here);
    node_bias->scale = wide_is_zero(here) ? node_bias->scale : here;
    bool out_of_reach = !facts.in_taboo && excursions->zones_complete &&
                        navigator_distance(excursions->evaluator.choice.navigator,
                                           chain_marking(chain, node)) == INFINITE_DISTANCE;
    if (out_of_reach || !bias_normalise(biased, facts.edge_count))
        node_bias->scale = WIDE_ZERO;
    node_bias->weighed = true;
    return true;
}

static double firings_to_go(Excursions *excursions, Node node) {
    NodeBias *node_bias = &excursions->node_biases.items[node];
    const EmbeddedChain *chain = &excursions->simulator->chain;
    if (node_bias->counted || chain_facts(chain, node)->in_taboo)
        return node_bias->firings;
    node_bias->firings =
        navigator_least_firings(excursions->evaluator.choice.navigator, chain_marking(chain, node));
    node_bias->counted = true;
    return node_bias->firings;
}

/* Of an exponential time, given that it is at most `left`. */
static double forced_density(double rate, double left, double time) {
    return rate * exp(-rate * time) / -expm1(-rate * left);
}

/* Draws a forced sojourn time, and returns its likelihood ratio. With k slow firings still to come,
 * the ideal density is in proportion to (left - time)^k, which a rate higher by k / left
 * imitates. */
static double force_sojourn(Excursions *excursions, double left, double later_firings,
                            double *time) {
    Simulator *simulator = excursions->simulator;
    double rate = simulator_facts(simulator, excursions->runner)->rate;
    double accelerated = rate + later_firings / left;
    double drawn =
        random_uniform(simulator->random) < FORCING_ACCELERATED_SHARE ? accelerated : rate;
    *time = fmin(left, -log1p(random_uniform(simulator->random) * expm1(-drawn * left)) / drawn);
    return rate * exp(-rate * *time) /
           (FORCING_ACCELERATED_SHARE * forced_density(accelerated, left, *time) +
            (1 - FORCING_ACCELERATED_SHARE) * forced_density(rate, left, *time));
}

/* Returns the likelihood ratio of the sojourn, which is 0 if it passes the horizon. */
static double spend_sojourn(Excursions *excursions, double horizon, bool departed) {
    Simulator *simulator = excursions->simulator;
    Particle *runner = excursions->runner;
    double time = simulator_facts(simulator, runner)->sojourn, left = horizon - runner->time,
           ratio = 1;
    if (simulator->draws_times && time > 0) {
        if (left < 1e-290 * time)
            return 0;
        if (left < FORCING_AMPLE_SOJOURNS * time)
            ratio = force_sojourn(excursions, left,
                                  fmax(0, firings_to_go(excursions, runner->node) - 1) + departed,
                                  &time);
        else
            time *= -log(random_uniform(simulator->random));
    }
    simulator_sojourn(simulator, runner, time);
    return time > left ? 0 : ratio;
}

static void push_copies(Excursions *excursions, Copies copies) {
    size_t bytes = excursions->simulator->particle_bytes, at = excursions->copies.count * bytes;
    memcpy(ARRAY_RESERVE(excursions->waiting, at + bytes) + at, excursions->runner, bytes);
    ARRAY_PUSH(excursions->copies, copies);
}

static Copies pop_copy(Excursions *excursions) {
    size_t bytes = excursions->simulator->particle_bytes, last = excursions->copies.count - 1;
    simulator_copy(excursions->simulator, excursions->runner,
                   (void *)(excursions->waiting.items + last * bytes));
    if (--excursions->copies.items[last].count < 1)
        excursions->copies.count--;
    return excursions->copies.items[last];
}

static void keep_to_window(Excursions *excursions, Copies *own, Wide start_scale) {
    Wide scale = excursions->node_biases.items[excursions->runner->node].scale;
    double relative_weight =
        fmin(wide_ratio(wide_multiply(own->choices, scale), start_scale), 1e15);
    /* The approximation ignores the clocks, so the weight varies more as they run. */
    double width = excursions->simulator->timers.count ? WINDOW_WIDTH_WITH_CLOCKS : WINDOW_WIDTH,
           middle = width / 2;
    if (relative_weight > width) {
        double count = floor(relative_weight / middle);
        own->choices = wide_times(own->choices, 1 / count);
        push_copies(excursions,
                    (Copies){own->choices, own->timing, count - 1, own->defensive, own->waits});
    } else if (relative_weight < 1 / width && own->defensive) {
        own->choices = wide_times(own->choices,
                                  random_uniform(excursions->simulator->random) < DEFENCE_SURVIVAL
                                      ? 1 / DEFENCE_SURVIVAL
                                      : 0);
    } else if (relative_weight < 1 / width) {
        own->choices = random_uniform(excursions->simulator->random) < relative_weight * middle
                           ? wide_divide(start_scale, wide_times(scale, middle))
                           : WIDE_ZERO;
    }
}

typedef struct {
    double horizon;
    bool departs, begun;
    Wide start_scale;
} Excursion;

static const double *with_floors(Excursions *excursions, const double *own, bool defensive) {
    const ChangeOfMeasure *change_of_measure = excursions->plan->change_of_measure;
    const EmbeddedChain *chain = &excursions->simulator->chain;
    if (!change_of_measure)
        return own;
    uint32_t count = chain_facts(chain, excursions->runner->node)->edge_count;
    double *used = ARRAY_RESERVE(excursions->used, count);
    for (uint32_t i = 0; i < count; i++)
        used[i] = defence_floor(own[i], chain_edges(chain, excursions->runner->node)[i].probability,
                                count, defensive ? DEFENCE_HIGH_SHARE : change_of_measure->defence);
    bias_normalise(used, count);
    return used;
}

/* One step of a copy that is not in the goal. It leaves a weight of 0 if the copy ends. */
static bool advance(Excursions *excursions, Excursion *excursion, Copies *own, Error *error) {
    Simulator *simulator = excursions->simulator;
    Particle *runner = excursions->runner;
    if (excursion->begun && simulator_facts(simulator, runner)->in_taboo) {
        own->choices = WIDE_ZERO;
        return true;
    }
    if (!weigh(excursions, runner->node, error))
        return false;
    Wide scale = excursions->node_biases.items[runner->node].scale;
    if (wide_is_zero(scale))
        own->choices = WIDE_ZERO;
    else if (!excursion->begun)
        excursion->start_scale = scale;
    else if (excursions->plan->change_of_measure &&
             excursions->plan->change_of_measure->horizon_rate == 0)
        keep_to_window(excursions, own, excursion->start_scale);
    if (wide_is_zero(own->choices))
        return true;
    NodeFacts facts = *simulator_facts(simulator, runner);
    const double *unfloored = excursions->biased.items + facts.first_edge,
                 *biased = with_floors(excursions, unfloored, own->defensive);
    uint32_t edge = NO_EDGE;
    if (simulator_has_race(simulator, runner)) {
        double left = excursion->horizon - runner->time,
               biased_rate = facts.rate * excursions->node_biases.items[runner->node].rate_factor;
        if (excursions->plan->change_of_measure)
            biased_rate = ldexp(biased_rate, -own->waits);
        if (left > 0 && left * biased_rate < FORCING_AMPLE_SOJOURNS &&
            (excursions->plan->change_of_measure || excursions->plan->bias->weigh))
            biased_rate += fmax(1, firings_to_go(excursions, runner->node)) / left;
        bool sound =
            race_step(simulator, runner,
                      (RaceRates){biased, biased_rate, excursions->plan->change_of_measure != NULL},
                      excursion->horizon, &own->choices, &edge, error);
        own->waits = edge == NO_EDGE ? own->waits + 1 : 0;
        /* A start in the taboo set is not left by a step without a firing. */
        excursion->begun = excursion->begun || edge != NO_EDGE;
        own->defensive = own->defensive ||
                         (edge != NO_EDGE && defence_has_chosen(unfloored[edge], biased[edge]));
        return sound;
    }
    own->timing = wide_times(
        own->timing, excursion->departs && !excursion->begun
                         ? facts.rate
                         : spend_sojourn(excursions, excursion->horizon, excursion->departs));
    excursion->begun = true;
    edge = random_choice(simulator->random, biased, facts.edge_count);
    own->defensive = own->defensive || defence_has_chosen(unfloored[edge], biased[edge]);
    own->choices =
        wide_times(own->choices,
                   chain_edges(&simulator->chain, runner->node)[edge].probability / biased[edge]);
    return simulator_take(simulator, runner, edge, error);
}

RunOutcome excursions_run(Excursions *excursions, Particle *particle, double horizon, bool departs,
                          Wide *weight, Error *error) {
    Simulator *simulator = excursions->simulator;
    Excursion excursion = {.horizon = horizon, .departs = departs};
    uint64_t first = simulator->steps;
    *weight = WIDE_ZERO;
    excursions->copies.count = 0;
    memcpy(excursions->runner, particle, simulator->particle_bytes);
    for (Copies own = {WIDE_ONE, WIDE_ONE, .count = 1};;) {
        Wide value = wide_multiply(own.choices, own.timing);
        if (!wide_is_zero(value) && !simulator_facts(simulator, excursions->runner)->in_goal) {
            if (!excursions_make_room(excursions, error) ||
                !advance(excursions, &excursion, &own, error))
                return RUN_FAILED;
            RunOutcome outcome = run_outcome_check(simulator, first);
            if (outcome != RUN_ENDED)
                return outcome;
            continue;
        }
        *weight = wide_add(*weight, value);
        if (!wide_is_zero(value) && random_uniform(simulator->random) < wide_ratio(value, *weight))
            memcpy(particle, excursions->runner, simulator->particle_bytes);
        if (!excursions->copies.count)
            return RUN_ENDED;
        own = pop_copy(excursions);
    }
}
