/* Who is whose child, and what follows from that. */
#include "parser/galileo/tree.h"

#include <strings.h>

enum { UNVISITED = 0, OPEN = UINT16_MAX }; /* as heights */

static TreeElement *at(const Tree *tree, uint32_t element) {
    return &tree->elements.items[element];
}

static bool has(const Numbers *numbers, uint32_t last) {
    return numbers->count && numbers->items[numbers->count - 1] == last;
}

/* In old files a dependency hangs under a gate, only to be joined to the tree. */
static bool leave_out(Tree *tree, TreeElement *gate, TreeWord name) {
    if (gate->kind == ELEMENT_VOTE && gate->threshold == 1)
        return true;
    if (gate->kind != ELEMENT_VOTE || strcasecmp(gate->label, "and") != 0)
        return tree_refuse(tree, name.where, "'%s' never fails, so it cannot be a child of '%s'",
                           name.name, gate->name.name);
    gate->threshold--;
    tree_warn(tree, name.where,
              "'%.80s' never fails, and is left out of the children of '%.80s', as Storm does",
              name.name, gate->name.name);
    return true;
}

/* A dependency fails a gate through an event that has no rate: the gate becomes an `or` of both. */
static void add_stand_in(Tree *tree, uint32_t number) {
    TreeElement gate = *at(tree, number),
                event = {gate.name, "lambda=0", ELEMENT_EVENT,
                         .rate = expr_number(tree_arena(tree), 0), .phases = 1};
    TreeElement either = {gate.name, "or", ELEMENT_VOTE, .threshold = 1,
                          .stand_in = (uint32_t)tree->elements.count + 1};
    ARRAY_PUSH(either.children, either.stand_in - 1);
    ARRAY_PUSH(either.children, either.stand_in);
    gate.name.name = tree_fresh_name(tree, "%s_itself", either.name.name);
    event.name.name = tree_fresh_name(tree, "%s_forced", either.name.name);
    *at(tree, number) = either;
    ARRAY_PUSH(tree->elements, gate);
    ARRAY_PUSH(tree->elements, event);
}

static bool add_stand_ins(Tree *tree) {
    for (uint32_t e = 0; e < tree->elements.count; e++)
        for (uint32_t i = 1, child = 0;
             at(tree, e)->kind == ELEMENT_DEPENDENCY && i < at(tree, e)->named_count; i++) {
            if (!tree_look_up(tree, at(tree, e)->named[i], &child, NULL))
                return false;
            if (element_can_fail(at(tree, child)) && at(tree, child)->kind != ELEMENT_EVENT &&
                !at(tree, child)->stand_in)
                add_stand_in(tree, child);
        }
    return true;
}

static bool adopt_child(Tree *tree, uint32_t parent, TreeWord name, uint32_t child) {
    TreeElement *gate = at(tree, parent);
    if (!element_can_fail(at(tree, child)))
        return leave_out(tree, gate, name);
    if (gate->kind == ELEMENT_DEPENDENCY && gate->children.count && at(tree, child)->stand_in)
        child = at(tree, child)->stand_in;
    if (gate->kind != ELEMENT_VOTE && gate->kind <= ELEMENT_MUTEX &&
        tree->marks.items[child] == tree->search)
        return tree_refuse(tree, name.where, "'%s' is a child of '%s' twice", name.name,
                           gate->name.name);
    tree->marks.items[child] = tree->search;
    ARRAY_PUSH(gate->children, child);
    return true;
}

static bool find_children(Tree *tree) {
    for (uint32_t e = 0; e < tree->elements.count; e++) {
        const TreeElement *gate = at(tree, e);
        tree->search++;
        for (uint32_t i = 0, child = 0; i < gate->named_count; i++)
            if (!tree_look_up(tree, gate->named[i], &child, NULL) ||
                !adopt_child(tree, e, gate->named[i], child))
                return false;
    }
    return true;
}

static bool put_in_order(Tree *tree, uint32_t number, unsigned depth) {
    TreeElement *element = at(tree, number);
    if (element->height == OPEN)
        return tree_refuse(tree, element->name.where, "'%s' lies under itself", element->name.name);
    if (element->height != UNVISITED)
        return true;
    uint32_t height = 1;
    element->height = OPEN;
    for (size_t i = 0; depth <= MAX_TREE_DEPTH && i < element->children.count; i++) {
        const TreeElement *child = at(tree, element->children.items[i]);
        if (!put_in_order(tree, element->children.items[i], depth + 1))
            return false;
        height = child->height < height ? height : child->height + 1;
    }
    element->height = height;
    ARRAY_PUSH(tree->order, number);
    return (height <= MAX_TREE_DEPTH && depth <= MAX_TREE_DEPTH) ||
           tree_refuse(tree, element->name.where, "the tree is deeper than the limit of %d levels",
                       MAX_TREE_DEPTH);
}

/* Parents come first, so that each knows by its turn whether it has any.  */
static void find_parents(Tree *tree) {
    at(tree, tree->top)->is_under_top = true;
    for (size_t i = tree->order.count; i-- > 0;) {
        uint32_t number = tree->order.items[i];
        const TreeElement *gate = at(tree, number);
        if (gate->kind == ELEMENT_SEQ)
            ARRAY_PUSH(tree->seqs, number);
        bool is_gate = tree_is_gate(tree, number);
        for (size_t c = 0; c < gate->children.count; c++) {
            TreeElement *child = at(tree, gate->children.items[c]);
            if (is_gate && !has(&child->parents, number))
                ARRAY_PUSH(child->parents, number);
            child->is_under_top |= is_gate && gate->is_under_top;
            child->is_restricted |= element_is_restriction(gate) || gate->is_restricted;
        }
    }
}

static void add_link(Tree *tree, TreeLink link) {
    if (expr_is_literally(link.probability, 0))
        return;
    if (expr_is_literally(link.probability, 1))
        link.probability = NULL;
    at(tree, link.trigger)->is_trigger = true;
    ARRAY_PUSH(at(tree, link.event)->links, (uint32_t)tree->links.count);
    ARRAY_PUSH(tree->links, link);
}

static void find_links(Tree *tree) {
    for (uint32_t e = 0; e < tree->elements.count; e++) {
        const TreeElement *element = at(tree, e);
        const uint32_t *children = element->children.items;
        if (element->kind == ELEMENT_EVENT && !element->rate && !element->lifetime.arguments[0])
            add_link(tree, (TreeLink){e, 0, e, .probability = element->probability});
        for (uint32_t i = 1; element->kind == ELEMENT_DEPENDENCY && i < element->children.count;
             i++)
            add_link(tree, (TreeLink){e, children[0], children[i], i - 1,
                                      .probability = element->probability});
    }
}

static void list_events(Tree *tree, uint32_t number, Numbers *events) {
    const TreeElement *element = at(tree, number);
    if (tree->marks.items[number] == tree->search)
        return;
    tree->marks.items[number] = tree->search;
    tree->work += 1 + element->children.count;
    if (element->kind == ELEMENT_EVENT)
        ARRAY_PUSH(*events, number);
    for (size_t i = 0; i < element->children.count; i++)
        list_events(tree, element->children.items[i], events);
}

static bool is_within_limit(Tree *tree, const TreeElement *element) {
    return tree->work <= MAX_ELABORATION ||
           tree_refuse(tree, element->name.where,
                       "writing the tree out takes more than the limit of %d steps",
                       MAX_ELABORATION);
}

bool tree_events_under(Tree *tree, uint32_t element, Numbers *events) {
    events->count = 0;
    tree->search++;
    list_events(tree, element, events);
    return is_within_limit(tree, at(tree, element));
}

/* Its children become the events under it. It does nothing if none of them can show wear. */
static bool find_inspected(Tree *tree, uint32_t number) {
    TreeElement *inspection = at(tree, number);
    Numbers events = {0};
    bool can_find = false;
    tree_events_under(tree, number, &events);
    memory_free(inspection->children.items);
    inspection->children = events;
    for (size_t i = 0; i < events.count; i++)
        can_find |= element_shows_wear(at(tree, events.items[i]));
    for (size_t i = 0; i < events.count; i++) {
        TreeElement *event = at(tree, events.items[i]);
        if (!element_shows_wear(event) && (can_find || event->repair || event->interval))
            tree_warn(tree, event->name.where,
                      "the inspection '%.80s' can never find that '%.80s' has failed, since that "
                      "has no 'interval' from 1 to its phases; give it interval=%d",
                      inspection->name.name, event->name.name, event->phases);
        event->is_listed = true;
        if (!can_find)
            continue;
        ARRAY_PUSH(event->inspectors, number);
        if (event->lifetime.arguments[0])
            return tree_refuse(tree, event->name.where,
                               "'%s' is inspected, so its lifetime must be given by 'lambda'",
                               event->name.name);
    }
    return !tree->scanning.failed;
}

/* A repair elsewhere can free a shared spare. */
static void inherit_repairs(const Tree *tree, TreeElement *element) {
    for (size_t c = 0; c < element->children.count; c++) {
        const TreeElement *child = at(tree, element->children.items[c]);
        element->is_repairable |= child->is_repairable || (element->kind == ELEMENT_SPARE &&
                                                           tree_spare_parents(tree, child) > 1);
    }
}

static bool find_repairs(Tree *tree) {
    for (uint32_t e = 0; e < tree->elements.count; e++)
        if (at(tree, e)->kind == ELEMENT_INSPECTION && !find_inspected(tree, e))
            return false;
    for (uint32_t e = 0; e < tree->elements.count; e++) {
        TreeElement *element = at(tree, e);
        /* Its repair would wait for an inspection that finds nothing. */
        if (element->is_listed && !element->inspectors.count)
            element->repair = NULL;
        element->is_repairable = element->repair || element->inspectors.count;
        tree->is_repairable |= element->is_repairable;
    }
    for (size_t i = 0; tree->is_repairable && i < tree->order.count; i++)
        inherit_repairs(tree, at(tree, tree->order.items[i]));
    return true;
}

bool tree_connect(Tree *tree) {
    const Source *source = tree->scanning.source;
    if (!tree->top_name.name)
        return tree_refuse(tree, (Location){source, 0, 0},
                           "the tree has no top event; name it, as in: toplevel \"System\";");
    if (!add_stand_ins(tree))
        return false;
    tree->marks.items = memory_allocate(tree->elements.count, sizeof(uint32_t));
    if (!tree_look_up(tree, tree->top_name, &tree->top, NULL) || !find_children(tree))
        return false;
    if (!element_can_fail(at(tree, tree->top)))
        return tree_refuse(tree, tree->top_name.where,
                           "'%s' never fails, so it cannot be the top event", tree->top_name.name);
    for (uint32_t e = 0; e < tree->elements.count; e++)
        if (!put_in_order(tree, e, 1))
            return false;
    find_parents(tree);
    find_links(tree);
    return find_repairs(tree);
}

static void meet(Tree *tree, uint32_t element, const bool *ignored) {
    tree->work++;
    if (tree->marks.items[element] != tree->search && !(ignored && ignored[element]))
        ARRAY_PUSH(tree->stack, element);
    tree->marks.items[element] = tree->search;
}

bool tree_causes(Tree *tree, uint32_t element, const bool *ignored, Numbers *found) {
    found->count = 0;
    tree->search++;
    meet(tree, element, ignored);
    while (tree->stack.count) {
        uint32_t next = tree->stack.items[--tree->stack.count];
        const TreeElement *cause = at(tree, next);
        ARRAY_PUSH(*found, next);
        for (size_t i = 0; i < cause->children.count; i++)
            meet(tree, cause->children.items[i], ignored);
        for (size_t i = 0; i < cause->links.count; i++)
            meet(tree, tree->links.items[cause->links.items[i]].trigger, ignored);
        /* A dependent may have waited for its turn. */
        for (size_t i = 0; cause->links.count && cause->is_restricted && i < tree->seqs.count; i++)
            meet(tree, tree->seqs.items[i], ignored);
    }
    return is_within_limit(tree, at(tree, element));
}

uint32_t tree_spare_parents(const Tree *tree, const TreeElement *element) {
    uint32_t count = 0;
    for (size_t i = 0; i < element->parents.count; i++)
        count += at(tree, element->parents.items[i])->kind == ELEMENT_SPARE;
    return count;
}

uint32_t tree_primary_parents(const Tree *tree, uint32_t element) {
    const Numbers *parents = &at(tree, element)->parents;
    uint32_t count = 0;
    for (size_t i = 0; i < parents->count; i++)
        count += at(tree, parents->items[i])->kind == ELEMENT_SPARE &&
                 *at(tree, parents->items[i])->children.items == element;
    return count;
}
