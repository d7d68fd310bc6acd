#include "model/net/fingerprint.h"

#include <string.h>

uint64_t fingerprint_add(uint64_t print, uint64_t word) {
    print = (print ^ word ^ 0x5851F42D4C957F2DU) * 0x9E3779B97F4A7C15U;
    return (print ^ print >> 29) * 0xBF58476D1CE4E5B9U;
}

uint64_t fingerprint_number(uint64_t print, double number) {
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return fingerprint_add(print, bits);
}

uint64_t fingerprint_bytes(uint64_t print, const void *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        print = fingerprint_add(print, ((const unsigned char *)bytes)[i]);
    return print;
}

uint64_t fingerprint_expr(uint64_t print, const Expr *expr) {
    if (!expr || expr->constant)
        return expr ? fingerprint_number(print, expr->value) : fingerprint_add(print, 0);
    print = fingerprint_add(fingerprint_add(print, expr->kind),
                            (uint64_t)expr->count << 32 | expr->index);
    for (uint32_t i = 0; i < expr->count; i++)
        print = fingerprint_expr(print, expr->operands[i]);
    return print;
}

static uint64_t add_arcs(uint64_t print, Arcs arcs) {
    for (uint32_t i = 0; i < arcs.count; i++)
        print = fingerprint_add(print, (uint64_t)arcs.items[i].place << 32 |
                                           (uint32_t)arcs.items[i].tokens);
    return fingerprint_add(print, arcs.count);
}

uint64_t net_fingerprint(const Net *net) {
    uint64_t print = fingerprint_expr(fingerprint_expr(0, net->goal), net->taboo);
    for (uint32_t p = 0; p < net->place_count; p++)
        print = fingerprint_add(print, (uint64_t)net->initial[p]);
    print = net->reward ? fingerprint_expr(print, net->reward) : print;
    for (const Transition *t = net->transitions; t < net->transitions + net->transition_count;
         t++) {
        print = add_arcs(add_arcs(print, t->inputs), t->effect);
        print = t->impulse != 0 ? fingerprint_bytes(print, &t->impulse, sizeof t->impulse) : print;
        for (uint32_t i = 0; i < t->variable_arcs.count; i++) {
            VariableArc arc = t->variable_arcs.items[i];
            print = fingerprint_expr(fingerprint_expr(fingerprint_add(print, arc.place), arc.taken),
                                     arc.given);
        }
        print = fingerprint_expr(fingerprint_expr(print, t->guard), t->rate);
        print = fingerprint_add(fingerprint_add(print, t->timing),
                                t->timing == TIMING_DELAY       ? t->delay.kind
                                : t->timing == TIMING_IMMEDIATE ? (uint32_t)t->priority
                                                                : 0);
        print =
            fingerprint_expr(fingerprint_expr(print, t->delay.arguments[0]), t->delay.arguments[1]);
    }
    return print;
}
