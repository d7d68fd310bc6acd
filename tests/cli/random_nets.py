"""Seeded random nets, each as .spn text and as a Python model that shares nothing with the program.

    net = random_net(seed)
    net.text, net.places, net.initial, net.eps, net.bounded
    net.is_goal(marking), net.is_taboo(marking), net.firings(marking)

A marking is a tuple of tokens. `python3 random_nets.py SEED` prints a net.
"""

import heapq
import math
import operator
import random
import sys
from collections import defaultdict
from dataclasses import dataclass
from typing import Callable, NamedTuple

RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
             "==": operator.eq, "!=": operator.ne}


class Formula(NamedTuple):
    """An expression of the language, and the same as a function of a marking."""
    text: str
    at: Callable


class Firing(NamedTuple):
    name: str
    rate: float  # the weight of an immediate one
    order: int
    immediate: bool
    successor: tuple


@dataclass
class Transition:
    name: str
    inputs: list
    outputs: list
    guards: list
    rate: Formula  # gives the terms (coefficient, power of eps), none of them negative
    priority: int  # 0 if it is timed

    def text(self):
        sides = (" + ".join(f"{n}*p{p}" for p, n in enumerate(side) if n)
                 for side in (self.inputs, self.outputs))
        timing = f"priority {self.priority} weight" if self.priority else "rate"
        return " ".join([f"transition {self.name}:", " -> ".join(sides),
                         *(f"when {guard.text}" for guard in self.guards), timing, self.rate.text])

    def firing(self, marking, eps):
        if any(map(operator.lt, marking, self.inputs)):
            return None
        if not all(guard.at(marking) for guard in self.guards):
            return None
        terms = [(factor, power) for factor, power in self.rate.at(marking) if factor]
        if not terms:
            return None
        return Firing(self.name, sum(factor * eps**power for factor, power in terms),
                      min(power for _, power in terms), self.priority > 0,
                      tuple(x - i + o for x, i, o in zip(marking, self.inputs, self.outputs)))


@dataclass
class RandomNet:
    initial: tuple
    transitions: list
    bounded: bool  # by construction; the others may be bounded too
    eps: float
    goal: Formula = Formula("false", lambda marking: False)
    taboo: Formula = None  # the initial marking

    @property
    def places(self):
        return [f"p{p}" for p in range(len(self.initial))]

    @property
    def text(self):
        lines = [f"param eps = {self.eps}",
                 *(f"place {name} = {n}" for name, n in zip(self.places, self.initial)),
                 *(transition.text() for transition in self.transitions), f"goal {self.goal.text}"]
        return "\n".join(lines + ([f"taboo {self.taboo.text}"] if self.taboo else [])) + "\n"

    def is_goal(self, marking):
        return self.goal.at(marking)

    def is_taboo(self, marking):
        """A marking in both sets is a goal marking."""
        inside = self.taboo.at(marking) if self.taboo else marking == self.initial
        return inside and not self.is_goal(marking)

    def firings(self, marking):
        """Those that can fire next: of the enabled transitions, the ones of the highest priority."""
        enabled = [(transition.priority, firing) for transition in self.transitions
                   if (firing := transition.firing(marking, self.eps))]
        highest = max((priority for priority, _ in enabled), default=0)
        return [firing for priority, firing in enabled if priority == highest]

    def steps(self, marking):
        """The firings with their costs."""
        firings = self.firings(marking)
        lowest = min((firing.order for firing in firings), default=0)
        return [(firing, firing.order - lowest) for firing in firings]


def explore(net, limit):
    """The steps from the first `limit` reachable markings, breadth first and past goal and taboo
    set, and the markings beyond them that one firing reaches."""
    queue, seen, steps = [net.initial], {net.initial}, {}
    for marking in queue:
        if len(steps) == limit:
            break
        steps[marking] = net.steps(marking)
        for firing, _ in steps[marking]:
            if firing.successor not in seen:
                seen.add(firing.successor)
                queue.append(firing.successor)
    return steps, queue[len(steps):]


def distances(net, steps, ends):
    """Dijkstra's least costs to any of `ends`, outside the taboo set; infinite if there is none."""
    sources = defaultdict(list)
    for marking, options in steps.items():
        for firing, cost in [] if net.is_taboo(marking) else options:
            sources[firing.successor].append((marking, cost))
    found, heap = defaultdict(lambda: math.inf), sorted((0, marking) for marking in ends)
    while heap:
        distance, marking = heapq.heappop(heap)
        if marking not in found:
            found[marking] = distance
            for source, cost in sources[marking]:
                heapq.heappush(heap, (distance + cost, source))
    return found


def random_sum(rng, size):
    places = rng.sample(range(size), min(size, rng.choice([1, 1, 1, 2, 2, 3])))
    terms = [(rng.choice([1, 1, 1, 1, 2, -1]) if i else 1, p) for i, p in enumerate(places)]
    return Formula(" + ".join(f"p{p}" if c == 1 else f"{c}*p{p}" for c, p in terms),
                   lambda marking: sum(c * marking[p] for c, p in terms))


def comparison(left, relation, bound):
    return Formula(f"{left.text} {relation} {bound}",
                   lambda marking: RELATIONS[relation](left.at(marking), bound))


def joined(left, word, right):
    combine = any if word == "or" else all
    return Formula(f"({left.text} {word} {right.text})",
                   lambda marking: combine((left.at(marking), right.at(marking))))


def tokens(place):
    return Formula(f"p{place}", operator.itemgetter(place))


def random_condition(rng, size):
    def simple():
        return comparison(random_sum(rng, size), rng.choice(list(RELATIONS)), rng.randint(1, 4))
    return joined(simple(), rng.choice(["or", "or", "and"]), simple()) if rng.random() < 0.3 \
        else simple()


def random_rate(rng, size):
    factor, order = rng.choice([0.5, 1, 1, 2, 3]), rng.choice([0, 0, 0, 1, 1, 1, 2, 3])
    plain, p, top = f"{factor} * eps^{order}", rng.randrange(size), rng.randint(2, 6)
    other, condition = rng.randint(0, 3), random_condition(rng, size)
    special = [
        Formula(f"p{p} * {plain}", lambda m: [(m[p] * factor, order)]),
        Formula(f"max(0, {top} - p{p}) * {plain}",
                lambda m: [(max(0, top - m[p]) * factor, order)]),
        Formula(f"(if {condition.text} then {plain} else eps^{other})",
                lambda m: [(factor, order) if condition.at(m) else (1, other)]),
        Formula(f"p{p} * {plain} + eps^{other}", lambda m: [(m[p] * factor, order), (1, other)])]
    return rng.choice(special) if rng.random() < 0.25 else Formula(plain, lambda m: [(factor, order)])


def random_arcs(rng, size, conserving, immediate):
    """An immediate transition takes more tokens than it gives, or moves them to a later place, so
    no loop of them is endless."""
    inputs, outputs = [0] * size, [0] * size
    weight = rng.choice([1, 1, 1, 1, 1, 2, 2, 3])
    kind = "move" if conserving else rng.choice(["give", "give", "take", "move", "move"])
    if kind == "move" and size > 1:
        source, target = rng.sample(range(size), 2)
        if immediate:
            source, target = sorted((source, target))
        inputs[source] = weight
        outputs[target] = weight if conserving or immediate else rng.choice([1, 1, weight, 2])
    else:
        side = inputs if kind == "take" or immediate else outputs
        side[rng.randrange(size)] = weight
    if not conserving and rng.random() < 0.15:
        (inputs if immediate else rng.choice([inputs, outputs]))[rng.randrange(size)] = 1
    return inputs, outputs


def random_structure(rng):
    size = rng.choice([1, 2, 2, 3, 3, 4, 5])
    style = rng.choice(["capped", "capped", "open"] + ["conserving"] * (size > 1))
    caps = [rng.randint(3, 9 - size) for _ in range(size)]
    initial = [rng.choice([0, 0, 0, 1, 2]) for _ in range(size)]
    if style == "conserving":
        initial[0] += rng.randint(2, 5)
    immediates = rng.choice([0, 0, 0, 1, 2, 3])
    transitions = []
    for t in range(rng.randint(max(2, size), size + 2) + immediates):
        inputs, outputs = random_arcs(rng, size, style == "conserving", t < immediates)
        if 0 < t < immediates and rng.random() < 0.5:  # a choice between two immediate ones
            inputs = transitions[0].inputs
            outputs = [0] * size if style != "conserving" else transitions[0].outputs
        guards = [random_condition(rng, size)] if rng.random() < 0.3 else []
        guards += [comparison(tokens(p), "<=", caps[p] - outputs[p] + inputs[p])
                   for p in range(size) if style == "capped" and outputs[p] > inputs[p]]
        transitions.append(Transition(f"t{t}", inputs, outputs, guards, random_rate(rng, size),
                                      rng.choice([1, 1, 2]) if t < immediates else 0))
    return RandomNet(tuple(initial), transitions, style != "open", rng.choice([0.1, 0.05, 0.01]))


def choose_target(rng, net, markings):
    """Puts the goal around one of the later of `markings`."""
    def around():
        total, marking = random_sum(rng, size), rng.choice(markings[len(markings) // 2:])
        rising = total.at(marking) >= total.at(net.initial)
        relation = "==" if rng.random() < 0.15 else ">=" if rising else "<="
        return comparison(total, relation, total.at(marking))
    size = len(net.initial)
    net.goal = joined(around(), rng.choice(["or", "and"]), around()) if rng.random() < 0.35 \
        else around()
    net.taboo = rng.choice([None, None, None, Formula("false", lambda marking: False),
                            comparison(random_sum(rng, size), "==", 0),
                            random_condition(rng, size)])


def is_interesting(net, steps):
    """The goal is not at the start, but in reach, and at a cost from somewhere."""
    found = distances(net, steps, filter(net.is_goal, steps))
    return (len(steps) >= 5 and not net.is_goal(net.initial)
            and any(found[firing.successor] < math.inf for firing, _ in steps[net.initial])
            and any(0 < distance < math.inf for distance in found.values()))


def random_net(seed):
    """One net in ten is taken as it comes; the others are drawn until they are interesting."""
    rng = random.Random(seed)
    choosy = rng.random() < 0.9
    while True:
        net = random_structure(rng)
        steps, _ = explore(net, 60 if net.bounded else 12 * len(net.initial))
        choose_target(rng, net, list(steps))
        if not choosy or is_interesting(net, steps):
            return net


if __name__ == "__main__":
    print(random_net(int(sys.argv[1])).text, end="")
