#include "parser/spn/elaborator.h"

#include "parser/source/errors.h"
#include "parser/spn/firings.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* A longer chain stays one shared operand, so that using a large `let` does not copy it. */
enum { LONGEST_SPLICE = 64 };

void elaborator_free(Elaborator *elaborator) {
    arena_release(&elaborator->scratch);
    memory_free(elaborator->operands.items);
    symbols_free(&elaborator->transitions);
}

bool elaborator_spend(Elaborator *elaborator, int64_t steps, Location where) {
    elaborator->work += steps;
    if (elaborator->work <= MAX_ELABORATION)
        return true;
    if (!elaborator->exhausted)
        errors_add(elaborator->errors, where,
                   "writing out the arrays and folds takes more than the limit of %d steps",
                   MAX_ELABORATION);
    elaborator->exhausted = true;
    return false;
}

static bool report_too_large(Elaborator *elaborator, Location where) {
    return errors_add(elaborator->errors, where,
                      "written out, this expression has more than the limit of %d terms",
                      MAX_EXPRESSION_SIZE);
}

const Expr *elaborator_within_limits(Elaborator *elaborator, const Expr *expr, Location where) {
    if (expr->depth > MAX_NESTING)
        errors_add(
            elaborator->errors, where,
            "with its names written out, this expression is nested deeper than the limit of %d",
            MAX_NESTING);
    else if (expr->size > MAX_EXPRESSION_SIZE)
        report_too_large(elaborator, where);
    else
        return expr;
    return NULL;
}

static bool is_condition(const Expr *expr) {
    return (expr->kind >= EXPR_LESS && expr->kind <= EXPR_UNEQUAL) || expr->kind == EXPR_NOT ||
           expr->kind == EXPR_AND || expr->kind == EXPR_OR;
}

const Expr *elaborator_condition(Elaborator *elaborator, const SyntaxNode *node) {
    const Expr *expr = elaborator_expr(elaborator, node);
    if (!expr || is_condition(expr))
        return expr;
    if (expr->constant && isnan(expr->value)) {
        errors_add(elaborator->errors, node->where, "this condition has no value");
        return NULL;
    }
    if (expr->constant)
        return expr_number(elaborator->arena, expr->value != 0);
    expr = expr_binary(elaborator->arena, EXPR_UNEQUAL, expr, expr_number(elaborator->arena, 0));
    return elaborator_within_limits(elaborator, expr, node->where);
}

const Expr *elaborator_constant(Elaborator *elaborator, const SyntaxNode *node, const char *what) {
    const Expr *expr = elaborator_expr(elaborator, node);
    if (!expr || expr->constant)
        return expr;
    errors_add(elaborator->errors, node->where, "%s must be constant, but this depends on a place",
               what);
    return NULL;
}

bool elaborator_check_whole(Errors *errors, Location where, const char *what, double number,
                            int32_t least, int32_t most, int32_t *value) {
    double whole = round(number);
    if (!(fabs(number - whole) <= 1e-14 * fabs(whole)))
        return errors_add(errors, where, "%s must be a whole number, not %.15g", what, number);
    if (whole < least || whole > most)
        return errors_add(errors, where, "%s must be from %d to %d, not %.15g", what, least, most,
                          number);
    *value = (int32_t)whole;
    return true;
}

bool elaborator_whole(Elaborator *elaborator, const SyntaxNode *node, const char *what,
                      int32_t least, int32_t most, int32_t *value) {
    const Expr *expr = expr_fix(elaborator_constant(elaborator, node, what));
    return expr && elaborator_check_whole(elaborator->errors, node->where, what, expr->value, least,
                                          most, value);
}

static bool elaborate_range(Elaborator *elaborator, const SyntaxNode *range, int32_t *low,
                            int32_t *high) {
    const char *what = "the end of a range";
    return elaborator_whole(elaborator, range->children.first, what, -MAX_INDEX, MAX_INDEX, low) &&
           elaborator_whole(elaborator, range->children.last, what, -MAX_INDEX, MAX_INDEX, high);
}

const char *elaborator_whole_name(Elaborator *elaborator, const SyntaxNode *reference) {
    const char *name = reference->name;
    for (const SyntaxNode *index = reference->children.first; index; index = index->next) {
        int32_t at = 0;
        if (!elaborator_whole(elaborator, index, "an index", -MAX_INDEX, MAX_INDEX, &at) ||
            !elaborator_spend(elaborator, (int64_t)strlen(name) / 4, index->where))
            return NULL;
        name = arena_format(&elaborator->scratch, "%s%c%d%s", name,
                            index == reference->children.first ? '[' : ',', at,
                            index->next ? "" : "]");
    }
    return name;
}

static const Expr *elaborate_member(Elaborator *elaborator, const SyntaxNode *node) {
    const char *name = elaborator_whole_name(elaborator, node);
    const Symbol *member = name ? symbols_find(node->symbol->members, name) : NULL;
    if (name && (!member || member->dimensions))
        errors_add(elaborator->errors, node->where, "unknown name '%s'", name);
    return member && member->usable ? member->root.value : NULL;
}

static const Expr *elaborate_name(Elaborator *elaborator, const SyntaxNode *node) {
    if (!node->symbol)
        return elaborator->variables[node->slot];
    if (node->symbol->members)
        return elaborate_member(elaborator, node);
    const Element *element = &node->symbol->root;
    for (const SyntaxNode *index = node->children.first; index; index = index->next) {
        int32_t at = 0;
        if (!elaborator_whole(elaborator, index, "an index", -MAX_INDEX, MAX_INDEX, &at))
            return NULL;
        if (at < element->low || at > element->high) {
            errors_add(elaborator->errors, index->where,
                       "the index %d is outside the range %" PRId64 "..%" PRId64 " of '%s'", at,
                       element->low, element->high, node->name);
            return NULL;
        }
        element = &element->items[at - element->low];
    }
    return element->value;
}

/* An operation whose operands are being pushed on the elaborator's stack. */
typedef struct {
    ExprKind kind;
    Location where;
    size_t base;
    bool conditions; /* its operands are read as conditions */
    bool settled;    /* a constant has decided an `and` or `or`, and the rest is not looked at */
} Operation;

static bool is_logical(ExprKind kind) {
    return kind == EXPR_AND || kind == EXPR_OR;
}

static Operation begin(const Elaborator *elaborator, ExprKind kind, Location where) {
    return (Operation){kind, where, elaborator->operands.count,
                       is_logical(kind) || kind == EXPR_NOT, false};
}

static bool add_operand(Elaborator *elaborator, Operation *operation, const SyntaxNode *node) {
    const Expr *operand =
        (operation->conditions ? elaborator_condition : elaborator_expr)(elaborator, node);
    if (!operand)
        return false;
    ExprKind kind = operation->kind;
    if (is_logical(kind) && operand->constant) {
        operation->settled = (operand->value != 0) == (kind == EXPR_OR);
        return true;
    }
    if (kind == EXPR_ADD && operand->kind == EXPR_NUMBER && operand->value == 0)
        return true;
    if (kind < EXPR_ADD || kind == EXPR_IF || operand->kind != kind ||
        operand->count > LONGEST_SPLICE) {
        ARRAY_PUSH(elaborator->operands, operand);
        return true;
    }
    for (uint32_t i = 0; i < operand->count; i++)
        ARRAY_PUSH(elaborator->operands, operand->operands[i]);
    return elaborator_spend(elaborator, operand->count, node->where);
}

/* Whole arithmetic on plain numbers, such as i - 1, leaves only its result. A 0 from a product, a
 * quotient or a power keeps its operands, which show whether it underflowed. */
static bool is_plain_arithmetic(const Expr *expr) {
    for (uint32_t i = 0; i < expr->count; i++)
        if (expr->operands[i]->kind != EXPR_NUMBER)
            return false;
    bool may_underflow = expr->kind == EXPR_MULTIPLY || expr->kind == EXPR_DIVIDE ||
                         expr->kind == EXPR_POWER || expr->kind == EXPR_EXP;
    return fabs(expr->value) <= MAX_INDEX && expr->value == floor(expr->value) &&
           !(may_underflow && expr->value == 0);
}

/* Pops the operands, and makes the operation of them if they are `complete`. */
static const Expr *end(Elaborator *elaborator, const Operation *operation, bool complete) {
    uint32_t count = (uint32_t)(elaborator->operands.count - operation->base);
    elaborator->operands.count = operation->base;
    if (!complete)
        return NULL;
    if (operation->settled || count == 0)
        return expr_number(elaborator->arena,
                           operation->kind == (operation->settled ? EXPR_OR : EXPR_AND));
    const Expr *const *operands = elaborator->operands.items + operation->base;
    if (count == 1 && operation->kind >= EXPR_ADD)
        return operands[0];
    const Expr *expr = expr_apply(elaborator->arena, operation->kind, count, operands);
    /* The least change of a parameter in it would decide it otherwise. */
    if (expr->constant && expr_is_comparison(expr) && operands[0]->value == operands[1]->value)
        expr_fix(expr);
    if (is_plain_arithmetic(expr))
        return expr_number(elaborator->arena, expr->value);
    return elaborator_within_limits(elaborator, expr, operation->where);
}

static const Expr *elaborate_operation(Elaborator *elaborator, const SyntaxNode *node) {
    Operation operation = begin(elaborator, node->operation, node->where);
    bool complete = true;
    for (const SyntaxNode *operand = node->children.first;
         operand && complete && !operation.settled; operand = operand->next)
        complete = add_operand(elaborator, &operation, operand);
    return end(elaborator, &operation, complete);
}

const Expr *elaborator_guard(Elaborator *elaborator, Nodes clauses, Location where) {
    Operation all = begin(elaborator, EXPR_AND, where);
    bool complete = true;
    for (const SyntaxNode *clause = clauses.first; clause && complete && !all.settled;
         clause = clause->next)
        if (clause->kind == NODE_WHEN)
            complete = add_operand(elaborator, &all, clause->children.first);
    return end(elaborator, &all, complete);
}

/* A constant condition picks its branch, and the other may hold an index that does not exist. */
static const Expr *elaborate_if(Elaborator *elaborator, const SyntaxNode *node) {
    const SyntaxNode *then = node->children.first->next, *otherwise = node->children.last;
    const Expr *condition = elaborator_condition(elaborator, node->children.first);
    if (!condition)
        return NULL;
    if (condition->constant)
        return elaborator_expr(elaborator, condition->value != 0 ? then : otherwise);
    Operation choice = begin(elaborator, EXPR_IF, node->where);
    ARRAY_PUSH(elaborator->operands, condition);
    return end(elaborator, &choice,
               add_operand(elaborator, &choice, then) &&
                   add_operand(elaborator, &choice, otherwise));
}

/* `part` is the next range of a fold, or after the last one its body. */
static bool fold_from(Elaborator *elaborator, Operation *fold, const SyntaxNode *part) {
    if (part->kind != NODE_RANGE)
        return add_operand(elaborator, fold, part);
    int32_t low = 0, high = 0;
    if (!elaborate_range(elaborator, part, &low, &high) ||
        !elaborator_spend(elaborator, high < low ? 0 : (int64_t)high - low + 1, part->where))
        return false;
    for (int32_t i = low; i <= high && !fold->settled; i++) {
        if (elaborator->operands.count - fold->base > MAX_EXPRESSION_SIZE)
            return report_too_large(elaborator, fold->where);
        elaborator->variables[part->slot] = expr_number(elaborator->arena, i);
        if (!fold_from(elaborator, fold, part->next))
            return false;
    }
    return true;
}

static const Expr *elaborate_fold(Elaborator *elaborator, const SyntaxNode *node) {
    Operation fold = begin(elaborator, node->operation, node->where);
    fold.conditions = fold.conditions || node->counts;
    return end(elaborator, &fold, fold_from(elaborator, &fold, node->children.first));
}

const Expr *elaborator_expr(Elaborator *elaborator, const SyntaxNode *node) {
    if (!elaborator_spend(elaborator, 1, node->where))
        return NULL;
    switch (node->kind) {
    case NODE_NUMBER:
        return expr_number(elaborator->arena, node->number);
    case NODE_NAME:
        return elaborate_name(elaborator, node);
    case NODE_FOLD:
        return elaborate_fold(elaborator, node);
    case NODE_ENABLED:
    case NODE_THROUGHPUT:
    case NODE_DEADLOCK:
        return firings_elaborate(elaborator, node);
    default:
        return (node->operation == EXPR_IF ? elaborate_if : elaborate_operation)(elaborator, node);
    }
}

static bool declare_element(Elaborator *elaborator, const Declaration *declaration,
                            Element *element) {
    enum { INDEX_BYTES = 13, BYTES_PER_STEP = 32 };
    const Statement *statement = declaration->statement;
    uint32_t indices = statement->ranges.count;
    size_t size = strlen(statement->name) + (size_t)indices * INDEX_BYTES + 2;
    char *name = memory_allocate(size, 1);
    size_t length = (size_t)snprintf(name, size, "%s", statement->name);
    for (uint32_t i = 0; i < indices; i++)
        length +=
            (size_t)snprintf(name + length, size - length, "%c%d%s", i ? ',' : '[',
                             (int32_t)elaborator->variables[i]->value, i + 1 == indices ? "]" : "");
    bool declared =
        elaborator_spend(elaborator, (int64_t)length / BYTES_PER_STEP, statement->where) &&
        declaration->declare(declaration->context, statement, name, &element->value);
    memory_free(name);
    return declared;
}

static bool declare_from(Elaborator *elaborator, const Declaration *declaration,
                         const SyntaxNode *range, Element *element) {
    if (!range)
        return declare_element(elaborator, declaration, element);
    int32_t low = 0, high = 0;
    if (!elaborate_range(elaborator, range, &low, &high))
        return false;
    int64_t count = high < low ? 0 : (int64_t)high - low + 1;
    if (count > declaration->limit)
        return errors_add(elaborator->errors, range->where,
                          "this range makes more than the limit of %" PRId64 " %s",
                          declaration->limit, declaration->things);
    if (!elaborator_spend(elaborator, count, range->where))
        return false;
    *element = (Element){NULL, low, high,
                         arena_allocate(&elaborator->scratch, (size_t)count, sizeof *element)};
    for (int32_t i = low; i <= high; i++) {
        elaborator->variables[range->slot] = expr_number(elaborator->arena, i);
        if (!declare_from(elaborator, declaration, range->next, &element->items[i - low]))
            return false;
    }
    return true;
}

bool elaborator_elements(Elaborator *elaborator, const Declaration *declaration, Element *root) {
    return declare_from(elaborator, declaration, declaration->statement->ranges.first, root);
}
