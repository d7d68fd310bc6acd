#include "parser/prism/prism.h"

#include "parser/jani/jani.h"
#include "parser/prism/lowering.h"
#include "parser/source/decode.h"

#include <string.h>

/* An exported model has its properties in comments that begin so. */
static const char PROPERTY_COMMENT[] = "// property:";

static const char *only_property_comments(const Source *model, Arena *arena) {
    char *text = arena_copy(arena, model->text, model->length + 1, 1);
    for (char *line = text; *line;) {
        size_t length = strcspn(line, "\n");
        memset(line, ' ',
               strncmp(line, PROPERTY_COMMENT, strlen(PROPERTY_COMMENT)) == 0
                   ? strlen(PROPERTY_COMMENT)
                   : length);
        line += length + (line[length] == '\n');
    }
    return text;
}

/* Those of the file, or without one those in the model's comments. The source goes to `kept`. */
static const PrismNode *parse_properties(const Source *model, const NetFile *file, Arena *kept,
                                         Arena *arena, Errors *errors) {
    const Source *source = file ? net_file_text(file, kept, errors) : model;
    return source ? prism_parse_text(source,
                                     file ? source->text : only_property_comments(model, arena),
                                     PRISM_TEXT_PROPERTIES, arena, errors)
                  : NULL;
}

static const char *name_of(const PrismNode *property, size_t number, Arena *arena) {
    return property->word
               ? arena_format(arena, "%.*s", (int)strlen(property->word) - 2, property->word + 1)
               : arena_format(arena, "%zu", number);
}

/* The one property that --property spells out; NULL after an error. */
static const PrismNode *parse_option(NetBuilder *builder, const char *text, Arena *arena) {
    const Source *source = source_decode(&builder->net->arena, "--property", text, strlen(text));
    const PrismNode *list =
        prism_parse_text(source, source->text, PRISM_TEXT_PROPERTIES, arena, builder->errors);
    if (list && (list->count != 1 || list->first->kind != PRISM_PROPERTY))
        errors_add(
            builder->errors, list->count ? list->last->where : list->where,
            "--property takes one property; put others, and constants, in a file for --properties");
    return list && !builder->errors->count ? list->first : NULL;
}

static json_t *lower_model(PrismLowering *lowering, const PrismNode *model,
                           const PrismNode *properties) {
    lowering->names = lowering_object(lowering, NOWHERE, NULL);
    json_t *root = lowering_object(
        lowering, model->where, "jani-version", lowering_number(lowering, 1), "type",
        lowering_text(lowering, "ctmc"), "constants", lowering->constants = lowering_list(lowering),
        "functions", lowering->functions = lowering_list(lowering), "variables",
        lowering->variables = lowering_list(lowering), NULL);
    lowering_declare_model(lowering, model);
    for (const PrismNode *statement = properties->first; statement; statement = statement->next)
        if (statement->kind != PRISM_PROPERTY)
            lowering_declare(lowering, statement->word, statement);
    if (lowering->refusal)
        return root;
    lowering_write_definitions(lowering);
    lowering_set(root, "restrict-initial", lowering_write_variables(lowering, model));
    lowering_declare_rewards(lowering);
    lowering_compose(lowering, model, root);
    return root;
}

static json_t *lower_properties(PrismLowering *lowering, const PrismNode *properties) {
    json_t *list = lowering_list(lowering);
    for (const PrismNode *statement = properties->first; statement; statement = statement->next)
        if (statement->kind == PRISM_PROPERTY)
            lowering_add(list, lowering_property(
                                   lowering, statement,
                                   name_of(statement, json_array_size(list) + 1, lowering->arena)));
    return list;
}

/* A property that is spelt out is named by its text, on one line. */
static const char *title_of(const PrismNode *property, Arena *arena) {
    char *text = arena_format(arena, "%.*s", (int)property->first->where.length,
                              property->where.source->text + property->first->where.offset);
    for (char *space = text; (space = strpbrk(space, "\t\n"));)
        *space = ' ';
    return property->word ? name_of(property, 0, arena)
                          : arena_format(arena, "%s", measure_label(text).text);
}

static void read_trees(NetBuilder *builder, const PrismNode *model, const PrismNode *properties,
                       const PrismNode *spelt, Overrides overrides, Arena *arena) {
    PrismLowering lowering = {.document = jani_begin(builder->errors), .arena = arena};
    lowering.document.is_translated = true;
    json_t *root = lower_model(&lowering, model, properties);
    overrides.property = spelt ? title_of(spelt, arena) : overrides.property;
    lowering.document.failed = lowering.refusal != NULL;
    if (lowering.refusal)
        errors_add(builder->errors, lowering.refused_at, "%s", lowering.refusal);
    else
        lowering_set(root, "properties",
                     spelt ? lowering_add(lowering_list(&lowering),
                                          lowering_property(&lowering, spelt, overrides.property))
                           : lower_properties(&lowering, properties));
    lowering.document.root = root;
    jani_sort_spots(&lowering.document);
    jani_read_document(builder, lowering.document, &overrides);
    memory_free(lowering.symbols.items);
    memory_free(lowering.modules.items);
    memory_free((void *)lowering.rewards.items);
}

void prism_read(NetBuilder *builder, const Source *source, const Overrides *overrides) {
    Arena arena = {0};
    const PrismNode *model =
        prism_parse_text(source, source->text, PRISM_TEXT_MODEL, &arena, builder->errors);
    const PrismNode *properties =
        model ? parse_properties(source, overrides->properties, &builder->net->arena, &arena,
                                 builder->errors)
              : NULL;
    bool is_spelt = properties && overrides->property && strpbrk(overrides->property, "[=?");
    const PrismNode *spelt = is_spelt ? parse_option(builder, overrides->property, &arena) : NULL;
    if (properties && (spelt || !is_spelt))
        read_trees(builder, model, properties, spelt, *overrides, &arena);
    arena_release(&arena);
}

PropertyNames prism_property_names(const NetFile *model, const NetFile *properties, Arena *arena) {
    Arena scratch = {0};
    Errors *errors = memory_allocate(1, sizeof *errors);
    const Source *source = net_file_text(model, &scratch, errors);
    const PrismNode *list =
        source ? parse_properties(source, properties, &scratch, &scratch, errors) : NULL;
    PropertyNames names = {
        (const char **)arena_allocate(arena, list ? list->count : 0, sizeof *names.items), 0};
    for (const PrismNode *statement = list ? list->first : NULL; statement;
         statement = statement->next)
        if (statement->kind == PRISM_PROPERTY) {
            names.items[names.count] = name_of(statement, names.count + 1, arena);
            names.count++;
        }
    memory_free(errors);
    arena_release(&scratch);
    return names;
}
