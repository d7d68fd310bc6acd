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

struct CtmcBuilder {
    Ctmc *ctmc;
    const CtmcRequest *request;
    const Net *net;
    Effort *effort;
    Arena arena;
    Symmetry symmetry;
    ClockSets clocks;
    PackedMarkings markings;
    Successors successors;
    Vanishing vanishing;
    uint32_t rows;  /* that are made */
    bool is_paused; /* between two rows, for want of work or time */
    bool start_is_taboo;
    bool adds_keys; /* a firing changes nothing but the tokens of its arcs */
    Tokens before;  /* as for clock_sets_settle() */
    Tokens *marking;
    ARRAY(Tokens) keys; /* of the successors */
    ARRAY(bool) fit;
    Flows flows;
    double earned; /* by those */
};

static bool has_delays(const CtmcBuilder *builder) {
    return builder->clocks.delays.count > 0;
}

static bool end_in(CtmcBuilder *builder, uint32_t sink, uint32_t *end) {
    builder->ctmc->reached[sink] = true;
    *end = 2 * sink;
    return true;
}

static bool end_at(CtmcBuilder *builder, uint32_t number, uint32_t *end) {
    *end = 2 * (SINKS + number);
    return number || !builder->start_is_taboo || end_in(builder, SINK_TABOO, end);
}

static bool add_state(CtmcBuilder *builder, const Tokens *marking, uint32_t *end) {
    const CtmcRequest *request = builder->request;
    Ctmc *ctmc = builder->ctmc;
    if (request->most && builder->markings.keys.count >= request->most)
        return end_in(builder, SINK_OUTSIDE, end);
    if (ctmc->down.count == MOST_STATES)
        return effort_holds(builder->effort, INFINITY);
    *end = 2 * (SINKS + packed_add(&builder->markings, marking));
    double value = request->ends_in_goal ? 0 : expr_value(request->goal, marking);
    ARRAY_PUSH(ctmc->down, value != 0);
    if (request->observed)
        ARRAY_PUSH(ctmc->values, expr_value(request->observed, marking));
    if (request->observed && builder->net->reward &&
        !isfinite(ctmc->values.items[ctmc->values.count - 1]))
        return error_set(builder->effort->error, NOWHERE,
                         "the reward is not finite in the marking (%s)",
                         net_marking_name(builder->net, marking).text);
    if (has_delays(builder))
        ARRAY_PUSH(ctmc->clocks.sets, (uint32_t)marking[builder->net->place_count]);
    return true;
}

static bool arrive_with_clocks(CtmcBuilder *builder, uint32_t fired, Tokens *marking,
                               bool is_vanishing, uint32_t *end) {
    Tokens *set = &marking[builder->net->place_count];
    bool renews = false;
    builder->successors.work += 100 + 15 * (double)builder->clocks.delays.count;
    if (!clock_sets_follow(&builder->clocks, set, fired, marking, builder->effort->error))
        return false;
    if (is_vanishing)
        return true;
    if (!clock_sets_settle(&builder->clocks, set, builder->before, &renews, builder->effort))
        return false;
    uint32_t known = packed_find(&builder->markings, marking);
    if (!(known == NO_MARKING ? add_state(builder, marking, end) : end_at(builder, known, end)))
        return false;
    *end += renews && *end >= 2 * SINKS;
    return true;
}

/* The taboo set counts only after a firing. */
static bool arrive(CtmcBuilder *builder, uint32_t fired, Tokens *marking, uint32_t *end) {
    const CtmcRequest *request = builder->request;
    Firings immediates;
    symmetry_sort(&builder->symmetry, marking);
    uint32_t known = has_delays(builder) ? NO_MARKING : packed_find(&builder->markings, marking);
    builder->successors.work +=
        30 + (builder->symmetry.classes.count ? 4.0 : 2.0) * builder->net->place_count;
    if (known != NO_MARKING)
        return end_at(builder, known, end);
    builder->successors.work += 40 + request->goal->size;
    if (request->ends_in_goal && expr_holds(request->goal, marking))
        return end_in(builder, SINK_GOAL, end);
    if (fired != NO_TRANSITION &&
        ((request->taboo && expr_holds(request->taboo, marking)) ||
         (request->is_dead && request->is_dead(request->context, marking))))
        return end_in(builder, SINK_TABOO, end);
    if (!successors_list_kind(&builder->successors, marking, true, &immediates,
                              builder->effort->error))
        return false;
    *end = GOES_ON;
    if (request->must_not_turn && immediates.count)
        ARRAY_PUSH(builder->ctmc->passed, expr_value(request->goal, marking));
    if (has_delays(builder))
        return arrive_with_clocks(builder, fired, marking, immediates.count > 0, end);
    return immediates.count || add_state(builder, marking, end);
}

static bool fire_to(void *context, uint32_t transition, const Tokens *from, uint32_t *end) {
    CtmcBuilder *builder = context;
    const CtmcRequest *request = builder->request;
    Ctmc *ctmc = builder->ctmc;
    Tokens *marking = builder->successors.next;
    if (!successors_fire(&builder->successors, from, transition, builder->effort->error))
        return false;
    if (request->must_not_turn) {
        double before = expr_value(request->goal, from), after = expr_value(request->goal, marking);
        ctmc->rises |= !(after <= before);
        ctmc->falls |= !(after >= before);
    }
    return ctmc->rises && ctmc->falls ? effort_refuse(builder->effort, "a part is mended")
                                      : arrive(builder, transition, marking, end);
}

/* To `end`, or on from the successors' `next`. */
static inline bool add_flows_to(CtmcBuilder *builder, uint32_t end, double rate) {
    if (end == GOES_ON)
        return vanishing_follow(&builder->vanishing, builder->successors.next, rate,
                                &builder->flows, &builder->earned, builder->effort);
    ARRAY_PUSH(builder->flows, (Entry){end, rate});
    return true;
}

/* From the marking in hand. */
static inline bool add_flows(CtmcBuilder *builder, uint32_t transition, double rate) {
    uint32_t end = GOES_ON;
    builder->earned += rate * builder->net->transitions[transition].impulse;
    return fire_to(builder, transition, builder->marking, &end) && add_flows_to(builder, end, rate);
}

/* The keys of all successors are worked out first, so that the table is read for them side by side.
 */
static bool add_flows_by_keys(CtmcBuilder *builder, uint32_t number, Firings timed) {
    PackedMarkings *markings = &builder->markings;
    const Firing *firings = timed.items;
    size_t count = timed.count, width = markings->keys.width;
    Tokens *keys = ARRAY_RESERVE(builder->keys, count * width + 1);
    bool *fit = ARRAY_RESERVE(builder->fit, count + 1);
    uint32_t layout = markings->layouts;
    for (size_t i = 0; i < count; i++) {
        fit[i] = packed_key_after(markings, number, builder->marking,
                                  builder->net->transitions[firings[i].transition].effect,
                                  keys + i * width);
        markings_prefetch(&markings->keys, keys + i * width);
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t known = fit[i] && layout == markings->layouts
                             ? markings_find(&markings->keys, keys + i * width)
                             : NO_MARKING,
                 end = 0;
        if (known != NO_MARKING) {
            end_at(builder, known, &end);
            ARRAY_PUSH(builder->flows, (Entry){end, firings[i].rate});
        } else if (!add_flows(builder, firings[i].transition, firings[i].rate)) {
            return false;
        }
    }
    builder->successors.work += (double)count * (25 + 2 * (double)width);
    return true;
}

static int by_end(const void *first, const void *second) {
    const Entry *a = first, *b = second;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    return (a->probability > b->probability) - (a->probability < b->probability);
}

/* Many firings lead to the same state only where parts are lumped, or into a sink. */
static void keep_flows(CtmcBuilder *builder, Sparse *kept, Sparse *renewed) {
    Flows *flows = &builder->flows;
    double sinks[SINKS] = {0};
    if (builder->symmetry.classes.count && flows->count > 16)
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

static void begin_rows(CtmcBuilder *builder) {
    Ctmc *ctmc = builder->ctmc;
    sparse_begin_row(&ctmc->rates);
    if (has_delays(builder)) {
        sparse_begin_row(&ctmc->clocks.renewals);
        sparse_begin_row(&ctmc->clocks.expiries);
        ARRAY_PUSH(ctmc->clocks.impulses, 0);
    }
}

static bool add_expiry(CtmcBuilder *builder, Tokens set) {
    ClockSet running = builder->clocks.sets.items[set];
    builder->before = -1;
    builder->marking[builder->net->place_count] =
        clock_sets_before_firing(&builder->clocks, set, true);
    if (!add_flows(builder, running.clocks[running.first].transition, 1))
        return false;
    CtmcClocks *clocks = &builder->ctmc->clocks;
    keep_flows(builder, &clocks->expiries, &clocks->expiries);
    clocks->impulses.items[clocks->impulses.count - 1] = builder->earned;
    builder->earned = 0;
    return true;
}

/* That of a clock that was due together with the last. */
static bool lifetime_is_nil(Lifetime lifetime) {
    return lifetime_is_fixed(lifetime) && lifetime.first == 0;
}

static bool add_row(CtmcBuilder *builder, uint32_t number) {
    Ctmc *ctmc = builder->ctmc;
    packed_get(&builder->markings, number, builder->marking);
    begin_rows(builder);
    Firings timed;
    if (!successors_list_kind(&builder->successors, builder->marking, false, &timed,
                              builder->effort->error))
        return false;
    Tokens set = builder->before =
        has_delays(builder) ? builder->marking[builder->net->place_count] : 0;
    ClockSet running = builder->clocks.sets.items[set];
    if (set && lifetime_is_nil(running.clocks[running.first].lifetime))
        timed.count = 0;
    if (set)
        builder->marking[builder->net->place_count] =
            clock_sets_before_firing(&builder->clocks, set, false);
    if (builder->adds_keys && !add_flows_by_keys(builder, number, timed))
        return false;
    for (size_t i = 0; !builder->adds_keys && i < timed.count; i++)
        if (!add_flows(builder, timed.items[i].transition, timed.items[i].rate))
            return false;
    keep_flows(builder, &ctmc->rates, &ctmc->clocks.renewals);
    if (builder->earned != 0)
        ctmc->values.items[SINKS + number] += builder->earned;
    builder->earned = 0;
    if (!(ctmc->rates.leaving.items[SINKS + number] < INFINITY))
        return effort_refuse(builder->effort, "the rates of a marking are too large to be summed");
    return !set || add_expiry(builder, set);
}

static bool add_start(CtmcBuilder *builder) {
    Ctmc *ctmc = builder->ctmc;
    const Expr *taboo = builder->request->taboo;
    Tokens *start = memcpy(builder->successors.next, builder->net->initial,
                           builder->net->place_count * sizeof *start);
    uint32_t end = GOES_ON;
    builder->before = -1;
    for (uint32_t sink = 0; sink < SINKS; sink++) {
        begin_rows(builder);
        ARRAY_PUSH(ctmc->down, false);
        if (builder->request->observed)
            ARRAY_PUSH(ctmc->values, 0);
        if (has_delays(builder))
            ARRAY_PUSH(ctmc->clocks.sets, 0);
    }
    if (!arrive(builder, NO_TRANSITION, start, &end) || !add_flows_to(builder, end, 1))
        return false;
    if (builder->markings.keys.count) {
        packed_get(&builder->markings, 0, builder->marking);
        builder->start_is_taboo = taboo && expr_holds(taboo, builder->marking);
    }
    while (ctmc->start.count < ctmc->down.count)
        ARRAY_PUSH(ctmc->start, 0);
    for (size_t i = 0; i < builder->flows.count; i++)
        ctmc->start.items[builder->flows.items[i].column / 2] +=
            builder->flows.items[i].probability;
    builder->flows.count = 0;
    ctmc->first_impulses = builder->earned;
    builder->earned = 0;
    return true;
}

static bool is_within_effort(CtmcBuilder *builder) {
    double work = builder->successors.work;
    size_t exploring = markings_bytes(&builder->markings.keys) +
                       sparse_bytes(&builder->ctmc->rates) + builder->clocks.arena.bytes,
           solving = ctmc_bytes(builder->ctmc);
    builder->successors.work = 0;
    return effort_spend(builder->effort, work) &&
           effort_holds(builder->effort, (double)(exploring > solving ? exploring : solving));
}

static bool visit(void *context, uint32_t number) {
    CtmcBuilder *builder = context;
    if (!add_row(builder, number))
        return false;
    builder->is_paused = (number % ROWS_BETWEEN_CHECKS == 0 || builder->successors.work > 1e6) &&
                         !is_within_effort(builder);
    return !builder->is_paused;
}

static bool finish(CtmcBuilder *builder) {
    Ctmc *ctmc = builder->ctmc;
    ctmc->size = ctmc->rates.size;
    ctmc->down.items[SINK_GOAL] = ctmc->reached[SINK_GOAL];
    for (size_t i = 0; has_delays(builder) && i < builder->clocks.sets.count; i++) {
        ClockSet set = builder->clocks.sets.items[i];
        ARRAY_PUSH(ctmc->clocks.spans, set.count ? set.clocks[set.first].lifetime : (Lifetime){0});
    }
    if (builder->request->is_for_steps && !has_delays(builder) &&
        ctmc->rates.entries.count >= STEPS_PARALLEL_ENTRIES) {
        uint32_t *order = packed_in_order(&builder->markings, (uint32_t)ctmc->start.count - SINKS);
        ctmc_reorder(ctmc, order);
        builder->successors.work += 15 * (double)ctmc->rates.entries.count;
        memory_free(order);
    }
    return is_within_effort(builder);
}

static void note_part(void *context, uint32_t place) {
    bool *in_parts = context;
    in_parts[0] |= in_parts[1 + place];
}

/* A set of clocks is not sorted with the parts, so no exchange of them may move a delay. */
static bool moves_delays(const CtmcBuilder *builder) {
    bool *in_parts = memory_allocate((size_t)builder->net->place_count + 1, sizeof *in_parts);
    for (size_t c = 0; c < builder->symmetry.classes.count; c++) {
        PartClass class = builder->symmetry.classes.items[c];
        for (uint32_t i = 0; i < class.parts * class.width; i++)
            in_parts[1 + class.places[i]] = true;
    }
    for (size_t i = 0; builder->clocks.delays.count > 1 && i < builder->clocks.delays.count; i++) {
        const Transition *transition = &builder->net->transitions[builder->clocks.delays.items[i]];
        transition_visit_reads(transition, note_part, in_parts);
        for (uint32_t a = 0; a < transition->effect.count; a++)
            note_part(in_parts, transition->effect.items[a].place);
    }
    bool moves = in_parts[0];
    memory_free(in_parts);
    return moves;
}

static bool begin(CtmcBuilder *builder) {
    const CtmcRequest *request = builder->request;
    const Net *net = builder->net = request->net;
    const Expr *never = expr_number(&builder->arena, 0);
    double work_left = -3000;
    builder->clocks = clock_sets_new(net);
    if (net->place_count > 1)
        builder->symmetry =
            symmetry_find(net, request->goal, request->taboo ? request->taboo : never,
                          (Deadline){INFINITY, &work_left});
    if (moves_delays(builder))
        symmetry_free(&builder->symmetry);
    builder->ctmc->lumped_parts = symmetry_parts(&builder->symmetry);
    /* Where runs go on past the goal, it is no way out of a loop of immediate transitions. */
    builder->successors =
        successors_new(net, request->ends_in_goal ? request->goal : never, has_delays(builder));
    builder->vanishing = vanishing_new(&builder->successors, fire_to, builder);
    builder->markings = packed_new(builder->successors.width);
    builder->marking = arena_allocate(&builder->arena, builder->markings.width, sizeof(Tokens));
    builder->adds_keys = !builder->ctmc->lumped_parts && !has_delays(builder) &&
                         !request->must_not_turn && !net_first_variable_arc(net);
    for (uint32_t t = 0; t < net->transition_count; t++)
        builder->adds_keys &= net->transitions[t].impulse == 0;
    return effort_spend(builder->effort, -work_left) && add_start(builder);
}

static void builder_free(CtmcBuilder *builder) {
    if (!builder)
        return;
    symmetry_free(&builder->symmetry);
    clock_sets_free(&builder->clocks);
    packed_free(&builder->markings);
    successors_free(&builder->successors);
    vanishing_free(&builder->vanishing);
    arena_release(&builder->arena);
    memory_free(builder->keys.items);
    memory_free(builder->fit.items);
    memory_free(builder->flows.items);
    memory_free(builder);
}

void ctmc_draft_free(CtmcDraft *draft) {
    builder_free(draft->builder);
    ctmc_free(&draft->ctmc);
    draft->builder = NULL;
}

/* A failure within a row leaves it half made, and a full memory leaves nothing to go on for. */
bool ctmc_draft_advance(CtmcDraft *draft, const CtmcRequest *request, Effort *effort) {
    bool is_new = !draft->builder;
    if (draft->ctmc.size)
        return true;
    CtmcBuilder *builder = draft->builder =
        is_new ? memory_allocate(1, sizeof *builder) : draft->builder;
    builder->ctmc = &draft->ctmc;
    builder->request = request;
    builder->effort = effort;
    builder->is_paused = false;
    if ((is_new && !begin(builder)) ||
        !markings_search(&builder->markings.keys, &builder->rows, visit, builder)) {
        if (!builder->is_paused || effort->is_full)
            ctmc_draft_free(draft);
        return false;
    }
    bool is_within = finish(builder);
    builder_free(builder);
    draft->builder = NULL;
    if (!is_within && effort->is_full)
        ctmc_draft_free(draft);
    return is_within;
}

bool ctmc_build(Ctmc *ctmc, const CtmcRequest *request, Effort *effort) {
    CtmcDraft draft = {0};
    bool built = ctmc_draft_advance(&draft, request, effort);
    builder_free(draft.builder);
    *ctmc = draft.ctmc;
    return built;
}
