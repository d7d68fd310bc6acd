#include "parser/build/arcs.h"

#include "model/analysis/likeness.h"
#include "model/net/rewrite.h"

#include <assert.h>

void builder_add_arc(NetBuilder *builder, Side side, uint32_t place, Tokens tokens) {
    assert(tokens >= 0 && place < builder->places.count);
    PendingArc arc = {.place = place};
    arc.tokens[side] = tokens;
    ARRAY_PUSH(builder->arcs, arc);
}

void builder_add_variable_arc(NetBuilder *builder, Side side, uint32_t place, const Expr *weight) {
    PendingArc arc = {.place = place};
    arc.weights[side] = expr_fix(weight);
    ARRAY_PUSH(builder->arcs, arc);
}

void builder_drop_arcs(NetBuilder *builder) {
    builder->arcs.count = 0;
}

static int by_place(const void *a, const void *b) {
    uint32_t left = ((const PendingArc *)a)->place, right = ((const PendingArc *)b)->place;
    return (left > right) - (left < right);
}

/* Either may be NULL. */
static const Expr *sum_of(Arena *arena, const Expr *a, const Expr *b) {
    return a && b ? expr_binary(arena, EXPR_ADD, a, b) : a ? a : b;
}

/* Leaves one pending arc for each place, in order, and returns how many. */
static size_t merge_arcs(Arena *arena, PendingArc *arcs, size_t count) {
    if (count == 0)
        return 0;
    qsort(arcs, count, sizeof *arcs, by_place);
    size_t last = 0;
    for (size_t i = 1; i < count; i++) {
        if (arcs[i].place != arcs[last].place) {
            arcs[++last] = arcs[i];
            continue;
        }
        for (Side side = SIDE_INPUT; side <= SIDE_OUTPUT; side++) {
            arcs[last].tokens[side] += arcs[i].tokens[side];
            arcs[last].weights[side] =
                sum_of(arena, arcs[last].weights[side], arcs[i].weights[side]);
        }
    }
    return last + 1;
}

static const Expr *whole_weight(Arena *arena, PendingArc arc, Side side) {
    bool has_number = arc.tokens[side] || !arc.weights[side];
    return sum_of(arena, arc.weights[side],
                  has_number ? expr_number(arena, (double)arc.tokens[side]) : NULL);
}

/* A guard that was exported asks for them already. */
static void ask_for_tokens(Arena *arena, Transition *transition) {
    Exprs terms = {0};
    if (!transition->guard->constant || transition->guard->value == 0)
        expr_list_terms(transition->guard, EXPR_AND, &terms);
    size_t own = terms.count;
    for (uint32_t a = 0; a < transition->variable_arcs.count; a++) {
        VariableArc arc = transition->variable_arcs.items[a];
        const Expr *place = expr_place(arena, arc.place),
                   *enough = expr_binary(arena, EXPR_AT_LEAST, place, arc.taken);
        bool is_needless = expr_is_zero(arc.taken) || likeness_of_exprs(place, arc.taken);
        for (size_t i = 0; i < own; i++)
            is_needless = is_needless || likeness_of_exprs(terms.items[i], enough);
        if (!is_needless)
            ARRAY_PUSH(terms, enough);
    }
    if (terms.count > own)
        transition->guard = expr_simplified(arena, EXPR_AND, terms.count, terms.items);
    memory_free(terms.items);
}

static bool check_variable_arcs(NetBuilder *builder, Transition *transition) {
    bool is_shallow = true;
    for (uint32_t a = 0; a < transition->variable_arcs.count; a++) {
        VariableArc arc = transition->variable_arcs.items[a];
        is_shallow = is_shallow && arc.taken->depth < MAX_NESTING && arc.given->depth < MAX_NESTING;
        builder->size += (uint64_t)arc.taken->size + arc.given->size;
    }
    if (!is_shallow)
        return errors_add(builder->errors, transition->where,
                          "a weight of '%s' is nested deeper than the limit of %d",
                          transition->name, MAX_NESTING);
    if (transition->effect.count > MAX_VARIABLE_ARCS)
        return errors_add(builder->errors, transition->where,
                          "'%s' has an arc that depends on the marking, and changes more than the "
                          "limit of %d places",
                          transition->name, MAX_VARIABLE_ARCS);
    ask_for_tokens(&builder->net->arena, transition);
    return true;
}

bool arcs_take(NetBuilder *builder, Transition *transition) {
    Arena *arena = &builder->net->arena;
    size_t count = merge_arcs(arena, builder->arcs.items, builder->arcs.count), variable_count = 0;
    for (size_t i = 0; i < count; i++)
        variable_count += builder->arcs.items[i].weights[SIDE_INPUT] ||
                          builder->arcs.items[i].weights[SIDE_OUTPUT];
    VariableArc *variable =
        variable_count ? arena_allocate(arena, variable_count, sizeof *variable) : NULL;
    transition->variable_arcs = (VariableArcs){variable, 0};
    builder_drop_arcs(builder);
    Arc *inputs = arena_allocate(arena, 2 * count, sizeof *inputs);
    Arc *effect = inputs + count;
    transition->inputs = (Arcs){inputs, 0};
    transition->effect = (Arcs){effect, 0};
    for (size_t i = 0; i < count; i++) {
        PendingArc arc = builder->arcs.items[i];
        int64_t taken = arc.tokens[SIDE_INPUT], given = arc.tokens[SIDE_OUTPUT];
        if (taken > MAX_TOKENS || given > MAX_TOKENS)
            return errors_add(
                builder->errors, transition->where,
                "the arcs between '%s' and '%s' carry more than the limit of %d tokens",
                transition->name, builder->places.items[arc.place].name, MAX_TOKENS);
        if (variable && (arc.weights[SIDE_INPUT] || arc.weights[SIDE_OUTPUT])) {
            variable[transition->variable_arcs.count++] =
                (VariableArc){arc.place, whole_weight(arena, arc, SIDE_INPUT),
                              whole_weight(arena, arc, SIDE_OUTPUT)};
            effect[transition->effect.count++] =
                (Arc){arc.place, given || arc.weights[SIDE_OUTPUT] ? 1 : -1};
            continue;
        }
        if (taken)
            inputs[transition->inputs.count++] = (Arc){arc.place, (Tokens)taken};
        if (given != taken)
            effect[transition->effect.count++] = (Arc){arc.place, (Tokens)(given - taken)};
    }
    return !variable || check_variable_arcs(builder, transition);
}
