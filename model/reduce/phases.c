#include "model/reduce/phases.h"

#include "model/base/tuning.h"
#include "model/net/delay.h"
#include "model/net/rewrite.h"

#include <string.h>

typedef struct {
    Net *made;
    Arena *arena;
    uint32_t *takers; /* how many transitions take tokens from each place */
    int32_t priority; /* above that of any of the net's own */
} Phaser;

bool phases_can_replace(const Transition *transition) {
    const Delay *delay = &transition->delay;
    if (transition->timing != TIMING_DELAY ||
        (delay->kind != DELAY_ERLANG && delay->kind != DELAY_GAMMA) ||
        !delay->arguments[0]->constant || !delay->arguments[1]->constant ||
        delay_fault(delay, NULL))
        return false;
    double phases = delay->arguments[0]->value;
    return phases == floor(phases) && phases <= PHASES_MOST;
}

static uint32_t add_place(Phaser *phaser, const char *name, Location where) {
    phaser->made->places[phaser->made->place_count] = (Place){name, where};
    return phaser->made->place_count++;
}

/* The place comes after all others. */
static Arcs with_arc(Arena *arena, Arcs arcs, uint32_t place, Tokens tokens) {
    Arc *items = arena_allocate(arena, (size_t)arcs.count + 1, sizeof *items);
    for (uint32_t i = 0; i < arcs.count; i++)
        items[i] = arcs.items[i];
    items[arcs.count] = (Arc){place, tokens};
    return (Arcs){items, arcs.count + (tokens != 0)};
}

/* Takes the place's tokens down to `least` at once, where `guard` holds. */
static void add_drain(Phaser *phaser, uint32_t place, Tokens least, const Expr *guard) {
    Net *made = phaser->made;
    made->transitions[made->transition_count++] =
        (Transition){made->places[place].name,
                     made->places[place].where,
                     with_arc(phaser->arena, (Arcs){0}, place, least + 1),
                     with_arc(phaser->arena, (Arcs){0}, place, -1),
                     guard,
                     .timing = TIMING_IMMEDIATE,
                     .rate = expr_number(phaser->arena, 1),
                     .priority = phaser->priority};
}

/* Where its clock is dropped; NULL if only its own firing can disable it. */
static const Expr *disabled_condition(const Phaser *phaser, const Transition *transition) {
    Arena *arena = phaser->arena;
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
        others -= transition->effect.items[i].tokens < 0;
    const Expr *enabled = expr_joined(arena, EXPR_AND, &conditions);
    return others || !transition->guard->constant ? expr_unary(arena, EXPR_NOT, enabled) : NULL;
}

static void replace(Phaser *phaser, Transition *last, const Transition *original) {
    Arena *arena = phaser->arena;
    const Delay *delay = &original->delay;
    Tokens steps = (Tokens)delay->arguments[0]->value - 1;
    last->timing = TIMING_RATE;
    last->delay = (Delay){0};
    last->rate = delay->kind == DELAY_ERLANG
                     ? delay->arguments[1]
                     : expr_binary(arena, EXPR_DIVIDE, expr_number(arena, 1), delay->arguments[1]);
    if (!steps)
        return;
    uint32_t phase = add_place(phaser, arena_format(arena, "phase of %s", last->name), last->where);
    Transition *step = &phaser->made->transitions[phaser->made->transition_count++];
    *step = *last;
    step->effect = with_arc(arena, (Arcs){0}, phase, 1);
    step->guard = expr_binary(arena, EXPR_AND, last->guard,
                              expr_compared(arena, expr_place(arena, phase), EXPR_LESS, steps));
    last->inputs = with_arc(arena, last->inputs, phase, steps);
    last->effect = with_arc(arena, last->effect, phase, -steps);
    const Expr *disabled = disabled_condition(phaser, original);
    if (disabled)
        add_drain(phaser, phase, 0, disabled);
}

/* The start lies in the taboo set, which counts only once one of the net's own has fired. */
static void note_firings(Phaser *phaser, uint32_t own_transitions) {
    Net *made = phaser->made;
    Arena *arena = phaser->arena;
    uint32_t fired = add_place(phaser, "has fired", NOWHERE);
    for (uint32_t t = 0; t < own_transitions; t++)
        made->transitions[t].effect = with_arc(arena, made->transitions[t].effect, fired, 1);
    add_drain(phaser, fired, 1, expr_number(arena, 1));
    made->taboo = expr_binary(arena, EXPR_AND, made->taboo,
                              expr_compared(arena, expr_place(arena, fired), EXPR_AT_LEAST, 1));
}

static Net *roomy_copy(const Net *net, uint32_t delays, Arena *arena) {
    Net *made = arena_allocate(arena, 1, sizeof *made);
    size_t places = (size_t)net->place_count + delays + 1;
    Tokens *initial = arena_allocate(arena, places, sizeof *initial);
    *made = net_without_structure(net);
    made->places = arena_allocate(arena, places, sizeof(Place));
    made->transitions =
        arena_allocate(arena, net->transition_count + 2 * (size_t)delays + 1, sizeof(Transition));
    for (; made->place_count < net->place_count; made->place_count++) {
        made->places[made->place_count] = net->places[made->place_count];
        initial[made->place_count] = net->initial[made->place_count];
    }
    made->transition_count = net->transition_count;
    memcpy(made->transitions, net->transitions, net->transition_count * sizeof(Transition));
    made->initial = initial;
    made->goal = net->goal;
    return made;
}

const Net *phases_written_out(const Net *net, const Expr *taboo, Arena *arena, uint32_t *replaced) {
    int32_t highest = 0;
    *replaced = 0;
    for (const Transition *own = net->transitions; own < net->transitions + net->transition_count;
         own++) {
        *replaced += phases_can_replace(own);
        highest =
            own->timing == TIMING_IMMEDIATE && own->priority > highest ? own->priority : highest;
    }
    *replaced *= highest < INT32_MAX;
    if (!*replaced)
        return NULL;
    Phaser phaser = {roomy_copy(net, *replaced, arena), arena,
                     arena_allocate(arena, net->place_count, sizeof(uint32_t)), highest + 1};
    Net *made = phaser.made;
    made->taboo = taboo ? taboo : expr_number(arena, 0);
    for (const Transition *own = net->transitions; own < net->transitions + net->transition_count;
         own++)
        for (uint32_t i = 0; i < own->effect.count; i++)
            phaser.takers[own->effect.items[i].place] += own->effect.items[i].tokens < 0;
    for (uint32_t t = 0; t < net->transition_count; t++)
        if (phases_can_replace(&net->transitions[t]))
            replace(&phaser, &made->transitions[t], &net->transitions[t]);
    if (expr_holds(made->taboo, net->initial))
        note_firings(&phaser, net->transition_count);
    for (uint32_t t = 0; t < made->transition_count; t++)
        transition_complete(&made->transitions[t], arena);
    return made;
}
