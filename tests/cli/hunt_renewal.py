"""Solves a small net with one delay as a Markov regenerative process. It shares nothing with the
program, and never subtracts, so small values keep their precision."""

import math
from collections import defaultdict
from statistics import NormalDist

MOST_MARKINGS, MOST_EVENTS, NODES = 60, 1500, 300


class TooLarge(Exception):
    pass


def quadrature(delay):
    """Times and their probabilities, by the trapezoidal rule in a variable with flat tails."""
    first, second = (*delay.arguments, None)[:2]
    grid = [(i + 0.5) / NODES for i in range(NODES)]
    if delay.kind == "deterministic":
        return [(first, 1)]
    if delay.kind == "uniform":
        return [(first + (second - first) * u, 1 / NODES) for u in grid]
    if delay.kind == "lognormal":
        # Up to seven failures in one repair weigh its tail by the seventh power.
        scores = [-7 + (13 + 4 * second) * u for u in grid]
        nodes = [(math.exp(first + second * z), NormalDist().pdf(z)) for z in scores]
    else:
        shape = 1 if delay.kind == "weibull" else first
        lowest = -45 / shape
        draws = [math.exp(lowest + (4.2 - lowest) * u) for u in grid]
        scale = 1 / second if delay.kind == "erlang" else second
        power = 1 / first if delay.kind == "weibull" else 1
        nodes = [(scale * x**power, x**shape * math.exp(-x)) for x in draws]
    total = sum(weight for _, weight in nodes)
    return [(time, weight / total) for time, weight in nodes]


def event_counts(delay, rate):
    """The probabilities of 0, 1, ... events of a Poisson process during the delay."""
    nodes = [(rate * time, weight) for time, weight in quadrature(delay)]
    if sum(weight * mean**2 for mean, weight in nodes if mean > MOST_EVENTS) > 1e-4 * sum(
        weight * mean**2 for mean, weight in nodes
    ):
        raise TooLarge
    counts = defaultdict(float)
    for mean, weight in nodes:
        mean = min(mean, MOST_EVENTS)
        reach = 9 * math.sqrt(mean) + 20
        for n in range(0 if mean < 200 else int(mean - reach), int(mean + reach)):
            counts[n] += weight * math.exp(n * math.log(mean) - mean - math.lgamma(n + 1))
    return [counts[n] for n in range(max(counts) + 1)]


class Process:
    """A marking is a tuple. "goal" and "taboo" stand for the ends of a run."""

    def __init__(self, model, measure):
        self.names, self.start = list(model.places), tuple(model.places.values())
        self.goal = compile(model.goal, "goal", "eval")
        self.transitions = [
            (each, compile(each.enabling(), "guard", "eval"), compile(f"{each.rate}", "r", "eval"))
            for each in model.transitions
        ]
        ((self.clock, self.clock_runs, _),) = [each for each in self.transitions if each[0].delay]
        self.goal_ends, self.start_ends = measure != "unavailability", measure == "reach"
        self.moves_from, self.counts = {}, {}

    def value(self, code, marking):
        return eval(code, dict(zip(self.names, marking)))

    def enabled(self, marking):
        found = [
            (each, self.value(rate, marking))
            for each, guard, rate in self.transitions
            if not each.delay and self.value(guard, marking)
        ]
        highest = max((each.priority for each, _ in found), default=0)
        return [(each, rate) for each, rate in found if each.priority == highest]

    def fire(self, transition, marking, share, kept):
        """Yields where it ends after the immediate firings, whether the clock ran all the while,
        and with what share."""
        after = tuple(
            tokens - transition.inputs.get(name, 0) + transition.outputs.get(name, 0)
            for name, tokens in zip(self.names, marking)
        )
        kept = kept and self.value(self.clock_runs, after)
        choices = self.enabled(after)
        if self.goal_ends and self.value(self.goal, after):
            yield "goal", False, share
        elif self.start_ends and after == self.start:
            yield "taboo", False, share
        elif choices and choices[0][0].priority:
            total = sum(weight for _, weight in choices)
            for each, weight in choices:
                yield from self.fire(each, after, share * weight / total, kept)
        else:
            yield after, kept, share

    def moves(self, marking):
        if marking not in self.moves_from:
            if len(self.moves_from) == MOST_MARKINGS:
                raise TooLarge
            runs = self.value(self.clock_runs, marking)
            self.moves_from[marking] = [
                move
                for each, rate in self.enabled(marking)
                for move in self.fire(each, marking, rate, runs)
            ]
        return self.moves_from[marking]

    def exit_rate(self, marking):
        return sum(rate for _, _, rate in self.moves(marking))

    def stays(self, marking):
        """The mean time in each marking until the next renewal, and the probability of being
        there when the clock fires."""
        if not self.value(self.clock_runs, marking):
            return {marking: 1 / (self.exit_rate(marking) or 1e-100)}, {}
        inside = [marking]
        for each in inside:
            inside += {to for to, kept, _ in self.moves(each) if kept and to not in inside}
        exits = {each: self.exit_rate(each) for each in inside}
        rate = 1.02 * max(exits.values()) or 1e-30
        if rate not in self.counts:
            self.counts[rate] = event_counts(self.clock.delay, rate)
        counts, beyond = self.counts[rate], [0]
        for count in reversed(counts[1:]):
            beyond.append(beyond[-1] + count)
        now, times, due = {marking: 1}, defaultdict(float), defaultdict(float)
        for count, more in zip(counts, reversed(beyond)):
            later = defaultdict(float)
            for each, mass in now.items():
                times[each] += more * mass / rate
                due[each] += count * mass
                later[each] += mass * (1 - exits[each] / rate)
                for to, kept, flow in self.moves_from[each]:
                    if kept:
                        later[to] += mass * flow / rate
            now = later
        return times, due

    def row(self, marking):
        """Where the next renewal is, the mean time until then, and the mean downtime."""
        times, due = self.stays(marking)
        onward = defaultdict(float)
        for each, time in times.items():
            for to, kept, rate in self.moves(each):
                onward[to] += 0 if kept else time * rate
        for each, mass in due.items():
            for to, _, share in self.fire(self.clock, each, mass, False):
                onward[to] += share
        down = sum(time for each, time in times.items() if self.value(self.goal, each))
        return {to: mass for to, mass in onward.items() if mass}, [sum(times.values()), down]


def solve(model, measure):
    """For reach, mttf and unavailability. None if the net is too large or does not renew."""
    process, rows = Process(model, measure), {}
    queue = [process.start]
    try:
        for marking in queue:
            rows[marking] = process.row(marking)
            queue += [to for to in rows[marking][0] if to not in queue and isinstance(to, tuple)]
    except TooLarge:
        return None
    for marking in reversed(queue[1:]):
        onward, rewards = rows.pop(marking)
        onward.pop(marking, None)
        leaves = sum(onward.values())
        if not leaves and measure != "reach":
            return None
        for others, sums in rows.values():
            share = others.pop(marking, 0) / (leaves or 1)
            for to, mass in (onward if leaves else {"taboo": 1}).items():
                others[to] = others.get(to, 0) + share * mass
            sums[:] = [total + share * reward for total, reward in zip(sums, rewards)]
    onward, (time, down) = rows[process.start]
    failing = onward.get("goal", 0)
    if measure == "unavailability":
        return down / time
    return failing if measure == "reach" else time / failing if failing else None
