/* Two elements can fail in one instant only if they have a common cause: an event, or the start,
 * from which gates and dependencies lead to both. Where those are children of a gate that looks at
 * the order, or make two gates reach for one spare, a rule must decide. */
#include "parser/galileo/tree.h"

typedef struct {
    Tree *tree;
    bool *is_fatal;   /* the top fails with it, so that no order matters then */
    bool *is_ordered; /* the order in which dependencies fail it may matter */
    uint32_t *owners; /* the last side that each event causes, as numbered by `sides` */
    uint32_t sides;
    Numbers found, causes; /* of one side, and of all the sides */
} Simultaneity;

typedef struct {
    const TreeElement *cause; /* NULL if there is none */
    bool has_links;
} CommonCause;

static bool can_start_a_failure(const TreeElement *element) {
    return element->kind == ELEMENT_START || element_has_lifetime(element);
}

static void mark_fatal(Simultaneity *check) {
    const Tree *tree = check->tree;

    check->is_fatal[tree->top] = tree->asks_only_top && !tree->is_repairable;
    for (size_t i = tree->order.count; i-- > 0;) {
        const TreeElement *gate = &tree->elements.items[tree->order.items[i]];
        if (check->is_fatal[tree->order.items[i]] && gate->kind == ELEMENT_VOTE &&
            gate->threshold == 1)
            for (size_t c = 0; c < gate->children.count; c++)
                check->is_fatal[gate->children.items[c]] =
                    !tree->elements.items[gate->children.items[c]].is_restricted;
    }
}

static CommonCause common_cause(Simultaneity *check, const Numbers *sides) {
    Tree *tree = check->tree;
    CommonCause common = {0};
    uint32_t first = check->sides + 1;
    check->causes.count = 0;
    for (size_t s = 0;
         s < sides->count && tree_causes(tree, sides->items[s], check->is_fatal, &check->found);
         s++) {
        check->sides++;
        for (size_t i = 0; i < check->found.count; i++) {
            uint32_t number = check->found.items[i];
            const TreeElement *cause = &tree->elements.items[number];
            if (check->owners[number] >= first && can_start_a_failure(cause))
                common.cause = cause;
            check->owners[number] = check->sides;
            common.has_links |= cause->links.count > 0;
            ARRAY_PUSH(check->causes, number);
        }
    }
    for (size_t i = 0; common.cause && i < check->causes.count; i++)
        check->is_ordered[check->causes.items[i]] = true;
    return common;
}

static const char *occasion(Tree *tree, const TreeElement *cause) {
    return cause->kind == ELEMENT_START
               ? "at time 0"
               : arena_format(&tree->arena, "when '%.80s' fails", cause->name.name);
}

static const char LINK_RULE[] = "a trigger fails before its dependents, and those fail in the "
                                "order of their lists, ties at random";

static void check_gate(Simultaneity *check, const TreeElement *gate) {
    Tree *tree = check->tree;
    CommonCause common = common_cause(check, &gate->children);
    if (!common.cause)
        return;
    const char *fact = arena_format(&tree->arena, "children of '%.80s' may fail together %s",
                                    gate->name.name, occasion(tree, common.cause));
    if (gate->ties == TIES_EXCLUSIVE)
        tree_refuse(tree, gate->name.where,
                    "%s, and an exclusive gate is supported only where they cannot", fact);
    else if (common.has_links)
        tree_warn(tree, gate->name.where, "%s; the rule is that %s%s", fact, LINK_RULE,
                  gate->kind == ELEMENT_MUTEX
                      ? ""
                      : ", and that children which one event fails through gates are in order");
    else if (gate->ties == TIES_UNSAID && gate->kind != ELEMENT_MUTEX)
        tree_warn(tree, gate->name.where,
                  "%s; the rule is that they are then in order, which '%s-incl' would say", fact,
                  gate->kind == ELEMENT_PAND ? "pand" : "por");
}

/* Whether a repair can free the spare while several gates still wait for it. */
static bool is_freed_alone(Simultaneity *check, uint32_t spare, const Numbers *sides) {
    Tree *tree = check->tree;
    uint32_t inspection = NO_ELEMENT;
    bool is_first = true, differ = false;
    for (size_t s = 0;
         s <= sides->count &&
         tree_causes(tree, s < sides->count ? sides->items[s] : spare, NULL, &check->found);
         s++)
        for (size_t i = 0; i < check->found.count; i++) {
            const TreeElement *event = &tree->elements.items[check->found.items[i]];
            if (event->kind != ELEMENT_EVENT)
                continue;
            uint32_t own = event->inspectors.count ? *event->inspectors.items : NO_ELEMENT;
            differ = differ || event->repair || event->inspectors.count > 1 ||
                     (!is_first && own != inspection);
            inspection = own;
            is_first = false;
        }
    return differ;
}

/* The sides are all that stands before the spare in the gates that share it. */
static void check_shared_spare(Simultaneity *check, uint32_t number) {
    Tree *tree = check->tree;
    const TreeElement *spare = &tree->elements.items[number];
    Numbers sides = {0};

    for (size_t p = 0; p < spare->parents.count; p++) {
        const TreeElement *gate = &tree->elements.items[spare->parents.items[p]];

        for (size_t c = 0; gate->kind == ELEMENT_SPARE && gate->children.items[c] != number; c++)
            ARRAY_PUSH(sides, gate->children.items[c]);
    }
    tree->work += sides.count;
    numbers_sort(&sides);
    CommonCause common = common_cause(check, &sides);
    const char *when = common.cause                             ? occasion(tree, common.cause)
                       : tree_primary_parents(tree, number) > 1 ? "at time 0"
                       : is_freed_alone(check, number, &sides)  ? "after a repair"
                                                                : NULL;
    if (when)
        tree_warn(tree, spare->name.where,
                  "several gates may claim '%.80s' together %s; the rule is that one of "
                  "them gets it at random%s%s",
                  spare->name.name, when, common.cause && common.has_links ? ", and that " : "",
                  common.cause && common.has_links ? LINK_RULE : "");

    memory_free(sides.items);
}

/* A link in a cycle would define the event by itself. */
static bool can_be_a_condition(Simultaneity *check, const TreeLink *link) {
    const TreeElement *event = &check->tree->elements.items[link->event];
    bool can = !link->probability && !check->is_ordered[link->event] && !event->is_restricted &&
               !event->is_repairable &&
               tree_causes(check->tree, link->trigger, NULL, &check->found);
    for (size_t i = 0; can && i < check->found.count; i++)
        can = check->found.items[i] != link->event &&
              !check->tree->elements.items[check->found.items[i]].is_repairable;
    return can;
}

bool tree_check_simultaneity(Tree *tree) {
    size_t count = tree->elements.count;
    Simultaneity check = {tree, memory_allocate(count, sizeof(bool)),
                          memory_allocate(count, sizeof(bool)),
                          .owners = memory_allocate(count, sizeof(uint32_t))};
    mark_fatal(&check);
    for (uint32_t e = 0; e < count && !tree->scanning.failed; e++) {
        const TreeElement *element = &tree->elements.items[e];
        if (element->kind == ELEMENT_PAND || element->kind == ELEMENT_POR ||
            element->kind == ELEMENT_MUTEX)
            check_gate(&check, element);
        if (tree_spare_parents(tree, element) > 1)
            check_shared_spare(&check, e);
    }
    for (size_t l = 0; l < tree->links.count && !tree->scanning.failed; l++)
        tree->links.items[l].is_condition = can_be_a_condition(&check, &tree->links.items[l]);
    memory_free(check.is_fatal);
    memory_free(check.is_ordered);
    memory_free(check.owners);
    memory_free(check.found.items);
    memory_free(check.causes.items);
    return !tree->scanning.failed;
}
