#include "tests/support/host.h"

#include "model/net/fingerprint.h"
#include "model/text/expr_text.h"
#include "parser/read.h"
#include "sim/plan/questions.h"
#include "study/check/check.h"
#include "study/export/export.h"
#include "study/results/merger.h"
#include "study/writing/text_buffer.h"
#include "study/zones/output.h"

#include <stdio.h>
#include <string.h>

/* The gambler's ruin: (3 - 1) / (3^4 - 1). */
#define RUIN                                                                                       \
    "param eps = 0.25  place q = 1\n"                                                              \
    "transition up: -> q rate eps  transition down: q -> rate 0.75\n"                              \
    "goal q >= 4  taboo q == 0\n"

/* A gamma delay ends before an exponential one with the chance (1 + rate * scale)^-shape. */
#define RACE                                                                                       \
    "place a = 1  place b  place c\n"                                                              \
    "transition timer: a -> b delay gamma(2.0, 0.5)  transition other: a -> c rate 2\n"            \
    "goal b >= 1  taboo c >= 1\n"

/* Two components are down together for 0.2 * 0.2 of the time. */
#define PAIR                                                                                       \
    "param eps = 0.25  place down\n"                                                               \
    "transition fail: -> down when down < 2 rate (2 - down) * eps\n"                               \
    "transition mend: down -> rate down  goal down >= 2  measure unavailability\n"

/* The later of two failures comes after 1 / 0.5 + 1 / 0.25 - 1 / 0.75. */
#define TREE "toplevel T; T and A B; A lambda=0.5; B lambda=0.25;"

#define LEGACY_XML                                                                                 \
    "<?xml version='1.0' encoding='ISO-8859-1'?><pnml><net id='n'><place id='p'><name><text>"      \
    "caf\xE9</text></name></place><transition id='t'><rate><value>0.5</value></rate><timed>"       \
    "<value>true</value></timed></transition><arc id='a' source='t' target='p'/></net></pnml>"

const HostQuestion HOST_QUESTIONS[] = {
    {.path = "tests/formats/pages.pnml"},
    {"legacy.xml", LEGACY_XML, .goal = "caf\xC3\xA9 >= 2"},
    {"tests/formats/repair.pnpro", .definition = "N=2", .goal = "down >= 2"},
    {"tests/formats/pump.jani", .definition = "T=1.5", .property = "arrival"},
    {"tests/formats/features.prism", .property = "soon"},
    {.path = "tests/formats/gates.dft"},
    /* No rate of it is small, so its order is 0. It needs GLPK. */
    {"nets/five_queues.spn", .method = ZONES_ONLY, .truth = 0},
    {"tree.dft", TREE, .method = "exact", .truth = 14.0 / 3},
    {"pair.spn", PAIR, .method = "exact", .truth = 0.04, .writes = true},
    {"pair.spn", PAIR, .method = "zone", .truth = 0.04},
    {"pair.spn", PAIR, .method = "mc", .truth = 0.04},
    {"race.spn", RACE, .method = "mc", .truth = 0.25},
    {"ruin.spn", RUIN, .method = "auto", .truth = 0.025},
    {"ruin.spn", RUIN, .method = "zone", .truth = 0.025},
    {"ruin.spn", RUIN, .method = "aggregate", .truth = 0.025},
    {"ruin.spn", RUIN, .method = "path", .truth = 0.025},
    {"ruin.spn", RUIN, .method = "restart", .truth = 0.025},
    {"ruin.spn", RUIN, .method = "ce", .truth = 0.025},
};
const size_t HOST_QUESTION_COUNT = LENGTH(HOST_QUESTIONS);

/* A sampler takes a second thread only once some time has passed. So that it does on any machine,
 * the tests that ask here are linked with this in place of seconds_now(). */
double host_seconds_now(void) __asm__("__wrap_seconds_now");
double host_seconds_now(void) {
    static _Thread_local double seconds;
    return seconds += 0.1;
}

typedef struct {
    const HostQuestion *question;
    HostAnswer answer;
} Asking;

static Net *read_net(const HostQuestion *question, Error *error) {
    NetFile file = {.path = question->path};
    if (question->text) {
        file.length = strlen(question->text);
        file.bytes = memory_duplicate(question->text, file.length, 1);
    } else if (!net_file_load(question->path, &file, error)) {
        return NULL;
    }
    Overrides overrides = {&question->definition, question->definition != NULL,
                           .goal = question->goal, .property = question->property};
    Errors *errors = memory_allocate(1, sizeof *errors);
    Net *net = net_read(&file, &overrides, errors);
    *error = errors->items[0];
    memory_free(errors);
    memory_free(file.bytes);
    return net;
}

static void build_graph(const Net *net, HostAnswer *answer) {
    ZoneGraph *graph = zone_graph_build(net, (Target){.goal = net->goal, .taboo = net->taboo},
                                        (ZoneOptions){1, .deadline = NO_DEADLINE});
    ZoneSummary summary = zone_graph_summary(graph);
    answer->answered = summary.complete;
    answer->value = (double)summary.order;
    answer->integer_programs = summary.integer_programs;
    zone_graph_free(graph);
}

static void write_zones(const Net *net, FILE *out) {
    ZoneOptions options = {1, .deadline = NO_DEADLINE};
    ZoneGraph *graph = zone_graph_build(net, zone_view_target(net), options);
    Chart chart = chart_new(graph, options);
    ZoneView view = zone_view_new(graph, &chart);
    zones_write_json(out, view);
    zones_write_dot(out, view);
    zone_view_free(&view);
    chart_free(&chart);
    zone_graph_free(graph);
}

static bool write_net(const Net *net, HostAnswer *answer) {
    static const char *const FORMATS[] = {"spn", "prism", "jani", "pnml", "dot"};
    NetCheck check;
    if (!net_check_begin(&check, net, INFINITY, &answer->error))
        return false;
    TextBuffer buffer;
    text_buffer_open(&buffer);
    net_check_write_json(&check, buffer.stream);
    net_check_end(&check);
    write_zones(net, buffer.stream);
    bool written = true;
    for (size_t i = 0; written && i < LENGTH(FORMATS); i++)
        written = export_format_named(FORMATS[i])->write(net, buffer.stream, &answer->error);
    text_buffer_close(&buffer);
    answer->fingerprint = fingerprint_bytes(answer->fingerprint, buffer.text, buffer.length);
    memory_free(buffer.text);
    return written;
}

static bool save_and_read_back(const Net *net, Result *result, Error *error) {
    TextBuffer buffer;
    text_buffer_open(&buffer);
    results_write_json(&(Answer){.net = net, .result = *result}, 1, NULL, 0, buffer.stream);
    text_buffer_close(&buffer);
    Merger merger = {0};
    bool read = merger_add(&merger, &(NetFile){"result.json", buffer.text, buffer.length}, error);
    if (read)
        result->estimate = merger.pool.answers[0].result.estimate;
    merger_free(&merger);
    memory_free(buffer.text);
    return read;
}

static void estimate(const Net *net, const HostQuestion *question, HostAnswer *answer) {
    const char *method = question->method;
    Study study = {.net = net,
                   .settings = {.precision = 0.1,
                                .confidence = 0.95,
                                .time_limit = INFINITY,
                                .seed = 1,
                                .threads = 2,
                                .memory = 64 << 20,
                                .zone_budget = 1,
                                .bias = 0.5}};
    Result result = {0};
    answer->answered = question_answer(method_named(method, strlen(method)), &study,
                                       &net->measures[0], &result, &answer->error);
    if (answer->answered && question->writes)
        answer->answered =
            save_and_read_back(net, &result, &answer->error) && write_net(net, answer);
    answer->value = wide_double(result.estimate);
    answer->std_error = wide_double(result.std_error);
    answer->runs = result.runs;
    study_release(&study);
}

static void ask(void *argument) {
    const HostQuestion *question = ((Asking *)argument)->question;
    HostAnswer *answer = &((Asking *)argument)->answer;
    Net *net = read_net(question, &answer->error);
    if (!net)
        return;
    answer->fingerprint = net_fingerprint(net);
    char *timing = transition_timing_text(net, &net->transitions[0]);
    snprintf(answer->timing, sizeof answer->timing, "%s", timing);
    memory_free(timing);
    if (!question->method)
        answer->answered = true;
    else if (strcmp(question->method, ZONES_ONLY) == 0)
        build_graph(net, answer);
    else
        estimate(net, question, answer);
    net_free(net);
}

HostAnswer host_ask(Context *context, const HostQuestion *question) {
    Asking asking = {.question = question};
    if (!context_call(context, ask, &asking, &asking.answer.error))
        asking.answer.answered = false;
    return asking.answer;
}

bool host_answer_is_right(const HostQuestion *question, const HostAnswer *answer) {
    return answer->answered &&
           fabs(answer->value - question->truth) <= 4 * answer->std_error + 1e-9 * question->truth;
}

bool host_answers_are_equal(const HostAnswer *first, const HostAnswer *second) {
    return first->answered == second->answered && first->fingerprint == second->fingerprint &&
           strcmp(first->timing, second->timing) == 0 && first->value == second->value &&
           first->std_error == second->std_error && first->runs == second->runs &&
           first->integer_programs == second->integer_programs;
}
