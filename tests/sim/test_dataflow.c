/* The compiled simulator against the firing rule and the expression evaluator, on random nets. */
#include "model/net/firing.h"
#include "tests/support/check.h"
#include "tests/support/nets.h"
#include "tests/support/stepping.h"

#include <stdio.h>

enum { NETS = 300, STEPS = 200 };

typedef struct {
    FILE *out;
    Random random;
    unsigned places;
} Writer;

static unsigned below(Writer *writer, unsigned count) {
    return (unsigned)(random_bits(&writer->random) % count);
}

static void write_sum(Writer *writer) {
    static const char *const WEIGHTS[] = {"", "", "", "2 * ", "0.1 * ", "-1 * "};
    if (!below(writer, 4)) {
        fprintf(writer->out, "sum(i in 1..%u: p[i]%s)", writer->places,
                below(writer, 2) ? "" : " > 1");
        return;
    }
    for (unsigned i = 0, terms = 1 + below(writer, 3); i < terms; i++) {
        fprintf(writer->out, "%s%s", i ? " + " : "", WEIGHTS[below(writer, LENGTH(WEIGHTS))]);
        fprintf(writer->out, "p[%u]", 1 + below(writer, writer->places));
    }
}

static void write_condition(Writer *writer, unsigned depth) {
    static const char *const RELATIONS[] = {"<", "<=", ">", ">=", "==", "!="};
    if (depth && below(writer, 2)) {
        fputs(below(writer, 4) ? "(" : "(not ", writer->out);
        write_condition(writer, depth - 1);
        fputs(below(writer, 3) ? " or " : " and ", writer->out);
        write_condition(writer, depth - 1);
        fputs(")", writer->out);
        return;
    }
    fputs("(", writer->out);
    write_sum(writer);
    fprintf(writer->out, " %s", RELATIONS[below(writer, LENGTH(RELATIONS))]);
    fprintf(writer->out, " %u)", below(writer, 5));
}

static void write_rate(Writer *writer) {
    unsigned form = below(writer, 5);
    fprintf(writer->out, "%g", ldexp(1.3, (int)below(writer, 5) - 2));
    if (form == 1)
        fprintf(writer->out, " * p[%u]", 1 + below(writer, writer->places));
    if (form == 2)
        fprintf(writer->out, " / (1 + sum(i in 1..%u: p[i]))", writer->places);
    if (form == 3) {
        fputs(" * (if ", writer->out);
        write_condition(writer, 1);
        fputs(" then 3 else 0.5)", writer->out);
    }
    if (form == 4) {
        fputs(" * min(4, abs(", writer->out);
        write_sum(writer);
        fputs("))", writer->out);
    }
}

/* An immediate transition only takes tokens, so time always passes. */
static void write_transition(Writer *writer, unsigned number) {
    unsigned kind = below(writer, 8);
    fprintf(writer->out, "transition t%u:", number);
    if (kind < 5)
        fprintf(writer->out, " %s p[%u]", kind ? "" : "3 *", 1 + below(writer, writer->places));
    fputs(" ->", writer->out);
    if (kind > 2)
        fprintf(writer->out, " p[%u]", 1 + below(writer, writer->places));
    if (below(writer, 2)) {
        fputs(" when ", writer->out);
        write_condition(writer, 2);
    }
    if (kind)
        fputs(" rate ", writer->out);
    else
        fprintf(writer->out, " priority %u weight ", 1 + below(writer, 2));
    write_rate(writer);
    fputs("\n", writer->out);
}

static Net *random_net(unsigned seed) {
    char *text = NULL;
    size_t length = 0;
    Writer writer = {open_memstream(&text, &length), random_stream(seed, 0, 0), 2 + seed % 19};
    fprintf(writer.out, "place p[1..%u] = 1\n", writer.places);
    for (unsigned t = 0; t < 3 + seed % 7 * writer.places; t++)
        write_transition(&writer, t);
    fputs("goal ", writer.out);
    write_condition(&writer, 3);
    fclose(writer.out);
    Net *net = net_from_text(text);
    free(text);
    return net;
}

static double total_rate(const Program *program, const NetState *state) {
    const Stage *stage =
        state_is_vanishing(program, state) ? state_immediates(program, state) : &program->rates;
    double total = 0;
    for (uint32_t c = 0; c < stage->count; c++)
        total += state->registers[stage->rates + c];
    return total;
}

/* Adds how much more often than expected the first of the enabled transitions fired, and the
 * variance of that. */
static bool check_step(Stepper *stepper, NetState *state, Tokens *marking, double *excess,
                       double *variance) {
    const Program *program = stepper->program;
    const Net *net = program->net;
    Firing *firings = memory_allocate(net->transition_count, sizeof *firings);
    uint32_t count = 0;
    double total = 0, chosen = 0;
    assert_memory_equal(state_marking(program, state), marking, net->place_count * sizeof *marking);
    assert_int_equal(state_observe(program, state, 0) != 0, expr_holds(net->goal, marking));
    assert_true(net_firings(net, marking, firings, &count, stepper->error));
    for (uint32_t i = 0; i < count; i++)
        total += firings[i].rate;
    assert_close(total_rate(program, state), total, 1e-12);
    assert_int_equal(stepper_step(stepper, state, false, INFINITY),
                     count ? STEP_FIRED : STEP_HALTED);
    for (uint32_t i = 0; i < count; i++)
        chosen += firings[i].transition == stepper->fired ? firings[i].rate : 0;
    if (count) {
        double share = firings->rate / total;
        assert_true(chosen > 0 && net_fire(net, stepper->fired, marking, stepper->error));
        *excess += (firings->transition == stepper->fired) - share;
        *variance += share * (1 - share);
    }
    memory_free(firings);
    return count > 0;
}

static void a_compiled_net_fires_as_the_net_does(void **unused) {
    (void)unused;
    double excess = 0, variance = 0;
    for (unsigned seed = 0; seed < NETS; seed++) {
        Net *net = random_net(seed);
        Stepping *run = stepping_new(net, seed);
        Tokens *marking = memory_duplicate(net->initial, net->place_count, sizeof *marking);

        for (unsigned step = 0;
             step < STEPS && check_step(&run->stepper, run->state, marking, &excess, &variance);)
            step++;
        memory_free(marking);
        stepping_free(run);
        net_free(net);
    }
    assert_true(variance > 1000);
    assert_true(fabs(excess) < 4 * sqrt(variance));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_compiled_net_fires_as_the_net_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
