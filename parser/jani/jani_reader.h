/* What the parts of the JANI reader share, in the order in which they run.
 *
 * The reader owns its tables and arrays; names and JSON nodes are borrowed from its document, and
 * expressions live in the net's arena. After a refusal an expression is some number, never NULL. */
#ifndef PARSER_JANI_JANI_READER_H
#define PARSER_JANI_JANI_READER_H

#include "parser/build/builder.h"
#include "parser/jani/jani_document.h"

typedef enum { JANI_CONSTANT, JANI_VARIABLE, JANI_TRANSIENT } JaniKind;

typedef struct {
    JaniKind kind;
    const json_t *declaration;
    const Expr *value;   /* NULL for an open constant that no -D gives */
    const Expr *initial; /* of a transient variable: its value where nothing sets it */
    uint32_t place;      /* of a variable */
    const void *setter;  /* the automaton whose locations set a transient variable */
    bool set_by_edges;   /* a transient variable that is a reward on steps */
} JaniSymbol;

/* A place holds its variable plus `offset`, and must stay within `least` and `most`. */
typedef struct {
    const char *variable;
    Tokens offset, least, most;
} JaniPlace;

/* Tables of indices: into the reader's symbols, and into `definitions`. */
typedef struct {
    json_t *symbols, *functions;
    const json_t *definitions;
} JaniScope;

/* One element of the system. */
typedef struct {
    json_t *node;
    const json_t *element; /* its entry in the system */
    const char *name;
    JaniScope scope;
    json_t *locations;    /* a table */
    const Expr *location; /* its place, or NULL if it has only one location */
} JaniAutomaton;

/* An edge's assignment to a transient variable. Its value is read only if a reward needs it. */
typedef struct {
    const JaniSymbol *symbol;
    const JaniAutomaton *automaton;
    const json_t *node;
} JaniStepValue;

/* A transition of the net, with its span of the reader's `step_values`. */
typedef struct {
    uint32_t transition;
    size_t first, count;
} JaniStep;

/* A global function without parameters, or a global variable that is offset or that locations set.
 */
typedef struct {
    const char *name;  /* in the net; NULL if it is no such thing */
    const Expr *value; /* NULL until it is needed */
    bool is_open;      /* it is being worked out */
} JaniDefinition;

typedef struct {
    JaniDocument document;
    NetBuilder *builder;
    const Overrides *overrides;
    Arena *arena; /* the net's */
    JaniScope global;
    ARRAY(JaniSymbol) symbols;
    ARRAY(JaniPlace) places;
    ARRAY(JaniAutomaton) automata;
    ARRAY(JaniStepValue) step_values;
    ARRAY(JaniStep) steps;
    ARRAY(JaniDefinition) definitions; /* one for each global function, and then the variables */
    ARRAY(size_t) defined;             /* those with a value, each after all that it uses */
    json_t *names; /* those of the net, each with the last suffix that it was given */
    const Expr *zero, *one;
    uint64_t work, transients_read;
    bool edges_known;
    bool transients_known; /* their values by location have been read */
    bool met_step_reward;  /* an expression has named a variable that is `set_by_edges` */
} JaniReader;

/* jani_expr.c */

/* Counts steps of writing the model out, and refuses past the limit. */
bool jani_spend(JaniReader *reader, const json_t *node, uint64_t steps);

/* `automaton` is NULL outside one. Returns NULL if the name is not declared. */
JaniSymbol *jani_symbol(JaniReader *reader, const JaniAutomaton *automaton, const char *name);

/* The expression `owner[key]`, which must be there. */
const Expr *jani_expr(JaniReader *reader, const JaniAutomaton *automaton, const json_t *owner,
                      const char *key);
/* The same during a step, where only its edges set transient variables. */
const Expr *jani_step_expr(JaniReader *reader, const JaniStep *step, const json_t *owner,
                           const char *key);
const Expr *jani_constant(JaniReader *reader, const json_t *owner, const char *key);
/* The same for a parameter, which goes on following those in it. */
const Expr *jani_definition(JaniReader *reader, const json_t *owner, const char *key);

/* The value of the global function of this number, which has no parameters. */
const Expr *jani_formula(JaniReader *reader, size_t number);

/* The expression `owner[key].exp`, or NULL if `owner` has no `key`. */
const Expr *jani_wrapped(JaniReader *reader, const JaniAutomaton *automaton, const json_t *owner,
                         const char *key);

/* Like expr_apply, but refuses at `node` what is past the limits on expressions. */
const Expr *jani_apply(JaniReader *reader, const json_t *node, ExprKind kind, uint32_t count,
                       const Expr *const *operands);

/* Compares `expr` with a number. */
const Expr *jani_compare(JaniReader *reader, ExprKind kind, const Expr *expr, double number);

/* jani_state.c */

/* `name`, with a suffix if the net has that name already. */
const char *jani_fresh_name(JaniReader *reader, const char *name);

/* The index of the location `owner.location`. */
size_t jani_location(JaniReader *reader, const JaniAutomaton *automaton, const json_t *owner);

/* Constants, functions, variables, and the automata with their locations. */
void jani_read_state(JaniReader *reader);

/* jani_edges.c */
void jani_read_edges(JaniReader *reader);

/* jani_names.c: the definitions, as names for the options and as the net's `let`s. */
void jani_name_definitions(JaniReader *reader);
void jani_read_options(JaniReader *reader);
void jani_add_lets(JaniReader *reader);

/* jani_reward.c */

typedef enum { JANI_TIME = 1 << 0, JANI_STEPS = 1 << 1 } JaniAccumulation;

/* The JaniAccumulation bits of `node.accumulate`; 0 without one. */
unsigned jani_accumulation(JaniReader *reader, const json_t *node);

/* The reward `node.exp`, divided by `divisor`. */
const Reward *jani_reward(JaniReader *reader, const json_t *node, unsigned accumulation,
                          double divisor);

/* jani_question.c */

typedef struct {
    Measure measure;
    const Expr *goal, *taboo; /* either is NULL if the measure uses none */
    bool goal_comes_later;    /* the goal does not count at time 0 */
} JaniQuestion;

JaniQuestion jani_question(JaniReader *reader, const json_t *property);

/* jani_property.c: sets the goal, the taboo set and the measure, if a property is asked. */
void jani_read_property(JaniReader *reader);

#endif
