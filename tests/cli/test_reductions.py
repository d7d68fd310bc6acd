"""What is left out, solved in parts or written as phases keeps the value of the whole chain."""

import math
import os
from collections import Counter

from random_systems import System
from support import Case, spnrare_json

UNITS = """param n = 3 place down[1..n]
    transition fail[i in 1..n]: -> down[i] when down[i] == 0 rate 0.01 * i
    transition mend[i in 1..n]: down[i] -> rate 1 """


def solve(net, *measures, method="exact"):
    asked = [word for measure in measures for word in ("--measure", measure)]
    return spnrare_json("-", "--method", method, *asked, net=net)["results"]


class Reductions(Case):
    def test_random_systems_keep_the_value_of_the_whole_chain(self):
        used = Counter()
        for seed in range(int(os.environ.get("SYSTEMS", 90))):
            system = System(seed)
            if system.is_goal(system.start):
                continue
            truths = system.truths(1.5)
            for result, (measure, truth) in zip(solve(system.text(), *truths), truths.items()):
                with self.subTest(seed=seed, measure=measure):
                    found = math.inf if result["estimate"] is None else result["estimate"]
                    close = math.isclose(found, truth, rel_tol=1e-8, abs_tol=1e-10)
                    self.assertTrue(close, (found, truth, system.text()))
                for name in "independent_parts", "dropped_transitions", "phased_delays":
                    used[name, measure] += result[name] > 0
        for measure in list(truths)[2:]:
            for name in "independent_parts", "dropped_transitions", "phased_delays":
                self.assertGreater(used[name, measure], 5, (name, measure))

    def test_hybrid_and_bounds_reduce_too(self):
        net = """place q = 1 place log transition note: -> log rate 5
            transition arrive: -> q rate 0.25 transition serve: q -> delay erlang(2, 2)
            goal q >= 3 taboo q == 0"""
        none, one = (2 / 2.25) ** 2, 2 * (2 / 2.25) ** 2 * (0.25 / 2.25)
        for method in "hybrid", "bounds", "exact":
            (result,) = solve(net, "reach", method=method)
            self.assert_meets(result, (1 - none - one) / (1 - one))
            self.assertEqual((result["dropped_transitions"], result["phased_delays"]), (1, 1))

    def test_two_thousand_unlike_units_meet_their_convolution(self):
        counts = [1]
        for i in range(1, 2001):
            down = 1e-6 * i / (1 + 1e-6 * i)
            counts = [a * (1 - down) + b * down for a, b in zip(counts + [0], [0] + counts)][:120]
        net = UNITS.replace("n = 3", "n = 2000").replace("0.01", "1e-6")
        (result,) = solve(net + "goal sum(i in 1..n: down[i]) >= 40", "unavailability")
        self.assertAlmostEqual(result["estimate"] / sum(counts[40:]), 1, delta=1e-9)
        self.assertEqual(result["independent_parts"], 2000)

    def test_units_that_are_mended_are_no_parts_until_the_first_failure(self):
        results = solve(UNITS + "goal sum(i in 1..n: down[i]) >= 2", "mttf", "unavailability")
        self.assertEqual([result["independent_parts"] for result in results], [0, 3])

    def test_the_output_says_what_was_done(self):
        net = UNITS.replace("rate 1 ", "delay erlang(2, 1) ") + "goal down[1] + down[2] == 2"
        done = self.assert_fails(0, [], "-", "--measure", "unavailability", net=net)
        self.assertIn(
            "6 markings solved in 2 independent parts, with 2 Erlang delays as phases and 2 "
            "transitions left out",
            done.stdout,
        )

    def test_bounds_follow_a_distribution_that_drifts_far_from_the_start(self):
        net = """place a place b transition ta: -> a rate 1 transition tb: -> b rate 1 + 0 * a
            goal a + b >= 500"""
        truth = sum(math.exp(k * math.log(400) - 400 - math.lgamma(k + 1)) for k in range(500, 900))
        result = self.result(
            "-",
            "--method",
            "bounds",
            "--measure",
            "point_unavailability(200)",
            "--memory",
            20,
            net=net,
        )
        self.assertEqual(result["warnings"], [])
        self.assertTrue(result["bounds"][0] <= truth <= result["bounds"][1] < 1.03 * truth)
