#include "study/state/state.h"

#include "model/net/fingerprint.h"
#include "sim/plan/methods.h"

/* Of what the user gave, but for the seed. The orders are left out, since a later version may infer
 * others; they change how runs are made, but not what they estimate. */
static uint64_t fingerprint_of(const State *state) {
    const Settings *settings = state->settings;
    const double numbers[] = {
        settings->precision,      settings->confidence,     settings->zone_budget,
        settings->bias,           (double)settings->runs,   (double)settings->memory,
        (double)settings->factor, (double)settings->effort, settings->weighted};
    uint64_t print = 0;
    for (size_t i = 0; i < LENGTH(numbers); i++)
        print = fingerprint_number(print, numbers[i]);
    if (state->sensitivity)
        print = fingerprint_bytes(print, state->sensitivity, strlen(state->sensitivity));
    for (size_t point = 0; point < state->sweep->point_count; point++) {
        const Net *net = state->sweep->nets[point];
        print = fingerprint_expr(fingerprint_add(print, net_fingerprint(net)), net->importance);
    }
    return print;
}

static void on_change(void *owner) {
    State *state = owner;
    if (state->changed)
        state->changed(state);
}

static void identify(void *owner, const Subject *subject) {
    State *state = owner;
    old_command_identify(&state->old, subject, &state->journal);
}

void state_begin(State *state, const Sweep *sweep, Settings *settings, const char *sensitivity) {
    *state = (State){{.changed = on_change, .owner = state},
                     .sweep = sweep,
                     .settings = settings,
                     .sensitivity = sensitivity};
    state->fingerprint = fingerprint_of(state);
    settings->journal = &state->journal;
}

void state_end(State *state) {
    memory_free(state->journal.entries.items);
    old_command_free(&state->old);
}

/* Whether some saved entry is of a measure of the command, by any method. */
static bool has_own_entry(State *state, uint64_t seed) {
    Settings settings = *state->settings;
    settings.seed = seed;
    for (size_t point = 0; point < state->sweep->point_count; point++) {
        const Net *net = state->sweep->nets[point];
        for (size_t i = 0; i < net->measure_count * METHOD_COUNT; i++) {
            Problem problem = {
                .net = net, .measure = &net->measures[i / METHOD_COUNT], .settings = &settings};
            Subject subject = {&problem, METHODS[i % METHOD_COUNT].name, WIDE_ZERO, 0};
            if (old_command_identify(&state->old, &subject, &state->journal))
                return true;
        }
    }
    return false;
}

/* An old fingerprint covers the orders, so where it differs the keys decide. They do not tell by
 * which parameters the derivatives were taken. */
static bool is_own(State *state, const StateHeader *header) {
    if (header->format >= 3)
        return header->fingerprint == state->fingerprint;
    if (header->fingerprint == state->old.fingerprint)
        return true;
    for (size_t i = 0; i < state->journal.entries.count; i++)
        for (unsigned quantity = 0; quantity < MAX_QUANTITIES; quantity++)
            state->journal.entries.items[i].checkpoint.totals[quantity].derivative_count = 0;
    return has_own_entry(state, header->seed);
}

static int by_key(const void *a, const void *b) {
    uint64_t first = ((const JournalEntry *)a)->checkpoint.key,
             second = ((const JournalEntry *)b)->checkpoint.key;
    return (first > second) - (first < second);
}

static bool take_up(State *state, const StateHeader *header) {
    Journal *journal = &state->journal;
    journal->saved_count = journal->entries.count;
    qsort(ARRAY_RESERVE(journal->entries, 1), journal->saved_count, sizeof(JournalEntry), by_key);
    if (header->format < 3 || state_count_earlier(state).all) {
        state->old = old_command_new(state->sweep, state->settings, state->sensitivity);
        journal->identify = identify;
    }
    return is_own(state, header);
}

bool state_restore(State *state, const void *bytes, size_t length, bool seed_given,
                   const char *name, Error *error) {
    StateHeader header;
    if (!state_decode(bytes, length, &header, &state->journal))
        error_set(error, NOWHERE, "'%s' is damaged, or was written by a later version of spnrare",
                  name);
    else if ((seed_given && header.seed != state->settings->seed) || !take_up(state, &header))
        error_set(error, NOWHERE,
                  "'%s' is of another net, or of other parameters, options or seed; give the same "
                  "command again",
                  name);
    else {
        state->settings->seed = header.seed;
        return true;
    }
    state->journal.entries.count = state->journal.saved_count = 0;
    return false;
}

Bytes state_save(const State *state) {
    return state_encode(state->fingerprint, state->settings->seed, &state->journal);
}

EarlierCount state_count_earlier(const State *state) {
    EarlierCount count = {0, 0};
    for (size_t i = 0; i < state->journal.saved_count; i++) {
        const JournalEntry *entry = &state->journal.entries.items[i];
        uint64_t runs = entry->format < JOURNAL_FORMAT ? entry->checkpoint.runs : 0;
        count.all += runs;
        count.unused += entry->is_pooled ? 0 : runs;
    }
    return count;
}
