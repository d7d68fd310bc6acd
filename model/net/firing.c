#include "model/net/firing.h"

#include "model/net/delay.h"

#include <math.h>

/* Of two enabled transitions, only the one of higher rank can fire. */
static int64_t rank(const Transition *transition) {
    return transition->timing == TIMING_IMMEDIATE ? transition->priority : INT64_MIN;
}

static bool reject_rate(const Net *net, const Firing *firing, const Tokens *marking, Error *error) {
    const Transition *transition = &net->transitions[firing->transition];
    const char *noun = transition->timing == TIMING_IMMEDIATE ? "weight" : "rate";
    MarkingName name = net_marking_name(net, marking);
    const char *fault =
        transition->timing == TIMING_DELAY ? delay_fault(&transition->delay, marking) : NULL;
    if (fault)
        return error_set(error, transition->where,
                         "the delay of '%s' is out of range in the marking (%s): %s",
                         transition->name, name.text, fault);
    if (firing->rate < 0 && transition->fault)
        return error_set(error, transition->where, "%s in the marking (%s)", transition->fault,
                         name.text);
    if (firing->rate < 0)
        return error_set(error, transition->where,
                         "the %s of '%s' is negative (%g) in the marking (%s)", noun,
                         transition->name, firing->rate, name.text);
    return error_set(
        error, transition->where, "the %s of '%s' is not finite (%s) in the marking (%s)", noun,
        transition->name, isnan(firing->rate) ? "not a number" : "infinite", name.text);
}

bool net_firings(const Net *net, const Tokens *marking, Firing *firings, uint32_t *count,
                 Error *error) {
    int64_t highest = INT64_MIN;
    uint32_t found = 0;
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        if (rank(transition) < highest || !transition_allowed(transition, marking))
            continue;
        double rate = transition_rate(transition, marking);
        if (rate == 0)
            continue;
        if (rank(transition) > highest) {
            highest = rank(transition);
            found = 0;
        }
        firings[found++] = (Firing){t, rate};
    }
    *count = found;
    for (uint32_t i = 0; i < found; i++)
        if (!(firings[i].rate > 0 && isfinite(firings[i].rate)))
            return reject_rate(net, &firings[i], marking, error);
    return true;
}

static bool weight_in(const Net *net, const Transition *transition, const VariableArc *arc,
                      const Expr *weight, const Tokens *marking, Tokens *tokens, Error *error) {
    double value = expr_value(weight, marking), whole = round(value);
    if (!(whole >= 0 && whole <= MAX_TOKENS && fabs(value - whole) <= 1e-14 * whole))
        return error_set(
            error, transition->where,
            "the arc between '%s' and '%s' has the weight %.15g in the marking (%s); it "
            "must be a whole number from 0 to %d",
            transition->name, net->places[arc->place].name, value,
            net_marking_name(net, marking).text, MAX_TOKENS);
    *tokens = (Tokens)whole;
    return true;
}

bool net_variable_effect(const Net *net, uint32_t transition, const Tokens *marking, Effect *effect,
                         Error *error) {
    const Transition *fired = &net->transitions[transition];
    const VariableArc *next = fired->variable_arcs.items, *end = next + fired->variable_arcs.count;
    effect->arcs = (Arcs){effect->room, 0};
    for (uint32_t i = 0; i < fired->effect.count; i++) {
        Arc arc = fired->effect.items[i];
        Tokens taken = 0;
        if (next < end && next->place == arc.place) {
            if (!weight_in(net, fired, next, next->taken, marking, &taken, error) ||
                !weight_in(net, fired, next, next->given, marking, &arc.tokens, error))
                return false;
            arc.tokens -= taken;
            next++;
        }
        if (arc.tokens)
            effect->room[effect->arcs.count++] = arc;
    }
    return true;
}

bool net_fire_reversibly(const Net *net, uint32_t transition, Tokens *marking, Effect *effect,
                         Error *error) {
    const Transition *fired = &net->transitions[transition];
    if (!net_effect(net, transition, marking, effect, error))
        return false;
    const Arc *arcs = effect->arcs.items;
    uint32_t count = effect->arcs.count;
    for (uint32_t i = 0; i < count; i++)
        if ((int64_t)marking[arcs[i].place] + arcs[i].tokens > MAX_TOKENS)
            return error_set(error, fired->where,
                             "firing '%s' in the marking (%s) puts more than %d tokens in '%s'",
                             fired->name, net_marking_name(net, marking).text, MAX_TOKENS,
                             net->places[arcs[i].place].name);
    for (uint32_t i = 0; i < count; i++)
        marking[arcs[i].place] += arcs[i].tokens;
    return true;
}

bool net_fire(const Net *net, uint32_t transition, Tokens *marking, Error *error) {
    Effect effect;
    return net_fire_reversibly(net, transition, marking, &effect, error);
}

void net_unfire(Arcs effect, Tokens *marking) {
    for (uint32_t i = 0; i < effect.count; i++)
        marking[effect.items[i].place] -= effect.items[i].tokens;
}
