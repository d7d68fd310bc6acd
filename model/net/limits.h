/* How large a net may be. A reader refuses what is past these, so the other layers rely on them. */
#ifndef MODEL_NET_LIMITS_H
#define MODEL_NET_LIMITS_H

enum {
    MAX_FILE_BYTES = 64 << 20,
    MAX_WORDS = 10000000,          /* names, numbers and signs in a file */
    MAX_NESTING = 1000,            /* the depth of an expression */
    MAX_EXPRESSION_SIZE = 2000000, /* its nodes, with all that is shared written out */
    MAX_NET_SIZE = 100000000,      /* the same, over all guards, rates and delays */
    MAX_ELABORATION = 20000000,    /* steps of writing out arrays and folds */
    MAX_PLACES = 500000,
    MAX_TRANSITIONS = 500000,
    MAX_TOKENS = 1000000000,  /* in a place, and on an arc */
    MAX_VARIABLE_ARCS = 1000, /* the places that a transition with a variable arc changes */
    MAX_INDEX = 1000000000,   /* the size of an index, or of a priority */
    MAX_ORDER = 10000,        /* the size of an order */
};

#endif
