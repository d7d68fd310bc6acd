#include "parser/build/ambiguities.h"

#include "model/base/memory.h"

#include "model/analysis/envelope.h"
#include "model/analysis/survey.h"

#include <stdlib.h>

enum { MOST_KEPT = 4, MOST_SURVEYS = 8 };

static bool is_never_met(Net *net, const Expr *condition) {
    Net asked = *net;
    asked.goal = condition;
    asked.taboo = expr_number(&net->arena, 0);
    Survey survey = survey_markings(&asked, SURVEY_RUNS);
    memory_free(survey.fired);
    return survey.complete && !survey.goal_seen;
}

void ambiguities_keep(Net *net, const Ambiguity *all, size_t count) {
    if (!count)
        return;
    TokenRange *envelope = envelope_find(net);
    Ambiguity *kept = arena_allocate(&net->arena, MOST_KEPT, sizeof *kept);
    unsigned surveys = 0;
    for (size_t i = 0; i < count && net->ambiguity_count < MOST_KEPT; i++)
        if (envelope_may_hold(envelope, all[i].condition) &&
            !(++surveys <= MOST_SURVEYS && is_never_met(net, all[i].condition)))
            kept[net->ambiguity_count++] = all[i];
    net->ambiguities = kept;
    memory_free(envelope);
}
