/* Cells and affine functions as expressions, in the caller's arena. */
#ifndef ZONES_TRANSLATE_CELL_EXPR_H
#define ZONES_TRANSLATE_CELL_EXPR_H

#include "zones/polyhedra/cell.h"

const Expr *expr_of_affine(Arena *arena, Affine function);
const Expr *expr_of_quotient(Arena *arena, Quotient function);
const Expr *expr_of_cell(Arena *arena, Cell cell);

#endif
