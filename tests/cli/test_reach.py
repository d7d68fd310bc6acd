"""path, hybrid, exact and bounds on `reach`, and the warnings of the published samplers."""

import os
from decimal import Decimal

import solver
from random_nets import random_net
from support import Case, codes, concerns, digits, doubts, references, spnrare, spnrare_json
from verdicts import holds

MARKOVIAN = [row for row in references("reach") if row.net not in ("standby", "fixed_service")]
MULTICOMPONENT = ["nets/multicomponent.spn", "-D", "n=5"]

# Once the flag is lost, the start never comes back, so failure is certain. Before that it is 1e-12.
LOST_FLAG = """param eps = 1e-4 place down place flag place spin[1..{spins}]
    transition fail: -> down when down < 4 rate eps  transition mend: down -> rate 1
    transition lose: -> flag when flag == 0 rate eps^2
    transition on[i in 1..{spins}]: -> spin[i] when flag == 1 and spin[i] == 0 rate 1
    transition off[i in 1..{spins}]: spin[i] -> rate 1
    goal down >= 4"""


def asked(row, *more):
    return [*row.arguments, "--measure", "reach", *more]


class Default(Case):
    def test_the_default_meets_every_row(self):
        for row in MARKOVIAN:
            with self.subTest(row):
                result = self.result(*asked(row))
                self.assert_meets(result, row.value)
                self.assertEqual((result["method"], concerns(result)), ("hybrid", []))
                self.assertLessEqual(1.96 * result["rel_error"], 0.01)

    def test_the_default_says_when_it_is_exact(self):
        self.assertIn("exact", spnrare("nets/shocks.spn").stdout)
        self.assertTrue(self.result("nets/shocks.spn")["exact"])
        self.assertFalse(self.result(*MULTICOMPONENT)["exact"])

    def test_a_fine_precision_is_met_on_a_large_net(self):
        (row,) = [row for row in references("reach", nets=["database"]) if row.parameters["n"] == "6"]
        result = self.result(*asked(row, "--precision", "1e-4"))
        self.assert_meets(result, row.value)
        self.assertLessEqual(1.96 * result["rel_error"], 1e-4)

    def test_a_core_with_no_room_leaves_the_rest_to_the_runs(self):
        result = self.result(*MULTICOMPONENT, "--memory", 0.05, "--precision", 0.1)
        self.assert_meets(result, "1.127405149e-10")
        self.assertLess(result["markings"], 200)

    def test_threads_change_no_digit(self):
        for net in (MULTICOMPONENT, ["nets/group_repair.spn"], ["nets/k_out_of_m.spn"]):
            for method in ("path", "hybrid"):
                self.assertEqual(*[digits(self.result(*net, "--method", method, "--runs", 20000,
                                                      "--threads", threads)) for threads in (1, 3)])


class Path(Case):
    def test_path_meets_every_row(self):
        for row in MARKOVIAN:
            if row.net != "breakdown" or row.parameters["K"] == "40":
                with self.subTest(row):
                    self.assert_meets(self.result(*asked(row, "--method", "path", "--precision", 0.05)),
                                      row.value)

    def test_path_needs_a_thousandth_of_the_steps_of_bfb(self):
        result = self.result(*MULTICOMPONENT, "--method", "path", "--runs", "2e5")
        self.assertLess(result["steps"] * result["rel_error"] ** 2, 250)

    def test_emptying_the_tables_changes_no_digit(self):
        asked_of = ["nets/multicomponent.spn", "--method", "path", "--runs", 5000]
        self.assertEqual(digits(self.result(*asked_of, "--memory", 0.1)), digits(self.result(*asked_of)))

    def test_a_drift_away_from_the_goal_does_not_hold_runs_up(self):
        net = "place x = 5 transition up: -> x rate 2 transition down: x -> rate 1 " \
              "goal x == 0 taboo false"
        for method in ("path", "hybrid"):
            self.assert_meets(self.result("-", "--method", method, net=net), Decimal(1) / 32)


class Cycles(Case):
    def test_zone_and_bfb_warn_of_cycles(self):
        for method in ("zone", "bfb"):
            self.assertIn("cycles", codes(self.result("nets/group_repair.spn", "--method", method,
                                                      "--runs", 20000)))

    def test_a_rare_way_into_certain_failure_is_found_or_warned_of(self):
        truth = Decimal("1e-8") / Decimal("1.0001e-4") + Decimal("1e-8")
        for spins in (1, 9):
            net = LOST_FLAG.format(spins=spins)
            self.assertAlmostEqual(self.result("-", net=net)["estimate"] / float(truth), 1, places=2)
            result = self.result("-", "--method", "path", "--time-limit", 20 if spins == 1 else 1,
                                 "--runs", 2000, net=net)
            self.assertTrue(abs(result["estimate"] / float(truth) - 1) < 0.1 or spins > 6 and doubts(result))

    def test_a_long_loop_of_immediates_is_taken_out(self):
        net = """param eps = 1e-12 place a = 1 place b place won
            transition on: a -> b weight 1  transition back: b -> a weight 1
            transition lose: b -> weight 3 * eps  transition win: a -> won weight eps
            goal won == 1 taboo false"""
        for method in ("path", "hybrid", "exact"):
            self.assert_meets(self.result("-", "--method", method, net=net), "0.25")


class Numerical(Case):
    def test_exact_meets_the_rows_that_fit(self):
        for row in MARKOVIAN:
            size = int(row.parameters.get("n", 0))
            if row.net != "tandem" and (row.net, size) not in (("multicomponent", 8), ("database", 6)) \
                    and row.parameters.get("clusters") != "50":
                with self.subTest(row):
                    result = self.result(*asked(row, "--method", "exact"))
                    self.assertAlmostEqual(result["log10_estimate"], float(row.value.log10()), delta=4e-10)
                    self.assertEqual((result["runs"], result["exact"]), (0, True))

    def test_exact_keeps_its_precision_where_products_underflow(self):
        # Two walks, of which the goal reads one: the value is that of a single walk.
        net = """param eps = 1e-40 place x = 1 place y
            transition up: -> x rate eps  transition down: x -> rate 1
            transition up_y: -> y when y < 12 rate eps  transition down_y: y -> rate 1
            goal x >= 12 taboo x == 0"""
        self.assert_meets(self.result("-", "--method", "exact", net=net), "1e-440")

    def test_exact_refuses_what_will_not_fit_and_says_what_to_use(self):
        for net in (["nets/tandem.spn"], ["nets/database.spn", "-D", "n=30", "--measure", "reach"],
                    [*MULTICOMPONENT, "--memory", 1]):
            self.assert_fails(1, ["too large", "hybrid"], *net, "--method", "exact")

    def test_bounds_enclose_every_row(self):
        for row in MARKOVIAN:
            with self.subTest(row):
                result = self.result(*asked(row, "--method", "bounds", "--memory", 20))
                self.assertTrue(holds(result, row.value), result)
                self.assertEqual(result["runs"], 0)
                self.assertTrue(result["rel_error"] <= 0.01 or codes(result) == ["bounds-apart"])

    def test_bounds_close_to_the_precision_asked_on_an_infinite_net(self):
        low, high = self.result("nets/tandem.spn", "-D", "eps=0.1", "--method", "bounds",
                                "--precision", "1e-8")["bounds"]
        self.assertTrue(low <= 1.099965984e-4 <= high <= low * (1 + 2e-8))


class Warnings(Case):
    def test_zone_on_multicomponent_is_warned_of(self):
        results = spnrare_json("compare", *MULTICOMPONENT, "--runs", 20000, "--seed", 1)["results"]
        by_method = {result["method"]: result for result in results}
        self.assertEqual(list(by_method), ["zone", "bfb", "mc", "path", "hybrid"])
        self.assertIn("heavy-tail", codes(by_method["zone"]))
        self.assertEqual(concerns(by_method["hybrid"]), [])

    def test_compare_marks_an_interval_that_misses_the_bounds(self):
        done = spnrare("compare", "nets/group_repair.spn", "-D", "eps=1e-9", "--methods", "zone,hybrid",
                       "--runs", 1000, "--seed", 1)
        self.assertRegex(done.stdout, r"zone .*misses-bounds")

    def test_runs_that_all_agree_are_warned_of(self):
        net = "param eps = 0.1 place a = 1 place b transition win: a -> b rate eps " \
              "transition lose: a -> rate 1 goal b == 1"
        self.assertEqual(concerns(self.result("-", "--method", "zone", net=net)), ["no-variance"])


# Warnings that say nothing against the value.
REMARKS = {"out-of-reach", "starts-in-goal", "vanishing-taboo", "no-variance"}


class RandomNets(Case):
    def test_path_hybrid_and_bounds_agree_with_an_independent_solver(self):
        first, count = int(os.environ.get("RANDOM_SEED", 0)), int(os.environ.get("RANDOM_NETS", 200))
        asked_in_all = warned = 0
        for seed in range(first, first + count):
            net = random_net(seed)
            low, high = solver.reach(net)
            if high > 1.01 * low:
                continue
            # A core of a few markings leaves work for the runs on these small nets.
            for method, *options in (["path"], ["hybrid"], ["hybrid", "--memory", 0.002], ["bounds"]):
                with self.subTest(seed=seed, method=method, options=options):
                    result = self.result("-", "--method", method, "--zone-budget", 0.02, "--memory", 4,
                                         "--precision", 0.05, *options, net=net.text)
                    if result["bounds"]:
                        self.assertLessEqual(result["bounds"][0], high * (1 + 1e-9))
                        self.assertGreaterEqual(result["bounds"][1], low * (1 - 1e-9))
                    asked_in_all += 1
                    warned += bool(set(concerns(result)) - REMARKS)
                    if not doubts(result) - REMARKS - {"unconfirmed"}:
                        margin = 5 * result["std_error"] + 1e-9 * low
                        self.assertTrue(low - margin <= result["estimate"] <= high + margin,
                                        (low, high, result))
        self.assertGreater(asked_in_all, 2 * count)
        self.assertLess(warned, 0.05 * asked_in_all)
