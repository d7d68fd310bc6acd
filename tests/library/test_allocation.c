/* Makes each allocation of a question fail in turn. As a host may, the test gives Jansson and
 * libxml2 its own allocation functions, and so sees what they leak too. */
#include "model/base/memory.h"
#include "tests/support/check.h"
#include "tests/support/host.h"

#include <glpk.h>
#include <jansson.h>
#include <libxml/parser.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

/* It fails once, and would serve the next call, so that a failure which is passed over shows. */
typedef struct {
    atomic_long calls, live;
    long failing; /* the number of the call, from 1 */
} Faults;

static Faults of_context, of_jansson, of_libxml;
static pthread_t main_thread;
static atomic_long failures_in_helpers;

static bool fails(Faults *faults) {
    if (++faults->calls != faults->failing)
        return false;
    failures_in_helpers += !pthread_equal(pthread_self(), main_thread);
    return true;
}

static void *reallocate(void *state, void *block, size_t bytes) {
    Faults *faults = state;
    if (fails(faults))
        return NULL;
    faults->live += !block;
    return realloc(block, bytes);
}

static void *allocate_zeroed(void *state, size_t bytes) {
    Faults *faults = state;
    if (fails(faults))
        return NULL;
    faults->live++;
    return calloc(1, bytes);
}

static void release(void *state, void *block) {
    ((Faults *)state)->live -= block != NULL;
    free(block);
}

static const Allocator FAULTY = {allocate_zeroed, reallocate, release, &of_context};

static void *jansson_allocate(size_t bytes) {
    return reallocate(&of_jansson, NULL, bytes);
}

static void jansson_release(void *block) {
    release(&of_jansson, block);
}

static void *libxml_reallocate(void *block, size_t bytes) {
    return reallocate(&of_libxml, block, bytes);
}

static void *libxml_allocate(size_t bytes) {
    return libxml_reallocate(NULL, bytes);
}

static char *libxml_duplicate(const char *text) {
    return memcpy(libxml_allocate(strlen(text) + 1), text, strlen(text) + 1);
}

static void libxml_release(void *block) {
    release(&of_libxml, block);
}

static int lowest_free_descriptor(void) {
    int descriptor = dup(STDOUT_FILENO);
    close(descriptor);
    return descriptor;
}

/* Returns how many allocations there were to fail. The same context serves all the tries. */
static long fail_each_allocation(const HostQuestion *question, Faults *faults) {
    Context *context = context_new(&FAULTY);
    HostAnswer first = host_ask(context, question);
    if (!host_answer_is_right(question, &first))
        fail_msg("%s: %g; %s", question->path, first.value, first.error.message);
    long kept_by_libxml = of_libxml.live;
    int descriptor = lowest_free_descriptor();
    for (long failing = 1;; failing++) {
        faults->calls = 0;
        faults->failing = failing;
        HostAnswer answer = host_ask(context, question);
        faults->failing = 0;
        assert_int_equal(context_live_count(context), 0);
        assert_int_equal(of_context.live, 1);
        assert_int_equal(of_jansson.live, 0);
        assert_int_equal(of_libxml.live, kept_by_libxml);
        assert_int_equal(lowest_free_descriptor(), descriptor);
        assert_int_equal(glp_free_env(), 1); /* there was none */
        if (faults->calls < failing) {
            assert_true(host_answers_are_equal(&answer, &first));
            context_free(context);
            return failing - 1;
        }
        if (answer.answered || answer.error.kind != ERROR_OUT_OF_MEMORY)
            fail_msg("%s: allocation %ld failed unseen", question->path, failing);
    }
}

static void each_failed_allocation_gives_an_error_and_no_leak(void **state) {
    (void)state;
    for (size_t i = 0; i < HOST_QUESTION_COUNT; i++)
        assert_true(fail_each_allocation(&HOST_QUESTIONS[i], &of_context) > 10);
    assert_int_equal(of_context.live, 0);
    assert_true(of_jansson.calls > 0 && of_libxml.calls > 0 && failures_in_helpers > 0);
}

/* A PRISM model is written as a JSON tree and read as JANI, without Jansson's own parser. */
static void so_does_each_failed_allocation_of_a_json_value(void **state) {
    (void)state;
    HostQuestion question = {"tests/formats/features.prism", .property = "soon"};
    assert_true(fail_each_allocation(&question, &of_jansson) > 100);
}

static void a_context_that_cannot_be_allocated_is_null(void **state) {
    (void)state;
    Faults faults = {.failing = 1};
    assert_null(context_new(&(Allocator){allocate_zeroed, reallocate, release, &faults}));
    assert_int_equal(faults.live, 0);
}

int main(void) {
    main_thread = pthread_self();
    json_set_alloc_funcs(jansson_allocate, jansson_release);
    xmlMemSetup(libxml_release, libxml_allocate, libxml_reallocate, libxml_duplicate);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_failed_allocation_gives_an_error_and_no_leak),
        cmocka_unit_test(so_does_each_failed_allocation_of_a_json_value),
        cmocka_unit_test(a_context_that_cannot_be_allocated_is_null),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
