/* The distribution of an expression, from those of independent operands, by convolution. The values
 * that each operation can take are worked out once, and their probabilities as often as wanted. A
 * Circuit owns its arrays. */
#ifndef SIM_SOLVE_PARTS_CIRCUIT_H
#define SIM_SOLVE_PARTS_CIRCUIT_H

#include "model/reduce/decomposition.h"
#include "sim/numbers/linear/effort.h"

/* A number that takes some of the circuit's values, in rising order. */
typedef struct {
    uint32_t first, count;
    bool rises, falls; /* it may do so as time passes */
} Signal;

typedef struct {
    Signal left, right, out;
    size_t table; /* where the results begin, by rows of the left, as places in the output */
} Convolution;

/* Zeroed, it is empty. Lowering the counts undoes what was added. */
typedef struct {
    ARRAY(double) values;
    ARRAY(Wide) probabilities; /* of each value; the caller sets those of the inputs */
    ARRAY(Convolution) operations;
    ARRAY(uint32_t) tables;
} Circuit;

Signal circuit_input(Circuit *circuit, const double *values, size_t count);
Signal circuit_constant(Circuit *circuit, double value);

/* These refuse too many values, those that are not finite, and results that rounding could decide.
 * The second takes the signals of the parts from `inputs`, and any other leaf's value from
 * `initial`. */
bool circuit_operate(Circuit *circuit, ExprKind kind, Signal left, Signal right, Effort *effort,
                     Signal *out);
bool circuit_gate(Circuit *circuit, const ExprGate *gate, const Signal *inputs,
                  const Tokens *initial, Effort *effort, Signal *out);

void circuit_run(Circuit *circuit);
double circuit_work(const Circuit *circuit);
void circuit_free(Circuit *circuit);

#endif
