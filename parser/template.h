/* A net whose parameters can be set anew. It holds the file's bytes, so the file is loaded once and
 * may be standard input. Each net is elaborated from them in full, since a parameter may decide how
 * many places and transitions there are. */
#ifndef PARSER_TEMPLATE_H
#define PARSER_TEMPLATE_H

#include "model/base/memory.h"
#include "parser/read.h"

/* It owns copies of all that it was given. Zeroed, it may be freed. */
typedef struct {
    Arena arena;
    NetFile file;
    Overrides overrides; /* but for the definitions. The caller may set another question here */
    ARRAY(char *) definitions;
} NetTemplate;

/* `overrides` may be NULL. */
NetTemplate net_template_new(const NetFile *file, const Overrides *overrides);
void net_template_free(NetTemplate *model);

/* Name and value are as in -D. A value of NULL gives the parameter that of the file again. A
 * mistake shows in net_template_make(), and lasts only until the name is set again. */
void net_template_set(NetTemplate *model, const char *name, const char *value);

/* As net_read(). The net does not borrow from the template. */
Net *net_template_make(const NetTemplate *model, Errors *errors);

#endif
