/* What has failed, what is active and what may fail, as conditions on the marking. */
#include "parser/galileo/translation.h"

enum { MAX_ARENA_BYTES = 400 << 20 };

static const Expr *failed(Translation *translation, uint32_t number);

const Expr *condition_not(Arena *arena, const Expr *condition) {
    if (condition->constant)
        return expr_number(arena, condition->value == 0);
    if (condition->kind == EXPR_AT_LEAST)
        return expr_apply(arena, EXPR_LESS, 2, condition->operands);
    return condition->kind == EXPR_NOT ? condition->operands[0]
                                       : expr_unary(arena, EXPR_NOT, condition);
}

const Expr *condition_and(Arena *arena, const Expr *first, const Expr *second) {
    if (!first || !second)
        return first ? first : second;
    return expr_simplified(arena, EXPR_AND, 2, (const Expr *[]){first, second});
}

const Expr *translation_add_place(Translation *translation, uint32_t element, const char *name,
                                  Tokens tokens) {
    Tree *tree = translation->tree;
    const Expr *place =
        tree->scanning.failed
            ? NULL
            : builder_add_place(translation->builder, name, tokens,
                                translation_element(translation, element)->name.where);
    tree->scanning.failed = !place;
    return place ? place : expr_number(translation->arena, 0);
}

static const Expr *within_limits(Translation *translation, uint32_t number, const Expr *expr) {
    const TreeElement *element = translation_element(translation, number);
    if (expr->depth > MAX_NESTING - 10 || expr->size > MAX_EXPRESSION_SIZE ||
        translation->arena->bytes > MAX_ARENA_BYTES)
        tree_refuse(translation->tree, element->name.where,
                    "the condition for '%s' is past the limit of %d levels or %d terms, or the "
                    "tree takes more than %d MB",
                    element->name.name, MAX_NESTING, MAX_EXPRESSION_SIZE, MAX_ARENA_BYTES >> 20);
    return translation->tree->scanning.failed ? expr_number(translation->arena, 0) : expr;
}

static const Expr *child_failed(Translation *translation, uint32_t gate, size_t position) {
    return failed(translation, translation_element(translation, gate)->children.items[position]);
}

const Expr *translation_is_taken(Translation *translation, uint32_t gate, uint32_t position) {
    uint32_t child = translation_element(translation, gate)->children.items[position];
    const Numbers *parents = &translation_element(translation, child)->parents;
    Exprs users = {0};
    for (size_t p = 0; translation->states[gate].uses[position] && p < parents->count; p++) {
        const TreeElement *other = translation_element(translation, parents->items[p]);
        for (size_t c = 0;
             other->kind == ELEMENT_SPARE && parents->items[p] != gate && c < other->children.count;
             c++)
            if (other->children.items[c] == child)
                ARRAY_PUSH(users, expr_compared(translation->arena,
                                                translation->states[parents->items[p]].uses[c],
                                                EXPR_AT_LEAST, 1));
    }
    return within_limits(translation, gate, expr_joined(translation->arena, EXPR_OR, &users));
}

const Expr *translation_has_reached(Translation *translation, uint32_t gate, uint32_t position) {
    Exprs passed = {0};
    for (uint32_t c = 0; c < position && !translation->tree->scanning.failed; c++)
        ARRAY_PUSH(passed,
                   expr_simplified(translation->arena, EXPR_OR, 2,
                                   (const Expr *[]){child_failed(translation, gate, c),
                                                    translation_is_taken(translation, gate, c)}));
    return expr_joined(translation->arena, EXPR_AND, &passed);
}

static const Expr *at_least(Translation *translation, uint32_t gate, size_t first,
                            uint32_t threshold) {
    Arena *arena = translation->arena;
    size_t count = translation_element(translation, gate)->children.count;
    Exprs terms = {0};
    for (size_t c = first; c < count; c++)
        ARRAY_PUSH(terms, child_failed(translation, gate, c));
    if (threshold == 1 || threshold == count - first)
        return expr_joined(arena, threshold == 1 ? EXPR_OR : EXPR_AND, &terms);
    const Expr *enough =
        expr_compared(arena, expr_joined(arena, EXPR_ADD, &terms), EXPR_AT_LEAST, threshold);
    return enough->constant ? expr_number(arena, enough->value) : enough;
}

/* Returns the condition that the latch is not set. */
static const Expr *add_latch(Translation *translation, uint32_t gate, const Expr *set,
                             const Expr *cleared) {
    const TreeElement *element = translation_element(translation, gate);
    if (expr_is_zero(set))
        return NULL;
    const char *name = tree_fresh_name(translation->tree, "%s_failsafe", element->name.name);
    const Expr *place = translation_add_place(translation, gate, name, 0);
    ARRAY_PUSH(translation->latches,
               (Latch){gate, place, set, element->is_repairable ? cleared : NULL});
    return expr_compared(translation->arena, place, EXPR_LESS, 1);
}

/* A child that fails while the one before it works is out of order until it is repaired. Without
 * repairs one latch serves them all. */
static const Expr *pand_failed(Translation *translation, uint32_t gate) {
    Arena *arena = translation->arena;
    const TreeElement *element = translation_element(translation, gate);
    Exprs terms = {0}, early = {0};
    for (size_t c = 0; c < element->children.count; c++)
        ARRAY_PUSH(terms, child_failed(translation, gate, c));
    for (size_t c = 1; c < element->children.count; c++) {
        const Expr *own = child_failed(translation, gate, c);
        ARRAY_PUSH(early,
                   condition_and(arena, own,
                                 condition_not(arena, child_failed(translation, gate, c - 1))));
        const Expr *in_order =
            element->is_repairable || c + 1 == element->children.count
                ? add_latch(translation, gate, expr_joined(arena, EXPR_OR, &early),
                            condition_not(arena, own))
                : NULL;
        if (in_order)
            ARRAY_PUSH(terms, in_order);
    }
    return expr_joined(arena, EXPR_AND, &terms);
}

static const Expr *por_failed(Translation *translation, uint32_t gate) {
    Arena *arena = translation->arena;
    const Expr *first = child_failed(translation, gate, 0), *works = condition_not(arena, first),
               *others = at_least(translation, gate, 1, 1);
    return condition_and(arena, first,
                         add_latch(translation, gate, condition_and(arena, others, works),
                                   condition_and(arena, condition_not(arena, others), works)));
}

static bool has_own_failure(const Translation *translation, const TreeElement *event) {
    bool has = element_has_lifetime(event);
    for (size_t i = 0; i < event->links.count; i++)
        has = has || !translation->tree->links.items[event->links.items[i]].is_condition;
    return has;
}

static const Expr *event_failed(Translation *translation, uint32_t number) {
    const TreeElement *event = translation_element(translation, number);
    Exprs causes = {0};
    if (has_own_failure(translation, event))
        ARRAY_PUSH(causes, expr_compared(translation->arena, translation->states[number].place,
                                         EXPR_AT_LEAST, event->phases));
    for (size_t i = 0; i < event->links.count; i++) {
        const TreeLink *link = &translation->tree->links.items[event->links.items[i]];
        if (link->is_condition)
            ARRAY_PUSH(causes, failed(translation, link->trigger));
    }
    return expr_joined(translation->arena, EXPR_OR, &causes);
}

static const Expr *make_failed(Translation *translation, uint32_t number) {
    const TreeElement *element = translation_element(translation, number);
    uint32_t count = (uint32_t)element->children.count;
    switch (element->kind) {
    case ELEMENT_EVENT:
        return event_failed(translation, number);
    case ELEMENT_VOTE:
    case ELEMENT_SEQ:
        return at_least(translation, number, 0, element->threshold);
    case ELEMENT_PAND:
        return pand_failed(translation, number);
    case ELEMENT_POR:
        return por_failed(translation, number);
    case ELEMENT_SPARE:
        return translation_has_reached(translation, number, count);
    default:
        return expr_number(translation->arena, element->kind == ELEMENT_START);
    }
}

static const Expr *failed(Translation *translation, uint32_t number) {
    const TreeElement *element = translation_element(translation, number);
    ElementState *state = &translation->states[number];
    if (state->failed)
        return state->failed;
    if (++translation->depth > MAX_TREE_DEPTH)
        tree_refuse(translation->tree, element->name.where,
                    "with its dependencies, the tree is deeper than the limit of %d levels",
                    MAX_TREE_DEPTH);
    state->failed = translation->tree->scanning.failed
                        ? expr_number(translation->arena, 0)
                        : within_limits(translation, number, make_failed(translation, number));
    translation->depth--;
    return state->failed;
}

/* A gate outside the top's tree, such as a trigger, wakes nothing inside it. */
const Expr *translation_active(Translation *translation, uint32_t number) {
    Arena *arena = translation->arena;
    const TreeElement *element = translation_element(translation, number);
    if (translation->states[number].active)
        return translation->states[number].active;
    Exprs ways = {0};
    for (size_t p = 0; p < element->parents.count; p++) {
        uint32_t gate = element->parents.items[p], position = 0;
        const TreeElement *parent = translation_element(translation, gate);
        if (element->is_under_top && !parent->is_under_top)
            continue;
        const Expr *way = translation_active(translation, gate);
        while (parent->kind == ELEMENT_SPARE && parent->children.items[position] != number)
            position++;
        if (parent->kind == ELEMENT_SPARE)
            way = condition_and(
                arena,
                condition_and(arena, way, translation_has_reached(translation, gate, position)),
                condition_not(arena, translation_is_taken(translation, gate, position)));
        ARRAY_PUSH(ways, way);
    }
    return translation->states[number].active = within_limits(
               translation, number,
               ways.count ? expr_joined(arena, EXPR_OR, &ways) : expr_number(arena, 1));
}

/* An event that is one place has that place's name, and any other a `let` of that name. */
static void add_event_place(Translation *translation, uint32_t number) {
    const TreeElement *event = translation_element(translation, number);
    bool has_conditions = false;
    for (size_t i = 0; i < event->links.count; i++)
        has_conditions |= translation->tree->links.items[event->links.items[i]].is_condition;
    translation->states[number].place = translation_add_place(
        translation, number,
        event->phases == 1 && !has_conditions
            ? event->name.name
            : tree_fresh_name(translation->tree, event->phases > 1 ? "%s_phases" : "%s_itself",
                              event->name.name),
        0);
}

/* A gate starts with its primary, unless that is the primary of another too. */
static void add_use_places(Translation *translation, uint32_t number) {
    Tree *tree = translation->tree;
    const TreeElement *gate = translation_element(translation, number);
    const Expr **uses = translation->states[number].uses =
        arena_allocate(&tree->arena, gate->children.count, sizeof *uses);
    for (size_t c = 0; c < gate->children.count; c++) {
        const TreeElement *child = translation_element(translation, gate->children.items[c]);
        if (tree_spare_parents(tree, child) > 1)
            uses[c] = translation_add_place(
                translation, number,
                tree_fresh_name(tree, "%s_uses_%s", gate->name.name, child->name.name),
                c == 0 && tree_primary_parents(tree, gate->children.items[c]) == 1);
    }
}

typedef struct {
    Arena *arena;
    const Expr *place;
    Tokens phases;
} Failure;

static const Expr *after_failure(void *context, uint32_t place) {
    const Failure *failure = context;
    return place == failure->place->index ? expr_number(failure->arena, failure->phases)
                                          : expr_place(failure->arena, place);
}

/* What the restriction asks of one child: if that has failed, so has the one before it, or no
 * other. */
static const Expr *demand_on(Translation *translation, uint32_t restriction, size_t position) {
    Arena *arena = translation->arena;
    const TreeElement *gate = translation_element(translation, restriction);
    Exprs others = {0};
    for (size_t c = 0; gate->kind == ELEMENT_MUTEX && c < gate->children.count; c++)
        if (c != position)
            ARRAY_PUSH(others, condition_not(arena, child_failed(translation, restriction, c)));
    if (gate->kind == ELEMENT_SEQ && position)
        ARRAY_PUSH(others, child_failed(translation, restriction, position - 1));
    return expr_simplified(
        arena, EXPR_OR, 2,
        (const Expr *[]){condition_not(arena, child_failed(translation, restriction, position)),
                         expr_joined(arena, EXPR_AND, &others)});
}

/* An event is allowed while its failure would leave every demand met. */
static void restrict_events(Translation *translation, uint32_t restriction) {
    Tree *tree = translation->tree;
    const Numbers *children = &translation_element(translation, restriction)->children;
    Numbers events = {0};
    for (size_t c = 0; c < children->count && tree_events_under(tree, children->items[c], &events);
         c++) {
        const Expr *demand = demand_on(translation, restriction, c);
        for (size_t i = 0; i < events.count && !tree->scanning.failed; i++) {
            ElementState *state = &translation->states[events.items[i]];
            Failure failure = {translation->arena, state->place,
                               translation_element(translation, events.items[i])->phases};
            Substitution after = {translation->arena, after_failure, &failure, NULL};
            state->allowed = within_limits(translation, events.items[i],
                                           condition_and(translation->arena, state->allowed,
                                                         substitution_apply(&after, demand)));
            substitution_free(&after);
        }
    }
    memory_free(events.items);
}

void translation_find_conditions(Translation *translation) {
    Tree *tree = translation->tree;
    for (uint32_t e = 0; e < tree->elements.count; e++)
        if (translation_element(translation, e)->kind == ELEMENT_EVENT)
            add_event_place(translation, e);
    for (uint32_t e = 0; e < tree->elements.count; e++)
        if (translation_element(translation, e)->kind == ELEMENT_SPARE)
            add_use_places(translation, e);
    for (size_t i = 0; i < tree->order.count; i++)
        failed(translation, tree->order.items[i]);
    for (uint32_t e = 0; e < tree->elements.count && !tree->scanning.failed; e++)
        if (element_is_restriction(translation_element(translation, e)))
            restrict_events(translation, e);
}
