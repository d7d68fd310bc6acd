#include "parser/build/builder.h"

#include "model/analysis/order.h"
#include "model/net/delay.h"
#include "model/net/rewrite.h"
#include "parser/build/ambiguities.h"
#include "parser/build/rate_check.h"
#include "parser/source/decode.h"
#include "parser/source/errors.h"

#include <assert.h>
#include <math.h>
#include <string.h>

NetBuilder builder_start(Errors *errors) {
    return (NetBuilder){.net = memory_allocate(1, sizeof(Net)), .errors = errors};
}

static const char *copy_name(NetBuilder *builder, const char *name) {
    return arena_copy(&builder->net->arena, name, strlen(name) + 1, 1);
}

static bool check_name(Errors *errors, const char *name, Location where) {
    size_t printable = source_printable_length(name);
    if (name[printable])
        return errors_add(errors, where,
                          "the name that starts '%.*s' holds a control character or is not UTF-8",
                          (int)printable, name);
    return *name || errors_add(errors, where, "a name must not be empty");
}

static bool report_full(NetBuilder *builder, Location where, int limit, const char *things) {
    builder->full = true;
    return errors_add(builder->errors, where, "the net has more than the limit of %d %s", limit,
                      things);
}

static bool check_parameter(NetBuilder *builder, Parameter parameter, Location where) {
    double value = parameter.value->value;
    if (!isfinite(value))
        return errors_add(builder->errors, where, "the value of '%s' is not finite",
                          parameter.name);
    if (rate_check_underflows(parameter.value))
        return errors_add(builder->errors, where,
                          "the value of '%s' underflows to 0: a double ends near 1e-308",
                          parameter.name);
    if (parameter.list && strcmp(parameter.list, "eps") == 0)
        return errors_add(builder->errors, where, "eps must be one number, not a list");
    if (strcmp(parameter.name, "eps") == 0 && value <= 0)
        return errors_add(builder->errors, where, "eps must be positive, not %g", value);
    return true;
}

const Expr *builder_add_parameter(NetBuilder *builder, const char *name, const char *list,
                                  const Expr *definition, Location where) {
    uint32_t index = (uint32_t)builder->parameters.count;
    Parameter parameter = {copy_name(builder, name), list ? copy_name(builder, list) : NULL,
                           expr_parameter(&builder->net->arena, index, definition)};
    if (!check_name(builder->errors, name, where) || !check_parameter(builder, parameter, where))
        return NULL;
    ARRAY_PUSH(builder->parameters, parameter);
    return parameter.value;
}

const Expr *builder_add_place(NetBuilder *builder, const char *name, Tokens tokens,
                              Location where) {
    assert(tokens >= 0 && tokens <= MAX_TOKENS);
    if (!check_name(builder->errors, name, where))
        return NULL;
    if (builder->places.count == MAX_PLACES) {
        report_full(builder, where, MAX_PLACES, "places");
        return NULL;
    }
    ARRAY_PUSH(builder->places, (Place){copy_name(builder, name), where});
    ARRAY_PUSH(builder->initial, tokens);
    return expr_place(&builder->net->arena, (uint32_t)builder->places.count - 1);
}

void builder_add_let(NetBuilder *builder, const char *name, const Expr *value) {
    if (!value->constant && value->kind != EXPR_PLACE && builder->lets.count < MAX_PLACES)
        ARRAY_PUSH(builder->lets, (Let){copy_name(builder, name), value});
}

void builder_add_arc(NetBuilder *builder, Side side, uint32_t place, Tokens tokens) {
    assert(tokens >= 0 && place < builder->places.count);
    PendingArc arc = {.place = place};
    arc.tokens[side] = tokens;
    ARRAY_PUSH(builder->arcs, arc);
}

void builder_drop_arcs(NetBuilder *builder) {
    builder->arcs.count = 0;
}

static int by_place(const void *a, const void *b) {
    uint32_t left = ((const PendingArc *)a)->place, right = ((const PendingArc *)b)->place;
    return (left > right) - (left < right);
}

/* Leaves one pending arc for each place, in order, and returns how many. */
static size_t merge_arcs(PendingArc *arcs, size_t count) {
    if (count == 0)
        return 0;
    qsort(arcs, count, sizeof *arcs, by_place);
    size_t last = 0;
    for (size_t i = 1; i < count; i++) {
        if (arcs[i].place != arcs[last].place) {
            arcs[++last] = arcs[i];
            continue;
        }
        arcs[last].tokens[SIDE_INPUT] += arcs[i].tokens[SIDE_INPUT];
        arcs[last].tokens[SIDE_OUTPUT] += arcs[i].tokens[SIDE_OUTPUT];
    }
    return last + 1;
}

static bool take_arcs(NetBuilder *builder, Transition *transition) {
    size_t count = merge_arcs(builder->arcs.items, builder->arcs.count);
    builder_drop_arcs(builder);
    Arc *inputs = arena_allocate(&builder->net->arena, 2 * count, sizeof *inputs);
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
        if (taken)
            inputs[transition->inputs.count++] = (Arc){arc.place, (Tokens)taken};
        if (given != taken)
            effect[transition->effect.count++] = (Arc){arc.place, (Tokens)(given - taken)};
    }
    return true;
}

static bool make_room(NetBuilder *builder, const Transition *transition) {
    const Expr *parts[] = {transition->guard, transition->rate, transition->delay.arguments[0],
                           transition->delay.arguments[1]};
    for (size_t i = 0; i < LENGTH(parts); i++)
        builder->size += parts[i] ? parts[i]->size : 0;
    if (builder->size > MAX_NET_SIZE)
        return report_full(builder, transition->where, MAX_NET_SIZE,
                           "terms in its guards, rates and delays");
    return builder->transitions.count < MAX_TRANSITIONS ||
           report_full(builder, transition->where, MAX_TRANSITIONS, "transitions");
}

static bool check_timing(NetBuilder *builder, const Transition *transition) {
    if (transition->rate)
        return rate_check_transition(transition, builder->errors);
    const char *fault = delay_fault(&transition->delay, NULL);
    return !fault ||
           errors_add(builder->errors, transition->where, "the delay of '%s' is %s, and %s",
                      transition->name, DELAY_FORMS[transition->delay.kind].usage, fault);
}

bool builder_add_transition(NetBuilder *builder, Transition transition) {
    transition.name = copy_name(builder, transition.name);
    if (!transition.guard)
        transition.guard = expr_number(&builder->net->arena, 1);
    if (!take_arcs(builder, &transition) ||
        !check_name(builder->errors, transition.name, transition.where) ||
        !make_room(builder, &transition) || !check_timing(builder, &transition))
        return false;
    transition_complete(&transition, &builder->net->arena);
    ARRAY_PUSH(builder->transitions, transition);
    return true;
}

bool builder_add_measure(NetBuilder *builder, Measure measure) {
    const char *name = MEASURE_FORMS[measure.kind].name;
    if (!(measure.horizon >= 0 && measure.downtime >= 0) || isinf(measure.horizon) ||
        isinf(measure.downtime))
        return errors_add(builder->errors, measure.where,
                          "a time in '%s' must be finite and not negative", name);
    if (measure_has(&measure, TRAIT_AVERAGED) && measure.horizon == 0)
        return errors_add(builder->errors, measure.where, "the time in '%s' must be positive",
                          name);
    ARRAY_PUSH(builder->measures, measure);
    return true;
}

void builder_add_ambiguity(NetBuilder *builder, Ambiguity ambiguity) {
    if (ambiguity.condition->constant && ambiguity.condition->value == 0)
        return;
    ambiguity.message = copy_name(builder, ambiguity.message);
    ARRAY_PUSH(builder->ambiguities, ambiguity);
}

#define COPY_ARRAY(arena, array)                                                                   \
    arena_copy(arena, (array).items, (array).count, sizeof *(array).items)

static void move_into_net(NetBuilder *builder) {
    Net *net = builder->net;
    net->parameters = COPY_ARRAY(&net->arena, builder->parameters);
    net->places = COPY_ARRAY(&net->arena, builder->places);
    net->initial = COPY_ARRAY(&net->arena, builder->initial);
    net->transitions = COPY_ARRAY(&net->arena, builder->transitions);
    net->measures = COPY_ARRAY(&net->arena, builder->measures);
    net->lets = COPY_ARRAY(&net->arena, builder->lets);
    net->let_count = (uint32_t)builder->lets.count;
    net->parameter_count = (uint32_t)builder->parameters.count;
    net->place_count = (uint32_t)builder->places.count;
    net->transition_count = (uint32_t)builder->transitions.count;
    net->measure_count = (uint32_t)builder->measures.count;
    free(builder->parameters.items);
    free(builder->places.items);
    free(builder->initial.items);
    free(builder->transitions.items);
    free(builder->measures.items);
    free(builder->lets.items);
    free(builder->arcs.items);
    *builder = (NetBuilder){0};
}

static void complete(Net *net, Errors *errors) {
    assert(net->name && net->goal);
    for (uint32_t i = 0; i < net->parameter_count; i++)
        if (strcmp(net->parameters[i].name, "eps") == 0)
            net->rarity = &net->parameters[i];
    net->taboo_given = net->taboo != NULL;
    if (!net->taboo)
        net->taboo = net_marking_condition(net, net->initial, &net->arena);
    net_infer_orders(net);
    rate_check_rounding(net, errors);
}

Net *builder_finish(NetBuilder *builder) {
    Net *net = builder->net;
    Errors *errors = builder->errors;
    if (builder->measures.count == 0)
        ARRAY_PUSH(builder->measures, (Measure){.kind = MEASURE_REACH});
    Ambiguity *ambiguities = builder->ambiguities.items;
    size_t ambiguity_count = builder->ambiguities.count;
    move_into_net(builder);
    if (errors->count == 0 && check_name(errors, net->name, NOWHERE))
        complete(net, errors);
    if (errors->count == 0)
        ambiguities_keep(net, ambiguities, ambiguity_count);
    free(ambiguities);
    if (errors->count == 0)
        return net;
    net_free(net);
    return NULL;
}
