/* RESTART (Villen-Altamirano and Villen-Altamirano 1991). A run that comes up to a level is split
 * by its factor, and all but the run itself end when they fall below it again. A firing that jumps
 * levels splits at each in turn, and the copies made at one are split again at those above. */
#include "sim/guide/splitting/splitting.h"
#include "sim/tuning/samplers.h"

typedef struct {
    uint32_t birth, level;
} Notes;

typedef struct {
    const Thresholds *thresholds;
    ImportanceReader reader;
    Notes notes;
} Restart;

/* Where time in the goal counts, the goal lies in the top level. */
static bool steer(void *self, Run *run) {
    Restart *restart = self;
    Notes *notes = &restart->notes;
    const Level *levels = restart->thresholds->levels.items;
    int64_t distance = importance_of_run(&restart->reader, run);
    if (distance == INFINITE_DISTANCE)
        return !run->copy.has_fired;
    uint32_t level = thresholds_level(restart->thresholds, notes->level, distance),
             birth = notes->birth;
    /* Nothing is earned in a warm-up, so one run does for its first half. */
    if (level == notes->level ||
        (!run->course.goal_ends && run->state->time < run->course.opens / 2))
        return true;
    while (notes->level < level) {
        notes->birth = ++notes->level;
        run_set_log_weight(run, levels[notes->level].log_weight);
        run_split(run, levels[notes->level].factor - 1);
    }
    *notes = (Notes){birth, level};
    run_set_log_weight(run, levels[level].log_weight);
    return level >= birth;
}

static void open_restart(const void *plan, Run *run) {
    const Splitting *splitting = plan;
    Restart *restart = memory_allocate(1, sizeof *restart);
    *restart =
        (Restart){&splitting->thresholds, .reader = importance_reader_new(&splitting->function)};
    run->steering = (Steering){steer, NULL, restart, &restart->notes, sizeof restart->notes};
    run->most_steps = splitting->function.course.timed ? LONG_RUN_MOST_STEPS : RUN_MOST_STEPS;
}

static void close_restart(void *self) {
    importance_reader_free(&((Restart *)self)->reader);
    memory_free(self);
}

static const Guide RESTART = {
    .open = open_restart, .close = close_restart, .least_runs = STOPPING_LEAST_RUNS};

const GuideKind GUIDE_RESTART = GUIDE_BY_SPLITTING(&RESTART);
