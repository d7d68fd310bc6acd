/* Integer feasibility of a cell by branch and bound (Land and Doig 1960) over the relaxations that
 * GLPK solves. "Empty" rests on rational arithmetic alone. Only the oracle calls it, and nothing
 * else calls GLPK. All pointers are borrowed. */
#ifndef ZONES_POLYHEDRA_INTEGER_PROGRAM_H
#define ZONES_POLYHEDRA_INTEGER_PROGRAM_H

#include "zones/polyhedra/oracle.h"

/* Looks for a marking of `cell`, within limits on nodes and pivots. `column` numbers the cell's
 * `count` places from 1. If GLPK finds one, `solution` gets their tokens in that order, rounded
 * from floating point: the caller must check them. */
OracleVerdict integer_program_solve(Space *space, Cell cell, const uint32_t *column, uint32_t count,
                                    Tokens *solution);

#endif
