#include "sim/sample/levels/goal_gap.h"

#include "model/analysis/nesting.h"
#include "model/net/fingerprint.h"
#include "model/net/firing.h"
#include "sim/tuning/samplers.h"

#define NO_PART UINT32_MAX
#define SEVERAL_PARTS (UINT32_MAX - 1)

/* The gap of a condition that no marking meets. */
static const double UNREACHABLE = 1e9;

typedef struct {
    const Net *net;
    Arena *arena;
    Tokens *marking; /* the initial one, but for the moment of a test */
    bool *expanding; /* places whose producers are being looked at */
    unsigned depth;
    int64_t expansions_left; /* in transitions looked at, and terms made */
} GapBuilder;

/* A condition, and whether it is wanted to hold. */
typedef struct {
    const Expr *expr;
    bool wanted;
} Literal;

typedef ARRAY(Literal) Literals;

static const Expr *gap_of(GapBuilder *builder, Literal literal);

static bool is_whole(const Expr *expr) {
    if (expr->constant)
        return expr->value == floor(expr->value);
    if (expr->kind == EXPR_PLACE || expr->kind == EXPR_FLOOR || expr->kind == EXPR_CEIL ||
        expr_is_condition(expr))
        return true;
    bool whole = expr->kind != EXPR_DIVIDE && expr->kind != EXPR_POWER &&
                 !(expr->kind >= EXPR_EXP && expr->kind <= EXPR_SQRT);
    for (uint32_t i = 0; whole && i < expr->count; i++)
        whole = is_whole(expr->operands[i]);
    return whole;
}

static Literal without_not(Literal literal) {
    while (literal.expr->kind == EXPR_NOT)
        literal = (Literal){literal.expr->operands[0], !literal.wanted};
    return literal;
}

static bool is_junction(Literal literal) {
    return !literal.expr->constant &&
           (literal.expr->kind == EXPR_AND || literal.expr->kind == EXPR_OR);
}

static bool needs_all(Literal literal) {
    return (literal.expr->kind == EXPR_AND) == literal.wanted;
}

/* The operands of nested conjunctions if `all`, else of nested disjunctions. */
static void list_operands(Literal literal, bool all, Literals *operands) {
    literal = without_not(literal);
    if (!is_junction(literal) || (needs_all(literal) != all && literal.expr->count > 1)) {
        ARRAY_PUSH(*operands, literal);
        return;
    }
    for (uint32_t i = 0; i < literal.expr->count; i++)
        list_operands((Literal){literal.expr->operands[i], literal.wanted}, all, operands);
}

static const Expr *join(Arena *arena, ExprKind kind, ExprList *list, double none) {
    const Expr *joined = !list->count ? expr_number(arena, none)
                         : list->count == 1
                             ? list->items[0]
                             : expr_apply(arena, kind, (uint32_t)list->count, list->items);
    memory_free(list->items);
    return joined;
}

static const Expr *at_least_zero(Arena *arena, const Expr *expr) {
    return expr_binary(arena, EXPR_MAX, expr, expr_number(arena, 0));
}

/* For an inequality: the number of the operand that must grow. */
static unsigned lesser_side(Literal literal) {
    return (literal.expr->kind == EXPR_LESS || literal.expr->kind == EXPR_AT_MOST) ==
           literal.wanted;
}

static const Expr *comparison_gap(Arena *arena, Literal literal) {
    const Expr *expr = literal.expr;
    if (expr->kind < EXPR_LESS || expr->kind > EXPR_UNEQUAL)
        expr = expr_binary(arena, EXPR_UNEQUAL, expr, expr_number(arena, 0));
    if (expr->kind == EXPR_EQUAL || expr->kind == EXPR_UNEQUAL)
        return (expr->kind == EXPR_EQUAL) == literal.wanted
                   ? expr_unary(
                         arena, EXPR_ABS,
                         expr_binary(arena, EXPR_SUBTRACT, expr->operands[0], expr->operands[1]))
                   : expr_binary(arena, EXPR_EQUAL, expr->operands[0], expr->operands[1]);
    const Expr *lesser = expr->operands[lesser_side(literal)],
               *greater = expr->operands[!lesser_side(literal)];
    bool strict = (expr->kind == EXPR_LESS || expr->kind == EXPR_GREATER) == literal.wanted;
    const Expr *gap = expr_binary(arena, EXPR_SUBTRACT, greater, lesser);
    return at_least_zero(arena, strict && is_whole(gap)
                                    ? expr_binary(arena, EXPR_ADD, gap, expr_number(arena, 1))
                                    : gap);
}

static void note_place(void *context, uint32_t place) {
    uint32_t *only = context;
    *only = *only == NO_PART || *only == place ? place : SEVERAL_PARTS;
}

/* Of what its enabling lacks in the initial marking. */
static const Expr *enabling_gap(GapBuilder *builder, const Transition *transition) {
    Arena *arena = builder->arena;
    Literals needs = {0};
    for (uint32_t i = 0; i < transition->inputs.count; i++) {
        Arc arc = transition->inputs.items[i];
        ARRAY_PUSH(needs, (Literal){expr_binary(arena, EXPR_AT_LEAST, expr_place(arena, arc.place),
                                                expr_number(arena, arc.tokens)),
                                    true});
    }
    list_operands((Literal){transition->guard, true}, true, &needs);
    ExprList gaps = {0};
    for (size_t i = 0; i < needs.count; i++)
        if (expr_holds(needs.items[i].expr, builder->marking) != needs.items[i].wanted)
            ARRAY_PUSH(gaps, gap_of(builder, needs.items[i]));
    memory_free(needs.items);
    return join(arena, EXPR_ADD, &gaps, 0);
}

static bool makes_true(GapBuilder *builder, const Transition *transition, Literal literal,
                       uint32_t place) {
    bool made = false;
    for (uint32_t i = 0; i < transition->effect.count; i++)
        if (transition->effect.items[i].place == place) {
            builder->marking[place] += transition->effect.items[i].tokens;
            made = builder->marking[place] >= 0 &&
                   expr_holds(literal.expr, builder->marking) == literal.wanted;
            builder->marking[place] -= transition->effect.items[i].tokens;
        }
    return made;
}

/* For a condition on one place that a single firing can meet: 1 more than the least gap of such a
 * transition. NULL where that tells nothing. */
static const Expr *producers_gap(GapBuilder *builder, Literal literal) {
    const Net *net = builder->net;
    uint32_t place = NO_PART;
    expr_visit_places(literal.expr, note_place, &place);
    if (place >= SEVERAL_PARTS || builder->expanding[place] ||
        builder->depth == GAP_CONTEXT_DEPTH + 1 || builder->expansions_left < 0 ||
        expr_holds(literal.expr, builder->marking) == literal.wanted)
        return NULL;
    builder->expansions_left -= net->transition_count;
    builder->expanding[place] = true;
    builder->depth++;
    ExprList gaps = {0};
    for (const Transition *t = net->transitions; t < net->transitions + net->transition_count;
         t++) {
        const Expr *gap = makes_true(builder, t, literal, place) ? enabling_gap(builder, t) : NULL;
        /* A timed one that is enabled from the start is a shortcut, which would hide the others. */
        if (gap && !gap->constant)
            ARRAY_PUSH(gaps, gap);
        builder->expansions_left -= gap ? gap->size : 0;
    }
    builder->depth--;
    builder->expanding[place] = false;
    return gaps.count
               ? expr_binary(builder->arena, EXPR_ADD, join(builder->arena, EXPR_MIN, &gaps, 0),
                             expr_number(builder->arena, 1))
               : NULL;
}

static const Expr *gap_of(GapBuilder *builder, Literal literal) {
    Arena *arena = builder->arena;
    literal = without_not(literal);
    if (literal.expr->constant)
        return expr_number(arena, (literal.expr->value != 0) == literal.wanted ? 0 : UNREACHABLE);
    if (!is_junction(literal)) {
        const Expr *own = comparison_gap(arena, literal),
                   *produced = producers_gap(builder, literal);
        return produced ? expr_apply(arena, EXPR_IF, 3,
                                     (const Expr *[]){own, produced, expr_number(arena, 0)})
                        : own;
    }
    /* However they are bracketed, alike parts must look alike. */
    Literals operands = {0};
    list_operands(literal, needs_all(literal), &operands);
    ExprList gaps = {0};
    for (size_t i = 0; i < operands.count; i++)
        ARRAY_PUSH(gaps, gap_of(builder, operands.items[i]));
    memory_free(operands.items);
    return join(arena, needs_all(literal) ? EXPR_ADD : EXPR_MIN, &gaps, 0);
}

/* The operands of a junction, or the conditions that an inequality counts. */
static void list_parts(Literal literal, Literals *parts) {
    literal = without_not(literal);
    if (is_junction(literal)) {
        list_operands(literal, needs_all(literal), parts);
        return;
    }
    for (unsigned side = 0;
         literal.expr->kind >= EXPR_LESS && literal.expr->kind <= EXPR_AT_LEAST && side < 2;
         side++) {
        const Expr *sum = literal.expr->operands[side];
        for (uint32_t i = 0; sum->kind == EXPR_ADD && i < sum->count; i++) {
            const Expr *term = sum->operands[i];
            if (term->kind == EXPR_MULTIPLY && term->count == 2)
                term = term->operands[term->operands[0]->constant];
            if (!term->constant && expr_is_condition(term))
                ARRAY_PUSH(*parts, (Literal){term, side == lesser_side(literal)});
        }
    }
}

typedef struct {
    uint32_t part;
    const Expr *context;
} PlaceContext;

typedef struct {
    PlaceContext *places;
    PlaceContext current;
} ContextMap;

static void map_place(void *context, uint32_t place) {
    ContextMap *map = context;
    PlaceContext *known = &map->places[place];
    if (!known->context)
        *known = map->current;
    else if (known->part != map->current.part)
        known->part = SEVERAL_PARTS;
}

/* A place's context is the greater of the gaps of its part and of its comparison in that part. */
static void map_comparisons(GapBuilder *builder, ContextMap *map, Literal literal,
                            const Expr *part_gap) {
    Arena *arena = builder->arena;
    literal = without_not(literal);
    for (uint32_t i = 0; is_junction(literal) && i < literal.expr->count; i++)
        map_comparisons(builder, map, (Literal){literal.expr->operands[i], literal.wanted},
                        part_gap);
    if (is_junction(literal) || literal.expr->constant)
        return;
    const Expr *gap = gap_of(builder, literal);
    map->current.context = expr_apply(
        arena, EXPR_IF, 3,
        (const Expr *[]){part_gap, expr_binary(arena, EXPR_MAX, part_gap, gap), part_gap});
    expr_visit_places(gap, map_place, map);
}

static void set_context(GapBuilder *builder, const PlaceContext *places, uint32_t transition,
                        GoalGap *gap) {
    Arena *arena = builder->arena;
    Arcs effect = builder->net->transitions[transition].effect;
    PlaceContext found = {0};
    for (uint32_t i = 0; i < effect.count; i++) {
        PlaceContext own = places[effect.items[i].place];
        if (own.context && (own.part == SEVERAL_PARTS || (found.context && found.part != own.part)))
            return;
        found = found.context ? found : own;
    }
    if (!found.context || !is_whole(found.context))
        return;
    double ceiling = fmin(expr_value(found.context, builder->marking), GAP_CONTEXT_DEPTH);
    if (ceiling < 2)
        return;
    gap->contexts[transition] =
        expr_binary(arena, EXPR_MIN, found.context, expr_number(arena, ceiling));
    gap->context_ceilings[transition] = (uint32_t)ceiling;
    double before = expr_value(found.context, builder->marking);
    for (uint32_t i = 0; i < effect.count; i++)
        builder->marking[effect.items[i].place] += effect.items[i].tokens;
    gap->approaches[transition] = expr_value(found.context, builder->marking) < before;
    net_unfire(effect, builder->marking);
}

static void find_contexts(GapBuilder *builder, const Expr *condition, GoalGap *gap) {
    const Net *net = builder->net;
    gap->contexts = arena_allocate(builder->arena, net->transition_count, sizeof *gap->contexts);
    gap->context_ceilings = arena_allocate(builder->arena, net->transition_count, sizeof(uint32_t));
    gap->approaches = arena_allocate(builder->arena, net->transition_count, sizeof(bool));
    Literals parts = {0};
    list_parts((Literal){condition, true}, &parts);
    ContextMap map = {.places = memory_allocate(net->place_count, sizeof(PlaceContext))};
    for (; parts.count > 1 && map.current.part < parts.count; map.current.part++) {
        Literal part = parts.items[map.current.part];
        if (part.expr->size <= GAP_MOST_PART_SIZE)
            map_comparisons(builder, &map, part, gap_of(builder, part));
    }
    for (uint32_t t = 0; t < net->transition_count; t++)
        set_context(builder, map.places, t, gap);
    memory_free(map.places);
    memory_free(parts.items);
}

static GapBuilder builder_new(const Net *net, Arena *arena) {
    return (GapBuilder){net,
                        arena,
                        arena_copy(arena, net->initial, net->place_count, sizeof(Tokens)),
                        arena_allocate(arena, net->place_count, sizeof(bool)),
                        0,
                        GAP_EXPANSION_WORK};
}

GoalGap goal_gap_of(const Net *net, const Expr *condition, Arena *arena) {
    GapBuilder builder = builder_new(net, arena);
    GoalGap gap = {.distance = gap_of(&builder, (Literal){condition, true})};
    /* A linear form needs no operation, where its maximum with 0 would. */
    if (gap.distance->kind == EXPR_MAX)
        gap.distance = gap.distance->operands[0];
    gap.is_whole = is_whole(gap.distance);
    builder.expansions_left = GAP_EXPANSION_WORK;
    find_contexts(&builder, condition, &gap);
    return gap;
}

/* The same for expressions that differ in their places only. */
static uint64_t shape_of(const Expr *expr) {
    uint64_t shape = fingerprint_add(0, expr->constant ? EXPR_NUMBER : expr->kind);
    for (uint32_t i = 0; !expr->constant && i < expr->count; i++)
        shape = fingerprint_add(shape, shape_of(expr->operands[i]));
    return expr->constant ? fingerprint_number(shape, expr->value) : shape;
}

/* Alternatives with the same key are sampled together. Contexts tell alike ones apart, but only
 * from a few firings away. */
static uint64_t key_of(GapBuilder *builder, const Literals *all, size_t number) {
    Literal literal = all->items[number];
    bool apart = all->count <= GAP_FEW_ALTERNATIVES ||
                 (all->count <= GAP_MOST_ALTERNATIVES &&
                  expr_value(gap_of(builder, literal), builder->marking) > GAP_CONTEXT_DEPTH);
    return apart ? number : fingerprint_add(shape_of(literal.expr), literal.wanted);
}

static const Expr *condition_of(Arena *arena, Literal literal) {
    return literal.wanted ? literal.expr : expr_unary(arena, EXPR_NOT, literal.expr);
}

/* The runs for one alternative take in what lies a firing beyond it. */
static Literals list_alternatives(const Net *net, const Expr *goal, Arena *arena) {
    Literals all = {0};
    list_operands((Literal){goal, true}, false, &all);
    if (all.count > GAP_MOST_ALTERNATIVES)
        return all;
    Exprs conditions = {0};
    for (size_t i = 0; i < all.count; i++)
        ARRAY_PUSH(conditions, condition_of(arena, all.items[i]));
    nesting_drop_near(net, &conditions);
    all.count = 0;
    for (size_t i = 0; i < conditions.count; i++)
        ARRAY_PUSH(all, without_not((Literal){conditions.items[i], true}));
    memory_free(conditions.items);
    return all;
}

ExprList goal_gap_alternatives(const Net *net, const Expr *goal, Arena *arena) {
    GapBuilder builder = builder_new(net, arena);
    Literals all = list_alternatives(net, goal, arena);
    ExprList groups[GAP_MOST_ALTERNATIVES] = {{0}}, alternatives = {0};
    uint64_t keys[GAP_MOST_ALTERNATIVES];
    size_t count = 0;
    for (size_t i = 0; i < all.count; i++) {
        Literal literal = all.items[i];
        if (literal.expr->constant && (literal.expr->value != 0) != literal.wanted &&
            (count || i + 1 < all.count))
            continue;
        uint64_t key = key_of(&builder, &all, i);
        size_t group = 0;
        while (group < count && keys[group] != key && group + 1 < GAP_MOST_ALTERNATIVES)
            group++;
        if (group == count)
            keys[count++] = key;
        ARRAY_PUSH(groups[group], condition_of(arena, literal));
    }
    for (size_t group = 0; group < count; group++)
        ARRAY_PUSH(alternatives, join(arena, EXPR_OR, &groups[group], 0));
    memory_free(all.items);
    return alternatives;
}
