#include "sim/journal.h"

static Standpoint *entry_for(const Journal *journal, uint64_t key) {
    for (size_t i = journal ? journal->entries.count : 0; i-- > 0;)
        if (journal->entries.items[i].key == key)
            return &journal->entries.items[i];
    return NULL;
}

Standpoint journal_look_up(const Journal *journal, uint64_t key) {
    const Standpoint *entry = entry_for(journal, key);
    return entry ? *entry : (Standpoint){.key = key};
}

void journal_record(Journal *journal, const Standpoint *standpoint) {
    if (!journal)
        return;
    Standpoint *entry = entry_for(journal, standpoint->key);
    if (entry)
        *entry = *standpoint;
    else
        ARRAY_PUSH(journal->entries, *standpoint);
    journal->changed(journal);
}
