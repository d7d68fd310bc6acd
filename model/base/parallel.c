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
    atomic_size_t next;
    atomic_bool failed;
} Loop;

/* The atomics are relaxed, so that a race between two items is not hidden from ThreadSanitizer. */
static void take_items(void *argument) {
    Loop *loop = argument;
    unsigned thread = (unsigned)omp_get_thread_num();
    while (!atomic_load_explicit(&loop->failed, memory_order_relaxed)) {
        size_t item = atomic_fetch_add_explicit(&loop->next, 1, memory_order_relaxed);
        if (item >= loop->count)
            return;
        loop->work(loop->shared, item, thread);
    }
}

void parallel_for(size_t count, unsigned threads, ParallelWork work, void *shared) {
    if (count <= 1 || threads <= 1) {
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
