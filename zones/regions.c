#include "zones/regions.h"

#include "zones/signs.h"
#include "zones/simplify.h"
#include "zones/subtract.h"

/* One of the net's orders, and the markings, not taboo, where nothing of a lower one is enabled. */
typedef struct {
    int32_t order;
    Cells lowest;
} Level;

typedef struct {
    Translator translator;
    const Net *net;
    LinearNet linear;
    Cells *enabled; /* for each transition */
    ARRAY(Level) levels;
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

static Cells cells_where(Builder *builder, Cell within, const Expr *condition, bool truth) {
    Oracle *oracle = builder->translator.oracle;
    Cells cells = condition_cells(&builder->translator, condition, truth);
    cells = cells_intersect(oracle->space, cells, cells_of(oracle->space, within));
    return cells_subtract(oracle, cells, (Cells){0});
}

static bool translate_target(Builder *builder, Target target) {
    Space *space = builder->translator.oracle->space;
    LinearNet *linear = &builder->linear;
    linear->goal = cells_keep(space, cells_where(builder, linear->domain, target.goal, true));
    if (!succeeded(builder, "the goal", NULL, "is not linear"))
        return false;
    linear->taboo = cells_keep(space, cells_where(builder, linear->domain, target.taboo, true));
    linear->target_known = succeeded(builder, "the taboo set", NULL, "is not linear");
    return linear->target_known;
}

static bool all_are_timed(Builder *builder) {
    for (uint32_t t = 0; t < builder->net->transition_count; t++) {
        const Transition *transition = &builder->net->transitions[t];
        builder->translator.failed = transition->timing == TIMING_IMMEDIATE;
        if (!succeeded(builder, "the transition", transition->name, "is immediate"))
            return false;
    }
    return true;
}

/* A transition that is not linear counts as never enabled. The others then still give routes that
 * can be followed, though their costs may be too low. */
static Cells enabled_cells(Builder *builder, const Transition *transition) {
    Space *space = builder->translator.oracle->space;
    Draft inputs = {0};
    for (uint32_t i = 0; i < transition->inputs.count; i++) {
        Arc arc = transition->inputs.items[i];
        draft_add(space, &inputs,
                  (Constraint){affine_place(space, arc.place).form, arc.tokens, NO_UPPER, 0});
    }
    Cell supplied;
    if (!cell_restrict(space, builder->linear.domain, inputs, &supplied))
        return (Cells){0};
    builder->translator.failed = false;
    Cells cells = cells_where(builder, supplied, transition->guard, true);
    if (!succeeded(builder, "the guard of", transition->name, "is not linear"))
        return (Cells){0};
    if (transition->rate)
        cells = positive_cells(&builder->translator, transition->rate, cells);
    if (!succeeded(builder, "the rate of", transition->name,
                   "may vanish in a way that is not linear"))
        return (Cells){0};
    return cells_keep(space, cells_coalesce(builder->translator.oracle, cells));
}

/* The lowest order above `floor` of a transition that is ever enabled, or INT64_MAX. */
static int64_t next_order(const Builder *builder, int64_t floor) {
    int64_t next = INT64_MAX;
    for (uint32_t t = 0; t < builder->net->transition_count; t++) {
        int32_t order = builder->net->transitions[t].order;
        if (builder->enabled[t].count > 0 && order > floor && order < next)
            next = order;
    }
    return next;
}

static void find_levels(Builder *builder, Cells allowed) {
    Oracle *oracle = builder->translator.oracle;
    const Net *net = builder->net;
    int64_t order = next_order(builder, INT64_MIN);
    while (order != INT64_MAX && allowed.count > 0 &&
           space_spend(oracle->space, 4 * (uint64_t)net->transition_count)) {
        ARRAY_PUSH(builder->levels, (Level){(int32_t)order, cells_keep(oracle->space, allowed)});
        Cells busy = {0};
        for (uint32_t t = 0; t < net->transition_count; t++)
            if (net->transitions[t].order == order)
                cells_add_all(oracle->space, &busy, builder->enabled[t]);
        order = next_order(builder, order);
        if (order != INT64_MAX)
            allowed = cells_coalesce(oracle, cells_subtract(oracle, allowed, busy));
    }
}

static Vector effect_of(Space *space, const Transition *transition) {
    Arcs arcs = transition->effect;
    Term *terms = arena_allocate(&space->kept, arcs.count, sizeof *terms);
    for (uint32_t i = 0; i < arcs.count; i++)
        terms[i] = (Term){arcs.items[i].place, arcs.items[i].tokens};
    return (Vector){terms, arcs.count};
}

/* A transition of order r costs at most r - m where nothing of an order below m is enabled. */
static void add_regions(Builder *builder, uint32_t t) {
    Oracle *oracle = builder->translator.oracle;
    Space *space = oracle->space;
    const Transition *transition = &builder->net->transitions[t];
    if (transition->effect.count == 0)
        return;
    Region region = {.transitions = arena_copy(&space->kept, &t, 1, sizeof t),
                     .length = 1,
                     .effect = effect_of(space, transition)};
    for (size_t i = builder->levels.count; i-- > 0 && space_spend(space, 1);) {
        Level level = builder->levels.items[i];
        region.cost = (int64_t)transition->order - level.order;
        if (region.cost < 0)
            continue;
        Cells cells = cells_intersect(space, builder->enabled[t], level.lowest);
        cells = cells_coalesce(oracle, cells_subtract(oracle, cells, (Cells){0}));
        for (size_t j = 0; j < cells.count && !space->stop; j++) {
            region.cell = cell_keep(space, cells.items[j]);
            ARRAY_PUSH(builder->regions, region);
        }
    }
}

static void translate_transitions(Builder *builder, Target target) {
    Space *space = builder->translator.oracle->space;
    const Net *net = builder->net;
    for (uint32_t t = 0; t < net->transition_count && !space->stop; t++) {
        builder->enabled[t] = enabled_cells(builder, &net->transitions[t]);
        arena_release(&space->scratch);
    }
    builder->translator.failed = false;
    Cells allowed = cells_where(builder, builder->linear.domain, target.taboo, false);
    if (succeeded(builder, "the taboo set", NULL, "is not linear"))
        find_levels(builder, allowed);
    for (uint32_t t = 0; t < net->transition_count && !space->stop; t++) {
        add_regions(builder, t);
        arena_release(&space->scratch);
    }
}

LinearNet linear_net(Oracle *oracle, const Net *net, Target target, Cell domain) {
    Builder builder = {.translator = {oracle, allocate(net->place_count, sizeof(Tokens)), false},
                       .net = net,
                       .linear = {.domain = domain},
                       .enabled = allocate(net->transition_count, sizeof(Cells))};
    if (translate_target(&builder, target) && all_are_timed(&builder))
        translate_transitions(&builder, target);
    builder.linear.regions = arena_copy(&oracle->space->kept, builder.regions.items,
                                        builder.regions.count, sizeof(Region));
    builder.linear.region_count = builder.regions.count;
    free(builder.translator.marking);
    free(builder.enabled);
    free(builder.levels.items);
    free(builder.regions.items);
    return builder.linear;
}
