/* cmocka, with the headers that it needs before it. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* cmocka's macro would hide error_set() of model/base/error.h. */
#undef fail
#undef fail_msg
#define fail_msg(...)                                                                              \
    do {                                                                                           \
        print_error(__VA_ARGS__);                                                                  \
        print_error("\n");                                                                         \
        _fail(__FILE__, __LINE__);                                                                 \
        __builtin_abort();                                                                         \
    } while (0)

/* The tests of a file run under one context. */
#undef cmocka_run_group_tests
#undef cmocka_run_group_tests_name
#define cmocka_run_group_tests(tests, ...) cmocka_run_group_tests_name(#tests, tests, __VA_ARGS__)
#define cmocka_run_group_tests_name(name, tests, set_up, tear_down)                                \
    check_run_group(name, tests, sizeof(tests) / sizeof *(tests), set_up, tear_down)
int check_run_group(const char *name, const struct CMUnitTest *tests, size_t count,
                    CMFixtureFunction set_up, CMFixtureFunction tear_down);

/* `actual` is within `tolerance` times |expected| of it. */
#define assert_close(actual, expected, tolerance)                                                  \
    check_close((actual), (expected), (tolerance), __FILE__, __LINE__)
void check_close(double actual, double expected, double tolerance, const char *file, int line);

#endif
