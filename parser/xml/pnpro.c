#include "parser/xml/pnpro.h"

#include "parser/source/errors.h"
#include "parser/spn/overrides.h"
#include "parser/xml/infix.h"

/* The editor leaves out an attribute that has its default, or leaves it empty. */
static const char *attribute(Gspn *gspn, const XmlElement *element, const char *name,
                             const char *otherwise) {
    const char *text = xml_attribute(element, name, "");
    text = *text ? xml_trim(&gspn->arena, text) : text;
    return *text ? text : otherwise;
}

/* The attributes with a hyphen, such as label-x, are for the drawing and the editor. */
static bool check_attributes(Gspn *gspn, const XmlElement *element, const char *known) {
    Errors *errors = gspn->builder->errors;
    for (const char *const *at = element->attributes; *at; at += 2) {
        if (!*at[1] || strchr(*at, '-') || xml_name_among(*at, known) ||
            xml_name_among(*at, "name x y rotation magnets broken"))
            continue;
        return errors_add(errors, element->where, "%s=\"%s\" on <%s> cannot be expressed%s", at[0],
                          at[1], element->name,
                          strcmp(*at, "domain") == 0
                              ? ": it belongs to a coloured net; unfold the net first"
                              : "");
    }
    for (const XmlElement *child = element->first; child; child = child->next)
        if (!xml_is(child, "point"))
            return gspn_refuse(gspn, child, element);
    return true;
}

static bool refuse_type(Gspn *gspn, const XmlElement *element, const char *type) {
    return errors_add(gspn->builder->errors, element->where,
                      "the %s '%s' has the type '%s', which cannot be expressed", element->name,
                      xml_attribute(element, "name", ""), type);
}

static void declare_constant(Gspn *gspn, const XmlElement *element, const char *name) {
    bool open = xml_is(element, "template");
    const char *type = attribute(gspn, element, open ? "type" : "consttype", "");
    if (!check_attributes(gspn, element, open ? "type" : "consttype value") ||
        !(xml_name_among(type, "INTEGER REAL") || refuse_type(gspn, element, type)))
        return;
    GspnNode *constant = gspn_add_node(gspn, GSPN_CONSTANT, element, name, name);
    if (!constant)
        return;
    constant->whole = strcmp(type, "INTEGER") == 0;
    constant->definition = attribute(gspn, element, "value", NULL);
}

static void declare_node(Gspn *gspn, const XmlElement *element, const XmlElement *parent) {
    const char *name = attribute(gspn, element, "name", "");
    if (xml_is(element, "place")) {
        if (check_attributes(gspn, element, "marking type"))
            gspn_add_node(gspn, GSPN_PLACE, element, name, name);
    } else if (xml_is(element, "transition")) {
        if (check_attributes(gspn, element, "type delay nservers weight priority guard"))
            gspn_add_node(gspn, GSPN_TRANSITION, element, name, name);
    } else if (xml_name_among(element->name, "constant template")) {
        declare_constant(gspn, element, name);
    } else if (!xml_is(element, "text-box")) {
        gspn_refuse(gspn, element, parent);
    }
}

static bool read_place(Gspn *gspn, GspnNode *place) {
    const XmlElement *element = place->element;
    const char *type = attribute(gspn, element, "type", "DISCRETE");
    Tokens tokens = 0;
    return (strcmp(type, "DISCRETE") == 0 || refuse_type(gspn, element, type)) &&
           infix_whole(gspn, element, attribute(gspn, element, "marking", "0"),
                       "a number of tokens", 0, &tokens) &&
           gspn_add_place(gspn, place, tokens, -1);
}

static GspnNode *arc_end(Gspn *gspn, const XmlElement *arc, const char *end, GspnKind kind) {
    const char *name = attribute(gspn, arc, end, "");
    GspnNode *node = gspn_find(gspn->nodes, name);
    if (node && node->kind == kind)
        return node;
    errors_add(gspn->builder->errors, arc->where,
               "the %s of this arc must be a %s, and '%s' is not one", end,
               kind == GSPN_PLACE ? "place" : "transition", name);
    return NULL;
}

static void read_arc(Gspn *gspn, const XmlElement *element, const XmlElement *parent) {
    if (!(xml_is(element, "arc") || gspn_refuse(gspn, element, parent)) ||
        !check_attributes(gspn, element, "head tail kind type mult"))
        return;
    const char *kind = attribute(gspn, element, "kind", attribute(gspn, element, "type", ""));
    if (!xml_name_among(kind, "INPUT OUTPUT INHIBITOR")) {
        errors_add(gspn->builder->errors, element->where,
                   "an arc of the kind '%s' cannot be expressed", kind);
        return;
    }
    bool output = strcmp(kind, "OUTPUT") == 0;
    GspnArc arc = {.kind = output                       ? ARC_OUTPUT
                           : strcmp(kind, "INPUT") == 0 ? ARC_INPUT
                                                        : ARC_INHIBITOR,
                   .place = arc_end(gspn, element, output ? "head" : "tail", GSPN_PLACE)};
    GspnNode *transition =
        arc.place ? arc_end(gspn, element, output ? "tail" : "head", GSPN_TRANSITION) : NULL;
    if (transition && infix_whole(gspn, element, attribute(gspn, element, "mult", "1"),
                                  "an arc's multiplicity", arc.kind == ARC_INHIBITOR, &arc.tokens))
        gspn_add_arc(gspn, transition, arc);
}

/* GreatSPN's solvers take any other rate as the total one, of a single server. */
static bool is_plain_rate(const Gspn *gspn, const char *text) {
    const GspnNode *constant = gspn_find(gspn->constants, text);
    char *end = NULL;
    return constant ? !constant->whole : isfinite(strtod(text, &end)) && !*end;
}

static bool read_exponential(Gspn *gspn, const XmlElement *element, Transition transition,
                             const Expr *degree) {
    const char *text = attribute(gspn, element, "nservers", "Infinite");
    Tokens servers = 0;
    if (strcmp(text, "Single") == 0)
        text = "1";
    if (!xml_name_among(text, "Infinite infinite") &&
        !infix_whole(gspn, element, text, "a number of servers", 1, &servers))
        return false;
    const char *delay = attribute(gspn, element, "delay", "1");
    transition.rate = infix_number(gspn, element, delay);
    if (!transition.rate)
        return false;
    if (servers == 1 || is_plain_rate(gspn, delay))
        return gspn_add_timed(gspn, transition, degree, servers);
    Arena *arena = &gspn->builder->net->arena;
    if (degree && (transition.rate->constant || servers))
        builder_add_ambiguity(
            gspn->builder,
            (Ambiguity){
                arena_format(
                    &gspn->arena,
                    "the rate of '%s' is an expression, so GreatSPN gives it one server whatever "
                    "its nservers, and so does spnrare; for more, make the rate one real constant",
                    transition.name),
                element->where, expr_binary(arena, EXPR_GREATER, degree, expr_number(arena, 1))});
    return gspn_add_timed(gspn, transition, degree, 1);
}

static bool read_ranked(Gspn *gspn, const XmlElement *element, Transition transition,
                        bool general) {
    const Expr *weight = infix_number(gspn, element, attribute(gspn, element, "weight", "1"));
    int32_t priority = 0;
    if (!weight || !infix_whole(gspn, element, attribute(gspn, element, "priority", "1"),
                                "a priority", 0, &priority))
        return false;
    if (!general) {
        transition.rate = weight;
        transition.priority = priority;
        return gspn_add_immediate(gspn, transition);
    }
    if (priority != 1 || !weight->constant || weight->value != 1)
        return errors_add(
            gspn->builder->errors, element->where,
            "a priority or a weight on the general transition '%s' cannot be expressed",
            transition.name);
    transition.timing = TIMING_DELAY;
    return infix_delay(gspn, element, attribute(gspn, element, "delay", ""), &transition.delay) &&
           builder_add_transition(gspn->builder, transition);
}

static bool read_transition(Gspn *gspn, const GspnNode *node) {
    const XmlElement *element = node->element;
    const char *type = attribute(gspn, element, "type", ""),
               *text = attribute(gspn, element, "guard", NULL);
    const Expr *guard = text ? infix_condition(gspn, element, text) : NULL, *degree = NULL;
    if (text && !guard)
        return false;
    Transition transition = gspn_start_transition(gspn, node, guard, &degree);
    if (strcmp(type, "EXP") == 0)
        return read_exponential(gspn, element, transition, degree);
    if (xml_name_among(type, "IMM GEN"))
        return read_ranked(gspn, element, transition, strcmp(type, "GEN") == 0);
    return refuse_type(gspn, element, type);
}

static void read_group(Gspn *gspn, const XmlElement *net, const char *name,
                       void (*read_item)(Gspn *, const XmlElement *, const XmlElement *)) {
    for (const XmlElement *group = net->first; group && !gspn_failed(gspn); group = group->next)
        for (const XmlElement *item = xml_is(group, name) ? group->first : NULL;
             item && !gspn->builder->errors->more; item = item->next)
            read_item(gspn, item, group);
}

static void read_net(Gspn *gspn, const XmlElement *net) {
    NetBuilder *builder = gspn->builder;
    builder->net->name =
        arena_format(&builder->net->arena, "%s", attribute(gspn, net, "name", builder->net->name));
    for (const XmlElement *group = net->first; group; group = group->next)
        if (!xml_name_among(group->name, "nodes edges"))
            gspn_refuse(gspn, group, net);
    read_group(gspn, net, "nodes", declare_node);
    infix_define_constants(gspn);
    for (GspnNode *node = gspn->nodes; node && !gspn_failed(gspn); node = node->hh.next)
        if (node->kind == GSPN_PLACE)
            read_place(gspn, node);
    read_group(gspn, net, "edges", read_arc);
    if (gspn_failed(gspn))
        return;
    for (GspnNode *node = gspn->nodes; node && !builder->errors->more && !builder->full;
         node = node->hh.next)
        if (node->kind == GSPN_TRANSITION)
            read_transition(gspn, node);
    if (!gspn_failed(gspn))
        overrides_finish(builder, gspn->overrides);
}

/* Automata and measures are questions for GreatSPN's solvers, and do not change the net. */
static const XmlElement *find_net(Gspn *gspn, const XmlElement *project) {
    Errors *errors = gspn->builder->errors;
    const XmlElement *net = xml_child(project, "gspn");
    if (!xml_is(project, "project") || !net) {
        errors_add(errors, project->where, "expected a GreatSPN <project> with a <gspn> in it");
        return NULL;
    }
    for (const XmlElement *page = project->first; page && !gspn_failed(gspn); page = page->next)
        if (page != net && xml_is(page, "gspn"))
            errors_add(
                errors, page->where,
                "the project has a second net, '%s'; save the one you mean in a project of its own",
                xml_attribute(page, "name", ""));
        else if (!xml_name_among(page->name, "gspn dta measures resource-list"))
            gspn_refuse(gspn, page, project);
    return gspn_failed(gspn) ? NULL : net;
}

void pnpro_read(NetBuilder *builder, const NetFile *file, const Overrides *overrides) {
    Gspn gspn = {.builder = builder, .overrides = overrides, .greatspn = true, .token = "Default"};
    const XmlElement *project = xml_read(&gspn.arena, builder, file);
    const XmlElement *net = project ? find_net(&gspn, project) : NULL;
    if (net)
        read_net(&gspn, net);
    gspn_free(&gspn);
}
