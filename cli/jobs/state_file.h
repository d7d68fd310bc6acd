/* The state of a run with -o FILE, kept in FILE.state so that --resume can go on from it. One that
 * cannot be resumed is left as it is. */
#ifndef CLI_JOBS_STATE_FILE_H
#define CLI_JOBS_STATE_FILE_H

#include "cli/arguments/options.h"
#include "study/state/state.h"

/* It must stay where it is until state_file_end(). */
typedef struct {
    State state; /* first, so that its callback can find the rest */
    char *path;  /* NULL if no state is kept */
    double next_at;
    bool writes, on_disk, is_verbose;
} StateFile;

/* Attaches a journal to the settings if the output is a file. With --resume it is the saved one,
 * and so is the seed; that fails if the state is of other work. Call state_file_end() either way.
 */
bool state_file_begin(StateFile *file, const Sweep *sweep, Options *options, const Cluster *cluster,
                      Error *error);

/* Saves the state after an interrupt, and removes it once a result has been written. */
void state_file_end(StateFile *file, bool result_written);

#endif
