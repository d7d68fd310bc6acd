/* The simulator that stores no markings, for one thread: the direct method of Gillespie (1977) on
 * a compiled net, with immediate transitions and clocks. */
#ifndef SIM_STATE_DATAFLOW_STEPPER_H
#define SIM_STATE_DATAFLOW_STEPPER_H

#include "model/analysis/timelock.h"
#include "sim/numbers/statistics/lifetime.h"
#include "sim/problem/problem.h"
#include "sim/state/dataflow/lanes.h"
#include "sim/state/dataflow/program.h"

/* All of a run's state, in the program's `state_bytes`. The marking, the clocks and their heaps
 * follow the registers. It holds no pointers, so memcpy() copies it. */
typedef struct {
    double time;
    double clock_time; /* the clocks count from a recent origin, so that they keep their digits */
    /* If positive, each clock's register holds its mean hazard over this much of the near future,
     * as of when it was last estimated. Else it holds 0. */
    double hazard_span;
    uint32_t clock_steps;   /* since that origin */
    uint32_t instant_steps; /* since time last passed */
    double registers[];
} NetState;

typedef struct {
    Lifetime lifetime;
    double start, due;
    uint32_t position; /* in its heap, from 1; 0 while it is off */
} Timepiece;

typedef struct {
    const Program *program;
    const Problem *problem;
    Timelocks timelocks;
    NetState *start; /* the state of `start_marking`; NULL until it is needed */
    const Tokens *start_marking;
    double *sums, *factors; /* for the lanes of a stage */
    Random random;
    Error *error; /* borrowed */
    bool faulty;  /* the error has been filled in */
    uint64_t steps;
    uint64_t work;         /* as in an Allowance */
    uint64_t checked_work; /* when it last looked at the deadline */
    double stay;           /* the time that the last step took */
    double fired_rate;     /* of the channel that stepper_step() drew in it; else 0 */
    uint32_t fired;        /* its transition, if it had one */
} Stepper;

typedef enum {
    STEP_FIRED,
    STEP_PAUSED, /* time has passed up to the limit, and nothing has fired */
    STEP_HALTED, /* nothing can ever fire, and there is no limit */
    STEP_FAILED,
} StepOutcome;

/* Borrows all three. */
Stepper stepper_new(const Program *program, const Problem *problem, Error *error);
void stepper_free(Stepper *stepper);

/* The caller frees it. */
NetState *stepper_state(const Program *program);

/* At time 0, with new clocks. The first is quicker where it is given the same pointer again, so
 * that marking must not change. */
bool stepper_restart(Stepper *stepper, NetState *state, const Tokens *marking);
bool stepper_place(Stepper *stepper, NetState *state, const Tokens *marking);

/* The copy keeps the times that the clocks have drawn. */
void stepper_copy(Stepper *stepper, NetState *copy, const NetState *state);
double stepper_copy_work(const Program *program);

/* One stay and one firing under the true dynamics. Unless `timed`, and where no clock runs, the
 * stay lasts its mean. A firing that is due at `limit` itself still happens. */
StepOutcome stepper_step(Stepper *stepper, NetState *state, bool timed, double limit);

bool stepper_check_deadline(Stepper *stepper);

/* Whether the problem's deadline has passed. It is cheap enough for every step. */
static inline bool stepper_is_out_of_time(Stepper *stepper) {
    return stepper->work - stepper->checked_work > 1 << 15 && stepper_check_deadline(stepper);
}

/* Whether nothing can ever fire again. */
bool stepper_has_halted(const Program *program, const NetState *state);

/* The pieces of a step, for samplers that choose by other probabilities. */

/* The immediate transitions that can fire next, or NULL if the marking is tangible. */
static inline const Stage *state_immediates(const Program *program, const NetState *state) {
    for (uint32_t s = 0; s < program->immediate_count; s++)
        for (uint32_t c = 0; c < program->immediates[s].count; c++)
            if (state->registers[program->immediates[s].rates + c] != 0)
                return &program->immediates[s];
    return NULL;
}

/* The channel for the running sums of a stage, whose total is positive. */
static inline const Channel *stepper_choose(Stepper *stepper, const Stage *stage,
                                            const double *sums) {
    if (stage->count == 1)
        return stage->channels;
    return stage->channels + lanes_draw(sums, stage->rows, random_uniform(&stepper->random));
}

static inline uint32_t channel_slot(const Channel *channel, const NetState *state) {
    return channel->slot + (uint32_t)(int32_t)state->registers[channel->context];
}

static inline uint32_t clock_slot(const Program *program, const NetState *state, uint32_t clock) {
    const ClockSite *site = &program->clocks[clock];
    return program->queues[site->queue].slot + (uint32_t)state->registers[site->context];
}

uint32_t stepper_descend(Stepper *stepper, const NetState *state, uint32_t branch);

/* A transition of a channel whose rate is positive, in proportion to their rates. */
static inline uint32_t stepper_draw(Stepper *stepper, const NetState *state,
                                    const Channel *channel) {
    uint32_t branch = stepper->program->branches[channel->rate];
    return (branch & LEAF_BRANCH ? branch : stepper_descend(stepper, state, branch)) & ~LEAF_BRANCH;
}

/* In evaluate.c, with the loop that it runs. */
bool stepper_fire(Stepper *stepper, NetState *state, uint32_t transition);

/* For a total rate that is not finite: fills in the error. */
StepOutcome stepper_reject_rates(Stepper *stepper, const NetState *state);

static inline void stepper_pass_time(Stepper *stepper, NetState *state, double stay) {
    stepper->stay = stay;
    state->time += stay;
    state->clock_time += stay;
    state->instant_steps = 0;
}

static inline bool state_is_vanishing(const Program *program, const NetState *state) {
    return state_immediates(program, state) != NULL;
}

static inline Tokens *state_marking(const Program *program, const NetState *state) {
    return (void *)((char *)state + program->marking_offset);
}

static inline double state_observe(const Program *program, const NetState *state,
                                   unsigned observer) {
    return state->registers[program->observers[observer]];
}

#endif
