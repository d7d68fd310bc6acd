#include "parser/template.h"
#include "tests/support/check.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The bytes that were loaded are spoilt at once, and the template gets a path where no file is. */
static NetTemplate template_of(const char *path, const char *goal) {
    NetFile file;
    Error error;
    if (!net_file_load(path, &file, &error))
        fail_msg("%s", error.message);
    file.path = strrchr(path, '/');
    NetTemplate model = net_template_new(&file, &(Overrides){.goal = goal});
    memset(file.bytes, '?', file.length);
    memory_free(file.bytes);
    return model;
}

static Net *make(const NetTemplate *model) {
    Errors errors = {0};
    Net *net = net_template_make(model, &errors);
    if (!net)
        fail_msg("%s", errors.items[0].message);
    return net;
}

static double parameter_of(const Net *net, const char *name) {
    for (uint32_t i = 0; i < net->parameter_count; i++)
        if (strcmp(net->parameters[i].name, name) == 0)
            return net->parameters[i].value->value;
    return NAN;
}

static void a_parameter_is_set_anew_in_every_format(void **state) {
    (void)state;
    static const struct {
        const char *path, *goal, *name, *needed;
        double own;
    } CASES[] = {{"nets/tandem.spn", NULL, "eps", NULL, 0.01},
                 {"tests/formats/pages.pnml", NULL, "eps", NULL, 0.25},
                 {"tests/formats/repair.pnpro", "down >= 2", "lambda", "N", 0.5},
                 {"tests/formats/pump.jani", "down >= 2", "eps", "T", 0.01},
                 {"nets/servers.prism", "true", "eps", NULL, 0.001},
                 {"tests/formats/gates.dft", NULL, "x", NULL, 0.5}};
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        NetTemplate model = template_of(CASES[i].path, CASES[i].goal);
        const char *values[] = {"0.125", "3 / 8", NULL};
        const double expected[] = {0.125, 0.375, CASES[i].own};
        Net *nets[LENGTH(values)];
        if (CASES[i].needed)
            net_template_set(&model, CASES[i].needed, "3");
        for (size_t k = 0; k < LENGTH(values); k++) {
            net_template_set(&model, CASES[i].name, values[k]);
            nets[k] = make(&model);
        }
        net_template_free(&model);
        for (size_t k = 0; k < LENGTH(values); k++) {
            assert_close(parameter_of(nets[k], CASES[i].name), expected[k], 0);
            net_free(nets[k]);
        }
    }
}

static void a_parameter_may_resize_the_net_and_a_bad_value_does_not_last(void **state) {
    (void)state;
    char text[] = "param n = 1 param nn = 1 place x[1..n] = nn goal x[1] > 9";
    const char *definitions[] = {"n=2", "nn=7"};
    NetTemplate model = net_template_new(&(NetFile){"-", text, strlen(text)},
                                         &(Overrides){definitions, .definition_count = 2});
    Errors errors = {0};
    net_template_set(&model, "n", "(");
    assert_null(net_template_make(&model, &errors));
    assert_true(errors.count > 0);
    net_template_set(&model, "n", "5");
    Net *net = make(&model);
    assert_int_equal(net->place_count, 5);
    assert_int_equal(net->initial[4], 7);
    net_free(net);
    net_template_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_parameter_is_set_anew_in_every_format),
        cmocka_unit_test(a_parameter_may_resize_the_net_and_a_bad_value_does_not_last),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
