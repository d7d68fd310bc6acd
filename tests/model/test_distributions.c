/* The functions of each row of the table must agree, by laws that every distribution obeys. */
#include "model/net/delay.h"
#include "tests/support/check.h"

/* Every distribution takes these. */
static const double A = 2, B = 3;

static bool is_random(const Distribution *own) {
    return !own->support || own->support(A, B).shortest < own->support(A, B).longest;
}

static void the_numbers_that_fingerprints_hold_stay(void **state) {
    (void)state;
    const char *names[] = {"deterministic", "uniform", "erlang", "weibull", "lognormal", "gamma"};
    for (size_t kind = 0; kind < sizeof names / sizeof *names; kind++)
        assert_string_equal(DISTRIBUTIONS[kind]->name, names[kind]);
}

static void the_nominal_rate_is_one_over_the_scale(void **state) {
    (void)state;
    Arena arena = {0};
    for (DelayKind kind = 0; kind < DELAY_KINDS; kind++) {
        const Distribution *own = DISTRIBUTIONS[kind];
        Delay delay = {kind, {expr_number(&arena, A), expr_number(&arena, B)}};
        assert_null(own->fault(A, B));
        assert_null(own->fault(NAN, NAN));
        assert_close(delay_nominal_rate(&delay, &arena)->value, 1 / own->scale(A, B), 1e-14);
        if (own->phase_rate)
            assert_close(A / delay_phase_rate(&delay, &arena)->value, own->scale(A, B), 1e-14);
    }
    arena_release(&arena);
}

static void the_hazard_has_its_rate_and_its_inverse(void **state) {
    (void)state;
    for (DelayKind kind = 0; kind < DELAY_KINDS; kind++) {
        const Distribution *own = DISTRIBUTIONS[kind];
        double time = 1.1 * own->scale(A, B), step = 1e-5 * time;
        if (is_random(own))
            assert_close((own->hazard(A, B, time + step) - own->hazard(A, B, time - step)) / step,
                         2 * own->hazard_rate(A, B, time), 1e-6);
        if (own->time_of_hazard)
            assert_close(own->time_of_hazard(A, B, own->hazard(A, B, time)), time, 1e-12);
    }
}

/* The probability of lasting longer than a draw, exp(-hazard), is uniform between 0 and 1. */
static void draws_and_nodes_follow_the_hazard(void **state) {
    (void)state;
    enum { DRAWS = 20000 };
    gsl_rng *stream = gsl_rng_alloc(gsl_rng_mt19937);
    for (DelayKind kind = 0; kind < DELAY_KINDS; kind++) {
        const Distribution *own = DISTRIBUTIONS[kind];
        double drawn = 0, weighted = 0, weights = 0;
        if (!is_random(own))
            continue;
        for (unsigned i = 0; i < DRAWS; i++)
            drawn += exp(-own->hazard(A, B, own->draw(A, B, stream)));
        assert_true(fabs(drawn / DRAWS - 0.5) < 4 * sqrt(1.0 / 12 / DRAWS));
        for (int i = -400; own->node && i <= 400; i++) {
            FixedDelay node = own->node(A, B, i / 8.0);
            weighted += node.weight * exp(-own->hazard(A, B, node.time));
            weights += node.weight;
        }
        if (own->node)
            assert_close(weighted / weights, 0.5, 1e-9);
    }
    gsl_rng_free(stream);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_numbers_that_fingerprints_hold_stay),
        cmocka_unit_test(the_nominal_rate_is_one_over_the_scale),
        cmocka_unit_test(the_hazard_has_its_rate_and_its_inverse),
        cmocka_unit_test(draws_and_nodes_follow_the_hazard),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
