/* `merge`: pools saved results of the same questions from different seeds. */
#include "cli/arguments/command.h"
#include "cli/output/figures.h"
#include "cli/output/messages.h"
#include "cli/results/saved.h"
#include "sim/numbers/statistics/pool.h"

#include <inttypes.h>

typedef ARRAY(uint64_t) Seeds;

static bool same_sensitivities(const Saved *a, const Saved *b, size_t i) {
    const Result *own = &a->answers[i].result;
    for (unsigned k = 0; k < own->sensitivity_count; k++)
        if (!json_object_get(saved_field(b, i, "sensitivities"), own->sensitivities[k].parameter))
            return false;
    return own->sensitivity_count == b->answers[i].result.sensitivity_count;
}

/* What keeps two files apart, or NULL. */
static const char *difference(const Saved *a, const Saved *b) {
    if (strcmp(a->answers->net->name, b->answers->net->name) != 0)
        return "different nets";
    if (a->count != b->count)
        return "different numbers of measures or parameters";
    for (size_t i = 0; i < a->count; i++) {
        const Result *first = &a->answers[i].result, *second = &b->answers[i].result;
        if (!json_equal(saved_field(a, i, "parameters"), saved_field(b, i, "parameters")))
            return "different parameters";
        if (a->answers[i].fingerprint != b->answers[i].fingerprint)
            return "different nets, or goals or taboo sets, under one name";
        if (!json_equal(saved_field(a, i, "measure"), saved_field(b, i, "measure")))
            return "different measures";
        if (strcmp(first->method, second->method) != 0)
            return "different methods; give every job the same --method";
        if (!same_sensitivities(a, b, i))
            return "different sensitivities";
    }
    return NULL;
}

/* A file that is itself a merger lists all its seeds. */
static bool add_seeds(Seeds *seeds, const Saved *saved, Error *error) {
    json_t *listed = json_object_get(saved->document, "seeds");
    for (size_t i = 0; i < json_array_size(listed) || i == 0; i++) {
        uint64_t seed = json_array_size(listed)
                            ? (uint64_t)json_integer_value(json_array_get(listed, i))
                            : saved->answers->result.seed;
        for (size_t known = 0; known < seeds->count; known++)
            if (seeds->items[known] == seed)
                return error_set(error, NOWHERE,
                                 "'%s' has the seed %" PRIu64
                                 " of an earlier file, so it holds the same runs",
                                 saved->path, seed);
        ARRAY_PUSH(*seeds, seed);
    }
    return true;
}

static bool add_file(Saved *pool, Seeds *seeds, const char *path, Error *error) {
    Saved next;
    bool sound = saved_read(&next, path, error);
    if (sound && difference(pool, &next))
        sound = error_set(error, NOWHERE, "'%s' and '%s' hold %s", pool->path, path,
                          difference(pool, &next));
    sound = sound && add_seeds(seeds, &next, error);
    for (size_t i = 0; sound && i < pool->count; i++) {
        const Result *own = &pool->answers[i].result, *other = &next.answers[i].result;
        if (own->runs && other->runs &&
            !(wide_is_finite(own->estimate) && wide_is_finite(other->estimate)))
            sound = error_set(
                error, NOWHERE,
                "a result for %s has no estimate, since its runs had no hit; make each job longer",
                measure_name(&own->measure).text);
        else
            result_pool(&pool->answers[i].result, other);
    }
    saved_free(&next);
    return sound;
}

static void write_text(const Saved *pool, size_t seeds, FILE *out) {
    fprintf(out, "net %s: %zu seed%s pooled\n", pool->answers->net->name, seeds,
            figure_plural(seeds));
    for (size_t i = 0; i < pool->count; i++) {
        const Net *net = pool->answers[i].net;
        fputc('\n', out);
        if (!json_equal(saved_field(pool, 0, "parameters"),
                        saved_field(pool, pool->count - 1, "parameters")))
            for (uint32_t p = 0; p < net->parameter_count; p++)
                fprintf(out, "%s=%g%s", net->parameters[p].name, net->parameters[p].value->value,
                        p + 1 < net->parameter_count ? ", " : "\n");
        results_write_text(&pool->answers[i].result, out);
    }
}

Status command_merge(const Options *options, FILE *out) {
    Saved pool;
    Seeds seeds = {0};
    Error error;
    bool sound =
        saved_read(&pool, options->paths.items[0], &error) && add_seeds(&seeds, &pool, &error);
    for (size_t i = 1; sound && i < options->paths.count; i++)
        sound = add_file(&pool, &seeds, options->paths.items[i], &error);
    Status status = sound ? STATUS_OK : STATUS_BAD_INPUT;
    if (!sound)
        message_error(&error);
    else if (options->format == FORMAT_JSON)
        results_write_json(pool.answers, pool.count, seeds.items, seeds.count, out);
    else if (options->format == FORMAT_CSV)
        results_write_csv(pool.answers, pool.count, out);
    else
        write_text(&pool, seeds.count, out);
    fflush(out);
    for (size_t i = 0; sound && i < pool.count; i++)
        status = results_print_warnings(&pool.answers[i].result, "") ? STATUS_WARNED : status;
    saved_free(&pool);
    memory_free(seeds.items);
    return status;
}
