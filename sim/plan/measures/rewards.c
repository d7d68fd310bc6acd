/* The measures of a reward. It is solved whole if it can be. Else its terms fall into groups, by
 * their sign and by whether plain runs often earn them, and each group is estimated like a measure
 * of the time in a goal. So a term that is rarely earned is steered for, whatever the others do. */
#include "model/net/fingerprint.h"
#include "sim/plan/questions.h"
#include "sim/sample/experiment/stopping.h"
#include "sim/sample/survey/earning.h"
#include "sim/solve/solved.h"
#include "sim/tuning/samplers.h"

enum { GROUPS = 4 };

typedef struct {
    const Method *method;
    const Study *study;
    Measure asked; /* of the derived nets */
    Deadline deadline;
    Arena arena;
    double constant; /* the sum of the terms that are */
    RewardTerms groups[GROUPS];
    Result results[GROUPS];
    Curve curves[GROUPS]; /* if one is asked for */
} RewardSum;

static int sign_of(unsigned group) {
    return group % 2 ? -1 : 1;
}

static Study study_of(RewardSum *sum, const RewardTerms *terms, int sign) {
    return (Study){.net = rewarded_net(sum->study->net, terms, sign,
                                       measure_has(&sum->asked, TRAIT_FIRST_PASSAGE), &sum->arena),
                   .settings = sum->study->settings};
}

/* `auto` gives it a share of work first, and each group another try in its race. */
static bool solve_whole(RewardSum *sum, const RewardTerms *terms, Result *result, Error *error) {
    Study study = study_of(sum, terms, 1);
    Problem problem = method_problem(&study, &sum->asked);
    problem.solving_work =
        sum->method == METHOD_AUTO ? PLANNER_PROMISE * PLANNER_FIRST_WORK : INFINITY;
    Solver *solver = solver_open(SOLVER_EXACT);
    bool solved = solver_advance(solver, &problem, result, error);
    solver_close(solver);
    study_release(&study);
    return solved;
}

static void form_groups(RewardSum *sum, const RewardTerms *terms) {
    RewardTerms split = reward_terms_by_sign(terms, &sum->arena);
    Study study = {.net = sum->study->net, .settings = sum->study->settings};
    Problem problem = method_problem(&study, &sum->asked);
    bool until_goal = measure_has(&sum->asked, TRAIT_FIRST_PASSAGE),
         *common = earning_is_common(&problem, &split);
    for (size_t i = 0; i < split.count; i++) {
        RewardTerm term = split.items[i];
        if (term.transition == NO_IMPULSE && term.size->constant && !until_goal)
            sum->constant += term.size->value;
        else
            ARRAY_PUSH(sum->groups[(term.sign < 0) + 2 * !common[i]], term);
    }
    study_release(&study);
    memory_free(split.items);
    memory_free(common);
}

/* Each has its own random numbers, and an even share of the time that is left. */
static bool estimate_group(RewardSum *sum, unsigned group, double precision, Error *error) {
    Study study = study_of(sum, &sum->groups[group], sign_of(group));
    unsigned left = 0;
    for (unsigned later = group; later < GROUPS; later++)
        left += sum->groups[later].count > 0;
    study.settings.time_limit = fmax(sum->deadline.at - seconds_now(), 1e-3) / left;
    study.settings.asked_precision = study.settings.precision;
    study.settings.precision = precision;
    study.settings.seed =
        group ? fingerprint_add(study.settings.seed, group) >> 1 : study.settings.seed;
    const Curve *whole = study.settings.curve;
    if (whole && !sum->curves[group].points)
        sum->curves[group] = curve_new(whole->count, whole->start, whole->end);
    study.settings.curve = whole ? &sum->curves[group] : NULL;
    study.settings.progress = NULL;
    settings_trace(&study.settings, "reward: %zu %s term%s that runs %s earn",
                   sum->groups[group].count, group % 2 ? "negative" : "positive",
                   sum->groups[group].count == 1 ? "" : "s", group < 2 ? "often" : "seldom");
    bool answered = method_solve(sum->method, &study, &sum->asked, &sum->results[group], error);
    cluster_regroup(study.settings.cluster);
    study_release(&study);
    return answered;
}

/* Independent errors add in squares, and so do the two sides of their intervals. */
static void add_up(const RewardSum *sum, Result *result) {
    Wide squares[3] = {{0}}, largest = WIDE_ZERO;
    result_set_certain(result, wide(sum->constant));
    result->warning_count = 0;
    result->simulate_seconds = 0;
    result->markings = 0;
    for (unsigned group = 0; group < GROUPS; group++) {
        const Result *own = &sum->results[group];
        if (!sum->groups[group].count)
            continue;
        if (!wide_is_finite(own->estimate) && own->exact) {
            *result = *own;
            return;
        }
        Wide below = wide_subtract(own->estimate, own->interval.low),
             above = wide_subtract(own->interval.high, own->estimate),
             errors[] = {own->std_error, group % 2 ? above : below, group % 2 ? below : above};
        for (size_t i = 0; i < LENGTH(squares); i++)
            squares[i] = own->runs ? wide_add(squares[i], wide_multiply(errors[i], errors[i]))
                                   : wide_multiply(wide_add(wide_sqrt(squares[i]), errors[i]),
                                                   wide_add(wide_sqrt(squares[i]), errors[i]));
        result->estimate = wide_add(result->estimate, wide_times(own->estimate, sign_of(group)));
        result->exact &= own->exact;
        result->has_bounds &= !own->runs;
        result->runs += own->runs;
        result->earlier_runs += own->earlier_runs;
        result->hits += own->hits;
        result->steps += own->steps;
        result->markings += own->markings;
        result->simulate_seconds += own->simulate_seconds;
        for (unsigned w = 0; w < own->warning_count; w++)
            result_warn(result, own->warnings[w].code, "%s", own->warnings[w].message);
        if (!wide_less(own->std_error, largest))
            SET_TEXT(result->method, own->method);
        largest = wide_max(largest, own->std_error);
    }
    result->is_compound = true;
    result->std_error = wide_sqrt(squares[0]);
    result->bounds = result->interval =
        (Interval){wide_subtract(result->estimate, wide_sqrt(squares[1])),
                   wide_add(result->estimate, wide_sqrt(squares[2]))};
}

/* The precision that a group needs, for the sum to have what was asked. */
static double precision_for(const RewardSum *sum, unsigned group, const Result *result,
                            unsigned count) {
    return (1 - NEGLIGIBLE_SHARE) * sum->study->settings.precision / sqrt(count) *
           fabs(wide_ratio(wide_max(wide_abs(result->estimate), result->std_error),
                           sum->results[group].estimate));
}

/* A first round shows how much each group matters, and how far they cancel. */
static bool estimate(RewardSum *sum, Result *result, Error *error) {
    const Settings *settings = &sum->study->settings;
    unsigned count = 0;
    for (unsigned group = 0; group < GROUPS; group++)
        count += sum->groups[group].count > 0;
    double first = count == 1 && sum->constant == 0 ? settings->precision
                                                    : fmax(settings->precision, CHECK_CONFIRMING);
    for (unsigned group = 0; group < GROUPS; group++)
        if (sum->groups[group].count && !estimate_group(sum, group, first, error))
            return false;
    add_up(sum, result);
    for (bool goes_on = !settings->runs; goes_on && result_precision(result) > settings->precision;
         add_up(sum, result)) {
        goes_on = false;
        for (unsigned group = 0; group < GROUPS && !deadline_passed(sum->deadline); group++) {
            Result before = sum->results[group];
            double wanted = sum->groups[group].count && before.hits
                                ? precision_for(sum, group, result, count)
                                : INFINITY;
            if (!(wanted < result_precision(&before)))
                continue;
            if (!estimate_group(sum, group, wanted, error))
                return false;
            bool gains = result_precision(&sum->results[group]) < result_precision(&before);
            sum->results[group] = gains ? sum->results[group] : before;
            goes_on = goes_on || gains;
        }
    }
    if (!settings->runs && result->runs && result_precision(result) > settings->precision &&
        !result_has_warning_of(result, WARNS_OF_PRECISION))
        stopping_warn_early(settings, result);
    return true;
}

/* Where each group has all its points from what gave its result. */
static void add_up_curves(RewardSum *sum, const Result *last, Curve *curve) {
    curve->is_filled = true;
    for (unsigned group = 0; group < GROUPS; group++)
        curve->is_filled &=
            !sum->groups[group].count || curve_ends_in(&sum->curves[group], &sum->results[group]);
    for (uint32_t p = 0; curve->is_filled && p < curve->count; p++) {
        for (unsigned group = 0; group < GROUPS; group++)
            if (sum->groups[group].count)
                sum->results[group] = sum->curves[group].points[p];
        curve->points[p] = *last;
        add_up(sum, &curve->points[p]);
    }
}

static void scale(Result *result, double factor) {
    Wide *parts[] = {&result->estimate,      &result->std_error,  &result->interval.low,
                     &result->interval.high, &result->bounds.low, &result->bounds.high};
    for (size_t i = 0; i < LENGTH(parts); i++)
        *parts[i] = wide_times(*parts[i], factor);
}

/* Runs cannot tell how often a transition fires at one instant. */
static bool can_be_sampled(const RewardSum *sum, const RewardTerms *terms, Error *error) {
    for (size_t i = 0; measure_has(&sum->asked, TRAIT_INSTANT) && i < terms->count; i++)
        if (terms->items[i].transition != NO_IMPULSE)
            return error_refuse(error, sum->asked.where,
                                "the throughput of the immediate transition '%s' at an instant can "
                                "only be solved; use --method exact, or ask for accumulated(e, T)",
                                sum->study->net->transitions[terms->items[i].transition].name);
    return true;
}

static bool answer(RewardSum *sum, const RewardTerms *terms, Result *result, Error *error) {
    if (sum->method == METHOD_AUTO
            ? !sum->study->settings.runs && !sum->study->settings.samples_only
            : sum->method->traits & ALWAYS_EXACT) {
        bool solved = solve_whole(sum, terms, result, error);
        if (solved || sum->method != METHOD_AUTO || error->kind == ERROR_FAULT)
            return solved;
    }
    if (!can_be_sampled(sum, terms, error))
        return false;
    form_groups(sum, terms);
    if (!estimate(sum, result, error))
        return false;
    if (sum->study->settings.curve)
        add_up_curves(sum, result, sum->study->settings.curve);
    return true;
}

bool rewards_answer(const Method *method, Study *study, const Measure *measure, Result *result,
                    Error *error) {
    RewardSum *sum = memory_allocate(1, sizeof *sum);
    Curve *curve = study->settings.curve;
    double began = seconds_now();
    *sum = (RewardSum){
        method, study,
        (Measure){MEASURE_FORMS[measure->kind].asked_as, measure->horizon, .where = measure->where},
        .deadline = deadline_after(study->settings.time_limit)};
    *result = (Result){*measure, "exact", .confidence = study->settings.confidence,
                       .seed = study->settings.seed};
    RewardTerms terms = reward_terms(study->net, measure->reward, &sum->arena);
    bool adds_up = measure_has(&sum->asked, TRAIT_AVERAGED),
         answered = answer(sum, &terms, result, error);
    if (answered && adds_up)
        scale(result, measure->horizon);
    for (uint32_t p = 0; answered && adds_up && curve && curve->is_filled && p < curve->count; p++)
        scale(&curve->points[p], curve_time(curve, p));
    method_warn_of_ambiguities(study->net, result);
    result->seed = study->settings.seed;
    result->prepare_seconds = seconds_now() - began - result->simulate_seconds;
    for (unsigned group = 0; group < GROUPS; group++) {
        memory_free(sum->groups[group].items);
        curve_free(&sum->curves[group]);
    }
    memory_free(terms.items);
    arena_release(&sum->arena);
    memory_free(sum);
    return answered;
}
