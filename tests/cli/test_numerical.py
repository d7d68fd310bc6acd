"""`exact` and `bounds` on the measures beyond `reach`."""

import decimal
import itertools
import math
from decimal import Decimal

import calibration
from random_nets import explore, random_net
from support import Case, references

MEASURES = ("mttf", "unavailability", "unreliability", "point_unavailability",
            "interval_unavailability")
QUEUE = "place x transition a: -> x rate 1 transition s: x -> rate 2 goal x >= 30"
INSTANT, FOR_EVER = Decimal("1e40"), Decimal("1e50")


def product(rows, columns):
    return [sum(a * b for a, b in zip(row, columns)) for row in rows]


def transient(net, markings, horizon, stops):
    """The chance to be in the goal at the horizon, and the time until then in it and out of it. It
    squares a first-order step with 160 digits, and takes an immediate firing as a very fast one."""
    size, doublings = len(markings), 200 + int(math.log2(horizon))
    step = Decimal(horizon) / 2**doublings
    matrix = [[Decimal(i == j) for j in range(size)] for i in range(size)]
    for i, marking in enumerate(markings):
        for firing in [] if stops and net.is_goal(marking) else net.firings(marking):
            chance = Decimal(firing.rate) * (INSTANT if firing.immediate else 1) * step
            matrix[i][markings.index(firing.successor)] += chance
            matrix[i][i] -= chance
    down = [net.is_goal(marking) for marking in markings]
    times = [step * is_down for is_down in down]
    for _ in range(doublings):
        times = [a + b for a, b in zip(times, product(matrix, times))]
        columns = list(zip(*matrix))
        matrix = [product(columns, row) for row in matrix]
    return product(matrix, down)[0], times[0], horizon - times[0]


def truths(net, markings):
    with decimal.localcontext() as context:
        context.prec = 160
        point, downtime, _ = transient(net, markings, 3, False)
        mttf = transient(net, markings, FOR_EVER, True)[2]
        return {"point_unavailability(3)": point, "interval_unavailability(3)": downtime / 3,
                "unreliability(3)": transient(net, markings, 3, True)[0],
                "unavailability": transient(net, markings, FOR_EVER, False)[0],
                "mttf": mttf if mttf < 1e30 else math.inf}


def small_nets():
    for seed in itertools.count():
        net = random_net(seed)
        steps, beyond = explore(net, 8)
        if not beyond and len(steps) > 2 and any(map(net.is_goal, steps)):
            yield net, list(steps)


class Exact(Case):
    def test_exact_meets_every_row(self):
        for row in references(*MEASURES):
            if row.net in ("standby", "wear_out"):
                continue
            with self.subTest(row):
                result = self.result(*row.arguments, "--measure", row.measure, "--method", "exact")
                self.assertAlmostEqual(result["estimate"] / float(row.value), 1, delta=1e-9)

    def test_exact_agrees_with_long_arithmetic_on_random_nets(self):
        for net, markings in itertools.islice(small_nets(), 10):
            for measure, truth in truths(net, markings).items():
                with self.subTest(net=net.text, measure=measure):
                    found = self.result("-", "--measure", measure, "--method", "exact",
                                        net=net.text)["estimate"]
                    self.assertTrue(math.isclose(math.inf if found is None else found, truth,
                                                 rel_tol=1e-9, abs_tol=1e-30), (found, truth))

    def test_a_database_of_500_clusters_meets_the_product_formula(self):
        def down(units, rate):
            weights = [math.perm(units, failed) * rate ** failed for failed in range(units + 1)]
            return sum(weights[3:]) / sum(weights)

        truth = -math.expm1(500 * math.log1p(-down(6, 1 / 6000)) + 3 * math.log1p(-down(3, 3 / 6000)))
        result = self.result("nets/database.spn", "-D", "n=3", "-D", "clusters=500",
                             "--measure", "unavailability")
        self.assertAlmostEqual(result["estimate"] / truth, 1, delta=1e-9)

    def test_a_chain_has_not_settled_while_its_start_still_counts(self):
        net = """place x = 1 transition come: -> x when x < 40 rate 1e-200
            transition go: x -> rate 1 goal x >= 1"""
        result = self.result("-", "--measure", "point_unavailability(400)", net=net)
        self.assertAlmostEqual(result["estimate"] / math.exp(-400), 1, delta=1e-9)

    def test_the_interval_allows_for_the_rounding_of_a_long_row(self):
        net = """place s place bad transition fail: -> bad when s == 0 rate 1e-9
            transition go[i in 1..600]: -> i * s when s == 0 rate 0.1
            transition back[i in 1..600]: i * s -> when s == i rate 60 goal bad > 0"""
        result = self.result("-", "--measure", "unreliability(1e7)", "--method", "exact", net=net)
        self.assertTrue(calibration.holds(result, -math.expm1(-0.005), 2e-9), result)

    def test_exact_refuses_an_infinite_chain(self):
        self.assert_fails(1, ["infinite", "--method bounds"], "-", "--measure", "unavailability",
                          "--method", "exact", "--memory", 20, net=QUEUE)


class Bounds(Case):
    def test_bounds_close_on_an_infinite_queue(self):
        result = self.result("-", "--measure", "unavailability", "--method", "bounds", net=QUEUE)
        self.assertTrue(calibration.holds(result, 2.0**-30), result)
        self.assertLess(result["rel_error"], 0.01)

    def test_bounds_say_when_the_queue_is_unstable(self):
        self.assert_fails(1, ["repairs outrun failures"], "-", "--measure", "unavailability",
                          "--method", "bounds", "--memory", 20,
                          net=QUEUE.replace("rate 1", "rate 3"))
