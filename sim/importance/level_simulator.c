#include "sim/importance/level_simulator.h"

#include "sim/tuning/samplers.h"

LevelSimulator level_simulator_new(const ImportanceFunction *function) {
    LevelSimulator levels = {
        function, simulator_new(function->problem, isfinite(function->horizon)),
        distance_reader_new(function->problem, &function->importance),
        .approximator =
            function->change_of_measure ? approximator_new(function->change_of_measure) : NULL};
    levels.simulator.past_cycles = false;
    levels.horizon = function->horizon;
    if (function->program)
        simulator_use_program(&levels.simulator, function->program);
    return levels;
}

void level_simulator_free(LevelSimulator *levels) {
    simulator_free(&levels->simulator);
    distance_reader_free(&levels->reader);
    approximator_free(levels->approximator);
    memory_free(levels->distances.items);
}

bool level_simulator_trim_cache(LevelSimulator *levels, void *particles, size_t count,
                                Error *error) {
    if (!simulator_is_full(&levels->simulator))
        return true;
    levels->distances.count = 0;
    return simulator_forget(&levels->simulator, particles, count, error);
}

int64_t level_simulator_read(LevelSimulator *levels, Node node) {
    while (levels->distances.count <= node)
        ARRAY_PUSH(levels->distances, INT64_MIN);
    const NodeFacts *facts = chain_facts(&levels->simulator.chain, node);
    const Tokens *marking = chain_marking(&levels->simulator.chain, node);
    int64_t distance = facts->in_goal ? DISTANCE_IN_GOAL : INFINITE_DISTANCE;
    Wide approximation = WIDE_ONE;
    Error ignored; /* a run that comes there will meet the fault */
    if (!facts->in_goal && !facts->in_taboo && !levels->approximator)
        distance = distance_reader_read(&levels->reader, marking);
    else if (!facts->in_goal && !facts->in_taboo &&
             (!approximator_value(levels->approximator, marking, &approximation, &ignored) ||
              !wide_is_zero(approximation)))
        distance = (int64_t)fmax(0, fmin(-TILT_DISTANCE_STEPS * wide_log(approximation), 1e15));
    return levels->distances.items[node] = distance;
}

int64_t level_simulator_read_state(const LevelSimulator *levels, const NetState *state) {
    const Program *program = levels->function->program;
    if (state_observe(program, state, LEVEL_GOAL) != 0)
        return DISTANCE_IN_GOAL;
    if (state_observe(program, state, LEVEL_TABOO) != 0)
        return INFINITE_DISTANCE;
    return goal_distance_of_value(&levels->function->importance,
                                  state_observe(program, state, LEVEL_VALUE));
}
