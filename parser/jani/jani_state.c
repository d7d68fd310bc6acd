/* Constants as parameters, variables and locations as places, transient variables as expressions.
 */
#include "parser/jani/jani_reader.h"
#include "parser/spn/overrides.h"

#include <math.h>
#include <string.h>

typedef struct {
    bool whole;
    double least, most;
} Type;

const char *jani_fresh_name(JaniReader *reader, const char *name) {
    const char *fresh = name;
    size_t suffix = 1, ignored = 0;
    jani_table_find(reader->names, name, &suffix);
    while (jani_table_find(reader->names, fresh, &ignored))
        fresh = arena_format(reader->arena, "%s_%zu", name, ++suffix);
    jani_table_set(reader->names, fresh, 1);
    jani_table_set(reader->names, name, suffix);
    return fresh;
}

static Type read_type(JaniReader *reader, const json_t *declaration, const char *name) {
    JaniDocument *document = &reader->document;
    json_t *node = json_object_get(declaration, "type");
    const char *kind = json_is_object(node) ? jani_string(document, node, "kind")
                                            : jani_string(document, declaration, "type");
    Type type = {.least = -INFINITY, .most = INFINITY};
    if (json_is_object(node) && strcmp(kind, "bounded") == 0) {
        jani_members(document, node, "kind base lower-bound upper-bound");
        kind = jani_string(document, node, "base");
        if (json_object_get(node, "lower-bound"))
            type.least = jani_constant(reader, node, "lower-bound")->value;
        if (json_object_get(node, "upper-bound"))
            type.most = jani_constant(reader, node, "upper-bound")->value;
    }
    if (strcmp(kind, "bool") == 0)
        return (Type){true, 0, 1};
    if (!jani_among(kind, "int real"))
        jani_refuse(document, declaration, "'%s' has the type '%s', which is not supported", name,
                    kind);
    type.whole = strcmp(kind, "int") == 0;
    return type;
}

static bool check_value(JaniReader *reader, const json_t *declaration, const char *name, Type type,
                        double value) {
    if (type.whole && value != floor(value))
        jani_refuse(&reader->document, declaration, "'%s' must be a whole number, not %.15g", name,
                    value);
    if (value < type.least || value > type.most)
        jani_refuse(&reader->document, declaration,
                    "'%s' is %.15g, outside its bounds %.15g..%.15g", name, value, type.least,
                    type.most);
    return !reader->document.failed;
}

static void enter(JaniReader *reader, json_t *table, const json_t *declaration, size_t index) {
    const char *name = jani_string(&reader->document, declaration, "name");
    if (json_object_get(table, name))
        jani_refuse(&reader->document, declaration, "'%s' is declared twice", name);
    jani_table_set(table, name, index);
    jani_spend(reader, declaration, 8 + strlen(name) / 8);
}

static void declare(JaniReader *reader, const JaniScope *scope, JaniSymbol symbol) {
    enter(reader, scope->symbols, symbol.declaration, reader->symbols.count);
    ARRAY_PUSH(reader->symbols, symbol);
}

static void read_constant(JaniReader *reader, json_t *node) {
    JaniDocument *document = &reader->document;
    jani_members(document, node, "name type value");
    const char *name = jani_string(document, node, "name");
    Type type = read_type(reader, node, name);
    const Expr *value = overrides_value(reader->builder, reader->overrides, name);
    document->failed = document->failed || document->errors->count > 0;
    if (!value && json_object_get(node, "value"))
        value = jani_definition(reader, node, "value");
    if (value && check_value(reader, node, name, type, value->value)) {
        value = builder_add_parameter(reader->builder, jani_fresh_name(reader, name), NULL, value,
                                      jani_where(document, node));
        document->failed = !value;
        if (value && (value->depth > MAX_NESTING || value->size > MAX_EXPRESSION_SIZE))
            jani_refuse(document, node, "the definition of '%s' is past the limits", name);
    }
    declare(reader, &reader->global,
            (JaniSymbol){.kind = JANI_CONSTANT, .declaration = node, .value = value});
}

/* A place that is offset gets another name, so that --goal cannot take it for the variable. */
static const Expr *add_place(JaniReader *reader, const json_t *node, const char *name, Type type,
                             double initial) {
    double least = isinf(type.least) ? 0 : ceil(type.least), offset = least < 0 ? -least : 0;
    if (initial < least)
        jani_refuse(&reader->document, node, "'%s' is negative, so it needs a lower bound", name);
    if (offset > MAX_TOKENS || initial + offset > MAX_TOKENS)
        jani_refuse(&reader->document, node, "'%s' is past the limit of %d tokens", name,
                    MAX_TOKENS);
    if (reader->document.failed)
        return NULL;
    JaniPlace place = {name, (Tokens)offset, (Tokens)(least + offset),
                       (Tokens)fmin(floor(type.most) + offset, MAX_TOKENS)};
    if (place.offset)
        name = arena_format(reader->arena, "%s_plus_%d", name, place.offset);
    const Expr *tokens =
        builder_add_place(reader->builder, jani_fresh_name(reader, name),
                          (Tokens)(initial + offset), jani_where(&reader->document, node));
    reader->document.failed = !tokens;
    ARRAY_PUSH(reader->places, place);
    return tokens && place.offset ? jani_compare(reader, EXPR_SUBTRACT, tokens, offset) : tokens;
}

static void read_variable(JaniReader *reader, const JaniAutomaton *automaton, json_t *node) {
    JaniDocument *document = &reader->document;
    jani_members(document, node, "name type transient initial-value");
    const char *name = jani_string(document, node, "name");
    Type type = read_type(reader, node, name);
    const json_t *transient = json_object_get(node, "transient");
    if (transient && !json_is_boolean(transient))
        jani_refuse(document, node, "'transient' must be true or false");
    if (!json_object_get(node, "initial-value"))
        jani_refuse(document, node, "'%s' needs an initial value: a net has one initial state",
                    name);
    JaniSymbol symbol = {.kind = json_is_true(transient) ? JANI_TRANSIENT : JANI_VARIABLE,
                         .declaration = node,
                         .value = jani_constant(reader, node, "initial-value"),
                         .place = (uint32_t)reader->places.count};
    symbol.initial = symbol.value;
    if (symbol.kind == JANI_VARIABLE && !type.whole)
        jani_refuse(document, node, "'%s' is a real variable, which a place cannot hold", name);
    if (automaton && json_object_get(reader->names, name))
        name = arena_format(reader->arena, "%s_%s", automaton->name, name);
    if (check_value(reader, node, name, type, symbol.value->value) && symbol.kind == JANI_VARIABLE)
        symbol.value = add_place(reader, node, name, type, symbol.value->value);
    declare(reader, automaton ? &automaton->scope : &reader->global, symbol);
}

static void read_functions(JaniReader *reader, JaniScope *scope, const json_t *owner) {
    scope->definitions = jani_objects(&reader->document, owner, "functions");
    JANI_EACH(&reader->document, scope->definitions, i)
    enter(reader, scope->functions, json_array_get(scope->definitions, i), i);
}

static void read_variables(JaniReader *reader, const JaniAutomaton *automaton,
                           const json_t *owner) {
    const json_t *variables = jani_objects(&reader->document, owner, "variables");
    JANI_EACH(&reader->document, variables, i)
    read_variable(reader, automaton, json_array_get(variables, i));
}

size_t jani_location(JaniReader *reader, const JaniAutomaton *automaton, const json_t *owner) {
    const char *name = jani_string(&reader->document, owner, "location");
    size_t index = 0;
    if (!jani_table_find(automaton->locations, name, &index))
        jani_refuse(&reader->document, owner, "'%s' has no location '%s'", automaton->name, name);
    return index;
}

static void read_locations(JaniReader *reader, JaniAutomaton *automaton) {
    JaniDocument *document = &reader->document;
    const json_t *locations = jani_objects(document, automaton->node, "locations");
    JANI_EACH(document, locations, i) {
        jani_members(document, json_array_get(locations, i), "name transient-values");
        enter(reader, automaton->locations, json_array_get(locations, i), i);
    }
    const json_t *starts = json_object_get(automaton->node, "initial-locations");
    const char *start = json_string_value(json_array_get(starts, 0));
    size_t initial = 0, count = json_array_size(locations);
    if (json_array_size(starts) != 1 || !start ||
        !jani_table_find(automaton->locations, start, &initial))
        jani_refuse(document, automaton->node,
                    "'initial-locations' must name exactly one location of '%s'", automaton->name);
    if (count > 1)
        automaton->location = add_place(reader, locations,
                                        arena_format(reader->arena, "%s_location", automaton->name),
                                        (Type){true, 0, (double)(count - 1)}, (double)initial);
}

static void read_element(JaniReader *reader, json_t *element, json_t *node) {
    JaniDocument *document = &reader->document;
    jani_members(document, element, "automaton input-enable");
    jani_members(document, node,
                 "name variables functions restrict-initial locations initial-locations edges");
    ARRAY_PUSH(reader->automata, (JaniAutomaton){.node = node,
                                                 .element = element,
                                                 .name = jani_string(document, node, "name"),
                                                 .scope = {.symbols = jani_table(document),
                                                           .functions = jani_table(document)},
                                                 .locations = jani_table(document)});
    JaniAutomaton *automaton = &reader->automata.items[reader->automata.count - 1];
    jani_spend(reader, element, 100);
    read_functions(reader, &automaton->scope, node);
    read_variables(reader, automaton, node);
    read_locations(reader, automaton);
}

static void read_system(JaniReader *reader) {
    JaniDocument *document = &reader->document;
    const json_t *automata = jani_objects(document, document->root, "automata");
    json_t *system = json_object_get(document->root, "system"), *table = jani_table(document);
    JANI_EACH(document, automata, i)
    enter(reader, table, json_array_get(automata, i), i);
    jani_members(document, system, "elements syncs");
    const json_t *elements = jani_objects(document, system, "elements");
    if (json_array_size(elements) == 0)
        jani_refuse(document, document->root, "'system' must have a list of 'elements'");
    JANI_EACH(document, elements, i) {
        json_t *element = json_array_get(elements, i);
        const char *name = jani_string(document, element, "automaton");
        size_t index = 0;
        if (jani_table_find(table, name, &index))
            read_element(reader, element, json_array_get(automata, index));
        else
            jani_refuse(document, element, "there is no automaton '%s'", name);
    }
}

static void read_transient_value(JaniReader *reader, const JaniAutomaton *automaton,
                                 size_t location, json_t *node) {
    JaniDocument *document = &reader->document;
    jani_members(document, node, "ref value");
    const char *name = jani_string(document, node, "ref");
    const Expr *value = jani_expr(reader, automaton, node, "value");
    JaniSymbol *symbol = jani_symbol(reader, automaton, name);
    if (!symbol || symbol->kind != JANI_TRANSIENT) {
        jani_refuse(document, node, "'%s' is not a transient variable", name);
        return;
    }
    if (symbol->setter && symbol->setter != automaton)
        jani_refuse(document, node, "the locations of two automata set '%s'", name);
    if (automaton->location) {
        const Expr *here = jani_compare(reader, EXPR_EQUAL, automaton->location, (double)location);
        value = jani_apply(reader, node, EXPR_IF, 3, (const Expr *[]){here, value, symbol->value});
    }
    symbol->setter = automaton;
    symbol->value = value;
}

static void read_transient_values(JaniReader *reader, const JaniAutomaton *automaton) {
    JaniDocument *document = &reader->document;
    const json_t *locations = json_object_get(automaton->node, "locations");
    JANI_EACH(document, locations, l) {
        const json_t *values =
            jani_objects(document, json_array_get(locations, l), "transient-values");
        JANI_EACH(document, values, i)
        read_transient_value(reader, automaton, l, json_array_get(values, i));
    }
}

static void check_start(JaniReader *reader, const JaniAutomaton *automaton, const json_t *owner) {
    const Expr *allowed = expr_fix(jani_wrapped(reader, automaton, owner, "restrict-initial"));
    if (allowed && jani_spend(reader, owner, allowed->size) &&
        !expr_holds(allowed, reader->builder->initial.items))
        jani_refuse(&reader->document, json_object_get(owner, "restrict-initial"),
                    "the initial values do not meet 'restrict-initial'");
}

void jani_read_state(JaniReader *reader) {
    JaniDocument *document = &reader->document;
    read_functions(reader, &reader->global, document->root);
    while (reader->definitions.count < json_array_size(reader->global.definitions))
        ARRAY_PUSH(reader->definitions, (JaniDefinition){0});
    const json_t *constants = jani_objects(document, document->root, "constants");
    JANI_EACH(document, constants, i)
    read_constant(reader, json_array_get(constants, i));
    read_variables(reader, NULL, document->root);
    read_system(reader);
    for (size_t i = 0; i < reader->automata.count; i++)
        read_transient_values(reader, &reader->automata.items[i]);
    reader->transients_known = true;
    check_start(reader, NULL, document->root);
    for (size_t i = 0; i < reader->automata.count; i++)
        check_start(reader, &reader->automata.items[i], reader->automata.items[i].node);
}
