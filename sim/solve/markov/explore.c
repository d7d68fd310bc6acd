#include "sim/solve/markov/explore.h"

#include "model/analysis/symmetry.h"
#include "model/net/rewrite.h"
#include "sim/solve/markov/clock_sets.h"
#include "sim/solve/markov/packed.h"
#include "sim/solve/markov/vanishing.h"
#include "sim/tuning/solvers.h"

/* The number of an end is twice that of its state, plus 1 if the clocks begin anew there. With
 * delays, a marking has the number of its set of clocks after its places. */
enum { ROWS_BETWEEN_CHECKS = 64, MOST_STATES = INT32_MAX - 1 };
#define NO_TRANSITION UINT32_MAX

typedef struct {
    Ctmc *ctmc;
    const CtmcRequest *request;
    const Net *net;
    Effort *effort;
    Symmetry symmetry;
    ClockSets clocks;
    PackedMarkings markings;
    Enabled timed;
    Vanishing vanishing;
    bool has_immediates, start_is_taboo;
    bool adds_keys; /* a firing changes nothing but the tokens of its arcs */
    Tokens before;  /* as for clock_sets_settle() */
    Tokens *marking, *next;
    ARRAY(Tokens) keys; /* of the successors */
    ARRAY(bool) fit;
    Flows flows;
    double earned; /* by those */
} Explorer;

static bool has_delays(const Explorer *explorer) {
    return explorer->clocks.delays.count > 0;
}

static bool end_in(Explorer *explorer, uint32_t sink, uint32_t *end) {
    explorer->ctmc->reached[sink] = true;
    *end = 2 * sink;
    return true;
}

static bool end_at(Explorer *explorer, uint32_t number, uint32_t *end) {
    *end = 2 * (SINKS + number);
    return number || !explorer->start_is_taboo || end_in(explorer, SINK_TABOO, end);
}

static bool add_state(Explorer *explorer, const Tokens *marking, uint32_t *end) {
    const CtmcRequest *request = explorer->request;
    Ctmc *ctmc = explorer->ctmc;
    if (request->most && explorer->markings.keys.count >= request->most)
        return end_in(explorer, SINK_OUTSIDE, end);
    if (ctmc->down.count == MOST_STATES)
        return effort_holds(explorer->effort, INFINITY);
    *end = 2 * (SINKS + packed_add(&explorer->markings, marking));
    double value = request->ends_in_goal ? 0 : expr_value(request->goal, marking);
    ARRAY_PUSH(ctmc->down, value != 0);
    if (request->observed)
        ARRAY_PUSH(ctmc->values, expr_value(request->observed, marking));
    if (request->observed && explorer->net->reward &&
        !isfinite(ctmc->values.items[ctmc->values.count - 1]))
        return error_set(explorer->effort->error, NOWHERE,
                         "the reward is not finite in the marking (%s)",
                         net_marking_name(explorer->net, marking).text);
    if (has_delays(explorer))
        ARRAY_PUSH(ctmc->clocks.sets, (uint32_t)marking[explorer->net->place_count]);
    return true;
}

static bool arrive_with_clocks(Explorer *explorer, uint32_t fired, Tokens *marking,
                               bool is_vanishing, uint32_t *end) {
    Tokens *set = &marking[explorer->net->place_count];
    bool renews = false;
    explorer->timed.work += 100 + 15 * (double)explorer->clocks.delays.count;
    if (!clock_sets_follow(&explorer->clocks, set, fired, marking, explorer->effort->error))
        return false;
    if (is_vanishing)
        return true;
    if (!clock_sets_settle(&explorer->clocks, set, explorer->before, &renews, explorer->effort))
        return false;
    uint32_t known = packed_find(&explorer->markings, marking);
    if (!(known == NO_MARKING ? add_state(explorer, marking, end) : end_at(explorer, known, end)))
        return false;
    *end += renews && *end >= 2 * SINKS;
    return true;
}

/* The taboo set counts only after a firing. */
static bool arrive(Explorer *explorer, uint32_t fired, Tokens *marking, uint32_t *end) {
    const CtmcRequest *request = explorer->request;
    Enabled *immediates = &explorer->vanishing.immediates;
    symmetry_sort(&explorer->symmetry, marking);
    uint32_t known = has_delays(explorer) ? NO_MARKING : packed_find(&explorer->markings, marking);
    explorer->timed.work +=
        30 + (explorer->symmetry.classes.count ? 4.0 : 2.0) * explorer->net->place_count;
    if (known != NO_MARKING)
        return end_at(explorer, known, end);
    explorer->timed.work += 40 + request->goal->size;
    if (request->ends_in_goal && expr_holds(request->goal, marking))
        return end_in(explorer, SINK_GOAL, end);
    if (fired != NO_TRANSITION &&
        ((request->taboo && expr_holds(request->taboo, marking)) ||
         (request->is_dead && request->is_dead(request->context, marking))))
        return end_in(explorer, SINK_TABOO, end);
    if (explorer->has_immediates && !enabled_list(immediates, marking, explorer->effort->error))
        return false;
    *end = GOES_ON;
    if (request->must_not_turn && immediates->firings.count)
        ARRAY_PUSH(explorer->ctmc->passed, expr_value(request->goal, marking));
    if (has_delays(explorer))
        return arrive_with_clocks(explorer, fired, marking, immediates->firings.count > 0, end);
    return immediates->firings.count || add_state(explorer, marking, end);
}

static bool fire_to(void *context, uint32_t transition, Tokens *marking, uint32_t *end) {
    Explorer *explorer = context;
    const CtmcRequest *request = explorer->request;
    Ctmc *ctmc = explorer->ctmc;
    double before = request->must_not_turn ? expr_value(request->goal, marking) : 0;
    if (!net_fire(explorer->net, transition, marking, explorer->effort->error))
        return false;
    if (request->must_not_turn) {
        ctmc->rises |= !(expr_value(request->goal, marking) <= before);
        ctmc->falls |= !(expr_value(request->goal, marking) >= before);
    }
    return ctmc->rises && ctmc->falls ? effort_refuse(explorer->effort, "a part is mended")
                                      : arrive(explorer, transition, marking, end);
}

/* From the marking in hand. */
static bool add_flows(Explorer *explorer, uint32_t transition, double rate) {
    Tokens *next =
        memcpy(explorer->next, explorer->marking, explorer->markings.width * sizeof *next);
    uint32_t end = GOES_ON;
    if (!(transition == NO_TRANSITION ? arrive(explorer, transition, next, &end)
                                      : fire_to(explorer, transition, next, &end)))
        return false;
    explorer->earned +=
        transition == NO_TRANSITION ? 0 : rate * explorer->net->transitions[transition].impulse;
    if (end == GOES_ON)
        return vanishing_follow(&explorer->vanishing, next, rate, &explorer->flows,
                                &explorer->earned);
    ARRAY_PUSH(explorer->flows, (Entry){end, rate});
    return true;
}

/* The keys of all successors are worked out first, so that the table is read for them side by side.
 */
static bool add_flows_by_keys(Explorer *explorer, uint32_t number) {
    PackedMarkings *markings = &explorer->markings;
    const Firing *firings = explorer->timed.firings.items;
    size_t count = explorer->timed.firings.count, width = markings->keys.width;
    Tokens *keys = ARRAY_RESERVE(explorer->keys, count * width + 1);
    bool *fit = ARRAY_RESERVE(explorer->fit, count + 1);
    uint32_t layout = markings->layouts;
    for (size_t i = 0; i < count; i++) {
        fit[i] = packed_key_after(markings, number, explorer->marking,
                                  explorer->net->transitions[firings[i].transition].effect,
                                  keys + i * width);
        markings_prefetch(&markings->keys, keys + i * width);
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t known = fit[i] && layout == markings->layouts
                             ? markings_find(&markings->keys, keys + i * width)
                             : NO_MARKING,
                 end = 0;
        if (known != NO_MARKING) {
            end_at(explorer, known, &end);
            ARRAY_PUSH(explorer->flows, (Entry){end, firings[i].rate});
        } else if (!add_flows(explorer, firings[i].transition, firings[i].rate)) {
            return false;
        }
    }
    explorer->timed.work += (double)count * (25 + 2 * (double)width);
    return true;
}

static int by_end(const void *first, const void *second) {
    const Entry *a = first, *b = second;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    return (a->probability > b->probability) - (a->probability < b->probability);
}

/* Many firings lead to the same state only where parts are lumped, or into a sink. */
static void keep_flows(Explorer *explorer, Sparse *kept, Sparse *renewed) {
    Flows *flows = &explorer->flows;
    double sinks[SINKS] = {0};
    if (explorer->symmetry.classes.count && flows->count > 16)
        qsort(flows->items, flows->count, sizeof(Entry), by_end);
    for (size_t i = 0; i < flows->count;) {
        Entry flow = flows->items[i];
        for (i++; i < flows->count && flows->items[i].column == flow.column; i++)
            flow.probability += flows->items[i].probability;
        if (flow.column < 2 * SINKS)
            sinks[flow.column / 2] += flow.probability;
        else
            (flow.column % 2 ? sparse_append : sparse_add)(flow.column % 2 ? renewed : kept,
                                                           flow.column / 2, flow.probability);
    }
    for (uint32_t sink = 0; sink < SINKS; sink++)
        if (sinks[sink] > 0)
            sparse_add(kept, sink, sinks[sink]);
    flows->count = 0;
}

static void begin_rows(Explorer *explorer) {
    Ctmc *ctmc = explorer->ctmc;
    sparse_begin_row(&ctmc->rates);
    if (has_delays(explorer)) {
        sparse_begin_row(&ctmc->clocks.renewals);
        sparse_begin_row(&ctmc->clocks.expiries);
        ARRAY_PUSH(ctmc->clocks.impulses, 0);
    }
}

static bool add_expiry(Explorer *explorer, Tokens set) {
    ClockSet running = explorer->clocks.sets.items[set];
    explorer->before = -1;
    explorer->marking[explorer->net->place_count] =
        clock_sets_before_firing(&explorer->clocks, set, true);
    if (!add_flows(explorer, running.clocks[running.first].transition, 1))
        return false;
    CtmcClocks *clocks = &explorer->ctmc->clocks;
    keep_flows(explorer, &clocks->expiries, &clocks->expiries);
    clocks->impulses.items[clocks->impulses.count - 1] = explorer->earned;
    explorer->earned = 0;
    return true;
}

/* That of a clock that was due together with the last. */
static bool lifetime_is_nil(Lifetime lifetime) {
    return lifetime.kind == DELAY_DETERMINISTIC && lifetime.first == 0;
}

static bool add_row(Explorer *explorer, uint32_t number) {
    Ctmc *ctmc = explorer->ctmc;
    packed_get(&explorer->markings, number, explorer->marking);
    begin_rows(explorer);
    if (!enabled_list(&explorer->timed, explorer->marking, explorer->effort->error))
        return false;
    Tokens set = explorer->before =
        has_delays(explorer) ? explorer->marking[explorer->net->place_count] : 0;
    ClockSet running = explorer->clocks.sets.items[set];
    if (set && lifetime_is_nil(running.clocks[running.first].lifetime))
        explorer->timed.firings.count = 0;
    if (set)
        explorer->marking[explorer->net->place_count] =
            clock_sets_before_firing(&explorer->clocks, set, false);
    if (explorer->adds_keys && !add_flows_by_keys(explorer, number))
        return false;
    for (size_t i = 0; !explorer->adds_keys && i < explorer->timed.firings.count; i++)
        if (!add_flows(explorer, explorer->timed.firings.items[i].transition,
                       explorer->timed.firings.items[i].rate))
            return false;
    keep_flows(explorer, &ctmc->rates, &ctmc->clocks.renewals);
    if (explorer->earned != 0)
        ctmc->values.items[SINKS + number] += explorer->earned;
    explorer->earned = 0;
    if (!(ctmc->rates.leaving.items[SINKS + number] < INFINITY))
        return effort_refuse(explorer->effort, "the rates of a marking are too large to be summed");
    return !set || add_expiry(explorer, set);
}

static bool add_start(Explorer *explorer) {
    Ctmc *ctmc = explorer->ctmc;
    const Expr *taboo = explorer->request->taboo;
    memcpy(explorer->marking, explorer->net->initial, explorer->net->place_count * sizeof(Tokens));
    explorer->before = -1;
    for (uint32_t sink = 0; sink < SINKS; sink++) {
        begin_rows(explorer);
        ARRAY_PUSH(ctmc->down, false);
        if (explorer->request->observed)
            ARRAY_PUSH(ctmc->values, 0);
        if (has_delays(explorer))
            ARRAY_PUSH(ctmc->clocks.sets, 0);
    }
    if (!add_flows(explorer, NO_TRANSITION, 1))
        return false;
    if (explorer->markings.keys.count) {
        packed_get(&explorer->markings, 0, explorer->marking);
        explorer->start_is_taboo = taboo && expr_holds(taboo, explorer->marking);
    }
    while (ctmc->start.count < ctmc->down.count)
        ARRAY_PUSH(ctmc->start, 0);
    for (size_t i = 0; i < explorer->flows.count; i++)
        ctmc->start.items[explorer->flows.items[i].column / 2] +=
            explorer->flows.items[i].probability;
    explorer->flows.count = 0;
    ctmc->first_impulses = explorer->earned;
    explorer->earned = 0;
    return true;
}

static bool is_within_effort(Explorer *explorer) {
    double work = explorer->timed.work + explorer->vanishing.immediates.work;
    size_t exploring = markings_bytes(&explorer->markings.keys) +
                       sparse_bytes(&explorer->ctmc->rates) + explorer->clocks.arena.bytes,
           solving = ctmc_bytes(explorer->ctmc);
    explorer->timed.work = explorer->vanishing.immediates.work = 0;
    return effort_spend(explorer->effort, work) &&
           effort_holds(explorer->effort, (double)(exploring > solving ? exploring : solving));
}

static bool explore(Explorer *explorer) {
    Ctmc *ctmc = explorer->ctmc;
    if (!add_start(explorer))
        return false;
    for (uint32_t number = 0; number < explorer->markings.keys.count; number++)
        if (!add_row(explorer, number) ||
            ((number % ROWS_BETWEEN_CHECKS == 0 || explorer->timed.work > 1e6) &&
             !is_within_effort(explorer)))
            return false;
    ctmc->size = ctmc->rates.size;
    ctmc->down.items[SINK_GOAL] = ctmc->reached[SINK_GOAL];
    for (size_t i = 0; has_delays(explorer) && i < explorer->clocks.sets.count; i++) {
        ClockSet set = explorer->clocks.sets.items[i];
        ARRAY_PUSH(ctmc->clocks.spans, set.count ? set.clocks[set.first].lifetime : (Lifetime){0});
    }
    if (explorer->request->is_for_steps && !has_delays(explorer) &&
        ctmc->rates.entries.count >= STEPS_PARALLEL_ENTRIES) {
        uint32_t *order = packed_in_order(&explorer->markings, (uint32_t)ctmc->start.count - SINKS);
        ctmc_reorder(ctmc, order);
        explorer->timed.work += 15 * (double)ctmc->rates.entries.count;
        memory_free(order);
    }
    return is_within_effort(explorer);
}

static void note_part(void *context, uint32_t place) {
    bool *in_parts = context;
    in_parts[0] |= in_parts[1 + place];
}

/* A set of clocks is not sorted with the parts, so no exchange of them may move a delay. */
static bool moves_delays(const Explorer *explorer) {
    bool *in_parts = memory_allocate((size_t)explorer->net->place_count + 1, sizeof *in_parts);
    for (size_t c = 0; c < explorer->symmetry.classes.count; c++) {
        PartClass class = explorer->symmetry.classes.items[c];
        for (uint32_t i = 0; i < class.parts * class.width; i++)
            in_parts[1 + class.places[i]] = true;
    }
    for (size_t i = 0; explorer->clocks.delays.count > 1 && i < explorer->clocks.delays.count;
         i++) {
        const Transition *transition =
            &explorer->net->transitions[explorer->clocks.delays.items[i]];
        transition_visit_reads(transition, note_part, in_parts);
        for (uint32_t a = 0; a < transition->effect.count; a++)
            note_part(in_parts, transition->effect.items[a].place);
    }
    bool moves = in_parts[0];
    memory_free(in_parts);
    return moves;
}

bool ctmc_build(Ctmc *ctmc, const CtmcRequest *request, Effort *effort) {
    const Net *net = request->net;
    Arena arena = {0};
    const Expr *never = expr_number(&arena, 0);
    Explorer explorer = {ctmc,
                         request,
                         net,
                         effort,
                         .clocks = clock_sets_new(net),
                         .timed = enabled_new(net, TIMING_RATE)};
    uint32_t width = net->place_count + has_delays(&explorer);
    double work_left = -3000;
    *ctmc = (Ctmc){0};
    if (net->place_count > 1)
        explorer.symmetry =
            symmetry_find(net, request->goal, request->taboo ? request->taboo : never,
                          (Deadline){INFINITY, &work_left});
    if (moves_delays(&explorer))
        symmetry_free(&explorer.symmetry);
    ctmc->lumped_parts = symmetry_parts(&explorer.symmetry);
    /* Where runs go on past the goal, it is no way out of a loop of immediate transitions. */
    explorer.vanishing = vanishing_new(net, width, request->ends_in_goal ? request->goal : never,
                                       fire_to, &explorer, effort);
    explorer.markings = packed_new(width);
    explorer.marking = arena_allocate(&arena, width, sizeof(Tokens));
    explorer.next = arena_allocate(&arena, width, sizeof(Tokens));
    explorer.adds_keys = !ctmc->lumped_parts && !has_delays(&explorer) && !request->must_not_turn &&
                         !net_first_variable_arc(net);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        explorer.has_immediates |= net->transitions[t].timing == TIMING_IMMEDIATE;
        explorer.adds_keys &= net->transitions[t].impulse == 0;
    }
    bool built = effort_spend(effort, -work_left) && explore(&explorer);
    symmetry_free(&explorer.symmetry);
    clock_sets_free(&explorer.clocks);
    packed_free(&explorer.markings);
    enabled_free(&explorer.timed);
    vanishing_free(&explorer.vanishing);
    arena_release(&arena);
    memory_free(explorer.keys.items);
    memory_free(explorer.fit.items);
    memory_free(explorer.flows.items);
    return built;
}
