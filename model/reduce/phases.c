#include "model/reduce/phases.h"

#include "model/base/tuning.h"
#include "model/net/delay.h"
#include "model/net/rewrite.h"
#include "model/reduce/extension.h"

typedef struct {
    Extension extension;
    uint32_t *takers; /* how many transitions take tokens from each place */
} Phaser;

bool phases_can_replace(const Transition *transition) {
    const Delay *delay = &transition->delay;
    if (transition->timing != TIMING_DELAY || !DISTRIBUTIONS[delay->kind]->phase_rate ||
        !delay->arguments[0]->constant || (delay->arguments[1] && !delay->arguments[1]->constant) ||
        delay_fault(delay, NULL))
        return false;
    double phases = delay->arguments[0]->value;
    return phases == floor(phases) && phases <= PHASES_MOST;
}

/* Where clock_change() drops its clock; NULL if only its own firing can disable it. */
static const Expr *disabled_condition(const Phaser *phaser, const Transition *transition) {
    Arena *arena = phaser->extension.arena;
    Exprs conditions = {0};
    uint32_t others = 0;
    ARRAY_PUSH(conditions, transition->guard);
    for (const Arc *arc = transition->inputs.items;
         arc < transition->inputs.items + transition->inputs.count; arc++) {
        ARRAY_PUSH(conditions,
                   expr_compared(arena, expr_place(arena, arc->place), EXPR_AT_LEAST, arc->tokens));
        others += phaser->takers[arc->place];
    }
    for (uint32_t i = 0; i < transition->effect.count; i++)
        others -= transition->effect.items[i].tokens < 0 && !transition->variable_arcs.count;
    const Expr *enabled = expr_joined(arena, EXPR_AND, &conditions);
    return others || !transition->guard->constant ? expr_unary(arena, EXPR_NOT, enabled) : NULL;
}

static void replace(Phaser *phaser, Transition *last, const Transition *original) {
    Arena *arena = phaser->extension.arena;
    const Delay *delay = &original->delay;
    Tokens steps = (Tokens)delay->arguments[0]->value - 1;
    last->timing = TIMING_RATE;
    last->delay = (Delay){0};
    last->rate = delay_phase_rate(delay, arena);
    if (!steps)
        return;
    uint32_t phase = extension_add_place(
        &phaser->extension, arena_format(arena, "phase of %s", last->name), last->where);
    Transition *step =
        &phaser->extension.made->transitions[phaser->extension.made->transition_count++];
    *step = *last;
    step->variable_arcs.count = 0;
    step->impulse = 0;
    step->effect = arcs_with(arena, (Arcs){0}, phase, 1);
    step->guard = expr_binary(arena, EXPR_AND, last->guard,
                              expr_compared(arena, expr_place(arena, phase), EXPR_LESS, steps));
    last->inputs = arcs_with(arena, last->inputs, phase, steps);
    last->effect = arcs_with(arena, last->effect, phase, -steps);
    const Expr *disabled = disabled_condition(phaser, original);
    if (disabled)
        extension_add_drain(&phaser->extension, phase, 0, disabled);
}

const Net *phases_written_out(const Net *net, const Expr *taboo, Arena *arena, uint32_t *replaced) {
    const Transition *end = net->transitions + net->transition_count;
    *replaced = 0;
    for (const Transition *own = net->transitions; own < end; own++)
        *replaced += phases_can_replace(own);
    if (!*replaced)
        return NULL;
    Phaser phaser = {extension_begin(net, taboo, *replaced, arena),
                     arena_allocate(arena, net->place_count, sizeof(uint32_t))};
    for (const Transition *own = net->transitions; own < end; own++)
        for (uint32_t i = 0; i < own->effect.count; i++)
            phaser.takers[own->effect.items[i].place] +=
                transition_may_take(own, own->effect.items[i]);
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (phases_can_replace(&net->transitions[t]))
            replace(&phaser, &phaser.extension.made->transitions[t], &net->transitions[t]);
    return extension_finish(&phaser.extension);
}
