/* The checkpoint of each experiment, for --resume. All else that a result needs follows from the
 * seed, so a command that was killed can continue to the same digits. Totals that an earlier
 * version saved are of other runs: they are not continued, but pooled with new runs.
 *
 * The caller owns the Journal and frees its entries. All other pointers are borrowed. */
#ifndef SIM_PROBLEM_JOURNAL_H
#define SIM_PROBLEM_JOURNAL_H

#include "sim/numbers/statistics/tally.h"
#include "sim/problem/problem.h"

enum { MAX_QUANTITIES = 4 };

/* The format of the state that this version saves. It rises when the runs of any method change. */
enum { JOURNAL_FORMAT = 3 };

/* The totals of an experiment's first blocks. It holds no pointers. */
typedef struct {
    uint64_t key; /* a fingerprint of the experiment */
    uint64_t blocks, runs;
    Tally totals[MAX_QUANTITIES];
    bool beside_earlier; /* its random streams keep clear of those of earlier versions */
} Checkpoint;

/* What some runs estimate, however they are made. */
typedef struct {
    const Problem *problem;
    const char *method;
    Wide known;           /* the part of the first quantity that was solved */
    uint64_t step_budget; /* only a hint, to find totals of the first two formats */
} Subject;

typedef struct {
    Checkpoint checkpoint;
    unsigned format;  /* of the version that made its runs */
    uint64_t subject; /* see journal_subject(); 0 for a pilot, and until it is identified */
    Wide known;
    bool is_pooled; /* it is of an earlier format, and a result holds its runs */
} JournalEntry;

struct Journal {
    ARRAY(JournalEntry) entries;
    size_t saved_count; /* so many, at the start, were read from a saved state */
    /* The first two formats saved no subject. This gives it to those of their entries that have
     * it. May be NULL. */
    void (*identify)(void *owner, const Subject *subject);
    void (*changed)(void *owner); /* may be NULL */
    void *owner;
};

/* A fingerprint of the method, net, measure and seed; not of the net's orders. */
uint64_t journal_subject(const Subject *subject);

/* Whether the saved state has totals of this method for the problem's net and measure: the format
 * of the oldest, or 0. The problem need have no journal. Totals beside a numerical core are not
 * found here if their format is 1 or 2. */
unsigned journal_saved_format(const Problem *problem, const char *method);

/* Whether those oldest totals are of a ratio over regenerative cycles. They can be pooled only
 * with runs that are so too, and other totals only with runs that are not. */
bool journal_saved_by_cycles(const Problem *problem, const char *method);

/* Of the subject's entries in an earlier `format`, the one with the most runs, or NULL. The others
 * drew from the same streams. It is valid until the next journal_record(). */
const JournalEntry *journal_earlier(const Subject *subject, unsigned format);

/* Notes that a result holds the runs of that entry. */
void journal_mark_pooled(const Subject *subject, unsigned format);

/* At the beginning if there is no entry for the key, or no journal. */
Checkpoint journal_look_up(const Journal *journal, uint64_t key);

/* `journal` may be NULL. */
void journal_record(Journal *journal, const Subject *subject, const Checkpoint *checkpoint);

/* Whether the runs of the quantity before gave this one too. */
static inline bool checkpoint_follows(const Checkpoint *checkpoint, unsigned quantity) {
    return quantity && checkpoint->totals[quantity].runs && !checkpoint->totals[quantity].steps;
}

#endif
