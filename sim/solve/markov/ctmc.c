#include "sim/solve/markov/ctmc.h"

#include "model/net/fingerprint.h"

/* What the solvers take, beside a second copy of the entries. */
enum { SOLVING_BYTES_OF_A_STATE = 72 };

void ctmc_free(Ctmc *ctmc) {
    sparse_free(&ctmc->rates);
    sparse_free(&ctmc->clocks.renewals);
    sparse_free(&ctmc->clocks.expiries);
    void *arrays[] = {ctmc->start.items,       ctmc->down.items,           ctmc->values.items,
                      ctmc->clocks.sets.items, ctmc->clocks.spans.items,   ctmc->sojourns,
                      ctmc->passed.items,      ctmc->clocks.impulses.items};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
    *ctmc = (Ctmc){0};
}

void ctmc_reorder(Ctmc *ctmc, const uint32_t *order) {
    uint32_t *numbers = memory_allocate(ctmc->size, sizeof *numbers);
    bool *was_down = memory_duplicate(ctmc->down.items, ctmc->size, sizeof *was_down);
    double *values = memory_duplicate(ctmc->values.items, ctmc->values.count, sizeof *values);
    Sparse rates = {0};
    for (uint32_t i = 0; i < ctmc->size; i++)
        numbers[i < SINKS ? i : SINKS + order[i - SINKS]] = i;
    ARRAY_RESERVE(rates.entries, ctmc->rates.entries.count + 1);
    for (uint32_t i = 0; i < ctmc->size; i++) {
        uint32_t old = i < SINKS ? i : SINKS + order[i - SINKS];
        ctmc->down.items[i] = was_down[old];
        if (ctmc->values.count)
            ctmc->values.items[i] = values[old];
        sparse_begin_row(&rates);
        for (const SparseEntry *entry = sparse_row(&ctmc->rates, old);
             entry < sparse_row_end(&ctmc->rates, old); entry++)
            sparse_add(&rates, numbers[entry->column], sparse_value(&ctmc->rates, entry));
    }
    sparse_free(&ctmc->rates);
    ctmc->rates = rates;
    memory_free(numbers);
    memory_free(was_down);
    memory_free(values);
}

static bool clocks_equal(const Ctmc *a, const Ctmc *b) {
    bool equal = a->clocks.spans.count == b->clocks.spans.count &&
                 sparse_equals(&a->clocks.renewals, &b->clocks.renewals) &&
                 sparse_equals(&a->clocks.expiries, &b->clocks.expiries);
    for (size_t i = 0; equal && i < a->clocks.spans.count; i++) {
        Lifetime first = a->clocks.spans.items[i], second = b->clocks.spans.items[i];
        equal = first.kind == second.kind && first.first == second.first &&
                first.second == second.second;
    }
    for (size_t i = 0; equal && i < a->clocks.sets.count; i++)
        equal = a->clocks.sets.items[i] == b->clocks.sets.items[i];
    return equal;
}

bool ctmc_equals(const Ctmc *a, const Ctmc *b) {
    bool equal = a->start.count == b->start.count && a->passed.count == b->passed.count &&
                 sparse_equals(&a->rates, &b->rates) && clocks_equal(a, b);
    for (size_t i = 0; equal && i < a->passed.count; i++)
        equal = a->passed.items[i] == b->passed.items[i];
    for (uint32_t i = 0; equal && i < a->size; i++)
        equal = ctmc_value(a, i) == ctmc_value(b, i) &&
                (i >= a->start.count || a->start.items[i] == b->start.items[i]);
    return equal;
}

uint64_t ctmc_fingerprint(const Ctmc *ctmc) {
    const Sparse *kinds[] = {&ctmc->rates, &ctmc->clocks.renewals, &ctmc->clocks.expiries};
    uint64_t print = 0;
    for (size_t k = 0; k < LENGTH(kinds); k++)
        for (size_t e = 0; e < kinds[k]->entries.count; e++)
            print = fingerprint_number(print + kinds[k]->entries.items[e].column,
                                       sparse_value(kinds[k], &kinds[k]->entries.items[e]));
    for (uint32_t i = 0; i < ctmc->size; i++)
        print = fingerprint_number(print, ctmc_value(ctmc, i));
    for (size_t i = 0; i < ctmc->start.count; i++)
        print = fingerprint_number(print, ctmc->start.items[i]);
    for (size_t i = 0; i < ctmc->clocks.spans.count; i++)
        print = fingerprint_number(fingerprint_number(print, ctmc->clocks.spans.items[i].first),
                                   ctmc->clocks.spans.items[i].second);
    return print;
}

size_t ctmc_bytes(const Ctmc *ctmc) {
    return sparse_bytes(&ctmc->rates) + sparse_bytes(&ctmc->clocks.renewals) +
           sparse_bytes(&ctmc->clocks.expiries) +
           (ctmc->values.count + ctmc->passed.count) * sizeof(double) +
           ctmc->rates.entries.count * sizeof(SparseEntry) +
           ctmc->down.count * SOLVING_BYTES_OF_A_STATE;
}

bool ctmc_can_be_down(const Ctmc *ctmc) {
    for (uint32_t i = 0; i < ctmc->size; i++)
        if (ctmc->down.items[i])
            return true;
    return false;
}

double ctmc_mean_at_start(const Ctmc *ctmc, const double *values) {
    double sum = 0;
    for (size_t i = 0; i < ctmc->start.count; i++)
        sum += ctmc->start.items[i] * values[i];
    return sum;
}

double *ctmc_start_distribution(const Ctmc *ctmc) {
    return memcpy(memory_allocate(ctmc->size, sizeof(double)), ctmc->start.items,
                  ctmc->start.count * sizeof(double));
}
