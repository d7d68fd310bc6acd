"""`spnrare zones`, as a user meets it."""

import itertools
import json
import re
import shutil
import unittest
from xml.etree import ElementTree

from support import ROOT, Case, references, spnrare, spnrare_json

TANDEM = "nets/tandem.spn"
ONE_WAY = """param eps = 0.1  place a = 1  place stuck
transition grow: -> a  when stuck == 0  rate eps
transition jam: a -> stuck  rate 1
goal a >= 3  taboo false"""


def value(function, marking):
    return sum(c * x for c, x in zip(function["coefficients"], marking)) + function["constant"]


def meets(constraint, marking):
    total = value(constraint, marking)
    return total % constraint["modulus"] == 0 if "modulus" in constraint else total >= 0


def zones_holding(graph, marking):
    return [zone for zone in graph["zones"] if all(meets(c, marking) for c in zone["constraints"])]


def markings(graph, limit):
    return (marking for marking in itertools.product(range(limit), repeat=len(graph["places"]))
            if all(meets(c, marking) for c in graph["invariants"]))


class Graph(Case):
    def test_the_order_is_that_of_the_reference(self):
        for row in references("order"):
            graph = spnrare_json("zones", *row.arguments, "--verify")
            self.assertTrue(graph["complete"] and graph["verified"], row)
            self.assertEqual(graph["order"], row.value, row)

    def test_plain_numbers_give_the_same_distances_as_eps(self):
        plain = (ROOT / "nets/database.spn").read_text(encoding="utf-8")
        plain = re.sub(r"param eps.*", "", plain).replace("eps", "(1/6000)")
        for setting in "n=2", "n=3", "n=6", "clusters=50":
            ours = spnrare_json("check", "-", "-D", setting, net=plain)
            theirs = spnrare_json("check", "nets/database.spn", "-D", setting)
            self.assertTrue(ours["orders_from_sizes"])
            self.assertEqual(*([t["order"] for t in net["transitions"]] for net in (ours, theirs)))
        self.assertEqual(spnrare_json("zones", "-", "-D", "n=3", net=plain),
                         spnrare_json("zones", "nets/database.spn", "-D", "n=3"))

    def test_zones_read_as_a_person_would_write_them(self):
        text = spnrare("zones", TANDEM).stdout
        self.assertIn("x1 + x2 >= 3, 1 <= x2 <= 2: distance 3 - x2, fire phase1", text)
        self.assertIn("x2 >= 3: goal", text)
        self.assertIn("x1 == 0, x2 == 0: taboo", text)
        self.assertIn("order 4", text)

    def test_zones_partition_all_markings_with_no_redundant_constraint(self):
        for arguments, limit in ([TANDEM], 9), (["nets/shocks.spn"], 30), (["-"], 6):
            graph = spnrare_json("zones", *arguments, net=ONE_WAY)
            for marking in markings(graph, limit):
                self.assertEqual(len(zones_holding(graph, marking)), 1, (arguments, marking))
            for zone in graph["zones"]:
                broken = [[not meets(c, marking) for c in zone["constraints"]]
                          for marking in markings(graph, limit)]
                needed = {row.index(True) for row in broken if sum(row) == 1}
                self.assertEqual(len(needed), len(zone["constraints"]), zone)

    def test_a_distance_may_depend_on_remainders(self):
        # From 1 broken unit, 11 more cost 15 at best: three triple shocks and a double one.
        graph = spnrare_json("zones", "nets/shocks.spn")
        for down, expected in (1, 15), (9, 4), (10, 3), (11, 2):
            distance = zones_holding(graph, [down])[0]["distance"]
            self.assertEqual(value(distance, [down]), expected * distance["denominator"])

    def test_an_arc_leads_to_where_the_stutter_step_ends(self):
        graph = spnrare_json("zones", TANDEM)
        steps = [((2, 1), "phase1", (0, 3)), ((0, 1), "fail", (2, 1)), ((1, 0), "fail", (3, 0)),
                 ((3, 0), "phase1", (2, 1))]
        expected = [{"from": zones_holding(graph, start)[0]["id"], "transition": transition,
                     "to": zones_holding(graph, end)[0]["id"]} for start, transition, end in steps]
        self.assertCountEqual(graph["arcs"], expected)

    def test_markings_that_cannot_reach_the_goal_are_dead(self):
        graph = spnrare_json("zones", "-", net=ONE_WAY)
        self.assertEqual(zones_holding(graph, [2, 1])[0]["kind"], "dead")
        self.assertEqual(zones_holding(graph, [2, 0])[0]["kind"], "live")
        self.assertIsNone(spnrare_json("zones", "-", "--goal", "a < 0", net=ONE_WAY)["order"])

    def test_open_zones_come_with_their_reason(self):
        for arguments, reason in ((["--zone-budget", 0], "budget"),
                                  (["--goal", "x1 * x2 >= 4"], "the goal is not linear")):
            done = spnrare("zones", TANDEM, "--json", *arguments)
            graph = json.loads(done.stdout)
            self.assertFalse(graph["complete"])
            self.assertIsNotNone(graph["order"])
            self.assertEqual(zones_holding(graph, [1, 1])[0]["kind"], "open")
            self.assertIn(reason, done.stderr)
            self.assert_fails(3, [reason], "zones", TANDEM, "--strict", *arguments)


class OneMarking(Case):
    def test_json_gives_the_zone_the_distance_and_the_route(self):
        zone = zones_holding(spnrare_json("zones", TANDEM), [2, 1])[0]["id"]
        self.assertEqual(spnrare_json("zones", TANDEM, "--at", "x1=2,x2=1"),
                         {"version": 1, "zone": zone, "distance": 2,
                          "route": [{"transition": "phase1", "times": 2}]})

    def test_several_markings_are_answered_in_turn(self):
        answers = spnrare_json("zones", TANDEM, "--at", "x1=1", "--at", "x2=3", "--at", "x1=0")
        self.assertEqual([answer["distance"] for answer in answers["markings"]], [4, 0, None])

    def test_text_spells_out_the_route(self):
        text = spnrare("zones", TANDEM, "--at", "x1=1").stdout
        self.assertRegex(text, r"distance +4\n")
        self.assertIn("fail 2 times, then phase1 3 times", text)

    def test_of_two_routes_that_tie_the_more_likely_is_shown(self):
        # The four disks left fail at 4 eps, the last controller at 3 eps; below, 2.5 eps against 5.
        answer = spnrare_json("zones", "nets/database.spn", "-D", "n=3",
                              "--at", "disks[6]=2,units[1]=2")
        self.assertEqual(answer["route"], [{"transition": "disk_fail[6]", "times": 1}])
        answer = spnrare_json("zones", "nets/multicomponent.spn", "--at", "down[1]=4,down[6]=4")
        self.assertEqual(answer["route"], [{"transition": "fail[6]", "times": 1}])

    def test_a_taboo_start_is_explained(self):
        arguments = "zones", "nets/multicomponent.spn", "--at", "down[1]=0"
        self.assertIsNone(spnrare_json(*arguments)["distance"])
        self.assertIn("starts here, the distance is 2.", spnrare(*arguments).stdout)

    def test_a_marking_that_breaks_an_invariant_is_refused(self):
        invariant = "up + fault + down + crashed == 3"
        self.assertIn(invariant, spnrare("zones", "nets/coverage.spn").stdout)
        self.assert_fails(1, ["cannot occur", invariant], "zones", "nets/coverage.spn", "--at", "up=1")

    def test_a_cycle_is_one_step_and_is_written_out_in_the_route(self):
        arguments = "zones", "nets/alternating.spn"
        cycles = [zone for zone in spnrare_json(*arguments)["zones"] if "cycle" in zone]
        self.assertTrue(cycles)
        for zone in cycles:
            self.assertCountEqual(zone["cycle"], ["fault", "switch"])
            self.assertEqual(zone["transition"], zone["cycle"][0])
        for form in "text", "dot":
            self.assertRegex(spnrare(*arguments, "--format", form).stdout,
                             r"\(fault, switch\)|\(switch, fault\)")
        route = spnrare_json(*arguments, "--at", "faults=1")["route"]
        fired = [leg["transition"] for leg in route for _ in range(leg["times"])]
        self.assertEqual(fired[:17], ["fault", "switch"] * 8 + ["fault"])

    def test_a_bad_marking_or_format_is_refused(self):
        self.assert_fails(1, ["x3"], "zones", TANDEM, "--at", "x3=1")
        self.assert_fails(2, ["--at"], "zones", TANDEM, "--at", "x1=1", "--format", "dot")
        self.assert_fails(2, ["--at"], "zones", TANDEM, "--at", "x1=1", "--verify")


class Proof(Case):
    def test_large_nets_with_remainders_or_alternation_are_verified(self):
        for net, size in ("shocks", 600), ("alternating", 200):
            graph = spnrare_json("zones", f"nets/{net}.spn", "-D", f"n={size}", "--verify")
            self.assertTrue(graph["complete"] and graph["verified"], net)
            self.assertLessEqual(len(graph["zones"]), 30, net)
        self.assertIn("verified for all markings", spnrare("zones", TANDEM, "--verify").stdout)

    def test_open_zones_are_not_verified(self):
        done = self.assert_fails(1, ["not verified", "open"], "zones", TANDEM, "--verify", "--json",
                                 "--zone-budget", 0)
        self.assertIs(json.loads(done.stdout)["verified"], False)
        self.assertEqual(len(done.stderr.splitlines()), 1)


class Pictures(Case):
    def test_dot_has_a_node_for_each_zone_and_an_edge_for_each_arc(self):
        graph = spnrare_json("zones", TANDEM)
        dot = spnrare("zones", TANDEM, "--format", "dot").stdout
        self.assertEqual(len(re.findall(r"^ +z\d+ \[", dot, re.M)), len(graph["zones"]))
        self.assertEqual(re.findall(r"z(\d+) -> z(\d+)", dot),
                         [(str(arc["from"]), str(arc["to"])) for arc in graph["arcs"]])

    @unittest.skipUnless(shutil.which("dot"), "Graphviz is not installed")
    def test_names_stay_text_in_svg(self):
        name = 'a"b\\N<i>&lt;'
        path = self.scratch() / f"{name}.spn"
        path.write_text(ONE_WAY.replace("grow", "λ"), encoding="utf-8")
        done = spnrare("zones", path, "--format", "svg")
        texts = list(ElementTree.fromstring(done.stdout).itertext())
        self.assertIn(name, texts)
        self.assertIn("λ", texts)
        self.assertIn("a >= 3", texts)

    def test_svg_without_graphviz_says_what_is_missing(self):
        done = spnrare("zones", TANDEM, "--format", "svg", env={"PATH": str(self.scratch())})
        self.assertEqual((done.returncode, done.stdout), (1, ""))
        self.assertIn("Graphviz", done.stderr)
