/* The methods that take up one question, each with its engine and with how it stands. A turn of
 * limited work runs on one thread, so that its outcome is the same on any machine. A Field borrows
 * the problem, owns the rest, and must stay where it is. */
#ifndef SIM_PLAN_FIELD_H
#define SIM_PLAN_FIELD_H

#include "sim/plan/table.h"

typedef struct {
    const Method *method;
    void *engine; /* NULL before its first turn */
    Problem problem;
    Settings settings;
    Turn turn;
    double work_left;
    double run_work; /* of all the runs that its result holds */
    bool has_result, result_is_pilot;
    Result result;
} Entrant;

typedef struct {
    const Problem *problem;
    Result blank; /* what each result starts from */
    RunSurvey survey;
    Entrant *entrants; /* one for each row of METHODS */
    Standing *standings;
    double work;   /* of all turns so far, roughly */
    size_t last;   /* who had the last turn */
    Error refusal; /* the one that tells the user most */
    bool refused_by_sampler;
} Field;

/* Under `auto`, all that fit the question are in the race; else only the method that is named. */
Field *field_new(const Method *method, const Problem *problem, const Result *blank);
void field_free(Field *field);

/* `checked` is the entrant whose result the turn is to check, or NULL. Fails on a fault of the net
 * only. */
bool field_take_turn(Field *field, Move move, const Entrant *checked, Error *error);

#endif
