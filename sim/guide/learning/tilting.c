#include "sim/guide/learning/tilting.h"

#include "model/base/memory.h"
#include "sim/state/dataflow/lanes.h"
#include "sim/tuning/samplers.h"

#include <math.h>

/* Bands are narrowest at the goal and at the start, where the best factors change most quickly. */
static void set_bands(Tilting *tilting, uint32_t start, uint32_t inner) {
    uint32_t band = 0, level = 1;
    for (; level <= start; band++) {
        double angle = M_PI * (band + 1) / inner, along = (1 - cos(angle)) / 2;
        uint32_t last =
            start <= inner
                ? level
                : (uint32_t)fmax(level, fmin(round(along * (start - inner)) + band + 1, start));
        while (level <= last)
            tilting->band_of[level++] = (uint8_t)(band + 1);
    }
    tilting->inner_bands = ++band;
    for (uint32_t outer = 0; level < AIM_LEVELS; outer++, band++) {
        uint32_t end = outer + 1 < inner / 3 + 1
                           ? level + (1U << outer / (inner < TILTING_BANDS ? 1 : 3))
                           : AIM_LEVELS;
        while (level < end && level < AIM_LEVELS)
            tilting->band_of[level++] = (uint8_t)band;
    }
    tilting->band_count = band;
}

/* Even bands, and then ones that shrink with the time that is left. */
static void set_periods(Tilting *tilting, TimeScales scales) {
    double even = fmax(1 / TILTING_PERIOD_SHARE, fmin(scales.steps / FEW_STEPS, EVEN_PERIODS));
    double left = scales.horizon;
    while (isfinite(left) && left > scales.finest &&
           tilting->period_count + 1 < TILTING_MOST_PERIODS) {
        left -= fmin(scales.horizon / even, TILTING_PERIOD_SHARE * left);
        tilting->period_ends[tilting->period_count++] = scales.horizon - left;
    }
    tilting->period_ends[tilting->period_count++] = scales.horizon;
}

Tilting tilting_new(uint32_t start, TimeScales scales, uint32_t slot_count) {
    Tilting tilting = {.start = start, .slot_count = slot_count};
    set_bands(&tilting, start, isfinite(scales.horizon) ? TILTING_TIMED_BANDS : TILTING_BANDS);
    set_periods(&tilting, scales);
    size_t count = tilting_cells(&tilting) * slot_count;
    tilting.factors = memory_allocate(count + LANE_COUNT, sizeof(double));
    for (size_t i = 0; i < count; i++)
        tilting.factors[i] = 1;
    return tilting;
}

void tilting_free(Tilting *tilting) {
    memory_free(tilting->factors);
    tilting->factors = NULL;
}
