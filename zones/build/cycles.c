#include "zones/build/cycles.h"

#include "model/base/tuning.h"
#include "zones/polyhedra/simplify.h"

#include <string.h>

typedef struct {
    const Region *region;
    int64_t times;
} Step;

/* left + times * right, in the scratch arena, for a result whose entries fit in 32 bits. */
static Vector vector_add(Space *space, Vector left, int64_t times, Vector right) {
    Term *terms = arena_allocate(&space->scratch, (size_t)left.count + right.count, sizeof *terms);
    uint32_t count = 0;
    space_spend(space, 10 + 2 * ((uint64_t)left.count + right.count));
    for (uint32_t i = 0, j = 0; i < left.count || j < right.count;) {
        uint32_t in_left = i < left.count ? left.terms[i].place : UINT32_MAX;
        uint32_t in_right = j < right.count ? right.terms[j].place : UINT32_MAX;
        int64_t sum = i < left.count && in_left <= in_right ? left.terms[i++].coefficient : 0;
        sum += j < right.count && in_right <= in_left ? times * right.terms[j++].coefficient : 0;
        if (llabs(sum) > INT32_MAX)
            space_stop(space, STOP_RANGE);
        else if (sum != 0)
            terms[count++] = (Term){in_left < in_right ? in_left : in_right, (int32_t)sum};
    }
    return (Vector){terms, count};
}

/* The first steps of the route from its witness, as long as they are short. Returns how many. */
static size_t first_steps(Space *space, const Route *route,
                          Step steps[2 * STUTTER_CYCLE_MOST_FIRINGS]) {
    Vector marking = route->witness.marking;
    size_t count = 0;
    for (; route->region && count < 2 * (size_t)STUTTER_CYCLE_MOST_FIRINGS && !space->stop;
         route = route->next) {
        int64_t times = quotient_at(route->times, marking);
        if (times < 1 || times > STUTTER_CYCLE_MOST_FIRINGS)
            break;
        steps[count++] = (Step){route->region, times};
        marking = vector_add(space, marking, times, route->region->free_effect);
    }
    return count;
}

static bool repeats(const Step *steps, size_t period) {
    int64_t firings = 0;
    for (size_t i = 0; i < period; i++) {
        if (steps[i].region != steps[period + i].region ||
            steps[i].times != steps[period + i].times)
            return false;
        firings += steps[i].times * steps[i].region->length;
    }
    return firings <= STUTTER_CYCLE_MOST_FIRINGS;
}

/* Appends one pass through `next`, which must hold the marking that the cycle has come to. */
static bool append(Space *space, Region *cycle, uint32_t *transitions, const Region *next) {
    Draft draft = {0};
    for (uint32_t i = 0; i < next->cell.count; i++)
        draft_add_after(space, &draft, next->cell.constraints[i], (Quotient){affine_constant(1), 1},
                        cycle->free_effect);
    memcpy(transitions + cycle->length, next->transitions, next->length * sizeof *transitions);
    cycle->length += next->length;
    cycle->cost += next->cost;
    cycle->effect = vector_add(space, cycle->effect, 1, next->effect);
    cycle->free_effect = vector_add(space, cycle->free_effect, 1, next->free_effect);
    return cell_restrict(space, cycle->cell, draft, &cycle->cell);
}

/* Whether a region of the same transitions dominates the cycle. Such regions share one list of
 * them. */
static bool is_known(Oracle *oracle, const Regions *regions, Region *cycle) {
    Space *space = oracle->space;
    Cells holes = {0};
    for (size_t i = 0; i < regions->count && space_spend(space, 2); i++) {
        const Region *known = regions->items[i];
        if (known->length != cycle->length ||
            memcmp(known->transitions, cycle->transitions, cycle->length * sizeof(uint32_t)) != 0)
            continue;
        cycle->transitions = known->transitions;
        if (known->cost <= cycle->cost)
            cells_add(space, &holes, known->cell);
    }
    return cell_covered(oracle, cycle->cell, holes, NULL);
}

static Vector vector_keep(Space *space, Vector vector) {
    return (Vector){arena_copy(&space->kept, vector.terms, vector.count, sizeof(Term)),
                    vector.count};
}

static void add_cycle(Oracle *oracle, const Step *steps, size_t period, Regions *regions) {
    Space *space = oracle->space;
    uint32_t *transitions =
        arena_allocate(&space->kept, STUTTER_CYCLE_MOST_FIRINGS, sizeof *transitions);
    Region cycle = {.transitions = transitions};
    for (size_t i = 0; i < period; i++)
        for (int64_t n = 0; n < steps[i].times; n++)
            if (!append(space, &cycle, transitions, steps[i].region))
                return;
    if (cycle.effect.count == 0 || is_known(oracle, regions, &cycle))
        return;
    cycle.cell = cell_keep(space, cell_simplify(oracle, cycle.cell));
    cycle.effect = vector_keep(space, cycle.effect);
    cycle.free_effect = vector_keep(space, cycle.free_effect);
    if (!space->stop)
        ARRAY_PUSH(*regions, arena_copy(&space->kept, &cycle, 1, sizeof cycle));
}

void cycles_learn(Oracle *oracle, const Route *route, Regions *regions) {
    if (!route->witness.known || route->steps < 4)
        return;
    Step steps[2 * STUTTER_CYCLE_MOST_FIRINGS];
    size_t count = first_steps(oracle->space, route, steps);
    for (size_t period = 2; 2 * period <= count; period++)
        if (repeats(steps, period)) {
            add_cycle(oracle, steps, period, regions);
            return;
        }
}
