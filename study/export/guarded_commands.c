#include "study/export/guarded_commands.h"

#include "model/analysis/envelope.h"
#include "model/base/memory.h"
#include "study/export/identifiers.h"
#include "zones/unfolding.h"

#include <math.h>

typedef struct {
    GuardedCommands *model;
    const Net *net;
    Lowering *lowering;
    Arena *arena;
    Identifiers identifiers;
    TokenRange *ranges;               /* from 0 to the ceiling of each place */
    ARRAY(const Formula *) conjuncts; /* of the guard in hand */
    const char *format;
    Error *error;
} Builder;

/* A measure whose row is later is refused until the writers know it. */
static bool has_property(const Measure *measure) {
    return measure->kind <= MEASURE_ACCUMULATED && !measure_has(measure, TRAIT_DOWNTIME);
}

static bool check_net_fits(const Net *net, const char *format, Error *error) {
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        if (transition->timing != TIMING_RATE)
            return error_set(error, transition->where,
                             "transition '%s' %s, which a %s CTMC cannot hold; spn and pnml can",
                             transition->name,
                             transition->timing == TIMING_DELAY ? "has a delay" : "is immediate",
                             format);
    }
    for (uint32_t m = 0; m < net->measure_count; m++)
        if (!has_property(&net->measures[m]))
            return error_set(error, net->measures[m].where,
                             "%s has no property for the measure %s; choose others with --measure",
                             format, measure_name(&net->measures[m]).text);
    return true;
}

static bool check_formulas(const Builder *builder, Location where, const char *noun,
                           const char *name) {
    return !builder->lowering->obstacle ||
           error_set(builder->error, where, "%s '%s' has %s, which %s cannot hold", noun, name,
                     builder->lowering->obstacle, builder->format);
}

static const Formula **new_formulas(const Builder *builder, uint32_t count) {
    return arena_allocate(builder->arena, count, sizeof(const Formula *));
}

static const char *identifier(Builder *builder, const char *name, const char *noun) {
    return identifiers_add(&builder->identifiers, builder->arena, name, noun);
}

static bool add_constants(Builder *builder) {
    const Net *net = builder->net;
    builder->lowering->parameters = new_formulas(builder, net->parameter_count);
    builder->model->definitions = new_formulas(builder, net->parameter_count);
    for (uint32_t i = 0; i < net->parameter_count; i++) {
        const Parameter *parameter = &net->parameters[i];
        const Formula *definition =
            formula_of_number(builder->lowering, parameter->value->operands[0]);
        builder->model->definitions[i] = definition;
        builder->lowering->parameters[i] =
            formula_leaf(builder->lowering, EXPR_PARAMETER, definition->sort,
                         identifier(builder, parameter->name, "parameter"));
        if (!check_formulas(builder, NOWHERE, "parameter", parameter->name))
            return false;
    }
    return true;
}

static void add_variables(Builder *builder) {
    const Net *net = builder->net;
    builder->ranges = unfolding_ranges(net);
    builder->lowering->places = new_formulas(builder, net->place_count);
    builder->model->ceilings = arena_allocate(builder->arena, net->place_count, sizeof(Tokens));
    for (uint32_t p = 0; p < net->place_count; p++) {
        builder->ranges[p].high = fmax(builder->ranges[p].high, 1);
        builder->model->ceilings[p] = (Tokens)builder->ranges[p].high;
        builder->lowering->places[p] =
            formula_leaf(builder->lowering, EXPR_PLACE, SORT_INT,
                         identifier(builder, net->places[p].name, "place"));
    }
}

static bool add_question(Builder *builder) {
    const Net *net = builder->net;
    GuardedCommands *model = builder->model;
    model->goal = formula_of_condition(builder->lowering, net->goal);
    if (!check_formulas(builder, net->goal_where, "the goal of", net->name))
        return false;
    for (uint32_t m = 0; m < net->measure_count && !model->taboo; m++)
        if (measure_has(&net->measures[m], TRAIT_TABOO))
            model->taboo = formula_of_condition(builder->lowering, net->taboo);
    if (model->taboo && expr_holds(net->taboo, net->initial)) {
        model->started = identifier(builder, "started", "");
        const Formula *started =
            formula_leaf(builder->lowering, EXPR_PLACE, SORT_BOOL, model->started);
        model->taboo = formula_binary(builder->lowering, EXPR_AND, started, model->taboo);
    }
    return check_formulas(builder, NOWHERE, "the taboo set of", net->name);
}

static void require(Builder *builder, const Expr *condition) {
    if (condition->kind == EXPR_AND)
        for (uint32_t i = 0; i < condition->count; i++)
            require(builder, condition->operands[i]);
    else if (condition->kind != EXPR_NUMBER || condition->value == 0)
        ARRAY_PUSH(builder->conjuncts, formula_of_condition(builder->lowering, condition));
}

/* A rate of 0 disables, whereas other tools may take it for a mistake. */
static void require_nonzero(Builder *builder, const Expr *factor) {
    if (factor->kind == EXPR_MULTIPLY || factor->kind == EXPR_DIVIDE) {
        uint32_t count = factor->kind == EXPR_DIVIDE ? 1 : factor->count;
        for (uint32_t i = 0; i < count; i++)
            require_nonzero(builder, factor->operands[i]);
    } else if (envelope_may_hold(builder->ranges, expr_unary(builder->arena, EXPR_NOT, factor))) {
        require(builder, factor);
    }
}

/* Narrows the ranges to the markings in which the transition may fire, or widens them again. */
static void focus_ranges(Builder *builder, const Transition *transition, bool narrow) {
    for (uint32_t i = 0; i < transition->compiled.bound_count; i++) {
        TokenBound bound = transition->compiled.bounds[i];
        double ceiling = builder->model->ceilings[bound.place];
        builder->ranges[bound.place] = narrow ? (TokenRange){bound.least, fmin(bound.most, ceiling)}
                                              : (TokenRange){0, ceiling};
    }
}

static const Formula *place_with(Builder *builder, uint32_t place, ExprKind kind, Tokens tokens) {
    return formula_binary(builder->lowering, kind, builder->lowering->places[place],
                          formula_literal(builder->lowering, tokens));
}

static const Formula *guard_of(Builder *builder, const Transition *transition) {
    builder->conjuncts.count = 0;
    for (uint32_t i = 0; i < transition->inputs.count; i++) {
        Arc arc = transition->inputs.items[i];
        ARRAY_PUSH(builder->conjuncts, place_with(builder, arc.place, EXPR_AT_LEAST, arc.tokens));
    }
    require(builder, transition->guard);
    focus_ranges(builder, transition, true);
    require_nonzero(builder, transition->rate);
    focus_ranges(builder, transition, false);
    if (builder->conjuncts.count == 0)
        return formula_truth(builder->lowering, true);
    return formula_apply(builder->lowering, EXPR_AND, (uint32_t)builder->conjuncts.count,
                         builder->conjuncts.items);
}

static const Formula *weight_of(Builder *builder, const Expr *weight) {
    const Formula *formula = formula_of_number(builder->lowering, weight);
    if (formula->sort == SORT_INT)
        return formula;
    return formula_of_number(builder->lowering,
                             expr_unary(builder->arena, EXPR_FLOOR,
                                        expr_binary(builder->arena, EXPR_ADD, weight,
                                                    expr_number(builder->arena, 0.5))));
}

static const Formula *update_of(Builder *builder, const Transition *transition, Arc arc) {
    const VariableArc *variable = transition_variable_arc(transition, arc.place);
    const Formula *value = builder->lowering->places[arc.place];
    if (!variable)
        return place_with(builder, arc.place, arc.tokens > 0 ? EXPR_ADD : EXPR_SUBTRACT,
                          abs(arc.tokens));
    if (!expr_is_zero(variable->taken))
        value = formula_binary(builder->lowering, EXPR_SUBTRACT, value,
                               weight_of(builder, variable->taken));
    return expr_is_zero(variable->given) ? value
                                         : formula_binary(builder->lowering, EXPR_ADD, value,
                                                          weight_of(builder, variable->given));
}

static const Formula *room_for(Builder *builder, const Transition *transition) {
    builder->conjuncts.count = 0;
    for (uint32_t i = 0; i < transition->effect.count; i++) {
        Arc arc = transition->effect.items[i];
        Tokens ceiling = builder->model->ceilings[arc.place];
        if (arc.tokens < 0 || ceiling == MAX_TOKENS)
            continue;
        if (transition_variable_arc(transition, arc.place)) {
            ARRAY_PUSH(builder->conjuncts,
                       formula_binary(builder->lowering, EXPR_AT_MOST,
                                      update_of(builder, transition, arc),
                                      formula_literal(builder->lowering, ceiling)));
            continue;
        }
        Tokens most = ceiling - arc.tokens;
        builder->ranges[arc.place].low = fmax(most + 1, 0);
        if (envelope_may_enable(builder->ranges, transition))
            ARRAY_PUSH(builder->conjuncts, place_with(builder, arc.place, EXPR_AT_MOST, most));
        builder->ranges[arc.place].low = 0;
    }
    if (builder->conjuncts.count == 0)
        return NULL;
    return formula_apply(builder->lowering, EXPR_AND, (uint32_t)builder->conjuncts.count,
                         builder->conjuncts.items);
}

static bool add_commands(Builder *builder) {
    const Net *net = builder->net;
    builder->model->commands =
        arena_allocate(builder->arena, net->transition_count, sizeof(GuardedCommand));
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        GuardedCommand *command = &builder->model->commands[t];
        command->action = identifier(builder, transition->name, "transition");
        command->guard = guard_of(builder, transition);
        command->room = room_for(builder, transition);
        command->rate = formula_of_number(builder->lowering, transition->rate);
        command->updates = new_formulas(builder, transition->effect.count);
        for (uint32_t i = 0; i < transition->effect.count; i++)
            command->updates[i] = update_of(builder, transition, transition->effect.items[i]);
        if (!check_formulas(builder, transition->where, "transition", transition->name))
            return false;
    }
    return true;
}

static const Formula *earnings_of(Builder *builder, Impulse impulse) {
    Lowering *lowering = builder->lowering;
    const GuardedCommand *command = &builder->model->commands[impulse.transition];
    const Formula *flow = command->rate;
    if (impulse.amount->kind != EXPR_NUMBER || impulse.amount->value != 1)
        flow = formula_binary(lowering, EXPR_MULTIPLY, formula_of_number(lowering, impulse.amount),
                              flow);
    return formula_apply(lowering, EXPR_IF, 3,
                         (const Formula *[]){command->guard, flow, formula_literal(lowering, 0)});
}

static bool may_be_negative(const Builder *builder, const Expr *expr) {
    return envelope_may_hold(builder->ranges, expr_binary(builder->arena, EXPR_LESS, expr,
                                                          expr_number(builder->arena, 0)));
}

static StateReward state_reward_of(Builder *builder, const Reward *reward, uint32_t number) {
    const Formula **terms = new_formulas(builder, reward->impulse_count + 1);
    uint32_t count = 0;
    bool is_signed = may_be_negative(builder, reward->rate);
    if (!reward->impulse_count || reward->rate->kind != EXPR_NUMBER || reward->rate->value != 0)
        terms[count++] = formula_of_number(builder->lowering, reward->rate);
    for (uint32_t i = 0; i < reward->impulse_count; i++) {
        terms[count++] = earnings_of(builder, reward->impulses[i]);
        is_signed = is_signed || may_be_negative(builder, reward->impulses[i].amount);
    }
    return (StateReward){identifier(builder, arena_format(builder->arena, "reward_%u", number), ""),
                         formula_apply(builder->lowering, EXPR_ADD, count, terms), is_signed};
}

static bool add_rewards(Builder *builder) {
    const Net *net = builder->net;
    builder->model->rewards =
        arena_allocate(builder->arena, net->measure_count, sizeof(StateReward));
    for (uint32_t m = 0; m < net->measure_count; m++) {
        const Measure *measure = &net->measures[m];
        if (measure->reward)
            builder->model->rewards[m] = state_reward_of(builder, measure->reward, m + 1);
        if (!check_formulas(builder, measure->where, "the measure", measure_name(measure).text))
            return false;
    }
    return true;
}

static bool add_all(Builder *builder) {
    if (!add_constants(builder))
        return false;
    add_variables(builder);
    if (!add_question(builder) || !add_commands(builder) || !add_rewards(builder))
        return false;
    builder->model->name = identifier(builder, builder->net->name, "net");
    return true;
}

bool guarded_commands_build(GuardedCommands *model, const Net *net, const char *format,
                            Error *error) {
    *model = (GuardedCommands){.net = net};
    if (!check_net_fits(net, format, error))
        return false;
    Builder builder = {.model = model,
                       .net = net,
                       .lowering = &model->lowering,
                       .arena = &model->lowering.arena,
                       .identifiers = identifiers_new(),
                       .format = format,
                       .error = error};
    bool built = add_all(&builder);
    identifiers_free(&builder.identifiers);
    memory_free(builder.ranges);
    memory_free(builder.conjuncts.items);
    return built;
}

void guarded_commands_free(GuardedCommands *model) {
    arena_release(&model->lowering.arena);
}
