#include "sim/plan/blind_spot.h"

#include "sim/sample/levels/goal_gap.h"

static void note_named(void *named, uint32_t place) {
    ((bool *)named)[place] = true;
}

/* A place that is not named and stands in a condition of `expr`, or NULL. */
static const Expr *unnamed_switch(const Expr *expr, const bool *named, bool in_condition) {
    if (expr->kind == EXPR_PLACE)
        return in_condition && !named[expr->index] ? expr : NULL;
    const Expr *found = NULL;
    for (uint32_t i = 0; !expr->constant && !found && i < expr->count; i++)
        found = unnamed_switch(expr->operands[i], named,
                               in_condition || expr_is_condition(expr) ||
                                   (expr->kind == EXPR_IF && i == 0));
    return found;
}

static void warn_of_switches(const Problem *problem, Result *result) {
    const Net *net = problem->net;
    Arena arena = {0};
    bool *named = arena_allocate(&arena, net->place_count, sizeof *named);
    expr_visit_places(problem->target.goal, note_named, named);
    expr_visit_places(goal_gap_of(net, problem->target.goal, &arena).distance, note_named, named);
    const Transition *next = net->transitions;
    const Expr *place = NULL;
    while (next < net->transitions + net->transition_count &&
           !(place = unnamed_switch(next->pace, named, false)))
        next++;
    if (place)
        result_warn(
            result, WARNING_UNCONFIRMED,
            "how soon '%s' fires depends on a condition on '%s', which the goal does not name. No "
            "sampler steers by that, so this result and its check may both lack a way to fail",
            next->name, net->places[place->index].name);
    arena_release(&arena);
}

/* Whether it may grow faster than a square of the tokens. */
static bool is_steep(const Expr *expr) {
    if (expr->constant || expr_is_condition(expr))
        return false;
    bool steep =
        expr->kind == EXPR_EXP || (expr->kind == EXPR_POWER &&
                                   (!expr->operands[1]->constant || expr->operands[1]->value > 2));
    for (uint32_t i = 0; !steep && i < expr->count; i++)
        steep = is_steep(expr->operands[i]);
    return steep;
}

void blind_spot_warn(const Problem *problem, bool plain_runs_agree, Result *result) {
    if (problem->net->reward && is_steep(problem->net->reward))
        result_warn(result, WARNING_UNCONFIRMED,
                    "the reward has a power or an exponential, so much of it may lie in markings "
                    "that no run has met; write its rare part as a term of its own, with 'if'");
    else if (!plain_runs_agree)
        warn_of_switches(problem, result);
}
