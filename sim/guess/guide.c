#include "sim/guess/guide.h"

#include "sim/guess/trial.h"
#include "sim/numeric/growth.h"

/* In the logarithm of the factor by which a run's weight times guess grows on its way. */
static const double TOLERABLE_GROWTH = 2.3, TOLERABLE_SPREAD = 1.5;

enum { MOST_ADJUSTMENTS = 6 };

static bool is_good(Trial trial) {
    return fabs(trial.growth) <= TOLERABLE_GROWTH && trial.spread <= TOLERABLE_SPREAD;
}

/* Routes miss paths that go back and forth, and ties among themselves, so their probability is too
 * low by some factor for each firing. A power below 1 makes that up. In a single queue it is exact.
 */
static bool adjust_power(Guide *guide, Trial *trial, Error *error) {
    Guesser *guesser = guesser_new(guide);
    bool sound = trial_run(guide->problem, guesser, trial, error);
    for (unsigned i = 0;
         sound && i < MOST_ADJUSTMENTS && isfinite(trial->spread) &&
         trial->growth > (i ? TOLERABLE_GROWTH / 2 : TOLERABLE_GROWTH) && trial->log_start < 0;
         i++) {
        guide->power *= fmax(0.1, 1 + trial->growth / trial->log_start);
        sound = trial_run(guide->problem, guesser, trial, error);
    }
    guesser_free(guesser);
    return sound;
}

static bool try_ladder(Guide *guide, Trial *best, Error *error) {
    const Problem *problem = guide->problem;
    if (!ladder_climb(&guide->ladder, problem, importance_automatic(problem), error))
        return false;
    if (!guide->ladder.rungs.count)
        return true;
    Trial trial;
    Guesser *guesser = guesser_new(guide);
    bool sound = trial_run(problem, guesser, &trial, error);
    guesser_free(guesser);
    /* The ladder was measured on true runs, so its scale is right however wide its spread. */
    if (sound && (trial.spread <= best->spread || best->spread > 2 * TOLERABLE_SPREAD ||
                  guide->cycles_remain)) {
        *best = trial;
        guide->cycles_remain = false;
    } else {
        ladder_free(&guide->ladder);
    }
    return sound;
}

bool guide_prepare(Guide *guide, const Problem *problem, Error *error) {
    *guide =
        (Guide){problem, modules_find(problem->net, problem->target, problem->home), .power = 1};
    Trial trial;
    if (!adjust_power(guide, &trial, error))
        return false;
    guide->cycles_remain = trial.circles;
    if ((!is_good(trial) || guide->cycles_remain) && !try_ladder(guide, &trial, error))
        return false;
    guide->rough = !is_good(trial) || guide->cycles_remain;
    return true;
}

bool guide_refine(Guide *guide, Core *core, Guesser *guesser, Error *error) {
    guide_forget_core(guide);
    if (!core_guess_exits(core, guesser, error))
        return false;
    guide->core_values = core_values(core);
    guide->core = core;
    return true;
}

void guide_forget_core(Guide *guide) {
    free(guide->core_values);
    guide->core_values = NULL;
    guide->core = NULL;
}

void guide_free(Guide *guide) {
    guide_forget_core(guide);
    ladder_free(&guide->ladder);
    modules_free(&guide->modules);
}
