#include "sim/plan/field.h"

#include "sim/guide/table/table_guide.h"
#include "sim/sample/experiment/stopping.h"
#include "sim/tuning/samplers.h"

#include <string.h>

/* A solver would not make the runs that were asked for, but it may check them. */
static void enter(Field *field, const Method *named, size_t who) {
    const Method *method = &METHODS[who];
    const Settings *settings = field->problem->settings;
    Entrant *entrant = &field->entrants[who];
    Standing *standing = &field->standings[who];
    Error ignored;
    bool races = method == named ||
                 (named == METHOD_AUTO &&
                  method_suits(method, field->problem->net, field->problem->variations != NULL,
                               field->problem->measure, &ignored) &&
                  (!settings->runs || isinf(method->entry.most_work)));
    entrant->method = method;
    entrant->problem = *field->problem;
    entrant->problem.variations = races ? field->problem->variations : NULL;
    bool fits =
        method->entry.first_work > 0 &&
        method_suits(method, field->problem->net, false, field->problem->measure, &ignored) &&
        !(settings->samples_only && method->engine != &ENGINE_SAMPLER) &&
        (races || method->entry.check_rank);
    *standing = planner_standing(method->entry, !fits ? -1
                                                : method->engine->promise
                                                    ? method->engine->promise(field->problem)
                                                    : 1);
    standing->is_in = method == named ? method != METHOD_AUTO : standing->is_in && races;
    standing->is_unguided = method->guide == &GUIDE_PLAIN;
}

Field *field_new(const Method *method, const Problem *problem, const Result *blank) {
    Field *field = memory_allocate(1, sizeof *field);
    *field = (Field){problem, *blank, .entrants = memory_allocate(METHOD_COUNT, sizeof(Entrant)),
                     .standings = memory_allocate(METHOD_COUNT, sizeof(Standing)), .last = NOBODY};
    for (size_t who = 0; who < METHOD_COUNT; who++)
        enter(field, method, who);
    for (size_t who = 0; who < METHOD_COUNT; who++)
        for (const char *const *name = METHODS[who].covers; name && *name; name++) {
            const Standing *own = &field->standings[who];
            const Method *covered = method_named(*name, strlen(*name));
            Standing *standing = &field->standings[covered - METHODS];
            standing->is_in &= covered == method || !own->is_in;
            standing->may_check &= !own->may_check || method == &METHODS[who];
        }
    return field;
}

void field_free(Field *field) {
    for (Entrant *entrant = field->entrants; entrant < field->entrants + METHOD_COUNT; entrant++) {
        if (entrant->engine)
            entrant->method->engine->release(entrant->engine);
        memory_free(entrant->engine);
    }
    survey_free(&field->survey);
    memory_free(field->entrants);
    memory_free(field->standings);
    memory_free(field);
}

/* A sampler keeps its totals, so its pilot needs only a forecast, and leaves the many runs to all
 * the threads. One that learns does so for the precision asked. One that takes the rest leaves a
 * little of the time for its check. */
static void set_limits(Field *field, Entrant *entrant, double work, const Entrant *checked) {
    const Settings *asked = field->problem->settings;
    bool samples = entrant->method->guide != NULL;
    double precision = checked ? fmin(fmax(asked->precision, CHECK_PRECISION), CHECK_CONFIRMING)
                       : samples && !entrant->method->guide->forecast
                           ? fmax(asked->precision, CHECK_CONFIRMING)
                           : asked->precision;
    entrant->settings = isinf(work) ? *asked : settings_for_pilot(asked, precision);
    entrant->settings.is_chosen |= checked != NULL;
    entrant->settings.curve = checked ? NULL : asked->curve;
    entrant->work_left = entrant->problem.solving_work = work;
    entrant->problem.settings = &entrant->settings;
    entrant->problem.deadline =
        (Deadline){field->problem->deadline.at -
                       (isinf(work) && samples ? CHECK_TIME_SHARE * asked->time_limit : 0),
                   isinf(work) ? NULL : &entrant->work_left};
    entrant->turn = (Turn){&entrant->problem, entrant->method->guide, &field->survey,
                           checked || isinf(work), checked ? checked->method->guide : NULL};
}

/* Close bounds are a proof. Plain runs can miss nothing of weight where each is worth 0 or 1, or
 * the share of a long time. */
static bool needs_check(const Problem *problem, const Result *result) {
    if (!result->hits ||
        (result->has_bounds &&
         wide_less(result->bounds.high, wide_times(result->bounds.low, 1 + CHECK_PRECISION))))
        return false;
    return !result->is_plain || problem->net->reward ||
           measure_has(problem->measure, TRAIT_MEAN_TIME | TRAIT_AVERAGED);
}

/* The work of runs grows with the square of the precision (Glynn and Whitt 1992). Runs that spread
 * very widely have a heavy tail, so that they would need far more than they show. */
static void judge(const Entrant *entrant, Standing *standing, double precision) {
    const Result *result = &entrant->result;
    double ratio = result_precision(result) / precision, error = result_relative_error(result);
    bool is_sound = !result_has_doubts(result);
    standing->needs_check = needs_check(&entrant->problem, result);
    standing->precision = result_precision(result);
    standing->has_answered |=
        result->exact ||
        (ratio <= 1 && is_sound && !entrant->problem.study->settings.runs &&
         !(entrant->settings.pilot && result_has_warning(result, WARNING_TIME_LIMIT)));
    standing->trusted = is_sound && result->hits &&
                        (standing->entry.favour == 1 ||
                         error * error * (double)result->runs <= PLANNER_MOST_VARIANCE);
    standing->forecast =
        result->hits && isfinite(ratio) ? entrant->run_work * fmax(ratio * ratio - 1, 1) : INFINITY;
}

/* What the time limit has cut short may be less than an earlier turn had. More runs that are less
 * precise show that it was wrong. */
static bool is_better(const Entrant *entrant, const Result *result) {
    return !entrant->has_result ||
           !deadline_passed((Deadline){entrant->problem.deadline.at, NULL}) ||
           result->runs > entrant->result.runs ||
           result_precision(result) <= result_precision(&entrant->result);
}

static void note_failure(Field *field, size_t who, bool is_final, const Error *error) {
    const Method *method = field->entrants[who].method;
    settings_trace(field->problem->settings, "%s: %s", method->name,
                   error->kind == ERROR_OUT_OF_TIME && !is_final ? "it needs more work"
                                                                 : error->message);
    if (!is_final && error->kind == ERROR_OUT_OF_TIME)
        return;
    field->standings[who].is_in = field->standings[who].may_check = false;
    /* A sampler that stores no markings refuses least, so its reason says most. */
    if (!*field->refusal.message ||
        (method->guide && (method->guide->traits & GUIDE_HAS_BASE || !field->refused_by_sampler))) {
        field->refusal = *error;
        field->refused_by_sampler = method->guide != NULL;
    }
}

static void trace_standing(const Field *field, size_t who) {
    const Standing *standing = &field->standings[who];
    const Settings *settings = field->problem->settings;
    if (standing->has_answered)
        settings_trace(settings, "auto: %s has answered", METHODS[who].name);
    else if (isfinite(standing->forecast))
        settings_trace(settings, "auto: %s needs about %.2g units of work%s", METHODS[who].name,
                       standing->forecast,
                       standing->trusted ? "" : ", by too few or doubtful runs");
}

bool field_take_turn(Field *field, Move move, const Entrant *checked, Error *error) {
    Entrant *entrant = &field->entrants[move.who];
    Standing *standing = &field->standings[move.who];
    const Engine *engine = entrant->method->engine;
    TurnOutcome outcome = {0};
    Result result = field->blank;
    SET_TEXT(result.method, entrant->method->name);
    entrant->engine = entrant->engine ? entrant->engine : memory_allocate(1, engine->bytes);
    set_limits(field, entrant, move.work, checked);
    planner_note_turn(standing, move.work);
    field->last = checked ? field->last : move.who;
    bool sound = engine->advance(entrant->engine, &entrant->turn, &outcome, &result, error);
    field->work += isinf(move.work) ? PLANNER_STEP_WORK * (double)result.steps
                                    : move.work - entrant->work_left;
    entrant->work_left = INFINITY;
    if (!sound)
        note_failure(field, move.who, outcome.is_spent || isinf(move.work), error);
    if (!sound)
        return error->kind != ERROR_FAULT;
    if (outcome.has_result && is_better(entrant, &result)) {
        result.simulate_seconds += entrant->result.simulate_seconds;
        entrant->run_work += result.work;
        entrant->result = result;
        entrant->has_result = true;
        entrant->result_is_pilot = isfinite(move.work);
        judge(entrant, standing, field->problem->settings->precision);
    }
    if (outcome.forecast.work > 0) {
        standing->forecast = outcome.forecast.work;
        standing->trusted = outcome.forecast.trusted;
    }
    standing->has_answered |= isinf(move.work);
    standing->is_in &= standing->has_answered || !outcome.is_spent;
    if (field->problem->settings->is_chosen && !checked)
        trace_standing(field, move.who);
    return true;
}
