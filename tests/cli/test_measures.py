"""The samplers on every measure other than `reach`, and sensitivities."""

import math
import re

from support import Case, codes, concerns, digits, references, spnrare, spnrare_json

SAMPLERS = ("path", "zone", "bfb", "sfb", "bsfb", "dfb", "mc")
OTHER = ("mttf", "unavailability", "unreliability", "point_unavailability", "interval_unavailability")

ONE = """param eps = 0.05 param mu = 2 place down
    transition fail: -> down when down == 0 rate eps  transition mend: down -> rate mu
    goal down == 1"""

# Two kinds of unit share a repairer, and a fault may be missed.
SHARED = """param eps = 0.05 param mu = 1 place a place b place fault
    transition fail_a: -> fault when a < 2 rate (2 - a) * eps
    transition caught: fault -> a weight 1  transition missed: fault -> a + b when b < 2 weight eps
    transition fail_b: -> b when b < 2 rate (2 - b) * 2 * eps
    transition mend_a: a -> rate mu  transition mend_b: b -> when a == 0 rate 2 * mu
    goal a == 2 or b == 2"""

# The initial marking is never seen again.
BURN_IN = """param eps = 0.05 place new = 1 place down
    transition settle: new -> rate 0.5
    transition fail: -> down when down < 2 rate (1 + 3 * new) * eps  transition mend: down -> rate 1
    goal down == 2"""

NO_REPAIR = """param eps = 0.01 place down[1..2]
    transition fail[i in 1..2]: -> down[i] when down[i] < 2 rate i * eps role failure
    goal down[1] + down[2] >= 3"""

EVERY_MEASURE = ("reach(3)", "unreliability(6)", "mttf", "unavailability", "point_unavailability(4)",
                 "interval_unavailability(5)", "downtime_over(8, 1)")


def poisson(mean, count):
    return math.exp(count * math.log(mean) - mean - math.lgamma(count + 1))


def one_component(fail, mend, horizon, downtime):
    """Rubino 2017. More than D down is at most T - D up: the failures in that time up outnumber the
    repairs in D down."""
    both, settled = fail + mend, -math.expm1(-(fail + mend) * horizon)
    return {"mttf": 1 / fail, "unavailability": fail / both,
            f"unreliability({horizon})": -math.expm1(-fail * horizon),
            f"point_unavailability({horizon})": fail / both * settled,
            f"interval_unavailability({horizon})": fail / both * (1 - settled / (both * horizon)),
            f"downtime_over({horizon}, {downtime})": sum(
                poisson(mend * downtime, n) * poisson(fail * (horizon - downtime), k)
                for n in range(100) for k in range(n + 1, n + 40))}


class Measures(Case):
    def results(self, net, measures, *options):
        asked = [word for measure in measures for word in ("--measure", measure)]
        return spnrare_json("-", *asked, "--seed", 1, *options, net=net)["results"]

    def assert_all_meet(self, results, truths):
        for result, truth in zip(results, truths, strict=True):
            with self.subTest(method=result["method"], measure=result["measure"]):
                self.assert_meets(result, truth, errors=4.5)
                self.assertLess(result["rel_error"], 0.15)

    def test_the_default_and_path_meet_every_row(self):
        for row in references(*OTHER):
            for method in ("auto", "path") if row.net not in ("standby", "wear_out") else ():
                with self.subTest(row, method=method):
                    result = self.result(*row.arguments, "--measure", row.measure, "--method", method)
                    self.assert_meets(result, row.value)
                    self.assertLessEqual(1.96 * result["rel_error"], 0.01)
                    self.assertLessEqual(set(concerns(result)), {"no-variance"} if method == "path" else set())

    def test_every_sampler_meets_the_closed_forms_of_one_component(self):
        truths = one_component(0.05, 2, 3, 0.5)
        for method in SAMPLERS:
            self.assert_all_meet(self.results(ONE, truths, "--method", method, "--runs", 30000), truths.values())

    def test_every_sampler_agrees_with_exact(self):
        for net in (SHARED, BURN_IN, NO_REPAIR):
            measures = [m for m in EVERY_MEASURE if net != NO_REPAIR or m != "reach(3)"]
            options = ["-D", "eps=0.1"]
            truths = [result["estimate"] for result in self.results(net, measures, "--method", "exact", *options)]
            for method in SAMPLERS:
                self.assert_all_meet(self.results(net, measures, "--method", method, "--runs", 20000, *options), truths)

    def test_path_is_precise_in_few_runs_whatever_the_horizon(self):
        for horizon in ("1e-6", "0.1", "1e3", "1e11", "1e14"):
            measures = [f"{name}({horizon})" for name in OTHER[2:]]
            asked = ["nets/group_repair.spn", "-D", "batch=1", "-D", "n=3", "-D", "eps=1e-6"]
            for measure in measures:
                truth = self.result(*asked, "--measure", measure, "--method", "exact")["estimate"]
                self.assert_all_meet([self.result(*asked, "--measure", measure, "--method", "path", "--runs", 3000)], [truth])

    def test_a_precision_that_a_far_horizon_rules_out_is_told_of(self):
        net = """place down goal down == 2 transition mend: down -> rate 1
            transition fail: -> down rate if down == 0 then 0.001 else 1e-7"""
        asked = ["-", "--method", "path", "--measure", "unreliability(1.1e8)", "--precision"]
        self.assertEqual(concerns(self.result(*asked, 1e-4, net=net)), ["precision-limit"])
        self.assertEqual(concerns(self.result(*asked, 1e-3, net=net)), [])

    def test_a_taboo_marking_that_is_left_at_once_is_told_of(self):
        net = """place start = 1 place up place down goal down == 2
            transition go: start -> 2*up weight 1
            transition fail: up -> down rate 0.25
            transition mend: down -> up rate 0.75\n"""
        for method in "auto", "mc":
            self.assertIn("vanishing-taboo", codes(self.result("-", "--method", method, net=net)))
        self.assertEqual(concerns(self.result("-", "--taboo", "false", net=net)), [])
        returning = net + "transition again: 2*up -> start rate 1"
        result = self.result("-", net=returning)
        self.assert_meets(result, 1 / 17)
        self.assertEqual(concerns(result), [])

    def test_a_long_downtime_is_seen(self):
        truths = one_component(1e-6, 2, 100, 20)
        self.assert_all_meet(self.results(ONE, ["downtime_over(100, 20)"], "--method", "path", "-D", "eps=1e-6"),
                             [truths["downtime_over(100, 20)"]])

    def test_a_rare_failure_with_a_long_repair_is_not_missed(self):
        net = """param eps = 1e-3 place down place crash
            transition fail: -> down when down + crash == 0 rate eps  transition mend: down -> rate 1
            transition burn: -> crash when down + crash == 0 rate eps^3  transition build: crash -> rate 1e-7
            goal down + crash > 0"""
        result = self.results(net, ["unavailability"], "--method", "path")[0]
        self.assertAlmostEqual(result["estimate"] / (0.011 / 1.011), 1, delta=0.03)

    def test_the_mean_time_is_infinite_if_a_rare_path_escapes(self):
        net = """param eps = 1e-6 place x place safe
            transition up: -> x when safe == 0 rate eps  transition down: x -> rate 1
            transition escape: -> safe when x == 100000 rate eps  goal x >= 100001"""
        (result,) = self.results(net, ["mttf"], "--method", "path")
        self.assertEqual((result["estimate"], codes(result)), (None, ["may-never-fail"]))

    def test_unavailability_is_refused_where_a_rare_path_never_comes_back(self):
        net = SHARED + " place lost transition lose: -> lost when lost == 0 and a == 1 rate eps^9"
        self.assert_fails(1, ["does not always come back", "exact"], "-", "--measure", "unavailability",
                          "--method", "path", net=net)

    def test_threads_change_no_digit(self):
        self.assertEqual(*[[digits(result) for result in self.results(
            SHARED, EVERY_MEASURE, "--method", "path", "--runs", 20000, "--threads", threads,
            "--sensitivity", "all")] for threads in (1, 3)])


class Biasing(Case):
    def test_simple_biasing_grows_worse_as_eps_falls_and_balanced_does_not(self):
        def error(method, eps):
            return self.result("nets/unbalanced.spn", "-D", f"eps={eps}", "--method", method, "--runs", "1e6")["rel_error"]
        simple, balanced = ([error(method, eps) for eps in (0.1, 0.01, 0.001)] for method in ("sfb", "bfb"))
        self.assertTrue(simple[2] > 2 * simple[1] > 4 * simple[0], simple)
        self.assertLess(balanced[2], 1.1 * balanced[1])

    def test_the_biasing_share_is_that_of_the_hits_of_one_race(self):
        net = "param eps = 1e-3 place a = 1 place b transition win: a -> b rate eps " \
              "transition lose: a -> rate 1 goal b == 1"
        for method in ("sfb", "bfb", "bsfb", "dfb"):
            result = self.result("-", "--method", method, "--bias", 0.8, "--runs", 10000, net=net)
            self.assertAlmostEqual(result["hits"], 8000, delta=4 * 40)


class Sensitivities(Case):
    def test_the_derivative_of_the_database_meets_its_reference(self):
        (row,) = references("d_unavailability/d_eps")
        for method in ("auto", "path", "bfb"):
            found = self.result(*row.arguments, "--measure", "unavailability", "--sensitivity", "eps",
                                "--method", method)["sensitivities"]["eps"]
            self.assertAlmostEqual(found["estimate"], float(row.value), delta=4 * found["std_error"])
            self.assertAlmostEqual(found["elasticity"], 2, delta=0.05)

    def test_likelihood_ratios_meet_the_closed_forms(self):
        truths = one_component(0.05, 2, 3, 0.5)
        moved = {"eps": one_component(0.05 + 1e-7, 2, 3, 0.5), "mu": one_component(0.05, 2 + 1e-7, 3, 0.5)}
        for method in ("path", "bfb", "mc", "exact"):
            results = Measures.results(self, ONE, truths, "--method", method, "--runs", 50000, "--sensitivity", "eps,mu")
            for result, measure in zip(results, truths):
                for name, found in result["sensitivities"].items():
                    with self.subTest(method=method, measure=measure, by=name):
                        truth = (moved[name][measure] - truths[measure]) / 1e-7
                        self.assertAlmostEqual(found["estimate"], truth, delta=4.5 * found["std_error"] + 1e-5 * abs(truth))
                self.assertEqual(len(result["sensitivities"]), 2)

    def test_likelihood_ratios_agree_with_exact_where_the_start_is_not_home(self):
        for net in (SHARED, BURN_IN):
            exact, sampled = (Measures.results(self, net, ["reach", *EVERY_MEASURE], "--method", method, "--runs", 30000,
                                               "--sensitivity", "eps") for method in ("exact", "path"))
            for truth, result in zip(exact, sampled):
                found, truth = result["sensitivities"]["eps"], truth["sensitivities"]["eps"]
                self.assertAlmostEqual(found["estimate"], truth["estimate"], msg=result["measure"],
                                       delta=4.5 * (found["std_error"] + truth["std_error"]))

    def test_a_list_gives_one_derivative_each_ranked_by_elasticity(self):
        found = self.result("nets/multicomponent.spn", "--sensitivity", "lambda")["sensitivities"]
        sizes = [abs(one["elasticity"]) for one in found.values()]
        self.assertEqual((len(found), next(iter(found)), sizes), (6, "lambda[4]", sorted(sizes, reverse=True)))

    def test_a_parameter_without_a_derivative_is_refused(self):
        for name, phrase in (("n", "guard"), ("nothing", "no parameter")):
            self.assert_fails(1, [phrase], "nets/database.spn", "--sensitivity", name)


class Output(Case):
    def test_an_unavailability_shows_its_nines(self):
        self.assertIn("(5.46 nines)", spnrare("nets/database.spn", "--measure", "unavailability").stdout)

    def test_the_measures_of_a_file_share_one_zone_graph(self):
        text = spnrare("nets/database.spn", "--method", "path").stdout
        self.assertEqual((len(re.findall("zone graph", text)), len(re.findall("method +path", text))), (1, 4))

    def test_a_method_that_does_not_fit_names_those_that_do(self):
        self.assert_fails(1, ["cannot answer mttf", "path", "exact"], "nets/shocks.spn", "--measure", "mttf", "--method", "hybrid")
