"""JANI files: their values against closed forms and published ones, and what is refused."""

import json
import math
import unittest

from support import ROOT, Case, spnrare, spnrare_json

PUMP = ROOT / "tests/formats/pump.jani"
OUTSIDE = ROOT.parent / "shared/outside"


def op(name, left, right):
    return {"op": name, "left": left, "right": right}


def variable(name, start, least, most):
    return {"name": name, "initial-value": start,
            "type": {"kind": "bounded", "base": "int", "lower-bound": least, "upper-bound": most}}


def edge(guard, rate, **values):
    assignments = [{"ref": name, "value": value} for name, value in values.items()]
    return {"location": "l", "guard": {"exp": guard}, "rate": {"exp": rate},
            "destinations": [{"location": "l", "assignments": assignments}]}


def model(variables, edges, values):
    asked = {"op": "filter", "fun": "values", "states": {"op": "initial"}, "values": values}
    return {"jani-version": 1, "name": "m", "type": "ctmc", "variables": variables,
            "automata": [{"name": "a", "locations": [{"name": "l"}], "initial-locations": ["l"],
                          "edges": edges}],
            "system": {"elements": [{"automaton": "a"}]},
            "properties": [{"name": "p", "expression": asked}]}


def time_until(goal):
    return {"op": "Emin", "exp": 1, "accumulate": ["time"], "reach": goal}


def until(left, right, **bounds):
    return {"op": "Pmin", "exp": op("U", left, right) | ({"time-bounds": bounds} if bounds else {})}


def switch(values):
    """x goes from 0 to 1 at rate 1, and back at rate 3."""
    return model([variable("x", 0, 0, 1)],
                 [edge(op("=", "x", 0), 1, x=1), edge(op("=", "x", 1), 3, x=0)], values)


def fork(values):
    """x goes from 0 to 1 at rate 1 or to 2 at rate 3, and from 2 to 1 at rate 1."""
    return model([variable("x", 0, 0, 2)],
                 [edge(op("=", "x", 0), 1, x=1), edge(op("=", "x", 0), 3, x=2),
                  edge(op("=", "x", 2), 1, x=1)], values)


ON = op("=", "x", 1)


def result(*arguments, net=None):
    return spnrare_json("run", *arguments, net=net)["results"][0]


class Jani(Case):
    def assert_value(self, document, expected):
        found = result("-", net=json.dumps(document))
        self.assertAlmostEqual(float(found["estimate"]), expected, delta=1e-7 * expected)

    def assert_refused(self, document, *words, arguments=()):
        done = spnrare("run", "-", *arguments, net=json.dumps(document, indent=1))
        self.assertNotEqual(done.returncode, 0)
        for word in words:
            self.assertIn(word, done.stderr)

    def test_each_kind_of_property_meets_its_closed_form(self):
        at_two = (1 - math.exp(-8)) / 4
        spent = {"op": "Emin", "exp": {"op": "ite", "if": ON, "then": 1, "else": 0},
                 "accumulate": ["time"], "time-instant": 2}
        for document, expected in [
            (switch({"op": "Smin", "exp": ON}), 1 / 4),
            (switch(time_until(ON)), 1),
            (switch(until(True, ON, upper=2)), 1 - math.exp(-2)),
            (switch(until(True, ON, lower=2, upper=2)), at_two),
            (switch(op("/", spent, 2)), 1 / 4 - at_two / 8),
            (switch(spent | {"exp": spent["exp"] | {"then": 0.5}}), 1 / 4 - at_two / 8),
            (fork(until(True, op("=", "x", 2))), 3 / 4),
            (fork(until(op("≠", "x", 2), ON)), 1 / 4),
            (fork(until(op("≠", "x", 2), ON, upper=2)), at_two),
        ]:
            with self.subTest(document["properties"]):
                self.assert_value(document, expected)

    def test_until_tests_the_first_state(self):
        self.assert_value(fork(until(op("≠", "x", 0), ON)), 0)
        self.assert_value(fork(until(op("≠", "x", 0), ON, upper=1)), 0)
        self.assert_value(fork(until(False, op("=", "x", 0))), 1)

    def test_assignments_are_simultaneous_and_may_be_negative(self):
        # (x, y) goes (-2, 1), (1, -1), (-1, 2), at rates 3, 2.
        step = edge(op("<", "y", 2), op("+", {"op": "abs", "exp": "x"}, 1),
                    x="y", y=op("+", "x", 1))
        self.assert_value(model([variable("x", -2, -2, 2), variable("y", 1, -2, 2)], [step],
                                time_until(op("=", "y", 2))), 1 / 3 + 1 / 2)

    def test_derived_operators_have_their_values(self):
        for rate, expected in [({"op": "trc", "exp": 2.7}, 2), (op("log", 8, 2), 3),
                               (op("-", 0, {"op": "trc", "exp": -2.7}), 2), (op("%", 7, 4), 3),
                               (op("-", 3, {"op": "sgn", "exp": -5}), 4), (op("pow", 2, 3), 8),
                               ({"op": "ite", "if": op("⇒", True, False), "then": 1, "else": 5}, 5),
                               ({"constant": "π"}, math.pi)]:
            with self.subTest(rate):
                self.assert_value(model([variable("x", 0, 0, 1)], [edge(True, rate, x=1)],
                                        time_until(ON)), 1 / expected)

    def test_synchronised_rates_multiply_as_in_the_same_net_written_by_hand(self):
        by_hand = """place down place here
            transition fail: -> down when down < 2 rate 0.01 * (2 - down)
            transition come: -> here when here == 0 rate 0.25
            transition mend: down + here -> rate 6
            goal down == 2 measure mttf"""
        ratio = float(result(PUMP, "--property", "life")["estimate"]) / \
            float(result("-", net=by_hand)["estimate"])
        self.assertAlmostEqual(ratio, 1)

    def test_a_label_follows_the_location_and_the_result_names_its_property(self):
        found = result(PUMP, "--property", "arrival", "-D", "T=2")
        self.assertAlmostEqual(float(found["estimate"]), 1 - math.exp(-0.5))
        self.assertEqual((found["property"], found["measure"]), ("arrival", "unreliability(2)"))

    def test_every_encoding_reads_the_same(self):
        path = self.scratch() / "pump.jani"
        text = PUMP.read_text(encoding="utf-8").replace("\n", "\r\n")
        for data in (text.encode("utf-8-sig"), text.encode("utf-16"),
                     text.replace("≥", "\\u2265").encode("cp1252")):
            path.write_bytes(data)
            found = result(path, "--property", "arrival", "-D", "T=2")
            self.assertAlmostEqual(float(found["estimate"]), 1 - math.exp(-0.5))

    def test_what_is_missing_from_the_command_is_named(self):
        pump = json.loads(PUMP.read_text(encoding="utf-8"))
        self.assert_refused(pump, "one of: arrival, life, cost\n", arguments=["--property", "lfe"])
        self.assert_refused(pump, "-D T=", arguments=["--property", "arrival"])
        self.assert_refused(pump, "without a goal", "$.properties[2]",
                            arguments=["--property", "cost", "--measure", "mttf"])

    def test_leaving_the_bounds_is_an_error(self):
        for change, words in ((1, "above its upper bound 2"), (-1, "below its lower bound -1")):
            self.assert_refused(model([variable("x", 0, -1, 2)],
                                      [edge(True, 1, x=op("+", "x", change))],
                                      {"op": "Smin", "exp": ON}), "'x'", words)

    def test_what_cannot_be_expressed_is_refused_by_name_and_place(self):
        sound = switch(time_until(ON))
        counter = [{"name": "x", "type": "int", "initial-value": 0}]
        halved = edge(True, 1, x=1)
        halved["destinations"][0]["probability"] = {"exp": 0.5}
        for document, *words in [
            (sound | {"type": "mdp"}, "'mdp'", "nondeterminism", ":1:1"),
            (sound | {"variables": [{"name": "x", "type": "clock"}]}, "clock", "$.variables[0]"),
            (sound | {"variables": [{"name": "x", "type": "int"}]}, "initial value"),
            (sound | {"restrict-initial": {"exp": ON}}, "restrict-initial"),
            (model(counter, [halved], time_until(ON)), "add up to 0.5"),
            (model(counter, [edge(True, {"op": "sin", "exp": 1})], time_until(ON)), "'sin'"),
            (switch(until(True, ON, lower=-1)), "lower time bound"),
            (switch({"op": "Pmin", "exp": op("U", True, ON) | {"step-bounds": {}}}), "step-bounds"),
        ]:
            with self.subTest(words):
                self.assert_refused(document, *words)

    @unittest.skipUnless((OUTSIDE / "cluster.jani").exists(), "needs the benchmark files")
    def test_published_values_are_met(self):
        for name, constant, asked, expected in [
            ("cluster", "N=2", "premium_steady", 0.9999615335623628),
            ("embedded", "MAX_COUNT=2", "actuators", 0.08767819037331588),
            ("embedded", "MAX_COUNT=2", "main", 0.048417523169789894),
        ]:
            found = result(OUTSIDE / f"{name}.jani", "-D", constant, "--property", asked, "--method", "exact")
            self.assertAlmostEqual(float(found["estimate"]), expected, delta=2e-9)

    @unittest.skipUnless((OUTSIDE / "embedded.jani").exists(), "needs the benchmark files")
    def test_the_default_is_not_settled_by_a_few_runs_between_wide_bounds(self):
        """The value is PRISM's."""
        found = self.result(OUTSIDE / "embedded.jani", "-D", "MAX_COUNT=4", "-D", "T=12", "--property", "main")
        self.assertLess(found["rel_error"], 0.006)
        self.assertAlmostEqual(found["estimate"] / 0.05381162, 1, delta=4 * found["rel_error"] + 1e-6)
