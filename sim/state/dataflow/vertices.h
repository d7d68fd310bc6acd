/* Expressions as one acyclic graph, in which equal subexpressions are one vertex. It is the first
 * stage of compiling a net: see program.h. A vertex comes after its operands.
 *
 * Every condition has exactly the value that expr_value() gives. A sum is reordered, or kept up to
 * date by differences, only where no rounding can occur. */
#ifndef SIM_STATE_DATAFLOW_VERTICES_H
#define SIM_STATE_DATAFLOW_VERTICES_H

#include "model/base/memory.h"
#include "model/net/net.h"

/* The most operands of a vertex that may be split into a tree. */
enum { FAN_IN = 8 };

typedef uint32_t VertexId;

typedef enum {
    VERTEX_CONSTANT,
    VERTEX_PLACE,  /* vertex p is place p */
    VERTEX_LINEAR, /* `value` plus its terms; a firing moves it by a constant */
    /* With operands a, b and c: `value` * b * c if a lies in [low, high] and b is not 0, else 0. A
     * negative product becomes NaN, so that no sum can hide it. */
    VERTEX_GATE,
    VERTEX_TOTAL,     /* of up to FAN_IN rates, which lie side by side in a state */
    VERTEX_CLOCK,     /* starts and stops the clock of `transition` as its operand changes */
    VERTEX_OPERATION, /* `operation` on its operands */
    VERTEX_ROW,       /* has no value: its operands are rates that lie side by side */
} VertexKind;

typedef struct {
    uint32_t place;
    int32_t unused; /* so that terms have no padding, and compare by their bytes */
    double coefficient;
} LinearTerm;

typedef struct {
    VertexKind kind;
    ExprKind operation;
    uint32_t count; /* of operands, or of terms */
    uint32_t transition;
    double value, low, high;
    const VertexId *operands;
    const LinearTerm *terms;
} Vertex;

/* Owns all that it points to. */
typedef struct {
    Arena arena;
    ARRAY(Vertex) items;
    struct VertexEntry *by_content, *by_expr;
    VertexId one;
} Vertices;

Vertices vertices_new(const Net *net);
void vertices_free(Vertices *vertices);

/* These give the vertex that there is already, if there is one. */
VertexId vertices_of(Vertices *vertices, const Expr *expr);
VertexId vertices_constant(Vertices *vertices, double value);
VertexId vertices_within(Vertices *vertices, VertexId tested, double low, double high);
VertexId vertices_operation(Vertices *vertices, ExprKind operation, const VertexId *operands,
                            size_t count);

/* Always a new vertex. Its operands are copied. */
VertexId vertices_add(Vertices *vertices, Vertex vertex);

/* True only if no marking makes it negative. */
bool vertices_is_nonnegative(const Vertices *vertices, VertexId id);

#endif
