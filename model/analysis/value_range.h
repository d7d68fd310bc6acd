/* Interval arithmetic on expressions: a range that holds every value that an expression takes while
 * each place stays within bounds of its own. All pointers are borrowed.
 *
 * Sums, differences, comparisons, `not`, `and`, `or` and `if` are bounded from their operands'
 * ranges. The two entry points differ in the other operations, and in unbounded operands. */
#ifndef MODEL_ANALYSIS_VALUE_RANGE_H
#define MODEL_ANALYSIS_VALUE_RANGE_H

#include "model/net/expr.h"

/* Both ends belong to it. The whole line also stands for a value that may not be a number. */
typedef struct {
    double low, high;
} ValueRange;

static inline bool value_range_is_point(ValueRange range) {
    return range.low == range.high;
}

static inline bool value_range_may_be_true(ValueRange range) {
    return range.low != 0 || range.high != 0;
}

static inline bool value_range_may_be_false(ValueRange range) {
    return range.low <= 0 && range.high >= 0;
}

/* With a range for each place. All but powers, exp and log are bounded too. Nothing is
 * concluded from an unbounded number, which may be NaN. */
ValueRange value_range_over(const ValueRange *places, const Expr *expr);

/* Over the markings from `low` to `high`, for a caller that splits them until a value is known: any
 * other operation is computed if its operands are points, and is unbounded if not. It adds the
 * nodes visited to `*work`. */
ValueRange value_range_between(const Tokens *low, const Tokens *high, const Expr *expr,
                               uint64_t *work);

#endif
