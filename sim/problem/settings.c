#include "sim/problem/settings.h"

#include <stdarg.h>

Settings settings_for_pilot(const Settings *settings, double precision) {
    Settings pilot = *settings;
    pilot.pilot = true;
    pilot.runs = pilot.step_budget = 0;
    pilot.precision = precision;
    pilot.threads = 1;
    pilot.progress = NULL;
    pilot.cluster = NULL;
    pilot.journal = NULL;
    return pilot;
}

const char *settings_other_method(const Settings *settings) {
    return settings->is_chosen ? "another --method" : "--method auto";
}

const char *settings_remedy(const Settings *settings, const Result *result) {
    return result->has_bounds    ? "ask for a finer --precision, with more --memory"
           : settings->is_chosen ? "try --method exact or --method bounds"
                                 : "try --method auto";
}

void settings_trace(const Settings *settings, const char *format, ...) {
    if (!settings->trace && !settings->activity)
        return;
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (settings->trace)
        settings->trace(line);
    if (settings->activity)
        settings->activity(settings->activity_owner, line);
}
