#include "parser/xml/pnpro_timing.h"

#include "model/net/delay.h"
#include "parser/source/errors.h"
#include "parser/xml/colours.h"
#include "parser/xml/infix.h"

/* GreatSPN's solvers take any other rate as the total one, of a single server. */
static bool is_plain_rate(const Gspn *gspn, const char *text) {
    const GspnNode *constant = gspn_find(gspn->constants, text);
    char *end = NULL;
    return constant ? !constant->whole : isfinite(strtod(text, &end)) && !*end;
}

/* Such a rate is a plain number once GreatSPN has unfolded the net, unless it reads the marking. */
static bool names_variable(const Gspn *gspn, const char *text) {
    while (*text) {
        size_t length = scan_word_length(text);
        const ColourName *name = colours_find(gspn, text, length);
        if (name && name->kind == NAME_OF_VARIABLE)
            return true;
        text += length ? length : 1;
    }
    return false;
}

static bool read_exponential(Gspn *gspn, const XmlElement *element, Transition transition,
                             const Expr *degree) {
    const char *text = xml_setting(&gspn->arena, element, "nservers", "Infinite");
    Tokens servers = 0;
    if (strcmp(text, "Single") == 0)
        text = "1";
    if (!xml_name_among(text, "Infinite infinite") &&
        !infix_whole(gspn, element, text, "a number of servers", 1, &servers))
        return false;
    const char *delay = xml_setting(&gspn->arena, element, "delay", "1");
    transition.rate = infix_number(gspn, element, delay);
    if (!transition.rate)
        return false;
    if (servers == 1 || is_plain_rate(gspn, delay) ||
        (transition.rate->constant && names_variable(gspn, delay)))
        return gspn_add_timed(gspn, transition, degree, servers);
    Arena *arena = &gspn->builder->net->arena;
    if (degree && (transition.rate->constant || servers || names_variable(gspn, delay)))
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

static bool read_delay_arguments(Infix *infix, Delay *delay) {
    unsigned count = DISTRIBUTIONS[delay->kind]->arguments;
    for (unsigned i = 0; i < count; i++) {
        const Expr *argument = infix_read_enclosed(infix, false, i + 1 < count ? "," : "]").expr;
        if (!argument)
            return false;
        if (!argument->constant)
            return scan_refuse_text(
                       infix, "a general delay that depends on the marking cannot be expressed")
                .expr;
        delay->arguments[delay->kind == DELAY_ERLANG ? count - 1 - i : i] = argument;
    }
    return scan_at_end(infix);
}

static bool read_delay(Gspn *gspn, const XmlElement *element, const char *text, Delay *delay) {
    static const struct {
        const char *name;
        DelayKind kind;
    } DENSITIES[] = {
        {"I", DELAY_DETERMINISTIC}, {"Uniform", DELAY_UNIFORM}, {"Erlang", DELAY_ERLANG}};
    Infix infix = scan_start(gspn, element, text, false);
    const char *name = scan_word(&infix);
    for (size_t i = 0; i < LENGTH(DENSITIES); i++)
        if (strcmp(name, DENSITIES[i].name) == 0 && scan_accept(&infix, "[")) {
            delay->kind = DENSITIES[i].kind;
            return read_delay_arguments(&infix, delay);
        }
    return scan_refuse_text(&infix, "of general delays, only I[t], Uniform[a, b] and "
                                    "Erlang[rate, phases] can be read")
        .expr;
}

static bool read_ranked(Gspn *gspn, const XmlElement *element, Transition transition,
                        bool general) {
    const Expr *weight =
        infix_number(gspn, element, xml_setting(&gspn->arena, element, "weight", "1"));
    int32_t priority = 0;
    if (!weight || !infix_whole(gspn, element, xml_setting(&gspn->arena, element, "priority", "1"),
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
    return read_delay(gspn, element, xml_setting(&gspn->arena, element, "delay", "1.0"),
                      &transition.delay) &&
           builder_add_transition(gspn->builder, transition);
}

bool pnpro_add_transition(Gspn *gspn, const GspnNode *node, const Expr *guard) {
    const char *type = xml_setting(&gspn->arena, node->element, "type", "");
    const Expr *degree = NULL;
    Transition transition = gspn_start_transition(gspn, node, guard, &degree);
    return strcmp(type, "EXP") == 0
               ? read_exponential(gspn, node->element, transition, degree)
               : read_ranked(gspn, node->element, transition, strcmp(type, "GEN") == 0);
}
