/* The checkpoint of each experiment, for --resume. All else that a result needs follows from the
 * seed, so a command that was killed can continue to the same digits. The caller owns the Journal
 * and frees its entries. */
#ifndef SIM_PROBLEM_JOURNAL_H
#define SIM_PROBLEM_JOURNAL_H

#include "model/base/memory.h"
#include "sim/numbers/statistics/tally.h"

enum { MAX_QUANTITIES = 4 };

/* It holds no pointers. */
typedef struct {
    uint64_t key; /* a fingerprint of the experiment */
    uint64_t blocks, runs;
    Tally totals[MAX_QUANTITIES];
} Checkpoint;

typedef struct Journal {
    ARRAY(Checkpoint) entries;
    void (*changed)(struct Journal *journal);
    /* If the entries come from an earlier format: their number, until the last has been looked up.
     */
    size_t inherited;
    bool refused; /* they are of runs that have changed since, and must stay as they are */
} Journal;

/* The checkpoint is at the beginning if there is no entry for the key, or no journal. Experiments
 * come in the same order every time. So if there is none while inherited entries remain, the
 * method's runs have changed, and this returns false. */
bool journal_look_up(Journal *journal, uint64_t key, Checkpoint *checkpoint);

/* `journal` may be NULL. */
void journal_record(Journal *journal, const Checkpoint *checkpoint);

#endif
