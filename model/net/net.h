/* A stochastic Petri net with every array written out, and the questions asked of it.
 *
 * A Net owns, through its arena, all that it points to. Once a reader has returned it, it is never
 * changed, so threads may share it. A marking is an array of Tokens, one for each place. */
#ifndef MODEL_NET_NET_H
#define MODEL_NET_NET_H

#include "model/base/arena.h"
#include "model/base/error.h"
#include "model/distributions/distribution.h"
#include "model/net/expr.h"
#include "model/net/fault_tree.h"
#include "model/net/limits.h"
#include "model/net/measure.h"

/* One number. A list has one Parameter for each element, side by side. */
typedef struct {
    const char *name;  /* "size[2]" for an element */
    const char *list;  /* "size" for an element, else NULL */
    const Expr *value; /* the EXPR_PARAMETER node that stands for it */
} Parameter;

typedef struct {
    const char *name; /* "down[2]" for an element of an array */
    Location where;
} Place;

/* The user's name for an expression over several places. Only text that is shown uses it. */
typedef struct {
    const char *name;
    const Expr *value;
} Let;

typedef struct {
    uint32_t place;
    Tokens tokens;
} Arc;

/* Sorted by place, each place at most once, and none with 0 tokens. */
typedef struct {
    const Arc *items;
    uint32_t count;
} Arcs;

/* All the arcs between a transition and one place, if a weight among them depends on the marking.
 * Both are read before the firing. */
typedef struct {
    uint32_t place;
    const Expr *taken, *given;
} VariableArc;

/* Sorted by place. */
typedef struct {
    const VariableArc *items;
    uint32_t count;
} VariableArcs;

typedef enum { TIMING_RATE, TIMING_IMMEDIATE, TIMING_DELAY } Timing;

typedef struct {
    DelayKind kind;
    const Expr *arguments[2]; /* read in the marking where the clock is drawn; NULL if unused */
} Delay;

typedef struct {
    uint32_t place;
    Tokens least, most;
} TokenBound;

/* A transition's input arcs, guard and rate in the form that is quickest to evaluate. */
typedef struct {
    const TokenBound *bounds;
    const Expr *guard; /* what the bounds leave of it, or NULL */
    const Expr *rate;  /* NULL if it is factor * (offset + slope * place) */
    double factor, offset, slope;
    uint32_t place, bound_count;
} Compiled;

typedef enum { ROLE_REPAIR, ROLE_FAILURE } Role;

typedef struct {
    const char *name; /* "fail[2]" for an element of an array */
    Location where;
    Arcs inputs;
    Arcs effect;       /* outputs less inputs */
    const Expr *guard; /* all its `when` clauses; the constant 1 without any */
    Compiled compiled;
    Timing timing;
    const Expr *rate; /* or the weight of an immediate one; NULL with a delay */
    const Expr *pace; /* the rate; for a delay, 1 over its scale, which stands in where times do not
                         matter */
    int32_t priority; /* of an immediate one */
    Delay delay;
    const char *fault; /* what a negative rate stands for, in a reader's words; or NULL */
    int32_t order;
    Role role;
    bool order_given, role_given; /* by a clause, not inferred */
    bool order_varies;  /* false if `order` holds in every marking: see model/analysis/order.h */
    bool order_rounded; /* from a power of eps that is not whole */
    /* Their places have no input arc, since the guard asks for the tokens. In the effect they have
     * a stand-in: 1 if tokens may be given, else -1. */
    VariableArcs variable_arcs;
    double impulse; /* what a firing earns, in a net that has a `reward` */
} Transition;

/* A part of a file that another tool would read otherwise, in the markings where `condition` holds.
 */
typedef struct {
    const char *message;
    Location where;
    const Expr *condition;
} Ambiguity;

typedef struct {
    Arena arena;
    const char *name;
    Parameter *parameters;
    Place *places;
    Transition *transitions;
    Measure *measures; /* at least one */
    const Let *lets;
    uint32_t parameter_count, place_count, transition_count, measure_count, let_count;
    const Tokens *initial;
    const Expr *goal;
    const Expr *taboo;      /* "is the initial marking" unless `taboo_given` */
    const Expr *importance; /* the user's own for splitting, or NULL */
    /* NULL but in a net that is derived for a reward. A measure of the time in the goal then counts
     * what is earned there, at this rate; and mttf counts what is earned until the goal. */
    const Expr *reward;
    bool taboo_given;
    Location goal_where;
    const Ambiguity *ambiguities; /* the first few that are not shown to be harmless */
    uint32_t ambiguity_count;
    const FaultTree *tree;   /* NULL unless it was read from one */
    const Parameter *rarity; /* the parameter eps if a rate or weight uses it, or NULL */
    double eps;              /* its value, or what stands in for it; positive */
} Net;

void net_free(Net *net);

/* False if it asks only for rewards that no goal ends. */
bool net_needs_goal(const Net *net);

/* NULL if the net is a Markov chain. */
const Transition *net_first_delay(const Net *net);

/* NULL if there is none. */
const Transition *net_first_variable_arc(const Net *net);
const VariableArc *transition_variable_arc(const Transition *transition, uint32_t place);

/* Whether a firing may lower the tokens in the place of an arc of its effect. */
bool transition_may_take(const Transition *transition, Arc arc);

/* Its inputs plus its effect, without variable arcs, in the order of Arcs. The caller releases them
 * with memory_free(). */
Arc *transition_outputs(const Transition *transition, uint32_t *count);

/* The condition that the marking is `marking`, made in `arena`. */
const Expr *net_marking_condition(const Net *net, const Tokens *marking, Arena *arena);

typedef struct {
    char text[320];
} MarkingName;

/* For messages: "x1=2, x2=1", without the empty places, and cut short with "..." if long. */
MarkingName net_marking_name(const Net *net, const Tokens *marking);

#endif
