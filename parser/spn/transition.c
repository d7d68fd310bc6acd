#include "parser/spn/transition.h"

#include "model/net/delay.h"
#include "parser/source/errors.h"
#include "parser/spn/resolve.h"

typedef struct {
    Elaborator *elaborator;
    NetBuilder *builder;
    Errors *errors;
    const SyntaxNode *clauses[NODE_KINDS]; /* the value of each, but for `when` */
    Transition common;                     /* what all the elements share */
} TransitionReader;

static bool is_timing(NodeKind kind) {
    return kind == NODE_RATE || kind == NODE_WEIGHT || kind == NODE_DELAY;
}

static bool gather_clauses(TransitionReader *reader, const Statement *statement) {
    bool timed = false;
    for (const SyntaxNode *clause = statement->parts.first; clause; clause = clause->next) {
        if (clause->kind == NODE_WHEN)
            continue;
        if (reader->clauses[clause->kind])
            return errors_add(reader->errors, clause->where, "'%s' has a second '%.*s' clause",
                              statement->name, (int)clause->where.length,
                              clause->where.source->text + clause->where.offset);
        if (timed && is_timing(clause->kind))
            return errors_add(reader->errors, clause->where,
                              "'%s' may have only one of 'rate', 'weight' and 'delay'",
                              statement->name);
        timed = timed || is_timing(clause->kind);
        reader->clauses[clause->kind] = clause->children.first;
    }
    if (reader->clauses[NODE_PRIORITY] && !reader->clauses[NODE_WEIGHT])
        return errors_add(reader->errors, reader->clauses[NODE_PRIORITY]->where,
                          "only an immediate transition, one with a 'weight', has a priority");
    return true;
}

static bool read_delay_kind(TransitionReader *reader, const SyntaxNode *call) {
    Spelling spelling = {.word = call->name};
    for (DelayKind kind = 0; kind < DELAY_KINDS; kind++) {
        const Distribution *form = DISTRIBUTIONS[kind];
        spelling_offer(&spelling, form->name);
        if (strcmp(form->name, call->name) != 0)
            continue;
        reader->common.delay.kind = kind;
        return call->children.count == form->arguments ||
               resolve_report_arguments(reader->errors, call, form->arguments, form->usage);
    }
    if (spelling.nearest)
        return errors_add(reader->errors, node_name_location(call), "unknown delay '%s'%s",
                          call->name, spelling_suggestion(&spelling, "").text);
    return errors_add(reader->errors, node_name_location(call),
                      "unknown delay '%s'; the delays are %s, and an exponential one is a 'rate'",
                      call->name, distribution_names().text);
}

static bool read_role(TransitionReader *reader, const SyntaxNode *role) {
    reader->common.role_given = true;
    reader->common.role = strcmp(role->name, "failure") == 0 ? ROLE_FAILURE : ROLE_REPAIR;
    if (reader->common.role == ROLE_FAILURE || strcmp(role->name, "repair") == 0)
        return true;
    Spelling spelling = {.word = role->name};
    spelling_offer(&spelling, "failure");
    spelling_offer(&spelling, "repair");
    return errors_add(reader->errors, role->where, "unknown role '%s'%s", role->name,
                      spelling_suggestion(&spelling, "; a role is 'failure' or 'repair'").text);
}

static bool report_side(const TransitionReader *reader, Location where) {
    return errors_add(
        reader->errors, where,
        "a side of a transition must be a sum of places, each after its weight, as in "
        "'a + 2*b + (c)*c'");
}

/* `factor` is the part of the weight that depends on the marking, or NULL. */
static bool add_arc(TransitionReader *reader, Side side, uint32_t place, double weight,
                    const Expr *factor, Location where) {
    Arena *arena = reader->elaborator->arena;
    Tokens tokens = 0;
    if (factor)
        builder_add_variable_arc(
            reader->builder, side, place,
            weight == 1 ? factor
                        : expr_binary(arena, EXPR_MULTIPLY, expr_number(arena, weight), factor));
    else if (elaborator_check_whole(reader->errors, where, "the weight of an arc", weight, 0,
                                    MAX_TOKENS, &tokens))
        builder_add_arc(reader->builder, side, place, tokens);
    else
        return false;
    return true;
}

/* In a product, the last factor that is not constant holds the places. */
static bool add_arcs(TransitionReader *reader, Side side, const Expr *term, double weight,
                     const Expr *factor, Location where) {
    if (!elaborator_spend(reader->elaborator, 1, where))
        return false;
    if (term->constant)
        return expr_fix(term)->value == 0 || report_side(reader, where);
    if (term->kind == EXPR_PLACE)
        return add_arc(reader, side, term->index, weight, factor, where);
    if (term->kind == EXPR_ADD) {
        for (uint32_t i = 0; i < term->count; i++)
            if (!add_arcs(reader, side, term->operands[i], weight, factor, where))
                return false;
        return true;
    }
    const Expr *places = NULL;
    for (uint32_t i = 0; term->kind == EXPR_MULTIPLY && i < term->count; i++) {
        if (term->operands[i]->constant) {
            weight *= expr_fix(term->operands[i])->value;
            continue;
        }
        if (places)
            factor = factor ? expr_binary(reader->elaborator->arena, EXPR_MULTIPLY, factor, places)
                            : places;
        places = term->operands[i];
    }
    return places ? add_arcs(reader, side, places, weight, factor, where)
                  : report_side(reader, where);
}

static bool read_side(TransitionReader *reader, Side side, const SyntaxNode *node) {
    if (!node)
        return true;
    const Expr *sum = elaborator_expr(reader->elaborator, node);
    return sum && add_arcs(reader, side, sum, 1, NULL, node->where);
}

static bool read_timing(TransitionReader *reader, Transition *transition) {
    const SyntaxNode *delay = reader->clauses[NODE_DELAY], *weight = reader->clauses[NODE_WEIGHT];
    if (!delay) {
        transition->timing = weight ? TIMING_IMMEDIATE : TIMING_RATE;
        transition->priority = weight ? 1 : 0;
        transition->rate =
            elaborator_expr(reader->elaborator, weight ? weight : reader->clauses[NODE_RATE]);
        return transition->rate != NULL;
    }
    transition->timing = TIMING_DELAY;
    const Expr **argument = transition->delay.arguments;
    for (const SyntaxNode *node = delay->children.first; node; node = node->next, argument++) {
        *argument = elaborator_expr(reader->elaborator, node);
        if (!*argument)
            return false;
    }
    return true;
}

static bool read_ranks(TransitionReader *reader, Transition *transition) {
    const SyntaxNode *priority = reader->clauses[NODE_PRIORITY],
                     *order = reader->clauses[NODE_ORDER];
    transition->order_given = order != NULL;
    return (!priority || elaborator_whole(reader->elaborator, priority, "a priority", 0, MAX_INDEX,
                                          &transition->priority)) &&
           (!order || elaborator_whole(reader->elaborator, order, "an order", -MAX_ORDER, MAX_ORDER,
                                       &transition->order));
}

static bool declare_transition(void *context, const Statement *statement, const char *name,
                               const Expr **value) {
    TransitionReader *reader = context;
    Transition transition = reader->common;
    transition.name = name;
    *value = NULL;
    if (!read_side(reader, SIDE_INPUT, statement->inputs) ||
        !read_side(reader, SIDE_OUTPUT, statement->outputs))
        return false;
    transition.guard = elaborator_guard(reader->elaborator, statement->parts, statement->where);
    if (transition.guard && reader->common.guard)
        transition.guard = expr_binary(reader->elaborator->arena, EXPR_AND, reader->common.guard,
                                       transition.guard);
    return transition.guard && read_timing(reader, &transition) &&
           read_ranks(reader, &transition) && builder_add_transition(reader->builder, transition);
}

void transition_statement_read(Elaborator *elaborator, NetBuilder *builder,
                               const Statement *statement, const Expr *guard, bool resolved) {
    TransitionReader reader = {elaborator, builder, builder->errors,
                               .common = {.where = statement->where, .guard = guard}};
    const SyntaxNode *const *clauses = reader.clauses;
    bool sound = gather_clauses(&reader, statement) && resolved;
    if (clauses[NODE_DELAY] && resolved)
        sound &= read_delay_kind(&reader, clauses[NODE_DELAY]);
    if (clauses[NODE_ROLE])
        sound &= read_role(&reader, clauses[NODE_ROLE]);
    if (!sound)
        return;
    if (!clauses[NODE_RATE] && !clauses[NODE_WEIGHT] && !clauses[NODE_DELAY]) {
        errors_add(reader.errors, statement->where, "'%s' needs a 'rate', a 'weight' or a 'delay'",
                   statement->name);
        return;
    }
    Declaration declaration = {statement, "transitions", MAX_TRANSITIONS, declare_transition,
                               &reader};
    elaborator_elements(elaborator, &declaration, &(Element){0});
}
