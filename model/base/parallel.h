/* Work that threads share. Every parallel loop of the layers goes through here. */
#ifndef MODEL_BASE_PARALLEL_H
#define MODEL_BASE_PARALLEL_H

#include <stddef.h>

/* `thread` is below the number of threads, and no two calls at one time have the same. */
typedef void (*ParallelWork)(void *shared, size_t item, unsigned thread);

/* Calls `work` for each item below `count`, in any order, and returns when all are done. */
void parallel_for(size_t count, unsigned threads, ParallelWork work, void *shared);

#endif
