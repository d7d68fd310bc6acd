#include "model/text/brief.h"

#include "model/base/hash.h"
#include "model/net/rewrite.h"
#include "model/text/expr_text.h"
#include "model/text/runs.h"

typedef struct Named {
    const char *name;
    UT_hash_handle hh;
} Named;

/* The names past so many terms in all are not used. */
enum { MOST_NAMED_TERMS = 200000 };

static const char *const FOLDS[] = {
    [EXPR_ADD] = "sum", [EXPR_MULTIPLY] = "product", [EXPR_MIN] = "min",
    [EXPR_MAX] = "max", [EXPR_AND] = "all",          [EXPR_OR] = "any"};

const char *brief_name(const Brief *brief, const char *text) {
    Named *named = NULL;
    HASH_FIND_STR(brief->names, text, named);
    return named ? named->name : text;
}

static const char *text_of(Brief *brief, const Expr *expr) {
    char *text = expr_text_with_atoms(brief->net, brief->atoms.items, expr);
    const char *copy = arena_format(&brief->arena, "%s", text);
    memory_free(text);
    return copy;
}

static const Expr *atom(Brief *brief, const char *text) {
    ARRAY_PUSH(brief->atoms, text);
    return expr_place(&brief->arena, brief->net->place_count + (uint32_t)brief->atoms.count - 1);
}

static const Expr *shortened(Brief *brief, const Expr *expr);

static const char *fold_text(Brief *brief, ExprKind kind, TextRun run, const Expr *term) {
    const char *fold = kind == EXPR_ADD && expr_is_condition(term) ? "count" : FOLDS[kind];
    return strchr(run.text, ' ')
               ? arena_format(&brief->arena, "%s(%s: %s)", fold, run.binder, run.indexed)
               : arena_format(&brief->arena, "%s(%s)", fold, run.text);
}

static const Expr *with_runs_folded(Brief *brief, const Expr *expr) {
    Exprs terms = {0}, operands = {0};
    expr_list_terms(expr, expr->kind, &terms);
    const char **texts = arena_allocate(&brief->arena, terms.count, sizeof *texts);
    const Expr **shorter = arena_allocate(&brief->arena, terms.count, sizeof *shorter);
    for (size_t i = 0; i < terms.count; i++)
        texts[i] = text_of(brief, shorter[i] = shortened(brief, terms.items[i]));
    TextRuns runs = text_runs_find(&brief->arena, texts, terms.count);
    for (const TextRun *run = runs.items; run < runs.items + runs.count; run++)
        ARRAY_PUSH(operands,
                   run->binder ? atom(brief, brief_name(brief, fold_text(brief, expr->kind, *run,
                                                                         terms.items[run->first])))
                               : shorter[run->first]);
    const Expr *folded =
        operands.count == 1 && terms.count > 1
            ? *operands.items
            : expr_apply(&brief->arena, expr->kind, (uint32_t)operands.count, operands.items);
    memory_free(terms.items);
    memory_free(operands.items);
    return folded;
}

static const Expr *with_operands_shortened(Brief *brief, const Expr *expr) {
    const Expr **operands = arena_allocate(&brief->arena, expr->count, sizeof *operands);
    for (uint32_t i = 0; i < expr->count; i++)
        operands[i] = shortened(brief, expr->operands[i]);
    return expr_apply(&brief->arena, expr->kind, expr->count, operands);
}

static const Expr *shortened(Brief *brief, const Expr *expr) {
    if (expr->constant || expr->kind == EXPR_PLACE)
        return expr;
    expr = (expr->kind >= EXPR_ADD && expr->kind <= EXPR_OR ? with_runs_folded
                                                            : with_operands_shortened)(brief, expr);
    const char *text = brief->names ? text_of(brief, expr) : NULL,
               *name = text ? brief_name(brief, text) : NULL;
    return name == text ? expr : atom(brief, name);
}

const char *brief_expr(Brief *brief, const Expr *expr) {
    return text_of(brief, shortened(brief, expr));
}

const char *brief_let(Brief *brief, uint32_t number) {
    Named *names = brief->names;
    brief->names = NULL;
    const char *text = brief_expr(brief, brief->net->lets[number].value);
    brief->names = names;
    return text;
}

Brief brief_new(const Net *net) {
    Brief brief = {.net = net};
    for (uint32_t i = 0, terms = 0;
         i < net->let_count && (terms += net->lets[i].value->size) <= MOST_NAMED_TERMS; i++) {
        const char *text = brief_expr(&brief, net->lets[i].value);
        char *name = name_text(net->lets[i].name);
        Named *named = arena_allocate(&brief.arena, 1, sizeof *named);
        named->name = arena_format(&brief.arena, "%s", name);
        memory_free(name);
        if (strpbrk(text, " ("))
            HASH_ADD_KEYPTR(hh, brief.names, text, strlen(text), named);
    }
    return brief;
}

void brief_free(Brief *brief) {
    HASH_CLEAR(hh, brief->names);
    memory_free((void *)brief->atoms.items);
    arena_release(&brief->arena);
}
