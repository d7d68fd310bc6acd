#include "sim/state/dataflow/stepper.h"

#include "sim/state/dataflow/agenda.h"
#include "sim/state/dataflow/evaluate.h"

enum { COPY_WORK = 25, BYTES_COPIED_IN_A_UNIT = 24 };

Stepper stepper_new(const Program *program, const Problem *problem, Error *error) {
    size_t width = (size_t)program->most_rows * LANE_COUNT;
    double *lanes = memory_allocate(2 * width, sizeof *lanes);
    return (Stepper){program,
                     problem,
                     timelocks_new(program->net, problem->target.goal),
                     .sums = lanes,
                     .factors = lanes + width,
                     .error = error};
}

bool stepper_check_deadline(Stepper *stepper) {
    deadline_spend(stepper->problem->deadline, (double)(stepper->work - stepper->checked_work));
    stepper->checked_work = stepper->work;
    return deadline_passed(stepper->problem->deadline);
}

void stepper_free(Stepper *stepper) {
    timelocks_free(&stepper->timelocks);
    memory_free(stepper->start);
    memory_free(stepper->sums);
}

NetState *stepper_state(const Program *program) {
    return memory_allocate(1, program->state_bytes);
}

bool stepper_place(Stepper *stepper, NetState *state, const Tokens *marking) {
    const Program *program = stepper->program;
    memset(state, 0, program->state_bytes);
    memcpy(state->registers, program->constants, program->register_count * sizeof(double));
    memcpy(state_marking(program, state), marking, program->net->place_count * sizeof *marking);
    for (uint32_t p = 0; p < program->net->place_count; p++) {
        Shifts own = program->place_shifts[p];
        state->registers[p] = marking[p];
        for (uint32_t i = 0; marking[p] && i < own.count; i++)
            state->registers[own.items[i].linear] += own.items[i].by * marking[p];
    }
    evaluate_code(stepper, state, program->everything);
    return !stepper->faulty;
}

double stepper_copy_work(const Program *program) {
    return COPY_WORK + (double)program->state_bytes / BYTES_COPIED_IN_A_UNIT;
}

void stepper_copy(Stepper *stepper, NetState *copy, const NetState *state) {
    memcpy(copy, state, stepper->program->state_bytes);
    stepper->work += (uint64_t)stepper_copy_work(stepper->program);
}

/* Making the copy of the start leaves no trace in the random stream or in the work, so it does not
 * matter which thread has made a block before. */
bool stepper_restart(Stepper *stepper, NetState *state, const Tokens *marking) {
    if (stepper->start_marking != marking) {
        Stepper before = *stepper;
        stepper->start = stepper->start ? stepper->start : stepper_state(stepper->program);
        if (!stepper_place(stepper, stepper->start, marking))
            return false;
        stepper->start_marking = marking;
        stepper->random = before.random;
        stepper->work = before.work;
    }
    stepper_copy(stepper, state, stepper->start);
    agenda_redraw_all(stepper, state);
    return true;
}

/* Each level of the tree takes a random number of its own. No rate of 0 can be drawn, since the
 * point lies strictly within the last of the running sums. */
uint32_t stepper_descend(Stepper *stepper, const NetState *state, uint32_t branch) {
    const uint32_t *branches = stepper->program->branches;
    Random random = stepper->random;
    while (!(branch & LEAF_BRANCH)) {
        const double *r = state->registers + branch;
        double two = r[0] + r[1], four = two + (r[2] + r[3]), next = r[4] + r[5];
        double point = random_uniform(&random) * (four + (next + (r[6] + r[7])));
        unsigned before = (unsigned)((point >= r[0]) + (point >= two) + (point >= two + r[2]) +
                                     (point >= four) + (point >= four + r[4]) +
                                     (point >= four + next) + (point >= four + (next + r[6])));
        branch = branches[branch + before];
    }
    stepper->random = random;
    return branch;
}

StepOutcome stepper_reject_rates(Stepper *stepper, const NetState *state) {
    const Net *net = stepper->program->net;
    const Tokens *marking = state_marking(stepper->program, state);
    Firing *firings = memory_allocate(net->transition_count, sizeof *firings);
    uint32_t count = 0;
    if (net_firings(net, marking, firings, &count, stepper->error))
        error_refuse(stepper->error, NOWHERE,
                     "the rates in the marking (%s) are too large to be summed",
                     net_marking_name(net, marking).text);
    memory_free(firings);
    stepper->faulty = true;
    return STEP_FAILED;
}

bool stepper_has_halted(const Program *program, const NetState *state) {
    for (uint32_t queue = 0; queue < program->queue_count; queue++)
        if (agenda_heap(program, state, queue)[0])
            return false;
    for (uint32_t c = 0; c < program->rates.count; c++)
        if (state->registers[program->rates.rates + c] != 0)
            return false;
    return !state_is_vanishing(program, state);
}

static inline double sum_rates(Stepper *stepper, const NetState *state, const Stage *stage) {
    const double *rates = state->registers + stage->rates;
    return stage->count == 1 ? *rates : lanes_plain_sum(rates, stage->rows, stepper->sums);
}

__attribute__((always_inline)) static inline StepOutcome fire_in(Stepper *stepper, NetState *state,
                                                                 const Stage *stage) {
    const Channel *channel = stepper_choose(stepper, stage, stepper->sums);
    stepper->fired_rate = state->registers[channel->rate];
    return stepper_fire(stepper, state, stepper_draw(stepper, state, channel)) ? STEP_FIRED
                                                                               : STEP_FAILED;
}

WITH_WIDE_LANES StepOutcome stepper_step(Stepper *stepper, NetState *state, bool timed,
                                         double limit) {
    const Program *program = stepper->program;
    const Stage *immediates = state_immediates(program, state);
    double total = sum_rates(stepper, state, immediates ? immediates : &program->rates),
           due = INFINITY;
    if (!(total < INFINITY))
        return stepper_reject_rates(stepper, state);
    stepper->stay = stepper->fired_rate = 0;
    if (immediates)
        return fire_in(stepper, state, immediates);
    uint32_t clock = program->clock_count ? agenda_next(program, state, &due) : NO_CLOCK;
    double stay = (timed || clock != NO_CLOCK ? random_exponential(&stepper->random) : 1) / total;
    double first = due <= stay ? due : stay;
    if (first == INFINITY && limit == INFINITY)
        return STEP_HALTED;
    if (limit < (state->time + first) * (due <= stay ? 1 - 1e-12 : 1)) {
        stepper_pass_time(stepper, state, fmax(0, limit - state->time));
        state->time = limit;
        return STEP_PAUSED;
    }
    stepper_pass_time(stepper, state, first);
    if (due <= stay)
        return stepper_fire(stepper, state, program->clocks[clock].transition) ? STEP_FIRED
                                                                               : STEP_FAILED;
    return fire_in(stepper, state, &program->rates);
}
