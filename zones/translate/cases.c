/* Terms that are not negative cannot cancel. So the order of a sum, product or fixed power of them
 * depends only on which are 0, and on the branch that each `if` takes. The places in an exponent,
 * or in a rate of any other shape, are fixed at each of their values in turn. */
#include "zones/translate/cases.h"

#include "model/analysis/order.h"
#include "model/base/tuning.h"
#include "zones/polyhedra/subtract.h"
#include "zones/translate/signs.h"

typedef struct {
    Translator *translator;
    Cells cells;
} Fixing;

static Cells order_cases(Translator *translator, const Net *net, const Expr *rate, Cells within);

static bool mentions_eps(const Net *net, const Expr *expr) {
    if (expr->kind == EXPR_PARAMETER && expr->index == net->rarity->value->index)
        return true;
    for (uint32_t i = 0; i < expr->count; i++)
        if (mentions_eps(net, expr->operands[i]))
            return true;
    return false;
}

/* The part of the cell with so many tokens in the place. False if it is proved empty. */
static bool part_with(Translator *translator, Cell cell, uint32_t place, Bounds tokens,
                      Cell *part) {
    Draft draft = {0};
    draft_add_tokens(translator, &draft, place, tokens.lower, tokens.upper);
    return cell_restrict(translator->oracle->space, cell, draft, part) &&
           !oracle_proves_empty(translator->oracle, *part);
}

static void fix_place(void *context, uint32_t place) {
    Fixing *fixing = context;
    Translator *translator = fixing->translator;
    Cells fixed = {0};
    for (size_t i = 0; i < fixing->cells.count && !translator->failed; i++) {
        Cell cell = fixing->cells.items[i], part;
        for (Tokens tokens = 0;
             !translator->failed &&
             part_with(translator, cell, place, (Bounds){tokens, MAX_TOKENS}, &part);
             tokens++) {
            if (part_with(translator, cell, place, (Bounds){tokens, tokens}, &part))
                cells_add(translator->oracle->space, &fixed, part);
            translator->failed = tokens > ZONE_MOST_CASES || fixed.count > ZONE_MOST_CASES;
        }
    }
    fixing->cells = fixed;
}

static Cells by_values(Translator *translator, const Expr *expr, Cells within) {
    Fixing fixing = {translator, within};
    expr_visit_places(expr, fix_place, &fixing);
    return fixing.cells;
}

/* For a part without eps. Fails if it may be negative. */
static Cells by_zero_or_positive(Translator *translator, const Expr *expr, Cells within) {
    Space *space = translator->oracle->space;
    const Expr *opposite = expr_unary(&space->scratch, EXPR_NEGATE, expr);
    Cells positive = cells_where_positive(translator, expr, within);
    Cells negative = cells_where_positive(translator, opposite, within);
    translator->failed |= negative.count > 0;
    Cells cases = cells_subtract(translator->oracle, within, positive);
    cells_add_all(space, &cases, positive);
    return cases;
}

static Cells by_branches(Translator *translator, const Net *net, const Expr *choice, Cells within) {
    Space *space = translator->oracle->space;
    Cells cases = {0};
    for (unsigned i = 0; i < 2; i++) {
        Cells where = cells_of_condition(translator, choice->operands[0], i == 0);
        where =
            cells_subtract(translator->oracle, cells_intersect(space, within, where), (Cells){0});
        cells_add_all(space, &cases, order_cases(translator, net, choice->operands[1 + i], where));
    }
    return cases;
}

static Cells by_structure(Translator *translator, const Net *net, const Expr *expr, Cells within) {
    if (expr->constant) {
        translator->failed = !(expr->value >= 0);
        return within;
    }
    if (!mentions_eps(net, expr))
        return by_zero_or_positive(translator, expr, within);
    switch (expr->kind) {
    case EXPR_IF:
        return by_branches(translator, net, expr, within);
    case EXPR_POWER:
        within = by_values(translator, expr->operands[1], within);
        return order_cases(translator, net, expr->operands[0], within);
    case EXPR_ADD:
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE:
    case EXPR_SQRT:
        for (uint32_t i = 0; i < expr->count; i++)
            within = order_cases(translator, net, expr->operands[i], within);
        return within;
    default:
        translator->failed = true;
        return within;
    }
}

static Cells order_cases(Translator *translator, const Net *net, const Expr *rate, Cells within) {
    if (translator->failed || !space_spend(translator->oracle->space, 20 + (uint64_t)rate->size))
        return (Cells){0};
    Cells cases = by_structure(translator, net, rate, within);
    translator->failed |= cases.count > ZONE_MOST_CASES;
    return cases;
}

Cells cases_of_rate(Translator *translator, const Net *net, const Expr *rate, Cells within) {
    Cells cases = order_cases(translator, net, rate, within);
    if (!translator->failed)
        return cases;
    translator->failed = false;
    return by_values(translator, rate, within);
}

bool cases_order_in(Translator *translator, const Net *net, const Transition *transition, Cell cell,
                    int32_t *order) {
    Space *space = translator->oracle->space;
    Vector witness;
    OracleVerdict verdict = oracle_decide(translator->oracle, cell, &witness);
    translator->failed |= verdict == VERDICT_UNKNOWN;
    if (verdict != VERDICT_INHABITED)
        return false;
    space_spend(space, 50 * ((uint64_t)net->place_count + transition->rate->size));
    for (uint32_t p = 0; p < net->place_count; p++) {
        int64_t tokens = quotient_at((Quotient){translator_place_value(translator, p), 1}, witness);
        translator->failed |= tokens < 0 || tokens > MAX_TOKENS;
        translator->marking[p] = translator->failed ? 0 : (Tokens)tokens;
    }
    *order = transition_order_at(net, transition, translator->marking);
    return !translator->failed;
}
