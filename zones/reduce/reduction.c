#include "zones/reduce/reduction.h"

#include "model/base/tuning.h"
#include "model/reduce/influence.h"
#include "zones/reduce/counting.h"
#include "zones/reduce/skeleton.h"

/* Each transition stands for itself, or for the one that `numbers` names. */
static const Members *lone_members(uint32_t count, const uint32_t *numbers, Arena *arena) {
    Members *members = arena_allocate(arena, count, sizeof *members);
    uint32_t *own = arena_allocate(arena, count, sizeof *own);
    for (uint32_t t = 0; t < count; t++) {
        own[t] = numbers ? numbers[t] : t;
        members[t] = (Members){&own[t], 1};
    }
    return members;
}

/* A timed transition of a lower order than this can raise the cost of one in the cone. */
static int32_t highest_base_order(const Influence *influence, Target target) {
    const Net *net = influence->net;
    int32_t highest = -MAX_ORDER;
    for (uint32_t t = 0; t < net->transition_count && !target.counts_firings; t++) {
        const Transition *transition = &net->transitions[t];
        int32_t order = transition->order_varies ? MAX_ORDER : transition->order;
        if (influence->transitions[t] && transition->timing != TIMING_IMMEDIATE && order > highest)
            highest = order;
    }
    return target_base_order(&target, highest);
}

/* NULL if all has an influence on the goal, the taboo set or the costs. An immediate transition
 * can hold up any other. */
static const Subnet *what_matters(const Net *net, Target target, Arena *arena) {
    Influence influence = influence_new(net);
    influence_add_expr(&influence, target.goal);
    influence_add_expr(&influence, target.taboo);
    for (int32_t base = INT32_MIN, before = 0; base != before;) {
        before = base;
        base = highest_base_order(&influence, target);
        for (uint32_t t = 0; t < net->transition_count; t++) {
            const Transition *transition = &net->transitions[t];
            if (transition->timing == TIMING_IMMEDIATE || transition->order < base ||
                (transition->order_varies && !target.counts_firings))
                influence_add_transition(&influence, t);
        }
    }
    const Subnet *subnet = influence_subnet(&influence, target.goal, target.taboo, arena);
    influence_free(&influence);
    return subnet;
}

static ReductionLevel level_of_subnet(const Net *net, const Subnet *subnet, Arena *arena) {
    ReductionLevel level = {net,
                            &subnet->net,
                            {.seats = arena_allocate(arena, net->place_count, sizeof(Seat)),
                             .place_count = subnet->net.place_count},
                            lone_members(subnet->net.transition_count, subnet->transitions, arena)};
    for (uint32_t p = 0; p < net->place_count; p++)
        level.census.seats[p] = (Seat){NO_CLASS, 0, NO_POSITION};
    for (uint32_t p = 0; p < subnet->net.place_count; p++)
        level.census.seats[subnet->places[p]].position = p;
    return level;
}

static void add_level(Reduction *reduction, ReductionLevel level) {
    ARRAY_PUSH(reduction->levels, level);
    for (uint32_t c = 0; c < level.census.class_count; c++) {
        const CountedClass *class = &level.census.classes[c];
        reduction->has_derived_places |= !class->indicators;
        if (class->parts.parts > reduction->largest_class)
            reduction->largest_class = class->parts.parts;
    }
}

static double size_of(const Net *net) {
    double size = net->place_count;
    for (uint32_t t = 0; t < net->transition_count; t++)
        size += 10.0 + net->transitions[t].guard->size + net->transitions[t].pace->size;
    return size;
}

Reduction reduction_find(const Net *net, const Subnet *unfolded, Target target, Deadline deadline) {
    Reduction reduction = {0};
    Arena *arena = &reduction.arena;
    deadline_spend(deadline, 10 * size_of(net));
    if (deadline_passed(deadline) || (!unfolded && net_first_variable_arc(net)))
        return reduction;
    Net *skeleton = skeleton_of(unfolded ? &unfolded->net : net, arena);
    skeleton->goal = target.goal;
    skeleton->taboo = target.taboo;
    const Subnet *subnet =
        unfolded ? arena_copy(arena, &(Subnet){*skeleton, unfolded->places, unfolded->transitions},
                              1, sizeof *subnet)
                 : what_matters(skeleton, target, arena);
    ReductionLevel level = {.net = skeleton,
                            .members = lone_members(net->transition_count, NULL, arena)};
    if (subnet) {
        level = level_of_subnet(unfolded ? net : skeleton, subnet, arena);
        reduction.left_out = unfolded ? 0 : net->transition_count - subnet->net.transition_count;
        add_level(&reduction, level);
    }
    while (counting_level(level.net, level.members, deadline, arena, &level))
        add_level(&reduction, level);
    return reduction;
}

void reduction_free(Reduction *reduction) {
    memory_free(reduction->levels.items);
    arena_release(&reduction->arena);
    *reduction = (Reduction){0};
}

static void expand_class(const CountedClass *class, const Tokens *counted, Tokens *marking) {
    for (uint32_t state = 0, part = 0; state < class->state_count; state++)
        for (Tokens n = 0; n < counted[class->first_place + state] && part < class->parts.parts;
             n++, part++)
            for (uint32_t i = 0; i < class->parts.width; i++)
                marking[class_part(class, part)[i]] = class_state(class, state)[i];
}

void reduction_expand(const Reduction *reduction, const Tokens *reduced, Tokens *marking) {
    Arena arena = {0};
    for (size_t l = reduction->levels.count; l-- > 0;) {
        const ReductionLevel *level = &reduction->levels.items[l];
        Tokens *fine = l ? arena_allocate(&arena, level->fine->place_count, sizeof *fine) : marking;
        for (uint32_t p = 0; p < level->fine->place_count; p++) {
            Seat seat = level->census.seats[p];
            if (seat.class == NO_CLASS && seat.position != NO_POSITION)
                fine[p] = reduced[seat.position];
        }
        for (uint32_t c = 0; c < level->census.class_count; c++)
            expand_class(&level->census.classes[c], reduced, fine);
        reduced = fine;
    }
    arena_release(&arena);
}
