#include "model/base/memory.h"
#include "model/text/expr_text.h"
#include "tests/support/check.h"
#include "tests/support/nets.h"

#include <stdio.h>

static void text_with_only_the_needed_parentheses_comes_back_unchanged(void **state) {
    (void)state;
    static const char *const TEXTS[] = {"x - (y - 1) - 2",
                                        "(x + 1) * s[2] / (y * 0.1)",
                                        "(-2)^x + -x^2 + (x^y)^2 + x^y^2 + x^-1",
                                        "x * (y % 3)",
                                        "(x > 1) == (y > 1)",
                                        "not (x > 1 or y > 1) and (x == 0 or y != 0)",
                                        "1 + (if x < 1 then 2 else if y < 1 then 3 else 4)",
                                        "min(x, y + 1, sqrt(x)) * 0.30000000000000004 + 1e-300"};
    for (size_t i = 0; i < LENGTH(TEXTS); i++) {
        char source[200];
        snprintf(source, sizeof source,
                 "param s = [1, 2] place x place y goal x transition t: -> rate %s", TEXTS[i]);
        Net *net = net_from_text(source);
        char *text = expr_text(net, net->transitions[0].rate);
        assert_string_equal(text, TEXTS[i]);
        memory_free(text);
        net_free(net);
    }
}

static void a_place_on_both_sides_is_written_on_both(void **state) {
    (void)state;
    Net *net = net_from_text("place a place b place c place d goal a "
                             "transition t: d + 2*b + c -> 3*d + a + c weight 2 priority 3");
    char *arcs = transition_arcs_text(net, &net->transitions[0]);
    char *timing = transition_timing_text(net, &net->transitions[0]);
    assert_string_equal(arcs, "2*b + c + d -> a + c + 3*d");
    assert_string_equal(timing, "weight 2 priority 3");
    memory_free(arcs);
    memory_free(timing);
    net_free(net);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_with_only_the_needed_parentheses_comes_back_unchanged),
        cmocka_unit_test(a_place_on_both_sides_is_written_on_both),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
