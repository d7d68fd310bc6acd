/* Properties: one query, perhaps with a threshold; or a sum of multiples of means over one span.
 */
#include "parser/prism/lowering.h"

#include <string.h>

static bool has_query(const PrismNode *node) {
    for (const PrismNode *child = node->first; child; child = child->next)
        if (has_query(child))
            return true;
    return node->kind == PRISM_QUERY || node->kind == PRISM_PATH;
}

static bool has_threshold(const PrismNode *node) {
    return node->kind == PRISM_QUERY && node->first->next->kind == PRISM_BOUND;
}

/* Whether it has numbers and constants only. */
static bool is_constant(const PrismLowering *lowering, const PrismNode *node) {
    for (const PrismNode *child = node->first; child; child = child->next)
        if (!is_constant(lowering, child))
            return false;
    const PrismSymbol *symbol =
        node->kind == PRISM_NAME ? lowering_symbol(lowering, node->word) : NULL;
    return symbol ? symbol->node && symbol->node->kind == PRISM_CONSTANT
                  : node->kind <= PRISM_CALL && node->kind != PRISM_QUOTED;
}

static bool are_alike(const PrismNode *a, const PrismNode *b) {
    if (a->kind != b->kind || a->count != b->count || a->number != b->number ||
        (a->word && !prism_is(b, a->kind, a->word)))
        return false;
    for (a = a->first, b = b->first; a; a = a->next, b = b->next)
        if (!are_alike(a, b))
            return false;
    return true;
}

static json_t *expr(PrismLowering *lowering, const PrismNode *node) {
    return lowering_expr(lowering, NULL, node);
}

static json_t *time_bounds(PrismLowering *lowering, const PrismNode *bound) {
    if (bound->kind == PRISM_NOTHING)
        return NULL;
    return lowering_object(lowering, bound->where, "lower",
                           jani_among(bound->word, "≤ <") ? NULL : expr(lowering, bound->first),
                           "upper",
                           jani_among(bound->word, "≥ >") ? NULL : expr(lowering, bound->last),
                           "lower-exclusive", json_boolean(strcmp(bound->word, ">") == 0),
                           "upper-exclusive", json_boolean(strcmp(bound->word, "<") == 0), NULL);
}

static json_t *path_of(PrismLowering *lowering, const PrismNode *path) {
    if (path->kind != PRISM_PATH)
        lowering_refuse(lowering, path->where,
                        has_query(path)
                            ? "path formulas that are nested or joined are not supported"
                            : "expected a path formula with F or U");
    else if (!jani_among(path->word, "F U"))
        lowering_refuse(
            lowering, path->where, "the path operator '%s' is not supported, only F and U%s",
            path->word,
            *path->word == 'G'
                ? "; ask for F with the opposite condition, whose value is 1 less this one"
                : "");
    if (lowering->refusal)
        return json_true();
    json_t *made =
        *path->word == 'F'
            ? lowering_operation(lowering, path->where, "F", expr(lowering, path->last), NULL)
            : lowering_operation(lowering, path->where, "U", expr(lowering, path->first->next),
                                 expr(lowering, path->last));
    return lowering_set(made, "time-bounds", time_bounds(lowering, path->first));
}

static void check_filters(PrismLowering *lowering, const PrismNode *states) {
    if (states && !prism_is(states, PRISM_QUOTED, "\"init\""))
        lowering_refuse(lowering, states->where,
                        "a filter over other states than the initial one is not supported");
}

typedef struct {
    const PrismNode *span; /* of the first query */
    bool has_steps, has_constant;
} RewardSpan;

/* The span of S=? [ b ], which is the mean of b. */
static const PrismNode *long_run(PrismLowering *lowering, Location where) {
    PrismNode *bound =
        arena_copy(lowering->arena, &(PrismNode){.kind = PRISM_NOTHING}, 1, sizeof *bound);
    return arena_copy(
        lowering->arena,
        &(PrismNode){PRISM_PATH, "S", .where = where, .first = bound, .last = bound, .count = 1}, 1,
        sizeof *bound);
}

static json_t *reward_in(PrismLowering *lowering, const PrismNode *node, RewardSpan *common) {
    const PrismNode *span = prism_is(node, PRISM_QUERY, "R")   ? prism_child(node, 2)
                            : prism_is(node, PRISM_QUERY, "S") ? long_run(lowering, node->where)
                                                               : NULL;
    if (span && (!common->span || are_alike(common->span, span))) {
        common->span = span;
        check_filters(lowering, node->last->first);
        return *node->word == 'R' ? lowering_reward(lowering, node, &common->has_steps)
                                  : expr(lowering, prism_child(node, 2));
    }
    uint32_t queries = 0, constants = 0;
    for (const PrismNode *child = node->first; child; child = child->next) {
        queries += has_query(child) && !has_threshold(child);
        constants += is_constant(lowering, child);
    }
    bool is_sum = node->kind == PRISM_OPERATION && jani_among(node->word, "+ -");
    common->has_constant |= is_sum && constants;
    bool is_linear = node->kind == PRISM_OPERATION &&
                     (is_sum ? queries + constants == node->count
                             : queries == 1 && constants == node->count - 1 &&
                                   (strcmp(node->word, "*") == 0 ||
                                    (strcmp(node->word, "/") == 0 && has_query(node->first))));
    if (!is_linear) {
        lowering_refuse(lowering, node->where,
                        "nested properties are not supported, nor calculations with them, but for "
                        "sums of multiples of S and R over one span");
        return json_true();
    }
    json_t *operands = lowering_list(lowering);
    for (const PrismNode *child = node->first; child; child = child->next)
        lowering_add(operands,
                     has_query(child) ? reward_in(lowering, child, common) : expr(lowering, child));
    return lowering_chain(lowering, node->where, node->word, operands);
}

static json_t *expectation(PrismLowering *lowering, const PrismNode *node) {
    RewardSpan common = {0};
    json_t *reward = reward_in(lowering, node, &common),
           *accumulate = lowering_add(lowering_list(lowering), lowering_text(lowering, "time"));
    const PrismNode *span = common.span;
    if (!span)
        return json_true();
    if (!(span->kind == PRISM_PATH &&
          jani_among(span->word, span->first->kind == PRISM_NOTHING ? "F S" : "C I")))
        lowering_refuse(lowering, span->where,
                        "a reward must be asked with F and a condition, C<=T, I=T or S");
    else if (common.has_constant && (common.has_steps || !jani_among(span->word, "S I")))
        lowering_refuse(
            lowering, node->where,
            "a constant can be added only to S, or to a reward of states with S or I=T");
    if (lowering->refusal)
        return json_true();
    if (common.has_steps)
        lowering_add(accumulate, lowering_text(lowering, "steps"));
    return lowering_object(lowering, node->where, "op",
                           lowering_text(lowering, *span->word == 'S' ? "Smin" : "Emin"), "exp",
                           reward, "accumulate", *span->word == 'I' ? NULL : accumulate, "reach",
                           *span->word == 'F' ? expr(lowering, span->last) : NULL, "time-instant",
                           span->first->first ? expr(lowering, span->first->first) : NULL, NULL);
}

static json_t *value_of(PrismLowering *lowering, const PrismNode *node) {
    /* The time in a set of states, over T, is known to the reader of JANI as an interval
     * unavailability. */
    if (prism_is(node, PRISM_OPERATION, "/") && prism_is(node->first, PRISM_QUERY, "R") &&
        !has_threshold(node->first) && prism_is(prism_child(node->first, 2), PRISM_PATH, "C") &&
        !has_query(node->last))
        return lowering_operation(lowering, node->where, "/", expectation(lowering, node->first),
                                  expr(lowering, node->last));
    if (!has_query(node))
        lowering_refuse(lowering, node->where, "a property needs one of the operators P, S and R");
    else if (node->kind == PRISM_PATH || node->kind == PRISM_CALL)
        lowering_refuse(lowering, node->where, "a property with '%s' at its top is not supported",
                        node->word);
    if (node->kind != PRISM_QUERY || *node->word == 'R')
        return expectation(lowering, node);
    const PrismNode *operand = prism_child(node, 2);
    check_filters(lowering, node->last->first);
    return *node->word == 'P'
               ? lowering_operation(lowering, node->where, "Pmin", path_of(lowering, operand), NULL)
               : lowering_operation(lowering, node->where, "Smin", expr(lowering, operand), NULL);
}

static json_t *top_of(PrismLowering *lowering, const PrismNode *node) {
    if (prism_is(node, PRISM_CALL, "filter") && node->count >= 2) {
        check_filters(lowering, node->count == 3 ? node->last : node);
        if (node->first->kind != PRISM_NAME ||
            !jani_among(node->first->word,
                        "state first min max avg sum forall exists print printall"))
            lowering_refuse(lowering, node->first->where, "this kind of filter is not supported");
        return top_of(lowering, node->first->next);
    }
    if (has_threshold(node))
        return lowering_operation(lowering, node->where, node->first->next->word,
                                  value_of(lowering, node),
                                  expr(lowering, node->first->next->first));
    if (node->kind != PRISM_OPERATION || !jani_among(node->word, "< ≤ > ≥ = ≠") ||
        has_query(node->first) == has_query(node->last) || has_threshold(node->first) ||
        has_threshold(node->last))
        return value_of(lowering, node);
    return lowering_operation(lowering, node->where, node->word,
                              (has_query(node->first) ? value_of : expr)(lowering, node->first),
                              (has_query(node->last) ? value_of : expr)(lowering, node->last));
}

json_t *lowering_property(PrismLowering *lowering, const PrismNode *property, const char *name) {
    json_t *made =
        lowering_object(lowering, property->where, "name", lowering_text(lowering, name), NULL);
    json_t *initial =
        lowering_object(lowering, property->where, "op", lowering_text(lowering, "initial"), NULL);
    json_t *values = top_of(lowering, property->first);
    if (!lowering->refusal)
        return lowering_set(made, "expression",
                            lowering_object(lowering, property->first->where, "op",
                                            lowering_text(lowering, "filter"), "fun",
                                            lowering_text(lowering, "values"), "states", initial,
                                            "values", values, NULL));
    lowering_set(made, "refusal",
                 lowering_object(lowering, lowering->refused_at, "reason",
                                 lowering_text(lowering, lowering->refusal), NULL));
    lowering->refusal = NULL;
    return made;
}
