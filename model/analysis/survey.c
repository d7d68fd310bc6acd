#include "model/analysis/survey.h"

#include "model/analysis/timelock.h"
#include "model/net/firing.h"
#include "model/net/markings.h"

#include <string.h>

/* In nodes evaluated and tokens copied. It takes about 0.1 s, and at most 80 MB of markings. */
enum { BUDGET = 20000000, COST_OF_LOOK_UP = 32 };

typedef struct {
    const Net *net;
    Survey survey;
    MarkingSet seen;
    Tokens *marking;
    Firing *firings;
    Timelocks timelocks;
    uint64_t work;
} Search;

static uint64_t cost_of_a_marking(const Net *net) {
    uint64_t cost = (uint64_t)net->goal->size + net->taboo->size + net->place_count;
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        cost += (uint64_t)transition->inputs.count + transition->guard->size +
                (transition->rate && !transition->rate->constant ? transition->rate->size : 0);
    }
    return cost;
}

/* False at a fault, or if the budget ran out on the way. */
static bool add_successors(Search *search) {
    Effect effect;
    const Net *net = search->net;
    Survey *survey = &search->survey;
    uint32_t count = 0;
    survey->faulty = !net_firings(net, search->marking, search->firings, &count, &survey->fault) ||
                     (firings_are_immediate(net, search->firings, count) &&
                      !timelocks_check(&search->timelocks, search->marking, &survey->fault));
    for (uint32_t i = 0; i < count && !survey->faulty; i++) {
        uint32_t transition = search->firings[i].transition;
        search->work += net->place_count + COST_OF_LOOK_UP;
        survey->fired[transition] = true;
        survey->faulty =
            !net_fire_reversibly(net, transition, search->marking, &effect, &survey->fault);
        if (survey->faulty || search->work > BUDGET)
            return false;
        markings_add(&search->seen, search->marking);
        net_unfire(effect.arcs, search->marking);
    }
    return !survey->faulty;
}

static bool visit_all(Search *search, SurveyExtent extent) {
    const Net *net = search->net;
    uint64_t cost = cost_of_a_marking(net);
    for (uint32_t next = 0; next < search->seen.count; next++) {
        if (search->work > BUDGET)
            return false;
        search->work += cost;
        memcpy(search->marking, markings_get(&search->seen, next),
               net->place_count * sizeof *search->marking);
        bool goal = expr_holds(net->goal, search->marking);
        search->survey.goal_seen = search->survey.goal_seen || goal;
        if (extent == SURVEY_RUNS && (goal || (next && expr_holds(net->taboo, search->marking))))
            continue;
        if (!add_successors(search))
            return false;
    }
    return true;
}

Survey survey_markings(const Net *net, SurveyExtent extent) {
    Search search = {.net = net,
                     .survey = {.fired = memory_allocate(net->transition_count, sizeof(bool))},
                     .seen = markings_new(net->place_count),
                     .marking = memory_allocate(net->place_count, sizeof(Tokens)),
                     .firings = memory_allocate(net->transition_count, sizeof(Firing)),
                     .timelocks = timelocks_new(net, net->goal)};
    markings_add(&search.seen, net->initial);
    search.survey.complete = visit_all(&search, extent);
    search.survey.markings = search.seen.count;
    markings_free(&search.seen);
    timelocks_free(&search.timelocks);
    memory_free(search.marking);
    memory_free(search.firings);
    return search.survey;
}
