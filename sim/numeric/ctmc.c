#include "sim/numeric/ctmc.h"

#include <float.h>

#define NONE UINT32_MAX
enum { STATE_BYTES = 200, ENTRY_BYTES = 56 };

typedef struct {
    uint32_t state; /* NONE until it has one */
    uint32_t row;   /* among the vanishing markings at hand, or NONE */
} Numbering;

typedef struct {
    Ctmc *ctmc;
    Effort *effort;
    EmbeddedChain chain;
    bool ends_in_goal, ends_in_taboo;
    uint32_t most;
    ARRAY(Numbering) numbers;
    ARRAY(Node) tangible;  /* the markings of the states after the sinks */
    ARRAY(Node) vanishing; /* the vanishing markings that one firing can lead through */
    ARRAY(Entry) ends;     /* the states in which it can end */
} Builder;

static Numbering *numbering(Builder *builder, Node node) {
    while (builder->numbers.count <= node)
        ARRAY_PUSH(builder->numbers, (Numbering){NONE, NONE});
    return &builder->numbers.items[node];
}

static size_t solving_bytes(const Builder *builder) {
    return builder->tangible.count * STATE_BYTES + builder->ctmc->rates.entries.count * ENTRY_BYTES;
}

static bool expand(Builder *builder, Node node) {
    EmbeddedChain *chain = &builder->chain;
    if (chain_facts(chain, node)->expanded)
        return true;
    if (!chain_expand(chain, node, builder->effort->error))
        return false;
    double edges = chain_facts(chain, node)->edge_count;
    return effort_spend(builder->effort, 100 + 10.0 * chain->net->transition_count +
                                             edges * (80.0 + 2 * chain->net->place_count)) &&
           effort_holds(builder->effort, (double)(chain_bytes(chain) + solving_bytes(builder)));
}

static uint32_t sink(Builder *builder, uint32_t state) {
    builder->ctmc->reached[state] = true;
    return state;
}

/* The state of a marking, or NONE if it is vanishing. The taboo set counts after a firing. */
static bool state_of(Builder *builder, Node node, bool fired, uint32_t *state) {
    const NodeFacts *facts = chain_facts(&builder->chain, node);
    *state = numbering(builder, node)->state;
    if (builder->ends_in_goal && facts->in_goal)
        *state = sink(builder, SINK_GOAL);
    else if (builder->ends_in_taboo && facts->in_taboo && fired)
        *state = sink(builder, SINK_TABOO);
    else if (*state == NONE && builder->tangible.count >= builder->most && !facts->expanded)
        *state = sink(builder, SINK_OUTSIDE);
    if (*state != NONE)
        return true;
    if (!expand(builder, node))
        return false;
    if (chain_facts(&builder->chain, node)->sojourn > 0) {
        *state = numbering(builder, node)->state = SINKS + (uint32_t)builder->tangible.count;
        ARRAY_PUSH(builder->tangible, node);
    }
    return true;
}

static uint32_t vanishing_row(Builder *builder, Node node) {
    Numbering *number = numbering(builder, node);
    if (number->row == NONE) {
        number->row = (uint32_t)builder->vanishing.count;
        ARRAY_PUSH(builder->vanishing, node);
    }
    return number->row;
}

/* Builds the matrix among the vanishing markings. `ends` gets each row's edges to states of the
 * CTMC. */
static bool explore_vanishing(Builder *builder, Matrix *matrix, Matrix *ends) {
    EmbeddedChain *chain = &builder->chain;
    for (size_t row = 0; row < builder->vanishing.count; row++) {
        Node node = builder->vanishing.items[row], next = NO_NODE;
        matrix_begin_row(matrix);
        for (uint32_t i = 0, state = NONE; i < chain_facts(chain, node)->edge_count; i++) {
            if (!chain_follow(chain, node, i, &next, builder->effort->error) ||
                !state_of(builder, next, true, &state))
                return false;
            double probability = chain_edges(chain, node)[i].probability;
            if (state == NONE) {
                matrix_add(matrix, vanishing_row(builder, next), probability);
                continue;
            }
            matrix_add_exit(matrix, probability);
            ARRAY_PUSH(ends->entries, (Entry){state, probability});
        }
        ARRAY_PUSH(ends->rows, (MatrixRow){.end = ends->entries.count});
    }
    return effort_spend(builder->effort, 500 + 200 * (double)builder->vanishing.count);
}

static bool add_end(Builder *builder, uint32_t state, Wide rate) {
    double plain = wide_double(rate);
    Entry *last = builder->ends.count ? &builder->ends.items[builder->ends.count - 1] : NULL;
    if (last && last->column == state)
        plain = last->probability += plain;
    else
        ARRAY_PUSH(builder->ends, (Entry){state, plain});
    return (plain >= DBL_MIN && plain <= DBL_MAX) ||
           effort_refuse(builder->effort, "a rate of the chain is beyond the range of a double");
}

/* The flow to an end is the mean number of visits to its row times its probability from there. */
static bool eliminate_vanishing(Builder *builder, const Matrix *matrix, const Matrix *ends,
                                double rate) {
    Factors *factors = elimination_factor(matrix, builder->effort->left);
    if (!factors)
        return effort_refuse(builder->effort, "there are too many vanishing markings in a row");
    Wide *visits = memory_allocate(matrix->rows.count, sizeof *visits);
    visits[0] = wide(rate);
    factors_solve(factors, FORWARD, visits);
    bool shared = true;
    for (size_t row = 0, e = 0; row < ends->rows.count; row++)
        for (; shared && e < ends->rows.items[row].end; e++)
            shared = add_end(builder, ends->entries.items[e].column,
                             wide_times(visits[row], ends->entries.items[e].probability));
    free(visits);
    factors_free(factors);
    return shared;
}

/* Adds to `ends` the tangible markings and sinks in which a flow of `rate` into the marking
 * ends. */
static bool arrive(Builder *builder, Node node, bool fired, double rate) {
    uint32_t state = NONE;
    if (!state_of(builder, node, fired, &state))
        return false;
    if (state != NONE)
        return add_end(builder, state, wide(rate));
    Matrix matrix = {0}, ends = {0};
    vanishing_row(builder, node);
    bool passed = explore_vanishing(builder, &matrix, &ends) &&
                  eliminate_vanishing(builder, &matrix, &ends, rate);
    while (builder->vanishing.count)
        numbering(builder, builder->vanishing.items[--builder->vanishing.count])->row = NONE;
    matrix_free(&matrix);
    matrix_free(&ends);
    return passed;
}

static bool add_row(Builder *builder, Node node) {
    EmbeddedChain *chain = &builder->chain;
    builder->ends.count = 0;
    for (uint32_t i = 0; i < chain_facts(chain, node)->edge_count; i++) {
        Node next = NO_NODE;
        double rate = chain_edges(chain, node)[i].probability * chain_facts(chain, node)->rate;
        if (!chain_follow(chain, node, i, &next, builder->effort->error) ||
            !arrive(builder, next, true, rate))
            return false;
    }
    matrix_begin_row(&builder->ctmc->rates);
    for (size_t e = 0; e < builder->ends.count; e++)
        matrix_add(&builder->ctmc->rates, builder->ends.items[e].column,
                   builder->ends.items[e].probability);
    return true;
}

static bool explore(Builder *builder) {
    Ctmc *ctmc = builder->ctmc;
    if (!arrive(builder, chain_node(&builder->chain, builder->chain.net->initial), false, 1))
        return false;
    size_t first_states = SINKS + builder->tangible.count;
    ctmc->start = memory_allocate(first_states, sizeof(double));
    for (size_t e = 0; e < builder->ends.count; e++)
        ctmc->start[builder->ends.items[e].column] += builder->ends.items[e].probability;
    for (uint32_t i = 0; i < SINKS; i++)
        matrix_begin_row(&ctmc->rates);
    for (size_t i = 0; i < builder->tangible.count; i++)
        if (!add_row(builder, builder->tangible.items[i]))
            return false;
    ctmc->size = (uint32_t)ctmc->rates.rows.count;
    ctmc->bytes = solving_bytes(builder);
    ctmc->start = memory_reallocate(ctmc->start, ctmc->size, sizeof(double));
    memset(ctmc->start + first_states, 0, (ctmc->size - first_states) * sizeof(double));
    ctmc->down = memory_allocate(ctmc->size, sizeof(bool));
    ctmc->down[SINK_GOAL] = ctmc->reached[SINK_GOAL];
    for (size_t i = 0; i < builder->tangible.count; i++)
        ctmc->down[SINKS + i] = chain_facts(&builder->chain, builder->tangible.items[i])->in_goal;
    return true;
}

bool ctmc_build(Ctmc *ctmc, const Net *net, Target target, const Measure *measure, uint32_t most,
                Effort *effort) {
    *ctmc = (Ctmc){0};
    Builder builder = {ctmc,
                       effort,
                       chain_new(net, target),
                       .ends_in_goal = measure_has(measure, TRAIT_FIRST_PASSAGE),
                       .ends_in_taboo = measure_has(measure, TRAIT_TABOO),
                       .most = most};
    /* Where runs go on past the goal, it is no way out of a loop of immediate transitions. */
    Arena arena = {0};
    if (!builder.ends_in_goal)
        builder.chain.timelocks.stop = expr_number(&arena, 0);
    double work_left = 0;
    Symmetry symmetry = symmetry_find(net, target.goal,
                                      builder.ends_in_taboo ? target.taboo : expr_number(&arena, 0),
                                      (Deadline){INFINITY, &work_left});
    builder.chain.symmetry = &symmetry;
    ctmc->lumped_parts = symmetry_parts(&symmetry);
    bool built = effort_spend(effort, -work_left) && explore(&builder);
    symmetry_free(&symmetry);
    chain_free(&builder.chain);
    arena_release(&arena);
    free(builder.numbers.items);
    free(builder.tangible.items);
    free(builder.vanishing.items);
    free(builder.ends.items);
    return built;
}

void ctmc_free(Ctmc *ctmc) {
    matrix_free(&ctmc->rates);
    free(ctmc->start);
    free(ctmc->down);
    *ctmc = (Ctmc){0};
}

bool ctmc_equals(const Ctmc *a, const Ctmc *b) {
    if (a->size != b->size || a->rates.entries.count != b->rates.entries.count)
        return false;
    for (uint32_t i = 0; i < a->size; i++)
        if (a->start[i] != b->start[i] || a->down[i] != b->down[i] ||
            a->rates.rows.items[i].end != b->rates.rows.items[i].end)
            return false;
    for (size_t e = 0; e < a->rates.entries.count; e++) {
        Entry first = a->rates.entries.items[e], second = b->rates.entries.items[e];
        if (first.column != second.column || first.probability != second.probability)
            return false;
    }
    return true;
}

void matrix_label_reachable(const Matrix *matrix, uint32_t from, uint32_t *labels, uint32_t label) {
    ARRAY(uint32_t) waiting = {0};
    labels[from] = label;
    ARRAY_PUSH(waiting, from);
    while (waiting.count) {
        MatrixRow row = matrix->rows.items[waiting.items[--waiting.count]];
        for (size_t e = row.first; e < row.end; e++) {
            uint32_t next = matrix->entries.items[e].column;
            if (labels[next])
                continue;
            labels[next] = label;
            ARRAY_PUSH(waiting, next);
        }
    }
    free(waiting.items);
}

bool ctmc_may_never_fail(const Ctmc *ctmc) {
    Matrix reversed = matrix_reversed(&ctmc->rates);
    uint32_t *fails = memory_allocate(ctmc->size, sizeof *fails);
    matrix_label_reachable(&reversed, SINK_GOAL, fails, 1);
    matrix_label_reachable(&reversed, SINK_OUTSIDE, fails, 1);
    bool never = false;
    for (uint32_t i = SINKS; i < ctmc->size; i++)
        never = never || !fails[i];
    free(fails);
    matrix_free(&reversed);
    return never;
}
