/* The table of methods. Each is a row: an engine, a guide if it samples, and how it takes part in
 * the race of `auto` and in checks. The table is constant. */
#ifndef SIM_PLAN_TABLE_H
#define SIM_PLAN_TABLE_H

#include "sim/plan/engines/engine.h"
#include "sim/plan/planner.h"

typedef enum {
    COMPARED = 1, /* `compare` takes it unless told otherwise */
    /* On a net of many parts, `compare` takes the second in place of the first. */
    COMPARED_IF_SMALL = 2,
    COMPARED_IF_LARGE = 4,
    DIFFERENTIATES = 8, /* it serves --sensitivity */
    ALWAYS_EXACT = 16,
    TAKES_DELAYS = 32,
    TAKES_PHASES = 64, /* of the delays, only those that can be written out as phases */
    TAKES_REWARDS = 128,
} Trait;

typedef struct Method {
    const char *name;
    const char *summary;
    unsigned measures; /* a bit for each MeasureKind that it serves */
    unsigned traits;
    const Engine *engine;
    const GuideKind *guide;
    RaceEntry entry;
    const char *const
        *covers; /* NULL, or the names of those that it does the work of, and then NULL */
} Method;

extern const Method METHODS[];
extern const size_t METHOD_COUNT;

#define METHOD_AUTO (&METHODS[0])

/* NULL if there is none of this name. */
const Method *method_named(const char *name, size_t length);

bool method_serves(const Method *method, const Measure *measure);

/* Fails, with the reason, if it cannot answer the measure of this net, with derivatives if so
 * asked. */
bool method_suits(const Method *method, const Net *net, bool differentiates, const Measure *measure,
                  Error *error);

#endif
