/* The independent parts of a net, as nets that keep its numbering of places. Two modules share no
 * place that can change, and the goal is that any one module meets a condition of its own. A
 * Modules owns its arrays and borrows from the net. */
#ifndef SIM_PROBLEM_MODULES_H
#define SIM_PROBLEM_MODULES_H

#include "model/net/target.h"
#include "model/reduce/decomposition.h"

typedef struct {
    Net net;       /* the whole net's places, with the module's transitions only */
    Target target; /* its part of the goal; taboo in the regeneration state */
    const uint32_t *places;
    uint32_t place_count;
} Module;

typedef struct {
    Arena arena;
    Decomposition series;
    Module *items;
    uint32_t count;
    uint32_t *of_transition; /* each transition's module */
    uint32_t *local_number;  /* and its number there */
} Modules;

/* With no `regeneration_state`, or where nothing is independent, the one module is the net with
 * `target`.
 */
Modules modules_find(const Net *net, Target target, const Tokens *regeneration_state);
void modules_free(Modules *modules);

#endif
