#include "sim/guide/learning/batch.h"

#include "model/base/parallel.h"

#include "sim/tuning/samplers.h"

typedef struct {
    PathStatistics statistics;
    double work;
    RunOutcome outcome;
    Error error;
} Chunk;

static RunOutcome make_run(const Batch *batch, Run *sampler, Lesson lesson, size_t number) {
    const TiltedStratum *stratum = batch->stratum;
    BatchRun *run = &batch->runs[number];
    Stepper *stepper = &sampler->stepper;
    double log_rate = 0;
    stepper->random = random_stream(stratum->problem->settings->seed, batch->series, number);
    if (batch->launches) {
        size_t launch = random_bits(&stepper->random) % batch->launches->count;
        stepper_copy(stepper, sampler->state,
                     launches_state(batch->launches, &stratum->compiled.program, launch));
        log_rate = log(batch->launches->rates[launch]);
    } else if (!stepper_restart(stepper, sampler->state, stratum->problem->start)) {
        return RUN_FAILED;
    }

    lesson.weight = run->weight;
    lesson.lineage = lesson.statistics ? &run->result.lineage : NULL;
    if (lesson.entries)
        lesson.entries += number * stratum->tilting.inner_bands * stratum_entry_width(stratum);
    uint64_t steps = stepper->steps;
    PathResult result;
    RunOutcome outcome = tilted_run_learn(sampler, &lesson, &result);
    if (lesson.statistics) {
        lesson.statistics->runs += run->weight;
        return outcome;
    }
    run->result = result;
    run->result.log_value += run->log_rate = log_rate;
    run->steps = (uint32_t)(stepper->steps - steps);

    return outcome;
}

static void make_chunk(const Batch *batch, Lesson lesson, size_t first, double work, Chunk *chunk) {
    Run sampler;
    run_open(&sampler, batch->stratum->problem, &batch->stratum->compiled.program, &chunk->error);
    tilted_run_open(batch->stratum, &sampler);
    if (lesson.statistics) {
        chunk->statistics = path_statistics_new(&batch->stratum->tilting);
        lesson.statistics = &chunk->statistics;
    }
    for (size_t i = first; i < batch->count && !run_outcome_is_final(chunk->outcome);
         i += LEARNING_CHUNKS)
        if (batch->runs[i].wanted)
            chunk->outcome = (double)sampler.stepper.work > work
                                 ? RUN_OUT_OF_TIME
                                 : make_run(batch, &sampler, lesson, i);
    chunk->work = (double)sampler.stepper.work;
    tilted_run_close(sampler.steering.self);
    run_close(&sampler);
}

typedef struct {
    const Batch *batch;
    Lesson lesson;
    double work; /* of a chunk */
    Chunk *chunks;
} Pass;

static void pass_chunk(void *shared, size_t number, unsigned thread) {
    (void)thread;
    const Pass *pass = shared;
    make_chunk(pass->batch, pass->lesson, number, pass->work, &pass->chunks[number]);
}

bool batch_pass(Batch *batch, Lesson lesson, double work, Error *error) {
    Chunk *chunks = memory_allocate(LEARNING_CHUNKS, sizeof *chunks);
    parallel_for(LEARNING_CHUNKS, batch->stratum->problem->settings->threads, pass_chunk,
                 &(Pass){batch, lesson, work / LEARNING_CHUNKS, chunks});
    bool sound = true;
    batch->work = 0;
    for (Chunk *chunk = chunks; chunk < chunks + LEARNING_CHUNKS; chunk++) {
        batch->work += chunk->work;
        if (sound && chunk->outcome == RUN_FAILED)
            *error = chunk->error;
        else if (sound && chunk->outcome == RUN_OUT_OF_TIME)
            error_out_of_time(error, "while the change of measure was being learnt");
        sound = sound && !run_outcome_is_final(chunk->outcome);
        if (lesson.statistics)
            path_statistics_add(lesson.statistics, &chunk->statistics, 1);
        path_statistics_free(&chunk->statistics);
    }
    memory_free(chunks);
    return sound;
}
