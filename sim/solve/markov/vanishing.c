#include "sim/solve/markov/vanishing.h"

#include <float.h>

/* At so many markings in a row, and each time that they double, they are searched for a loop that
 * cannot end. */
enum { SUSPECT_MARKINGS = 1 << 10, MARKING_BYTES = 200 };

Vanishing vanishing_new(const Net *net, uint32_t width, const Expr *stop, FireTo fire,
                        void *context, Effort *effort) {
    return (Vanishing){enabled_new(net, TIMING_IMMEDIATE),
                       fire,
                       context,
                       effort,
                       timelocks_new(net, stop),
                       markings_new(width),
                       .marking = memory_allocate(width, sizeof(Tokens))};
}

void vanishing_free(Vanishing *vanishing) {
    enabled_free(&vanishing->immediates);
    timelocks_free(&vanishing->timelocks);
    markings_free(&vanishing->seen);
    matrix_free(&vanishing->matrix);
    matrix_free(&vanishing->ends);
    memory_free(vanishing->visits.items);
    memory_free(vanishing->impulses.items);
    memory_free(vanishing->marking);
}

/* `is_ordered` stays true while every edge leads to a later row. */
static bool add_row(Vanishing *vanishing, uint32_t row, bool *is_ordered) {
    Enabled *immediates = &vanishing->immediates;
    size_t width = vanishing->seen.width;
    if (!enabled_list(immediates, markings_get(&vanishing->seen, row), vanishing->effort->error))
        return false;
    /* The callback lists the firings of other markings, so these wait among the ends. */
    Matrix *ends = &vanishing->ends;
    size_t first = ends->entries.count, kept = first;
    double total = 0;
    for (size_t i = 0; i < immediates->firings.count; i++) {
        ARRAY_PUSH(ends->entries, (Entry){immediates->firings.items[i].transition,
                                          immediates->firings.items[i].rate});
        total += immediates->firings.items[i].rate;
    }
    matrix_begin_row(&vanishing->matrix);
    ARRAY_RESERVE(vanishing->impulses, (size_t)row + 1)[row] = 0;
    for (size_t e = first; e < ends->entries.count; e++) {
        Entry firing = ends->entries.items[e];
        uint32_t end = GOES_ON;
        vanishing->impulses.items[row] +=
            firing.probability / total * immediates->net->transitions[firing.column].impulse;
        memcpy(vanishing->marking, markings_get(&vanishing->seen, row), width * sizeof(Tokens));
        if (!vanishing->fire(vanishing->context, firing.column, vanishing->marking, &end))
            return false;
        if (!(firing.probability / total >= DBL_MIN))
            return effort_refuse(vanishing->effort, "the weights of a marking are too far apart");
        if (end == GOES_ON) {
            uint32_t next = markings_add(&vanishing->seen, vanishing->marking);
            *is_ordered &= next > row;
            matrix_add(&vanishing->matrix, next, firing.probability / total);
        } else {
            matrix_add_exit(&vanishing->matrix, firing.probability / total);
            ends->entries.items[kept++] = (Entry){end, firing.probability / total};
        }
    }
    immediates->work += (double)(ends->entries.count - first) * (60 + 2 * (double)width);
    ends->entries.count = kept;
    ARRAY_PUSH(ends->rows, (MatrixRow){.end = kept});
    return true;
}

static bool is_sound(Vanishing *vanishing, uint32_t row) {
    return timelocks_check(&vanishing->timelocks, markings_get(&vanishing->seen, row),
                           vanishing->effort->error);
}

static bool solve_loops(Vanishing *vanishing, Wide *visits) {
    bool *closed = matrix_open_closed_rows(&vanishing->matrix), sound = true;
    for (uint32_t row = 0; sound && row < vanishing->seen.count; row++)
        if (closed[row])
            sound = is_sound(vanishing, row) &&
                    effort_refuse(vanishing->effort, "immediate transitions fire without end");
    memory_free(closed);
    Factors *factors =
        sound ? elimination_factor(&vanishing->matrix, vanishing->effort->left) : NULL;
    if (!factors)
        return sound &&
               effort_refuse(vanishing->effort, "there are too many vanishing markings in a row");
    factors_solve(factors, FORWARD, visits);
    factors_free(factors);
    vanishing->immediates.work += 500 + 200.0 * vanishing->seen.count;
    return true;
}

static void solve_in_order(const Matrix *matrix, Wide *visits) {
    for (size_t row = 0; row < matrix->rows.count; row++)
        for (size_t e = matrix->rows.items[row].first; e < matrix->rows.items[row].end; e++) {
            Entry entry = matrix->entries.items[e];
            visits[entry.column] =
                wide_add(visits[entry.column], wide_times(visits[row], entry.probability));
        }
}

static bool explore(Vanishing *vanishing, bool *is_ordered) {
    Effort *effort = vanishing->effort;
    for (uint32_t row = 0; row < vanishing->seen.count; row++) {
        if (!add_row(vanishing, row, is_ordered))
            return false;
        if (row % SUSPECT_MARKINGS != SUSPECT_MARKINGS - 1)
            continue;
        double bytes = (double)markings_bytes(&vanishing->seen) +
                       (double)MARKING_BYTES * vanishing->seen.count;
        if (!((row & (row + 1)) || is_sound(vanishing, row)) || !effort_holds(effort, bytes) ||
            !effort_spend(effort, vanishing->immediates.work))
            return false;
        vanishing->immediates.work = 0;
    }
    return true;
}

/* The flow to an end is the mean number of visits to its row times its probability from there. */
bool vanishing_follow(Vanishing *vanishing, const Tokens *marking, double rate, Flows *flows,
                      double *earned) {
    const Matrix *ends = &vanishing->ends;
    bool is_ordered = true;
    markings_clear(&vanishing->seen);
    vanishing->matrix.rows.count = vanishing->matrix.entries.count = vanishing->ends.rows.count =
        vanishing->ends.entries.count = 0;
    markings_add(&vanishing->seen, marking);
    if (!explore(vanishing, &is_ordered))
        return false;
    Wide *visits = memset(ARRAY_RESERVE(vanishing->visits, vanishing->seen.count), 0,
                          vanishing->seen.count * sizeof(Wide));
    visits[0] = wide(rate);
    if (is_ordered)
        solve_in_order(&vanishing->matrix, visits);
    else if (!solve_loops(vanishing, visits))
        return false;
    for (size_t row = 0; row < ends->rows.count; row++)
        if (vanishing->impulses.items[row] != 0)
            *earned += wide_double(wide_times(visits[row], vanishing->impulses.items[row]));
    for (size_t row = 0, e = 0, first = flows->count; row < ends->rows.count; row++)
        for (; e < ends->rows.items[row].end; e++) {
            Entry end = ends->entries.items[e];
            if (flows->count == first || flows->items[flows->count - 1].column != end.column)
                ARRAY_PUSH(*flows, (Entry){end.column, 0});
            double *flow = &flows->items[flows->count - 1].probability;
            *flow += wide_double(wide_times(visits[row], end.probability));
            if (!(*flow >= DBL_MIN && *flow <= DBL_MAX))
                return effort_refuse(vanishing->effort,
                                     "a rate of the chain is beyond the range of a double");
        }
    return true;
}
