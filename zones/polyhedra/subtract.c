/* Each hole is a clause: one of its constraints must fail. So this is the DPLL search (Davis,
 * Logemann and Loveland 1962), which does all unit propagation before it branches. */
#include "zones/polyhedra/subtract.h"

#include "model/base/tuning.h"
#include "zones/polyhedra/simplify.h"

typedef struct {
    Oracle *oracle;
    bool first_only; /* only coverage is asked, so the first piece is enough */
    Cells pieces;
    Witness witness; /* of the last piece */
} Subtraction;

static bool says_place_is_empty(Constraint side) {
    return side.form->vector.count == 1 && !side.modulus && side.upper == 0;
}

/* "All these places are empty" becomes one bound on their sum, which has a single negation. */
static void gather_empty_places(Space *space, Draft *sides) {
    uint32_t count = 0;
    for (size_t i = 0; i < sides->count; i++)
        count += says_place_is_empty(sides->items[i]);
    if (count < 2)
        return;
    Term *terms = arena_allocate(&space->scratch, count, sizeof *terms);
    size_t others = 0;
    count = 0;
    for (size_t i = 0; i < sides->count; i++) {
        if (says_place_is_empty(sides->items[i]))
            terms[count++] = (Term){sides->items[i].form->id, -1};
        else
            sides->items[others++] = sides->items[i];
    }
    sides->count = others;
    draft_add_inequality(space, sides, affine_from_terms(space, terms, count, 0));
}

/* Lists the sides of the hole that may pass through the cell. False if the bounds alone show that
 * the two are disjoint. */
static bool crossing_sides(Space *space, Cell cell, Cell hole, Draft *crossing) {
    crossing->count = 0;
    for (uint32_t i = 0; i < hole.count; i++) {
        Constraint sides[2];
        unsigned count = constraint_sides(hole.constraints[i], sides);
        for (unsigned j = 0; j < count; j++) {
            Holds holds = cell_decides(space, cell, sides[j]);
            if (holds == HOLDS_NOWHERE)
                return false;
            if (holds == HOLDS_PERHAPS)
                draft_add(space, crossing, sides[j]);
        }
    }
    gather_empty_places(space, crossing);
    return true;
}

/* Unit propagation: cuts off each hole that has one side through the cell, and drops those that
 * miss it, until neither is left. False if nothing is left of the cell. */
static bool propagate_units(Space *space, Cell *cell, Cells *holes) {
    Draft crossing = {0};
    while (space_spend(space, 1)) {
        Draft forced = {0};
        Cells left = {0};
        for (size_t i = 0; i < holes->count && !space->stop; i++) {
            if (!crossing_sides(space, *cell, holes->items[i], &crossing))
                continue;
            if (crossing.count == 0)
                return false;
            if (crossing.count == 1 && constraint_negation_count(crossing.items[0]) == 1)
                draft_add(space, &forced, constraint_negation(crossing.items[0], 0));
            else
                cells_add(space, &left, holes->items[i]);
        }
        *holes = left;
        if (forced.count == 0 && !forced.contradictory)
            return true;
        if (!cell_restrict(space, *cell, forced, cell))
            return false;
    }
    return false;
}

static bool may_meet(Oracle *oracle, Cell cell, Cell hole) {
    Cell both;
    return cell_intersect(oracle->space, cell, hole, &both) && !oracle_proves_empty(oracle, both);
}

/* Takes from `holes` one that meets the cell. To settle coverage, only a hole that holds the
 * witness matters; otherwise the first will do, and those before it are dropped. */
static bool take_hole(Subtraction *subtraction, Cell cell, Cells *holes, Cell *hole) {
    Oracle *oracle = subtraction->oracle;
    Witness witness = subtraction->witness;
    bool by_witness = subtraction->first_only && witness.known;
    for (size_t i = 0; i < holes->count && !oracle->space->stop; i++) {
        *hole = holes->items[i];
        bool meets = witness.known && cell_holds_at(oracle->space, *hole, witness.marking);
        if (!meets && (by_witness || !may_meet(oracle, cell, *hole)))
            continue;
        holes->items[i] = holes->items[0];
        size_t dropped = by_witness ? 1 : i + 1;
        *holes = (Cells){holes->items + dropped, holes->count - dropped, 0};
        return true;
    }
    return false;
}

static bool finished(const Subtraction *subtraction) {
    return subtraction->oracle->space->stop ||
           (subtraction->first_only && subtraction->pieces.count > 0);
}

/* Outside a hole with sides s1, s2, ... lie the disjoint parts "not s1", "s1 and not s2", ... */
static void cut(Subtraction *subtraction, Cell cell, Cells holes, unsigned depth) {
    Space *space = subtraction->oracle->space;
    if (depth > SUBTRACT_MOST_DEPTH)
        space_stop(space, STOP_BUDGET);
    if (!propagate_units(space, &cell, &holes))
        return;
    OracleVerdict verdict = oracle_decide(subtraction->oracle, cell, &subtraction->witness.marking);
    if (verdict == VERDICT_EMPTY)
        return;
    subtraction->witness.known = verdict == VERDICT_INHABITED;
    Cell hole, part;
    if (!take_hole(subtraction, cell, &holes, &hole)) {
        cells_add(space, &subtraction->pieces, cell);
        return;
    }
    Draft sides = {0};
    crossing_sides(space, cell, hole, &sides);
    if (!subtraction->first_only && sides.count <= SIMPLIFY_MOST_ITEMS)
        draft_drop_implied(subtraction->oracle, cell, &sides);
    for (size_t i = 0; i < sides.count && !finished(subtraction); i++) {
        for (int64_t j = 0; j < constraint_negation_count(sides.items[i]) && !finished(subtraction);
             j++) {
            Constraint negation = constraint_negation(sides.items[i], j);
            if (cell_intersect(space, cell, (Cell){&negation, 1}, &part))
                cut(subtraction, part, holes, depth + 1);
        }
        if (!cell_intersect(space, cell, (Cell){&sides.items[i], 1}, &cell))
            return;
    }
}

Cells cell_subtract(Oracle *oracle, Cell cell, Cells holes) {
    return cells_subtract(oracle, (Cells){&cell, 1, 1}, holes);
}

Cells cells_subtract(Oracle *oracle, Cells cells, Cells holes) {
    Subtraction subtraction = {.oracle = oracle};
    for (size_t i = 0; i < cells.count && !finished(&subtraction); i++)
        cut(&subtraction, cells.items[i], holes, 0);
    return subtraction.pieces;
}

bool cell_covered(Oracle *oracle, Cell cell, Cells holes, Witness *outside) {
    Subtraction subtraction = {.oracle = oracle, .first_only = true};
    cut(&subtraction, cell, holes, 0);
    if (outside)
        *outside = subtraction.witness;
    return subtraction.pieces.count == 0 && !oracle->space->stop;
}
