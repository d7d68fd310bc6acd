/* The parallel composition of the modules, as synchronisation vectors. A process is a table from
 * each of its actions to the ways in which it can take it, and a way is a table from modules to
 * their own actions. Hidden actions stand under the empty name. One more automaton takes part in
 * the steps that earn a reward, so that it is earned once. */
#include "parser/prism/lowering.h"

#include <string.h>

/* Each vector has an entry for every module. */
enum { MAX_ENTRIES = 20000000 };

typedef struct {
    PrismLowering *lowering;
    json_t *unused; /* a table of the modules that the system has not named yet */
} Composer;

#define EACH_MEMBER(object)                                                                        \
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))

static json_t *ways_of(PrismLowering *lowering, json_t *process, const char *action) {
    if (!json_object_get(process, action))
        lowering_set(process, action, lowering_list(lowering));
    return json_object_get(process, action);
}

static void add_ways(PrismLowering *lowering, json_t *process, const char *action,
                     const json_t *ways) {
    json_t *list = ways_of(lowering, process, action);
    for (size_t i = 0; i < json_array_size(ways); i++)
        lowering_add(list, json_array_get(ways, i));
}

static json_t *process_of(PrismLowering *lowering, const PrismModule *module) {
    json_t *process = lowering_object(lowering, NOWHERE, NULL);
    EACH_MEMBER(module->actions) {
        const char *action = json_object_iter_key(at);
        lowering_add(ways_of(lowering, process, action),
                     lowering_object(lowering, module->node->where, module->node->word,
                                     lowering_text(lowering, action), NULL));
    }
    return process;
}

static const PrismNode *listed(const PrismNode *list, const char *action) {
    const PrismNode *item = list->first;
    while (item && strcmp(item->word, action) != 0)
        item = item->next;
    return item;
}

static json_t *joint_ways(PrismLowering *lowering, Location where, const json_t *first,
                          const json_t *second) {
    json_t *joint = lowering_list(lowering);
    for (size_t i = 0; i < json_array_size(first); i++)
        for (size_t j = 0; j < json_array_size(second) && !lowering->refusal; j++) {
            json_t *way = json_array_size(second) == 1 ? json_array_get(first, i)
                                                       : lowering_object(lowering, where, NULL);
            if (json_object_update(way, json_array_get(first, i)) != 0 ||
                json_object_update(way, json_array_get(second, j)) != 0)
                out_of_memory();
            lowering_add(joint, way);
        }
    return joint;
}

/* It changes `left`. They synchronise on the actions of `shared`, or without that list on all that
 * both have, unless they are only interleaved. */
static json_t *in_parallel(PrismLowering *lowering, Location where, json_t *left, json_t *right,
                           const PrismNode *shared, bool interleaves) {
    for (const PrismNode *action = shared ? shared->first : NULL; action; action = action->next) {
        ways_of(lowering, left, action->word);
        ways_of(lowering, right, action->word);
    }
    EACH_MEMBER(right) {
        const char *action = json_object_iter_key(at);
        if (*action && !interleaves &&
            (shared ? listed(shared, action) != NULL : json_object_get(left, action) != NULL))
            lowering_set(left, action,
                         joint_ways(lowering, where, json_object_get(left, action),
                                    json_object_iter_value(at)));
        else
            add_ways(lowering, left, action, json_object_iter_value(at));
    }
    return left;
}

/* The list has names to hide, or pairs. */
static json_t *with_actions_renamed(PrismLowering *lowering, json_t *process,
                                    const PrismNode *list) {
    json_t *renamed = lowering_object(lowering, NOWHERE, NULL);
    EACH_MEMBER(process) {
        const PrismNode *item = listed(list, json_object_iter_key(at));
        add_ways(lowering, renamed,
                 !item         ? json_object_iter_key(at)
                 : item->first ? item->first->word
                               : "",
                 json_object_iter_value(at));
    }
    return renamed;
}

static json_t *compose(const Composer *composer, const PrismNode *node) {
    PrismLowering *lowering = composer->lowering;
    size_t number = 0;
    if (node->kind == PRISM_NAME) {
        if (!jani_table_find(composer->unused, node->word, &number))
            lowering_refuse(lowering, node->where,
                            "'%.200s' is no module, or stands twice in the system", node->word);
        json_object_del(composer->unused, node->word);
        return lowering->refusal ? lowering_object(lowering, NOWHERE, NULL)
                                 : process_of(lowering, &lowering->modules.items[number]);
    }
    json_t *process = compose(composer, node->first);
    if (jani_among(node->word, "/ {}"))
        return with_actions_renamed(lowering, process, node->last);
    const PrismNode *shared = node->last->kind == PRISM_LIST ? node->last : NULL;
    for (const PrismNode *other = node->first->next; other != shared; other = other->next)
        process = in_parallel(lowering, node->where, process, compose(composer, other), shared,
                              strcmp(node->word, "|||") == 0);
    return process;
}

static json_t *whole_process(PrismLowering *lowering, const PrismNode *model) {
    const PrismNode *system = NULL;
    for (const PrismNode *statement = model->first; statement; statement = statement->next) {
        if (statement->kind == PRISM_SYSTEM && system)
            lowering_refuse(lowering, statement->where, "the model already has a 'system'");
        system = statement->kind == PRISM_SYSTEM ? statement : system;
    }
    Composer composer = {lowering, lowering_object(lowering, NOWHERE, NULL)};
    json_t *process = lowering_object(lowering, NOWHERE, NULL);
    for (size_t m = 0; m < lowering->modules.count && !lowering->refusal; m++)
        if (system)
            jani_table_set(composer.unused, lowering->modules.items[m].node->word, m);
        else
            in_parallel(lowering, model->where, process,
                        process_of(lowering, &lowering->modules.items[m]), NULL, false);
    process = system ? compose(&composer, system->first) : process;
    if (system && json_object_size(composer.unused))
        lowering_refuse(lowering, system->where, "the system lacks the module '%.200s'",
                        json_object_iter_key(json_object_iter(composer.unused)));
    return process;
}

static json_t *vector_of(PrismLowering *lowering, const json_t *way, json_t *result, bool earns) {
    json_t *vector = lowering_list(lowering);
    for (size_t m = 0; m < lowering->modules.count; m++) {
        json_t *action = json_object_get(way, lowering->modules.items[m].node->word);
        lowering_add(vector, action ? action : json_null());
    }
    return lowering_object(lowering, NOWHERE, "synchronise",
                           lowering_add(vector, earns ? result : json_null()), "result", result,
                           NULL);
}

static void check_earnings(PrismLowering *lowering, const json_t *actions) {
    for (size_t r = 0; r < lowering->rewards.count; r++)
        for (const PrismNode *earning = lowering->rewards.items[r]->first; earning;
             earning = earning->next)
            if (earning->word && *earning->word && !json_object_get(actions, earning->word))
                lowering_refuse(lowering, earning->where, "no command has the action '%.200s'",
                                earning->word);
}

static json_t *named_objects(PrismLowering *lowering, json_t *table) {
    json_t *list = lowering_list(lowering);
    EACH_MEMBER(table)
    lowering_add(list, lowering_object(lowering, NOWHERE, "name",
                                       lowering_text(lowering, json_object_iter_key(at)), NULL));
    return list;
}

void lowering_compose(PrismLowering *lowering, const PrismNode *model, json_t *root) {
    json_t *process = whole_process(lowering, model),
           *actions = lowering_object(lowering, NOWHERE, NULL),
           *automata = lowering_automata(lowering), *syncs = lowering_list(lowering),
           *edges = lowering_list(lowering), *elements = lowering_list(lowering);
    for (size_t m = 0; m < lowering->modules.count; m++)
        if (json_object_update(actions, lowering->modules.items[m].actions) != 0)
            out_of_memory();
    EACH_MEMBER(process) {
        const char *action = json_object_iter_key(at), *result = *action ? action : "hidden action";
        json_t *ways = json_object_iter_value(at), *earnings = lowering_earnings(lowering, action);
        jani_table_set(actions, result, 0);
        if (json_array_size(earnings))
            lowering_add(edges, lowering_edge(lowering, model->where, result, json_true(),
                                              lowering_number(lowering, 1), earnings));
        if ((json_array_size(syncs) + json_array_size(ways)) * lowering->modules.count >
            MAX_ENTRIES)
            lowering_refuse(lowering, model->where,
                            "the modules times their joint actions are more than the limit of %d",
                            MAX_ENTRIES);
        for (size_t i = 0; i < json_array_size(ways) && !lowering->refusal; i++)
            lowering_add(syncs,
                         vector_of(lowering, json_array_get(ways, i),
                                   lowering_text(lowering, result), json_array_size(earnings) > 0));
    }
    check_earnings(lowering, actions);
    lowering_add(automata, lowering_automaton(lowering, model->where, "the rewards", edges,
                                              lowering_earnings(lowering, NULL)));
    for (size_t i = 0; i < json_array_size(automata); i++)
        lowering_add(elements,
                     lowering_object(lowering, model->where, "automaton",
                                     json_object_get(json_array_get(automata, i), "name"), NULL));
    lowering_set(root, "actions", named_objects(lowering, actions));
    lowering_set(root, "automata", automata);
    lowering_set(
        root, "system",
        lowering_object(lowering, model->where, "elements", elements, "syncs", syncs, NULL));
}
