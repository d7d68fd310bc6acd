/* Holds the oracle and subtraction against a look at every point of a box. */
#include "tests/support/check.h"
#include "zones/polyhedra/subtract.h"

enum { PLACES = 3, SIDE = 12, POINTS = SIDE * SIDE * SIDE };

static int32_t draw(uint64_t *seed, int32_t least, int32_t most) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return least + (int32_t)(*seed >> 33) % (most - least + 1);
}

/* A condition as it was drawn, before the cell put it into normal form. */
typedef struct {
    int32_t coefficients[PLACES], constant, modulus;
} Condition;

typedef struct {
    Condition items[4];
} Conditions;

static Conditions draw_conditions(uint64_t *seed) {
    Conditions conditions;
    for (size_t i = 0; i < LENGTH(conditions.items); i++) {
        Condition *condition = &conditions.items[i];
        for (size_t p = 0; p < PLACES; p++)
            condition->coefficients[p] = draw(seed, -5, 5);
        condition->constant = draw(seed, -15, 15);
        condition->modulus = draw(seed, 0, 2) == 0 ? draw(seed, 2, 9) : 0;
    }
    return conditions;
}

static bool all_hold(const Conditions *conditions, const Tokens *marking) {
    for (size_t i = 0; i < LENGTH(conditions->items); i++) {
        Condition condition = conditions->items[i];
        int32_t sum = condition.constant;
        for (size_t p = 0; p < PLACES; p++)
            sum += condition.coefficients[p] * marking[p];
        if (condition.modulus ? sum % condition.modulus != 0 : sum < 0)
            return false;
    }
    return true;
}

static bool cell_in_box(Space *space, const Conditions *conditions, Cell *cell) {
    Draft draft = {0};
    for (uint32_t p = 0; p < PLACES; p++)
        draft_add(space, &draft, (Constraint){affine_place(space, p).form, NO_LOWER, SIDE - 1, 0});
    for (size_t i = 0; i < LENGTH(conditions->items); i++) {
        Condition condition = conditions->items[i];
        Term terms[PLACES];
        for (uint32_t p = 0; p < PLACES; p++)
            terms[p] = (Term){p, condition.coefficients[p]};
        Affine sum = affine_from_terms(space, terms, PLACES, condition.constant);
        if (condition.modulus)
            draft_add_congruence(space, &draft, sum, condition.modulus);
        else
            draft_add_inequality(space, &draft, sum);
    }
    return cell_restrict(space, (Cell){0}, draft, cell);
}

static const Tokens *point(Tokens *marking, int32_t number) {
    for (size_t p = 0; p < PLACES; p++, number /= SIDE)
        marking[p] = number % SIDE;
    return marking;
}

static int start(void **state) {
    Space *space = memory_allocate(1, sizeof *space);
    *space = space_new(PLACES, NO_DEADLINE);
    space_allow(space, 10, 0);
    Oracle oracle = oracle_new(space);
    *state = memory_duplicate(&oracle, 1, sizeof oracle);
    return 0;
}

static int finish(void **state) {
    Oracle *oracle = *state;
    space_free(oracle->space);
    memory_free(oracle->space);
    oracle_free(oracle);
    memory_free(oracle);
    return 0;
}

static void verdicts_and_witnesses_are_never_wrong(void **state) {
    Oracle *oracle = *state;
    unsigned verdicts[VERDICT_UNKNOWN + 1] = {0};
    for (uint64_t round = 0, seed = 1; round < 3000; round++) {
        Conditions conditions = draw_conditions(&seed);
        Cell cell;
        Vector witness = {0};
        Tokens marking[PLACES] = {0};
        OracleVerdict verdict = cell_in_box(oracle->space, &conditions, &cell)
                                    ? oracle_decide(oracle, cell, &witness)
                                    : VERDICT_EMPTY;
        verdicts[verdict]++;
        for (uint32_t i = 0; i < witness.count; i++)
            marking[witness.terms[i].place] = witness.terms[i].coefficient;
        assert_true(verdict != VERDICT_INHABITED || all_hold(&conditions, marking));
        for (int32_t i = 0; verdict == VERDICT_EMPTY && i < POINTS; i++)
            assert_false(all_hold(&conditions, point(marking, i)));
    }
    assert_true(oracle->integer_programs > 0);
    assert_true(verdicts[VERDICT_UNKNOWN] < 30);
}

static void subtraction_leaves_each_marking_outside_the_holes_once(void **state) {
    Oracle *oracle = *state;
    for (uint64_t round = 0, seed = 2; round < 200; round++) {
        Conditions drawn[3];
        Cell cells[3];
        bool plausible = true;
        for (size_t i = 0; i < LENGTH(cells); i++) {
            drawn[i] = draw_conditions(&seed);
            plausible &= cell_in_box(oracle->space, &drawn[i], &cells[i]);
        }
        if (!plausible)
            continue;
        Cells pieces = cell_subtract(oracle, cells[0], (Cells){cells + 1, 2, 2});
        for (int32_t i = 0; i < POINTS; i++) {
            Tokens marking[PLACES];
            unsigned holders = 0;
            point(marking, i);
            for (size_t j = 0; j < pieces.count; j++)
                holders += cell_holds(pieces.items[j], marking);
            assert_int_equal(holders, all_hold(&drawn[0], marking) &&
                                          !all_hold(&drawn[1], marking) &&
                                          !all_hold(&drawn[2], marking));
        }
    }
}

enum { THIN_PLACES = 4 };

/* Its coefficients are tiny, or nearly plus or minus `size`, so such constraints are almost
 * parallel. */
static void add_thin_constraint(Space *space, Draft *draft, const Tokens *planted, int32_t size,
                                uint64_t *seed) {
    Term terms[THIN_PLACES];
    int64_t value = 0;
    for (uint32_t p = 0; p < THIN_PLACES; p++) {
        terms[p] = (Term){p, draw(seed, -1, 1) * size};
        terms[p].coefficient += draw(seed, -2, 2);
        value += (int64_t)terms[p].coefficient * planted[p];
    }
    Affine sum = affine_from_terms(space, terms, THIN_PLACES, -value);
    draft_add_inequality(space, draft, sum);
    if (draw(seed, 0, 1))
        draft_add_inequality(space, draft, affine_combine(space, -1, sum, 0, affine_constant(0)));
}

static void a_thin_cell_with_a_planted_marking_is_never_empty(void **state) {
    (void)state;
    static const int32_t SIZES[] = {30, 299, 998, 30000, 1000000};
    unsigned found = 0, programs = 0;
    for (uint64_t round = 0, seed = 3; round < 4000; round++) {
        Space space = space_new(THIN_PLACES, NO_DEADLINE);
        space_allow(&space, 10, 0);
        Oracle oracle = oracle_new(&space);
        Tokens planted[THIN_PLACES];
        Draft draft = {0};
        Cell cell;
        for (size_t p = 0; p < THIN_PLACES; p++)
            planted[p] = draw(&seed, 0, 20);
        for (size_t i = 0; i < THIN_PLACES; i++)
            add_thin_constraint(&space, &draft, planted, SIZES[round % LENGTH(SIZES)], &seed);
        assert_true(cell_restrict(&space, (Cell){0}, draft, &cell));
        OracleVerdict verdict = oracle_decide(&oracle, cell, NULL);
        assert_int_not_equal(verdict, VERDICT_EMPTY);
        programs += oracle.integer_programs > 0;
        found += oracle.integer_programs > 0 && verdict == VERDICT_INHABITED;
        oracle_free(&oracle);
        space_free(&space);
    }
    assert_true(programs > 1000 && found > programs / 2);
}

/* 2a - 2b + c == 1 with c == 0 has real solutions without end, and no whole one. */
static void an_endless_search_ends_at_the_node_limit(void **state) {
    Oracle *oracle = *state;
    Space *space = oracle->space;
    Affine sum = affine_from_terms(space, (Term[]){{0, 2}, {1, -2}, {2, 1}}, PLACES, 0);
    Constraint constraints[] = {{affine_place(space, 2).form, NO_LOWER, 0, 0}, {sum.form, 1, 1, 0}};
    assert_int_not_equal(oracle_decide(oracle, (Cell){constraints, 2}, NULL), VERDICT_INHABITED);
    assert_int_equal(space->stop, STOP_NONE);
}

static void numbers_out_of_range_stop_the_work(void **state) {
    Space *space = ((Oracle *)*state)->space;
    Affine large = affine_combine(space, 1 << 20, affine_place(space, 0), 0, affine_constant(0));
    assert_int_equal(space->stop, STOP_NONE);
    affine_combine(space, 1 << 20, large, 1, affine_place(space, 1));
    assert_int_equal(space->stop, STOP_RANGE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(verdicts_and_witnesses_are_never_wrong, start, finish),
        cmocka_unit_test_setup_teardown(subtraction_leaves_each_marking_outside_the_holes_once,
                                        start, finish),
        cmocka_unit_test(a_thin_cell_with_a_planted_marking_is_never_empty),
        cmocka_unit_test_setup_teardown(an_endless_search_ends_at_the_node_limit, start, finish),
        cmocka_unit_test_setup_teardown(numbers_out_of_range_stop_the_work, start, finish),
    };
    return cmocka_run_group_tests_name("oracle", tests, NULL, NULL);
}
