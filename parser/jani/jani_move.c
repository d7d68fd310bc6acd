#include "parser/jani/jani_move.h"

#include <math.h>

enum { MAX_SPLITS = 200, BOX_WORK_PER_STEP = 4 };

JaniMove jani_move_new(JaniReader *reader) {
    size_t count = reader->places.count;
    JaniMove move = {.reader = reader,
                     .box = {.low = memory_allocate(count, sizeof(Tokens)),
                             .high = memory_allocate(count, sizeof(Tokens)),
                             .reads_differences = reader->document.is_translated},
                     .assigned = memory_allocate(count, sizeof(bool))};
    for (size_t p = 0; p < count; p++) {
        move.box.low[p] = reader->places.items[p].least;
        move.box.high[p] = reader->places.items[p].most;
    }
    return move;
}

void jani_move_free(JaniMove *move) {
    memory_free((void *)move->guards.items);
    memory_free((void *)move->factors.items);
    memory_free(move->assignments.items);
    memory_free(move->step_values.items);
    memory_free(move->splits.items);
    memory_free(move->assigned);
    box_free(&move->box);
}

static bool pay(JaniMove *move) {
    uint64_t steps = 1 + move->box.work / BOX_WORK_PER_STEP;
    move->box.work = 0;
    return jani_spend(move->reader, move->node, steps);
}

static const Expr *join(JaniMove *move, ExprKind kind, const Expr *const *parts, size_t count) {
    if (count <= 1)
        return count ? parts[0] : move->reader->one;
    return jani_apply(move->reader, move->node, kind, (uint32_t)count, parts);
}

static const Expr *compare_place(JaniMove *move, ExprKind kind, uint32_t place, double tokens) {
    return jani_compare(move->reader, kind, expr_place(move->reader->arena, place), tokens);
}

static void add(JaniMove *move, Transition transition) {
    JaniDocument *document = &move->reader->document;
    transition.guard = join(move, EXPR_AND, move->guards.items, move->guards.count);
    if (!document->failed && !builder_add_transition(move->reader->builder, transition))
        document->failed = true;
}

/* The condition that the assignment passes one bound of its variable, or NULL if it never does. A
 * place without an upper bound is stopped by the limit on tokens. */
static const Expr *breach(JaniMove *move, JaniAssignment assignment, bool below) {
    uint32_t p = assignment.place;
    JaniPlace place = move->reader->places.items[p];
    double change = assignment.change, bound = below ? place.least : place.most;
    ValueRange range = assignment.varies ? box_range(&move->box, assignment.tokens)
                                         : (ValueRange){.low = move->box.low[p] + change,
                                                        .high = move->box.high[p] + change};
    if (below ? range.low >= bound : place.most == MAX_TOKENS || range.high <= bound)
        return NULL;
    ExprKind kind = below ? EXPR_LESS : EXPR_GREATER;
    return assignment.varies ? jani_compare(move->reader, kind, assignment.tokens, bound)
                             : compare_place(move, kind, p, bound - change);
}

/* A negative rate stops every method in the marking where it is met, and survives an export. */
static void add_trap(JaniMove *move, JaniAssignment assignment, bool below, const Expr *rate) {
    const Expr *broken = breach(move, assignment, below);
    if (!broken)
        return;
    JaniReader *reader = move->reader;
    JaniPlace place = reader->places.items[assignment.place];
    const char *name = arena_format(reader->arena, "%s_out_of_bounds", place.variable);
    const char *fault =
        arena_format(reader->arena, "'%s' takes '%s' %s %d", move->name, place.variable,
                     below ? "below its lower bound" : "above its upper bound",
                     (below ? place.least : place.most) - place.offset);
    const Expr *factors[] = {rate, expr_unary(reader->arena, EXPR_NEGATE, broken)};
    ARRAY_PUSH(move->guards, broken);
    add(move, (Transition){.name = jani_fresh_name(reader, name),
                           .where = jani_where(&reader->document, assignment.node),
                           .rate = join(move, EXPR_MULTIPLY, factors, LENGTH(factors)),
                           .fault = fault});
    move->guards.items[move->guards.count - 1] = expr_unary(reader->arena, EXPR_NOT, broken);
}

static void add_arcs(JaniReader *reader, JaniAssignment assignment) {
    NetBuilder *builder = reader->builder;
    uint32_t place = assignment.place;
    if (!assignment.varies) {
        builder_add_arc(builder, assignment.change < 0 ? SIDE_INPUT : SIDE_OUTPUT, place,
                        abs(assignment.change));
        return;
    }
    builder_add_variable_arc(builder, SIDE_INPUT, place, expr_place(reader->arena, place));
    if (!expr_is_zero(assignment.tokens))
        builder_add_variable_arc(builder, SIDE_OUTPUT, place, assignment.tokens);
}

static void add_transitions(JaniMove *move) {
    JaniReader *reader = move->reader;
    size_t guards = move->guards.count;
    const Expr *rate = join(move, EXPR_MULTIPLY, move->factors.items, move->factors.count);
    for (size_t i = 0; i < move->splits.count; i++) {
        uint32_t place = move->splits.items[i];
        ARRAY_PUSH(move->guards, compare_place(move, EXPR_EQUAL, place, move->box.low[place]));
    }
    for (size_t i = 0; i < move->assignments.count && pay(move); i++) {
        add_trap(move, move->assignments.items[i], true, rate);
        add_trap(move, move->assignments.items[i], false, rate);
    }
    for (size_t i = 0; i < move->assignments.count; i++)
        add_arcs(reader, move->assignments.items[i]);
    move->step.transition = (uint32_t)reader->builder->transitions.count;
    ARRAY_PUSH(reader->steps, move->step);
    add(move, (Transition){.name = jani_fresh_name(reader, move->name),
                           .where = jani_where(&reader->document, move->node),
                           .rate = rate});
    move->guards.count = guards;
}

/* Finds the assignment's change, or else returns a place whose value that depends on. */
static uint32_t settle(JaniMove *move, JaniAssignment *assignment) {
    Box *box = &move->box;
    uint32_t place = assignment->place;
    ValueRange range = box_range(box, assignment->tokens);
    double change = range.low - box->low[place];
    if ((range.low != range.high || box->low[place] != box->high[place]) &&
        !box_shift(box, assignment->tokens, place, &change)) {
        uint32_t other = box_varying_place(box, assignment->tokens, place);
        if (other != BOX_NO_PLACE || box->low[place] != box->high[place])
            return other != BOX_NO_PLACE ? other : place;
        change = NAN;
    }
    if (change == floor(change) && fabs(change) <= MAX_TOKENS)
        assignment->change = (Tokens)change;
    else
        jani_refuse(&move->reader->document, assignment->node,
                    "the value given to '%s' can be other than a whole number within the limit "
                    "of %d tokens",
                    move->reader->places.items[place].variable, MAX_TOKENS);
    return BOX_NO_PLACE;
}

static bool guards_may_hold(JaniMove *move) {
    for (size_t i = 0; i < move->guards.count; i++)
        if (!box_assume(&move->box, move->guards.items[i], true))
            return false;
    return true;
}

static void write_out(JaniMove *move);

static bool can_split(const JaniMove *move, uint32_t place) {
    return move->box.high[place] - move->box.low[place] < MAX_TRANSITIONS &&
           move->splits.count < MAX_SPLITS;
}

static void split(JaniMove *move, uint32_t place) {
    Tokens low = move->box.low[place], high = move->box.high[place];
    size_t trail = move->box.trail.count;
    ARRAY_PUSH(move->splits, place);
    for (Tokens tokens = low; tokens <= high && pay(move); tokens++) {
        if (box_cut(&move->box, place, tokens, tokens) && guards_may_hold(move))
            write_out(move);
        box_restore(&move->box, trail);
    }
    move->splits.count--;
}

static void write_out(JaniMove *move) {
    for (size_t i = 0; i < move->assignments.count && pay(move); i++) {
        JaniAssignment *assignment = &move->assignments.items[i];
        uint32_t needed = settle(move, assignment);
        assignment->varies = needed != BOX_NO_PLACE;
        if (assignment->varies && can_split(move, needed)) {
            split(move, needed);
            return;
        }
    }
    if (++move->count > MAX_TRANSITIONS)
        jani_refuse(&move->reader->document, move->node,
                    "the net has more than the limit of %d transitions", MAX_TRANSITIONS);
    if (pay(move) && !move->counting)
        add_transitions(move);
}

static void check_clashes(JaniMove *move) {
    for (size_t i = 0; i < move->assignments.count; i++) {
        JaniAssignment assignment = move->assignments.items[i];
        if (move->assigned[assignment.place])
            jani_refuse(&move->reader->document, assignment.node,
                        "'%s' is assigned twice in one step",
                        move->reader->places.items[assignment.place].variable);
        move->assigned[assignment.place] = true;
    }
    for (size_t i = 0; i < move->assignments.count; i++)
        move->assigned[move->assignments.items[i].place] = false;
}

static void keep_step_values(JaniMove *move) {
    JaniReader *reader = move->reader;
    move->step = (JaniStep){.first = reader->step_values.count, .count = move->step_values.count};
    if (!jani_spend(reader, move->node, move->step.count) || move->counting)
        return;
    for (size_t i = 0; i < move->step.count; i++)
        ARRAY_PUSH(reader->step_values, move->step_values.items[i]);
}

void jani_move_write(JaniMove *move) {
    size_t trail = move->box.trail.count;
    if (guards_may_hold(move)) {
        check_clashes(move);
        keep_step_values(move);
        write_out(move);
    }
    box_restore(&move->box, trail);
    pay(move);
}
