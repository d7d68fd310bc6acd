#include "sim/plan/opinions.h"

#include "sim/tuning/samplers.h"

/* A ratio over regenerative cycles can also be too high, if its runs miss a rare, long cycle. */
static bool may_be_too_high(const Racer *racer) {
    return racer->result.is_compound && racer->method->traits & BY_CYCLES;
}

const Racer *opinions_contradictor(const Race *race, const Racer *racer) {
    for (const Racer *other = race->racers;
         racer->has_result && !racer->result.exact && other < race->racers + RACERS; other++)
        if (other->has_result && result_falls_short(&racer->result, &other->result))
            return other;
    return NULL;
}

bool opinions_are_needless(const Race *race, const Racer *racer) {
    const Result *result = &racer->result;
    return !result->runs || racer == &race->racers[RACER_SLIDER] ||
           (racer == &race->racers[RACER_PLAIN] &&
            !measure_has(race->problem->measure, TRAIT_MEAN_TIME | TRAIT_AVERAGED)) ||
           (result->has_bounds &&
            wide_less(result->bounds.high,
                      wide_times(result->bounds.low, 1 + AUTO_OPINION_PRECISION)));
}

/* Another method's result that is close enough to tell, and agrees. Plain runs do not count where
 * they may have missed a rare, long stay. */
static bool is_confirmed(const Race *race, const Racer *racer) {
    for (const Racer *other = race->racers; other < race->racers + RACERS; other++)
        if (other != racer && other->has_result &&
            (other != &race->racers[RACER_PLAIN] || opinions_are_needless(race, other)) &&
            !(may_be_too_high(racer) && may_be_too_high(other)) &&
            result_precision(&other->result) <= AUTO_CONFIRMING_PRECISION &&
            !result_falls_short(&other->result, &racer->result))
            return true;
    return false;
}

/* Whether this much work would tell far more than its pilots have. */
static bool is_worth_consulting(const Racer *racer, double work) {
    return racer->entered && work >= AUTO_OPINION_GROWTH * racer->pilot_work &&
           !(racer->has_result && result_precision(&racer->result) <= 1.5 * AUTO_OPINION_PRECISION);
}

/* `aggregate` slights least, so its word is always sought. `path` needs zones, which take long. */
bool opinions_gather(Race *race, const Racer *racer, Error *error) {
    const RacerKind order[] = {RACER_AGGREGATOR, RACER_LEARNER, RACER_PATH, RACER_PLAIN};
    bool has_core = racer->result.has_bounds;
    double ample =
        has_core ? AUTO_CORE_OPINION_WORK
                 : fmax(fmin(race->work / 2, AUTO_AMPLE_OPINION_WORK), AUTO_LEAST_OPINION_WORK);
    double each = fmax(AUTO_OPINION_SHARE * race->work, ample),
           end = has_core ? race->work + each : INFINITY;
    for (size_t i = 0; i < LENGTH(order) && !opinions_are_needless(race, racer); i++) {
        const Racer *other = &race->racers[order[i]];
        double work = fmin(order[i] == RACER_PLAIN ? AUTO_FIRST_LOOK_WORK : each, end - race->work);
        if (deadline_passed(race->problem->deadline) || work <= 0 ||
            opinions_contradictor(race, racer) || (i && is_confirmed(race, racer)))
            break;
        if (other != racer &&
            !(order[i] == RACER_PATH && racer == &race->racers[RACER_AGGREGATOR]) &&
            is_worth_consulting(other, work) && !race_consult(race, order[i], work, error))
            return false;
    }
    return true;
}

/* One that has found fewer failures and has no doubts, if this one may have found too many. */
static const Racer *dissenter(const Race *race, const Racer *racer) {
    if (!may_be_too_high(racer) || is_confirmed(race, racer))
        return NULL;
    for (const Racer *other = race->racers; other < race->racers + RACERS; other++)
        if (other->has_result && !may_be_too_high(other) && !result_has_doubts(&other->result) &&
            result_falls_short(&other->result, &racer->result))
            return other;
    return NULL;
}

void opinions_report(const Race *race, const Racer *racer, Result *result) {
    const Racer *other = opinions_contradictor(race, racer),
                *aggregator = &race->racers[RACER_AGGREGATOR];
    bool told = aggregator->has_result && result_can_tell(&aggregator->result);
    Wide chain = told ? WIDE_ZERO : aggregation_check(&race->aggregation, result);
    if (!wide_is_zero(chain))
        result_cover(result, &(Result){.estimate = chain, .interval = {chain, chain}});
    other = other ? other : dissenter(race, racer);
    const Racer *learner = &race->racers[RACER_LEARNER];
    /* `ce` stops learning well before the time limit. */
    bool is_late = deadline_passed(race->problem->deadline) ||
                   (learner != racer && learner->entered && !learner->has_result &&
                    deadline_passed(race->ce.learning.deadline));
    if (!other && result->hits && is_late && !interrupt_requested() &&
        !opinions_are_needless(race, racer) && !is_confirmed(race, racer) &&
        !(told && racer != aggregator))
        result_warn_unconfirmed(result);
    if (!other)
        return;
    result_warn(result, WARNING_CONTRADICTED,
                "'%s' gave %s and '%s' %s, and further work did not settle which is right, so the "
                "interval covers both",
                racer->method->name, wide_text(result->estimate, 3, ROUND_NEAREST).text,
                other->method->name, wide_text(other->result.estimate, 3, ROUND_NEAREST).text);
    result_cover(result, &other->result);
}
