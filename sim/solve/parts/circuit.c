#include "sim/solve/parts/circuit.h"

#include "sim/tuning/solvers.h"

/* An `if` is two operations. The first gives this where the condition does not hold. */
static const double UNSET = -1.7e308;

/* Of a sum, all values below `low` have the same effect, and so have all above `high`. */
typedef struct {
    double low, high;
} Window;

#define NO_WINDOW ((Window){-INFINITY, INFINITY})

typedef struct {
    ExprKind kind;
    bool is_else; /* the second operation of an `if` */
    Window window;
    double grain; /* results that differ by less are one */
} Rule;

typedef struct {
    double value;
    uint32_t pair;
} Outcome;

Signal circuit_input(Circuit *circuit, const double *values, size_t count) {
    Signal signal = {.first = (uint32_t)circuit->values.count, .count = (uint32_t)count};
    for (size_t i = 0; i < count; i++) {
        ARRAY_PUSH(circuit->values, values[i]);
        ARRAY_PUSH(circuit->probabilities, WIDE_ONE);
    }
    return signal;
}

Signal circuit_constant(Circuit *circuit, double value) {
    return circuit_input(circuit, &value, 1);
}

static Window range_of(const Circuit *circuit, Signal signal) {
    const double *values = circuit->values.items + signal.first;
    return (Window){values[0], values[signal.count - 1]};
}

static double apply(Rule rule, double left, double right) {
    if (rule.kind == EXPR_IF)
        return rule.is_else ? (left == UNSET ? right : left) : (left != 0 ? right : UNSET);
    double value = expr_operate(rule.kind, left, right);
    return value > rule.window.high  ? floor(rule.window.high) + 2
           : value < rule.window.low ? ceil(rule.window.low) - 2
                                     : value;
}

static int by_value(const void *first, const void *second) {
    const Outcome *a = first, *b = second;
    return (a->value > b->value) - (a->value < b->value);
}

static void note_step(Signal *out, Signal input, uint32_t from, uint32_t to) {
    out->rises |= (to > from && input.rises) || (to < from && input.falls);
    out->falls |= (to < from && input.rises) || (to > from && input.falls);
}

static void find_trend(Convolution *operation, const uint32_t *table) {
    uint32_t width = operation->right.count;
    for (uint32_t pair = 0; pair < operation->left.count * width; pair++) {
        if (pair >= width)
            note_step(&operation->out, operation->left, table[pair - width], table[pair]);
        if (pair % width)
            note_step(&operation->out, operation->right, table[pair - 1], table[pair]);
    }
}

static void tabulate(Circuit *circuit, Convolution *operation, Outcome *outcomes, double grain) {
    uint32_t pairs = operation->left.count * operation->right.count;
    uint32_t *table = ARRAY_RESERVE(circuit->tables, operation->table + pairs) + operation->table;
    circuit->tables.count += pairs;
    qsort(outcomes, pairs, sizeof *outcomes, by_value);
    for (uint32_t i = 0; i < pairs; i++) {
        if (!i || outcomes[i].value > circuit->values.items[circuit->values.count - 1] + grain)
            operation->out.count += circuit_constant(circuit, outcomes[i].value).count;
        table[outcomes[i].pair] = operation->out.count - 1;
    }
    find_trend(operation, table);
}

static bool operate(Circuit *circuit, Rule rule, Signal left, Signal right, Effort *effort,
                    Signal *out) {
    double pairs = (double)left.count * right.count, work = 60 * pairs;
    if (work > SOLVER_SHORTCUT_WORK)
        return effort_refuse(effort, "the goal takes too many values");
    if (!effort_spend(effort, 100 + work) ||
        !effort_holds(effort, 28 * pairs + 8 * (double)circuit->tables.count +
                                  48 * (double)circuit->values.count))
        return false;
    Outcome *outcomes = memory_allocate((size_t)pairs, sizeof *outcomes);
    bool finite = true;
    for (uint32_t pair = 0; pair < left.count * right.count; pair++) {
        double a = circuit->values.items[left.first + pair / right.count],
               b = circuit->values.items[right.first + pair % right.count];
        outcomes[pair] = (Outcome){apply(rule, a, b), pair};
        finite = finite && isfinite(a) && isfinite(b) && isfinite(outcomes[pair].value);
    }
    Convolution operation = {
        left, right, {.first = (uint32_t)circuit->values.count}, circuit->tables.count};
    if (finite) {
        tabulate(circuit, &operation, outcomes, rule.grain);
        ARRAY_PUSH(circuit->operations, operation);
    }
    memory_free(outcomes);
    *out = operation.out;
    return finite || effort_refuse(effort, "the goal has a value that is not finite");
}

bool circuit_operate(Circuit *circuit, ExprKind kind, Signal left, Signal right, Effort *effort,
                     Signal *out) {
    return operate(circuit, (Rule){kind, .window = NO_WINDOW}, left, right, effort, out);
}

/* Such numbers add up without rounding, in any order. */
static bool are_short(const Circuit *circuit, const Signal *signals, uint32_t count) {
    for (const Signal *signal = signals; signal < signals + count; signal++)
        for (uint32_t i = 0; i < signal->count; i++) {
            double scaled = circuit->values.items[signal->first + i] * 0x1p10;
            if (scaled != floor(scaled) || fabs(scaled) > 0x1p40)
                return false;
        }
    return true;
}

static bool refuse_rounding(Effort *effort) {
    return effort_refuse(effort, "rounding could decide the goal");
}

/* The terms come in another order than in the goal. If they are rounded, the sum must keep clear of
 * its window. */
static bool add_up(Circuit *circuit, const Signal *terms, uint32_t count, Window window,
                   Effort *effort, Signal *out) {
    Window rest = {0, 0};
    double scale = 0;
    for (uint32_t i = 0; i < count; i++) {
        Window range = range_of(circuit, terms[i]);
        rest = (Window){rest.low + range.low, rest.high + range.high};
        scale += fmax(-range.low, range.high);
    }
    bool is_exact = are_short(circuit, terms, count) && scale < 0x1p40;
    double slack = is_exact ? 0 : 1e-9 * scale;
    window = (Window){window.low - slack, window.high + slack};
    *out = circuit_constant(circuit, 0);
    for (uint32_t i = 0; i < count; i++) {
        Window range = range_of(circuit, terms[i]);
        rest = (Window){rest.low - range.low, rest.high - range.high};
        Rule rule = {
            EXPR_ADD, false, {window.low - rest.high, window.high - rest.low}, slack / 4 / count};
        if (!operate(circuit, rule, *out, terms[i], effort, out))
            return false;
    }
    for (uint32_t i = out->first; !is_exact && i < out->first + out->count; i++)
        if (circuit->values.items[i] >= window.low && circuit->values.items[i] <= window.high)
            return refuse_rounding(effort);
    return true;
}

static bool is_a_sum(const ExprGate *gate) {
    return gate->count && gate->expr->kind == EXPR_ADD;
}

static bool combine(Circuit *circuit, const ExprGate *gate, const Signal *operands, Effort *effort,
                    Signal *out) {
    const Expr *expr = gate->expr;
    bool is_reordered = expr->kind == EXPR_MULTIPLY &&
                        (expr->count != 2 || expr->operands[0]->kind == EXPR_MULTIPLY ||
                         expr->operands[1]->kind == EXPR_MULTIPLY);
    *out = *operands;
    if (gate->count == 1)
        return (expr->kind >= EXPR_ADD && expr->kind <= EXPR_MAX) ||
               circuit_operate(circuit, expr->kind, *out,
                               circuit_constant(circuit, expr->kind == EXPR_AND), effort, out);
    for (uint32_t i = 1; i < gate->count; i++)
        if (!operate(circuit, (Rule){expr->kind, i == 2, NO_WINDOW, 0}, *out, operands[i], effort,
                     out))
            return false;
    return !is_reordered ||
           (are_short(circuit, operands, gate->count) && are_short(circuit, out, 1)) ||
           refuse_rounding(effort);
}

typedef struct {
    Circuit *circuit;
    const Signal *inputs;
    const Tokens *initial;
    Effort *effort;
} Wiring;

/* A sum that is compared comes last, and has the other side's range as its window. */
static bool wire(const Wiring *wiring, const ExprGate *gate, Window window, Signal *out) {
    Circuit *circuit = wiring->circuit;
    if (!gate->count) {
        *out = gate->part == NO_PART
                   ? circuit_constant(circuit, expr_value(gate->expr, wiring->initial))
                   : wiring->inputs[gate->part];
        return true;
    }
    Signal *operands = memory_allocate(gate->count, sizeof *operands);
    bool compares = expr_is_comparison(gate->expr), wired = true;
    for (uint32_t k = 0; wired && k < gate->count; k++) {
        uint32_t i = compares && is_a_sum(gate->inputs) ? 1 - k : k;
        wired = wire(wiring, &gate->inputs[i],
                     compares && k ? range_of(circuit, operands[1 - i]) : NO_WINDOW, &operands[i]);
    }
    wired = wired &&
            (is_a_sum(gate) ? add_up(circuit, operands, gate->count, window, wiring->effort, out)
                            : combine(circuit, gate, operands, wiring->effort, out));
    memory_free(operands);
    return wired;
}

bool circuit_gate(Circuit *circuit, const ExprGate *gate, const Signal *inputs,
                  const Tokens *initial, Effort *effort, Signal *out) {
    return wire(&(Wiring){circuit, inputs, initial, effort}, gate, NO_WINDOW, out);
}

void circuit_run(Circuit *circuit) {
    Wide *probabilities = circuit->probabilities.items;
    for (size_t o = 0; o < circuit->operations.count; o++) {
        Convolution operation = circuit->operations.items[o];
        const uint32_t *table = circuit->tables.items + operation.table;
        Wide *out =
            memset(probabilities + operation.out.first, 0, operation.out.count * sizeof *out);
        for (uint32_t i = 0; i < operation.left.count; i++)
            for (uint32_t j = 0; j < operation.right.count; j++, table++)
                out[*table] =
                    wide_add(out[*table], wide_multiply(probabilities[operation.left.first + i],
                                                        probabilities[operation.right.first + j]));
    }
}

double circuit_work(const Circuit *circuit) {
    return 10 * (double)circuit->operations.count + 5 * (double)circuit->tables.count;
}

void circuit_free(Circuit *circuit) {
    memory_free(circuit->values.items);
    memory_free(circuit->probabilities.items);
    memory_free(circuit->operations.items);
    memory_free(circuit->tables.items);
}
