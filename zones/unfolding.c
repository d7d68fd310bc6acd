#include "zones/unfolding.h"

#include "model/analysis/likeness.h"
#include "model/base/tuning.h"
#include "model/net/rewrite.h"
#include "zones/translate/invariants.h"

typedef struct {
    const Expr *expr;
    Tokens most, now;
} Weight; /* or a place that one reads */

typedef struct {
    const Net *net;
    const TokenRange *ranges;
    Arena *arena;
    ARRAY(Weight) weights; /* of the transition in hand, each once */
    ARRAY(Transition) transitions;
    Numbers origins;
    Tokens *marking; /* room; NULL if the cases go by the weights, and not by the places that they
                        read */
    bool was_cut;    /* some weight may take more values than were written out */
} Unfolder;

/* The most that a sum of places can be within the ranges. */
static double most_of(Affine sum, const TokenRange *ranges) {
    double most = (double)sum.constant;
    for (uint32_t i = 0; sum.form && i < sum.form->vector.count; i++) {
        double coefficient = (double)sum.scale * (double)sum.form->vector.terms[i].coefficient;
        double high = ranges[sum.form->vector.terms[i].place].high;
        if (coefficient > 0)
            most += high < MAX_TOKENS ? coefficient * high : INFINITY;
    }
    return most;
}

/* The tighter of what the envelope and the invariants prove. */
static TokenRange *proved_ranges(const Net *net) {
    TokenRange *ranges = envelope_find(net);
    Space space = space_new(net->place_count, NO_DEADLINE);
    Oracle oracle = oracle_new(&space);
    Domain domain = domain_find(&oracle, net);
    for (uint32_t p = 0; p < net->place_count; p++)
        ranges[p] = (TokenRange){0, fmin(ranges[p].high, space_ceiling(&space, p))};
    for (uint32_t p = 0; p < net->place_count; p++)
        if (!domain_is_free(&domain, p))
            ranges[p].high = fmin(ranges[p].high, most_of(domain.values[p], ranges));
    oracle_free(&oracle);
    space_free(&space);
    return ranges;
}

static Weight *weight_like(Unfolder *unfolder, const Expr *expr) {
    for (size_t i = 0; i < unfolder->weights.count; i++)
        if (likeness_of_exprs(unfolder->weights.items[i].expr, expr))
            return &unfolder->weights.items[i];
    ARRAY_PUSH(unfolder->weights, (Weight){.expr = expr});
    return &unfolder->weights.items[unfolder->weights.count - 1];
}

static void note_place(void *context, uint32_t place) {
    Unfolder *unfolder = context;
    weight_like(unfolder, expr_place(unfolder->arena, place));
}

static void note_weight(Unfolder *unfolder, const Expr *weight) {
    if (unfolder->marking)
        expr_visit_places(weight, note_place, unfolder);
    else if (!weight->constant)
        weight_like(unfolder, weight);
}

/* In the case at hand; negative if it is no number of tokens. */
static Tokens tokens_of(Unfolder *unfolder, const Expr *weight) {
    if (!unfolder->marking && !weight->constant)
        return weight_like(unfolder, weight)->now;
    double value = expr_value(weight, unfolder->marking), whole = round(value);
    return whole >= 0 && whole <= MAX_TOKENS && fabs(value - whole) <= 1e-14 * whole ? (Tokens)whole
                                                                                     : -1;
}

/* The weights share the values that one transition may have. */
static void list_weights(Unfolder *unfolder, VariableArcs arcs) {

    unfolder->weights.count = 0;
    for (uint32_t i = 0; i < arcs.count; i++) {
        note_weight(unfolder, arcs.items[i].taken);
        note_weight(unfolder, arcs.items[i].given);
    }
    double each = floor(pow(ZONE_MOST_CASES + 0.5, 1 / fmax((double)unfolder->weights.count, 1)));
    for (size_t i = 0; i < unfolder->weights.count; i++) {
        Weight *weight = &unfolder->weights.items[i];
        double high = value_range_over(unfolder->ranges, weight->expr).high;
        weight->most = (Tokens)fmax(0, fmin(ceil(high), each - 1));
        unfolder->was_cut |= high > weight->most;
    }
}

static void add_case(Unfolder *unfolder, uint32_t origin) {
    Arena *arena = unfolder->arena;
    Transition made = unfolder->net->transitions[origin];
    Arc *arcs = memory_allocate(2 * (size_t)made.effect.count + made.inputs.count, sizeof *arcs),
        *inputs = arcs + made.effect.count;
    Exprs conditions = {0};
    ARRAY_PUSH(conditions, made.guard);
    bool is_sound = true;
    for (size_t i = 0; i < unfolder->weights.count; i++) {
        Weight weight = unfolder->weights.items[i];
        ARRAY_PUSH(conditions, expr_compared(arena, weight.expr, EXPR_EQUAL, weight.now));
        if (unfolder->marking)
            unfolder->marking[weight.expr->index] = weight.now;
    }
    for (uint32_t i = 0; i < made.effect.count; i++) {
        const VariableArc *variable = transition_variable_arc(&made, made.effect.items[i].place);
        arcs[i] = made.effect.items[i];
        if (variable) {
            Tokens taken = tokens_of(unfolder, variable->taken),
                   given = tokens_of(unfolder, variable->given);
            is_sound = is_sound && taken >= 0 && given >= 0;
            inputs[i] = (Arc){variable->place, taken};
            arcs[i].tokens = given - taken;
        }
    }
    for (uint32_t i = 0; i < made.inputs.count; i++)
        inputs[made.effect.count + i] = made.inputs.items[i];
    made.inputs = arcs_merged(arena, inputs, (size_t)made.effect.count + made.inputs.count);
    made.effect = arcs_merged(arena, arcs, made.effect.count);
    made.guard = expr_joined(arena, EXPR_AND, &conditions);
    made.variable_arcs.count = 0;
    if (is_sound) {
        transition_complete(&made, arena);
        ARRAY_PUSH(unfolder->transitions, made);
        ARRAY_PUSH(unfolder->origins, origin);
    }
    memory_free(arcs);
}

static bool next_case(Unfolder *unfolder) {
    for (size_t i = 0; i < unfolder->weights.count; i++) {
        Weight *weight = &unfolder->weights.items[i];
        if (weight->now++ < weight->most)
            return true;
        weight->now = 0;
    }
    return false;
}

/* NULL if it would be too large. */
static Subnet *unfold(const Net *net, const TokenRange *ranges, bool by_places, Arena *arena,
                      bool *was_cut) {
    Unfolder unfolder = {
        net, ranges, arena,
        .marking = by_places ? arena_allocate(arena, net->place_count, sizeof(Tokens)) : NULL};
    size_t most = (size_t)net->transition_count + UNFOLDING_MOST_TRANSITIONS;
    for (uint32_t t = 0; t < net->transition_count && unfolder.origins.count <= most; t++) {
        list_weights(&unfolder, net->transitions[t].variable_arcs);
        do
            add_case(&unfolder, t);
        while (next_case(&unfolder));
    }
    Subnet *made = unfolder.origins.count <= most ? arena_allocate(arena, 1, sizeof *made) : NULL;
    uint32_t *places = arena_allocate(arena, net->place_count, sizeof *places);
    for (uint32_t p = 0; p < net->place_count; p++)
        places[p] = p;
    if (made) {
        *made = (Subnet){
            *net, places,
            arena_copy(arena, unfolder.origins.items, unfolder.origins.count, sizeof(uint32_t))};
        made->net.transition_count = (uint32_t)unfolder.transitions.count;
        made->net.transitions = arena_copy(arena, unfolder.transitions.items,
                                           unfolder.transitions.count, sizeof(Transition));
    }
    *was_cut = unfolder.was_cut;
    memory_free(unfolder.weights.items);
    memory_free(unfolder.transitions.items);
    memory_free(unfolder.origins.items);
    return made;
}

/* The ranges of a net that has only the first few values of each weight hold for the net itself, if
 * no weight takes another within them. */
static const Subnet *unfold_if_bounded(const Net *net, bool by_places, Arena *arena) {
    Arena scratch = {0};
    bool was_cut = false;
    TokenRange *ranges = envelope_find(net);
    for (uint32_t p = 0; p < net->place_count; p++)
        ranges[p].low = 0;
    const Subnet *first = unfold(net, ranges, by_places, &scratch, &was_cut), *made = NULL;
    if (first) {
        TokenRange *proved = proved_ranges(&first->net);
        for (uint32_t p = 0; p < net->place_count; p++)
            ranges[p].high = fmin(ranges[p].high, proved[p].high);
        memory_free(proved);
        made = unfold(net, ranges, by_places, arena, &was_cut);
    }
    memory_free(ranges);
    arena_release(&scratch);
    return was_cut ? NULL : made;
}

/* The cases of places have linear guards, whatever the weights. */
const Subnet *unfolding_of(const Net *net, Arena *arena) {
    const Subnet *unfolded = unfold_if_bounded(net, true, arena);
    return unfolded ? unfolded : unfold_if_bounded(net, false, arena);
}

TokenRange *unfolding_ranges(const Net *net) {
    Arena arena = {0};
    const Subnet *unfolded = net_first_variable_arc(net) ? unfolding_of(net, &arena) : NULL;
    TokenRange *ranges = proved_ranges(unfolded ? &unfolded->net : net);
    arena_release(&arena);
    return ranges;
}
