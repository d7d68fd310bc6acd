#include "sim/solve/numeric/sliding_window.h"

#include "sim/solve/markov/uniformisation.h"
#include "sim/tuning/solvers.h"

static const double STEP_WORK = 100, NODE_WORK = 1, ROW_WORK = 6, EDGE_WORK = 1.5;

typedef enum { NODE_NEW, NODE_TANGIBLE, NODE_VANISHING, NODE_GOAL } NodeKind;

static void add_new_nodes(SlidingWindow *window) {
    while (window->kinds.count < window->chain.nodes.count) {
        bool ends = measure_has(window->problem->measure, TRAIT_FIRST_PASSAGE) &&
                    chain_facts(&window->chain, (Node)window->kinds.count)->in_goal;
        ARRAY_PUSH(window->kinds, ends ? NODE_GOAL : NODE_NEW);
        ARRAY_PUSH(window->now, 0);
        ARRAY_PUSH(window->next, 0);
    }
}

static bool explore(SlidingWindow *window, Node node) {
    EmbeddedChain *chain = &window->chain;
    if (!chain_follow_all(chain, node, window->effort->error))
        return false;
    add_new_nodes(window);
    window->kinds.items[node] =
        chain_facts(chain, node)->sojourn > 0 ? NODE_TANGIBLE : NODE_VANISHING;
    return effort_holds(window->effort,
                        (double)chain_bytes(chain) + 17.0 * (double)chain->nodes.count);
}

static void spread(SlidingWindow *window, Node node, double mass, double *to) {
    const Edge *edge = chain_edges(&window->chain, node);
    uint32_t count = chain_facts(&window->chain, node)->edge_count;
    for (const Edge *end = edge + count; edge < end; edge++)
        to[edge->target] += mass * edge->probability;
    window->work += ROW_WORK + EDGE_WORK * count;
}

static void thin_losses(SlidingWindow *window) {
    size_t kept = 0;
    for (size_t i = 0; i < window->losses.count; i++) {
        window->losses.items[kept] = window->losses.items[i];
        kept += random_bits(&window->random) >> 63;
    }
    window->losses.count = kept;
    window->spacing *= 2;
}

static void lose(SlidingWindow *window, Node node, double mass) {
    for (window->lost += mass; window->next_loss < window->lost;
         window->next_loss += window->spacing * random_exponential(&window->random)) {
        ARRAY_PUSH(window->losses, (Loss){node, window->events});
        if (window->losses.count == SLIDING_MOST_LOSSES)
            thin_losses(window);
    }
}

/* Leaves probability in `now` only on tangible markings that are explored, and above the threshold.
 */
static bool settle(SlidingWindow *window) {
    for (bool moved = true; moved;) {
        moved = false;
        for (Node node = 0; node < window->kinds.count; node++) {
            double mass = window->now.items[node];
            if (mass == 0)
                continue;
            if (window->kinds.items[node] == NODE_NEW && mass >= window->threshold &&
                !explore(window, node))
                return false;
            NodeKind kind = window->kinds.items[node];
            if (kind == NODE_TANGIBLE && mass >= window->threshold)
                continue;
            window->now.items[node] = 0;
            if (kind == NODE_GOAL) {
                window->ended += mass;
            } else if (mass < window->threshold) {
                lose(window, node, mass);
            } else {
                spread(window, node, mass, window->now.items);
                moved = true;
            }
        }
        if (!effort_spend(window->effort,
                          window->work + STEP_WORK + NODE_WORK * (double)window->kinds.count))
            return false;
        window->work = 0;
    }
    return true;
}

/* The result is of no use if `fastest` has passed the rate. */
static void advance(SlidingWindow *window) {
    double *now = window->now.items, *next = window->next.items;
    window->down = window->ended;
    for (Node node = 0; node < window->kinds.count; node++) {
        if (now[node] == 0)
            continue;
        const NodeFacts *facts = chain_facts(&window->chain, node);
        double leaves = now[node] * facts->rate / window->rate;
        window->fastest = facts->rate > window->fastest ? facts->rate : window->fastest;
        window->down += facts->in_goal ? now[node] : 0;
        next[node] += now[node] - leaves;
        spread(window, node, leaves, next);
        now[node] = 0;
    }
    Masses emptied = window->now;
    window->now = window->next;
    window->next = emptied;
}

/* One pass over the horizon. */
typedef struct {
    SlidingWindow *window;
    bool averaged;
    double down, lost; /* now, or if averaged their means so far */
    Wide low;
    Poisson high;
} WindowSweep;

/* It ends early if it meets a marking too fast for its rate. */
static SeriesState add_term(void *context, uint64_t steps) {
    WindowSweep *sweep = context;
    SlidingWindow *window = sweep->window;
    window->events = (uint32_t)steps;
    if (!settle(window))
        return SERIES_HAS_FAILED;
    advance(window);
    if (window->fastest > window->rate)
        return SERIES_IS_COMPLETE;
    double share = sweep->averaged ? 1 / (sweep->high.count + 1) : 1;
    sweep->down += share * (window->down - sweep->down);
    sweep->lost += share * (window->lost - sweep->lost);
    sweep->low = wide_add(sweep->low, wide_times(sweep->high.weight, sweep->down));
    return poisson_add(&sweep->high, sweep->down + sweep->lost, 1e-14) ? SERIES_IS_COMPLETE
                                                                       : SERIES_GOES_ON;
}

static bool sweep_once(SlidingWindow *window) {
    const Measure *measure = window->problem->measure;
    WindowSweep sweep = {window, !measure_has(measure, TRAIT_FIRST_PASSAGE | TRAIT_INSTANT),
                         .high = poisson_start(window->rate * measure->horizon)};
    memset(window->now.items, 0, window->now.count * sizeof(double));
    window->now.items[0] = 1;
    window->ended = window->lost = 0;
    if (!effort_affords(window->effort,
                        poisson_length(sweep.high.mean) *
                            (STEP_WORK + NODE_WORK * (double)window->kinds.count)) ||
        !uniformise(add_term, &sweep, 0, window->effort))
        return false;
    if (sweep.high.is_complete)
        window->bounds = (Interval){
            wide_times(wide_divide(sweep.low, sweep.high.total), 1 - SLIDING_ROUNDING),
            wide_min(wide_times(poisson_value(&sweep.high), 1 + SLIDING_ROUNDING), WIDE_ONE)};
    return true;
}

SlidingWindow sliding_window_new(const Problem *problem, Effort *effort) {
    SlidingWindow window = {problem, effort, chain_new(problem->net, problem->target),
                            .rate = problem->measure->horizon > 0 ? 1e-3 / problem->measure->horizon
                                                                  : 1,
                            .random = random_stream(problem->settings->seed, SERIES_LOSSES, 0)};
    window.chain.deadline.work_left = &effort->left.work;
    chain_node(&window.chain, problem->start);
    add_new_nodes(&window);
    return window;
}

void sliding_window_free(SlidingWindow *window) {
    chain_free(&window->chain);
    memory_free(window->kinds.items);
    memory_free(window->now.items);
    memory_free(window->next.items);
    memory_free(window->losses.items);
}

bool sliding_window_sweep(SlidingWindow *window, double threshold) {
    /* What is lost falls more slowly than the threshold, so the losses will be many enough. */
    double spacing = (window->threshold > 0 ? window->lost / window->threshold : 1) * threshold /
                     SLIDING_MOST_LOSSES;
    for (window->threshold = threshold;; window->rate = SLIDING_RATE_MARGIN * window->fastest) {
        window->losses.count = 0;
        window->spacing = fmax(spacing, threshold / SLIDING_MOST_LOSSES);
        window->next_loss = window->spacing * random_exponential(&window->random);
        if (!sweep_once(window))
            return false;
        if (window->fastest <= window->rate)
            return true;
    }
}
