#include "study/results/merger.h"

#include "sim/numbers/statistics/pool.h"
#include "study/writing/figures.h"

#include <inttypes.h>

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
static bool add_seeds(Merger *merger, const Saved *saved, Error *error) {
    json_t *listed = json_object_get(saved->document, "seeds");
    for (size_t i = 0; i < json_array_size(listed) || i == 0; i++) {
        uint64_t seed = json_array_size(listed)
                            ? (uint64_t)json_integer_value(json_array_get(listed, i))
                            : saved->answers->result.seed;
        for (size_t known = 0; known < merger->seeds.count; known++)
            if (merger->seeds.items[known] == seed)
                return error_set(error, NOWHERE,
                                 "'%s' has the seed %" PRIu64
                                 " of an earlier file, so it holds the same runs",
                                 saved->path, seed);
        ARRAY_PUSH(merger->seeds, seed);
    }
    return true;
}

static bool add_answer(Saved *pool, size_t i, const Answer *other, Error *error) {
    Result *own = &pool->answers[i].result;
    if (own->runs && other->result.runs &&
        !(wide_is_finite(own->estimate) && wide_is_finite(other->result.estimate)))
        return error_set(
            error, NOWHERE,
            "a result for %s has no estimate, since its runs had no hit; make each job longer",
            measure_name(&own->measure).text);
    result_pool(own, &other->result);
    for (size_t w = 0; w < other->further_count; w++)
        saved_add_warning(pool, i, other->further_warnings[w]);
    return true;
}

bool merger_add(Merger *merger, const NetFile *file, Error *error) {
    Saved *pool = &merger->pool, next;
    if (!pool->document)
        return saved_read(pool, file, error) && add_seeds(merger, pool, error);
    bool sound = saved_read(&next, file, error);
    if (sound && difference(pool, &next))
        sound = error_set(error, NOWHERE, "'%s' and '%s' hold %s", pool->path, file->path,
                          difference(pool, &next));
    sound = sound && add_seeds(merger, &next, error);
    for (size_t i = 0; sound && i < pool->count; i++)
        sound = add_answer(pool, i, &next.answers[i], error);
    saved_free(&next);
    return sound;
}

void merger_free(Merger *merger) {
    saved_free(&merger->pool);
    memory_free(merger->seeds.items);
}

void merger_write_text(const Merger *merger, FILE *out) {
    const Saved *pool = &merger->pool;
    size_t seeds = merger->seeds.count;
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
