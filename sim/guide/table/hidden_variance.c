#include "sim/guide/table/hidden_variance.h"

#include "sim/tuning/samplers.h"

/* An edge of true probability P and biased probability q multiplies the second moment of the
 * likelihood ratio by P^2 / q. This sets each edge's P / q. */
static bool square_factors(const Core *core, const Bias *bias, size_t rows, double *factors) {
    BiasEvaluator evaluator = bias_evaluator_new(core->problem, bias);
    Error ignored;
    bool sound = true;
    for (size_t row = 0; sound && row < rows; row++) {
        Node node = core->order.items[row];
        const NodeFacts *facts = chain_facts(&core->chain, node);
        double *biased = factors + facts->first_edge;
        sound = bias_evaluator_weigh(&evaluator, &core->chain, node, biased, &ignored);
        for (uint32_t i = 0; sound && i < facts->edge_count; i++)
            biased[i] =
                biased[i] > 0 ? chain_edges(&core->chain, node)[i].probability / biased[i] : 0;
    }
    bias_evaluator_free(&evaluator);
    return sound;
}

/* The mean squared likelihood ratio of the hits that stay within the core's first rows and end
 * within so many sweeps: a lower bound on that of all hits. */
static Wide second_moment(const Core *core, size_t rows, const double *factors) {
    Wide *waiting = memory_allocate(rows, sizeof *waiting), moment = WIDE_ZERO;
    waiting[0] = WIDE_ONE;
    for (size_t turn = 0; turn < MOMENT_SWEEPS * rows; turn++) {
        size_t row = turn / rows % 2 ? rows - 1 - turn % rows : turn % rows;
        const NodeFacts *facts = chain_facts(&core->chain, core->order.items[row]);
        Wide mass = waiting[row];
        waiting[row] = WIDE_ZERO;
        for (size_t e = facts->first_edge; e < facts->first_edge + facts->edge_count; e++) {
            const Edge *edge = &core->chain.edges.items[e];
            const CoreNode *next = &core->nodes.items[edge->target];
            Wide moved = wide_times(wide_times(mass, edge->probability), factors[e]);
            if (next->state == STATE_GOAL)
                moment = wide_add(moment, moved);
            else if (next->state == STATE_INSIDE && next->row < rows)
                waiting[next->row] = wide_add(waiting[next->row], moved);
        }
    }
    memory_free(waiting);
    return moment;
}

/* The interval would be twice as wide with four times the variance. */
void hidden_variance_warn(const Hybrid *hybrid, const Bias *bias, Wide highest,
                          const Settings *settings, Result *result) {
    const Core *core = &hybrid->core;
    if (core->chain.cycles_met || hybrid->change_of_measure.cycles_remain) {
        result_warn(result, WARNING_CYCLES,
                    "the net has cycles of high probability, which this method does not allow for: "
                    "its variance may be infinite and its estimate far too low; %s",
                    settings_remedy(settings, result));
        return;
    }
    size_t rows = core->order.count < MOMENT_ROWS ? core->order.count : MOMENT_ROWS;
    double *factors = memory_allocate(core->chain.edges.count, sizeof *factors);
    if (!core->chain.cycles_skipped && rows && square_factors(core, bias, rows, factors)) {
        Wide variance =
            wide_subtract(second_moment(core, rows, factors), wide_multiply(highest, highest));
        Wide seen =
            wide_times(wide_multiply(result->std_error, result->std_error), (double)result->runs);
        if (wide_ratio(variance, seen) > LARGE_FACTOR * LARGE_FACTOR)
            result_warn(
                result, WARNING_HEAVY_TAIL,
                "the weights have a heavy tail that the runs have not drawn: their variance "
                "is at least %s times what was seen, so the estimate is likely to be low and its "
                "interval too narrow; %s",
                wide_text(wide_divide(variance, seen), 2, ROUND_DOWN).text,
                settings_remedy(settings, result));
    }
    memory_free(factors);
}
