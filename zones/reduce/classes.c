#include "zones/reduce/classes.h"

#include "model/analysis/value_range.h"
#include "model/base/tuning.h"
#include "model/net/markings.h"
#include "model/reduce/influence.h"

#include <string.h>

/* The search for the states of a class's first part, with nothing known of any other place. */
typedef struct {
    const Net *net;
    const Influence *influence;
    PartClass parts;
    ValueRange *ranges;
    MarkingSet states;
    Tokens *next;
} LocalSearch;

static bool may_fire(const LocalSearch *search, const Transition *transition) {
    for (uint32_t i = 0; i < transition->inputs.count; i++)
        if (search->ranges[transition->inputs.items[i].place].high <
            transition->inputs.items[i].tokens)
            return false;
    return value_range_may_be_true(value_range_over(search->ranges, transition->guard)) &&
           value_range_over(search->ranges, transition->rate).high > 0;
}

static void add_successor(LocalSearch *search, uint32_t state, Arcs effect) {
    for (uint32_t i = 0; i < search->parts.width; i++) {
        search->next[i] = markings_get(&search->states, state)[i];
        for (uint32_t j = 0; j < effect.count; j++)
            if (effect.items[j].place == search->parts.places[i])
                search->next[i] =
                    (Tokens)fmin(MAX_TOKENS, (double)search->next[i] + effect.items[j].tokens);
    }
    markings_add(&search->states, search->next);
}

static void expand(LocalSearch *search, uint32_t state) {
    const uint32_t *places = search->parts.places, *first = search->influence->first_writer;
    for (uint32_t i = 0; i < search->parts.width; i++) {
        double tokens = markings_get(&search->states, state)[i];
        search->ranges[places[i]] = (ValueRange){tokens, tokens};
    }
    for (uint32_t i = 0; i < search->parts.width; i++)
        for (uint32_t w = first[places[i]];
             w < first[places[i] + 1] && search->states.count <= COUNTING_MOST_STATES; w++) {
            const Transition *transition = &search->net->transitions[search->influence->writers[w]];
            if (may_fire(search, transition))
                add_successor(search, state, transition->effect);
        }
    for (uint32_t i = 0; i < search->parts.width; i++)
        search->ranges[places[i]] = (ValueRange){0, MAX_TOKENS};
}

/* False if there are too many to be worth counting. */
static bool find_states(LocalSearch *search, CountedClass *class, Arena *arena) {
    uint32_t width = class->parts.width;
    search->parts = class->parts;
    search->states = markings_new(width);
    for (uint32_t i = 0; i < width; i++)
        search->next[i] = search->net->initial[class->parts.places[i]];
    markings_add(&search->states, search->next);
    for (uint32_t state = 0;
         state < search->states.count && search->states.count <= COUNTING_MOST_STATES; state++)
        expand(search, state);
    class->state_count = search->states.count;
    class->states = arena_copy(arena, search->states.tokens, (size_t) class->state_count * width,
                               sizeof(Tokens));
    markings_free(&search->states);
    return class->state_count <= COUNTING_MOST_STATES &&
           class->state_count <= class->parts.parts * width + 1;
}

static bool indicates(const CountedClass *class, uint32_t state, int32_t *form) {
    uint32_t width = class->parts.width;
    for (uint32_t s = 0; s < class->state_count; s++) {
        int64_t value = 0;
        for (uint32_t i = 0; i < width; i++)
            value += (int64_t)form[i] * class_state(class, s)[i];
        if (llabs(value) > COUNTING_MOST_STATES)
            return false;
        form[width] = s ? form[width] : (int32_t)-value;
        if (value + form[width] != (s == state))
            return false;
    }
    return true;
}

/* Tries the coefficients 0, 1 and -1, and keeps the fewest and most positive. */
static bool find_indicator(const CountedClass *class, uint32_t state, int32_t *best) {
    uint32_t width = class->parts.width, least = UINT32_MAX;
    int32_t *form = memory_allocate(width + 1, sizeof *form);
    for (uint32_t code = 1; code < (uint32_t)pow(3, width); code++) {
        uint32_t size = 0;
        for (uint32_t i = 0, rest = code; i < width; i++, rest /= 3) {
            form[i] = rest % 3 == 2 ? -1 : (int32_t)(rest % 3);
            size += form[i] ? 2 + rest % 3 : 0;
        }
        if (size < least && indicates(class, state, form)) {
            least = size;
            memcpy(best, form, (width + 1) * sizeof *form);
        }
    }
    memory_free(form);
    return least < UINT32_MAX;
}

static const int32_t *find_indicators(const CountedClass *class, Arena *arena) {
    size_t width = class->parts.width;
    if (pow(3, (double)width) > ZONE_MOST_CASES || class->state_count > width + 1)
        return NULL;
    int32_t *forms = arena_allocate(arena, class->state_count * (width + 1), sizeof *forms);
    for (uint32_t state = 1; state < class->state_count; state++)
        if (!find_indicator(class, state, forms + (state - 1) * (width + 1)))
            return NULL;
    return forms;
}

static bool is_free(const Census *census, PartClass parts) {
    for (uint32_t i = 0; i < parts.parts * parts.width; i++)
        if (census->seats[parts.places[i]].class != NO_CLASS)
            return false;
    return true;
}

static void add_class(Census *census, CountedClass class, Arena *arena) {
    uint32_t width = class.parts.width;
    class.parts.places =
        arena_copy(arena, class.parts.places, (size_t) class.parts.parts * width, sizeof(uint32_t));
    class.indicators = find_indicators(&class, arena);
    class.first_part = census->part_count;
    census->part_count += class.parts.parts;
    for (uint32_t i = 0; i < width; i++) {
        for (uint32_t state = 0; state < class.state_count; state++)
            class.keys[state] += class_key(i, class_state(&class, state)[i]);
        for (uint32_t part = 0; part < class.parts.parts; part++)
            census->seats[class_part(&class, part)[i]] = (Seat){census->class_count, part, i};
    }
    census->classes[census->class_count++] = class;
}

Census census_of(const Net *net, const Symmetry *symmetry, const bool *refused, uint32_t *origins,
                 Arena *arena) {
    Census census = {arena_allocate(arena, symmetry->classes.count, sizeof(CountedClass)),
                     .seats = arena_allocate(arena, net->place_count, sizeof(Seat))};
    Influence influence = influence_new(net);
    LocalSearch search = {net, &influence,
                          .ranges = memory_allocate(net->place_count, sizeof(ValueRange)),
                          .next = memory_allocate(net->place_count, sizeof(Tokens))};
    for (uint32_t p = 0; p < net->place_count; p++) {
        census.seats[p].class = NO_CLASS;
        search.ranges[p] = (ValueRange){0, MAX_TOKENS};
    }
    for (uint32_t c = 0; c < symmetry->classes.count; c++) {
        CountedClass class = {.parts = symmetry->classes.items[c]};
        if (refused[c] || !is_free(&census, class.parts) || !find_states(&search, &class, arena))
            continue;
        origins[census.class_count] = c;
        add_class(&census, class, arena);
    }
    for (uint32_t p = 0; p < net->place_count; p++)
        if (census.seats[p].class == NO_CLASS)
            census.seats[p].position = census.place_count++;
    for (CountedClass *class = census.classes; class < census.classes + census.class_count;
         class ++) {
        class->first_place = census.place_count;
        census.place_count += class->state_count;
    }
    influence_free(&influence);
    memory_free(search.ranges);
    memory_free(search.next);
    return census;
}

uint32_t class_state_in(const CountedClass *class, uint32_t part, const Tokens *marking) {
    const uint32_t *places = class_part(class, part);
    uint64_t key = 0;
    for (uint32_t i = 0; i < class->parts.width; i++)
        key += class_key(i, marking[places[i]]);
    return class_state_of_key(class, key);
}
