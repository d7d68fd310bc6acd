#include "model/net/measure.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

const MeasureForm MEASURE_FORMS[MEASURE_KINDS] = {
    [MEASURE_REACH] = {"reach", "", 0, TRAIT_TABOO | TRAIT_FIRST_PASSAGE | TRAIT_UNTIMED,
                       "probability of the goal before the taboo set"},
    [MEASURE_REACH_BY] = {"reach", "(T)", 1, TRAIT_TABOO | TRAIT_FIRST_PASSAGE | TRAIT_HORIZON,
                          "the same, by time T"},
    [MEASURE_UNRELIABILITY] = {"unreliability", "(T)", 1,
                               TRAIT_FIRST_PASSAGE | TRAIT_HORIZON | TRAIT_MODULAR,
                               "probability of the goal by time T"},
    [MEASURE_MTTF] = {"mttf", "", 0,
                      TRAIT_FIRST_PASSAGE | TRAIT_LONG_RUN | TRAIT_MEAN_TIME | TRAIT_MODULAR,
                      "mean time until the goal"},
    [MEASURE_UNAVAILABILITY] = {"unavailability", "", 0,
                                TRAIT_AVAILABILITY | TRAIT_LONG_RUN | TRAIT_MODULAR,
                                "long-run share of time in the goal"},
    [MEASURE_POINT_UNAVAILABILITY] = {"point_unavailability", "(T)", 1,
                                      TRAIT_AVAILABILITY | TRAIT_HORIZON | TRAIT_INSTANT |
                                          TRAIT_MODULAR,
                                      "probability of being in the goal at time T"},
    [MEASURE_INTERVAL_UNAVAILABILITY] = {"interval_unavailability", "(T)", 1,
                                         TRAIT_AVAILABILITY | TRAIT_HORIZON | TRAIT_AVERAGED |
                                             TRAIT_MODULAR,
                                         "expected share of [0, T] in the goal"},
    [MEASURE_DOWNTIME_OVER] = {"downtime_over", "(T, D)", 2, TRAIT_HORIZON | TRAIT_DOWNTIME,
                               "probability of more than D time in the goal by time T"},
    [MEASURE_REACH_WITHIN] = {"reach", "(T1, T2)", 2,
                              TRAIT_TABOO | TRAIT_FIRST_PASSAGE | TRAIT_HORIZON | TRAIT_WINDOW,
                              "probability of the goal between T1 and T2, before the taboo set"},
    [MEASURE_MEAN] = {"mean", "(e)", 1, TRAIT_REWARD | TRAIT_LONG_RUN,
                      "long-run mean of the expression e"},
    [MEASURE_MEAN_AT] = {"mean", "(e, T)", 2, TRAIT_REWARD | TRAIT_HORIZON | TRAIT_INSTANT,
                         "mean of e at time T"},
    [MEASURE_ACCUMULATED_BY] = {"accumulated", "(e, T)", 2, TRAIT_REWARD | TRAIT_HORIZON,
                                "mean integral of e up to time T"},
    [MEASURE_ACCUMULATED] = {"accumulated", "(e)", 1,
                             TRAIT_REWARD | TRAIT_FIRST_PASSAGE | TRAIT_LONG_RUN,
                             "the same, until the goal"},
};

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
