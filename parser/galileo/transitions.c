/* The transitions of a tree's net. After a timed firing the spares settle, then the latches, and
 * then one dependency acts, until nothing is left to do. */
#include "parser/galileo/translation.h"

#include <string.h>

/* Above the priorities of the dependencies. */
typedef enum { RANK_LATCH = 1, RANK_CLAIM, RANK_RELEASE } Rank;

typedef struct {
    Translation *translation;
    Arena *arena;
    int32_t link_ranks;
    /* A place for each event that is repaired in time after an inspection. */
    const Expr **in_repair;
} TreeWriter;

static const char *name_of(const TreeWriter *writer, uint32_t element) {
    return translation_element(writer->translation, element)->name.name;
}

static const char *place_name(const TreeWriter *writer, const Expr *place) {
    return place->constant ? "" : writer->translation->builder->places.items[place->index].name;
}

static void arc(const TreeWriter *writer, Side side, const Expr *place, Tokens tokens) {
    if (!place->constant && tokens)
        builder_add_arc(writer->translation->builder, side, place->index, tokens);
}

static void variable_arc(const TreeWriter *writer, Side side, const Expr *place,
                         const Expr *weight) {
    if (!place->constant)
        builder_add_variable_arc(writer->translation->builder, side, place->index, weight);
}

/* It takes the arcs so far. Returns its number, or NO_ELEMENT if it could never fire. */
static uint32_t add(const TreeWriter *writer, uint32_t element, uint32_t event,
                    Transition transition) {
    Translation *translation = writer->translation;
    bool *failed = &translation->tree->scanning.failed;
    transition.where = translation_element(translation, element)->name.where;
    transition.role_given = transition.timing != TIMING_IMMEDIATE;
    transition.role = event == NO_TREE_NODE ? ROLE_REPAIR : ROLE_FAILURE;
    if (*failed || (transition.guard && expr_is_zero(transition.guard))) {
        builder_drop_arcs(translation->builder);
        return NO_ELEMENT;
    }
    *failed = !builder_add_transition(translation->builder, transition);
    ARRAY_PUSH(translation->events, event);
    return (uint32_t)translation->events.count - 1;
}

static Transition immediate(const TreeWriter *writer, const char *name, const Expr *guard,
                            int32_t priority) {
    return (Transition){name, .guard = guard, .timing = TIMING_IMMEDIATE,
                        .rate = expr_number(writer->arena, 1), .priority = priority};
}

static const Expr *is_below(const TreeWriter *writer, const Expr *place, Tokens tokens) {
    return expr_compared(writer->arena, place, EXPR_LESS, tokens);
}

static const Expr *complement(const TreeWriter *writer, const Expr *probability) {
    return expr_binary(writer->arena, EXPR_SUBTRACT, expr_number(writer->arena, 1), probability);
}

static const Expr *may_fail(const TreeWriter *writer, uint32_t event) {
    const ElementState *state = &writer->translation->states[event];
    return condition_and(
        writer->arena,
        is_below(writer, state->place, translation_element(writer->translation, event)->phases),
        state->allowed);
}

static bool lies_under_cold_gate(const Translation *translation, const TreeElement *element) {
    while (element->parents.count && element->kind != ELEMENT_SPARE)
        element = translation_element(translation, *element->parents.items);
    return element->is_cold;
}

static const Expr *dormancy_of(const TreeWriter *writer, const TreeElement *event,
                               const Expr *active) {
    if (event->dormancy || active->constant)
        return event->dormancy ? event->dormancy : expr_number(writer->arena, 1);
    bool is_cold = lies_under_cold_gate(writer->translation, event);
    tree_warn(writer->translation->tree, event->name.where,
              "'%s' may be dormant, and has no 'dorm'; it is read as %d, where Storm reads 1 and "
              "DFTCalc 0",
              event->name.name, !is_cold);
    return expr_number(writer->arena, !is_cold);
}

/* With a lifetime and a probability, it is decided at time 0 whether it can fail at all. */
static const Expr *add_immunity(const TreeWriter *writer, uint32_t number) {
    Translation *translation = writer->translation;
    Tree *tree = translation->tree;
    const Expr *probability = translation_element(translation, number)->probability;
    if (!probability || expr_is_literally(probability, 1))
        return NULL;
    const char *name = name_of(writer, number);
    const Expr *undecided = translation_add_place(translation, number,
                                                  tree_fresh_name(tree, "%s_undecided", name), 1),
               *immune = translation_add_place(translation, number,
                                               tree_fresh_name(tree, "%s_immune", name), 0);
    Transition toss = immediate(writer, tree_fresh_name(tree, "%s_can_fail", name), NULL,
                                writer->link_ranks + RANK_LATCH);
    toss.rate = probability;
    arc(writer, SIDE_INPUT, undecided, 1);
    add(writer, number, NO_TREE_NODE, toss);
    toss.name = place_name(writer, immune);
    toss.rate = complement(writer, probability);
    arc(writer, SIDE_INPUT, undecided, 1);
    arc(writer, SIDE_OUTPUT, immune, 1);
    add(writer, number, NO_TREE_NODE, toss);
    return is_below(writer, immune, 1);
}

static void add_failure(const TreeWriter *writer, uint32_t number) {
    Translation *translation = writer->translation;
    Arena *arena = writer->arena;
    const TreeElement *event = translation_element(translation, number);
    if (!element_has_lifetime(event))
        return;
    Transition failure = {
        event->name.name, .rate = event->rate, .timing = event->rate ? TIMING_RATE : TIMING_DELAY,
        .delay = event->lifetime,
        .guard = condition_and(arena, may_fail(writer, number), add_immunity(writer, number))};
    const Expr *active = expr_is_literally(event->dormancy, 1)
                             ? expr_number(arena, 1)
                             : translation_active(translation, number),
               *dormancy = dormancy_of(writer, event, active);
    if (expr_is_literally(dormancy, 0))
        failure.guard = condition_and(arena, failure.guard, active);
    else if (event->rate && !expr_is_literally(dormancy, 1) &&
             !(active->constant && active->value != 0))
        failure.rate = expr_simplified(
            arena, EXPR_IF, 3,
            (const Expr *[]){active, event->rate,
                             expr_binary(arena, EXPR_MULTIPLY, dormancy, event->rate)});
    else if (!expr_is_literally(dormancy, 1) && !active->constant)
        tree_refuse(translation->tree, event->name.where,
                    "'%s' has no 'lambda', so its 'dorm' must be 0 or 1", event->name.name);
    arc(writer, SIDE_OUTPUT, translation->states[number].place, 1);
    translation->states[number].transition = add(writer, number, number, failure);
}

static void add_repair(const TreeWriter *writer, uint32_t number) {
    Translation *translation = writer->translation;
    const TreeElement *event = translation_element(translation, number);
    const Expr *place = translation->states[number].place;
    if (event->inspectors.count) {
        writer->in_repair[number] = translation_add_place(
            translation, number,
            tree_fresh_name(translation->tree, "%s_in_repair", event->name.name), 0);
        arc(writer, SIDE_INPUT, writer->in_repair[number], 1);
    }
    if (event->inspectors.count && (event->phases > 1 || event->inspectors.count > 1))
        variable_arc(writer, SIDE_INPUT, place, place);
    else
        arc(writer, SIDE_INPUT, place, event->phases);
    add(writer, number, NO_TREE_NODE,
        (Transition){tree_fresh_name(translation->tree, "%s_repair", event->name.name),
                     .rate = event->repair});
}

/* That it has passed so many phases, and no repair has been begun. */
static const Expr *is_worn(const TreeWriter *writer, uint32_t event, Tokens phases) {
    const Expr *in_repair = writer->in_repair[event];
    return condition_and(writer->arena,
                         expr_compared(writer->arena, writer->translation->states[event].place,
                                       EXPR_AT_LEAST, phases),
                         in_repair ? is_below(writer, in_repair, 1) : NULL);
}

/* NULL if any wear at all is found. */
static const Expr *finds_wear(const TreeWriter *writer, const Numbers *events) {
    Exprs signs = {0};
    bool finds_any = true;
    for (size_t i = 0; i < events->count; i++) {
        const TreeElement *event = translation_element(writer->translation, events->items[i]);
        finds_any = finds_any && event->interval == 1;
        if (element_shows_wear(event))
            ARRAY_PUSH(signs, is_worn(writer, events->items[i], event->interval));
    }
    const Expr *found = expr_joined(writer->arena, EXPR_OR, &signs);
    return finds_any ? NULL : found;
}

static void add_inspection(const TreeWriter *writer, uint32_t number) {
    Translation *translation = writer->translation;
    Arena *arena = writer->arena;
    const TreeElement *inspection = translation_element(translation, number);
    const Expr *found = finds_wear(writer, &inspection->children);
    if (!inspection->children.count || (found && found->constant))
        return;
    if (inspection->phases > 1) {
        const Expr *passed = translation_add_place(
            translation, number,
            tree_fresh_name(translation->tree, "%s_phases", inspection->name.name), 0);
        arc(writer, SIDE_OUTPUT, passed, 1);
        add(writer, number, NO_TREE_NODE,
            (Transition){tree_fresh_name(translation->tree, "%s_nears", inspection->name.name),
                         .guard = is_below(writer, passed, inspection->phases - 1),
                         .rate = inspection->rate});
        arc(writer, SIDE_INPUT, passed, inspection->phases - 1);
    }
    for (size_t i = 0; i < inspection->children.count; i++) {
        uint32_t event = inspection->children.items[i];
        const Expr *place = translation->states[event].place;
        if (writer->in_repair[event])
            variable_arc(writer, SIDE_OUTPUT, writer->in_repair[event],
                         condition_and(arena, found, is_worn(writer, event, 1)));
        else
            variable_arc(writer, SIDE_INPUT, place,
                         found ? expr_binary(arena, EXPR_MULTIPLY, found, place) : place);
    }
    add(writer, number, NO_TREE_NODE,
        inspection->phases ? (Transition){inspection->name.name, .rate = inspection->rate}
                           : (Transition){inspection->name.name, .timing = TIMING_DELAY,
                                          .delay = {DELAY_DETERMINISTIC, {inspection->rate}}});
}

/* Two immediate transitions, which keep a token in the place from when `set` holds until `cleared`
 * does. */
static void add_switch(const TreeWriter *writer, Latch latch, const char *names[2], Rank setting,
                       Rank clearing) {
    arc(writer, SIDE_OUTPUT, latch.place, 1);
    add(writer, latch.element, NO_TREE_NODE,
        immediate(writer, names[0],
                  condition_and(writer->arena, is_below(writer, latch.place, 1), latch.set),
                  writer->link_ranks + (int32_t)setting));
    if (!latch.cleared)
        return;
    arc(writer, SIDE_INPUT, latch.place, 1);
    add(writer, latch.element, NO_TREE_NODE,
        immediate(writer, names[1], latch.cleared, writer->link_ranks + (int32_t)clearing));
}

static void add_latch(const TreeWriter *writer, Latch latch) {
    const char *name = place_name(writer, latch.place);
    add_switch(writer, latch,
               (const char *[]){name, tree_fresh_name(writer->translation->tree, "%s_ends", name)},
               RANK_LATCH, RANK_LATCH);
}

/* A spare that has failed is let go, so that the marking forgets who had it. */
static void add_claim(const TreeWriter *writer, uint32_t gate, uint32_t position) {
    Translation *translation = writer->translation;
    Arena *arena = writer->arena;
    const TreeElement *element = translation_element(translation, gate);
    uint32_t child = element->children.items[position];
    const Expr *failed = translation->states[child].failed,
               *wanted = condition_and(arena, translation_has_reached(translation, gate, position),
                                       condition_not(arena, failed));

    add_switch(writer,
               (Latch){gate, translation->states[gate].uses[position],
                       condition_and(
                           arena, wanted,
                           condition_not(arena, translation_is_taken(translation, gate, position))),
                       translation->tree->is_repairable ? condition_not(arena, wanted) : failed},
               (const char *[]){tree_fresh_name(translation->tree, "%s_claims_%s",
                                                element->name.name, name_of(writer, child)),
                                tree_fresh_name(translation->tree, "%s_releases_%s",
                                                element->name.name, name_of(writer, child))},
               RANK_CLAIM, RANK_RELEASE);
}

static void add_forced_failure(const TreeWriter *writer, const TreeLink *link,
                               Transition transition) {
    const Expr *place = writer->translation->states[link->event].place;
    Tokens phases = translation_element(writer->translation, link->event)->phases;
    if (phases > 1)
        variable_arc(writer, SIDE_INPUT, place, place);
    arc(writer, SIDE_OUTPUT, place, phases);
    add(writer, link->gate, link->event, transition);
}

/* A link with a probability has one try for each failure of its trigger. */
static void add_link(const TreeWriter *writer, const TreeLink *link) {
    Translation *translation = writer->translation;
    Tree *tree = translation->tree;
    const char *event = name_of(writer, link->event), *gate = name_of(writer, link->gate);
    const Expr *trigger = translation->states[link->trigger].failed;
    bool is_own = link->gate == link->event;
    Transition act =
        immediate(writer, is_own ? event : tree_fresh_name(tree, "%s_fails_%s", gate, event),
                  condition_and(writer->arena, trigger, may_fail(writer, link->event)),
                  writer->link_ranks - (int32_t)link->position);
    if (!link->probability && !is_own) {
        add_forced_failure(writer, link, act);
        return;
    }
    const char *name = is_own ? tree_fresh_name(tree, "%s_spared", event)
                              : tree_fresh_name(tree, "%s_spares_%s", gate, event);
    const Expr *tried = translation_add_place(translation, link->gate, name, 0);
    act.guard = condition_and(writer->arena, act.guard, is_below(writer, tried, 1));
    act.rate = link->probability ? link->probability : act.rate;
    arc(writer, SIDE_OUTPUT, tried, translation_element(translation, link->event)->is_repairable);
    add_forced_failure(writer, link, act);
    act.name = name;
    act.rate = complement(writer, act.rate);
    arc(writer, SIDE_OUTPUT, tried, 1);
    add(writer, link->gate, NO_TREE_NODE, act);
    if (!tree->is_repairable)
        return;
    arc(writer, SIDE_INPUT, tried, 1);
    add(writer, link->gate, NO_TREE_NODE,
        immediate(writer, tree_fresh_name(tree, "%s_ends", name),
                  condition_not(writer->arena, trigger), writer->link_ranks + RANK_LATCH));
}

void translation_add_transitions(Translation *translation) {
    Tree *tree = translation->tree;
    TreeWriter writer = {
        translation, translation->arena,
        .in_repair = arena_allocate(&tree->arena, tree->elements.count, sizeof(const Expr *))};
    for (size_t l = 0; l < tree->links.count; l++) {
        TreeLink link = tree->links.items[l];
        if (!link.is_condition && (int32_t)link.position >= writer.link_ranks)
            writer.link_ranks = (int32_t)link.position + 1;
    }
    for (uint32_t e = 0; e < tree->elements.count; e++) {
        const TreeElement *element = translation_element(translation, e);
        translation->states[e].transition = NO_ELEMENT;
        if (element->kind == ELEMENT_EVENT)
            add_failure(&writer, e);
        if (element->repair)
            add_repair(&writer, e);
    }
    for (uint32_t e = 0; e < tree->elements.count && !tree->scanning.failed; e++) {
        const TreeElement *element = translation_element(translation, e);
        if (element->kind == ELEMENT_INSPECTION)
            add_inspection(&writer, e);
        for (uint32_t c = 0; element->kind == ELEMENT_SPARE && c < element->children.count; c++)
            if (translation->states[e].uses[c])
                add_claim(&writer, e, c);
    }
    for (size_t i = 0; i < translation->latches.count; i++)
        add_latch(&writer, translation->latches.items[i]);
    for (size_t l = 0; l < tree->links.count; l++)
        if (!tree->links.items[l].is_condition)
            add_link(&writer, &tree->links.items[l]);
}
