#include "sim/problem/cluster.h"

#include "model/base/deadline.h"
#include "model/base/memory.h"

typedef enum { WORKING, WAITING, FINISHED } Stage;

typedef struct {
    uint64_t key, length, stage, interrupted;
} RankStatus;

typedef struct {
    bool same_key;
    uint64_t first_length, earliest_stage;
} Consensus;

static Consensus exchange_status(const Cluster *cluster, RankStatus own) {
    RankStatus *statuses = memory_allocate(cluster->size, sizeof *statuses);
    own.interrupted = interrupt_requested();
    cluster->exchange(&own, sizeof own, statuses);
    Consensus consensus = {true, statuses[0].length, FINISHED};
    for (const RankStatus *status = statuses; status < statuses + cluster->size; status++) {
        consensus.same_key =
            consensus.same_key && status->key == own.key && status->stage == own.stage;
        consensus.earliest_stage =
            status->stage < consensus.earliest_stage ? status->stage : consensus.earliest_stage;
        if (status->interrupted)
            interrupt_request();
    }
    memory_free(statuses);
    return consensus;
}

bool cluster_agree(Cluster *cluster, uint64_t key, size_t *length) {
    if (!cluster || cluster->diverged)
        return false;
    Consensus consensus = exchange_status(cluster, (RankStatus){key, *length, WORKING, 0});
    cluster->diverged = !consensus.same_key;
    if (consensus.same_key)
        *length = consensus.first_length;
    return consensus.same_key;
}

static void wait_at(Cluster *cluster, Stage stage) {
    while (cluster && exchange_status(cluster, (RankStatus){.stage = stage}).earliest_stage < stage)
        continue;
    if (cluster)
        cluster->diverged = false;
}

void cluster_regroup(Cluster *cluster) {
    wait_at(cluster, WAITING);
}

void cluster_finish(Cluster *cluster) {
    wait_at(cluster, FINISHED);
}
