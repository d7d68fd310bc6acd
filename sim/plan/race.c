#include "sim/plan/race.h"

#include "sim/plan/check.h"
#include "sim/problem/journal.h"
#include "sim/sample/experiment/stopping.h"

static void drop_contradicted(Field *field) {
    for (size_t who = 0; who < METHOD_COUNT; who++) {
        size_t other = field->standings[who].is_in ? check_contradictor(field, who) : NOBODY;
        if (other == NOBODY)
            continue;
        settings_trace(field->problem->settings, "auto: %s has lost, since %s contradicts it",
                       METHODS[who].name, METHODS[other].name);
        field->standings[who].is_in = false;
    }
}

/* A method whose runs an earlier version has saved leads from the start. */
static void favour_saved_runs(Field *field) {
    for (size_t who = 0; who < METHOD_COUNT; who++) {
        unsigned format = field->standings[who].is_in
                              ? journal_saved_format(field->problem, METHODS[who].name)
                              : 0;
        if (!format || format == JOURNAL_FORMAT)
            continue;
        field->standings[who].forecast = 0;
        field->standings[who].trusted = true;
    }
}

/* A winner that its check contradicts has lost, and the race goes on. Leaves the last that
 * answered. */
static bool run_race(Field *field, size_t *winner, Error *error) {
    const Settings *settings = field->problem->settings;
    favour_saved_runs(field);
    for (; *winner == NOBODY || !field->standings[*winner].is_in; drop_contradicted(field)) {
        Move move = planner_next(field->standings, METHOD_COUNT);
        if (move.who == NOBODY || (move.work > 0 && deadline_passed(field->problem->deadline)))
            return true;
        *winner = move.work == 0 ? move.who : *winner;
        if (isinf(move.work))
            settings_trace(settings, "auto: %s takes the rest", METHODS[move.who].name);
        else if (move.work > 0)
            settings_trace(settings, "auto: trying %s, with %.2g units of work",
                           METHODS[move.who].name, move.work);
        if (!(move.work == 0 ? check_gather(field, move.who, error)
                             : field_take_turn(field, move, NULL, error)))
            return false;
    }
    return true;
}

/* The most precise result that none contradicts, for when none has answered in time. */
static size_t best_so_far(const Field *field, size_t best) {
    for (size_t who = 0; who < METHOD_COUNT; who++) {
        const Result *own = &field->entrants[who].result,
                     *other = best == NOBODY ? NULL : &field->entrants[best].result;
        if (field->entrants[who].has_result && check_contradictor(field, who) == NOBODY &&
            !field->entrants[who].problem.variations == !field->problem->variations &&
            (!other || result_precision(own) < result_precision(other) ||
             (isinf(result_precision(other)) &&
              wide_less(own->interval.high, other->interval.high))))
            best = who;
    }
    return best;
}

/* A pilot that fell short says so of its own precision and work. */
static void report_winner(const Field *field, size_t winner, Result *result) {
    const Settings *settings = field->problem->settings;
    *result = field->entrants[winner].result;
    if (field->entrants[winner].result_is_pilot && !result->exact) {
        result_forget_warnings(result, WARNS_OF_PRECISION);
        if (settings->runs || result_precision(result) > settings->precision)
            stopping_warn_early(settings, result);
    }
    check_report(field, winner, true, result);
    for (const Entrant *other = field->entrants;
         other < field->entrants + METHOD_COUNT && !result->exact; other++)
        if (other->has_result && other->result.has_bounds &&
            (wide_less(result->interval.low, other->result.bounds.low) ||
             wide_less(other->result.bounds.high, result->interval.high)))
            result_keep_within(result, other->result.bounds);
    size_t rival = planner_leader(field->standings, METHOD_COUNT, winner);
    SET_TEXT(result->rival, result->runs && rival != NOBODY ? METHODS[rival].name : "");
}

static bool answer_by_race(Field *field, Result *result, Error *error) {
    size_t winner = NOBODY;
    if (!run_race(field, &winner, error))
        return false;
    if (winner == NOBODY ||
        result_has_warning(&field->entrants[winner].result, WARNING_TIME_LIMIT) ||
        !field->standings[winner].is_in)
        winner = best_so_far(field, winner);
    if (winner != NOBODY)
        report_winner(field, winner, result);
    else if (!deadline_passed(field->problem->deadline) && *field->refusal.message)
        *error = field->refusal;
    else
        error_out_of_time(error, "before any method had a result");
    if (winner == NOBODY)
        SET_TEXT(result->method,
                 field->last == NOBODY ? METHOD_AUTO->name : METHODS[field->last].name);
    return winner != NOBODY;
}

static bool answer_by_name(Field *field, size_t who, Result *result, Error *error) {
    if (!field_take_turn(field, (Move){who, INFINITY}, NULL, error) ||
        !field->entrants[who].has_result)
        return false;
    double began = seconds_now();
    if (!check_gather(field, who, error))
        return false;
    *result = field->entrants[who].result;
    check_report(field, who, false, result);
    result->audit_seconds = seconds_now() - began;
    return true;
}

bool race_answer(const Method *method, const Problem *problem, Result *result, Error *error) {
    Field *field = field_new(method, problem, result);
    bool answered = method == METHOD_AUTO
                        ? answer_by_race(field, result, error)
                        : answer_by_name(field, (size_t)(method - METHODS), result, error);
    field_free(field);
    return answered;
}
