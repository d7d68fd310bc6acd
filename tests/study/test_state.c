#include "study/state/state.h"
#include "tests/support/check.h"
#include "tests/support/sweeps.h"

typedef struct {
    const char *path, *definition, *measure, *method, *sensitivity;
    uint64_t runs;
    double precision;
} Question;

/* A job that notes its state after the first round of runs that is not a pilot's. */
typedef struct {
    State state; /* first, so that its callback can find the rest */
    Job job;
    Bytes saved;
    uint64_t runs; /* of the experiment, after that round */
} Watched;

static void note_first_round(State *state) {
    Watched *watched = (Watched *)state;
    const JournalEntry *last = &state->journal.entries.items[state->journal.entries.count - 1];
    if (watched->runs || !last->subject)
        return;
    watched->runs = last->checkpoint.runs;
    watched->saved = state_save(state);
}

static void run(Watched *watched, const Sweep *sweep, const Question *question, const Bytes *from) {
    Request request = request_for(question->method, question->runs);
    request.settings.precision = question->precision;
    request.sensitivity = question->sensitivity;
    *watched = (Watched){0};
    state_begin(&watched->state, sweep, &request.settings, request.sensitivity);
    watched->state.changed = note_first_round;
    Error error;
    if (from && !state_restore(&watched->state, from->items, from->count, true, "state", &error))
        fail_msg("%s", error.message);
    job_begin(&watched->job, sweep, &request);
    job_run(&watched->job, NULL, NULL);
    if (watched->job.has_refused)
        fail_msg("%s", watched->job.last_refusal.message);
    state_end(&watched->state);
}

static void assert_same_digits(const Result *a, const Result *b) {
    assert_string_equal(a->method, b->method);
    assert_int_equal(a->runs, b->runs);
    assert_int_equal(a->steps, b->steps);
    assert_memory_equal(&a->estimate, &b->estimate, sizeof(Wide));
    assert_memory_equal(&a->interval, &b->interval, sizeof(Interval));
    assert_int_equal(a->sensitivity_count, b->sensitivity_count);
    for (unsigned k = 0; k < a->sensitivity_count; k++)
        assert_memory_equal(&a->sensitivities[k].interval, &b->sensitivities[k].interval,
                            sizeof(Interval));
}

static void a_resumed_job_makes_no_run_again_and_ends_as_one_left_alone(void **state) {
    (void)state;
    static const Question QUESTIONS[] = {
        {"nets/tandem.spn", "n=2..4", NULL, "zone", NULL, 0, 0.02},
        {"nets/database.spn", NULL, "mttf", "path", "eps", 2000, 0.01},
        {"nets/queue_tandem.spn", "C=8", NULL, "restart", NULL, 2000, 0.01},
        {"nets/database.spn", NULL, "unreliability(1)", "ce", NULL, 2000, 0.01},
        {"nets/database.spn", NULL, "unavailability", "aggregate", NULL, 0, 0.1},
        {"nets/large/two_species.spn", NULL, "point_unavailability(5)", "sliding", NULL, 200, 0.01},
        {"nets/wear_out.spn", NULL, NULL, "auto", NULL, 20000, 0.01},
        {"tests/formats/pump.jani", "T=1", NULL, "mc", NULL, 100, 0.01},
    };
    for (const Question *question = QUESTIONS; question < QUESTIONS + LENGTH(QUESTIONS);
         question++) {
        Sweep sweep = sweep_from_file(question->path, question->definition, question->measure);
        Watched whole, resumed;
        run(&whole, &sweep, question, NULL);
        if (!whole.runs)
            fail_msg("'%s' saved no runs", question->method);
        run(&resumed, &sweep, question, &whole.saved);
        assert_true(resumed.runs > whole.runs);
        assert_int_equal(resumed.job.answers.count, whole.job.answers.count);
        for (size_t i = 0; i < whole.job.answers.count; i++)
            assert_same_digits(&resumed.job.answers.items[i].result,
                               &whole.job.answers.items[i].result);
        memory_free(whole.saved.items);
        memory_free(resumed.saved.items);
        job_end(&whole.job);
        job_end(&resumed.job);
        sweep_free(&sweep);
    }
}

static void infer_other_orders(Net *net) {
    net->eps /= 3;
    for (uint32_t t = 0; t < net->transition_count; t++) {
        net->transitions[t].order += 1 + (int32_t)t;
        if (!net->transitions[t].role_given)
            net->transitions[t].role = t % 2 ? ROLE_REPAIR : ROLE_FAILURE;
    }
}

/* Commit 14e93ba made the first state and 78067f1 the second, when they got SIGTERM in
 * `NET --method mc --measure 'unreliability(10)' --runs 1e14 --seed 7 --threads 1 -o FILE`. */
static void old_states_are_recognised_where_other_orders_are_inferred_from_sizes(void **state) {
    (void)state;
    const char *nets[] = {"nets/brp.spn", "nets/large/call_out.spn"},
               *states[] = {"tests/formats/states/1-sizes.state",
                            "tests/formats/states/2-sizes.state"};
    for (unsigned i = 0; i < LENGTH(nets); i++) {
        Sweep sweep = sweep_from_file(nets[i], NULL, "unreliability(10)");
        assert_null(sweep.nets[0]->rarity);
        infer_other_orders(sweep.nets[0]);
        Settings settings = request_for("mc", 100000000000000).settings;
        State kept;
        NetFile file;
        Error error;
        state_begin(&kept, &sweep, &settings, NULL);
        if (!net_file_load(states[i], &file, &error) ||
            !state_restore(&kept, file.bytes, file.length, true, states[i], &error))
            fail_msg("%s", error.message);
        Problem problem = {
            .net = sweep.nets[0], .measure = sweep.nets[0]->measures, .settings = &settings};
        assert_int_equal(journal_saved_format(&problem, "mc"), i + 1);
        assert_int_equal(journal_saved_format(&problem, "zone"), 0);
        assert_false(journal_saved_by_cycles(&problem, "mc"));
        StateHeader header;
        Journal decoded = {0};
        assert_true(state_decode(file.bytes, file.length, &header, &decoded));
        assert_int_equal(kept.old.fingerprint, header.fingerprint);
        memory_free(decoded.entries.items);
        memory_free(file.bytes);
        state_end(&kept);
        sweep_free(&sweep);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_resumed_job_makes_no_run_again_and_ends_as_one_left_alone),
        cmocka_unit_test(old_states_are_recognised_where_other_orders_are_inferred_from_sizes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
