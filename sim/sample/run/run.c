#include "sim/sample/run/run.h"

#include "sim/state/cycles.h"
#include "sim/state/dataflow/agenda.h"

#include <string.h>

/* The head of a waiting copy. The guide's notes, the observers' notes and the state follow it. */
typedef struct {
    Copy copy;
    double ratio, log_ratio;
    double count;
    uint64_t seed;
    uint8_t splits;
    bool redraws;
} Waiting;

void run_open(Run *run, const Problem *problem, const Program *program, Error *error) {
    *run = (Run){stepper_new(program, problem, error), .state = stepper_state(program),
                 .copy = {.node = NO_NODE}, .most_steps = LONG_RUN_MOST_STEPS};
    run->tilted.stepper = &run->stepper;
}

void run_close(Run *run) {
    observers_close(&run->observers);
    if (run->table)
        table_free(run->table);
    stepper_free(&run->stepper);
    memory_free(run->table);
    memory_free(run->state);
    memory_free(run->waiting.items);
    memory_free(run->damped);
}

Node run_node(Run *run) {
    if (!run->table) {
        MarkingTable table = table_new(run->stepper.problem);
        run->table = memory_duplicate(&table, 1, sizeof table);
    }
    if (run->copy.node == NO_NODE || run->copy.generation != run->table->generation)
        run->copy.node =
            chain_node(&run->table->chain, state_marking(run->stepper.program, run->state));
    run->copy.generation = run->table->generation;
    return run->copy.node;
}

bool run_expand(Run *run, bool past_cycles) {
    Node node = run_node(run);
    const NodeFacts *facts = chain_facts(&run->table->chain, node);
    return (past_cycles ? facts->classified : facts->expanded) ||
           (past_cycles ? chain_expand_past_cycles : chain_expand)(&run->table->chain, node,
                                                                   run->stepper.error) ||
           run_fail(run);
}

bool run_steer_past_cycles(void *self, Run *run) {
    (void)self;
    if (!run_expand(run, true))
        return false;
    run->advice.leaves_cycle = chain_facts(&run->table->chain, run->copy.node)->in_cycle;
    return true;
}

/* The unit follows the largest gain, so that no sum leaves the range of a double. */
static double in_units(Run *run, double amount, double log_factor) {
    Gains *gains = &run->gains;
    if (log_factor < gains->log_unit && gains->sum + gains->early > 0)
        return amount * exp(log_factor - gains->log_unit);
    double shrink = gains->sum + gains->early > 0 ? exp(gains->log_unit - log_factor) : 0;
    gains->log_unit = log_factor;
    gains->sum *= shrink;
    gains->early *= shrink;
    gains->delays *= shrink;
    for (unsigned k = 0; k < run->observers.width && !run->course.draws_gain; k++)
        gains->observed[k] *= shrink;
    return amount;
}

/* `amount` times exp(log_factor) is gained evenly over the `span` of time that has just passed. */
static inline void add_gain(Run *run, double amount, double log_factor, double span) {
    Gains *gains = &run->gains;
    double now = run->state->time, read[MAX_OBSERVED];
    if (amount == 0)
        return;
    amount = log_factor == gains->log_unit ? amount : in_units(run, amount, log_factor);
    double late = now < run->course.opens ? 0
                  : now - span < run->course.opens && run->course.opens > 0
                      ? amount * (now - run->course.opens) / span
                      : amount;
    gains->sum += late;
    gains->early += amount - late;
    gains->delays += amount * (run->copy.has_failed ? run->copy.failed_at : now);
    if (run->course.draws_gain) {
        if (random_uniform(&run->draws) * (gains->sum + gains->early) > amount)
            return;
        gains->drawn_at = now - span * random_uniform(&run->draws);
        gains->drawn = run->lineage;
    }
    if (run->observers.width)
        observers_read(&run->observers, span > 0, read);
    for (unsigned k = 0; k < run->observers.width; k++)
        gains->observed[k] =
            run->course.draws_gain ? read[k] : gains->observed[k] + amount * read[k];
}

void run_gain(Run *run, double amount) {
    add_gain(run, amount * run->tilted.ratio, run->tilted.log_ratio, 0);
}

static inline void pay(Run *run) {
    if (run->copy.owed != 0)
        run_gain(run, run->copy.owed);
    run->copy.owed = 0;
}

static size_t aligned(size_t bytes) {
    return (bytes + sizeof(double) - 1) / sizeof(double) * sizeof(double);
}

/* Copies the notes and the state to or from a waiting copy, and returns its head. */
static Waiting *exchange(Run *run, size_t number, bool saving) {
    void *parts[] = {run->steering.notes, run->observers.notes, run->state};
    size_t sizes[] = {run->steering.note_bytes, run->observers.note_bytes,
                      run->stepper.program->state_bytes},
           bytes = sizeof(Waiting) + aligned(sizes[0]) + aligned(sizes[1]) + aligned(sizes[2]);
    char *head = ARRAY_RESERVE(run->waiting, (number + 1) * bytes) + number * bytes,
         *at = head + sizeof(Waiting);
    for (size_t i = 0; i < LENGTH(parts); at += aligned(sizes[i++]))
        if (sizes[i])
            memcpy(saving ? at : parts[i], saving ? parts[i] : at, sizes[i]);
    run->stepper.work += (uint64_t)stepper_copy_work(run->stepper.program);
    return (Waiting *)(void *)head;
}

/* Past the length of a lineage, a copy is known by its first splits only. */
static void become_copy(Run *run, uint64_t seed, double number, bool redraws) {
    if (run->lineage.splits < LINEAGE_MOST_SPLITS)
        run->lineage.copies[run->lineage.splits++] = (uint8_t)fmin(number, UINT8_MAX);
    if (number == 0)
        return;
    run->stepper.random = random_offshoot(seed, (uint64_t)number);
    if (redraws)
        agenda_redraw_all(&run->stepper, run->state);
}

static void set_aside(Run *run, double count, bool redraws) {
    uint64_t seed = random_bits(&run->stepper.random);
    uint8_t splits = run->lineage.splits;
    pay(run);
    if (!run->follows)
        *exchange(run, run->waiting_count++, true) = (Waiting){
            run->copy, run->tilted.ratio, run->tilted.log_ratio, count, seed, splits, redraws};
    become_copy(run, seed,
                run->follows && splits < run->follows->splits ? run->follows->copies[splits] : 0,
                redraws);
}

static void take_up(Run *run) {
    Waiting *waiting = exchange(run, run->waiting_count - 1, false);
    run->copy = waiting->copy;
    run->tilted.ratio = waiting->ratio;
    run->tilted.log_ratio = waiting->log_ratio;
    run->lineage.splits = waiting->splits;
    become_copy(run, waiting->seed, waiting->count, waiting->redraws);
    run->waiting_count -= --waiting->count < 1;
}

void run_split(Run *run, double others) {
    if (others >= 1)
        set_aside(run, others, true);
}

bool run_keep_to_window(Run *run, WeightWindow window, double worth) {
    double copies = weight_window_copies(window, worth);
    if (copies == 1)
        return true;
    pay(run);
    if (copies < 1 && random_uniform(&run->stepper.random) >= copies)
        return false;
    tilted_multiply(&run->tilted, 1 / copies);
    run_split(run, copies - 1);
    return true;
}

/* Notes what follows from the state that the copy has begun in, or fired into. */
static inline void arrive(Run *run) {
    const Course *course = &run->course;
    Copy *copy = &run->copy;
    bool in_goal = run_sees(run, course->goal);
    if (in_goal && !copy->has_failed) {
        copy->has_failed = true;
        copy->failed_at = run->state->time;
    }
    /* Downtime adds up over outages, so a run that has had one goes on to the horizon. */
    if (in_goal && course->goal_ends)
        copy->ending = ENDS_IN_GOAL;
    else if (run_sees(run, READ_TABOO) && course->taboo_ends && copy->has_fired && !in_goal &&
             !(copy->has_failed && course->payoff == PAYS_DOWNTIME))
        copy->ending = ENDS_IN_TABOO;
}

static inline void note_firing(Run *run) {
    const Net *net = run->stepper.program->net;
    if (net->reward && run->course.payoff == PAYS_EARNINGS && !run->advice.unpaid)
        run->copy.owed = net->transitions[run->stepper.fired].impulse;
    run->copy.has_fired = true;
    run->copy.waits = 0;
    arrive(run);
}

bool run_branch(Run *run, NetState *from, double stay, uint32_t transition, double factor) {
    NetState *own = run->state;
    Copy copy = run->copy;
    TiltedStepper tilted = run->tilted;
    run->state = from;
    run->copy.ending = ENDS_NOT;
    run->copy.node = NO_NODE;
    run->copy.owed = 0;
    tilted_multiply(&run->tilted, factor);
    if (!state_is_vanishing(run->stepper.program, from))
        stepper_pass_time(&run->stepper, from, stay);
    bool sound = stepper_fire(&run->stepper, from, transition);
    if (sound) {
        note_firing(run);
        set_aside(run, 1, false);
    }
    run->state = own;
    run->copy = copy;
    run->tilted = tilted;
    return sound || run_fail(run);
}

/* The table stands in for the compiled net, since it has the cycle's exits. */
static StepOutcome leave_cycle(Run *run) {
    const EmbeddedChain *chain = &run->table->chain;
    NodeFacts facts = *chain_facts(chain, run->copy.node);
    const Edge *edges = chain_edges(chain, run->copy.node);
    const double *factors = run->advice.factors;
    double left = random_uniform(&run->stepper.random), time = run->state->time;
    run->edge = NO_EDGE;
    for (uint32_t i = 0; i < facts.edge_count && left > 0; i++) {
        double biased = edges[i].probability * (factors ? factors[i] : 1);
        run->edge = biased > 0 ? i : run->edge;
        left -= biased;
    }
    if (run->edge == NO_EDGE)
        return STEP_HALTED;
    run->copy.node = edges[run->edge].target;
    if (!stepper_place(&run->stepper, run->state, chain_marking(chain, run->copy.node)))
        return STEP_FAILED;
    run->state->time = time;
    stepper_pass_time(&run->stepper, run->state, facts.sojourn);
    tilted_multiply(&run->tilted, factors ? 1 / factors[run->edge] : 1);
    run->stepper.fired = edges[run->edge].transition;
    run->stepper.steps++;
    run->stepper.work += (uint64_t)stepper_copy_work(run->stepper.program);
    return STEP_FIRED;
}

/* A node is followed only as far as the table knows the way. */
static bool follow_edge(Run *run) {
    Node from = run->copy.node;
    EmbeddedChain *chain = &run->table->chain;
    bool is_known = run->copy.generation == run->table->generation &&
                    chain_facts(chain, from)->expanded && !chain_facts(chain, from)->in_cycle;
    run->edge = is_known ? table_edge_of(run->table, from, run->stepper.fired) : NO_EDGE;
    run->copy.node = NO_NODE;
    return run->edge == NO_EDGE ||
           chain_follow(chain, from, run->edge, &run->copy.node, run->stepper.error);
}

/* Under a constant, raised rate, a run would hardly ever see the long tail of a clock, and its
 * weight would then be huge. So the excess is halved whenever it has been waited for in vain. */
static const double *damp(Run *run, const double *factors) {
    uint32_t slots = run->stepper.program->slot_count;
    run->damped = run->damped ? run->damped : memory_allocate(slots + LANE_COUNT, sizeof(double));
    for (uint32_t slot = 0; slot < slots; slot++)
        run->damped[slot] =
            factors[slot] > 1 ? 1 + ldexp(factors[slot] - 1, -(int)run->copy.waits) : factors[slot];
    return run->damped;
}

static inline StepOutcome move(Run *run, double limit) {
    const StepAdvice *advice = &run->advice;
    run->tilted.stay_growth = 0;
    if (advice->leaves_cycle)
        return leave_cycle(run);
    StepOutcome outcome =
        advice->factors
            ? tilted_step(&run->tilted, run->state,
                          run->copy.waits ? damp(run, advice->factors) : advice->factors, limit,
                          advice->record)
            : stepper_step(&run->stepper, run->state, run->course.timed, limit);
    run->edge = NO_EDGE;
    return outcome == STEP_FIRED && run->copy.node != NO_NODE && !follow_edge(run) ? STEP_FAILED
                                                                                   : outcome;
}

static inline double worth_here(const Run *run) {
    return run->stepper.program->net->reward ? run_reads(run, READ_WORTH)
                                             : run_sees(run, READ_GOAL);
}

/* One stay, with what it earns, and the firing that ends it. Within a stay, the weight is
 * exponential in the time. */
static inline bool step(Run *run) {
    const Course *course = &run->course;
    Copy *copy = &run->copy;
    double rate = run->advice.unpaid                ? 0
                  : course->payoff == PAYS_EARNINGS ? worth_here(run)
                                                    : course->payoff == PAYS_TIME;
    double ratio = run->tilted.ratio, log_ratio = run->tilted.log_ratio,
           limit = run->advice.limit < course->horizon ? run->advice.limit : course->horizon;
    bool is_down = course->payoff == PAYS_DOWNTIME && run_sees(run, READ_GOAL);
    double enough = is_down ? run->state->time + (course->downtime - copy->downtime) : INFINITY;
    if (run->observers.width && !observers_before(&run->observers, run))
        return false;
    StepOutcome outcome = move(run, enough < limit ? enough : limit);
    if (outcome == STEP_FAILED)
        return run_fail(run);
    run->event = outcome == STEP_FIRED ? RUN_FIRED : RUN_PAUSED;
    if (outcome == STEP_HALTED) {
        copy->ending = ENDS_HALTED;
        return true;
    }
    if (run->observers.width)
        observers_after(&run->observers, run);
    double stay = run->stepper.stay, growth = run->tilted.stay_growth;
    if (rate != 0 && stay > 0)
        add_gain(run, ratio * rate * stay * (fabs(growth) > 1e-9 ? expm1(growth) / growth : 1),
                 log_ratio, stay);
    copy->downtime += is_down ? stay : 0;
    if (outcome == STEP_FIRED)
        note_firing(run);
    else if (run->state->time >= enough && enough < course->horizon)
        copy->ending = ENDS_BY_DOWNTIME;
    else if (run->state->time >= course->horizon)
        copy->ending = ENDS_AT_HORIZON;
    else
        copy->waits += run->tilted.most_growth > 0 && growth > 0.99 * run->tilted.most_growth;
    return true;
}

static RunOutcome finish(Run *run) {
    Ending ending = run->copy.ending;
    Payoff payoff = run->course.payoff;
    if (ending == ENDS_HALTED && run->course.must_go_on)
        return RUN_STUCK;
    if (payoff == PAYS_AT_END && (ending == ENDS_AT_HORIZON || ending == ENDS_HALTED))
        run_gain(run, worth_here(run));
    else if ((payoff == PAYS_HIT && ending == ENDS_IN_GOAL) ||
             (payoff == PAYS_RETURN && ending == ENDS_IN_TABOO) || ending == ENDS_BY_DOWNTIME)
        run_gain(run, 1);
    return RUN_ENDED;
}

static inline RunOutcome dropped(const Run *run) {
    return run->stepper.faulty ? RUN_FAILED : RUN_ENDED;
}

/* A pause counts as a step, since a run may do nothing else. `left` counts down those of the whole
 * run. */
static RunOutcome follow_copy(Run *run, uint64_t *left) {
    const Steering steering = run->steering;
    for (uint64_t steps = 0;; steps++) {
        pay(run);
        if (run->copy.ending)
            return finish(run);
        if (steps >= run->most_steps || !--*left)
            return RUN_TOO_LONG;
        if (stepper_is_out_of_time(&run->stepper))
            return RUN_OUT_OF_TIME;
        if (run->table)
            table_trim(run->table);
        run->advice = (StepAdvice){.limit = INFINITY};
        if ((steering.steer && !steering.steer(steering.self, run)) || !step(run) ||
            run->tilted.log_ratio == -INFINITY ||
            (steering.review && !steering.review(steering.self, run)))
            return dropped(run);
    }
}

static RunOutcome follow_copies(Run *run, bool has_copy) {
    uint64_t left = run->most_steps * WINDOW_MOST_COPIES;
    RunOutcome outcome = has_copy ? follow_copy(run, &left) : dropped(run);
    while (outcome == RUN_ENDED && run->waiting_count) {
        take_up(run);
        outcome = follow_copy(run, &left);
    }
    if (outcome != RUN_ENDED)
        run_begin(run, run->course);
    return outcome;
}

void run_begin(Run *run, Course course) {
    run->course = course;
    memset(&run->gains, 0, offsetof(Gains, observed) + run->observers.width * sizeof(double));
    if (course.draws_gain)
        run->draws = random_offshoot(random_bits(&run->stepper.random), 0);
}

RunOutcome run_follow(Run *run, double log_weight) {
    const Steering *steering = &run->steering;
    run->copy = (Copy){.node = NO_NODE};
    run->event = RUN_BEGUN;
    run->waiting_count = run->lineage.splits = 0;
    run_set_log_weight(run, log_weight);
    if (steering->note_bytes)
        memset(steering->notes, 0, steering->note_bytes);
    if (run->observers.note_bytes)
        memset(run->observers.notes, 0, run->observers.note_bytes);
    if (run->state->time > run->course.horizon)
        return RUN_ENDED;
    arrive(run);
    return follow_copies(run, !steering->review || steering->review(steering->self, run));
}

RunOutcome run_extend(Run *run, double horizon) {
    if (run->copy.ending != ENDS_AT_HORIZON)
        return RUN_ENDED;
    if (run->course.payoff == PAYS_AT_END)
        run_begin(run, run->course);
    run->course.horizon = horizon;
    run->copy.ending = ENDS_NOT;
    return follow_copies(run, true);
}

RunOutcome run_make(Run *run, Course course) {
    run_begin(run, course);
    return run_follow(run, 0);
}

RunOutcome run_from(Run *run, const Tokens *marking, Course course) {
    return stepper_restart(&run->stepper, run->state, marking) ? run_make(run, course) : RUN_FAILED;
}
