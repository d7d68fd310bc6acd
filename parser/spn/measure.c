#include "parser/spn/measure.h"

#include "parser/build/reward.h"
#include "parser/spn/resolve.h"

#include <stdio.h>

/* Several forms may share a name, and differ in their arguments. */
static bool find_form(Errors *errors, const SyntaxNode *call, MeasureKind *found) {
    Spelling spelling = {.word = call->name};
    const MeasureForm *named = NULL;
    for (*found = 0; *found < MEASURE_KINDS; ++*found) {
        const MeasureForm *form = &MEASURE_FORMS[*found];
        spelling_offer(&spelling, form->name);
        if (strcmp(form->name, call->name) != 0)
            continue;
        if (form->arguments == call->children.count)
            return true;
        named = !named || (form->arguments > named->arguments) == (call->children.count > 0)
                    ? form
                    : named;
    }
    if (named) {
        char usage[64];
        snprintf(usage, sizeof usage, "%s%s", named->name, named->usage);
        return resolve_report_arguments(errors, call, named->arguments, usage);
    }
    const char *some = "; try reach, unreliability(T), mttf, unavailability or mean(e)";
    return errors_add(errors, node_name_location(call), "unknown measure '%s'%s", call->name,
                      spelling_suggestion(&spelling, some).text);
}

void measure_statement_read(Elaborator *elaborator, NetBuilder *builder, const Statement *statement,
                            bool wanted) {
    Measure measure = {.where = statement->where};
    const SyntaxNode *node = statement->value->children.first;
    if (!find_form(builder->errors, statement->value, &measure.kind) || !wanted)
        return;
    if (measure_has(&measure, TRAIT_REWARD)) {
        const Expr *reward = elaborator_expr(elaborator, node);
        measure.reward = reward ? reward_of(builder, reward, node->where) : NULL;
        if (!measure.reward)
            return;
        node = node->next;
    }
    double *times[] = {&measure.opening, &measure.horizon, &measure.downtime};
    for (size_t i = !measure_has(&measure, TRAIT_WINDOW); node && i < LENGTH(times);
         node = node->next, i++) {
        const Expr *time = elaborator_constant(elaborator, node, "a measure's time");
        if (!time)
            return;
        *times[i] = expr_fix(time)->value;
    }
    builder_add_measure(builder, measure);
}
