#include "sim/guide/outage/outage.h"

#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

void outage_free(Outage *outage) {
    memory_free(outage->before);
}

/* The time until a random clock that runs alone in its class is next twice as old, beyond its usual
 * time. It must not depend on when any is due, since they are drawn anew after a split. */
static double time_to_split(const Program *program, const NetState *state) {
    double least = INFINITY;
    for (uint32_t queue = 0; queue < program->queue_count; queue++) {
        const uint32_t *heap = agenda_heap(program, state, queue);
        const Timepiece *clock = heap[0] == 1 ? &agenda_clocks(program, state)[heap[1]] : NULL;
        if (!clock || lifetime_is_fixed(clock->lifetime))
            continue;
        double age = state->clock_time - clock->start,
               old = OUTAGE_LONG_WAIT * lifetime_scale(clock->lifetime);
        while (age_has_reached(age, old, state->time))
            old *= 2;
        least = fmin(least, old - age);
    }
    return least;
}

static void look_ahead(Outage *outage, Run *run) {
    const Program *program = run->stepper.program;
    NetState *state = run->state;
    const Stage *immediates = state_immediates(program, state);
    *outage = (Outage){outage->before, immediates ? immediates : &program->rates, .due = INFINITY,
                       .clock = NO_CLOCK};
    outage->total = lanes_plain_sum(state->registers + outage->stage->rates, outage->stage->rows,
                                    run->stepper.sums);
    double span = 1 / outage->total;
    if (!immediates && program->clock_count)
        outage->clock = agenda_next(program, state, &outage->due);
    if (outage->clock != NO_CLOCK) {
        run->advice.limit = state->time + time_to_split(program, state);
        span = fmin(span, outage->due);
        outage->clock_is_rare =
            state->time + outage->due < fmin(run->advice.limit, run->course.horizon) &&
            outage->total * outage->due > -log(OUTAGE_RARE);
    }
    outage->rare_rate =
        OUTAGE_RARE / (immediates ? span : span + state->time - run->copy.failed_at);
}

static bool is_rare(const Outage *outage, double rate) {
    return rate > 0 && rate < outage->rare_rate;
}

static bool has_rare_firing(const Outage *outage, const NetState *state) {
    for (uint32_t c = 0; c < outage->stage->count; c++)
        if (is_rare(outage, state->registers[outage->stage->rates + c]))
            return true;
    return false;
}

bool outage_steer(Outage *outage, OutageLine *line, Run *run) {
    look_ahead(outage, run);
    double share = OUTAGE_BRANCHING / (line->steps++ + 2.0);
    if (line->generation >= OUTAGE_GENERATIONS || random_uniform(&run->stepper.random) >= share ||
        !(outage->clock_is_rare || has_rare_firing(outage, run->state)))
        return true;
    outage->share = share;
    outage->before = outage->before ? outage->before : stepper_state(run->stepper.program);
    stepper_copy(&run->stepper, outage->before, run->state);
    return true;
}

/* From the state before the step that has just been made, by one of the ways that are rare there.
 */
static bool branch(const Outage *outage, OutageLine *line, Run *run) {
    Stepper *stepper = &run->stepper;
    NetState *state = outage->before;
    const Channel *chosen = NULL;
    double ways = outage->clock_is_rare,
           stay = outage->stage == &stepper->program->rates ? stepper->stay : 1 / outage->total;
    for (const Channel *channel = outage->stage->channels;
         channel < outage->stage->channels + outage->stage->count; channel++)
        if (is_rare(outage, state->registers[channel->rate]) &&
            random_uniform(&stepper->random) * ++ways < 1)
            chosen = channel;
    double factor =
        ways / outage->share *
        (chosen ? state->registers[chosen->rate] * stay : exp(-outage->total * outage->due));
    OutageLine own = *line;
    *line = (OutageLine){0, own.generation + 1};
    bool sound = !(factor > 0) ||
                 (chosen ? run_branch(run, state, stay * random_uniform(&stepper->random),
                                      stepper_draw(stepper, state, chosen), factor)
                         : run_branch(run, state, outage->due,
                                      stepper->program->clocks[outage->clock].transition, factor));
    *line = own;
    return sound;
}

bool outage_review(Outage *outage, OutageLine *line, Run *run) {
    double rate = run->stepper.fired_rate;
    bool was_rare =
        run->event == RUN_FIRED && (rate == 0 ? outage->clock_is_rare : is_rare(outage, rate));
    if (outage->share > 0 && !branch(outage, line, run))
        return false;
    if (run->event == RUN_PAUSED && !run->copy.ending) {
        tilted_multiply(&run->tilted, 0.5);
        run_split(run, 1);
    }
    return !(was_rare && line->generation < OUTAGE_GENERATIONS);
}
