#include "sim/problem/settings.h"

#include <stdarg.h>

Settings settings_for_pilot(const Settings *settings, double precision, uint64_t steps) {
    Settings pilot = *settings;
    pilot.pilot = true;
    pilot.runs = 0;
    pilot.precision = precision;
    pilot.step_budget = steps;
    pilot.progress = NULL;
    return pilot;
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
