/* A delay as a mixture of fixed ones. They are the nodes of the trapezoidal rule on a scale on
 * which the density is smooth and falls off at both ends, so that the error shrinks exponentially
 * with the spacing (Trefethen and Weideman 2014). The caller frees the items. */
#ifndef SIM_SOLVE_DELAYS_MIXTURE_H
#define SIM_SOLVE_DELAYS_MIXTURE_H

#include "model/base/memory.h"
#include "sim/numbers/linear/effort.h"
#include "sim/numbers/statistics/lifetime.h"

typedef ARRAY(FixedDelay) Mixture;

/* In rising order of time. It refuses a distribution that has no nodes, or is too widely spread. */
bool mixture_of(Lifetime lifetime, double spacing, Effort *effort, Mixture *mixture);

#endif
