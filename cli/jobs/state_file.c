#include "cli/jobs/state_file.h"

#include "cli/arguments/command.h"
#include "cli/jobs/ranks.h"
#include "cli/output/messages.h"
#include "cli/output/output.h"
#include "study/writing/figures.h"

#include <sys/stat.h>
#include <unistd.h>

/* A run is first saved after so many seconds, and then at these intervals. */
static const double FIRST_SECONDS = 1, LATER_SECONDS = 5;

enum { MOST_BYTES = 1 << 30 };

static void save(StateFile *file) {
    Bytes bytes = state_save(&file->state);
    Error error;
    if (output_replace_file(file->path, (const char *)bytes.items, bytes.count, &error)) {
        file->on_disk = true;
        if (file->is_verbose)
            message_note("the state is saved");
    } else {
        message_warning(&error);
    }
    memory_free(bytes.items);
    file->next_at = seconds_now() + LATER_SECONDS;
}

/* An interrupt may be followed by a kill, so the state does not wait for the result. */
static void on_change(State *state) {
    StateFile *file = (StateFile *)state;
    if (file->writes && (seconds_now() >= file->next_at || interrupt_requested()))
        save(file);
}

/* Leaves no bytes if there is no file. */
static void load(const char *path, char **bytes, size_t *length) {
    struct stat facts;
    FILE *file = fopen(path, "rb");
    if (!file)
        return;
    size_t size =
        fstat(fileno(file), &facts) == 0 && facts.st_size < MOST_BYTES ? (size_t)facts.st_size : 0;
    *bytes = memory_allocate(size + 1, 1);
    *length = size && fread(*bytes, 1, size, file) == size ? size : 1;
    fclose(file);
}

bool state_file_begin(StateFile *file, const Sweep *sweep, Options *options, const Cluster *cluster,
                      Error *error) {
    *file = (StateFile){.next_at = seconds_now() + FIRST_SECONDS, .is_verbose = options->verbose};
    if (!options->command->on_sweep || !output_is_file(options->output))
        return true;
    size_t size = strlen(options->output) + sizeof ".state", length = 0;
    file->path = memory_allocate(size, 1);
    snprintf(file->path, size, "%s.state", options->output);
    file->writes = cluster->rank == 0;
    state_begin(&file->state, sweep, &options->settings, options->sensitivity);
    file->state.changed = on_change;
    char *bytes = NULL;
    if (file->writes && options->resume)
        load(file->path, &bytes, &length);
    ranks_broadcast(cluster, &bytes, &length);
    file->on_disk = length && state_restore(&file->state, bytes, length, options->seed_given,
                                            file->path, error);
    memory_free(bytes);
    if (options->resume && !length && !options->quiet)
        message_note("there is no '%s', so the run starts from the beginning", file->path);
    return !length || file->on_disk;
}

static void tell_of_unused_runs(const StateFile *file) {
    EarlierCount count = state_count_earlier(&file->state);
    if (count.unused)
        message_note("%s of the %s runs that an earlier version saved in '%s' could not be used. "
                     "They were trials and checks, or of a method that was not needed, or they "
                     "depend on a numerical core or a way of sampling that is not the same now",
                     figure_count(count.unused).text, figure_count(count.all).text, file->path);
}

void state_file_end(StateFile *file, bool result_written) {
    if (file->writes && interrupt_requested() && file->state.journal.entries.count) {
        save(file);
        message_note("the state is in '%s'; the same command with --resume goes on from it",
                     file->path);
    } else if (file->writes && file->on_disk && result_written) {
        tell_of_unused_runs(file);
        unlink(file->path);
    }
    memory_free(file->path);
    state_end(&file->state);
}
