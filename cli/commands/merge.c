/* `merge`: pools saved results of the same questions from different seeds. */
#include "cli/arguments/command.h"
#include "cli/output/messages.h"
#include "cli/output/warnings.h"
#include "study/results/merger.h"

static bool add_file(Merger *merger, const char *path, Error *error) {
    NetFile file;
    if (!net_file_load(path, &file, error))
        return false;
    bool added = merger_add(merger, &file, error);
    memory_free(file.bytes);
    return added;
}

Status command_merge(const Options *options, FILE *out) {
    Merger merger = {0};
    const Saved *pool = &merger.pool;
    Error error;
    bool sound = true;
    for (size_t i = 0; sound && i < options->paths.count; i++)
        sound = add_file(&merger, options->paths.items[i], &error);
    Status status = sound ? STATUS_OK : STATUS_BAD_INPUT;
    if (!sound)
        message_error(&error);
    else if (options->format == FORMAT_JSON)
        results_write_json(pool->answers, pool->count, merger.seeds.items, merger.seeds.count, out);
    else if (options->format == FORMAT_CSV)
        results_write_csv(pool->answers, pool->count, out);
    else
        merger_write_text(&merger, out);
    fflush(out);
    if (sound && warnings_print(pool->answers, pool->count, NULL))
        status = STATUS_WARNED;
    merger_free(&merger);
    return status;
}
