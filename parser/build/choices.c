/* A transition that is alone at its priority is never chosen against another. Otherwise, take the
 * immediate transitions of its priority and above, and group those that share places. Lower ones
 * wait for all of them, and groups do not affect each other. If no member of a group can disable
 * another or change what it does, the group is persistent: every order of its firings ends in the
 * same marking, after the same firings (Keller, 1975). The order then shows only in the markings on
 * the way, so nothing that looks at those may read a place that the group changes. */
#include "parser/build/choices.h"

#include "model/analysis/confluence.h"

enum { MOST_WORK = 50000000 }; /* places and transitions, once for each priority */

typedef enum { USE_LOWERS, USE_RAISES, USE_NEEDS_MANY, USE_NEEDS_FEW, USE_KINDS } Use;

/* Transitions are numbered from 1 here, so that 0 is none. */
typedef struct {
    uint32_t first[USE_KINDS], other[USE_KINDS];
    uint32_t user;
    bool watched;
} PlaceUses;

typedef struct {
    PlaceUses *places;
    uint32_t *parents; /* of the groups, as disjoint sets */
    uint32_t current;
} Groups;

static uint32_t group_of(const Groups *groups, uint32_t transition) {
    uint32_t *parents = groups->parents;
    while (parents[transition] != transition)
        transition = parents[transition] = parents[parents[transition]];
    return transition;
}

static void note_use(Groups *groups, uint32_t place, Use use) {
    PlaceUses *uses = &groups->places[place];
    if (!uses->first[use])
        uses->first[use] = groups->current;
    else if (uses->first[use] != groups->current)
        uses->other[use] = groups->current;
    if (uses->user)
        groups->parents[group_of(groups, uses->user)] = group_of(groups, groups->current);
    uses->user = groups->current;
}

static void note_reading(void *groups, uint32_t place) {
    note_use(groups, place, USE_NEEDS_MANY);
    note_use(groups, place, USE_NEEDS_FEW);
}

static void note_watching(void *groups, uint32_t place) {
    ((Groups *)groups)->places[place].watched = true;
}

static void note_guard(Groups *groups, const Expr *guard) {
    if (guard->kind == EXPR_AND)
        for (uint32_t i = 0; i < guard->count; i++)
            note_guard(groups, guard->operands[i]);
    else if ((guard->kind == EXPR_LESS || guard->kind == EXPR_AT_MOST) &&
             guard->operands[0]->kind == EXPR_PLACE && guard->operands[1]->constant)
        note_use(groups, guard->operands[0]->index, USE_NEEDS_FEW);
    else
        expr_visit_places(guard, note_reading, groups);
}

static void note_immediate(Groups *groups, const Transition *transition) {
    for (uint32_t a = 0; a < transition->inputs.count; a++)
        note_use(groups, transition->inputs.items[a].place, USE_NEEDS_MANY);
    for (uint32_t a = 0; a < transition->effect.count; a++) {
        Arc arc = transition->effect.items[a];
        note_use(groups, arc.place, arc.tokens < 0 ? USE_LOWERS : USE_RAISES);
    }
    for (uint32_t a = 0; a < transition->variable_arcs.count; a++) {
        VariableArc arc = transition->variable_arcs.items[a];
        for (Use use = USE_LOWERS; use < USE_KINDS; use++)
            note_use(groups, arc.place, use);
        expr_visit_places(arc.taken, note_reading, groups);
        expr_visit_places(arc.given, note_reading, groups);
    }
    note_guard(groups, transition->guard);
    expr_visit_places(transition->rate, note_reading, groups);
}

/* A delay loses its clock in any marking that disables it. */
static void note_delay(Groups *groups, const Transition *transition) {
    for (uint32_t a = 0; a < transition->inputs.count; a++)
        note_watching(groups, transition->inputs.items[a].place);
    expr_visit_places(transition->guard, note_watching, groups);
    for (size_t i = 0; i < LENGTH(transition->delay.arguments); i++)
        if (transition->delay.arguments[i])
            expr_visit_places(transition->delay.arguments[i], note_watching, groups);
}

static bool differ(const PlaceUses *uses, Use a, Use b) {
    return uses->first[a] && uses->first[b] &&
           (uses->first[a] != uses->first[b] || uses->other[a] || uses->other[b]);
}

static bool is_contested(const PlaceUses *uses) {
    return differ(uses, USE_LOWERS, USE_NEEDS_MANY) || differ(uses, USE_RAISES, USE_NEEDS_FEW) ||
           (uses->watched && (uses->first[USE_LOWERS] || uses->first[USE_RAISES]));
}

/* Whether these transitions leave the condition true once it is. */
static bool stays_true(const Groups *groups, const Expr *condition) {
    if (condition->kind == EXPR_AND || condition->kind == EXPR_OR) {
        for (uint32_t i = 0; i < condition->count; i++)
            if (!stays_true(groups, condition->operands[i]))
                return false;
        return true;
    }
    bool above = condition->kind == EXPR_GREATER || condition->kind == EXPR_AT_LEAST,
         below = condition->kind == EXPR_LESS || condition->kind == EXPR_AT_MOST;
    if (!(above || below) || condition->operands[0]->kind != EXPR_PLACE ||
        !condition->operands[1]->constant)
        return condition->constant;
    return !groups->places[condition->operands[0]->index].first[above ? USE_LOWERS : USE_RAISES];
}

static bool is_among(const Transition *transition, int32_t priority) {
    return transition->timing == TIMING_IMMEDIATE && transition->priority >= priority;
}

static bool is_enabled_at_first(const NetBuilder *builder, const Transition *transition) {
    for (uint32_t a = 0; a < transition->inputs.count; a++) {
        Arc arc = transition->inputs.items[a];
        if (builder->initial.items[arc.place] < arc.tokens)
            return false;
    }
    return expr_holds(transition->guard, builder->initial.items);
}

static bool ends_at_initial(const NetBuilder *builder) {
    bool ends = !builder->measures.count;
    for (size_t m = 0; m < builder->measures.count; m++)
        ends = ends || measure_has(&builder->measures.items[m], TRAIT_TABOO);
    return ends && !builder->net->taboo;
}

/* A run may end on the way: at the initial marking, which is the taboo unless one is given, or with
 * only some of the firings that a reward counts. */
static bool sees_every_marking(const NetBuilder *builder, int32_t priority) {
    const Transition *transitions = builder->transitions.items;
    bool ends = ends_at_initial(builder);
    for (size_t t = 0; ends && t < builder->transitions.count; t++)
        if (is_among(&transitions[t], priority) && is_enabled_at_first(builder, &transitions[t]))
            return true;
    for (size_t m = 0; builder->net->goal && m < builder->measures.count; m++) {
        const Reward *reward = builder->measures.items[m].reward;
        for (uint32_t i = 0; reward && i < reward->impulse_count; i++)
            if (is_among(&transitions[reward->impulses[i].transition], priority))
                return true;
    }
    return false;
}

/* A goal that stays true is met on the way exactly if it is met at the end. */
static void note_question(const NetBuilder *builder, int32_t priority, Groups *groups) {
    const Net *net = builder->net;
    if (sees_every_marking(builder, priority))
        for (uint32_t p = 0; p < builder->places.count; p++)
            note_watching(groups, p);
    if (net->taboo)
        expr_visit_places(net->taboo, note_watching, groups);
    if (net->goal && (net->taboo || !stays_true(groups, net->goal)))
        expr_visit_places(net->goal, note_watching, groups);
}

/* Returns how many immediate transitions have exactly this priority. */
static uint32_t find_groups(const NetBuilder *builder, int32_t priority, Groups *groups) {
    uint32_t peers = 0;
    for (uint32_t t = 0; t < builder->transitions.count; t++) {
        const Transition *transition = &builder->transitions.items[t];
        groups->current = groups->parents[t + 1] = t + 1;
        if (transition->timing == TIMING_DELAY)
            note_delay(groups, transition);
        if (!is_among(transition, priority))
            continue;
        peers += transition->priority == priority;
        note_immediate(groups, transition);
    }
    note_question(builder, priority, groups);
    return peers;
}

/* Checks the choices of one priority, and marks them as done. */
static ChoiceDoubt check_priority(const NetBuilder *builder, int32_t priority, bool *open) {
    size_t count = builder->transitions.count;
    Groups groups = {.places = memory_allocate(builder->places.count, sizeof *groups.places),
                     .parents = memory_allocate(count + 1, sizeof *groups.parents)};
    const char **contested = memory_allocate(count + 1, sizeof *contested);
    bool has_peers = find_groups(builder, priority, &groups) > 1;
    ChoiceDoubt doubt = {0};
    for (size_t p = 0; has_peers && p < builder->places.count; p++)
        if (is_contested(&groups.places[p]))
            contested[group_of(&groups, groups.places[p].user)] = builder->places.items[p].name;
    for (uint32_t t = 0; !doubt.why && t < count; t++) {
        const Transition *transition = &builder->transitions.items[t];
        if (!open[t] || transition->priority != priority)
            continue;
        const char *place = contested[group_of(&groups, t + 1)];
        open[t] = false;
        if (place)
            doubt = (ChoiceDoubt){t, "the order of firings may matter at", place};
    }
    memory_free(contested);
    memory_free(groups.places);
    memory_free(groups.parents);
    return doubt;
}

ChoiceDoubt choices_doubt(const NetBuilder *builder) {
    const uint32_t *choices = builder->choices.items;
    bool *open = memory_allocate(builder->transitions.count + 1, sizeof *open);
    ChoiceDoubt doubt = {0};
    uint64_t work = 0;
    for (size_t i = 0; i < builder->choices.count; i++)
        open[choices[i]] = true;
    for (size_t i = 0; !doubt.why && i < builder->choices.count; i++) {
        if (!open[choices[i]])
            continue;
        doubt =
            work > MOST_WORK
                ? (ChoiceDoubt){choices[i], "there are too many priorities to check in",
                                builder->net->name}
                : check_priority(builder, builder->transitions.items[choices[i]].priority, open);
        work += builder->places.count + builder->transitions.count + builder->size;
    }
    memory_free(open);
    return doubt;
}

void choices_settle(const Net *net, const uint32_t *choices, size_t count, ChoiceDoubt doubt,
                    Errors *errors) {
    if (doubt.why && !net_is_confluent(net, choices, count))
        errors_add(errors, net->transitions[doubt.transition].where,
                   "'%s' has the weight 0, which marks a nondeterministic choice, and %s '%s'; "
                   "give it a positive weight, or a priority of its own",
                   net->transitions[doubt.transition].name, doubt.why, doubt.name);
}
