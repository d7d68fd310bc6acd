"""Holds the zones of random nets against Dijkstra's algorithm on their markings.

RANDOM_NETS sets the number of nets (200, and 100 of many parts), RANDOM_SEED the first seed (0), and RANDOM_BUDGET the
zone budget (0.1).
"""

import json
import math
import os
import sys
from collections import Counter
from fractions import Fraction

from random_nets import distances, explore, random_net
from random_parts import random_parts, with_derived_places
from support import Case, spnrare, spnrare_json
from test_zones import meets, value, zones_holding

# A bounded net is listed in full, and an unbounded one is cut. A search in an infinite space may
# take its whole allowance, so there only a few markings of open zones are asked, as they are for
# the routes of live zones.
MOST_UNBOUNDED, FEW, AT_ONCE = 300, 6, 2000
# A tenth of the default leaves more zones open, and takes less time.
BUDGET = "--zone-budget", os.environ.get("RANDOM_BUDGET", "0.1")


class Truth:
    """The distance of each listed marking lies from `low` to `high`. A path that leaves the list
    costs at least what it has cost so far, and the two agree where no such path can matter."""

    def __init__(self, net):
        self.steps, beyond = explore(net, None if net.bounded else MOST_UNBOUNDED)
        self.cut = bool(beyond)
        goals = [marking for marking in [*self.steps, *beyond] if net.is_goal(marking)]
        self.high = distances(net, self.steps, goals)
        self.low = distances(net, self.steps, goals + [m for m in beyond if not net.is_taboo(m)])


def few_of(markings):
    return markings[::len(markings) // FEW + 1]


def finite_or_not(distance):
    return math.inf if distance is None else distance


class RandomNets(Case):
    def assert_distance(self, truth, marking, distance):
        self.assertTrue(truth.low[marking] <= distance <= truth.high[marking],
                        f"{marking}: {distance}, not {truth.low[marking]}..{truth.high[marking]}")

    def assert_route(self, net, marking, answer):
        """The route can be fired, and meets the goal at the stated cost."""
        total = 0
        for name in (leg["transition"] for leg in answer["route"] for _ in range(leg["times"])):
            if net.is_goal(marking):
                break
            self.assertFalse(net.is_taboo(marking), answer)
            options = {firing.name: (firing.successor, cost) for firing, cost in net.steps(marking)}
            self.assertIn(name, options, answer)
            marking, cost = options[name]
            total += cost
        self.assertTrue(net.is_goal(marking), answer)
        self.assertEqual(total, answer["distance"], answer)

    def check_answers(self, net, truth, markings):
        asked = [f"--at={','.join(f'{p}={n}' for p, n in zip(net.places, m))}" for m in markings]
        reply = spnrare_json("zones", "-", *BUDGET, *asked, net=net.text)
        for marking, answer in zip(markings, reply.get("markings", [reply]), strict=True):
            distance = finite_or_not(answer["distance"])
            if answer.get("exact", True) or distance == math.inf:
                self.assert_distance(truth, marking, distance)
                if answer["route"]:
                    self.assert_route(net, marking, answer)

    def check_zone(self, net, truth, graph, marking):
        """Returns the kind of the marking's zone."""
        listed = with_derived_places(graph, marking)
        self.assertTrue(all(meets(c, listed) for c in graph["invariants"]), marking)
        zones = zones_holding(graph, listed)
        self.assertEqual(len(zones), 1, marking)
        kind, distance = zones[0]["kind"], zones[0]["distance"]
        if kind != "open":
            self.assertEqual((kind == "goal", kind == "taboo"),
                             (net.is_goal(marking), net.is_taboo(marking)), marking)
            self.assert_distance(truth, marking, math.inf if distance is None else
                                 Fraction(value(distance, listed), distance["denominator"]))
        return kind

    def check_order(self, net, truth, graph):
        low, high = (0 if net.is_goal(net.initial) else
                     min((cost + bound[firing.successor] for firing, cost in net.steps(net.initial)),
                         default=math.inf) for bound in (truth.low, truth.high))
        if graph["complete"] or graph["order"] is None:
            self.assertTrue(low <= finite_or_not(graph["order"]) <= high, (graph["order"], low))

    def check_net(self, net, tally):
        done = spnrare("zones", "-", "--json", "--verify", *BUDGET, net=net.text)
        self.assertIn(done.returncode, (0, 1), done.stderr)
        self.assertTrue(done.stdout, done.stderr)
        graph, truth = json.loads(done.stdout), Truth(net)
        names = [place["name"] for place in graph.get("derived", [])]
        tally.update(complete=graph["complete"], verified=graph["verified"], composed="d" in names,
                     counted=any("any_of" in zone for zone in graph["zones"]) and "d" not in names,
                     derived="parts[1]" in names, timed="horizon" in graph)
        self.assertIsNone(graph["proof"]["marking"], graph["proof"]["reason"])
        self.assertEqual(graph["verified"], done.returncode == 0)
        self.assertTrue(graph["complete"] or not graph["verified"])
        self.check_order(net, truth, graph)
        kinds = {marking: self.check_zone(net, truth, graph, marking) for marking in truth.steps}
        opened, live = ([m for m in kinds if kinds[m] == kind] for kind in ("open", "live"))
        asked = (few_of(opened) if truth.cut else opened) + few_of(live)
        for first in range(0, len(asked), AT_ONCE):
            self.check_answers(net, truth, asked[first:first + AT_ONCE])

    def test_every_reachable_marking_has_the_distance_that_dijkstra_finds(self):
        first, count = int(os.environ.get("RANDOM_SEED", 0)), int(os.environ.get("RANDOM_NETS", 200))
        tally = Counter()
        for seed in range(first, first + count):
            with self.subTest(seed=seed):
                self.check_net(random_net(seed), tally)
        print(f"\n{count} random nets: {tally['complete'] / count:.1%} complete, "
              f"{tally['verified'] / count:.1%} verified", file=sys.stderr)

    def test_so_has_that_of_a_net_of_many_parts(self):
        first, count = int(os.environ.get("RANDOM_SEED", 0)), int(os.environ.get("RANDOM_NETS", 100))
        tally = Counter()
        for seed in range(first, first + count):
            with self.subTest(seed=seed):
                self.check_net(random_parts(seed), tally)
        print(f"\n{count} nets of parts: {dict(tally)}", file=sys.stderr)
        self.assertGreaterEqual(tally["complete"], 0.95 * count)
        for kind in "counted", "derived", "composed", "timed":
            self.assertGreater(tally[kind], count / 30, kind)
