#include "study/state/old_orders.h"

#include "model/base/memory.h"
#include "model/net/fingerprint.h"
#include "model/net/firing.h"

#include <float.h>
#include <math.h>

/* Every number in this file is a part of those formats, and so is the order of each sum. */
static const double GAP = 9.5, WIDTH = 100;
static const Tokens SHIFTS[] = {0, 1, -1, 2, -2, 3, 5, 10, 30, 100, 1000, -MAX_TOKENS};

typedef struct {
    uint32_t transition;
    bool is_weight;
    double log_size, depth;
} OldSize;

typedef struct {
    const Net *net;
    Tokens shift, *marking;
} Shifted;

static void shift_place(void *context, uint32_t place) {
    Shifted *shifted = context;
    double tokens = (double)shifted->net->initial[place] + shifted->shift;
    shifted->marking[place] = (Tokens)fmax(0, fmin(tokens, MAX_TOKENS));
}

static bool find_size(Shifted *shifted, const Transition *transition, bool guarded, double *mean) {
    double sum = 0;
    unsigned count = 0;
    for (size_t i = 0; i < LENGTH(SHIFTS) && count < 2; i++) {
        shifted->shift = SHIFTS[i];
        expr_visit_places(transition->pace, shift_place, shifted);
        expr_visit_places(transition->guard, shift_place, shifted);
        for (uint32_t k = 0; k < transition->inputs.count; k++) {
            Arc arc = transition->inputs.items[k];
            if (shifted->marking[arc.place] < arc.tokens)
                shifted->marking[arc.place] = arc.tokens;
        }
        double rate = expr_value(transition->pace, shifted->marking);
        if (rate > 0 && isfinite(rate) &&
            (!guarded || transition_allowed(transition, shifted->marking))) {
            sum += log(rate);
            count++;
        }
    }
    *mean = count ? sum / count : 0;
    return count > 0;
}

/* Rates before weights, and the largest first. */
static int by_size(const void *left, const void *right) {
    const OldSize *a = left, *b = right;
    int order = (a->log_size < b->log_size) - (a->log_size > b->log_size);
    return a->is_weight != b->is_weight ? a->is_weight - b->is_weight
           : order                      ? order
                   : (a->transition > b->transition) - (a->transition < b->transition);
}

/* Sets the depths, and returns the depth of one order. */
static double cluster(OldSize *sizes, size_t count) {
    double top = 0, previous = INFINITY, least_step = INFINITY;
    for (size_t first = 0, end = 1; first < count; end++) {
        while (end < count && sizes[end].is_weight == sizes[first].is_weight &&
               sizes[end - 1].log_size - sizes[end].log_size < log(GAP) &&
               sizes[first].log_size - sizes[end].log_size <= log(WIDTH))
            end++;
        double centre = 0;
        for (size_t i = first; i < end; i++)
            centre += sizes[i].log_size / (double)(end - first);
        if (first == 0 || sizes[first].is_weight != sizes[first - 1].is_weight)
            top = centre;
        else
            least_step = fmin(least_step, previous - centre);
        previous = centre;
        for (; first < end; first++)
            sizes[first].depth = top - centre;
    }
    return fmax(least_step, log(GAP));
}

/* Returns eps. */
static double orders_from_sizes(const Net *net, int32_t *orders) {
    OldSize *sizes = memory_allocate(net->transition_count, sizeof *sizes);
    Shifted shifted = {net, 0, memory_allocate(net->place_count, sizeof(Tokens))};
    size_t count = 0;
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        OldSize *size = &sizes[count];
        *size = (OldSize){t, transition->timing == TIMING_IMMEDIATE, 0, 0};
        count += find_size(&shifted, transition, true, &size->log_size) ||
                 find_size(&shifted, transition, false, &size->log_size);
        orders[t] = transition->order_given ? transition->order : 0;
    }
    qsort(sizes, count, sizeof *sizes, by_size);
    double unit = cluster(sizes, count), products = 0, squares = 0;
    for (const OldSize *size = sizes; size < sizes + count; size++) {
        if (!net->transitions[size->transition].order_given)
            orders[size->transition] = (int32_t)lround(fmin(size->depth / unit, MAX_ORDER));
        double order = orders[size->transition];
        products += order * size->depth;
        squares += order * order;
    }
    memory_free(sizes);
    memory_free(shifted.marking);
    double eps = squares > 0 ? exp(-products / squares) : 1;
    return eps <= 0.5 ? fmax(eps, DBL_MIN) : 0.1;
}

uint64_t old_orders_fingerprint(uint64_t print, const Net *net, double *eps) {
    int32_t *orders = memory_allocate(net->transition_count, sizeof *orders);
    int32_t lowest[] = {INT32_MAX, INT32_MAX};
    *eps = net->rarity ? net->eps : orders_from_sizes(net, orders);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        int32_t *least = &lowest[net->transitions[t].timing == TIMING_IMMEDIATE];
        orders[t] = net->rarity ? net->transitions[t].order : orders[t];
        *least = orders[t] < *least ? orders[t] : *least;
    }
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        bool fails = net->rarity || transition->role_given
                         ? transition->role == ROLE_FAILURE
                         : orders[t] > lowest[transition->timing == TIMING_IMMEDIATE];
        print = fingerprint_add(print, 2 * (uint64_t)orders[t] + fails);
    }
    memory_free(orders);
    return print;
}
