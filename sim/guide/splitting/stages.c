/* Fixed effort (Garvels 2000) and fixed success (Amrein and Kuensch 2011). Level by level, runs
 * start where those of the stage before arrived, and the sample is the product of the fractions
 * that arrive. A run that has jumped past the next level arrives at once. From the goal, true runs
 * go on. */
#include "sim/guide/splitting/splitting.h"
#include "sim/tuning/samplers.h"

typedef struct {
    const Thresholds *thresholds;
    ImportanceReader reader;
    Population starts, next;
    uint32_t stage;
    uint32_t lowest; /* the level of the run in hand, so far */
    double arrived;  /* its weight, if it has */
} Stages;

/* A run that falls far below its level undergoes Russian roulette. */
static bool review(void *self, Run *run) {
    Stages *stages = self;
    const Level *levels = stages->thresholds->levels.items;
    int64_t distance =
        run->event == RUN_PAUSED ? INFINITE_DISTANCE : importance_of_run(&stages->reader, run);
    if (distance == INFINITE_DISTANCE)
        return run->event == RUN_BEGUN;
    uint32_t level = thresholds_level(stages->thresholds, stages->lowest, distance);
    if (distance == DISTANCE_IN_GOAL || level > stages->stage) {
        stages->arrived = run->tilted.ratio;
        return false;
    }
    if (level >= stages->lowest)
        return true;
    stages->lowest = level;
    return run_keep_to_window(run, (WeightWindow){SPLITTING_ROULETTE_SHARE, INFINITY, 0},
                              run->tilted.ratio *
                                  exp(levels[stages->stage].log_weight - levels[level].log_weight));
}

/* Runs until `tries` are made or `successes` have arrived. In the second case the last is left out
 * of both counts, which makes the fraction unbiased. Fixed success has a limit on its tries too, in
 * case the goal is out of reach from all its starts; its fraction is then that of fixed effort, and
 * still unbiased. */
static RunOutcome run_stage(Stages *stages, Run *run, double tries, size_t successes,
                            double *log_value) {
    uint64_t made = 0;
    for (; (double)made < tries; made++) {
        stages->lowest = stages->stage;
        stages->arrived = 0;
        RunOutcome outcome = importance_follow_member(
            run, &stages->starts, population_draw(&stages->starts, &run->stepper.random), 0);
        if (outcome != RUN_ENDED)
            return outcome;
        if (stages->arrived > 0 && stages->next.sums.count + 1 == successes)
            break;
        if (stages->arrived > 0)
            population_add(&stages->next, run->state, 0, stages->arrived);
    }
    *log_value += log(stages->next.total / (double)made);
    population_advance(&stages->starts, &stages->next);
    return RUN_ENDED;
}

static RunOutcome run_stages(Stages *stages, Run *run, Course course, bool until_success) {
    const Settings *settings = run->stepper.problem->settings;
    const Thresholds *thresholds = stages->thresholds;
    const Level *levels = thresholds->levels.items;
    uint64_t effort = settings->effort ? settings->effort
                      : until_success  ? SPLITTING_DEFAULT_EFFORT / 2
                                       : SPLITTING_DEFAULT_EFFORT;
    RunOutcome outcome = RUN_ENDED;
    double log_value = 0;
    population_advance(&stages->starts, &stages->next);
    population_add(&stages->next, run->state, 0, 1);
    population_advance(&stages->starts, &stages->next);
    run->steering.review = review;
    run_begin(run, (Course){PAYS_NOTHING, course.horizon, true, course.taboo_ends,
                            .timed = course.timed});
    for (stages->stage = 0; stages->stage < thresholds->levels.count && outcome == RUN_ENDED &&
                            stages->starts.sums.count;
         stages->stage++) {
        /* No splitting factor covers the way to level 1, so the pilot's estimate is used. */
        double expected = stages->stage ? levels[stages->stage].factor
                                        : exp(levels[thresholds->levels.count - 1].log_weight -
                                              thresholds->profile.log_start);
        double tries =
            (double)effort * (until_success        ? SPLITTING_MOST_TRIES_FACTOR * fmax(1, expected)
                              : settings->weighted ? fmax(1, round(expected))
                                                   : 1);
        outcome = run_stage(stages, run, tries, until_success ? effort : 0, &log_value);
    }
    run->steering.review = NULL;
    run_begin(run, course);
    for (size_t i = 0; outcome == RUN_ENDED && i < stages->starts.sums.count; i++)
        outcome = importance_follow_member(
            run, &stages->starts, i,
            log_value + log(population_weight(&stages->starts, i) / stages->starts.total));
    return outcome;
}

static RunOutcome by_effort(void *self, Run *run, Course course) {
    return run_stages(self, run, course, false);
}

static RunOutcome by_success(void *self, Run *run, Course course) {
    return run_stages(self, run, course, true);
}

static void open_stages(const void *plan, Run *run) {
    const Splitting *splitting = plan;
    Population empty = {.member_bytes = splitting->function.program.state_bytes};
    run->steering.self = memory_duplicate(&(Stages){&splitting->thresholds,
                                                    importance_reader_new(&splitting->function),
                                                    empty, .next = empty},
                                          1, sizeof(Stages));
    run->most_steps = RUN_MOST_STEPS;
}

static void close_stages(void *self) {
    Stages *stages = self;
    importance_reader_free(&stages->reader);
    population_free(&stages->starts);
    population_free(&stages->next);
    memory_free(stages);
}

/* A sample is the mean of many runs, so few of them show its variance. */
static const Guide EFFORT = {.open = open_stages,
                             .close = close_stages,
                             .make = by_effort,
                             .least_runs = STOPPING_LEAST_EFFECTIVE_HITS,
                             .batch = SPLITTING_DEFAULT_EFFORT},
                   SUCCESS = {.open = open_stages,
                              .close = close_stages,
                              .make = by_success,
                              .least_runs = STOPPING_LEAST_EFFECTIVE_HITS,
                              .batch = SPLITTING_DEFAULT_EFFORT};

const GuideKind GUIDE_FIXED_EFFORT = GUIDE_BY_SPLITTING(&EFFORT),
                GUIDE_FIXED_SUCCESS = GUIDE_BY_SPLITTING(&SUCCESS);
