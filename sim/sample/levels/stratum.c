#include "sim/sample/levels/stratum.h"

#include "model/net/rewrite.h"
#include "sim/tuning/samplers.h"

_Static_assert(GAP_MOST_ALTERNATIVES <= 64, "each has a bit in a word");

void stratum_start(Stratum *stratum, const Problem *problem, const Aim *aim, const Expr *usual,
                   double ratio) {
    *stratum = (Stratum){aim, .last_level = AIM_LEVELS};
    stratum->classes =
        classes_find(problem->net, problem->target, &aim->gap, ratio, &stratum->arena);
    Exprs readings = {0};
    ARRAY_PUSH(readings, aim->gap.distance);
    ARRAY_PUSH(readings, aim->condition);
    ARRAY_PUSH(readings, usual ? usual : expr_number(&stratum->arena, 1));
    for (uint32_t i = 0; i < stratum->classes.place_class_count; i++)
        ARRAY_PUSH(readings, stratum->classes.totals[i]);
    for (size_t i = 0; i < aim->alternative_count; i++)
        ARRAY_PUSH(readings, aim->alternatives[i]);
    stratum->program =
        course_program(problem, &stratum->classes.transitions, readings.items, readings.count);
    memory_free(readings.items);
}

void stratum_free(Stratum *stratum) {
    program_free(&stratum->program);
    arena_release(&stratum->arena);
}
