/* The code of a compiled net: what a firing does to a state, as one stretch of memory.
 *
 * It is a series of sections, each a heading and so many instructions of one kind. A section is a
 * loop without a dispatch, and the transitions of a net mostly have sections of the same lengths,
 * so the processor foresees every branch whichever of them fires. */
#ifndef SIM_STATE_DATAFLOW_CODE_H
#define SIM_STATE_DATAFLOW_CODE_H

#include "model/net/net.h"

typedef uint32_t Register;

typedef enum {
    SECTION_END,
    SECTION_ARCS,       /* of Arc: moves tokens */
    SECTION_SHIFTS,     /* of Shift */
    SECTION_OPERATIONS, /* of Operation */
    SECTION_GATES,      /* of Gate */
    SECTION_TOTALS,     /* of Total */
    SECTION_EVERYTHING, /* goes on with the code that works out every register */
} SectionKind;

typedef struct {
    uint32_t kind, count;
} Section;

/* Moves a linear form. */
typedef struct {
    Register linear;
    double by;
} Shift;

/* As a VERTEX_GATE. */
typedef struct {
    Register result, tested, first, second;
    double value, low, high;
} Gate;

/* The sum of FAN_IN registers. */
typedef struct {
    Register result, first;
} Total;

typedef enum {
    OPERATION_BINARY,     /* `operation` on a and b, or on a alone */
    OPERATION_FOLD,       /* the same on b of the program's operands, from number a on */
    OPERATION_IF,         /* b if a holds, else c */
    OPERATION_CLOCK,      /* clock number b runs if a holds */
    OPERATION_STOP_CLOCK, /* since its transition has fired */
} OperationKind;

typedef struct {
    uint32_t kind, operation;
    Register result, a, b, c;
} Operation;

#endif
