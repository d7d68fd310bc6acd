#include "zones/reduce/counting.h"

#include "model/analysis/likeness.h"
#include "model/analysis/structure.h"
#include "model/net/rewrite.h"
#include "zones/reduce/count_expr.h"

typedef struct {
    const Net *net;
    const Members *finer, *alike; /* of each transition: its own, and those of all like it */
    Counter counter;
    ARRAY(Transition) transitions;
    ARRAY(Members) members;
    Numbers counted; /* those of the transitions that single out a part */
    ARRAY(Arc) inputs, effect;
    Tokens *marking; /* holds the parts that are singled out */
} Counting;

typedef struct {
    uint64_t signature;
    uint32_t transition;
} Signed;

static uint64_t arcs_signature(const Census *census, Arcs arcs) {
    uint64_t sum = 0;
    for (uint32_t i = 0; i < arcs.count; i++) {
        Seat seat = census->seats[arcs.items[i].place];
        sum +=
            structure_mix(structure_mix(seat.class, seat.position), (uint32_t)arcs.items[i].tokens);
    }
    return sum;
}

static int by_signature(const void *first, const void *second) {
    const Signed *a = first, *b = second;
    if (a->signature != b->signature)
        return a->signature < b->signature ? -1 : 1;
    return (a->transition > b->transition) - (a->transition < b->transition);
}

/* Transitions are shown together if they have the same order and priority, and the same arcs but
 * for the part.
 */
static const Members *find_alike(const Net *net, const Members *finer, const Census *census,
                                 Arena *arena) {
    Signed *sorted = memory_allocate(net->transition_count, sizeof *sorted);
    Members *alike = arena_allocate(arena, net->transition_count, sizeof *alike);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        const Transition *transition = &net->transitions[t];
        uint64_t arcs = structure_mix(arcs_signature(census, transition->inputs),
                                      arcs_signature(census, transition->effect));
        uint64_t rank = structure_mix(transition->timing, (uint32_t)transition->priority);
        sorted[t] =
            (Signed){structure_mix(structure_mix(arcs, rank), (uint32_t)transition->order), t};
    }
    qsort(sorted, net->transition_count, sizeof *sorted, by_signature);
    for (uint32_t first = 0, end = 0; first < net->transition_count; first = end) {
        Numbers all = {0};
        for (; end < net->transition_count && sorted[end].signature == sorted[first].signature;
             end++)
            for (uint32_t i = 0; i < finer[sorted[end].transition].count; i++)
                ARRAY_PUSH(all, finer[sorted[end].transition].items[i]);
        numbers_sort(&all);
        Members members = {arena_copy(arena, all.items, all.count, sizeof(uint32_t)),
                           (uint32_t)all.count};
        for (uint32_t i = first; i < end; i++)
            alike[sorted[i].transition] = members;
        memory_free(all.items);
    }
    memory_free(sorted);
    return alike;
}

static bool single_out(Counter *counter, Focus focus) {
    counter->odd = focus;
    if (counter->focus_count == COUNTING_MOST_FOCUS || counter->work > counter->most_work)
        return false;
    counter->focus[counter->focus_count++] = focus;
    return true;
}

static bool single_out_arcs(Counter *counter, Arcs arcs) {
    for (uint32_t i = 0; i < arcs.count; i++) {
        Seat seat = counter->census->seats[arcs.items[i].place];
        if (seat.class != NO_CLASS && !counter_focus_on(counter, seat.class, seat.part) &&
            !single_out(counter, (Focus){seat.class, seat.part, 0}))
            return false;
    }
    return true;
}

/* By symmetry, the transitions on the first parts of each class stand for all. */
static bool is_representative(const Counter *counter) {
    for (uint32_t i = 0; i < counter->focus_count; i++) {
        Focus focus = counter->focus[i];
        if (focus.part && !counter_focus_on(counter, focus.class, focus.part - 1))
            return false;
    }
    return true;
}

/* Sets the arcs for the states of the focus. False if the transition cannot fire in those. */
static bool find_arcs(Counting *counting, const Transition *transition) {
    const Counter *counter = &counting->counter;
    const Census *census = counter->census;
    counting->inputs.count = counting->effect.count = 0;
    for (const Focus *focus = counter->focus; focus < counter->focus + counter->focus_count;
         focus++) {
        const CountedClass *class = &census->classes[focus->class];
        for (uint32_t i = 0; i < class->parts.width; i++)
            counting->marking[class_part(class, focus->part)[i]] =
                class_state(class, focus->state)[i];
    }
    for (uint32_t i = 0; i < transition->inputs.count; i++) {
        Arc arc = transition->inputs.items[i];
        if (census->seats[arc.place].class == NO_CLASS)
            ARRAY_PUSH(counting->inputs, (Arc){census->seats[arc.place].position, arc.tokens});
        else if (counting->marking[arc.place] < arc.tokens)
            return false;
    }
    for (uint32_t i = 0; i < transition->effect.count; i++) {
        Arc arc = transition->effect.items[i];
        if (census->seats[arc.place].class == NO_CLASS)
            ARRAY_PUSH(counting->effect, (Arc){census->seats[arc.place].position, arc.tokens});
        else
            counting->marking[arc.place] += arc.tokens;
    }
    for (const Focus *focus = counter->focus; focus < counter->focus + counter->focus_count;
         focus++) {
        const CountedClass *class = &census->classes[focus->class];
        uint32_t after = class_state_in(class, focus->part, counting->marking);
        if (after == NO_LOCAL_STATE)
            return false;
        ARRAY_PUSH(counting->inputs, (Arc){class->first_place + focus->state, 1});
        ARRAY_PUSH(counting->effect, (Arc){class->first_place + focus->state, -1});
        ARRAY_PUSH(counting->effect, (Arc){class->first_place + after, 1});
    }
    return true;
}

static bool is_known(Counting *counting, const Transition *made) {
    counting->counter.work += 5 * (double)counting->counted.count;
    for (size_t i = 0; i < counting->counted.count; i++)
        if (likeness_of_transitions(&counting->transitions.items[counting->counted.items[i]], made))
            return true;
    return false;
}

/* For the states of the focus. False if the transition singles out a further part. */
static bool add_case(Counting *counting, uint32_t t) {
    Counter *counter = &counting->counter;
    Transition made = counting->net->transitions[t];
    if (!find_arcs(counting, &made))
        return true;
    made.guard = count_expr(counter, made.guard);
    made.rate = made.guard ? count_expr(counter, made.rate) : NULL;
    if (!made.rate)
        return false;
    made.inputs = arcs_merged(counter->arena, counting->inputs.items, counting->inputs.count);
    made.effect = arcs_merged(counter->arena, counting->effect.items, counting->effect.count);
    transition_complete(&made, counter->arena);
    if ((made.guard->constant && made.guard->value == 0) ||
        (made.rate->constant && !(made.rate->value > 0)) ||
        (counter->focus_count && is_known(counting, &made)))
        return true;
    if (counter->focus_count)
        ARRAY_PUSH(counting->counted, (uint32_t)counting->transitions.count);
    ARRAY_PUSH(counting->transitions, made);
    ARRAY_PUSH(counting->members, (counter->focus_count ? counting->alike : counting->finer)[t]);
    return true;
}

/* For all states of the focus from number `first` on. */
static bool add_cases(Counting *counting, uint32_t t, uint32_t first) {
    Counter *counter = &counting->counter;
    if (first == counter->focus_count)
        return add_case(counting, t);
    Focus *focus = &counter->focus[first];
    for (focus->state = 0; focus->state < counter->census->classes[focus->class].state_count;
         focus->state++)
        if (!add_cases(counting, t, first + 1))
            return false;
    return true;
}

/* Cases that were added before a further part was singled out stay valid. */
static bool add_transition(Counting *counting, uint32_t t) {
    Counter *counter = &counting->counter;
    const Transition *transition = &counting->net->transitions[t];
    counter->focus_count = 0;
    if (!single_out_arcs(counter, transition->inputs) ||
        !single_out_arcs(counter, transition->effect))
        return false;
    if (is_representative(counter))
        while (!add_cases(counting, t, 0))
            if (counter_focus_on(counter, counter->odd.class, counter->odd.part) ||
                !single_out(counter, counter->odd))
                return false;
    return true;
}

static void add_places(const Net *fine, const Census *census, Net *net, Arena *arena) {
    Tokens *initial = arena_allocate(arena, census->place_count, sizeof *initial);
    net->places = arena_allocate(arena, census->place_count, sizeof(Place));
    net->place_count = census->place_count;
    net->initial = initial;
    for (uint32_t p = 0; p < fine->place_count; p++)
        if (census->seats[p].class == NO_CLASS) {
            net->places[census->seats[p].position] = fine->places[p];
            initial[census->seats[p].position] = fine->initial[p];
        }
    for (const CountedClass *class = census->classes; class < census->classes + census->class_count;
         class ++) {
        initial[class->first_place] = (Tokens) class->parts.parts;
        for (uint32_t state = 0; state < class->state_count; state++)
            net->places[class->first_place + state] = fine->places[*class->parts.places];
    }
}

/* On failure, `odd` names a class that stands in the way. */
static bool make_level(const Members *finer, Deadline deadline, Arena *arena, ReductionLevel *level,
                       uint32_t *odd) {
    const Net *fine = level->fine;
    Counting counting = {fine,
                         finer,
                         find_alike(fine, finer, &level->census, arena),
                         {&level->census, arena, .most_work = *deadline.work_left},
                         .marking = memory_allocate(fine->place_count, sizeof(Tokens))};
    Net net = net_without_structure(fine);
    net.goal = count_expr(&counting.counter, fine->goal);
    net.taboo = net.goal ? count_expr(&counting.counter, fine->taboo) : NULL;
    bool sound = net.taboo != NULL;
    for (uint32_t t = 0; sound && t < fine->transition_count; t++)
        sound = add_transition(&counting, t);
    add_places(fine, &level->census, &net, arena);
    net.transition_count = (uint32_t)counting.transitions.count;
    net.transitions =
        arena_copy(arena, counting.transitions.items, net.transition_count, sizeof(Transition));
    level->members =
        arena_copy(arena, counting.members.items, net.transition_count, sizeof(Members));
    level->net = arena_copy(arena, &net, 1, sizeof net);
    *odd = counting.counter.odd.class;
    deadline_spend(deadline, counting.counter.work + 200.0 * fine->transition_count);
    void *arrays[] = {counting.transitions.items, counting.members.items, counting.counted.items,
                      counting.inputs.items,      counting.effect.items,  counting.marking};
    for (size_t i = 0; i < LENGTH(arrays); i++)
        memory_free(arrays[i]);
    return sound;
}

bool counting_level(const Net *net, const Members *members, Deadline deadline, Arena *arena,
                    ReductionLevel *level) {
    Symmetry symmetry = symmetry_find_with_orders(net, deadline);
    bool *refused = memory_allocate(symmetry.classes.count, sizeof *refused), made = false;
    uint32_t *origins = memory_allocate(symmetry.classes.count, sizeof *origins), odd = 0;
    while (symmetry.classes.count && !made && !deadline_passed(deadline)) {
        *level =
            (ReductionLevel){net, .census = census_of(net, &symmetry, refused, origins, arena)};
        if (!level->census.class_count)
            break;
        made = make_level(members, deadline, arena, level, &odd);
        refused[origins[odd]] = true;
    }
    memory_free(refused);
    memory_free(origins);
    symmetry_free(&symmetry);
    return made;
}
