#include "zones/dead.h"

#include "model/base/tuning.h"
#include "model/net/rewrite.h"
#include "zones/build/contents.h"
#include "zones/translate/cell_expr.h"

/* The dead zones become the goal of a second graph, and the goal its taboo set. */
bool dead_end_is_reachable(const ZoneGraph *graph, Deadline deadline) {
    Arena arena = {0};
    Exprs dead = {0};
    for (size_t i = 0; i < graph->zones.count && !graph->composition.parts.count; i++)
        if (graph->zones.items[i].kind == ZONE_DEAD)
            ARRAY_PUSH(dead, expr_of_cell(&arena, graph->zones.items[i].cell));
    bool reachable = false;
    if (dead.count) {
        Target target = {.goal = expr_joined(&arena, EXPR_OR, &dead),
                         .taboo = graph->built_target.goal};
        ZoneGraph *second =
            zone_graph_build(graph->built, target,
                             (ZoneOptions){ANALYSIS_WORK / ZONE_BUDGET_WORK, .deadline = deadline});
        reachable = second->summary.order != INFINITE_DISTANCE && second->summary.order_exact;
        zone_graph_free(second);
    }
    arena_release(&arena);
    return reachable;
}
