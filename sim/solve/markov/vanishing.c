#include "sim/solve/markov/vanishing.h"

#include <float.h>

/* At so many markings in a row, and each time that they double, they are searched for a loop that
 * cannot end. */
enum { SUSPECT_MARKINGS = 1 << 10, MARKING_BYTES = 200 };

Vanishing vanishing_new(Successors *successors, FireTo fire, void *context) {
    return (Vanishing){successors, fire, context, .seen = markings_new(successors->width)};
}

void vanishing_free(Vanishing *vanishing) {
    markings_free(&vanishing->seen);
    matrix_free(&vanishing->matrix);
    matrix_free(&vanishing->ends);
    memory_free(vanishing->visits.items);
    memory_free(vanishing->impulses.items);
}

static bool add_row(Vanishing *vanishing, uint32_t row) {
    Successors *successors = vanishing->successors;
    Firings firings;
    if (!successors_list_kind(successors, markings_get(&vanishing->seen, row), true, &firings,
                              vanishing->effort->error))
        return false;
    /* The callback lists the firings of other markings, so these wait among the ends. */
    Matrix *ends = &vanishing->ends;
    size_t first = ends->entries.count, kept = first;
    double total = firings_total(firings);
    for (uint32_t i = 0; i < firings.count; i++)
        ARRAY_PUSH(ends->entries, (Entry){firings.items[i].transition, firings.items[i].rate});
    matrix_begin_row(&vanishing->matrix);
    ARRAY_RESERVE(vanishing->impulses, (size_t)row + 1)[row] = 0;
    for (size_t e = first; e < ends->entries.count; e++) {
        Entry firing = ends->entries.items[e];
        uint32_t end = GOES_ON;
        vanishing->impulses.items[row] +=
            firing.probability / total * successors->net->transitions[firing.column].impulse;
        if (!vanishing->fire(vanishing->context, firing.column, markings_get(&vanishing->seen, row),
                             &end))
            return false;
        if (!(firing.probability / total >= DBL_MIN))
            return effort_refuse(vanishing->effort, "the weights of a marking are too far apart");
        if (end == GOES_ON) {
            uint32_t next = markings_add(&vanishing->seen, successors->next);
            vanishing->is_ordered &= next > row;
            matrix_add(&vanishing->matrix, next, firing.probability / total);
        } else {
            matrix_add_exit(&vanishing->matrix, firing.probability / total);
            ends->entries.items[kept++] = (Entry){end, firing.probability / total};
        }
    }
    successors->work +=
        (double)(ends->entries.count - first) * (60 + 2 * (double)successors->width);
    ends->entries.count = kept;
    ARRAY_PUSH(ends->rows, (MatrixRow){.end = kept});
    return true;
}

static bool is_sound(Vanishing *vanishing, uint32_t row) {
    return timelocks_check(&vanishing->successors->timelocks, markings_get(&vanishing->seen, row),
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
               effort_give_up(vanishing->effort, "there are too many vanishing markings in a row");
    factors_solve(factors, FORWARD, visits);
    factors_free(factors);
    vanishing->successors->work += 500 + 200.0 * vanishing->seen.count;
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

static bool visit(void *context, uint32_t row) {
    Vanishing *vanishing = context;
    if (!add_row(vanishing, row))
        return false;
    if (row % SUSPECT_MARKINGS != SUSPECT_MARKINGS - 1)
        return true;
    double work = vanishing->successors->work,
           bytes = (double)markings_bytes(&vanishing->seen) +
                   (double)MARKING_BYTES * vanishing->seen.count;
    vanishing->successors->work = 0;
    return ((row & (row + 1)) || is_sound(vanishing, row)) &&
           effort_holds(vanishing->effort, bytes) && effort_spend(vanishing->effort, work);
}

/* The flow to an end is the mean number of visits to its row times its probability from there. */
bool vanishing_follow(Vanishing *vanishing, const Tokens *marking, double rate, Flows *flows,
                      double *earned, Effort *effort) {
    const Matrix *ends = &vanishing->ends;
    uint32_t next = 0;
    vanishing->effort = effort;
    vanishing->is_ordered = true;
    markings_clear(&vanishing->seen);
    vanishing->matrix.rows.count = vanishing->matrix.entries.count = vanishing->ends.rows.count =
        vanishing->ends.entries.count = 0;
    markings_add(&vanishing->seen, marking);
    if (!markings_search(&vanishing->seen, &next, visit, vanishing))
        return false;
    Wide *visits = memset(ARRAY_RESERVE(vanishing->visits, vanishing->seen.count), 0,
                          vanishing->seen.count * sizeof(Wide));
    visits[0] = wide(rate);
    if (vanishing->is_ordered)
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
