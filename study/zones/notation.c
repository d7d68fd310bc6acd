#include "study/zones/notation.h"

#include "model/text/runs.h"
#include "study/writing/text_buffer.h"

#include <inttypes.h>
#include <string.h>

const char *notation_zone_kind(ZoneKind kind) {
    static const char *const NAMES[] = {[ZONE_GOAL] = "goal",
                                        [ZONE_TABOO] = "taboo",
                                        [ZONE_LIVE] = "live",
                                        [ZONE_DEAD] = "dead",
                                        [ZONE_OPEN] = "open"};
    return NAMES[kind];
}

/* A sum that is being written. */
typedef struct {
    FILE *out;
    Brief *brief;
    bool started;
} Sum;

/* `name` is NULL for a constant. */
static void add_term(Sum *sum, int64_t coefficient, const char *name) {
    if (coefficient == 0)
        return;
    if (sum->started)
        fputs(coefficient < 0 ? " - " : " + ", sum->out);
    else if (coefficient < 0)
        fputc('-', sum->out);
    sum->started = true;
    if (!name || llabs(coefficient) != 1)
        fprintf(sum->out, "%lld%s", llabs(coefficient), name ? "*" : "");
    if (name)
        fputs(name, sum->out);
}

/* The places of the terms that have this coefficient, under a `let` name if they have one. */
static void add_places(Sum *sum, int64_t coefficient, const char *const *names, size_t count) {
    Arena *arena = &sum->brief->arena;
    TextRuns runs = text_runs_find(arena, names, count);
    const char **terms = arena_allocate(arena, runs.count, sizeof *terms);
    for (size_t i = 0; i < runs.count; i++)
        terms[i] = runs.items[i].binder
                       ? brief_name(sum->brief, arena_format(arena, "sum(%s)", runs.items[i].text))
                       : runs.items[i].text;
    const char *whole = text_runs_join(arena, terms, runs.count, " + "),
               *name = brief_name(sum->brief, whole);
    for (size_t i = 0; i < (name == whole ? runs.count : 1); i++)
        add_term(sum, coefficient, name == whole ? terms[i] : name);
}

/* Adds the terms of scale * vector that have the sign of `sign`. Those of one coefficient stand
 * together. */
static void add_terms(Sum *sum, Vector vector, int64_t scale, int sign) {
    const char **names = memory_allocate(vector.count, sizeof *names);
    bool *done = memory_allocate(vector.count, sizeof *done);
    for (uint32_t i = 0; i < vector.count; i++) {
        int64_t coefficient = scale * vector.terms[i].coefficient;
        if (done[i] || (coefficient > 0) != (sign > 0))
            continue;
        size_t count = 0;
        for (uint32_t j = i; j < vector.count; j++)
            if (vector.terms[j].coefficient == vector.terms[i].coefficient) {
                names[count++] = sum->brief->net->places[vector.terms[j].place].name;
                done[j] = true;
            }
        add_places(sum, coefficient, names, count);
    }
    memory_free((void *)names);
    memory_free(done);
}

/* What is added comes before what is taken away. */
static void write_affine(FILE *out, Brief *brief, Affine function) {
    Sum sum = {out, brief, false};
    Vector vector = function.form ? function.form->vector : (Vector){0};
    add_terms(&sum, vector, function.scale, 1);
    bool constant_leads = !sum.started && function.constant > 0;
    if (constant_leads)
        add_term(&sum, function.constant, NULL);
    add_terms(&sum, vector, function.scale, -1);
    if (!constant_leads)
        add_term(&sum, function.constant, NULL);
    if (!sum.started)
        fputc('0', out);
}

void notation_write_quotient(FILE *out, Brief *brief, Quotient quotient) {
    Affine above = quotient.numerator;
    bool bracketed = quotient.denominator != 1 && above.form &&
                     (above.constant != 0 || above.form->vector.count > 1);
    fputs(bracketed ? "(" : "", out);
    write_affine(out, brief, above);
    fputs(bracketed ? ")" : "", out);
    if (quotient.denominator != 1)
        fprintf(out, " / %" PRId64, quotient.denominator);
}

/* sign * form against a bound. Terms that are taken away move to the right: "a >= b + 2". */
static void write_comparison(FILE *out, Brief *brief, const Form *form, int64_t sign,
                             const char *relation, int64_t bound) {
    Sum left = {out, brief, false}, right = left;
    add_terms(&left, form->vector, sign, 1);
    fprintf(out, " %s ", relation);
    add_terms(&right, form->vector, -sign, 1);
    add_term(&right, bound, NULL);
    if (!right.started)
        fputc('0', out);
}

/* With places on both sides, the greater side comes first. */
static void write_one_side(FILE *out, Brief *brief, Constraint side) {
    int64_t sign = side.upper == NO_UPPER ? 1 : -1, bound = sign > 0 ? side.lower : -side.upper;
    if (side.form->positive)
        write_comparison(out, brief, side.form, 1, sign > 0 ? ">=" : "<=", sign * bound);
    else
        write_comparison(out, brief, side.form, sign,
                         bound == 1 ? ">" : ">=", bound == 1 ? 0 : bound);
}

static void write_constraint(FILE *out, Brief *brief, Constraint constraint) {
    const Form *form = constraint.form;
    int64_t lower = constraint.lower, upper = constraint.upper;
    if (constraint.modulus) {
        fputs(form->vector.count > 1 ? "(" : "", out);
        write_affine(out, brief, (Affine){form, 1, 0});
        fprintf(out, "%s %% %" PRId64 " == %" PRId64, form->vector.count > 1 ? ")" : "",
                constraint.modulus, lower);
    } else if (lower == upper || (form->positive && upper == 0)) {
        write_comparison(out, brief, form, 1, "==", upper);
    } else if (lower == NO_LOWER || upper == NO_UPPER) {
        write_one_side(out, brief, constraint);
    } else {
        fprintf(out, "%" PRId64 " <= ", lower);
        write_affine(out, brief, (Affine){form, 1, 0});
        fprintf(out, " <= %" PRId64, upper);
    }
}

/* Constraints on several places come before those on one. */
void notation_write_cell(FILE *out, Brief *brief, Cell cell, const char *separator) {
    const char **texts = arena_allocate(&brief->arena, cell.count, sizeof *texts);
    uint32_t singles = 0;
    while (singles < cell.count && cell.constraints[singles].form->vector.count == 1)
        singles++;
    for (uint32_t i = 0; i < cell.count; i++) {
        TextBuffer text;
        text_buffer_open(&text);
        write_constraint(text.stream, brief, cell.constraints[(singles + i) % cell.count]);
        texts[i] = text_buffer_keep(&text, &brief->arena);
    }
    fputs(cell.count ? text_runs_join(&brief->arena, texts, cell.count, separator)
                     : "every marking",
          out);
}

void notation_write_names(FILE *out, Brief *brief, Members transitions, const char *separator) {
    const char **names = arena_allocate(&brief->arena, transitions.count, sizeof *names);
    for (uint32_t i = 0; i < transitions.count; i++)
        names[i] = brief->net->transitions[transitions.items[i]].name;
    fputs(text_runs_join(&brief->arena, names, transitions.count, separator), out);
}

void notation_write_any_of(FILE *out, Brief *brief, Members any_of) {
    fputs(any_of.count > 1 ? "any of " : "", out);
    notation_write_names(out, brief, any_of, " or ");
}

void notation_write_step(FILE *out, Brief *brief, const ListedZone *zone) {
    fputs(zone->length > 1 ? "(" : "", out);
    for (uint32_t i = 0; i < zone->length; i++) {
        fputs(i ? ", " : "", out);
        notation_write_any_of(out, brief, zone->firings[i].any_of);
        if (zone->firings[i].from.form) {
            fputs(" from ", out);
            write_affine(out, brief, zone->firings[i].from);
        }
    }
    fputs(zone->length > 1 ? ")" : "", out);
}

void notation_write_outcome(FILE *out, Brief *brief, const ListedZone *zone) {
    fputs(zone->kind == ZONE_LIVE ? "distance " : notation_zone_kind(zone->kind), out);
    if (zone->kind == ZONE_LIVE)
        notation_write_quotient(out, brief, zone->distance);
}

void notation_write_derived(FILE *out, Brief *brief, const Listing *listing, const char *indent) {
    const Net *net = &listing->net;
    for (size_t i = 0; i < listing->derived.count; i++) {
        DerivedPlace place = listing->derived.items[i];
        fprintf(out, "%s%s = ", indent,
                net->places[net->place_count - listing->derived.count + i].name);
        if (place.least)
            fprintf(out, "the %u least terms of ", place.least);
        fprintf(out, "%s\n",
                place.definition == net->taboo && !net->taboo_given
                    ? "the initial marking"
                    : brief_expr(brief, place.definition));
    }
}

void notation_write_transitions(FILE *out, const Net *net, const uint32_t *transitions,
                                uint32_t length) {
    fputs(length > 1 ? "(" : "", out);
    for (uint32_t i = 0; i < length; i++)
        fprintf(out, "%s%s", i ? ", " : "", net->transitions[transitions[i]].name);
    fputs(length > 1 ? ")" : "", out);
}
