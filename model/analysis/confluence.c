#include "model/analysis/confluence.h"

#include "model/analysis/survey.h"
#include "model/analysis/timelock.h"

#include <string.h>

/* Where the firings from a marking end: twice the number of a tangible marking, plus 1 if they meet
 * the goal. */
static const uint64_t END_UNKNOWN = UINT64_MAX, END_VARIES = UINT64_MAX - 1;

typedef struct {
    bool in_goal, is_choice;
    size_t first, count; /* of its successors, if it is vanishing */
    uint64_t end;
} Junction;

typedef struct {
    const Net *net;
    bool *is_open;
    bool stops_at_goal, has_taboo;
    MarkingSet seen;
    ARRAY(Junction) junctions; /* one for each marking */
    ARRAY(uint32_t) successors;
} Confluence;

static void visit(Confluence *search, Tokens *marking, Firing *firings) {
    const Net *net = search->net;
    Junction junction = {expr_holds(net->goal, marking), .first = search->successors.count,
                         .end = END_UNKNOWN};
    bool stops = junction.in_goal && search->stops_at_goal;
    Error ignored; /* the survey has met no fault */
    Effect effect;
    uint32_t count = 0;
    if (!stops)
        net_firings(net, marking, firings, &count, &ignored);
    bool vanishes = firings_are_immediate(net, firings, count);
    for (uint32_t i = 0; i < count; i++) {
        net_fire_reversibly(net, firings[i].transition, marking, &effect, &ignored);
        uint32_t next = markings_add(&search->seen, marking);
        net_unfire(effect.arcs, marking);
        if (vanishes)
            ARRAY_PUSH(search->successors, next);
        junction.is_choice |= count > 1 && search->is_open[firings[i].transition];
    }
    junction.count = search->successors.count - junction.first;
    if (!vanishes)
        junction.end = (stops ? 0 : 2 * (uint64_t)search->junctions.count) + junction.in_goal;
    else if (search->has_taboo && expr_holds(net->taboo, marking))
        junction.end = END_VARIES;
    ARRAY_PUSH(search->junctions, junction);
}

/* Returns whether its end has changed. */
static bool join_ends(const Confluence *search, Junction *junction) {
    uint64_t before = junction->end;
    for (size_t i = 0; i < junction->count; i++) {
        uint64_t end = search->junctions.items[search->successors.items[junction->first + i]].end;
        end |= end < END_VARIES && junction->in_goal;
        if (end != END_UNKNOWN)
            junction->end = junction->end == END_UNKNOWN || junction->end == end ? end : END_VARIES;
    }
    return junction->end != before;
}

static bool ends_agree(Confluence *search) {
    enum { MOST_SWEEPS = 100 };
    bool changed = true;
    for (unsigned sweep = 0; changed && sweep < MOST_SWEEPS; sweep++) {
        changed = false;
        for (size_t i = search->junctions.count; i-- > 0;)
            changed |= join_ends(search, &search->junctions.items[i]);
    }
    for (size_t i = 0; !changed && i < search->junctions.count; i++)
        if (search->junctions.items[i].is_choice && search->junctions.items[i].end >= END_VARIES)
            return false;
    return !changed;
}

static bool can_be_listed(const Net *net) {
    for (uint32_t m = 0; m < net->measure_count; m++)
        if (net->measures[m].reward && net->measures[m].reward->impulse_count)
            return false;
    if (net_first_delay(net))
        return false;
    Survey survey = survey_markings(net, SURVEY_ALL);
    memory_free(survey.fired);
    return survey.complete;
}

bool net_is_confluent(const Net *net, const uint32_t *transitions, size_t count) {
    if (!can_be_listed(net))
        return false;
    Confluence search = {net, memory_allocate(net->transition_count, sizeof(bool)), true, false,
                         .seen = markings_new(net->place_count)};
    for (size_t i = 0; i < count; i++)
        search.is_open[transitions[i]] = true;
    for (const Measure *measure = net->measures; measure < net->measures + net->measure_count;
         measure++) {
        search.stops_at_goal &=
            measure_has(measure, TRAIT_FIRST_PASSAGE) && !measure_has(measure, TRAIT_WINDOW);
        search.has_taboo |= measure_has(measure, TRAIT_TABOO);
    }

    Tokens *marking = memory_allocate(net->place_count, sizeof *marking);
    Firing *firings = memory_allocate(net->transition_count, sizeof *firings);
    markings_add(&search.seen, net->initial);
    for (uint32_t next = 0; next < search.seen.count; next++) {
        memcpy(marking, markings_get(&search.seen, next), net->place_count * sizeof *marking);
        visit(&search, marking, firings);
    }
    bool agree = ends_agree(&search);
    memory_free(marking);
    memory_free(firings);
    memory_free(search.is_open);
    memory_free(search.junctions.items);
    memory_free(search.successors.items);
    markings_free(&search.seen);
    return agree;
}
