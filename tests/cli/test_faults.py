"""Small, ordinary inputs on which a sampler, the proof or a reader can be confidently wrong."""

import json
import math

from faults import faults
from support import ROOT, Case, codes, concerns
from verdicts import EXCUSED, Tally, verdict_on

FAULTS = ROOT / "nets/faults"
ROWS = {fault.name: fault for fault in faults()}
SPLITTING = "two_modes reach(8760)"
SAMPLED = ["--method", "auto", "--sample"]


class Values(Case):
    def test_the_default_meets_every_row(self):
        for name, fault in ROWS.items():
            with self.subTest(name):
                result = self.assert_answers(fault, 0.03, "--method", "auto")
                self.assertEqual(concerns(result), [])

    def test_the_default_without_solvers_meets_every_row(self):
        for name, fault in ROWS.items():
            with self.subTest(name):
                result = self.assert_answers(fault, 0.03, *SAMPLED)
                self.assertGreater(result["runs"], 0)
                self.assertEqual(concerns(result), [])

    def test_splitting_that_follows_one_way_to_fail_is_right_or_warns(self):
        result = self.result(*ROWS[SPLITTING].arguments, "--precision", 0.1)
        if "contradicted" not in codes(result):
            self.assert_meets(result, ROWS[SPLITTING].value)

    def test_each_sampler_is_right_or_warns(self):
        """The time limit decides how many runs there are, so the intervals leave chance no room."""
        verdicts = Tally()
        for name in (
            "battery mttf",
            "shaft unreliability(100)",
            "escalation interval_unavailability(8760)",
            "long_repairs reach",
            "retired unreliability(175200)",
        ):
            for method in "path", "ce", "aggregate":
                with self.subTest(name, method=method):
                    asked = [*ROWS[name].arguments, "--method", method, "--precision", 0.2]
                    result = self.result(*asked, "--confidence", 0.9999, "--time-limit", 2)
                    verdict = verdict_on(result, ROWS[name].value)
                    self.assertNotEqual(verdict, "wrong", result)
                    verdicts[verdict] += 1
        self.assertLessEqual(verdicts["unconfirmed"], 1, verdicts)
        self.assertLessEqual(verdicts.share(*EXCUSED, "empty"), 1 / 3, verdicts)

    def test_a_fixed_repair_of_length_d_is_not_more_than_d(self):
        """It takes two failures, the second by the time 10 - 1: an Erlang time of at most 9."""
        net = """place down transition fail: -> down when down == 0 rate {}
            transition mend: down -> delay deterministic(1)
            goal down > 0 measure downtime_over(10, 1)"""
        for rate, methods in (1e-2, ("auto", "mc", "path", "ce", "aggregate")), (1e-7, ("auto",)):
            value = sum(
                math.exp(-9 * rate) * (9 * rate) ** k / math.factorial(k) for k in range(2, 9)
            )
            for method in methods:
                with self.subTest(rate=rate, method=method):
                    asked = ["-", "--method", method, "--precision", 0.05]
                    self.assert_meets(self.result(*asked, net=net.format(rate)), value)

    def test_the_audit_does_not_blame_a_method_that_is_right(self):
        battery = ROWS["battery mttf"]
        result = self.result(*battery.arguments, "--method", "bfb", "--precision", 0.1)
        self.assert_meets(result, battery.value)
        self.assertNotIn("contradicted", codes(result))


class Formats(Case):
    def test_a_weight_on_an_inhibitor_of_pipe_is_warned_of_where_it_matters(self):
        net = (FAULTS / "weighted_inhibitor.xml").read_text()
        asked = ["-", "--goal", "Q >= 1", "--measure", "unreliability(1)"]
        self.assertEqual(codes(self.result(*asked, net=net)), ["ambiguous"])
        unlocked = net.replace("Default,1", "Default,0", 1)
        self.assertEqual(codes(self.result(*asked, net=unlocked)), [])
        storm = net.replace('"inhibitor"', '"inhibition"')
        self.assertEqual(codes(self.result(*asked, net=storm)), [])

    def mttf_at_rate(self, rate):
        model = json.loads((FAULTS / "log10.jani").read_text())
        model["automata"][0]["edges"][0]["rate"]["exp"] = rate
        asked = ["-", "--goal", "x == 1", "--measure", "mttf", "--method", "exact"]
        return self.result(*asked, net=json.dumps(model))

    def test_a_logarithm_is_exact_at_the_powers_of_its_base(self):
        for base, exponents in (10, (3, 6, 9, 15)), (2, (29, 31, 39, 47)), (5, (3, 6)):
            for exponent in exponents:
                for rounding in "floor", "ceil":
                    power = {"op": "+", "left": "x", "right": base**exponent}
                    rate = {"op": rounding, "exp": {"op": "log", "left": power, "right": base}}
                    self.assertAlmostEqual(self.mttf_at_rate(rate)["estimate"], 1 / exponent)

    def test_a_remainder_of_jani_is_warned_of_below_0(self):
        for offset, warnings in (-1, ["ambiguous"]), (2, []):
            result = self.mttf_at_rate(
                {"op": "%", "left": {"op": "+", "left": "x", "right": offset}, "right": 3}
            )
            self.assertAlmostEqual(result["estimate"], 1 / 2)
            self.assertEqual(codes(result), warnings)


class Derivatives(Case):
    def test_all_leaves_out_a_parameter_that_is_also_a_size(self):
        result = self.result(FAULTS / "size_in_rate.spn", "--sensitivity", "all")
        self.assertEqual(set(result["sensitivities"]), {"lam", "mu"})

    def test_no_derivative_is_taken_where_none_exists(self):
        for use in (
            "place y = n",
            "place y[1..n]",
            "param m = 2 * n place y = m",
            "transition t: n * x -> rate 1",
            "transition t: x -> weight 1 priority n",
            "transition t: x -> rate min(x, n)",
            "transition t: x -> rate floor(n / 2)",
            "transition t: x -> rate if x > n then 1 else 2",
            "transition t[i in 1..5]: x -> when i <= n rate 1",
            "measure unreliability(n)",
        ):
            with self.subTest(use):
                net = f"param n = 4 place x transition up: -> x rate n goal x > 9 {use}"
                self.assert_fails(1, ["no derivative by 'n'"], "-", "--sensitivity", "n", net=net)

    def test_a_choice_that_a_small_change_keeps_is_no_obstacle(self):
        net = "param r = 2 place x transition up: -> x when r > 0 rate r goal x > 0 measure mttf"
        by_r = self.result("-", "--sensitivity", "r", net=net)["sensitivities"]["r"]
        self.assertAlmostEqual(by_r["elasticity"], -1, delta=0.01)


class Downtime(Case):
    def test_aggregate_sees_downtime_that_many_short_outages_add_up_to(self):
        net = """place storm place d place dark
            transition begin: -> storm when storm == 0 rate 1.2e-5
            transition end: storm -> rate 0.016 transition mend: d -> rate 5
            transition fail: -> d when d < 4 rate (4 - d) * 0.016 * (1 + 16 * storm)
            transition wear: -> dark when dark == 0 delay erlang(2, 7.4e-5)
            transition restore: dark -> rate 0.093 goal d >= 2 or dark > 0
            measure downtime_over(300, 6)"""
        truth = self.result("-", "--method", "exact", net=net)["estimate"]
        for seed in range(6):
            asked = ["--method", "aggregate", "--precision", 0.03, "--seed", seed]
            self.assert_meets(self.result("-", *asked, net=net), truth)
