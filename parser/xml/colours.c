#include "parser/xml/colours.h"

#include "parser/source/errors.h"
#include "parser/xml/infix.h"

#include <stdio.h>

enum { MAX_PREFIX_BYTES = 200 };

ColourName *colours_find(const Gspn *gspn, const char *name, size_t length) {
    ColourName *found = NULL;
    HASH_FIND(hh, gspn->colour_names, name, (unsigned)length, found);
    return found;
}

ColourName *colours_declare(Gspn *gspn, ColourNameKind kind, const XmlElement *element,
                            const char *name) {
    ColourName *other = colours_find(gspn, name, strlen(name));
    if (other && (kind != NAME_OF_COLOUR || other->kind != NAME_OF_COLOUR)) {
        errors_add(gspn->builder->errors, element->where, "'%s' is already declared, on line %u",
                   name, other->element->line);
        return NULL;
    }
    if (!*name) {
        errors_add(gspn->builder->errors, element->where, "this <%s> lacks a name", element->name);
        return NULL;
    }
    ColourName *entry = arena_allocate(&gspn->arena, 1, sizeof *entry);
    *entry = (ColourName){.kind = kind, .name = name, .element = element};
    if (other) {
        entry->namesake = other->namesake;
        other->namesake = entry;
    } else {
        HASH_ADD_KEYPTR(hh, gspn->colour_names, name, (unsigned)strlen(name), entry);
    }
    return entry;
}

ColourClass *colours_new_class(Gspn *gspn, const char *name) {
    ColourClass *simple = arena_allocate(&gspn->arena, 1, sizeof *simple);
    *simple = (ColourClass){.name = name, .arity = 1, .parts = {simple}};
    return simple;
}

static bool has_room(Gspn *gspn, const XmlElement *element, uint64_t colours) {
    return colours <= MAX_COLOURS ||
           errors_add(gspn->builder->errors, element->where,
                      "the unfolding has more than the limit of %d colours", MAX_COLOURS);
}

bool colours_add(Gspn *gspn, ColourClass *simple, const XmlElement *element, const char *name) {
    if (!has_room(gspn, element, ++gspn->colour_count))
        return false;
    simple->size++;
    if (!name)
        return true;
    const ColourName *first = colours_find(gspn, name, strlen(name));
    if (first && first->kind == NAME_OF_COLOUR &&
        (first->namesake ? first->namesake : first)->domain == simple)
        return errors_add(gspn->builder->errors, element->where,
                          "the colour '%s' stands twice in '%s'", name, simple->name);
    ColourName *colour = colours_declare(gspn, NAME_OF_COLOUR, element, name);
    if (!colour)
        return false;
    colour->domain = simple;
    colour->first = simple->size - 1;
    colour->count = 1;
    return true;
}

bool colours_multiply(Gspn *gspn, ColourClass *product, const XmlElement *element,
                      const ColourClass *part) {
    if (product->arity == MAX_TUPLE)
        return errors_add(gspn->builder->errors, element->where,
                          "a tuple has more than the limit of %d parts", MAX_TUPLE);
    if (!has_room(gspn, element, (uint64_t)product->size * part->size))
        return false;
    product->parts[product->arity++] = part;
    product->size *= part->size;
    return true;
}

/* An end of a range, up to `closing`. It is read apart, since "1..3" starts like a real. */
static bool read_range_end(Infix *infix, const char *closing, int32_t *value) {
    const char *text = scan_word(infix);
    return scan_expect(infix, closing) &&
           infix_whole(infix->gspn, infix->element, text, "an end of a range", 0, value);
}

/* "1..N}" */
static bool read_range(Infix *infix, ColourClass *simple, const char *prefix) {
    Gspn *gspn = infix->gspn;
    int32_t low = 0, high = 0;
    if (!read_range_end(infix, "..", &low) || !read_range_end(infix, "}", &high))
        return false;
    if (high < low || strlen(prefix) > MAX_PREFIX_BYTES)
        return scan_refuse_text(infix, high < low ? "this range of colours is empty"
                                                  : "these colours' names are too long")
            .expr;
    bool added = has_room(gspn, infix->element, gspn->colour_count + (uint64_t)(high - low) + 1);
    for (int32_t i = low; i <= high && added; i++)
        added = colours_add(gspn, simple, infix->element,
                            *prefix ? arena_format(&gspn->arena, "%s%d", prefix, i) : NULL);
    return added;
}

/* "a, b, c}" */
static bool read_list(Infix *infix, ColourClass *simple) {
    do
        if (!colours_add(infix->gspn, simple, infix->element, scan_word(infix)))
            return false;
    while (scan_accept(infix, ","));
    return scan_expect(infix, "}");
}

/* "c{1..N} is Low" or "{a, b}" */
static bool read_subclass(Infix *infix, ColourClass *simple) {
    Gspn *gspn = infix->gspn;
    const char *prefix = scan_word(infix);
    uint32_t first = simple->size;
    if (!scan_expect(infix, "{"))
        return false;
    bool is_range = *prefix || infix->at[strcspn(infix->at, ".}")] == '.';
    if (!(is_range ? read_range(infix, simple, prefix) : read_list(infix, simple)))
        return false;
    ColourName *subclass =
        scan_accept_word(infix, "is")
            ? colours_declare(gspn, NAME_OF_SUBCLASS, infix->element, scan_word(infix))
            : arena_allocate(&gspn->arena, 1, sizeof *subclass);
    if (!subclass)
        return false;
    subclass->domain = simple;
    subclass->first = first;
    subclass->count = simple->size - first;
    subclass->earlier = simple->subclasses;
    simple->subclasses = subclass;
    return true;
}

static const ColourClass *read_simple_class(Infix *infix, const char *name) {
    ColourClass *simple = colours_new_class(infix->gspn, name);
    scan_accept_word(infix, "agent");
    simple->circular = scan_accept_word(infix, "circular") || scan_accept_word(infix, "ordered");
    if (!simple->circular && !scan_accept_word(infix, "enum"))
        scan_accept_word(infix, "unordered");
    scan_accept_word(infix, "agent");
    do
        if (!read_subclass(infix, simple))
            return NULL;
    while (scan_accept(infix, "+"));
    return scan_at_end(infix) ? simple : NULL;
}

static const ColourClass *read_product(Infix *infix, const char *name) {
    Gspn *gspn = infix->gspn;
    ColourClass *product = arena_allocate(&gspn->arena, 1, sizeof *product);
    *product = (ColourClass){.name = name, .size = 1};
    do {
        const char *word = scan_word(infix);
        const ColourName *part = colours_find(gspn, word, strlen(word));
        if (!part || part->kind != NAME_OF_CLASS || !part->domain || part->domain->arity > 1) {
            scan_refuse(infix, "there is no simple colour class", word);
            return NULL;
        }
        if (!colours_multiply(gspn, product, infix->element, part->domain))
            return NULL;
    } while (scan_accept(infix, "*"));
    return scan_at_end(infix) ? product : NULL;
}

static void define_classes(Gspn *gspn, bool products) {
    for (ColourName *name = gspn->colour_names; name && !gspn_failed(gspn); name = name->hh.next) {
        if (name->kind != NAME_OF_CLASS)
            continue;
        const char *text = xml_setting(&gspn->arena, name->element, "definition", "");
        if (products != !strchr(text, '{'))
            continue;
        Infix infix = scan_start(gspn, name->element, text, true);
        name->domain = (products ? read_product : read_simple_class)(&infix, name->name);
        name->count = name->domain ? name->domain->size : 0;
    }
}

const ColourClass *colours_domain(Gspn *gspn, const XmlElement *element) {
    const char *word = xml_setting(&gspn->arena, element, "domain", "");
    const ColourName *name = colours_find(gspn, word, strlen(word));
    if (name && name->kind == NAME_OF_CLASS)
        return name->domain;
    errors_add(gspn->builder->errors, element->where, "unknown colour class '%s'", word);
    return NULL;
}

void colours_define(Gspn *gspn) {
    Errors *errors = gspn->builder->errors;
    define_classes(gspn, false);
    define_classes(gspn, true);
    for (ColourName *name = gspn->colour_names; name && !gspn_failed(gspn); name = name->hh.next) {
        Location where = name->element->where;
        if (gspn_find(gspn->constants, name->name))
            errors_add(errors, where, "'%s' is also the name of a constant", name->name);
        if (name->kind == NAME_OF_VARIABLE || name->kind == NAME_OF_MULTISET)
            name->domain = colours_domain(gspn, name->element);
        if (name->kind == NAME_OF_VARIABLE && name->domain && name->domain->arity > 1)
            errors_add(errors, where, "the variable '%s' must be of a simple class", name->name);
    }
}

bool colours_same_domain(const ColourClass *a, const ColourClass *b) {
    bool same = a->arity == b->arity;
    for (uint32_t i = 0; i < a->arity && same; i++)
        same = a->parts[i] == b->parts[i];
    return same;
}

uint32_t colours_part(const ColourClass *domain, uint32_t tuple, uint32_t part) {
    for (uint32_t i = domain->arity - 1; i > part; i--)
        tuple /= domain->parts[i]->size;
    return tuple % domain->parts[part]->size;
}

const char *colours_member_name(Gspn *gspn, const char *stem, const ColourClass *domain,
                                uint32_t tuple) {
    char indices[MAX_TUPLE * sizeof ",4294967295"] = "";
    size_t length = 0;
    for (uint32_t i = 0; i < domain->arity; i++)
        length += (size_t)snprintf(indices + length, sizeof indices - length, "%s%u", i ? "," : "",
                                   colours_part(domain, tuple, i) + 1);
    return arena_format(&gspn->arena, "%s[%s]", stem, indices);
}
