#include "parser/template.h"

#include <stdio.h>
#include <string.h>

static const char *kept_text(Arena *arena, const char *text) {
    return text ? arena_format(arena, "%s", text) : NULL;
}

static NetFile kept_file(Arena *arena, const NetFile *file) {
    return (NetFile){kept_text(arena, file->path), arena_copy(arena, file->bytes, file->length, 1),
                     file->length};
}

static Overrides kept_question(Arena *arena, const Overrides *given) {
    const char **measures = arena_allocate(arena, given->measure_count, sizeof *measures);
    for (size_t i = 0; i < given->measure_count; i++)
        measures[i] = kept_text(arena, given->measures[i]);
    NetFile *properties = given->properties ? arena_allocate(arena, 1, sizeof *properties) : NULL;
    if (properties)
        *properties = kept_file(arena, given->properties);
    return (Overrides){.measures = measures,
                       .measure_count = given->measure_count,
                       .properties = properties,
                       .property = kept_text(arena, given->property),
                       .net = kept_text(arena, given->net),
                       .importance = kept_text(arena, given->importance),
                       .goal = kept_text(arena, given->goal),
                       .taboo = kept_text(arena, given->taboo)};
}

NetTemplate net_template_new(const NetFile *file, const Overrides *overrides) {
    NetTemplate model = {0};
    model.file = kept_file(&model.arena, file);
    if (overrides)
        model.overrides = kept_question(&model.arena, overrides);
    for (size_t i = 0; overrides && i < overrides->definition_count; i++) {
        const char *definition = overrides->definitions[i];
        ARRAY_PUSH(model.definitions, memory_duplicate(definition, strlen(definition) + 1, 1));
    }
    return model;
}

void net_template_free(NetTemplate *model) {
    for (size_t i = 0; i < model->definitions.count; i++)
        memory_free(model->definitions.items[i]);
    memory_free(model->definitions.items);
    arena_release(&model->arena);
}

void net_template_set(NetTemplate *model, const char *name, const char *value) {
    size_t length = strlen(name), kept = 0;
    for (size_t i = 0; i < model->definitions.count; i++) {
        char *definition = model->definitions.items[i];
        if (strncmp(definition, name, length) == 0 && definition[length] == '=')
            memory_free(definition);
        else
            model->definitions.items[kept++] = definition;
    }
    model->definitions.count = kept;
    if (!value)
        return;
    size_t size = length + strlen(value) + sizeof "=";
    char *definition = memory_allocate(size, 1);
    snprintf(definition, size, "%s=%s", name, value);
    ARRAY_PUSH(model->definitions, definition);
}

Net *net_template_make(const NetTemplate *model, Errors *errors) {
    Overrides overrides = model->overrides;
    overrides.definitions = (const char *const *)model->definitions.items;
    overrides.definition_count = model->definitions.count;
    return net_read(&model->file, &overrides, errors);
}
