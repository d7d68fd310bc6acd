#include "sim/guide/table/alias.h"

void alias_build(Alias *alias, const double *probabilities, uint32_t count) {
    alias->bits = 0;
    while ((UINT32_C(1) << alias->bits) < count)
        alias->bits++;
    uint32_t size = UINT32_C(1) << alias->bits, likeliest = 0;
    AliasSlot *slots = ARRAY_RESERVE(alias->slots, size);
    double *excess = ARRAY_RESERVE(alias->excess, size);
    uint32_t *waiting = ARRAY_RESERVE(alias->waiting, size);
    alias->slots.count = size;

    /* Outcomes short of a full slot wait at the front, and the others at the back. */
    uint32_t short_end = 0, full_start = size;
    for (uint32_t i = 0; i < size; i++) {
        excess[i] = i < count ? probabilities[i] * size : 0;
        waiting[excess[i] < 1 ? short_end++ : --full_start] = i;
        if (excess[i] > excess[likeliest])
            likeliest = i;
    }
    while (short_end > 0) {
        uint32_t filled = waiting[--short_end];
        /* Rounding may leave a slot without a donor; it then lacks next to nothing. */
        uint32_t donor = full_start < size ? waiting[full_start] : likeliest;
        slots[filled] = (AliasSlot){(uint64_t)(excess[filled] * 0x1p64),
                                    {excess[filled] > 0 ? filled : donor, donor}};
        if (full_start == size)
            continue;
        excess[donor] = (excess[donor] - 1) + excess[filled];
        if (excess[donor] < 1)
            waiting[short_end++] = waiting[full_start++];
    }
    for (; full_start < size; full_start++)
        slots[waiting[full_start]] = (AliasSlot){0, {waiting[full_start], waiting[full_start]}};
}

void alias_release(Alias *alias) {
    memory_free(alias->slots.items);
    memory_free(alias->excess.items);
    memory_free(alias->waiting.items);
}
