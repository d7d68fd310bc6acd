#include "sim/sample/experiment/earlier.h"

#include "sim/numbers/statistics/pool.h"
#include "sim/sample/experiment/stopping.h"

static bool is_zero_or_one(const Tally *tally) {
    double sum = wide_double(tally_mean(tally)) * (double)tally->runs;
    return fabs(sum - (double)tally->hits) <= 1e-9 * (double)tally->hits;
}

static bool fits(const Experiment *experiment, const Checkpoint *saved, unsigned quantity) {
    const Problem *problem = experiment->problem;
    const Sampler *sampler = &experiment->quantities[quantity].sampler;
    const Tally *tally = &saved->totals[quantity];
    if (quantity >= experiment->quantity_count || !sampler->run)
        return !tally->runs;
    if (sampler->follows || checkpoint_follows(saved, quantity))
        return sampler->follows && checkpoint_follows(saved, quantity);
    return tally->runs && (!sampler->binomial || is_zero_or_one(tally)) &&
           tally->derivative_count == (problem->variations ? problem->variations->count : 0);
}

static void add(EarlierRuns *earlier, const JournalEntry *entry) {
    for (unsigned i = 0; i < MAX_QUANTITIES; i++)
        if (!fits(earlier->experiment, &entry->checkpoint, i))
            return;
    for (unsigned i = 0; i < MAX_QUANTITIES; i++) {
        tally_merge(&earlier->batch.totals[i], &entry->checkpoint.totals[i]);
        earlier->has_warm_up |= checkpoint_follows(&entry->checkpoint, i);
    }
    earlier->batch.runs += entry->checkpoint.runs;
    earlier->formats |= 1U << entry->format;
}

EarlierRuns earlier_runs_find(const Experiment *experiment, const Subject *subject) {
    EarlierRuns earlier = {.experiment = experiment};
    if (experiment->curve || experiment->problem->settings->pilot)
        return earlier;
    for (unsigned format = 1; format < JOURNAL_FORMAT; format++) {
        const JournalEntry *entry = journal_earlier(subject, format);
        if (entry)
            add(&earlier, entry);
    }
    return earlier;
}

static bool follows(const EarlierRuns *earlier, unsigned quantity) {
    return checkpoint_follows(&earlier->batch, quantity);
}

/* A quantity that follows is the probability of failing during a warm-up, whose length was not
 * saved. So it is left to the new runs. The quantity before it depends on that length by about this
 * probability, which must therefore be nearly the same in both batches. */
static bool counts(const EarlierRuns *earlier, const Checkpoint *own) {
    const Experiment *experiment = earlier->experiment;
    for (unsigned i = 0; i < MAX_QUANTITIES; i++) {
        Wide gap =
            wide_subtract(tally_mean(&own->totals[i]), tally_mean(&earlier->batch.totals[i]));
        if (follows(earlier, i) &&
            (own->runs < experiment->quantities[0].sampler.least_runs ||
             fabs(wide_double(gap)) > experiment->problem->settings->precision / 2))
            return false;
    }
    return true;
}

const Checkpoint *earlier_runs_pool(const EarlierRuns *earlier, const Checkpoint *own,
                                    Checkpoint *pooled) {
    if (!earlier->batch.runs || !counts(earlier, own))
        return own;
    *pooled = *own;
    pooled->runs += earlier->batch.runs;
    for (unsigned i = 0; i < MAX_QUANTITIES; i++)
        if (!follows(earlier, i))
            tally_merge(&pooled->totals[i], &earlier->batch.totals[i]);
    return pooled;
}

void earlier_runs_report(const EarlierRuns *earlier, const Subject *subject, const Checkpoint *own,
                         Result *result) {
    result->earlier_runs = counts(earlier, own) ? earlier->batch.runs : 0;
    for (unsigned format = 1; result->earlier_runs && format < JOURNAL_FORMAT; format++)
        if (earlier->formats >> format & 1)
            journal_mark_pooled(subject, format);
    if (!result->earlier_runs || !own->runs)
        return;
    Checkpoint batch = earlier->batch;
    for (unsigned i = 0; i < MAX_QUANTITIES; i++)
        if (follows(earlier, i))
            batch.totals[i] = own->totals[i];
    Result *parts = memory_allocate(2, sizeof *parts);
    parts[0].measure = parts[1].measure = *subject->problem->measure;
    stopping_estimate(earlier->experiment, batch.totals, &parts[0]);
    stopping_estimate(earlier->experiment, own->totals, &parts[1]);
    if (result_can_tell(&parts[0]) && result_can_tell(&parts[1]))
        result_check_parts(result, "the runs of an earlier version and the new ones", &parts[0],
                           &parts[1]);
    memory_free(parts);
}
