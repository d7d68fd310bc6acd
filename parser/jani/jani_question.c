/* What a JANI property asks: a goal, a taboo set and a measure. */
#include "parser/jani/jani_reader.h"

#include <math.h>
#include <string.h>

/* Whether the value is seen to be 0 or 1 in every marking. */
static bool is_condition(const JaniReader *reader, const Expr *expr) {
    if (expr->constant)
        return expr->value == 0 || expr->value == 1;
    if (expr->kind == EXPR_PLACE)
        return reader->places.items[expr->index].most <= 1;
    if (expr->kind == EXPR_IF)
        return is_condition(reader, expr->operands[1]) && is_condition(reader, expr->operands[2]);
    return expr->kind == EXPR_NOT || expr->kind == EXPR_AND || expr->kind == EXPR_OR ||
           (expr->kind >= EXPR_LESS && expr->kind <= EXPR_UNEQUAL);
}

/* The expression `owner[key]` if it is a condition on the state, and else NULL. */
static const Expr *as_condition(JaniReader *reader, const json_t *owner, const char *key) {
    reader->met_step_reward = false;
    const Expr *expr = jani_expr(reader, NULL, owner, key);
    return jani_spend(reader, owner, expr->size) && is_condition(reader, expr) &&
                   !reader->met_step_reward
               ? expr
               : NULL;
}

static const Expr *condition(JaniReader *reader, const json_t *owner, const char *key) {
    const Expr *expr = as_condition(reader, owner, key);
    if (!expr)
        jani_refuse(&reader->document, owner, "%s must be a condition on the state",
                    jani_part(&reader->document, key, "each operand").text);
    return expr ? expr : reader->zero;
}

static json_t *child(JaniReader *reader, const json_t *owner, const char *key) {
    json_t *node = json_object_get(owner, key);
    if (!json_is_object(node))
        jani_refuse(&reader->document, owner, "'%s' must be an object with a supported operator",
                    key);
    return node;
}

static bool excludes(JaniReader *reader, const json_t *bounds, const char *key) {
    const json_t *flag = json_object_get(bounds, key);
    if (flag && !json_is_boolean(flag))
        jani_refuse(&reader->document, bounds, "'%s' must be true or false", key);
    return json_is_true(flag);
}

static void read_time_bounds(JaniReader *reader, json_t *bounds, JaniQuestion *question) {
    JaniDocument *document = &reader->document;
    jani_members(document, bounds, "lower lower-exclusive upper upper-exclusive");
    double lower =
        json_object_get(bounds, "lower") ? jani_constant(reader, bounds, "lower")->value : 0;
    double upper =
        json_object_get(bounds, "upper") ? jani_constant(reader, bounds, "upper")->value : INFINITY;
    bool open_below = excludes(reader, bounds, "lower-exclusive"),
         open_above = excludes(reader, bounds, "upper-exclusive");
    if (lower < 0)
        jani_refuse(document, bounds, "the lower time bound is negative");
    if (upper < lower || (upper == lower && (open_below || open_above)))
        jani_refuse(document, bounds, "the interval of time is empty");
    question->goal_comes_later = lower > 0 || open_below;
    bool free_way = expr_is_zero(question->taboo);
    if (lower > 0 && (lower < upper || !free_way)) {
        question->measure = (Measure){MEASURE_REACH_WITHIN, .opening = lower, .horizon = upper};
    } else if (isfinite(upper)) {
        question->measure.horizon = upper;
        question->measure.kind = lower > 0  ? MEASURE_POINT_UNAVAILABILITY
                                 : free_way ? MEASURE_UNRELIABILITY
                                            : MEASURE_REACH_BY;
        question->taboo = free_way ? NULL : question->taboo;
    }
}

static JaniQuestion read_path(JaniReader *reader, json_t *node) {
    JaniDocument *document = &reader->document;
    const char *name = jani_string(document, node, "op");
    if (!jani_among(name, "U F"))
        jani_refuse(document, node, "the path operator '%s' is not supported, only U and F", name);
    bool until = *name == 'U';
    jani_members(document, node, until ? "op left right time-bounds" : "op exp time-bounds");
    JaniQuestion question = {.measure.kind = MEASURE_REACH,
                             .goal = condition(reader, node, until ? "right" : "exp")};
    const Expr *way = until ? condition(reader, node, "left") : reader->one;
    question.taboo = way->kind == EXPR_NOT ? way->operands[0]
                     : way == reader->one  ? reader->zero
                                           : expr_unary(reader->arena, EXPR_NOT, way);
    if (json_object_get(node, "time-bounds"))
        read_time_bounds(reader, child(reader, node, "time-bounds"), &question);
    return question;
}

static JaniQuestion about_goal(MeasureKind kind, double horizon, const Expr *goal) {
    return (JaniQuestion){.measure = {.kind = kind, .horizon = horizon}, .goal = goal};
}

static JaniQuestion about_reward(MeasureKind kind, double horizon, const Reward *reward) {
    return (JaniQuestion){.measure = {.kind = kind, .horizon = horizon, .reward = reward}};
}

/* Steps earn nothing at an instant. */
static JaniQuestion read_instant(JaniReader *reader, const json_t *node, double divisor) {
    double time = jani_constant(reader, node, "time-instant")->value;
    const Expr *goal = as_condition(reader, node, "exp");
    return goal && divisor == 1
               ? about_goal(MEASURE_POINT_UNAVAILABILITY, time, goal)
               : about_reward(MEASURE_MEAN_AT, time, jani_reward(reader, node, JANI_TIME, divisor));
}

/* The condition c of a rate `if c then 1 / T else 0`, or NULL for any other. */
static const Expr *averaged_condition(const Expr *rate, double horizon) {
    const Expr *const *parts = rate->operands;
    return rate->kind == EXPR_IF && parts[1]->constant && parts[1]->value == 1 / horizon &&
                   expr_is_zero(parts[2])
               ? parts[0]
               : NULL;
}

static JaniQuestion read_up_to_time(JaniReader *reader, const json_t *node, unsigned accumulation,
                                    double divisor) {
    double horizon = jani_constant(reader, node, "time-instant")->value;
    const Reward *reward = jani_reward(reader, node, accumulation, divisor);
    const Expr *goal = averaged_condition(reward->rate, horizon);
    if (!goal && divisor == horizon)
        goal = as_condition(reader, node, "exp");
    return goal && accumulation == JANI_TIME
               ? about_goal(MEASURE_INTERVAL_UNAVAILABILITY, horizon, goal)
               : about_reward(MEASURE_ACCUMULATED_BY, horizon, reward);
}

static JaniQuestion read_until_goal(JaniReader *reader, const json_t *node, unsigned accumulation,
                                    double divisor) {
    const Reward *reward = jani_reward(reader, node, accumulation, divisor);
    bool is_time = reward->rate->constant && reward->rate->value == 1 && !reward->impulse_count;
    JaniQuestion question =
        is_time ? about_goal(MEASURE_MTTF, 0, NULL) : about_reward(MEASURE_ACCUMULATED, 0, reward);
    question.goal = condition(reader, node, "reach");
    return question;
}

static JaniQuestion read_expectation(JaniReader *reader, json_t *node, double divisor) {
    jani_members(&reader->document, node, "op exp accumulate reach time-instant");
    bool reaches = json_object_get(node, "reach"), ends = json_object_get(node, "time-instant");
    unsigned accumulation = jani_accumulation(reader, node);
    if (reaches == ends)
        jani_refuse(&reader->document, node,
                    "an expected reward needs exactly one of 'reach' and 'time-instant'");
    if (reaches && !accumulation)
        jani_refuse(&reader->document, node, "a reward until a goal needs 'accumulate'");
    if (reaches)
        return read_until_goal(reader, node, accumulation, divisor);
    return accumulation ? read_up_to_time(reader, node, accumulation, divisor)
                        : read_instant(reader, node, divisor);
}

/* Without 'accumulate', steps count if edges set a variable of the reward. That has one meaning
 * only for a number that is 0 in every other step. */
static unsigned implied_accumulation(JaniReader *reader, const json_t *node) {
    reader->met_step_reward = false;
    const Expr *rate = jani_expr(reader, NULL, node, "exp");
    if (!reader->met_step_reward)
        return JANI_TIME;
    const char *name = json_string_value(json_object_get(node, "exp"));
    const JaniSymbol *symbol = name ? jani_symbol(reader, NULL, name) : NULL;
    const char *type =
        symbol ? json_string_value(json_object_get(symbol->declaration, "type")) : NULL;
    if (type ? strcmp(type, "bool") == 0 : !symbol && expr_is_condition(rate))
        jani_refuse(&reader->document, node,
                    "edges set this condition, so it is not one on the state");
    if (!expr_is_zero(jani_step_expr(reader, &(JaniStep){0}, node, "exp")))
        jani_refuse(&reader->document, node,
                    "the reward is not 0 in a step that sets none of its variables, so "
                    "'accumulate' must say whether steps count");
    return JANI_TIME | JANI_STEPS;
}

static JaniQuestion read_long_run(JaniReader *reader, json_t *node) {
    jani_members(&reader->document, node, "op exp accumulate");
    unsigned accumulation = jani_accumulation(reader, node);
    accumulation = accumulation ? accumulation : implied_accumulation(reader, node);
    const Expr *goal = accumulation == JANI_TIME ? as_condition(reader, node, "exp") : NULL;
    return goal ? about_goal(MEASURE_UNAVAILABILITY, 0, goal)
                : about_reward(MEASURE_MEAN, 0, jani_reward(reader, node, accumulation, 1));
}

static JaniQuestion read_quotient(JaniReader *reader, const json_t *quotient) {
    JaniDocument *document = &reader->document;
    json_t *node = child(reader, quotient, "left");
    double divisor = jani_constant(reader, quotient, "right")->value;
    if (!jani_among(jani_string(document, node, "op"), "Emin Emax") || divisor <= 0)
        jani_refuse(document, quotient,
                    "only an expected reward can be divided, and by a positive constant");
    return read_expectation(reader, node, divisor);
}

static JaniQuestion read_value(JaniReader *reader, json_t *node) {
    JaniDocument *document = &reader->document;
    const char *name = jani_string(document, node, "op");
    if (jani_among(name, "Emin Emax"))
        return read_expectation(reader, node, 1);
    if (jani_among(name, "Smin Smax"))
        return read_long_run(reader, node);
    if (strcmp(name, "/") == 0)
        return read_quotient(reader, node);
    if (!jani_among(name, "Pmin Pmax"))
        jani_refuse(document, node, "a property with '%s' at its top is not supported", name);
    jani_members(document, node, "op exp");
    return read_path(reader, child(reader, node, "exp"));
}

static bool is_query(const json_t *node) {
    const char *name = json_string_value(json_object_get(node, "op"));
    return name && (strcmp(name, "/") == 0 ? is_query(json_object_get(node, "left"))
                                           : jani_among(name, "Pmin Pmax Emin Emax Smin Smax"));
}

/* A value, or its comparison with a constant on either side. */
static JaniQuestion read_top(JaniReader *reader, json_t *node) {
    static const struct {
        const char *name;
        ExprKind relation, mirrored;
    } RELATIONS[] = {{"<", EXPR_LESS, EXPR_GREATER}, {"≤", EXPR_AT_MOST, EXPR_AT_LEAST},
                     {">", EXPR_GREATER, EXPR_LESS}, {"≥", EXPR_AT_LEAST, EXPR_AT_MOST},
                     {"=", EXPR_EQUAL, EXPR_EQUAL},  {"≠", EXPR_UNEQUAL, EXPR_UNEQUAL}};
    const char *name = jani_string(&reader->document, node, "op");
    bool on_left = is_query(json_object_get(node, "left"));
    for (size_t i = 0; i < LENGTH(RELATIONS); i++) {
        if (strcmp(name, RELATIONS[i].name) != 0 ||
            !(on_left || is_query(json_object_get(node, "right"))))
            continue;
        JaniQuestion question = read_value(reader, child(reader, node, on_left ? "left" : "right"));
        question.measure.threshold =
            (Threshold){on_left ? RELATIONS[i].relation : RELATIONS[i].mirrored,
                        jani_constant(reader, node, on_left ? "right" : "left")->value};
        return question;
    }
    return read_value(reader, node);
}

JaniQuestion jani_question(JaniReader *reader, const json_t *property) {
    JaniDocument *document = &reader->document;
    const json_t *refusal = document->is_translated ? json_object_get(property, "refusal") : NULL;
    if (refusal)
        jani_refuse(document, refusal, "%s", json_string_value(json_object_get(refusal, "reason")));
    json_t *filter = child(reader, property, "expression");
    if (strcmp(jani_string(document, filter, "op"), "filter") != 0 ||
        !jani_among(jani_string(document, filter, "fun"), "values min max sum avg ∀ ∃") ||
        strcmp(jani_string(document, child(reader, filter, "states"), "op"), "initial") != 0)
        jani_refuse(document, filter, "a property must filter a value in the initial state");
    jani_members(document, filter, "op fun states values");
    return read_top(reader, child(reader, filter, "values"));
}
