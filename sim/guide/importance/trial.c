#include "sim/guide/importance/trial.h"

#include "sim/numbers/statistics/random.h"
#include "sim/state/cycles.h"
#include "sim/tuning/samplers.h"

typedef struct {
    const Problem *problem;
    Approximator *approximator;
    EmbeddedChain chain;
    Node start;
    Random random;
    ARRAY(double) biased;
    ARRAY(Node) visited;
    uint64_t longest;
    unsigned unfinished; /* probes that did not end */
} Pilot;

static bool has_ended(const Pilot *pilot, Node node) {
    const NodeFacts *facts = chain_facts(&pilot->chain, node);
    return facts->in_goal || facts->in_taboo;
}

/* Leaves the logarithm of the likelihood ratio, which is -infinity after a miss. */
static bool biased_run(Pilot *pilot, Trial *trial, double *log_weight, Error *error) {
    EmbeddedChain *chain = &pilot->chain;
    Node node = pilot->start;
    double sum = 0, time = 0;
    uint64_t steps = 0;
    *log_weight = -INFINITY;
    do {
        Wide value = WIDE_ZERO;
        if (!chain_expand_past_cycles(chain, node, error))
            return false;
        uint32_t count = chain_facts(chain, node)->edge_count;
        double *biased = ARRAY_RESERVE(pilot->biased, count);
        if (!approximator_edges(pilot->approximator, chain, node, biased, &value, error))
            return false;
        if (steps++ == 0)
            trial->log_start = wide_log(value);
        if (wide_is_zero(value) || steps > PILOT_RUN_STEPS ||
            deadline_passed(pilot->problem->deadline))
            return true;
        time += steps > 1 || !chain_facts(chain, node)->in_taboo ? chain_facts(chain, node)->sojourn
                                                                 : 0;
        ARRAY_PUSH(pilot->visited, node);
        uint32_t edge = random_choice(&pilot->random, biased, count);
        sum += log(chain_edges(chain, node)[edge].probability / biased[edge]);
        if (!chain_follow(chain, node, edge, &node, error))
            return false;
    } while (!has_ended(pilot, node));
    pilot->longest = steps > pilot->longest ? steps : pilot->longest;
    if (chain_facts(chain, node)->in_goal) {
        *log_weight = sum;
        trial->steps += (double)steps;
        trial->time += time;
        Error ignored; /* a run that ends in the goal does not mind a fault there */
        if (chain_expand(chain, node, &ignored) && chain_facts(chain, node)->sojourn > 0)
            trial->goal_rate = fmax(trial->goal_rate, chain_facts(chain, node)->rate);
    }
    return true;
}

/* Goes on by the original probabilities until the run ends, or has taken far too long. */
static bool unbiased_run(Pilot *pilot, Node *node, bool *ended, Error *error) {
    EmbeddedChain *chain = &pilot->chain;
    *ended = true;
    for (uint64_t left = FAR_STEPS + OUTLIER_FACTOR * pilot->longest; left; left--) {
        if (has_ended(pilot, *node) ||
            (left % 64 == 0 && deadline_passed(pilot->problem->deadline)))
            return true;
        if (!chain_expand_past_cycles(chain, *node, error))
            return false;
        if (!chain_facts(chain, *node)->edge_count)
            return true;
        deadline_spend(chain->deadline, 20);
        if (!chain_follow(chain, *node, chain_draw(chain, *node, random_uniform(&pilot->random)),
                          node, error))
            return false;
    }
    *ended = false;
    return true;
}

/* One hit that the approximation calls unlikely proves nothing, so the run is repeated. */
static bool confirm_hit(Pilot *pilot, Node first, double approximation, Trial *trial,
                        Error *error) {
    unsigned hits = 0;
    for (unsigned i = 0; i < PILOT_LONG_RUNS; i++) {
        Node last = first;
        bool ended = false;
        if (!unbiased_run(pilot, &last, &ended, error))
            return false;
        hits += chain_facts(&pilot->chain, last)->in_goal;
    }
    trial->runs_cycle =
        2 * hits > PILOT_LONG_RUNS && hits > OUTLIER_FACTOR * approximation * PILOT_LONG_RUNS;
    return true;
}

/* Takes one edge, however unlikely, and then an unbiased run. A biased run would not notice that
 * such an edge leads where the taboo set is as hard to reach as the goal. A probe that does not end
 * is harmless if it has moved far from the goal. */
static bool probe(Pilot *pilot, Node node, uint32_t edge, Trial *trial, Error *error) {
    EmbeddedChain *chain = &pilot->chain;
    Node first = NO_NODE;
    if (!chain_follow(chain, node, edge, &first, error))
        return false;
    Node last = first;
    bool ended = false;
    if (!unbiased_run(pilot, &last, &ended, error))
        return false;
    if (ended && !chain_facts(chain, last)->in_goal)
        return true;
    Wide at_first = WIDE_ZERO, at_last = WIDE_ZERO;
    if (!approximator_value(pilot->approximator, chain_marking(chain, first), &at_first, error) ||
        !approximator_value(pilot->approximator, chain_marking(chain, last), &at_last, error))
        return false;
    if (ended)
        return wide_double(at_first) * OUTLIER_FACTOR >= 1 ||
               confirm_hit(pilot, first, wide_double(at_first), trial, error);
    trial->runs_cycle = wide_less(wide_times(at_first, APPROXIMATION_MOST_ERROR), at_last);
    pilot->unfinished++;
    return true;
}

static bool probe_all(Pilot *pilot, Trial *trial, Error *error) {
    uint32_t from_start = chain_facts(&pilot->chain, pilot->start)->edge_count;
    for (uint32_t i = 0;
         pilot->visited.count && i < from_start + PILOT_RUNS && !trial->runs_cycle &&
         pilot->unfinished < PILOT_FEW_RUNS && !deadline_passed(pilot->problem->deadline);
         i++) {
        Node node = pilot->start;
        uint32_t edge = i;
        if (i >= from_start) {
            node = pilot->visited.items[random_bits(&pilot->random) % pilot->visited.count];
            edge = (uint32_t)(random_bits(&pilot->random) %
                              chain_facts(&pilot->chain, node)->edge_count);
        }
        if (!probe(pilot, node, edge, trial, error))
            return false;
    }
    return true;
}

static bool run_all(Pilot *pilot, Trial *trial, Error *error) {
    double sum = 0, squares = 0, hits = 0;
    for (unsigned run = 0; run < PILOT_RUNS && run - hits < PILOT_RUNS / 4.0; run++) {
        double log_weight = 0;
        if (!biased_run(pilot, trial, &log_weight, error))
            return false;
        if (isinf(log_weight))
            continue;
        sum += log_weight - trial->log_start;
        squares += (log_weight - trial->log_start) * (log_weight - trial->log_start);
        hits++;
    }
    if (hits >= PILOT_RUNS / 2.0) {
        trial->steps /= hits;
        trial->time /= hits;
        trial->growth = sum / hits;
        trial->spread = sqrt(fmax(0, squares / hits - trial->growth * trial->growth));
    }
    return probe_all(pilot, trial, error);
}

bool trial_run(const Problem *problem, Approximator *approximator, Trial *trial, Error *error) {
    Pilot pilot = {problem, approximator, chain_for(problem),
                   .random = random_stream(problem->settings->seed, SERIES_TRIAL, 0)};
    pilot.start = chain_node(&pilot.chain, problem->start);
    *trial = (Trial){.spread = INFINITY};
    bool sound = run_all(&pilot, trial, error);
    trial->met_cycles = pilot.chain.cycles_skipped;
    chain_free(&pilot.chain);
    memory_free(pilot.biased.items);
    memory_free(pilot.visited.items);
    return sound;
}
