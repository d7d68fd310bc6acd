#include "model/analysis/horizon.h"

#include "model/base/arena.h"
#include "tests/support/check.h"
#include "tests/support/nets.h"

/* A slow failure at the head of 200 fast steps, the last of which leads to `ending`. */
static bool end_competes(const char *ending) {
    Arena arena = {0};
    Net *net = net_from_text(arena_format(&arena,
                                          "param eps = 1e-3  place p[1..201]\n"
                                          "transition fail: -> p[1] rate eps\n"
                                          "transition step[i in 1..200]: p[i] -> p[i + 1] rate 1\n"
                                          "%s goal p[201] >= 2",
                                          ending));
    bool competes = horizon_mission_end(net, 10).competes;
    net_free(net);
    arena_release(&arena);
    return competes;
}

static void a_failure_lasts_if_no_chain_of_firings_undoes_it(void **state) {
    (void)state;
    assert_true(end_competes(""));
    assert_false(end_competes("transition mend: p[201] -> rate 1"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failure_lasts_if_no_chain_of_firings_undoes_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
