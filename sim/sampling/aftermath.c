#include "sim/sampling/aftermath.h"

#include "sim/state/dataflow/agenda.h"
#include "sim/tuning/samplers.h"

struct Aftermath {
    Simulator *simulator;
    Arena arena;
    Stratum stratum;
    Stepper stepper;
    OutageSampler outages;
    NetState *state;
};

Aftermath *aftermath_new(Simulator *simulator) {
    Aftermath *aftermath = memory_allocate(1, sizeof *aftermath);
    size_t count = 0;
    aftermath->simulator = simulator;
    stratum_start(&aftermath->stratum, simulator->problem,
                  stratum_aims(simulator->problem, false, &count, &aftermath->arena), NULL, 0);
    aftermath->stepper = stepper_new(&aftermath->stratum.program, simulator->problem, NULL);
    aftermath->outages = outage_sampler_new(&aftermath->stratum, &aftermath->stepper);
    aftermath->state = stepper_state(&aftermath->stratum.program);
    return aftermath;
}

void aftermath_free(Aftermath *aftermath) {
    if (!aftermath)
        return;
    memory_free(aftermath->state);
    outage_sampler_free(&aftermath->outages);
    stepper_free(&aftermath->stepper);
    stratum_free(&aftermath->stratum);
    arena_release(&aftermath->arena);
    memory_free(aftermath);
}

/* Both simulators number the clocks in the net's order. */
static void copy_clocks(Aftermath *aftermath, Particle *particle) {
    const Program *program = &aftermath->stratum.program;
    const Clock *known = simulator_clocks(aftermath->simulator, particle);
    Timepiece *clocks = agenda_clocks(program, aftermath->state);
    for (uint32_t clock = 0; clock < program->clock_count; clock++)
        if (clocks[clock].position && known[clock].age > 0) {
            clocks[clock].lifetime = known[clock].lifetime;
            clocks[clock].start = -known[clock].age;
            agenda_redraw(&aftermath->stepper, aftermath->state, clock);
        }
}

RunOutcome aftermath_follow(Aftermath *aftermath, Particle *particle, Outage *outage,
                            Error *error) {
    Simulator *simulator = aftermath->simulator;
    Stepper *stepper = &aftermath->stepper;
    stepper->random = *simulator->random;
    stepper->error = error;
    stepper->steps = 0;
    if (!stepper_place(stepper, aftermath->state, simulator_marking(simulator, particle)))
        return RUN_FAILED;
    copy_clocks(aftermath, particle);
    aftermath->state->time = particle->time;
    outage->last_step = RUN_MOST_STEPS;
    RunOutcome outcome = outage_follow(&aftermath->outages, aftermath->state, outage);
    *simulator->random = stepper->random;
    simulator->steps += stepper->steps;
    return outcome;
}
