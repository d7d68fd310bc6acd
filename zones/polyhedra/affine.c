#include "zones/polyhedra/affine.h"

#include "model/base/hash.h"
#include "model/base/memory.h"

struct FormEntry {
    Form form;
    UT_hash_handle hh;
};

static int64_t coefficient_of(Vector vector, uint32_t place) {
    uint32_t low = 0, high = vector.count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (vector.terms[middle].place < place)
            low = middle + 1;
        else
            high = middle;
    }
    return low < vector.count && vector.terms[low].place == place ? vector.terms[low].coefficient
                                                                  : 0;
}

int64_t vector_dot(Vector left, Vector right) {
    Vector shorter = left.count < right.count ? left : right;
    Vector longer = left.count < right.count ? right : left;
    int64_t sum = 0;
    for (uint32_t i = 0; i < shorter.count; i++)
        sum += shorter.terms[i].coefficient * coefficient_of(longer, shorter.terms[i].place);
    return sum;
}

int64_t vector_value(Vector vector, const Tokens *marking) {
    int64_t sum = 0;
    for (uint32_t i = 0; i < vector.count; i++)
        sum += (int64_t)vector.terms[i].coefficient * marking[vector.terms[i].place];
    return sum;
}

void affine_forget_forms(Space *space) {
    HASH_CLEAR(hh, space->forms);
}

static const Form *intern(Space *space, const Term *terms, uint32_t count) {
    FormEntry *entry = NULL;
    unsigned bytes = count * (unsigned)sizeof *terms;
    space_spend(space, 30 + 4 * (uint64_t)count);
    HASH_FIND(hh, space->forms, terms, bytes, entry);
    if (entry)
        return &entry->form;
    space_spend(space, 100);
    entry = arena_allocate(&space->kept, 1, sizeof *entry);
    Form *form = &entry->form;
    form->vector = (Vector){arena_copy(&space->kept, terms, count, sizeof *terms), count};
    form->id = count == 1 ? terms[0].place : space->form_count++;
    form->positive = true;
    for (uint32_t i = 0; i < count; i++) {
        form->norm += llabs(terms[i].coefficient);
        form->positive = form->positive && terms[i].coefficient > 0;
    }
    HASH_ADD_KEYPTR(hh, space->forms, form->vector.terms, bytes, entry);
    return form;
}

static Affine scaled(Space *space, const Form *form, int64_t scale, int64_t constant) {
    if (!form || scale == 0)
        return affine_constant(constant);
    if (llabs(space_checked_product(space, scale, form->norm)) > MAX_NORM)
        space_stop(space, STOP_RANGE);
    return space->stop == STOP_RANGE ? affine_constant(0) : (Affine){form, scale, constant};
}

Affine affine_place(Space *space, uint32_t place) {
    return (Affine){intern(space, &(Term){place, 1}, 1), 1, 0};
}

Affine affine_from_terms(Space *space, Term *terms, uint32_t count, int64_t constant) {
    uint32_t used = 0;
    int64_t scale = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (terms[i].coefficient == 0)
            continue;
        if (scale != 1)
            scale = integer_gcd(terms[i].coefficient, scale);
        terms[used++] = terms[i];
    }
    if (scale == 0)
        return affine_constant(constant);
    if (terms[0].coefficient < 0)
        scale = -scale;
    for (uint32_t i = 0; scale != 1 && i < used; i++)
        terms[i].coefficient = (int32_t)(terms[i].coefficient / scale);
    return scaled(space, intern(space, terms, used), scale, constant);
}

/* The terms of f + g, which both have forms. Each is within MAX_NORM, so a coefficient of the sum
 * can pass 32 bits only by reaching 2^31. */
static Affine merge(Space *space, Affine f, Affine g, int64_t constant) {
    Vector left = f.form->vector, right = g.form->vector;
    Term *terms = arena_allocate(&space->scratch, (size_t)left.count + right.count, sizeof *terms);
    uint32_t count = 0;
    for (uint32_t i = 0, j = 0; i < left.count || j < right.count;) {
        uint32_t in_left = i < left.count ? left.terms[i].place : UINT32_MAX;
        uint32_t in_right = j < right.count ? right.terms[j].place : UINT32_MAX;
        int64_t sum = in_left <= in_right ? f.scale * left.terms[i++].coefficient : 0;
        sum += in_right <= in_left ? g.scale * right.terms[j++].coefficient : 0;
        if (llabs(sum) > MAX_NORM) {
            space_stop(space, STOP_RANGE);
            return affine_constant(0);
        }
        terms[count++] = (Term){in_left < in_right ? in_left : in_right, (int32_t)sum};
    }
    return affine_from_terms(space, terms, count, constant);
}

Affine affine_combine(Space *space, int64_t a, Affine f, int64_t b, Affine g) {
    int64_t constant = space_checked_sum(space, space_checked_product(space, a, f.constant),
                                         space_checked_product(space, b, g.constant));
    f = scaled(space, f.form, space_checked_product(space, a, f.scale), 0);
    g = scaled(space, g.form, space_checked_product(space, b, g.scale), 0);
    space_spend(space, 10);
    if (f.form && g.form && f.form != g.form)
        return merge(space, f, g, constant);
    return scaled(space, f.form ? f.form : g.form, f.scale + g.scale, constant);
}

int64_t affine_slope(Affine function, Vector effect) {
    return function.form ? function.scale * vector_dot(function.form->vector, effect) : 0;
}

Quotient quotient_add(Space *space, Quotient f, int64_t a, int64_t b, Quotient g) {
    int64_t below_g = space_checked_product(space, b, g.denominator);
    int64_t denominator = space_checked_product(space, f.denominator, below_g);
    Affine sum = affine_combine(space, below_g, f.numerator,
                                space_checked_product(space, a, f.denominator), g.numerator);
    if (denominator == 0)
        return (Quotient){affine_constant(0), 1};
    int64_t common = integer_gcd(integer_gcd(sum.scale, sum.constant), denominator);
    return (Quotient){{sum.form, sum.scale / common, sum.constant / common}, denominator / common};
}

Affine quotient_difference(Space *space, Quotient f, Quotient g) {
    return affine_combine(space, g.denominator, f.numerator, -f.denominator, g.numerator);
}

int64_t quotient_value(Quotient function, const Tokens *marking) {
    Affine above = function.numerator;
    int64_t linear = above.form ? above.scale * vector_value(above.form->vector, marking) : 0;
    return (linear + above.constant) / function.denominator;
}

int64_t quotient_at(Quotient function, Vector marking) {
    return (affine_slope(function.numerator, marking) + function.numerator.constant) /
           function.denominator;
}
