/* The nets that a file and its -D options stand for: one for each combination of the values swept.
 * Each property of a file has its own goal, so it has its own nets. The property varies slowest,
 * and then the first option. */
#ifndef STUDY_SWEEP_SWEEP_H
#define STUDY_SWEEP_SWEEP_H

#include "parser/template.h"

enum { MAX_SWEEP_POINTS = 10000 };

typedef struct {
    const char *name;
    ARRAY(const char *) values; /* as typed; one if it is not swept */
} Axis;

/* Owns its template, axes and nets. Zeroed, it may be freed. */
typedef struct {
    Arena arena;
    NetTemplate model;
    ARRAY(Axis) axes;
    ARRAY(const char *) properties; /* those that are asked, if the file has several */
    ARRAY(Error) refusals;          /* of the properties that cannot be asked */
    size_t setting_count;           /* combinations of values */
    size_t point_count;             /* the same for each of the properties */
    Net **nets;
} Sweep;

/* Splits the values of the -D options. Fails on bad usage. */
bool sweep_plan(Sweep *sweep, const Overrides *overrides, Error *error);

/* Reads every point's net, so that no mistake waits until runs have been made. After errors,
 * `*point` says where. With `all_properties`, and no option that chooses the question, a property
 * that cannot be asked is no error but a refusal, which may leave no point. */
bool sweep_read(Sweep *sweep, const NetFile *file, Overrides overrides, bool all_properties,
                Errors *errors, size_t *point);

void sweep_free(Sweep *sweep);

const char *sweep_value(const Sweep *sweep, size_t point, size_t axis);

typedef struct {
    char text[256];
} PointName;

/* "eps=0.1, n=3", of the axes that are swept, after the property if there are several. */
PointName sweep_point_name(const Sweep *sweep, size_t point);

#endif
