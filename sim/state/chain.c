#include "sim/state/chain.h"

#include "sim/tuning/samplers.h"

EmbeddedChain chain_for(const Problem *problem) {
    EmbeddedChain chain = chain_new(problem->net, problem->target);
    size_t share = (size_t)(0.5 * (double)problem->settings->memory);
    chain.deadline = problem->deadline;
    chain.most_bytes = share > CHAIN_LEAST_BYTES ? share : CHAIN_LEAST_BYTES;
    return chain;
}
