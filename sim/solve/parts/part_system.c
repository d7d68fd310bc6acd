#include "sim/solve/parts/part_system.h"

#include "model/net/markings.h"
#include "model/reduce/factoring.h"
#include "sim/solve/markov/explore.h"
#include "sim/solve/markov/steady_state.h"

typedef struct {
    PartSystem *made;
    const Net *net;
    const Decomposition *decomposition;
    bool ends_in_goal;
    Effort *effort;
    Signal *inputs;      /* of each part of the decomposition */
    ARRAY(Signal) terms; /* of the goal, which is their `or` */
    Numbers uses;        /* the chain of each part that has been added */
    MarkingSet prints;   /* of the chains, in two words each */
    Numbers printed;     /* the last chain with each, which may have been taken back */
} Assembler;

static void chain_free(PartChain *chain) {
    ctmc_free(&chain->ctmc);
    bins_free(&chain->bins);
}

/* Takes the chain over, and returns its number. */
static uint32_t keep_chain(Assembler *assembler, Ctmc *ctmc) {
    PartSystem *made = assembler->made;
    uint64_t print = ctmc_fingerprint(ctmc);
    uint32_t at =
        markings_add(&assembler->prints, (Tokens[]){(Tokens)print, (Tokens)(print >> 32)});
    if (at == assembler->printed.count)
        ARRAY_PUSH(assembler->printed, UINT32_MAX);
    uint32_t *known = &assembler->printed.items[at];
    if (*known < made->chains.count && ctmc_equals(&made->chains.items[*known].ctmc, ctmc)) {
        ctmc_free(ctmc);
        return *known;
    }
    *known = (uint32_t)made->chains.count;
    PartChain chain = {.ctmc = *ctmc, .bins = bins_of(ctmc)};
    effort_take_bytes(assembler->effort, ctmc_bytes(ctmc));
    chain.input =
        circuit_input(&made->circuit, chain.bins.values.items, chain.bins.values.count).first;
    ARRAY_PUSH(made->chains, chain);
    return (uint32_t)made->chains.count - 1;
}

/* All that stands under the gate, as one chain. `request` lacks the net and the goal. */
static bool add_part(Assembler *assembler, const ExprGate *gate, CtmcRequest request,
                     Signal *signal) {
    Arena arena = {0};
    Ctmc ctmc;
    request.net =
        &decomposition_subnet(assembler->decomposition, assembler->net, gate, &arena)->net;
    request.goal = request.net->goal;
    request.observed = request.observed ? request.goal : NULL;
    bool built = ctmc_build(&ctmc, &request, assembler->effort);
    if (built) {
        *signal = (Signal){.rises = ctmc.rises || request.ends_in_goal, .falls = ctmc.falls};
        uint32_t number = keep_chain(assembler, &ctmc);
        signal->first = assembler->made->chains.items[number].input;
        signal->count = (uint32_t)assembler->made->chains.items[number].bins.values.count;
        ARRAY_PUSH(assembler->uses, number);
    } else {
        ctmc_free(&ctmc);
    }
    arena_release(&arena);

    return built;
}

static bool add_leaves(Assembler *assembler, const ExprGate *gate) {
    for (uint32_t i = 0; i < gate->count; i++)
        if (!add_leaves(assembler, &gate->inputs[i]))
            return false;
    return gate->part == NO_PART ||
           add_part(assembler, gate,
                    (CtmcRequest){.observed = gate->expr, .must_not_turn = assembler->ends_in_goal},
                    &assembler->inputs[gate->part]);
}

/* Equal terms in a row are joined by doubling. */
static bool join_terms(Assembler *assembler) {
    PartSystem *made = assembler->made;
    const Signal *terms = assembler->terms.items;
    made->goal = circuit_constant(&made->circuit, 0);
    for (size_t first = 0, end = 1; first < assembler->terms.count; first = end++) {
        Signal power = terms[first];
        while (end < assembler->terms.count && terms[end].first == power.first)
            end++;
        for (size_t count = end - first; count; count /= 2)
            if ((count % 2 && !circuit_operate(&made->circuit, EXPR_OR, made->goal, power,
                                               assembler->effort, &made->goal)) ||
                (count > 1 && !circuit_operate(&made->circuit, EXPR_OR, power, power,
                                               assembler->effort, &power)))
                return false;
    }
    return true;
}

/* It leaves no trace if it fails. A part may be infinite that the goal would have ended, so half
 * the work is kept back. */
static bool add_in_parts(Assembler *assembler, const ExprGate *term, Signal *signal) {
    PartSystem *made = assembler->made, before = *made;
    Effort *effort = assembler->effort;
    size_t uses = assembler->uses.count, bytes = effort->left.bytes;
    double kept =
        assembler->ends_in_goal && isfinite(effort->left.work) ? effort->left.work / 2 : 0;
    effort->left.work -= kept;
    bool added = add_leaves(assembler, term) &&
                 circuit_gate(&made->circuit, term, assembler->inputs, assembler->net->initial,
                              effort, signal) &&
                 circuit_operate(&made->circuit, EXPR_OR, *signal,
                                 circuit_constant(&made->circuit, 0), effort, signal) &&
                 !signal->falls;
    effort->left.work += kept;
    if (added)
        return true;
    while (made->chains.count > before.chains.count)
        chain_free(&made->chains.items[--made->chains.count]);

    made->circuit.values.count = made->circuit.probabilities.count = before.circuit.values.count;
    made->circuit.operations.count = before.circuit.operations.count;
    made->circuit.tables.count = before.circuit.tables.count;
    assembler->uses.count = uses;
    effort->left.bytes = bytes;
    return false;
}

/* A term of the goal that cannot be had from its parts is one part. A part alone can meet a fault
 * that the net does not, since another has ended it by then. */
static PartsOutcome add_terms(Assembler *assembler, const ExprGate *terms, uint32_t count) {
    Effort *effort = assembler->effort;
    ARRAY_RESERVE(assembler->terms, count);
    for (const ExprGate *term = terms; term < terms + count; term++) {
        Signal *signal = &assembler->terms.items[assembler->terms.count++];
        if (term->part == NO_PART && add_in_parts(assembler, term, signal))
            continue;
        if (effort->is_full && !assembler->ends_in_goal)
            return PARTS_REFUSED;
        if (count == 1)
            return PARTS_WHOLE;
        if (!add_part(assembler, term, (CtmcRequest){.ends_in_goal = assembler->ends_in_goal},
                      signal))
            return effort_was_refused(effort) ? PARTS_REFUSED : PARTS_WHOLE;
    }
    return join_terms(assembler) ? PARTS_BUILT : PARTS_REFUSED;
}

PartsOutcome part_system_build(PartSystem *system, const Net *net, const Measure *measure,
                               Effort *effort) {
    Arena arena = {0};
    Decomposition decomposition = decomposition_of(net, condition_factored(&arena, net->goal));
    const ExprGate *root = &decomposition.root;
    Assembler assembler = {system,
                           net,
                           &decomposition,
                           measure_has(measure, TRAIT_FIRST_PASSAGE),
                           effort,
                           .inputs = memory_allocate(decomposition.parts.count, sizeof(Signal)),
                           .prints = markings_new(2)};
    *system = (PartSystem){0};

    PartsOutcome outcome = !root->count ? PARTS_WHOLE
                           : root->expr->kind == EXPR_OR
                               ? add_terms(&assembler, root->inputs, root->count)
                               : add_terms(&assembler, root, 1);
    for (size_t i = 0; i < assembler.uses.count; i++) {
        PartChain *chain = &system->chains.items[assembler.uses.items[i]];
        chain->copies++;
        system->parts++;
        system->markings += chain->ctmc.size - SINKS;
        system->lumped_parts += chain->ctmc.lumped_parts;
    }
    decomposition_free(&decomposition);
    arena_release(&arena);
    markings_free(&assembler.prints);
    memory_free(assembler.printed.items);
    memory_free(assembler.inputs);
    memory_free(assembler.uses.items);
    memory_free(assembler.terms.items);
    return outcome == PARTS_BUILT && system->parts < 2 ? PARTS_WHOLE : outcome;
}

void part_system_free(PartSystem *system) {
    for (size_t i = 0; i < system->chains.count; i++)
        chain_free(&system->chains.items[i]);
    memory_free(system->chains.items);
    circuit_free(&system->circuit);
    *system = (PartSystem){0};
}

Wide part_system_probability(PartSystem *system, bool holds) {
    Circuit *circuit = &system->circuit;
    circuit_run(circuit);
    for (uint32_t i = system->goal.first; i < system->goal.first + system->goal.count; i++)
        if ((circuit->values.items[i] != 0) == holds)
            return circuit->probabilities.items[i];
    return WIDE_ZERO;
}

bool part_system_allows(PartSystem *system, bool holds, bool in_the_end) {
    for (size_t c = 0; c < system->chains.count; c++) {
        const PartChain *chain = &system->chains.items[c];
        const Ctmc *ctmc = &chain->ctmc;
        bool *recurrent = in_the_end ? steady_state_recurrent(ctmc) : NULL;
        Wide *input =
            memset(part_system_input(system, chain), 0, chain->bins.values.count * sizeof *input);
        for (uint32_t i = 0; i < ctmc->size; i++)
            if (recurrent ? recurrent[i] : i >= SINKS || ctmc->reached[i])
                input[bin_of(&chain->bins, i)] = WIDE_ONE;
        memory_free(recurrent);
    }
    return !wide_is_zero(part_system_probability(system, holds));
}
