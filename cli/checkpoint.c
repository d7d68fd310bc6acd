#include "cli/checkpoint.h"

#include "cli/command.h"
#include "cli/messages.h"
#include "cli/output.h"
#include "cli/ranks.h"
#include "model/fingerprint.h"

#include <sys/stat.h>
#include <unistd.h>

/* A run is first saved after so many seconds, and then at these intervals. */
static const double FIRST_SECONDS = 1, LATER_SECONDS = 5;

enum { MOST_BYTES = 1 << 30 };

typedef struct {
    char signature[48];
    uint64_t fingerprint, seed, entry_bytes, checksum;
} Header;

static const Header BLANK = {"spnrare " SPNRARE_VERSION " state\n",
                             .entry_bytes = sizeof(Standpoint)};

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

static void save(Checkpoint *checkpoint) {
    size_t length = checkpoint->journal.entries.count * sizeof(Standpoint);
    char *bytes = allocate(sizeof(Header) + length, 1);
    if (length)
        memcpy(bytes + sizeof(Header), checkpoint->journal.entries.items, length);
    Header header = BLANK;
    header.fingerprint = checkpoint->fingerprint;
    header.seed = checkpoint->seed;
    header.checksum = fingerprint_bytes(header.seed, bytes + sizeof header, length);
    memcpy(bytes, &header, sizeof header);
    Error error;
    if (file_replace(checkpoint->path, bytes, sizeof header + length, &error))
        checkpoint->on_disk = true;
    else
        print_warning(&error);
    free(bytes);
    checkpoint->next_at = seconds_now() + LATER_SECONDS;
}

/* An interrupt may be followed by a kill, so the state does not wait for the result. */
static void on_change(Journal *journal) {
    Checkpoint *checkpoint = (Checkpoint *)journal;
    if (checkpoint->path && (seconds_now() >= checkpoint->next_at || interrupt_requested()))
        save(checkpoint);
}

/* Leaves no bytes if there is no file. */
static void load(const char *path, char **bytes, size_t *length) {
    struct stat facts;
    FILE *file = fopen(path, "rb");
    if (!file)
        return;
    size_t size =
        fstat(fileno(file), &facts) == 0 && facts.st_size < MOST_BYTES ? (size_t)facts.st_size : 0;
    *bytes = allocate(size + 1, 1);
    *length = size && fread(*bytes, 1, size, file) == size ? size : 1;
    fclose(file);
}

static bool restore(Checkpoint *checkpoint, Options *options, const char *bytes, size_t length,
                    Error *error) {
    Header header = {0};
    if (length >= sizeof header)
        memcpy(&header, bytes, sizeof header);
    if (memcmp(header.signature, BLANK.signature, sizeof header.signature) != 0 ||
        header.entry_bytes != BLANK.entry_bytes || (length - sizeof header) % sizeof(Standpoint) ||
        header.checksum !=
            fingerprint_bytes(header.seed, bytes + sizeof header, length - sizeof header))
        return fail(error, NOWHERE,
                    "'%s.state' is damaged, or was written by another version of spnrare",
                    options->output);
    if (header.fingerprint != checkpoint->fingerprint ||
        (options->seed_given && header.seed != options->settings.seed))
        return fail(error, NOWHERE,
                    "'%s.state' is of another net, or of other parameters, options or seed; give "
                    "the same command again",
                    options->output);
    options->settings.seed = header.seed;
    size_t count = (length - sizeof header) / sizeof(Standpoint);
    memcpy(ARRAY_RESERVE(checkpoint->journal.entries, count), bytes + sizeof header,
           count * sizeof(Standpoint));
    checkpoint->journal.entries.count = count;
    checkpoint->on_disk = true;
    return true;
}

bool checkpoint_begin(Checkpoint *checkpoint, const Sweep *sweep, Options *options,
                      const Cluster *cluster, Error *error) {
    *checkpoint =
        (Checkpoint){.journal = {.changed = on_change}, .next_at = seconds_now() + FIRST_SECONDS};
    if (!options->command->on_sweep || !output_is_file(options->output))
        return true;
    char *bytes = NULL;
    size_t length = 0;
    if (cluster->rank == 0) {
        size_t size = strlen(options->output) + sizeof ".state";
        checkpoint->path = allocate(size, 1);
        snprintf(checkpoint->path, size, "%s.state", options->output);
        if (options->resume)
            load(checkpoint->path, &bytes, &length);
    }
    ranks_broadcast(cluster, &bytes, &length);
    checkpoint->fingerprint = fingerprint_of(sweep, options);
    bool sound = !length || restore(checkpoint, options, bytes, length, error);
    free(bytes);
    if (options->resume && !length && !options->quiet)
        print_note("there is no '%s.state', so the run starts from the beginning", options->output);
    checkpoint->seed = options->settings.seed;
    options->settings.journal = &checkpoint->journal;
    return sound;
}

void checkpoint_end(Checkpoint *checkpoint, bool result_written) {
    if (checkpoint->path && interrupt_requested() && checkpoint->journal.entries.count) {
        save(checkpoint);
        print_note("the state is in '%s'; the same command with --resume goes on from it",
                   checkpoint->path);
    } else if (checkpoint->path && checkpoint->on_disk && result_written) {
        unlink(checkpoint->path);
    }
    free(checkpoint->path);
    free(checkpoint->journal.entries.items);
}
