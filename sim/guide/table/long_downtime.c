#include "sim/guide/table/long_downtime.h"

bool long_downtime_steer(LongDowntime *notes, Run *run, double *factors) {
    if (!notes->has_begun)
        *notes = (LongDowntime){true, random_uniform(&run->stepper.random) < 0.5,
                                .log_weight = run_log_weight(run)};
    if (run->state->time + run->course.downtime - run->copy.downtime >= run->course.horizon)
        return false;
    if (!run_sees(run, READ_GOAL) || state_is_vanishing(run->stepper.program, run->state))
        return true;
    if (!run_expand(run, false))
        return false;
    EmbeddedChain *chain = &run->table->chain;
    NodeFacts facts = *chain_facts(chain, run->copy.node);
    double leaving = 0;
    for (uint32_t i = 0; i < facts.edge_count; i++) {
        Edge edge = chain_edges(chain, run->copy.node)[i];
        if (chain->net->transitions[edge.transition].timing == TIMING_DELAY)
            return true;
        if (!chain_follow(chain, run->copy.node, i, &edge.target, run->stepper.error))
            return run_fail(run);
        leaving += chain_facts(chain, edge.target)->in_goal ? 0 : edge.probability * facts.rate;
    }
    notes->leaving = leaving;
    notes->slow = fmin(leaving, 1 / run->course.downtime);
    for (const Edge *edge = chain_edges(chain, run->copy.node), *end = edge + facts.edge_count;
         edge < end; edge++)
        factors[run->stepper.program->first_slots[edge->transition]] =
            chain_facts(chain, edge->target)->in_goal ? 1 : notes->slow / leaving;
    run->advice.factors = notes->is_slowed ? factors : NULL;
    return true;
}

void long_downtime_review(LongDowntime *notes, Run *run) {
    if (notes->leaving == 0)
        return;
    notes->log_odds += (notes->leaving - notes->slow) * run->stepper.stay +
                       (run_sees(run, READ_GOAL) ? 0 : log(notes->slow / notes->leaving));
    notes->leaving = 0;
    run_set_log_weight(run, notes->log_weight + M_LN2 - fmax(0, notes->log_odds) -
                                log1p(exp(-fabs(notes->log_odds))));
}
