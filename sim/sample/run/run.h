/* The one run loop. A run follows its course on a compiled net; a guide biases its steps, splits it
 * and ends its copies; observers tally what else is wanted. A Run serves one thread, and makes one
 * run after another. It borrows the problem, the program and the error, and must stay where it is.
 */
#ifndef SIM_SAMPLE_RUN_RUN_H
#define SIM_SAMPLE_RUN_RUN_H

#include "sim/sample/experiment/outcome.h"
#include "sim/sample/run/course.h"
#include "sim/sample/run/observer.h"
#include "sim/sample/run/weight_window.h"
#include "sim/state/dataflow/tilted_step.h"
#include "sim/state/table.h"

/* What a guide does within one thread's runs. Either function may be NULL. They return false to
 * drop the copy with all that it is still owed, and after run_fail(). */
typedef struct {
    /* Before each step: fills in the advice. */
    bool (*steer)(void *self, Run *run);
    /* At the start and after each step, even the last. */
    bool (*review)(void *self, Run *run);
    void *self;
    void *notes; /* the guide's memory of the copy, which is zeroed at the start and goes with each
                    copy */
    size_t note_bytes;
} Steering;

/* For one step. It begins as a true step with no limit. */
typedef struct {
    const double *factors;    /* of the rates in each slot, or NULL */
    double limit;             /* the time at which the step pauses */
    const StepRecord *record; /* for tilted_step() */
    /* The step leaves the cycle that its node is in, in one go. Any factors are those of the exits.
     */
    bool leaves_cycle;
    bool unpaid; /* what it earns belongs to the runs of another guide */
} StepAdvice;

typedef enum { RUN_BEGUN, RUN_FIRED, RUN_PAUSED } RunEvent;

typedef enum {
    ENDS_NOT,
    ENDS_IN_GOAL,
    ENDS_IN_TABOO,
    ENDS_AT_HORIZON,
    ENDS_HALTED,
    ENDS_BY_DOWNTIME,
    ENDS_BY_GUIDE
} Ending;

/* Of the copy in hand, beside its state, its weight and the notes. */
typedef struct {
    Ending ending; /* a review may change it */
    Node node;     /* NO_NODE unless it is known */
    uint32_t generation;
    uint32_t waits; /* in which raised rates have come to nothing, since the last firing */
    bool has_fired, has_failed;
    double failed_at; /* when it first was in the goal */
    double downtime;
    double owed; /* the impulse of its last firing */
} Copy;

enum { LINEAGE_MOST_SPLITS = 63 };

/* The way through a run's tree to one of its copies: which copy it follows at each split. Each has
 * a random stream of its own, so that it can be made again without the others. */
typedef struct {
    uint8_t splits;
    uint8_t copies[LINEAGE_MOST_SPLITS];
} Lineage;

/* What a run's copies have gained, in units of exp(log_unit). */
typedef struct {
    double log_unit;
    double sum, early; /* from the course's opening on, and before it */
    double delays;     /* the sum of each gain times the time of the failure behind it */
    double drawn_at;   /* the time of the gain that was drawn, and its copy */
    Lineage drawn;
    /* The sum of each gain times what the observers read at it. If one is drawn, it is that reading
     * alone. */
    double observed[MAX_OBSERVED];
} Gains;

struct Run {
    Stepper stepper;
    TiltedStepper tilted; /* it has the copy's weight */
    NetState *state;
    Copy copy;
    RunEvent event; /* the last */
    uint32_t edge;  /* that the last firing took from a known node, or NO_EDGE */
    Course course;
    StepAdvice advice;
    Steering steering;
    Observers observers;
    uint64_t most_steps;    /* of one copy */
    const Lineage *follows; /* NULL, or the only copy that is to be made */
    MarkingTable *table;    /* NULL until a node is asked for */
    Lineage lineage;
    ARRAY(char) waiting;
    size_t waiting_count;
    double *damped;
    Random draws;
    Gains gains;
};

/* It has no guide yet, and no observers. The program is from course_program(). */
void run_open(Run *run, const Problem *problem, const Program *program, Error *error);
void run_close(Run *run);

/* Makes a run from a marking, which must last as long as the Run; or from `state`, as the caller
 * has set it. */
RunOutcome run_from(Run *run, const Tokens *marking, Course course);
RunOutcome run_make(Run *run, Course course);

/* The parts of that, for a sample of several runs. The first forgets the gains. The second makes a
 * run from `state` with this weight, and adds to them. The third goes on with a run that has ended
 * at its horizon, to a later one. */
void run_begin(Run *run, Course course);
RunOutcome run_follow(Run *run, double log_weight);
RunOutcome run_extend(Run *run, double horizon);

static inline Wide run_unit(const Run *run) {
    return run->gains.log_unit == 0 ? WIDE_ONE : wide_exp(run->gains.log_unit);
}

/* The rest is for guides. */

static inline double run_reads(const Run *run, unsigned reading) {
    return state_observe(run->stepper.program, run->state, reading);
}

static inline bool run_sees(const Run *run, unsigned reading) {
    return run_reads(run, reading) != 0;
}

static inline double run_log_weight(const Run *run) {
    return tilted_log_ratio(&run->tilted);
}

static inline void run_set_log_weight(Run *run, double log_weight) {
    run->tilted.ratio = 1;
    run->tilted.log_ratio = log_weight;
}

/* For a function that has filled in the run's error. Returns false. */
static inline bool run_fail(Run *run) {
    run->stepper.faulty = true;
    return false;
}

/* The copy ends here, unless it does already. Returns true. */
static inline bool run_end(Run *run) {
    run->copy.ending = run->copy.ending ? run->copy.ending : ENDS_BY_GUIDE;
    return true;
}

/* The copy gains this, times its weight. */
void run_gain(Run *run, double amount);

/* Sets `others` more copies aside, with the weight and the notes as they are. Their clocks are
 * drawn anew. */
void run_split(Run *run, double others);

/* Sets a copy aside that goes from the state `from`, which it changes, by this stay and this
 * firing. Its weight is `factor` times that of the copy in hand. */
bool run_branch(Run *run, NetState *from, double stay, uint32_t transition, double factor);

/* Splits the copy, or returns false if it is lost in Russian roulette. */
bool run_keep_to_window(Run *run, WeightWindow window, double worth);

/* Sets the copy's `node` in the table. The second expands it too, past any cycle of high
 * probability if so asked. */
Node run_node(Run *run);
bool run_expand(Run *run, bool past_cycles);

/* A `steer` for true runs on an untimed course, in a net with neither clocks nor a reward. */
bool run_steer_past_cycles(void *self, Run *run);

#endif
