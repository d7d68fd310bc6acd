"""Zones, pictures and comparisons for systems of many parts."""

import json
import re

from random_parts import with_derived_places
from support import Case, doubts, spnrare, spnrare_json
from test_zones import value, zones_holding

LARGE = "nets/large/{}.spn"
UNLIKE = """param eps = 0.01 param depth = [1, 2, 3, 1, 2, 3, 4, 5, 1, 2, 3, 4] place x[1..12]
    transition wear[i in 1..12]: -> x[i] rate eps^(1 + i % 2) * i
    transition mend[i in 1..12]: x[i] -> rate 1
    goal count(i in 1..12: x[i] >= depth[i] + floor(i / 6)) >= 5"""


def live(graph):
    return [zone for zone in graph["zones"] if zone["kind"] == "live"]


def distance_at(graph, marking):
    listed = with_derived_places(graph, marking)
    (zone,) = zones_holding(graph, listed)
    return value(zone["distance"], listed)


class Zones(Case):
    def test_the_large_nets_have_few_zones_and_a_proof(self):
        for name, most, order in (
            ("shared_crew", 4, 11),
            ("fleet", 4, 20),
            ("call_out", 12, 12),
            ("satellite", 200, 8),
        ):
            graph = spnrare_json("zones", LARGE.format(name), "--verify")
            self.assertTrue(graph["complete"] and graph["verified"], name)
            self.assertLessEqual(len(live(graph)), most, name)
            self.assertEqual(graph["order"], order, name)

    def test_the_zones_do_not_grow_with_the_fleet(self):
        small, large = (
            spnrare("zones", LARGE.format("fleet"), "-D", f"n={n}").stdout for n in (200, 2000)
        )
        self.assertIn("sum(down[1..200]) >= 21", small)
        self.assertIn("down[1..200] <= 1", small)
        self.assertEqual(small.replace("200", "2000"), large)

    def test_parts_are_found_whatever_their_names(self):
        names = [f"unit{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"]
        net = "".join(
            f"place {name} place ok_{name} = 1\n"
            f"transition f_{name}: ok_{name} -> {name} rate {1e-4 * (1 + i / 9)}\n"
            f"transition r_{name}: {name} -> ok_{name} rate 1\n"
            for i, name in enumerate(names)
        )
        graph = spnrare_json("zones", "-", net=f"{net} goal {' + '.join(names[::-1])} >= 9")
        (zone,) = live(graph)
        self.assertEqual(zone["any_of"], [[f"f_{name}" for name in names]])
        self.assertNotIn("derived", graph)
        self.assertEqual(distance_at(graph, [1, 0] * 2 + [0, 1] * 24), 7)

    def test_a_count_that_is_not_linear_is_a_derived_place(self):
        graph = spnrare_json("zones", LARGE.format("satellite"))
        self.assertEqual(graph["places"][48:], [place["name"] for place in graph["derived"]])
        self.assertIn("processor[16] == 1 and radio[16,1]", graph["derived"][0]["definition"])

    def test_the_distance_to_k_unlike_parts_is_the_sum_of_the_k_least(self):
        graph = spnrare_json("zones", "-", "--verify", net=UNLIKE)
        self.assertTrue(graph["verified"])
        depths = [1, 2, 3, 1, 2, 4, 5, 6, 2, 3, 4, 6]
        for marking in [1] + [0] * 11, [0, 0, 9, 0, 1, 3, 0, 5, 0, 0, 3, 0]:
            own = [max(0, d - x) * (2 - i % 2) for i, (d, x) in enumerate(zip(depths, marking))]
            self.assertEqual(distance_at(graph, marking), sum(sorted(own)[:5]))

    def test_what_cannot_matter_is_left_out(self):
        net = """param eps = 0.1 place a place log
            transition up: -> a rate eps transition down: a -> log rate 1
            transition purge: log -> when log * log > 7 rate eps
            goal a >= 3 taboo a == 0"""
        done = spnrare("zones", "-", "--verify", net=net)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("left out: 1 transition", done.stdout)
        fast = spnrare_json("zones", "-", net=net.replace("> 7 rate eps", "> 7 rate 1 / eps"))
        self.assertFalse(fast["complete"])

    def test_a_marking_outside_a_part_s_states_is_refused(self):
        asked = ["zones", LARGE.format("satellite"), "--at", "processor[3]=2"]
        self.assert_fails(1, ["cannot occur"], *asked)

    def test_a_route_names_the_parts_that_are_likeliest_to_fail(self):
        done = spnrare("zones", LARGE.format("shared_crew"), "--at", "down[40]=1")
        self.assertIn("route     each of fail[29..39]", done.stdout)


class Missions(Case):
    NET = """place up[1..6] = 1 transition fail[i in 1..6]: up[i] -> rate 1e-6
        goal sum(i in 1..6: up[i]) <= 3 measure unreliability({})"""

    def test_the_end_of_a_short_mission_competes(self):
        for horizon, order in (1000, 3), (1e7, 0):
            graph = spnrare_json("zones", "-", net=self.NET.format(horizon))
            self.assertEqual(graph["order"], order)

    def test_zone_and_failure_biasing_then_meet_the_binomial_tail(self):
        p = 0.0009995001666
        tail = sum(n * p**k * (1 - p) ** (6 - k) for k, n in ((3, 20), (4, 15), (5, 6), (6, 1)))
        for method in "zone", "bfb", "dfb":
            asked = ["-", "--method", method, "--precision", 0.05]
            self.assert_meets(self.result(*asked, net=self.NET.format(1000)), tail)


class Readable(Case):
    def test_alike_zones_share_a_box(self):
        picture = spnrare("zones", "nets/database.spn", "--format", "dot").stdout
        self.assertEqual(len(re.findall(r"^  z\d+ \[", picture, re.M)), 4)
        self.assertIn("9 zones: goal", picture)

    def test_a_chain_of_places_is_not_drawn_as_one(self):
        net = """place q[1..4] transition come: -> q[1] rate 1
            transition on[i in 1..3]: q[i] -> q[i + 1] rate 2 goal q[4] >= 9"""
        self.assertIn("on[3]", spnrare("export", "-", "--to", "svg", net=net).stdout)
        fleet = spnrare("export", LARGE.format("fleet"), "--to", "svg", "-D", "n=2000").stdout
        self.assertIn("down[1..2000]", fleet)

    def test_compare_has_zone_beside_bfb_each_right_or_warned_of(self):
        done = spnrare("compare", LARGE.format("shared_crew"), "--seed", 1, "--runs", 500, "--json")
        results = {result["method"]: result for result in json.loads(done.stdout)["results"]}
        self.assertEqual(list(results), ["zone", "bfb", "mc", "ce"])
        self.assertIn("path is left out", done.stderr)
        for result in results.values():
            if not doubts(result) - {"unconfirmed"}:
                self.assert_meets(result, 4.992803e-09)
