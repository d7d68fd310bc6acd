/* The last stage of compiling a net: gives each vertex that is in use a register and an operation,
 * and finds which of them each firing can change. */
#ifndef SIM_STATE_DATAFLOW_UPDATES_H
#define SIM_STATE_DATAFLOW_UPDATES_H

#include "sim/state/dataflow/program.h"

/* `roots` are the vertices that a simulator reads. The program has its net and `clock_of`. Returns
 * the register of each vertex, which the caller frees. */
Register *updates_link(Program *program, const Vertices *vertices, const VertexId *roots,
                       size_t root_count);

#endif
