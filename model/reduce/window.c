#include "model/reduce/window.h"

#include "model/net/rewrite.h"
#include "model/reduce/extension.h"

const Net *net_with_window(const Net *net, double opening, Arena *arena) {
    Extension extension = extension_begin(net, net->taboo, 1, arena);
    Net *made = extension.made;
    uint32_t place = extension_add_place(&extension, "the window is open", NOWHERE);
    const Expr *is_open = expr_compared(arena, expr_place(arena, place), EXPR_AT_LEAST, 1);
    made->transitions[made->transition_count++] = (Transition){
        "the opening of the window", .effect = arcs_with(arena, (Arcs){0}, place, 1),
        .guard = expr_compared(arena, expr_place(arena, place), EXPR_EQUAL, 0),
        .timing = TIMING_DELAY, .delay = {DELAY_DETERMINISTIC, {expr_number(arena, opening)}}};
    made->goal = expr_binary(arena, EXPR_AND, net->goal, is_open);
    return extension_finish(&extension);
}
