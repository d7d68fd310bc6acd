#include "sim/learning/sample_path.h"

#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

/* A run in progress. */
typedef struct {
    PathSampler *sampler;
    const Lesson *lesson;
    unsigned traits; /* of the measure, as they apply to this run */
    uint64_t first_step, last_step;
    uint64_t next_look; /* at the weight window, in steps */
    uint32_t level, period;
    uint32_t band; /* the nearest that it has entered */
    double limit;  /* the end of the period, or of the hazards' estimates */
    double downtime;
    int waits; /* in which raised rates have come to nothing, since the last firing */
    bool recording;
    bool past_goal; /* as only a lesson goes; the net need not make sense there */
    PathResult *result;
    Lineage lineage;
} Path;

void path_sampler_begin(PathSampler *sampler, const Stratum *stratum, Error *error) {
    *sampler = (PathSampler){
        stratum, stepper_new(&stratum->program, stratum->problem, error),
        .state = stepper_state(&stratum->program),
        .damped = memory_allocate(stratum->program.slot_count + LANE_COUNT, sizeof(double)),
        .visited = memory_allocate(tilting_cells(&stratum->tilting), sizeof(bool))};
    sampler->tilted.stepper = &sampler->stepper;
    sampler->tilted.most_growth = WAITING_HAZARD;
    sampler->outages = outage_sampler_new(stratum, &sampler->stepper);
}

void path_sampler_end(PathSampler *sampler) {

    stepper_free(&sampler->stepper);
    memory_free(sampler->state);

    outage_sampler_free(&sampler->outages);
    memory_free(sampler->visited);
    memory_free(sampler->damped);
    memory_free(sampler->waiting.items);
    memory_free(sampler->waiting_states.items);
}

static inline bool sees(const Path *path, Observer observer) {
    return stratum_sees(path->sampler->stratum, path->sampler->state, observer);
}

static inline bool counts(const Path *path) {
    return path->lesson ? sees(path, OBSERVE_AIM)
                        : stratum_counts(path->sampler->stratum, path->sampler->state);
}

static void set_worth(Path *path, double worth) {
    path->result->log_value =
        worth > 0 ? tilted_log_ratio(&path->sampler->tilted) + log(worth) : -INFINITY;
}

static inline RunOutcome check_length(Path *path) {
    return path->sampler->stepper.steps > path->last_step    ? RUN_TOO_LONG
           : stepper_is_out_of_time(&path->sampler->stepper) ? RUN_OUT_OF_TIME
                                                             : RUN_ENDED;
}

static void begin_period(Path *path) {
    const Stratum *stratum = path->sampler->stratum;
    NetState *state = path->sampler->state;
    path->limit = stratum->tilting.period_ends[path->period];
    if (!stratum->program.clock_count)
        return;
    if (isinf(path->limit))
        path->limit = state->time + fmax(stratum->hazard_span, state->time);
    agenda_estimate_hazards(&path->sampler->stepper, state, path->limit - state->time);
}

static RunOutcome add_up_downtime(Path *path) {
    PathSampler *sampler = path->sampler;
    const Stratum *stratum = sampler->stratum;
    Outage outage = {stratum->tilting.period_ends[stratum->tilting.period_count - 1],
                     path->lesson != NULL, .last_step = path->last_step};
    RunOutcome outcome = outage_follow(&sampler->outages, sampler->state, &outage);
    set_worth(path,
              outage.downtime / (stratum->by_excursions ? 1 : stratum->problem->measure->horizon));
    return outcome;
}

static StepOutcome step_and_record(Path *path, size_t cell, const double *factors, double limit) {
    PathSampler *sampler = path->sampler;
    const Stratum *stratum = sampler->stratum;
    PathStatistics *statistics = path->lesson->statistics;
    size_t first = cell * stratum->tilting.slot_count;
    StepRecord record = {statistics->firings + first, statistics->exposures + first,
                         statistics->chances + first, path->lesson->weight};
    statistics->visits[cell] += sampler->visited[cell] ? 0 : record.weight;
    statistics->squares[cell] += sampler->visited[cell] ? 0 : record.weight * record.weight;
    sampler->visited[cell] = true;
    StepOutcome step = tilted_step(&sampler->tilted, sampler->state, factors, limit, &record);
    if (step == STEP_FIRED)
        statistics->falls[sampler->tilted.slot] +=
            record.weight * ((double)path->level - stratum_level(stratum, sampler->state));
    return step;
}

/* Under a constant, raised rate, a run would hardly ever see the long tail of a clock, and its
 * weight would then be huge. So the excess is halved whenever it has been waited for in vain. */
static const double *damp(const Path *path, const double *factors) {
    double *damped = path->sampler->damped;
    for (uint32_t slot = 0; slot < path->sampler->stratum->tilting.slot_count; slot++)
        damped[slot] =
            factors[slot] > 1 ? 1 + ldexp(factors[slot] - 1, -path->waits) : factors[slot];
    return damped;
}

static inline StepOutcome step(Path *path, double limit) {
    PathSampler *sampler = path->sampler;
    const Tilting *tilting = &sampler->stratum->tilting;
    size_t cell = tilting_cell(tilting, path->period, tilting->band_of[path->level]);
    const double *factors = tilting->factors + cell * tilting->slot_count;
    factors = path->waits ? damp(path, factors) : factors;
    StepOutcome outcome = path->recording
                              ? step_and_record(path, cell, factors, limit)
                              : tilted_step(&sampler->tilted, sampler->state, factors, limit, NULL);
    path->waits = outcome == STEP_PAUSED && sampler->state->time < limit
                      ? path->waits + (sampler->tilted.stay_growth > 0.99 * WAITING_HAZARD)
                      : 0;
    return outcome;
}

/* Returns whether the run ends there, as a hit of the lesson. */
static inline bool note_score(Path *path, double score) {
    const Lesson *lesson = path->lesson;
    if (score >= path->result->score)
        return false;
    path->result->score = score;
    if (!lesson || score > lesson->threshold || lesson->threshold == 0)
        return false;
    path->recording = lesson->statistics != NULL;
    if (!lesson->goes_on)
        set_worth(path, 1);
    return !lesson->goes_on;
}

/* Stops where the downtime reaches D, or the share of it that a lesson asks for. */
static StepOutcome step_while_down(Path *path, bool *ends) {
    const NetState *state = path->sampler->state;
    double needed = measure_least_downtime(path->sampler->stratum->problem->measure);
    double threshold =
        path->lesson && !path->lesson->goes_on ? fmin(path->lesson->threshold, 1) : 0;
    double enough = state->time + (1 - threshold) * needed - path->downtime;
    bool counted = counts(path), suffices = enough < path->limit;
    StepOutcome outcome = step(path, suffices ? enough : path->limit);
    path->downtime += path->sampler->stepper.stay;
    *ends = outcome == STEP_PAUSED && suffices && state->time >= enough;
    note_score(path, *ends        ? threshold
                     : needed > 0 ? fmax(1 - path->downtime / needed, threshold + 1e-9)
                                  : 1);
    if (*ends)
        set_worth(path, counted || path->lesson);
    return outcome;
}

/* Past the length of a lineage, a copy is known by its first splits only. */
static void become_copy(Path *path, uint64_t seed, uint8_t copy) {
    PathSampler *sampler = path->sampler;
    if (path->lineage.splits < LINEAGE_MOST_SPLITS)
        path->lineage.copies[path->lineage.splits++] = copy;
    if (!copy)
        return;
    sampler->stepper.random = random_stream(seed, 0, copy);
    agenda_redraw_all(&sampler->stepper, sampler->state);
}

static void split(Path *path, uint8_t others) {
    PathSampler *sampler = path->sampler;
    const Lineage *followed = path->lesson ? path->lesson->lineage : NULL;

    uint64_t seed = random_bits(&sampler->stepper.random);
    uint8_t splits = path->lineage.splits;
    if (!followed) {
        stepper_save(&sampler->stepper, &sampler->waiting_states, sampler->waiting.count,
                     sampler->state);
        ARRAY_PUSH(sampler->waiting,
                   (WaitingCopies){sampler->tilted.ratio, sampler->tilted.log_ratio, seed,
                                   path->band, others, splits});
    }
    become_copy(path, seed, followed && splits < followed->splits ? followed->copies[splits] : 0);
}

static void take_up_copy(Path *path) {
    PathSampler *sampler = path->sampler;
    size_t last = sampler->waiting.count - 1;
    WaitingCopies *copies = &sampler->waiting.items[last];
    stepper_restore(&sampler->stepper, sampler->state, &sampler->waiting_states, last);
    sampler->tilted.ratio = copies->ratio;
    sampler->tilted.log_ratio = copies->log_ratio;
    path->band = copies->band;
    path->downtime = path->waits = 0;
    path->next_look = sampler->stepper.steps + CE_WINDOW_STEPS;
    path->lineage.splits = copies->splits;
    become_copy(path, copies->seed, copies->count);
    sampler->waiting.count -= !--copies->count;
}

/* Returns whether the run is lost in Russian roulette. */
static bool keep_to_window(Path *path, uint32_t band, double spread) {
    PathSampler *sampler = path->sampler;
    const Stratum *stratum = sampler->stratum;
    size_t width = stratum_entry_width(stratum);
    path->next_look = sampler->stepper.steps + CE_WINDOW_STEPS;
    const double *window = stratum->window + band * width;
    double log_worth = tilted_log_ratio(&sampler->tilted) + window[0];
    float features[CLASSES_MOST + 1];
    stratum_features(stratum, sampler->state, features);
    for (size_t i = 1; i < width; i++)
        log_worth += window[i] * features[i - 1];
    double worth = exp(log_worth),
           copies = worth > spread       ? floor(fmin(worth, CE_WINDOW_MOST_COPIES))
                    : worth < 1 / spread ? fmax(worth, CE_WINDOW_LEAST_SURVIVAL)
                                         : 1;
    sampler->tilted.ratio /= copies;
    if (copies > 1)
        split(path, (uint8_t)(copies - 1));
    return copies < 1 && random_uniform(&sampler->stepper.random) > copies;
}

static bool enter_band(Path *path, uint32_t band) {
    PathSampler *sampler = path->sampler;
    const Stratum *stratum = sampler->stratum;
    size_t width = stratum_entry_width(stratum);
    float *entry =
        path->lesson && path->lesson->entries ? path->lesson->entries + band * width : NULL;
    path->band = band;
    if (entry) {
        entry[0] = (float)tilted_log_ratio(&sampler->tilted);
        stratum_features(stratum, sampler->state, entry + 1);
    }
    return stratum->window && keep_to_window(path, band, CE_WINDOW_WIDTH);
}

/* A weight drifts while a run lingers. The window's values hold at the far edge of each band. */
static inline bool lingers(const Path *path, uint32_t band) {
    const Tilting *tilting = &path->sampler->stratum->tilting;
    return path->sampler->stepper.steps >= path->next_look && band < tilting->inner_bands &&
           tilting->band_of[path->level + 1] != band;
}

/* Whether the run ends in its present state, or its change of measure does. */
__attribute__((always_inline)) static inline bool arrives(Path *path) {
    PathSampler *sampler = path->sampler;
    bool has_left = sampler->stepper.steps != path->first_step;
    path->level = stratum_level(sampler->stratum, sampler->state);
    if (path->traits & TRAIT_INSTANT)
        return false;
    if (path->traits & TRAIT_DOWNTIME)
        return note_score(path, path->level + 1);
    path->past_goal |=
        path->lesson && path->traits & TRAIT_FIRST_PASSAGE && sees(path, OBSERVE_GOAL);
    bool hits = path->traits & TRAIT_FIRST_PASSAGE && !path->lesson ? sees(path, OBSERVE_GOAL)
                                                                    : !path->level;
    if (hits) {
        path->result->score = 0;
        set_worth(path, path->traits & TRAIT_FIRST_PASSAGE ? counts(path) : 1);
        return true;
    }
    if (has_left && (sees(path, OBSERVE_TABOO) ||
                     stratum_is_base(sampler->stratum, sampler->state, path->level)))
        return true;
    uint32_t band = sampler->stratum->tilting.band_of[path->level];
    if (has_left && (band < path->band ? enter_band(path, band)
                                       : lingers(path, band) &&
                                             keep_to_window(path, band, CE_WINDOW_LINGERING_WIDTH)))
        return true;
    /* The immediate firings of a routine, such as a periodic test, are no progress. */
    bool in_passing = path->level >= sampler->stratum->last_level &&
                      state_is_vanishing(&sampler->stratum->program, sampler->state);
    return (has_left || !sampler->stratum->by_excursions) && !in_passing &&
           note_score(path, path->level);
}

/* Returns whether the run is at the horizon. */
static bool pause(Path *path) {
    const Tilting *tilting = &path->sampler->stratum->tilting;
    if (path->sampler->state->time < path->limit)
        return false;
    if (path->limit == tilting->period_ends[path->period] &&
        ++path->period == tilting->period_count) {
        if (path->traits & TRAIT_INSTANT && !note_score(path, path->level))
            set_worth(path, counts(path) ? state_observe(&path->sampler->stratum->program,
                                                         path->sampler->state, OBSERVE_WORTH)
                                         : 0);
        return true;
    }
    begin_period(path);
    return false;
}

static RunOutcome run_tilted(Path *path) {
    for (bool ends = arrives(path); !ends;) {
        bool down = path->traits & TRAIT_DOWNTIME && sees(path, OBSERVE_GOAL);
        StepOutcome outcome = down ? step_while_down(path, &ends) : step(path, path->limit);
        if (outcome == STEP_FAILED) {
            path->sampler->stepper.faulty = !path->past_goal;
            return path->past_goal ? RUN_ENDED : RUN_FAILED;
        }
        if (outcome == STEP_HALTED)
            return path->sampler->stratum->by_excursions ? RUN_STUCK : RUN_ENDED;
        ends = ends || (outcome == STEP_PAUSED ? pause(path) : arrives(path));
        RunOutcome length = check_length(path);
        if (length != RUN_ENDED)
            return length;
    }
    return RUN_ENDED;
}

static RunOutcome run_copy(Path *path) {
    const Lesson *lesson = path->lesson;
    *path->result = (PathResult){INFINITY, .log_value = -INFINITY};
    begin_period(path);
    RunOutcome outcome = run_tilted(path);
    path->result->duration = path->sampler->state->time;
    path->result->lineage = path->lineage;
    bool goes_on = !(path->traits & (TRAIT_FIRST_PASSAGE | TRAIT_INSTANT | TRAIT_DOWNTIME)) &&
                   path->result->score == 0 &&
                   !(lesson && (lesson->threshold > 0 || lesson->statistics));
    return outcome == RUN_ENDED && goes_on ? add_up_downtime(path) : outcome;
}

static void add_copy(PathResult *sum, const PathResult *copy, Random *random) {
    sum->score = fmin(sum->score, copy->score);
    if (copy->log_value == -INFINITY)
        return;
    double greater = fmax(sum->log_value, copy->log_value), own = exp(sum->log_value - greater),
           added = exp(copy->log_value - greater);
    sum->duration = (own * sum->duration + added * copy->duration) / (own + added);
    sum->log_value = greater + log(own + added);
    if (random_uniform(random) * (own + added) < added)
        sum->lineage = copy->lineage;
}

RunOutcome path_sample(PathSampler *sampler, const Lesson *lesson, PathResult *result) {
    const Stratum *stratum = sampler->stratum;
    unsigned traits = MEASURE_FORMS[stratum->problem->measure->kind].traits;
    uint64_t steps = sampler->stepper.steps;
    Path path = {
        sampler,
        lesson,
        stratum->by_excursions ? traits & ~(unsigned)TRAIT_INSTANT : traits,
        steps,
        steps + (lesson ? lesson->most_steps : PATH_MOST_STEPS),
        stratum->window ? steps + CE_WINDOW_STEPS : UINT64_MAX,
        .band = stratum->window || (lesson && lesson->entries) ? stratum->tilting.inner_bands : 0,
        .result = result};
    path.recording = lesson && lesson->statistics &&
                     (!lesson->goes_on || traits & TRAIT_INSTANT || isinf(lesson->threshold));
    if (lesson && lesson->statistics)
        memset(sampler->visited, 0, tilting_cells(&stratum->tilting) * sizeof(bool));
    sampler->tilted.ratio = 1;
    sampler->tilted.log_ratio = sampler->state->time = 0;
    sampler->waiting.count = 0;
    RunOutcome outcome = run_copy(&path);
    PathResult copy;
    for (path.result = &copy; outcome == RUN_ENDED && sampler->waiting.count;) {
        take_up_copy(&path);
        outcome = run_copy(&path);
        add_copy(result, &copy, &sampler->stepper.random);
    }
    if (outcome != RUN_ENDED)
        result->log_value = -INFINITY;
    return outcome;
}
