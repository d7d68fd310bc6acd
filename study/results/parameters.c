#include "study/results/parameters.h"

#include <math.h>
#include <string.h>

static bool share_a_list(const Parameter *a, const Parameter *b) {
    return a->list && b->list && strcmp(a->list, b->list) == 0;
}

void parameters_write_json(JsonWriter *json, const Net *net) {
    json_open(json, "parameters", '{');
    for (uint32_t i = 0; i < net->parameter_count; i++) {
        const Parameter *parameter = &net->parameters[i];
        const char *key = parameter->list ? NULL : parameter->name;
        double number = parameter->value->value;
        if (parameter->list && !(i && share_a_list(parameter - 1, parameter)))
            json_open(json, parameter->list, '[');
        if (number == floor(number) && fabs(number) < 0x1p53)
            json_put_whole(json, key, (int64_t)number);
        else
            json_put_real(json, key, number);
        if (parameter->list &&
            !(i + 1 < net->parameter_count && share_a_list(parameter, parameter + 1)))
            json_close(json, ']');
    }
    json_close(json, '}');
}
