#include "model/analysis/successors.h"

#include "model/net/rewrite.h"

typedef struct {
    Enabled *enabled;
    uint32_t *last; /* the last transition that read each place, from 1 */
    uint32_t transition;
} Indexer;

static void note_reader(void *context, uint32_t place) {
    Indexer *indexer = context;
    Enabled *enabled = indexer->enabled;
    if (indexer->last[place] == indexer->transition + 1)
        return;
    indexer->last[place] = indexer->transition + 1;
    if (enabled->readers)
        enabled->readers[--enabled->first_reader[place]] = indexer->transition;
    else
        enabled->first_reader[place]++;
}

static void visit_readers(Enabled *enabled, const Net *net) {
    Indexer indexer = {enabled, memory_allocate(net->place_count, sizeof(uint32_t)), 0};
    for (uint32_t t = 0; t < net->transition_count; indexer.transition = ++t)
        if (enabled->timings >> net->transitions[t].timing & 1) {
            transition_visit_reads(&net->transitions[t], note_reader, &indexer);
            enabled->stale[t / 64] |= UINT64_C(1) << t % 64;
        }
    memory_free(indexer.last);
}

static void index_readers(Enabled *enabled, const Net *net) {
    size_t words = net->transition_count / 64 + 1;
    enabled->first_reader = memory_allocate((size_t)net->place_count + 1, sizeof(uint32_t));
    enabled->marking = memory_allocate(net->place_count, sizeof(Tokens));
    enabled->rates = memory_allocate(net->transition_count, sizeof(double));
    enabled->enabled = memory_allocate(words, sizeof(uint64_t));
    enabled->stale = memory_allocate(words, sizeof(uint64_t));
    visit_readers(enabled, net);
    for (uint32_t p = 0; p < net->place_count; p++)
        enabled->first_reader[p + 1] += enabled->first_reader[p];
    enabled->readers =
        memory_allocate((size_t)enabled->first_reader[net->place_count] + 1, sizeof(uint32_t));
    visit_readers(enabled, net);
}

static Enabled enabled_new(const Net *net, unsigned timings) {
    Enabled enabled = {.firings = memory_allocate(net->transition_count, sizeof(Firing))};
    for (uint32_t t = 0; t < net->transition_count; t++)
        enabled.timings |= timings & 1U << net->transitions[t].timing;
    return enabled;
}

static void enabled_free(Enabled *enabled) {
    void *arrays[] = {enabled->first_reader, enabled->readers, enabled->marking, enabled->rates,
                      enabled->enabled,      enabled->stale,   enabled->firings};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
}

Successors successors_new(const Net *net, const Expr *stop, bool follows_clocks) {
    uint32_t width = net->place_count + follows_clocks;
    return (Successors){
        net,
        width,
        enabled_new(net, 1U << TIMING_IMMEDIATE),
        enabled_new(net, 1U << TIMING_RATE | (follows_clocks ? 0 : 1U << TIMING_DELAY)),
        timelocks_new(net, stop),
        .next = memory_allocate(width, sizeof(Tokens))};
}

void successors_free(Successors *successors) {
    enabled_free(&successors->immediates);
    enabled_free(&successors->timed);
    timelocks_free(&successors->timelocks);
    memory_free(successors->next);
}

/* Returns its work. */
static uint64_t follow(Enabled *enabled, const Net *net, const Tokens *marking) {
    uint64_t work = 10 + net->place_count / 2;
    for (uint32_t p = 0; p < net->place_count; p++) {
        if (enabled->marking[p] == marking[p])
            continue;
        enabled->marking[p] = marking[p];
        for (uint32_t i = enabled->first_reader[p]; i < enabled->first_reader[p + 1]; i++)
            enabled->stale[enabled->readers[i] / 64] |= UINT64_C(1) << enabled->readers[i] % 64;
    }
    for (uint32_t word = 0; word <= net->transition_count / 64; word++) {
        uint64_t bits = enabled->enabled[word] & ~enabled->stale[word];
        for (uint64_t stale = enabled->stale[word]; stale; stale &= stale - 1) {
            uint32_t bit = (uint32_t)__builtin_ctzll(stale), t = 64 * word + bit;
            const Transition *transition = &net->transitions[t];
            enabled->rates[t] =
                transition_allowed(transition, marking) ? transition_rate(transition, marking) : 0;
            bits |= (uint64_t)(enabled->rates[t] != 0) << bit;
            work += 5 + (enabled->rates[t] != 0 && transition->compiled.rate
                             ? transition->compiled.rate->size
                             : 0);
        }
        enabled->enabled[word] = bits;
        enabled->stale[word] = 0;
    }
    return work;
}

bool successors_list_kind(Successors *successors, const Tokens *marking, bool immediate,
                          Firings *firings, Error *error) {
    const Net *net = successors->net;
    Enabled *enabled = immediate ? &successors->immediates : &successors->timed;
    Firing *items = enabled->firings;
    uint32_t count = 0;
    int32_t highest = INT32_MIN;
    *firings = (Firings){items, 0, false};
    if (!enabled->timings)
        return true;
    if (!enabled->readers)
        index_readers(enabled, net);
    successors->work += (double)follow(enabled, net, marking);
    for (uint32_t word = 0; word <= net->transition_count / 64; word++)
        for (uint64_t bits = enabled->enabled[word]; bits; bits &= bits - 1) {
            uint32_t t = 64 * word + (uint32_t)__builtin_ctzll(bits);
            int32_t priority = immediate ? net->transitions[t].priority : 0;
            count = priority > highest ? 0 : count;
            highest = priority > highest ? priority : highest;
            items[count] = (Firing){t, enabled->rates[t]};
            count += priority == highest;
        }
    *firings = (Firings){items, count, immediate && count};
    for (uint32_t i = 0; i < count; i++)
        if (!(items[i].rate > 0 && items[i].rate < INFINITY))
            return net_firings(net, marking, items, &count, error);
    return true;
}

bool successors_list(Successors *successors, const Tokens *marking, Firings *firings,
                     Error *error) {
    if (!successors_list_kind(successors, marking, true, firings, error))
        return false;
    if (!firings->count)
        return successors_list_kind(successors, marking, false, firings, error);
    return !successors->timelocks.stop || timelocks_check(&successors->timelocks, marking, error);
}
