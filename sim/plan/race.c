#include "sim/plan/race.h"

#include "sim/long_run/plain.h"
#include "sim/measures/long_run_ends.h"
#include "sim/solve/solved.h"
#include "sim/tuning/samplers.h"

void race_begin(Race *race, const Problem *problem, const Result *blank) {
    const Measure *measure = problem->measure;
    bool hybrid = measure_has(measure, TRAIT_UNTIMED) && !net_first_delay(problem->net) &&
                  !problem->variations && !problem->settings->samples_only;
    const char *names[] = {[RACER_PLAIN] = "mc",
                           [RACER_SOLVER] = hybrid ? "hybrid" : "exact",
                           [RACER_AGGREGATOR] = "aggregate",
                           [RACER_PATH] = "path",
                           [RACER_LEARNER] = "ce",
                           [RACER_SPLITTER] = "restart",
                           [RACER_SLIDER] = "sliding",
                           [RACER_BOUNDER] = "bounds"};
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
    race->racers[RACER_BOUNDER].entered &=
        !problem->settings->runs && measure_has(measure, TRAIT_HORIZON) &&
        isfinite(measure->horizon) && !net_first_delay(problem->net);
    race->racers[RACER_SOLVER].entered &=
        hybrid ||
        !(problem->settings->runs || (measure_has(measure, TRAIT_UNTIMED) && problem->variations));
    if (problem->settings->samples_only)
        race->racers[RACER_SOLVER].entered = race->racers[RACER_SLIDER].entered =
            race->racers[RACER_BOUNDER].entered = false;
}

void race_end(Race *race) {
    cross_entropy_end(&race->ce);
    aggregation_free(&race->aggregation);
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
    Problem asked = problem_as_asked(problem);
    if (kind == RACER_AGGREGATOR)
        return aggregation_answer(&race->aggregation, &asked, result, error);
    if (kind == RACER_PLAIN)
        return long_run_is_infinite(&asked, result) ||
               long_run_ends(&asked, plain_runs_answer(&asked, 0, result, error), result, error);
    if (kind == RACER_BOUNDER)
        return solved_truncation(problem, result, error);
    return racer->method->solve(racer->method, problem, result, error);
}

/* Runs that spread so much have a heavy tail, since the aggregated chain resembles the net too
 * little. */
static bool is_ill_guided(const Racer *racer) {
    double error = result_relative_error(&racer->result);
    return error * error * (double)racer->result.runs > AUTO_AGGREGATE_MOST_VARIANCE;
}

/* The work of its runs grows with the square of the precision (Glynn and Whitt 1992). */
static void judge(Racer *racer, double precision, double work) {
    const Result *result = &racer->result;
    double ratio = result_precision(result) / precision,
           sampled = result->runs ? result->work : work;
    racer->has_result = true;
    racer->finished = result->exact || (!result->warning_count && ratio <= 1);
    racer->trusted = racer->finished || (!result_has_doubts(result) && result->hits);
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
    /* What the time limit has cut short may be less than the pilot had. More runs that are less
     * precise show that the pilot was wrong. */
    if (racer->has_result && deadline_passed(race->problem->deadline) &&
        result.runs <= racer->result.runs &&
        !(result_precision(&result) <= result_precision(&racer->result)))
        return true;
    racer->result = result;
    judge(racer, race->problem->settings->precision,
          problem->deadline.work_left ? problem->solving_work - *problem->deadline.work_left : 0);
    racer->trusted &= racer->finished || kind != RACER_AGGREGATOR || !is_ill_guided(racer);
    return true;
}

/* When the time for learning is up, what has been learnt must do. */
static bool learn(Race *race, double work, Error *error) {
    Racer *racer = &race->racers[RACER_LEARNER];
    double before = cross_entropy_work(&race->ce);
    bool prepared = cross_entropy_prepare(&race->ce, work, error);
    race->work += cross_entropy_work(&race->ce) - before;
    if (!prepared &&
        !(error->kind == ERROR_OUT_OF_TIME && deadline_passed(race->ce.learning.deadline)))
        return note_failure(race, RACER_LEARNER, error);
    Forecast forecast = cross_entropy_forecast(&race->ce);
    racer->forecast = forecast.work;
    racer->trusted = forecast.trusted;
    return true;
}

static bool run_pilot(Race *race, RacerKind kind, double precision, double work, Error *error) {
    PilotProblem pilot;
    problem_for_pilot(&pilot, race->problem, precision, work);
    bool sound = run(race, kind, &pilot.problem, error);
    race->work += race->racers[kind].pilot_work = work - pilot.work_left;
    return sound;
}

bool race_try(Race *race, RacerKind kind, double work, Error *error) {
    Racer *racer = &race->racers[kind];
    settings_trace(race->problem->settings, "auto: trying %s, with %.2g units of work",
                   racer->method->name, work);
    /* `aggregate` keeps what it has solved, so the many runs are left to all the threads. */
    double precision = fmax(race->problem->settings->precision,
                            kind == RACER_AGGREGATOR ? AUTO_CONFIRMING_PRECISION : 0);
    if (!(kind == RACER_LEARNER ? learn(race, work, error)
                                : run_pilot(race, kind, precision, work, error)))
        return false;
    if (racer->finished)
        settings_trace(race->problem->settings, "auto: %s has answered", racer->method->name);
    else if (isfinite(racer->forecast))
        settings_trace(race->problem->settings, "auto: %s needs about %.2g units of work%s",
                       racer->method->name, racer->forecast,
                       racer->trusted ? "" : ", by too few or doubtful runs");
    return true;
}

/* With all the threads. Its forecast stays as it was, unless it has answered. */
static bool run_in_full(Race *race, RacerKind kind, const Settings *settings, double work,
                        Error *error) {
    Racer *racer = &race->racers[kind];
    Problem problem = *race->problem;
    double forecast = racer->forecast;
    problem.settings = settings;
    problem.solving_work = work;
    bool sound = run(race, kind, &problem, error);
    racer->forecast = racer->finished ? 0 : forecast;
    return sound;
}

bool race_finish(Race *race, RacerKind kind, double work, Error *error) {
    bool sound = run_in_full(race, kind, race->problem->settings, work, error);
    race->work += AUTO_STEP_WORK * (double)race->racers[kind].result.steps;
    return sound;
}

bool race_consult(Race *race, RacerKind kind, double work, Error *error) {
    Racer *racer = &race->racers[kind];
    double asked = race->problem->settings->precision,
           precision = fmax(asked, AUTO_OPINION_PRECISION);
    settings_trace(race->problem->settings,
                   "auto: %s gives a second opinion, with %.2g units of work", racer->method->name,
                   work);
    if (kind != RACER_LEARNER)
        return run_pilot(race, kind, precision, work, error);
    if (isinf(racer->forecast) && !learn(race, cross_entropy_work(&race->ce) + work, error))
        return false;
    precision = fmax(precision, asked * sqrt(racer->forecast / work));
    Settings settings =
        settings_for_pilot(race->problem->settings, precision, (uint64_t)(work / AUTO_STEP_WORK));
    settings.journal = NULL;
    return !racer->entered || precision > AUTO_ROUGHEST_OPINION ||
           run_in_full(race, kind, &settings, INFINITY, error);
}
