/* Sensitivities by the likelihood ratio method (Glynn 1990). A copy's notes are its scores: the
 * derivatives of the logarithm of its likelihood by that of each parameter. The net has no delays.
 */
#include "sim/numbers/statistics/interval.h"
#include "sim/sample/experiment/stopping.h"
#include "sim/sample/run/run.h"

typedef struct {
    const Variations *variations;
    NodeNotes rows;
    /* Of the node at the last step: the elasticities of its total rate, and then of each edge's. */
    const double *row;
    NodeFacts facts;
    bool lasted_mean;
} Scores;

static unsigned width_of(const Problem *problem) {
    return problem->variations ? problem->variations->count : 0;
}

static void *open_scores(const Problem *problem) {
    return memory_duplicate(&(Scores){.variations = problem->variations}, 1, sizeof(Scores));
}

static void close_scores(void *self) {
    node_notes_free(&((Scores *)self)->rows);
    memory_free(self);
}

static bool before(void *self, Run *run) {
    Scores *scores = self;
    if (!run_expand(run, false))
        return false;
    const EmbeddedChain *chain = &run->table->chain;
    Node node = run->copy.node;
    size_t width = scores->variations->count;
    scores->facts = *chain_facts(chain, node);
    scores->row = node_notes_find(&scores->rows, run->table, node);
    if (scores->row)
        return true;
    double *row = node_notes_add(&scores->rows, run->table, node,
                                 (scores->facts.edge_count + 1) * width * sizeof *row);
    for (size_t i = 0; i < scores->facts.edge_count; i++)
        for (size_t k = 0; k < width; k++) {
            const Edge *edge = &chain_edges(chain, node)[i];
            row[(i + 1) * width + k] = variation_elasticity(
                &scores->variations->items[k], edge->transition, chain_marking(chain, node));
            row[k] += edge->probability * row[(i + 1) * width + k];
        }
    scores->row = row;
    return true;
}

/* A drawn stay has the likelihood exp(-rate * time). One that is not drawn contributes 1 / rate,
 * which with the firing's rate makes the embedded chain's probability. */
static void after(void *self, const Run *run, double *notes) {
    Scores *scores = self;
    size_t width = scores->variations->count;
    scores->lasted_mean = !run->course.timed;
    double exposure =
        run->course.timed && scores->facts.sojourn > 0 ? scores->facts.rate * run->stepper.stay : 1;
    for (size_t k = 0; k < width; k++)
        notes[k] += (run->edge == NO_EDGE ? 0 : scores->row[(run->edge + (size_t)1) * width + k]) -
                    exposure * scores->row[k];
}

/* A stay that lasts its mean depends on the parameters itself. */
static void read_scores(const void *self, const double *notes, bool in_stay, double *figures) {
    const Scores *scores = self;
    for (unsigned k = 0; k < scores->variations->count; k++)
        figures[k] = notes[k] - (in_stay && scores->lasted_mean ? scores->row[k] : 0);
}

/* The errors treat the answer as a product of powers of the quantities, which a ratio is. */
static Sensitivity estimate(const Experiment *experiment, const Tally *tallies, unsigned k,
                            const Variation *variation, const Result *result) {
    Wide partials[MAX_QUANTITIES], derivative = WIDE_ZERO, variance = WIDE_ZERO,
                                   relative_variance = WIDE_ZERO;
    for (unsigned i = 0; i < experiment->quantity_count; i++) {
        partials[i] = stopping_partial_derivative(experiment, tallies, i);
        derivative = wide_add(derivative,
                              wide_multiply(partials[i], wide_scaled(tallies[i].derivatives[k].mean,
                                                                     tallies[i].exponent)));
    }
    for (unsigned i = 0; i < experiment->quantity_count && tallies[i].hits; i++) {
        double own = tallies[i].derivatives[k].mean / tallies[i].mean;
        Wide error = wide_multiply(
            partials[i],
            tally_derivative_error(&tallies[i], k, wide_ratio(derivative, result->estimate) - own));
        Wide relative = wide_multiply(partials[i], tally_derivative_error(&tallies[i], k, -own));
        variance = wide_add(variance, wide_multiply(error, error));
        relative_variance = wide_add(relative_variance, wide_multiply(relative, relative));
    }
    Sensitivity made = sensitivity_of(
        variation, result->estimate, derivative,
        wide_add(wide_sqrt(variance), wide_times(wide_abs(derivative), experiment->error_bound)),
        interval_quantile(result->confidence, result->runs));
    made.elasticity_error = wide_ratio(wide_sqrt(relative_variance), result->estimate);
    return made;
}

static void report(const Experiment *experiment, const Tally *tallies, unsigned first,
                   Result *result) {
    const Variations *variations = experiment->problem->variations;
    result->sensitivity_count = tallies[0].hits ? variations->count : 0;
    for (unsigned k = 0; k < result->sensitivity_count; k++)
        result->sensitivities[k] =
            estimate(experiment, tallies, first + k, &variations->items[k], result);
}

const Observer OBSERVE_SCORES = {width_of, 1,     open_scores, close_scores,
                                 before,   after, read_scores, report};
