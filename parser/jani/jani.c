#include "parser/jani/jani.h"

#include "parser/jani/jani_reader.h"
#include "parser/source/decode.h"

#include <string.h>

/* Features are not tested here: what is not supported is refused where it is used. */
static void read_header(JaniReader *reader) {
    JaniDocument *document = &reader->document;
    json_t *root = document->root;
    if (json_number_value(json_object_get(root, "jani-version")) != 1)
        jani_refuse(document, root, "this is not a JANI model with \"jani-version\": 1");
    const char *type = jani_string(document, root, "type");
    if (strcmp(type, "ctmc") != 0)
        jani_refuse(document, root, "the model's type is '%s', and only 'ctmc' is supported%s",
                    type,
                    jani_among(type, "lts mdp ctmdp ma ta pta sta ha pha sha")
                        ? ": a net has no nondeterminism"
                        : "");
    jani_members(document, root,
                 "jani-version name metadata type features actions constants variables functions "
                 "restrict-initial properties automata system");
    const char *name = json_string_value(json_object_get(root, "name"));
    if (name && *name && !name[source_printable_length(name)])
        reader->builder->net->name = arena_format(reader->arena, "%s", name);
}

/* With --measure, the options are read first, since they tell whether a goal is needed. */
static void read_question(JaniReader *reader) {
    const Overrides *overrides = reader->overrides;
    NetBuilder *builder = reader->builder;
    if (overrides->measure_count) {
        builder->net->goal = reader->zero;
        jani_read_options(reader);
        if (builder->errors->count == 0 &&
            (overrides->property || (!overrides->goal && builder_needs_goal(builder))))
            jani_read_property(reader);
        return;
    }
    if (overrides->property || !overrides->goal)
        jani_read_property(reader);
    if (!reader->document.failed)
        jani_read_options(reader);
}

static void read_model(JaniReader *reader) {
    void (*const stages[])(JaniReader *) = {read_header,           jani_read_state, jani_read_edges,
                                            jani_name_definitions, read_question,   jani_add_lets};
    for (size_t i = 0; i < LENGTH(stages) && !reader->document.failed; i++)
        stages[i](reader);
}

static void free_reader(JaniReader *reader) {
    memory_free(reader->automata.items);
    memory_free(reader->symbols.items);
    memory_free(reader->places.items);
    memory_free(reader->step_values.items);
    memory_free(reader->steps.items);
    memory_free(reader->definitions.items);
    memory_free(reader->defined.items);
    jani_close(&reader->document);
}

void jani_read_document(NetBuilder *builder, JaniDocument document, const Overrides *overrides) {
    Arena *arena = &builder->net->arena;
    JaniReader reader = {
        .document = document,
        .builder = builder,
        .overrides = overrides,
        .arena = arena,
        .global = {.symbols = jani_table(&document), .functions = jani_table(&document)},
        .names = jani_table(&document),
        .zero = expr_number(arena, 0),
        .one = expr_number(arena, 1)};
    read_model(&reader);
    free_reader(&reader);
}

void jani_read(NetBuilder *builder, const NetFile *file, const Overrides *overrides) {
    const char *name = strcmp(file->path, "-") == 0 ? "<stdin>" : file->path;
    JaniDocument document;
    jani_open(&document, source_decode(&builder->net->arena, name, file->bytes, file->length),
              builder->errors);
    jani_read_document(builder, document, overrides);
}

PropertyNames jani_property_names(const NetFile *file, Arena *arena) {
    Arena scratch = {0};
    Errors *errors = memory_allocate(1, sizeof *errors);
    JaniDocument document = {0};
    PropertyNames names = {0};
    if (jani_open(&document, source_decode(&scratch, "", file->bytes, file->length), errors)) {
        const json_t *properties = jani_objects(&document, document.root, "properties");
        names.items =
            (const char **)arena_allocate(arena, json_array_size(properties), sizeof *names.items);
        JANI_EACH(&document, properties, i)
        names.items[names.count++] = arena_format(
            arena, "%s", jani_string(&document, json_array_get(properties, i), "name"));
    }
    names.count = document.failed ? 0 : names.count;
    jani_close(&document);
    memory_free(errors);
    arena_release(&scratch);
    return names;
}
