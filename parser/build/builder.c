#include "parser/build/builder.h"

#include "model/analysis/order.h"
#include "model/net/delay.h"
#include "model/net/fingerprint.h"
#include "model/net/rewrite.h"
#include "model/text/expr_text.h"
#include "parser/build/ambiguities.h"
#include "parser/build/arcs.h"
#include "parser/build/choices.h"
#include "parser/build/rate_check.h"
#include "parser/source/decode.h"
#include "parser/source/errors.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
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
                      transition->name, DISTRIBUTIONS[transition->delay.kind]->usage, fault);
}

bool builder_add_transition(NetBuilder *builder, Transition transition) {
    transition.name = copy_name(builder, transition.name);
    if (!transition.guard)
        transition.guard = expr_number(&builder->net->arena, 1);
    if (!arcs_take(builder, &transition) ||
        !check_name(builder->errors, transition.name, transition.where) ||
        !make_room(builder, &transition) || !check_timing(builder, &transition))
        return false;
    transition_complete(&transition, &builder->net->arena);
    ARRAY_PUSH(builder->transitions, transition);
    return true;
}

bool builder_add_guard(NetBuilder *builder, uint32_t transition, const Expr *guard) {
    Transition *guarded = &builder->transitions.items[transition];
    guarded->guard = expr_binary(&builder->net->arena, EXPR_AND, guarded->guard, guard);
    transition_complete(guarded, &builder->net->arena);
    return make_room(builder, &(Transition){.where = guarded->where, .guard = guard});
}

static bool check_impulses(NetBuilder *builder, const Measure *measure) {
    for (uint32_t i = 0; i < measure->reward->impulse_count; i++) {
        Impulse impulse = measure->reward->impulses[i];
        const Transition *transition = &builder->transitions.items[impulse.transition];
        if (transition->timing != TIMING_RATE &&
            !(impulse.amount->constant && isfinite(impulse.amount->value)))
            return errors_add(
                builder->errors, measure->where,
                "'%s' has no rate, so the factor of its throughput must be a finite constant",
                transition->name);
        if (transition->timing == TIMING_DELAY && measure_has(measure, TRAIT_INSTANT))
            return errors_add(builder->errors, measure->where,
                              "'%s' has a delay, so it has no throughput at an instant; ask for "
                              "accumulated(e, T)",
                              transition->name);
    }
    return true;
}

bool builder_needs_goal(const NetBuilder *builder) {
    return !builder->measures.count ||
           measures_need_goal(builder->measures.items, builder->measures.count);
}

bool builder_add_measure(NetBuilder *builder, Measure measure) {
    const char *name = MEASURE_FORMS[measure.kind].name;
    bool is_window = measure_has(&measure, TRAIT_WINDOW);
    if (!(measure.horizon >= 0 && measure.downtime >= 0 && measure.opening >= 0) ||
        isinf(is_window ? measure.opening : measure.horizon) || isinf(measure.downtime))
        return errors_add(builder->errors, measure.where,
                          "a time in '%s' must be finite and not negative", name);
    if ((measure_has(&measure, TRAIT_AVERAGED) || measure.kind == MEASURE_ACCUMULATED_BY) &&
        measure.horizon == 0)
        return errors_add(builder->errors, measure.where, "the time in '%s' must be positive",
                          name);
    if (is_window && measure.horizon < measure.opening)
        return errors_add(builder->errors, measure.where,
                          "the window of '%s' ends before it begins", name);
    if (measure.reward && !check_impulses(builder, &measure))
        return false;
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
    memory_free(builder->parameters.items);
    memory_free(builder->places.items);
    memory_free(builder->initial.items);
    memory_free(builder->transitions.items);
    memory_free(builder->measures.items);
    memory_free(builder->lets.items);
    memory_free(builder->arcs.items);
    *builder = (NetBuilder){0};
}

static MeasureLabel label_of(const Net *net, const Reward *reward) {
    enum { MARK_BYTES = sizeof "... #12345678" };
    char *text = reward_text(net, reward);
    MeasureLabel label = measure_label(text);
    size_t length = sizeof label.text - MARK_BYTES;
    if (strlen(text) >= sizeof label.text) {
        while (((unsigned char)text[length] & 0xC0) == 0x80)
            length--;
        snprintf(label.text + length, MARK_BYTES, "... #%08x",
                 (unsigned)fingerprint_bytes(0, text, strlen(text)));
    }
    memory_free(text);
    return label;
}

static void complete(Net *net, Errors *errors) {
    net->goal = net->goal ? net->goal : expr_number(&net->arena, 0);
    for (Measure *measure = net->measures; measure < net->measures + net->measure_count; measure++)
        if (measure->reward)
            measure->reward_text = label_of(net, measure->reward);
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
    size_t ambiguity_count = builder->ambiguities.count, choice_count = builder->choices.count;
    uint32_t *choices = builder->choices.items;
    ChoiceDoubt doubt = errors->count ? (ChoiceDoubt){0} : choices_doubt(builder);
    move_into_net(builder);
    if (errors->count == 0 && check_name(errors, net->name, NOWHERE))
        complete(net, errors);
    if (errors->count == 0)
        choices_settle(net, choices, choice_count, doubt, errors);
    memory_free(choices);
    if (errors->count == 0)
        ambiguities_keep(net, ambiguities, ambiguity_count);
    memory_free(ambiguities);
    if (errors->count == 0)
        return net;
    net_free(net);
    return NULL;
}
