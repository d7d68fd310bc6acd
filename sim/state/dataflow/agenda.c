#include "sim/state/dataflow/agenda.h"

#include "sim/state/dataflow/evaluate.h"

enum { DRAW_WORK = 100, HAZARD_WORK = 80 };

/* A clock is not expected to outlast this much hazard, which may even be infinite. */
static const double MOST_HAZARD = 2;

static bool is_fixed(const Timepiece *clock) {
    return lifetime_is_fixed(clock->lifetime);
}

/* Fixed times that differ by rounding alone are due together, and the first in the net fires. */
static bool comes_before(const Timepiece *clocks, uint32_t a, uint32_t b) {
    double tolerance =
        is_fixed(&clocks[a]) && is_fixed(&clocks[b])
            ? 1e-12 * (clocks[a].due + clocks[a].lifetime.first + clocks[b].lifetime.first)
            : 0;
    return fabs(clocks[a].due - clocks[b].due) <= tolerance ? a < b : clocks[a].due < clocks[b].due;
}

/* Puts `clock` into the heap, at or near `position`, which is free. */
static void settle(Timepiece *clocks, uint32_t *heap, uint32_t position, uint32_t clock) {
    for (; position > 1 && comes_before(clocks, clock, heap[position / 2]); position /= 2) {
        heap[position] = heap[position / 2];
        clocks[heap[position]].position = position;
    }
    for (uint32_t child = 2 * position; child <= heap[0]; position = child, child *= 2) {
        child += child < heap[0] && comes_before(clocks, heap[child + 1], heap[child]);
        if (!comes_before(clocks, heap[child], clock))
            break;
        heap[position] = heap[child];
        clocks[heap[position]].position = position;
    }
    heap[position] = clock;
    clocks[clock].position = position;
}

static void estimate_hazard(Stepper *stepper, NetState *state, uint32_t number) {
    const Timepiece *clock = &agenda_clocks(stepper->program, state)[number];
    double hazard = 0, span = state->hazard_span;
    if (span > 0 && clock->position && !is_fixed(clock)) {
        span = fmin(span, lifetime_scale(clock->lifetime));
        hazard = fmin(lifetime_hazard(clock->lifetime, state->clock_time - clock->start, span),
                      MOST_HAZARD) /
                 span;
        stepper->work += HAZARD_WORK;
    }
    state->registers[stepper->program->clocks[number].hazard] = hazard;
}

static void start(Stepper *stepper, NetState *state, uint32_t number, uint32_t *heap) {
    const Program *program = stepper->program;
    const Transition *transition = &program->net->transitions[program->clocks[number].transition];
    const Tokens *marking = state_marking(program, state);
    Timepiece *clocks = agenda_clocks(program, state);
    Error error;
    if (!lifetime_of(program->net, transition, marking, &clocks[number].lifetime, &error)) {
        /* A run that ends here has no use for the clock. */
        if (!expr_holds(stepper->problem->target.goal, marking)) {
            *stepper->error = error;
            stepper->faulty = true;
        }
        return;
    }
    clocks[number].start = state->clock_time;
    clocks[number].position = ++heap[0];
    agenda_redraw(stepper, state, number);
}

void agenda_review(Stepper *stepper, NetState *state, uint32_t clock, bool enabled) {
    Timepiece *clocks = agenda_clocks(stepper->program, state);
    uint32_t position = clocks[clock].position;
    ClockChange change = clock_change(position != 0, false, enabled);
    if (change == CLOCK_RUNS_ON || (change == CLOCK_IS_OFF && !position))
        return;
    uint32_t *heap = agenda_heap(stepper->program, state, stepper->program->clocks[clock].queue);
    if (change == CLOCK_STARTS) {
        start(stepper, state, clock, heap);
    } else {
        uint32_t last = heap[heap[0]--];
        clocks[clock].position = 0;
        if (last != clock)
            settle(clocks, heap, position, last);
    }
    estimate_hazard(stepper, state, clock);
}

static void move_origin(const Program *program, NetState *state) {
    Timepiece *clocks = agenda_clocks(program, state);
    for (Timepiece *clock = clocks; clock < clocks + program->clock_count; clock++) {
        bool is_due =
            clock->due - state->clock_time <= 1e-12 * state->clock_time && is_fixed(clock);
        clock->start -= state->clock_time;
        clock->due = is_due ? 0 : clock->due - state->clock_time;
    }
    state->clock_time = 0;
    state->clock_steps = 0;
}

uint32_t agenda_next(const Program *program, NetState *state, double *left) {
    if (++state->clock_steps > program->clock_count / 2)
        move_origin(program, state);
    const Timepiece *clocks = agenda_clocks(program, state);
    uint32_t first = NO_CLOCK;
    for (uint32_t queue = 0; queue < program->queue_count; queue++) {
        const uint32_t *heap = agenda_heap(program, state, queue);
        if (heap[0] && (first == NO_CLOCK || comes_before(clocks, heap[1], first)))
            first = heap[1];
    }
    *left = first == NO_CLOCK ? INFINITY : fmax(0, clocks[first].due - state->clock_time);
    if (first != NO_CLOCK && is_fixed(&clocks[first]) && *left <= 1e-12 * state->clock_time)
        *left = 0;
    return first;
}

void agenda_redraw(Stepper *stepper, NetState *state, uint32_t clock) {
    const Program *program = stepper->program;
    Timepiece *clocks = agenda_clocks(program, state);
    clocks[clock].due = state->clock_time + lifetime_draw(clocks[clock].lifetime,
                                                          state->clock_time - clocks[clock].start,
                                                          &stepper->random);
    settle(clocks, agenda_heap(program, state, program->clocks[clock].queue),
           clocks[clock].position, clock);
    stepper->work += DRAW_WORK;
}

void agenda_redraw_all(Stepper *stepper, NetState *state) {
    const Timepiece *clocks = agenda_clocks(stepper->program, state);
    for (uint32_t clock = 0; clock < stepper->program->clock_count; clock++)
        if (clocks[clock].position && !is_fixed(&clocks[clock]))
            agenda_redraw(stepper, state, clock);
}

void agenda_estimate_hazards(Stepper *stepper, NetState *state, double span) {
    state->hazard_span = span;
    for (uint32_t clock = 0; clock < stepper->program->clock_count; clock++)
        estimate_hazard(stepper, state, clock);
    evaluate_code(stepper, state, stepper->program->hazard_totals);
}

const Transition *agenda_old_clock(const Program *program, const NetState *state) {
    const Timepiece *clocks = agenda_clocks(program, state);
    for (uint32_t clock = 0; clock < program->clock_count; clock++)
        if (clocks[clock].position && clocks[clock].start < state->clock_time)
            return &program->net->transitions[program->clocks[clock].transition];
    return NULL;
}
