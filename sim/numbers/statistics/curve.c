#include "sim/numbers/statistics/curve.h"

#include "model/base/memory.h"

Curve curve_new(uint32_t count, double start, double end) {
    return (Curve){start, end, count, memory_allocate(count, sizeof(Result)), false};
}

void curve_free(Curve *curve) {
    memory_free(curve->points);
}

double curve_time(const Curve *curve, uint32_t point) {
    return point + 1 == curve->count
               ? curve->end
               : curve->start + (curve->end - curve->start) * ((point + 1.0) / curve->count);
}

bool curve_ends_in(const Curve *curve, const Result *result) {
    const Result *last = &curve->points[curve->count - 1];
    return curve->is_filled && last->runs == result->runs &&
           !wide_less(last->estimate, result->estimate) &&
           !wide_less(result->estimate, last->estimate);
}
