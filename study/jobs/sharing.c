/* Ranks that share out the points of a sweep. */
#include "sim/problem/journal.h"
#include "study/jobs/job.h"

/* With fewer points than ranks, they share each point's runs instead. */
void job_share_points(Job *job) {
    Cluster *cluster = job->request.settings.cluster;
    if (!cluster || job->sweep->point_count < cluster->size)
        return;
    job->sharing = cluster;
    job->request.settings.cluster = NULL;
}

bool job_owns(const Job *job, size_t point) {
    return !job->sharing || point % job->sharing->size == job->sharing->rank;
}

typedef struct {
    size_t answers, graphs;
    bool has_refused;
    Error last_refusal;
} Account;

/* Every rank has read the whole saved state, but has pooled only the runs of its own points. */
static void gather_pooled(const Cluster *cluster, Journal *journal) {
    size_t count = journal ? journal->saved_count : 0;
    if (!count)
        return;
    bool *own = memory_allocate(count, sizeof *own),
         *all = memory_allocate(count * cluster->size, sizeof *all);
    for (size_t i = 0; i < count; i++)
        own[i] = journal->entries.items[i].is_pooled;
    cluster->exchange(own, count * sizeof *own, all);
    for (size_t i = 0; i < count * cluster->size; i++)
        journal->entries.items[i % count].is_pooled |= all[i];
    memory_free(own);
    memory_free(all);
}

void job_gather(Job *job) {
    const Cluster *cluster = job->sharing;
    if (!cluster || cluster->size < 2)
        return;
    Account own = {job->answers.count, job->graphs_built, job->has_refused, job->last_refusal};
    Account *accounts = memory_allocate(cluster->size, sizeof *accounts);
    cluster->exchange(&own, sizeof own, accounts);
    size_t most = 0, *taken = memory_allocate(cluster->size, sizeof *taken);
    for (unsigned rank = 0; rank < cluster->size; rank++) {
        most = accounts[rank].answers > most ? accounts[rank].answers : most;
        job->has_refused |= accounts[rank].has_refused;
        job->graphs_built += rank ? accounts[rank].graphs : 0;
        if (rank && accounts[rank].has_refused)
            job_notify(job, NOTICE_REFUSAL, &accounts[rank].last_refusal);
    }
    Answer *all = memory_allocate(most * cluster->size, sizeof *all);
    cluster->exchange(ARRAY_RESERVE(job->answers, most), most * sizeof *all, all);
    job->answers.count = 0;
    for (size_t point = 0; point < job->sweep->point_count; point++)
        for (size_t rank = point % cluster->size;
             taken[rank] < accounts[rank].answers && all[rank * most + taken[rank]].point == point;
             taken[rank]++) {
            Answer *answer = &all[rank * most + taken[rank]];
            answer->net = job->sweep->nets[point];
            ARRAY_PUSH(job->answers, *answer);
        }
    memory_free(all);
    memory_free(taken);
    memory_free(accounts);
    gather_pooled(cluster, job->request.settings.journal);
}
