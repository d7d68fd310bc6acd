#include "sim/guide/table/alias.h"
#include "sim/numbers/statistics/interval.h"
#include "sim/numbers/statistics/random.h"
#include "sim/numbers/statistics/tally.h"
#include "tests/support/check.h"

static void a_tally_gives_the_same_moments_at_any_scale(void **state) {
    (void)state;
    static const double values[] = {0, 1, 2, 3, 4, 5, 6};
    for (int64_t exponent = -5000; exponent <= 5000; exponent += 2500) {
        Wide unit = {1, exponent};
        Tally tally = {0};
        tally_add(&tally, values, 1, unit);
        tally_add(&tally, values + 1, 2, unit);
        tally_add(&tally, values + 3, 4, unit);
        assert_int_equal(tally.hits, 6);
        assert_close(wide_ratio(tally_mean(&tally), unit), 3, 1e-15);
        /* 28 about the mean, and 2 * 3^2 for the two runs that stand for the unseen. */
        assert_close(wide_ratio(tally_std_error(&tally), unit), sqrt(46.0 / 6 / 7), 1e-15);
        assert_close(tally_effective_hits(&tally), 21.0 * 21 / 91, 1e-15);
    }
}

static void the_binomial_interval_is_clopper_and_pearsons(void **state) {
    (void)state;
    /* One hit has the closed lower end 1 - 0.975^(1/n); the rest is from Newcombe (1998). */
    Interval one = interval_binomial(1, 29, 0.95), some = interval_binomial(81, 263, 0.95);
    assert_close(wide_double(one.low), 1 - pow(0.975, 1.0 / 29), 1e-8);
    assert_close(wide_double(one.high), 0.1776, 1e-3);
    assert_close(wide_double(some.low), 0.2527, 1e-3);
    assert_close(wide_double(some.high), 0.3676, 1e-3);
    Interval all = interval_binomial(20, 20, 0.95);
    assert_close(wide_double(all.low), pow(0.025, 1.0 / 20), 1e-12);
    assert_close(wide_double(all.high), 1, 0);
}

static void the_binomial_interval_meets_the_poisson_limit(void **state) {
    (void)state;
    /* Half the 2.5% point of chi-squared with 20 degrees, and half the 97.5% point with 22. */
    Interval interval = interval_binomial(10, 1000000000000, 0.95);
    assert_close(wide_double(interval.low), 4.79539e-12, 1e-5);
    assert_close(wide_double(interval.high), 18.39036e-12, 1e-5);
}

static void the_binomial_interval_has_no_jump_where_the_formula_changes(void **state) {
    (void)state;
    Interval summed = interval_binomial(100000, 1000000, 0.95);
    Interval limit = interval_binomial(100001, 1000000, 0.95);
    assert_close(wide_double(limit.low) - wide_double(summed.low), 1e-6, 0.02);
    assert_close(wide_double(limit.high) - wide_double(summed.high), 1e-6, 0.02);
}

static void an_alias_table_holds_each_chance_exactly(void **state) {
    (void)state;
    Random random = random_stream(1, 0, 0);
    Alias alias = {0};
    for (uint32_t trial = 0; trial < 2000; trial++) {
        uint32_t count = 1 + trial % 37;
        double chances[37], held[37] = {0}, total = 0;
        for (uint32_t i = 0; i < count; i++) {
            chances[i] = i && random_uniform(&random) < 0.2 ? 0 : pow(random_uniform(&random), 3);
            total += chances[i];
        }
        for (uint32_t i = 0; i < count; i++)
            chances[i] /= total;
        alias_build(&alias, chances, count);
        for (size_t i = 0; i < alias.slots.count; i++) {
            const AliasSlot *slot = &alias.slots.items[i];
            assert_true(chances[slot->outcome[0]] > 0 && chances[slot->outcome[1]] > 0);
            held[slot->outcome[0]] += (double)slot->threshold * 0x1p-64;
            held[slot->outcome[1]] += 1 - (double)slot->threshold * 0x1p-64;
        }
        for (uint32_t i = 0; i < count; i++)
            assert_true(fabs(held[i] / (double)alias.slots.count - chances[i]) < 1e-14);
    }
    alias_release(&alias);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tally_gives_the_same_moments_at_any_scale),
        cmocka_unit_test(the_binomial_interval_is_clopper_and_pearsons),
        cmocka_unit_test(the_binomial_interval_meets_the_poisson_limit),
        cmocka_unit_test(the_binomial_interval_has_no_jump_where_the_formula_changes),
        cmocka_unit_test(an_alias_table_holds_each_chance_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
