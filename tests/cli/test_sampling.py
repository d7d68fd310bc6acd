"""The samplers zone, bfb and mc on `reach`."""

from decimal import Decimal

from support import Case, codes, concerns, digits, references, spnrare

TANDEM = "nets/tandem.spn"


def walk(up, down, goal, start=1, more=""):
    return f"""param eps = 0.01  place x = {start}
        transition up: -> x rate {up}  transition down: x -> rate {down}
        {more} goal {goal} taboo x == 0"""


class Estimates(Case):
    def test_zone_meets_the_tandem_up_to_ten(self):
        for row in references("reach", nets=["tandem"]):
            if int(row.parameters["n"]) <= 10:
                with self.subTest(row):
                    result = self.result(*row.arguments, "--method", "zone")
                    self.assert_meets(result, row.value)
                    self.assertLessEqual(1.959 * result["rel_error"], 0.01)

    def test_every_sampler_meets_a_value_that_is_not_rare(self):
        (row,) = references("reach", nets=["unbalanced"])
        for method in ("zone", "bfb", "mc"):
            self.assert_meets(self.result(*row.arguments, "--method", method, "--runs", "1e6"),
                              row.value)

    def test_the_variance_of_a_run_is_the_exact_one(self):
        # The sample variance of 4e6 runs has a relative error of a few percent at most.
        for method, n, eps, variance in [
                ("zone", 3, 1e-1, 0.399), ("zone", 3, 1e-2, 0.0483), ("zone", 3, 1e-3, 0.00498),
                ("zone", 3, 1e-4, 0.000500), ("zone", 5, 1e-1, 1.43), ("zone", 5, 1e-2, 0.257),
                ("bfb", 3, 1e-1, 46.8), ("bfb", 3, 1e-2, 113), ("bfb", 3, 1e-3, 125),
                ("bfb", 3, 1e-4, 127)]:
            with self.subTest(method=method, n=n, eps=eps):
                result = self.result(TANDEM, "-D", f"n={n}", "-D", f"eps={eps}", "--method", method,
                                     "--runs", "4e6")
                self.assertAlmostEqual(result["rel_error"] ** 2 * 4e6 / variance, 1, delta=0.12)

    def test_values_far_below_the_range_of_a_double_are_estimated(self):
        for eps, n in (("1e-3", 200), ("1e-200", 5)):
            ratio = 1 / Decimal(eps)
            result = self.result("-", "-D", f"eps={eps}", "--method", "zone",
                                 net=walk("eps", 1, f"x >= {n}"))
            self.assert_meets(result, (ratio - 1) / (ratio ** n - 1))
            self.assertIsNone(result["estimate"])
        result = self.result("-", "-D", "eps=1e-200", "--method", "bfb", net=walk("eps", 1, "x >= 5"))
        self.assert_meets(result, "1e-800")


class Immediates(Case):
    def test_every_sampler_meets_coverage(self):
        (row,) = references("reach", nets=["coverage"])
        for method in ("zone", "bfb", "mc"):
            self.assert_meets(self.result(*row.arguments, "--method", method, "--runs", "1e6"),
                              row.value)

    def test_priorities_come_before_weights_and_a_loop_with_a_way_out_ends(self):
        net = """param eps = 0.01 place a = 1 place b place won
            transition timed: a -> won rate 1e9
            transition low: a -> won weight 1e9
            transition on: a -> b weight 1 priority 2
            transition back: b -> a weight 2  transition lose: b -> weight 1
            transition win: b -> won weight eps
            goal won == 1 taboo false"""
        for method in ("zone", "bfb", "mc"):
            self.assert_meets(self.result("-", "--method", method, net=net), Decimal(1) / 101)

    def test_many_immediates_side_by_side_are_no_loop(self):
        net = """place a[1..100] = 1 place b[1..100] place won goal won measure mttf
            transition go[i in 1..100]: a[i] -> b[i] weight 1  transition win: -> won rate 4"""
        self.assert_meets(self.result("-", "--method", "mc", "--runs", 300, net=net), 0.25)

    def test_a_loop_that_cannot_end_is_an_error_that_names_it(self):
        start = """param eps = 0.1 place s = 1 place a place b place c place won goal won >= 1
            transition win: s -> won rate eps  transition go: s -> a rate 1
            transition enter: a -> b weight 1 """
        for loop, names in (("transition there: b -> c weight 1 transition back: c -> b weight 1",
                             ["'there'", "'back'"]),
                            ("transition grow: b -> b + c weight 1", ["'grow'"])):
            for command in (["--method", "zone"], ["--method", "mc"], ["check"]):
                done = self.assert_fails(1, ["cannot end", *names], *command, "-", net=start + loop)
                self.assertNotIn("'enter'", done.stderr)


class OpenZones(Case):
    def test_zone_meets_the_references_with_no_budget_for_zones(self):
        for row in references("reach", nets=["tandem", "database", "shocks", "coverage",
                                             "unbalanced"]):
            # On the longest paths, equation 5 has too great a variance with any budget.
            if int(row.parameters.get("n", 0)) > 10:
                continue
            with self.subTest(row):
                self.assert_meets(self.result(*row.arguments, "--measure", "reach", "--method", "zone",
                                              "--zone-budget", 0, "--precision", 0.03), row.value)

    def test_a_guard_that_is_not_linear_is_told_in_one_line_and_changes_nothing(self):
        done = spnrare("-", "--method", "zone", net=walk("eps when x * x < 1000", 1, "x * x >= 25"))
        self.assertRegex(done.stderr, r"\A[^\n]*open[^\n]*\n\Z")
        result = self.result("-", "--method", "zone", net=walk("eps", 1, "x * x >= 25"))
        self.assert_meets(result, Decimal(99) / (100 ** 5 - 1))

    def test_searches_change_no_digit_between_threads(self):
        results = [digits(self.result("nets/multicomponent.spn", "--method", "zone", "--runs", 5000,
                                      "--zone-budget", 0, "--threads", threads))
                   for threads in (1, 3)]
        self.assertEqual(*results)


class Seeds(Case):
    def test_threads_change_no_digit(self):
        for method in ("zone", "bfb", "mc"):
            results = [digits(self.result(TANDEM, "-D", "eps=0.3", "--method", method,
                                          "--threads", threads)) for threads in (1, 2, 5)]
            self.assertEqual(results[1:], results[:1] * 2)

    def test_a_table_too_small_for_the_rows_changes_no_digit(self):
        asked = ["nets/multicomponent.spn", "--method", "bfb", "--runs", 20000]
        self.assertEqual(digits(self.result(*asked, "--memory", 0.01)), digits(self.result(*asked)))

    def test_another_seed_gives_other_digits(self):
        estimates = {self.result(TANDEM, "--method", "zone", "--seed", seed)["estimate"]
                     for seed in (1, 2, 3)}
        self.assertEqual(len(estimates), 3)

    def test_runs_are_exactly_as_many_as_asked(self):
        for runs in (1, 17, 100003):
            self.assertEqual(self.result(TANDEM, "--method", "bfb", "--runs", runs)["runs"], runs)


class Honesty(Case):
    def test_mc_without_a_hit_gives_the_exact_upper_bound(self):
        asked = [TANDEM, "-D", "n=10", "--method", "mc", "--runs", 1000]
        result = self.result(*asked)
        self.assertEqual(result["interval"][0], 0)
        self.assertAlmostEqual(result["interval"][1], 1 - 0.025 ** (1 / 1000), places=12)
        self.assertEqual(concerns(result), ["no-hits"])
        self.assertIn("reach < 3.69e-3", spnrare(*asked).stdout)

    def test_runs_that_all_agree_still_have_an_error(self):
        result = self.result(TANDEM, "-D", "eps=1e-9", "--method", "zone")
        self.assertGreater(result["rel_error"], 1 / result["runs"])

    def test_bfb_asks_for_a_role_and_then_uses_it(self):
        self.assert_fails(1, ["role"], "-", "--method", "bfb", net=walk(1, 2, "x >= 5"))
        result = self.result("-", "--method", "bfb", net=walk("1 role failure", 2, "x >= 5"))
        self.assert_meets(result, Decimal(1) / 31)


class RunsThatCannotEnd(Case):
    RACE = """param eps = 0.1 place start = 1 place won place a place b
        transition win: start -> won rate eps  transition lose: start -> a rate 1
        {} goal won >= 1"""

    def test_a_deadlock_or_a_closed_cycle_or_a_drift_away_is_a_miss(self):
        for rest in ("", "transition ab: a -> b rate 1 transition ba: b -> a rate 1",
                     "transition grow: a -> a + b rate 1"):
            for method in ("zone", "bfb", "mc"):
                with self.subTest(rest=rest, method=method):
                    result = self.result("-", "--method", method, net=self.RACE.format(rest))
                    self.assert_meets(result, Decimal(1) / 11)
                    self.assertNotIn("unfinished-runs", codes(result))

    def test_a_drift_from_which_the_goal_stays_in_reach_is_reported(self):
        net = "place x = 1 transition up: -> x rate 2 transition down: x -> rate 1 " \
              "goal x == 0 taboo false"
        result = self.result("-", "--method", "mc", "--runs", 8, net=net)
        self.assertIn("unfinished-runs", codes(result))
        self.assertEqual(result["interval"][1], 1)

    def test_a_goal_out_of_reach_has_probability_zero(self):
        result = self.result("-", net=walk("eps when x < 3", 1, "x >= 5", start=0))
        self.assertEqual((result["estimate"], result["interval"]), (0, [0, 0]))
        self.assertEqual(codes(result), ["out-of-reach"])

    def test_a_start_in_the_goal_has_probability_one(self):
        self.assertEqual(self.result("-", net=walk("eps", 1, "x >= 1"))["estimate"], 1)


class FaultsOfTheNet(Case):
    def test_a_broken_rate_names_the_transition_and_the_marking(self):
        for rate, word in (("2.5 - x", "negative"), ("1 / abs(3 - x)", "not finite"),
                           ("sqrt(2.5 - x)", "not finite")):
            self.assert_fails(1, ["'down'", word, "x=3", ":2:"], "-", "--method", "mc",
                              net=walk(1, rate, "x >= 9"))

    def test_an_overflow_names_the_transition_and_the_marking(self):
        self.assert_fails(1, ["'flood'", "x=600000001", "tokens"], "-", "--method", "mc",
                          net="""place x = 1 place y
                              transition flood: -> 600000000*x rate 1
                              transition other: -> y rate 1 goal y >= 5""")
