#include "parser/xml/pnml.h"

#include "parser/source/decode.h"
#include "parser/source/errors.h"
#include "parser/spn/spn.h"
#include "parser/xml/infix.h"
#include "parser/xml/pnml_labels.h"
#include "parser/xml/pnml_tokens.h"

typedef struct {
    Gspn gspn;
    Errors *errors;
    SpnReader *spn;
    ARRAY(const XmlElement *) arcs;
    const XmlElement *own; /* the net's <toolspecific> for spnrare, or NULL */
    TokenClasses tokens;

    bool any_clauses;
    const GspnNode *first_timed;
    int32_t timed_priority;
    const GspnNode *unranked, *low_ranked; /* immediate: one with no priority, one with 0 or 1 */
} Pnml;

static bool stopped(const Pnml *pnml) {
    return pnml->errors->more || pnml->gspn.builder->full;
}

/* A name that spnrare wrote is taken to the letter, since its clauses quote it. */
static const char *name_of(Pnml *pnml, const XmlElement *element) {
    const char *name = label_verbatim(element, "name");
    return pnml->own && !name[source_printable_length(name)] ? name
                                                             : xml_trim(&pnml->gspn.arena, name);
}

/* The node's <toolspecific> for spnrare, if it has a sound one. */
static const XmlElement *own_label(Pnml *pnml, const XmlElement *node, const char *known) {
    const XmlElement *own = label_of_tool(node, "spnrare");
    if (!own)
        return NULL;
    const char *version = xml_attribute(own, "version", "");
    if (strcmp(version, "1") != 0) {
        errors_add(pnml->errors, own->where,
                   "only version 1 of spnrare's labels can be read, not '%s'", version);
        return NULL;
    }
    const XmlElement *second = label_of_tool(&(XmlElement){.first = own->next}, "spnrare");
    if (second)
        errors_add(pnml->errors, second->where, "this <%s> has a second <toolspecific> for spnrare",
                   node->name);
    return !second && label_check_all(&pnml->gspn, own, known) ? own : NULL;
}

/* The .spn text in a part of such a label, named for where it stands. */
static const Source *own_source(Pnml *pnml, const XmlElement *own, const char *name) {
    const XmlElement *part = xml_child(own, name);
    const char *text = label_verbatim(own, name);
    const char *title =
        arena_format(&pnml->gspn.arena, "%s:%u: <%s>", own->where.source->name, part->line, name);
    return source_decode(&pnml->gspn.builder->net->arena, title, text, strlen(text));
}

static void read_own_statements(Pnml *pnml, const char *name) {
    if (pnml->own && xml_child(pnml->own, name) && !gspn_failed(&pnml->gspn))
        spn_read_statements(pnml->spn, own_source(pnml, pnml->own, name));
}

static bool is_untagged(Pnml *pnml, const XmlElement *element) {
    bool tagged = false;
    return label_flag(&pnml->gspn, element, "tagged", &tagged) &&
           (!tagged || errors_add(pnml->errors, element->where, "a tagged %s cannot be expressed",
                                  element->name));
}

static void declare_node(Pnml *pnml, GspnKind kind, const XmlElement *element, const char *known) {
    if (label_check_all(&pnml->gspn, element, known) && is_untagged(pnml, element))
        gspn_add_node(&pnml->gspn, kind, element, xml_attribute(element, "id", ""),
                      name_of(pnml, element));
}

static void declare_constant(Pnml *pnml, const XmlElement *element) {
    const char *name = xml_attribute(element, "name", xml_attribute(element, "id", ""));
    GspnNode *constant = gspn_add_node(&pnml->gspn, GSPN_CONSTANT, element, name, name);
    if (constant)
        constant->definition = xml_attribute(element, "expression", NULL);
}

static void declare_page(Pnml *pnml, const XmlElement *page) {
    for (const XmlElement *item = page->first; item && !stopped(pnml); item = item->next)
        if (xml_is(item, "place"))
            declare_node(pnml, GSPN_PLACE, item, "initialMarking capacity parameter tagged");
        else if (xml_is(item, "transition"))
            declare_node(pnml, GSPN_TRANSITION, item,
                         "rate timed infiniteServer priority parameter tagged");
        else if (xml_is(item, "arc"))
            ARRAY_PUSH(pnml->arcs, item);
        else if (xml_name_among(item->name, "referencePlace referenceTransition"))
            declare_node(pnml, GSPN_REFERENCE, item, "");
        else if (xml_is(item, "page") && !own_label(pnml, item, ""))
            declare_page(pnml, item);
        else if (xml_is(item, "definition"))
            declare_constant(pnml, item);
        else if (xml_name_among(item->name, "token tokenclass"))
            tokens_declare(&pnml->gspn, &pnml->tokens, item);
        else if (!xml_name_among(item->name, "name graphics toolspecific labels stategroup"))
            gspn_refuse(&pnml->gspn, item, page);
}

static GspnNode *referred(const Pnml *pnml, const GspnNode *reference) {
    return reference->referent
               ? reference->referent
               : gspn_find(pnml->gspn.nodes, xml_attribute(reference->element, "ref", ""));
}

/* Every reference on the way is pointed at the end, so that a chain is walked once. */
static bool resolve_reference(Pnml *pnml, GspnNode *reference) {
    GspnKind kind = xml_is(reference->element, "referencePlace") ? GSPN_PLACE : GSPN_TRANSITION;
    GspnNode *end = reference;
    for (uint32_t steps = pnml->gspn.counts[GSPN_REFERENCE];
         end && end->kind == GSPN_REFERENCE && steps; steps--)
        end = referred(pnml, end);
    if (!end || end->kind != kind)
        return errors_add(pnml->errors, reference->element->where,
                          "the reference '%s' leads to no %s", reference->id,
                          kind == GSPN_PLACE ? "place" : "transition");
    while (reference != end) {
        GspnNode *next = referred(pnml, reference);
        reference->referent = end;
        reference = next;
    }
    return true;
}

static GspnNode *arc_end(Pnml *pnml, const XmlElement *arc, const char *end) {
    const char *id = xml_attribute(arc, end, "");
    GspnNode *node = gspn_find(pnml->gspn.nodes, id);
    if (!node)
        errors_add(pnml->errors, arc->where, "the %s of this arc, '%s', is the id of no node", end,
                   id);
    return node && node->referent ? node->referent : node;
}

static bool read_arc_kind(Pnml *pnml, const XmlElement *element, bool from_place, ArcKind *kind) {
    const char *types[] = {label_text(&pnml->gspn, element, "type"),
                           label_text(&pnml->gspn, element, "arctype"),
                           xml_attribute(element, "type", "")};
    *kind = from_place ? ARC_INPUT : ARC_OUTPUT;
    for (size_t i = 0; i < LENGTH(types); i++)
        if (from_place && xml_name_among(types[i], "inhibitor inhibition"))
            *kind = ARC_INHIBITOR;
        else if (*types[i] && strcmp(types[i], "normal") != 0)
            return errors_add(pnml->errors, element->where,
                              "an arc of the type '%s' from a %s cannot be expressed", types[i],
                              from_place ? "place" : "transition");
    return is_untagged(pnml, element);
}

static void read_arc(Pnml *pnml, const XmlElement *element) {
    Gspn *gspn = &pnml->gspn;
    GspnNode *source = arc_end(pnml, element, "source"), *target = arc_end(pnml, element, "target");
    if (!source || !target || !label_check_all(gspn, element, "inscription type arctype tagged"))
        return;
    bool from_place = source->kind == GSPN_PLACE;
    GspnArc arc = {.place = from_place ? source : target, .element = element};
    if (source->kind == target->kind)
        errors_add(pnml->errors, element->where, "this arc joins two %s, '%s' and '%s'",
                   from_place ? "places" : "transitions", source->name, target->name);
    else if (read_arc_kind(pnml, element, from_place, &arc.kind))
        tokens_add_arcs(gspn, from_place ? target : source, arc,
                        !pnml->own && strcmp(label_text(gspn, element, "type"), "inhibitor") == 0);
}

/* `priority` is negative if none is given. */
static bool check_timed_priority(Pnml *pnml, const GspnNode *node, int32_t priority) {
    if (priority < 0)
        return true;
    if (!pnml->first_timed) {
        pnml->first_timed = node;
        pnml->timed_priority = priority;
    }
    return priority == pnml->timed_priority ||
           errors_add(
               pnml->errors, node->element->where,
               "the timed transitions '%s' and '%s' differ in priority, which cannot be expressed",
               pnml->first_timed->name, node->name);
}

static bool read_labelled_timing(Pnml *pnml, const GspnNode *node, Transition transition,
                                 const Expr *degree) {
    Gspn *gspn = &pnml->gspn;
    const XmlElement *element = node->element, *label = xml_child(element, "rate");
    const char *rate = label_definition(gspn, element, "rateDefinition");
    rate = *rate ? rate : label_text(gspn, element, "rate");
    bool timed = true, infinite = false;
    int32_t priority = -1;
    if (!label_flag(gspn, element, "timed", &timed) ||
        !label_flag(gspn, element, "infiniteServer", &infinite) ||
        !label_count(gspn, element, "priority", "a priority", 0, &priority))
        return false;
    if (timed && !*rate)
        return errors_add(pnml->errors, element->where,
                          "'%s' has no rate; add <rate><value>1.5</value></rate> and "
                          "<timed><value>true</value></timed> to it",
                          transition.name);
    if (!*label_text(gspn, element, "timed"))
        return errors_add(pnml->errors, element->where,
                          "'%s' does not say whether it is timed; add "
                          "<timed><value>true</value></timed> to it, or false for an immediate one",
                          transition.name);
    transition.rate = infix_number(gspn, label ? label : element, *rate ? rate : "1");
    if (!transition.rate)
        return false;
    if (timed)
        return check_timed_priority(pnml, node, priority) &&
               gspn_add_timed(gspn, transition, degree, !infinite);
    if (priority <= 1)
        *(priority < 0 ? &pnml->unranked : &pnml->low_ranked) = node;
    transition.priority = priority < 0 ? 1 : priority;
    return gspn_add_immediate(gspn, transition);
}

static void read_transition(Pnml *pnml, const GspnNode *node) {
    const Expr *degree = NULL;
    Transition transition = gspn_start_transition(&pnml->gspn, node, NULL, &degree);
    size_t errors = pnml->errors->count;
    const XmlElement *own = own_label(pnml, node->element, "clauses");
    if (own && xml_child(own, "clauses")) {
        pnml->any_clauses = true;
        spn_read_clauses(pnml->spn, own_source(pnml, own, "clauses"), &transition);
    } else if (pnml->errors->count == errors) {
        read_labelled_timing(pnml, node, transition, degree);
    }
}

/* An editor makes every transition immediate until it is told otherwise. */
static void check_timing(Pnml *pnml, const XmlElement *net) {
    const NetBuilder *builder = pnml->gspn.builder;
    bool timed = pnml->any_clauses || pnml->own;
    for (size_t i = 0; i < builder->transitions.count; i++)
        timed = timed || builder->transitions.items[i].timing != TIMING_IMMEDIATE;
    if (!timed)
        errors_add(pnml->errors, net->where,
                   "the net has no rates, since no transition is timed; give one "
                   "<timed><value>true</value></timed> and a <rate>");
    else if (pnml->unranked && pnml->low_ranked)
        errors_add(
            pnml->errors, pnml->unranked->element->where,
            "'%s' needs a <priority> to rank it against '%s': PIPE would take 1, and Storm 0",
            pnml->unranked->name, pnml->low_ranked->name);
}

static void read_nodes(Pnml *pnml) {
    Gspn *gspn = &pnml->gspn;
    tokens_settle(gspn, &pnml->tokens, pnml->arcs.items, pnml->arcs.count);
    for (GspnNode *node = gspn->nodes; node && !gspn_failed(gspn); node = node->hh.next)
        if (node->kind == GSPN_PLACE)
            tokens_add_place(gspn, &pnml->tokens, node);
        else if (node->kind == GSPN_REFERENCE)
            resolve_reference(pnml, node);
    infix_define_constants(gspn);
    for (size_t i = 0; i < pnml->arcs.count && !gspn_failed(gspn); i++)
        read_arc(pnml, pnml->arcs.items[i]);
    if (gspn_failed(gspn))
        return;
    for (GspnNode *node = gspn->nodes; node && !stopped(pnml); node = node->hh.next)
        if (node->kind == GSPN_TRANSITION)
            read_transition(pnml, node);
}

static void read_net(Pnml *pnml, const XmlElement *element) {
    Net *net = pnml->gspn.builder->net;
    pnml->own = own_label(pnml, element, "parameters question");
    const char *name = name_of(pnml, element);
    name = *name ? name : xml_attribute(element, "id", "");
    if (*name)
        net->name = arena_format(&net->arena, "%s", name);
    declare_page(pnml, element);
    read_own_statements(pnml, "parameters");
    read_nodes(pnml);
    if (!gspn_failed(&pnml->gspn))
        check_timing(pnml, element);
    if (!gspn_failed(&pnml->gspn))
        gspn_name_colours(&pnml->gspn, pnml->spn);
    read_own_statements(pnml, "question");
    if (!gspn_failed(&pnml->gspn))
        spn_read_options(pnml->spn, NOWHERE);
}

static const char *net_name(Gspn *gspn, const XmlElement *net) {
    const char *name = label_text(gspn, net, "name");
    return *name ? name : xml_attribute(net, "id", "");
}

static bool check_document(Pnml *pnml, const XmlElement *root) {
    if (!xml_is(root, "pnml") || !xml_child(root, "net"))
        return errors_add(pnml->errors, root->where, "expected <pnml> with a <net> in it");
    for (const XmlElement *item = root->first; item; item = item->next)
        if (!xml_name_among(item->name, "net name toolspecific"))
            return gspn_refuse(&pnml->gspn, item, root);
    return true;
}

static bool check_type(Pnml *pnml, const XmlElement *net) {
    const char *type = xml_attribute(net, "type", "");
    if (strstr(type, "symmetricnet") || strstr(type, "highlevelnet") || strstr(type, "hlpng"))
        return errors_add(
            pnml->errors, net->where,
            "the type '%s' is that of a coloured net, which cannot be expressed; unfold "
            "the net first",
            type);
    return true;
}

void pnml_read(NetBuilder *builder, const NetFile *file, const Overrides *overrides) {
    Pnml pnml = {.gspn = {.builder = builder, .overrides = overrides, .token = "Default"},
                 .errors = builder->errors,
                 .spn = spn_open(builder, overrides)};
    const XmlElement *root = xml_read(&pnml.gspn.arena, builder, file);
    const XmlElement *net = root && check_document(&pnml, root)
                                ? gspn_choose_net(&pnml.gspn, root, "net", net_name)
                                : NULL;
    if (net && check_type(&pnml, net))
        read_net(&pnml, net);
    spn_close(pnml.spn);
    memory_free(pnml.arcs.items);
    memory_free(pnml.tokens.declared.items);

    gspn_free(&pnml.gspn);
}
