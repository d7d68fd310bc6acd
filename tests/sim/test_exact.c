#include "sim/solve/numeric/enclosure.h"
#include "sim/solve/numeric/exact.h"
#include "sim/solve/solved.h"
#include "tests/support/check.h"
#include "tests/support/nets.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#define SMALL(error) (&(Effort){{5e7, 100000000, NO_DEADLINE}, (error), 2e-10, .threads = 1})
#define AT(name, time) ((Measure){.kind = MEASURE_##name, .horizon = (time)})
#define OVER(time, down)                                                                           \
    ((Measure){.kind = MEASURE_DOWNTIME_OVER, .horizon = (time), .downtime = (down)})
#define COMPONENT(fail, repair)                                                                    \
    "place x transition f: -> x when x == 0 rate " #fail " transition r: x -> rate " #repair       \
    " goal x == 1"
#define QUEUE(level) "place x transition a: -> x rate 1 transition s: x -> rate 2 goal x >= " #level

static bool solve_once(const Net *net, const Measure *measure, Result *result, Error *error) {
    ExactChains chains = {0};
    bool solved = exact_solve(&chains, net, measure, NULL, NULL, SMALL(error), result);
    exact_chains_free(&chains);
    return solved;
}

/* These free the net. */
static Wide solved(Net *net, Measure measure) {
    Result result = {0};
    Error error;
    if (!solve_once(net, &measure, &result, &error))
        fail_msg("%s", error.message);
    assert_true(result.exact);
    net_free(net);
    return result.estimate;
}

static void check_net(Net *net, Measure measure, double truth) {
    assert_close(wide_double(solved(net, measure)), truth, 1e-9);
}

static void check(const char *text, Measure measure, double truth) {
    check_net(net_from_text(text), measure, truth);
}

static void check_refusal(const char *text, Measure measure, ErrorKind kind, const char *phrase) {
    Net *net = net_from_text(text);
    Result result = {0};
    Error error;
    assert_false(solve_once(net, &measure, &result, &error));
    assert_int_equal(error.kind, kind);
    assert_non_null(strstr(error.message, phrase));
    net_free(net);
}

static bool enclose(const char *text, Measure measure, size_t memory, Result *result,
                    Error *error) {
    Net *net = net_from_text(text);
    Settings settings = {.precision = 1e-6, .memory = memory, .threads = 1};
    Problem problem = {.net = net,
                       .measure = &measure,
                       .settings = &settings,
                       .solving_work = INFINITY,
                       .deadline = NO_DEADLINE,
                       .target = {.goal = net->goal, .taboo = net->taboo},
                       .start = net->initial};
    *result = (Result){0};
    Enclosure *enclosure = enclosure_new(&problem, false);
    bool enclosed = enclosure_advance(enclosure, result, error);
    enclosure_free(enclosure);
    net_free(net);
    return enclosed;
}

static void check_bounds(const char *text, Measure measure, double truth, bool close) {
    Result result;
    Error error;
    if (!enclose(text, measure, 200000, &result, &error))
        fail_msg("%s", error.message);
    assert_false(result.exact);
    assert_true(wide_double(result.bounds.low) <= truth);
    assert_true(truth <= wide_double(result.bounds.high));
    assert_int_equal(result.warning_count, !close);
    if (close)
        assert_close(wide_double(result.bounds.high), wide_double(result.bounds.low), 2e-6);
    else
        assert_int_equal(result.warnings[0].code, WARNING_BOUNDS_APART);
}

static void one_component_meets_its_closed_forms(void **state) {
    (void)state;
    const char *net = COMPONENT(1e-30, 2);
    check(net, AT(MTTF, 0), 1e30);
    check(net, AT(UNAVAILABILITY, 0), 0.5e-30);
    static const double times[] = {0.01, 3, 1e12};
    for (size_t i = 0; i < LENGTH(times); i++) {
        double t = times[i];
        check(net, AT(UNRELIABILITY, t), 1e-30 * t);
        check(net, AT(POINT_UNAVAILABILITY, t), -0.5e-30 * expm1(-2 * t));
        check(net, AT(INTERVAL_UNAVAILABILITY, t), 0.5e-30 * (1 + expm1(-2 * t) / (2 * t)));
    }
}

/* With n failures in T - D of uptime, the n repairs must together take more than D. */
static void the_downtime_of_one_component_is_a_poisson_sum_of_repairs(void **state) {
    (void)state;
    static const double limits[] = {0.001, 2, 9.5};
    for (size_t i = 0; i < LENGTH(limits); i++) {
        double down = limits[i], truth = 0;
        for (unsigned n = 1; n < 60; n++)
            truth += gsl_ran_poisson_pdf(n, 0.3 * (10 - down)) * gsl_cdf_gamma_Q(down, n, 1.0 / 8);
        check(COMPONENT(0.3, 8), OVER(10, down), truth);
    }
    check(COMPONENT(1e-9, 1e9), OVER(10, 0), -expm1(-1e-8));
    check(COMPONENT(1, 1), OVER(10, 10), 0);
    check(COMPONENT(1, 1), OVER(0, 0), 0);
}

static void at_time_zero_only_the_start_counts(void **state) {
    (void)state;
    const char *down = "place x = 1 place y transition r: x -> rate 1 "
                       "transition f: -> y when y == 0 rate 1 goal x == 1 or y == 1";
    for (MeasureKind kind = MEASURE_REACH_BY; kind < MEASURE_DOWNTIME_OVER; kind++) {
        if (!MEASURE_FORMS[kind].arguments)
            continue;
        check(COMPONENT(1, 1), (Measure){.kind = kind}, 0);
        check(down, (Measure){.kind = kind}, 1);
    }
    check(down, AT(MTTF, 0), 0);
}

static void a_repair_rate_of_a_billion_costs_no_more_work(void **state) {
    (void)state;
    const char *net = "place x transition f: -> x when x < 4 rate 1 "
                      "transition r: x -> rate 1e9 goal x == 4";
    double r = 1e-9, mttf = 1e27 * (1 + 2 * r), share = 1e-36 * (1 - r);
    check(net, AT(MTTF, 0), mttf);
    check(net, AT(UNRELIABILITY, 1e6), 1e6 / mttf);
    check(net, AT(UNRELIABILITY, 1e27), -expm1(-1e27 / mttf));
    check(net, AT(POINT_UNAVAILABILITY, 1e6), share);
    check(net, AT(INTERVAL_UNAVAILABILITY, 1e6), share);
}

static void long_run_values_pass_the_range_of_a_double(void **state) {
    (void)state;
    const char *net = "place x transition f: -> x when x < 40 rate 1e-20 "
                      "transition r: x -> rate 1 goal x == 40";
    assert_close(wide_log10(solved(net_from_text(net), AT(MTTF, 0))), 800, 1e-12);
    assert_close(wide_log10(solved(net_from_text(net), AT(UNAVAILABILITY, 0))), -800, 1e-12);
    check_refusal(net, AT(UNRELIABILITY, 5), ERROR_REFUSED, "too small");
}

static void closed_classes_count_by_their_chances(void **state) {
    (void)state;
    const char *net = "place s = 1 place a place b place dead place safe "
                      "transition ta: s -> a rate 1 transition td: s -> dead rate 2 "
                      "transition ts: s -> safe rate 5 transition ab: a -> b rate 1 "
                      "transition ba: b -> a rate 3 goal b + dead > 0";
    check(net, AT(UNAVAILABILITY, 0), 1.0 / 8 / 4 + 2.0 / 8);
    check(net, AT(UNRELIABILITY, 1e9), 3.0 / 8);
    assert_false(wide_is_finite(solved(net_from_text(net), AT(MTTF, 0))));
}

static void vanishing_markings_take_no_time_but_can_be_the_goal(void **state) {
    (void)state;
#define LOOP                                                                                       \
    "place up = 1 place a place b place down transition f: up -> a rate 2 "                        \
    "transition ab: a -> b weight 1 transition au: a -> up weight 1 "                              \
    "transition ba: b -> a weight 1 transition bd: b -> down weight 1 "                            \
    "transition r: down -> up rate 1 "
    check(LOOP "goal down == 1", AT(MTTF, 0), 1.5);
    check(LOOP "goal down == 1", AT(UNAVAILABILITY, 0), 0.4);
    check(LOOP "goal down == 1", AT(REACH_BY, 1), -expm1(-2) / 3);
    check(LOOP "goal down == 1 taboo b == 1", AT(REACH_BY, 1), 0);
    check(LOOP "goal b == 1", AT(UNRELIABILITY, 1), -expm1(-1));
    check(LOOP "goal b == 1", AT(POINT_UNAVAILABILITY, 1), 0);
}

static void modules_with_immediate_starts_combine(void **state) {
    (void)state;
    const char *net = "place s[1..2] = 1 place u[1..2] place d[1..2] "
                      "transition good[i in 1..2]: s[i] -> u[i] weight 3 "
                      "transition bad[i in 1..2]: s[i] -> d[i] weight 1 "
                      "transition f[i in 1..2]: u[i] -> d[i] rate i goal d[1] == 1 or d[2] == 1";
    check(net, AT(MTTF, 0), 9.0 / 16 / 3);
    check(net, AT(UNAVAILABILITY, 0), 1);
    check(net, AT(UNRELIABILITY, 1), 1 - 9.0 / 16 * exp(-3));
    check(net, AT(INTERVAL_UNAVAILABILITY, 2), 1 + 9.0 / 16 * expm1(-6) / 6);
}

static void the_database_is_solved_within_a_small_allowance(void **state) {
    (void)state;
    static const struct {
        const char *n, *other;
        MeasureKind kind;
        double horizon, value;
    } rows[] = {
        {"n=2", "mu=1", MEASURE_MTTF, 0, 2.860893108e+5},
        {"n=6", "mu=1", MEASURE_MTTF, 0, 8.409240105e+15},
        {"n=3", "clusters=50", MEASURE_MTTF, 0, 3.335890553e+7},
        {"n=6", "mu=1", MEASURE_UNAVAILABILITY, 0, 1.191187294e-16},
        {"n=3", "clusters=50", MEASURE_UNAVAILABILITY, 0, 3.001051051e-8},
        {"n=6", "mu=1", MEASURE_UNRELIABILITY, 840, 9.92951482e-14},
        {"n=2", "mu=1000", MEASURE_UNRELIABILITY, 840, 2.939988328e-6},
        {"n=2", "mu=0", MEASURE_UNRELIABILITY, 840, 5.979824289e-1},
        {"n=2", "mu=1", MEASURE_POINT_UNAVAILABILITY, 2, 2.07784139e-6},
        {"n=2", "mu=1", MEASURE_INTERVAL_UNAVAILABILITY, 10, 2.798430805e-6},
    };
    for (size_t i = 0; i < LENGTH(rows); i++)
        check_net(net_from_file("nets/database.spn", rows[i].n, rows[i].other, NULL),
                  (Measure){.kind = rows[i].kind, .horizon = rows[i].horizon}, rows[i].value);
    /* Each cluster adds the same hazard: the step from 6 clusters to 50 gives that to 500. */
    double few = 1 / 1.794274591e+8, more = 1 / 3.335890553e+7;
    Wide mttf =
        solved(net_from_file("nets/database.spn", "n=3", "clusters=500", NULL), AT(MTTF, 0));
    assert_close(wide_double(mttf), 1 / (few + (more - few) * 494 / 44), 1e-5);
}

static void what_does_not_fit_is_refused(void **state) {
    (void)state;
    check_refusal(QUEUE(5), AT(UNAVAILABILITY, 0), ERROR_REFUSED, "too large");
    check_refusal(COMPONENT(1e6, 1e6), OVER(10, 5), ERROR_REFUSED, "too stiff");
    check_refusal("place x transition f: -> x when x == 0 rate 1 transition l: x -> x weight 1 "
                  "goal x == 1",
                  AT(UNAVAILABILITY, 0), ERROR_FAULT, "time stands still");
}

static void bounds_enclose_an_infinite_queue(void **state) {
    (void)state;
    check_bounds(QUEUE(40), AT(UNAVAILABILITY, 0), pow(2, -40), true);
    check_bounds(QUEUE(10), AT(POINT_UNAVAILABILITY, 1e5), pow(2, -10), true);
    check_bounds("place x transition a: -> x rate 1 goal x >= 50", OVER(10, 4),
                 gsl_cdf_gamma_P(6, 50, 1), true);
    check_bounds("place x transition a: -> x rate 0.999 transition s: x -> rate 1 goal x >= 5",
                 AT(UNAVAILABILITY, 0), pow(0.999, 5), false);
}

/* One repairer serves a before b. The total is an M/M/1 queue, and so is a alone. */
static void bounds_enclose_a_system_with_a_shared_repairer(void **state) {
    (void)state;
#define SHARED                                                                                     \
    "place a place b transition fa: -> a rate 0.01 transition fb: -> b rate 0.02 "                 \
    "transition ra: a -> rate 1 transition rb: b -> when a == 0 rate 1 "
    check_bounds(SHARED "goal a + b >= 4", AT(UNAVAILABILITY, 0), pow(0.03, 4), true);
    check_bounds(SHARED "goal a >= 3", AT(MTTF, 0), 100 + 10100 + 1010100, true);
}

static void bounds_name_the_condition_that_fails(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"place x transition a: -> x rate 2 transition s: x -> rate 1 goal x > 5", "outrun"},
        {"place x transition a: -> x rate 1 transition s: x -> when x != 3 rate 2 goal x > 5",
         "distance of 3"},
        {"place x = 2 transition a: -> x rate 1 transition s: x -> rate 2 goal x > 5", "'x' may"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        Result result;
        Error error;
        assert_false(enclose(cases[i][0], AT(UNAVAILABILITY, 0), 200000, &result, &error));
        assert_non_null(strstr(error.message, cases[i][1]));
    }
}

typedef struct {
    Net *net;
    Measure measure;
    Study study;
    Solver *solver;
    Result result;
    Error error;
} Turns;

static void turns_begin(Turns *turns, SolverKind kind, const char *text, Measure measure) {
    *turns = (Turns){net_from_text(text), measure, .solver = solver_open(kind)};
    turns->study =
        (Study){turns->net, .settings = {.precision = 1e-6, .memory = 1 << 26, .threads = 1}};
}

static bool take_turn(Turns *turns, double work) {
    const Net *net = turns->net;
    Problem problem = {&turns->study,
                       net,
                       &turns->measure,
                       &turns->study.settings,
                       .deadline = NO_DEADLINE,
                       .solving_work = work,
                       .target = {.goal = net->goal, .taboo = net->taboo},
                       .start = net->initial};
    turns->result = (Result){0};
    return solver_advance(turns->solver, &problem, &turns->result, &turns->error);
}

static void turns_end(Turns *turns) {
    solver_close(turns->solver);
    study_release(&turns->study);
    net_free(turns->net);
}

/* Two stages of 100 steps each that only go forwards, and a counter that nothing reads. */
static void turns_that_are_each_too_short_list_a_chain_together(void **state) {
    (void)state;
    Turns turns;
    unsigned count = 1;
    turns_begin(&turns, SOLVER_EXACT,
                "place a = 100 place b place c place unread transition f: a -> b rate 1 "
                "transition g: b -> c when a == 0 rate 4 transition count: -> unread rate 1 "
                "place x transition flip: -> x when x < 49 and a > 0 rate 1 "
                "transition flop: x -> when a == 0 rate 1 goal c == 100 and x >= 0",
                AT(MTTF, 0));
    for (; count < 100 && !take_turn(&turns, 1.5e6); count++)
        assert_true(solver_may_yet_answer(turns.solver));
    assert_in_range(count, 2, 99);
    assert_close(wide_double(turns.result.estimate), 100 + 100.0 / 4, 1e-9);
    assert_int_equal(turns.result.dropped_transitions, 1);
    assert_false(solver_may_yet_answer(turns.solver));
    turns_end(&turns);
}

static void a_refusal_for_memory_stands_until_there_is_more(void **state) {
    (void)state;
    Turns turns;
    turns_begin(&turns, SOLVER_EXACT, "place x transition a: -> x rate 2 goal x >= 5000",
                AT(MTTF, 0));
    turns.study.settings.memory = 50000;
    for (unsigned turn = 0; turn < 2; turn++) {
        assert_false(take_turn(&turns, 1e9));
        assert_false(solver_may_yet_answer(turns.solver));
        assert_non_null(strstr(turns.error.message, "too large for the memory"));
        turns.error = (Error){0};
    }
    turns.study.settings.memory = 5000000;
    assert_true(take_turn(&turns, 1e9));
    assert_close(wide_double(turns.result.estimate), 2500, 1e-9);
    turns_end(&turns);
}

static void clocks_that_run_together_are_refused_for_good(void **state) {
    (void)state;
    Turns turns;
    turns_begin(&turns, SOLVER_EXACT,
                "place a = 1 place b transition t: a -> b delay uniform(1, 2) "
                "transition u: a -> delay uniform(1, 3) goal b == 1",
                AT(MTTF, 0));
    assert_false(take_turn(&turns, 1e6));
    assert_int_equal(turns.error.kind, ERROR_REFUSED);
    assert_false(solver_may_yet_answer(turns.solver));
    turns_end(&turns);
}

/* The tokens of a Poisson stream, which a truncation must follow to about 400. */
static void the_bounds_of_a_truncation_close_over_equal_turns(void **state) {
    (void)state;
    Turns turns;
    double truth = gsl_cdf_poisson_Q(349, 300);
    unsigned count = 0;
    turns_begin(&turns, SOLVER_TRUNCATION, "place x transition a: -> x rate 1 goal x >= 350",
                AT(POINT_UNAVAILABILITY, 300));
    for (; count < 100 && solver_may_yet_answer(turns.solver); count++)
        if (take_turn(&turns, 1e6)) {
            assert_true(wide_double(turns.result.bounds.low) <= truth);
            assert_true(truth <= wide_double(turns.result.bounds.high));
        }
    assert_in_range(count, 2, 99);
    assert_close(wide_double(turns.result.estimate), truth, 2e-6);
    turns_end(&turns);
}

/* A walk that drifts down must climb to 20 before it falls to 0, while a count goes on beside it.
 */
static void a_core_for_reach_goes_on_to_a_finer_precision(void **state) {
    (void)state;
    Turns turns;
    double truth = 1 / (ldexp(1, 20) - 1);
    uint64_t markings = 0;
    turns_begin(&turns, SOLVER_BOUNDS,
                "place x = 1 place n transition a: -> x + n rate 1 transition s: x -> rate 2 "
                "goal x >= 20 and n >= 0 taboo x == 0",
                AT(REACH, 0));
    static const double precisions[] = {0.1, 1e-7, 0.1};
    for (size_t i = 0; i < LENGTH(precisions); i++) {
        turns.study.settings.precision = precisions[i];
        assert_true(take_turn(&turns, INFINITY));
        assert_true(wide_double(turns.result.bounds.low) <= truth);
        assert_true(truth <= wide_double(turns.result.bounds.high));
        assert_close(wide_double(turns.result.estimate), truth, precisions[i]);
        assert_true(i == 2 ? turns.result.markings == markings : turns.result.markings > markings);
        markings = turns.result.markings;
    }
    turns_end(&turns);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_component_meets_its_closed_forms),
        cmocka_unit_test(the_downtime_of_one_component_is_a_poisson_sum_of_repairs),
        cmocka_unit_test(at_time_zero_only_the_start_counts),
        cmocka_unit_test(a_repair_rate_of_a_billion_costs_no_more_work),
        cmocka_unit_test(long_run_values_pass_the_range_of_a_double),
        cmocka_unit_test(closed_classes_count_by_their_chances),
        cmocka_unit_test(vanishing_markings_take_no_time_but_can_be_the_goal),
        cmocka_unit_test(modules_with_immediate_starts_combine),
        cmocka_unit_test(the_database_is_solved_within_a_small_allowance),
        cmocka_unit_test(what_does_not_fit_is_refused),
        cmocka_unit_test(bounds_enclose_an_infinite_queue),
        cmocka_unit_test(bounds_enclose_a_system_with_a_shared_repairer),
        cmocka_unit_test(bounds_name_the_condition_that_fails),
        cmocka_unit_test(turns_that_are_each_too_short_list_a_chain_together),
        cmocka_unit_test(a_refusal_for_memory_stands_until_there_is_more),
        cmocka_unit_test(clocks_that_run_together_are_refused_for_good),
        cmocka_unit_test(the_bounds_of_a_truncation_close_over_equal_turns),
        cmocka_unit_test(a_core_for_reach_goes_on_to_a_finer_precision),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
