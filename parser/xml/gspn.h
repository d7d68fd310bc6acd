/* A net as the XML formats draw it: nodes with ids, arcs between them, and constants. This turns
 * its inhibitor arcs and capacities into guards, and its servers into rates.
 *
 * Nodes live in the Gspn's arena and borrow their strings. A function that fails has reported why.
 */
#ifndef PARSER_XML_GSPN_H
#define PARSER_XML_GSPN_H

#include "model/base/hash.h"
#include "parser/spn/spn.h"
#include "parser/xml/xml.h"

typedef enum { GSPN_PLACE, GSPN_TRANSITION, GSPN_CONSTANT, GSPN_REFERENCE } GspnKind;
typedef enum { ARC_INPUT, ARC_OUTPUT, ARC_INHIBITOR } ArcKind;

typedef struct GspnArc {
    ArcKind kind;
    struct GspnNode *place;
    Tokens tokens;
    const Expr *weight; /* in place of `tokens`, if it depends on the marking */
    const XmlElement *element;
    struct GspnArc *next;
} GspnArc;

/* What the transition that is being read takes from a place, or gives to it. */
typedef struct {
    int64_t tokens;
    const Expr *weight; /* what depends on the marking is added to those; or NULL */
} GspnFlow;

typedef struct GspnNode {
    GspnKind kind;
    const char *id, *name;
    const XmlElement *element;
    const Expr *value;                /* of a place or a constant, once it is read */
    const Expr *capacity;             /* of a place; NULL without one */
    GspnFlow taken, given;            /* of a place */
    const struct ColourClass *domain; /* of a coloured place, whose `value` is its total */
    struct GspnNode *members;         /* of a coloured place: one for each colour */
    struct GspnNode *owner;           /* of such a member */
    GspnArc *arcs;                    /* of a transition */
    const char *definition;           /* of a constant; NULL if only -D can give it */
    bool whole, started;              /* a constant is an integer; its reading has begun */
    struct GspnNode *referent;        /* of a reference, once it is found */
    bool name_is_shared;
    UT_hash_handle hh, by_name;
} GspnNode;

/* Start with the first four, which are borrowed; end with gspn_free(). */
typedef struct {
    NetBuilder *builder;
    const Overrides *overrides;
    bool greatspn;     /* expressions are GreatSPN's, not PIPE's */
    const char *token; /* the one class of tokens in a net of PIPE */
    Arena arena;
    GspnNode *nodes, *constants; /* by id, in the file's order */
    GspnNode *named[2];          /* the first place and transition of each name */
    uint32_t counts[GSPN_REFERENCE + 1];
    unsigned depth; /* of the expression that is being read */
    uint64_t terms; /* read so far, in all expressions */
    struct ColourName *colour_names;
    uint64_t colour_count;
    const struct ColourClass *filtered; /* the domain of the tuple that `@` stands for, or NULL */
    uint32_t filtered_colour;

    bool past_end; /* an arc asked for the colour after the last, or before the first */
} Gspn;

void gspn_free(Gspn *gspn);
bool gspn_failed(const Gspn *gspn);

GspnNode *gspn_add_node(Gspn *gspn, GspnKind kind, const XmlElement *element, const char *id,
                        const char *name);
GspnNode *gspn_find(GspnNode *table, const char *id);
GspnNode *gspn_find_named(const Gspn *gspn, GspnKind kind, const char *name);

/* Its name, or its id if another node of its kind has that name too. */
const char *gspn_name(const GspnNode *node);

/* Refuses an element that has no meaning here. Returns false. */
bool gspn_refuse(Gspn *gspn, const XmlElement *element, const XmlElement *parent);

/* Of the root's children whose tags are among `tags`, the one that --net names, by its name or its
 * id; without --net, the only one. */
const XmlElement *gspn_choose_net(Gspn *gspn, const XmlElement *root, const char *tags,
                                  const char *(*name_of)(Gspn *, const XmlElement *));

/* `capacity` is negative for none. */
bool gspn_add_place(Gspn *gspn, GspnNode *place, Tokens tokens, Tokens capacity);

/* Adds P[1], P[2], ... with `tokens` for each colour of its domain. The capacity is of them all. */
bool gspn_add_coloured_place(Gspn *gspn, GspnNode *place, const Tokens *tokens, Tokens capacity);

/* `weight` may depend on the marking. The arc has its kind, place and element. */
bool gspn_add_arc(Gspn *gspn, GspnNode *transition, GspnArc arc, const Expr *weight);

/* Lets the options name the total of each coloured place, and each colour as an index. */
void gspn_name_colours(Gspn *gspn, SpnReader *reader);

/* Gives the node's arcs to the builder, and starts its transition: name, location and guard.
 * `guard` may be NULL. `*degree` is how often the input arcs fit the marking; NULL without any. */
Transition gspn_start_transition(Gspn *gspn, const GspnNode *node, const Expr *guard,
                                 const Expr **degree);

/* Adds it with its rate for each busy server. `servers` is 0 for infinitely many. */
bool gspn_add_timed(Gspn *gspn, Transition transition, const Expr *degree, Tokens servers);

/* Its rate is its weight, which may be 0 to leave the choice open. */
bool gspn_add_immediate(Gspn *gspn, Transition transition);

#endif
