#include "sim/guide/importance/goal_distance.h"

#include "sim/problem/study.h"
#include "sim/sample/levels/aim.h"
#include "zones/graph.h"

/* An importance that rises is subtracted from this, after rounding down. */
static const double GREATEST_IMPORTANCE = 1e12;

int64_t goal_distance_shown(const GoalDistance *importance, int64_t distance) {
    return importance->rises ? (int64_t)GREATEST_IMPORTANCE - distance : distance;
}

int64_t goal_distance_of_value(const GoalDistance *importance, double value) {
    if (!importance->rises)
        return (int64_t)fmax(0, fmin(ceil(value), 1e15));
    return (int64_t)(GREATEST_IMPORTANCE -
                     fmin(GREATEST_IMPORTANCE, fmax(-GREATEST_IMPORTANCE, floor(value))));
}

GoalDistance goal_distance_by_gap(const Problem *problem) {
    Arena *arena = &problem->study->arena;
    const Aim *aim = aims_find(problem, NULL, arena);
    return (GoalDistance){"the gap in the goal's condition",
                          .expression = aim->gap.is_whole
                                            ? aim->gap.distance
                                            : expr_binary(arena, EXPR_MULTIPLY, aim->gap.distance,
                                                          expr_number(arena, aim->scale))};
}

GoalDistance goal_distance_automatic(const Problem *problem) {
    Target in_firings = problem->target;
    in_firings.counts_firings = true;
    const ZoneGraph *graph = study_side_graph(problem->study, in_firings, problem->deadline);
    return zone_graph_summary(graph).complete
               ? (GoalDistance){"the distance in firings", .graph = graph}
               : goal_distance_by_gap(problem);
}

DistanceReader distance_reader_new(const Problem *problem, const GoalDistance *importance) {
    return (DistanceReader){
        importance, importance->graph ? problem_navigator(problem, importance->graph) : NULL};
}

void distance_reader_free(DistanceReader *reader) {
    navigator_free(reader->navigator);
}

int64_t distance_reader_read(DistanceReader *reader, const Tokens *marking) {
    const GoalDistance *importance = reader->importance;
    if (!importance->expression)
        return navigator_distance(reader->navigator, marking);
    if (importance->graph && zone_graph_summary(importance->graph).complete &&
        navigator_distance(reader->navigator, marking) == INFINITE_DISTANCE)
        return INFINITE_DISTANCE;
    return goal_distance_of_value(importance, expr_value(importance->expression, marking));
}
