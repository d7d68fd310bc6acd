#include "sim/state/dataflow/tilted_step.h"

#include "sim/state/dataflow/agenda.h"

enum { ROW_WORK = 4, HAZARD_WORK = 100 };

static void record_exposures(const Stage *stage, const NetState *state, double time,
                             const StepRecord *record) {
    for (const Channel *channel = stage->channels; channel < stage->channels + stage->count;
         channel++) {
        record->exposures[channel_slot(channel, state)] +=
            record->weight * time * state->registers[channel->rate];
        record->chances[channel_slot(channel, state)] +=
            state->registers[channel->rate] > 0 ? record->weight : 0;
    }
}

/* Leaves the running sums in the stepper, and returns the changed total; `total` gets the true one.
 */
__attribute__((always_inline)) static inline double
sum_rates(Stepper *stepper, const NetState *state, const Stage *stage, const double *factors,
          double *total) {
    for (uint32_t c = 0; !stage->in_order && c < stage->count; c++)
        stepper->factors[c] = factors[channel_slot(&stage->channels[c], state)];
    stepper->work += ROW_WORK * (uint64_t)stage->rows;
    return lanes_sum(state->registers + stage->rates,
                     stage->in_order && stage->count ? factors + stage->channels->slot
                                                     : stepper->factors,
                     stage->rows, stepper->sums, total);
}

static inline double added_rate(const Channel *channel, const NetState *state,
                                const double *factors) {
    double excess = factors[channel_slot(channel, state)] - 1;
    return excess > 0 ? excess * state->registers[channel->rate] : 0;
}

/* The clock whose added rate lies at `point` among them all. */
static uint32_t draw_clock(Stepper *stepper, const NetState *state, const double *factors,
                           double point) {
    const Channel *channel = stepper->program->delays.channels;
    for (double sum = added_rate(channel, state, factors); point >= sum;)
        sum += added_rate(++channel, state, factors);
    return stepper->program->clock_of[stepper_draw(stepper, state, channel)];
}

static inline StepOutcome fire(TiltedStepper *tilted, NetState *state, uint32_t transition,
                               uint32_t slot, const StepRecord *record) {
    tilted->slot = slot;
    if (record)
        record->firings[slot] += record->weight;
    return stepper_fire(tilted->stepper, state, transition) ? STEP_FIRED : STEP_FAILED;
}

/* `ratio` is that of the step, but for the factor of the channel that is chosen. */
__attribute__((always_inline)) static inline StepOutcome
fire_in(TiltedStepper *tilted, NetState *state, const Stage *stage, const double *factors,
        double ratio, const StepRecord *record) {
    const Channel *channel = stepper_choose(tilted->stepper, stage, tilted->stepper->sums);
    uint32_t slot = channel_slot(channel, state);
    tilted_multiply(tilted, ratio / factors[slot]);
    return fire(tilted, state, stepper_draw(tilted->stepper, state, channel), slot, record);
}

/* A slowed clock outlasts `stay` more easily than a true one. */
static void expose_clocks(TiltedStepper *tilted, const NetState *state, const double *factors,
                          double stay, const StepRecord *record) {
    const Program *program = tilted->stepper->program;
    const Timepiece *clocks = agenda_clocks(program, state);
    for (uint32_t queue = 0; queue < program->queue_count; queue++) {
        bool needed = record != NULL;
        for (uint32_t s = 0; s < program->queues[queue].slot_count; s++)
            needed = needed || factors[program->queues[queue].slot + s] < 1;
        const uint32_t *heap = agenda_heap(program, state, queue);
        for (uint32_t i = 1; needed && i <= heap[0]; i++) {
            const Timepiece *clock = &clocks[heap[i]];
            uint32_t slot = clock_slot(program, state, heap[i]);
            if (lifetime_is_fixed(clock->lifetime) || (!record && factors[slot] >= 1))
                continue;
            double hazard =
                lifetime_hazard(clock->lifetime, state->clock_time - clock->start, stay);
            if (factors[slot] < 1)
                tilted->log_ratio -= (1 - factors[slot]) * hazard;
            if (record && isfinite(hazard)) {
                record->exposures[slot] += record->weight * hazard;
                record->chances[slot] += record->weight;
            }
            tilted->stepper->work += HAZARD_WORK;
        }
    }
}

/* For a clock that is due, or whose added rate has won the race. */
static StepOutcome fire_clock(TiltedStepper *tilted, NetState *state, uint32_t number,
                              const double *factors, const StepRecord *record) {
    Stepper *stepper = tilted->stepper;
    const ClockSite *site = &stepper->program->clocks[number];
    const Timepiece *clock = &agenda_clocks(stepper->program, state)[number];
    uint32_t slot = clock_slot(stepper->program, state, number);
    double factor = lifetime_is_fixed(clock->lifetime) ? 1 : factors[slot];
    double added = (factor - 1) * state->registers[site->hazard];
    if (factor < 1 && random_uniform(&stepper->random) > factor && isfinite(tilted->log_ratio)) {
        agenda_redraw(stepper, state, number);
        stepper->steps++;
        return STEP_PAUSED;
    }
    if (factor < 1)
        tilted_multiply(tilted, 1 / factor);
    else if (added > 0)
        tilted_multiply(tilted,
                        1 / (1 + added / lifetime_hazard_rate(clock->lifetime,
                                                              state->clock_time - clock->start)));
    return fire(tilted, state, site->transition, slot, record);
}

/* `total` and `biased` are the true and the changed sum of the rates. */
__attribute__((always_inline)) static inline StepOutcome
race(TiltedStepper *tilted, NetState *state, const double *factors, double total, double biased,
     uint32_t clock, double due, double limit, const StepRecord *record) {
    Stepper *stepper = tilted->stepper;
    const Program *program = stepper->program;
    double added = 0;
    for (uint32_t c = 0; c < program->delays.count; c++)
        added += added_rate(&program->delays.channels[c], state, factors);
    biased += added;
    double drawn = random_exponential(&stepper->random) / biased, stay = due <= drawn ? due : drawn;
    if (tilted->most_growth > 0 && clock != NO_CLOCK &&
        (biased - total) * stay > tilted->most_growth)
        limit = fmin(limit, fmax(state->time + tilted->most_growth / (biased - total),
                                 state->time * (1 + 1e-12)));
    bool pauses = limit < (state->time + stay) * (due <= drawn ? 1 - 1e-12 : 1);
    if (pauses)
        stay = fmax(0, limit - state->time);
    tilted->log_ratio += tilted->stay_growth = (biased - total) * stay;
    if (record)
        record_exposures(&program->rates, state, stay, record);
    if (clock != NO_CLOCK)
        expose_clocks(tilted, state, factors, stay, record);
    stepper_pass_time(stepper, state, stay);
    if (pauses) {
        state->time = limit;
        return STEP_PAUSED;
    }
    if (due <= drawn)
        return fire_clock(tilted, state, clock, factors, record);
    double point = added > 0 ? random_uniform(&stepper->random) * biased : INFINITY;
    if (point < added)
        return fire_clock(tilted, state, draw_clock(stepper, state, factors, point), factors,
                          record);
    return fire_in(tilted, state, &program->rates, factors, 1, record);
}

WITH_WIDE_LANES StepOutcome tilted_step(TiltedStepper *tilted, NetState *state,
                                        const double *factors, double limit,
                                        const StepRecord *record) {
    Stepper *stepper = tilted->stepper;
    const Program *program = stepper->program;
    const Stage *immediates = state_immediates(program, state),
                *stage = immediates ? immediates : &program->rates;
    double total = 0, biased = sum_rates(stepper, state, stage, factors, &total), due = INFINITY;
    if (!(biased < INFINITY))
        return stepper_reject_rates(stepper, state);
    uint32_t clock =
        program->clock_count && !immediates ? agenda_next(program, state, &due) : NO_CLOCK;
    double given = tilted->given_stay;
    bool has_stay = tilted->has_stay;
    tilted->has_stay = false;
    if (!immediates && !has_stay && (clock != NO_CLOCK || limit < INFINITY))
        return race(tilted, state, factors, total, biased, clock, due, limit, record);
    if (biased == 0)
        return STEP_HALTED;
    if (record)
        record_exposures(stage, state, 1 / biased, record);
    stepper->stay = tilted->stay_growth = 0;
    if (!immediates)
        stepper_pass_time(stepper, state, has_stay ? given : 1 / total);
    return fire_in(tilted, state, stage, factors, biased / total, record);
}
