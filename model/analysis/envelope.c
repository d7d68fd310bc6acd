#include "model/analysis/envelope.h"

#include "model/base/memory.h"

#include <math.h>

enum {
    BUDGET = 30000000, /* nodes evaluated */
    WIDENING_DELAY = 8 /* after these, a range that still grows is opened fully */
};

bool envelope_may_hold(const TokenRange *envelope, const Expr *condition) {
    return value_range_may_be_true(value_range_over(envelope, condition));
}

bool envelope_may_enable(TokenRange *envelope, const Transition *transition) {
    Arcs inputs = transition->inputs;
    for (uint32_t i = 0; i < inputs.count; i++)
        if (envelope[inputs.items[i].place].high < inputs.items[i].tokens)
            return false;
    double *lows = memory_allocate(inputs.count, sizeof *lows);
    for (uint32_t i = 0; i < inputs.count; i++) {
        TokenRange *range = &envelope[inputs.items[i].place];
        lows[i] = range->low;
        range->low = fmax(range->low, inputs.items[i].tokens);
    }
    bool possible = envelope_may_hold(envelope, transition->guard) &&
                    (!transition->rate || value_range_over(envelope, transition->rate).high > 0);
    for (uint32_t i = 0; i < inputs.count; i++)
        envelope[inputs.items[i].place].low = lows[i];
    memory_free(lows);
    return possible;
}

typedef struct {
    TokenRange *envelope;
    uint64_t work;
    unsigned round;
    bool grown;
} Widening;

static bool may_enable(Widening *widening, const Transition *transition) {
    widening->work += (uint64_t)transition->inputs.count + transition->guard->size +
                      (transition->rate ? transition->rate->size : 0);
    return widening->work > BUDGET || envelope_may_enable(widening->envelope, transition);
}

static bool may_enable_from(Widening *widening, const Transition *transition, uint32_t place,
                            double tokens) {
    TokenRange kept = widening->envelope[place];
    widening->envelope[place] = (TokenRange){tokens, MAX_TOKENS};
    bool possible = may_enable(widening, transition);
    widening->envelope[place] = kept;
    return possible;
}

/* The most tokens in `place` with which the transition may fire, by bisection. */
static double most_before_firing(Widening *widening, const Transition *transition, uint32_t place) {
    double possible = 0, impossible = MAX_TOKENS;
    if (widening->round >= WIDENING_DELAY ||
        may_enable_from(widening, transition, place, impossible))
        return MAX_TOKENS;
    while (impossible - possible > 1) {
        double middle = floor((possible + impossible) / 2);
        *(may_enable_from(widening, transition, place, middle) ? &possible : &impossible) = middle;
    }
    return possible;
}

static void widen_by(Widening *widening, const Transition *transition) {
    for (uint32_t i = 0; i < transition->effect.count; i++) {
        Arc arc = transition->effect.items[i];
        TokenRange old = widening->envelope[arc.place], range = old;
        const VariableArc *variable = transition_variable_arc(transition, arc.place);
        if (transition_may_take(transition, arc))
            range.low = 0;
        if (arc.tokens > 0 && old.high < MAX_TOKENS) {
            double after =
                most_before_firing(widening, transition, arc.place) +
                (variable ? ceil(value_range_over(widening->envelope, variable->given).high)
                          : arc.tokens);
            range.high = fmax(old.high, fmin(after, MAX_TOKENS));
        }
        widening->grown = widening->grown || range.low != old.low || range.high != old.high;
        widening->envelope[arc.place] = range;
    }
    widening->work += transition->effect.count;
}

TokenRange *envelope_find(const Net *net) {
    Widening widening = {memory_allocate(net->place_count, sizeof(TokenRange)), .grown = true};
    for (uint32_t p = 0; p < net->place_count; p++)
        widening.envelope[p] = (TokenRange){net->initial[p], net->initial[p]};
    for (; widening.grown && widening.work <= BUDGET; widening.round++) {
        widening.grown = false;
        for (uint32_t t = 0; t < net->transition_count; t++)
            if (may_enable(&widening, &net->transitions[t]))
                widen_by(&widening, &net->transitions[t]);
    }
    for (uint32_t p = 0; widening.grown && p < net->place_count; p++)
        widening.envelope[p] = (TokenRange){0, MAX_TOKENS};
    return widening.envelope;
}
