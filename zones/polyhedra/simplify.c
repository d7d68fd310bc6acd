#include "zones/polyhedra/simplify.h"

#include "model/base/tuning.h"
#include "zones/polyhedra/subtract.h"

bool cell_implies(Oracle *oracle, Cell cell, Constraint side) {
    Space *space = oracle->space;
    Holds holds = cell_decides(space, cell, side);
    if (holds != HOLDS_PERHAPS)
        return holds == HOLDS_THROUGHOUT;
    for (int64_t i = 0; i < constraint_negation_count(side) && !space->stop; i++) {
        Constraint negation = constraint_negation(side, i);
        Cell outside;
        if (cell_intersect(space, cell, (Cell){&negation, 1}, &outside) &&
            !oracle_proves_empty(oracle, outside))
            return false;
    }
    return !space->stop;
}

/* Each test copies the whole cell, so each has an arena of its own. */
static bool follows_from_rest(Oracle *oracle, Cell context, Draft sides, size_t index) {
    Space *space = oracle->space;
    Arena outer = space_begin_job(space);
    Cell before = {sides.items, (uint32_t)index}, rest;
    Cell after = {sides.items + index + 1, (uint32_t)(sides.count - index - 1)};
    Draft others = {0};
    draft_add_cell(space, &others, before);
    draft_add_cell(space, &others, after);
    bool follows = cell_restrict(space, context, others, &rest) &&
                   cell_implies(oracle, rest, sides.items[index]);
    space_end_job(space, outer);
    return follows;
}

void draft_drop_implied(Oracle *oracle, Cell context, Draft *sides) {
    for (size_t i = sides->count; i-- > 0 && !oracle->space->stop;) {
        if (!follows_from_rest(oracle, context, *sides, i))
            continue;
        sides->count--;
        for (size_t j = i; j < sides->count; j++)
            sides->items[j] = sides->items[j + 1];
    }
}

static Draft sides_of(Space *space, Cell cell) {
    Draft draft = {0};
    for (uint32_t i = 0; i < cell.count; i++) {
        Constraint sides[2];
        unsigned count = constraint_sides(cell.constraints[i], sides);
        for (unsigned j = 0; j < count; j++)
            draft_add(space, &draft, sides[j]);
    }
    return draft;
}

static Cell without_fixed_places(Space *space, Cell cell) {
    Draft sides = sides_of(space, cell), draft = {0};
    for (size_t i = 0; i < sides.count; i++) {
        Constraint side = sides.items[i];
        Affine excess = side.lower == NO_LOWER ? (Affine){side.form, -1, side.upper}
                                               : (Affine){side.form, 1, -side.lower};
        if (side.form->vector.count == 1)
            draft_add(space, &draft, side);
        else if (side.modulus)
            draft_add_congruence(space, &draft, cell_reduce(space, cell, excess), side.modulus);
        else
            draft_add_inequality(space, &draft, cell_reduce(space, cell, excess));
    }
    Cell reduced;
    return cell_restrict(space, (Cell){0}, draft, &reduced) ? reduced : cell;
}

Cell cell_simplify(Oracle *oracle, Cell cell) {
    Space *space = oracle->space;
    Draft sides = sides_of(space, without_fixed_places(space, cell));
    draft_drop_implied(oracle, (Cell){0}, &sides);
    Cell simple;
    return cell_restrict(space, (Cell){0}, sides, &simple) ? simple : cell;
}

static void add_shared_sides(Oracle *oracle, Draft *hull, Cell cell, Cell other) {
    Draft sides = sides_of(oracle->space, cell);
    for (size_t i = 0; i < sides.count; i++)
        if (cell_implies(oracle, other, sides.items[i]))
            draft_add(oracle->space, hull, sides.items[i]);
}

/* The constraints of either cell that the other meets too make their envelope, a cell that holds
 * both. It is their union if it holds nothing else (Bemporad, Fukuda and Torrisi 2001). */
static bool join(Oracle *oracle, Cell left, Cell right, Cell *joined) {
    if (left.count > SIMPLIFY_MOST_ITEMS || right.count > SIMPLIFY_MOST_ITEMS)
        return false;
    Draft hull = {0};
    add_shared_sides(oracle, &hull, left, right);
    add_shared_sides(oracle, &hull, right, left);
    return cell_restrict(oracle->space, (Cell){0}, hull, joined) &&
           cell_covered(oracle, *joined, (Cells){(Cell[]){left, right}, 2, 2}, NULL);
}

Cells cells_coalesce(Oracle *oracle, Cells cells) {
    if (cells.count > SIMPLIFY_MOST_ITEMS)
        return cells;
    Cells result = {0};
    for (size_t next = 0; next < cells.count; next++) {
        Cell cell = cells.items[next], joined;
        for (size_t i = result.count; i-- > 0;) {
            if (!join(oracle, result.items[i], cell, &joined))
                continue;
            cell = joined;
            result.items[i] = result.items[--result.count];
            i = result.count;
        }
        cells_add(oracle->space, &result, cell);
    }
    return result;
}
