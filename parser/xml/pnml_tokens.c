#include "parser/xml/pnml_tokens.h"

#include "model/net/rewrite.h"
#include "parser/source/errors.h"
#include "parser/xml/infix.h"
#include "parser/xml/pnml_labels.h"

enum { MAX_TOKEN_CLASSES = 100 };

void tokens_declare(Gspn *gspn, TokenClasses *classes, const XmlElement *element) {
    if (!classes->declared.count)
        gspn->token = xml_attribute(element, "id", gspn->token);
    ARRAY_PUSH(classes->declared, element);
}

static bool has_other_class(Gspn *gspn, const XmlElement *node, const char *label) {
    const char *at = label_text(gspn, node, label);
    for (bool listed = label_lists_classes(at); listed && *at;) {
        LabelCount part = label_next_count(gspn, &at);
        if (strcmp(part.token, gspn->token) != 0 && strcmp(part.count, "0") != 0)
            return true;
    }
    return false;
}

void tokens_settle(Gspn *gspn, TokenClasses *classes, const XmlElement *const *arcs, size_t count) {
    bool coloured = false;
    if (classes->declared.count < 2)
        return;
    for (const GspnNode *node = gspn->nodes; node && !coloured; node = node->hh.next)
        coloured = has_other_class(gspn, node->element, "initialMarking");
    for (size_t i = 0; i < count && !coloured; i++)
        coloured = has_other_class(gspn, arcs[i], "inscription");
    if (!coloured)
        return;
    ColourClass *domain = colours_new_class(gspn, "the token classes");
    for (size_t i = 0; i < classes->declared.count && !gspn_failed(gspn); i++) {
        const XmlElement *element = classes->declared.items[i];
        if (i == MAX_TOKEN_CLASSES)
            errors_add(gspn->builder->errors, element->where,
                       "the net has more than the limit of %d token classes", MAX_TOKEN_CLASSES);
        else
            colours_add(gspn, domain, element, xml_attribute(element, "id", ""));
    }
    classes->domain = domain;
}

static bool read_count(Gspn *gspn, const XmlElement *label, LabelCount part, const Expr **counts) {
    const ColourName *colour = colours_find(gspn, part.token, strlen(part.token));
    if (!colour || counts[colour->first])
        return errors_add(gspn->builder->errors, label->where, "the colour '%s' %s", part.token,
                          colour ? "is counted twice" : "is declared by no <token>");
    const Expr *count = counts[colour->first] = infix_condition(gspn, label, part.count);
    if (count && !expr_is_zero(count) &&
        strcmp(xml_attribute(colour->element, "enabled", ""), "false") == 0)
        return errors_add(gspn->builder->errors, label->where,
                          "the colour '%s' has tokens, but its <token> is not enabled", part.token);
    return count != NULL;
}

/* Leaves NULL for a class that the text does not name. A bare count is of the class Default. */
static bool read_counts(Gspn *gspn, const XmlElement *label, const char *text,
                        const Expr **counts) {
    if (!label_lists_classes(text))
        return strcmp(text, "0") == 0 ||
               read_count(gspn, label, (LabelCount){"Default", text}, counts);
    while (*text)
        if (!read_count(gspn, label, label_next_count(gspn, &text), counts))
            return false;
    return true;
}

static bool add_coloured_place(Gspn *gspn, GspnNode *place, const char *text, Tokens capacity) {
    const Expr *counts[MAX_TOKEN_CLASSES] = {0};
    Tokens tokens[MAX_TOKEN_CLASSES] = {0};
    if (*text && !read_counts(gspn, place->element, text, counts))
        return false;
    for (uint32_t i = 0; i < place->domain->size; i++) {
        if (counts[i] && !counts[i]->constant)
            return errors_add(gspn->builder->errors, place->element->where,
                              "an initial marking must be constant: '%s'", text);
        if (counts[i] && !infix_check_whole(gspn, place->element, counts[i], "a number of tokens",
                                            0, &tokens[i]))
            return false;
    }
    return gspn_add_coloured_place(gspn, place, tokens, capacity);
}

/* PIPE writes the capacity 0 for none; Storm writes "Default,0" only where it means 0. */
bool tokens_add_place(Gspn *gspn, const TokenClasses *classes, GspnNode *place) {
    const XmlElement *element = place->element;
    const char *definition = label_definition(gspn, element, "markingDefinition"),
               *what = "a number of tokens";
    Tokens tokens = 0, capacity = -1;
    if (!label_count(gspn, element, "capacity", "a capacity", 0, &capacity))
        return false;
    if (capacity == 0 && !strchr(label_verbatim(element, "capacity"), ','))
        capacity = -1;
    place->domain = classes->domain;
    if (place->domain && *definition)
        return errors_add(gspn->builder->errors, element->where,
                          "a marking parameter does not say which class of tokens it counts");
    if (place->domain)
        return add_coloured_place(gspn, place, label_text(gspn, element, "initialMarking"),
                                  capacity);
    return (*definition ? infix_whole(gspn, element, definition, what, 0, &tokens)
                        : label_count(gspn, element, "initialMarking", what, 0, &tokens)) &&
           gspn_add_place(gspn, place, tokens, capacity);
}

static bool add_coloured_arcs(Gspn *gspn, GspnNode *transition, GspnArc arc, const char *text) {
    const Expr *counts[MAX_TOKEN_CLASSES] = {0};
    const GspnNode *place = arc.place;
    const GspnArc *before = transition->arcs;
    if (!read_counts(gspn, arc.element, text, counts))
        return false;
    for (uint32_t i = 0; i < place->domain->size; i++) {
        arc.place = &place->members[i];
        if (counts[i] && !expr_is_zero(expr_fix(counts[i])) &&
            !gspn_add_arc(gspn, transition, arc, counts[i]))
            return false;
    }
    return arc.kind != ARC_INHIBITOR || transition->arcs != before ||
           errors_add(gspn->builder->errors, arc.element->where,
                      "an inhibitor arc needs a weight above 0 for some class of tokens");
}

/* PIPE 5 takes any token to inhibit. Storm, whose word is "inhibition", goes by the weight. The
 * arcs that were drawn as one are those of the transition up to `end`. */
static void warn_of_inhibitor(Gspn *gspn, const GspnNode *transition, const GspnNode *place,
                              const GspnArc *end, Location where) {
    Arena *arena = &gspn->builder->net->arena;
    const GspnArc *first = transition->arcs;
    if (!place->members && first->tokens == 1)
        return;
    Exprs terms = {0};
    ARRAY_PUSH(terms, expr_compared(arena, place->value, EXPR_GREATER, 0));
    for (const GspnArc *arc = first; arc != end; arc = arc->next)
        ARRAY_PUSH(terms, expr_binary(arena, EXPR_LESS, arc->place->value,
                                      arc->weight ? arc->weight : expr_number(arena, arc->tokens)));
    const char *count = place->members || first->weight
                            ? "the arc's weight in"
                            : arena_format(&gspn->arena, "%d", first->tokens);
    const char *message = arena_format(
        &gspn->arena,
        "'%s' is inhibited from %s tokens in '%s' on, as its arc says, but PIPE 5 ignores that "
        "weight and takes 1%s",
        gspn_name(transition), count, gspn_name(place), place->members ? " of any class" : "");
    builder_add_ambiguity(gspn->builder,
                          (Ambiguity){message, where, expr_joined(arena, EXPR_AND, &terms)});
}

static bool add_plain_arc(Gspn *gspn, GspnNode *transition, GspnArc arc, const char *text) {
    text = label_uncoloured(gspn, arc.element, text);
    const Expr *weight = text ? infix_condition(gspn, arc.element, text) : NULL;
    return weight && gspn_add_arc(gspn, transition, arc, weight);
}

bool tokens_add_arcs(Gspn *gspn, GspnNode *transition, GspnArc arc, bool of_pipe) {
    const char *text = label_text(gspn, arc.element, "inscription");
    const GspnArc *before = transition->arcs;
    Location where = arc.element->where;
    if (*text)
        arc.element = xml_child(arc.element, "inscription");
    if (!(arc.place->members ? add_coloured_arcs : add_plain_arc)(gspn, transition, arc,
                                                                  *text ? text : "1"))
        return false;
    if (of_pipe && arc.kind == ARC_INHIBITOR)
        warn_of_inhibitor(gspn, transition, arc.place, before, where);
    return true;
}
