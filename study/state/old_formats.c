#include "study/state/old_formats.h"

#include "model/net/fingerprint.h"
#include "study/state/old_orders.h"

/* As those versions had them: the steps of a method in a comparison and of auto's first try, the
 * stages that hybrid could reach, and the precision of a reward's first round. */
enum { OLD_COMPARED_STEPS = 50000000, OLD_QUICK_STEPS = 3000000, OLD_STAGES = 32 };
static const double OLD_FIRST_PRECISION = 0.1;

static uint64_t add_word(uint64_t print, uint64_t word) {
    for (unsigned i = 0; i < 8; i++)
        print = fingerprint_add(print, word >> 8 * i & 0xFF);
    return print;
}

static uint64_t add_real(uint64_t print, double number) {
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return add_word(print, bits);
}

OldCommand old_command_new(const Sweep *sweep, const Settings *settings, const char *sensitivity) {
    const double numbers[] = {
        settings->precision,      settings->confidence,     settings->zone_budget,
        settings->bias,           (double)settings->runs,   (double)settings->memory,
        (double)settings->factor, (double)settings->effort, settings->weighted};
    OldCommand command = {.precision = settings->precision};
    uint64_t print = 0;
    for (size_t i = 0; i < LENGTH(numbers); i++)
        print = add_real(print, numbers[i]);
    if (sensitivity)
        print = fingerprint_bytes(print, sensitivity, strlen(sensitivity));
    for (size_t point = 0; point < sweep->point_count; point++) {
        const Net *net = sweep->nets[point];
        EpsChange change = {net->eps, 0};
        print = fingerprint_expr(fingerprint_add(print, net_fingerprint(net)), net->importance);
        print = old_orders_fingerprint(print, net, &change.then);
        if (change.then != change.now)
            ARRAY_PUSH(command.changes, change);
    }
    command.fingerprint = print;
    return command;
}

void old_command_free(OldCommand *command) {
    memory_free(command->changes.items);
}

typedef struct {
    const OldCommand *command;
    const Subject *subject;
    Journal *journal;
    bool has_found;
} KeySearch;

static int has_key(const void *key, const void *entry) {
    uint64_t a = *(const uint64_t *)key, b = ((const JournalEntry *)entry)->checkpoint.key;
    return (a > b) - (a < b);
}

static void try_key(KeySearch *search, uint64_t key) {
    JournalEntry *entry = bsearch(&key, search->journal->entries.items,
                                  search->journal->saved_count, sizeof *entry, has_key);
    if (!entry || entry->format > 2)
        return;
    entry->subject = journal_subject(search->subject);
    entry->known = search->subject->known;
    search->has_found = true;
}

/* Format 2 added its number to the keys of the samplers that had changed. */
static void try_eps(KeySearch *search, uint64_t print, double eps) {
    uint64_t key = add_real(add_real(print, eps), search->subject->known.mantissa);
    try_key(search, key);
    try_key(search, fingerprint_add(key, 2));
}

/* A derived net has the eps of its origin. */
static void try_precisions(KeySearch *search, uint64_t print) {
    const OldCommand *command = search->command;
    const Problem *problem = search->subject->problem;
    const double precisions[] = {command->precision, OLD_FIRST_PRECISION,
                                 problem->settings->precision};
    print = add_word(print, (uint64_t)search->subject->known.exponent);
    print = add_real(add_real(print, problem->measure->horizon), problem->measure->downtime);
    for (size_t i = 0; i < LENGTH(precisions); i++) {
        uint64_t further = add_real(print, precisions[i]);
        try_eps(search, further, problem->net->eps);
        for (size_t k = 0; k < command->changes.count; k++)
            if (command->changes.items[k].now == problem->net->eps)
                try_eps(search, further, command->changes.items[k].then);
    }
}

bool old_command_identify(const OldCommand *command, const Subject *subject, Journal *journal) {
    const Problem *problem = subject->problem;
    const Net *net = problem->net;
    const uint64_t budgets[] = {0, OLD_QUICK_STEPS, OLD_COMPARED_STEPS,
                                OLD_COMPARED_STEPS / (net->place_count + net->transition_count),
                                subject->step_budget};
    uint64_t print = fingerprint_bytes(0, subject->method, strlen(subject->method));
    print = add_word(add_word(print, net_fingerprint(net)), problem->measure->kind);
    print = add_word(add_word(print, problem->settings->seed), problem->settings->runs);
    KeySearch search = {command, subject, journal, false};
    uint64_t stages = strcmp(subject->method, "hybrid") == 0 ? OLD_STAGES : 1;
    for (uint64_t stage = 0; stage < stages; stage++)
        for (size_t i = 0; i < LENGTH(budgets); i++)
            try_precisions(&search, add_word(add_word(print, stage), budgets[i]));
    return search.has_found;
}
