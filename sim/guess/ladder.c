#include "sim/guess/ladder.h"

#include "sim/cycles.h"
#include "sim/random.h"

/* Runs go on at each rung until so many have come nearer, or the steps are used up. */
enum { SUCCESSES = 256, LEAST_SUCCESSES = 8, STEPS_FOR_A_RUNG = 2000000, STEPS_IN_ALL = 100000000 };

typedef ARRAY(Node) Nodes;

typedef struct {
    const Problem *problem;
    Chain chain;
    Gauge gauge;
    ARRAY(int64_t) distances; /* of each node; -1 in the goal */
    Random random;
    uint64_t steps;
} Climb;

static int64_t distance_of(Climb *climb, Node node) {
    while (climb->distances.count <= node) {
        Node next = (Node)climb->distances.count;
        const NodeFacts *facts = chain_facts(&climb->chain, next);
        ARRAY_PUSH(climb->distances,
                   facts->in_goal ? -1
                   : facts->in_taboo
                       ? INFINITE_DISTANCE
                       : gauge_read(&climb->gauge, chain_marking(&climb->chain, next)));
    }
    return climb->distances.items[node];
}

/* Runs until the distance is below `limit`, or leaves NO_NODE. */
static bool run_nearer(Climb *climb, Node *node, int64_t limit, uint64_t last_step, Error *error) {
    for (bool first = true; distance_of(climb, *node) >= limit; first = false) {
        if (!chain_expand_past_cycles(&climb->chain, *node, error))
            return false;
        if (++climb->steps > last_step || !chain_facts(&climb->chain, *node)->edge_count ||
            (!first && distance_of(climb, *node) == INFINITE_DISTANCE)) {
            *node = NO_NODE;
            return true;
        }
        if (!chain_follow(&climb->chain, *node,
                          chain_draw(&climb->chain, *node, random_uniform(&climb->random)), node,
                          error))
            return false;
    }
    return true;
}

/* Replaces the nodes by those at which runs from them first got below `limit`. */
static bool climb_rung(Climb *climb, Nodes *nodes, int64_t limit, double *share, Error *error) {
    Nodes nearer = {0};
    uint64_t tries = 0, last_step = climb->steps + STEPS_FOR_A_RUNG;
    bool sound = true;
    for (; sound && nearer.count < SUCCESSES && climb->steps < last_step; tries++) {
        Node node = nodes->items[random_bits(&climb->random) % nodes->count];
        sound = run_nearer(climb, &node, limit, climb->steps + STEPS_FOR_A_RUNG / 32, error);
        if (node != NO_NODE)
            ARRAY_PUSH(nearer, node);
    }
    *share = (double)nearer.count / (double)tries;
    free(nodes->items);
    *nodes = nearer;
    return sound;
}

static int64_t farthest_of(Climb *climb, const Nodes *nodes) {
    int64_t farthest = -1;
    for (size_t i = 0; i < nodes->count; i++)
        if (distance_of(climb, nodes->items[i]) > farthest)
            farthest = distance_of(climb, nodes->items[i]);
    return farthest;
}

static bool climb_all(Climb *climb, Ladder *ladder, Nodes *nodes, Error *error) {
    double log_reached = 0;
    for (int64_t limit = farthest_of(climb, nodes); limit >= 0; limit = farthest_of(climb, nodes)) {
        double share = 0;
        if (limit != INFINITE_DISTANCE)
            ARRAY_PUSH(ladder->rungs, (Rung){limit, -log_reached});
        if (!climb_rung(climb, nodes, limit, &share, error))
            return false;
        if (nodes->count < LEAST_SUCCESSES || climb->steps > STEPS_IN_ALL ||
            chain_bytes(&climb->chain) > climb->problem->settings->memory / 2 ||
            deadline_passed(climb->problem->deadline)) {
            ladder->rungs.count = 0;
            return true;
        }
        log_reached += log(share);
    }
    ARRAY_PUSH(ladder->rungs, (Rung){0, -log_reached});
    for (size_t i = 0; i < ladder->rungs.count; i++)
        ladder->rungs.items[i].log_value += log_reached;
    return true;
}

bool ladder_climb(Ladder *ladder, const Problem *problem, Importance importance, Error *error) {
    *ladder = (Ladder){.importance = importance};
    Climb climb = {problem, chain_new(problem->net, problem->target),
                   gauge_new(&ladder->importance),
                   .random = random_stream(problem->settings->seed, SERIES_LADDER, 0)};
    Nodes nodes = {0};
    ARRAY_PUSH(nodes, chain_node(&climb.chain, problem->start));
    bool sound = climb_all(&climb, ladder, &nodes, error);
    free(nodes.items);
    free(climb.distances.items);
    gauge_free(&climb.gauge);
    chain_free(&climb.chain);
    return sound;
}

void ladder_free(Ladder *ladder) {
    free(ladder->rungs.items);
    *ladder = (Ladder){0};
}

double ladder_log_value(const Ladder *ladder, int64_t distance) {
    const Rung *far = ladder->rungs.items, *near = far + ladder->rungs.count - 1;
    while (distance <= far->distance && near - far > 1) {
        const Rung *middle = far + (near - far) / 2;
        *(middle->distance >= distance ? &far : &near) = middle;
    }
    if (far->distance == near->distance)
        return far->log_value;
    double slope = (far->log_value - near->log_value) / (double)(far->distance - near->distance);
    return near->log_value + slope * (double)(distance - near->distance);
}
