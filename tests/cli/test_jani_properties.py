"""JANI's rewards, intervals of time and thresholds, and all the properties of a file at once."""

import csv
import json
import math

from support import Case, spnrare, spnrare_json
from test_jani import ON, edge, fork, model, op, switch, time_until, until, variable

AT_TWO = (1 - math.exp(-8)) / 4  # that the switch is on at time 2
UP_TO_TWO = 1 / 2 - AT_TWO / 4  # how long it has been on by then
BOTH = ["time", "steps"]


def expected(exp, accumulate=None, **ending):
    ending = {{"time": "time-instant"}.get(key, key): value for key, value in ending.items()}
    return {"op": "Emin", "exp": exp} | ending | ({"accumulate": accumulate} if accumulate else {})


def paid(values, start=0):
    """The switch, where r is 2 + 3 x in a state, and 5 + x in the step that turns it off."""
    document = switch(values)
    document["variables"] += [
        {"name": "r", "type": "real", "transient": True, "initial-value": start}
    ]
    (automaton,) = document["automata"]
    automaton["locations"][0]["transient-values"] = [
        {"ref": "r", "value": op("+", 2, op("*", 3, "x"))}
    ]
    automaton["edges"][1] = edge(ON, 3, x=0, r=op("+", 5, "x"))
    return document


def with_properties(document, **named):
    (first,) = document["properties"]
    properties = [
        {"name": name, "expression": first["expression"] | {"values": values}}
        for name, values in named.items()
    ]
    return json.dumps(document | {"properties": properties})


def pair(first, second, values, **element):
    """Two automata whose edges all take part in one action."""
    document = model([variable("x", 0, 0, 3), variable("y", 0, 0, 1)], [], values)
    (automaton,) = document["automata"]
    return document | {
        "actions": [{"name": "go"}],
        "automata": [
            automaton | {"name": name, "edges": [one | {"action": "go"} for one in edges]}
            for name, edges in (("a", first), ("b", second))
        ],
        "system": {
            "elements": [{"automaton": "a"}, {"automaton": "b"} | element],
            "syncs": [{"synchronise": ["go", "go"]}],
        },
    }


class PropertyCase(Case):
    def answer(self, document, *arguments):
        return self.result("-", "--time-limit", 10, *arguments, net=json.dumps(document))

    def assert_value(self, document, truth, measure="", *arguments):
        with self.subTest(document["properties"][0]["expression"]["values"]):
            found = self.answer(document, *arguments)
            self.assertAlmostEqual(found["estimate"], truth, delta=1e-7 * abs(truth))
            self.assertTrue(found["measure"].startswith(measure), found["measure"])

    def assert_refused(self, document, *phrases):
        self.assert_fails(1, phrases, "-", net=json.dumps(document))


class Rewards(PropertyCase):
    def test_locations_earn_over_time_and_edges_over_steps(self):
        over_time, over_steps = 4 + 3 * UP_TO_TWO, 6 * 3 * UP_TO_TWO
        for accumulate, truth in (
            (["time"], over_time),
            (["steps"], over_steps),
            (BOTH, over_time + over_steps),
        ):
            self.assert_value(paid(expected("r", accumulate, time=2)), truth, "accumulated(")
        self.assert_value(paid(op("/", expected("r", ["steps"], time=2), 4)), over_steps / 4)

    def test_steps_earn_nothing_at_an_instant(self):
        self.assert_value(paid(expected("r", time=2)), 2 + 3 * AT_TWO, "mean(")

    def test_the_long_run_counts_both_unless_it_is_told_which(self):
        long_run = {"op": "Smin", "exp": "r"}
        self.assert_value(paid(long_run), 11 / 4 + 18 / 4, "mean(")
        self.assert_value(paid(long_run | {"accumulate": ["time"]}), 11 / 4)
        self.assert_value(paid(long_run | {"exp": op("-", 0, "r")}), -29 / 4)
        self.assert_value(fork(long_run | {"exp": op("+", "x", 2)}), 3)

    def test_a_step_that_sets_nothing_earns_the_initial_value(self):
        truth = 6 * 3 * UP_TO_TWO + 7 * (2 - UP_TO_TWO)
        self.assert_value(paid(expected("r", ["steps"], time=2), start=7), truth)

    def test_the_step_into_the_goal_counts(self):
        self.assert_value(fork(expected(1, ["steps"], reach=ON)), 7 / 4, "accumulated(")
        self.assert_value(fork(expected(1, BOTH, reach=ON)), 11 / 4)
        self.assert_value(fork(expected("x", ["time"], reach=ON)), 3 / 2)

    def test_a_condition_keeps_its_plain_measure(self):
        self.assert_value(switch({"op": "Smin", "exp": ON}), 1 / 4, "unavailability")
        self.assert_value(switch(expected(ON, time=2)), AT_TWO, "point_unavailability(2)")
        self.assert_value(switch(time_until(ON)), 1, "mttf")
        share = op("/", expected(ON, ["time"], time=2), 2)
        self.assert_value(switch(share), UP_TO_TWO / 2, "interval_unavailability(2)")

    def test_a_reward_of_the_command_line_needs_no_property(self):
        net = with_properties(switch(None), a=time_until(ON), b=until(True, ON))
        found = self.result("-", "--measure", "mean(x)", net=net)
        self.assertAlmostEqual(found["estimate"], 1 / 4)
        self.assert_fails(1, ["one of: a, b"], "-", "--measure", "accumulated(x)", net=net)

    def test_a_reward_with_no_one_meaning_is_refused(self):
        self.assert_refused(paid(expected("x", ["steps"], time=2)), "'x'", "not transient")
        self.assert_refused(paid(expected("r", ["exit"], time=2)), "'exit'")
        self.assert_refused(paid(expected("r", ["time"])), "exactly one")
        self.assert_refused(paid(expected("r", reach=ON)), "'accumulate'")
        self.assert_refused(paid({"op": "Smin", "exp": "r"}, start=1), "'accumulate'")
        self.assert_refused(paid({"op": "Smin", "exp": op(">", "r", 3)}), "edges set")
        twice = pair([edge(True, 1, r=1)], [edge(True, 1, r=2)], {"op": "Smin", "exp": "r"})
        twice["variables"].append(paid(None)["variables"][1])
        self.assert_refused(twice, "'r' is assigned twice")


class Intervals(PropertyCase):
    def test_the_goal_counts_only_within_the_interval(self):
        off_at_one = 1 - (1 - math.exp(-4)) / 4
        within = until(True, ON, lower=1, upper=2)
        self.assert_value(switch(within), 1 - off_at_one * math.exp(-1), "reach(1, 2)")
        self.assert_value(fork(until(op("≠", "x", 2), ON, lower=1)), 1 / 4, "reach(1, 1/0)")

    def test_the_left_side_must_hold_until_the_interval_begins(self):
        off = op("=", "x", 0)
        self.assert_value(switch(until(off, ON, lower=1, upper=2)), math.exp(-1) - math.exp(-2))
        self.assert_value(switch(until(off, off, lower=1, upper=1)), math.exp(-1))
        self.assert_value(fork(until(op("≠", "x", 2), ON, lower=2, upper=2)), AT_TWO)

    def test_a_start_that_fails_the_left_side_fails_unless_the_goal_counts_at_once(self):
        off = op("=", "x", 0)
        self.assert_value(switch(until(ON, off, lower=1)), 0)
        self.assert_value(switch(until(ON, off, lower=1, upper=2)), 0)
        self.assert_value(switch(until(ON, off, upper=2, **{"lower-exclusive": True})), 0)
        self.assert_value(switch(until(ON, off, upper=2)), 1)

    def test_an_empty_interval_is_refused(self):
        self.assert_refused(switch(until(True, ON, lower=2, upper=1)), "empty")
        open_point = until(True, ON, lower=1, upper=1, **{"lower-exclusive": True})
        self.assert_refused(switch(open_point), "empty")


class Thresholds(PropertyCase):
    def test_a_threshold_may_stand_on_either_side(self):
        share = {"op": "Smin", "exp": ON}
        for relation, verdict in ("<", True), ("≤", True), (">", False), ("≥", False):
            found = self.answer(switch(op(relation, share, 0.3)))
            self.assertAlmostEqual(found["estimate"], 1 / 4)
            self.assertIs(found["verdict"], verdict)
            self.assertIs(self.answer(switch(op(relation, 0.3, share)))["verdict"], not verdict)

    def test_two_values_are_not_compared(self):
        self.assert_refused(switch(op("<", time_until(ON), time_until(ON))), "'Emin'")


class Models(PropertyCase):
    def test_an_input_enabled_automaton_never_blocks(self):
        first, second = [edge(op("<", "x", 3), 2, x=op("+", "x", 1))], [
            edge(op("=", "y", 0), 4, y=1)
        ]
        end = time_until(op("=", "x", 3))
        self.assert_value(pair(first, second, end, **{"input-enable": ["go"]}), 1 / 8 + 1)
        self.assert_value(pair(first, [], end, **{"input-enable": ["go"]}), 3 / 2)
        self.assert_refused(pair(first, [], end, **{"input-enable": ["og"]}), "'og'")
        self.assert_refused(pair(first, [], end, **{"input-enable": "go"}), "list of actions")

    def test_rounded_probabilities_are_normalised(self):
        step = edge(op("=", "x", 0), 1)
        step["destinations"] = [
            edge(True, 1, x=x)["destinations"][0] | {"probability": {"exp": 0.333333}}
            for x in (1, 2, 3)
        ]
        self.assert_value(model([variable("x", 0, 0, 3)], [step], time_until(op(">", "x", 0))), 1)

    def test_unbounded_variables_may_be_reset_and_added(self):
        counters = [{"name": name, "type": "int", "initial-value": 1} for name in "xy"]
        # (x, y) goes (1, 1), (2, 1), (3, 2), (5, 3), (8, 5), at the rate x.
        step = edge(True, "x", x=op("+", "x", "y"), y="x")
        end = time_until(op("≥", "x", 8))
        self.assert_value(model(counters, [step], end), 1 + 1 / 2 + 1 / 3 + 1 / 5)
        edges = [edge(True, 1, x=op("+", "x", 1)), edge(True, 1, x=0)]
        self.assert_value(model(counters, edges, time_until(op("≥", "x", 2))), 2)

    def test_a_copy_of_an_unbounded_variable_must_keep_within_bounds(self):
        variables = [variable("x", 0, 0, 2), {"name": "y", "type": "int", "initial-value": 1}]
        for value, words in ("y", "above its upper bound 2"), (op("-", 1, "y"), "below its lower"):
            step = edge(op("<", op("*", "y", "y"), 30), 1, x=value, y=op("+", "y", 1))
            self.assert_refused(model(variables, [step], time_until(op("=", "y", 6))), words)


class AllProperties(Case):
    def net(self, **more):
        document = switch(None) | {"constants": [{"name": "T", "type": "real", "value": 1}]}
        return with_properties(
            document, soon=until(True, ON, upper="T"), **more, share={"op": "Smin", "exp": "x"}
        )

    def test_each_is_answered_at_each_point_of_a_sweep(self):
        results = spnrare_json("-", "-D", "T=1,2", net=self.net())["results"]
        self.assertEqual(
            [(found["property"], found["parameters"]["T"]) for found in results],
            [("soon", 1), ("soon", 2), ("share", 1), ("share", 2)],
        )
        for found, truth in zip(results, [1 - math.exp(-1), 1 - math.exp(-2), 1 / 4, 1 / 4]):
            self.assertAlmostEqual(found["estimate"], truth)

    def test_every_command_and_format_names_them(self):
        few = ["--runs", 1000, "--time-limit", 10]
        page = self.scratch() / "page.html"
        for sweep in [], ["-D", "T=1,2"]:
            spnrare("report", "-", "-o", page, *few, *sweep, net=self.net())
            for text in (
                spnrare("run", "-", *sweep, net=self.net()).stdout,
                spnrare("compare", "-", *few, *sweep, net=self.net()).stdout,
                page.read_text("utf-8"),
            ):
                self.assertIn("soon: unreliability(1)", text)
                self.assertIn("share: unavailability", text)
        rows = csv.DictReader(spnrare("-", "--format", "csv", net=self.net()).stdout.splitlines())
        self.assertEqual([row["property"] for row in rows], ["soon", "share"])

    def test_each_has_a_curve_of_its_own_in_the_report(self):
        page = self.scratch() / "page.html"
        net = self.net(now=expected(ON, time=2))
        spnrare("report", "-", "-o", page, "--curve", 3, "--runs", 1000, net=net)
        for title in "soon: unreliability(1)", "now: point_unavailability(2)":
            self.assertIn(f"Over time: {title}", page.read_text("utf-8"))

    def test_one_that_cannot_be_asked_is_named_and_the_others_are_answered(self):
        net = self.net(odd={"op": "Pmin", "exp": {"op": "G", "exp": ON}})
        done = self.assert_fails(1, ["property 'odd'", "'G'"], "-", "--json", net=net)
        results = json.loads(done.stdout)["results"]
        self.assertEqual([found["property"] for found in results], ["soon", "share"])

    def test_none_that_can_be_asked_gives_no_output(self):
        net = with_properties(switch(None), a={"op": "Q"}, b={"op": "R"})
        self.assertEqual(self.assert_fails(1, ["'a'", "'b'"], "-", net=net).stdout, "")

    def test_a_fault_of_the_model_is_reported_once(self):
        done = self.assert_fails(1, ["'mdp'"], "-", net=self.net().replace("ctmc", "mdp"))
        self.assertEqual(done.stderr.count("error:"), 1)

    def test_a_command_for_one_net_says_how_to_pick(self):
        for command in "check", "zones":
            self.assert_fails(
                1, ["--property with one of: soon, share"], command, "-", net=self.net()
            )
