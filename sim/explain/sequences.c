#include "sim/explain/sequences.h"

#include "model/analysis/successors.h"
#include "sim/tuning/samplers.h"

#define NO_PREFIX UINT32_MAX

typedef struct {
    uint32_t before, transition; /* of its likeliest order */
    uint32_t marking;            /* among those of its length */
    Wide likeliest, probability;
    double cost; /* minus the logarithm of that, and a guess at the rest */
} Prefix;

typedef ARRAY(Prefix) Prefixes;

typedef struct {
    const Net *net;
    double horizon_rate;
    double *token_costs; /* of each place */
    Prefixes kept, ended, candidates;
    MarkingSet markings, next;
    Successors successors;
} Beam;

static int by_size(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The cost of making a condition true, as if its operands shared nothing. */
static double cost_of(const Beam *beam, const Expr *condition) {
    const Expr *list = condition;
    double needed = condition->kind == EXPR_OR ? 1 : condition->count, cost = 0;
    if (condition->kind == EXPR_AT_LEAST && condition->operands[1]->constant) {
        list = condition->operands[0];
        needed = ceil(condition->operands[1]->value);
    }
    if (list != condition && list->kind == EXPR_PLACE)
        return fmax(0, needed - beam->successors.next[list->index]) *
               beam->token_costs[list->index];
    if (list->constant || (list == condition ? list->kind != EXPR_AND && list->kind != EXPR_OR
                                             : list->kind != EXPR_ADD))
        return expr_holds(condition, beam->successors.next) ? 0 : SEQUENCE_BLOCKED_COST;
    double *costs = memory_allocate(list->count, sizeof *costs);
    for (uint32_t i = 0; i < list->count; i++)
        costs[i] = cost_of(beam, list->operands[i]);
    qsort(costs, list->count, sizeof *costs, by_size);
    for (uint32_t i = 0; i < list->count && i < needed; i++)
        cost += costs[i];
    memory_free(costs);
    return cost;
}

/* A place that only immediate transitions fill costs nothing. */
static void find_token_costs(Beam *beam) {
    const Net *net = beam->net;
    double total = beam->horizon_rate;
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].timing != TIMING_IMMEDIATE &&
            transition_allowed(&net->transitions[t], net->initial))
            total += transition_rate(&net->transitions[t], net->initial);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *failure = &net->transitions[t];
        if (failure->timing != TIMING_IMMEDIATE && net->tree->events[t] != NO_TREE_NODE)
            beam->token_costs[failure->effect.items->place] =
                fmin(SEQUENCE_BLOCKED_COST,
                     fmax(0, log(total / transition_rate(failure, net->initial))));
    }
}

static void offer(Beam *beam, Prefix longer) {
    longer.marking = markings_add(&beam->next, beam->successors.next);
    if (longer.marking == beam->candidates.count) {
        longer.cost = cost_of(beam, beam->net->goal);
        ARRAY_PUSH(beam->candidates, longer);
        return;
    }
    Prefix *known = &beam->candidates.items[longer.marking];
    longer.cost = known->cost;
    longer.probability = known->probability = wide_add(known->probability, longer.probability);
    *known = wide_less(known->likeliest, longer.likeliest) ? longer : *known;
}

static void extend(Beam *beam, uint32_t number) {
    const Net *net = beam->net;
    Prefix prefix = beam->kept.items[number];
    const Tokens *marking = markings_get(&beam->markings, prefix.marking);
    Error ignored; /* a run that comes there will meet the fault */
    Firings firings;
    if (!successors_list(&beam->successors, marking, &firings, &ignored))
        return;
    double total = (firings.are_immediate ? 0 : beam->horizon_rate) + firings_total(firings);
    for (const Firing *firing = firings.items; firing < firings.items + firings.count; firing++)
        if ((firings.are_immediate || net->tree->events[firing->transition] != NO_TREE_NODE) &&
            successors_fire(&beam->successors, marking, firing->transition, &ignored))
            offer(beam,
                  (Prefix){number, firing->transition,
                           .likeliest = wide_times(prefix.likeliest, firing->rate / total),
                           .probability = wide_times(prefix.probability, firing->rate / total)});
}

static int by_cost(const void *first, const void *second) {
    const Prefix *a = first, *b = second;
    return a->cost != b->cost ? by_size(&a->cost, &b->cost)
                              : (a->before > b->before) - (a->before < b->before);
}

/* Keeps the cheapest candidates, and sets aside those in the goal. */
static void select_next(Beam *beam, size_t width) {
    MarkingSet older = beam->markings;
    beam->markings = beam->next;
    beam->next = older;
    markings_clear(&beam->next);
    for (size_t i = 0; i < beam->candidates.count; i++)
        beam->candidates.items[i].cost -=
            M_LN10 * wide_log10(beam->candidates.items[i].probability);
    if (beam->candidates.count)
        qsort(beam->candidates.items, beam->candidates.count, sizeof(Prefix), by_cost);
    for (size_t i = 0; i < beam->candidates.count && i < width; i++) {
        Prefix candidate = beam->candidates.items[i];
        if (expr_holds(beam->net->goal, markings_get(&beam->markings, candidate.marking)))
            ARRAY_PUSH(beam->ended, candidate);
        else
            ARRAY_PUSH(beam->kept, candidate);
    }
    beam->candidates.count = 0;
}

static FailureSequence sequence_of(const Beam *beam, Prefix last, Arena *arena) {
    uint32_t *firings = arena_allocate(arena, SEQUENCE_MOST_STEPS, sizeof *firings),
             first = SEQUENCE_MOST_STEPS;
    for (Prefix step = last; step.before != NO_PREFIX; step = beam->kept.items[step.before])
        if (beam->net->tree->events[step.transition] != NO_TREE_NODE)
            firings[--first] = step.transition;
    return (FailureSequence){firings + first, SEQUENCE_MOST_STEPS - first, last.probability};
}

static uint32_t occurrences(FailureSequence sequence, uint32_t transition) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < sequence.count; i++)
        count += sequence.transitions[i] == transition;
    return count;
}

static bool contains(FailureSequence whole, FailureSequence part) {
    for (uint32_t i = 0; i < part.count; i++)
        if (occurrences(part, part.transitions[i]) > occurrences(whole, part.transitions[i]))
            return false;
    return true;
}

/* One that has all the firings of a shorter one, or of a likelier one, is left out. */
static FailureSequences list_ended(Beam *beam, size_t most) {
    FailureSequences sequences = {0};
    size_t count =
        beam->ended.count < SEQUENCE_MOST_COMPARED ? beam->ended.count : SEQUENCE_MOST_COMPARED;
    FailureSequence *all = arena_allocate(&sequences.arena, count, sizeof *all);
    if (count)
        qsort(beam->ended.items, beam->ended.count, sizeof(Prefix), by_cost);
    for (size_t i = 0; i < count; i++)
        all[i] = sequence_of(beam, beam->ended.items[i], &sequences.arena);
    for (size_t i = 0; i < count && sequences.items.count < most; i++) {
        bool is_needed = true;
        for (size_t other = 0; is_needed && other < count; other++)
            is_needed =
                !((other < i || all[other].count < all[i].count) && contains(all[i], all[other]));
        if (is_needed)
            ARRAY_PUSH(sequences.items, all[i]);
    }
    return sequences;
}

FailureSequences failure_sequences(const Net *net, double horizon, size_t most, Deadline deadline) {
    Beam beam = {net,
                 1 / horizon,
                 memory_allocate(net->place_count, sizeof(double)),
                 .markings = markings_new(net->place_count),
                 .next = markings_new(net->place_count),
                 .successors = successors_new(net, NULL, false)};
    double each = (1.0 + net->transition_count) * ((double)net->goal->size + net->place_count),
           work = 0;
    size_t width = (size_t)fmax(1, fmin(SEQUENCE_MOST_WIDTH, SEQUENCE_STEP_WORK / each));
    find_token_costs(&beam);
    markings_add(&beam.markings, net->initial);
    ARRAY_PUSH(beam.kept, (Prefix){NO_PREFIX, .likeliest = WIDE_ONE, .probability = WIDE_ONE});
    for (uint32_t steps = 0, next = 0;
         steps < SEQUENCE_MOST_STEPS && next < beam.kept.count && work + each < SEQUENCE_WORK;
         steps++) {
        work += each * (double)(beam.kept.count - next);
        while (next < beam.kept.count && !deadline_passed(deadline))
            extend(&beam, next++);
        next = (uint32_t)beam.kept.count;
        select_next(&beam, width);
    }
    FailureSequences sequences = list_ended(&beam, most);
    void *arrays[] = {beam.token_costs, beam.kept.items, beam.ended.items, beam.candidates.items};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
    markings_free(&beam.markings);
    markings_free(&beam.next);
    successors_free(&beam.successors);
    return sequences;
}

void failure_sequences_free(FailureSequences *sequences) {
    memory_free(sequences->items.items);
    arena_release(&sequences->arena);
}
