#include "zones/translate/regions.h"

#include "zones/polyhedra/simplify.h"
#include "zones/polyhedra/subtract.h"
#include "zones/translate/cases.h"
#include "zones/translate/enabling.h"
#include "zones/translate/equations.h"

/* Only the enabled transitions of the highest rank can fire. Among them, costs count from the
 * lowest order. So precedences are sorted by falling rank, and then by rising order. */
typedef struct {
    int64_t rank;
    int32_t order;
} Precedence;

/* Where a transition is enabled with one order. */
typedef struct {
    uint32_t transition;
    Precedence precedence;
    Cells cells;
} Mode;

/* A precedence, and the markings, not taboo, where nothing that precedes it is enabled. */
typedef struct {
    Precedence precedence;
    Cells first;
} PrecedenceClass;

typedef struct {
    Translator translator;
    const Net *net;
    const Domain *domain;
    bool counts_firings;
    const Precedence *end; /* of the mission, if that competes */
    LinearNet linear;
    ARRAY(Mode) modes; /* those of one transition are adjacent */
    ARRAY(PrecedenceClass) classes;
    ARRAY(Region) regions;
} Builder;

static bool succeeded(Builder *builder, const char *part, const char *name, const char *fault) {
    Space *space = builder->translator.oracle->space;
    if (builder->translator.failed && !builder->linear.obstacle && !space->stop)
        builder->linear.obstacle = name
                                       ? arena_format(&space->kept, "%s '%s' %s", part, name, fault)
                                       : arena_format(&space->kept, "%s %s", part, fault);
    return !builder->translator.failed && !space->stop;
}

static bool translate_target(Builder *builder, Target target) {
    Space *space = builder->translator.oracle->space;
    LinearNet *linear = &builder->linear;
    linear->goal = cells_keep(
        space, cells_of_condition_within(&builder->translator, linear->frame, target.goal, true));
    if (!succeeded(builder, "the goal", NULL, "is not linear"))
        return false;
    linear->taboo = cells_keep(
        space, cells_of_condition_within(&builder->translator, linear->frame, target.taboo, true));
    linear->target_known = succeeded(builder, "the taboo set", NULL, "is not linear");
    return linear->target_known;
}

static bool precedes(Precedence left, Precedence right) {
    return left.rank != right.rank ? left.rank > right.rank : left.order < right.order;
}

static void add_to_mode(Builder *builder, uint32_t t, int32_t order, Cell cell) {
    const Transition *transition = &builder->net->transitions[t];
    Space *space = builder->translator.oracle->space;
    for (size_t i = builder->modes.count; i-- > 0 && builder->modes.items[i].transition == t;)
        if (builder->modes.items[i].precedence.order == order) {
            cells_add(space, &builder->modes.items[i].cells, cell);
            return;
        }
    int64_t rank = transition->timing == TIMING_IMMEDIATE ? transition->priority : INT64_MIN;
    ARRAY_PUSH(builder->modes, (Mode){t, {rank, order}, cells_of(space, cell)});
}

/* False, and no modes, if the order varies in a way that is not linear. */
static bool add_varying_modes(Builder *builder, uint32_t t, Cells enabled) {
    Translator *translator = &builder->translator;
    const Transition *transition = &builder->net->transitions[t];
    size_t first = builder->modes.count;
    Cells cases = cases_of_rate(translator, builder->net, transition->rate, enabled);
    for (size_t i = 0; i < cases.count && !translator->failed; i++) {
        int32_t order = 0;
        if (cases_order_in(translator, builder->net, transition, cases.items[i], &order))
            add_to_mode(builder, t, order, cases.items[i]);
    }
    if (succeeded(builder, "the order of", transition->name, "varies in a way that is not linear"))
        return true;
    builder->modes.count = first;
    return false;
}

/* A transition that is not linear counts as never enabled, and an order that is not as the typical
 * one. The routes are then only a heuristic: their costs may be wrong. */
static void add_modes(Builder *builder, uint32_t t) {
    Oracle *oracle = builder->translator.oracle;
    const Transition *transition = &builder->net->transitions[t];
    Enabling enabling = enabling_of(&builder->translator, transition, builder->linear.frame);
    builder->translator.failed = enabling.kind != ENABLING_EXACT;
    bool guard = enabling.kind == ENABLING_GUARD_UNKNOWN;
    if (!succeeded(builder, guard ? "the guard of" : "the rate of", transition->name,
                   guard ? "is not linear" : "may vanish in a way that is not linear"))
        return;
    size_t first = builder->modes.count;
    if (!transition->order_varies || !add_varying_modes(builder, t, enabling.cells))
        for (size_t i = 0; i < enabling.cells.count; i++)
            add_to_mode(builder, t, transition->order, enabling.cells.items[i]);
    for (size_t i = first; i < builder->modes.count; i++) {
        Cells *cells = &builder->modes.items[i].cells;
        *cells = cells_keep(oracle->space, cells_coalesce(oracle, *cells));
    }
}

/* The first precedence of any mode after `last`, or NULL. */
static const Precedence *next_precedence(const Builder *builder, Precedence last) {
    const Precedence *next = builder->end && precedes(last, *builder->end) ? builder->end : NULL;
    for (size_t i = 0; i < builder->modes.count; i++) {
        const Precedence *precedence = &builder->modes.items[i].precedence;
        if (precedes(last, *precedence) && (!next || precedes(*precedence, *next)))
            next = precedence;
    }
    return next;
}

static void find_classes(Builder *builder, Cells allowed) {
    Oracle *oracle = builder->translator.oracle;
    const Precedence *precedence = next_precedence(builder, (Precedence){.rank = INT64_MAX});
    while (precedence && allowed.count > 0 &&
           space_spend(oracle->space, 4 * builder->modes.count)) {
        ARRAY_PUSH(builder->classes,
                   (PrecedenceClass){*precedence, cells_keep(oracle->space, allowed)});
        Cells enabled = {0};
        for (size_t i = 0; i < builder->modes.count; i++) {
            const Mode *mode = &builder->modes.items[i];
            if (mode->precedence.rank == precedence->rank &&
                mode->precedence.order == precedence->order)
                cells_add_all(oracle->space, &enabled, mode->cells);
        }
        if (precedence == builder->end) {
            builder->linear.end_matters = cells_subtract(oracle, allowed, enabled).count > 0;
            return;
        }
        precedence = next_precedence(builder, *precedence);
        if (precedence)
            allowed = cells_coalesce(oracle, cells_subtract(oracle, allowed, enabled));
    }
}

/* All that the regions of a transition share. */
static Region firing_of(Builder *builder, uint32_t t) {
    Space *space = builder->translator.oracle->space;
    Vector effect = vector_of_effect(space, &builder->net->transitions[t]);
    Term *terms = arena_allocate(&space->kept, effect.count, sizeof *terms);
    uint32_t count = 0;
    for (uint32_t i = 0; i < effect.count; i++)
        if (domain_is_free(builder->domain, effect.terms[i].place))
            terms[count++] = effect.terms[i];
    return (Region){.transitions = arena_copy(&space->kept, &t, 1, sizeof t),
                    .length = 1,
                    .effect = effect,
                    .free_effect = {terms, count}};
}

/* A transition of order r costs at most r - m where nothing of a higher rank is enabled, and
 * nothing of its own rank with an order below m. */
static void add_regions(Builder *builder, const Mode *mode, Region region) {
    Oracle *oracle = builder->translator.oracle;
    Space *space = oracle->space;
    for (size_t i = builder->classes.count; i-- > 0 && space_spend(space, 1);) {
        PrecedenceClass class = builder->classes.items[i];
        region.cost = (int64_t)mode->precedence.order - class.precedence.order;
        if (region.cost < 0 || class.precedence.rank != mode->precedence.rank)
            continue;
        if (builder->counts_firings)
            region.cost = 1;
        Cells cells = cells_intersect(space, mode->cells, class.first);
        cells = cells_coalesce(oracle, cells_subtract(oracle, cells, (Cells){0}));
        for (size_t j = 0; j < cells.count && !space->stop; j++) {
            region.cell = cell_keep(space, cells.items[j]);
            ARRAY_PUSH(builder->regions, region);
        }
    }
}

static void translate_transitions(Builder *builder, Target target) {
    Space *space = builder->translator.oracle->space;
    for (uint32_t t = 0; t < builder->net->transition_count && !space->stop; t++) {
        add_modes(builder, t);
        arena_release(&space->scratch);
    }
    builder->translator.failed = false;
    Cells allowed =
        cells_of_condition_within(&builder->translator, builder->linear.frame, target.taboo, false);
    if (succeeded(builder, "the taboo set", NULL, "is not linear"))
        find_classes(builder, allowed);
    Region firing = {0};
    for (size_t i = 0; i < builder->modes.count && !space->stop; i++) {
        const Mode *mode = &builder->modes.items[i];
        if (!firing.transitions || firing.transitions[0] != mode->transition)
            firing = firing_of(builder, mode->transition);
        if (firing.effect.count > 0)
            add_regions(builder, mode, firing);
        arena_release(&space->scratch);
    }
}

LinearNet linear_net_build(Oracle *oracle, const Net *net, Target target, const Domain *domain) {
    Precedence end = {INT64_MIN, target.end.order};
    Builder builder = {.counts_firings = target.counts_firings,
                       .end = target.end.competes ? &end : NULL,
                       .translator = translator_new(oracle, domain->values),
                       .net = net,
                       .domain = domain,
                       .linear = {.domain = domain->cell, .frame = domain->frame}};
    const Transition *variable = net_first_variable_arc(net);
    bool has_target = translate_target(&builder, target);
    if (has_target && variable)
        builder.linear.obstacle =
            arena_format(&oracle->space->kept, "an arc of '%s' has no small bound on its weight",
                         variable->name);
    else if (has_target)
        translate_transitions(&builder, target);
    builder.linear.regions = arena_copy(&oracle->space->kept, builder.regions.items,
                                        builder.regions.count, sizeof(Region));
    builder.linear.region_count = builder.regions.count;
    translator_free(&builder.translator);
    memory_free(builder.modes.items);
    memory_free(builder.classes.items);
    memory_free(builder.regions.items);
    return builder.linear;
}
