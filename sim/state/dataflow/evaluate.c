#include "sim/state/dataflow/evaluate.h"

#include "sim/state/dataflow/agenda.h"

/* After this many firings in no time, and each time that their number doubles, a run is searched
 * for a loop that cannot end. */
enum { SUSPECT_INSTANT_STEPS = 1 << 10 };

enum { CACHE_LINE = 64, PREFETCHED_LINES = 3 };

enum { STEP_WORK = 25, INSTRUCTION_WORK = 3 };

/* Each of these runs a section, and returns what follows it. */

static inline const void *move_tokens(const Arc *arc, uint32_t count, Tokens *marking,
                                      double *registers, bool *overflows) {
    for (const Arc *end = arc + count; arc < end; arc++) {
        Tokens tokens = marking[arc->place] += arc->tokens;
        registers[arc->place] = tokens;
        *overflows |= tokens > MAX_TOKENS;
    }
    return arc;
}

static inline const void *run_shifts(const Shift *shift, uint32_t count, double *registers) {
    for (const Shift *end = shift + count; shift < end; shift++)
        registers[shift->linear] += shift->by;
    return shift;
}

/* Whether a gate is open is as random as the run, so it is a mask and not a branch. */
static inline const void *run_gates(const Gate *gate, uint32_t count, double *registers) {
    typedef double Pair __attribute__((vector_size(16)));
    typedef int64_t Mask __attribute__((vector_size(16)));
    for (const Gate *end = gate + count; gate < end; gate++) {
        Pair tested = {registers[gate->tested]}, first = {registers[gate->first]};
        Pair product = {gate->value * first[0] * registers[gate->second]};
        Mask open = (tested >= (Pair){gate->low}) & (tested <= (Pair){gate->high}) & (first != 0);
        /* All bits set are a NaN. */
        registers[gate->result] = ((Pair)(((Mask)product | (product < 0)) & open))[0];
    }
    return gate;
}

static inline const void *run_totals(const Total *total, uint32_t count, double *registers) {
    _Static_assert(FAN_IN == 8, "a total has eight terms");
    for (const Total *end = total + count; total < end; total++) {
        const double *r = registers + total->first;
        registers[total->result] =
            ((r[0] + r[1]) + (r[2] + r[3])) + ((r[4] + r[5]) + (r[6] + r[7]));
    }
    return total;
}

static double fold(const Operation *op, const Register *operands, const double *registers) {
    double value = registers[operands[0]];
    if (op->operation == EXPR_AND || op->operation == EXPR_OR)
        value = value != 0;
    for (uint32_t i = 1; i < op->b; i++)
        value = expr_operate(op->operation, value, registers[operands[i]]);
    return value;
}

static const void *run_operations(const Operation *op, uint32_t count, Stepper *stepper,
                                  NetState *state) {
    double *registers = state->registers;
    for (const Operation *end = op + count; op < end; op++) {
        if (op->kind == OPERATION_BINARY)
            registers[op->result] = expr_operate(op->operation, registers[op->a], registers[op->b]);
        else if (op->kind == OPERATION_FOLD)
            registers[op->result] = fold(op, stepper->program->operands + op->a, registers);
        else if (op->kind == OPERATION_IF)
            registers[op->result] = registers[registers[op->a] != 0 ? op->b : op->c];
        else
            agenda_review(stepper, state, op->b,
                          op->kind == OPERATION_CLOCK && registers[op->a] != 0);
    }
    return op;
}

/* Returns false, with the tokens moved and nothing else, if a place has passed MAX_TOKENS. */
__attribute__((always_inline)) static inline bool run_code(Stepper *stepper, NetState *state,
                                                           const Section *code) {
    double *registers = state->registers;
    uint64_t instructions = 0;
    bool overflows = false;
    if (code->kind == SECTION_ARCS)
        code = move_tokens((const void *)(code + 1), code->count,
                           state_marking(stepper->program, state), registers, &overflows);
    if (overflows)
        return false;
    if (code->kind == SECTION_SHIFTS)
        code = run_shifts((const void *)(code + 1), code->count, registers);
    while (code->kind != SECTION_END) {
        if (code->kind == SECTION_OPERATIONS) {
            instructions += code->count;
            code = run_operations((const void *)(code + 1), code->count, stepper, state);
        }
        if (code->kind == SECTION_GATES) {
            instructions += code->count;
            code = run_gates((const void *)(code + 1), code->count, registers);
        }
        if (code->kind == SECTION_TOTALS) {
            instructions += code->count;
            code = run_totals((const void *)(code + 1), code->count, registers);
        }
        if (code->kind == SECTION_EVERYTHING)
            code = stepper->program->everything;
    }
    stepper->work += INSTRUCTION_WORK * instructions;
    return true;
}

void evaluate_code(Stepper *stepper, NetState *state, const Section *code) {
    run_code(stepper, state, code);
}

static bool reject_overflow(Stepper *stepper, NetState *state, uint32_t transition) {
    Tokens *marking = state_marking(stepper->program, state);
    net_unfire(stepper->program->net->transitions[transition].effect, marking);
    stepper->faulty = true;
    return net_fire(stepper->program->net, transition, marking, stepper->error);
}

static bool check_time_passes(Stepper *stepper, const NetState *state) {
    stepper->faulty = (state->instant_steps & (state->instant_steps - 1)) == 0 &&
                      state_is_vanishing(stepper->program, state) &&
                      !timelocks_check(&stepper->timelocks, state_marking(stepper->program, state),
                                       stepper->error);
    return !stepper->faulty;
}

/* The code of such a transition moves no tokens. */
__attribute__((noinline)) static bool move_by_variable_arcs(Stepper *stepper, NetState *state,
                                                            uint32_t transition) {
    const Program *program = stepper->program;
    Tokens *marking = state_marking(program, state);
    Effect effect;
    stepper->faulty = stepper->faulty || !net_fire_reversibly(program->net, transition, marking,
                                                              &effect, stepper->error);
    for (uint32_t a = 0; !stepper->faulty && a < effect.arcs.count; a++) {
        Arc arc = effect.arcs.items[a];
        Shifts own = program->place_shifts[arc.place];
        state->registers[arc.place] = marking[arc.place];
        for (uint32_t i = 0; i < own.count; i++)
            state->registers[own.items[i].linear] += own.items[i].by * arc.tokens;
    }
    return !stepper->faulty;
}

WITH_WIDE_LANES bool stepper_fire(Stepper *stepper, NetState *state, uint32_t transition) {
    const Section *code = stepper->program->firings[transition];
    /* In a large net the code is seldom in the cache, and each section tells where the next begins.
     */
    for (uintptr_t line = 1; line <= PREFETCHED_LINES; line++)
        __builtin_prefetch((const char *)code + CACHE_LINE * line);
    if (stepper->program->has_variable_arcs &&
        stepper->program->net->transitions[transition].variable_arcs.count &&
        !move_by_variable_arcs(stepper, state, transition))
        return false;
    if (!run_code(stepper, state, code))
        return reject_overflow(stepper, state, transition);
    stepper->fired = transition;
    stepper->steps++;
    stepper->work += STEP_WORK;
    return !stepper->faulty &&
           (++state->instant_steps < SUSPECT_INSTANT_STEPS || check_time_passes(stepper, state));
}
