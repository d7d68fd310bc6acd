/* The importance function of splitting, as a distance to the goal, and its reader for one thread. A
 * function borrows the problem and the change of measure, and owns its program. A reader borrows
 * the function. */
#ifndef SIM_GUIDE_IMPORTANCE_IMPORTANCE_FUNCTION_H
#define SIM_GUIDE_IMPORTANCE_IMPORTANCE_FUNCTION_H

#include "sim/guide/importance/approximation.h"
#include "sim/guide/importance/population.h"
#include "sim/sample/run/run.h"

#define DISTANCE_IN_GOAL (-1)

typedef struct {
    const Problem *problem;
    GoalDistance importance;
    const ChangeOfMeasure *change_of_measure; /* if set, the distance is -log of its value */
    Program program;
    Course course; /* of a true run to the goal, which pays nothing */
} ImportanceFunction;

ImportanceFunction importance_function_new(const Problem *problem, GoalDistance importance,
                                           const ChangeOfMeasure *change_of_measure,
                                           double horizon);
void importance_function_free(ImportanceFunction *function);

typedef struct {
    const ImportanceFunction *function;
    DistanceReader reader;
    Approximator *approximator;
    NodeNotes distances;
} ImportanceReader;

ImportanceReader importance_reader_new(const ImportanceFunction *function);
void importance_reader_free(ImportanceReader *reader);

/* DISTANCE_IN_GOAL in the goal; INFINITE_DISTANCE in the taboo set, and where the goal is out of
 * reach. */
int64_t importance_of_node(ImportanceReader *reader, MarkingTable *table, Node node);
int64_t importance_of_run(ImportanceReader *reader, Run *run);

/* Makes a run from a copy of a member, whose clocks are drawn anew. */
RunOutcome importance_follow_member(Run *run, const Population *states, size_t member,
                                    double log_weight);

#endif
