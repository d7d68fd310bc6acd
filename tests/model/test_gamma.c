#include "model/distributions/incomplete_gamma.h"

#include "model/base/memory.h"
#include "tests/support/check.h"

#include <math.h>

static void a_shape_of_one_half_gives_the_error_function(void **state) {
    (void)state;
    for (int power = -60; power <= 9; power++) {
        double x = ldexp(1, power);
        assert_close(gamma_tails(0.5, x).below, erf(sqrt(x)), 1e-12);
        assert_close(gamma_tails(0.5, x).above, erfc(sqrt(x)), 1e-12);
        assert_close(gamma_density(0.5, x), exp(-x) / sqrt(M_PI * x), 1e-12);
    }
}

static double poisson(unsigned count, long double mean) {
    return (double)expl(count * logl(mean) - mean - lgammal(count + 1));
}

static void a_whole_shape_gives_the_tails_of_the_poisson_distribution(void **state) {
    (void)state;
    static const unsigned SHAPES[] = {1, 3, 14, 15, 400, 9999, 10000, 50000};
    static const double DEVIATIONS[] = {-15, -1.01, -0.99, 0, 0.5, 0.99, 1.01, 25};
    for (size_t i = 0; i < LENGTH(SHAPES); i++)
        for (size_t j = 0; j < LENGTH(DEVIATIONS); j++) {
            unsigned shape = SHAPES[i], span = 100 + 50 * (unsigned)sqrt(shape);
            double x = fmax(0.01, shape + DEVIATIONS[j] * sqrt(shape)), fewer = 0, rest = 0;
            for (unsigned n = shape > span ? shape - span : 0; n < shape + span; n++)
                *(n < shape ? &fewer : &rest) += poisson(n, x);
            assert_close(gamma_tails(shape, x).below, rest, 1e-10);
            assert_close(gamma_tails(shape, x).above, fewer, 1e-10);
            assert_close(gamma_density(shape, x), poisson(shape - 1, x), 1e-10);
        }
}

static void extreme_shapes_keep_their_digits(void **state) {
    (void)state;
    /* The shape times the exponential integral E1(0.5); and a series summed to 40 digits. */
    assert_close(gamma_tails(1e-20, 0.5).above, 0.5597735947762e-20, 1e-11);
    assert_close(gamma_tails(9e5, 899109).below, 0.1738255369527, 1e-11);
}

static void the_tails_are_probabilities_for_any_arguments(void **state) {
    (void)state;
    for (int shape = -300; shape <= 300; shape += 4) {
        double before = 0;
        for (int x = -324; x <= 312; x += 2) {
            GammaTails tails = gamma_tails(pow(10, shape), pow(10, x));
            assert_true(tails.below >= before - 1e-15 && tails.above >= 0);
            assert_close(tails.below + tails.above, 1, 1e-12);
            before = tails.below;
        }
        assert_true(before == 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shape_of_one_half_gives_the_error_function),
        cmocka_unit_test(a_whole_shape_gives_the_tails_of_the_poisson_distribution),
        cmocka_unit_test(extreme_shapes_keep_their_digits),
        cmocka_unit_test(the_tails_are_probabilities_for_any_arguments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
