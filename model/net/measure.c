#include "model/net/measure.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define FORM(kind, answer, ...) [kind] = {__VA_ARGS__},
const MeasureForm MEASURE_FORMS[MEASURE_KINDS] = {MEASURE_ROWS(FORM)};

double measure_horizon(const Measure *measure) {
    return measure_has(measure, TRAIT_HORIZON) ? measure->horizon : INFINITY;
}

double measure_least_downtime(const Measure *measure) {
    return measure->downtime * (1 + 1e-8) + 1e-12 * measure->horizon;
}

MeasureName measure_name(const Measure *measure) {
    const MeasureForm *form = &MEASURE_FORMS[measure->kind];
    MeasureName name;
    if (measure_has(measure, TRAIT_REWARD))
        snprintf(name.text, sizeof name.text, form->arguments == 1 ? "%s(%s)" : "%s(%s, %.15g)",
                 form->name, measure->reward_text.text, measure->horizon);
    else if (measure_has(measure, TRAIT_WINDOW))
        snprintf(name.text, sizeof name.text,
                 isinf(measure->horizon) ? "%s(%.15g, 1/0)" : "%s(%.15g, %.15g)", form->name,
                 measure->opening, measure->horizon);
    else if (form->arguments == 0)
        snprintf(name.text, sizeof name.text, "%s", form->name);
    else if (form->arguments == 1)
        snprintf(name.text, sizeof name.text, "%s(%.15g)", form->name, measure->horizon);
    else
        snprintf(name.text, sizeof name.text, "%s(%.15g, %.15g)", form->name, measure->horizon,
                 measure->downtime);
    return name;
}

MeasureName measure_title(const Measure *measure) {
    MeasureName title;
    snprintf(title.text, sizeof title.text, "%s%s%.104s", measure->property.text,
             *measure->property.text ? ": " : "", measure_name(measure).text);
    return title;
}

MeasureLabel measure_label(const char *name) {
    MeasureLabel label;
    size_t length = strlen(name) < sizeof label.text ? strlen(name) : sizeof label.text - 4;
    while (length > 0 && ((unsigned char)name[length] & 0xC0) == 0x80)
        length--;
    snprintf(label.text, sizeof label.text, "%.*s%s", (int)length, name, name[length] ? "..." : "");
    return label;
}
