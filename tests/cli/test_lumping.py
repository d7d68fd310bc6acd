"""Interchangeable parts are lumped, and parts that only look so are not."""

import math
import random
from itertools import product

import solver
from random_nets import Firing
from support import Case

FLAWS = (None, None, "rate", "guard", "goal", "start", "neighbour", "priority")


class Plant:
    """Groups of units that are up, worn or down, as text and as a model for the brute-force solver.
    A `flaw` makes the first unit differ from the others, or puts them in a ring."""

    def __init__(self, seed):
        draws = random.Random(seed)
        self.groups, self.size = draws.choice([(1, 3), (1, 4), (2, 2), (1, 2)])
        self.flaw = FLAWS[seed % len(FLAWS)]
        self.units = list(product(range(self.groups), range(self.size)))
        self.wear, self.fail, self.mend, self.spread = (draws.uniform(0.1, 2) for _ in range(4))
        self.least = draws.randint(2, self.size)
        self.initial = tuple(int(self.has("start", unit)) for unit in self.units)
        self.draws = draws

    def has(self, flaw, unit):
        return self.flaw == flaw and unit == self.units[0]

    def stressors(self, unit):
        group, number = unit
        if self.flaw == "neighbour":
            return [(group, (number + 1) % self.size)]
        return [other for other in self.units if other[0] == group and other != unit]

    def is_goal(self, marking):
        counts = [0] * self.groups
        for unit, state in zip(self.units, marking):
            counts[unit[0]] += (state == 2) * (1 + self.has("goal", unit))
        return max(counts) >= self.least

    def is_taboo(self, marking):
        return not any(marking)

    def firings(self, marking):
        states, found = dict(zip(self.units, marking)), []
        for i, unit in enumerate(self.units):
            stress = sum(states[other] == 2 for other in self.stressors(unit))
            rate = [
                self.wear * (1 + 0.01 * self.has("rate", unit)),
                self.fail + self.spread * stress,
                self.mend / max(marking.count(2), 1),
            ][marking[i]]
            after = tuple((state + (k == i)) % 3 for k, state in enumerate(marking))
            firing = Firing("", rate, 0, False, after)
            if self.has("priority", unit) and marking[i] == 1:
                return [firing]
            if not (self.has("guard", unit) and marking[i] == 0 and 2 in marking):
                found.append(firing)
        return found

    def sum_of(self, terms):
        """In any order, and with any brackets."""
        terms = self.draws.sample(terms, len(terms))
        cut = self.draws.randint(1, len(terms))
        return " + ".join([*terms[: cut - 1], f"({' + '.join(terms[cut - 1:])})"])

    def text(self):
        name = {unit: f"{unit[0]}_{unit[1]}" for unit in self.units}
        places, lines = [], []
        for unit, state in zip(self.units, self.initial):
            n, down = name[unit], self.sum_of([f"d{n}" for n in name.values()])
            stress = self.sum_of([f"d{name[other]}" for other in self.stressors(unit)])
            wear = self.wear * (1 + 0.01 * self.has("rate", unit))
            guard = f"and {down} == 0" if self.has("guard", unit) else ""
            timing = "priority 1 weight" if self.has("priority", unit) else "rate"
            failing = f"{self.fail} + {self.spread} * ({stress})"
            places += [f"place w{n} = {state}", f"place d{n}"]
            lines += [
                f"transition wear{n}: -> w{n} when w{n} + d{n} == 0 {guard} rate {wear}",
                f"transition fail{n}: w{n} -> d{n} {timing} {failing}",
                f"transition mend{n}: d{n} -> rate {self.mend} / ({down})",
            ]
        terms = {unit: f"{1 + self.has('goal', unit)} * d{name[unit]}" for unit in self.units}
        ways = [self.sum_of([terms[g, i] for i in range(self.size)]) for g in range(self.groups)]
        self.draws.shuffle(lines)
        lines.append("goal " + " or ".join(f"{way} >= {self.least}" for way in ways))
        lines.append("taboo " + self.sum_of([f"w{n} + d{n}" for n in name.values()]) + " == 0")
        return "\n".join(places + lines)


class Lumping(Case):
    def test_random_plants_keep_the_value_of_the_whole_chain(self):
        for seed in range(64):
            plant = Plant(seed)
            value, upper = solver.reach(plant)
            self.assertEqual(value, upper)
            for measure in "reach", "reach(1e4)":
                with self.subTest(seed=seed, measure=measure):
                    asked = ["-", "--method", "exact", "--measure", measure]
                    result = self.result(*asked, net=plant.text())
                    self.assertAlmostEqual(result["estimate"] / value, 1, delta=1e-8)
                    if not plant.flaw:
                        parts = len(plant.units) + (plant.groups > 1) * plant.groups
                        self.assertEqual(result["lumped_parts"], parts)

    def test_a_sum_whose_rounding_decides_the_goal_keeps_its_order(self):
        net = """place d[1..3] transition f[i in 1..3]: -> d[i] rate 0.01
            when d[i] < 3 and d[1] + d[2] + d[3] < 9
            transition r[i in 1..3]: d[i] -> rate 1 measure unavailability goal """
        for goal, holds, parts in (
            ("sum(i in 1..3: d[i] / 10) > 0.6", lambda a, b, c: a / 10 + b / 10 + c / 10 > 0.6, 2),
            ("sum(i in 1..3: 0.25 * d[i]) > 1.5", lambda a, b, c: a + b + c > 6, 3),
        ):
            weights = {m: 0.01 ** sum(m) for m in product(range(4), repeat=3)}
            result = self.result("-", net=net + goal)
            self.assertEqual(result["lumped_parts"], parts)
            self.assert_meets(
                result, sum(w for m, w in weights.items() if holds(*m)) / sum(weights.values())
            )

    def test_the_count_of_sixty_units_is_binomial(self):
        net = """place up[1..60] = 1 place down[1..60]
            transition fail[i in 1..60]: up[i] -> down[i] rate 0.01 when sum(j in 1..60: up[j]) > 0
            transition mend[i in 1..60]: down[i] -> up[i] rate 0.99
            goal sum(i in 1..60: down[i]) >= 20"""
        for measure, p in ("unavailability", 0.01), (
            "point_unavailability(1)",
            -0.01 * math.expm1(-1),
        ):
            result = self.result("-", "--measure", measure, net=net)
            self.assertEqual((result["markings"], result["lumped_parts"]), (61, 60))
            self.assert_meets(
                result, sum(math.comb(60, k) * p**k * (1 - p) ** (60 - k) for k in range(20, 61))
            )
