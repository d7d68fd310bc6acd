#include "sim/methods/race.h"

#include "model/base/tuning.h"
#include "sim/long_run/plain.h"
#include "sim/measures/long_run_ends.h"

void race_begin(Race *race, const Problem *problem, const Result *blank) {
    const Measure *measure = problem->measure;
    bool hybrid = measure_has(measure, TRAIT_UNTIMED) && !net_first_delay(problem->net) &&
                  !problem->variations;
    const char *names[] = {
        [RACER_PLAIN] = "mc",         [RACER_SOLVER] = hybrid ? "hybrid" : "exact",
        [RACER_PATH] = "path",        [RACER_LEARNER] = "ce",
        [RACER_SPLITTER] = "restart", [RACER_SLIDER] = "sliding"};
    *race = (Race){problem, problem_as_asked(problem), .settings = *problem->settings};
    race->asked.settings = &race->settings;
    cross_entropy_begin(&race->ce, &race->asked);
    for (RacerKind kind = 0; kind < RACERS; kind++) {
        Racer *racer = &race->racers[kind];
        Error ignored;
        *racer = (Racer){method_named(names[kind], strlen(names[kind])), .forecast = INFINITY,
                         .result = *blank};
        SET_TEXT(racer->result.method, racer->method->name);
        racer->entered = method_fits(racer->method, problem->study, measure, &ignored);
    }
    /* `ce` makes plain runs of its own for an unavailability, and `hybrid` has `path` in it. */
    race->racers[RACER_PLAIN].entered =
        !problem->variations &&
        !(measure_has(measure, TRAIT_LONG_RUN) && measure_has(measure, TRAIT_AVAILABILITY));
    race->racers[RACER_PATH].entered &= !hybrid;
    race->racers[RACER_SLIDER].entered &= !problem->settings->runs;
    race->racers[RACER_SOLVER].entered &=
        hybrid || !(problem->settings->runs || measure_has(measure, TRAIT_UNTIMED));
}

void race_end(Race *race) {
    cross_entropy_end(&race->ce);
}

static bool answer(Race *race, RacerKind kind, const Problem *problem, Result *result,
                   Error *error) {
    const Racer *racer = &race->racers[kind];
    if (kind == RACER_LEARNER) {
        race->settings = *problem->settings;
        bool answered = cross_entropy_answer(&race->ce, result, error);
        race->settings = *race->problem->settings;
        return answered;
    }
    if (kind == RACER_PLAIN) {
        Problem asked = problem_as_asked(problem);
        return long_run_is_infinite(&asked, result) ||
               long_run_ends(&asked, plain_runs_answer(&asked, 0, result, error), result, error);
    }

    return racer->method->solve(racer->method, problem, result, error);
}

/* Running out of its share is no reason to doubt a pilot. */
static unsigned doubts_of(const Result *result) {
    unsigned doubts = 0;
    for (unsigned i = 0; i < result->warning_count; i++)
        doubts += strcmp(result->warnings[i].code, "time-limit") != 0;
    return doubts;
}

/* The work of its runs grows with the square of the precision (Glynn and Whitt 1992). */
static void judge(Racer *racer, double precision, double work) {
    const Result *result = &racer->result;
    double ratio = result_precision(result) / precision,
           sampled = result->runs ? result->work : work;
    racer->has_result = true;
    racer->finished = result->exact || (!result->warning_count && ratio <= 1);
    racer->trusted = racer->finished || (!doubts_of(result) && result->runs >= STOPPING_LEAST_RUNS);
    racer->forecast = racer->finished ? 0
                      : result->hits && isfinite(ratio)
                          ? work - sampled + sampled * fmax(ratio * ratio, AUTO_LEAST_GROWTH)
                          : INFINITY;
}

/* Returns false for a fault of the net. A solver that refuses may still do with more work. */
static bool note_failure(Race *race, RacerKind kind, const Error *error) {
    Racer *racer = &race->racers[kind];
    settings_trace(race->problem->settings, "auto: %s: %s", racer->method->name,
                   error->kind == ERROR_OUT_OF_TIME ? "its time or its work is spent"
                                                    : error->message);
    if (error->kind == ERROR_OUT_OF_TIME || kind == RACER_SOLVER)
        return error->kind != ERROR_FAULT;
    racer->entered = false;
    if (kind == RACER_LEARNER || !*race->refusal.message)
        race->refusal = *error;
    return error->kind != ERROR_FAULT;
}

static bool run(Race *race, RacerKind kind, const Problem *problem, Error *error) {
    Racer *racer = &race->racers[kind];
    Result result = {.measure = *problem->measure,
                     .confidence = racer->result.confidence,
                     .seed = racer->result.seed};
    SET_TEXT(result.method, racer->method->name);
    if (!answer(race, kind, problem, &result, error))
        return note_failure(race, kind, error);
    /* What the time limit has cut short may be less than the pilot had. */
    if (racer->has_result && deadline_passed(race->problem->deadline) &&
        !(result_precision(&result) <= result_precision(&racer->result)))
        return true;
    racer->result = result;
    judge(racer, race->problem->settings->precision,
          problem->deadline.work_left ? problem->solving_work - *problem->deadline.work_left : 0);
    return true;
}

bool race_try(Race *race, RacerKind kind, double work, Error *error) {
    Racer *racer = &race->racers[kind];
    settings_trace(race->problem->settings, "auto: trying %s, with %.2g units of work",
                   racer->method->name, work);
    if (kind == RACER_LEARNER) {
        /* When the time for learning is up, what has been learnt must do. */
        if (!cross_entropy_prepare(&race->ce, work, error) &&
            !(error->kind == ERROR_OUT_OF_TIME && deadline_passed(race->ce.learning.deadline)))
            return note_failure(race, kind, error);
        Forecast forecast = cross_entropy_forecast(&race->ce);
        racer->forecast = forecast.work;
        racer->trusted = forecast.trusted;
    } else {
        Settings settings =
            settings_for_pilot(race->problem->settings, race->problem->settings->precision, 0);
        Problem pilot = *race->problem;
        double work_left = work;
        settings.threads = 1;
        settings.cluster = NULL;
        settings.journal = NULL;
        pilot.settings = &settings;
        pilot.deadline.work_left = &work_left;
        pilot.solving_work = work;
        if (!run(race, kind, &pilot, error))
            return false;
    }
    if (racer->finished)
        settings_trace(race->problem->settings, "auto: %s has answered", racer->method->name);
    else if (isfinite(racer->forecast))
        settings_trace(race->problem->settings, "auto: %s needs about %.2g units of work%s",
                       racer->method->name, racer->forecast,
                       racer->trusted ? "" : ", by too few or doubtful runs");
    return true;
}

bool race_finish(Race *race, RacerKind kind, double precision, double work, Error *error) {
    Racer *racer = &race->racers[kind];
    Settings settings = precision > 0 ? settings_for_pilot(race->problem->settings, precision, 0)
                                      : *race->problem->settings;
    Problem problem = *race->problem;
    double forecast = racer->forecast;
    if (precision > 0)
        settings.journal = NULL;
    problem.settings = &settings;
    problem.solving_work = work;
    bool sound = run(race, kind, &problem, error);
    racer->forecast = racer->finished ? 0 : forecast;
    return sound;
}

/* Where the value is sure, or all but sure, to lie. */
static Interval safe_range(const Result *result) {
    Interval range = result->has_bounds ? result->bounds : (Interval){WIDE_ZERO, WIDE_INFINITY};
    Wide margin = wide_add(wide_times(result->std_error, AUTO_CONTRADICTION_ERRORS),
                           wide_times(result->estimate, AUTO_CONTRADICTION_SHARE));
    if (!result->hits || !wide_is_finite(margin))
        return range;
    return (Interval){wide_max(range.low, wide_subtract(result->estimate, margin)),
                      wide_min(range.high, wide_add(result->estimate, margin))};
}

const Racer *race_contradictor(const Race *race, const Racer *racer) {
    bool is_time = measure_has(race->problem->measure, TRAIT_MEAN_TIME);
    Interval own = safe_range(&racer->result);
    for (const Racer *other = race->racers;
         racer->has_result && !racer->result.exact && other < race->racers + RACERS; other++) {
        Interval range = safe_range(&other->result);
        if (other->has_result &&
            (is_time ? wide_less(range.high, own.low) : wide_less(own.high, range.low)))
            return other;
    }
    return NULL;
}
