#include "parser/xml/colour_terms.h"

static const char PAST_END[] = "a ++ or -- leaves a class that is not circular";

static ColourSet refuse(const Infix *infix, const char *complaint, const char *name) {
    scan_refuse(infix, complaint, name);
    return (ColourSet){0};
}

static ColourSet set_of(const ColourName *name) {
    return (ColourSet){.domain = name->domain, .first = name->first, .count = name->count};
}

static const ColourName *next_name(Infix *infix) {
    scan_accept(infix, "");
    return colours_find(infix->gspn, infix->at, scan_word_length(infix->at));
}

bool colour_comes_next(Infix *infix) {
    if (!infix->gspn->greatspn || !infix->gspn->colour_names)
        return false;
    const ColourName *name = next_name(infix);
    return *infix->at == '@' ||
           (name && (name->kind == NAME_OF_COLOUR || name->kind == NAME_OF_VARIABLE));
}

/* After "@": "[1]" is the second part of the filtered tuple, and "C[1]" its second of class C. */
static ColourSet read_filtered(Infix *infix) {
    const ColourClass *domain = infix->gspn->filtered;
    const ColourName *name = next_name(infix);
    const char *wanted = name && name->kind == NAME_OF_CLASS ? scan_word(infix) : NULL;
    unsigned long skipped = 0;
    if (scan_accept(infix, "[")) {
        const char *digits = scan_word(infix);
        if (!*digits || digits[strspn(digits, "0123456789")])
            return refuse(infix, "a position is needed, not", digits);
        if (!scan_expect(infix, "]"))
            return (ColourSet){0};
        skipped = strtoul(digits, NULL, 10);
    }
    for (uint32_t i = 0; domain && i < domain->arity; i++)
        if ((!wanted || strcmp(wanted, domain->parts[i]->name) == 0) && skipped-- == 0)
            return (ColourSet){.domain = domain->parts[i],
                               .first = colours_part(domain, infix->gspn->filtered_colour, i),
                               .count = 1};
    return refuse(infix, "no part of a filtered tuple is meant by", "@");
}

static ColourSet read_named_colour(Infix *infix, const ColourClass *expected) {
    const ColourName *name = next_name(infix);
    const char *word = scan_word(infix);
    if (!*word)
        return refuse(infix, "a colour is needed at", infix->at);
    if (!name || (name->kind != NAME_OF_COLOUR && name->kind != NAME_OF_VARIABLE))
        return refuse(infix, "unknown colour", word);
    if (!name->count)
        return refuse(infix, "no arc or guard binds the variable", word);
    if (name->namesake && !expected)
        return refuse(infix, "several classes have the colour", word);
    while (name->namesake && name->domain != expected && scan_spend(infix, 1))
        name = name->namesake;
    return set_of(name);
}

static ColourSet read_term(Infix *infix, const ColourClass *expected) {
    if (!scan_spend(infix, 1))
        return (ColourSet){0};
    ColourSet term =
        scan_accept(infix, "@") ? read_filtered(infix) : read_named_colour(infix, expected);
    while (term.domain) {
        bool up = scan_accept(infix, "++");
        if (!up && !scan_accept(infix, "--"))
            break;
        uint32_t last = term.domain->size - 1;
        term.past_end = term.past_end || (!term.domain->circular && term.first == (up ? last : 0));
        term.first = (term.first + (up ? 1 : last)) % term.domain->size;
    }
    return term;
}

/* What follows "Subclass". */
static ColourSet read_subclass_of(Infix *infix, const ColourClass *expected) {
    ColourSet term = scan_expect(infix, "[") ? read_term(infix, expected) : (ColourSet){0};
    if (!term.domain || !scan_expect(infix, "]"))
        return (ColourSet){0};
    const ColourName *subclass = term.domain->subclasses;
    for (; subclass->first > term.first; subclass = subclass->earlier)
        if (!scan_spend(infix, 1))
            return (ColourSet){0};
    term.first = subclass->first;
    term.count = subclass->count;
    return term;
}

static ColourSet check_class(const Infix *infix, ColourSet set, const ColourClass *expected) {
    if (set.domain && expected && set.domain != expected)
        return refuse(infix, "a colour is needed of the class", expected->name);
    return set;
}

static ColourSet read_simple_set(Infix *infix, const ColourClass *expected) {
    const ColourName *name = next_name(infix);
    if (!name && (scan_accept_word(infix, "All") || scan_accept_word(infix, "S")))
        return expected ? (ColourSet){.domain = expected, .count = expected->size}
                        : refuse(infix, "name the class in place of", "All");
    if (!name && scan_accept_word(infix, "Subclass"))
        return check_class(infix, read_subclass_of(infix, expected), expected);
    if (!name || (name->kind != NAME_OF_CLASS && name->kind != NAME_OF_SUBCLASS))
        return check_class(infix, read_term(infix, expected), expected);
    scan_word(infix);
    if (!name->domain || name->domain->arity > 1)
        return refuse(infix, "there is no simple colour class", name->name);
    return check_class(infix, set_of(name), expected);
}

/* Within a tuple, + and - are the union and the difference of sets. */
static ColourSet combine(const Infix *infix, ColourSet left, ColourSet right, bool unite) {
    uint32_t size = left.domain->size, count = 0;
    if (!right.domain || !scan_spend(infix, size))
        return (ColourSet){0};
    uint32_t *items = arena_allocate(&infix->gspn->arena, size, sizeof *items);
    for (uint32_t i = 0; i < left.count; i++)
        items[colour_set_item(&left, i)] = true;
    for (uint32_t i = 0; i < right.count; i++)
        items[colour_set_item(&right, i)] = unite;
    for (uint32_t colour = 0; colour < size; colour++)
        if (items[colour])
            items[count++] = colour;
    return (ColourSet){left.domain, 0, count, items, left.past_end || right.past_end};
}

ColourSet colour_read_set(Infix *infix, const ColourClass *expected) {
    ColourSet set = read_simple_set(infix, expected);
    while (set.domain) {
        bool unite = scan_accept(infix, "+");
        if (!unite && !scan_accept(infix, "-"))
            break;
        set = combine(infix, set, read_simple_set(infix, set.domain), unite);
    }
    return set;
}

static InfixTerm whole(const Infix *infix, double value) {
    return (InfixTerm){expr_number(infix->arena, value), true};
}

static InfixTerm read_membership(Infix *infix, ColourSet term, bool wanted) {
    ColourSet set = read_simple_set(infix, term.domain);
    if (!set.domain)
        return (InfixTerm){0};
    if (term.past_end || set.past_end)
        return scan_refuse_text(infix, PAST_END);
    return whole(infix, (term.first >= set.first && term.first < set.first + set.count) == wanted);
}

/* Every comparison with a colour past the end of its class is false, != included. */
InfixTerm colour_read_test(Infix *infix) {
    static const struct {
        const char *sign;
        ExprKind kind;
    } SIGNS[] = {{"==", EXPR_EQUAL},    {"!=", EXPR_UNEQUAL}, {"<=", EXPR_AT_MOST},
                 {">=", EXPR_AT_LEAST}, {"<", EXPR_LESS},     {">", EXPR_GREATER}};
    ColourSet left = read_term(infix, NULL);
    if (!left.domain)
        return (InfixTerm){0};
    bool inside = scan_accept_word(infix, "in");
    if (inside || scan_accept(infix, "!in"))
        return read_membership(infix, left, inside);
    for (size_t i = 0; i < LENGTH(SIGNS); i++)
        if (scan_accept(infix, SIGNS[i].sign)) {
            ColourSet right = check_class(infix, read_term(infix, left.domain), left.domain);
            if (!right.domain)
                return (InfixTerm){0};
            return whole(infix, !left.past_end && !right.past_end &&
                                    expr_operate(SIGNS[i].kind, left.first, right.first) != 0);
        }
    return scan_refuse_text(infix, "a colour is no number; CN[x] is its position");
}

InfixTerm colour_read_number(Infix *infix) {
    ColourSet term = read_term(infix, NULL);
    if (!term.domain || !scan_expect(infix, "]"))
        return (InfixTerm){0};
    return term.past_end ? scan_refuse_text(infix, PAST_END) : whole(infix, term.first + 1);
}
