#include "sim/long_run/true_run.h"

RunOutcome true_run(TrueRun run, const Launcher *launcher, WindowSample *sample) {
    const Measure *measure = run.stepper->problem->measure;
    NetState *state = run.state;
    bool timed = measure_has(measure, TRAIT_HORIZON),
         from_start = measure_has(measure, TRAIT_FIRST_PASSAGE | TRAIT_AVERAGED),
         ends_in_goal = measure_has(measure, TRAIT_FIRST_PASSAGE);
    RunOutcome outcome = stepper_restart(run.stepper, state) ? RUN_ENDED : RUN_FAILED;
    if (outcome == RUN_ENDED && from_start && !launcher->is_base(launcher->context))
        outcome = launcher->launch(launcher->context, 1, &sample->early);
    for (double credit = random_uniform(&run.stepper->random);
         outcome == RUN_ENDED && state->time < run.to &&
         !(ends_in_goal && stratum_sees(run.stratum, state, OBSERVE_GOAL));) {
        bool early = state->time < run.from;
        if (launcher->is_base(launcher->context) && (from_start || !early)) {
            double mean_number = launcher->launches(launcher->context, early);
            for (credit += mean_number; credit >= 1 && outcome == RUN_ENDED; credit--)
                outcome = launcher->launch(launcher->context, mean_number,
                                           early ? &sample->early : &sample->late);
        }
        StepOutcome step =
            outcome == RUN_ENDED ? stepper_step(run.stepper, state, timed, INFINITY) : STEP_FIRED;
        if (step != STEP_FIRED)
            outcome = step == STEP_HALTED ? RUN_STUCK : RUN_FAILED;
        else if (stepper_is_out_of_time(run.stepper) && outcome != RUN_FAILED)
            outcome = RUN_OUT_OF_TIME;
        if (launcher->note_stay && state->time >= run.from)
            launcher->note_stay(launcher->context, run.stepper->stay);
    }
    sample->late = wide_times(sample->late, 1 / (run.to - run.from));
    return outcome;
}
