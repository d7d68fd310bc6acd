/* The one sampler: a layout, a guide, and the totals of the runs so far. */
#include "sim/guide/table/table_guide.h"
#include "sim/plan/engines/engine.h"
#include "sim/problem/study.h"
#include "zones/graph.h"

typedef struct {
    Layout layout;
    Result blank; /* with what the layout had to say */
    void *guide;  /* the state of the layout's kind, or NULL */
    bool is_laid_out, is_prepared, never_regenerates;
    Checkpoint totals;
} SamplerEngine;

static void release(void *self) {
    SamplerEngine *engine = self;
    if (engine->guide && engine->layout.kind->release)
        engine->layout.kind->release(engine->guide);
    memory_free(engine->guide);
    engine->guide = NULL;
    engine->is_prepared = false;
    engine->totals = (Checkpoint){0};
}

/* What was made as the work ran out may be cut short without a sign. */
static bool is_whole(const Problem *problem, Error *error) {
    return problem_work_left(problem) > 0 ||
           error_out_of_time(error, "while the runs were being prepared");
}

/* A zone graph that an earlier turn could not finish may be finished now. */
static bool lay_out(SamplerEngine *engine, const Turn *turn, const Result *blank, Error *error) {
    Layout *layout = &engine->layout;
    Problem *problem = &layout->problem;
    problem_take_limits(problem, turn->problem);
    if (engine->is_laid_out &&
        (!problem->graph || layout->kind == &GUIDE_PLAIN ||
         study_graph(problem->study, problem->target, problem->deadline) == problem->graph))
        return true;
    release(engine);
    engine->blank = *blank;
    engine->is_laid_out = layout_choose(layout, turn->guide, turn->survey, turn->problem,
                                        !engine->never_regenerates, &engine->blank, error) &&
                          (!layout->estimator || is_whole(problem, error));
    layout->kind = layout->is_plain ? &GUIDE_PLAIN : layout->kind;
    return engine->is_laid_out;
}

static bool prepare(SamplerEngine *engine, Error *error) {
    const GuideKind *kind = engine->layout.kind;
    if (engine->is_prepared)
        return true;
    engine->guide = engine->guide ? engine->guide : memory_allocate(1, kind->bytes);
    engine->is_prepared = kind->prepare(engine->guide, &engine->layout, error) &&
                          (kind->forecast || is_whole(&engine->layout.problem, error));
    if (!engine->is_prepared && !kind->forecast)
        release(engine);
    return engine->is_prepared;
}

static bool advance(void *self, const Turn *turn, TurnOutcome *outcome, Result *result,
                    Error *error) {
    SamplerEngine *engine = self;
    Layout *layout = &engine->layout;
    bool has_learnt = engine->is_prepared;
    if (!lay_out(engine, turn, result, error) || (layout->estimator && !prepare(engine, error))) {
        outcome->is_spent = problem_work_left(turn->problem) > 0;
        return false;
    }
    const GuideKind *kind = layout->kind;
    /* A further turn of one that learns is for a better forecast. */
    if (has_learnt && layout->estimator && kind->polish && !turn->needs_result &&
        !kind->polish(engine->guide, layout, error) && error->kind != ERROR_OUT_OF_TIME)
        return false;
    outcome->forecast =
        layout->estimator && kind->forecast ? kind->forecast(engine->guide) : outcome->forecast;
    if (outcome->forecast.work > 0 && !turn->needs_result)
        return true;
    Result made = engine->blank;
    if (kind->polish || turn->problem->settings->runs)
        engine->totals = (Checkpoint){0};
    outcome->has_result =
        !layout->estimator || ((!kind->polish || kind->polish(engine->guide, layout, error)) &&
                               layout_estimate(layout, &engine->totals, &made, error));
    if (!outcome->has_result && error->kind == ERROR_NO_REGENERATION &&
        !engine->never_regenerates && !turn->problem->variations) {
        engine->never_regenerates = true;
        engine->is_laid_out = false;
        return advance(self, turn, outcome, result, error);
    }
    if (made.runs && kind->report)
        kind->report(engine->guide, &made);
    *result = outcome->has_result ? made : *result;
    return outcome->has_result;
}

static Wide inspect(const void *self, const Turn *turn, const Result *own, Result *result) {
    (void)turn;
    const SamplerEngine *engine = self;
    return engine->is_prepared && engine->layout.kind->inspect && !(own && result_can_tell(own))
               ? engine->layout.kind->inspect(engine->guide, result)
               : WIDE_ZERO;
}

const Engine ENGINE_SAMPLER = {sizeof(SamplerEngine), NULL, advance, inspect, release};
