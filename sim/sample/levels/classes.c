#include "sim/sample/levels/classes.h"

#include "model/net/fingerprint.h"
#include "model/net/firing.h"
#include "model/net/markings.h"
#include "model/net/rewrite.h"
#include "model/reduce/influence.h"
#include "sim/tuning/samplers.h"

#include <string.h>

/* Rates are told apart if they differ by such a ratio: the finest that leaves few classes. */
static const double RATIOS[] = {1.001, 1.6, 3, 10, 100, INFINITY};

/* A larger expression is most likely shared, and says little about one transition. */
enum { MOST_LABELLED_SIZE = 64 };

typedef struct {
    uint32_t transition, place;
    uint64_t label;
} Incidence;

typedef struct {
    const Net *net;
    ARRAY(Incidence) incidences;
    uint64_t *place_roles;    /* in the distance */
    double *log_rates;        /* of each transition, in some marking */
    uint64_t *colours, *sums; /* of the transitions, and then of the places */
    uint32_t *numbers;        /* likewise: the colours, counted from 0 */
    const GoalGap *gap;
} Refinement;

#define IN_DISTANCE UINT32_MAX

/* Labels each place in `expr` by the way to it. Constants count in the distance only. */
static void add_reads(Refinement *refinement, const Expr *expr, uint32_t transition,
                      uint64_t label) {
    if (!expr || expr->constant || (transition != IN_DISTANCE && expr->size > MOST_LABELLED_SIZE))
        return;
    if (expr->kind == EXPR_PLACE && transition == IN_DISTANCE)
        refinement->place_roles[expr->index] += fingerprint_add(label, 1);
    else if (expr->kind == EXPR_PLACE)
        ARRAY_PUSH(refinement->incidences, (Incidence){transition, expr->index, label});
    label = fingerprint_add(label, expr->kind);
    for (uint32_t i = 0; transition == IN_DISTANCE && i < expr->count; i++)
        if (expr->operands[i]->constant)
            label = fingerprint_number(label, expr->operands[i]->value);
    bool commutes = expr->kind >= EXPR_ADD && expr->kind <= EXPR_OR;
    for (uint32_t i = 0; i < expr->count; i++)
        add_reads(refinement, expr->operands[i], transition,
                  fingerprint_add(label, commutes ? 0 : i));
}

static void add_arcs(Refinement *refinement, uint32_t transition, Arcs arcs, uint64_t label) {
    for (uint32_t i = 0; i < arcs.count; i++)
        ARRAY_PUSH(refinement->incidences,
                   (Incidence){transition, arcs.items[i].place,
                               fingerprint_number(label, arcs.items[i].tokens)});
}

Tokens *classes_busy_marking(const Net *net) {
    Tokens *marking = memory_duplicate(net->initial, net->place_count, sizeof *marking);
    for (uint32_t p = 0; p < net->place_count; p++)
        marking[p] += !marking[p];
    return marking;
}

static void describe_net(Refinement *refinement) {
    const Net *net = refinement->net;
    Tokens *busy = classes_busy_marking(net);
    add_reads(refinement, refinement->gap->distance, IN_DISTANCE, 0);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        add_arcs(refinement, t, transition->inputs, 1);
        add_arcs(refinement, t, transition->effect, 2);
        add_reads(refinement, transition->guard, t, 3);
        add_reads(refinement, transition->pace, t, 4);
        double rate = transition_rate(transition, busy);
        rate = rate > 0 ? rate : transition_rate(transition, net->initial);
        refinement->log_rates[t] = rate > 0 && isfinite(rate) ? log(rate) : 0;
    }
    memory_free(busy);
}

/* Numbers `count` colours from `first` on in the order of their first use, and returns how many
 * there are. */
static uint32_t number_colours(Refinement *refinement, size_t first, size_t count) {
    MarkingSet seen = markings_new(2);
    for (size_t i = first; i < first + count; i++) {
        Tokens halves[2];
        memcpy(halves, &refinement->colours[i], sizeof halves);
        refinement->numbers[i] = markings_add(&seen, halves);
    }
    uint32_t distinct = seen.count;
    markings_free(&seen);
    return distinct;
}

static void colour_afresh(Refinement *refinement, double ratio) {
    const Net *net = refinement->net;
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        const double traits[] = {
            transition->timing,
            transition->timing == TIMING_IMMEDIATE ? transition->priority : 0,
            transition->timing == TIMING_DELAY ? transition->delay.kind : 0,
            refinement->gap->context_ceilings[t],
            refinement->gap->approaches[t],
            isinf(ratio) ? 0 : floor(refinement->log_rates[t] / log(ratio) + 0.37)};
        refinement->colours[t] = fingerprint_bytes(0, traits, sizeof traits);
    }
    memcpy(refinement->colours + net->transition_count, refinement->place_roles,
           net->place_count * sizeof(uint64_t));
}

static void refine_once(Refinement *refinement) {
    size_t places = refinement->net->transition_count,
           count = places + refinement->net->place_count;
    uint64_t *colours = refinement->colours,
             *sums = memset(refinement->sums, 0, count * sizeof *sums);
    for (size_t i = 0; i < refinement->incidences.count; i++) {
        Incidence incidence = refinement->incidences.items[i];
        sums[incidence.transition] +=
            fingerprint_add(incidence.label, colours[places + incidence.place]);
        sums[places + incidence.place] +=
            fingerprint_add(incidence.label, colours[incidence.transition]);
    }
    for (size_t i = 0; i < count; i++)
        colours[i] = fingerprint_add(colours[i], sums[i]);
}

/* Refines until nothing changes, or for `rounds` at most. Returns the rounds that left no more than
 * `most` classes of transitions; that is `rounds` if all did. */
static unsigned refine(Refinement *refinement, double ratio, unsigned rounds, uint32_t most) {
    const Net *net = refinement->net;
    colour_afresh(refinement, ratio);
    uint32_t before = 0;
    for (unsigned round = 0;; round++) {
        uint32_t classes = number_colours(refinement, 0, net->transition_count);
        uint32_t all =
            classes + number_colours(refinement, net->transition_count, net->place_count);
        if (classes > most)
            return round ? round - 1 : 0;
        if (all == before || round == rounds)
            return rounds;
        before = all;
        refine_once(refinement);
    }
}

static void choose_colours(Refinement *refinement, double ratio) {
    if (ratio > 0 && refine(refinement, ratio, CLASSES_MOST, CLASSES_MOST) == CLASSES_MOST)
        return;
    for (size_t i = 0; ratio == 0 && isfinite(RATIOS[i]); i++)
        if (refine(refinement, RATIOS[i], CLASSES_MOST, CLASSES_BY_RATE) == CLASSES_MOST)
            return;
    unsigned rounds = refine(refinement, INFINITY, CLASSES_MOST, CLASSES_MOST);
    /* Where a refinement has to be cut short, its later rounds tell apart what hardly differs. */
    unsigned few =
        rounds < CLASSES_MOST ? refine(refinement, INFINITY, rounds, CLASSES_BY_RATE) : 0;
    refine(refinement, INFINITY, few ? few : rounds, UINT32_MAX);
}

/* The places in the cone of influence of the target that a firing changes. The caller frees them.
 */
static bool *places_that_matter(const Net *net, Target target) {
    Influence influence = influence_new(net);
    influence_add_expr(&influence, target.goal);
    influence_add_expr(&influence, target.taboo);
    bool *matters = memory_allocate(net->place_count, sizeof *matters);
    for (uint32_t p = 0; p < net->place_count; p++)
        matters[p] =
            influence.places[p] && influence.first_writer[p] < influence.first_writer[p + 1];
    influence_free(&influence);
    return matters;
}

static void classify_places(const Refinement *refinement, Target target, NetClasses *classes,
                            Arena *arena) {
    const Net *net = refinement->net;
    bool *matters = places_that_matter(net, target);
    uint32_t *of_place = arena_allocate(arena, net->place_count, sizeof *of_place);
    uint32_t *of_colour = memory_allocate(net->place_count, sizeof *of_colour); /* plus 1 */
    for (uint32_t p = 0; p < net->place_count; p++) {
        uint32_t *number = &of_colour[refinement->numbers[net->transition_count + p]];
        if (matters[p] && !*number)
            *number = classes->place_class_count < CLASSES_MOST ? ++classes->place_class_count
                                                                : CLASSES_MOST;
        of_place[p] = matters[p] ? *number - 1 : NO_CLASS;
    }
    classes->of_place = of_place;
    const Expr **totals = arena_allocate(arena, classes->place_class_count, sizeof *totals);
    for (uint32_t c = 0; c < classes->place_class_count; c++) {
        ExprList places = {0};
        for (uint32_t p = 0; p < net->place_count; p++)
            if (of_place[p] == c)
                ARRAY_PUSH(places, expr_place(arena, p));
        totals[c] = expr_apply(arena, EXPR_ADD, (uint32_t)places.count, places.items);
        memory_free(places.items);
    }
    classes->totals = totals;
    memory_free(of_colour);
    memory_free(matters);
}

static void classify_transitions(const Refinement *refinement, NetClasses *classes, Arena *arena) {
    const Net *net = refinement->net;
    const uint32_t *numbers =
        arena_copy(arena, refinement->numbers, net->transition_count, sizeof *numbers);
    uint32_t count = 0, width = classes->place_class_count;
    for (uint32_t t = 0; t < net->transition_count; t++)
        count += numbers[t] == count;
    uint32_t *sizes = memory_allocate(count, sizeof *sizes),
             *context_counts = arena_allocate(arena, count, sizeof *context_counts);
    double *effects = arena_allocate(arena, (size_t)count * width, sizeof *effects);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        sizes[numbers[t]]++;
        context_counts[numbers[t]] = refinement->gap->context_ceilings[t] + 1;
    }
    for (uint32_t t = 0; t < net->transition_count; t++)
        for (uint32_t i = 0; i < net->transitions[t].effect.count; i++) {
            Arc arc = net->transitions[t].effect.items[i];
            if (classes->of_place[arc.place] != NO_CLASS)
                effects[(size_t)numbers[t] * width + classes->of_place[arc.place]] +=
                    (double)arc.tokens / sizes[numbers[t]];
        }
    classes->transitions =
        (TransitionClasses){count, numbers, refinement->gap->contexts, context_counts};
    classes->effects = effects;
    memory_free(sizes);
}

NetClasses classes_find(const Net *net, Target target, const GoalGap *gap, double ratio,
                        Arena *arena) {
    size_t count = (size_t)net->transition_count + net->place_count;
    Arena scratch = {0};
    Refinement refinement = {net,
                             {0},
                             arena_allocate(&scratch, net->place_count, sizeof(uint64_t)),
                             arena_allocate(&scratch, net->transition_count, sizeof(double)),
                             arena_allocate(&scratch, count, sizeof(uint64_t)),
                             arena_allocate(&scratch, count, sizeof(uint64_t)),
                             arena_allocate(&scratch, count, sizeof(uint32_t)),
                             gap};
    describe_net(&refinement);
    choose_colours(&refinement, ratio);
    NetClasses classes = {0};
    classify_places(&refinement, target, &classes, arena);
    classify_transitions(&refinement, &classes, arena);
    memory_free(refinement.incidences.items);
    arena_release(&scratch);
    return classes;
}
