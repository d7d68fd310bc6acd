/* The table of methods. The table is constant, and all other
 * pointers are borrowed. */
#ifndef SIM_PLAN_METHODS_H
#define SIM_PLAN_METHODS_H

#include "sim/measures/sampled.h"

typedef enum {
    COMPARED = 1,       /* `compare` takes it unless told otherwise */
    DIFFERENTIATES = 2, /* it serves --sensitivity */
    TAKES_DELAYS = 4,
    ALWAYS_EXACT = 8,
    AUDITED = 16,
    BY_CYCLES = 32, /* it finds the long run from regenerative cycles, where it can */
    /* On a net of many parts, `compare` takes the second in place of the first. */
    COMPARED_IF_SMALL = 64,
    COMPARED_IF_LARGE = 128,
    TAKES_PHASES = 256, /* of the delays, only those that can be written out as phases */
    TAKES_REWARDS = 512,
} Trait;

typedef struct Method {
    const char *name;
    const char *summary;
    unsigned measures; /* a bit for each MeasureKind that it serves */
    unsigned traits;
    Scheme scheme;
    bool (*solve)(const struct Method *method, const Problem *problem, Result *result,
                  Error *error);
} Method;

extern const Method METHODS[];
extern const size_t METHOD_COUNT;
#define METHOD_AUTO (&METHODS[0])

/* NULL if there is none of this name. */
const Method *method_named(const char *name, size_t length);

bool method_serves(const Method *method, const Measure *measure);

/* From the start of the study's net, with the time limit from now. */
Problem method_problem(Study *study, const Measure *measure);

/* Whether its zones count or compose parts, and runs seldom meet a marking twice. */
bool method_net_has_many_parts(Study *study, const Measure *measure);

/* Fails, with the reason and the methods that would do, if this one cannot answer the measure. */
bool method_fits(const Method *method, const Study *study, const Measure *measure, Error *error);

void method_warn_of_ambiguities(const Net *net, Result *result);

/* For a measure that needs no derived net. Fails if the method does not fit, and on a fault of the
 * net. */
bool method_solve(const Method *method, Study *study, const Measure *measure, Result *result,
                  Error *error);

#endif
