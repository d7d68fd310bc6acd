/* Many runs are in flight, each in a lane, and a sweep takes one step in every lane: while one
 * waits for memory, the others go on. A common step has no branch that depends on a random number,
 * not even where a run ends; all else is left to careful_step(). */
#include "sim/guide/table/walk.h"

#include "sim/guide/table/rows.h"
#include "sim/sample/run/weight_window.h"
#include "sim/tuning/samplers.h"

enum {
    LANES = 16,
    BATCH = 1024, /* values that go to the tally at once */
};

static const double STEP_WORK = 6;

typedef struct {
    double least, greatest;
} WeightRange;

/* A weight outside the first range hands its exponent to the lane. The second is the weight window.
 */
static const WeightRange PLAIN_RANGE = {0x1p-500, 0x1p100},
                         WINDOW = {1.0 / WINDOW_WIDTH, WINDOW_WIDTH};

/* Copies of a run that wait their turn. */
typedef struct {
    Link row;
    double weight, count;
} Copies;

/* What a common step needs of a lane. */
typedef struct {
    double weight;
    Link row;           /* 0 in a lane that has no run */
    Link careful_flags; /* the flags of a link that call for a careful step */
} Lane;

typedef struct {
    int64_t exponent; /* the run's weight is the lane's times 2^exponent */
    uint32_t age;     /* a lower bound on its steps, kept by check_long_runs() */
    Wide sum;         /* of the run's copies that have ended */
    ARRAY(Copies) copies;
} LaneDetails;

typedef struct {
    Rows rows;
    WeightRange range;
    Wide unit; /* the start's scale */
    Lane lanes[LANES];
    LaneDetails details[LANES];
    unsigned busy_lanes;
    uint64_t unstarted; /* runs of the block */
    double values[BATCH + LANES];
    size_t value_count;
    Random random, roulette;
    Tally *tally;
    Error *error;
    bool made_rows;
} Walker;

static void *open_walker(const void *plan) {
    Walker *walker = memory_allocate(1, sizeof *walker);
    walker->rows = rows_new(plan);
    walker->range = walker->rows.plan->change_of_measure ? WINDOW : PLAIN_RANGE;
    return walker;
}

static void close_walker(void *worker) {
    Walker *walker = worker;
    for (unsigned lane = 0; lane < LANES; lane++)
        memory_free(walker->details[lane].copies.items);
    rows_free(&walker->rows);
    memory_free(walker);
}

static void flush_values(Walker *walker) {
    tally_add(walker->tally, walker->values, walker->value_count, walker->unit);
    walker->value_count = 0;
}

static void start_run(Walker *walker, unsigned lane) {
    walker->details[lane] = (LaneDetails){.copies = walker->details[lane].copies};
    walker->details[lane].copies.count = 0;
    walker->lanes[lane] =
        (Lane){1, walker->unstarted ? walker->rows.start : 0, LINK_PENDING | LINK_CAREFUL};
    if (walker->unstarted)
        walker->unstarted--;
    else
        walker->busy_lanes--;
}

static void end_run(Walker *walker, unsigned lane) {
    Wide value = walker->details[lane].sum;
    if (wide_fits_double(value))
        walker->values[walker->value_count++] = wide_double(value);
    else
        tally_add(walker->tally, &(double){1}, 1, wide_multiply(value, walker->unit));
    start_run(walker, lane);
}

/* Goes on with the run's next copy, if it has one. */
static void end_copy(Walker *walker, unsigned number, Wide value) {
    LaneDetails *details = &walker->details[number];
    details->sum = wide_add(details->sum, value);
    if (!details->copies.count) {
        end_run(walker, number);
        return;
    }
    Copies *next = &details->copies.items[details->copies.count - 1];
    walker->lanes[number].row = next->row;
    walker->lanes[number].weight = next->weight;
    if (--next->count < 1)
        details->copies.count--;
}

static void keep_to_window(Walker *walker, unsigned number) {
    Lane *lane = &walker->lanes[number];
    WeightWindow window = weight_window(WINDOW_WIDTH);
    window.least_survival = rows_head(&walker->rows, lane->row)->defensive && lane->weight > 0
                                ? WINDOW_MILD_SURVIVAL
                                : 0;
    double copies = weight_window_copies(window, lane->weight);
    if (copies < 1 && random_uniform(&walker->roulette) >= copies) {
        end_copy(walker, number, WIDE_ZERO);
        return;
    }
    lane->weight /= copies;
    if (copies > 1) {
        lane->careful_flags |= LINK_ENDS;
        ARRAY_PUSH(walker->details[number].copies, (Copies){lane->row, lane->weight, copies - 1});
    }
}

/* The step for the number `random`, whatever it takes. */
static bool careful_step(Walker *walker, unsigned number, uint64_t random) {
    Lane *lane = &walker->lanes[number];
    LaneDetails *details = &walker->details[number];
    unsigned bits = lane->row & LINK_BITS;
    size_t at = link_offset(lane->row) + alias_slot(random, bits);
    unsigned side = alias_side(random, bits, walker->rows.slots.items[at].threshold);
    if (walker->rows.slots.items[at].next[side] & LINK_PENDING) {
        walker->made_rows = true;
        if (!rows_link(&walker->rows, lane->row, at, side, walker->error))
            return false;
    }
    const Slot *slot = &walker->rows.slots.items[at];
    Wide weight = wide_times(wide_scaled(lane->weight, details->exponent), slot->factor[side]);
    if (slot->next[side] & LINK_ENDS) {
        end_copy(walker, number, weight);
        return true;
    }
    lane->row = slot->next[side] & ~(Link)LINK_FLAGS;
    lane->weight *= slot->factor[side];
    if (lane->weight >= walker->range.least && lane->weight <= walker->range.greatest)
        return true;
    if (walker->rows.plan->change_of_measure) {
        keep_to_window(walker, number);
    } else {
        lane->weight = weight.mantissa;
        details->exponent = weight.exponent;
        lane->careful_flags |= LINK_ENDS;
    }
    return true;
}

/* A sweep for the end of a block, where lanes fall idle. */
static bool last_sweep(Walker *walker) {
    for (unsigned lane = 0; lane < LANES; lane++) {
        if (!walker->lanes[lane].row)
            continue;
        walker->tally->steps++;
        if (!careful_step(walker, lane, random_bits(&walker->random)))
            return false;
    }
    return true;
}

/* A sweep while there is a run to start in every lane. */
static bool full_sweep(Walker *walker) {
    Random random = walker->random;
    const Slot *slots = walker->rows.slots.items;
    size_t count = walker->value_count;
    WeightRange range = walker->range;
    for (unsigned number = 0; number < LANES; number++) {
        Lane *lane = &walker->lanes[number];
        uint64_t drawn = random_bits(&random);
        unsigned bits = lane->row & LINK_BITS;
        const Slot *slot = slots + link_offset(lane->row) + alias_slot(drawn, bits);
        unsigned side = alias_side(drawn, bits, slot->threshold);
        Link next = slot->next[side];
        double weight = lane->weight * slot->factor[side];
        unsigned ends = (next & LINK_ENDS) != 0;
        double onward = (const double[]){weight, 1}[ends];
        if ((next & lane->careful_flags) || onward < range.least || onward > range.greatest) {
            walker->unstarted -= count - walker->value_count;
            walker->value_count = count;
            if (!careful_step(walker, number, drawn))
                return false;
            slots = walker->rows.slots.items;
            count = walker->value_count;
            continue;
        }
        walker->values[count] = weight;
        count += ends;
        lane->weight = onward;
        lane->row = next & ~(Link)LINK_ENDS;
    }
    walker->unstarted -= count - walker->value_count;
    walker->value_count = count;
    walker->tally->steps += LANES;
    walker->random = random;
    return true;
}

/* No copy can add more than its likelihood ratio. */
static void give_up_run(Walker *walker, unsigned number) {
    const Lane *lane = &walker->lanes[number];
    const LaneDetails *details = &walker->details[number];
    Wide most = wide_divide(wide_scaled(lane->weight, details->exponent),
                            rows_head(&walker->rows, lane->row)->scale);
    for (const Copies *copies = details->copies.items;
         copies && copies < details->copies.items + details->copies.count; copies++)
        most = wide_add(most, wide_divide(wide(copies->weight * copies->count),
                                          rows_head(&walker->rows, copies->row)->scale));
    Tally *tally = walker->tally;
    tally->unfinished++;
    tally->unfinished_value = wide_add(tally->unfinished_value, wide_multiply(most, walker->unit));
    end_run(walker, number);
}

/* Ends the runs that cannot end by themselves. A run that is under way at one check is marked, so
 * that its end is seen; if the mark is still there at the next, the run is the same. */
static void check_long_runs(Walker *walker) {
    for (unsigned number = 0; number < LANES; number++) {
        Lane *lane = &walker->lanes[number];
        LaneDetails *details = &walker->details[number];
        if (!lane->row)
            continue;
        lane->careful_flags |= LINK_ENDS;
        uint32_t age = details->age;
        details->age += WALK_WATCH_SWEEPS;
        if (age >= RUN_MOST_STEPS)
            give_up_run(walker, number);
        else if (age && rows_goal_is_out_of_reach(&walker->rows, lane->row))
            end_copy(walker, number, WIDE_ZERO);
    }
}

static bool make_room(Walker *walker) {
    ARRAY(Link *) kept = {0};
    for (unsigned lane = 0; lane < LANES; lane++) {
        if (walker->lanes[lane].row)
            ARRAY_PUSH(kept, &walker->lanes[lane].row);
        for (size_t i = 0; i < walker->details[lane].copies.count; i++)
            ARRAY_PUSH(kept, &walker->details[lane].copies.items[i].row);
    }
    bool done = rows_flush(&walker->rows, kept.items, kept.count, walker->error);
    memory_free(kept.items);
    return done;
}

static BlockOutcome sweep_until_done(Walker *walker) {
    Deadline deadline = walker->rows.plan->problem->deadline;
    uint64_t charged = 0;
    for (uint64_t sweep = 1; walker->busy_lanes; sweep++) {
        if (!(walker->unstarted >= LANES ? full_sweep(walker) : last_sweep(walker)))
            return BLOCK_FAILED;
        if (walker->value_count >= BATCH)
            flush_values(walker);
        bool check = sweep % WALK_WATCH_SWEEPS == 0;
        if (!check && !walker->made_rows)
            continue;
        walker->made_rows = false;
        deadline_spend(deadline, STEP_WORK * (double)(walker->tally->steps - charged));
        charged = walker->tally->steps;
        if (deadline_passed(deadline))
            return BLOCK_OUT_OF_TIME;
        if (check) {
            check_long_runs(walker);
            flush_values(walker);
        }
        if (rows_are_full(&walker->rows) && !make_room(walker))
            return BLOCK_FAILED;
    }
    deadline_spend(deadline, STEP_WORK * (double)(walker->tally->steps - charged));
    flush_values(walker);
    return BLOCK_DONE;
}

static BlockOutcome run_block(void *worker, Random *random, uint64_t runs, Tally *tally,
                              Error *error) {
    Walker *walker = worker;
    if (!rows_prepare(&walker->rows, error))
        return BLOCK_FAILED;
    walker->unit = rows_head(&walker->rows, walker->rows.start)->scale;
    walker->roulette = random_stream(random_bits(random), 0, 0);
    walker->random = *random;
    walker->tally = tally;
    walker->error = error;
    walker->unstarted = runs;
    walker->busy_lanes = LANES;
    for (unsigned lane = 0; lane < LANES; lane++)
        start_run(walker, lane);
    return sweep_until_done(walker);
}

Sampler walk_sampler(const Plan *plan) {

    return (Sampler){plan, open_walker, run_block, close_walker, .least_runs = STOPPING_LEAST_RUNS};
}
