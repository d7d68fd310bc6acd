/* JANI's expressions as the net's, with function calls written out. */
#include "model/net/rewrite.h"
#include "parser/jani/jani_reader.h"

#include <math.h>
#include <string.h>

/* Bounds on the C stack, on the memory of the net's arena, and on the copying of operands. */
enum { MAX_RECURSION = 2100, MAX_ARENA_BYTES = 400 << 20, MAX_FLAT = 32, MAX_ARGUMENTS = 1000 };

typedef struct {
    JaniReader *reader;
    const JaniAutomaton *automaton;
    const json_t *parameters; /* of the function whose body this is */
    const Expr *const *arguments;
    const JaniStep *step; /* NULL in a state */
    unsigned depth;
} Frame;

static const struct {
    const char *name;
    ExprKind kind;
} OPERATORS[] = {
    {"∧", EXPR_AND},      {"∨", EXPR_OR},        {"¬", EXPR_NOT},      {"=", EXPR_EQUAL},
    {"≠", EXPR_UNEQUAL},  {"<", EXPR_LESS},      {"≤", EXPR_AT_MOST},  {">", EXPR_GREATER},
    {"≥", EXPR_AT_LEAST}, {"+", EXPR_ADD},       {"-", EXPR_SUBTRACT}, {"*", EXPR_MULTIPLY},
    {"/", EXPR_DIVIDE},   {"%", EXPR_MODULO},    {"pow", EXPR_POWER},  {"min", EXPR_MIN},
    {"max", EXPR_MAX},    {"floor", EXPR_FLOOR}, {"ceil", EXPR_CEIL},  {"abs", EXPR_ABS},
    {"ite", EXPR_IF},
};

static const Expr *translate(Frame frame, const json_t *owner, json_t *node);

bool jani_spend(JaniReader *reader, const json_t *node, uint64_t steps) {
    reader->work += steps;
    if (reader->work > MAX_ELABORATION || reader->arena->bytes > MAX_ARENA_BYTES)
        jani_refuse(&reader->document, node,
                    "writing the model out takes more than the limit of %d steps or %d MB",
                    MAX_ELABORATION, MAX_ARENA_BYTES >> 20);
    return !reader->document.failed;
}

const Expr *jani_apply(JaniReader *reader, const json_t *node, ExprKind kind, uint32_t count,
                       const Expr *const *operands) {
    const Expr *expr = expr_apply(reader->arena, kind, count, operands);
    if (expr->depth > MAX_NESTING || expr->size > MAX_EXPRESSION_SIZE)
        jani_refuse(&reader->document, node,
                    "the expression is past the limit of %d levels or %d terms", MAX_NESTING,
                    MAX_EXPRESSION_SIZE);
    return reader->document.failed ? reader->zero : expr;
}

const Expr *jani_compare(JaniReader *reader, ExprKind kind, const Expr *expr, double number) {
    return expr_binary(reader->arena, kind, expr, expr_number(reader->arena, number));
}

JaniSymbol *jani_symbol(JaniReader *reader, const JaniAutomaton *automaton, const char *name) {
    size_t index = 0;
    bool found = (automaton && jani_table_find(automaton->scope.symbols, name, &index)) ||
                 jani_table_find(reader->global.symbols, name, &index);
    return found ? &reader->symbols.items[index] : NULL;
}

static const Expr *operand(Frame frame, const json_t *node, const char *key);

/* A variable of the state has two values in a step, so it is refused. */
static const Expr *value_in_step(Frame frame, const json_t *owner, const char *name,
                                 const JaniSymbol *symbol) {
    JaniReader *reader = frame.reader;
    if (symbol->kind == JANI_VARIABLE)
        jani_refuse(&reader->document, owner,
                    "a reward on steps reads '%s', which is not transient: assign the reward to a "
                    "transient variable on the edges",
                    name);
    const JaniStepValue *found = NULL;
    for (size_t i = 0; i < frame.step->count; i++) {
        const JaniStepValue *value = &reader->step_values.items[frame.step->first + i];
        if (value->symbol != symbol)
            continue;
        if (found)
            jani_refuse(&reader->document, value->node, "'%s' is assigned twice in one step", name);
        found = value;
    }
    reader->work += frame.step->count / 4;
    if (!found)
        return symbol->initial;
    return operand((Frame){.reader = reader, .automaton = found->automaton, .depth = frame.depth},
                   found->node, "value");
}

static const Expr *identifier(Frame frame, const json_t *owner, const char *name) {
    JaniReader *reader = frame.reader;
    JaniDocument *document = &reader->document;
    for (size_t i = 0; frame.arguments && i < json_array_size(frame.parameters); i++) {
        reader->work++;
        if (strcmp(name, jani_string(document, json_array_get(frame.parameters, i), "name")) == 0)
            return frame.arguments[i];
    }
    const JaniSymbol *symbol = jani_symbol(reader, frame.automaton, name);
    if (!symbol) {
        jani_refuse(document, owner, "'%s' is not declared", name);
    } else if (symbol->kind == JANI_TRANSIENT && !reader->transients_known) {
        jani_refuse(document, owner, "the transient variable '%s' cannot be read here", name);
    } else if (frame.step && symbol->kind != JANI_CONSTANT) {
        return value_in_step(frame, owner, name, symbol);
    } else if (symbol->value) {
        reader->met_step_reward = reader->met_step_reward || symbol->set_by_edges;
        reader->transients_read += symbol->kind == JANI_TRANSIENT;
        return symbol->value;
    } else if (!document->quiet) { /* a property that only lacks a -D can still be asked */
        jani_refuse(document, symbol->declaration,
                    "the constant '%s' has no value: give one with -D %s=VALUE", name, name);
    }
    return reader->one;
}

static const Expr *operand(Frame frame, const json_t *node, const char *key) {
    json_t *child = json_object_get(node, key);
    if (!child)
        jani_refuse(&frame.reader->document, node, "'%s' is missing", key);
    return translate(frame, node, child);
}

static const json_t *find_function(Frame *frame, const char *name) {
    size_t index = 0;
    if (frame->automaton && jani_table_find(frame->automaton->scope.functions, name, &index))
        return json_array_get(frame->automaton->scope.definitions, index);
    frame->automaton = NULL;
    const JaniScope *global = &frame->reader->global;
    return jani_table_find(global->functions, name, &index)
               ? json_array_get(global->definitions, index)
               : NULL;
}

/* It is worked out once, unless it reads a transient variable, which has other values in a step. */
static const Expr *formula(JaniReader *reader, size_t number, unsigned depth) {
    JaniDefinition *definition = &reader->definitions.items[number];
    const json_t *function = json_array_get(reader->global.definitions, number);
    if (definition->is_open)
        jani_refuse(&reader->document, function, "'%s' is defined by itself",
                    jani_string(&reader->document, function, "name"));
    if (definition->value || definition->is_open)
        return definition->value ? definition->value : reader->zero;
    uint64_t transients_before = reader->transients_read;
    definition->is_open = true;
    const Expr *value = operand((Frame){.reader = reader, .depth = depth}, function, "body");
    definition->is_open = false;
    if (!reader->document.failed && !reader->document.quiet &&
        reader->transients_read == transients_before) {
        definition->value = value;
        ARRAY_PUSH(reader->defined, number);
    }

    return value;
}

const Expr *jani_formula(JaniReader *reader, size_t number) {
    return formula(reader, number, 0);
}

static const Expr *call(Frame frame, const json_t *node) {
    JaniDocument *document = &frame.reader->document;
    const char *name = jani_string(document, node, "function");
    Frame inner = frame;
    const json_t *function = find_function(&inner, name), *given = json_object_get(node, "args");
    inner.parameters = jani_objects(document, function, "parameters");
    size_t count = json_array_size(inner.parameters);
    if (!function)
        jani_refuse(document, node, "the function '%s' is not declared", name);
    else if (!json_is_array(given) || json_array_size(given) != count || count > MAX_ARGUMENTS)
        jani_refuse(document, node, "'%s' takes %zu arguments, and the limit is %d", name, count,
                    MAX_ARGUMENTS);
    if (document->failed)
        return frame.reader->zero;
    size_t number = 0;
    if (!count && !inner.automaton && !frame.step &&
        jani_table_find(frame.reader->global.functions, name, &number))
        return formula(frame.reader, number, frame.depth);
    const Expr **arguments = (const Expr **)memory_allocate(count, sizeof *arguments);
    for (size_t i = 0; i < count; i++)
        arguments[i] = translate(frame, node, json_array_get(given, i));
    inner.arguments = arguments;
    const Expr *value = operand(inner, function, "body");
    memory_free((void *)arguments);
    return value;
}

static void note_signs(JaniReader *reader, const json_t *node, const Expr *const *operands) {
    if (reader->document.quiet || reader->document.is_translated ||
        (expr_is_never_negative(operands[0]) && expr_is_never_negative(operands[1])))
        return;
    Arena *arena = reader->arena;
    const Expr *differ =
                   expr_binary(arena, EXPR_UNEQUAL, jani_compare(reader, EXPR_LESS, operands[0], 0),
                               jani_compare(reader, EXPR_LESS, operands[1], 0)),
               *remains = jani_compare(reader, EXPR_UNEQUAL,
                                       expr_apply(arena, EXPR_MODULO, 2, operands), 0);
    builder_add_ambiguity(reader->builder,
                          (Ambiguity){"an operand of '%' may be negative; the remainder then has "
                                      "the sign of the divisor, but in Storm that of the dividend",
                                      jani_where(&reader->document, node),
                                      expr_binary(arena, EXPR_AND, differ, remains)});
}

/* (a + b) + c becomes one sum, which keeps long chains shallow. */
static const Expr *binary(Frame frame, const json_t *node, ExprKind kind) {
    const Expr *operands[MAX_FLAT] = {operand(frame, node, "left")}, *left = operands[0];
    uint32_t count = 1;
    if (kind >= EXPR_ADD && left->kind == kind && left->count < MAX_FLAT)
        for (count = 0; count < left->count; count++)
            operands[count] = left->operands[count];
    operands[count] = operand(frame, node, "right");
    if (kind == EXPR_MODULO)
        note_signs(frame.reader, node, operands);
    return jani_apply(frame.reader, node, kind, count + 1, operands);
}

static const Expr *basic(Frame frame, const json_t *node, ExprKind kind) {
    if (kind >= EXPR_SUBTRACT && kind != EXPR_IF)
        return binary(frame, node, kind);
    const Expr *operands[3] = {operand(frame, node, kind == EXPR_IF ? "if" : "exp")};
    if (kind != EXPR_IF)
        return jani_apply(frame.reader, node, kind, 1, operands);
    operands[1] = operand(frame, node, "then");
    operands[2] = operand(frame, node, "else");
    return jani_apply(frame.reader, node, kind, 3, operands);
}

static const Expr *derived_unary(Frame frame, const json_t *node, const char *name) {
    JaniReader *reader = frame.reader;
    const Expr *value = operand(frame, node, "exp");
    const Expr *negative = jani_compare(reader, EXPR_LESS, value, 0);
    if (strcmp(name, "sgn") == 0)
        return jani_apply(reader, node, EXPR_SUBTRACT, 2,
                          (const Expr *[]){jani_compare(reader, EXPR_GREATER, value, 0), negative});
    return jani_apply(reader, node, EXPR_IF, 3,
                      (const Expr *[]){negative, expr_unary(reader->arena, EXPR_CEIL, value),
                                       expr_unary(reader->arena, EXPR_FLOOR, value)});
}

static const Expr *derived_binary(Frame frame, const json_t *node, const char *name) {
    Arena *arena = frame.reader->arena;
    const Expr *left = operand(frame, node, "left"), *right = operand(frame, node, "right");
    if (strcmp(name, "⇒") == 0)
        return jani_apply(frame.reader, node, EXPR_OR, 2,
                          (const Expr *[]){expr_unary(arena, EXPR_NOT, left), right});
    /* A quotient of logarithms may just miss the whole number that it is at a power of the base. */
    const Expr *quotient = expr_binary(arena, EXPR_DIVIDE, expr_unary(arena, EXPR_LOG, left),
                                       expr_unary(arena, EXPR_LOG, right));
    const Expr *nearest = expr_unary(
        arena, EXPR_FLOOR, expr_binary(arena, EXPR_ADD, quotient, expr_number(arena, 0.5)));
    return jani_apply(
        frame.reader, node, EXPR_IF, 3,
        (const Expr *[]){
            expr_binary(arena, EXPR_EQUAL, expr_binary(arena, EXPR_POWER, right, nearest), left),
            nearest, quotient});
}

static const Expr *named_number(JaniReader *reader, const json_t *node) {
    const char *name = jani_string(&reader->document, node, "constant");
    if (!jani_among(name, "e π"))
        jani_refuse(&reader->document, node, "the number '%s' is not known", name);
    return expr_number(reader->arena, *name == 'e' ? exp(1) : acos(-1));
}

static const Expr *state_predicate(JaniReader *reader, const json_t *node, bool is_deadlock) {
    const NetBuilder *builder = reader->builder;
    Exprs terms = {0};
    if (!reader->edges_known)
        jani_refuse(&reader->document, node,
                    "only a property can ask for deadlocks or for the initial state");
    for (size_t t = 0; is_deadlock && t < builder->transitions.count && jani_spend(reader, node, 8);
         t++)
        ARRAY_PUSH(terms,
                   expr_unary(reader->arena, EXPR_NOT,
                              transition_enabling(&builder->transitions.items[t], reader->arena)));
    for (uint32_t p = 0; !is_deadlock && p < builder->places.count && jani_spend(reader, node, 4);
         p++)
        ARRAY_PUSH(terms, jani_compare(reader, EXPR_EQUAL, expr_place(reader->arena, p),
                                       builder->initial.items[p]));
    const Expr *all = terms.count
                          ? jani_apply(reader, node, EXPR_AND, (uint32_t)terms.count, terms.items)
                          : reader->one;
    memory_free((void *)terms.items);
    return all;
}

static const Expr *operation(Frame frame, const json_t *node) {
    if (json_object_get(node, "constant"))
        return named_number(frame.reader, node);
    const char *name = jani_string(&frame.reader->document, node, "op");
    for (size_t i = 0; i < LENGTH(OPERATORS); i++)
        if (strcmp(name, OPERATORS[i].name) == 0)
            return basic(frame, node, OPERATORS[i].kind);
    if (jani_among(name, "sgn trc"))
        return derived_unary(frame, node, name);
    if (jani_among(name, "⇒ log"))
        return derived_binary(frame, node, name);
    if (jani_among(name, "deadlock initial"))
        return state_predicate(frame.reader, node, *name == 'd');
    if (strcmp(name, "call") == 0)
        return call(frame, node);
    jani_refuse(&frame.reader->document, node, "the operator '%s' is not supported here", name);
    return frame.reader->zero;
}

static const Expr *translate(Frame frame, const json_t *owner, json_t *node) {
    JaniReader *reader = frame.reader;
    if (++frame.depth > MAX_RECURSION)
        jani_refuse(&reader->document, owner,
                    "calls are nested too deeply; recursive functions are not supported");
    if (!jani_spend(reader, owner, json_is_object(node) ? 4 : 1))
        return reader->zero;
    if (json_is_boolean(node))
        return json_is_true(node) ? reader->one : reader->zero;
    if (json_is_number(node))
        return expr_number(reader->arena, json_number_value(node));
    if (json_is_string(node))
        return identifier(frame, owner, json_string_value(node));
    if (json_is_object(node))
        return operation(frame, node);
    jani_refuse(&reader->document, owner, "null or a list stands where an expression should");
    return reader->zero;
}

const Expr *jani_expr(JaniReader *reader, const JaniAutomaton *automaton, const json_t *owner,
                      const char *key) {
    return operand((Frame){.reader = reader, .automaton = automaton}, owner, key);
}

const Expr *jani_step_expr(JaniReader *reader, const JaniStep *step, const json_t *owner,
                           const char *key) {
    return operand((Frame){.reader = reader, .step = step}, owner, key);
}

const Expr *jani_definition(JaniReader *reader, const json_t *owner, const char *key) {
    const Expr *value = jani_expr(reader, NULL, owner, key);
    if (!value->constant || !isfinite(value->value))
        jani_refuse(&reader->document, owner, "%s must be a finite constant",
                    jani_part(&reader->document, key, "a value, a bound or a time").text);
    return reader->document.failed ? reader->zero : value;
}

const Expr *jani_constant(JaniReader *reader, const json_t *owner, const char *key) {
    return expr_fix(jani_definition(reader, owner, key));
}

const Expr *jani_wrapped(JaniReader *reader, const JaniAutomaton *automaton, const json_t *owner,
                         const char *key) {
    json_t *wrapper = json_object_get(owner, key);
    if (!wrapper)
        return NULL;
    if (!json_is_object(wrapper))
        jani_refuse(&reader->document, owner, "'%s' must be an object with an 'exp'", key);
    jani_members(&reader->document, wrapper, "exp");
    return jani_expr(reader, automaton, wrapper, "exp");
}
