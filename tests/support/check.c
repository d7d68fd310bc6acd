#include "tests/support/check.h"

#include "model/base/context.h"

#include <math.h>

typedef struct {
    const char *name;
    const struct CMUnitTest *tests;
    size_t count;
    CMFixtureFunction set_up, tear_down;
    int failures;
} Group;

static void run_group(void *argument) {
    Group *group = argument;
    group->failures = _cmocka_run_group_tests(group->name, group->tests, group->count,
                                              group->set_up, group->tear_down);
}

int check_run_group(const char *name, const struct CMUnitTest *tests, size_t count,
                    CMFixtureFunction set_up, CMFixtureFunction tear_down) {
    Group group = {name, tests, count, set_up, tear_down, 0};
    Context *context = context_new(NULL);
    Error error;
    if (!context || !context_call(context, run_group, &group, &error)) {
        print_error("out of memory\n");
        group.failures++;
    }
    context_free(context);
    return group.failures;
}

void check_close(double actual, double expected, double tolerance, const char *file, int line) {
    if (fabs(actual - expected) <= tolerance * fabs(expected))
        return;
    print_error("%.17g is not within %g of %.17g\n", actual, tolerance, expected);
    _fail(file, line);
}
