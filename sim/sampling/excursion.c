#include "sim/sampling/excursion.h"

#include "sim/experiment.h"
#include "sim/sampling/race.h"

/* With this many mean stays left, forcing would change nothing. */
static const double AMPLE_TIME = 30;

/* The share of forced stays that leave time for the firings still to come. The others are there in
 * case those firings are quick. */
static const double HURRIED_SHARE = 0.8;

/* What is known of a node. Zeroed, nothing is. */
typedef struct {
    bool weighed, counted;
    double firings; /* on its cheapest route */
    double pace;    /* times its total rate: what a race shares out */
    Wide scale;     /* 0 if the goal is out of reach; else its guess, or 1 */
} Prospect;

typedef struct {
    Wide choices, timing; /* the two factors of its weight; the window sees only the first */
    double count;
} Copies;

struct Excursions {
    const Plan *plan;
    World *world;
    Chooser chooser;
    Guesser *guesser;
    bool zones_complete;
    ARRAY(Prospect) prospects;
    ARRAY(double) chances; /* beside the chain's edges */
    ARRAY(Copies) copies;
    ARRAY(char) waiting; /* a particle for each of those */
    Particle *runner;
};

Excursions *excursions_new(const Plan *plan, World *world) {
    Excursions *excursions = allocate(1, sizeof *excursions);
    *excursions = (Excursions){plan,
                               world,
                               chooser_new(plan->problem, plan->bias),
                               plan->guide ? guesser_new(plan->guide) : NULL,
                               zone_graph_summary(plan->problem->graph).complete,
                               .runner = world_particle(world)};
    /* A bias weighs single firings. */
    world->past_cycles = world->past_cycles && !plan->bias->weigh;
    return excursions;
}

void excursions_free(Excursions *excursions) {
    if (!excursions)
        return;
    chooser_free(&excursions->chooser);
    guesser_free(excursions->guesser);
    free(excursions->prospects.items);
    free(excursions->chances.items);
    free(excursions->copies.items);
    free(excursions->waiting.items);
    free(excursions->runner);
    free(excursions);
}

void excursions_forget(Excursions *excursions) {
    excursions->prospects.count = 0;
}

RunOutcome run_check(const World *world, uint64_t first) {
    if (world->steps - first > MAX_RUN_STEPS)
        return RUN_TOO_LONG;
    return world->steps % 64 == 0 && deadline_passed(world->problem->deadline) ? RUN_OUT_OF_TIME
                                                                               : RUN_ENDED;
}

void run_note(Tally *tally, RunOutcome outcome) {
    tally->stuck += outcome == RUN_STUCK;
    if (outcome == RUN_TOO_LONG) {
        tally->unfinished++;
        tally->unfinished_value = WIDE_INFINITY;
    }
}

static bool weigh(Excursions *excursions, Node node, Error *error) {
    while (excursions->prospects.count <= node)
        ARRAY_PUSH(excursions->prospects, (Prospect){0});
    Prospect *prospect = &excursions->prospects.items[node];
    if (prospect->weighed)
        return true;
    Chain *chain = &excursions->world->chain;
    if (!world_expand(excursions->world, node, error))
        return false;
    NodeFacts facts = *chain_facts(chain, node);
    double *chances = ARRAY_RESERVE(excursions->chances, chain->edges.count) + facts.first_edge;
    prospect->scale = WIDE_ONE;
    if (excursions->guesser
            ? !guess_edges(excursions->guesser, chain, node, chances, &prospect->scale, error)
            : !chooser_weigh(&excursions->chooser, chain, node, chances, error))
        return false;
    /* A ladder of true runs knows the value here better than the mean one step on, which takes each
     * delay for a rate. A rate is then multiplied by the guess after it over the guess here. */
    Wide here = WIDE_ZERO;
    if (excursions->world->timers.count && excursions->guesser &&
        excursions->plan->guide->ladder.rungs.count &&
        !guess_at(excursions->guesser, chain_marking(chain, node), &here, error))
        return false;
    prospect->pace = wide_is_zero(here) ? 1 : wide_ratio(prospect->scale, here);
    prospect->scale = wide_is_zero(here) ? prospect->scale : here;
    bool hopeless = !facts.in_taboo && excursions->zones_complete &&
                    navigator_distance(excursions->chooser.choice.navigator,
                                       chain_marking(chain, node)) == INFINITE_DISTANCE;
    if (hopeless || !chances_normalise(chances, facts.edge_count))
        prospect->scale = WIDE_ZERO;
    prospect->weighed = true;
    return true;
}

static double firings_to_go(Excursions *excursions, Node node) {
    Prospect *prospect = &excursions->prospects.items[node];
    const Chain *chain = &excursions->world->chain;
    if (prospect->counted || chain_facts(chain, node)->in_taboo)
        return prospect->firings;
    size_t count = 0;
    const Itinerary *itineraries = navigator_itineraries(excursions->chooser.choice.navigator,
                                                         chain_marking(chain, node), &count);
    for (size_t i = 0; i < count; i++) {
        double firings = 0;
        for (uint32_t l = 0; l < itineraries[i].count; l++)
            firings += (double)itineraries[i].legs[l].times * itineraries[i].legs[l].length;
        prospect->firings = i && prospect->firings < firings ? prospect->firings : firings;
    }
    prospect->counted = true;
    return prospect->firings;
}

/* Of an exponential time, given that it is at most `left`. */
static double forced_density(double rate, double left, double time) {
    return rate * exp(-rate * time) / -expm1(-rate * left);
}

/* Draws the length of a stay, and returns its likelihood ratio. With k slow firings still to come,
 * the ideal density is in proportion to (left - time)^k, which a rate higher by k / left imitates.
 */
static double force_stay(Excursions *excursions, double left, double later_firings, double *time) {
    World *world = excursions->world;
    double rate = world_facts(world, excursions->runner)->rate;
    double hurried = rate + later_firings / left;
    double drawn = random_uniform(world->random) < HURRIED_SHARE ? hurried : rate;
    *time = fmin(left, -log1p(random_uniform(world->random) * expm1(-drawn * left)) / drawn);
    return rate * exp(-rate * *time) /
           (HURRIED_SHARE * forced_density(hurried, left, *time) +
            (1 - HURRIED_SHARE) * forced_density(rate, left, *time));
}

/* Returns the likelihood ratio of the stay, which is 0 if it passes the horizon. */
static double stay(Excursions *excursions, double horizon, bool departed) {
    World *world = excursions->world;
    Particle *runner = excursions->runner;
    double time = world_facts(world, runner)->sojourn, left = horizon - runner->time, ratio = 1;
    if (world->timed && time > 0) {
        if (left < 1e-290 * time)
            return 0;
        if (left < AMPLE_TIME * time)
            ratio =
                force_stay(excursions, left,
                           fmax(0, firings_to_go(excursions, runner->node) - 1) + departed, &time);
        else
            time *= -log(random_uniform(world->random));
    }
    world_stay(world, runner, time);
    return time > left ? 0 : ratio;
}

static void set_aside(Excursions *excursions, Copies copies) {
    size_t bytes = excursions->world->particle_bytes, at = excursions->copies.count * bytes;
    memcpy(ARRAY_RESERVE(excursions->waiting, at + bytes) + at, excursions->runner, bytes);
    ARRAY_PUSH(excursions->copies, copies);
}

static Copies take_up(Excursions *excursions) {
    size_t bytes = excursions->world->particle_bytes, last = excursions->copies.count - 1;
    world_copy(excursions->world, excursions->runner,
               (void *)(excursions->waiting.items + last * bytes));
    if (--excursions->copies.items[last].count < 1)
        excursions->copies.count--;
    return excursions->copies.items[last];
}

static void keep_to_window(Excursions *excursions, Copies *own, Wide start_scale) {
    Wide scale = excursions->prospects.items[excursions->runner->node].scale;
    double level = fmin(wide_ratio(wide_multiply(own->choices, scale), start_scale), 1e15);
    /* A guess does not see the clocks, so the level swings as they run. */
    double width = excursions->world->timers.count ? 16 : 2, middle = width / 2;
    if (level > width) {
        double count = floor(level / middle);
        own->choices = wide_times(own->choices, 1 / count);
        set_aside(excursions, (Copies){own->choices, own->timing, count - 1});
    } else if (level < 1 / width) {
        own->choices = random_uniform(excursions->world->random) < level * middle
                           ? wide_divide(start_scale, wide_times(scale, middle))
                           : WIDE_ZERO;
    }
}

typedef struct {
    double horizon;
    bool departs, begun;
    Wide start_scale;
} Voyage;

/* One step of a copy that is not in the goal. It leaves a weight of 0 if the copy ends. */
static bool advance(Excursions *excursions, Voyage *voyage, Copies *own, Error *error) {
    World *world = excursions->world;
    Particle *runner = excursions->runner;
    if (voyage->begun && world_facts(world, runner)->in_taboo) {
        own->choices = WIDE_ZERO;
        return true;
    }
    if (!weigh(excursions, runner->node, error))
        return false;
    Wide scale = excursions->prospects.items[runner->node].scale;
    if (wide_is_zero(scale))
        own->choices = WIDE_ZERO;
    else if (!voyage->begun)
        voyage->start_scale = scale;
    else if (excursions->plan->guide && excursions->plan->guide->urgency == 0)
        keep_to_window(excursions, own, voyage->start_scale);
    if (wide_is_zero(own->choices))
        return true;
    NodeFacts facts = *world_facts(world, runner);
    const double *chances = excursions->chances.items + facts.first_edge;
    if (world_has_race(world, runner)) {
        double left = voyage->horizon - runner->time,
               pace = facts.rate * excursions->prospects.items[runner->node].pace;
        if (left > 0 && left * pace < AMPLE_TIME &&
            (excursions->plan->guide || excursions->plan->bias->weigh))
            pace += fmax(1, firings_to_go(excursions, runner->node)) / left;
        uint64_t firings = world->firings;
        bool sound = race_step(world, runner, chances, pace, voyage->horizon, &own->choices, error);
        /* A start in the taboo set is not left by a step without a firing. */
        voyage->begun = voyage->begun || world->firings != firings;
        return sound;
    }
    own->timing = wide_times(own->timing, voyage->departs && !voyage->begun
                                              ? facts.rate
                                              : stay(excursions, voyage->horizon, voyage->departs));
    voyage->begun = true;
    uint32_t edge = random_choice(world->random, chances, facts.edge_count);
    own->choices = wide_times(
        own->choices, chain_edges(&world->chain, runner->node)[edge].probability / chances[edge]);
    return world_take(world, runner, edge, error);
}

RunOutcome excursion_run(Excursions *excursions, Particle *particle, double horizon, bool departs,
                         Wide *weight, Error *error) {
    World *world = excursions->world;
    Voyage voyage = {.horizon = horizon, .departs = departs};
    uint64_t first = world->steps;
    *weight = WIDE_ZERO;
    excursions->copies.count = 0;
    memcpy(excursions->runner, particle, world->particle_bytes);
    for (Copies own = {WIDE_ONE, WIDE_ONE, 1};;) {
        Wide value = wide_multiply(own.choices, own.timing);
        if (!wide_is_zero(value) && !world_facts(world, excursions->runner)->in_goal) {
            if (!advance(excursions, &voyage, &own, error))
                return RUN_FAILED;
            RunOutcome outcome = run_check(world, first);
            if (outcome != RUN_ENDED)
                return outcome;
            continue;
        }
        *weight = wide_add(*weight, value);
        if (!wide_is_zero(value) && random_uniform(world->random) < wide_ratio(value, *weight))
            memcpy(particle, excursions->runner, world->particle_bytes);
        if (!excursions->copies.count)
            return RUN_ENDED;
        own = take_up(excursions);
    }
}
