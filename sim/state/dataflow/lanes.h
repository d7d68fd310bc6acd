/* Draws among a row of rates, each times a factor, four at a time. Rate i lies in lane i mod 4; a
 * lane is drawn first, and then a rate in it. The sums are the same on every processor. */
#ifndef SIM_STATE_DATAFLOW_LANES_H
#define SIM_STATE_DATAFLOW_LANES_H

#include <stddef.h>
#include <stdint.h>

enum { LANE_COUNT = 4 };

/* For the functions of a step. Both versions give the same digits. */
#define WITH_WIDE_LANES __attribute__((target_clones("avx2", "default")))

typedef double Lanes
    __attribute__((vector_size(LANE_COUNT * sizeof(double)), aligned(sizeof(double)), may_alias));

static inline uint32_t lanes_rows(uint32_t count) {
    return (count + LANE_COUNT - 1) / LANE_COUNT;
}

static inline double lanes_total(const double *lanes) {
    return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
}

/* Leaves each lane's running sums in `sums`, and returns the total of the products. All three
 * arrays have at least one whole row. `plain` gets the total of the rates. */
static inline double lanes_sum(const double *rates, const double *factors, uint32_t rows,
                               double *sums, double *plain) {
    Lanes sum = {0}, unscaled = {0};
    for (uint32_t row = 0; row < rows; row++) {
        unscaled += ((const Lanes *)rates)[row];
        ((Lanes *)sums)[row] = sum += ((const Lanes *)rates)[row] * ((const Lanes *)factors)[row];
    }
    *plain = (unscaled[0] + unscaled[1]) + (unscaled[2] + unscaled[3]);
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

/* The same with no factors. */
static inline double lanes_plain_sum(const double *rates, uint32_t rows, double *sums) {
    Lanes sum = {0};
    for (uint32_t row = 0; row < rows; row++)
        ((Lanes *)sums)[row] = sum += ((const Lanes *)rates)[row];
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

/* `uniform` lies strictly between 0 and 1, so no product of 0 can be drawn. */
static inline uint32_t lanes_draw(const double *sums, uint32_t rows, double uniform) {
    const double *last = sums + (size_t)(rows - 1) * LANE_COUNT;
    const double before[LANE_COUNT] = {0, last[0], last[0] + last[1],
                                       (last[0] + last[1]) + last[2]};
    double point = uniform * lanes_total(last);
    uint32_t lane = (uint32_t)((point >= before[1]) + (point >= before[2]) + (point >= before[3])),
             chosen = lane;
    double rest = point - before[lane], most = last[lane] * (1 - 0x1p-52);
    rest = rest < most ? rest : most;
    for (const double *sum = sums + lane; sum < last; sum += LANE_COUNT)
        chosen += LANE_COUNT * (uint32_t)(rest >= *sum);
    return chosen;
}

#endif
