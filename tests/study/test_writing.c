#include "model/base/context.h"
#include "study/check/check.h"
#include "study/export/export.h"
#include "study/results/merger.h"
#include "study/state/state.h"
#include "study/writing/json.h"
#include "study/writing/text_buffer.h"
#include "tests/support/check.h"
#include "tests/support/sweeps.h"

static void json_reads_back_as_it_was_written(void **state) {
    (void)state;
    const double reals[] = {0, 3, -0.1, 1e-8, 1e21, 2.5e-300};
    TextBuffer text;
    text_buffer_open(&text);
    JsonWriter json = {text.stream, .digits = 17};
    json_open(&json, NULL, '{');
    json_put_text(&json, "a\"\\", "\x01\n\xC3\xA9 cut \xC3");
    json_put_real(&json, "infinite", INFINITY);
    json_open(&json, "reals", '[');
    for (size_t i = 0; i < LENGTH(reals); i++)
        json_put_real(&json, NULL, reals[i]);
    json_close(&json, ']');
    json_close(&json, '}');
    text_buffer_close(&text);
    json_t *read = json_loads(text.text, 0, NULL);
    assert_non_null(read);
    assert_string_equal(json_string_value(json_object_get(read, "a\"\\")),
                        "\x01\n\xC3\xA9 cut \xEF\xBF\xBD");
    assert_true(json_is_null(json_object_get(read, "infinite")));
    for (size_t i = 0; i < LENGTH(reals); i++) {
        json_t *real = json_array_get(json_object_get(read, "reals"), i);
        assert_true(json_is_real(real) && json_real_value(real) == reals[i]);
    }
    json_decref(read);
    memory_free(text.text);
}

static void a_result_borrows_nothing_from_its_net(void **state) {
    (void)state;
    Sweep sweep = sweep_from_file("nets/large/two_species.spn", NULL, "mean(x[1], 2)");
    assert_true(sweep.nets[0]->measures->reward && sweep.nets[0]->measures->where.source);
    for (uint32_t points = 0; points <= 2; points += 2) {
        Request request = request_for("mc", 100);
        request.curve_points = points;
        Job job;
        job_begin(&job, &sweep, &request);
        job_run(&job, NULL, NULL);
        assert_int_equal(job.answers.count, points ? points : 1);
        for (size_t i = 0; i < job.answers.count; i++) {
            assert_null(job.answers.items[i].result.measure.reward);
            assert_null(job.answers.items[i].result.measure.where.source);
        }
        job_end(&job);
    }
    sweep_free(&sweep);
}

static void merge_and_write(const Job *job, FILE *out) {
    Merger merger = {0};
    Error error;
    TextBuffer json;
    text_buffer_open(&json);
    results_write_json(job->answers.items, job->answers.count, NULL, 0, json.stream);
    text_buffer_close(&json);
    assert_true(merger_add(&merger, &(NetFile){"first", json.text, json.length}, &error));
    merger_write_text(&merger, out);
    results_write_csv(merger.pool.answers, merger.pool.count, out);
    assert_false(merger_add(&merger, &(NetFile){"again", json.text, json.length}, &error));
    merger_free(&merger);
    memory_free(json.text);
}

static void describe(const Net *net, FILE *out) {
    const char *formats[] = {"spn", "prism", "jani", "pnml", "dot"};
    NetCheck check;
    Error error;
    for (size_t i = 0; i < LENGTH(formats); i++)
        assert_true(export_format_named(formats[i])->write(net, out, &error));
    assert_true(net_check_begin(&check, net, 1e6, &error));
    net_check_write_json(&check, out);
    net_check_end(&check);
}

static void study_a_net(void *unused) {
    (void)unused;
    char text[] = "param n = 1 place x = 1 transition t: x -> rate n goal x == 0 measure reach(1)";
    const char *definition = "n=1,2";
    Overrides overrides = {&definition, .definition_count = 1};
    Sweep sweep;
    Errors *errors = memory_allocate(1, sizeof *errors);
    size_t point = 0;
    assert_true(sweep_plan(&sweep, &overrides, errors->items));
    assert_true(
        sweep_read(&sweep, &(NetFile){"-", text, strlen(text)}, overrides, true, errors, &point));
    Request request = request_for("mc", 16);
    State kept;
    state_begin(&kept, &sweep, &request.settings, NULL);
    Job job;
    job_begin(&job, &sweep, &request);
    job_run(&job, NULL, NULL);
    memory_free(state_save(&kept).items);
    TextBuffer out;
    text_buffer_open(&out);
    results_write_sweep(&sweep, job.answers.items, job.answers.count, 0, out.stream);
    merge_and_write(&job, out.stream);
    describe(sweep.nets[0], out.stream);
    text_buffer_close(&out);
    memory_free(out.text);
    job_end(&job);
    state_end(&kept);
    sweep_free(&sweep);
    memory_free(errors);
}

/* The allocation with this number fails. Jansson's blocks are only counted. */
static long calls, failing, of_jansson;

static void *allocate_zeroed(void *unused, size_t bytes) {
    (void)unused;
    return ++calls == failing ? NULL : calloc(1, bytes);
}

static void *reallocate(void *unused, void *block, size_t bytes) {
    (void)unused;
    return ++calls == failing ? NULL : realloc(block, bytes);
}

static void release(void *unused, void *block) {
    (void)unused;
    free(block);
}

static void *jansson_allocate(size_t bytes) {
    of_jansson++;
    return malloc(bytes);
}

static void jansson_release(void *block) {
    of_jansson -= block != NULL;
    free(block);
}

static void each_failed_allocation_of_a_study_gives_an_error_and_no_leak(void **state) {
    (void)state;
    json_set_alloc_funcs(jansson_allocate, jansson_release);
    Context *context = context_new(&(Allocator){allocate_zeroed, reallocate, release, NULL});
    for (bool done = false; !done;) {
        Error error;
        calls = 0;
        failing++;
        done = context_call(context, study_a_net, NULL, &error);
        assert_true(done ? calls < failing : error.kind == ERROR_OUT_OF_MEMORY);
        assert_int_equal(context_live_count(context), 0);
        assert_int_equal(of_jansson, 0);
    }
    assert_true(failing > 100);
    context_free(context);
    json_set_alloc_funcs(malloc, free);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(json_reads_back_as_it_was_written),
        cmocka_unit_test(a_result_borrows_nothing_from_its_net),
        cmocka_unit_test(each_failed_allocation_of_a_study_gives_an_error_and_no_leak),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
