/* The change of measure that `ce` learns. A cell is a band of levels, times a band of time if there
 * is a horizon. In each cell, the rates of each slot of a program are multiplied by a factor.
 */
#ifndef SIM_GUIDE_LEARNING_TILTING_H
#define SIM_GUIDE_LEARNING_TILTING_H

#include "sim/sample/levels/aim.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TILTING_MOST_BANDS = 64, TILTING_MOST_PERIODS = 80 };

/* It owns its factors. */
typedef struct {
    uint8_t band_of[AIM_LEVELS];
    uint32_t start, band_count;
    uint32_t inner_bands;                     /* those of the levels up to the start's */
    double period_ends[TILTING_MOST_PERIODS]; /* of the bands of time */
    uint32_t period_count;
    uint32_t slot_count;
    double *factors; /* by period, then by band, then by slot */
} Tilting;

typedef struct {
    double horizon; /* may be infinite */
    double steps;   /* that a true run takes until then */
    double finest;  /* the shortest time that is worth a band, just before the horizon */
} TimeScales;

/* All factors are 1. Runs begin at about level `start`. */
Tilting tilting_new(uint32_t start, TimeScales scales, uint32_t slot_count);
void tilting_free(Tilting *tilting);

static inline size_t tilting_cells(const Tilting *tilting) {
    return (size_t)tilting->period_count * tilting->band_count;
}

static inline size_t tilting_cell(const Tilting *tilting, uint32_t period, uint32_t band) {
    return (size_t)period * tilting->band_count + band;
}

#endif
