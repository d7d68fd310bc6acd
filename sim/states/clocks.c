#include "sim/states/clocks.h"

Timers timers_new(const Net *net) {
    Timers timers = {.transitions = memory_allocate(net->transition_count, sizeof(uint32_t)),
                     .of_transition = memory_allocate(net->transition_count, sizeof(uint32_t))};
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (net->transitions[t].timing == TIMING_DELAY) {
            timers.of_transition[t] = timers.count;
            timers.transitions[timers.count++] = t;
        }
    return timers;
}

void timers_free(Timers *timers) {
    memory_free(timers->transitions);
    memory_free(timers->of_transition);
    memory_free(timers->spans.items);
    memory_free(timers->timers.items);
}

void timers_forget(Timers *timers) {
    timers->spans.count = timers->timers.count = 0;
}

static bool find_timers(Timers *timers, const EmbeddedChain *chain, Node node, Error *error) {
    const Tokens *marking = chain_marking(chain, node);
    size_t first = timers->timers.count;
    for (uint32_t clock = 0; clock < timers->count; clock++) {
        const Transition *transition = &chain->net->transitions[timers->transitions[clock]];

        if (!transition_allowed(transition, marking))
            continue;
        /* A run that ends here has no use for the clock. */
        Lifetime lifetime;
        Error ignored;
        bool in_goal = chain_facts(chain, node)->in_goal;
        if (!lifetime_of(chain->net, transition, marking, &lifetime, in_goal ? &ignored : error)) {
            if (in_goal)
                continue;
            return false;
        }
        ARRAY_PUSH(timers->timers, (Timer){clock, timers->transitions[clock], lifetime});
    }
    timers->spans.items[node] = (TimerSpan){first, (uint32_t)(timers->timers.count - first), true};
    return true;
}

bool clocks_arrive(Timers *timers, const EmbeddedChain *chain, Clock *clocks, Node from,
                   uint32_t transition, Node node, Error *error) {
    while (timers->spans.count <= node)
        ARRAY_PUSH(timers->spans, (TimerSpan){0});
    if (!timers->spans.items[node].known && !find_timers(timers, chain, node, error))
        return false;
    uint32_t count = 0, old_count = 0, at = 0;
    const Timer *running = timers_at(timers, node, &count);
    const Timer *old = from == NO_NODE ? NULL : timers_at(timers, from, &old_count);
    for (uint32_t clock = 0; from == NO_NODE && clock < timers->count; clock++)
        clocks[clock].age = -1;
    for (uint32_t i = 0; i < old_count; i++) {
        while (at < count && running[at].clock < old[i].clock)
            at++;
        if (at == count || running[at].clock != old[i].clock || old[i].transition == transition)
            clocks[old[i].clock].age = -1;
    }
    for (uint32_t i = 0; i < count; i++)
        if (clocks[running[i].clock].age < 0)
            clocks[running[i].clock] = (Clock){running[i].lifetime, 0, NAN};
    return true;
}

void clocks_advance(const Timers *timers, Clock *clocks, Node node, double time) {
    uint32_t count = 0;
    const Timer *running = timers_at(timers, node, &count);
    for (uint32_t i = 0; i < count; i++) {
        Clock *clock = &clocks[running[i].clock];
        clock->age += time;
        clock->left -= time;
        if (clock->left < 1e-12 * clock->age)
            clock->left = 0;
    }
}
