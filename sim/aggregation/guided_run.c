#include "sim/aggregation/guided_run.h"

#include "sim/state/dataflow/agenda.h"

enum { STEP_WORK = 60, SLOT_WORK = 5 };

/* A copy in progress, and where it stands in the aggregated chain. */
typedef struct {
    GuidedSampler *sampler;
    GuidedCopy own;
    double start_value;
    double unit; /* weight times value at the middle of the window */
    uint64_t last_step;
    uint32_t aggregate;
    Bands bands;
    double value;
    double limit; /* the time at which a band or the period ends */
} Run;

void guided_sampler_begin(GuidedSampler *sampler, const Values *values, const Problem *problem,
                          Error *error) {
    const Stratum *stratum = &values->aggregates->stratum;
    size_t slots = stratum->program.slot_count + LANE_COUNT;
    double *by_slot = memory_allocate(3 * slots, sizeof *by_slot);
    uint32_t levels =
        aim_level(stratum->aim, expr_value(stratum->aim->gap.distance, problem->start), false);
    *sampler = (GuidedSampler){values,
                               stepper_new(&stratum->program, problem, error),
                               .state = stepper_state(&stratum->program),
                               .factors = by_slot,
                               .ideal = by_slot + slots,
                               .hazards = by_slot + 2 * slots,
                               .defence = GUIDED_DEFENCE / (2 + levels)};
    sampler->tilted.stepper = &sampler->stepper;
}

void guided_sampler_end(GuidedSampler *sampler) {
    stepper_free(&sampler->stepper);
    memory_free(sampler->state);
    memory_free(sampler->factors);
    memory_free(sampler->waiting.items);
    memory_free(sampler->waiting_states.items);
}

/* Returns the time until a clock enters another band. */
static double find_bands(const Values *values, uint32_t aggregate, const NetState *state,
                         Bands *bands) {
    const Aggregates *aggregates = values->aggregates;
    const Program *program = &aggregates->stratum.program;
    double left = INFINITY;
    *bands = (Bands){0};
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

double guided_value(const Values *values, uint32_t aggregate, const NetState *state) {
    Bands bands;
    find_bands(values, aggregate, state, &bands);
    return values->table[values_state(values, aggregate, &bands, ~0U)];
}

static const double *values_now(const Run *run) {
    const Values *values = run->sampler->values;
    return values->table + (size_t)run->own.period * values->state_count;
}

static bool sees(const Run *run, Observer observer) {
    return stratum_sees(&run->sampler->values->aggregates->stratum, run->sampler->state, observer);
}

/* A measure at an instant is decided at the end, where copies are cheap beside the run so far.
 * Their best number goes with the root of that ratio. */
static void centre_window(Run *run) {
    const Values *values = run->sampler->values;
    double left = run->own.period ? 1 - values->period_ends[run->own.period - 1] /
                                            values->period_ends[values->period_count - 1]
                                  : 1;
    run->unit =
        run->start_value * (values->traits & TRAIT_INSTANT
                                ? sqrt(fmin(1, left + GUIDED_LAST_STEPS / run->sampler->steps))
                                : 1);
}

static void locate(Run *run) {
    const Values *values = run->sampler->values;
    const NetState *state = run->sampler->state;
    double left = INFINITY;
    run->value = 0;
    run->bands = (Bands){0};
    if (run->aggregate != NO_AGGREGATE)
        left = find_bands(values, run->aggregate, state, &run->bands);
    if (values->traits & TRAIT_DOWNTIME) {
        run->bands.downtime = ages_band(&values->downtime, run->own.downtime, state->time);
        if (sees(run, OBSERVE_GOAL))
            left = fmin(left, values->downtime.ends[run->bands.downtime] - run->own.downtime);
    }
    if (run->aggregate != NO_AGGREGATE)
        run->value = values_now(run)[values_state(values, run->aggregate, &run->bands, ~0U)];
    double end = values->period_ends[run->own.period];
    run->limit = state->time + left < end ? state->time + left : end;
}

static double value_after(const Run *run, const AggregateEdge *edge) {
    const Values *values = run->sampler->values;
    const Aggregate *target = &values->aggregates->items.items[edge->target];
    return target->in_goal && values->traits & TRAIT_FIRST_PASSAGE ? 1
           : target->ends                                          ? 0
           : target->explored ? values_now(run)[values_state_after(values, edge, &run->bands)]
                              : run->value;
}

/* A factor above 1 adds a multiple of the state's own estimate of the hazard. */
static void scale_to_estimates(GuidedSampler *sampler) {
    const Stage *delays = &sampler->stepper.program->delays;
    for (const Channel *channel = delays->channels; channel < delays->channels + delays->count;
         channel++) {
        uint32_t slot = channel_slot(channel, sampler->state);
        double estimate = sampler->state->registers[channel->rate],
               *factor = &sampler->factors[slot];
        if (*factor > 1 && estimate > 0)
            *factor = 1 + fmin((*factor - 1) * sampler->hazards[slot] / estimate, 1e200);
    }
}

/* `earns`: the time that is spent here counts. A clock that is slowed would hide how the weight
 * changes meanwhile. */
static void set_factors(const Run *run, bool earns) {
    GuidedSampler *sampler = run->sampler;
    const Values *values = sampler->values;
    uint32_t slots = sampler->stepper.program->slot_count;
    sampler->stepper.work += STEP_WORK + SLOT_WORK * (uint64_t)slots;
    for (uint32_t slot = 0; slot < slots; slot++)
        sampler->factors[slot] = sampler->ideal[slot] = 1;
    if (!(run->value > 0))
        return;
    const Aggregate *from = &values->aggregates->items.items[run->aggregate];
    const AggregateEdge *first = values->aggregates->edges.items + from->first_edge,
                        *end = first + from->edge_count;
    double raised = 0, inverse = 1 / run->value;
    for (const AggregateEdge *edge = first; edge < end; edge++) {
        double factor = value_after(run, edge) * inverse;
        sampler->ideal[edge->slot] = factor = factor < 1e200 ? factor : 1e200;
        double rate = sampler->hazards[edge->slot] = values_edge_rate(values, edge, &run->bands);
        raised += factor > GUIDED_LARGE_FACTOR ? factor * rate : 0;
    }
    double share = sampler->defence * raised / from->edge_count;
    for (const AggregateEdge *edge = first; edge < end; edge++) {
        double rate = sampler->hazards[edge->slot], factor = sampler->ideal[edge->slot];
        double least = edge->queue == NO_QUEUE              ? sampler->defence
                       : earns || factor > FIT_SLOWED_CLOCK ? 1
                                                            : FIT_SLOWEST_CLOCK;
        factor = factor > least ? factor : least;
        sampler->factors[edge->slot] =
            factor * rate < share && rate > 1e-200 * share ? share / rate : factor;
    }
    scale_to_estimates(sampler);
}

static void gain(Run *run, double worth) {
    run->sampler->worth += worth;
    run->sampler->duration += worth * run->sampler->state->time;
}

/* Within a stay, the weight is exponential in the time. */
static StepOutcome step(Run *run) {
    GuidedSampler *sampler = run->sampler;
    bool down = sees(run, OBSERVE_GOAL), earns = down && sampler->values->reward > 0;
    set_factors(run, earns);
    sampler->tilted.ratio = 1;
    sampler->tilted.log_ratio = sampler->stepper.stay = 0;
    StepOutcome outcome =
        tilted_step(&sampler->tilted, sampler->state, sampler->factors, run->limit, NULL);
    double stay = sampler->stepper.stay, growth = sampler->tilted.stay_growth;
    if (earns && outcome != STEP_HALTED)
        gain(run, run->own.weight * sampler->values->reward * stay *
                      (fabs(growth) > 1e-9 ? expm1(growth) / growth : 1));
    run->own.downtime += down ? stay : 0;
    run->own.weight *=
        sampler->tilted.ratio * (sampler->tilted.log_ratio ? exp(sampler->tilted.log_ratio) : 1);
    uint32_t slot = sampler->tilted.slot;
    if (outcome == STEP_FIRED && sampler->ideal[slot] < sampler->factors[slot] &&
        sampler->ideal[slot] > 0)
        run->own.least *= sampler->ideal[slot] / sampler->factors[slot];
    return outcome;
}

/* Returns whether the copy is lost in Russian roulette. Where the aggregated chain sees no value,
 * it has a fixed chance at each step; but an outage that is deeper than the chain goes on as it is,
 * since it may take any number of steps. */
static bool keep_to_window(Run *run) {
    GuidedSampler *sampler = run->sampler;
    if (run->aggregate == NO_AGGREGATE && sees(run, OBSERVE_GOAL))
        return run->own.weight == 0;
    double worth = run->own.weight * run->value / run->unit, survival = 1;
    if (worth > GUIDED_WINDOW_WIDTH) {
        double copies = floor(fmin(worth, CE_WINDOW_MOST_COPIES));
        run->own.weight /= copies;
        run->own.least = 1 / GUIDED_WINDOW_WIDTH;
        run->own.count = (uint32_t)copies - 1;
        stepper_save(&sampler->stepper, &sampler->waiting_states, sampler->waiting.count,
                     sampler->state);
        ARRAY_PUSH(sampler->waiting, run->own);
    } else if (worth < run->own.least || run->value == 0) {
        survival = run->value > 0 ? worth / run->own.least / 2 : GUIDED_UNKNOWN_SURVIVAL;
        run->own.weight /= survival;
    }
    return run->own.weight == 0 ||
           (survival < 1 && random_uniform(&sampler->stepper.random) >= survival);
}

/* Whether the copy ends after this step, with what it then gains. */
static bool ends(Run *run, StepOutcome outcome) {
    const Values *values = run->sampler->values;
    const NetState *state = run->sampler->state;
    if (values->traits & TRAIT_DOWNTIME && run->own.downtime > 0 &&
        age_has_reached(run->own.downtime, values->downtime.ends[values->downtime.count - 1],
                        state->time)) {
        gain(run, run->own.weight);
        return true;
    }
    if (outcome == STEP_PAUSED) {
        if (state->time < values->period_ends[run->own.period])
            return false;
        if (++run->own.period < values->period_count) {
            centre_window(run);
            return false;
        }
        gain(run, values->traits & TRAIT_INSTANT && sees(run, OBSERVE_GOAL) ? run->own.weight : 0);
        return true;
    }
    if (values->traits & TRAIT_FIRST_PASSAGE && sees(run, OBSERVE_GOAL)) {
        gain(run, run->own.weight);
        return true;
    }
    run->aggregate = aggregates_look_up(values->aggregates, state);
    return run->aggregate == NO_AGGREGATE ? sees(run, OBSERVE_TABOO)
                                          : values->aggregates->items.items[run->aggregate].ends;
}

static RunOutcome run_copy(Run *run) {
    GuidedSampler *sampler = run->sampler;
    for (;;) {
        StepOutcome outcome = step(run);
        if (outcome == STEP_FAILED)
            return RUN_FAILED;
        if (outcome == STEP_HALTED)
            return sampler->values->traits & TRAIT_TABOO ? RUN_ENDED : RUN_STUCK;
        if (stepper_is_out_of_time(&sampler->stepper))
            return RUN_OUT_OF_TIME;
        if (sampler->stepper.steps > run->last_step)
            return RUN_TOO_LONG;
        if (ends(run, outcome))
            return RUN_ENDED;
        locate(run);
        if (run->unit > 0 && keep_to_window(run))
            return RUN_ENDED;
    }
}

static void take_up_copy(Run *run) {
    GuidedSampler *sampler = run->sampler;
    size_t last = sampler->waiting.count - 1;
    stepper_restore(&sampler->stepper, sampler->state, &sampler->waiting_states, last);
    agenda_redraw_all(&sampler->stepper, sampler->state);
    run->own = sampler->waiting.items[last];
    sampler->waiting.count -= !--sampler->waiting.items[last].count;
    run->aggregate = aggregates_look_up(sampler->values->aggregates, sampler->state);
    centre_window(run);
    locate(run);
}

RunOutcome guided_run(GuidedSampler *sampler) {
    Run run = {sampler,
               {.weight = 1, .least = 1 / GUIDED_WINDOW_WIDTH},
               .last_step = sampler->stepper.steps + PATH_MOST_STEPS};
    sampler->worth = sampler->duration = sampler->state->time = 0;
    sampler->waiting.count = 0;
    if (sampler->stepper.program->clock_count)
        agenda_estimate_hazards(&sampler->stepper, sampler->state, INFINITY);
    run.aggregate = aggregates_look_up(sampler->values->aggregates, sampler->state);
    locate(&run);
    run.unit = run.start_value = run.value;
    RunOutcome outcome = run_copy(&run);
    while (outcome == RUN_ENDED && sampler->waiting.count) {
        take_up_copy(&run);
        outcome = run_copy(&run);
    }
    sampler->worth = outcome == RUN_ENDED ? sampler->worth : 0;
    return outcome;
}
