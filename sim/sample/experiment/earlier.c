#include "sim/sample/experiment/earlier.h"

#include "sim/numbers/statistics/pool.h"
#include "sim/sample/experiment/stopping.h"

static bool is_zero_or_one(const Tally *tally) {
    double sum = wide_double(tally_mean(tally)) * (double)tally->runs;
    return fabs(sum - (double)tally->hits) <= 1e-9 * (double)tally->hits;
}

/* A quantity that follows is the probability of failing during a warm-up, whose length was not
 * saved. The quantity before it depends on that length by about this probability. */
static bool fits(const Experiment *experiment, const Checkpoint *saved, unsigned quantity) {
    const Problem *problem = experiment->problem;
    const Sampler *sampler = &experiment->quantities[quantity].sampler;
    const Tally *tally = &saved->totals[quantity];
    if (quantity >= experiment->quantity_count || !sampler->run)
        return !tally->runs;
    if (sampler->follows || checkpoint_follows(saved, quantity))
        return sampler->follows && checkpoint_follows(saved, quantity) &&
               wide_double(tally_mean(tally)) < problem->settings->precision / 2;
    return tally->runs && (!sampler->binomial || is_zero_or_one(tally)) &&
           tally->derivative_count == (problem->variations ? problem->variations->count : 0);
}

/* What follows is left to the new runs, so there must be enough of them. */
static void add(EarlierRuns *earlier, const Experiment *experiment, const JournalEntry *entry) {
    for (unsigned i = 0; i < MAX_QUANTITIES; i++)
        if (!fits(experiment, &entry->checkpoint, i))
            return;
    uint64_t asked = experiment->problem->settings->runs,
             least = experiment->quantities[0].sampler.least_runs;
    for (unsigned i = 0; i < experiment->quantity_count; i++)
        if (experiment->quantities[i].sampler.follows)
            earlier->least_new = asked && asked < least ? asked : least;
        else
            tally_merge(&earlier->batch.totals[i], &entry->checkpoint.totals[i]);
    earlier->batch.runs += entry->checkpoint.runs;
    earlier->formats |= 1U << entry->format;
}

EarlierRuns earlier_runs_find(const Experiment *experiment, const Subject *subject) {
    EarlierRuns earlier = {0};
    if (experiment->curve || experiment->problem->settings->pilot)
        return earlier;
    for (unsigned format = 1; format < JOURNAL_FORMAT; format++) {
        const JournalEntry *entry = journal_earlier(subject, format);
        if (entry)
            add(&earlier, experiment, entry);
    }
    return earlier;
}

static bool counts(const EarlierRuns *earlier, const Checkpoint *own) {
    return earlier->batch.runs && own->runs >= earlier->least_new;
}

const Checkpoint *earlier_runs_pool(const EarlierRuns *earlier, const Checkpoint *own,
                                    Checkpoint *pooled) {
    if (!counts(earlier, own))
        return own;
    *pooled = *own;
    pooled->runs += earlier->batch.runs;
    for (unsigned i = 0; i < MAX_QUANTITIES; i++)
        tally_merge(&pooled->totals[i], &earlier->batch.totals[i]);
    return pooled;
}

void earlier_runs_report(const EarlierRuns *earlier, const Experiment *experiment,
                         const Subject *subject, const Checkpoint *own, Result *result) {
    result->earlier_runs = counts(earlier, own) ? earlier->batch.runs : 0;
    for (unsigned format = 1; result->earlier_runs && format < JOURNAL_FORMAT; format++)
        if (earlier->formats >> format & 1)
            journal_mark_pooled(subject, format);
    if (!result->earlier_runs || !own->runs)
        return;
    Checkpoint batch = earlier->batch;
    for (unsigned i = 0; i < experiment->quantity_count; i++)
        if (experiment->quantities[i].sampler.follows)
            batch.totals[i] = own->totals[i];
    Result *parts = memory_allocate(2, sizeof *parts);
    parts[0].measure = parts[1].measure = *experiment->problem->measure;
    stopping_estimate(experiment, batch.totals, &parts[0]);
    stopping_estimate(experiment, own->totals, &parts[1]);
    if (result_can_tell(&parts[0]) && result_can_tell(&parts[1]))
        result_check_parts(result, "the runs of an earlier version and the new ones", &parts[0],
                           &parts[1]);
    memory_free(parts);
}
