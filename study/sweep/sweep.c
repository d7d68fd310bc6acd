#include "study/sweep/sweep.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static bool too_many(Error *error) {
    return error_set(error, NOWHERE, "a sweep has at most %d points", MAX_SWEEP_POINTS);
}

/* Up to the first comma outside all brackets. */
static size_t value_length(const char *text) {
    size_t length = 0;
    for (int depth = 0; text[length] && (text[length] != ',' || depth > 0); length++)
        depth += (strchr("([", text[length]) != NULL) - (strchr(")]", text[length]) != NULL);
    return length;
}

static bool add_range(Sweep *sweep, Axis *axis, const char *value, Error *error) {
    char *dots = NULL, *end = NULL;
    long long first = strtoll(value, &dots, 10), last = 0;
    dots += strspn(dots, " ");
    if (dots != value && strncmp(dots, "..", 2) == 0)
        last = strtoll(dots + 2, &end, 10);
    if (!end || end == dots + 2 || end[strspn(end, " ")] || last < first)
        return error_set(
            error, NOWHERE,
            "-D %s: a range is two whole numbers, the lower first, as in 3..10; not '%s'",
            axis->name, value);
    if ((double)last - (double)first >= MAX_SWEEP_POINTS)
        return too_many(error);
    for (long long i = 0; i <= last - first; i++)
        ARRAY_PUSH(axis->values, arena_format(&sweep->arena, "%lld", first + i));
    return true;
}

static bool add_values(Sweep *sweep, Axis *axis, const char *text, Error *error) {
    for (const char *at = text;; at++) {
        size_t length = value_length(at);
        bool after_digit = at > text + 1 && isdigit((unsigned char)at[-2]);
        if (after_digit && at[0] == '0' && isdigit((unsigned char)at[1]))
            return error_set(
                error, NOWHERE,
                "-D %s=%s looks like a decimal comma; write a point, since commas separate "
                "the values of a sweep",
                axis->name, text);
        const char *value = arena_format(&sweep->arena, "%.*s", (int)length, at);
        value += strspn(value, " ");
        if (!*value)
            return error_set(error, NOWHERE, "-D %s=%s has an empty value", axis->name, text);
        size_t name =
            strspn(value, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789");
        if (at > text && isalpha((unsigned char)*value) && value[name] == '=' &&
            value[name + 1] != '=')
            return error_set(error, NOWHERE,
                             "-D %s=%s: commas separate the values of a sweep; give each parameter "
                             "a -D of its own",
                             axis->name, text);
        if (strstr(value, "..") && !strpbrk(value, "([")) {
            if (!add_range(sweep, axis, value, error))
                return false;
        } else {
            ARRAY_PUSH(axis->values, value);
        }
        at += length;
        if (!*at)
            return true;
    }
}

bool sweep_plan(Sweep *sweep, const Overrides *overrides, Error *error) {
    *sweep = (Sweep){.setting_count = 1, .point_count = 1};
    for (size_t i = 0; i < overrides->definition_count; i++) {
        const char *definition = overrides->definitions[i],
                   *closing = *definition == '"' ? strstr(definition + 1, "\"=") : NULL;
        const char *equals = closing ? closing + 1 : strchr(definition, '=');
        ARRAY_PUSH(sweep->axes,
                   (Axis){.name = arena_format(&sweep->arena, "%.*s", (int)(equals - definition),
                                               definition)});
        Axis *axis = &sweep->axes.items[i];
        if (!add_values(sweep, axis, equals + 1, error))
            return false;
        sweep->point_count = sweep->setting_count *= axis->values.count;
        if (sweep->point_count > MAX_SWEEP_POINTS)
            return too_many(error);
    }
    return true;
}

const char *sweep_value(const Sweep *sweep, size_t point, size_t axis) {
    for (size_t later = sweep->axes.count - 1; later > axis; later--)
        point /= sweep->axes.items[later].values.count;
    return sweep->axes.items[axis].values.items[point % sweep->axes.items[axis].values.count];
}

static Net *read_setting(Sweep *sweep, size_t setting, Errors *errors) {
    for (size_t i = 0; i < sweep->axes.count; i++)
        net_template_set(&sweep->model, sweep->axes.items[i].name, sweep_value(sweep, setting, i));
    return net_template_make(&sweep->model, errors);
}

/* Appends a point for each setting; or none, and `*setting` says which has errors. */
static bool read_settings(Sweep *sweep, Errors *errors, size_t *setting) {
    Net **nets = sweep->nets + sweep->point_count;
    for (*setting = 0; *setting < sweep->setting_count; ++*setting) {
        nets[*setting] = read_setting(sweep, *setting, errors);
        if (nets[*setting])
            continue;
        for (size_t i = 0; i < *setting; i++)
            net_free(nets[i]);
        return false;
    }
    sweep->point_count += sweep->setting_count;
    return true;
}

/* Appends the values of the axes that are swept. */
static PointName with_setting(const Sweep *sweep, size_t point, PointName name) {
    for (size_t i = 0, used = strlen(name.text); i < sweep->axes.count && used < sizeof name.text;
         i++)
        if (sweep->axes.items[i].values.count > 1)
            used += (size_t)snprintf(name.text + used, sizeof name.text - used, "%s%s=%s",
                                     used ? ", " : "", sweep->axes.items[i].name,
                                     sweep_value(sweep, point, i));
    return name;
}

/* `errors` are those of one property. Fails, with the model's own errors, if it is at fault. */
static bool refuse_property(Sweep *sweep, size_t setting, Errors *errors) {
    Overrides *question = &sweep->model.overrides;
    Error refusal = errors->items[0], named;
    error_set(&named, NOWHERE, "the property '%.100s' cannot be asked%s%s: %s", question->property,
              sweep->setting_count > 1 ? " at " : "",
              with_setting(sweep, setting, (PointName){""}).text, refusal.message);
    memcpy(refusal.message, named.message, sizeof named.message);
    question->property = NULL;
    question->goal = "false";
    Net *net = read_setting(sweep, setting, errors);
    question->goal = NULL;
    if (!net)
        return false;
    net_free(net);
    ARRAY_PUSH(sweep->refusals, refusal);
    return true;
}

bool sweep_read(Sweep *sweep, const NetFile *file, Overrides overrides, bool all_properties,
                Errors *errors, size_t *point) {
    sweep->model = net_template_new(file, &overrides);
    bool is_chosen =
        overrides.property || overrides.goal || overrides.taboo || overrides.measure_count;
    PropertyNames names = all_properties && !is_chosen
                              ? net_property_names(file, overrides.properties, &sweep->arena)
                              : (PropertyNames){0};
    size_t most = sweep->setting_count * (names.count ? names.count : 1);
    sweep->point_count = 0;
    if (most > MAX_SWEEP_POINTS)
        return errors_add(errors, NOWHERE,
                          "the file's %zu properties make more than %d points; give --property",
                          names.count, MAX_SWEEP_POINTS);
    sweep->nets = arena_allocate(&sweep->arena, most, sizeof *sweep->nets);
    if (names.count < 2)
        return read_settings(sweep, errors, point);
    for (size_t i = 0; i < names.count; i++) {
        sweep->model.overrides.property = names.items[i];
        if (read_settings(sweep, errors, point)) {
            ARRAY_PUSH(sweep->properties, names.items[i]);
        } else if (!refuse_property(sweep, *point, errors)) {
            sweep->properties.count = 0;
            return false;
        }
    }
    return true;
}

void sweep_free(Sweep *sweep) {
    for (size_t i = 0; sweep->nets && i < sweep->point_count; i++)
        net_free(sweep->nets[i]);
    for (size_t i = 0; i < sweep->axes.count; i++)
        memory_free(sweep->axes.items[i].values.items);
    memory_free(sweep->axes.items);
    memory_free((void *)sweep->properties.items);
    memory_free(sweep->refusals.items);
    net_template_free(&sweep->model);
    arena_release(&sweep->arena);
}

PointName sweep_point_name(const Sweep *sweep, size_t point) {
    PointName name = {""};
    if (sweep->properties.count)
        snprintf(name.text, sizeof name.text, "property '%s'",
                 measure_label(sweep->properties.items[point / sweep->setting_count]).text);
    return with_setting(sweep, point, name);
}
