/* The questions that can be asked of a net, as the language spells them. */
#ifndef MODEL_MEASURE_H
#define MODEL_MEASURE_H

#include "model/error.h"

typedef enum {
    MEASURE_REACH,
    MEASURE_REACH_BY,
    MEASURE_UNRELIABILITY,
    MEASURE_MTTF,
    MEASURE_UNAVAILABILITY,
    MEASURE_POINT_UNAVAILABILITY,
    MEASURE_INTERVAL_UNAVAILABILITY,
    MEASURE_DOWNTIME_OVER,
    MEASURE_KINDS
} MeasureKind;

typedef struct {
    const char *name;
    unsigned arguments; /* none; T; or T and D */
    bool uses_taboo;
    const char *meaning;
} MeasureForm;

extern const MeasureForm MEASURE_FORMS[MEASURE_KINDS];

typedef struct {
    char text[64];
} MeasureLabel;

typedef struct {
    MeasureKind kind;
    double horizon;  /* T */
    double downtime; /* D */
    Location where;
    MeasureLabel property; /* the name under which a file asks it; empty if there is none */
} Measure;

typedef struct {
    char text[168];
} MeasureName;

/* As it would be written in a net: "unreliability(840)". */
MeasureName measure_name(const Measure *measure);

/* For a heading: "qos1: unreliability(840)" if it has a property, and else its name. */
MeasureName measure_title(const Measure *measure);

/* A long UTF-8 name is cut between characters, and ends in "...". */
MeasureLabel measure_label(const char *name);

#endif
