/* Choosing a property of the file, and asking it of the net. */
#include "parser/jani/jani_reader.h"
#include "parser/source/errors.h"

#include <stdio.h>
#include <string.h>

static bool can_be_asked(JaniReader *reader, const json_t *property) {
    reader->document.quiet = true;
    jani_question(reader, property);
    bool sound = !reader->document.failed;
    reader->document.quiet = reader->document.failed = false;
    return sound;
}

static void offer(JaniReader *reader, const json_t *properties, const char *lead) {
    char names[500] = "";
    size_t used = 0;
    for (size_t i = 0; i < json_array_size(properties); i++) {
        const json_t *property = json_array_get(properties, i);
        if (!can_be_asked(reader, property))
            continue;
        const char *name = jani_string(&reader->document, property, "name");
        bool fits = used + strlen(name) + sizeof ", , ..." < sizeof names;
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "",
                                 fits ? name : "...");
        if (!fits)
            break;
    }
    errors_add(
        reader->document.errors, NOWHERE, "%s; %s%s", lead,
        used ? "give --goal, or --property with one of: "
        : reader->document.is_translated && !json_array_size(properties)
            ? "give --properties with a file of them, --property with the text of one, or --goal"
            : "it has none that can be asked, so give --goal",
        names);
    reader->document.failed = true;
}

/* JANI's until also tests the first state, and a taboo set counts from the first firing. They
 * differ only for a start that is taboo and does not count as a goal, from which no run succeeds.
 */
static bool fails_at_once(const JaniQuestion *question, const Tokens *start) {
    return question->taboo && expr_holds(question->taboo, start) &&
           (question->goal_comes_later || !expr_holds(question->goal, start));
}

static void ask(JaniReader *reader, const json_t *property) {
    JaniQuestion question = jani_question(reader, property);
    if (reader->document.failed)
        return;
    const Overrides *overrides = reader->overrides;
    Net *net = reader->builder->net;
    if (!overrides->goal)
        net->goal = question.goal;
    if (!overrides->taboo)
        net->taboo = question.taboo;
    question.measure.where = jani_where(&reader->document, property);
    if (!overrides->goal)
        net->goal_where = question.measure.where;
    if (!overrides->goal && !overrides->taboo && !overrides->measure_count) {
        question.measure.property = measure_label(jani_string(&reader->document, property, "name"));
        if (fails_at_once(&question, reader->builder->initial.items))
            net->goal = reader->zero;
    } else {
        question.measure.threshold = (Threshold){EXPR_NUMBER, 0};
    }
    if (overrides->measure_count && !net->goal && builder_needs_goal(reader->builder))
        jani_refuse(&reader->document, property,
                    "the property is a reward without a goal, so give --goal");
    if (!overrides->measure_count && !builder_add_measure(reader->builder, question.measure))
        reader->document.failed = true;
}

void jani_read_property(JaniReader *reader) {
    JaniDocument *document = &reader->document;
    const char *wanted = reader->overrides->property;
    const json_t *properties = jani_objects(document, document->root, "properties"), *found = NULL;
    JANI_EACH(document, properties, i) {
        const json_t *property = json_array_get(properties, i);
        const char *name = jani_string(document, property, "name");
        if (wanted ? strcmp(name, wanted) != 0 : json_array_size(properties) != 1)
            continue;
        if (found)
            jani_refuse(document, property, "two properties are named '%s'", name);
        found = property;
    }
    if (document->failed)
        return;
    if (!found && wanted && strspn(wanted, "0123456789") == strlen(wanted))
        found = json_array_get(properties, strtoul(wanted, NULL, 10) - 1);
    if (found)
        ask(reader, found);
    else
        offer(reader, properties,
              wanted ? arena_format(reader->arena, "the model has no property '%.100s'", wanted)
                     : "no property of the model is chosen");
}
