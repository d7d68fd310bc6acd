#include "study/check/check.h"
#include "model/text/expr_text.h"
#include "study/writing/figures.h"
#include "study/writing/table.h"
#include "study/zones/notation.h"
#include "zones/translate/invariants.h"

#include <string.h>

enum { LINE_WIDTH = 100, WIDEST_ARCS = 48 };

/* Writes "name = value" as the next of a list that wraps, and returns the new width of the line. */
static int write_setting(FILE *out, int line, const char *name, double value) {
    char number[32];
    snprintf(number, sizeof number, "%.10g", value);
    int width = (int)(strlen(name) + strlen(number) + strlen(",  = "));
    bool wraps = line && line + width >= LINE_WIDTH;
    fprintf(out, "%s%s = %s", wraps ? ",\n  " : line ? ", " : "  ", name, number);
    return wraps ? width : line + width;
}

static void write_declarations(const Net *net, FILE *out) {
    if (net->parameter_count) {
        fputs("\nparameters\n", out);
        for (int i = 0, line = 0; i < (int)net->parameter_count; i++)
            line =
                write_setting(out, line, net->parameters[i].name, net->parameters[i].value->value);
        fputc('\n', out);
    }
    fputs("\nplaces\n", out);
    for (int p = 0, line = 0; p < (int)net->place_count; p++)
        line = write_setting(out, line, net->places[p].name, net->initial[p]);
    fputc('\n', out);
}

/* Arcs too long for their column stand before the clauses, so that they do not widen every row. */
static void add_row(Table *table, const Net *net, const Transition *transition) {
    const Expr *guard = transition->guard;
    char *arcs = transition_arcs_text(net, transition), *condition = expr_text(net, guard);
    char *timing = transition_timing_text(net, transition);
    bool fits = strlen(arcs) <= WIDEST_ARCS, guarded = !guard->constant || guard->value == 0;
    Arena arena = {0};
    table_add(table, transition->name);
    table_add(table,
              arena_format(&arena, "%d%s", transition->order, transition->order_varies ? "*" : ""));
    table_add(table, transition->role == ROLE_FAILURE ? "failure" : "repair");
    table_add(table, fits ? arcs : "");
    table_add(table, arena_format(&arena, "%s%s%s%s%s", fits ? "" : arcs, fits ? "" : "  ", timing,
                                  guarded ? "  when " : "", guarded ? condition : ""));
    table_end_row(table);
    arena_release(&arena);
    memory_free(arcs);
    memory_free(condition);
    memory_free(timing);
}

static void write_transition_table(const Net *net, FILE *out) {
    static const char *const HEADINGS[] = {"name", "order", "role", "arcs", "clauses"};
    Table table = {0};
    bool varies = false;
    for (size_t i = 0; i < LENGTH(HEADINGS); i++)
        table_add(&table, HEADINGS[i]);
    table_end_row(&table);
    for (uint32_t t = 0; t < net->transition_count; t++) {
        add_row(&table, net, &net->transitions[t]);
        varies = varies || net->transitions[t].order_varies;
    }
    fputs("\ntransitions\n", out);
    table_finish(&table, "  ", out);
    if (varies)
        fputs("  * The order may depend on the marking; this is the lowest that was found.\n", out);
    if (!net->rarity)
        fprintf(
            out,
            "  No rate uses eps, so orders come from the sizes of the rates, with %.3g for eps.\n"
            "  An 'order' clause overrides the choice.\n",
            net->eps);
}

static void write_questions(const Net *net, FILE *out) {
    char *goal = expr_text(net, net->goal), *taboo = expr_text(net, net->taboo);
    fprintf(out, "\ngoal     %s\n", goal);
    fprintf(out, "taboo    %s\n", net->taboo_given ? taboo : "the initial marking");
    for (uint32_t m = 0; m < net->measure_count; m++)
        fprintf(out, "measure  %s\n", measure_title(&net->measures[m]).text);
    memory_free(goal);
    memory_free(taboo);
}

void net_check_write_text(const NetCheck *check, FILE *out) {
    const Net *net = check->net;
    const Diagnostics *diagnostics = &check->diagnostics;
    fprintf(out, "net %s: %u place%s, %u transition%s", net->name, net->place_count,
            figure_plural(net->place_count), net->transition_count,
            figure_plural(net->transition_count));
    if (diagnostics->markings)
        fprintf(out, ", %u reachable marking%s", diagnostics->markings,
                figure_plural(diagnostics->markings));
    fputc('\n', out);
    write_declarations(net, out);
    if (check->invariants.count) {
        fputs("\ninvariants\n  ", out);
        Brief brief = brief_new(net);
        notation_write_cell(out, &brief, check->invariants, "\n  ");
        brief_free(&brief);
        fputc('\n', out);
    }
    if (net->transition_count)
        write_transition_table(net, out);
    write_questions(net, out);
}

bool net_check_begin(NetCheck *check, const Net *net, double time_limit, Error *error) {
    check->net = net;
    if (!diagnostics_find(net, time_limit, &check->diagnostics, error))
        return false;
    check->space = space_new(net->place_count, deadline_after(time_limit));
    check->oracle = oracle_new(&check->space);
    check->invariants = domain_find(&check->oracle, net).cell;
    return true;
}

void net_check_end(NetCheck *check) {
    oracle_free(&check->oracle);
    space_free(&check->space);
    memory_free(check->diagnostics.found.items);
}
