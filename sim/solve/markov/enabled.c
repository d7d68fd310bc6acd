#include "sim/solve/markov/enabled.h"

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

static void visit_readers(Enabled *enabled, Timing timing) {
    const Net *net = enabled->net;
    Indexer indexer = {enabled, memory_allocate(net->place_count, sizeof(uint32_t)), 0};
    for (uint32_t t = 0; t < net->transition_count; indexer.transition = ++t)
        if (net->transitions[t].timing == timing) {
            transition_visit_reads(&net->transitions[t], note_reader, &indexer);
            enabled->stale[t / 64] |= UINT64_C(1) << t % 64;
        }
    memory_free(indexer.last);
}

Enabled enabled_new(const Net *net, Timing timing) {
    size_t words = net->transition_count / 64 + 1;
    Enabled enabled = {net,
                       memory_allocate((size_t)net->place_count + 1, sizeof(uint32_t)),
                       .marking = memory_allocate(net->place_count, sizeof(Tokens)),
                       .rates = memory_allocate(net->transition_count, sizeof(double)),
                       .enabled = memory_allocate(words, sizeof(uint64_t)),
                       .stale = memory_allocate(words, sizeof(uint64_t))};
    visit_readers(&enabled, timing);
    for (uint32_t p = 0; p < net->place_count; p++)
        enabled.first_reader[p + 1] += enabled.first_reader[p];
    enabled.readers =
        memory_allocate((size_t)enabled.first_reader[net->place_count] + 1, sizeof(uint32_t));
    visit_readers(&enabled, timing);
    ARRAY_RESERVE(enabled.firings, (size_t)net->transition_count + 1);
    return enabled;
}

void enabled_free(Enabled *enabled) {
    void *arrays[] = {enabled->first_reader, enabled->readers, enabled->marking,
                      enabled->rates,        enabled->enabled, enabled->stale,
                      enabled->firings.items};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
}

static void follow(Enabled *enabled, const Tokens *marking) {
    const Net *net = enabled->net;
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
    enabled->work += (double)work;
}

bool enabled_list(Enabled *enabled, const Tokens *marking, Error *error) {
    const Net *net = enabled->net;
    Firing *firings = enabled->firings.items;
    uint32_t count = 0;
    int32_t highest = INT32_MIN;
    follow(enabled, marking);
    for (uint32_t word = 0; word <= net->transition_count / 64; word++)
        for (uint64_t bits = enabled->enabled[word]; bits; bits &= bits - 1) {
            uint32_t t = 64 * word + (uint32_t)__builtin_ctzll(bits);
            int32_t priority =
                net->transitions[t].timing == TIMING_IMMEDIATE ? net->transitions[t].priority : 0;
            count = priority > highest ? 0 : count;
            highest = priority > highest ? priority : highest;
            firings[count] = (Firing){t, enabled->rates[t]};
            count += priority == highest;
        }
    enabled->firings.count = count;
    for (uint32_t i = 0; i < count; i++)
        if (!(firings[i].rate > 0 && firings[i].rate < INFINITY))
            return net_firings(net, marking, firings, &count, error);
    return true;
}
