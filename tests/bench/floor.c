/* The floor for the sampler's loop: a bare walk over an alias table, with as many walkers in turn
 * as the sampler has lanes, but no weights, ends or tally. Prints the nanoseconds of a step. */
#include "model/base/deadline.h"
#include "sim/guide/table/rows.h"
#include "sim/numbers/statistics/random.h"

#include <stdio.h>

/* The tandem at n = 10 has three transitions, and its runs meet about so many markings. */
enum { ROWS = 256, BITS = 2, LANES = 16, SWEEPS = 1 << 23 };

int main(void) {
    static Slot slots[ROWS << BITS];
    Random random = random_stream(1, 0, 0);
    for (size_t i = 0; i < ROWS << BITS; i++) {
        slots[i].threshold = random_bits(&random);
        for (unsigned side = 0; side < 2; side++)
            slots[i].next[side] = (Link)(random_bits(&random) % ROWS) << BITS;
    }
    volatile Link lanes[LANES] = {0};
    double began = seconds_now();
    for (size_t sweep = 0; sweep < SWEEPS; sweep++) {
        for (unsigned lane = 0; lane < LANES; lane++) {
            uint64_t drawn = random_bits(&random);
            const Slot *slot = slots + lanes[lane] + alias_slot(drawn, BITS);
            lanes[lane] = slot->next[alias_side(drawn, BITS, slot->threshold)];
        }
    }
    printf("%.3f\n", 1e9 * (seconds_now() - began) / SWEEPS / LANES);
    return 0;
}
