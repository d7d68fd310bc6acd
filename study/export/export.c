#include "study/export/export.h"

#include "model/base/memory.h"
#include "study/export/dot.h"
#include "study/export/formats.h"

#include <string.h>
#include <strings.h>

static bool write_dot(const Net *net, FILE *out, Error *error) {
    (void)error;
    export_write_dot(net, out);
    return true;
}

static const ExportFormat FORMATS[] = {
    {"spn", NULL, export_write_spn, false},  {"prism", "sm", export_write_prism, true},
    {"jani", NULL, export_write_jani, true}, {"pnml", NULL, export_write_pnml, false},
    {"dot", "gv", write_dot, false},         {"svg", NULL, export_write_svg, false},
};

const ExportFormat *export_format_named(const char *word) {
    for (const ExportFormat *format = FORMATS; format < FORMATS + LENGTH(FORMATS); format++)
        if (strcasecmp(word, format->name) == 0 ||
            (format->other_ending && strcasecmp(word, format->other_ending) == 0))
            return format;
    return NULL;
}

bool export_loses_hints(const ExportFormat *format, const Net *net, Error *warning) {
    for (uint32_t t = 0; format->lacks_hints && t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        if (transition->order_given || transition->role_given) {
            error_set(warning, transition->where,
                      "%s has no place for 'order' and 'role' clauses, as on '%s'; they steer the "
                      "sampling, and no measure depends on them",
                      format->name, transition->name);
            return true;
        }
    }
    return false;
}
