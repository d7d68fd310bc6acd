/* The state of a run with -o FILE, kept in FILE.state so that --resume can go on from it. It holds
 * raw numbers, so it serves only the version that wrote it; another refuses it, and leaves it as it
 * is. */
#ifndef CLI_CHECKPOINT_H
#define CLI_CHECKPOINT_H

#include "cli/options.h"
#include "cli/sweep.h"

/* It must stay where it is until checkpoint_end(). */
typedef struct {
    Journal journal; /* first, so that its callback can find the rest */
    char *path;      /* NULL on ranks that do not write */
    uint64_t fingerprint, seed;
    double next_at;
    bool on_disk;
} Checkpoint;

/* Attaches a journal to the settings if the output is a file. With --resume it is the saved one,
 * and so is the seed; that fails if the state is of other work. Call checkpoint_end() either way.
 */
bool checkpoint_begin(Checkpoint *checkpoint, const Sweep *sweep, Options *options,
                      const Cluster *cluster, Error *error);

/* Saves the state after an interrupt, and removes it once a result has been written. */
void checkpoint_end(Checkpoint *checkpoint, bool result_written);

#endif
