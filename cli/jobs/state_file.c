#include "cli/jobs/state_file.h"

#include "cli/arguments/command.h"
#include "cli/jobs/ranks.h"
#include "cli/output/messages.h"
#include "cli/output/output.h"
#include "model/net/fingerprint.h"

#include <sys/stat.h>
#include <unistd.h>

/* A run is first saved after so many seconds, and then at these intervals. */
static const double FIRST_SECONDS = 1, LATER_SECONDS = 5;

enum { MOST_BYTES = 1 << 30 };

typedef struct {
    char signature[48];
    uint64_t fingerprint, seed, entry_bytes, checksum;
} Header;

/* One for each format, the latest last. The number rises when the layout changes, or the runs of
 * any method do; that method's Sampler then takes it for its revision. */
static const char SIGNATURES[][sizeof((Header){0}).signature] = {"spnrare 0.1.0 state\n",
                                                                 "spnrare state 2\n"};

/* 0 if it is none of ours. */
static size_t format_of(const Header *header) {
    size_t format = LENGTH(SIGNATURES);
    while (format && memcmp(header->signature, SIGNATURES[format - 1], sizeof *SIGNATURES) != 0)
        format--;
    return format;
}

/* Of all that the digits depend on, but the seed. */
static uint64_t fingerprint_of(const Sweep *sweep, const Options *options) {
    const Settings *settings = &options->settings;
    const double numbers[] = {
        settings->precision,      settings->confidence,     settings->zone_budget,
        settings->bias,           (double)settings->runs,   (double)settings->memory,
        (double)settings->factor, (double)settings->effort, settings->weighted};
    uint64_t print = fingerprint_bytes(0, numbers, sizeof numbers);
    if (options->sensitivity)
        print = fingerprint_bytes(print, options->sensitivity, strlen(options->sensitivity));
    for (size_t point = 0; point < sweep->point_count; point++) {
        const Net *net = sweep->nets[point];
        print = fingerprint_expr(fingerprint_add(print, net_fingerprint(net)), net->importance);
        for (uint32_t t = 0; t < net->transition_count; t++)
            print = fingerprint_add(print, 2 * (uint64_t)net->transitions[t].order +
                                               net->transitions[t].role);
    }
    return print;
}

static void save(StateFile *state) {
    size_t length = state->journal.entries.count * sizeof(Checkpoint);
    char *bytes = memory_allocate(sizeof(Header) + length, 1);
    if (length)
        memcpy(bytes + sizeof(Header), state->journal.entries.items, length);
    Header header = {"", state->fingerprint, state->seed, sizeof(Checkpoint), 0};
    memcpy(header.signature, SIGNATURES[LENGTH(SIGNATURES) - 1], sizeof header.signature);
    header.checksum = fingerprint_bytes(header.seed, bytes + sizeof header, length);
    memcpy(bytes, &header, sizeof header);
    Error error;
    if (output_replace_file(state->path, bytes, sizeof header + length, &error))
        state->on_disk = true;
    else
        message_warning(&error);
    memory_free(bytes);
    state->next_at = seconds_now() + LATER_SECONDS;
}

/* An interrupt may be followed by a kill, so the state does not wait for the result. */
static void on_change(Journal *journal) {
    StateFile *state = (StateFile *)journal;
    if (state->path && (seconds_now() >= state->next_at || interrupt_requested()))
        save(state);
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

static bool restore(StateFile *state, Options *options, const char *bytes, size_t length,
                    Error *error) {
    Header header = {0};
    if (length >= sizeof header)
        memcpy(&header, bytes, sizeof header);
    if (!format_of(&header) || header.entry_bytes != sizeof(Checkpoint) ||
        (length - sizeof header) % sizeof(Checkpoint) ||
        header.checksum !=
            fingerprint_bytes(header.seed, bytes + sizeof header, length - sizeof header))
        return error_set(error, NOWHERE,
                         "'%s.state' is damaged, or was written by a later version of spnrare",
                         options->output);
    if (header.fingerprint != state->fingerprint ||
        (options->seed_given && header.seed != options->settings.seed))
        return error_set(
            error, NOWHERE,
            "'%s.state' is of another net, or of other parameters, options or seed; give "
            "the same command again",
            options->output);
    options->settings.seed = header.seed;
    size_t count = (length - sizeof header) / sizeof(Checkpoint);
    memcpy(ARRAY_RESERVE(state->journal.entries, count), bytes + sizeof header,
           count * sizeof(Checkpoint));
    state->journal.entries.count = count;
    state->journal.inherited = format_of(&header) < LENGTH(SIGNATURES) ? count : 0;
    state->on_disk = true;
    return true;
}

bool state_file_begin(StateFile *state, const Sweep *sweep, Options *options,
                      const Cluster *cluster, Error *error) {
    *state =
        (StateFile){.journal = {.changed = on_change}, .next_at = seconds_now() + FIRST_SECONDS};
    if (!options->command->on_sweep || !output_is_file(options->output))
        return true;
    char *bytes = NULL;
    size_t length = 0;
    if (cluster->rank == 0) {
        size_t size = strlen(options->output) + sizeof ".state";
        state->path = memory_allocate(size, 1);
        snprintf(state->path, size, "%s.state", options->output);
        if (options->resume)
            load(state->path, &bytes, &length);
    }
    ranks_broadcast(cluster, &bytes, &length);
    state->fingerprint = fingerprint_of(sweep, options);
    bool sound = !length || restore(state, options, bytes, length, error);
    memory_free(bytes);
    if (options->resume && !length && !options->quiet)
        message_note("there is no '%s.state', so the run starts from the beginning",
                     options->output);
    state->seed = options->settings.seed;
    options->settings.journal = &state->journal;
    return sound;
}

void state_file_end(StateFile *state, bool result_written) {
    if (state->path && interrupt_requested() && state->journal.entries.count) {
        if (!state->journal.inherited && !state->journal.refused)
            save(state);
        message_note("the state is in '%s'; the same command with --resume goes on from it",
                     state->path);
    } else if (state->path && state->on_disk && result_written && !state->journal.refused) {
        unlink(state->path);
    }
    memory_free(state->path);
    memory_free(state->journal.entries.items);
}
