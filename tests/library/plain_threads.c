/* Stands in for libgomp under ThreadSanitizer. libgomp synchronises its threads by futexes, which
 * the sanitizer does not see, so it would report a race after every parallel region; and to
 * suppress those reports would hide true ones. Here a region creates and joins POSIX threads, which
 * gives exactly the ordering that OpenMP promises. */
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

typedef struct {
    pthread_t thread;
    void (*region)(void *data);
    void *data;
    int number, team_size;
} Member;

static _Thread_local const Member *self;

/* What GCC calls for `omp parallel`. Regions are not nested. */
void GOMP_parallel(void (*region)(void *data), void *data, unsigned threads, unsigned flags);

static void *run_member(void *argument) {
    self = argument;
    self->region(self->data);
    return NULL;
}

void GOMP_parallel(void (*region)(void *data), void *data, unsigned threads, unsigned flags) {
    (void)flags;
    Member *team = calloc(threads, sizeof *team);
    if (!team)
        abort();
    for (unsigned i = 0; i < threads; i++) {
        team[i] =
            (Member){.region = region, .data = data, .number = (int)i, .team_size = (int)threads};
        if (i && pthread_create(&team[i].thread, NULL, run_member, &team[i]) != 0)
            abort();
    }
    run_member(team);
    for (unsigned i = 1; i < threads; i++)
        pthread_join(team[i].thread, NULL);
    free(team);
}

int omp_get_thread_num(void) {
    return self->number;
}

int omp_get_num_threads(void) {
    return self->team_size;
}
