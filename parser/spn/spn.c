#include "parser/spn/spn.h"

#include "model/text/expr_text.h"
#include "parser/source/decode.h"
#include "parser/source/errors.h"
#include "parser/spn/measure.h"
#include "parser/spn/resolve.h"
#include "parser/spn/transition.h"

typedef struct SpnReader {
    NetBuilder *builder;
    Errors *errors;
    const Overrides *overrides;
    Arena syntax;
    Elaborator elaborator;
    Symbols symbols, transitions; /* a transition may share its name with a parameter or a place */
    ARRAY(const Statement *) definitions; /* from -D */
    const Statement *upcoming;
    size_t known_parameters, known_places; /* how many of the builder's have a symbol */
    bool seen[STATEMENT_BROKEN + 1];
} Reader;

static bool resolve(const Reader *reader, const Statement *statement) {
    return resolve_statement((Declarations){&reader->symbols, reader->upcoming, reader->errors},
                             statement);
}

static bool stopped(const Reader *reader) {
    return reader->errors->more || reader->elaborator.exhausted || reader->builder->full;
}

/* Whether an array and a quoted name such as "down[2]" would both claim the same elements. */
static bool overlaps_array(Reader *reader, const Symbols *symbols, const Statement *statement) {
    const char *name = statement->name;
    if (statement->ranges.count || (statement->value && statement->value->kind == NODE_LIST))
        return symbols_find_family(symbols, name, strlen(name)) != NULL;
    size_t stem = name_stem(name);
    const Symbol *array =
        name[stem] ? symbols_find(symbols, arena_format(&reader->syntax, "%.*s", (int)stem, name))
                   : NULL;
    return array && array->dimensions;
}

/* NULL if the name is taken. */
static Symbol *declare(Reader *reader, const Statement *statement, SymbolKind kind) {
    static const char *const NOUNS[] = {"a parameter", "a place", "a 'let'", "a transition"};
    Symbols *symbols = kind == SYMBOL_TRANSITION ? &reader->transitions : &reader->symbols;
    Symbol *symbol = symbols_find(symbols, statement->name);
    if (symbol && symbol->kind != SYMBOL_DOUBTFUL) {
        errors_add(reader->errors, statement->where, "'%s' is already declared, as %s",
                   statement->name, NOUNS[symbol->kind]);
        return NULL;
    }
    if (overlaps_array(reader, symbols, statement)) {
        errors_add(reader->errors, statement->where,
                   "'%s' is declared both as an array and element by element", statement->name);
        return NULL;
    }
    symbol = symbol ? symbol : symbols_add(symbols, statement->name, kind);
    symbol->kind = kind;
    symbol->dimensions = statement->ranges.count;
    return symbol;
}

static const Expr *add_parameter(Reader *reader, const char *name, const char *list,
                                 const SyntaxNode *value) {
    const Expr *definition = elaborator_constant(&reader->elaborator, value, "a parameter");
    if (!definition || !elaborator_spend(&reader->elaborator, definition->size / 16, value->where))
        return NULL;
    return builder_add_parameter(reader->builder, name, list, definition, value->where);
}

static bool define_parameter(Reader *reader, Symbol *symbol, const SyntaxNode *value) {
    if (value->kind != NODE_LIST) {
        symbol->root.value = add_parameter(reader, symbol->name, NULL, value);
        return symbol->root.value != NULL;
    }
    Arena *scratch = &reader->elaborator.scratch;
    Element *items = arena_allocate(scratch, value->children.count, sizeof *items);
    symbol->dimensions = 1;
    symbol->root = (Element){NULL, 1, value->children.count, items};
    uint32_t i = 0;
    for (const SyntaxNode *item = value->children.first; item; item = item->next, i++) {
        const char *name = arena_format(scratch, "%s[%u]", symbol->name, i + 1);
        items[i].value = add_parameter(reader, name, symbol->name, item);
        if (!items[i].value)
            return false;
    }
    return true;
}

/* The last -D for the parameter, or else its own statement. */
static const Statement *definition_of(const Reader *reader, const Statement *parameter) {
    for (size_t i = reader->definitions.count; i--;)
        if (strcmp(reader->definitions.items[i]->name, parameter->name) == 0)
            return reader->definitions.items[i];
    return parameter;
}

static bool resolve_override(Reader *reader, const Statement *own, const Statement *override) {
    bool list = own->value->kind == NODE_LIST;
    if (list != (override->value->kind == NODE_LIST))
        return errors_add(reader->errors, override->value->where, "'%s' is %s", own->name,
                          list ? "a list, so its value goes in [square brackets]"
                               : "one number, not a list");
    return resolve(reader, override);
}

static void read_parameter(Reader *reader, const Statement *statement) {
    const Statement *definition = definition_of(reader, statement);
    bool resolved = resolve(reader, statement) &&
                    (definition == statement || resolve_override(reader, statement, definition));
    Symbol *symbol = declare(reader, statement, SYMBOL_PARAMETER);
    if (symbol && resolved)
        symbol->usable = define_parameter(reader, symbol, definition->value);
}

static bool declare_place(void *context, const Statement *statement, const char *name,
                          const Expr **value) {
    Reader *reader = context;
    Tokens tokens = 0;
    if (statement->value && !elaborator_whole(&reader->elaborator, statement->value,
                                              "a number of tokens", 0, MAX_TOKENS, &tokens))
        return false;
    *value = builder_add_place(reader->builder, name, tokens, statement->where);
    return *value != NULL;
}

static bool declare_let(void *context, const Statement *statement, const char *name,
                        const Expr **value) {
    Reader *reader = context;
    *value = elaborator_expr(&reader->elaborator, statement->value);
    if (*value)
        builder_add_let(reader->builder, name, *value);
    return *value != NULL;
}

static void read_array(Reader *reader, SymbolKind kind, Declaration declaration) {
    bool resolved = resolve(reader, declaration.statement);
    Symbol *symbol = declare(reader, declaration.statement, kind);
    if (symbol && resolved)
        symbol->usable = elaborator_elements(&reader->elaborator, &declaration, &symbol->root);
}

static void read_set(Reader *reader, const Statement *statement) {
    Net *net = reader->builder->net;
    const Expr *set = elaborator_condition(&reader->elaborator, statement->value);
    if (statement->kind == STATEMENT_TABOO) {
        net->taboo = set;
        return;
    }
    net->goal = set;
    net->goal_where = statement->where;
}

static void read_measure(Reader *reader, const Statement *statement, bool wanted) {
    if (resolve(reader, statement))
        measure_statement_read(&reader->elaborator, reader->builder, statement, wanted);
}

static bool is_first(Reader *reader, const Statement *statement, const char *complaint) {
    return !reader->seen[statement->kind] ||
           errors_add(reader->errors, statement->where, "the net already has %s", complaint);
}

static void doubt_names(Reader *reader, Nodes names) {
    for (const SyntaxNode *node = names.first; node; node = node->next)
        if (!symbols_find(&reader->symbols, node->name))
            symbols_add(&reader->symbols, node->name, SYMBOL_DOUBTFUL);
}

static void read_statement(Reader *reader, const Statement *statement) {
    Net *net = reader->builder->net;
    switch (statement->kind) {
    case STATEMENT_NET:
        if (is_first(reader, statement, "a name"))
            net->name = arena_format(&net->arena, "%s", statement->name);
        break;
    case STATEMENT_PARAM:
        read_parameter(reader, statement);
        break;
    case STATEMENT_PLACE:
        read_array(reader, SYMBOL_PLACE,
                   (Declaration){statement, "places", MAX_PLACES, declare_place, reader});
        break;
    case STATEMENT_LET:
        read_array(reader, SYMBOL_LET,
                   (Declaration){statement, "steps", MAX_ELABORATION, declare_let, reader});
        break;
    case STATEMENT_TRANSITION:
        declare(reader, statement, SYMBOL_TRANSITION);
        transition_statement_read(&reader->elaborator, reader->builder, statement, NULL,
                                  resolve(reader, statement));
        builder_drop_arcs(reader->builder);
        break;
    case STATEMENT_GOAL:
        if (is_first(reader, statement, "a goal; join the two with 'or'") &&
            resolve(reader, statement) && !reader->overrides->goal)
            read_set(reader, statement);
        break;
    case STATEMENT_TABOO:
        if (is_first(reader, statement, "a taboo set; join the two with 'or'") &&
            resolve(reader, statement) && !reader->overrides->taboo)
            read_set(reader, statement);
        break;
    case STATEMENT_MEASURE:
        read_measure(reader, statement, reader->overrides->measure_count == 0);
        break;
    default:
        doubt_names(reader, statement->parts);
    }
    reader->seen[statement->kind] = true;
}

/* NULL after a syntax error. */
static const Statement *parse_option(Reader *reader, const char *option, const char *text,
                                     SyntaxKind kind) {
    const Source *source = source_decode(&reader->builder->net->arena, option, text, strlen(text));
    const Statement *statement = syntax_parse(&reader->syntax, source, kind, reader->errors);
    return statement->kind == STATEMENT_BROKEN || statement->next ? NULL : statement;
}

static void parse_definitions(Reader *reader) {
    for (size_t i = 0; i < reader->overrides->definition_count; i++) {
        const Statement *definition =
            parse_option(reader, "-D", reader->overrides->definitions[i], SYNTAX_DEFINITION);
        if (definition)
            ARRAY_PUSH(reader->definitions, definition);
    }
}

static bool mentions(const SyntaxNode *node, const char *name, unsigned depth) {
    bool found = node->kind == NODE_NAME && strcmp(node->name, name) == 0;
    for (const SyntaxNode *child = node->children.first; child && !found && depth < MAX_NESTING;
         child = child->next)
        found = mentions(child, name, depth + 1);
    return found;
}

/* A name of -D that the net lacks becomes a parameter where an option uses it. */
static const Statement *parse_question(Reader *reader, const char *option, const char *text,
                                       SyntaxKind kind) {
    const Statement *statement = text ? parse_option(reader, option, text, kind) : NULL;
    for (size_t i = 0; statement && i < reader->definitions.count; i++) {
        const Statement *definition = reader->definitions.items[i];
        if (!symbols_find(&reader->symbols, definition->name) &&
            mentions(statement->value, definition->name, 0))
            read_parameter(reader, definition_of(reader, definition));
    }
    return statement;
}

static void check_definition_was_used(Reader *reader, const Statement *definition) {
    const Symbol *symbol = symbols_find(&reader->symbols, definition->name);
    if (symbol && (symbol->kind == SYMBOL_PARAMETER || symbol->kind == SYMBOL_DOUBTFUL))
        return;
    Spelling spelling = {.word = definition->name};
    if (!symbol)
        symbols_offer(&reader->symbols, SYMBOL_PARAMETER, &spelling);
    const char *otherwise = symbol ? "; -D sets only what 'param' declares" : "";
    errors_add(reader->errors, definition->where, "the net has no parameter '%s'%s",
               definition->name, spelling_suggestion(&spelling, otherwise).text);
}

static void read_set_option(Reader *reader, const char *option, const char *text, SyntaxKind kind) {
    const Statement *statement = parse_question(reader, option, text, kind);
    if (statement && resolve(reader, statement))
        read_set(reader, statement);
}

static void read_options(Reader *reader) {
    const Overrides *overrides = reader->overrides;

    read_set_option(reader, "--goal", overrides->goal, SYNTAX_GOAL);
    read_set_option(reader, "--taboo", overrides->taboo, SYNTAX_TABOO);
    const Statement *importance =
        parse_question(reader, "--importance", overrides->importance, SYNTAX_GOAL);
    if (importance && resolve(reader, importance))
        reader->builder->net->importance = elaborator_expr(&reader->elaborator, importance->value);
    if (overrides->measure_count)
        reader->builder->measures.count = 0;
    for (size_t i = 0; i < overrides->measure_count; i++) {
        const Statement *measure =
            parse_question(reader, "--measure", overrides->measures[i], SYNTAX_MEASURE);
        if (measure)
            read_measure(reader, measure, true);
    }
    for (size_t i = 0; i < reader->definitions.count; i++)
        check_definition_was_used(reader, reader->definitions.items[i]);
}

static void check_nothing_is_missing(Reader *reader, const Source *source) {
    const NetBuilder *builder = reader->builder;
    Location end = {source, (uint32_t)source->length, 0};
    while (end.offset && source->text[end.offset - 1] == '\n')
        end.offset--;
    if (reader->seen[STATEMENT_BROKEN])
        return;
    if (builder->places.count == 0 && reader->errors->count == 0)
        errors_add(reader->errors, end, "the net has no places; declare one, as in 'place down'");
    else if (builder->places.count && !reader->seen[STATEMENT_GOAL] && !reader->overrides->goal &&
             builder_needs_goal(builder) &&
             !(reader->errors->count &&
               (reader->seen[STATEMENT_MEASURE] || reader->overrides->measure_count)))
        errors_add(reader->errors, end,
                   "the net has no goal; add a line such as 'goal %s >= 2', or give --goal",
                   builder->places.items[0].name);
}

Reader *spn_open(NetBuilder *builder, const Overrides *overrides) {
    Reader *reader = memory_allocate(1, sizeof *reader);
    reader->builder = builder;
    reader->errors = reader->elaborator.errors = builder->errors;
    reader->overrides = overrides;
    reader->elaborator.arena = &builder->net->arena;
    reader->elaborator.builder = builder;
    parse_definitions(reader);
    return reader;
}

void spn_close(Reader *reader) {
    memory_free(reader->definitions.items);
    symbols_free(&reader->symbols);
    symbols_free(&reader->transitions);
    elaborator_free(&reader->elaborator);
    arena_release(&reader->syntax);
    memory_free(reader);
}

static void adopt(Reader *reader, const char *name, SymbolKind kind, const Expr *value,
                  Location where) {
    Symbol *symbol = declare(reader, &(Statement){.name = name, .where = where}, kind);
    if (!symbol)
        return;
    symbol->root.value = value;
    symbol->usable = true;
}

/* Gives a symbol to each parameter and place that another reader has added to the builder. */
static void adopt_names(Reader *reader) {
    NetBuilder *builder = reader->builder;
    for (; reader->known_parameters < builder->parameters.count; reader->known_parameters++) {
        const Parameter *parameter = &builder->parameters.items[reader->known_parameters];
        adopt(reader, parameter->name, SYMBOL_PARAMETER, parameter->value, NOWHERE);
    }
    for (; reader->known_places < builder->places.count; reader->known_places++) {
        uint32_t index = (uint32_t)reader->known_places;
        const Place *place = &builder->places.items[index];
        adopt(reader, place->name, SYMBOL_PLACE, expr_place(&builder->net->arena, index),
              place->where);
    }
}

void spn_add_name(Reader *reader, const char *name, const Expr *value, Location where) {
    adopt_names(reader);
    adopt(reader, name, SYMBOL_LET, value, where);
}

void spn_read_statements(Reader *reader, const Source *source) {
    adopt_names(reader);
    reader->upcoming = syntax_parse(&reader->syntax, source, SYNTAX_FILE, reader->errors);
    for (; reader->upcoming && !stopped(reader); reader->upcoming = reader->upcoming->next)
        read_statement(reader, reader->upcoming);
    reader->known_parameters = reader->builder->parameters.count;
    reader->known_places = reader->builder->places.count;
}

void spn_read_clauses(Reader *reader, const Source *source, const Transition *transition) {
    adopt_names(reader);
    Arena syntax = {0};
    Statement *statement = syntax_parse(&syntax, source, SYNTAX_CLAUSES, reader->errors);
    if (statement->kind != STATEMENT_BROKEN && !statement->next) {
        statement->name = transition->name;
        statement->where = transition->where;
        transition_statement_read(&reader->elaborator, reader->builder, statement,
                                  transition->guard, resolve(reader, statement));
    }
    builder_drop_arcs(reader->builder);
    arena_release(&syntax);
}

const Expr *spn_definition(Reader *reader, const char *name) {
    const Statement own = {.name = name, .value = &(SyntaxNode){.kind = NODE_NUMBER}};
    const Statement *definition = definition_of(reader, &own);
    if (definition == &own)
        return NULL;
    adopt_names(reader);
    if (!resolve_override(reader, &own, definition))
        return NULL;
    return elaborator_constant(&reader->elaborator, definition->value, "a parameter");
}

void spn_read_options(Reader *reader, Location where) {
    const NetBuilder *builder = reader->builder;
    adopt_names(reader);
    if (stopped(reader))
        return;
    read_options(reader);
    if (reader->errors->count)
        return;
    if (builder->places.count == 0) {
        errors_add(reader->errors, where, "the net has no places");
    } else if (!builder->net->goal && builder_needs_goal(builder)) {
        char *name = name_text(builder->places.items[0].name);
        errors_add(reader->errors, where, "the net has no goal; give one, as in --goal '%s >= 2'",
                   name);
        memory_free(name);
    }
}

void spn_read(NetBuilder *builder, const Source *source, const Overrides *overrides) {
    Reader *reader = spn_open(builder, overrides);
    spn_read_statements(reader, source);
    if (!stopped(reader)) {
        read_options(reader);
        check_nothing_is_missing(reader, source);
    }
    spn_close(reader);
}
