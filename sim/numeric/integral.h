/* Integrals over time for independent processes, of which any one that is down brings the whole
 * down. The error of the quadrature is estimated, not proved. */
#ifndef SIM_NUMERIC_INTEGRAL_H
#define SIM_NUMERIC_INTEGRAL_H

#include "sim/numeric/process.h"

typedef struct {
    Process process;
    uint32_t copies;
} Part;

/* For mttf, with a part that is sure to fail; or for interval_unavailability, with T > 0 and a part
 * that can be down. Borrows the parts. */
bool integral_solve(const Part *parts, size_t count, const Measure *measure, Effort *effort,
                    Figure *figure);

#endif
