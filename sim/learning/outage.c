#include "sim/learning/outage.h"

#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

typedef struct {
    OutageSampler *sampler;
    const Program *program;
    NetState *state;
    Outage *outage;
    OutageLine line;
    unsigned copies;
    double began; /* the time of the failure */
} Follower;

/* What is known before a step. */
typedef struct {
    const Stage *stage;
    double total;     /* of its rates */
    double rare_rate; /* a channel below this is rare */
    double due;       /* the time until the next clock, which is `clock` */
    uint32_t clock;
    double limit;
} Prospect;

OutageSampler outage_sampler_new(const Stratum *stratum, Stepper *stepper) {
    return (OutageSampler){stratum, stepper, .before = stepper_state(&stratum->program)};
}

void outage_sampler_free(OutageSampler *sampler) {
    memory_free(sampler->before);
    memory_free(sampler->waiting.items);
    memory_free(sampler->waiting_states.items);
}

static void set_aside(OutageSampler *sampler, const NetState *state, OutageLine line) {
    stepper_save(sampler->stepper, &sampler->waiting_states, sampler->waiting.count, state);
    ARRAY_PUSH(sampler->waiting, line);
}

/* The time until a random clock that runs alone in its class is next twice as old, beyond its usual
 * time. It must not depend on when any is due, since they are drawn anew after a split. */
static double time_to_split(const Program *program, const NetState *state) {
    double least = INFINITY;
    for (uint32_t queue = 0; queue < program->queue_count; queue++) {
        const uint32_t *heap = agenda_heap(program, state, queue);
        const Timepiece *clock = heap[0] == 1 ? &agenda_clocks(program, state)[heap[1]] : NULL;
        if (!clock || clock->lifetime.kind == DELAY_DETERMINISTIC)
            continue;
        double age = state->clock_time - clock->start,
               old = OUTAGE_LONG_WAIT * lifetime_scale(clock->lifetime);
        while (age_has_reached(age, old, state->time))
            old *= 2;
        least = fmin(least, old - age);
    }
    return least;
}

static Prospect look_ahead(const Follower *follower) {
    const Program *program = follower->program;
    NetState *state = follower->state;
    const Stage *immediates = state_immediates(program, state);
    Prospect prospect = {immediates ? immediates : &program->rates, .due = INFINITY,
                         .clock = NO_CLOCK, .limit = follower->outage->horizon};
    prospect.total = lanes_plain_sum(state->registers + prospect.stage->rates, prospect.stage->rows,
                                     follower->sampler->stepper->sums);
    double span = 1 / prospect.total;
    if (!immediates && program->clock_count)
        prospect.clock = agenda_next(program, state, &prospect.due);
    if (prospect.clock != NO_CLOCK) {
        prospect.limit = fmin(prospect.limit, state->time + time_to_split(program, state));
        span = fmin(span, prospect.due);
    }
    prospect.rare_rate = OUTAGE_RARE / (immediates ? span : span + state->time - follower->began);
    return prospect;
}

static bool clock_is_rare(const Prospect *prospect, const NetState *state) {
    return prospect->clock != NO_CLOCK && state->time + prospect->due < prospect->limit &&
           prospect->total * prospect->due > -log(OUTAGE_RARE);
}

static bool is_rare(const Prospect *prospect, double rate) {
    return rate > 0 && rate < prospect->rare_rate;
}

static bool has_rare_firing(const Prospect *prospect, const NetState *state) {
    for (uint32_t c = 0; c < prospect->stage->count; c++)
        if (is_rare(prospect, state->registers[prospect->stage->rates + c]))
            return true;
    return false;
}

static void add_impulse(Follower *follower, double weight) {
    follower->outage->downtime +=
        weight * follower->program->net->transitions[follower->sampler->stepper->fired].impulse;
}

/* From the state before the step that has just been made, by one of the ways that are rare there.
 * `stay` is the time that the step took, or its mean if it was immediate. */
static bool branch(Follower *follower, const Prospect *prospect, double weight, double stay,
                   bool down) {
    Stepper *stepper = follower->sampler->stepper;
    NetState *state = follower->sampler->before;
    const Channel *chosen = NULL;
    double ways = clock_is_rare(prospect, state);
    for (const Channel *channel = prospect->stage->channels;
         channel < prospect->stage->channels + prospect->stage->count; channel++)
        if (is_rare(prospect, state->registers[channel->rate]) &&
            random_uniform(&stepper->random) * ++ways < 1)
            chosen = channel;
    OutageLine line = follower->line;
    line.weight =
        weight * ways *
        (chosen ? state->registers[chosen->rate] * stay : exp(-prospect->total * prospect->due));
    if (!(line.weight > 0))
        return true;
    line.steps = 0;
    line.generation++;
    if (prospect->stage == &follower->program->rates)
        stepper_pass_time(stepper, state,
                          chosen ? stay * random_uniform(&stepper->random) : prospect->due);
    if (!stepper_fire(stepper, state,
                      chosen ? stepper_draw(stepper, state, chosen)
                             : follower->program->clocks[prospect->clock].transition))
        return false;
    if (down)
        add_impulse(follower, line.weight);
    set_aside(follower->sampler, state, line);
    return true;
}

static void add_downtime(Follower *follower, double stay, double worth) {
    Outage *outage = follower->outage;
    double added = follower->line.weight * stay * worth;
    outage->downtime += added;
    double drawn = isfinite(outage->horizon)
                       ? random_uniform(&follower->sampler->stepper->random) * outage->downtime
                       : INFINITY;
    if (drawn < added)
        outage->down_at = follower->state->time - drawn / follower->line.weight;
}

static bool is_down(const Follower *follower) {
    const Stratum *stratum = follower->sampler->stratum;
    return follower->outage->of_any_way ? stratum_sees(stratum, follower->state, OBSERVE_AIM)
                                        : stratum_counts(stratum, follower->state);
}

/* It leaves the line a weight of 0 if that ends. */
static RunOutcome step(Follower *follower) {
    OutageSampler *sampler = follower->sampler;
    Stepper *stepper = sampler->stepper;
    OutageLine *line = &follower->line;
    Prospect prospect = look_ahead(follower);
    bool down = is_down(follower), guarded = line->generation < OUTAGE_GENERATIONS,
         rare_clock = clock_is_rare(&prospect, follower->state);
    double worth = state_observe(follower->program, follower->state, OBSERVE_WORTH);
    double share = OUTAGE_BRANCHING / (line->steps++ + 2.0);
    bool branches = guarded && random_uniform(&stepper->random) < share &&
                    (rare_clock || has_rare_firing(&prospect, follower->state));
    if (branches)
        stepper_copy(stepper, sampler->before, follower->state);
    StepOutcome outcome =
        stepper_step(stepper, follower->state, isfinite(follower->outage->horizon), prospect.limit);
    if (outcome == STEP_FAILED || outcome == STEP_HALTED)
        return outcome == STEP_FAILED ? RUN_FAILED : RUN_STUCK;
    double stay = stepper->stay;
    bool by_clock = stepper->fired_rate == 0,
         was_rare = outcome == STEP_FIRED &&
                    (by_clock ? rare_clock : is_rare(&prospect, stepper->fired_rate));
    if (down)
        add_downtime(follower, stay, worth);
    if (down && outcome == STEP_FIRED && !(guarded && was_rare))
        add_impulse(follower, line->weight);
    if (branches &&
        !branch(follower, &prospect, line->weight / share,
                prospect.stage == &follower->program->rates ? stay : 1 / prospect.total, down))
        return RUN_FAILED;

    if (outcome == STEP_PAUSED && follower->state->time >= follower->outage->horizon) {
        follower->outage->at_end += down ? line->weight : 0;
        line->weight = 0;
    } else if (outcome == STEP_PAUSED) {
        line->weight /= 2;
        set_aside(sampler, follower->state, *line);
        agenda_redraw_all(stepper, follower->state);
    } else if (guarded && was_rare) {
        line->weight = 0;
    }
    return RUN_ENDED;
}

/* Near the goal, several copies share the first outage, since it varies much and is cheap beside
 * the way there. One goes on for all; far from the goal, it undergoes Russian roulette. */
static bool goes_on(Follower *follower) {
    const Stratum *stratum = follower->sampler->stratum;
    OutageLine *line = &follower->line;
    uint32_t level = stratum_level(stratum, follower->state),
             near = stratum->near_level ? stratum->near_level : TILTING_LEVELS;
    if (stratum_is_base(stratum, follower->state, level) ||
        (level && stratum_sees(stratum, follower->state, OBSERVE_TABOO)))
        return false;
    if (line->passed == 0 && level > near) {
        line->passed++;
        line->weight *= line->stands_for_all ? follower->copies : 0;
    }
    if (line->passed == 1 && level > 2 * near) {
        line->passed++;
        line->weight *= random_uniform(&follower->sampler->stepper->random) < DOWNTIME_SURVIVAL
                            ? 1 / DOWNTIME_SURVIVAL
                            : 0;
    }
    return line->weight > 0;
}

static void take_up_line(Follower *follower) {
    OutageSampler *sampler = follower->sampler;
    size_t last = --sampler->waiting.count;
    follower->line = sampler->waiting.items[last];
    stepper_restore(sampler->stepper, follower->state, &sampler->waiting_states, last);
}

RunOutcome outage_follow(OutageSampler *sampler, NetState *state, Outage *outage) {
    const Stratum *stratum = sampler->stratum;
    Follower follower = {sampler,
                         &stratum->program,
                         state,
                         outage,
                         .copies = stratum->outage_copies ? stratum->outage_copies : 1,
                         .began = state->time};
    state->hazard_span = 0;
    sampler->waiting.count = 0;
    follower.line = (OutageLine){1.0 / follower.copies, .stands_for_all = true};
    for (unsigned copy = 1; copy < follower.copies; copy++)
        set_aside(sampler, state, (OutageLine){.weight = follower.line.weight});
    for (;; take_up_line(&follower)) {
        while (goes_on(&follower)) {
            RunOutcome outcome = step(&follower);
            if (outcome != RUN_ENDED)
                return outcome;
            if (sampler->stepper->steps > outage->last_step)
                return RUN_TOO_LONG;
            if (stepper_is_out_of_time(sampler->stepper))
                return RUN_OUT_OF_TIME;
        }
        if (!sampler->waiting.count)
            return RUN_ENDED;
    }
}
