/* Two threads of a host, each with its own context. `make race-test` runs this under
 * ThreadSanitizer. They go first, so that they also meet in what a library does at its first use.
 */
#include "model/base/memory.h"
#include "tests/support/check.h"
#include "tests/support/host.h"

typedef struct {
    pthread_t thread;
    pthread_barrier_t *barrier; /* starts each question in both at one time */
    Context *context;
    HostAnswer *answers;
} Asker;

static void *ask_all(void *argument) {
    Asker *asker = argument;
    for (size_t i = 0; i < HOST_QUESTION_COUNT; i++) {
        pthread_barrier_wait(asker->barrier);
        asker->answers[i] = host_ask(asker->context, &HOST_QUESTIONS[i]);
    }
    return NULL;
}

/* The caller frees the answers. */
static void ask_in_two_threads(Asker askers[2], bool interrupts_second) {
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, 2);
    for (size_t i = 0; i < 2; i++) {
        askers[i] = (Asker){.barrier = &barrier,
                            .context = context_new(NULL),
                            .answers = memory_allocate(HOST_QUESTION_COUNT, sizeof(HostAnswer))};
        context_set_interrupted(askers[i].context, i == 1 && interrupts_second);
        assert_int_equal(pthread_create(&askers[i].thread, NULL, ask_all, &askers[i]), 0);
    }
    for (size_t i = 0; i < 2; i++) {
        pthread_join(askers[i].thread, NULL);
        assert_int_equal(context_live_count(askers[i].context), 0);
        context_free(askers[i].context);
    }
    pthread_barrier_destroy(&barrier);
}

static void two_contexts_give_the_same_right_answers_side_by_side(void **state) {
    (void)state;
    Asker askers[2];
    ask_in_two_threads(askers, false);
    for (size_t i = 0; i < HOST_QUESTION_COUNT; i++) {
        assert_true(host_answer_is_right(&HOST_QUESTIONS[i], &askers[0].answers[i]));
        assert_true(host_answers_are_equal(&askers[0].answers[i], &askers[1].answers[i]));
    }
    memory_free(askers[0].answers);
    memory_free(askers[1].answers);
}

static void an_interrupt_stops_only_its_own_context(void **state) {
    (void)state;
    Asker askers[2];
    ask_in_two_threads(askers, true);
    uint64_t runs[2] = {0};
    for (size_t i = 0; i < HOST_QUESTION_COUNT; i++) {
        assert_true(host_answer_is_right(&HOST_QUESTIONS[i], &askers[0].answers[i]));
        runs[0] += askers[0].answers[i].runs;
        runs[1] += askers[1].answers[i].runs;
    }
    assert_true(runs[0] > 0 && runs[1] == 0);
    memory_free(askers[0].answers);
    memory_free(askers[1].answers);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_contexts_give_the_same_right_answers_side_by_side),
        cmocka_unit_test(an_interrupt_stops_only_its_own_context),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
