#include "zones/compose.h"

#include "model/base/tuning.h"
#include "model/net/rewrite.h"
#include "zones/direct.h"
#include "zones/query/departure.h"

typedef struct {
    const Net *net;
    const Decomposition *decomposition;
    ZoneGraph *graph;
    ZoneOptions options;
    Target terms;         /* of the parts' graphs, without goal and taboo set */
    bool costs_are_fixed; /* else each part must keep the lowest order enabled, away from home */
    Tokens *home;         /* NULL if there is no taboo set */
} Composer;

/* False unless the taboo set is written as one marking. */
static bool find_home(const Net *net, const Expr *taboo, Tokens *home) {
    Exprs terms = {0};
    expr_list_terms(taboo, EXPR_AND, &terms);
    bool found = terms.count == net->place_count;
    for (uint32_t p = 0; found && p < net->place_count; p++) {
        const Expr *term = terms.items[p];
        found = term->kind == EXPR_EQUAL && term->operands[0]->kind == EXPR_PLACE &&
                term->operands[0]->index == p && term->operands[1]->constant;
        double tokens = found ? term->operands[1]->value : -1;
        found = tokens >= 0 && tokens <= MAX_TOKENS && tokens == floor(tokens);
        home[p] = found ? (Tokens)tokens : 0;
    }
    memory_free(terms.items);
    return found;
}

static bool find_terms(Composer *composer, Target target) {
    const Net *net = composer->net;
    int32_t lowest = MAX_ORDER, highest = -MAX_ORDER;
    for (const Transition *t = net->transitions; t < net->transitions + net->transition_count;
         t++) {
        if (t->timing == TIMING_IMMEDIATE || t->order_varies)
            return false;
        lowest = t->order < lowest ? t->order : lowest;
        highest = t->order > highest ? t->order : highest;
    }
    composer->terms = (Target){.counts_firings = target.counts_firings,
                               .end = {true, target_base_order(&target, lowest), 0}};
    composer->costs_are_fixed = target.counts_firings || lowest == highest ||
                                (target.end.competes && target.end.order <= lowest);
    if (target.taboo->constant)
        return target.taboo->value == 0 && composer->costs_are_fixed;
    composer->home = memory_allocate(net->place_count, sizeof(Tokens));
    return find_home(net, target.taboo, composer->home);
}

/* For a goal and a taboo set over the subnet's places. NULL if zones stay open. */
static ZoneGraph *graph_of(Composer *composer, const Subnet *subnet, const Expr *goal,
                           const Expr *taboo) {
    ZoneSummary *summary = &composer->graph->summary;
    Target target = composer->terms;
    ZoneOptions options = composer->options;
    target.goal = goal;
    target.taboo = taboo;
    options.budget = fmax(0, options.budget - summary->budget_spent);
    ZoneGraph *graph = zone_graph_build(&subnet->net, target, options);
    summary->budget_spent += graph->summary.budget_spent;
    summary->integer_programs += graph->summary.integer_programs;
    if (graph->summary.complete && !graph->composition.parts.count)
        return graph;
    zone_graph_free(graph);
    return NULL;
}

static bool has_zone(const ZoneGraph *graph, ZoneKind kind) {
    for (size_t i = 0; i < graph->zones.count; i++)
        if (graph->zones.items[i].kind == kind)
            return true;
    return false;
}

/* Whether the graph for this goal, with no taboo set, proves that there is no zone of this kind. */
static bool lacks_zone(Composer *composer, const Subnet *subnet, const Expr *goal, ZoneKind kind) {
    ZoneGraph *graph =
        graph_of(composer, subnet, goal, expr_number(&composer->graph->composition.arena, 0));
    bool lacks = graph && !has_zone(graph, kind);
    zone_graph_free(graph);
    return lacks;
}

/* Then no path gains by passing through home. */
static bool home_is_furthest(const ComposedPart *part) {
    Space *space = &part->graph->space;
    Oracle oracle = oracle_new(space);
    bool furthest = !has_zone(part->graph, ZONE_DEAD);
    space_allow(space, 0, ZONE_STEP_SHARE);
    for (size_t i = 0; furthest && i < part->graph->zones.count; i++) {
        const Zone *zone = &part->graph->zones.items[i];
        if (zone->kind != ZONE_LIVE)
            continue;
        Affine excess = quotient_difference(space, zone->route->cost,
                                            (Quotient){affine_constant(part->home_distance), 1});
        Draft further = {0};
        Cell cell;
        excess.constant--;
        draft_add_inequality(space, &further, excess);
        furthest = (!cell_restrict(space, zone->cell, further, &cell) ||
                    oracle_proves_empty(&oracle, cell)) &&
                   !space->stop;
    }
    oracle_free(&oracle);
    return furthest;
}

static bool leave_home(Composer *composer, ComposedPart *part) {
    const Net *net = &part->subnet->net;
    Tokens *home =
        arena_allocate(&composer->graph->composition.arena, net->place_count, sizeof *home);
    subnet_project(part->subnet, composer->home, home);
    Navigator *navigator = navigator_new(part->graph);
    Departure departure = departure_from(net, part->graph->target, navigator, home);
    navigator_free(navigator);
    part->home_distance = departure.distance;
    part->first_firing = departure.transition;
    return departure.exhaustive && !expr_holds(net->goal, home) &&
           (composer->costs_are_fixed || !part->graph->linear.end_matters) &&
           (part->home_distance == INFINITE_DISTANCE || home_is_furthest(part) ||
            lacks_zone(composer, part->subnet, net->taboo, ZONE_LIVE));
}

static const Expr *home_of(Composer *composer, const NetPart *part) {
    Arena *arena = &composer->graph->composition.arena;
    Exprs terms = {0};
    for (size_t i = 0; composer->home && i < part->places.count; i++) {
        uint32_t place = part->places.items[i];
        ARRAY_PUSH(terms, expr_compared(arena, expr_place(arena, place), EXPR_EQUAL,
                                        composer->home[place]));
    }
    return composer->home ? expr_joined(arena, EXPR_AND, &terms) : expr_number(arena, 0);
}

/* `excluded` is NULL, or a condition that the part must never meet. */
static bool add_part(Composer *composer, const NetPart *own, const Expr *goal,
                     const Expr *excluded) {
    Composition *composition = &composer->graph->composition;
    const Expr *home = home_of(composer, own);
    const Subnet *subnet =
        subnet_of(composer->net, &own->places, &own->transitions, goal, home, &composition->arena);
    ComposedPart part = {subnet, graph_of(composer, subnet, subnet->net.goal, subnet->net.taboo),
                         INFINITE_DISTANCE, 0};
    if (!part.graph)
        return false;
    bool sound = !composer->home || leave_home(composer, &part);
    ARRAY_PUSH(composition->parts, part);
    if (!sound || !excluded)
        return sound;
    subnet = subnet_of(composer->net, &own->places, &own->transitions, excluded, home,
                       &composition->arena);
    return lacks_zone(composer, subnet, subnet->net.goal, ZONE_GOAL);
}

/* What an input comes to: a gate, or the same in every marking. */
typedef enum { INPUT_GATE, INPUT_TRUE, INPUT_FALSE, INPUT_REFUSED } InputKind;

static InputKind add_gate(Composer *composer, const ExprGate *gate, bool truth, DistanceGate *made);

/* A term of a sum must be 0 or 1. */
static InputKind add_leaf(Composer *composer, const ExprGate *gate, bool truth, bool is_term,
                          DistanceGate *made) {
    Arena *arena = &composer->graph->composition.arena;
    const Expr *expr = gate->expr, *excluded = NULL;
    if (gate->part == NO_PART) {
        double value = expr_value(expr, composer->net->initial);
        return is_term && value != 0 && value != 1 ? INPUT_REFUSED
               : (value != 0) == truth             ? INPUT_TRUE
                                                   : INPUT_FALSE;
    }
    if (is_term && !expr_is_condition(expr))
        excluded = expr_binary(arena, EXPR_AND, expr_compared(arena, expr, EXPR_UNEQUAL, 0),
                               expr_compared(arena, expr, EXPR_UNEQUAL, 1));
    *made = (DistanceGate){.part = (uint32_t)composer->graph->composition.parts.count};
    const Expr *goal = truth && expr_is_condition(expr)
                           ? expr
                           : expr_compared(arena, expr, truth ? EXPR_UNEQUAL : EXPR_EQUAL, 0);
    return add_part(composer, &composer->decomposition->parts.items[gate->part], goal, excluded)
               ? INPUT_GATE
               : INPUT_REFUSED;
}

/* At least `needed` of the gate's inputs must have this truth. */
static InputKind add_inputs(Composer *composer, const ExprGate *gate, bool truth, double needed,
                            DistanceGate *made) {
    DistanceGate *inputs =
        arena_allocate(&composer->graph->composition.arena, gate->count, sizeof *inputs);
    bool is_sum = gate->expr->kind == EXPR_ADD;
    *made = (DistanceGate){.inputs = inputs};
    for (const ExprGate *input = gate->inputs; input < gate->inputs + gate->count; input++) {
        InputKind kind = !input->count
                             ? add_leaf(composer, input, truth, is_sum, &inputs[made->count])
                         : is_sum && !expr_is_condition(input->expr)
                             ? INPUT_REFUSED
                             : add_gate(composer, input, truth, &inputs[made->count]);
        if (kind == INPUT_REFUSED)
            return kind;
        made->count += kind == INPUT_GATE;
        needed -= kind == INPUT_TRUE;
    }
    made->least = (uint32_t)fmax(0, fmin(needed, made->count));
    return needed <= 0 ? INPUT_TRUE : needed > made->count ? INPUT_FALSE : INPUT_GATE;
}

/* A sum against a bound. */
static InputKind add_threshold(Composer *composer, const ExprGate *gate, bool truth,
                               DistanceGate *made) {
    ExprKind kind = gate->expr->kind;
    bool sum_first = gate->inputs[0].count > 0;
    const ExprGate *sum = &gate->inputs[!sum_first], *bound = &gate->inputs[sum_first];
    if (!sum->count || sum->expr->kind != EXPR_ADD || !bound->expr->constant ||
        isnan(bound->expr->value))
        return INPUT_REFUSED;
    bool above = ((kind == EXPR_GREATER || kind == EXPR_AT_LEAST) == sum_first) == truth,
         strict = (kind == EXPR_GREATER || kind == EXPR_LESS) == truth;
    double limit = bound->expr->value;

    return above ? add_inputs(composer, sum, true, strict ? floor(limit) + 1 : ceil(limit), made)
                 : add_inputs(composer, sum, false,
                              sum->count - (strict ? ceil(limit) - 1 : floor(limit)), made);
}

static InputKind add_gate(Composer *composer, const ExprGate *gate, bool truth,
                          DistanceGate *made) {
    ExprKind kind = gate->expr->kind;
    if (!gate->count)
        return add_leaf(composer, gate, truth, false, made);
    if (kind == EXPR_NOT)
        return add_gate(composer, gate->inputs, !truth, made);
    if (kind == EXPR_AND || kind == EXPR_OR)
        return add_inputs(composer, gate, truth, (kind == EXPR_AND) == truth ? gate->count : 1,
                          made);
    return kind >= EXPR_LESS && kind <= EXPR_AT_LEAST ? add_threshold(composer, gate, truth, made)
                                                      : INPUT_REFUSED;
}

static bool may_be_dead(const Composer *composer, const DistanceGate *gate) {
    if (!gate->count) {
        const ComposedPart *part = &composer->graph->composition.parts.items[gate->part];
        return has_zone(part->graph, ZONE_DEAD) ||
               (composer->home && part->home_distance == INFINITE_DISTANCE);
    }
    uint32_t dead = 0;
    for (uint32_t i = 0; i < gate->count; i++)
        dead += may_be_dead(composer, &gate->inputs[i]);
    return dead > gate->count - gate->least;
}

static void add_zone(ZoneGraph *graph, ZoneKind kind) {
    Space *space = &graph->space;
    const Form *goal = affine_place(space, COMPOSED_IN_GOAL).form,
               *taboo = affine_place(space, COMPOSED_IN_TABOO).form;
    Affine distance = affine_place(space, COMPOSED_DISTANCE);
    Constraint constraints[] = {
        kind == ZONE_GOAL ? (Constraint){goal, 1, NO_UPPER, 0} : (Constraint){goal, NO_LOWER, 0, 0},
        kind == ZONE_TABOO ? (Constraint){taboo, 1, NO_UPPER, 0}
                           : (Constraint){taboo, NO_LOWER, 0, 0},
        kind == ZONE_DEAD ? (Constraint){distance.form, MAX_TOKENS, NO_UPPER, 0}
                          : (Constraint){distance.form, NO_LOWER, MAX_TOKENS - 1, 0}};
    Cell cell = cell_keep(space, (Cell){constraints, kind == ZONE_GOAL    ? 1
                                                     : kind == ZONE_TABOO ? 2
                                                                          : 3});
    Route route = {cell, .cost = {distance, 1}};
    ARRAY_PUSH(
        graph->zones,
        (Zone){kind, cell,
               kind == ZONE_LIVE ? arena_copy(&space->kept, &route, 1, sizeof route) : NULL});
}

static void add_zones(Composer *composer) {
    ZoneGraph *graph = composer->graph;
    space_allow(&graph->space, 1, 0);
    add_zone(graph, ZONE_GOAL);
    if (composer->home)
        add_zone(graph, ZONE_TABOO);
    add_zone(graph, ZONE_LIVE);
    if (may_be_dead(composer, &graph->composition.root))
        add_zone(graph, ZONE_DEAD);
    graph->closed = true;
    graph_count_zones(graph);
    graph->summary.composed_parts = (uint32_t)composer->decomposition->parts.count;
}

ZoneGraph *compose_graph(const Net *net, Target target, const Decomposition *parts,
                         ZoneOptions options) {
    Composer composer = {net, parts, .options = options};
    if (parts->parts.count <= COMPOSITION_MOST_PARTS && find_terms(&composer, target)) {
        composer.graph = graph_begin(net, target, COMPOSED_PLACES, options);
        Composition *composition = &composer.graph->composition;
        if (add_gate(&composer, &parts->root, true, &composition->root) == INPUT_GATE &&
            (!parts->rest.places.count ||
             add_part(&composer, &parts->rest, expr_number(&composition->arena, 0), NULL)))
            add_zones(&composer);
    }
    memory_free(composer.home);
    return composer.graph;
}
