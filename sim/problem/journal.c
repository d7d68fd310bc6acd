#include "sim/problem/journal.h"

#include "model/net/fingerprint.h"

uint64_t journal_subject(const Subject *subject) {
    const Problem *problem = subject->problem;
    uint64_t print =
        fingerprint_bytes(net_fingerprint(problem->net), subject->method, strlen(subject->method));
    print =
        fingerprint_add(fingerprint_add(print, problem->settings->seed), problem->measure->kind);
    return fingerprint_number(fingerprint_number(print, problem->measure->horizon),
                              problem->measure->downtime);
}

/* The journal, with the subject's entries identified; NULL if nothing was saved. */
static Journal *saved_for(const Subject *subject) {
    Journal *journal = subject->problem->settings->journal;
    if (!journal || !journal->saved_count)
        return NULL;
    if (journal->identify)
        journal->identify(journal->owner, subject);
    return journal;
}

static const JournalEntry *oldest(const Problem *problem, const char *method) {
    Subject subject = {problem, method, WIDE_ZERO, 0};
    const Journal *journal = saved_for(&subject);
    const JournalEntry *found = NULL;
    uint64_t print = journal ? journal_subject(&subject) : 0;
    for (size_t i = 0; journal && i < journal->saved_count; i++) {
        const JournalEntry *entry = &journal->entries.items[i];
        if (entry->subject == print && (!found || entry->format < found->format))
            found = entry;
    }
    return found;
}

unsigned journal_saved_format(const Problem *problem, const char *method) {
    const JournalEntry *entry = oldest(problem, method);
    return entry ? entry->format : 0;
}

bool journal_saved_by_cycles(const Problem *problem, const char *method) {
    const JournalEntry *entry = oldest(problem, method);
    return entry && entry->checkpoint.totals[1].runs && !checkpoint_follows(&entry->checkpoint, 1);
}

static bool is_of(const JournalEntry *entry, uint64_t print, Wide known, unsigned format) {
    return entry->subject == print && entry->format == format &&
           entry->known.mantissa == known.mantissa && entry->known.exponent == known.exponent;
}

const JournalEntry *journal_earlier(const Subject *subject, unsigned format) {
    const Journal *journal = saved_for(subject);
    const JournalEntry *found = NULL;
    uint64_t print = journal ? journal_subject(subject) : 0;
    for (size_t i = 0; journal && i < journal->saved_count; i++) {
        const JournalEntry *entry = &journal->entries.items[i];
        if (is_of(entry, print, subject->known, format) &&
            entry->checkpoint.runs > (found ? found->checkpoint.runs : 0))
            found = entry;
    }
    return found;
}

void journal_mark_pooled(const Subject *subject, unsigned format) {
    Journal *journal = subject->problem->settings->journal;
    uint64_t print = journal_subject(subject);
    for (size_t i = 0; i < journal->saved_count; i++)
        if (is_of(&journal->entries.items[i], print, subject->known, format))
            journal->entries.items[i].is_pooled = true;
}

static JournalEntry *entry_for(const Journal *journal, uint64_t key) {
    for (size_t i = journal ? journal->entries.count : 0; i-- > 0;)
        if (journal->entries.items[i].checkpoint.key == key &&
            journal->entries.items[i].format == JOURNAL_FORMAT)
            return &journal->entries.items[i];
    return NULL;
}

Checkpoint journal_look_up(const Journal *journal, uint64_t key) {
    const JournalEntry *entry = entry_for(journal, key);
    return entry ? entry->checkpoint : (Checkpoint){.key = key};
}

void journal_record(Journal *journal, const Subject *subject, const Checkpoint *checkpoint) {
    if (!journal)
        return;
    JournalEntry *entry = entry_for(journal, checkpoint->key);
    if (entry)
        entry->checkpoint = *checkpoint;
    else
        ARRAY_PUSH(journal->entries,
                   (JournalEntry){*checkpoint, JOURNAL_FORMAT,
                                  subject->problem->settings->pilot ? 0 : journal_subject(subject),
                                  subject->known, false});
    if (journal->changed)
        journal->changed(journal->owner);
}
