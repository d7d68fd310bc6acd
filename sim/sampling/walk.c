/* Many runs are in flight, each in a lane, and a sweep takes one step in every lane: while one
 * waits for memory, the others go on. A common step has no branch that depends on chance, not even
 * where a run ends; all else is left to careful_step(). */
#include "sim/sampling/walk.h"

#include "sim/sampling/rows.h"

enum {
    LANES = 16,
    BATCH = 1024,          /* values that go to the tally at once */
    WATCH_SWEEPS = 1 << 12 /* between two looks at the clock and at long runs */
};

/* A weight outside this range hands its exponent to the lane. */
static const double LEAST_WEIGHT = 0x1p-500, GREATEST_WEIGHT = 0x1p100;

/* What a common step needs of a lane. */
typedef struct {
    double weight;
    Link row;       /* 0 in a lane that has no run */
    Link attention; /* the flags of a link that call for a careful step */
} Lane;

typedef struct {
    int64_t exponent; /* the run's weight is the lane's times 2^exponent */
    uint32_t age;     /* steps at least, counted only by the watch */
} LaneNotes;

typedef struct {
    Rows rows;
    Lane lanes[LANES];
    LaneNotes notes[LANES];
    unsigned busy_lanes;
    uint64_t unstarted; /* runs of the block */
    double values[BATCH + LANES];
    size_t value_count;
    Random random;
    Tally *tally;
    Error *error;
    bool made_rows;
} Walker;

static void *open_walker(const void *plan) {
    const WalkPlan *walk = plan;
    Walker *walker = allocate(1, sizeof *walker);
    walker->rows = rows_new(walk->problem, walk->bias);
    return walker;
}

static void close_walker(void *worker) {
    Walker *walker = worker;
    rows_free(&walker->rows);
    free(walker);
}

static void hand_in_values(Walker *walker) {
    tally_add(walker->tally, walker->values, walker->value_count, WIDE_ONE);
    walker->value_count = 0;
}

static void start_run(Walker *walker, unsigned lane) {
    walker->notes[lane] = (LaneNotes){0};
    walker->lanes[lane] =
        (Lane){1, walker->unstarted ? walker->rows.start : 0, LINK_PENDING | LINK_CAREFUL};
    if (walker->unstarted)
        walker->unstarted--;
    else
        walker->busy_lanes--;
}

static void end_run(Walker *walker, unsigned lane, Wide value) {
    if (wide_fits_double(value))
        walker->values[walker->value_count++] = wide_double(value);
    else
        tally_add(walker->tally, &(double){1}, 1, value);
    start_run(walker, lane);
}

/* The step for the number `random`, whatever it takes. */
static bool careful_step(Walker *walker, unsigned number, uint64_t random) {
    Lane *lane = &walker->lanes[number];
    LaneNotes *notes = &walker->notes[number];
    unsigned bits = lane->row & LINK_BITS;
    size_t at = link_offset(lane->row) + alias_slot(random, bits);
    unsigned side = alias_side(random, bits, walker->rows.slots.items[at].threshold);
    if (walker->rows.slots.items[at].next[side] & LINK_PENDING) {
        walker->made_rows = true;
        if (!rows_link(&walker->rows, lane->row, at, side, walker->error))
            return false;
    }
    const Slot *slot = &walker->rows.slots.items[at];
    Wide weight = wide_times(wide_scaled(lane->weight, notes->exponent), slot->factor[side]);
    if (slot->next[side] & LINK_ENDS) {
        end_run(walker, number, weight);
        return true;
    }
    lane->row = slot->next[side] & ~(Link)LINK_FLAGS;
    lane->weight *= slot->factor[side];
    if (lane->weight < LEAST_WEIGHT || lane->weight > GREATEST_WEIGHT) {
        lane->weight = weight.mantissa;
        notes->exponent = weight.exponent;
        lane->attention |= LINK_ENDS;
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
        if ((next & lane->attention) || onward < LEAST_WEIGHT || onward > GREATEST_WEIGHT) {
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

/* Ends the runs that cannot end by themselves. A run that outlasts one watch is marked, so that its
 * end is seen; if the mark is still there at the next, the run is the same. */
static void watch_long_runs(Walker *walker) {
    for (unsigned number = 0; number < LANES; number++) {
        Lane *lane = &walker->lanes[number];
        LaneNotes *notes = &walker->notes[number];
        if (!lane->row)
            continue;
        lane->attention |= LINK_ENDS;
        uint32_t age = notes->age;
        notes->age += WATCH_SWEEPS;
        if (age && rows_is_hopeless(&walker->rows, lane->row)) {
            end_run(walker, number, WIDE_ZERO);
        } else if (age >= MAX_RUN_STEPS) {
            Tally *tally = walker->tally;
            tally->unfinished++;
            tally->unfinished_value =
                wide_add(tally->unfinished_value, wide_scaled(lane->weight, notes->exponent));
            end_run(walker, number, WIDE_ZERO);
        }
    }
}

static bool make_room(Walker *walker) {
    Link *kept[LANES];
    size_t count = 0;
    for (unsigned lane = 0; lane < LANES; lane++)
        if (walker->lanes[lane].row)
            kept[count++] = &walker->lanes[lane].row;
    return rows_flush(&walker->rows, kept, count, walker->error);
}

static BlockOutcome sweep_until_done(Walker *walker) {
    Deadline deadline = walker->rows.problem->deadline;
    for (uint64_t sweep = 1; walker->busy_lanes; sweep++) {
        if (!(walker->unstarted >= LANES ? full_sweep(walker) : last_sweep(walker)))
            return BLOCK_FAILED;
        if (walker->value_count >= BATCH)
            hand_in_values(walker);
        bool watch = sweep % WATCH_SWEEPS == 0;
        if (!watch && !walker->made_rows)
            continue;
        walker->made_rows = false;
        if (deadline_passed(deadline))
            return BLOCK_OUT_OF_TIME;
        if (watch) {
            watch_long_runs(walker);
            hand_in_values(walker);
        }
        if (rows_are_full(&walker->rows) && !make_room(walker))
            return BLOCK_FAILED;
    }
    hand_in_values(walker);
    return BLOCK_DONE;
}

static BlockOutcome run_block(void *worker, Random *random, uint64_t runs, Tally *tally,
                              Error *error) {
    Walker *walker = worker;
    if (!rows_prepare(&walker->rows, error))
        return BLOCK_FAILED;
    walker->random = *random;
    walker->tally = tally;
    walker->error = error;
    walker->unstarted = runs;
    walker->busy_lanes = LANES;
    for (unsigned lane = 0; lane < LANES; lane++)
        start_run(walker, lane);
    return sweep_until_done(walker);
}

Sampler walk_sampler(const WalkPlan *plan) {
    return (Sampler){plan, open_walker, run_block, close_walker, .binomial = !plan->bias->weigh};
}
