#include "sim/plan/planner.h"
#include "sim/tuning/samplers.h"
#include "tests/support/check.h"

#include <math.h>

enum { SOLVER, PLAIN, FIRST, SECOND, COUNT };

#define TURN PLANNER_FIRST_WORK
#define LONG (1e4 * PLANNER_SMALL_WORK)
#define ASKED 0.01

typedef struct {
    Standing of[COUNT];
} Race;

/* A solver and three samplers, of which none has had a turn. */
static Race new_race(void) {
    Race race;
    for (unsigned who = 0; who < COUNT; who++)
        race.of[who] = planner_standing(
            (RaceEntry){who + 1, TURN, 2, who == SOLVER ? 8 * TURN : INFINITY, .patience = 0.01,
                        .favour = 1, .check_rank = who == PLAIN ? COUNT + 1 : who + 1},
            1);
    race.of[PLAIN].is_unguided = true;
    return race;
}

static Race after_one_round(void) {
    Race race = new_race();
    for (unsigned who = 0; who < COUNT; who++)
        planner_note_turn(&race.of[who], TURN);
    return race;
}

static void forecast(Standing *standing, double work, bool trusted) {
    standing->forecast = work;
    standing->trusted = trusted;
}

static void expect(Move move, size_t who, double work) {
    assert_int_equal(move.who, who);
    assert_true(move.work == work);
}

static void without_a_forecast_turns_go_round_and_grow(void **state) {
    (void)state;
    Race race = new_race();
    for (unsigned turn = 0; turn < 3 * COUNT; turn++) {
        Move move = planner_next(race.of, COUNT);
        expect(move, turn % COUNT, TURN * (1u << turn / COUNT));
        planner_note_turn(&race.of[move.who], move.work);
    }
}

static void a_promise_scales_the_first_turn_or_puts_it_off(void **state) {
    (void)state;
    Race race = new_race();
    RaceEntry entry = race.of[SOLVER].entry;
    race.of[SOLVER] = planner_standing(entry, 4);
    expect(planner_next(race.of, COUNT), SOLVER, 4 * TURN);
    race.of[SOLVER] = planner_standing(entry, 0);
    expect(planner_next(race.of, COUNT), PLAIN, TURN);
    race.of[SOLVER] = planner_standing(entry, -1);
    assert_false(race.of[SOLVER].is_in || race.of[SOLVER].may_check);
}

static void an_answer_ends_the_race_at_once(void **state) {
    (void)state;
    Race race = new_race();
    race.of[SOLVER].has_answered = true;
    expect(planner_next(race.of, COUNT), SOLVER, 0);
}

static void a_leader_with_little_left_takes_the_rest_if_it_is_trusted(void **state) {
    (void)state;
    Race race = new_race();
    planner_note_turn(&race.of[FIRST], TURN);
    forecast(&race.of[FIRST], PLANNER_SMALL_WORK / 100, true);
    expect(planner_next(race.of, COUNT), FIRST, INFINITY);
    race.of[FIRST].trusted = false;
    expect(planner_next(race.of, COUNT), SOLVER, TURN);
}

static void but_not_before_one_that_always_checks_has_had_a_turn(void **state) {
    (void)state;
    Race race = after_one_round();
    race.of[SECOND] = new_race().of[SECOND];
    race.of[SECOND].entry.always_checks = true;
    forecast(&race.of[FIRST], PLANNER_SMALL_WORK / 100, true);
    expect(planner_next(race.of, COUNT), SECOND, TURN);
}

static void a_doubtful_forecast_counts_for_more_and_a_favoured_one_for_less(void **state) {
    (void)state;
    Race race = after_one_round();
    forecast(&race.of[FIRST], TURN, false);
    forecast(&race.of[SECOND], 2 * TURN, true);
    assert_int_equal(planner_leader(race.of, COUNT, NOBODY), SECOND);
    assert_int_equal(planner_leader(race.of, COUNT, SECOND), FIRST);
    race.of[FIRST].trusted = true;
    assert_int_equal(planner_leader(race.of, COUNT, NOBODY), FIRST);
    race.of[SECOND].entry.favour = 4;
    assert_int_equal(planner_leader(race.of, COUNT, NOBODY), SECOND);
    race.of[FIRST].forecast *= 1e4;
    race.of[SECOND].forecast *= 1e4;
    assert_int_equal(planner_leader(race.of, COUNT, NOBODY), FIRST);
}

/* Turns that double add up to less than twice the last. */
static void the_others_spend_only_their_share_of_the_leaders_forecast(void **state) {
    (void)state;
    Race race = after_one_round();
    forecast(&race.of[FIRST], LONG, true);
    double spent[COUNT] = {0};
    Move move = planner_next(race.of, COUNT);
    for (; isfinite(move.work); move = planner_next(race.of, COUNT)) {
        spent[move.who] += move.work;
        assert_true(spent[move.who] <= 2 * 0.01 * LONG);
        planner_note_turn(&race.of[move.who], move.work);
    }
    expect(move, FIRST, INFINITY);
    assert_true(spent[FIRST] == 0 && spent[SOLVER] == 8 * TURN && spent[SECOND] > 0.01 * LONG / 2);
}

static void the_last_sampler_takes_the_rest_and_the_last_solver_does_not(void **state) {
    (void)state;
    Race race = after_one_round();
    race.of[SOLVER].is_in = race.of[PLAIN].is_in = race.of[FIRST].is_in = false;
    expect(planner_next(race.of, COUNT), SECOND, INFINITY);
    race.of[SECOND].is_in = false;
    assert_int_equal(planner_next(race.of, COUNT).who, NOBODY);
    race.of[SOLVER].is_in = true;
    expect(planner_next(race.of, COUNT), SOLVER, 2 * TURN);
}

static void one_that_needs_a_common_goal_waits_for_plain_runs_to_do_well(void **state) {
    (void)state;
    Race race = after_one_round();
    race.of[SECOND].is_in = false;
    race.of[SOLVER].entry.needs_common = true;
    forecast(&race.of[FIRST], LONG, true);
    forecast(&race.of[PLAIN], 1e3 * LONG, true);
    expect(planner_next(race.of, COUNT), FIRST, INFINITY);
    race.of[PLAIN].forecast = 1.5 * LONG;
    expect(planner_next(race.of, COUNT), SOLVER, 8 * TURN);
}

static void checks_go_by_rank_and_each_is_asked_once(void **state) {
    (void)state;
    static const Move expected[] = {{SOLVER, TURN}, {SECOND, 3 * TURN}, {PLAIN, TURN}};
    Race race = new_race();
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
        Move move = planner_next_check(race.of, COUNT, FIRST, 3 * TURN, ASKED);
        expect(move, expected[i].who, expected[i].work);
        planner_note_turn(&race.of[move.who], move.work);
    }
    assert_int_equal(planner_next_check(race.of, COUNT, FIRST, 3 * TURN, ASKED).who, NOBODY);
}

static void one_that_confirms_ends_the_checks_but_for_those_that_always_check(void **state) {
    (void)state;
    Race race = new_race();
    race.of[SECOND].confirms = true;
    assert_int_equal(planner_next_check(race.of, COUNT, PLAIN, TURN, ASKED).who, NOBODY);
    race.of[FIRST].entry.always_checks = true;
    expect(planner_next_check(race.of, COUNT, PLAIN, TURN, ASKED), FIRST, TURN);
    race.of[SOLVER].confirms = true;
    assert_int_equal(planner_next_check(race.of, COUNT, PLAIN, TURN, ASKED).who, NOBODY);
}

/* A precision of 1% for a forecast is one of 100% for a ten-thousandth of it. */
static void a_check_that_would_be_too_rough_is_not_asked(void **state) {
    (void)state;
    Race race = new_race();
    race.of[SOLVER].may_check = race.of[PLAIN].may_check = false;
    forecast(&race.of[SECOND], 1e4 * TURN, true);
    assert_int_equal(planner_next_check(race.of, COUNT, FIRST, TURN, ASKED).who, NOBODY);
    expect(planner_next_check(race.of, COUNT, FIRST, 100 * TURN, ASKED), SECOND, 100 * TURN);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_forecast_turns_go_round_and_grow),
        cmocka_unit_test(a_promise_scales_the_first_turn_or_puts_it_off),
        cmocka_unit_test(an_answer_ends_the_race_at_once),
        cmocka_unit_test(a_leader_with_little_left_takes_the_rest_if_it_is_trusted),
        cmocka_unit_test(but_not_before_one_that_always_checks_has_had_a_turn),
        cmocka_unit_test(a_doubtful_forecast_counts_for_more_and_a_favoured_one_for_less),
        cmocka_unit_test(the_others_spend_only_their_share_of_the_leaders_forecast),
        cmocka_unit_test(the_last_sampler_takes_the_rest_and_the_last_solver_does_not),
        cmocka_unit_test(one_that_needs_a_common_goal_waits_for_plain_runs_to_do_well),
        cmocka_unit_test(checks_go_by_rank_and_each_is_asked_once),
        cmocka_unit_test(one_that_confirms_ends_the_checks_but_for_those_that_always_check),
        cmocka_unit_test(a_check_that_would_be_too_rough_is_not_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
