/* An event is irrelevant once every way from it to the top passes a gate that has failed, or can no
 * longer fail. To stop it then saves markings. It is judged only by the places of its own
 * independent component, so that parts which were independent stay so.
 *
 * Without repairs, failures only add up. A gate has failed for sure if it has with nothing failed
 * outside the component, and is failsafe if it has not with everything failed. */
#include "model/reduce/components.h"
#include "parser/galileo/translation.h"

/* A smaller component has too few markings to gain, and a larger guard costs more than it saves. */
enum { LEAST_PLACES = 4, MOST_GUARD_TERMS = 2000, MOST_WORK = 300000 };

typedef struct {
    Translation *translation;
    Components components;
    uint32_t component;
    bool *is_latch;  /* of each place */
    bool *is_needed; /* of each element: it acts in other ways than through its parents */
    Substitution at_best, at_worst;
    const Expr **passes; /* of each gate: a child's failure can matter through it */
    uint32_t *known_for; /* the component for which that is, plus 1 */
} Relevance;

static bool is_inside(Relevance *relevance, uint32_t place) {
    return components_find(&relevance->components, place) == relevance->component;
}

static const Expr *value_at_best(void *context, uint32_t place) {
    Relevance *relevance = context;
    Arena *arena = relevance->translation->arena;
    return is_inside(relevance, place) ? expr_place(arena, place)
                                       : expr_number(arena, relevance->is_latch[place]);
}

static const Expr *value_at_worst(void *context, uint32_t place) {
    Relevance *relevance = context;
    Arena *arena = relevance->translation->arena;
    if (!relevance->is_latch[place])
        return expr_number(arena, MAX_TOKENS);
    return is_inside(relevance, place) ? expr_place(arena, place) : expr_number(arena, 0);
}

static const Expr *passes(Relevance *relevance, uint32_t number);

static const Expr *matters(Relevance *relevance, uint32_t number) {
    Arena *arena = relevance->translation->arena;
    const Numbers *parents = &translation_element(relevance->translation, number)->parents;
    Exprs ways = {0};
    for (size_t p = 0; !relevance->is_needed[number] && p < parents->count; p++) {
        const Expr *way = passes(relevance, parents->items[p]);
        if (!ways.count || way != ways.items[ways.count - 1])
            ARRAY_PUSH(ways, way);
    }
    const Expr *any = expr_joined(arena, EXPR_OR, &ways);
    return relevance->is_needed[number] || any->size > MOST_GUARD_TERMS ? expr_number(arena, 1)
                                                                        : any;
}

/* Whether its only parent has the same fate: an `or` fails with it, and an `and` is failsafe with
 * it. */
static bool is_told_above(const Relevance *relevance, uint32_t number, ExprKind junction) {
    const TreeElement *gate = translation_element(relevance->translation, number);
    if (relevance->is_needed[number] || gate->parents.count != 1)
        return false;
    const TreeElement *parent = translation_element(relevance->translation, *gate->parents.items);
    return parent->kind == ELEMENT_VOTE && parent->children.count > 1 &&
           parent->threshold == (junction == EXPR_OR ? 1 : parent->children.count);
}

static const Expr *passes(Relevance *relevance, uint32_t number) {
    Arena *arena = relevance->translation->arena;
    const TreeElement *gate = translation_element(relevance->translation, number);
    const Expr *failed = relevance->translation->states[number].failed;
    if (relevance->known_for[number] == relevance->component + 1)
        return relevance->passes[number];
    const Expr *above = matters(relevance, number), *open = above;
    bool fails_early = gate->kind == ELEMENT_POR ||
                       (gate->kind == ELEMENT_VOTE && gate->threshold < gate->children.count),
         is_sharer = gate->kind == ELEMENT_SPARE && relevance->is_needed[number];
    if (fails_early && !is_told_above(relevance, number, EXPR_OR))
        open = condition_and(arena, open,
                             condition_not(arena, substitution_apply(&relevance->at_best, failed)));
    if (!is_sharer && !is_told_above(relevance, number, EXPR_AND))
        open = condition_and(arena, open, substitution_apply(&relevance->at_worst, failed));
    if (open != above && open->kind != EXPR_LESS && !open->constant)
        builder_add_let(
            relevance->translation->builder,
            tree_fresh_name(relevance->translation->tree, "%s_matters", gate->name.name), open);
    relevance->known_for[number] = relevance->component + 1;
    return relevance->passes[number] = open;
}

/* A spare gate also decides what is active, and what is left for others. */
static void mark_needed(Relevance *relevance) {
    const Tree *tree = relevance->translation->tree;
    bool *is_seen_elsewhere =
        memory_allocate(tree->elements.count, sizeof(bool)); /* or something under it is */
    for (size_t i = 0; i < tree->order.count; i++) {
        uint32_t number = tree->order.items[i];
        const TreeElement *element = &tree->elements.items[number];
        bool shares = false;
        for (size_t c = 0; c < element->children.count; c++)
            shares |= is_seen_elsewhere[element->children.items[c]];
        relevance->is_needed[number] = number == tree->top || element->is_trigger ||
                                       element->is_restricted ||
                                       (element->kind == ELEMENT_SPARE && shares);
        is_seen_elsewhere[number] =
            shares || element->parents.count > 1 || element->is_trigger || element->is_restricted;
    }
    memory_free(is_seen_elsewhere);
}

static void stop_component(Relevance *relevance, const Numbers *events) {
    Translation *translation = relevance->translation;
    relevance->at_best = (Substitution){translation->arena, value_at_best, relevance, NULL};
    relevance->at_worst = (Substitution){translation->arena, value_at_worst, relevance, NULL};
    for (size_t i = 0; i < events->count; i++) {
        const Expr *guard = matters(relevance, events->items[i]);
        if (!guard->constant && !translation->tree->scanning.failed)
            translation->tree->scanning.failed = !builder_add_guard(
                translation->builder, translation->states[events->items[i]].transition, guard);
    }
    substitution_free(&relevance->at_best);
    substitution_free(&relevance->at_worst);
}

/* The events that fail by themselves, listed at the place that names their component. The caller
 * frees the lists. Returns how many components are large enough. */
static size_t list_events(Relevance *relevance, uint32_t place_count, Numbers *events) {
    const Translation *translation = relevance->translation;
    uint32_t *sizes = memory_allocate(place_count, sizeof *sizes);
    size_t large = 0;
    for (uint32_t p = 0; p < place_count; p++) {
        uint32_t component = components_find(&relevance->components, p);
        large += component != NO_COMPONENT && ++sizes[component] == LEAST_PLACES;
    }
    for (uint32_t e = 0; e < translation->tree->elements.count; e++) {
        const ElementState *state = &translation->states[e];
        uint32_t component = state->transition == NO_ELEMENT
                                 ? NO_COMPONENT
                                 : components_find(&relevance->components, state->place->index);
        if (component != NO_COMPONENT && sizes[component] >= LEAST_PLACES)
            ARRAY_PUSH(events[component], e);
    }
    memory_free(sizes);
    return large;
}

void translation_stop_irrelevant(Translation *translation) {
    const Tree *tree = translation->tree;
    const NetBuilder *builder = translation->builder;
    if (tree->is_repairable || !tree->asks_only_top)
        return;
    const Net so_far = {.transitions = builder->transitions.items,
                        .transition_count = (uint32_t)builder->transitions.count,
                        .place_count = (uint32_t)builder->places.count};
    size_t count = tree->elements.count, edges = 0;
    Relevance relevance = {translation,
                           components_of(&so_far),
                           0,
                           memory_allocate(so_far.place_count, sizeof(bool)),
                           memory_allocate(count, sizeof(bool)),
                           .passes = memory_allocate(count, sizeof(const Expr *)),
                           .known_for = memory_allocate(count, sizeof(uint32_t))};
    for (size_t i = 0; i < translation->latches.count; i++)
        relevance.is_latch[translation->latches.items[i].place->index] = true;
    for (size_t e = 0; e < count; e++)
        edges += tree->elements.items[e].children.count;
    mark_needed(&relevance);
    Numbers *events = memory_allocate(so_far.place_count, sizeof *events);
    bool is_affordable = list_events(&relevance, so_far.place_count, events) * edges <= MOST_WORK;
    for (relevance.component = 0; relevance.component < so_far.place_count; relevance.component++) {
        if (is_affordable)
            stop_component(&relevance, &events[relevance.component]);
        memory_free(events[relevance.component].items);
    }
    memory_free(events);
    components_free(&relevance.components);
    memory_free(relevance.is_latch);
    memory_free(relevance.is_needed);
    memory_free((void *)relevance.passes);
    memory_free(relevance.known_for);
}
