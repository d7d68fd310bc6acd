#include "sim/plan/check.h"

#include "sim/plan/blind_spot.h"
#include "sim/tuning/samplers.h"

/* A ratio over regeneration cycles can also be too high, if its runs miss a rare, long cycle. */
static bool may_be_too_high(const Entrant *entrant) {
    return entrant->result.is_compound && entrant->method->guide &&
           !(entrant->method->guide->traits & GUIDE_HAS_BASE);
}

/* Runs err by missing failures, so of two results that differ, the one that finds more is believed;
 * unless it passes a bound. */
size_t check_contradictor(const Field *field, size_t subject) {
    const Entrant *own = &field->entrants[subject];
    for (size_t who = 0; own->has_result && !own->result.exact && who < METHOD_COUNT; who++) {
        const Result *other = &field->entrants[who].result;
        if (who != subject && field->entrants[who].has_result &&
            (result_falls_short(&own->result, other) ||
             (other->has_bounds &&
              result_falls_short(&(Result){other->measure, .interval = other->bounds},
                                 &own->result))))
            return who;
    }
    return NOBODY;
}

/* Whether its result is close enough to tell, and agrees. Plain runs do not where they may have
 * missed a rare, long stay. */
static bool confirms(const Field *field, size_t who, size_t subject) {
    const Entrant *other = &field->entrants[who], *own = &field->entrants[subject];
    return who != subject && other->has_result &&
           (!field->standings[who].is_unguided || !field->standings[who].needs_check) &&
           !(may_be_too_high(own) && may_be_too_high(other)) &&
           result_precision(&other->result) <= CHECK_CONFIRMING &&
           !result_falls_short(&other->result, &own->result);
}

/* Each check gets a share of the work so far, and more where that is little. A result that rests on
 * a solved core is seldom wrong, and all its checks get that share together. */
bool check_gather(Field *field, size_t subject, Error *error) {
    const Settings *settings = field->problem->settings;
    bool has_core = field->entrants[subject].result.has_bounds;
    double least = has_core ? CHECK_CORE_WORK
                            : fmin(fmax(field->work, PLANNER_SMALL_WORK) / 2, PLANNER_SMALL_WORK),
           work = fmax(CHECK_SHARE * field->work, least),
           end = has_core ? field->work + work : INFINITY;
    while (field->standings[subject].needs_check && check_contradictor(field, subject) == NOBODY &&
           field->work < end && !deadline_passed(field->problem->deadline)) {
        for (size_t who = 0; who < METHOD_COUNT; who++)
            field->standings[who].confirms = confirms(field, who, subject);
        Move move = planner_next_check(field->standings, METHOD_COUNT, subject,
                                       fmin(work, end - field->work), settings->precision);
        if (move.who == NOBODY)
            break;
        settings_trace(settings, "%s checks the result of %s, with %.2g units of work",
                       METHODS[move.who].name, METHODS[subject].name, move.work);
        if (!field_take_turn(field, move, &field->entrants[subject], error))
            return false;
    }
    return true;
}

/* One that has found fewer failures and has no doubts, if the subject may have found too many. */
static size_t dissenter(const Field *field, size_t subject) {
    const Entrant *own = &field->entrants[subject];
    size_t found = NOBODY;
    for (size_t who = 0; may_be_too_high(own) && who < METHOD_COUNT; who++) {
        const Entrant *other = &field->entrants[who];
        if (confirms(field, who, subject))
            return NOBODY;
        if (other->has_result && !may_be_too_high(other) && !result_has_doubts(&other->result) &&
            result_falls_short(&other->result, &own->result))
            found = who;
    }
    return found;
}

/* A result with runs that is far too low has not seen what the subject has, and so can say nothing
 * of what that may lack. */
static void warn_if_unchecked(const Field *field, size_t subject, Result *result) {
    bool by_runs = false, by_plain_runs = false;
    for (size_t who = 0; who < METHOD_COUNT; who++) {
        const Entrant *other = &field->entrants[who];
        if (who == subject || !other->has_result || !result_can_tell(&other->result) ||
            result_falls_short(&other->result, &field->entrants[subject].result))
            continue;
        if (!other->method->guide)
            return;
        by_runs = true;
        by_plain_runs |= other->result.is_plain;
    }
    if (by_runs)
        blind_spot_warn(field->problem, by_plain_runs, result);
    else
        result_warn(result, WARNING_UNCONFIRMED, "%s, so it may lack a way to fail",
                    interrupt_requested()
                        ? "no other method had checked this result before the interrupt"
                    : deadline_passed(field->problem->deadline)
                        ? "the time limit came before another method could check this result"
                        : "no other method could check this result within its share of the work");
}

void check_report(const Field *field, size_t subject, bool covers, Result *result) {
    for (const Entrant *other = field->entrants;
         result->runs && other < field->entrants + METHOD_COUNT; other++) {
        if (other == &field->entrants[subject] || !other->engine || !other->method->engine->inspect)
            continue;
        Wide value = other->method->engine->inspect(
            other->engine, &other->turn, other->has_result ? &other->result : NULL, result);
        if (covers && !wide_is_zero(value))
            result_cover(result, &(Result){.estimate = value, .interval = {value, value}});
    }
    size_t against = check_contradictor(field, subject);
    against = against == NOBODY ? dissenter(field, subject) : against;
    if (against != NOBODY) {
        const Result *other = &field->entrants[against].result;
        result_warn(
            result, WARNING_CONTRADICTED,
            "a check by '%s' puts the value between %s and %s, where '%s' gave %s%s%s",
            other->method, wide_text(other->interval.low, 4, ROUND_DOWN).text,
            wide_text(other->interval.high, 4, ROUND_UP).text, result->method,
            wide_text(result->estimate, 4, ROUND_NEAREST).text,
            covers ? ". Further work did not settle which is right, so the interval covers both"
                   : "; ",
            covers ? "" : settings_remedy(field->problem->settings, result));
        if (covers)
            result_cover(result, other);
    } else if (field->standings[subject].needs_check &&
               !result_has_warning(result, WARNING_CONTRADICTED)) {
        warn_if_unchecked(field, subject, result);
    }
}
