#include "sim/guide/learning/tilted_run.h"

#include "sim/guide/outage/outage.h"
#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

#include <string.h>

typedef struct {
    double limit; /* the end of the period, or of the hazards' estimates */
    double score;
    uint32_t level, period;
    uint32_t band;       /* the nearest that it has entered */
    uint32_t since_look; /* steps since the last look at the weight window */
    bool in_outage;
    uint8_t passed;      /* of the two levels beyond which failures seldom recur */
    bool stands_for_all; /* the copies of its outage, beyond the first of those */
    OutageLine line;
} Notes;

typedef struct {
    const TiltedStratum *stratum;
    const Lesson *lesson; /* NULL for a run that counts */
    double score;         /* the least of its copies' */
    bool recording;
    bool past_goal; /* as only a lesson goes; the net need not make sense there */
    bool *visited;  /* the cells of a run that is recorded */
    StepRecord record;
    Outage outage;
    Notes notes;
} Tilter;

static inline bool counts(const Tilter *tilter, const Run *run) {
    return tilter->lesson ? run_sees(run, READ_AIM)
                          : stratum_counts(&tilter->stratum->compiled, run->state);
}

static void begin_period(Tilter *tilter, Run *run) {
    Notes *notes = &tilter->notes;
    notes->limit = tilter->stratum->tilting.period_ends[notes->period];
    if (!run->stepper.program->clock_count)
        return;
    if (isinf(notes->limit))
        notes->limit = run->state->time + fmax(tilter->stratum->hazard_span, run->state->time);
    agenda_estimate_hazards(&run->stepper, run->state, notes->limit - run->state->time);
}

static void record_visit(Tilter *tilter, Run *run, size_t cell) {
    PathStatistics *statistics = tilter->lesson->statistics;
    size_t first = cell * tilter->stratum->tilting.slot_count;
    double weight = tilter->lesson->weight;
    tilter->record = (StepRecord){statistics->firings + first, statistics->exposures + first,
                                  statistics->chances + first, weight};
    statistics->visits[cell] += tilter->visited[cell] ? 0 : weight;
    statistics->squares[cell] += tilter->visited[cell] ? 0 : weight * weight;
    tilter->visited[cell] = true;
    run->advice.record = &tilter->record;
}

/* One copy of an outage goes on for all once it is past the near level; far from the goal, it
 * undergoes Russian roulette. */
static bool steer_outage(Tilter *tilter, Run *run) {
    const TiltedStratum *stratum = tilter->stratum;
    Notes *notes = &tilter->notes;
    uint32_t level = stratum_level(&stratum->compiled, run->state),
             near = stratum->near_level ? stratum->near_level : AIM_LEVELS;
    if (stratum_is_base(&stratum->compiled, run->state, level))
        return false;
    if (notes->passed == 0 && level > near) {
        notes->passed++;
        if (!notes->stands_for_all)
            return false;
        tilted_multiply(&run->tilted, fmax(1, stratum->outage_copies));
    }
    if (notes->passed == 1 && level > 2 * near) {
        notes->passed++;
        if (!run_keep_to_window(run, (WeightWindow){1, INFINITY, WINDOW_LEAST_SURVIVAL}, 0))
            return false;
    }
    run->advice.unpaid = !counts(tilter, run);
    return outage_steer(&tilter->outage, &notes->line, run);
}

static bool steer(void *self, Run *run) {
    Tilter *tilter = self;
    const Tilting *tilting = &tilter->stratum->tilting;
    if (tilter->notes.in_outage)
        return steer_outage(tilter, run);
    size_t cell =
        tilting_cell(tilting, tilter->notes.period, tilting->band_of[tilter->notes.level]);
    run->advice.factors = tilting->factors + cell * tilting->slot_count;
    run->advice.limit = tilter->notes.limit;
    run->advice.unpaid = true;
    if (tilter->recording)
        record_visit(tilter, run, cell);
    return true;
}

/* Returns whether the copy goes on. It does not where it is a hit of the lesson. */
static inline bool note_score(Tilter *tilter, Run *run, double score) {
    const Lesson *lesson = tilter->lesson;
    if (!lesson || score >= tilter->notes.score)
        return true;
    tilter->notes.score = score;
    tilter->score = fmin(tilter->score, score);
    if (score > lesson->threshold || lesson->threshold == 0)
        return true;
    tilter->recording = lesson->statistics != NULL;
    if (!lesson->goes_on)
        run_gain(run, 1);
    return lesson->goes_on;
}

/* Near the goal, several copies share the first outage, since it varies much and is cheap beside
 * the way there. */
static bool begin_outage(Tilter *tilter, Run *run) {
    const Lesson *lesson = tilter->lesson;
    double copies = fmax(1, tilter->stratum->outage_copies);
    if (lesson && (lesson->threshold > 0 || lesson->statistics)) {
        run_gain(run, 1);
        return false;
    }
    run->state->hazard_span = 0;
    run->copy.failed_at = run->state->time;
    tilter->notes.in_outage = true;
    tilted_multiply(&run->tilted, 1 / copies);
    run_split(run, copies - 1);
    tilter->notes.stands_for_all = true;
    return true;
}

static bool keep_to_window(Tilter *tilter, Run *run, uint32_t band, double width) {
    const TiltedStratum *stratum = tilter->stratum;
    size_t count = stratum_entry_width(stratum);
    const double *window = stratum->window + band * count;
    double log_worth = run_log_weight(run) + window[0];
    float features[CLASSES_MOST + 1];
    stratum_features(&stratum->compiled, run->state, features);
    for (size_t i = 1; i < count; i++)
        log_worth += window[i] * features[i - 1];
    tilter->notes.since_look = 0;
    return run_keep_to_window(run, (WeightWindow){1 / width, width, WINDOW_LEAST_SURVIVAL},
                              exp(log_worth));
}

/* A weight drifts while a run lingers. The window's values hold at the far edge of each band. */
static inline bool note_band(Tilter *tilter, Run *run) {
    const TiltedStratum *stratum = tilter->stratum;
    const Tilting *tilting = &stratum->tilting;
    Notes *notes = &tilter->notes;
    uint32_t band = tilting->band_of[notes->level];
    if (band >= notes->band)
        return !stratum->window || ++notes->since_look < FEW_STEPS ||
               band >= tilting->inner_bands || tilting->band_of[notes->level + 1] == band ||
               keep_to_window(tilter, run, band, WINDOW_WIDTH_ROUGH);
    notes->band = band;
    if (tilter->lesson && tilter->lesson->entries) {
        float *entry = tilter->lesson->entries + band * stratum_entry_width(stratum);
        entry[0] = (float)run_log_weight(run);
        stratum_features(&stratum->compiled, run->state, entry + 1);
    }
    return !stratum->window || keep_to_window(tilter, run, band, WINDOW_WIDTH);
}

/* For a course that goes to the goal. */
static inline bool arrive(Tilter *tilter, Run *run) {
    const Stratum *stratum = &tilter->stratum->compiled;
    uint32_t level = tilter->notes.level;
    bool has_left = run->event != RUN_BEGUN;
    tilter->past_goal |= tilter->lesson && run->course.goal_ends && run_sees(run, READ_GOAL);
    if (run->copy.ending == ENDS_IN_GOAL || !level) {
        tilter->score = 0;
        return run->course.goal_ends ? counts(tilter, run) : begin_outage(tilter, run);
    }
    if (run->copy.ending || (has_left && stratum_is_base(stratum, run->state, level)))
        return false;
    /* The immediate firings of a routine, such as a periodic test, are no progress. */
    bool scores =
        tilter->lesson && (has_left || !tilter->stratum->by_excursions) &&
        !(level >= stratum->last_level && state_is_vanishing(&stratum->program, run->state));
    return (!scores || note_score(tilter, run, level)) && (!has_left || note_band(tilter, run));
}

/* The course's downtime is the share of D that the lesson asks for. */
static bool note_downtime(Tilter *tilter, Run *run) {
    double needed = tilter->stratum->course.downtime, least = 1 - run->course.downtime / needed;
    if (run->copy.ending == ENDS_BY_DOWNTIME)
        return note_score(tilter, run, least > 0 ? tilter->lesson->threshold : 0) &&
               (tilter->lesson || counts(tilter, run));
    return note_score(tilter, run,
                      run->copy.downtime > 0 ? fmax(1 - run->copy.downtime / needed, least + 1e-9)
                                             : tilter->notes.level + 1);
}

static bool review(void *self, Run *run) {
    Tilter *tilter = self;
    const TiltedStratum *stratum = tilter->stratum;
    Notes *notes = &tilter->notes;
    if (notes->in_outage)
        return outage_review(&tilter->outage, &notes->line, run);
    if (run->event == RUN_BEGUN) {
        notes->score = INFINITY;
        notes->band = stratum->window || (tilter->lesson && tilter->lesson->entries)
                          ? stratum->tilting.inner_bands
                          : 0;
        begin_period(tilter, run);
    } else if (run->event == RUN_PAUSED && !run->copy.ending && run->state->time >= notes->limit) {
        notes->period += notes->limit == stratum->tilting.period_ends[notes->period];
        begin_period(tilter, run);
    }
    uint32_t before = notes->level;
    notes->level = stratum_level(&stratum->compiled, run->state);
    if (run->event == RUN_FIRED && run->advice.record)
        tilter->lesson->statistics->falls[run->tilted.slot] +=
            tilter->record.weight * ((double)before - notes->level);
    if (run->course.payoff == PAYS_DOWNTIME)
        return note_downtime(tilter, run);
    if (run->course.payoff == PAYS_AT_END)
        return !run->copy.ending || (note_score(tilter, run, notes->level) && counts(tilter, run));
    return run->event == RUN_PAUSED || arrive(tilter, run);
}

void tilted_run_open(const void *plan, Run *run) {
    const TiltedStratum *stratum = plan;
    Tilter *tilter = memory_allocate(1, sizeof *tilter);
    *tilter = (Tilter){stratum,
                       .visited = memory_allocate(tilting_cells(&stratum->tilting), sizeof(bool))};
    run->steering = (Steering){steer, review, tilter, &tilter->notes, sizeof tilter->notes};
    run->tilted.most_growth = WAITING_HAZARD;
}

void tilted_run_close(void *self) {
    Tilter *tilter = self;
    outage_free(&tilter->outage);
    memory_free(tilter->visited);
    memory_free(tilter);
}

double tilted_run_launches(void *self, const Program *program, const NetState *state) {
    (void)program;
    const TiltedStratum *stratum = ((const Tilter *)self)->stratum;
    uint32_t level = stratum_level(&stratum->compiled, state);
    return !stratum_is_base(&stratum->compiled, state, level) ? NAN
           : level <= stratum->launch_level                   ? stratum->near_launches
                                                              : stratum->far_launches;
}

RunOutcome tilted_run_learn(Run *run, const Lesson *lesson, PathResult *result) {
    Tilter *tilter = run->steering.self;
    Course course = tilter->stratum->course;
    course.goal = course.goal_ends ? READ_AIM : READ_GOAL;
    course.draws_gain = tilter->stratum->window != NULL;
    course.downtime *= lesson->goes_on ? 1 : 1 - fmin(lesson->threshold, 1);
    tilter->lesson = lesson;
    tilter->score = INFINITY;
    tilter->past_goal = false;
    tilter->recording = lesson->statistics && (!lesson->goes_on || course.payoff == PAYS_AT_END ||
                                               isinf(lesson->threshold));
    if (lesson->statistics)
        memset(tilter->visited, 0, tilting_cells(&tilter->stratum->tilting) * sizeof(bool));
    run->follows = lesson->lineage;
    run->most_steps = lesson->most_steps;
    run->state->time = 0;
    RunOutcome outcome = run_make(run, course);
    if (outcome == RUN_FAILED && tilter->past_goal) {
        run->stepper.faulty = false;
        outcome = RUN_ENDED;
    }
    const Gains *gains = &run->gains;
    double span = course.payoff == PAYS_EARNINGS && isfinite(course.horizon) ? course.horizon : 1;
    *result = (PathResult){
        tilter->score, gains->sum > 0 ? gains->log_unit + log(gains->sum / span) : -INFINITY,
        gains->sum > 0 ? gains->delays / gains->sum : run->state->time, gains->drawn};
    return outcome;
}
