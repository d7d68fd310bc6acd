#include "tests/support/sweeps.h"

#include "tests/support/check.h"

Sweep sweep_from_file(const char *path, const char *definition, const char *measure) {
    Overrides overrides = {&definition, definition != NULL, &measure,
                           .measure_count = measure != NULL};
    NetFile file;
    Sweep sweep;
    Errors errors = {0};
    size_t point = 0;
    if (!net_file_load(path, &file, errors.items) ||
        !sweep_plan(&sweep, &overrides, errors.items) ||
        !sweep_read(&sweep, &file, overrides, true, &errors, &point))
        fail_msg("%s", errors.items[0].message);
    memory_free(file.bytes);
    return sweep;
}

Request request_for(const char *method, uint64_t runs) {
    return (Request){{.precision = 0.01,
                      .confidence = 0.95,
                      .time_limit = 1e6,
                      .runs = runs,
                      .seed = 7,
                      .threads = 1,
                      .memory = 512000000,
                      .zone_budget = 1,
                      .bias = 0.5},
                     .method = method_named(method, strlen(method))};
}
