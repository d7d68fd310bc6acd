#include "model/base/parallel.h"

#include "model/base/context.h"
#include "model/base/memory.h"

#include <omp.h>
#include <stdatomic.h>

typedef struct {
    Context *context;
    ParallelWork work;
    void *shared;
    size_t count;
    atomic_size_t taken; /* beyond the first of each thread */
    atomic_bool failed;
} Loop;

/* The atomics are relaxed, so that a race between two items is not hidden from ThreadSanitizer. */
static void take_items(void *argument) {
    Loop *loop = argument;
    size_t thread = (size_t)omp_get_thread_num(), threads = (size_t)omp_get_num_threads();
    for (size_t item = thread;
         item < loop->count && !atomic_load_explicit(&loop->failed, memory_order_relaxed);
         item = threads + atomic_fetch_add_explicit(&loop->taken, 1, memory_order_relaxed))
        loop->work(loop->shared, item, (unsigned)thread);
}

static void *do_nothing(void *argument) {
    return argument;
}

/* libgomp ends the process if it cannot start a thread, as where there is no memory for its stack.
 * So before its team grows, as many threads are started and joined here. */
static unsigned threads_that_start(unsigned wanted) {
    unsigned *helpers = context_helper_count(), started = 0;
    if (wanted - 1 <= *helpers)
        return wanted;
    unsigned missing = wanted - 1 - *helpers;
    pthread_t *trials = memory_allocate(missing, sizeof *trials);
    while (started < missing && pthread_create(&trials[started], NULL, do_nothing, NULL) == 0)
        started++;
    for (unsigned i = 0; i < started; i++)
        pthread_join(trials[i], NULL);
    memory_free(trials);
    *helpers += started;
    return *helpers + 1;
}

void parallel_for(size_t count, unsigned threads, ParallelWork work, void *shared) {
    threads = count > 1 && threads > 1 ? threads_that_start(threads) : 1;
    if (threads == 1) {
        for (size_t item = 0; item < count; item++)
            work(shared, item, 0);
        return;
    }
    Loop loop = {.context = context_current(), .work = work, .shared = shared, .count = count};
#pragma omp parallel num_threads(threads)
    if (!context_assist(loop.context, take_items, &loop))
        atomic_store_explicit(&loop.failed, true, memory_order_relaxed);
    if (loop.failed)
        out_of_memory();
}

typedef struct {
    Context *context;
    ContextWork work;
    void *argument;
    bool done;
} Task;

static void *run_task(void *argument) {
    Task *task = argument;
    task->done = context_assist(task->context, task->work, task->argument);
    return NULL;
}

void parallel_in_new_thread(void (*work)(void *argument), void *argument) {
    Task task = {context_current(), work, argument, false};
    pthread_t thread;
    if (pthread_create(&thread, NULL, run_task, &task) == 0)
        pthread_join(thread, NULL);
    if (!task.done)
        out_of_memory();
}
