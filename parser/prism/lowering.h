/* Writes PRISM's syntax trees as a JANI document, each of whose objects knows its place in the
 * text. All variables become global. The document owns every node that is made, so the pointers
 * here are borrowed. After a refusal the functions return harmless nodes, never NULL. */
#ifndef PARSER_PRISM_LOWERING_H
#define PARSER_PRISM_LOWERING_H

#include "parser/jani/jani_document.h"
#include "parser/prism/prism_syntax.h"

typedef struct {
    const PrismNode *node;
    bool is_written, is_open; /* of a constant: it is in the document; it is on its way there */
} PrismSymbol;

/* A module, as declared or as a copy. */
typedef struct {
    const PrismNode *node, *body; /* the first of its variables and commands */
    json_t *renamings;            /* from a name to its new one; NULL unless it is a copy */
    json_t *formulas;             /* the same for the formulas that have been copied for it */
    json_t *actions;              /* a table of those that it has */
} PrismModule;

typedef struct {
    JaniDocument document;
    Arena *arena;
    json_t *names; /* a table of the `symbols`: constants, formulas, labels and variables */
    ARRAY(PrismSymbol) symbols;
    ARRAY(PrismModule) modules;
    ARRAY(const PrismNode *) rewards;
    json_t *reward_names; /* of their transient variables */
    json_t *constants, *functions, *variables;
    unsigned depth;
    Location refused_at; /* the first refusal, which has not been reported */
    const char *refusal;
} PrismLowering;

/* nodes.c */

void lowering_refuse(PrismLowering *lowering, Location where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The arguments are pairs of a key and a node, and end with NULL. A node that is NULL is left out.
 */
json_t *lowering_object(PrismLowering *lowering, Location where, ...) __attribute__((sentinel));
json_t *lowering_list(PrismLowering *lowering);
json_t *lowering_text(PrismLowering *lowering, const char *text);
json_t *lowering_number(PrismLowering *lowering, double number);
json_t *lowering_operation(PrismLowering *lowering, Location where, const char *operation,
                           json_t *left, json_t *right);

/* The operation on all the items of a list, which is not empty. */
json_t *lowering_chain(PrismLowering *lowering, Location where, const char *operation,
                       const json_t *list);

/* These return the list or the object. */
json_t *lowering_add(json_t *list, json_t *item);
json_t *lowering_set(json_t *object, const char *key, json_t *value);

/* expressions.c */

/* Enters a constant, a formula, a label or a variable. */
void lowering_declare(PrismLowering *lowering, const char *name, const PrismNode *node);

/* A name that the text cannot use, since its symbol has no node. Call it once the definitions are
 * written. */
const char *lowering_fresh_name(PrismLowering *lowering, const char *name);

/* NULL if there is none. */
PrismSymbol *lowering_symbol(const PrismLowering *lowering, const char *name);

/* `module` may be NULL in both. */
const char *lowering_renamed(const PrismModule *module, const char *name);
json_t *lowering_expr(PrismLowering *lowering, const PrismModule *module, const PrismNode *node);

/* The constants, each after those that it uses, and the formulas and labels. */
void lowering_write_definitions(PrismLowering *lowering);

/* modules.c: declares the model's names. Then writes its variables, and returns the condition that
 * its `init` block sets, or NULL. */
void lowering_declare_model(PrismLowering *lowering, const PrismNode *model);
json_t *lowering_write_variables(PrismLowering *lowering, const PrismNode *model);

/* An automaton has one location. `action` may be empty, and `transient_values` NULL. */
json_t *lowering_edge(PrismLowering *lowering, Location where, const char *action, json_t *guard,
                      json_t *rate, json_t *assignments);
json_t *lowering_automaton(PrismLowering *lowering, Location where, const char *name, json_t *edges,
                           json_t *transient_values);

/* The list of the modules' automata. */
json_t *lowering_automata(PrismLowering *lowering);

/* rewards.c: each structure is a transient variable. */
void lowering_declare_rewards(PrismLowering *lowering);

/* The assignments to them in a step with this action, which may be empty; with NULL, in a state. */
json_t *lowering_earnings(PrismLowering *lowering, const char *action);

/* The variable that a query names by its title or its number, or else the first. */
json_t *lowering_reward(PrismLowering *lowering, const PrismNode *query, bool *has_steps);

/* system.c: sets the 'actions', the 'automata' and the 'system' of the root. */
void lowering_compose(PrismLowering *lowering, const PrismNode *model, json_t *root);

/* properties.c: one that cannot be asked holds its refusal. */
json_t *lowering_property(PrismLowering *lowering, const PrismNode *property, const char *name);

#endif
