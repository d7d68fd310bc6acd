#include "parser/xml/unfold.h"

#include "model/net/rewrite.h"
#include "parser/source/errors.h"
#include "parser/xml/infix.h"
#include "parser/xml/multiset.h"
#include "parser/xml/pnpro_timing.h"

static bool read_marking(Gspn *gspn, const GspnNode *place, Tokens *tokens) {
    const XmlElement *element = place->element;
    const char *text = xml_setting(&gspn->arena, element, "marking", NULL);
    Multiset marking = {.domain = place->domain};
    gspn->past_end = false;
    bool read = !text || multiset_read(gspn, element, text, &marking);
    for (size_t i = 0; read && i < marking.terms.count; i++) {
        MultisetItem item = marking.terms.items[i];
        read = item.count->constant && !gspn->past_end
                   ? infix_check_whole(gspn, element, item.count, "a number of tokens", 0,
                                       &tokens[item.tuple])
                   : errors_add(gspn->builder->errors, element->where,
                                "an initial marking must be constant, and within its classes: '%s'",
                                text);
    }
    memory_free(marking.terms.items);
    return read;
}

bool unfold_place(Gspn *gspn, GspnNode *place) {
    place->domain = colours_domain(gspn, place->element);
    if (!place->domain)
        return false;
    if (gspn->builder->places.count + place->domain->size > MAX_PLACES)
        return errors_add(gspn->builder->errors, place->element->where,
                          "the unfolding has more than the limit of %d places", MAX_PLACES);
    Tokens *tokens = memory_allocate(place->domain->size, sizeof *tokens);
    bool added =
        read_marking(gspn, place, tokens) && gspn_add_coloured_place(gspn, place, tokens, -1);
    memory_free(tokens);
    return added;
}

void unfold_note_arc(Gspn *gspn, GspnNode *transition, GspnArc arc) {
    arc.next = transition->arcs;
    transition->arcs = arena_copy(&gspn->arena, &arc, 1, sizeof arc);
}

static const char *multiplicity(Gspn *gspn, const GspnArc *arc) {
    const char *name = xml_attribute(arc->element, "mult", NULL) ? "mult" : "multiplicity";
    return xml_setting(&gspn->arena, arc->element, name, "1");
}

/* Those that stand in a transition's guard and arcs, in the order of their names. */
typedef struct {
    ColourName *items[MAX_TUPLE];
    uint32_t count;
    bool too_many;
} Variables;

static void add_variable(Variables *variables, ColourName *variable) {
    uint32_t at = 0;
    while (at < variables->count && strcmp(variables->items[at]->name, variable->name) < 0)
        at++;
    if (at < variables->count && variables->items[at] == variable)
        return;
    variables->too_many = variables->too_many || variables->count == MAX_TUPLE;
    if (variables->too_many)
        return;
    for (uint32_t i = variables->count++; i > at; i--)
        variables->items[i] = variables->items[i - 1];
    variables->items[at] = variable;
}

/* The word after a # is a place. */
static void add_variables(const Gspn *gspn, Variables *variables, const char *text) {
    for (bool is_place = false; *text;) {
        size_t length = scan_word_length(text);
        ColourName *name = length && !is_place ? colours_find(gspn, text, length) : NULL;
        if (name && name->kind == NAME_OF_VARIABLE)
            add_variable(variables, name);
        is_place = *text == '#' || (is_place && *text == ' ');
        text += length ? length : 1;
    }
}

static Variables variables_of(Gspn *gspn, const GspnNode *node) {
    Variables variables = {0};
    if (!gspn->colour_names)
        return variables;
    add_variables(gspn, &variables, xml_setting(&gspn->arena, node->element, "guard", ""));
    for (const GspnArc *arc = node->arcs; arc; arc = arc->next)
        add_variables(gspn, &variables, multiplicity(gspn, arc));
    return variables;
}

/* More than MAX_BINDINGS stands for any larger number. */
static uint64_t count_bindings(const Variables *variables) {
    uint64_t count = variables->too_many ? MAX_BINDINGS + 1 : 1;
    for (uint32_t i = 0; i < variables->count && count <= MAX_BINDINGS; i++)
        count *= variables->items[i]->domain->size;
    return count;
}

static uint64_t text_bytes(Gspn *gspn, const GspnNode *node) {
    static const char *const READ[] = {"name",   "type",     "guard",   "delay",
                                       "weight", "priority", "nservers"};
    uint64_t bytes = 0;
    for (size_t i = 0; i < LENGTH(READ); i++)
        bytes += strlen(xml_attribute(node->element, READ[i], ""));
    for (const GspnArc *arc = node->arcs; arc; arc = arc->next)
        bytes += strlen(multiplicity(gspn, arc));
    return bytes;
}

bool unfold_fits(Gspn *gspn) {
    uint64_t bindings = 0, bytes = 0;
    for (const GspnNode *node = gspn->nodes; node; node = node->hh.next) {
        if (node->kind != GSPN_TRANSITION)
            continue;
        Variables variables = variables_of(gspn, node);
        uint64_t count = count_bindings(&variables);
        bindings += count;
        if (bindings > MAX_BINDINGS)
            return errors_add(gspn->builder->errors, node->element->where,
                              "with '%s', the unfolding is past the limit of %d bindings, or of %d "
                              "variables in a transition",
                              node->name, MAX_BINDINGS, MAX_TUPLE);
        bytes += count * text_bytes(gspn, node);
        if (bytes > MAX_UNFOLDED_BYTES)
            return errors_add(gspn->builder->errors, node->element->where,
                              "with '%s', the unfolding is past the limit of %d bytes of text",
                              node->name, MAX_UNFOLDED_BYTES);
    }
    return true;
}

static bool add_arcs(Gspn *gspn, GspnNode *instance, GspnArc arc) {
    const char *text = multiplicity(gspn, &arc);
    const GspnNode *place = arc.place;
    if (!place->members) {
        const Expr *weight = infix_condition(gspn, arc.element, text);
        return weight && gspn_add_arc(gspn, instance, arc, weight);
    }
    Multiset multiset = {.domain = place->domain};
    bool added = multiset_read(gspn, arc.element, text, &multiset);
    for (size_t i = 0; added && !gspn->past_end && i < multiset.terms.count; i++) {
        arc.place = &place->members[multiset.terms.items[i].tuple];
        added = gspn_add_arc(gspn, instance, arc, multiset.terms.items[i].count);
    }
    memory_free(multiset.terms.items);
    return added;
}

/* Leaves out the terms of a conjunction that the binding has settled. */
static const Expr *settle_guard(Arena *arena, const Expr *guard) {
    Exprs terms = {0}, open = {0};
    bool possible = true;
    expr_list_terms(guard, EXPR_AND, &terms);
    for (size_t i = 0; i < terms.count; i++)
        if (terms.items[i]->constant)
            possible = expr_fix(terms.items[i])->value != 0 && possible;
        else
            ARRAY_PUSH(open, terms.items[i]);
    memory_free(terms.items);
    guard = expr_joined(arena, EXPR_AND, &open);
    return possible ? guard : expr_number(arena, 0);
}

/* A binding is left out if its guard is false, or if an arc leaves a class at either end. */
static bool add_binding(Gspn *gspn, const GspnNode *node, const ColourClass *bindings,
                        uint32_t binding) {
    const char *text = xml_setting(&gspn->arena, node->element, "guard", NULL);
    const Expr *guard = text ? infix_condition(gspn, node->element, text) : NULL;
    if (text && !guard)
        return false;
    if (guard && bindings->arity) {
        guard = settle_guard(&gspn->builder->net->arena, guard);
        if (expr_is_zero(guard))
            return true;
    }
    GspnNode instance = {.name = bindings->arity
                                     ? colours_member_name(gspn, node->name, bindings, binding)
                                     : node->name,
                         .element = node->element};
    gspn->past_end = false;
    for (const GspnArc *arc = node->arcs; arc; arc = arc->next)
        if (!add_arcs(gspn, &instance, *arc))
            return false;
    return gspn->past_end || pnpro_add_transition(gspn, &instance, guard);
}

static GspnArc *reversed(GspnArc *arcs) {
    GspnArc *done = NULL;
    while (arcs) {
        GspnArc *next = arcs->next;
        arcs->next = done;
        done = arcs;
        arcs = next;
    }
    return done;
}

bool unfold_transition(Gspn *gspn, GspnNode *node) {
    Variables variables = variables_of(gspn, node);
    ColourClass bindings = {.size = (uint32_t)count_bindings(&variables), .arity = variables.count};
    for (uint32_t i = 0; i < variables.count; i++) {
        bindings.parts[i] = variables.items[i]->domain;
        variables.items[i]->count = 1;
    }
    node->arcs = reversed(node->arcs);
    bool added = true;
    for (uint32_t binding = 0; added && binding < bindings.size; binding++) {
        for (uint32_t i = 0; i < variables.count; i++)
            variables.items[i]->first = colours_part(&bindings, binding, i);
        added = add_binding(gspn, node, &bindings, binding);
    }
    for (uint32_t i = 0; i < variables.count; i++)
        variables.items[i]->count = 0;
    return added;
}
