#include "sim/states/simulator.h"

#include "sim/state/cycles.h"
#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

static const double STEP_WORK = 40, CLOCK_WORK = 30;

Simulator simulator_new(const Problem *problem, bool draws_times) {
    unsigned scores = problem->variations ? problem->variations->count : 0;
    Timers timers = timers_new(problem->net);
    return (Simulator){
        problem,
        chain_for(problem),
        draws_times,
        .past_cycles = !draws_times && !scores && !timers.count,
        .score_count = scores,
        .particle_bytes = sizeof(Particle) + scores * sizeof(double) + timers.count * sizeof(Clock),
        .timers = timers,
        .capacity = problem->settings->memory / problem->settings->threads / CACHE_MEMORY_DIVISOR};
}

void simulator_use_program(Simulator *simulator, const Program *program) {
    simulator->stepper = stepper_new(program, simulator->problem, NULL);
    simulator->particle_bytes = sizeof(Particle) + program->state_bytes;
}

const Tokens *simulator_marking(const Simulator *simulator, const Particle *particle) {
    const Program *program = simulator->stepper.program;
    return program ? state_marking(program, simulator_state(particle))
                   : chain_marking(&simulator->chain, particle->node);
}

/* The stepper draws from the simulator's stream, and spends its work. */
static Stepper *borrow_stepper(Simulator *simulator, Error *error) {
    simulator->stepper.random = *simulator->random;
    simulator->stepper.error = error;
    simulator->stepper.work = 0;
    return &simulator->stepper;
}

static bool return_stepper(Simulator *simulator) {
    *simulator->random = simulator->stepper.random;
    deadline_spend(simulator->problem->deadline, (double)simulator->stepper.work);
    return !simulator->stepper.faulty;
}

static bool step_state(Simulator *simulator, Particle *particle, double horizon, Error *error) {
    NetState *state = simulator_state(particle);
    state->time = particle->time;
    StepOutcome outcome =
        stepper_step(borrow_stepper(simulator, error), state, simulator->draws_times, horizon);
    particle->time = outcome == STEP_HALTED ? INFINITY : state->time;
    simulator->steps += outcome == STEP_FIRED;
    return return_stepper(simulator);
}

void simulator_free(Simulator *simulator) {
    stepper_free(&simulator->stepper);
    chain_free(&simulator->chain);
    timers_free(&simulator->timers);
    memory_free(simulator->scratch.items);
    memory_free(simulator->first_elasticity.items);
    memory_free(simulator->elasticities.items);
}

bool simulator_is_full(const Simulator *simulator) {
    return chain_bytes(&simulator->chain) + simulator->elasticities.count * sizeof(double) +
               simulator->timers.timers.count * sizeof(Timer) >
           simulator->capacity;
}

bool simulator_forget(Simulator *simulator, void *particles, size_t count, Error *error) {
    size_t width = simulator->chain.net->place_count;
    Tokens *markings = memory_allocate(count * width, sizeof *markings);
    Particle *fresh = simulator_particle(simulator);
    for (size_t i = 0; i < count; i++) {
        const Particle *particle = (void *)((char *)particles + i * simulator->particle_bytes);
        memcpy(markings + i * width, chain_marking(&simulator->chain, particle->node),
               width * sizeof *markings);
    }
    chain_clear(&simulator->chain);
    timers_forget(&simulator->timers);
    simulator->first_elasticity.count = simulator->elasticities.count = 0;
    bool sound = true;
    for (size_t i = 0; sound && i < count; i++) {
        Particle *particle = (void *)((char *)particles + i * simulator->particle_bytes);
        sound = simulator_place(simulator, fresh, markings + i * width, error);
        particle->node = fresh->node;
    }
    memory_free(fresh);
    memory_free(markings);
    return sound;
}

Particle *simulator_particle(const Simulator *simulator) {
    return memory_allocate(1, simulator->particle_bytes);
}

bool simulator_place(Simulator *simulator, Particle *particle, const Tokens *marking,
                     Error *error) {
    memset(particle, 0, simulator->particle_bytes);
    if (simulator->stepper.program) {
        stepper_place(borrow_stepper(simulator, error), simulator_state(particle), marking);
        return return_stepper(simulator);
    }
    particle->node = chain_node(&simulator->chain, marking);
    return !simulator->timers.count ||
           clocks_arrive(&simulator->timers, &simulator->chain,
                         simulator_clocks(simulator, particle), NO_NODE, 0, particle->node, error);
}

void simulator_copy(Simulator *simulator, Particle *copy, const Particle *particle) {
    memcpy(copy, particle, simulator->particle_bytes);
    if (simulator->stepper.program) {
        agenda_redraw_all(borrow_stepper(simulator, NULL), simulator_state(copy));
        simulator->stepper.work += (uint64_t)stepper_copy_work(simulator->stepper.program);
        return_stepper(simulator);
        return;
    }
    Clock *clocks = simulator_clocks(simulator, copy);
    for (uint32_t i = 0; i < simulator->timers.count; i++)
        if (clocks[i].left > 0 && clocks[i].lifetime.kind != DELAY_DETERMINISTIC)
            clocks[i].left = NAN;
}

const Transition *simulator_old_clock(const Simulator *simulator, Particle *particle) {
    for (uint32_t i = 0; i < simulator->timers.count; i++)
        if (simulator_clocks(simulator, particle)[i].age > 0)
            return &simulator->chain.net->transitions[simulator->timers.transitions[i]];
    return NULL;
}

bool simulator_expand(Simulator *simulator, Node node, Error *error) {
    return (simulator->past_cycles ? chain_expand_past_cycles : chain_expand)(&simulator->chain,
                                                                              node, error);
}

static void compute_elasticities(Simulator *simulator, Node node) {
    unsigned width = simulator->score_count;
    uint32_t count = chain_facts(&simulator->chain, node)->edge_count;
    const Edge *edges = chain_edges(&simulator->chain, node);
    size_t first = simulator->elasticities.count;
    simulator->first_elasticity.items[node] = first + 1;
    simulator->elasticities.count += ((size_t)count + 1) * width;
    double *total = ARRAY_RESERVE(simulator->elasticities, simulator->elasticities.count) + first;
    for (unsigned k = 0; k < width; k++) {
        total[k] = 0;
        for (size_t i = 0; i < count; i++) {
            total[(i + 1) * width + k] =
                variation_elasticity(&simulator->problem->variations->items[k], edges[i].transition,
                                     chain_marking(&simulator->chain, node));
            total[k] += edges[i].probability * total[(i + 1) * width + k];
        }
    }
}

const double *simulator_elasticities(Simulator *simulator, Node node) {
    if (!simulator->score_count)
        return NULL;
    while (simulator->first_elasticity.count <= node)
        ARRAY_PUSH(simulator->first_elasticity, 0);
    if (!simulator->first_elasticity.items[node])
        compute_elasticities(simulator, node);
    return simulator->elasticities.items + simulator->first_elasticity.items[node] - 1;
}

/* A drawn sojourn has the likelihood exp(-rate * time). One that is not drawn contributes 1 / rate,
 * which with the firing's rate makes the embedded chain's probability. */
void simulator_sojourn(Simulator *simulator, Particle *particle, double time) {
    const NodeFacts *facts = simulator_facts(simulator, particle);
    double exposure = simulator->draws_times && facts->sojourn > 0 ? facts->rate * time : 1;
    const double *total =
        simulator->score_count ? simulator_elasticities(simulator, particle->node) : NULL;
    for (unsigned k = 0; k < simulator->score_count; k++)
        particle->scores[k] -= exposure * total[k];
    if (simulator->timers.count)
        clocks_advance(&simulator->timers, simulator_clocks(simulator, particle), particle->node,
                       time);
    particle->time += time;
}

bool simulator_take(Simulator *simulator, Particle *particle, uint32_t edge, Error *error) {
    const double *total =
        simulator->score_count ? simulator_elasticities(simulator, particle->node) : NULL;
    for (unsigned k = 0; k < simulator->score_count; k++)
        particle->scores[k] += total[((size_t)edge + 1) * simulator->score_count + k];
    simulator->steps++;
    deadline_spend(simulator->problem->deadline, STEP_WORK + CLOCK_WORK * simulator->timers.count);
    Node from = particle->node;
    return chain_follow(&simulator->chain, from, edge, &particle->node, error) &&
           (!simulator->timers.count ||
            clocks_arrive(
                &simulator->timers, &simulator->chain, simulator_clocks(simulator, particle), from,
                chain_edges(&simulator->chain, from)[edge].transition, particle->node, error));
}

/* Returns the time until the next firing, by the clocks and the rates, and sets its edge. */
static double run_race(Simulator *simulator, Particle *particle, uint32_t *winner) {
    const NodeFacts *facts = simulator_facts(simulator, particle);
    const Edge *edges = chain_edges(&simulator->chain, particle->node);
    double first = INFINITY, slack = 0, exponential = 0;
    uint32_t by_rate = 0;
    for (uint32_t i = 0; i < facts->edge_count; i++) {
        if (simulator->chain.net->transitions[edges[i].transition].timing != TIMING_DELAY) {
            exponential += edges[i].probability;
            if (exponential == edges[i].probability ||
                random_uniform(simulator->random) * exponential < edges[i].probability)
                by_rate = i;
            continue;
        }
        Clock *clock = &simulator_clocks(
            simulator, particle)[simulator->timers.of_transition[edges[i].transition]];
        if (isnan(clock->left))
            clock->left = lifetime_draw(clock->lifetime, clock->age, simulator->random);
        if (clock_takes_lead(clock, clock->left, first, &slack)) {
            first = clock->left;
            *winner = i;
        }
    }
    double time = exponential > 0
                      ? -log(random_uniform(simulator->random)) / (exponential * facts->rate)
                      : INFINITY;
    *winner = time < first ? by_rate : *winner;
    return time < first ? time : first;
}

bool simulator_step(Simulator *simulator, Particle *particle, double horizon, Error *error) {
    if (simulator->stepper.program)
        return step_state(simulator, particle, horizon, error);
    const NodeFacts *facts = simulator_facts(simulator, particle);
    if (!(simulator->past_cycles ? facts->classified : facts->expanded) &&
        !simulator_expand(simulator, particle->node, error))
        return false;
    double time = simulator_facts(simulator, particle)->sojourn;
    uint32_t edge = 0;
    if (simulator_has_race(simulator, particle)) {
        time = run_race(simulator, particle, &edge);
    } else if (time < INFINITY) {
        time *= simulator->draws_times && time > 0 ? -log(random_uniform(simulator->random)) : 1;
        edge = chain_draw(&simulator->chain, particle->node, random_uniform(simulator->random));
    }
    /* A firing that is due at the horizon itself still counts. */
    if (time == INFINITY || clock_is_sooner(horizon, particle->time + time)) {
        simulator_sojourn(simulator, particle, fmax(0, horizon - particle->time));
        particle->time = horizon;
        return true;
    }
    simulator_sojourn(simulator, particle, time);
    return simulator_take(simulator, particle, edge, error);
}
