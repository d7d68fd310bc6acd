#include "model/base/memory.h"
#include "parser/read.h"
#include "tests/support/check.h"
#include "tests/support/nets.h"

#include <stdio.h>
#include <string.h>

static void operators_bind_as_the_manual_says(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double value;
    } CASES[] = {{"1 + 2 * 3", 7},
                 {"10 - 3 - 2", 5},
                 {"-2^2", -4},
                 {"2^3^2", 512},
                 {"2^-1", 0.5},
                 {"7 / 2", 3.5},
                 {"-7 % 3", 2},
                 {"not 1 > 2", 1},
                 {"true or true and false", 1},
                 {"if 1 = 2 then 3 else 4 + 5", 9},
                 {"(2 ≤ 3) + (2 ≠ 2) − .5 + 1.e1", 10.5},
                 {"max(1, 5, 3) + floor(2.5) + ceil(2.5) + abs(-1) + sqrt(9)", 14},
                 {"sum(i in 1..3, j in 1..i: j)", 10},
                 {"count(i in 0..3: 2 * i)", 3},
                 {"all(i in 1..0: false) + 2 * any(i in 1..0: true) + sum(i in 1..0: 4)", 1}};
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        char text[200];
        snprintf(text, sizeof text, "param a = %s place x goal x", CASES[i].text);
        Net *net = net_from_text(text);
        assert_close(net->parameters[0].value->value, CASES[i].value, 0);
        net_free(net);
    }
}

static void arcs_are_merged_and_sorted(void **state) {
    (void)state;
    Net *net = net_from_text("place a place b place c goal a "
                             "transition t: c + a + 2*(c + b) -> b*2 + 5*a + 0*c rate 1");
    const Transition *transition = &net->transitions[0];
    const Arc inputs[] = {{0, 1}, {1, 2}, {2, 3}}, effect[] = {{0, 4}, {2, -3}};
    assert_int_equal(transition->inputs.count, 3);
    assert_memory_equal(transition->inputs.items, inputs, sizeof inputs);
    assert_int_equal(transition->effect.count, 2);
    assert_memory_equal(transition->effect.items, effect, sizeof effect);
    net_free(net);
}

static void a_range_may_depend_on_an_earlier_index(void **state) {
    (void)state;
    Net *net = net_from_text("place p[i in 1..2, j in 0..i] = 10*i + j goal p[2, 1] == 21");
    assert_int_equal(net->place_count, 5);
    assert_string_equal(net->places[4].name, "p[2,2]");
    assert_memory_equal(net->initial, ((Tokens[]){10, 11, 20, 21, 22}), 5 * sizeof(Tokens));
    assert_true(expr_holds(net->goal, net->initial));
    net_free(net);
}

static void a_constant_condition_hides_an_index_that_does_not_exist(void **state) {
    (void)state;
    Net *net = net_from_text("place p[1..2] = 3 goal p[1] transition t[i in 1..2]: -> "
                             "when i == 1 or p[i-1] > 5 rate if i > 1 then p[i-1] else 7");
    assert_true(expr_holds(net->transitions[0].guard, net->initial));
    assert_false(expr_holds(net->transitions[1].guard, net->initial));
    assert_close(expr_value(net->transitions[0].rate, net->initial), 7, 0);
    assert_close(expr_value(net->transitions[1].rate, net->initial), 3, 0);
    net_free(net);
}

static void a_definition_reaches_the_parameters_made_from_it(void **state) {
    (void)state;
    Net *net = net_from_file("nets/multicomponent.spn", "n=4", "n=5", "ε=1/n^2", NULL);
    assert_close(net->eps, 0.04, 1e-15);
    assert_string_equal(net->parameters[2].name, "size[1]");
    assert_close(net->parameters[2].value->value, 7, 0);
    assert_int_equal(net->transitions[6].rate->kind, EXPR_PARAMETER);
    net_free(net);
}

static void the_defaults_are_reach_and_a_return_to_the_start(void **state) {
    (void)state;
    Net *net = net_from_text("place a = 2 place b goal b");
    assert_string_equal(net->name, "test");
    assert_int_equal(net->measure_count, 1);
    assert_int_equal(net->measures[0].kind, MEASURE_REACH);
    assert_true(expr_holds(net->taboo, (Tokens[]){2, 0}));
    assert_false(expr_holds(net->taboo, (Tokens[]){2, 1}));
    net_free(net);
}

static void a_marking_is_read_by_the_names_of_its_places(void **state) {
    (void)state;
    Net *net = net_from_text("param s = [4, 6] place x = 9 place down[1..2] goal x");
    Tokens marking[3] = {7, 7, 7};
    Error error;
    assert_true(marking_read(net, "--at", "down[2]=s[2]-1,down[1] = 2", marking, &error));
    assert_memory_equal(marking, ((Tokens[]){0, 2, 5}), sizeof marking);
    assert_false(marking_read(net, "--at", "x=1, dwn[1]=2", marking, &error));
    assert_non_null(strstr(error.message, "did you mean 'down[1]'?"));
    assert_int_equal(error.column, 6);
    assert_false(marking_read(net, "--at", "x=1, x=2", marking, &error));
    assert_false(marking_read(net, "--at", "x=-1", marking, &error));
    net_free(net);
}

static void a_damaged_file_gives_either_a_net_or_an_error(void **state) {
    (void)state;
    NetFile file;
    Errors errors;
    assert_true(net_file_load("nets/multicomponent.spn", &file, errors.items));
    for (size_t at = 0; at < file.length; at++) {
        char kept = file.bytes[at];
        for (const char *other = " ,(]=0x\xE2"; *other; other++) {
            file.bytes[at] = *other;
            Net *net = net_read(&file, NULL, &errors);
            assert_true((net == NULL) == (errors.count > 0));
            net_free(net);
        }
        file.bytes[at] = kept;
    }
    memory_free(file.bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_the_manual_says),
        cmocka_unit_test(arcs_are_merged_and_sorted),
        cmocka_unit_test(a_range_may_depend_on_an_earlier_index),
        cmocka_unit_test(a_constant_condition_hides_an_index_that_does_not_exist),
        cmocka_unit_test(a_definition_reaches_the_parameters_made_from_it),
        cmocka_unit_test(the_defaults_are_reach_and_a_return_to_the_start),
        cmocka_unit_test(a_marking_is_read_by_the_names_of_its_places),
        cmocka_unit_test(a_damaged_file_gives_either_a_net_or_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
