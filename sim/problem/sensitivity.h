/* Derivatives by parameters, through copies of the net in which one parameter is slightly lower or
 * higher. Samplers take the derivatives of single rates from the copies; solvers take central
 * differences of whole solutions. Variations own the copies and borrow the net. */
#ifndef SIM_PROBLEM_SENSITIVITY_H
#define SIM_PROBLEM_SENSITIVITY_H

#include "model/net/net.h"
#include "sim/numbers/statistics/result.h"

/* The relative step of a central difference. */
#define SENSITIVITY_STEP 0x1p-13

typedef struct {
    const Parameter *parameter;
    Net lower, higher;
} Variation;

/* Zeroed, there are none. The copies borrow from the net, and own the rest through the arena. */
typedef struct {
    Arena arena;
    Variation *items;
    unsigned count;
} Variations;

/* `names` has commas between them; a list stands for its elements, and "all" for every parameter
 * that qualifies. Fails on one that stands in no rate, or in anything else. */
bool variations_make(Variations *variations, const Net *net, const char *names, Error *error);
void variations_free(Variations *variations);

/* The derivative of the logarithm of a transition's rate by that of the parameter. */
double variation_elasticity(const Variation *variation, uint32_t transition, const Tokens *marking);

/* Makes a sensitivity from the derivative of the answer by the logarithm of the parameter.
 * `quantile` is the interval's half-width in standard errors. */
Sensitivity sensitivity_of(const Variation *variation, Wide answer, Wide derivative, Wide error,
                           double quantile);

#endif
