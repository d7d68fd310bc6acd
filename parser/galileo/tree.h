/* A dynamic fault tree as the stages of its reader hand it on. A Tree owns its arrays and its own
 * arena; expressions live in the net's. */
#ifndef PARSER_GALILEO_TREE_H
#define PARSER_GALILEO_TREE_H

#include "model/net/rewrite.h"
#include "model/reduce/subnet.h"
#include "parser/build/builder.h"
#include "parser/source/scanning.h"

enum { MAX_TREE_DEPTH = 300, MAX_TREE_ELEMENTS = 100000 };

#define NO_ELEMENT UINT32_MAX

typedef enum {
    ELEMENT_START, /* it has failed at time 0, and triggers the events that have only a probability
                    */
    ELEMENT_EVENT,
    ELEMENT_VOTE, /* `and` and `or` too */
    ELEMENT_PAND,
    ELEMENT_POR,
    ELEMENT_SPARE,
    ELEMENT_SEQ,
    /* These never fail. */
    ELEMENT_MUTEX,
    ELEMENT_DEPENDENCY,
    ELEMENT_INSPECTION,
} TreeElementKind;

/* Whether children that fail together are in order. */
typedef enum { TIES_UNSAID, TIES_INCLUSIVE, TIES_EXCLUSIVE } TieRule;

/* A name, or with a value an attribute. */
typedef struct {
    const char *name;
    Location where;
    bool is_quoted;
    const Expr *value;
} TreeWord;

typedef struct {
    TreeWord name;
    const char *label;
    TreeElementKind kind;
    const TreeWord *named; /* its children, as written */
    uint32_t named_count;
    Numbers children;
    Numbers parents; /* the gates whose failure it bears on */

    uint32_t threshold; /* of a vote */
    uint32_t stand_in;  /* of a gate that is a dependent: the event that fails in its place */
    TieRule ties;
    bool is_cold; /* a `csp` */
    /* NULL where not given. An inspection has the rate of its phases, or with none its period. */
    const Expr *rate, *dormancy, *probability, *repair;
    Delay lifetime; /* of an event, if its first argument is set */
    Tokens phases, interval;

    Numbers links;                  /* of an event: those that fail it */
    Numbers inspectors;             /* the inspections that can renew it */
    bool is_trigger, is_restricted; /* by a seq or a mutex, directly or through gates */
    bool is_listed;                 /* by an inspection */
    bool is_under_top;
    bool is_repairable; /* it may work again once it has failed */
    uint32_t height;
} TreeElement;

/* One dependent of a dependency. */
typedef struct {
    uint32_t gate, trigger, event;
    uint32_t position;       /* among the gate's dependents, from 0 */
    const Expr *probability; /* NULL for 1 */
    bool is_condition; /* the event counts as failed while the trigger is, and nothing fires */
} TreeLink;

typedef struct {
    Scanning scanning;
    NetBuilder *builder;
    const Overrides *overrides;
    Arena arena;
    ARRAY(TreeElement) elements; /* the first is the start */
    ARRAY(TreeLink) links;
    ARRAY(TreeWord) words; /* of the statement that is being parsed */
    struct TreeName *names;
    TreeWord top_name;
    uint32_t top;
    Numbers order; /* children come before their parents */
    Numbers seqs;
    bool is_repairable;   /* any event is */
    bool asks_only_top;   /* no option can look at another element */
    Numbers marks, stack; /* for tree_causes() */
    uint32_t search;
    uint64_t work;
} Tree;

#define tree_refuse(tree, ...) scanning_refuse(&(tree)->scanning, __VA_ARGS__)

static inline Arena *tree_arena(const Tree *tree) {
    return &tree->builder->net->arena;
}

static inline bool element_can_fail(const TreeElement *element) {
    return element->kind <= ELEMENT_SEQ;
}

/* A seq that is neither the top nor under a gate only restricts its children. */
static inline bool tree_is_gate(const Tree *tree, uint32_t number) {
    const TreeElement *element = &tree->elements.items[number];
    return element_can_fail(element) &&
           (element->kind != ELEMENT_SEQ || element->parents.count || number == tree->top);
}

/* Whether it is an event that fails by itself in time. */
static inline bool element_has_lifetime(const TreeElement *element) {
    return element->kind == ELEMENT_EVENT &&
           (element->lifetime.arguments[0] ||
            (element->rate && !expr_is_literally(element->rate, 0)));
}

static inline bool element_shows_wear(const TreeElement *event) {
    return event->interval && event->interval <= event->phases;
}

static inline bool element_is_restriction(const TreeElement *element) {
    return element->kind == ELEMENT_SEQ || element->kind == ELEMENT_MUTEX;
}

/* lexer.l */
void galileo_parse_text(Tree *tree);

/* statements.c: what the grammar finds. Each returns false or NULL after an error. */
bool tree_set_top(Tree *tree, TreeWord name);
bool tree_add_parameter(Tree *tree, TreeWord name);
bool tree_add_element(Tree *tree, TreeWord name); /* it takes the `words` */
const Expr *tree_parameter(Tree *tree, TreeWord name);
const Expr *tree_operate(Tree *tree, Location where, ExprKind kind, const Expr *left,
                         const Expr *right);

/* That the file can be read otherwise here. It becomes a warning of each result. */
void tree_warn(Tree *tree, Location where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* attributes.c: makes a basic event of the `words`. */
bool tree_read_attributes(Tree *tree, TreeElement *event);

/* names.c. The table holds elements, parameters and what the net adds to them. */
bool tree_declare(Tree *tree, TreeWord name, uint32_t element, const Expr *parameter);
bool tree_look_up(Tree *tree, TreeWord name, uint32_t *element, const Expr **parameter);
const char *tree_fresh_name(Tree *tree, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void tree_free_names(Tree *tree);

/* structure.c: finds the children, the parents, the links and the order, or refuses the tree. */
bool tree_connect(Tree *tree);

/* Lists in `found` all that can make the element fail at once, and itself. It does not enter those
 * for which `ignored`, which may be NULL, is set. Refuses past the limit on work. */
bool tree_causes(Tree *tree, uint32_t element, const bool *ignored, Numbers *found);

/* The same for the events that lie under it, or are it. */
bool tree_events_under(Tree *tree, uint32_t element, Numbers *events);

/* The spare gates that have it as a child, and as their first. */
uint32_t tree_spare_parents(const Tree *tree, const TreeElement *element);
uint32_t tree_primary_parents(const Tree *tree, uint32_t element);

/* simultaneity.c: warns where the order of simultaneous failures may matter, and makes a condition
 * of each link that cannot take part in that. */
bool tree_check_simultaneity(Tree *tree);

#endif
