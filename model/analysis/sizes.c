/* The depth of a rate is the logarithm of how many times slower it is than the fastest ones. Rates
 * of about the same depth form a cluster, and a cluster's order is its depth in units of the least
 * step between two neighbouring clusters. Weights form clusters of their own, with the same unit.
 */
#include "model/analysis/sizes.h"

#include "model/base/memory.h"
#include "model/net/firing.h"

#include <float.h>
#include <math.h>

/* A cluster ends before a gap of this ratio, just under 10, or before it grows wider than this. */
static const double CLUSTER_GAP = 9.5, CLUSTER_WIDTH = 100;

/* An eps above the first would not tell rare from common, so the second stands in for it. */
static const double LARGEST_EPS = 0.5, DEFAULT_EPS = 0.1;

/* Trial markings hold so many tokens more than the initial one in each place, the most plausible
 * first. A size is judged from the first few that count. */
static const Tokens SHIFTS[] = {0, 1, -1, 2, -2, 3, 5, 10, 30, 100, 1000, -MAX_TOKENS};
enum { TRIALS_WANTED = 2 };

typedef struct {
    Transition *transition;
    double log_size;
    double depth; /* of its cluster */
} Size;

typedef ARRAY(Size) Sizes;

typedef struct {
    const Net *net;
    Tokens shift;
    Tokens *marking;
} Trial;

static void fill_place(void *context, uint32_t place) {
    Trial *trial = context;
    int64_t tokens = (int64_t)trial->net->initial[place] + trial->shift;
    trial->marking[place] = (Tokens)(tokens < 0 ? 0 : tokens > MAX_TOKENS ? MAX_TOKENS : tokens);
}

void transition_fill_trial(const Transition *transition,
                           void (*fill)(void *context, uint32_t place), void *context,
                           Tokens *marking) {
    expr_visit_places(transition->pace, fill, context);
    expr_visit_places(transition->guard, fill, context);
    for (uint32_t i = 0; i < transition->inputs.count; i++) {
        Arc arc = transition->inputs.items[i];
        if (marking[arc.place] < arc.tokens)
            marking[arc.place] = arc.tokens;
    }
}

/* The mean logarithm of the rate in trial markings where it is positive, and where the guard holds
 * if `guarded`. False if there is none. */
static bool mean_log_rate(Trial trial, const Transition *transition, bool guarded, double *mean) {
    double sum = 0;
    unsigned count = 0;
    for (size_t i = 0; i < LENGTH(SHIFTS) && count < TRIALS_WANTED; i++) {
        trial.shift = SHIFTS[i];
        transition_fill_trial(transition, fill_place, &trial, trial.marking);
        double rate = expr_value(transition->pace, trial.marking);
        if (rate > 0 && isfinite(rate) &&
            (!guarded || transition_allowed(transition, trial.marking))) {
            sum += log(rate);
            count++;
        }
    }
    *mean = count ? sum / count : 0;
    return count > 0;
}

bool transition_typical_size(const Net *net, const Transition *transition, Tokens *scratch,
                             double *log_size) {
    Trial trial = {.net = net};
    trial.marking = scratch;
    return mean_log_rate(trial, transition, true, log_size) ||
           mean_log_rate(trial, transition, false, log_size);
}

static int largest_first(const void *left, const void *right) {
    double a = ((const Size *)left)->log_size, b = ((const Size *)right)->log_size;
    return (a < b) - (a > b);
}

static Sizes typical_sizes(Net *net, bool immediate) {
    Sizes sizes = {0};
    Tokens *scratch = memory_allocate(net->place_count, sizeof *scratch);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        Size size = {.transition = &net->transitions[t]};
        if ((size.transition->timing == TIMING_IMMEDIATE) == immediate &&
            transition_typical_size(net, size.transition, scratch, &size.log_size))
            ARRAY_PUSH(sizes, size);
    }
    memory_free(scratch);
    if (sizes.count > 1)
        qsort(sizes.items, sizes.count, sizeof(Size), largest_first);
    return sizes;
}

static size_t cluster_end(Sizes sizes, size_t first) {
    size_t end = first + 1;
    while (end < sizes.count &&
           sizes.items[end - 1].log_size - sizes.items[end].log_size < log(CLUSTER_GAP) &&
           sizes.items[first].log_size - sizes.items[end].log_size <= log(CLUSTER_WIDTH))
        end++;
    return end;
}

/* Sets the depths, from the clusters' mean logarithms. Returns the least step between two clusters,
 * which is infinite if there is only one. */
static double find_clusters(Sizes sizes) {
    double top = 0, previous = INFINITY, least_step = INFINITY;
    for (size_t first = 0; first < sizes.count;) {
        size_t end = cluster_end(sizes, first);
        double centre = 0;
        for (size_t i = first; i < end; i++)
            centre += sizes.items[i].log_size / (double)(end - first);
        top = first == 0 ? centre : top;
        least_step = fmin(least_step, previous - centre);
        previous = centre;
        for (; first < end; first++)
            sizes.items[first].depth = top - centre;
    }
    return least_step;
}

/* The sums for the least-squares fit of depth = order * log(1 / eps). */
typedef struct {
    double products, squares;
} Fit;

static void assign_orders(Sizes sizes, double unit, Fit *fit) {
    for (size_t i = 0; i < sizes.count; i++) {
        Size size = sizes.items[i];
        if (!size.transition->order_given)
            size.transition->order = (int32_t)lround(fmin(size.depth / unit, MAX_ORDER));
        double order = size.transition->order;
        fit->products += order * size.depth;
        fit->squares += order * order;
    }
}

void net_orders_from_sizes(Net *net) {
    Sizes rates = typical_sizes(net, false), weights = typical_sizes(net, true);
    double unit = fmax(fmin(find_clusters(rates), find_clusters(weights)), log(CLUSTER_GAP));
    Fit fit = {0};
    assign_orders(rates, unit, &fit);
    assign_orders(weights, unit, &fit);
    double eps = fit.squares > 0 ? exp(-fit.products / fit.squares) : 1;
    net->eps = eps <= LARGEST_EPS ? fmax(eps, DBL_MIN) : DEFAULT_EPS;
    memory_free(rates.items);
    memory_free(weights.items);
}
