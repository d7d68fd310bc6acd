#include "cli/arguments/command.h"

enum {
    TEXT = 1 << FORMAT_TEXT,
    JSON = 1 << FORMAT_JSON,
    CSV = 1 << FORMAT_CSV,
    PICTURES = 1 << FORMAT_DOT | 1 << FORMAT_SVG,
};

const Command COMMANDS[COMMAND_COUNT] = {
    [RUN] = {"run", "estimate every measure of the net (the word may be left out)",
             TEXT | JSON | CSV, .on_sweep = command_run},
    [COMPARE] = {"compare", "set methods side by side on the same budget", TEXT | JSON | CSV,
                 .on_sweep = command_compare},
    [ZONES] = {"zones", "show the zone graph, or explain one marking", TEXT | JSON | PICTURES,
               .on_net = command_zones},
    [CHECK] = {"check", "show what was understood, and warn of likely mistakes", TEXT | JSON,
               .on_net = command_check},
    [EXPORT] = {"export", "write the net in another format, or draw it", TEXT,
                .on_net = command_export},
    [REPORT] = {"report", "write an HTML page of results and pictures, to the file of -o", TEXT,
                .on_sweep = command_report},
    [MERGE] = {"merge", "pool JSON results of different seeds", TEXT | JSON | CSV,
               .on_results = command_merge},
};
