"""Seeded random nets of many parts, in the form of random_nets.py: arrays of parts with unlike
rates, and goals that count them. `python3 random_parts.py SEED` prints a net.
"""

import functools
import random
import re
import sys
from dataclasses import dataclass

from random_nets import Formula, RandomNet, Transition, comparison, explore, joined, tokens

INFINITE = 10**9
MOST_MARKINGS = 1500


@dataclass
class NetOfParts(RandomNet):
    is_mission: bool = False  # nothing is mended, and every order is 1 or more

    @property
    def text(self):
        return super().text + "measure unreliability(0.1)\n" * self.is_mission

    def steps(self, marking):
        if not self.is_mission:
            return super().steps(marking)
        lowest = min(power for t in self.transitions for _, power in t.rate.at(marking))
        return [(firing, firing.order - lowest + 1) for firing in self.firings(marking)]


def total(formulas, weight=1):
    text = " + ".join(f"({formula.text})" for formula in formulas)
    return Formula(
        f"{weight} * ({text})" if weight > 1 else f"({text})",
        lambda marking: weight * sum(formula.at(marking) for formula in formulas),
    )


def every(word, formulas):
    return functools.reduce(lambda left, right: joined(left, word, right), formulas)


@dataclass
class Part:
    level: Formula  # a number that rises as it degrades
    failed: Formula


class Builder:
    def __init__(self, rng, is_mission):
        self.rng, self.is_mission = rng, is_mission
        self.initial, self.moves = [], []

    def place(self, start=0):
        self.initial.append(start)
        return len(self.initial) - 1

    def move(self, inputs, outputs, order, guards=(), priority=0):
        if order or not self.is_mission:
            self.moves.append([inputs, outputs, order, list(guards), priority])

    def switch(self, orders):
        down = self.place()
        self.move([], [down], orders[0], [comparison(tokens(down), "==", 0)])
        self.move([down], [], 0)
        return Part(tokens(down), comparison(tokens(down), "==", 1))

    def pair_of_places(self, orders):
        up, down = self.place(1), self.place()
        self.move([up], [down], orders[0])
        self.move([down], [up], 0)
        return Part(tokens(down), comparison(tokens(up), "==", 0))

    def one_of_three(self, orders):
        up, worn, down = self.place(1), self.place(), self.place()
        self.move([up], [worn], orders[0])
        self.move([worn], [down], orders[1])
        self.move([worn], [up], 0)
        self.move([down], [up], 0)
        return Part(tokens(down), comparison(tokens(down), ">=", 1))

    def counter(self, orders):
        wear = self.place()
        self.move([], [wear], orders[0], [comparison(tokens(wear), "<", 2)])
        self.move([wear], [], 0)
        return Part(tokens(wear), comparison(tokens(wear), ">=", 2))

    def two_units(self, orders):
        units = self.switch(orders), self.switch(orders[::-1])
        word = "and" if sum(orders) % 2 else "or"
        return Part(total([u.level for u in units]), every(word, [u.failed for u in units]))

    def couple(self, first_move, waiting):
        """A crew that waits for two, a load that stops failures, or a storm that lets them come."""
        kind = self.rng.choice(["crew", "stop", "storm", "alarm"])
        if kind in ("storm", "alarm"):
            flag = self.place()
        for move in self.moves[first_move:]:
            if kind == "crew" and not move[2]:
                move[3].append(comparison(waiting, ">=", 2))
            elif kind == "stop" and move[2]:
                move[3].append(comparison(waiting, "<=", 4))
            elif kind == "storm" and move[2] == 1:
                move[3].append(comparison(tokens(flag), "==", 1))
        if kind == "storm":
            self.move([], [flag], 1, [comparison(tokens(flag), "==", 0)])
        elif kind == "alarm" and not self.is_mission:
            raised = [comparison(tokens(flag), "==", 0), comparison(waiting, ">=", 2)]
            self.move([], [flag], 0, raised, priority=1)
        if kind in ("storm", "alarm"):
            self.move([flag], [], 0)

    def transitions(self):
        size = len(self.initial)
        for number, (inputs, outputs, order, guards, priority) in enumerate(self.moves):
            factor = round(self.rng.uniform(0.5, 3), 2)
            rate = Formula(f"{factor} * eps^{order}", lambda _, f=factor, o=order: [(f, o)])
            arcs = ([side.count(p) for p in range(size)] for side in (inputs, outputs))
            yield Transition(f"t{number}", *arcs, guards, rate, priority)


def threshold(rng, parts):
    form = rng.choice(["count", "count", "count", "sum", "sum", "left", "any", "all"])
    needed = rng.randint(2, max(2, len(parts) - 1))
    failed = [part.failed for part in parts]
    if form == "sum":
        return comparison(total([part.level for part in parts]), ">=", needed)
    if form == "left":
        working = [Formula(f"not ({f.text})", lambda m, f=f: not f.at(m)) for f in failed]
        return comparison(total(working), "<=", len(parts) - needed)
    if form == "count":
        return comparison(total(failed), ">", needed - 1)
    return every("or" if form == "any" else "and", failed)


def draw(rng):
    builder = Builder(rng, rng.random() < 0.2)
    kinds = [builder.switch, builder.pair_of_places, builder.one_of_three, builder.counter]
    kinds += [builder.two_units]
    classes, unlike = [], rng.random() < 0.25
    for _ in range(1 if unlike else rng.choice([1, 1, 2])):
        kind, orders, first = rng.choice(kinds), rng.choices([1, 1, 2], k=2), len(builder.moves)
        parts = [
            rng.choice(kinds)(rng.choices([1, 2, 3], k=2)) if unlike else kind(orders)
            for _ in range(rng.randint(6, 8) if unlike else rng.randint(3, 8))
        ]
        if not unlike and rng.random() < 0.5:
            builder.couple(first, total([part.level for part in parts]))
        classes.append(parts)
    if rng.random() < 0.15:
        builder.switch([2])
    net = NetOfParts(tuple(builder.initial), list(builder.transitions()), True, 0.01)
    net.is_mission = builder.is_mission
    if len(classes) > 1 and rng.random() < 0.4:
        weighted = [total([p.level for p in parts], w + 1) for w, parts in enumerate(classes)]
        net.goal = comparison(total(weighted), ">=", rng.randint(3, 7))
    else:
        net.goal = every(rng.choice(["or", "and"]), [threshold(rng, parts) for parts in classes])
    net.taboo = Formula("false", lambda marking: False) if rng.random() < 0.2 else None
    return net


def random_parts(seed):
    rng = random.Random(seed)
    while True:
        net = draw(rng)
        if len(net.initial) <= 18 and not explore(net, MOST_MARKINGS)[1]:
            return net


def identifiers(text):
    return re.sub(r"\[([\d,]+)\]", lambda found: "_" + found[1].replace(",", "_"), text)


@functools.cache
def compiled(definition):
    """The language's expressions are Python's, but for `if`, which only chains at the top."""
    text = re.sub(r"if (.+?) then (.+?) else ", r"(\2) if (\1) else ", identifiers(definition))
    return compile(text, "definition", "eval")


def with_derived_places(graph, marking):
    """The marking with the values of the graph's derived places after it."""
    values = dict(zip(map(identifiers, graph["places"]), marking))
    for place in graph.get("derived", []):
        terms = place["definition"].split(" + ") if "least" in place else [place["definition"]]
        found = sorted(eval(compiled(term), {}, values) for term in terms)
        values[identifiers(place["name"])] = min(sum(found[: place.get("least", 1)]), INFINITE)
    return tuple(values.values())


if __name__ == "__main__":
    print(random_parts(int(sys.argv[1])).text, end="")
