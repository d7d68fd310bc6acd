/* Modules and their copies as automata with one location, and their variables. */
#include "parser/prism/lowering.h"

#include <string.h>

static void copy_module(PrismLowering *lowering, PrismModule *module, const json_t *table) {
    const PrismNode *original = module->node->first;
    size_t number = 0;
    if (!jani_table_find(table, original->word, &number) ||
        lowering->modules.items[number].node->kind != PRISM_MODULE)
        lowering_refuse(lowering, original->where,
                        "there is no module '%.200s' that is written out", original->word);
    module->body = lowering->refusal ? NULL : lowering->modules.items[number].body;
    module->renamings = lowering_object(lowering, NOWHERE, NULL);
    module->formulas = lowering_object(lowering, NOWHERE, NULL);
    for (const PrismNode *pair = original->next; pair; pair = pair->next) {
        const PrismSymbol *symbol = lowering_symbol(lowering, pair->word);
        if (symbol && symbol->node->kind == PRISM_FORMULA)
            lowering_refuse(lowering, pair->where,
                            "the formula '%.200s' cannot be renamed, since it is written out "
                            "before the module is copied; rename what stands in it",
                            pair->word);
        if (json_object_get(module->renamings, pair->word))
            lowering_refuse(lowering, pair->where, "'%.200s' is renamed twice", pair->word);
        lowering_set(module->renamings, pair->word, lowering_text(lowering, pair->first->word));
    }
}

static void declare_module(PrismLowering *lowering, PrismModule *module) {
    module->actions = lowering_object(lowering, NOWHERE, NULL);
    for (const PrismNode *part = module->body; part && !lowering->refusal; part = part->next) {
        const char *name = lowering_renamed(module, part->word);
        if (part->kind == PRISM_VARIABLE && module->renamings && lowering_symbol(lowering, name))
            lowering_refuse(lowering, module->node->where,
                            "the copy '%.200s' must give the variable '%.200s' a new name",
                            module->node->word, part->word);
        if (part->kind == PRISM_VARIABLE)
            lowering_declare(lowering, name, part);
        else if (*name)
            jani_table_set(module->actions, name, 0);
        lowering_object(lowering, module->node->where, NULL); /* it counts against the limit */
    }
}

void lowering_declare_model(PrismLowering *lowering, const PrismNode *model) {
    json_t *table = lowering_object(lowering, NOWHERE, NULL);
    for (const PrismNode *statement = model->first; statement; statement = statement->next) {
        if (statement->kind == PRISM_CONSTANT || statement->kind == PRISM_FORMULA ||
            statement->kind == PRISM_VARIABLE)
            lowering_declare(lowering, statement->word, statement);
        if (statement->kind == PRISM_REWARDS)
            ARRAY_PUSH(lowering->rewards, statement);
        if (statement->kind != PRISM_MODULE && statement->kind != PRISM_COPY)
            continue;
        if (json_object_get(table, statement->word))
            lowering_refuse(lowering, statement->where, "there is already a module '%.200s'",
                            statement->word);
        jani_table_set(table, statement->word, lowering->modules.count);
        ARRAY_PUSH(lowering->modules, (PrismModule){statement, .body = statement->first});
    }
    if (!lowering->modules.count)
        lowering_refuse(lowering, model->where, "the model has no module");
    for (size_t m = 0; m < lowering->modules.count; m++)
        if (lowering->modules.items[m].node->kind == PRISM_MODULE)
            declare_module(lowering, &lowering->modules.items[m]);
    for (size_t m = 0; m < lowering->modules.count; m++)
        if (lowering->modules.items[m].node->kind == PRISM_COPY) {
            copy_module(lowering, &lowering->modules.items[m], table);
            declare_module(lowering, &lowering->modules.items[m]);
        }
}

static bool is_a_variable(const PrismLowering *lowering, const char *name) {
    const PrismSymbol *symbol = lowering_symbol(lowering, name);
    return symbol && symbol->node && symbol->node->kind == PRISM_VARIABLE;
}

/* Notes each x=value, b and !b of a conjunction. */
static void note_initial_values(PrismLowering *lowering, const PrismNode *condition,
                                json_t *values) {
    bool is_equation = prism_is(condition, PRISM_OPERATION, "="),
         is_negation = prism_is(condition, PRISM_OPERATION, "¬");
    const PrismNode *variable = is_equation || is_negation ? condition->first : condition;
    if (prism_is(condition, PRISM_OPERATION, "∧"))
        for (const PrismNode *child = condition->first; child; child = child->next)
            note_initial_values(lowering, child, values);
    else if (variable->kind == PRISM_NAME && is_a_variable(lowering, variable->word))
        lowering_set(values, variable->word,
                     is_equation ? lowering_expr(lowering, NULL, condition->last)
                                 : json_boolean(!is_negation));
}

/* `given` has the values of an `init` block, or is NULL. */
static void write_variable(PrismLowering *lowering, const PrismModule *module,
                           const PrismNode *variable, const json_t *given) {
    const char *name = lowering_renamed(module, variable->word);
    const PrismNode *range = variable->first, *initial = variable->last;
    json_t *least = range->kind == PRISM_LIST ? lowering_expr(lowering, module, range->first)
                                              : lowering_number(lowering, 0);
    json_t *type =
        range->kind != PRISM_LIST
            ? lowering_text(lowering, range->word)
            : lowering_object(lowering, range->where, "kind", lowering_text(lowering, "bounded"),
                              "base", lowering_text(lowering, "int"), "lower-bound", least,
                              "upper-bound", lowering_expr(lowering, module, range->last), NULL);
    if (given && initial->kind != PRISM_NOTHING)
        lowering_refuse(
            lowering, initial->where,
            "the model has an 'init' block, so '%.200s' cannot have an initial value of its own",
            name);
    if (given && !json_object_get(given, name))
        lowering_refuse(lowering, variable->where,
                        "the 'init' block does not set '%.200s' to one value, and several initial "
                        "states are not supported",
                        name);
    lowering_add(lowering->variables,
                 lowering_object(lowering, variable->where, "name", lowering_text(lowering, name),
                                 "type", type, "initial-value",
                                 given ? json_object_get(given, name)
                                 : initial->kind == PRISM_NOTHING
                                     ? least
                                     : lowering_expr(lowering, module, initial),
                                 NULL));
}

json_t *lowering_write_variables(PrismLowering *lowering, const PrismNode *model) {
    json_t *given = NULL, *restriction = NULL;
    for (const PrismNode *statement = model->first; statement; statement = statement->next) {
        if (statement->kind != PRISM_INITIAL)
            continue;
        if (given)
            lowering_refuse(lowering, statement->where, "the model already has an 'init' block");
        note_initial_values(lowering, statement->first,
                            given = lowering_object(lowering, NOWHERE, NULL));
        restriction = lowering_object(lowering, statement->where, "exp",
                                      lowering_expr(lowering, NULL, statement->first), NULL);
    }
    for (const PrismNode *statement = model->first; statement; statement = statement->next)
        if (statement->kind == PRISM_VARIABLE)
            write_variable(lowering, NULL, statement, given);
    for (const PrismModule *module = lowering->modules.items;
         module < lowering->modules.items + lowering->modules.count; module++)
        for (const PrismNode *part = module->body; part && !lowering->refusal; part = part->next)
            if (part->kind == PRISM_VARIABLE)
                write_variable(lowering, module, part, given);
    return restriction;
}

json_t *lowering_edge(PrismLowering *lowering, Location where, const char *action, json_t *guard,
                      json_t *rate, json_t *assignments) {
    json_t *location = lowering_text(lowering, "only");
    json_t *destination =
        lowering_object(lowering, where, "location", location, "assignments", assignments, NULL);
    return lowering_object(lowering, where, "location", location, "action",
                           *action ? lowering_text(lowering, action) : NULL, "guard",
                           lowering_object(lowering, where, "exp", guard, NULL), "rate",
                           lowering_object(lowering, where, "exp", rate, NULL), "destinations",
                           lowering_add(lowering_list(lowering), destination), NULL);
}

json_t *lowering_automaton(PrismLowering *lowering, Location where, const char *name, json_t *edges,
                           json_t *transient_values) {
    json_t *only = lowering_text(lowering, "only");
    json_t *location =
        lowering_object(lowering, where, "name", only, "transient-values", transient_values, NULL);
    return lowering_object(lowering, where, "name", lowering_text(lowering, name), "locations",
                           lowering_add(lowering_list(lowering), location), "initial-locations",
                           lowering_add(lowering_list(lowering), only), "edges", edges, NULL);
}

static json_t *assignments_of(PrismLowering *lowering, const PrismModule *module,
                              const PrismNode *changes) {
    json_t *assignments = lowering_list(lowering);
    for (const PrismNode *change = changes->first; change; change = change->next) {
        const char *name = lowering_renamed(module, change->word);
        if (!is_a_variable(lowering, name))
            lowering_refuse(lowering, change->where, "'%.200s' is not a variable", name);
        lowering_add(assignments,
                     lowering_object(lowering, change->where, "ref", lowering_text(lowering, name),
                                     "value", lowering_expr(lowering, module, change->first),
                                     NULL));
    }
    return assignments;
}

/* Each update has its own rate, so each is an edge. */
static void write_command(PrismLowering *lowering, const PrismModule *module,
                          const PrismNode *command, json_t *earnings, json_t *edges) {
    const char *action = lowering_renamed(module, command->word);
    json_t *guard = lowering_expr(lowering, module, command->first);
    for (const PrismNode *update = command->first->next; update && !lowering->refusal;
         update = update->next) {
        json_t *assignments = assignments_of(lowering, module, update->last);
        for (size_t i = 0; !*action && i < json_array_size(earnings); i++)
            lowering_add(assignments, json_array_get(earnings, i));
        json_t *rate = update->first->kind == PRISM_NOTHING
                           ? lowering_number(lowering, 1)
                           : lowering_expr(lowering, module, update->first);
        lowering_add(edges,
                     lowering_edge(lowering, update->where, action, guard, rate, assignments));
    }
}

json_t *lowering_automata(PrismLowering *lowering) {
    json_t *automata = lowering_list(lowering), *earnings = lowering_earnings(lowering, "");
    for (const PrismModule *module = lowering->modules.items;
         module < lowering->modules.items + lowering->modules.count; module++) {
        json_t *edges = lowering_list(lowering);
        for (const PrismNode *part = module->body; part && !lowering->refusal; part = part->next)
            if (part->kind == PRISM_COMMAND)
                write_command(lowering, module, part, earnings, edges);
        lowering_add(automata, lowering_automaton(lowering, module->node->where, module->node->word,
                                                  edges, NULL));
    }
    return automata;
}
