#include "zones/translate/invariants.h"

#include "model/base/tuning.h"
#include "zones/translate/enabling.h"
#include "zones/translate/equations.h"

static void add_equation(Space *space, Draft *draft, Affine sum) {
    draft_add_inequality(space, draft, sum);
    draft_add_inequality(space, draft, affine_combine(space, -1, sum, 0, sum));
}

static Cell kept_cell(Space *space, Cell base, Draft draft) {
    Cell cell;
    return cell_restrict(space, base, draft, &cell) ? cell_keep(space, cell) : base;
}

/* A place keeps its remainder modulo the common divisor of all that is added to it. */
static Draft congruences(Space *space, const Net *net, const Domain *domain) {
    int64_t *moduli = arena_allocate(&space->scratch, net->place_count, sizeof *moduli);
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++) {
            Arc arc = net->transitions[t].effect.items[i];
            moduli[arc.place] = integer_gcd(moduli[arc.place], arc.tokens);
        }
    Draft draft = {0};
    for (uint32_t p = 0; p < net->place_count && !space->stop; p++)
        if (moduli[p] > 1 && moduli[p] <= LARGEST_MODULUS && domain_is_free(domain, p))
            draft_add_congruence(space, &draft,
                                 (Affine){affine_place(space, p).form, 1, -net->initial[p]},
                                 moduli[p]);
    return draft;
}

/* A sum in which a place has the coefficient c = 1 or -1 gives it the value place - c * sum. All
 * that is left of that equation is that this value is not negative. */
static Domain solve_equations(Space *space, const Net *net) {
    Equations equations = equations_find(space, net);
    Affine *values = arena_allocate(&space->kept, net->place_count, sizeof *values);
    for (uint32_t p = 0; p < net->place_count && !space->stop; p++)
        values[p] = affine_place(space, p);
    Draft stated = {0}, frame = {0};
    for (size_t i = 0; i < equations.count && !space->stop; i++) {
        Equation equation = equations.items[i];
        Affine *value = &values[equation.own_place];
        int64_t coefficient = affine_slope(equation.sum, value->form->vector);
        add_equation(space, &stated, equation.sum);
        if (llabs(coefficient) == 1) {
            *value = affine_combine(space, 1, *value, -coefficient, equation.sum);
            draft_add_inequality(space, &frame, *value);
        } else {
            add_equation(space, &frame, equation.sum);
        }
    }
    Domain domain = {.values = values};
    Cell remainders = kept_cell(space, (Cell){0}, congruences(space, net, &domain));
    domain.cell = kept_cell(space, remainders, stated);
    domain.frame = kept_cell(space, remainders, frame);
    return space->stop ? (Domain){0} : domain;
}

/* From sign * form <= limit, the most that `place` can hold when all the other terms are least. */
static int64_t most_by_side(Space *space, Vector form, int64_t sign, int64_t limit,
                            uint32_t place) {
    int64_t own = 0;
    space_spend(space, 2 * (uint64_t)form.count);
    for (uint32_t i = 0; i < form.count && limit != NO_UPPER; i++) {
        int64_t coefficient = sign * form.terms[i].coefficient;
        Tokens ceiling = space_ceiling(space, form.terms[i].place);
        if (form.terms[i].place == place)
            own = coefficient;
        else if (coefficient < 0)
            limit = ceiling == MAX_TOKENS ? NO_UPPER : limit - coefficient * ceiling;
    }
    return own > 0 && limit != NO_UPPER ? integer_floor_quotient(limit, own) : MAX_TOKENS;
}

/* A number of tokens that `place` does not pass in the cell; MAX_TOKENS if no single constraint
 * gives one. */
static int64_t most_tokens(Space *space, Cell cell, uint32_t place) {
    int64_t most = MAX_TOKENS;
    for (uint32_t i = 0; i < cell.count; i++) {
        Constraint constraint = cell.constraints[i];
        for (int64_t sign = -1; sign <= 1 && !constraint.modulus; sign += 2) {
            int64_t bound = most_by_side(space, constraint.form->vector, sign,
                                         sign > 0 ? constraint.upper : -constraint.lower, place);
            most = bound < most ? bound : most;
        }
    }
    return most;
}

/* For each transition, cells that hold at least the markings in which it is enabled. */
static const Cells *possible_firings(Oracle *oracle, const Net *net, const Domain *domain) {
    Space *space = oracle->space;
    Translator translator = translator_new(oracle, domain->values);
    Cells *firings = arena_allocate(&space->scratch, net->transition_count, sizeof *firings);
    for (uint32_t t = 0; t < net->transition_count && !space->stop; t++)
        firings[t] = enabling_of(&translator, &net->transitions[t], domain->frame).cells;
    translator_free(&translator);
    return firings;
}

/* A place never holds more than it does at the start, or just after a firing that adds to it. A
 * bound may rest on those of earlier rounds, so all of them together are closed under firing. */
static bool lower_ceilings(Space *space, const Net *net, const Domain *domain,
                           const Cells *firings) {
    int64_t *peaks = arena_allocate(&space->scratch, net->place_count, sizeof *peaks);
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++) {
            Arc arc = net->transitions[t].effect.items[i];
            for (size_t j = 0; arc.tokens > 0 && j < firings[t].count && !space->stop; j++) {
                int64_t peak = most_tokens(space, firings[t].items[j], arc.place) + arc.tokens;
                peaks[arc.place] = peak > peaks[arc.place] ? peak : peaks[arc.place];
            }
        }
    bool lowered = false;
    for (uint32_t p = 0; p < net->place_count && !space->stop; p++) {
        int64_t peak = peaks[p] > net->initial[p] ? peaks[p] : net->initial[p];
        if (domain_is_free(domain, p) && peak < space->ceilings[p]) {
            space->ceilings[p] = (Tokens)peak;
            lowered = true;
        }
    }
    return lowered;
}

/* The equations bound some places already. Only the bounds that say more are stated. */
static void find_bounds(Oracle *oracle, const Net *net, Domain *domain) {
    Space *space = oracle->space;
    Tokens *ceilings = arena_allocate(&space->kept, net->place_count, sizeof *ceilings);
    for (uint32_t p = 0; p < net->place_count; p++)
        ceilings[p] = space->stop ? MAX_TOKENS : (Tokens)most_tokens(space, domain->frame, p);
    const Tokens *implied = arena_copy(&space->kept, ceilings, net->place_count, sizeof *implied);
    space->ceilings = ceilings;
    Draft frame = {0};
    draft_add_cell(space, &frame, domain->frame);
    Cell without_ceilings;
    if (cell_restrict(space, (Cell){0}, frame, &without_ceilings))
        domain->frame = cell_keep(space, without_ceilings);
    const Cells *firings = possible_firings(oracle, net, domain);
    for (unsigned round = 0; round < BOUND_ROUNDS && !space->stop; round++)
        if (!lower_ceilings(space, net, domain, firings))
            break;

    space_allow(space, 0, 1);
    space->ceilings = NULL;
    Draft bounds = {0};
    for (uint32_t p = 0; p < net->place_count; p++)
        if (ceilings[p] < implied[p])
            draft_add(space, &bounds,
                      (Constraint){affine_place(space, p).form, NO_LOWER, ceilings[p], 0});
    domain->cell = kept_cell(space, domain->cell, bounds);
    if (space->stop)
        *domain = (Domain){0};
    else
        space->ceilings = ceilings;
}

Domain domain_find(Oracle *oracle, const Net *net) {
    Space *space = oracle->space;
    if (net_first_variable_arc(net))
        return (Domain){0};
    space_allow(space, 0, ZONE_STEP_SHARE);
    Domain domain = solve_equations(space, net);
    space_allow(space, 0, ZONE_STEP_SHARE);
    find_bounds(oracle, net, &domain);
    space->spent = 0;
    return domain;
}
