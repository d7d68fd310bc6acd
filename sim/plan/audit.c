#include "sim/plan/audit.h"

#include "sim/measures/aggregation.h"
#include "sim/measures/hybrid.h"
#include "sim/tuning/samplers.h"

/* An edge of original probability P and biased probability q multiplies the second moment of the
 * likelihood ratio by P^2 / q. This sets each edge's P / q. */
static bool square_factors(const Core *core, const Bias *bias, size_t rows, double *factors,
                           Error *error) {
    BiasEvaluator evaluator = bias_evaluator_new(core->problem, bias);
    bool sound = true;
    for (size_t row = 0; sound && row < rows; row++) {
        Node node = core->order.items[row];
        const NodeFacts *facts = chain_facts(&core->chain, node);
        double *biased = factors + facts->first_edge;
        sound = bias_evaluator_weigh(&evaluator, &core->chain, node, biased, error);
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
    for (size_t turn = 0; turn < AUDIT_MOMENT_SWEEPS * rows; turn++) {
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

static bool look_for_hidden_variance(const Core *core, const Bias *bias, const Result *reference,
                                     Result *result, Error *error) {
    size_t rows = core->order.count < AUDIT_MOMENT_ROWS ? core->order.count : AUDIT_MOMENT_ROWS;
    double *factors = memory_allocate(core->chain.edges.count, sizeof *factors);
    bool sound = square_factors(core, bias, rows, factors, error);
    if (sound) {
        Wide variance =
            wide_subtract(second_moment(core, rows, factors),
                          wide_multiply(reference->interval.high, reference->interval.high));
        Wide seen =
            wide_times(wide_multiply(result->std_error, result->std_error), (double)result->runs);
        if (wide_ratio(variance, seen) > AUDIT_VARIANCE_FACTOR)
            result_warn(
                result, WARNING_HEAVY_TAIL,
                "the weights have a heavy tail that the runs have not drawn: their variance "
                "is at least %s times what was seen, so the estimate is likely to be low "
                "and its interval too narrow; %s",
                wide_text(wide_divide(variance, seen), 2, ROUND_DOWN).text, result_remedy(result));
    }
    memory_free(factors);
    return sound;
}

/* What came of a check, from the least to the most. */
typedef enum { CHECK_REFUSED, CHECK_CUT_SHORT, CHECK_TOLD } Check;

static Check check_by(bool answered, const Result *reference, const Error *error) {
    if (!answered)
        return error->kind == ERROR_OUT_OF_TIME ? CHECK_CUT_SHORT : CHECK_REFUSED;
    return result_can_tell(reference) ? CHECK_TOLD : CHECK_CUT_SHORT;
}

/* Runs err by missing failures, so a reference that finds fewer is itself to blame; unless its
 * bounds are passed, or the result is a ratio over cycles and the reference is from true runs. */
static void compare_with(const Result *reference, bool may_be_too_high, Result *result) {
    Result proof = {reference->measure, .interval = reference->bounds};
    if (result_falls_short(result, reference) ||
        (reference->has_bounds && result_falls_short(&proof, result)) ||
        (may_be_too_high && !result_has_doubts(reference) && result_falls_short(reference, result)))
        result_warn(
            result, WARNING_CONTRADICTED,
            "a quick check by '%s' puts the value between %s and %s, which the interval misses; %s",
            reference->method, wide_text(reference->interval.low, 4, ROUND_DOWN).text,
            wide_text(reference->interval.high, 4, ROUND_UP).text, result_remedy(result));
}

static bool audit_reach(const Problem *problem, const Bias *bias, Result *result, Check *check,
                        Error *error) {
    Hybrid hybrid;
    Result reference = {*problem->measure, .method = "hybrid"};
    bool sound = hybrid_run(&hybrid, problem, &reference, error);
    *check = check_by(sound, &reference, error);
    if (sound)
        compare_with(&reference, false, result);
    if (sound && (hybrid.core.chain.cycles_met || hybrid.change_of_measure.cycles_remain))
        result_warn(result, WARNING_CYCLES,
                    "the net has cycles of high probability, which this method does not allow for: "
                    "its variance may be infinite and its estimate far too low; %s",
                    result_remedy(result));
    else if (sound && !hybrid.core.chain.cycles_skipped)
        sound = look_for_hidden_variance(&hybrid.core, bias, &reference, result, error);
    hybrid_free(&hybrid);
    return sound;
}

static Check audit_by_aggregation(const Problem *problem, bool may_be_too_high, Result *result) {
    Problem asked = problem_as_asked(problem);
    Aggregation aggregation = {0};
    Result reference = {*problem->measure, .method = "aggregate"};
    Error error;
    bool answered = aggregation_answer(&aggregation, &asked, &reference, &error);
    Check check = check_by(answered, &reference, &error);
    if (answered)
        compare_with(&reference, may_be_too_high, result);
    if (check != CHECK_TOLD)
        aggregation_check(&aggregation, result);
    aggregation_free(&aggregation);
    return check;
}

static Check audit_by(const char *name, const Problem *problem, Result *result) {
    Result reference = {*problem->measure, .confidence = result->confidence};
    const Method *other = method_named(name, strlen(name));
    Error error;
    SET_TEXT(reference.method, name);
    bool answered = other->solve(other, problem, &reference, &error);
    if (answered)
        compare_with(&reference, false, result);
    return check_by(answered, &reference, &error);
}

bool audit_result(const Method *method, const Problem *problem, Result *result, Error *error) {
    if (!(method->traits & AUDITED) || !result->hits || interrupt_requested())
        return true;
    double began = seconds_now(),
           precision = fmax(AUDIT_FINEST_PRECISION,
                            fmin(AUDIT_COARSEST_PRECISION, result_relative_error(result)));
    settings_trace(problem->settings, "audit: a second opinion on '%s'", result->method);
    Settings settings = settings_for_pilot(problem->settings, precision, AUDIT_STEPS);
    settings.memory = settings.memory < AUDIT_BYTES ? settings.memory : AUDIT_BYTES;
    Problem checked = *problem;
    checked.settings = &settings;
    checked.variations = NULL;
    checked.deadline.at += AUDIT_OVERTIME * problem->settings->time_limit;
    PilotProblem pilot;
    problem_for_pilot(
        &pilot, &checked, fmax(precision, AUTO_OPINION_PRECISION / 2),
        fmax(AUDIT_LEAST_WORK, AUDIT_WORK_SHARE * AUTO_STEP_WORK * (double)result->steps));
    bool sound = true, is_the_auditor = method == method_named("aggregate", strlen("aggregate"));
    Check first =
              is_the_auditor
                  ? audit_by("ce", &pilot.problem, result)
                  : audit_by_aggregation(&pilot.problem,
                                         result->is_compound && method->traits & BY_CYCLES, result),
          second = CHECK_REFUSED;
    const Bias *bias = method->scheme.bias;
    if (bias && measure_has(problem->measure, TRAIT_UNTIMED) && !net_first_delay(problem->net))
        sound = audit_reach(&checked, bias, result, &second, error);
    else if (first != CHECK_TOLD && (bias || method->scheme.splitter))
        second = audit_by("path", &checked, result);
    result->audit_seconds = seconds_now() - began;
    if ((first > second ? first : second) == CHECK_CUT_SHORT &&
        deadline_passed(problem->deadline) && !interrupt_requested())
        result_warn_unconfirmed(result);
    if (sound || error->kind == ERROR_FAULT)
        return sound;
    if (error->kind == ERROR_OUT_OF_TIME)
        result_warn(
            result, interrupt_requested() ? WARNING_INTERRUPTED : WARNING_TIME_LIMIT,
            "the result could not be checked against another method in time; raise --time-limit");
    return true;
}
