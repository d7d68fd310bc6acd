/* The colour classes of a net, and the names that go with them. A colour is its position in its
 * class, from 0. A tuple is its position in its product, where the last part changes fastest.
 *
 * All of it lives in the Gspn's arena. A function that fails has reported why. */
#ifndef PARSER_XML_COLOURS_H
#define PARSER_XML_COLOURS_H

#include "parser/xml/gspn.h"

enum {
    MAX_COLOURS = 500000, /* in all simple classes together, and in one product */
    MAX_TUPLE = 32,       /* the parts of a product, and the variables of a transition */
};

typedef struct ColourClass {
    const char *name;
    uint32_t size, arity;
    const struct ColourClass *parts[MAX_TUPLE]; /* a simple class is its own one part */
    bool circular;
    const struct ColourName *subclasses; /* the last of a list, with or without names */
} ColourClass;

typedef enum {
    NAME_OF_CLASS,
    NAME_OF_SUBCLASS,
    NAME_OF_COLOUR,
    NAME_OF_VARIABLE,
    NAME_OF_MULTISET
} ColourNameKind;

typedef struct ColourName {
    ColourNameKind kind;
    const char *name;
    const XmlElement *element;
    const ColourClass *domain;   /* NULL until it is defined */
    uint32_t first, count;       /* the colours that it stands for; none for an unbound variable */
    struct ColourName *namesake; /* a colour of this name in another class */
    const struct ColourName *earlier; /* the subclass before this one */
    UT_hash_handle hh;
} ColourName;

ColourName *colours_find(const Gspn *gspn, const char *name, size_t length);
ColourName *colours_declare(Gspn *gspn, ColourNameKind kind, const XmlElement *element,
                            const char *name);

/* Reads the definitions and domains of what a GreatSPN project has declared. */
void colours_define(Gspn *gspn);

/* The class that the element's `domain` names. */
const ColourClass *colours_domain(Gspn *gspn, const XmlElement *element);

/* A simple class without colours, and one more colour for it. `name` may be NULL. */
ColourClass *colours_new_class(Gspn *gspn, const char *name);
bool colours_add(Gspn *gspn, ColourClass *simple, const XmlElement *element, const char *name);

/* Adds a part to a product, which starts with the size 1. */
bool colours_multiply(Gspn *gspn, ColourClass *product, const XmlElement *element,
                      const ColourClass *part);

bool colours_same_domain(const ColourClass *a, const ColourClass *b);
uint32_t colours_part(const ColourClass *domain, uint32_t tuple, uint32_t part);

/* "P[1,2]", with positions from 1. */
const char *colours_member_name(Gspn *gspn, const char *stem, const ColourClass *domain,
                                uint32_t tuple);

#endif
