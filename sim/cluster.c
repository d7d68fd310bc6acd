#include "sim/cluster.h"

#include "model/deadline.h"
#include "model/memory.h"

typedef enum { WORKING, WAITING, FINISHED } Stage;

typedef struct {
    uint64_t key, length, stage, interrupted;
} Note;

typedef struct {
    bool same_key;
    uint64_t first_length, earliest_stage;
} Minutes;

static Minutes meet(const Cluster *cluster, Note own) {
    Note *notes = allocate(cluster->size, sizeof *notes);
    own.interrupted = interrupt_requested();
    cluster->exchange(&own, sizeof own, notes);
    Minutes minutes = {true, notes[0].length, FINISHED};
    for (const Note *note = notes; note < notes + cluster->size; note++) {
        minutes.same_key = minutes.same_key && note->key == own.key && note->stage == own.stage;
        minutes.earliest_stage =
            note->stage < minutes.earliest_stage ? note->stage : minutes.earliest_stage;
        if (note->interrupted)
            interrupt_request();
    }
    free(notes);
    return minutes;
}

bool cluster_agree(Cluster *cluster, uint64_t key, size_t *length) {
    if (!cluster || cluster->apart)
        return false;
    Minutes minutes = meet(cluster, (Note){key, *length, WORKING, 0});
    cluster->apart = !minutes.same_key;
    if (minutes.same_key)
        *length = minutes.first_length;
    return minutes.same_key;
}

static void wait_at(Cluster *cluster, Stage stage) {
    while (cluster && meet(cluster, (Note){.stage = stage}).earliest_stage < stage)
        continue;
    if (cluster)
        cluster->apart = false;
}

void cluster_regroup(Cluster *cluster) {
    wait_at(cluster, WAITING);
}

void cluster_finish(Cluster *cluster) {
    wait_at(cluster, FINISHED);
}
