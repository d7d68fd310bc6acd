#include "sim/numbers/linear/classes.h"

typedef struct {
    uint32_t state, entry; /* the next to be followed */
    uint32_t number;       /* of the state, in the order of the search */
} Frame;

/* In the form of Pearce (2016): one number for each state is the lowest that it is known to reach,
 * and then that of its class. Classes count down from the top, so they are never lowest. */
typedef struct {
    const Sparse *rates;
    const bool *cut;
    uint32_t *lowest;
    uint32_t next_number, next_class;
    ARRAY(Frame) path;
    ARRAY(uint32_t) open; /* states that have been left, and have no class yet */
} Search;

static void enter(Search *search, uint32_t state) {
    search->lowest[state] = ++search->next_number;
    ARRAY_PUSH(search->path,
               (Frame){state, search->rates->starts.items[state], search->next_number});
}

static void leave(Search *search) {
    Frame frame = search->path.items[--search->path.count];
    uint32_t *lowest = search->lowest;
    if (lowest[frame.state] < frame.number) {
        ARRAY_PUSH(search->open, frame.state);
        return;
    }
    while (search->open.count && lowest[search->open.items[search->open.count - 1]] >= frame.number)
        lowest[search->open.items[--search->open.count]] = search->next_class;
    lowest[frame.state] = search->next_class--;
}

static void search_from(Search *search, uint32_t root) {
    uint32_t *lowest = search->lowest;
    for (enter(search, root); search->path.count;) {
        Frame *frame = &search->path.items[search->path.count - 1];
        uint32_t end = search->rates->starts.items[frame->state + 1], least = lowest[frame->state],
                 next = 0;
        for (; frame->entry < end; frame->entry++) {
            next = search->rates->entries.items[frame->entry].column;
            if (search->cut && search->cut[next])
                continue;
            if (!lowest[next])
                break;
            least = lowest[next] < least ? lowest[next] : least;
        }
        lowest[frame->state] = least;
        if (frame->entry < end)
            enter(search, next);
        else
            leave(search);
    }
}

ChainClasses chain_classes_find(const Sparse *rates, const bool *cut) {
    Search search = {rates, cut, memory_allocate(rates->size, sizeof(uint32_t)),
                     .next_class = UINT32_MAX};
    for (uint32_t state = 0; state < rates->size; state++)
        if (!search.lowest[state])
            search_from(&search, state);
    memory_free(search.path.items);
    memory_free(search.open.items);
    ChainClasses classes = {memory_allocate(rates->size, sizeof(uint32_t)),
                            .of_state = search.lowest, .count = UINT32_MAX - search.next_class};
    uint32_t *starts = classes.starts = memory_allocate((size_t)classes.count + 1, sizeof *starts);
    for (uint32_t state = 0; state < rates->size; state++)
        starts[classes.of_state[state] -= search.next_class + 1]++;
    for (uint32_t class = 0; class < classes.count; class ++)
        starts[class + 1] += starts[class];
    for (uint32_t state = rates->size; state-- > 0;)
        classes.members[--starts[classes.of_state[state]]] = state;
    return classes;
}

void chain_classes_free(ChainClasses *classes) {
    memory_free(classes->members);
    memory_free(classes->starts);
    memory_free(classes->of_state);
}

bool chain_class_is_closed(const Sparse *rates, const ChainClasses *classes, uint32_t class) {
    for (uint32_t i = classes->starts[class]; i < classes->starts[class + 1]; i++)
        for (const SparseEntry *entry = sparse_row(rates, classes->members[i]);
             entry < sparse_row_end(rates, classes->members[i]); entry++)
            if (classes->of_state[entry->column] != class)
                return false;
    return true;
}
