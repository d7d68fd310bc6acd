/* The rates of a class of transitions as a tree of sums, from which one can be drawn in
 * logarithmic time (Gibson and Bruck 2000). A guard or a factor that many of them share, as in
 * 1 / waiting, stands once above their sum, so that a change in it costs one product. */
#ifndef SIM_STATE_DATAFLOW_RATES_H
#define SIM_STATE_DATAFLOW_RATES_H

#include "sim/state/dataflow/vertices.h"

/* The vertex for the total rate of these transitions, of which there is at least one: their weight
 * if they are immediate, and the sum of their clock vertices if they have delays.
 *
 * It is a VERTEX_TOTAL of other such vertices, a VERTEX_GATE whose second operand is one, or a
 * leaf: a vertex whose `transition` is 1 more than the number of its transition. */
VertexId rates_total(Vertices *vertices, const Net *net, const uint32_t *transitions, size_t count);

/* The sum of such vertices, none of which may stand in another sum. It overwrites `totals`. */
VertexId rates_sum(Vertices *vertices, VertexId *totals, size_t count);

/* `total` where `context` has this value, and else 0. */
VertexId rates_in_context(Vertices *vertices, VertexId total, VertexId context, uint32_t value);

#endif
