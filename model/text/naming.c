#include "model/text/naming.h"

#include "model/base/hash.h"
#include "model/base/memory.h"

typedef struct {
    const Expr *value, *place;
    UT_hash_handle hh;
} NamedPart;

static const Expr *with_names(NamedPart *names, const Expr *expr, Arena *arena) {
    if (!expr || expr->constant || expr->kind == EXPR_PLACE || !names)
        return expr;
    NamedPart *named = NULL;
    HASH_FIND_PTR(names, &expr, named);
    if (named)
        return named->place;
    const Expr **operands = memory_allocate(expr->count, sizeof *operands);
    bool changed = false;
    for (uint32_t i = 0; i < expr->count; i++) {
        operands[i] = with_names(names, expr->operands[i], arena);
        changed |= operands[i] != expr->operands[i];
    }
    expr = changed ? expr_apply(arena, expr->kind, expr->count, operands) : expr;
    memory_free((void *)operands);
    return expr;
}

const Net *net_with_lets_named(const Net *net, Arena *arena) {
    Net *made = arena_copy(arena, net, 1, sizeof *net);
    Let *lets = arena_copy(arena, net->lets, net->let_count, sizeof *lets);
    NamedPart *names = NULL, *parts = arena_allocate(arena, net->let_count, sizeof *parts);
    made->lets = lets;
    made->place_count += net->let_count;
    made->places = arena_allocate(arena, made->place_count, sizeof(Place));
    memcpy(made->places, net->places, net->place_count * sizeof(Place));
    for (uint32_t i = 0; i < net->let_count; i++) {
        made->places[net->place_count + i].name = lets[i].name;
        parts[i] = (NamedPart){lets[i].value, .place = expr_place(arena, net->place_count + i)};
        lets[i].value = with_names(names, lets[i].value, arena);
        if (lets[i].value->kind != EXPR_PLACE)
            HASH_ADD_PTR(names, value, &parts[i]);
    }
    made->transitions =
        arena_copy(arena, net->transitions, net->transition_count, sizeof(Transition));
    for (Transition *transition = made->transitions;
         transition < made->transitions + net->transition_count; transition++) {
        transition->guard = with_names(names, transition->guard, arena);
        transition->rate = with_names(names, transition->rate, arena);
    }
    made->goal = with_names(names, net->goal, arena);
    made->taboo = with_names(names, net->taboo, arena);
    HASH_CLEAR(hh, names);
    return made;
}
