#include "cli/arguments/command.h"
#include "cli/jobs/ranks.h"
#include "cli/jobs/state_file.h"
#include "cli/output/messages.h"
#include "cli/output/output.h"
#include "model/base/context.h"

#include <signal.h>
#include <unistd.h>

/* It lasts until the process ends, since a signal may come at any time. */
static Context *context;

static void on_interrupt(int number) {
    (void)number;
    context_set_interrupted(context, true);
}

/* The first Ctrl-C asks for the result so far; a second one ends the program. */
static void catch_interrupt(bool keeps_state) {
    struct sigaction action = {.sa_handler = on_interrupt,
                               .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigaction(SIGINT, &action, NULL);
    /* A scheduler may send this one more than once. */
    action.sa_flags = SA_RESTART;
    if (keeps_state)
        sigaction(SIGTERM, &action, NULL);
}

/* What rank 0 has in `word`. */
static uint64_t from_first_rank(const Cluster *cluster, uint64_t word) {
    if (cluster->size == 1)
        return word;
    uint64_t *words = memory_allocate(cluster->size, sizeof *words);
    cluster->exchange(&word, sizeof word, words);
    word = words[0];
    memory_free(words);
    return word;
}

/* Only rank 0 has standard input, and only it need see the file. */
static bool load_net(const char *path, const Cluster *cluster, NetFile *file, Error *error) {
    *file = (NetFile){.path = path};
    bool loaded = cluster->rank || net_file_load(path, file, error);
    if (!loaded)
        *file = (NetFile){.path = path};
    ranks_broadcast(cluster, &file->bytes, &file->length);
    return from_first_rank(cluster, loaded);
}

static bool read_nets(Sweep *sweep, const Options *options, const Cluster *cluster) {
    NetFile file, properties = {0};
    Overrides overrides = options->overrides;
    Errors *errors = memory_allocate(1, sizeof *errors);
    size_t point = 0;
    bool loaded = load_net(options->paths.items[0], cluster, &file, &errors->items[0]);
    if (loaded && options->properties) {
        loaded = load_net(options->properties, cluster, &properties, &errors->items[0]);
        overrides.properties = &properties;
    }
    bool read = loaded && sweep_read(sweep, &file, overrides, options->command->on_sweep != NULL,
                                     errors, &point);
    memory_free(file.bytes);
    memory_free(properties.bytes);
    errors->count += !loaded;
    for (size_t i = 0; !read && i < errors->count; i++)
        message_error(&errors->items[i]);
    if (!read && errors->more)
        message_note("there are more errors; these are the first %d", MAX_ERRORS);
    if (!read && loaded && sweep->setting_count > 1)
        message_note("that is at %s of the sweep", sweep_point_name(sweep, point).text);
    for (size_t i = 0; read && i < sweep->refusals.count; i++)
        message_error(&sweep->refusals.items[i]);
    memory_free(errors);
    return read && sweep->point_count;
}

static Status complain(Status status, const Error *error) {
    message_error(error);
    return status;
}

static Status execute(const Sweep *sweep, Options *options, Cluster *cluster) {
    const Command *command = options->command;
    Error error = {0};
    Output output = {.stream = stdout};
    StateFile state;
    options->settings.seed = from_first_rank(cluster, options->settings.seed);
    options->settings.cluster = cluster->size > 1 ? cluster : NULL;
    if (!options->threads)
        options->settings.threads = ranks_share_of_cores(options->settings.threads);
    bool ready = state_file_begin(&state, sweep, options, cluster, &error) &&
                 (cluster->rank || output_open(&output, options->output, &error));
    if (!from_first_rank(cluster, ready)) {
        state_file_end(&state, false);
        return complain(STATUS_BAD_INPUT, &error);
    }
    catch_interrupt(options->settings.journal != NULL);
    Status status = command->on_results ? command->on_results(options, output.stream)
                    : command->on_sweep ? command->on_sweep(sweep, options, output.stream)
                                        : command->on_net(sweep->nets[0], options, output.stream);
    cluster_finish(options->settings.cluster);
    if (!output_close(&output, &error))
        status = complain(STATUS_BAD_INPUT, &error);
    state_file_end(&state, status != STATUS_BAD_INPUT);
    if (interrupt_requested())
        return STATUS_INTERRUPTED;
    if (sweep->refusals.count)
        return STATUS_BAD_INPUT;
    return status == STATUS_WARNED && !options->strict ? STATUS_OK : status;
}

static bool is_usable(const Sweep *sweep, const Options *options, Error *error) {
    if (sweep->point_count > 1 && !options->command->on_sweep)
        return error_set(error, NOWHERE, "'%s' takes one value for each parameter, not a sweep",
                         options->command->name);
    for (size_t i = 0; options->output && i <= options->paths.count; i++) {
        const char *input =
            i < options->paths.count ? options->paths.items[i] : options->properties;
        if (input && output_is_same_file(options->output, input))
            return error_set(error, NOWHERE, "-o would overwrite the input '%s'", input);
    }
    return true;
}

static Status obey(Options *options, Cluster *cluster) {
    if (options->help || options->version) {
        if (options->help)
            command_print_help(options->command);
        else
            puts("spnrare " SPNRARE_VERSION);
        return STATUS_OK;
    }
    Sweep sweep;
    Error error;
    Status status = STATUS_BAD_INPUT;
    if (!sweep_plan(&sweep, &options->overrides, &error) || !is_usable(&sweep, options, &error))
        status = complain(STATUS_BAD_USAGE, &error);
    else if (options->command->on_results || read_nets(&sweep, options, cluster))
        status = execute(&sweep, options, cluster);
    sweep_free(&sweep);
    return status;
}

typedef struct {
    int count;
    char **words;
    Cluster cluster;
    Status status;
} Invocation;

static void run_invocation(void *argument) {
    Invocation *invocation = argument;
    Options options;
    Error error;
    if (options_parse(invocation->count, invocation->words, &options, &error)) {
        invocation->status = obey(&options, &invocation->cluster);
    } else {
        invocation->status = complain(STATUS_BAD_USAGE, &error);
        message_note("'spnrare --help' lists the commands and options");
    }
    options_free(&options);
}

int main(int argc, char **argv) {
    Invocation invocation = {.count = argc, .words = argv, .cluster = ranks_begin()};
    unsigned rank = invocation.cluster.rank;
    /* Every rank does the same, and only rank 0 writes. */
    if (rank && !(freopen("/dev/null", "w", stdout) && freopen("/dev/null", "w", stderr)))
        return STATUS_BAD_INPUT;
    Error error;
    context = context_new(NULL);
    if (!context || !context_call(context, run_invocation, &invocation, &error)) {
        /* Half a result is not flushed, and the other ranks are not waited for. */
        fputs("spnrare: error: out of memory; a lower --memory may help\n", stderr);
        _exit(STATUS_BAD_INPUT);
    }
    fflush(stdout);
    ranks_end();
    return rank ? STATUS_OK : (int)invocation.status;
}
