/* The questions that can be asked of a net, as the language spells them. */
#ifndef MODEL_NET_MEASURE_H
#define MODEL_NET_MEASURE_H

#include "model/base/error.h"
#include "model/net/expr.h"
#include "model/net/measure_rows.h"

#define MEASURE_KIND(kind, ...) kind,
typedef enum { MEASURE_ROWS(MEASURE_KIND) MEASURE_KINDS } MeasureKind;

/* What the rest of the program may ask about a measure. Outside the readers and writers of files,
 * which spell each measure, code tests these and never the kind. */
typedef enum {
    TRAIT_TABOO = 1 << 0,         /* the taboo set ends a run */
    TRAIT_FIRST_PASSAGE = 1 << 1, /* so does the goal */
    TRAIT_UNTIMED = 1 << 2,       /* in a CTMC, it depends on the embedded chain alone */
    TRAIT_HORIZON = 1 << 3,       /* it speaks of the time up to T */
    TRAIT_LONG_RUN = 1 << 4,      /* it speaks of all time: a ratio over regeneration cycles */
    TRAIT_MEAN_TIME = 1 << 5,     /* its value is a time; that of any other lies in [0, 1] */
    TRAIT_AVAILABILITY = 1 << 6,  /* it is a mean of "the marking is in the goal" */
    TRAIT_INSTANT = 1 << 7,       /* that mean is taken at T */
    TRAIT_AVERAGED = 1 << 8,      /* or over [0, T] */
    TRAIT_DOWNTIME = 1 << 9,      /* it compares the time in the goal with D */
    TRAIT_MODULAR = 1 << 10,      /* it follows from the transient values of independent modules */
    TRAIT_WINDOW = 1 << 11,       /* the goal counts only from a first time on */
    TRAIT_REWARD = 1 << 12, /* its first argument is a reward, and its value may be any number */
} MeasureTrait;

typedef struct {
    MeasureKind asked_as; /* itself, unless it is derived */
    const char *name;
    const char *usage; /* its arguments in brackets, or nothing */
    unsigned arguments;
    unsigned traits;
    const char *meaning;
} MeasureForm;

extern const MeasureForm MEASURE_FORMS[MEASURE_KINDS];

typedef struct {
    char text[64];
} MeasureLabel;

/* What each firing of a transition earns. It is constant, unless the transition has a rate. */
typedef struct {
    uint32_t transition;
    const Expr *amount; /* read in the marking before */
} Impulse;

/* It lives in the net's arena. */
typedef struct {
    const Expr *rate; /* earned in unit time */
    const Impulse *impulses;
    uint32_t impulse_count;
} Reward;

/* A value is compared with `bound`, unless `relation` is EXPR_NUMBER. */
typedef struct {
    ExprKind relation;
    double bound;
} Threshold;

typedef struct {
    MeasureKind kind;
    double horizon;  /* T */
    double downtime; /* D */
    Location where;
    MeasureLabel property;    /* the name under which a file asks it; empty if there is none */
    double opening;           /* of a window, whose horizon may be infinite */
    const Reward *reward;     /* borrowed; NULL in a result */
    MeasureLabel reward_text; /* a long one is cut, and ends in a fingerprint */
    Threshold threshold;
} Measure;

/* Whether it has any of these traits. */
static inline bool measure_has(const Measure *measure, unsigned traits) {
    return (MEASURE_FORMS[measure->kind].traits & traits) != 0;
}

static inline bool measure_is_derived(const Measure *measure) {
    return MEASURE_FORMS[measure->kind].asked_as != measure->kind;
}

static inline bool measure_needs_goal(const Measure *measure) {
    return !measure_has(measure, TRAIT_REWARD) || measure_has(measure, TRAIT_FIRST_PASSAGE);
}

static inline bool measures_need_goal(const Measure *measures, size_t count) {
    for (size_t m = 0; m < count; m++)
        if (measure_needs_goal(&measures[m]))
            return true;
    return false;
}

/* The same without what it borrows from its net, for a result. */
static inline Measure measure_detached(const Measure *measure) {
    Measure detached = *measure;
    detached.where = NOWHERE;
    detached.reward = NULL;
    return detached;
}

/* T; infinite for a measure without one. */
double measure_horizon(const Measure *measure);

/* The least downtime of a run that counts as more than D. Fixed delays can add up to D itself, and
 * rounding must not decide such a tie. */
double measure_least_downtime(const Measure *measure);

typedef struct {
    char text[176];
} MeasureName;

/* As it would be written in a net: "unreliability(840)". */
MeasureName measure_name(const Measure *measure);

/* For a heading: "qos1: unreliability(840)" if it has a property, and else its name. */
MeasureName measure_title(const Measure *measure);

/* A long UTF-8 name is cut between characters, and ends in "...". */
MeasureLabel measure_label(const char *name);

#endif
