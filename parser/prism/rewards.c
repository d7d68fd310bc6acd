/* Reward structures. */
#include "parser/prism/lowering.h"
#include "parser/source/spelling.h"

#include <string.h>

void lowering_declare_rewards(PrismLowering *lowering) {
    json_t *titles = lowering_object(lowering, NOWHERE, NULL);
    lowering->reward_names = lowering_list(lowering);
    for (size_t r = 0; r < lowering->rewards.count; r++) {
        const PrismNode *structure = lowering->rewards.items[r];
        const char *title = structure->word;
        if (title && json_object_get(titles, title))
            lowering_refuse(lowering, structure->where,
                            "there is already a reward structure %.200s", title);
        if (title)
            jani_table_set(titles, title, r);
        json_t *name = lowering_text(
            lowering, lowering_fresh_name(
                          lowering, title ? arena_format(lowering->arena, "%.*s_reward",
                                                         (int)strlen(title) - 2, title + 1)
                                          : arena_format(lowering->arena, "reward_%zu", r + 1)));
        lowering_add(lowering->reward_names, name);
        lowering_add(lowering->variables,
                     lowering_object(lowering, structure->where, "name", name, "type",
                                     lowering_text(lowering, "real"), "transient", json_true(),
                                     "initial-value", lowering_number(lowering, 0), NULL));
    }
}

static json_t *amount_of(PrismLowering *lowering, const PrismNode *earning) {
    json_t *guard = lowering_expr(lowering, NULL, earning->first),
           *value = lowering_expr(lowering, NULL, earning->last);
    if (json_is_true(guard) || json_number_value(value) == 1)
        return json_is_true(guard) ? value : guard;
    return lowering_object(lowering, earning->where, "op", lowering_text(lowering, "ite"), "if",
                           guard, "then", value, "else", lowering_number(lowering, 0), NULL);
}

json_t *lowering_earnings(PrismLowering *lowering, const char *action) {
    json_t *assignments = lowering_list(lowering);
    for (size_t r = 0; r < lowering->rewards.count && !lowering->refusal; r++) {
        const PrismNode *structure = lowering->rewards.items[r];
        json_t *amounts = NULL;
        for (const PrismNode *earning = structure->first; earning; earning = earning->next)
            if (action ? earning->word && strcmp(earning->word, action) == 0 : !earning->word)
                amounts = lowering_add(amounts ? amounts : lowering_list(lowering),
                                       amount_of(lowering, earning));
        if (amounts)
            lowering_add(assignments,
                         lowering_object(lowering, structure->where, "ref",
                                         json_array_get(lowering->reward_names, r), "value",
                                         lowering_chain(lowering, structure->where, "+", amounts),
                                         NULL));
    }
    return assignments;
}

json_t *lowering_reward(PrismLowering *lowering, const PrismNode *query, bool *has_steps) {
    const PrismNode *index = query->first;
    Spelling spelling = {.word = index->kind == PRISM_QUOTED ? index->word : ""};
    for (size_t r = 0; r < lowering->rewards.count; r++) {
        const PrismNode *structure = lowering->rewards.items[r];
        if (structure->word)
            spelling_offer(&spelling, structure->word);
        if (index->kind != PRISM_NOTHING &&
            !(index->kind == PRISM_NUMBER && index->number == (double)(r + 1)) &&
            !(structure->word && prism_is(index, PRISM_QUOTED, structure->word)))
            continue;
        for (const PrismNode *earning = structure->first; earning; earning = earning->next)
            *has_steps |= earning->word != NULL;
        return json_array_get(lowering->reward_names, r);
    }
    lowering_refuse(lowering, index->kind == PRISM_NOTHING ? query->where : index->where,
                    "the model has no such reward structure%s",
                    spelling_suggestion(&spelling, "").text);
    return json_true();
}
