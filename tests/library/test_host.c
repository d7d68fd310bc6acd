/* A host has a locale, a rounding mode, and its own use of the libraries that spnrare uses. They
 * change no answer, and are as they were afterwards. */
#include "model/base/memory.h"
#include "model/base/parallel.h"
#include "sim/numbers/statistics/interval.h"
#include "sim/numbers/statistics/lifetime.h"
#include "tests/support/check.h"
#include "tests/support/host.h"

#include <fenv.h>
#include <glpk.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>
#include <libxml/parser.h>
#include <locale.h>
#include <string.h>

static HostAnswer *usual_answers;

static HostAnswer ask_anew(const HostQuestion *question) {
    Context *context = context_new(NULL);
    HostAnswer answer = host_ask(context, question);
    context_free(context);
    return answer;
}

static int find_usual_answers(void **state) {
    (void)state;
    usual_answers = memory_allocate(HOST_QUESTION_COUNT, sizeof *usual_answers);
    for (size_t i = 0; i < HOST_QUESTION_COUNT; i++) {
        usual_answers[i] = ask_anew(&HOST_QUESTIONS[i]);
        assert_true(host_answer_is_right(&HOST_QUESTIONS[i], &usual_answers[i]));
    }
    return 0;
}

static int forget_usual_answers(void **state) {
    (void)state;
    memory_free(usual_answers);
    return 0;
}

/* Returns the calls of GLPK. */
static uint64_t assert_usual_answers(void) {
    uint64_t integer_programs = 0;
    for (size_t i = 0; i < HOST_QUESTION_COUNT; i++) {
        HostAnswer answer = ask_anew(&HOST_QUESTIONS[i]);
        if (!host_answers_are_equal(&answer, &usual_answers[i]))
            fail_msg("%s: %.17g; %s", HOST_QUESTIONS[i].path, answer.value, answer.error.message);
        integer_programs += answer.integer_programs;
    }
    return integer_programs;
}

typedef struct {
    pthread_barrier_t barrier; /* puts the two items in two threads */
    char texts[2][8];
} Writers;

static void write_half(void *shared, size_t item, unsigned thread) {
    (void)thread;
    Writers *writers = shared;
    pthread_barrier_wait(&writers->barrier);
    snprintf(writers->texts[item], sizeof *writers->texts, "%g", 0.5);
}

/* Turkish has a decimal comma, and the small letter of its I is not i. The Makefile builds it. */
static void numbers_have_a_decimal_point_whatever_the_locale(void **state) {
    (void)state;
    setenv("LOCPATH", "build/locale", 1);
    assert_non_null(setlocale(LC_ALL, "tr_TR"));
    locale_t of_tests = uselocale(LC_GLOBAL_LOCALE);
    assert_true(strtod("0,5", NULL) == 0.5);
    assert_usual_answers();
    HostQuestion question = {"half.spn", .text = "place p transition t: -> p rate 0.5 goal p > 1"};
    assert_string_equal(ask_anew(&question).timing, "rate 0.5");
    assert_true(strtod("0,5", NULL) == 0.5);

    uselocale(of_tests);
    Writers writers;
    pthread_barrier_init(&writers.barrier, NULL, 2);
    parallel_for(2, 2, write_half, &writers);
    pthread_barrier_destroy(&writers.barrier);
    assert_string_equal(writers.texts[0], "0.5");
    assert_string_equal(writers.texts[1], "0.5");
    setlocale(LC_ALL, "C");
}

static void the_rounding_mode_changes_no_digit(void **state) {
    (void)state;
    fesetround(FE_UPWARD);
    assert_usual_answers();
    assert_int_equal(fegetround(), FE_UPWARD);
    fesetround(FE_TONEAREST);
}

static int gsl_errors;

static void count_gsl_error(const char *reason, const char *file, int line, int code) {
    (void)reason, (void)file, (void)line, (void)code;
    gsl_errors++;
}

static void use_distributions_far_out(void) {
    static const DelayKind KINDS[] = {DELAY_GAMMA, DELAY_LOGNORMAL, DELAY_WEIBULL};
    static const double SIZES[] = {1e-300, 1e-9, 0.5, 30, 9.99e5, 1.001e6, 1e12, 1e300};
    Random random = random_stream(1, 0, 0);
    for (size_t i = 0; i < LENGTH(KINDS) * LENGTH(SIZES); i++) {
        Lifetime lifetime = {KINDS[i % LENGTH(KINDS)], SIZES[i / LENGTH(KINDS)], 1};
        assert_true(lifetime_draw(lifetime, 0, &random) >= 0);
        for (size_t age = 0; age < LENGTH(SIZES); age++) {
            assert_true(lifetime_hazard(lifetime, 0, SIZES[age]) >= 0);
            assert_false(lifetime_hazard_rate(lifetime, SIZES[age]) < 0);
        }
    }
    static const double LEVELS[] = {1e-300, 0.01, 0.95, 1 - 1e-9, 1 - 0x1p-53};
    for (size_t i = 0; i < LENGTH(LEVELS); i++)
        for (uint64_t runs = 1; runs < UINT64_MAX / 2; runs += 1 + runs / 4) {
            assert_true(interval_quantile(LEVELS[i], runs) >= 0);
            assert_true(wide_double(interval_binomial(1, runs, LEVELS[i]).high) > 0);
        }
}

static void the_gsl_handler_is_neither_called_nor_replaced(void **state) {
    (void)state;
    gsl_error_handler_t *before = gsl_set_error_handler(count_gsl_error);
    assert_usual_answers();
    use_distributions_far_out();
    assert_int_equal(gsl_errors, 0);
    gsl_cdf_gamma_P(1, -1, 1);
    assert_true(gsl_errors > 0);
    assert_true(gsl_set_error_handler(before) == count_gsl_error);
}

static int count_glpk_line(void *lines, const char *text) {
    (void)text;
    ++*(int *)lines;
    return 1;
}

static void a_glpk_problem_and_hook_outlive_the_zone_builder(void **state) {
    (void)state;
    int lines = 0, blocks_before = 0, blocks_after = 0;
    glp_term_hook(count_glpk_line, &lines);
    glp_prob *problem = glp_create_prob();
    glp_add_cols(problem, 1);
    glp_set_col_bnds(problem, 1, GLP_DB, 3, 7);
    glp_set_obj_coef(problem, 1, 2);
    glp_mem_usage(&blocks_before, NULL, NULL, NULL);
    assert_true(assert_usual_answers() > 0);
    glp_mem_usage(&blocks_after, NULL, NULL, NULL);
    assert_int_equal(blocks_after, blocks_before);
    assert_int_equal(lines, 0);
    assert_int_equal(glp_simplex(problem, NULL), 0);
    assert_true(glp_get_obj_val(problem) == 6 && lines > 0);
    glp_free_env();
}

static void count_xml_error(void *errors, const char *format, ...) {
    (void)format;
    ++*(int *)errors;
}

static void the_libxml2_handler_is_neither_called_nor_replaced(void **state) {
    (void)state;
    int errors = 0;
    xmlSetGenericErrorFunc(&errors, count_xml_error);
    HostAnswer answer = ask_anew(&(HostQuestion){"bad.pnml", .text = "<pnml><net></pnml>"});
    assert_non_null(strstr(answer.error.message, "not well-formed"));
    assert_int_equal(errors, 0);
    assert_null(xmlReadMemory("<a>", 3, "", NULL, 0));
    assert_true(errors > 0);
    xmlSetGenericErrorFunc(NULL, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_have_a_decimal_point_whatever_the_locale),
        cmocka_unit_test(the_rounding_mode_changes_no_digit),
        cmocka_unit_test(the_gsl_handler_is_neither_called_nor_replaced),
        cmocka_unit_test(a_glpk_problem_and_hook_outlive_the_zone_builder),
        cmocka_unit_test(the_libxml2_handler_is_neither_called_nor_replaced),
    };
    return cmocka_run_group_tests(tests, find_usual_answers, forget_usual_answers);
}
