/* Colour refinement proposes the places that may be alike, and the permutation of all places that
 * goes with an exchange of them. Nothing rests on it: a class is kept only if one transposition and
 * one full cycle of its parts, which generate every permutation, leave the net's hash unchanged. */
#include "model/analysis/symmetry.h"

#include <stdlib.h>
#include <string.h>

#include "model/analysis/structure.h"
#include "model/base/tuning.h"

typedef struct {
    uint64_t colour;
    uint32_t place;
} Coloured;

typedef ARRAY(uint32_t) Places;

typedef struct {
    Structure structure;
    uint32_t place_count;
    uint64_t *colours; /* refined, with no place singled out */
    Symmetry found;
} Search;

typedef enum { MOVE_NONE, MOVE_TRANSPOSITION, MOVE_CYCLE } Move;

static uint32_t moved(Move move, uint32_t part, uint32_t parts) {
    if (move == MOVE_CYCLE)
        return (part + 1) % parts;
    return move == MOVE_TRANSPOSITION && part < 2 ? 1 - part : part;
}

static bool has_work(const Search *search) {
    return search->structure.work < ANALYSIS_WORK;
}

static int by_colour_and_place(const void *first, const void *second) {
    const Coloured *a = first, *b = second;
    if (a->colour != b->colour)
        return a->colour < b->colour ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

/* All places by colour, when each of `members` has one of its own, which `move` passes on. The
 * caller frees them. */
static Coloured *single_out(Search *search, const uint32_t *members, uint32_t count, Move move) {
    uint64_t *colours = memory_duplicate(search->colours, search->place_count, sizeof *colours);
    Coloured *sorted = memory_allocate(search->place_count, sizeof *sorted);
    for (uint32_t i = 0; i < count; i++)
        colours[members[moved(move, i, count)]] = structure_mix(search->colours[members[i]], i);
    if (count)
        structure_refine(&search->structure, colours, ANALYSIS_WORK);
    for (uint32_t p = 0; p < search->place_count; p++)
        sorted[p] = (Coloured){colours[p], p};
    qsort(sorted, search->place_count, sizeof *sorted, by_colour_and_place);
    search->structure.work += 50.0 * search->place_count;
    memory_free(colours);
    return sorted;
}

static uint32_t cell_end(const Search *search, const Coloured *sorted, uint32_t first) {
    uint32_t end = first;
    while (end < search->place_count && sorted[end].colour == sorted[first].colour)
        end++;
    return end;
}

/* Where each place goes if the members move so. The caller frees it. */
static uint32_t *images_under(Search *search, const Coloured *before, const Places *members,
                              Move move) {
    Coloured *after = single_out(search, members->items, (uint32_t)members->count, move);
    uint32_t *images = memory_allocate(search->place_count, sizeof *images);
    for (uint32_t i = 0; i < search->place_count; i++)
        images[before[i].place] = after[i].place;
    memory_free(after);
    return images;
}

/* The first part is what both moves take to the second. */
static PartClass propose(Search *search, const Places *members) {
    PartClass class = {.parts = (uint32_t)members->count};
    Coloured *before = single_out(search, members->items, class.parts, MOVE_NONE);
    uint32_t *swapped = images_under(search, before, members, MOVE_TRANSPOSITION);
    uint32_t *next = images_under(search, before, members, MOVE_CYCLE);
    Places places = {0};
    for (uint32_t p = 0; p < search->place_count; p++)
        if (next[p] == swapped[p] && (class.parts == 2 ? next[p] > p : next[p] != p))
            ARRAY_PUSH(places, p);
    if (places.count * class.parts <= search->place_count)
        class.width = (uint32_t)places.count;
    for (uint32_t i = 0; i < (class.parts - 1) * class.width; i++)
        ARRAY_PUSH(places, next[places.items[i]]);
    class.places = places.items;
    memory_free(before);
    memory_free(swapped);
    memory_free(next);
    return class;
}

static uint64_t hash_after(Search *search, const PartClass *class, Move move) {
    uint64_t *names = memory_allocate(search->place_count, sizeof *names);
    for (uint32_t p = 0; p < search->place_count; p++)
        names[p] = structure_mix(search->structure.first_colours[p], p);
    for (uint32_t part = 0; part < class->parts; part++)
        for (uint32_t i = 0; i < class->width; i++) {
            uint32_t place = class->places[part * class->width + i];
            names[place] =
                structure_mix(search->structure.first_colours[place],
                              class->places[moved(move, part, class->parts) * class->width + i]);
        }
    uint64_t hash = structure_hash(&search->structure, names);
    memory_free(names);
    return hash;
}

static bool is_sound(Search *search, const PartClass *class) {
    const uint64_t *colours = search->structure.first_colours;
    bool *taken = memory_allocate(search->place_count, sizeof *taken), matched = class->width > 0;
    for (uint32_t i = 0; i < class->parts * class->width; i++) {
        matched = matched && !taken[class->places[i]] &&
                  colours[class->places[i]] == colours[class->places[i % class->width]];
        taken[class->places[i]] = true;
    }
    memory_free(taken);
    uint64_t hash = hash_after(search, class, MOVE_NONE);
    return matched && hash_after(search, class, MOVE_TRANSPOSITION) == hash &&
           hash_after(search, class, MOVE_CYCLE) == hash;
}

/* Whether a class has them as the same place of its parts. */
static bool is_known(Search *search, const Places *members) {
    for (size_t c = 0; c < search->found.classes.count; c++) {
        const PartClass *class = &search->found.classes.items[c];
        search->structure.work += class->width;
        for (uint32_t i = 0; class->parts == members->count && i < class->width; i++)
            if (class->places[i] == members->items[0] &&
                class->places[class->width + i] == members->items[1])
                return true;
    }
    return false;
}

/* Keeps the class whose parts hold one of the members each, if there is one. */
static bool try_class(Search *search, const Places *members) {
    if (is_known(search, members))
        return true;
    PartClass class = propose(search, members);
    bool sound = is_sound(search, &class);
    if (sound)
        ARRAY_PUSH(search->found.classes, class);
    else
        memory_free(class.places);
    return sound;
}

/* Finds the class of `first` among the places that are `waiting`, and takes them off. Its fellows
 * keep one colour when it is singled out. */
static bool take_fellows(Search *search, uint32_t first, bool *waiting) {
    Coloured *sorted = single_out(search, &first, 1, MOVE_NONE);
    Places members = {0};
    bool taken = false;
    for (uint32_t i = 0; !taken && i < search->place_count && has_work(search);) {
        members.count = 0;
        ARRAY_PUSH(members, first);
        for (uint32_t end = cell_end(search, sorted, i); i < end; i++)
            if (waiting[sorted[i].place] && sorted[i].place != first)
                ARRAY_PUSH(members, sorted[i].place);
        taken = members.count > 1 && try_class(search, &members);
    }
    for (size_t i = 0; taken && i < members.count; i++)
        waiting[members.items[i]] = false;
    memory_free(members.items);
    memory_free(sorted);
    return taken;
}

/* Places of one colour are one class, or fall into several, which may in turn be parts of one. */
static void search_cell(Search *search, Places *members) {
    bool *waiting = memory_allocate(search->place_count, sizeof *waiting);
    for (bool divided = true;
         divided && members->count > 1 && has_work(search) && !try_class(search, members);) {
        size_t leaders = 0;
        for (size_t i = 0; i < members->count; i++)
            waiting[members->items[i]] = true;
        for (size_t i = 0; divided && i < members->count; i++)
            if (waiting[members->items[i]]) {
                divided = take_fellows(search, members->items[i], waiting);
                members->items[leaders++] = members->items[i];
            }
        members->count = leaders;
    }
    memory_free(waiting);
}

static int narrowest_first(const void *first, const void *second) {
    const PartClass *a = first, *b = second;
    if (a->width != b->width)
        return a->width < b->width ? -1 : 1;
    return memcmp(a->places, b->places, 2 * sizeof *a->places * a->width);
}

static Symmetry find(const Net *net, Structure structure, Deadline deadline) {
    Search search = {structure, .place_count = net->place_count};
    search.colours =
        memory_duplicate(search.structure.first_colours, net->place_count, sizeof *search.colours);
    structure_refine(&search.structure, search.colours, ANALYSIS_WORK);
    Coloured *sorted = single_out(&search, NULL, 0, MOVE_NONE);
    Places members = {0};
    for (uint32_t i = 0; i < net->place_count; members.count = 0) {
        for (uint32_t end = cell_end(&search, sorted, i); i < end; i++)
            ARRAY_PUSH(members, sorted[i].place);
        if (members.count > 1)
            search_cell(&search, &members);
    }
    if (search.found.classes.count)
        qsort(search.found.classes.items, search.found.classes.count, sizeof(PartClass),
              narrowest_first);
    deadline_spend(deadline, search.structure.work);
    memory_free(members.items);
    memory_free(sorted);
    memory_free(search.colours);
    structure_free(&search.structure);
    return search.found;
}

Symmetry symmetry_find(const Net *net, const Expr *goal, const Expr *taboo, Deadline deadline) {
    return find(net, structure_of(net, goal, taboo, false), deadline);
}

Symmetry symmetry_find_with_orders(const Net *net, Deadline deadline) {
    return find(net, structure_of(net, net->goal, net->taboo, true), deadline);
}

void symmetry_free(Symmetry *symmetry) {
    for (size_t c = 0; c < symmetry->classes.count; c++)
        memory_free(symmetry->classes.items[c].places);
    memory_free(symmetry->classes.items);
    *symmetry = (Symmetry){0};
}

/* Exchanges the part with the one before it, if it has more tokens where they first differ. */
static bool advance(const uint32_t *part, uint32_t width, Tokens *marking) {
    const uint32_t *before = part - width;
    uint32_t i = 0;
    while (i < width && marking[part[i]] == marking[before[i]])
        i++;
    if (i == width || marking[part[i]] < marking[before[i]])
        return false;
    for (; i < width; i++) {
        Tokens tokens = marking[part[i]];
        marking[part[i]] = marking[before[i]];
        marking[before[i]] = tokens;
    }
    return true;
}

/* By insertion, since a firing disturbs few parts. */
void symmetry_sort(const Symmetry *symmetry, Tokens *marking) {
    for (size_t c = 0; c < symmetry->classes.count; c++) {
        PartClass class = symmetry->classes.items[c];
        for (size_t part = 1; part < class.parts; part++)
            for (size_t at = part;
                 at && advance(class.places + at * class.width, class.width, marking);)
                at--;
    }
}

uint32_t symmetry_parts(const Symmetry *symmetry) {
    uint32_t parts = 0;
    for (size_t c = 0; c < symmetry->classes.count; c++)
        parts += symmetry->classes.items[c].parts;
    return parts;
}
