/* A JANI reward as what is earned in unit time, and what each transition earns when it fires. */
#include "parser/jani/jani_reader.h"

#include <string.h>

unsigned jani_accumulation(JaniReader *reader, const json_t *node) {
    const json_t *list = json_object_get(node, "accumulate");
    if (list && !json_is_array(list))
        jani_refuse(&reader->document, node, "'accumulate' must be a list");
    unsigned accumulation = 0;
    JANI_EACH(&reader->document, list, i) {
        const char *what = json_string_value(json_array_get(list, i));
        if (what && jani_among(what, "time steps"))
            accumulation |= strcmp(what, "time") == 0 ? JANI_TIME : JANI_STEPS;
        else
            jani_refuse(&reader->document, node,
                        "a reward can accumulate over 'time' and 'steps', but not '%s'",
                        what ? what : "?");
    }
    return accumulation;
}

static const Expr *divided(JaniReader *reader, const json_t *node, const Expr *expr,
                           double divisor) {
    jani_spend(reader, node, expr->size);
    return divisor == 1 ? expr : jani_compare(reader, EXPR_DIVIDE, expr, divisor);
}

static void read_impulses(JaniReader *reader, const json_t *node, double divisor, Reward *reward) {
    ARRAY(Impulse) impulses = {0};
    const Expr *plain = jani_step_expr(reader, &(JaniStep){0}, node, "exp");
    for (size_t i = 0; i < reader->steps.count && !reader->document.failed; i++) {
        const JaniStep *step = &reader->steps.items[i];
        const Expr *amount = step->count ? jani_step_expr(reader, step, node, "exp") : plain;
        if (!expr_is_zero(amount))
            ARRAY_PUSH(impulses,
                       (Impulse){step->transition, divided(reader, node, amount, divisor)});
    }
    reward->impulses = arena_copy(reader->arena, impulses.items, impulses.count, sizeof(Impulse));
    reward->impulse_count = (uint32_t)impulses.count;
    memory_free(impulses.items);
}

const Reward *jani_reward(JaniReader *reader, const json_t *node, unsigned accumulation,
                          double divisor) {
    Reward reward = {.rate = reader->zero};
    if (accumulation & JANI_TIME)
        reward.rate = divided(reader, node, jani_expr(reader, NULL, node, "exp"), divisor);
    if (accumulation & JANI_STEPS)
        read_impulses(reader, node, divisor, &reward);
    return arena_copy(reader->arena, &reward, 1, sizeof reward);
}
