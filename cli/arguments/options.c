#include "cli/arguments/options.h"

#include "cli/arguments/command.h"
#include "cli/arguments/values.h"
#include "cli/output/output.h"
#include "model/base/memory.h"
#include "parser/source/spelling.h"
#include "sim/plan/methods.h"

#include <omp.h>
#include <stddef.h>
#include <string.h>
#include <strings.h>

enum { MOST_THREADS = 1024, MOST_CURVE_POINTS = 1000 };

typedef enum {
    KIND_SWITCH,  /* a bool */
    KIND_TEXT,    /* a string */
    KIND_NUMBER,  /* a double within `range` */
    KIND_WHOLE,   /* a uint64_t within `range` */
    KIND_SPECIAL, /* set by `take` */
} OptionKind;

typedef struct {
    const char *name;
    const char *value; /* what the help calls it; NULL if the option takes none */
    const char *help;
    unsigned commands; /* a bit for each CommandNumber */
    OptionKind kind;
    size_t field;
    Range range;
    bool (*take)(Options *options, const char *name, const char *value, Error *error);
} OptionForm;

static const char *const FORMAT_NAMES[] = {"text", "json", "csv", "dot", "svg"};

static void append(const char *const **list, size_t *count, const char *text) {
    const char **grown = memory_reallocate((void *)*list, *count + 1, sizeof *grown);
    grown[(*count)++] = text;
    *list = grown;
}

static bool take_definition(Options *options, const char *name, const char *value, Error *error) {
    const char *equals = strchr(value, '=');
    if (!equals || equals == value || !equals[1])
        return error_set(error, NOWHERE, "%s takes name=value, as in '-D n=10', not '%s'", name,
                         value);
    append(&options->overrides.definitions, &options->overrides.definition_count, value);
    return true;
}

static bool take_measure(Options *options, const char *name, const char *value, Error *error) {
    (void)name, (void)error;
    append(&options->overrides.measures, &options->overrides.measure_count, value);
    return true;
}

static bool take_marking(Options *options, const char *name, const char *value, Error *error) {
    (void)name, (void)error;
    ARRAY_PUSH(options->at, value);
    return true;
}

/* Serves --format F, and --json and --csv, whose names are the format's. */
static bool take_format(Options *options, const char *name, const char *value, Error *error) {
    const char *wanted = value ? value : name + 2;
    for (size_t i = 0; i < LENGTH(FORMAT_NAMES); i++) {
        if (strcmp(wanted, FORMAT_NAMES[i]) != 0)
            continue;
        if (options->format_given && options->format != (Format)i)
            return error_set(error, NOWHERE, "the output cannot be both %s and %s",
                             FORMAT_NAMES[options->format], wanted);
        options->format = (Format)i;
        options->format_given = true;
        return true;
    }
    return error_set(error, NOWHERE, "%s takes text, json, csv, dot or svg, not '%s'", name,
                     wanted);
}

static bool reject_method(const char *name, size_t length, Error *error) {
    char known[256] = "";
    for (size_t i = 0, used = 0; i < METHOD_COUNT && used < sizeof known; i++)
        used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "",
                                 METHODS[i].name);
    return error_set(error, NOWHERE, "there is no method '%.*s'; the methods are %s", (int)length,
                     name, known);
}

static bool take_method(Options *options, const char *name, const char *value, Error *error) {
    if (strchr(value, ','))
        return error_set(error, NOWHERE,
                         "%s takes one method; 'compare' takes several, with --methods", name);
    options->method = method_named(value, strlen(value));
    return options->method || reject_method(value, strlen(value), error);
}

static bool take_methods(Options *options, const char *name, const char *value, Error *error) {
    (void)name;
    options->methods.count = 0;
    for (const char *at = value;; at++) {
        at += strspn(at, " ");
        size_t length = strcspn(at, ", ");
        const Method *method = method_named(at, length);
        if (!method)
            return reject_method(at, length, error);
        ARRAY_PUSH(options->methods, method);
        at += length + strspn(at + length, " ");
        if (!*at)
            return true;
        at -= *at != ',';
    }
}

enum {
    TABULATING = 1 << RUN | 1 << COMPARE,
    ESTIMATING = TABULATING | 1 << REPORT,
    EVERY = (1 << COMMAND_COUNT) - 1,
    ON_NETS = EVERY & ~(1 << MERGE),
};

#define FIELD(name) offsetof(Options, name)

static const OptionForm FORMS[] = {
    {"-D", "NAME=VALUE", "set a parameter to an expression or a [list]; a,b,c or a..b sweeps it",
     ON_NETS, KIND_SPECIAL, .take = take_definition},
    {"--measure", "M", "ask for this measure, not the file's; repeatable", ON_NETS, KIND_SPECIAL,
     .take = take_measure},
    {"--goal", "EXPR", "replace the goal", ON_NETS, KIND_TEXT, .field = FIELD(overrides.goal)},
    {"--taboo", "EXPR", "replace the taboo set", ON_NETS, KIND_TEXT,
     .field = FIELD(overrides.taboo)},
    {"--properties", "FILE", "read the properties of a PRISM model from this file", ON_NETS,
     KIND_TEXT, .field = FIELD(properties)},
    {"--property", "P", "ask for one property: its name, its number or, for PRISM, its text",
     ON_NETS, KIND_TEXT, .field = FIELD(overrides.property)},
    {"--net", "NAME", "read this net of a file that has several", ON_NETS, KIND_TEXT,
     .field = FIELD(overrides.net)},
    {"--method", "M", "the method (auto)", ESTIMATING, KIND_SPECIAL, .take = take_method},
    {"--methods", "A,B,...", "the methods to compare", 1 << COMPARE | 1 << REPORT, KIND_SPECIAL,
     .take = take_methods},
    {"--precision", "R", "stop at a half-width of R times the estimate (0.01)", ESTIMATING,
     KIND_NUMBER, FIELD(settings.precision), .range = {0, 1, .open_low = true}},
    {"--runs", "N", "make exactly N runs instead", ESTIMATING, KIND_WHOLE, FIELD(settings.runs),
     .range = {1, 1e18}},
    {"--sample", NULL, "let auto choose among the samplers only, and solve nothing", ESTIMATING,
     KIND_SWITCH, .field = FIELD(settings.samples_only)},
    {"--curve", "N", "give a measure with a horizon at N times up to it", 1 << RUN | 1 << REPORT,
     KIND_WHOLE, FIELD(curve), .range = {1, MOST_CURVE_POINTS}},
    {"--time-limit", "S", "stop after S seconds for each result (60)", ON_NETS, KIND_NUMBER,
     FIELD(settings.time_limit), .range = {0, 1e9, .open_low = true}},
    {"--confidence", "C", "the interval's level (0.95)", ESTIMATING, KIND_NUMBER,
     FIELD(settings.confidence), .range = {0, 1, .open_low = true, .open_high = true}},
    {"--seed", "N", "the seed (fresh, and printed)", ESTIMATING, KIND_WHOLE, FIELD(settings.seed),
     .range = {0, 0x1p63, .open_high = true}},
    {"--sensitivity", "A,B,...", "derivatives by these parameters, or by all", ESTIMATING,
     KIND_TEXT, .field = FIELD(sensitivity)},
    {"--bias", "P", "the failures' share in failure biasing (0.5)", ESTIMATING, KIND_NUMBER,
     FIELD(settings.bias), .range = {0, 1, .open_low = true, .open_high = true}},
    {"--importance", "EXPR", "splitting: a whole number that rises towards the goal", ESTIMATING,
     KIND_TEXT, .field = FIELD(overrides.importance)},
    {"--factor", "G", "splitting: levels by sequential Monte Carlo, with this factor", ESTIMATING,
     KIND_WHOLE, FIELD(settings.factor), .range = {2, 1000}},
    {"--effort", "N", "runs (128) or successes (64) at each level of fixed splitting", ESTIMATING,
     KIND_WHOLE, FIELD(settings.effort), .range = {2, 1e6}},
    {"--weighted", NULL, "fixed-effort: multiply the effort by each level's factor", ESTIMATING,
     KIND_SWITCH, .field = FIELD(settings.weighted)},
    {"--threads", "N", "the number of threads (the cores available)", ESTIMATING, KIND_WHOLE,
     FIELD(threads), .range = {1, MOST_THREADS}},
    {"--memory", "MB", "the most memory for stored markings, in megabytes (512)", ESTIMATING,
     KIND_NUMBER, FIELD(megabytes), .range = {0, 1e7, .open_low = true}},
    {"--zone-budget", "X", "work for the zone graph; 1 is about a second's (1)", ON_NETS,
     KIND_NUMBER, FIELD(settings.zone_budget), .range = {0, 1e6}},
    {"--at", "P=N,...", "explain a marking; places not named are 0; repeatable", 1 << ZONES,
     KIND_SPECIAL, .take = take_marking},
    {"--verify", NULL, "prove the distances for all markings", 1 << ZONES, KIND_SWITCH,
     .field = FIELD(verify)},
    {"--to", "F", "spn, prism, jani, pnml, dot or svg", 1 << EXPORT, KIND_TEXT, .field = FIELD(to)},
    {"--format", "F", "text, json, csv, dot or svg, where the command has it", EVERY, KIND_SPECIAL,
     .take = take_format},
    {"--json", NULL, "the same as --format json", EVERY, KIND_SPECIAL, .take = take_format},
    {"--csv", NULL, "the same as --format csv", TABULATING | 1 << MERGE, KIND_SPECIAL,
     .take = take_format},
    {"-o", "FILE", "write to FILE; its ending sets the format, if none is given", EVERY, KIND_TEXT,
     .field = FIELD(output)},
    {"--resume", NULL, "go on from the state that a run with this -o left", ESTIMATING, KIND_SWITCH,
     .field = FIELD(resume)},
    {"--quiet", NULL, "print results, warnings and errors only", EVERY, KIND_SWITCH,
     .field = FIELD(quiet)},
    {"--verbose", NULL, "tell on standard error what is tried, what it costs, and why it is chosen",
     ESTIMATING, KIND_SWITCH, .field = FIELD(verbose)},
    {"--strict", NULL, "exit with 3 after a warning", EVERY, KIND_SWITCH, .field = FIELD(strict)},
    {"--help", NULL, "show this text", EVERY, KIND_SWITCH, .field = FIELD(help)},
    {"--version", NULL, "show the version", EVERY, KIND_SWITCH, .field = FIELD(version)},
};

void options_describe(const Command *command, FILE *out) {
    for (size_t i = 0; i < LENGTH(FORMS); i++) {
        const OptionForm *form = &FORMS[i];
        if (command && !(form->commands >> (command - COMMANDS) & 1))
            continue;
        fprintf(out, "  %s %-*s  %s\n", form->name, 21 - (int)strlen(form->name),
                form->value ? form->value : "", form->help);
    }
}

/* Finds the option in `word`, and a value joined to it as in --runs=5 and -Dn=5. */
static const OptionForm *find_form(const char *word, const char **joined) {
    if (strcmp(word, "-h") == 0)
        word = "--help";
    for (size_t i = 0; i < LENGTH(FORMS); i++) {
        size_t length = strlen(FORMS[i].name);
        if (strncmp(word, FORMS[i].name, length) != 0)
            continue;
        if (length == 2 || !word[length] || word[length] == '=') {
            *joined = word[length] ? word + length + (length > 2) : NULL;
            return &FORMS[i];
        }
    }
    return NULL;
}

static bool reject_option(const char *word, Error *error) {
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    Spelling spelling = {.word = name};
    for (size_t i = 0; i < LENGTH(FORMS); i++)
        spelling_offer(&spelling, FORMS[i].name);
    return error_set(error, NOWHERE, "there is no option '%s'%s", name,
                     spelling_suggestion(&spelling, "").text);
}

static bool take(Options *options, const OptionForm *form, const char *value, Error *error) {
    void *field = (char *)options + form->field;
    if (form->value && !value)
        return error_set(error, NOWHERE, "%s needs a value: %s %s", form->name, form->name,
                         form->value);
    if (!form->value && value)
        return error_set(error, NOWHERE, "%s takes no value", form->name);
    switch (form->kind) {
    case KIND_SWITCH:
        *(bool *)field = true;
        return true;
    case KIND_TEXT:
        *(const char **)field = value;
        return true;
    case KIND_NUMBER:
        return value_number(form->name, value, form->range, field, error);
    case KIND_WHOLE:
        return value_whole(form->name, value, form->range, field, error);
    default:
        return form->take(options, form->name, value, error);
    }
}

static bool take_operand(Options *options, const char *word, Error *error) {
    for (size_t i = 0; i < COMMAND_COUNT && !options->command; i++)
        if (strcmp(word, COMMANDS[i].name) == 0) {
            options->command = &COMMANDS[i];
            return true;
        }
    if (!options->paths.count || options->command == &COMMANDS[MERGE]) {
        ARRAY_PUSH(options->paths, word);
        return true;
    }
    Spelling spelling = {.word = options->paths.items[0]};
    for (size_t i = 0; i < COMMAND_COUNT && !options->command; i++)
        spelling_offer(&spelling, COMMANDS[i].name);
    if (spelling.nearest)
        return error_set(error, NOWHERE, "there is no command '%s'%s", options->paths.items[0],
                         spelling_suggestion(&spelling, "").text);
    return error_set(error, NOWHERE, "one net at a time: both '%s' and '%s' were given%s",
                     options->paths.items[0], word,
                     strstr(word, ".props") || strstr(word, ".csl")
                         ? "; put --properties before the second"
                         : "");
}

static void take_format_from_ending(Options *options) {
    const char *ending = options->output ? strrchr(options->output, '.') : NULL;
    for (size_t i = 0; ending && !options->format_given && i < LENGTH(FORMAT_NAMES); i++)
        if (strcasecmp(ending + 1, FORMAT_NAMES[i]) == 0 && options->command->formats >> i & 1)
            options->format = (Format)i;
}

static bool check_whole(Options *options, const bool *given, Error *error) {
    const Command *command = options->command =
        options->command ? options->command : &COMMANDS[RUN];
    if (!options->paths.count)
        return error_set(error, NOWHERE, "no %s was given", command->on_results ? "result" : "net");
    for (size_t i = 0; i < LENGTH(FORMS); i++)
        if (given[i] && !(FORMS[i].commands >> (command - COMMANDS) & 1))
            return error_set(error, NOWHERE, "'%s' has no option %s", command->name, FORMS[i].name);
    take_format_from_ending(options);
    if (!(command->formats >> options->format & 1))
        return error_set(error, NOWHERE, "'%s' cannot write %s", command->name,
                         FORMAT_NAMES[options->format]);
    if (options->at.count && options->verify)
        return error_set(error, NOWHERE,
                         "--verify speaks of all markings, so it does not go with --at");
    if (options->at.count && options->format != FORMAT_TEXT && options->format != FORMAT_JSON)
        return error_set(error, NOWHERE, "--at gives text or JSON, not a picture");
    if (command == &COMMANDS[COMPARE] && options->method && !options->methods.count)
        ARRAY_PUSH(options->methods, options->method);
    if (command == &COMMANDS[REPORT] && !options->output)
        return error_set(error, NOWHERE, "'report' needs a file to write: -o FILE.html");
    if (options->resume && !output_is_file(options->output))
        return error_set(error, NOWHERE, "--resume needs the -o FILE of the run that is to go on");
    options->seed_given = options->settings.seed != NO_SEED;
    if (!options->seed_given)
        options->settings.seed = value_fresh_seed();
    unsigned cores = (unsigned)omp_get_max_threads();
    options->settings.threads = options->threads       ? (unsigned)options->threads
                                : cores < MOST_THREADS ? cores
                                                       : MOST_THREADS;
    options->settings.memory = (size_t)(options->megabytes * 1e6);
    return true;
}

static Options defaults(void) {
    return (Options){.settings = {.precision = 0.01,
                                  .confidence = 0.95,
                                  .time_limit = 60,
                                  .seed = NO_SEED,
                                  .zone_budget = 1,
                                  .bias = 0.5},

                     .megabytes = 512};
}

bool options_parse(int argc, char **argv, Options *options, Error *error) {
    *options = defaults();
    options->words = argv + (argc > 0);
    bool given[LENGTH(FORMS)] = {false}, only_operands = false;
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i], *value = NULL;
        if (!only_operands && strcmp(word, "--") == 0) {
            only_operands = true;
            continue;
        }
        if (only_operands || word[0] != '-' || !word[1]) {
            if (!take_operand(options, word, error))
                return false;
            continue;
        }
        const OptionForm *form = find_form(word, &value);
        if (!form)
            return reject_option(word, error);
        if (form->value && !value && i + 1 < argc)
            value = argv[++i];
        if (!take(options, form, value, error))
            return false;
        given[form - FORMS] = true;
    }
    return options->help || options->version || check_whole(options, given, error);
}

void options_free(Options *options) {
    memory_free((void *)options->overrides.definitions);
    memory_free((void *)options->overrides.measures);
    memory_free(options->methods.items);
    memory_free(options->paths.items);
    memory_free((void *)options->at.items);
}
