#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for pthread_setattr_default_np() */

#include "model/base/context.h"

#include "model/base/deadline.h"
#include "model/base/memory.h"
#include "model/base/parallel.h"
#include "tests/support/check.h"

enum { ITEMS = 64 };

static void keep_a_block(void *block) {
    *(void **)block = memory_duplicate("kept", 5, 1);
}

static void ask_too_much(void *argument) {
    (void)argument;
    memory_allocate(1, 1);
    memory_allocate(SIZE_MAX / 2, 4);
}

static void count_release(void *count) {
    ++*(int *)count;
}

static void adopt_two_and_release_one(void *counts) {
    Adoption *first = memory_adopt(counts, count_release);
    memory_adopt((int *)counts + 1, count_release);
    memory_release_adopted(first);
}

static void the_end_of_memory_clears_its_own_context_and_no_other(void **state) {
    (void)state;
    Context *outer = context_current(), *inner = context_new(NULL);
    void *of_outer = NULL, *of_inner = NULL;
    int releases[2] = {0};
    Error error;
    keep_a_block((void *)&of_outer);
    assert_true(context_call(inner, keep_a_block, (void *)&of_inner, &error));
    assert_true(context_call(inner, adopt_two_and_release_one, releases, &error));
    assert_true(context_live_count(inner) == 2 && releases[0] == 1 && releases[1] == 0);
    assert_false(context_call(inner, ask_too_much, NULL, &error));
    assert_int_equal(error.kind, ERROR_OUT_OF_MEMORY);
    assert_true(context_live_count(inner) == 0 && releases[0] == 1 && releases[1] == 1);
    assert_ptr_equal(context_current(), outer);
    assert_string_equal(of_outer, "kept");
    memory_free(of_outer);
    context_free(inner);
}

/* Two items that wait for each other are in two threads. */
typedef struct {
    pthread_barrier_t barrier;
    bool interrupted[2];
    unsigned failing_thread;
} Meeting;

static void meet(void *shared, size_t item, unsigned thread) {
    (void)item;
    Meeting *meeting = shared;
    pthread_barrier_wait(&meeting->barrier);
    meeting->interrupted[thread] = interrupt_requested();
    if (thread == meeting->failing_thread)
        ask_too_much(NULL);
}

static void hold_meeting(void *meeting) {
    parallel_for(2, 2, meet, meeting);
}

static void threads_see_the_interrupt_and_hand_back_the_end_of_memory(void **state) {
    (void)state;
    Context *context = context_new(NULL);
    for (unsigned failing = 0; failing <= 2; failing++) {
        Meeting meeting = {.failing_thread = failing};
        bool interrupted = failing != 1;
        Error error;
        pthread_barrier_init(&meeting.barrier, NULL, 2);
        context_set_interrupted(context, interrupted);
        assert_int_equal(context_call(context, hold_meeting, &meeting, &error), failing == 2);
        assert_true(meeting.interrupted[0] == interrupted && meeting.interrupted[1] == interrupted);
        assert_false(interrupt_requested());
        assert_int_equal(context_live_count(context), 0);
        pthread_barrier_destroy(&meeting.barrier);
    }
    context_free(context);
}

static void count_item(void *counts, size_t item, unsigned thread) {
    (void)thread;
    ((int *)counts)[item]++;
}

static void work_is_done_though_no_further_thread_can_start(void **state) {
    (void)state;
    pthread_attr_t usual, impossible;
    pthread_getattr_default_np(&usual);
    pthread_attr_init(&impossible);
    pthread_attr_setstacksize(&impossible, SIZE_MAX / 2);
    assert_int_equal(pthread_setattr_default_np(&impossible), 0);
    int counts[ITEMS] = {0};
    parallel_for(ITEMS, 8, count_item, counts);
    pthread_setattr_default_np(&usual);
    for (size_t item = 0; item < ITEMS; item++)
        assert_int_equal(counts[item], 1);
    pthread_attr_destroy(&usual);
    pthread_attr_destroy(&impossible);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_end_of_memory_clears_its_own_context_and_no_other),
        cmocka_unit_test(work_is_done_though_no_further_thread_can_start),
        cmocka_unit_test(threads_see_the_interrupt_and_hand_back_the_end_of_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
