#include "model/analysis/likeness.h"

#include <string.h>

static bool operands_agree(const Expr *a, const Expr *b,
                           bool (*agree)(const Expr *, const Expr *)) {
    if (a->kind != b->kind || a->count != b->count || a->index != b->index)
        return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (!agree(a->operands[i], b->operands[i]))
            return false;
    return true;
}

bool likeness_of_exprs(const Expr *a, const Expr *b) {
    if (a->constant || b->constant)
        return a->constant && b->constant && a->value == b->value;
    return a == b || operands_agree(a, b, likeness_of_exprs);
}

static bool are_proportional(const Expr *a, const Expr *b) {
    if (a->constant && b->constant)
        return (a->value > 0) == (b->value > 0) && (a->value < 0) == (b->value < 0);
    if (a->constant || b->constant || (a->kind != EXPR_MULTIPLY && a->kind != EXPR_DIVIDE))
        return likeness_of_exprs(a, b);
    return operands_agree(a, b, are_proportional);
}

bool likeness_of_arcs(Arcs a, Arcs b) {
    return a.count == b.count && (!a.count || memcmp(a.items, b.items, a.count * sizeof(Arc)) == 0);
}

static bool likeness_of_variable_arcs(VariableArcs a, VariableArcs b) {
    bool alike = a.count == b.count;
    for (uint32_t i = 0; alike && i < a.count; i++)
        alike = a.items[i].place == b.items[i].place &&
                likeness_of_exprs(a.items[i].taken, b.items[i].taken) &&
                likeness_of_exprs(a.items[i].given, b.items[i].given);
    return alike;
}

bool likeness_of_transitions(const Transition *a, const Transition *b) {
    return a->timing == b->timing && a->priority == b->priority && a->order == b->order &&
           !a->order_varies && !b->order_varies && likeness_of_arcs(a->inputs, b->inputs) &&
           likeness_of_arcs(a->effect, b->effect) &&
           likeness_of_variable_arcs(a->variable_arcs, b->variable_arcs) &&
           likeness_of_exprs(a->guard, b->guard) && are_proportional(a->pace, b->pace);
}

bool net_differs_only_in_rates(const Net *a, const Net *b) {
    if (a->place_count != b->place_count || !likeness_of_exprs(a->goal, b->goal) ||
        !likeness_of_exprs(a->taboo, b->taboo) || a->transition_count != b->transition_count ||
        memcmp(a->initial, b->initial, a->place_count * sizeof(Tokens)) != 0)
        return false;
    for (uint32_t t = 0; t < a->transition_count; t++)
        if (!likeness_of_transitions(&a->transitions[t], &b->transitions[t]))
            return false;
    return true;
}
