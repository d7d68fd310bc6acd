#include "parser/galileo/galileo.h"

#include "parser/galileo/translation.h"
#include "parser/spn/spn.h"

#include <string.h>

static bool asks_only_top(const Overrides *overrides) {
    for (size_t m = 0; m < overrides->measure_count; m++)
        for (const MeasureForm *form = MEASURE_FORMS; form < MEASURE_FORMS + MEASURE_KINDS; form++)
            if (form->traits & TRAIT_REWARD && strstr(overrides->measures[m], form->name))
                return false;
    return !overrides->goal && !overrides->taboo;
}

/* The start is left out, so each number is one less. */
static const FaultTree *picture_of(const Translation *translation) {
    const Tree *tree = translation->tree;
    Arena *arena = translation->arena;
    TreeNode *nodes = arena_allocate(arena, tree->elements.count - 1, sizeof *nodes);
    for (size_t e = 1; e < tree->elements.count; e++) {
        const TreeElement *element = &tree->elements.items[e];
        uint32_t *children = arena_allocate(arena, element->children.count, sizeof *children);
        for (size_t c = 0; c < element->children.count; c++)
            children[c] = element->children.items[c] - 1;
        bool is_gate = tree_is_gate(tree, (uint32_t)e);
        nodes[e - 1] = (TreeNode){arena_format(arena, "%s", element->name.name),
                                  arena_format(arena, "%s", element->label),
                                  element->kind == ELEMENT_EVENT ? TREE_EVENT
                                  : is_gate                      ? TREE_GATE
                                                                 : TREE_CONSTRAINT,
                                  children,
                                  (uint32_t)element->children.count,
                                  element->kind != ELEMENT_VOTE && element->kind != ELEMENT_MUTEX &&
                                      element->kind != ELEMENT_INSPECTION};
    }
    uint32_t *events = arena_allocate(arena, translation->events.count, sizeof *events);
    for (size_t t = 0; t < translation->events.count; t++)
        events[t] = translation->events.items[t] - (translation->events.items[t] != NO_TREE_NODE);
    FaultTree picture = {nodes, (uint32_t)tree->elements.count - 1, tree->top - 1, events};
    return arena_copy(arena, &picture, 1, sizeof picture);
}

/* Unless its place has its name. */
static bool needs_a_let(const Translation *translation, uint32_t number) {
    const TreeElement *element = translation_element(translation, number);
    const Expr *place = translation->states[number].place;
    return element->kind != ELEMENT_START && element_can_fail(element) &&
           !(place && strcmp(translation->builder->places.items[place->index].name,
                             element->name.name) == 0);
}

static void add_lets(Translation *translation) {
    const Numbers *order = &translation->tree->order;
    for (size_t i = 0; i < order->count; i++)
        if (needs_a_let(translation, order->items[i]))
            builder_add_let(translation->builder,
                            translation_element(translation, order->items[i])->name.name,
                            translation->states[order->items[i]].failed);
}

static void warn_of_question(Translation *translation) {
    Tree *tree = translation->tree;
    const NetBuilder *builder = translation->builder;
    unsigned traits = 0;
    for (size_t m = 0; m < builder->measures.count; m++)
        traits |= MEASURE_FORMS[builder->measures.items[m].kind].traits;
    for (const TreeElement *element = tree->elements.items;
         element < tree->elements.items + tree->elements.count; element++) {
        if (traits & TRAIT_TABOO && (tree->is_repairable || tree->overrides->taboo) &&
            element->kind == ELEMENT_EVENT && element->probability)
            tree_warn(tree, element->name.where,
                      "a firing at time 0 decides the 'prob' of '%.80s', so the initial marking "
                      "never comes back, and a taboo set counts from that firing on; ask for a "
                      "measure without one, such as unreliability(T)",
                      element->name.name);
        if (traits & (TRAIT_AVAILABILITY | TRAIT_DOWNTIME) && element->is_listed &&
            !element->is_repairable)
            tree_warn(tree, element->name.where,
                      "'%.80s' is inspected but never repaired, since no event of its inspection "
                      "has an 'interval'",
                      element->name.name);
    }
}

/* In the options, the name of a gate or an event says that it has failed. */
static void ask(Translation *translation) {
    const Tree *tree = translation->tree;
    NetBuilder *builder = translation->builder;
    builder->net->goal = translation->states[tree->top].failed;
    builder->net->goal_where = tree->top_name.where;
    builder->net->tree = picture_of(translation);
    builder_add_measure(builder, (Measure){.kind = MEASURE_MTTF});
    SpnReader *reader = spn_open(builder, tree->overrides);
    for (uint32_t e = 0; e < tree->elements.count; e++)
        if (needs_a_let(translation, e))
            spn_add_name(reader, tree->elements.items[e].name.name, translation->states[e].failed,
                         tree->elements.items[e].name.where);
    spn_read_options(reader, NOWHERE);
    spn_close(reader);
    warn_of_question(translation);
}

static void translate(Tree *tree) {
    Translation translation = {
        tree, tree->builder, tree_arena(tree),
        .states = arena_allocate(&tree->arena, tree->elements.count, sizeof(ElementState))};
    void (*const stages[])(Translation *) = {translation_find_conditions, add_lets,
                                             translation_add_transitions,
                                             translation_stop_irrelevant, ask};
    for (size_t i = 0; i < LENGTH(stages) && !tree->scanning.failed; i++)
        stages[i](&translation);

    memory_free(translation.latches.items);
    memory_free(translation.events.items);
}

static void tree_free(Tree *tree) {
    for (TreeElement *element = tree->elements.items;
         element < tree->elements.items + tree->elements.count; element++) {
        memory_free(element->children.items);
        memory_free(element->parents.items);
        memory_free(element->links.items);
        memory_free(element->inspectors.items);
    }
    tree_free_names(tree);
    memory_free(tree->elements.items);
    memory_free(tree->links.items);
    memory_free(tree->words.items);
    memory_free(tree->order.items);
    memory_free(tree->seqs.items);
    memory_free(tree->marks.items);
    memory_free(tree->stack.items);
    arena_release(&tree->arena);
}

void galileo_read(NetBuilder *builder, const Source *source, const Overrides *overrides) {
    Tree tree = {
        .builder = builder, .overrides = overrides, .asks_only_top = asks_only_top(overrides)};
    tree.scanning = (Scanning){.source = source, .errors = builder->errors};
    ARRAY_PUSH(tree.elements, (TreeElement){.kind = ELEMENT_START});
    galileo_parse_text(&tree);
    if (!tree.scanning.failed && tree_connect(&tree) && tree_check_simultaneity(&tree))
        translate(&tree);
    tree_free(&tree);
}
