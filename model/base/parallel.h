/* Work in other threads, which run under the caller's context. Every thread of the library starts
 * here. If memory ends in one of them, it ends for the caller, once all have stopped. `shared` and
 * `argument` are borrowed. */
#ifndef MODEL_BASE_PARALLEL_H
#define MODEL_BASE_PARALLEL_H

#include <stddef.h>

/* `thread` is below the number of threads, and no two calls at one time have the same. */
typedef void (*ParallelWork)(void *shared, size_t item, unsigned thread);

/* Calls `work` for each item below `count`, in any order, and returns when all are done. It takes
 * fewer threads if the system will not start so many. Each thread begins with the item of its own
 * number, so a loop that is repeated finds its data in the same cache. */
void parallel_for(size_t count, unsigned threads, ParallelWork work, void *shared);

/* Calls `work` in a new thread, in which other libraries have no state yet, and waits for it. */
void parallel_in_new_thread(void (*work)(void *argument), void *argument);

#endif
