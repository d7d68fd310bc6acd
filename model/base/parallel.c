#include "model/base/parallel.h"

#include <omp.h>

void parallel_for(size_t count, unsigned threads, ParallelWork work, void *shared) {
#pragma omp parallel for schedule(dynamic) if (count > 1) num_threads(threads)
    for (size_t item = 0; item < count; item++)
        work(shared, item, (unsigned)omp_get_thread_num());
}
