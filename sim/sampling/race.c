#include "sim/sampling/race.h"

#include "sim/tuning/samplers.h"

typedef struct {
    Simulator *simulator;
    Particle *particle;
    const double *biased;
    double biased_rate;
    double window;   /* over which a forced hazard is matched to its wanted rate */
    double time;     /* of the first firing so far */
    uint32_t winner; /* its edge, or NO_EDGE */
    double winner_factor;
    double slack; /* of the winner */
} Race;

static Clock *clock_of(const Race *race, const Edge *edge) {
    if (race->simulator->chain.net->transitions[edge->transition].timing != TIMING_DELAY)
        return NULL;
    return &simulator_clocks(
        race->simulator, race->particle)[race->simulator->timers.of_transition[edge->transition]];
}

/* By how much the edge's hazard is multiplied. */
static double factor_of(const Race *race, uint32_t i) {
    const Edge *edge = &chain_edges(&race->simulator->chain, race->particle->node)[i];
    const Clock *clock = clock_of(race, edge);
    double wanted = race->biased[i] * race->biased_rate;
    double original = edge->probability * simulator_facts(race->simulator, race->particle)->rate;
    if (!clock)
        return wanted / original;
    if (clock->lifetime.kind == DELAY_DETERMINISTIC || wanted < FORCING_DELAY_FACTOR * original)
        return 1;
    double hazard = lifetime_hazard(clock->lifetime, clock->age, race->window);
    return hazard > 1e-290 ? fmax(1, wanted * race->window / hazard) : 1;
}

static void enter(Race *race, uint32_t i, double factor) {
    Simulator *simulator = race->simulator;
    const Edge *edge = &chain_edges(&simulator->chain, race->particle->node)[i];
    Clock *clock = clock_of(race, edge);
    double time = INFINITY;
    if (clock && factor == 1) {
        if (isnan(clock->left))
            clock->left = lifetime_draw(clock->lifetime, clock->age, simulator->random);
        time = clock->left;
    } else if (clock) {
        /* The time drawn for it may be discarded, since all that is known of it is that it is still
         * to come. */
        clock->left = NAN;
        double hazard = -log(random_uniform(simulator->random)) / factor;
        if (hazard < lifetime_hazard(clock->lifetime, clock->age, race->window))
            time = lifetime_span(clock->lifetime, clock->age, hazard, race->window);
    } else if (factor > 0) {
        time = -log(random_uniform(simulator->random)) / (race->biased[i] * race->biased_rate);
    }
    if (clock_takes_lead(clock, time, race->time, &race->slack)) {
        race->time = time;
        race->winner = i;
        race->winner_factor = factor;
    }
}

bool race_step(Simulator *simulator, Particle *particle, RaceRates rates, double horizon,
               Wide *weight, uint32_t *fired, Error *error) {
    NodeFacts facts = *simulator_facts(simulator, particle);
    const Edge *edges = chain_edges(&simulator->chain, particle->node);
    double left = horizon - particle->time,
           *factors = ARRAY_RESERVE(simulator->scratch, facts.edge_count);
    Race race = {simulator,
                 particle,
                 rates.biased,
                 rates.total,
                 facts.rate * left < 1 ? left : fmin(left, FORCING_DELAY_SOJOURNS / rates.total),
                 INFINITY,
                 NO_EDGE,
                 1,
                 .slack = 0};
    double end = left, excess = 0;
    for (uint32_t i = 0; i < facts.edge_count; i++) {
        factors[i] = factor_of(&race, i);
        end = factors[i] != 1 && clock_of(&race, &edges[i]) ? race.window : end;
        excess +=
            clock_of(&race, &edges[i]) ? 0 : (factors[i] - 1) * edges[i].probability * facts.rate;
        enter(&race, i, factors[i]);
    }
    if (rates.pauses && excess > 0)
        end = fmin(end, WAITING_HAZARD / excess);
    bool fires = !clock_is_sooner(end, race.time) && isfinite(race.time);
    if (!fires && end >= left) {
        *weight = WIDE_ZERO;
        return true;
    }
    double time = fmin(race.time, end), log_ratio = 0;
    for (uint32_t i = 0; i < facts.edge_count; i++) {
        const Clock *clock = clock_of(&race, &edges[i]);
        if (factors[i] != 1)
            log_ratio +=
                (factors[i] - 1) * (clock ? lifetime_hazard(clock->lifetime, clock->age, time)
                                          : edges[i].probability * facts.rate * time);
    }
    *weight =
        wide_multiply(*weight, wide_times(wide_exp(log_ratio), fires ? 1 / race.winner_factor : 1));
    simulator_sojourn(simulator, particle, time);
    simulator->steps += !fires;
    *fired = fires ? race.winner : NO_EDGE;
    return !fires || simulator_take(simulator, particle, race.winner, error);
}
