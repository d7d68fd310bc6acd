#include "sim/solve/delays/mixture.h"

#include "sim/tuning/solvers.h"

static const double NODE_WORK = 80;

/* The node `steps` away from the middle, whose weight is 1. */
static FixedDelay node_at(Lifetime lifetime, double steps) {
    return DISTRIBUTIONS[lifetime.kind]->node(lifetime.first, lifetime.second, steps);
}

static int count_nodes(Lifetime lifetime, double spacing) {
    int count = 0;
    while (NODE_WORK * count < SOLVER_SHORTCUT_WORK &&
           node_at(lifetime, (count + 1) * spacing).weight >= 1e-300)
        count++;
    return count;
}

bool mixture_of(Lifetime lifetime, double spacing, Effort *effort, Mixture *mixture) {
    if (!DISTRIBUTIONS[lifetime.kind]->node)
        return error_refuse(effort->error, NOWHERE,
                            "a %s delay cannot be solved numerically; use --method auto",
                            DISTRIBUTIONS[lifetime.kind]->name);
    int before = count_nodes(lifetime, -spacing), after = count_nodes(lifetime, spacing);
    double sum = 0;
    mixture->count = 0;
    if (NODE_WORK * (before + after) >= SOLVER_SHORTCUT_WORK ||
        !(node_at(lifetime, after * spacing).time < 1e280))
        return effort_refuse(effort, "a delay is too widely spread to be solved numerically");
    for (int i = -before; i <= after; i++) {
        FixedDelay node = node_at(lifetime, i * spacing);
        sum += node.weight;
        if (mixture->count && node.time <= mixture->items[mixture->count - 1].time)
            mixture->items[mixture->count - 1].weight += node.weight;
        else
            ARRAY_PUSH(*mixture, node);
    }
    for (size_t i = 0; i < mixture->count; i++)
        mixture->items[i].weight /= sum;
    return effort_spend(effort, NODE_WORK * (before + after));
}
