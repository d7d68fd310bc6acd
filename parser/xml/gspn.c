#include "parser/xml/gspn.h"

#include "parser/source/errors.h"
#include "parser/xml/colours.h"
#include "parser/xml/infix.h"

typedef ARRAY(const Expr *) Operands;

void gspn_free(Gspn *gspn) {

    HASH_CLEAR(hh, gspn->nodes);
    HASH_CLEAR(hh, gspn->constants);
    HASH_CLEAR(hh, gspn->colour_names);
    for (size_t i = 0; i < LENGTH(gspn->named); i++)
        HASH_CLEAR(by_name, gspn->named[i]);
    arena_release(&gspn->arena);
}

bool gspn_failed(const Gspn *gspn) {
    return gspn->builder->errors->count > 0;
}

GspnNode *gspn_find(GspnNode *table, const char *id) {
    GspnNode *node = NULL;
    HASH_FIND(hh, table, id, (unsigned)strlen(id), node);
    return node;
}

GspnNode *gspn_find_named(const Gspn *gspn, GspnKind kind, const char *name) {
    GspnNode *node = NULL;
    HASH_FIND(by_name, gspn->named[kind], name, (unsigned)strlen(name), node);
    return node;
}

static void add_name(Gspn *gspn, GspnNode *node) {
    GspnNode *first = gspn_find_named(gspn, node->kind, node->name);
    if (first)
        first->name_is_shared = node->name_is_shared = true;
    else
        HASH_ADD_KEYPTR(by_name, gspn->named[node->kind], node->name, (unsigned)strlen(node->name),
                        node);
}

static bool has_room(Gspn *gspn, GspnKind kind, Location where) {
    static const char *const NOUNS[] = {"places", "transitions", "constants", "reference nodes"};
    uint32_t limit = kind == GSPN_TRANSITION ? MAX_TRANSITIONS : MAX_PLACES;
    if (gspn->counts[kind]++ == limit)
        errors_add(gspn->builder->errors, where, "the net has more than the limit of %u %s", limit,
                   NOUNS[kind]);
    return gspn->counts[kind] <= limit;
}

GspnNode *gspn_add_node(Gspn *gspn, GspnKind kind, const XmlElement *element, const char *id,
                        const char *name) {
    Errors *errors = gspn->builder->errors;
    GspnNode **table = kind == GSPN_CONSTANT ? &gspn->constants : &gspn->nodes;
    if (!has_room(gspn, kind, element->where))
        return NULL;
    if (!*id) {
        errors_add(errors, element->where, "this <%s> has no %s", element->name,
                   gspn->greatspn || kind == GSPN_CONSTANT ? "name" : "id");
        return NULL;
    }
    const GspnNode *other = gspn_find(*table, id);
    if (other) {
        errors_add(errors, element->where, "'%s' is already declared, on line %u", id,
                   other->element->line);
        return NULL;
    }
    GspnNode *node = arena_allocate(&gspn->arena, 1, sizeof *node);
    *node = (GspnNode){.kind = kind, .id = id, .name = *name ? name : id, .element = element};
    HASH_ADD_KEYPTR(hh, *table, id, (unsigned)strlen(id), node);
    if (kind <= GSPN_TRANSITION)
        add_name(gspn, node);
    return node;
}

const char *gspn_name(const GspnNode *node) {
    return node->name_is_shared ? node->id : node->name;
}

bool gspn_refuse(Gspn *gspn, const XmlElement *element, const XmlElement *parent) {
    bool colour =
        xml_name_among(element->name, "declaration hlinitialMarking hlinscription condition");
    return errors_add(gspn->builder->errors, element->where, "<%s> in <%s> cannot be expressed%s",
                      element->name, parent->name,
                      colour ? ": it belongs to a coloured net; unfold the net first" : "");
}

const XmlElement *gspn_choose_net(Gspn *gspn, const XmlElement *root, const char *tags,
                                  const char *(*name_of)(Gspn *, const XmlElement *)) {
    enum { MOST_LISTED = 40 };
    const char *wanted = gspn->overrides->net, *list = "";
    const XmlElement *chosen = NULL;
    unsigned count = 0, matches = 0;
    for (const XmlElement *net = root->first; net; net = net->next) {
        if (!xml_name_among(net->name, tags))
            continue;
        const char *name = name_of(gspn, net);
        if (++count <= MOST_LISTED)
            list = arena_format(&gspn->arena, "%s%s'%s'", list, *list ? ", " : "", name);
        if (!wanted || strcmp(wanted, name) == 0 ||
            strcmp(wanted, xml_attribute(net, "id", name)) == 0) {
            chosen = net;
            matches++;
        }
    }
    if (matches == 1)
        return chosen;
    const char *problem = !wanted ? arena_format(&gspn->arena, "%u nets", count)
                                  : arena_format(&gspn->arena, "%s named '%s'",
                                                 matches ? "several nets" : "no net", wanted);
    errors_add(gspn->builder->errors, root->where, "the file has %s; choose one with --net: %s%s",
               problem, list, count > MOST_LISTED ? ", ..." : "");
    return NULL;
}

/* Releases the operands. NULL if there are none. */
static const Expr *join(Arena *arena, ExprKind kind, Operands operands) {
    const Expr *joined = operands.count == 1 ? operands.items[0] : NULL;
    if (operands.count > 1)
        joined = expr_apply(arena, kind, (uint32_t)operands.count, operands.items);
    memory_free(operands.items);
    return joined;
}

static bool set_capacity(Gspn *gspn, GspnNode *place, int64_t tokens, Tokens capacity) {
    if (capacity >= 0 && tokens > capacity)
        return errors_add(gspn->builder->errors, place->element->where,
                          "'%s' starts with %lld tokens, above its capacity of %d",
                          gspn_name(place), (long long)tokens, capacity);
    if (capacity >= 0)
        place->capacity = expr_number(&gspn->builder->net->arena, capacity);
    return true;
}

bool gspn_add_place(Gspn *gspn, GspnNode *place, Tokens tokens, Tokens capacity) {
    if (!set_capacity(gspn, place, tokens, capacity))
        return false;
    place->value =
        builder_add_place(gspn->builder, gspn_name(place), tokens, place->element->where);
    return place->value != NULL;
}

bool gspn_add_coloured_place(Gspn *gspn, GspnNode *place, const Tokens *tokens, Tokens capacity) {
    uint32_t size = place->domain->size;
    Operands values = {0};
    int64_t total = 0;
    place->members = arena_allocate(&gspn->arena, size, sizeof *place->members);
    for (uint32_t i = 0; i < size; i++) {
        GspnNode *member = &place->members[i];
        *member = (GspnNode){.name = colours_member_name(gspn, gspn_name(place), place->domain, i),
                             .element = place->element,
                             .owner = place};
        if (!gspn_add_place(gspn, member, tokens[i], -1)) {
            memory_free(values.items);
            return false;
        }
        ARRAY_PUSH(values, member->value);
        total += tokens[i];
    }
    place->value = join(&gspn->builder->net->arena, EXPR_ADD, values);
    return set_capacity(gspn, place, total, capacity);
}

void gspn_name_colours(Gspn *gspn, SpnReader *reader) {
    for (const GspnNode *node = gspn->nodes; node; node = node->hh.next)
        if (node->members)
            spn_add_name(reader, gspn_name(node), node->value, node->element->where);
    for (const ColourName *name = gspn->colour_names; name; name = name->hh.next)
        if (name->kind == NAME_OF_COLOUR && !name->namesake &&
            !gspn_find(gspn->constants, name->name) && !gspn_find(gspn->nodes, name->name) &&
            !gspn_find_named(gspn, GSPN_PLACE, name->name))
            spn_add_name(reader, name->name,
                         expr_number(&gspn->builder->net->arena, name->first + 1), NOWHERE);
}

bool gspn_add_arc(Gspn *gspn, GspnNode *transition, GspnArc arc, const Expr *weight) {
    if (!weight->constant)
        arc.weight = weight;
    else if (!infix_check_whole(gspn, arc.element, weight,
                                gspn->greatspn ? "an arc's multiplicity" : "an arc's weight",
                                arc.kind == ARC_INHIBITOR, &arc.tokens))
        return false;
    if (arc.weight && arc.kind == ARC_INHIBITOR)
        builder_add_ambiguity(
            gspn->builder,
            (Ambiguity){"an inhibitor arc whose weight is 0 is read as disabling its transition, "
                        "but some tools take it for no arc",
                        arc.element->where,
                        expr_binary(&gspn->builder->net->arena, EXPR_AT_MOST, weight,
                                    expr_number(&gspn->builder->net->arena, 0))});
    arc.next = transition->arcs;
    transition->arcs = arena_copy(&gspn->arena, &arc, 1, sizeof arc);
    return true;
}

static void add_flow(Arena *arena, GspnNode *place, const GspnArc *arc) {
    GspnFlow *flow = arc->kind == ARC_INPUT ? &place->taken : &place->given;
    flow->tokens += arc->tokens;
    if (arc->weight)
        flow->weight =
            flow->weight ? expr_binary(arena, EXPR_ADD, flow->weight, arc->weight) : arc->weight;
}

static const Expr *flow_size(Arena *arena, GspnFlow flow) {
    const Expr *tokens = expr_number(arena, (double)flow.tokens);
    if (!flow.weight)
        return tokens;
    return flow.tokens ? expr_binary(arena, EXPR_ADD, flow.weight, tokens) : flow.weight;
}

static void take_arc(NetBuilder *builder, const GspnArc *arc, Operands *conditions) {
    Arena *arena = &builder->net->arena;
    const Expr *place = arc->place->value;
    if (arc->kind == ARC_INHIBITOR) {
        const Expr *limit = flow_size(arena, (GspnFlow){arc->tokens, arc->weight});
        ARRAY_PUSH(*conditions, expr_binary(arena, EXPR_LESS, place, limit));
        return;
    }
    add_flow(arena, arc->place, arc);
    if (arc->place->owner && arc->place->owner->capacity)
        add_flow(arena, arc->place->owner, arc);
    Side side = arc->kind == ARC_INPUT ? SIDE_INPUT : SIDE_OUTPUT;
    if (arc->weight)
        builder_add_variable_arc(builder, side, place->index, arc->weight);
    else
        builder_add_arc(builder, side, place->index, arc->tokens);
}

/* A capacity bounds the marking after the firing. Clears the place's flows, so it is seen once. */
static void settle_capacity(Arena *arena, GspnNode *place, Operands *conditions) {
    GspnFlow taken = place->taken, given = place->given;
    double gain = (double)(given.tokens - taken.tokens);
    place->taken = place->given = (GspnFlow){0};
    if (!place->capacity || (gain <= 0 && !given.weight))
        return;
    const Expr *after = place->value;
    if (taken.weight)
        after = expr_binary(arena, EXPR_SUBTRACT, after, taken.weight);
    if (given.weight)
        after = expr_binary(arena, EXPR_ADD, after, given.weight);
    ARRAY_PUSH(*conditions, expr_binary(arena, EXPR_AT_MOST, after,
                                        expr_number(arena, place->capacity->value - gain)));
}

/* How often what is taken fits the place. Where that is nothing, it is more than MAX_TOKENS. */
static const Expr *degree_in(Arena *arena, const GspnNode *place) {
    if (!place->taken.weight && place->taken.tokens == 1)
        return place->value;
    const Expr *size = flow_size(arena, place->taken), *divisor = size;
    if (place->taken.weight)
        divisor = expr_binary(arena, EXPR_MAX, size, expr_number(arena, 1));
    const Expr *degree =
        expr_unary(arena, EXPR_FLOOR, expr_binary(arena, EXPR_DIVIDE, place->value, divisor));
    if (!place->taken.weight)
        return degree;
    const Expr *takes = expr_binary(arena, EXPR_GREATER, size, expr_number(arena, 0));
    return expr_apply(arena, EXPR_IF, 3,
                      (const Expr *[]){takes, degree, expr_number(arena, MAX_TOKENS + 1.0)});
}

/* Returns the transition's degree, which is 1 in a marking where its arcs take nothing. */
static const Expr *settle_places(Arena *arena, const GspnNode *node, Operands *conditions) {
    Operands degrees = {0};
    bool always_takes = false;
    for (const GspnArc *arc = node->arcs; arc; arc = arc->next) {
        GspnNode *place = arc->place;
        always_takes = always_takes || place->taken.tokens;
        if (place->taken.tokens || place->taken.weight)
            ARRAY_PUSH(degrees, degree_in(arena, place));
        settle_capacity(arena, place, conditions);
        if (place->owner)
            settle_capacity(arena, place->owner, conditions);
    }
    const Expr *degree = join(arena, EXPR_MIN, degrees);
    if (!degree || always_takes)
        return degree;
    const Expr *takes = expr_binary(arena, EXPR_AT_MOST, degree, expr_number(arena, MAX_TOKENS));
    return expr_apply(arena, EXPR_IF, 3, (const Expr *[]){takes, degree, expr_number(arena, 1)});
}

Transition gspn_start_transition(Gspn *gspn, const GspnNode *node, const Expr *guard,
                                 const Expr **degree) {
    Arena *arena = &gspn->builder->net->arena;
    Operands conditions = {0};
    builder_drop_arcs(gspn->builder);
    if (guard && !(guard->kind == EXPR_NUMBER && guard->value == 1))
        ARRAY_PUSH(conditions, guard);
    for (const GspnArc *arc = node->arcs; arc; arc = arc->next)
        take_arc(gspn->builder, arc, &conditions);
    *degree = settle_places(arena, node, &conditions);
    return (Transition){.name = gspn_name(node),
                        .where = node->element->where,
                        .guard = join(arena, EXPR_AND, conditions)};
}

bool gspn_add_timed(Gspn *gspn, Transition transition, const Expr *degree, Tokens servers) {
    Arena *arena = &gspn->builder->net->arena;
    transition.timing = TIMING_RATE;
    if (servers == 1 || (!degree && !servers && gspn->greatspn))
        return builder_add_transition(gspn->builder, transition);
    if (!degree)
        return errors_add(gspn->builder->errors, transition.where,
                          "'%s' has %s servers but no input arc to say how many are busy; %s",
                          transition.name, servers ? "several" : "infinitely many",
                          gspn->greatspn ? "give it nservers=\"1\""
                                         : "set its <infiniteServer> to false");
    if (transition.rate->constant && transition.rate->value < 0)
        return errors_add(gspn->builder->errors, transition.where,
                          "the rate of '%s' is negative (%g)", transition.name,
                          transition.rate->value);
    if (servers)
        degree = expr_binary(arena, EXPR_MIN, degree, expr_number(arena, servers));
    transition.rate = expr_binary(arena, EXPR_MULTIPLY, transition.rate, degree);
    return builder_add_transition(gspn->builder, transition);
}

bool gspn_add_immediate(Gspn *gspn, Transition transition) {
    transition.timing = TIMING_IMMEDIATE;
    if (transition.rate->kind == EXPR_NUMBER && transition.rate->value == 0) {
        transition.rate = expr_number(&gspn->builder->net->arena, 1);
        ARRAY_PUSH(gspn->builder->choices, (uint32_t)gspn->builder->transitions.count);
    }
    return builder_add_transition(gspn->builder, transition);
}
