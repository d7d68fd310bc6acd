#include "zones/polyhedra/oracle.h"

#include "model/base/tuning.h"
#include "model/net/net.h"
#include "zones/polyhedra/integer_program.h"

Oracle oracle_new(Space *space) {
    return (Oracle){.space = space,
                    .column = memory_allocate(space->place_count, sizeof(uint32_t)),
                    .bounds = memory_allocate(space->place_count, sizeof(Bounds))};
}

void oracle_free(Oracle *oracle) {
    memory_free(oracle->places.items);
    memory_free(oracle->column);
    memory_free(oracle->bounds);
    memory_free(oracle->trail.items);
}

/* False if that leaves the place no value. */
static bool narrow(Oracle *oracle, uint32_t place, int64_t lower, int64_t upper) {
    Bounds old = oracle->bounds[place];
    lower = lower > old.lower ? lower : old.lower;
    upper = upper < old.upper ? upper : old.upper;
    if (lower > upper)
        return false;
    if (lower != old.lower || upper != old.upper) {
        ARRAY_PUSH(oracle->trail, (SavedBounds){place, old});
        oracle->bounds[place] = (Bounds){(Tokens)lower, (Tokens)upper};
    }
    return true;
}

static void undo(Oracle *oracle, size_t mark) {
    while (oracle->trail.count > mark) {
        SavedBounds saved = oracle->trail.items[--oracle->trail.count];
        oracle->bounds[saved.place] = saved.bounds;
    }
}

static int64_t steps_within(int64_t slack, int64_t size) {
    return size == 1 ? slack : slack / size;
}

/* Bound propagation: no term can be further from its extreme value than the constraint's slack when
 * all terms are at their extremes. */
static bool propagate_inequality(Oracle *oracle, const Constraint *constraint) {
    Vector vector = constraint->form->vector;
    int64_t least = 0, most = 0;
    for (uint32_t i = 0; i < vector.count; i++) {
        int64_t coefficient = vector.terms[i].coefficient;
        Bounds bounds = oracle->bounds[vector.terms[i].place];
        least += coefficient * (coefficient > 0 ? bounds.lower : bounds.upper);
        most += coefficient * (coefficient > 0 ? bounds.upper : bounds.lower);
    }
    if (most < constraint->lower || least > constraint->upper)
        return false;
    if (least >= constraint->lower && most <= constraint->upper)
        return true;
    for (uint32_t i = 0; i < vector.count; i++) {
        Term term = vector.terms[i];
        Bounds bounds = oracle->bounds[term.place];
        int64_t fall = steps_within(most - constraint->lower, llabs(term.coefficient));
        int64_t rise = steps_within(constraint->upper - least, llabs(term.coefficient));
        if (!narrow(oracle, term.place, bounds.upper - (term.coefficient > 0 ? fall : rise),
                    bounds.lower + (term.coefficient > 0 ? rise : fall)))
            return false;
    }
    return true;
}

static int64_t value_at_lower_bounds(const Oracle *oracle, Vector vector) {
    int64_t sum = 0;
    for (uint32_t i = 0; i < vector.count; i++)
        sum += (int64_t)vector.terms[i].coefficient * oracle->bounds[vector.terms[i].place].lower;
    return sum;
}

/* Once all its places but one are fixed, a congruence lifts that one to its next solution. */
static bool propagate_congruence(Oracle *oracle, const Constraint *constraint) {
    Vector vector = constraint->form->vector;
    const Term *unfixed = NULL;
    for (uint32_t i = 0; i < vector.count; i++) {
        Bounds bounds = oracle->bounds[vector.terms[i].place];
        if (bounds.lower < bounds.upper && unfixed)
            return true;
        if (bounds.lower < bounds.upper)
            unfixed = &vector.terms[i];
    }
    int64_t value = value_at_lower_bounds(oracle, vector);
    if (!unfixed)
        return constraint_admits(constraint, value);
    for (int64_t step = 0; step < constraint->modulus; step++) {
        if (constraint_admits(constraint, value + step * unfixed->coefficient))
            return narrow(oracle, unfixed->place, oracle->bounds[unfixed->place].lower + step,
                          MAX_TOKENS);
        if (!space_spend(oracle->space, 4))
            return true;
    }
    return false;
}

static bool propagate(Oracle *oracle, Cell cell) {
    for (unsigned round = 0; round < BOUND_ROUNDS; round++) {
        size_t changes = oracle->trail.count;
        for (uint32_t i = 0; i < cell.count; i++) {
            const Constraint *constraint = &cell.constraints[i];
            space_spend(oracle->space, 2 + 2 * (uint64_t)constraint->form->vector.count);
            if (!(constraint->modulus ? propagate_congruence(oracle, constraint)
                                      : propagate_inequality(oracle, constraint)))
                return false;
        }
        if (oracle->trail.count == changes)
            break;
    }
    return true;
}

static const Constraint *first_violated(const Oracle *oracle, Cell cell) {
    for (uint32_t i = 0; i < cell.count; i++) {
        const Constraint *constraint = &cell.constraints[i];
        if (!constraint_admits(constraint, value_at_lower_bounds(oracle, constraint->form->vector)))
            return constraint;
    }
    return NULL;
}

/* Finds a place whose growth helps the violated constraint, and the count that would satisfy it. */
static bool choose_branch(const Oracle *oracle, const Constraint *violated, uint32_t *place,
                          int64_t *count) {
    Vector vector = violated->form->vector;
    int64_t value = value_at_lower_bounds(oracle, vector);
    bool too_low = value < violated->lower;
    int64_t shortfall = violated->modulus ? 1
                        : too_low         ? violated->lower - value
                                          : value - violated->upper;
    for (uint32_t i = 0; i < vector.count; i++) {
        Term term = vector.terms[i];
        Bounds bounds = oracle->bounds[term.place];
        if (bounds.lower == bounds.upper ||
            (!violated->modulus && (term.coefficient > 0) != too_low))
            continue;
        int64_t satisfying = bounds.lower + 1 + (shortfall - 1) / llabs(term.coefficient);
        *place = term.place;
        *count = satisfying < bounds.upper ? satisfying : bounds.upper;
        return true;
    }
    return false;
}

/* Branch and bound in integers. On success the lower bounds are a witness. */
static OracleVerdict search(Oracle *oracle, Cell cell) {
    if (oracle->nodes_left == 0 || oracle->space->stop)
        return VERDICT_UNKNOWN;
    oracle->nodes_left--;
    if (!propagate(oracle, cell))
        return VERDICT_EMPTY;
    const Constraint *violated = first_violated(oracle, cell);
    if (!violated)
        return VERDICT_INHABITED;
    uint32_t place = 0;
    int64_t count = 0;
    if (!choose_branch(oracle, violated, &place, &count))
        return VERDICT_EMPTY;
    size_t mark = oracle->trail.count;
    for (unsigned branch = 0; branch < 2; branch++) {
        bool upwards = (branch == 0) != (violated->modulus != 0);
        narrow(oracle, place, upwards ? count : 0, upwards ? MAX_TOKENS : count - 1);
        OracleVerdict verdict = search(oracle, cell);
        if (verdict != VERDICT_EMPTY)
            return verdict;
        undo(oracle, mark);
    }
    return VERDICT_EMPTY;
}

/* Congruences repeat with the common multiple of their moduli, so they have a common solution only
 * if they have one below it. An equation counts as one more. No linear relaxation sees this. */
static bool congruences_conflict(Oracle *oracle, Cell cell) {
    Draft congruences = {0};
    int64_t period = 1;
    for (uint32_t i = 0; i < cell.count && period <= LARGEST_MODULUS; i++) {
        int64_t modulus = cell.constraints[i].modulus;
        if (!modulus)
            continue;
        period *= modulus / integer_gcd(period, modulus);
        draft_add(oracle->space, &congruences, cell.constraints[i]);
    }
    if (period == 1 || period > LARGEST_MODULUS)
        return false;
    for (uint32_t i = 0; i < cell.count; i++) {
        Constraint constraint = cell.constraints[i];
        int64_t lower = constraint.form->positive && constraint.lower < 0 ? 0 : constraint.lower;
        if (!constraint.modulus && lower == constraint.upper)
            draft_add_congruence(oracle->space, &congruences, (Affine){constraint.form, 1, -lower},
                                 period);
    }
    for (size_t i = 0; i < oracle->places.count; i++)
        narrow(oracle, oracle->places.items[i], 0, period - 1);
    oracle->nodes_left = ORACLE_SEARCH_NODES * (unsigned)period; /* a search for each residue */
    OracleVerdict verdict = search(oracle, (Cell){congruences.items, (uint32_t)congruences.count});
    undo(oracle, 0);
    return verdict == VERDICT_EMPTY;
}

static void load(Oracle *oracle, Cell cell) {
    for (size_t i = 0; i < oracle->places.count; i++)
        oracle->column[oracle->places.items[i]] = 0;
    oracle->places.count = oracle->trail.count = 0;
    for (uint32_t i = 0; i < cell.count; i++) {
        Vector vector = cell.constraints[i].form->vector;
        space_spend(oracle->space, 4 + 2 * (uint64_t)vector.count);
        for (uint32_t j = 0; j < vector.count; j++) {
            uint32_t place = vector.terms[j].place;
            if (oracle->column[place])
                continue;
            ARRAY_PUSH(oracle->places, place);
            oracle->column[place] = (uint32_t)oracle->places.count;
            oracle->bounds[place] = (Bounds){0, space_ceiling(oracle->space, place)};
        }
    }
}

static OracleVerdict ask_glpk(Oracle *oracle, Cell cell) {
    size_t count = oracle->places.count;
    Tokens *solution = arena_allocate(&oracle->space->scratch, count, sizeof *solution);
    oracle->integer_programs++;
    OracleVerdict verdict =
        integer_program_solve(oracle->space, cell, oracle->column, (uint32_t)count, solution);
    if (verdict != VERDICT_INHABITED)
        return verdict;
    for (size_t i = 0; i < count; i++)
        if (!narrow(oracle, oracle->places.items[i], solution[i], solution[i]))
            return VERDICT_UNKNOWN;
    return first_violated(oracle, cell) ? VERDICT_UNKNOWN : VERDICT_INHABITED;
}

static int compare_terms(const void *left, const void *right) {
    const Term *a = left, *b = right;
    return (a->place > b->place) - (a->place < b->place);
}

static Vector lower_bounds(const Oracle *oracle) {
    Term *terms = arena_allocate(&oracle->space->scratch, oracle->places.count, sizeof *terms);
    uint32_t count = 0;
    for (size_t i = 0; i < oracle->places.count; i++) {
        uint32_t place = oracle->places.items[i];
        if (oracle->bounds[place].lower != 0)
            terms[count++] = (Term){place, oracle->bounds[place].lower};
    }
    qsort(terms, count, sizeof *terms, compare_terms);
    return (Vector){terms, count};
}

OracleVerdict oracle_decide(Oracle *oracle, Cell cell, Vector *witness) {
    if (!space_spend(oracle->space, 20))
        return VERDICT_UNKNOWN;
    load(oracle, cell);
    oracle->nodes_left = ORACLE_SEARCH_NODES;
    OracleVerdict verdict = search(oracle, cell);
    if (verdict == VERDICT_UNKNOWN && !oracle->space->stop) {
        undo(oracle, 0);
        verdict = congruences_conflict(oracle, cell) ? VERDICT_EMPTY : ask_glpk(oracle, cell);
    }
    if (verdict == VERDICT_INHABITED && witness)
        *witness = lower_bounds(oracle);
    return verdict;
}
