"""Rewards, windows of time, curves, and the conditions on transitions."""

import csv
import json
import math

from support import Case, concerns, digits, spnrare, spnrare_json

UNIT = """place down transition fail: -> down when down == 0 rate 0.5
    transition mend: down -> rate 2 goal down == 1 """
QUEUE = "place q transition come: -> q rate 1 transition serve: q -> rate 2 "
LOSSY = """param k = 30 place q place offered transition come: -> offered rate 1
    transition admit: offered -> q when q < k weight 1
    transition lose: offered -> when q == k weight 1
    transition serve: q -> rate 2 """
RENEWAL = """place down transition fail: -> down when down == 0 rate 0.5
    transition mend: down -> delay {} """


def down_at(time):
    return -0.2 * math.expm1(-2.5 * time)


def downtime_until(time):
    return 0.2 * time - down_at(time) / 2.5


class Rewards(Case):
    def check(self, net, measure, truth, methods=("exact", "mc", "auto")):
        for method in methods:
            with self.subTest(measure=measure, method=method):
                asked = ["--measure", measure, "--method", method, "--precision", 0.05]
                result = self.result("-", *asked, net=net)
                self.assertEqual(concerns(result), [])
                self.assertLess(result["rel_error"], 1e-8 if method == "exact" else 0.03)
                slack = 4 * result["rel_error"] + 1e-9
                self.assertAlmostEqual(result["estimate"] / truth, 1, delta=slack)

    def test_each_measure_meets_its_closed_form(self):
        every = ("exact", "mc", "ce", "auto")
        self.check(UNIT, "mean(7 * down + 1)", 2.4, every)
        self.check(UNIT, "mean(30 * down, 0.4)", 30 * down_at(0.4), every)
        self.check(UNIT, "accumulated(30 * down, 3)", 30 * downtime_until(3), every)
        self.check(UNIT, "accumulated(throughput(mend), 3)", 2 * downtime_until(3), every)
        self.check(UNIT, "accumulated(5 + down)", 10)
        self.check(QUEUE + "goal q == 3", "accumulated(throughput(serve) + q)", 8 + 5)

    def test_a_reward_may_be_negative_and_needs_no_goal(self):
        self.check(UNIT, "mean(3 * throughput(fail) - 10 * down)", 1.2 - 2)
        self.check(QUEUE, "mean(3 * throughput(serve) - q)", 2, ("mc", "ce", "auto"))
        self.check(QUEUE, "mean(floor(q / 2) - (q + 1) % 2)", 1 / 3 - 2 / 3, ("auto",))
        self.assert_fails(1, ["no goal"], "-", "--measure", "accumulated(q)", net=QUEUE)

    def test_a_reward_that_is_rarely_earned_is_steered_for(self):
        lost = 2.0**-31 / (1 - 2.0**-31)
        self.check(LOSSY, "mean(throughput(lose))", lost, ("exact", "ce"))
        self.check(QUEUE, "mean(max(q - 25, 0))", 2.0**-25, ("ce", "auto"))
        self.check(QUEUE, "mean(q + 2^26 * (q >= 25))", 1 + 2, ("ce", "auto"))

    def test_thresholds_share_their_runs_only_within_a_firing(self):
        near, far = "(q >= 20) + 6 * (not q < 21)", "(q >= 20) + 2^21 * (q > 39)"
        for reward, truth, alternatives in (near, 4 * 2.0**-20, 1), (far, 2.0**-20 + 2.0**-19, 2):
            self.check(QUEUE, f"mean({reward})", truth, ("ce",))
            asked = ["--measure", f"mean({reward})", "--method", "ce", "--precision", 0.5]
            told = spnrare("-", *asked, "--verbose", net=QUEUE).stderr
            self.assertIn(f"alternative 1 of {alternatives} ", told)

    def test_the_firings_of_delays_and_of_immediates_count(self):
        for delay in "deterministic(3)", "erlang(3, 1)", "uniform(1, 5)":
            self.check(RENEWAL.format(delay), "mean(10 * throughput(mend))", 2)
        ticks = "place n = 1 place m transition tick: n -> m delay deterministic(1) "
        ticks += "transition reset: m -> n weight 1 transition idle: -> rate 1"
        for measure in "accumulated(throughput(tick), 4)", "accumulated(throughput(reset), 4.5)":
            self.check(ticks, measure, 4, ("exact",))
        self.check(LOSSY, "mean(throughput(admit), 1e-3)", 1, ("exact",))
        self.assert_fails(
            1,
            ["'mend'", "instant"],
            "-",
            "--measure",
            "mean(throughput(mend), 1)",
            net=RENEWAL.format("deterministic(3)"),
        )

    def test_a_sum_over_independent_parts_is_solved_in_parts(self):
        asked = ["nets/large/fleet.spn", "--measure", "mean(sum(i in 1..n: down[i]) / 2)"]
        odds = [0.01 * (1 + i / 200) ** 2 for i in range(1, 201)]
        result = self.result(*asked)
        self.assert_meets(result, sum(odd / (1 + odd) for odd in odds) / 2)
        self.assertEqual(result["independent_parts"], 200)

    def test_parts_that_earn_differently_are_not_lumped(self):
        net = """place d[1..2] transition f[i in 1..2]: -> d[i] when d[1] + d[2] == 0 rate 1
            transition r[i in 1..2]: d[i] -> delay erlang(1, 1)"""
        self.check(net, "mean(d[1])", 1 / 3, ("exact",))
        self.check(net, "mean(throughput(r[2]))", 1 / 3, ("exact",))
        self.check(net, "mean(throughput(r))", 2 / 3, ("exact",))

    def test_what_is_earned_until_a_goal_that_may_never_come_is_infinite(self):
        net = "place a = 1 place b transition x: a -> b rate 1 transition y: a -> rate 1 goal b"
        result = self.result("-", "--measure", "accumulated(-a)", net=net)
        self.assertEqual((result["estimate"], result["exact"]), (None, True))

    def test_mistakes_are_named(self):
        for measure, phrase in (
            ("mean(throughput(fail) * throughput(mend))", "may only be added"),
            ("mean(min(throughput(fail), 1))", "may only be added"),
            ("mean(throughput(fial))", "did you mean 'fail'"),
            ("mean(1 / down)", "not finite"),
            ("mean", "mean(e)"),
            ("reach(2, 1)", "ends before it begins"),
        ):
            self.assert_fails(1, [phrase], "-", "--measure", measure, net=UNIT)
        self.assert_fails(1, ["only in the measures"], "-", "--goal", "throughput(fail)", net=UNIT)
        self.assert_fails(1, ["ce"], "-", "--measure", "mean(down)", "--method", "bounds", net=UNIT)

    def test_results_of_rewards_merge_and_the_net_exports(self):
        net, folder = QUEUE + "measure mean(2 * throughput(come) - 4 * q, 3)", self.scratch()
        for seed in 1, 2:
            asked = ["--method", "mc", "--runs", 2000, "--seed", seed, "--json"]
            spnrare("-", *asked, "-o", folder / f"{seed}.json", net=net)
        (merged,) = spnrare_json("merge", *folder.glob("*.json"))["results"]
        self.assertLess(merged["interval"][1], 0)
        text = spnrare("export", "-", "--to", "spn", net=net).stdout
        self.assertEqual(spnrare_json("check", "-", net=text)["measures"], [merged["measure"]])


class Questions(Case):
    def test_the_goal_counts_only_within_the_window(self):
        truth = down_at(1) - (1 - down_at(1)) * math.expm1(-0.5 * 2)
        for method in "exact", "mc", "ce", "path", "aggregate", "auto":
            with self.subTest(method):
                asked = ["--measure", "reach(1, 3)", "--taboo", "false", "--method", method]
                self.assert_meets(self.result("-", *asked, net=UNIT), truth)

    def test_the_taboo_set_counts_before_the_window_too(self):
        stays = (math.exp(-0.5) - math.exp(-2)) / 3
        result = self.result("-", "--measure", "reach(1, 1/0)", net=UNIT)
        self.assert_meets(result, stays + math.exp(-0.5))

    def test_deadlock_and_enabled_are_conditions(self):
        net = """place a = 2 transition go[i in 1..2]: i * a -> rate i * (a < 3) """
        for goal, mean in (
            ("deadlock", 2 / 3),
            ("not enabled(go[2])", 1 / 3),
            ("!enabled(go)", 2 / 3),
        ):
            self.assert_meets(self.result("-", "--goal", goal, "--measure", "mttf", net=net), mean)
        self.assert_fails(1, ["after the last"], "-", net="place a goal deadlock " + net[12:])

    def test_a_net_keeps_its_own_names(self):
        net = """param mean = 2 param enabled = 3 place deadlock place throughput
            transition accumulated: -> deadlock rate mean * enabled goal deadlock measure mttf"""
        self.assert_meets(self.result("-", net=net), 1 / 6)

    def test_a_definition_may_serve_an_option_alone(self):
        asked = ["-", "--measure", "point_unavailability(T)", "-D", "T=1,2"]
        for result, time in zip(spnrare_json(*asked, net=UNIT)["results"], (1, 2)):
            self.assert_meets(result, down_at(time))
        self.assert_fails(1, ["no parameter 'U'"], *asked, "-D", "U=1", net=UNIT)


class Curves(Case):
    def test_each_point_meets_its_closed_form(self):
        pair = """place d[1..2] transition f[i in 1..2]: -> d[i] when d[i] == 0 rate 0.5
            transition r[i in 1..2]: d[i] -> rate 2 goal d[1] + d[2] == 2"""
        for net, measure, truth in (
            (UNIT, "unreliability(2)", lambda t: -math.expm1(-0.5 * t)),
            (UNIT, "point_unavailability(2e6)", down_at),
            (UNIT, "interval_unavailability(2)", lambda t: downtime_until(t) / t),
            (UNIT, "accumulated(3 - down, 2)", lambda t: 3 * t - downtime_until(t)),
            (pair, "point_unavailability(2)", lambda t: down_at(t) ** 2),
        ):
            for method in "auto", "mc" if "e6" not in measure else "exact":
                asked = ["-", "--measure", measure, "--curve", 4, "--method", method, "--seed", 1]
                points = spnrare_json(*asked, "--precision", 0.05, net=net)["results"]
                self.assertEqual([4 * p["time"] / points[-1]["time"] for p in points], [1, 2, 3, 4])
                for point in points:
                    with self.subTest(measure=point["measure"], method=method):
                        self.assert_meets(point, truth(point["time"]))

    def test_plain_runs_give_all_the_points_at_once(self):
        for measure, truth in (
            ("unreliability(2)", lambda t: -math.expm1(-0.5 * t)),
            ("reach(2)", lambda t: -math.expm1(-0.5 * t)),
            ("reach(1, 3)", lambda t: 1 - (1 - down_at(1)) * math.exp(-0.5 * (t - 1))),
            ("mean(down - 2 * (down == 0), 2)", lambda t: 3 * down_at(t) - 2),
        ):
            asked = ["-", "--measure", measure, "--curve", 40, "--method", "mc", "--seed", 1]
            asked += ["--taboo", "false"]
            points = spnrare_json(*asked, "--precision", 0.02, net=UNIT)["results"]
            self.assertEqual(len({(point["runs"], point["steps"]) for point in points}), 1)
            for point in points[3::4]:
                with self.subTest(measure=point["measure"]):
                    self.assertAlmostEqual(point["estimate"], truth(point["time"]),
                                           delta=4 * point["std_error"])
            alone = spnrare_json(*asked, "--precision", 0.02, "--threads", 1, net=UNIT)["results"]
            self.assertEqual(list(map(digits, alone)), list(map(digits, points)))

    def test_a_run_that_has_met_the_taboo_set_adds_to_no_later_point(self):
        net = """place a place b transition f: -> a when a == 0 rate 1
            transition g: -> b when b == 0 rate 3 goal a taboo b measure reach(2)"""
        asked = ["-", "--curve", 4, "--method", "mc", "--seed", 1, "--precision", 0.03]
        for point in spnrare_json(*asked, net=net)["results"]:
            self.assert_meets(point, -math.expm1(-4 * point["time"]) / 4)

    def test_auto_estimates_anew_what_its_plain_runs_seldom_see(self):
        net = "place n transition t: -> n rate 5 goal n >= 6 measure unreliability(1)"
        points = spnrare_json("-", "--curve", 10, "--runs", 20000, "--seed", 1, net=net)["results"]
        for point in points[0], points[-1]:
            mean = 5 * point["time"]
            truth = 1 - math.exp(-mean) * sum(mean**k / math.factorial(k) for k in range(6))
            self.assert_meets(point, truth)

    def test_a_curve_by_uniformisation_or_by_ticks_equals_its_points(self):
        tested = ["nets/faults/proof_test.spn", "--measure", "point_unavailability({})"]
        lattice = ["nets/breakdown.spn", "--measure", "unreliability({})"]
        for (path, option, measure), horizon in (tested, 3e4), (lattice, 90):
            asked = [path, "--method", "exact", option]
            for point in spnrare_json(*asked, measure.format(horizon), "--curve", 3)["results"]:
                alone = self.result(*asked, measure.format(point["time"]))
                self.assertAlmostEqual(point["estimate"] / alone["estimate"], 1, delta=1e-8)

    def test_it_is_a_table_in_text_and_csv(self):
        asked = ["-", "--measure", "unreliability(2)", "--measure", "mttf", "--curve", 2]
        done = spnrare(*asked, "--quiet", net=UNIT)
        self.assertRegex(done.stdout, r"at 2 times\n  T .*\n  1 +exact +0\.3934693")
        self.assertIn("mttf has no horizon", done.stderr)
        rows = csv.DictReader(spnrare(*asked, "--csv", net=UNIT).stdout.splitlines())
        self.assertEqual([row["time"] for row in rows], ["1", "2", ""])
        self.assertNotIn("time", json.loads(spnrare("-", "--json", net=UNIT).stdout)["results"][0])
