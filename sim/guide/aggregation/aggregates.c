#include "sim/guide/aggregation/aggregates.h"

#include "model/base/heap.h"
#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

enum { EDGE_WORK = 60, PLACE_WORK = 3 };

typedef struct {
    Aggregates *aggregates;
    const Program *program;
    Stepper stepper;
    NetState *here, *next;
    ARRAY(Tokens) markings; /* that stand for the aggregates */
    ARRAY(double) costs;    /* minus the logarithm of the probability, since the goal was entered */
    Heap waiting;
    Error ignored; /* a run that comes there will meet the fault */
} Explorer;

static uint32_t running_clocks(const Aggregates *aggregates, const NetState *state) {
    uint32_t running = 0;
    for (uint32_t i = 0; i < aggregates->lone_count; i++)
        running |= *agenda_heap(&aggregates->stratum.program, state, aggregates->lone_queues[i])
                   << i;
    return running;
}

/* A hash. Two aggregates that share one are merely taken for the same. */
static void key_of(const Aggregates *aggregates, const NetState *state, Tokens *halves) {
    const Stratum *stratum = &aggregates->stratum;
    uint64_t key = (uint64_t)stratum_level(stratum, state) << 8 |
                   running_clocks(aggregates, state) << 2 |
                   UINT64_C(2) * stratum_sees(stratum, state, READ_TABOO) |
                   state_is_vanishing(&stratum->program, state);
    for (unsigned i = 0; i < stratum->classes.place_class_count; i++)
        key = key * UINT64_C(0x9E3779B97F4A7C15) +
              (uint64_t)(int64_t)state_observe(&stratum->program, state, READ_TOTALS + i);
    memcpy(halves, &key, sizeof key);
}

uint32_t aggregates_look_up(const Aggregates *aggregates, const NetState *state) {
    Tokens key[2];
    key_of(aggregates, state, key);
    uint32_t number = markings_find(&aggregates->keys, key);
    return number != NO_AGGREGATE && aggregates->items.items[number].explored ? number
                                                                              : NO_AGGREGATE;
}

static uint32_t meet(Explorer *explorer, const NetState *state) {
    Aggregates *aggregates = explorer->aggregates;
    const Stratum *stratum = &aggregates->stratum;
    Tokens key[2];
    key_of(aggregates, state, key);
    uint32_t number = markings_add(&aggregates->keys, key);
    if (number < aggregates->items.count)
        return number;
    bool in_goal = stratum_sees(stratum, state, READ_GOAL);
    ARRAY_PUSH(
        aggregates->items,
        (Aggregate){.running = running_clocks(aggregates, state),
                    .worth = stratum->program.net->reward
                                 ? fmax(0, state_observe(&stratum->program, state, READ_WORTH))
                                 : in_goal,
                    .vanishing = state_is_vanishing(explorer->program, state),
                    .in_goal = in_goal,
                    .ends = !in_goal && stratum_sees(stratum, state, READ_TABOO)});
    size_t width = explorer->program->net->place_count;
    memcpy(ARRAY_RESERVE(explorer->markings, (number + 1) * width) + number * width,
           state_marking(explorer->program, state), width * sizeof(Tokens));
    ARRAY_PUSH(explorer->costs, INFINITY);
    return number;
}

static void add_edge(Explorer *explorer, uint32_t transition, AggregateEdge edge) {
    stepper_copy(&explorer->stepper, explorer->next, explorer->here);
    explorer->stepper.work += EDGE_WORK;
    if (stepper_fire(&explorer->stepper, explorer->next, transition)) {
        edge.target = meet(explorer, explorer->next);
        edge.impulse = explorer->program->net->transitions[transition].impulse;
        ARRAY_PUSH(explorer->aggregates->edges, edge);
    }
    explorer->stepper.faulty = false;
}

static void add_channels(Explorer *explorer, const Stage *stage) {
    const NetState *here = explorer->here;
    for (const Channel *channel = stage->channels; channel < stage->channels + stage->count;
         channel++) {
        double rate = here->registers[channel->rate];
        if (rate > 0 && isfinite(rate))
            add_edge(explorer, stepper_draw(&explorer->stepper, here, channel),
                     (AggregateEdge){channel_slot(channel, here), .queue = NO_QUEUE, .rate = rate});
    }
}

/* Of the clocks in a slot, the one that is due first stands for all. */
static void add_clocks(Explorer *explorer, uint32_t queue) {
    Aggregates *aggregates = explorer->aggregates;
    const Program *program = explorer->program;
    const uint32_t *heap = agenda_heap(program, explorer->here, queue);
    size_t first = aggregates->edges.count;
    if (heap[0] && !(aggregates->lifetimes[queue].first || aggregates->lifetimes[queue].second))
        aggregates->lifetimes[queue] = agenda_clocks(program, explorer->here)[heap[1]].lifetime;
    for (uint32_t i = 1; i <= heap[0]; i++) {
        uint32_t slot = clock_slot(program, explorer->here, heap[i]);
        size_t at = first;
        while (at < aggregates->edges.count && aggregates->edges.items[at].slot != slot)
            at++;
        if (at < aggregates->edges.count)
            aggregates->edges.items[at].rate++;
        else
            add_edge(explorer, program->clocks[heap[i]].transition,
                     (AggregateEdge){slot, .queue = queue, .rate = 1});
    }
}

static double usual_rate(const Aggregates *aggregates, const AggregateEdge *edge) {
    return edge->queue == NO_QUEUE
               ? edge->rate
               : edge->rate / lifetime_scale(aggregates->lifetimes[edge->queue]);
}

/* All is explored up to the goal, since time may make any way there likely. */
static void offer_targets(Explorer *explorer, uint32_t number) {
    const Aggregates *aggregates = explorer->aggregates;
    const Aggregate *from = &aggregates->items.items[number];
    double total = 0;
    for (uint32_t e = from->first_edge; e < from->first_edge + from->edge_count; e++)
        total += usual_rate(aggregates, &aggregates->edges.items[e]);
    for (uint32_t e = from->first_edge; e < from->first_edge + from->edge_count; e++) {
        const AggregateEdge *edge = &aggregates->edges.items[e];
        double cost = from->in_goal ? explorer->costs.items[number] +
                                          log(total / usual_rate(aggregates, edge))
                                    : 0;
        if (cost < fmin(explorer->costs.items[edge->target], AGGREGATES_GOAL_DEPTH)) {
            explorer->costs.items[edge->target] = cost;
            heap_push(&explorer->waiting, (HeapEntry){cost, edge->target, edge->target});
        }
    }
}

static void explore(Explorer *explorer, uint32_t number) {
    Aggregates *aggregates = explorer->aggregates;
    const Program *program = explorer->program;
    Aggregate *aggregate = &aggregates->items.items[number];
    size_t first = aggregates->edges.count, width = program->net->place_count;
    aggregate->explored = true;
    if ((aggregate->ends && number) ||
        (aggregate->in_goal &&
         measure_has(explorer->stepper.problem->measure, TRAIT_FIRST_PASSAGE)))
        return;
    explorer->stepper.work += PLACE_WORK * (uint64_t)program->register_count;
    if (stepper_place(&explorer->stepper, explorer->here,
                      explorer->markings.items + number * width)) {
        const Stage *immediates = state_immediates(program, explorer->here);
        add_channels(explorer, immediates ? immediates : &program->rates);
        for (uint32_t queue = 0; !immediates && queue < program->queue_count; queue++)
            add_clocks(explorer, queue);
    }
    explorer->stepper.faulty = false;
    aggregate = &aggregates->items.items[number];
    aggregate->first_edge = (uint32_t)first;
    aggregate->edge_count = (uint32_t)(aggregates->edges.count - first);
    offer_targets(explorer, number);
}

static bool explore_all(Explorer *explorer, size_t most, Error *error) {
    Aggregates *aggregates = explorer->aggregates;
    const Problem *problem = explorer->stepper.problem;
    if (!stepper_restart(&explorer->stepper, explorer->here, problem->start)) {
        *error = explorer->ignored;
        return false;
    }
    meet(explorer, explorer->here);
    explorer->costs.items[0] = 0;
    heap_push(&explorer->waiting, (HeapEntry){0});
    while (explorer->waiting.count) {
        uint32_t number = heap_pop(&explorer->waiting).item;
        if (!aggregates->items.items[number].explored)
            explore(explorer, number);
        if (stepper_is_out_of_time(&explorer->stepper))
            return error_out_of_time(error, "while the markings were being aggregated");
        if (aggregates->items.count > most ||
            explorer->markings.capacity * sizeof(Tokens) > problem->settings->memory / 4)
            return error_refuse(
                error, NOWHERE,
                "the markings fall into too many aggregates, over %zu; use --method ce",
                aggregates->items.count - 1);
    }
    return true;
}

static void find_lone_clocks(Aggregates *aggregates) {
    const Program *program = &aggregates->stratum.program;
    for (uint32_t q = 0; q < program->queue_count && aggregates->lone_count < MOST_LONE_CLOCKS; q++)
        if ((q + 1 < program->queue_count ? program->queues[q + 1].first : program->clock_count) ==
            program->queues[q].first + 1)
            aggregates->lone_queues[aggregates->lone_count++] = q;
}

bool aggregates_find(Aggregates *aggregates, const Problem *problem, const Aim *aim, double ratio,
                     size_t most, Error *error) {
    *aggregates = (Aggregates){.keys = markings_new(2)};
    stratum_start(&aggregates->stratum, problem, aim, NULL, ratio);
    const Program *program = &aggregates->stratum.program;
    aggregates->lifetimes =
        arena_allocate(&aggregates->stratum.arena, program->queue_count, sizeof(Lifetime));
    find_lone_clocks(aggregates);
    Explorer explorer = {aggregates, program, .here = stepper_state(program),
                         .next = stepper_state(program)};
    explorer.stepper = stepper_new(program, problem, &explorer.ignored);
    explorer.stepper.random = random_stream(0, SERIES_AGGREGATES, 0);
    bool sound = explore_all(&explorer, most, error);
    stepper_free(&explorer.stepper);
    void *arrays[] = {explorer.here, explorer.next, explorer.markings.items, explorer.costs.items,
                      explorer.waiting.items};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
    return sound;
}

void aggregates_free(Aggregates *aggregates) {
    stratum_free(&aggregates->stratum);
    markings_free(&aggregates->keys);
    memory_free(aggregates->items.items);
    memory_free(aggregates->edges.items);
    *aggregates = (Aggregates){0};
}
