/* Names and expressions. A formula or a label becomes a function without parameters. */
#include "parser/prism/lowering.h"
#include "parser/source/spelling.h"

#include <string.h>

void lowering_declare(PrismLowering *lowering, const char *name, const PrismNode *node) {
    if (lowering_symbol(lowering, name) || jani_among(name, "\"init\" \"deadlock\""))
        lowering_refuse(lowering, node->where, "'%.200s' is already declared", name);
    jani_table_set(lowering->names, name, lowering->symbols.count);
    ARRAY_PUSH(lowering->symbols, (PrismSymbol){.node = node});
}

PrismSymbol *lowering_symbol(const PrismLowering *lowering, const char *name) {
    size_t index = 0;
    return jani_table_find(lowering->names, name, &index) ? &lowering->symbols.items[index] : NULL;
}

const char *lowering_fresh_name(PrismLowering *lowering, const char *name) {
    const char *fresh = name;
    for (size_t suffix = 2; lowering_symbol(lowering, fresh); suffix++)
        fresh = arena_format(lowering->arena, "%s_%zu", name, suffix);
    jani_table_set(lowering->names, fresh, lowering->symbols.count);
    ARRAY_PUSH(lowering->symbols, (PrismSymbol){0});
    return fresh;
}

const char *lowering_renamed(const PrismModule *module, const char *name) {
    const char *other = module ? json_string_value(json_object_get(module->renamings, name)) : NULL;
    return other ? other : name;
}

static void write_function(PrismLowering *lowering, const PrismModule *module,
                           const PrismNode *formula, const char *name) {
    json_t *body = lowering_expr(lowering, module, formula->first);
    lowering_add(lowering->functions,
                 lowering_object(lowering, formula->where, "name", lowering_text(lowering, name),
                                 "body", body, NULL));
}

/* Formulas are expanded before a module is copied, so a copy has its own. */
static json_t *call(PrismLowering *lowering, const PrismModule *module, const PrismNode *use,
                    const PrismNode *formula) {
    bool is_copied = module && module->renamings;
    json_t *name = is_copied ? json_object_get(module->formulas, formula->word)
                             : lowering_text(lowering, formula->word);
    if (is_copied && !name) {
        const char *fresh = lowering_fresh_name(
            lowering, arena_format(lowering->arena, "%s_%s", formula->word, module->node->word));
        lowering_set(module->formulas, formula->word, name = lowering_text(lowering, fresh));
        write_function(lowering, module, formula, fresh);
    }
    return lowering_object(lowering, use->where, "op", lowering_text(lowering, "call"), "function",
                           name, "args", lowering_list(lowering), NULL);
}

static void refuse_name(PrismLowering *lowering, const PrismNode *use, const char *name) {
    Spelling spelling = {.word = name};
    for (void *at = json_object_iter(lowering->names); at && !lowering->refusal;
         at = json_object_iter_next(lowering->names, at))
        spelling_offer(&spelling, json_object_iter_key(at));
    lowering_refuse(lowering, use->where,
                    *name == '"' ? "there is no label %.200s%s" : "'%.200s' is not declared%s",
                    name, spelling_suggestion(&spelling, "").text);
}

static json_t *identifier(PrismLowering *lowering, const PrismModule *module,
                          const PrismNode *use) {
    if (jani_among(use->word, "\"init\" \"deadlock\""))
        return lowering_object(
            lowering, use->where, "op",
            lowering_text(lowering, use->word[1] == 'i' ? "initial" : "deadlock"), NULL);
    const PrismSymbol *symbol = lowering_symbol(lowering, use->word);
    if (symbol && symbol->node && symbol->node->kind == PRISM_FORMULA)
        return call(lowering, module, use, symbol->node);
    const char *name = lowering_renamed(module, use->word);
    symbol = lowering_symbol(lowering, name);
    if (!symbol || !symbol->node)
        refuse_name(lowering, use, name);
    else if (symbol->node->kind == PRISM_FORMULA)
        return call(lowering, NULL, use, symbol->node);
    return lowering_text(lowering, name);
}

static json_t *operands_from(PrismLowering *lowering, const PrismModule *module,
                             const PrismNode *first) {
    json_t *list = lowering_list(lowering);
    for (const PrismNode *child = first; child; child = child->next)
        lowering_add(list, lowering_expr(lowering, module, child));
    return list;
}

static json_t *function(PrismLowering *lowering, const PrismModule *module, const PrismNode *node) {
    bool is_old = strcmp(node->word, "func") == 0 && node->first->kind == PRISM_NAME;
    const char *name = is_old ? node->first->word : node->word;
    size_t count = node->count - is_old, wanted = jani_among(name, "floor ceil round") ? 1 : 2;
    if (!jani_among(name, "min max floor ceil round pow mod log"))
        lowering_refuse(lowering, node->where, "'%.80s' is not supported here", name);
    else if (jani_among(name, "min max") ? count < wanted : count != wanted)
        lowering_refuse(lowering, node->where, "'%s' takes %s", name,
                        wanted == 1                   ? "one argument"
                        : jani_among(name, "min max") ? "two arguments or more"
                                                      : "two arguments");
    if (lowering->refusal)
        return json_true();
    json_t *operands = operands_from(lowering, module, is_old ? node->first->next : node->first),
           *only = json_array_get(operands, 0);
    if (strcmp(name, "round") == 0)
        return lowering_operation(
            lowering, node->where, "floor",
            lowering_operation(lowering, node->where, "+", only, lowering_number(lowering, 0.5)),
            NULL);
    return count == 1 ? lowering_operation(lowering, node->where, name, only, NULL)
                      : lowering_chain(lowering, node->where, strcmp(name, "mod") == 0 ? "%" : name,
                                       operands);
}

static json_t *operation(PrismLowering *lowering, const PrismModule *module,
                         const PrismNode *node) {
    if (strcmp(node->word, "-") == 0 && node->first->kind == PRISM_NUMBER &&
        node->last->kind == PRISM_NUMBER && node->first->number == 0)
        return lowering_number(lowering, 0 - node->last->number);
    json_t *operands = operands_from(lowering, module, node->first);
    if (strcmp(node->word, "ite") == 0)
        return lowering_object(lowering, node->where, "op", lowering_text(lowering, "ite"), "if",
                               json_array_get(operands, 0), "then", json_array_get(operands, 1),
                               "else", json_array_get(operands, 2), NULL);
    return node->count == 1 ? lowering_operation(lowering, node->where, node->word,
                                                 json_array_get(operands, 0), NULL)
                            : lowering_chain(lowering, node->where, node->word, operands);
}

static json_t *lowered(PrismLowering *lowering, const PrismModule *module, const PrismNode *node) {
    switch (node->kind) {
    case PRISM_NUMBER:
        return lowering_number(lowering, node->number);
    case PRISM_BOOLEAN:
        return json_boolean(*node->word == 't');
    case PRISM_NAME:
    case PRISM_QUOTED:
        return identifier(lowering, module, node);
    case PRISM_CALL:
        return function(lowering, module, node);
    case PRISM_OPERATION:
        return operation(lowering, module, node);
    default:
        lowering_refuse(
            lowering, node->where,
            "'%s' is nested in another operator, and nested properties are not supported",
            node->word);
        return json_true();
    }
}

static bool goes_deeper(PrismLowering *lowering, const PrismNode *node) {
    if (lowering->depth >= 2 * MAX_NESTING)
        lowering_refuse(
            lowering, node->where,
            "with its formulas and constants, this is nested deeper than the limit of %d",
            2 * MAX_NESTING);
    lowering->depth += !lowering->refusal;
    return !lowering->refusal;
}

json_t *lowering_expr(PrismLowering *lowering, const PrismModule *module, const PrismNode *node) {
    if (!goes_deeper(lowering, node))
        return json_true();
    json_t *made = lowered(lowering, module, node);
    lowering->depth--;
    return made;
}

static void write_constant(PrismLowering *lowering, const PrismNode *constant) {
    const char *type =
        strcmp(constant->first->word, "double") == 0 ? "real" : constant->first->word;
    json_t *value = constant->count > 1 ? lowering_expr(lowering, NULL, constant->last) : NULL;
    lowering_add(lowering->constants,
                 lowering_object(lowering, constant->where, "name",
                                 lowering_text(lowering, constant->word), "type",
                                 lowering_text(lowering, type), "value", value, NULL));
}

static void write_symbol(PrismLowering *lowering, size_t number);

static void write_symbols_in(PrismLowering *lowering, const PrismNode *node) {
    size_t number = 0;
    if (!goes_deeper(lowering, node))
        return;
    if ((node->kind == PRISM_NAME || node->kind == PRISM_QUOTED) &&
        jani_table_find(lowering->names, node->word, &number))
        write_symbol(lowering, number);
    for (const PrismNode *child = node->first; child; child = child->next)
        write_symbols_in(lowering, child);
    lowering->depth--;
}

static void write_symbol(PrismLowering *lowering, size_t number) {
    PrismSymbol *symbol = &lowering->symbols.items[number];
    const PrismNode *node = symbol->node;
    if (symbol->is_open)
        lowering_refuse(lowering, node->where, "'%.200s' is defined by itself", node->word);
    if (symbol->is_written || symbol->is_open || node->kind == PRISM_VARIABLE)
        return;
    symbol->is_open = true;
    if (node->kind == PRISM_FORMULA || node->count > 1)
        write_symbols_in(lowering, node->last);
    *symbol = (PrismSymbol){node, .is_written = true};
    if (node->kind == PRISM_FORMULA)
        write_function(lowering, NULL, node, node->word);
    else
        write_constant(lowering, node);
}

void lowering_write_definitions(PrismLowering *lowering) {
    for (size_t i = 0; i < lowering->symbols.count && !lowering->refusal; i++)
        write_symbol(lowering, i);
}
