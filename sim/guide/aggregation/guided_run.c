#include "sim/guide/aggregation/guided_run.h"

#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

enum { STEP_WORK = 60, SLOT_WORK = 5 };

/* Where a copy stands in the aggregated chain. */
typedef struct {
    double value;
    double limit;   /* the time at which a band or the period ends */
    double unit;    /* weight times value at the middle of the window */
    double sparing; /* the factor by which the window's lower edge is moved for it */
    uint32_t aggregate, period;
    Bands bands;
} Notes;

typedef struct {
    const Values *values;
    double steps;
    double defence;          /* the share that the floors take of a step */
    double *factors, *ideal; /* for each slot, with the floors and without */
    double *hazards;         /* for each slot of clocks: their rate in the aggregated chain */
    double start_value;
    Notes notes;
} Follower;

/* Returns the time until a clock enters another band. */
static double find_bands(const Values *values, uint32_t aggregate, const NetState *state,
                         Bands *bands) {
    const Aggregates *aggregates = values->aggregates;
    const Program *program = &aggregates->stratum.program;
    double left = INFINITY;
    for (uint32_t running = aggregates->items.items[aggregate].running; running;
         running &= running - 1) {
        unsigned clock = (unsigned)__builtin_ctz(running);
        uint32_t queue = aggregates->lone_queues[clock];
        const Ages *ages = &values->ages[queue];
        double age = state->clock_time -
                     agenda_clocks(program, state)[agenda_heap(program, state, queue)[1]].start;
        uint32_t band = bands->clocks[clock] = ages_band(ages, age, state->time);
        if (band + 1 < ages->count && ages->ends[band] - age < left)
            left = ages->ends[band] - age;
    }
    return left;
}

double guided_run_launches(void *self, const Program *program, const NetState *state) {
    (void)program;
    const Values *values = ((const Follower *)self)->values;
    uint32_t aggregate = aggregates_look_up(values->aggregates, state);
    if (aggregate == NO_AGGREGATE || !values->aggregates->items.items[aggregate].ends)
        return NAN;
    Bands bands = {0};
    find_bands(values, aggregate, state, &bands);
    return values->table[values_state(values, aggregate, &bands, ~0U)];
}

static const double *values_now(const Follower *follower) {
    return follower->values->table + (size_t)follower->notes.period * follower->values->state_count;
}

/* A measure at an instant is decided at the end, where copies are cheap beside the run so far.
 * Their best number goes with the root of that ratio. */
static void centre_window(Follower *follower) {
    const Values *values = follower->values;
    double left = 1 - values->period_ends[follower->notes.period - 1] /
                          values->period_ends[values->period_count - 1];
    if (values->traits & TRAIT_INSTANT)
        follower->notes.unit =
            follower->start_value * sqrt(fmin(1, left + FORCING_AMPLE_STAYS / follower->steps));
}

static void locate(Follower *follower, const Run *run) {
    const Values *values = follower->values;
    Notes *notes = &follower->notes;
    double now = run->state->time, end = values->period_ends[notes->period];
    notes->bands = (Bands){0};
    double left = notes->aggregate == NO_AGGREGATE
                      ? INFINITY
                      : find_bands(values, notes->aggregate, run->state, &notes->bands);
    if (values->traits & TRAIT_DOWNTIME) {
        uint32_t band = notes->bands.downtime =
            ages_band(&values->downtime, run->copy.downtime, now);
        if (run_sees(run, READ_GOAL) && band + 1 < values->downtime.count)
            left = fmin(left, values->downtime.ends[band] - run->copy.downtime);
    }
    notes->value =
        notes->aggregate == NO_AGGREGATE
            ? 0
            : values_now(follower)[values_state(values, notes->aggregate, &notes->bands, ~0U)];
    notes->limit = now + left < end ? now + left : end;
}

static double value_after(const Follower *follower, const AggregateEdge *edge) {
    const Values *values = follower->values;
    const Aggregate *target = &values->aggregates->items.items[edge->target];
    return values->reward * edge->impulse +
           (target->in_goal && values->traits & TRAIT_FIRST_PASSAGE ? 1
            : target->ends                                          ? 0
            : target->explored
                ? values_now(follower)[values_state_after(values, edge, &follower->notes.bands)]
                : follower->notes.value);
}

/* A factor above 1 adds a multiple of the state's own estimate of the hazard. */
static void scale_to_estimates(Follower *follower, const Run *run) {
    const Stage *delays = &run->stepper.program->delays;
    for (const Channel *channel = delays->channels; channel < delays->channels + delays->count;
         channel++) {
        uint32_t slot = channel_slot(channel, run->state);
        double estimate = run->state->registers[channel->rate], *factor = &follower->factors[slot];
        if (*factor > 1 && estimate > 0)
            *factor = 1 + fmin((*factor - 1) * follower->hazards[slot] / estimate, 1e200);
    }
}

/* Where the time counts, a clock that is slowed would hide how the weight changes meanwhile. */
static bool steer(void *self, Run *run) {
    Follower *follower = self;
    const Values *values = follower->values;
    const Notes *notes = &follower->notes;
    uint32_t slots = run->stepper.program->slot_count;
    run->advice.factors = follower->factors;
    run->advice.limit = notes->limit;
    run->stepper.work += STEP_WORK + SLOT_WORK * (uint64_t)slots;
    for (uint32_t slot = 0; slot < slots; slot++)
        follower->factors[slot] = follower->ideal[slot] = 1;
    if (!(notes->value > 0))
        return true;
    const Aggregate *from = &values->aggregates->items.items[notes->aggregate];
    const AggregateEdge *first = values->aggregates->edges.items + from->first_edge,
                        *end = first + from->edge_count;
    double raised = 0, inverse = 1 / notes->value;
    for (const AggregateEdge *edge = first; edge < end; edge++) {
        double factor = value_after(follower, edge) * inverse;
        follower->ideal[edge->slot] = factor = factor < 1e200 ? factor : 1e200;
        double rate = follower->hazards[edge->slot] = values_edge_rate(values, edge, &notes->bands);
        raised += factor > LARGE_FACTOR ? factor * rate : 0;
    }
    double share = follower->defence * raised / from->edge_count;
    bool earns = from->in_goal && values->reward > 0;
    for (const AggregateEdge *edge = first; edge < end; edge++) {
        double rate = follower->hazards[edge->slot], factor = follower->ideal[edge->slot];
        double least = edge->queue == NO_QUEUE               ? follower->defence
                       : earns || factor > 1 - CLOCK_SLOWEST ? 1
                                                             : CLOCK_SLOWEST;
        factor = factor > least ? factor : least;
        follower->factors[edge->slot] =
            factor * rate < share && rate > 1e-200 * share ? share / rate : factor;
    }
    scale_to_estimates(follower, run);
    return true;
}

/* Where the aggregated chain sees no value, a copy has a fixed chance at each step; but an outage
 * that is deeper than the chain goes on as it is, since it may take any number of steps. */
static bool keep_to_window(Follower *follower, Run *run) {
    Notes *notes = &follower->notes;
    if (!(notes->unit > 0) || (notes->aggregate == NO_AGGREGATE && run_sees(run, READ_GOAL)))
        return true;
    double worth = run->tilted.ratio * notes->value / notes->unit *
                   (run->tilted.log_ratio == 0 ? 1 : exp(run->tilted.log_ratio));
    notes->sparing = worth > WINDOW_WIDTH_ROUGH ? 1 : notes->sparing;
    return run_keep_to_window(run,
                              (WeightWindow){notes->sparing / WINDOW_WIDTH_ROUGH,
                                             WINDOW_WIDTH_ROUGH,
                                             notes->value > 0 ? 0 : WINDOW_MILD_SURVIVAL},
                              worth);
}

static bool review(void *self, Run *run) {
    Follower *follower = self;
    const Values *values = follower->values;
    Notes *notes = &follower->notes;
    uint32_t slot = run->tilted.slot;
    if (run->copy.ending)
        return true;
    if (run->event == RUN_BEGUN && run->stepper.program->clock_count)
        agenda_estimate_hazards(&run->stepper, run->state, INFINITY);
    if (run->event != RUN_PAUSED)
        notes->aggregate = aggregates_look_up(values->aggregates, run->state);
    if (run->event == RUN_FIRED && notes->aggregate != NO_AGGREGATE &&
        values->aggregates->items.items[notes->aggregate].ends)
        return run_end(run);
    if (run->event == RUN_FIRED && follower->ideal[slot] < follower->factors[slot] &&
        follower->ideal[slot] > 0)
        notes->sparing *= follower->ideal[slot] / follower->factors[slot];
    if (run->event == RUN_PAUSED && run->state->time >= values->period_ends[notes->period]) {
        notes->period++;
        centre_window(follower);
    }
    locate(follower, run);
    if (run->event != RUN_BEGUN)
        return keep_to_window(follower, run);
    notes->unit = follower->start_value = notes->value;
    notes->sparing = 1;
    return true;
}

void guided_run_open(const void *opened, Run *run) {
    const GuidedPlan *plan = opened;
    const Stratum *stratum = &plan->values->aggregates->stratum;
    size_t slots = stratum->program.slot_count + LANE_COUNT;
    double *by_slot = memory_allocate(3 * slots, sizeof *by_slot);
    Follower *follower = memory_allocate(1, sizeof *follower);
    *follower =
        (Follower){plan->values,
                   plan->steps,
                   DEFENCE_SHARE / (2 + aim_start_level(stratum->aim, run->stepper.problem)),
                   by_slot,
                   by_slot + slots,
                   .hazards = by_slot + 2 * slots};
    run->steering = (Steering){steer, review, follower, &follower->notes, sizeof follower->notes};
}

void guided_run_close(void *self) {
    memory_free(((Follower *)self)->factors);
    memory_free(self);
}
