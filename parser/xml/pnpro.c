#include "parser/xml/pnpro.h"

#include "parser/source/errors.h"
#include "parser/xml/colours.h"
#include "parser/xml/infix.h"
#include "parser/xml/multiset.h"
#include "parser/xml/unfold.h"

/* The attributes with a hyphen, such as label-x, are for the drawing and the editor. */
static bool check_attributes(Gspn *gspn, const XmlElement *element, const char *known) {
    Errors *errors = gspn->builder->errors;
    for (const char *const *at = element->attributes; *at; at += 2) {
        if (!*at[1] || strchr(*at, '-') || xml_name_among(*at, known) ||
            xml_name_among(*at, "name x y rotation magnets broken width height partition exported"))
            continue;
        return errors_add(errors, element->where, "%s=\"%s\" on <%s> cannot be expressed", at[0],
                          at[1], element->name);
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
    const char *type = xml_setting(&gspn->arena, element, open ? "type" : "consttype", "");
    if (!check_attributes(gspn, element, open ? "type" : "consttype value domain") ||
        !(xml_name_among(type, "INTEGER REAL") || refuse_type(gspn, element, type)))
        return;
    if (xml_setting(&gspn->arena, element, "domain", NULL)) {
        if (strcmp(type, "INTEGER") == 0 || refuse_type(gspn, element, type))
            colours_declare(gspn, NAME_OF_MULTISET, element, name);
        return;
    }
    GspnNode *constant = gspn_add_node(gspn, GSPN_CONSTANT, element, name, name);
    if (!constant)
        return;
    constant->whole = strcmp(type, "INTEGER") == 0;
    constant->definition = xml_setting(&gspn->arena, element, "value", NULL);
}

static void declare_node(Gspn *gspn, const XmlElement *element, const XmlElement *parent) {
    const char *name = xml_setting(&gspn->arena, element, "name", "");
    if (xml_is(element, "place")) {
        if (check_attributes(gspn, element, "marking type domain"))
            gspn_add_node(gspn, GSPN_PLACE, element, name, name);
    } else if (xml_is(element, "transition")) {
        const char *type = xml_setting(&gspn->arena, element, "type", "");
        if (check_attributes(gspn, element, "type delay nservers weight priority guard") &&
            (xml_name_among(type, "EXP IMM GEN") || refuse_type(gspn, element, type)))
            gspn_add_node(gspn, GSPN_TRANSITION, element, name, name);
    } else if (xml_name_among(element->name, "constant template")) {
        declare_constant(gspn, element, name);
    } else if (xml_is(element, "color-class")) {
        if (check_attributes(gspn, element, "definition"))
            colours_declare(gspn, NAME_OF_CLASS, element, name);
    } else if (xml_is(element, "color-var")) {
        if (check_attributes(gspn, element, "domain"))
            colours_declare(gspn, NAME_OF_VARIABLE, element, name);
    } else if (!xml_is(element, "text-box")) {
        gspn_refuse(gspn, element, parent);
    }
}

static bool read_place(Gspn *gspn, GspnNode *place) {
    const XmlElement *element = place->element;
    const char *type = xml_setting(&gspn->arena, element, "type", "DISCRETE");
    if (strcmp(type, "DISCRETE") != 0)
        return refuse_type(gspn, element, type);
    if (xml_setting(&gspn->arena, element, "domain", NULL))
        return unfold_place(gspn, place);
    Tokens tokens = 0;
    return infix_whole(gspn, element, xml_setting(&gspn->arena, element, "marking", "0"),
                       "a number of tokens", 0, &tokens) &&
           gspn_add_place(gspn, place, tokens, -1);
}

static GspnNode *arc_end(Gspn *gspn, const XmlElement *arc, const char *end, GspnKind kind) {
    const char *name = xml_setting(&gspn->arena, arc, end, "");
    GspnNode *node = gspn_find(gspn->nodes, name);
    if (node && node->kind == kind)
        return node;
    errors_add(gspn->builder->errors, arc->where,
               "the %s of this arc must be a %s, and '%s' is not one", end,
               kind == GSPN_PLACE ? "place" : "transition", name);
    return NULL;
}

/* Projects before version 120 have `type` for `kind`, and `multiplicity` for `mult`. */
static void read_arc(Gspn *gspn, const XmlElement *element, const XmlElement *parent) {
    if (!(xml_is(element, "arc") || gspn_refuse(gspn, element, parent)) ||
        !check_attributes(gspn, element,
                          xml_attribute(element, "mult", NULL)
                              ? "head tail kind type mult"
                              : "head tail kind type multiplicity"))
        return;
    const char *kind =
        xml_setting(&gspn->arena, element, "kind", xml_setting(&gspn->arena, element, "type", ""));
    if (!xml_name_among(kind, "INPUT OUTPUT INHIBITOR")) {
        errors_add(gspn->builder->errors, element->where,
                   "an arc of the kind '%s' cannot be expressed", kind);
        return;
    }
    bool output = strcmp(kind, "OUTPUT") == 0;
    GspnArc arc = {.kind = output                       ? ARC_OUTPUT
                           : strcmp(kind, "INPUT") == 0 ? ARC_INPUT
                                                        : ARC_INHIBITOR,
                   .place = arc_end(gspn, element, output ? "head" : "tail", GSPN_PLACE),
                   .element = element};
    GspnNode *transition =
        arc.place ? arc_end(gspn, element, output ? "tail" : "head", GSPN_TRANSITION) : NULL;
    if (transition)
        unfold_note_arc(gspn, transition, arc);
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
    builder->net->name = arena_format(&builder->net->arena, "%s",
                                      xml_setting(&gspn->arena, net, "name", builder->net->name));
    for (const XmlElement *group = net->first; group; group = group->next)
        if (!xml_name_among(group->name, "nodes edges"))
            gspn_refuse(gspn, group, net);
    read_group(gspn, net, "nodes", declare_node);
    colours_define(gspn);
    infix_define_constants(gspn);
    multiset_check_constants(gspn);
    for (GspnNode *node = gspn->nodes; node && !gspn_failed(gspn); node = node->hh.next)
        if (node->kind == GSPN_PLACE)
            read_place(gspn, node);
    read_group(gspn, net, "edges", read_arc);
    if (gspn_failed(gspn) || !unfold_fits(gspn))
        return;
    for (GspnNode *node = gspn->nodes; node && !builder->errors->more && !builder->full;
         node = node->hh.next)
        if (node->kind == GSPN_TRANSITION)
            unfold_transition(gspn, node);
    if (gspn_failed(gspn))
        return;
    SpnReader *reader = spn_open(builder, gspn->overrides);
    gspn_name_colours(gspn, reader);
    spn_read_options(reader, NOWHERE);
    spn_close(reader);
}

static const char *page_name(Gspn *gspn, const XmlElement *page) {
    return xml_setting(&gspn->arena, page, "name", "");
}

/* Automata and measures are questions for GreatSPN's solvers, and do not change the net. */
static const XmlElement *find_net(Gspn *gspn, const XmlElement *project) {
    static const char NETS[] = "gspn algebra algebra2 unfolding multinet";
    Errors *errors = gspn->builder->errors;
    const XmlElement *net = xml_child(project, "gspn");
    if (!xml_is(project, "project") || !net) {
        errors_add(errors, project->where, "expected a GreatSPN <project> with a <gspn> in it");
        return NULL;
    }
    for (const XmlElement *page = project->first; page; page = page->next)
        if (!xml_name_among(page->name, NETS) &&
            !xml_name_among(page->name, "dta measures resource-list")) {
            gspn_refuse(gspn, page, project);
            return NULL;
        }
    net = gspn_choose_net(gspn, project, NETS, page_name);
    if (!net || xml_is(net, "gspn"))
        return net;
    errors_add(errors, net->where,
               "'%s' is a page of the kind <%s>, which GreatSPN computes from other nets; save its "
               "result as "
               "a net",
               page_name(gspn, net), net->name);
    return NULL;
}

void pnpro_read(NetBuilder *builder, const NetFile *file, const Overrides *overrides) {
    Gspn gspn = {.builder = builder, .overrides = overrides, .greatspn = true, .token = "Default"};
    const XmlElement *project = xml_read(&gspn.arena, builder, file);
    const XmlElement *net = project ? find_net(&gspn, project) : NULL;
    if (net)
        read_net(&gspn, net);
    gspn_free(&gspn);
}
