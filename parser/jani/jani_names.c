/* Labels, formulas, and variables that are not just a place keep their names in the net, where no
 * place or parameter has them. The options can use those names. */
#include "parser/jani/jani_reader.h"
#include "parser/spn/spn.h"

#include <ctype.h>
#include <string.h>

static const char *function_name(JaniReader *reader, size_t number) {
    return jani_string(&reader->document, json_array_get(reader->global.definitions, number),
                       "name");
}

static bool is_label(JaniReader *reader, size_t number) {
    return reader->document.is_translated && *function_name(reader, number) == '"';
}

static const char *take_name(JaniReader *reader, json_t *taken, const char *name,
                             const char *suffix) {
    while (json_object_get(taken, name))
        name = arena_format(reader->arena, "%s%s", name, suffix);
    jani_table_set(taken, name, 0);
    return name;
}

static void name_functions(JaniReader *reader, json_t *taken, bool labels) {
    JANI_EACH(&reader->document, reader->global.definitions, i) {
        const char *name = function_name(reader, i);
        if (is_label(reader, i) != labels ||
            json_array_size(
                json_object_get(json_array_get(reader->global.definitions, i), "parameters")))
            continue;
        reader->definitions.items[i].name =
            labels ? take_name(reader, taken,
                               arena_format(reader->arena, "%.*s", (int)strlen(name) - 2, name + 1),
                               "_label")
                   : take_name(reader, taken, name, "_formula");
    }
}

/* Of the variables that are places, those that are offset. */
static void name_variables(JaniReader *reader, json_t *taken, JaniKind kind) {
    for (size_t i = 0; i < reader->symbols.count; i++) {
        const JaniSymbol *symbol = &reader->symbols.items[i];
        const char *name = jani_string(&reader->document, symbol->declaration, "name");
        if (symbol->kind != kind || symbol->set_by_edges ||
            jani_symbol(reader, NULL, name) != symbol ||
            (kind == JANI_VARIABLE && symbol->value->kind == EXPR_PLACE))
            continue;
        ARRAY_PUSH(reader->defined, reader->definitions.count);
        ARRAY_PUSH(reader->definitions, (JaniDefinition){take_name(reader, taken, name, "_label"),
                                                         symbol->value, false});
    }
}

void jani_name_definitions(JaniReader *reader) {
    const NetBuilder *builder = reader->builder;
    json_t *taken = jani_table(&reader->document);
    for (size_t i = 0; i < builder->places.count; i++)
        jani_table_set(taken, builder->places.items[i].name, 0);
    for (size_t i = 0; i < builder->parameters.count; i++)
        jani_table_set(taken, builder->parameters.items[i].name, 0);
    name_variables(reader, taken, JANI_VARIABLE);
    name_functions(reader, taken, true);
    name_variables(reader, taken, JANI_TRANSIENT);
    name_functions(reader, taken, false);
}

static bool is_in_word(char c) {
    return c == '_' || (unsigned char)c > 127 || isalnum((unsigned char)c);
}

/* Of the word, the name in quotes or the one other character at the start of `text`. */
static size_t token_length(const char *text) {
    const char *end = *text == '"' ? strchr(text + 1, '"') : NULL;
    size_t length = 1;
    while (is_in_word(*text) && is_in_word(text[length]))
        length++;
    return end ? (size_t)(end + 1 - text) : length;
}

/* A name in quotes is a label first of all, as it is in a property. A formula is read only if it is
 * named, since it can need a constant that is not given. */
static const char *prepare_token(JaniReader *reader, const char *token) {
    size_t count = json_array_size(reader->global.definitions), length = strlen(token);
    const char *name = *token == '"' && length > 1
                           ? arena_format(reader->arena, "%.*s", (int)length - 2, token + 1)
                           : token;
    for (size_t i = 0; i < count; i++)
        if (is_label(reader, i) && strcmp(token, function_name(reader, i)) == 0)
            name = reader->definitions.items[i].name;
    for (size_t i = 0; i < count; i++)
        if (reader->definitions.items[i].name &&
            strcmp(name, reader->definitions.items[i].name) == 0)
            reader->definitions.items[i].value = jani_formula(reader, i);
    return name == token ? token : arena_format(reader->arena, "\"%s\"", name);
}

static const char *prepare_option(JaniReader *reader, const char *text) {
    if (!text)
        return NULL;
    ARRAY(char) made = {0};
    for (size_t length = 0; *text; text += length) {
        length = token_length(text);
        for (const char *c =
                 prepare_token(reader, arena_format(reader->arena, "%.*s", (int)length, text));
             *c; c++)
            ARRAY_PUSH(made, *c);
    }
    ARRAY_PUSH(made, '\0');
    const char *prepared = arena_copy(reader->arena, made.items, made.count, 1);
    memory_free(made.items);
    return prepared;
}

void jani_read_options(JaniReader *reader) {
    Overrides overrides = *reader->overrides;
    const char **measures =
        arena_allocate(reader->arena, overrides.measure_count, sizeof *measures);
    for (size_t i = 0; i < overrides.measure_count; i++)
        measures[i] = prepare_option(reader, overrides.measures[i]);
    overrides.measures = measures;
    overrides.goal = prepare_option(reader, overrides.goal);
    overrides.taboo = prepare_option(reader, overrides.taboo);
    overrides.importance = prepare_option(reader, overrides.importance);
    if (reader->document.failed)
        return;
    SpnReader *options = spn_open(reader->builder, &overrides);
    for (size_t i = 0; i < reader->definitions.count; i++)
        if (reader->definitions.items[i].value)
            spn_add_name(options, reader->definitions.items[i].name,
                         reader->definitions.items[i].value, NOWHERE);
    spn_read_options(options, NOWHERE);
    spn_close(options);
}

void jani_add_lets(JaniReader *reader) {
    for (size_t i = 0; i < reader->defined.count; i++) {
        JaniDefinition definition = reader->definitions.items[reader->defined.items[i]];
        builder_add_let(reader->builder, definition.name, definition.value);
    }
}
