/* The JSON nodes of a translated document. */
#include "parser/prism/lowering.h"

#include <stdarg.h>
#include <stdio.h>

/* Jansson takes some 400 bytes for an object with its members. */
enum { MAX_OBJECTS = 2000000, MOST_IN_A_ROW = 32 };

void lowering_refuse(PrismLowering *lowering, Location where, const char *format, ...) {
    if (lowering->refusal)
        return;
    char message[540];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    lowering->refusal = arena_format(lowering->arena, "%s", message);
    lowering->refused_at = where;
}

json_t *lowering_add(json_t *list, json_t *item) {
    if (json_array_append(list, item) != 0)
        out_of_memory();
    return list;
}

json_t *lowering_set(json_t *object, const char *key, json_t *value) {
    if (value && json_object_set_nocheck(object, key, value) != 0)
        out_of_memory();
    return object;
}

json_t *lowering_object(PrismLowering *lowering, Location where, ...) {
    json_t *object = jani_keep(&lowering->document, json_object());
    va_list members;
    va_start(members, where);
    for (const char *key = NULL; (key = va_arg(members, const char *));)
        lowering_set(object, key, va_arg(members, json_t *));
    va_end(members);
    ARRAY_PUSH(lowering->document.spots, (JaniSpot){object, where});
    if (lowering->document.spots.count > MAX_OBJECTS)
        lowering_refuse(
            lowering, where,
            "written out, the model has more than the limit of %d operations and declarations",
            MAX_OBJECTS);
    return object;
}

json_t *lowering_list(PrismLowering *lowering) {
    return jani_keep(&lowering->document, json_array());
}

json_t *lowering_text(PrismLowering *lowering, const char *text) {
    return jani_keep(&lowering->document, json_string_nocheck(text));
}

json_t *lowering_number(PrismLowering *lowering, double number) {
    return jani_keep(&lowering->document, json_real(number));
}

json_t *lowering_operation(PrismLowering *lowering, Location where, const char *operation,
                           json_t *left, json_t *right) {
    return lowering_object(lowering, where, "op", lowering_text(lowering, operation),
                           right ? "left" : "exp", left, "right", right, NULL);
}

/* A long chain is split into rows, so that its depth grows slowly. */
json_t *lowering_chain(PrismLowering *lowering, Location where, const char *operation,
                       const json_t *list) {
    json_t *rows = lowering_list(lowering), *row = NULL;
    for (size_t i = 0; i < json_array_size(list); i++) {
        row = i % MOST_IN_A_ROW
                  ? lowering_operation(lowering, where, operation, row, json_array_get(list, i))
                  : json_array_get(list, i);
        if ((i + 1) % MOST_IN_A_ROW == 0 || i + 1 == json_array_size(list))
            lowering_add(rows, row);
    }
    return json_array_size(rows) > 1 ? lowering_chain(lowering, where, operation, rows) : row;
}
