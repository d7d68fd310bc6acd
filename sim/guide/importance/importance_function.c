#include "sim/guide/importance/importance_function.h"

#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

/* A distance that needs no zone graph is a reading of the program, and then runs store no markings.
 */
static bool is_read(const ImportanceFunction *function) {
    return !function->importance.graph && !function->change_of_measure;
}

ImportanceFunction importance_function_new(const Problem *problem, GoalDistance importance,
                                           const ChangeOfMeasure *change_of_measure,
                                           double horizon) {
    ImportanceFunction function = {
        problem, importance, change_of_measure,
        .course = {PAYS_NOTHING, horizon, true, .taboo_ends = true, .timed = isfinite(horizon)}};
    function.program = course_program(problem, NULL, &importance.expression, is_read(&function));
    return function;
}

void importance_function_free(ImportanceFunction *function) {
    program_free(&function->program);
}

ImportanceReader importance_reader_new(const ImportanceFunction *function) {
    return (ImportanceReader){
        function, distance_reader_new(function->problem, &function->importance),
        .approximator =
            function->change_of_measure ? approximator_new(function->change_of_measure) : NULL};
}

void importance_reader_free(ImportanceReader *reader) {
    distance_reader_free(&reader->reader);
    approximator_free(reader->approximator);
    node_notes_free(&reader->distances);
}

static int64_t work_out(ImportanceReader *reader, const Tokens *marking) {
    Wide approximation = WIDE_ONE;
    Error ignored; /* a run that comes there will meet the fault */
    if (!reader->approximator)
        return distance_reader_read(&reader->reader, marking);
    if (approximator_value(reader->approximator, marking, &approximation, &ignored) &&
        wide_is_zero(approximation))
        return INFINITE_DISTANCE;
    return (int64_t)fmax(0, fmin(-TILT_DISTANCE_STEPS * wide_log(approximation), 1e15));
}

int64_t importance_of_node(ImportanceReader *reader, MarkingTable *table, Node node) {
    const NodeFacts *facts = chain_facts(&table->chain, node);
    if (facts->in_goal || facts->in_taboo)
        return facts->in_goal ? DISTANCE_IN_GOAL : INFINITE_DISTANCE;
    int64_t *known = node_notes_find(&reader->distances, table, node);
    if (!known) {
        known = node_notes_add(&reader->distances, table, node, sizeof *known);
        *known = work_out(reader, chain_marking(&table->chain, node));
    }
    return *known;
}

/* The node is expanded only so that the table can follow the next firing. A fault there is met by
 * that step. */
int64_t importance_of_run(ImportanceReader *reader, Run *run) {
    if (run_sees(run, READ_GOAL))
        return DISTANCE_IN_GOAL;
    if (run_sees(run, READ_TABOO))
        return INFINITE_DISTANCE;
    if (is_read(reader->function))
        return goal_distance_of_value(&reader->function->importance, run_reads(run, READ_OWN));
    Error ignored;
    Node node = run_node(run);
    if (!chain_facts(&run->table->chain, node)->expanded)
        chain_expand(&run->table->chain, node, &ignored);
    return importance_of_node(reader, run->table, node);
}

RunOutcome importance_follow_member(Run *run, const Population *states, size_t member,
                                    double log_weight) {
    stepper_copy(&run->stepper, run->state, population_member(states, member));
    agenda_redraw_all(&run->stepper, run->state);
    return run_follow(run, log_weight);
}
