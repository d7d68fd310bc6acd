#include "sim/plan/auto.h"

#include "model/analysis/survey.h"
#include "sim/plan/opinions.h"
#include "sim/tuning/samplers.h"
#include "sim/tuning/solvers.h"

static double handicapped(const Race *race, const Racer *racer) {
    double work = racer->forecast * (racer->trusted ? 1 : AUTO_DOUBT_PENALTY);
    return racer == &race->racers[RACER_AGGREGATOR]
               ? fmax(work / AUTO_AGGREGATE_FAVOUR, work - AUTO_AGGREGATE_SPARE_WORK)
               : work;
}

static bool only_solves(const Racer *racer) {
    return racer->method->traits & ALWAYS_EXACT;
}

static void drop_contradicted(Race *race) {
    for (Racer *racer = race->racers; racer < race->racers + RACERS; racer++) {
        const Racer *other = racer->entered ? opinions_contradictor(race, racer) : NULL;
        if (other)
            settings_trace(race->problem->settings,
                           "auto: %s has lost, since %s finds far more failures",
                           racer->method->name, other->method->name);
        racer->entered = racer->entered && !other;
    }
}

/* The one with the least forecast, or NULL if none has any. */
static Racer *leader_of(Race *race) {
    Racer *leader = NULL;
    drop_contradicted(race);
    for (Racer *racer = race->racers; racer < race->racers + RACERS; racer++)
        if (racer->entered &&
            handicapped(race, racer) < (leader ? handicapped(race, leader) : INFINITY))
            leader = racer;
    return leader;
}

/* `ce` keeps what it has learnt and uses every thread, so its share is larger and grows faster. A
 * core of a net whose zones are known seldom fails, so it need not start small. */
static double share_of(const Race *race, RacerKind kind, unsigned round) {
    const Problem *problem = race->problem;
    double share = ldexp(AUTO_FIRST_WORK, (int)round);
    if (kind == RACER_LEARNER)
        return ldexp(AUTO_LEARNING_FACTOR * share, (int)round);
    if (kind == RACER_AGGREGATOR)
        return AUTO_AGGREGATE_FACTOR * share;
    if (kind == RACER_SOLVER && problem->graph &&
        zone_summary_is_direct(zone_graph_summary(problem->graph)))
        return AUTO_CORE_FACTOR * share;
    return kind == RACER_PLAIN || kind == RACER_SPLITTER ? AUTO_SIDE_SHARE * share : share;
}

static bool is_worth_a_try(Race *race, RacerKind kind, unsigned round) {
    const Racer *racer = &race->racers[kind], *leader = leader_of(race);
    if (!racer->entered || racer->finished || deadline_passed(race->problem->deadline))
        return false;
    if (kind == RACER_LEARNER)
        return isinf(racer->forecast);
    if (kind == RACER_PLAIN && round && racer->has_result && !racer->result.hits)
        return false;
    if (kind == RACER_AGGREGATOR && !round)
        return true;
    return !leader || (!racer->trusted &&
                       leader->forecast > share_of(race, kind, round) * (kind != RACER_SOLVER));
}

/* Where plain runs see the goal and nothing does much better, it is their length that costs. */
static bool try_sliding(Race *race, bool *decided, Error *error) {
    Racer *slider = &race->racers[RACER_SLIDER], *leader = leader_of(race);
    double work = leader ? fmin(AUTO_SLIDING_SHARE * leader->forecast, EXACT_PATIENT_WORK) : 0;
    if (*decided || !leader || !slider->entered || work < AUTO_LAST_WORK ||
        race->racers[RACER_PLAIN].forecast > AUTO_SLIDING_LEAD * leader->forecast)
        return true;
    settings_trace(race->problem->settings, "auto: trying sliding, with %.2g units of work", work);
    bool sound = race_finish(race, RACER_SLIDER, work, error);
    *decided = slider->entered = slider->has_result;
    slider->forecast = *decided ? 0 : INFINITY;
    slider->trusted = *decided;
    return sound;
}

/* For the leader. Nothing would be gained by finding a quicker method than a quick and safe one. */
static bool ends_the_race(const Race *race, const Racer *racer) {
    if (racer == &race->racers[RACER_PLAIN] && !opinions_are_needless(race, racer))
        return false;
    return racer->finished ||
           ((racer == &race->racers[RACER_PLAIN] || racer == &race->racers[RACER_AGGREGATOR]) &&
            handicapped(race, racer) <= AUTO_LAST_WORK);
}

static bool take_turn(Race *race, RacerKind kind, unsigned round, double work, bool *decided,
                      Error *error) {
    const Racer *racer = &race->racers[kind];
    if (*decided)
        return true;
    if (is_worth_a_try(race, kind, round) && !race_try(race, kind, work, error))
        return false;
    *decided = leader_of(race) == racer && ends_the_race(race, racer);
    return true;
}

/* Bounds that stay apart can still show that a sampler reads low. */
static bool try_bounds(Race *race, double work, bool *decided, Error *error) {
    Racer *bounder = &race->racers[RACER_BOUNDER];
    if (*decided || !bounder->entered || deadline_passed(race->problem->deadline))
        return true;
    bool sound = race_try(race, RACER_BOUNDER, work, error);
    *decided = bounder->finished;
    return sound;
}

/* A core is small where a run makes few steps by the horizon, or the chain has few dimensions. */
static bool look_first(Race *race, bool *decided, Error *error) {
    const Result *plain = &race->racers[RACER_PLAIN].result;
    if (!take_turn(race, RACER_PLAIN, 0, AUTO_FIRST_LOOK_WORK, decided, error))
        return false;
    bool is_short = plain->runs && plain->steps <= AUTO_SHORT_RUN_STEPS * plain->runs,
         is_flat = race->problem->net->place_count <= AUTO_FEW_PLACES;
    return plain->hits || !(is_short || is_flat) ||
           try_bounds(race, is_flat ? AUTO_BOUNDS_WORK : AUTO_FIRST_BOUNDS_WORK, decided, error);
}

/* The first round has a short look by plain runs, before anything is prepared for a rare goal. */
static bool run_round(Race *race, unsigned round, bool *decided, Error *error) {
    const RacerKind order[] = {RACER_SOLVER, RACER_AGGREGATOR, RACER_PLAIN,
                               RACER_PATH,   RACER_LEARNER,    RACER_SPLITTER};
    for (size_t i = 0; i < LENGTH(order); i++)
        if (!take_turn(race, order[i], round, share_of(race, order[i], round), decided, error) ||
            (!round && !i && !look_first(race, decided, error)))
            return false;
    return try_sliding(race, decided, error);
}

/* Those that can take the rest without a forecast, the likeliest to succeed first. */
static const RacerKind FALLBACKS[] = {RACER_LEARNER, RACER_AGGREGATOR, RACER_PATH, RACER_SOLVER,
                                      RACER_SPLITTER};

static bool can_sample(const Racer *racer) {
    return racer->entered && !only_solves(racer);
}

static unsigned samplers_left(const Race *race) {
    unsigned count = 0;
    for (size_t i = 0; i < LENGTH(FALLBACKS); i++)
        count += can_sample(&race->racers[FALLBACKS[i]]);
    return count;
}

/* Rounds go on until the leader would be done in a few times what they have cost. */
static bool run_rounds(Race *race, Error *error) {
    const Racer *learner = &race->racers[RACER_LEARNER];
    bool decided = false;

    for (unsigned round = 0; !decided && !deadline_passed(race->problem->deadline); round++) {
        if (!run_round(race, round, &decided, error))
            return false;
        const Racer *leader = leader_of(race);
        double share = ldexp(AUTO_FIRST_WORK, (int)round);
        bool learning = learner->entered && isinf(learner->forecast) && share < AUTO_LAST_WORK;
        bool cheap = leader && handicapped(race, leader) <= AUTO_FINISH_FACTOR * share;
        decided = decided || (cheap && (leader == &race->racers[RACER_PLAIN] || !learning)) ||
                  (share >= AUTO_LAST_WORK && (leader || samplers_left(race) < 2));
    }
    return true;
}

/* Where sampling will take long, a chain gets a last, patient try. */
static bool try_patiently(Race *race, Error *error) {
    const Racer *leader = leader_of(race), *solver = &race->racers[RACER_SOLVER];
    bool is_guess = leader == &race->racers[RACER_LEARNER] && race->ce.plan == CE_PLAIN;
    double share = is_guess ? AUTO_PATIENT_PLAIN_SHARE : AUTO_PATIENT_SHARE;
    double work = fmin(leader ? handicapped(race, leader) * share : INFINITY, EXACT_PATIENT_WORK);
    return !solver->entered || !only_solves(solver) || work < 2 * AUTO_LAST_WORK ||
           deadline_passed(race->problem->deadline) || race_try(race, RACER_SOLVER, work, error);
}

/* A chain of few dimensions may be infinite, and yet have a small core that settles the value. */
static bool try_bounds_patiently(Race *race, Error *error) {
    const Racer *leader = leader_of(race);
    double work =
        fmin(leader ? AUTO_BOUNDS_SHARE * handicapped(race, leader) : INFINITY, AUTO_BOUNDS_WORK);
    bool decided = work < AUTO_LAST_WORK;
    return try_bounds(race, work, &decided, error);
}

/* With no forecast to go by, the first sampler that has not refused. */
static Racer *winner_of(Race *race) {
    Racer *winner = leader_of(race);
    for (size_t i = 0; !winner && i < LENGTH(FALLBACKS); i++)
        if (can_sample(&race->racers[FALLBACKS[i]]))
            winner = &race->racers[FALLBACKS[i]];
    return winner;
}

/* The winner takes the rest. If it refuses after all, or loses by its result, the next does. Leaves
 * the last that gave a result. */
static bool finish(Race *race, Racer **answered, Error *error) {
    for (Racer *winner = winner_of(race), *before = NULL; winner && winner != before;
         before = winner, winner = winner->entered ? before : winner_of(race)) {
        if (!(winner->finished && !race->problem->settings->runs) &&
            !deadline_passed(race->problem->deadline)) {
            settings_trace(race->problem->settings, "auto: %s takes the rest",
                           winner->method->name);
            if (!race_finish(race, (RacerKind)(winner - race->racers), INFINITY, error))
                return false;
        }
        if (winner->has_result && winner->entered) {
            *answered = winner;
            if (!opinions_gather(race, winner, error))
                return false;
        }
        drop_contradicted(race);
    }
    return true;
}

/* The most precise result that none contradicts, for when time has run out. */
static Racer *best_so_far(Race *race, Racer *best) {
    for (Racer *racer = race->racers; racer < race->racers + RACERS; racer++)
        if (racer->has_result && !opinions_contradictor(race, racer) &&
            (!best || result_precision(&racer->result) < result_precision(&best->result) ||
             (isinf(result_precision(&best->result)) &&
              wide_less(racer->result.interval.high, best->result.interval.high))))
            best = racer;
    return best;
}

static void report(const Race *race, const Racer *winner, Result *result) {
    const Racer *rival = NULL;
    *result = winner->result;
    opinions_report(race, winner, result);
    for (const Racer *racer = race->racers; result->runs && racer < race->racers + RACERS; racer++)
        if (racer != winner &&
            handicapped(race, racer) < (rival ? handicapped(race, rival) : INFINITY))
            rival = racer;
    SET_TEXT(result->rival, rival ? rival->method->name : "");
}

/* A method whose runs an earlier version has saved leads without a race. */
static bool resumes(Race *race) {
    for (Racer *racer = race->racers; racer < race->racers + RACERS; racer++) {
        unsigned format = journal_saved_format(race->problem, racer->method->name);
        if (racer->entered && format && format < JOURNAL_FORMAT)
            racer->forecast = 0;
    }
    return leader_of(race);
}

bool auto_solve(const Method *method, const Problem *problem, Result *result, Error *error) {
    (void)method;
    Race *race = memory_allocate(1, sizeof *race);
    Racer *winner = NULL;
    race_begin(race, problem, result);
    bool sound = (resumes(race) || (run_rounds(race, error) && try_bounds_patiently(race, error) &&
                                    try_patiently(race, error))) &&
                 finish(race, &winner, error);
    bool late = deadline_passed(problem->deadline);
    if (sound && late && !(winner && winner->finished))
        winner = best_so_far(race, winner);
    if (sound && winner)
        report(race, winner, result);
    else if (sound && !late && *race->refusal.message)
        *error = race->refusal;
    else if (sound)
        error_out_of_time(error, "before any method had a result");
    race_end(race);
    memory_free(race);
    return sound && winner;
}
