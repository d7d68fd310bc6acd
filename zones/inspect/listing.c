#include "zones/inspect/listing.h"

#include "model/analysis/likeness.h"
#include "model/net/rewrite.h"
#include "zones/build/contents.h"
#include "zones/translate/cell_expr.h"

#include <string.h>

typedef struct {
    Listing *listing;
    Space *space;
    Draft invariants;
    unsigned counts, distances; /* the derived places of each kind so far */
} Lister;

static int by_place(const void *first, const void *second) {
    uint32_t a = ((const Term *)first)->place, b = ((const Term *)second)->place;
    return (a > b) - (a < b);
}

/* A sum of many affine functions. */
typedef struct {
    ARRAY(Term) terms;
    int64_t constant;
} Summand;

static void add(Summand *sum, int64_t factor, Affine function) {
    sum->constant += factor * function.constant;
    for (uint32_t i = 0; function.form && i < function.form->vector.count; i++) {
        Term term = function.form->vector.terms[i];
        ARRAY_PUSH(sum->terms,
                   (Term){term.place, (int32_t)(factor * function.scale * term.coefficient)});
    }
}

static Affine total(Space *space, Summand *sum) {
    Term *terms = sum->terms.items;
    uint32_t count = 0;
    if (terms)
        qsort(terms, sum->terms.count, sizeof *terms, by_place);
    for (size_t i = 0; terms && i < sum->terms.count; i++)
        if (count && terms[count - 1].place == terms[i].place)
            terms[count - 1].coefficient += terms[i].coefficient;
        else
            terms[count++] = terms[i];
    Affine function = affine_from_terms(space, terms, count, sum->constant);
    memory_free(terms);
    return function;
}

static Affine lifted(Space *space, const Affine *values, Affine function) {
    Summand sum = {.constant = function.constant};
    for (uint32_t i = 0; function.form && i < function.form->vector.count; i++) {
        Term term = function.form->vector.terms[i];
        add(&sum, function.scale * term.coefficient, values[term.place]);
    }
    return total(space, &sum);
}

static void draft_add_between(Space *space, Draft *draft, Affine function, int64_t lower,
                              int64_t upper) {
    if (lower != NO_LOWER)
        draft_add_inequality(space, draft,
                             affine_combine(space, 1, function, -1, affine_constant(lower)));
    if (upper != NO_UPPER)
        draft_add_inequality(space, draft,
                             affine_combine(space, -1, function, 1, affine_constant(upper)));
}

static void draft_add_lifted(Space *space, Draft *draft, const Affine *values, Cell cell) {
    for (uint32_t i = 0; i < cell.count; i++) {
        Constraint constraint = cell.constraints[i];
        Affine function = lifted(space, values, (Affine){constraint.form, 1, 0});
        if (constraint.modulus)
            draft_add_congruence(
                space, draft,
                affine_combine(space, 1, function, -1, affine_constant(constraint.lower)),
                constraint.modulus);
        else
            draft_add_between(space, draft, function, constraint.lower, constraint.upper);
    }
}

/* The space is never short of work, and its scratch arena is kept. */
static Cell cell_of(Space *space, Draft draft) {
    Cell cell;
    if (cell_restrict(space, (Cell){0}, draft, &cell))
        return cell;
    Constraint never = {affine_place(space, 0).form, NO_LOWER, -1, 0};
    return cell_keep(space, (Cell){&never, 1});
}

static Cell lifted_cell(Space *space, const Affine *values, Cell cell) {
    Draft draft = {0};
    draft_add_lifted(space, &draft, values, cell);
    return cell_of(space, draft);
}

static Quotient lifted_quotient(Space *space, const Affine *values, Quotient function) {
    return (Quotient){lifted(space, values, function.numerator), function.denominator};
}

static bool has_stem(const char *name, const char *stem) {
    return strncmp(name, stem, strlen(stem)) == 0 && strchr("[", name[strlen(stem)]);
}

static bool is_taken(const Net *net, const char *stem) {
    bool taken = false;
    for (uint32_t p = 0; p < net->place_count; p++)
        taken = taken || has_stem(net->places[p].name, stem);
    for (uint32_t i = 0; i < net->parameter_count; i++)
        taken = taken || has_stem(net->parameters[i].name, stem);
    for (uint32_t i = 0; i < net->let_count; i++)
        taken = taken || has_stem(net->lets[i].name, stem);
    return taken;
}

/* A `number` of 0 is left out of the name. */
static Affine derive(Lister *lister, const char *stem, unsigned number, DerivedPlace place) {
    Listing *listing = lister->listing;
    while (is_taken(listing->graph->net, stem))
        stem = arena_format(&lister->space->kept, "%s_", stem);
    const char *name = number ? arena_format(&lister->space->kept, "%s[%u]", stem, number) : stem;
    ARRAY_PUSH(listing->places, (Place){name, NOWHERE});
    ARRAY_PUSH(listing->derived, place);
    return affine_place(lister->space, (uint32_t)listing->places.count - 1);
}

static Affine indicator_of(Space *space, const CountedClass *class, const Affine *values,
                           uint32_t part, uint32_t state) {
    uint32_t width = class->parts.width;
    const int32_t *form = class->indicators + (size_t)(state - 1) * (width + 1);
    Summand sum = {.constant = form[width]};
    for (uint32_t i = 0; i < width; i++)
        add(&sum, form[i], values[class_part(class, part)[i]]);
    return total(space, &sum);
}

/* The part is in one state: its indicators are not negative, at most one is 1, and they decide its
 * places. */
static void constrain_part(Lister *lister, const CountedClass *class, const Affine *values,
                           uint32_t part) {
    Space *space = lister->space;
    Affine all = affine_constant(0);
    for (uint32_t state = 1; state < class->state_count; state++) {
        Affine indicator = indicator_of(space, class, values, part, state);
        draft_add_between(space, &lister->invariants, indicator, 0, NO_UPPER);
        all = affine_combine(space, 1, all, 1, indicator);
    }
    draft_add_between(space, &lister->invariants, all, NO_LOWER, 1);
    for (uint32_t i = 0; i < class->parts.width; i++) {
        Affine rest = values[class_part(class, part)[i]];
        Tokens first = class_state(class, 0)[i];
        for (uint32_t state = 1; state < class->state_count; state++)
            rest = affine_combine(space, 1, rest, first - class_state(class, state)[i],
                                  indicator_of(space, class, values, part, state));
        draft_add_between(space, &lister->invariants, rest, first, first);
    }
}

static void count_by_sums(Lister *lister, const CountedClass *class, const Affine *values,
                          Affine *counts) {
    Space *space = lister->space;
    counts[0] = affine_constant(class->parts.parts);
    for (uint32_t state = 1; state < class->state_count; state++) {
        Summand sum = {0};
        for (uint32_t part = 0; part < class->parts.parts; part++)
            add(&sum, 1, indicator_of(space, class, values, part, state));
        counts[state] = total(space, &sum);
        counts[0] = affine_combine(space, 1, counts[0], -1, counts[state]);
    }
    for (uint32_t part = 0; part < class->parts.parts; part++)
        constrain_part(lister, class, values, part);
}

static void count_by_derived_places(Lister *lister, const CountedClass *class, const Affine *values,
                                    Affine *counts) {
    Space *space = lister->space;
    Affine all = affine_constant(0);
    for (uint32_t state = 0; state < class->state_count; state++) {
        Exprs terms = {0};
        for (uint32_t part = 0; part < class->parts.parts; part++) {
            Draft draft = {0};
            for (uint32_t i = 0; i < class->parts.width; i++)
                draft_add_between(space, &draft, values[class_part(class, part)[i]],
                                  class_state(class, state)[i], class_state(class, state)[i]);
            ARRAY_PUSH(terms, expr_of_cell(&space->kept, cell_of(space, draft)));
        }
        counts[state] = derive(lister, "parts", ++lister->counts,
                               (DerivedPlace){expr_joined(&space->kept, EXPR_ADD, &terms), 0});
        all = affine_combine(space, 1, all, 1, counts[state]);
    }
    draft_add_between(space, &lister->invariants, all, class->parts.parts, class->parts.parts);
}

static const Affine *values_after(Lister *lister, const ReductionLevel *level,
                                  const Affine *values) {
    const Census *census = &level->census;
    Affine *counted = arena_allocate(&lister->space->kept, census->place_count, sizeof *counted);
    for (uint32_t p = 0; p < level->fine->place_count; p++)
        if (census->seats[p].class == NO_CLASS && census->seats[p].position != NO_POSITION)
            counted[census->seats[p].position] = values[p];
    for (uint32_t c = 0; c < census->class_count; c++) {
        const CountedClass *class = &census->classes[c];
        (class->indicators ? count_by_sums : count_by_derived_places)(lister, class, values,
                                                                      counted + class->first_place);
    }
    return counted;
}

/* The values of the places that the graph's cells speak of, if its net has these places of the
 * whole, or all. It adds the graph's invariants. */
static const Affine *values_for(Lister *lister, const ZoneGraph *graph, const uint32_t *places) {
    Affine *own = arena_allocate(&lister->space->kept, graph->net->place_count, sizeof *own);
    const Affine *values = own;
    for (uint32_t p = 0; p < graph->net->place_count; p++)
        own[p] = affine_place(lister->space, places ? places[p] : p);
    for (size_t l = 0; l < graph->reduction.levels.count; l++)
        values = values_after(lister, &graph->reduction.levels.items[l], values);
    draft_add_lifted(lister->space, &lister->invariants, values, graph->linear.domain);
    return values;
}

/* Zone by zone. */
static const Expr *distance_of_part(Lister *lister, const ComposedPart *part,
                                    const Affine *values) {
    Space *space = lister->space;
    Arena *arena = &space->kept;
    const Expr *distance = NULL;
    for (size_t i = part->graph->zones.count; i-- > 0;) {
        const Zone *zone = &part->graph->zones.items[i];
        const Expr *own =
            zone->route ? expr_of_quotient(arena, lifted_quotient(space, values, zone->route->cost))
                        : expr_number(arena, zone->kind == ZONE_GOAL ? 0
                                             : zone->kind == ZONE_TABOO
                                                 ? fmin((double)part->home_distance, MAX_TOKENS)
                                                 : MAX_TOKENS);
        distance =
            !distance
                ? own
                : expr_simplified(
                      arena, EXPR_IF, 3,
                      (const Expr *[]){expr_of_cell(arena, lifted_cell(space, values, zone->cell)),
                                       own, distance});
    }
    return distance;
}

static Affine distance_of_gate(Lister *lister, const DistanceGate *gate,
                               const Affine *const *values, bool is_root) {
    Arena *arena = &lister->space->kept;
    Exprs inputs = {0};
    for (uint32_t i = 0; i < gate->count; i++)
        ARRAY_PUSH(inputs, expr_of_affine(
                               arena, distance_of_gate(lister, &gate->inputs[i], values, false)));
    DerivedPlace place = {.least = gate->least > 1 && gate->least < gate->count ? gate->least : 0};
    place.definition =
        gate->count
            ? expr_joined(arena, gate->least == 1 ? EXPR_MIN : EXPR_ADD, &inputs)
            : distance_of_part(lister, &lister->listing->graph->composition.parts.items[gate->part],
                               values[gate->part]);
    return derive(lister, is_root ? "d" : "d_part", is_root ? 0 : ++lister->distances, place);
}

static void list_composed_firings(Lister *lister) {
    const Composition *composition = &lister->listing->graph->composition;
    Numbers all = {0};
    for (const ComposedPart *part = composition->parts.items;
         part < composition->parts.items + composition->parts.count; part++) {
        const ReductionLevel *top = reduction_top(&part->graph->reduction);
        if (part->home_distance != INFINITE_DISTANCE)
            ARRAY_PUSH(all, part->subnet->transitions[part->first_firing]);
        for (size_t z = 0; z < part->graph->zones.count; z++) {
            const Route *route = part->graph->zones.items[z].route;
            Members members = !route ? (Members){0}
                              : top  ? top->members[*route->region->transitions]
                                     : (Members){route->region->transitions, 1};
            for (uint32_t i = 0; i < members.count; i++)
                ARRAY_PUSH(all, part->subnet->transitions[members.items[i]]);
        }
    }
    numbers_sort(&all);
    lister->listing->composed_firings =
        (Members){arena_copy(&lister->space->kept, all.items, all.count, sizeof(uint32_t)),
                  (uint32_t)all.count};
    memory_free(all.items);
}

static const Affine *values_of_composition(Lister *lister) {
    const ZoneGraph *graph = lister->listing->graph;
    const Composition *composition = &graph->composition;
    Arena *arena = &lister->space->kept;
    const Affine **of_parts = arena_allocate(arena, composition->parts.count, sizeof *of_parts);
    Affine *values = arena_allocate(arena, COMPOSED_PLACES, sizeof *values);
    for (size_t i = 0; i < composition->parts.count; i++)
        of_parts[i] = values_for(lister, composition->parts.items[i].graph,
                                 composition->parts.items[i].subnet->places);
    values[COMPOSED_DISTANCE] = distance_of_gate(lister, &composition->root, of_parts, true);
    values[COMPOSED_IN_GOAL] = derive(lister, "in_goal", 0, (DerivedPlace){graph->target.goal, 0});
    if (!graph->target.taboo->constant)
        values[COMPOSED_IN_TABOO] =
            derive(lister, "in_taboo", 0, (DerivedPlace){graph->target.taboo, 0});
    list_composed_firings(lister);
    return values;
}

Listing *listing_new(const ZoneGraph *graph) {
    Listing *listing = memory_allocate(1, sizeof *listing);
    /* Forms of several places are numbered from past any derived place. */
    *listing = (Listing){space_new(16 * MAX_PLACES, NO_DEADLINE), *graph->net, .graph = graph};
    space_allow_all(&listing->space);
    Lister lister = {listing, .space = &listing->space};
    for (uint32_t p = 0; p < graph->net->place_count; p++)
        ARRAY_PUSH(listing->places, graph->net->places[p]);
    listing->values = graph->composition.parts.count ? values_of_composition(&lister)
                                                     : values_for(&lister, graph, NULL);
    listing->invariants = listing->derived.count || graph->built != graph->net
                              ? cell_of(lister.space, lister.invariants)
                              : graph->linear.domain;
    listing->net.places = listing->places.items;
    listing->net.place_count = (uint32_t)listing->places.count;
    return listing;
}

void listing_free(Listing *listing) {
    space_free(&listing->space);
    memory_free(listing->places.items);
    memory_free(listing->derived.items);
    memory_free(listing);
}

/* The count that the transition takes a part from, if others that share its members do not. */
static Affine source_of(const Listing *listing, const ReductionLevel *top, uint32_t t) {
    Arcs effect = top->net->transitions[t].effect;
    bool is_shared = false;
    for (uint32_t other = 0; other < top->net->transition_count; other++)
        is_shared = is_shared || (top->members[other].items == top->members[t].items &&
                                  !likeness_of_arcs(top->net->transitions[other].effect, effect));
    for (uint32_t i = effect.count; is_shared && i-- > 0;)
        if (effect.items[i].tokens < 0)
            return listing->values[effect.items[i].place];
    return affine_constant(0);
}

ListedZone listing_zone(Listing *listing, const ChartZone *zone) {
    const ZoneGraph *graph = listing->graph;
    const ReductionLevel *top = reduction_top(&graph->reduction);
    Space *space = &listing->space;
    ListedZone listed = {zone->kind, zone->cell, zone->distance,
                         .length = zone->region ? zone->region->length : zone->kind == ZONE_LIVE};
    if (top || graph->composition.parts.count) {
        listed.cell = lifted_cell(space, listing->values, zone->cell);
        listed.distance = lifted_quotient(space, listing->values, zone->distance);
    }
    ListedFiring *firings = arena_allocate(&space->kept, listed.length, sizeof *firings);
    for (uint32_t i = 0; i < listed.length; i++) {
        const uint32_t *t = zone->region ? &zone->region->transitions[i] : NULL;
        firings[i].any_of = !t    ? listing->composed_firings
                            : top ? top->members[*t]
                                  : (Members){t, 1};
        firings[i].from = t && top ? source_of(listing, top, *t) : affine_constant(0);
    }
    listed.firings = firings;
    return listed;
}

static int by_size(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static double derived_value(DerivedPlace place, const Tokens *marking) {
    if (!place.least)
        return expr_value(place.definition, marking);
    double *values = memory_allocate(place.definition->count, sizeof *values), sum = 0;
    for (uint32_t i = 0; i < place.definition->count; i++)
        values[i] = expr_value(place.definition->operands[i], marking);
    qsort(values, place.definition->count, sizeof *values, by_size);
    for (uint32_t i = 0; i < place.least; i++)
        sum += values[i];
    memory_free(values);
    return sum;
}

Tokens *listing_marking(const Listing *listing, const Tokens *marking) {
    uint32_t own = listing->graph->net->place_count;
    Tokens *whole = memcpy(memory_allocate(listing->net.place_count, sizeof *whole), marking,
                           own * sizeof *whole);
    for (size_t i = 0; i < listing->derived.count; i++)
        whole[own + i] =
            (Tokens)fmax(0, fmin(derived_value(listing->derived.items[i], whole), MAX_TOKENS));
    return whole;
}
