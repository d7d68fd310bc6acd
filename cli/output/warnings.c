#include "cli/output/warnings.h"

#include "cli/output/messages.h"
#include "study/results/advice.h"

static void print_line(const Answer *answer, const Sweep *sweep, const char *text) {
    PointName where = sweep ? sweep_point_name(sweep, answer->point) : (PointName){""};
    Error warning;
    error_set(&warning, NOWHERE, "%s by %s%s%s: %s", measure_name(&answer->result.measure).text,
              answer->result.method, *where.text ? " at " : "", where.text, text);
    message_warning(&warning);
}

bool warnings_print(const Answer *answers, size_t count, const Sweep *sweep) {
    bool warned = false;
    for (const Answer *answer = answers; answer < answers + count; answer++)
        for (size_t i = 0; i < answer_warning_count(answer); i++) {
            print_line(answer, sweep, answer_warning(answer, i).message);
            warned = true;
        }
    return warned;
}

bool warnings_print_advice(const Answer *answers, size_t count, const Sweep *sweep) {
    bool warned = false;
    for (const Answer *answer = answers; answer < answers + count; answer++)
        if (answer->result.warning_count) {
            print_line(answer, sweep, advice_for(answer, answers, count).text);
            warned = true;
        }
    return warned;
}
