"""Fault trees: each gate against a closed form, and random trees against a simulator."""

import csv
import re
import unittest
from math import erf, exp, log, sqrt

from random_trees import Simulator, Tree
from support import ROOT, Case, codes, spnrare, spnrare_json

OUTSIDE = ROOT.parent / "shared/outside"
EVENTS = "A lambda=1; B lambda=2; C lambda=3;"
A, B, C = 1 - exp(-1), 1 - exp(-2), 1 - exp(-3)  # have failed by the time 1


class TreeCase(Case):
    def assert_value(self, truth, tree, measure="mttf", *options, warns=False):
        with self.subTest(tree=tree, measure=measure):
            result = self.result("-", "--measure", measure, *options, net="toplevel T; " + tree)
            self.assertAlmostEqual(result["estimate"] / truth, 1, delta=1e-7)
            self.assertEqual("ambiguous" in codes(result), warns)

    def assert_ever(self, truth, tree, **options):
        self.assert_value(truth, tree, "reach", "--method", "exact", **options)


class Gates(TreeCase):
    def test_static_gates(self):
        two = A * B + A * C + B * C - 2 * A * B * C
        for gate, truth in ("and", A * B * C), ("or", 1 - exp(-6)), ("2of3", two), ("vot2", two):
            self.assert_value(truth, f"T {gate} A B C; {EVENTS}", "unreliability(1)")

    def test_a_common_cause_is_counted_once(self):
        tree = f"T and X Y; X or A C; Y or B C; {EVENTS}"
        self.assert_value(C + (1 - C) * A * B, tree, "unreliability(1)")

    def test_many_parts_with_a_common_cause_are_solved_apart(self):
        parts = "".join(f"X{i} or E{i} C; E{i} lambda={1 + i / 64};" for i in range(60))
        all_fail = 1
        for i in range(60):
            all_fail *= 1 - exp(-(1 + i / 64))
        tree = f"T and {' '.join(f'X{i}' for i in range(60))}; {parts} C lambda=1e-6;"
        truth = 1 - exp(-1e-6) * (1 - all_fail)
        self.assert_value(truth, tree, "unreliability(1)", "--method", "exact")

    def test_priority_gates(self):
        self.assert_ever(1 / 6 * 2 / 5, f"T pand A B C; {EVENTS}")
        self.assert_ever(1 / 6, f"T por A B C; {EVENTS}")
        self.assert_ever(1 / 3, f"T pand-excl A B; {EVENTS}")

    def test_children_that_fail_together_are_in_order_with_a_warning(self):
        tree = f"X or A C; Y or B C; {EVENTS}"
        self.assert_ever(4 / 6, f"T pand X Y; {tree}", warns=True)
        self.assert_ever(4 / 6, f"T por X Y; {tree}", warns=True)
        self.assert_ever(4 / 6, f"T pand<= X Y; {tree}")

    def test_restrictions(self):
        self.assert_value(1 + 1 / 2 + 1 / 3, f"T and A B C; S seq A B C; {EVENTS}")
        self.assert_value(1 + 1 / 2, f"T seq A B; {EVENTS}")
        self.assert_value(1 + 1 / 5, f"T or B C; S seq A T; {EVENTS}")
        self.assert_ever(1 / 3, f"T or A; M mutex A B; {EVENTS}")

    def test_dependencies(self):
        self.assert_value(1 / 4 + 1 / 5 - 1 / 6, f"T and A B; F fdep C A B; {EVENTS}")
        self.assert_value(1 / 4 + 1 / 5 - 1 / 6, f"T and A B; F fdep C T; {EVENTS}")
        self.assert_value(1 / 4 + 3 / 4 * 0.6, f"T or A; F pdep=0.4 C A; {EVENTS}")
        self.assert_value(1 / 3, f"T and A B; F fdep A B; G fdep B A; {EVENTS}")

    def test_dependents_fail_in_the_order_of_their_list_with_a_warning(self):
        self.assert_ever(4 / 6, f"T pand A B; F fdep C A B; {EVENTS}", warns=True)
        self.assert_ever(1 / 6, f"T pand A B; F fdep C B A; {EVENTS}", warns=True)

    def test_spares(self):
        for gate, dorm, rate in ("csp", 0, 0), ("wsp", 0.25, 0.5), ("hsp", 1, 2):
            truth = 1 + 1 / (1 + rate) / 2
            self.assert_value(truth, f"T {gate} A S; A lambda=1; S lambda=2 dorm={dorm};")
        self.assert_value(1.5, "T csp A S; A lambda=1; S lambda=2;", warns=True)

    def test_a_shared_spare_serves_the_first_that_needs_it(self):
        tree = "X csp A S; Y csp B S; A lambda=1; B lambda=1; S lambda=3 dorm=0;"
        self.assert_value(1 / 2 + 1 / 4, f"T or X Y; {tree}")
        self.assert_value(1 / 2 + 1 + 1 / 3 - 1 / 4, f"T and X Y; {tree}")
        self.assert_ever(1, f"T or X Y; {tree} F fdep C A B; C lambda=1;", warns=True)

    def test_nested_spares_wake_in_turn(self):
        tree = "T csp A X; X csp M C; M or B D; A lambda=1; B lambda=2 dorm=0; D lambda=2 dorm=0;"
        self.assert_value(1 + 1 / 4 + 1 / 3, tree + "C lambda=3 dorm=0;")


class Events(TreeCase):
    def test_lifetimes(self):
        self.assert_value(3 / 2, "T lambda=2 phases=3;")
        self.assert_value(0.2 * B, "T and P B; P prob=0.2; B lambda=2;", "unreliability(1)")
        self.assert_value(0.2 * B, "T lambda=2 prob=0.2;", "unreliability(1)")

    def test_lifetimes_that_are_not_exponential(self):
        normal = (1 + erf((log(2) - 0.5) / 0.8 / sqrt(2))) / 2
        for law, truth in ("rate=4 shape=2", 1 - exp(-1 / 4)), ("mean=0.5 stddev=0.8", normal):
            asked = ["-", "--measure", "unreliability(2)", "--precision", 0.03]
            self.assert_meets(self.result(*asked, net=f"toplevel T; T {law};"), truth)

    def test_repairs(self):
        tree = "T and A B; A lambda=1 repair=3; B lambda=2 repair=3;"
        self.assert_value(1 / 4 * 2 / 5, tree, "unavailability")

    def test_inspections(self):
        # A cycle is the lifetime, and then the wait for an inspection and for the repair.
        self.assert_value(1 / 5, "T lambda=1 interval=1; I 1insp4 T;", "unavailability")
        self.assert_value(3 / 7, "T lambda=1 interval=1 repair=2; I 1insp4 T;", "unavailability")
        self.assert_value(1 - B / 2, "T lambda=1 interval=1; I insp2 T;", "unavailability")
        # From the worn phase, the next inspection comes first with the probability 4/5.
        self.assert_value(5 * (1 + 1 / 5), "T lambda=1 phases=2 interval=1; I 1insp4 T;")
        self.assert_value(2, "T lambda=1 phases=2 interval=2; I 1insp4 T;")
        self.assert_value(2, "T lambda=1 phases=2; I 1insp4 T;")

    def test_what_is_likely_a_mistake_is_warned_of(self):
        for tree, measure, phrase in (
            ("T lambda=1 repair=2; I 1insp4 T;", "unavailability", "can never find"),
            ("T lambda=1; I 1insp4 T;", "unavailability", "never repaired"),
            ("T or A B; A lambda=1 interval=1; B lambda=1; I insp4 A B;", "mttf", "never find"),
            ("T lambda=0 prob=0.2;", "unreliability(1)", "never fails"),
            ("T and P A; P prob=0.1; A lambda=1 repair=1;", "reach", "at time 0"),
            ("T wsp A B; A lambda=1 cov=0.9; B lambda=1;", "mttf", "not the only"),
        ):
            done = spnrare("-", "--measure", measure, net="toplevel T;" + tree)
            self.assertIn(phrase, done.stderr)

    def test_runs_that_all_miss_a_rare_choice_at_the_start_warn(self):
        tree = "toplevel T; T or A P; A lambda=1 repair=100; P prob=1e-9;"
        asked = ["-", "--measure", "unavailability", "--method", "mc", "--precision", 0.1]
        self.assertIn("irreversible", codes(self.result(*asked, net=tree)))

    def test_parameters_can_be_set_swept_and_differentiated(self):
        tree = "param x; param y=2; toplevel T; T or A B; A lambda=2*x; B lambda=(x + y)/2;"
        results = spnrare_json("-", "-D", "x=1,2", "--sensitivity", "x", net=tree)["results"]
        for result, x in zip(results, (1, 2)):
            self.assertAlmostEqual(result["estimate"], 1 / (2.5 * x + 1))
            self.assertAlmostEqual(
                result["sensitivities"]["x"]["elasticity"], -2.5 * x / (2.5 * x + 1), 4
            )

    def test_the_options_can_name_any_element_even_one_that_no_longer_matters(self):
        tree = f"T pand A B C; X and A C; {EVENTS}"
        self.assert_value(A * C, tree, "unreliability(1)", "--goal", "X")
        self.assert_value(A + C, tree, "mean(A + C, 1)")


class RandomTrees(Case):
    def test_they_agree_with_the_simulator_and_warn_where_ties_matter(self):
        mattered = 0
        for seed in range(150):
            tree = Tree(seed)
            truth, other = (Simulator(tree, flag).unreliability(1) for flag in (False, True))
            asked = ["-", "--measure", "unreliability(1)", "--method", "exact"]
            with self.subTest(seed=seed):
                result = self.result(*asked, net=tree.text())
                self.assertAlmostEqual(result["estimate"], truth, delta=1e-8)
                if abs(truth - other) > 1e-9:
                    mattered += 1
                    self.assertIn("ambiguous", codes(result))
                if seed % 5 == 0:
                    net = spnrare("export", "--to", "spn", "-", net=tree.text()).stdout
                    self.assertAlmostEqual(
                        self.result(*asked, net=net)["estimate"], truth, delta=1e-8
                    )
        self.assertGreater(mattered, 0)


class Commands(Case):
    def test_the_default_is_the_mean_time_to_the_top_event(self):
        self.assertEqual(self.result("nets/plant.dft")["measure"], "mttf")

    def test_static_gates_are_conditions_and_irrelevant_events_stop(self):
        net = spnrare(
            "export", "--to", "spn", "-", net=f"toplevel T; T pand X C; X or A B; {EVENTS}"
        ).stdout
        self.assertEqual(re.findall(r"^place (\w+)", net, re.M), ["A", "B", "C", "T_failsafe"])
        self.assertIn("let X = A >= 1 or B >= 1", net)
        # Nothing; A or B, and then C; or C, and then the latch.
        self.assertEqual(spnrare_json("check", "-", net=net)["markings"], 7)

    def test_every_command_takes_a_tree(self):
        self.assertIn(
            "method    bfb",
            spnrare(
                "nets/plant.dft", "--method", "bfb", "--runs", 99, "--measure", "unreliability(9)"
            ).stdout,
        )
        for command in ["check"], ["zones"], ["compare", "--runs", 500], ["export", "--to", "pnml"]:
            done = spnrare(*command, "nets/plant.dft")
            self.assertEqual(done.returncode, 0, done.stderr)

    def test_the_report_draws_it_and_lists_its_sequences_by_name(self):
        tree = 'toplevel T; T or P "<b>"; P pand A B; A lambda=1; B lambda=2; "<b>" lambda=7;'
        path = self.scratch() / "tree.html"
        spnrare("report", "-", "-o", path, "--methods", "mc", "--runs", 10, net=tree)
        page = path.read_text()
        self.assertRegex(page.split("<h2>")[2], "(?s)^The fault tree.*<svg.*pand.*&lt;b&gt;")
        rows = re.findall(
            "<tr><td>(.*?)</td><td>(.*?)<", page.split("failure sequences")[1].split("<h2>")[0]
        )
        self.assertEqual(rows, [("&#60;b&#62;", "0.70"), ("A, then B", "0.022")])

    def test_a_fault_is_named_with_its_place(self):
        for tree, phrase in (
            (
                "T and A Bee; A lambda=1; Be lambda=1;",
                ":2:9: error: there is no gate or event 'Bee'; did you mean 'Be'",
            ),
            ("T and A\nA lambda=1;", "is a ';' missing"),
            ("T lambda=1", "expected ';' after '1'"),
            ("T lambda=0,5;", "decimal point"),
            ("T lambda=-1;", "at least 0"),
            ("T lamda=1;", "did you mean 'lambda'"),
            ("T dorm=1;", "needs a rate"),
            ("T lambda=x;", "no parameter 'x'"),
            ("param x; T lambda=x;", "-D x=VALUE"),
            ("T 2of3 A A; A lambda=1;", "has 2 children, not 3"),
            ("T or X; X or T;", "lies under itself"),
            ("T lambda=1; T lambda=2;", "already declared"),
            ("T lambda=1; R ru_f T;", "'ru_f' is not supported"),
            ("T lambda=1; F pdep=2 T T;", "from 0 to 1"),
            ("T pand< A X; X or A; A lambda=1;", "exclusive"),
            ("T lambda=1; /* ", "no end"),
            (
                "T or G0;" + "".join(f"G{i} or G{i + 1};" for i in range(400)) + "G400 lambda=1;",
                "limit of 300",
            ),
            (
                "T or G0;"
                + "".join(f"G{i} and G{i + 1} G{i + 1};" for i in range(40))
                + "G40 lambda=1;",
                "past the limit",
            ),
        ):
            with self.subTest(tree[:40]):
                self.assert_fails(1, [phrase, "^"], "check", "-", net="toplevel T;\n" + tree)
        self.assert_fails(1, ["no top event"], "-", net='"T" lambda=1;')


@unittest.skipUnless(OUTSIDE.exists(), "the benchmark files are not here")
class Published(Case):
    def test_their_values_are_met(self):
        with open(OUTSIDE / "values.tsv", encoding="utf-8") as file:
            rows = [
                row for row in csv.DictReader(file, delimiter="\t") if row["net"].endswith(".dft")
            ]
        self.assertTrue(rows)
        for row in rows:
            result = self.result(OUTSIDE / row["net"], *row["options"].split())
            self.assertAlmostEqual(
                result["estimate"] / float(row["value"]), 1, delta=float(row["slack"])
            )

    def test_aggregate_is_contradicted_where_it_misses_a_way_to_fail(self):
        tree = re.sub(r'"I" 2insp4.*', "", (OUTSIDE / "ftpp.4-2-true.dft").read_text())
        asked = ["-", "--measure", "unreliability(1)", "--precision", 0.05]
        # Nearly all of it is that two of three network elements pass both their phases.
        truth = 3 * (1.7e-5**2 / 2) ** 2
        self.assertAlmostEqual(self.result(*asked, net=tree)["estimate"] / truth, 1, delta=0.05)
        result = self.result(*asked, "--method", "aggregate", net=tree)
        self.assertTrue(
            abs(result["estimate"] / truth - 1) < 0.1 or "contradicted" in codes(result)
        )
