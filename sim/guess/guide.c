#include "sim/guess/guide.h"

#include "sim/guess/trial.h"
#include "sim/numeric/growth.h"

/* In the logarithm of the factor by which a run's weight times guess grows on its way. */
static const double TOLERABLE_GROWTH = 2.3, TOLERABLE_SPREAD = 1.5, HIDDEN_GROWTH = 1.2;

enum { MOST_ADJUSTMENTS = 6 };

static bool is_good(Trial trial) {
    return fabs(trial.growth) <= TOLERABLE_GROWTH && trial.spread <= TOLERABLE_SPREAD;
}

static bool try_guide(Guide *guide, Trial *trial, Error *error) {
    Guesser *guesser = guesser_new(guide);
    bool sound = trial_run(guide->problem, guesser, trial, error);
    guesser_free(guesser);
    guide->trial_time = trial->time;
    guide->trial_rate = trial->goal_rate;
    return sound;
}

/* Routes miss paths that go back and forth, and ties among themselves, so their probability is too
 * low by some factor for each firing. A power below 1 makes that up. In a single queue it is exact.
 */
static bool try_routes(Guide *guide, Trial *trial, Error *error) {
    if (!try_guide(guide, trial, error))
        return false;
    guide->has_cycles = trial->met_cycles;
    if (guide->has_cycles && !try_guide(guide, trial, error))
        return false;
    for (unsigned i = 0;
         i < MOST_ADJUSTMENTS && trial->spread <= 2 * TOLERABLE_SPREAD && trial->log_start < 0 &&
         trial->growth > (i ? TOLERABLE_GROWTH / 2 : TOLERABLE_GROWTH);
         i++) {
        guide->power *= fmax(0.1, 1 + trial->growth / trial->log_start);
        if (!try_guide(guide, trial, error))
            return false;
    }
    return true;
}

/* The ladder, or the tilt fitted to it if that does better. */
static bool try_ladder(Guide *guide, Trial *trial, Error *error) {
    const Problem *problem = guide->problem;
    *trial = (Trial){.spread = INFINITY};
    if (!ladder_climb(&guide->ladder, problem, importance_automatic(problem), error))
        return false;
    if (!guide->ladder.rungs.count)
        return true;
    Trial tilted = *trial;
    if (!try_guide(guide, trial, error))
        return false;
    if (trial->spread > TOLERABLE_SPREAD / 2)
        guide->tilt = tilt_fit(problem, &guide->ladder);
    if (guide->tilt.slopes && !try_guide(guide, &tilted, error))
        return false;
    if (tilted.spread + fabs(tilted.growth) / 4 < trial->spread)
        *trial = tilted;
    else
        tilt_free(&guide->tilt);
    return true;
}

/* A trial follows the guess, so it does not see the paths that the guess slights. On a long way
 * there can be so many of them that they hold nearly all of the answer. The ladder does see them.
 */
static bool may_hide_paths(const Problem *problem, Trial routes) {
    return routes.steps >= LONG_WAY ||
           (zone_graph_summary(problem->graph).order == 0 && routes.steps >= LONG_WAY / 4.0);
}

static bool ladder_is_better(const Ladder *ladder, Trial by_ladder, Trial routes) {
    if (!ladder->rungs.count)
        return false;
    /* The ladder was measured on true runs, so its scale is right however wide its spread. */
    double seen = routes.log_start + routes.growth + routes.spread * routes.spread / 2;
    return routes.circles || routes.spread > 2 * TOLERABLE_SPREAD ||
           (!is_good(routes) && by_ladder.spread <= routes.spread) ||
           ladder->log_start - seen > HIDDEN_GROWTH;
}

/* The routes are tried first, unless each guess by them would take a search. */
bool guide_prepare(Guide *guide, const Problem *problem, Error *error) {
    *guide =
        (Guide){problem, modules_find(problem->net, problem->target, problem->home), .power = 1};
    bool routes_first = zone_graph_summary(problem->graph).complete || guide->modules.count > 1;
    Trial routes = {.spread = INFINITY}, ladder;
    if (routes_first && !try_routes(guide, &routes, error))
        return false;
    if (is_good(routes) && !routes.circles && !may_hide_paths(problem, routes))
        return true;
    guide->rough = true;
    if (!try_ladder(guide, &ladder, error))
        return false;
    if (!routes_first && is_good(ladder) && !ladder.circles)
        return true;
    Ladder climbed = guide->ladder;
    guide->ladder = (Ladder){0};
    bool sound = routes_first || try_routes(guide, &routes, error);
    if (ladder_is_better(&climbed, ladder, routes))
        guide->ladder = climbed;
    else
        ladder_free(&climbed);
    guide->cycles_remain = routes.circles;
    return sound;
}

bool guide_by_ladder(Guide *guide, const Problem *problem, Error *error) {
    *guide = (Guide){problem, modules_find(problem->net, problem->target, NULL), .power = 1};
    Trial trial;
    return try_ladder(guide, &trial, error);
}

void guide_take_ladder(Guide *guide, Ladder ladder) {
    ladder_free(&guide->ladder);
    tilt_free(&guide->tilt);
    guide->ladder = ladder;
    guide->cycles_remain = false;
    guide->trial_time = 0;
}

bool guide_refine(Guide *guide, Core *core, Guesser *guesser, Error *error) {
    guide_forget_core(guide);
    if (!core_guess_exits(core, guesser, error))
        return false;
    guide->core_values = core_values(core);
    guide->core = core;
    return true;
}

/* Where the horizon is short for the likely paths, short routes gain on long ones by more than any
 * correction of the guess could matter. */
void guide_mind_horizon(Guide *guide, double horizon) {
    if (!guide->problem || horizon <= 0 || guide->trial_time < (guide->rough ? 1 : 0.1) * horizon)
        return;
    guide_forget_core(guide);
    ladder_free(&guide->ladder);
    guide->urgency = 1 / horizon;
    guide->power = 1;
    guide->has_cycles = false;
}

void guide_weigh_downtime(Guide *guide) {
    guide->usual_rate = guide->rough ? 0 : guide->trial_rate + guide->urgency;
}

void guide_forget_core(Guide *guide) {
    free(guide->core_values);
    guide->core_values = NULL;
    guide->core = NULL;
}

void guide_free(Guide *guide) {
    guide_forget_core(guide);
    ladder_free(&guide->ladder);
    tilt_free(&guide->tilt);
    modules_free(&guide->modules);
}
