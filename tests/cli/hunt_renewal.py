"""Solves a small model with one delay as a Markov regenerative process.

A value at a horizon is found from its Laplace transform, which is the discounted reward, by the
formula of Gaver and Stehfest. That suits only values that are smooth in the horizon.
"""

import math
from collections import defaultdict
from fractions import Fraction
from statistics import NormalDist

from hunt_process import NO_DISCOUNT, Process, System, TooLarge, explore

MOST_MARKINGS, MOST_EVENTS, NODES = 60, 1500, 300
TERMS, TOLERANCE = 12, 1e-3  # of the inversion, which must agree with that of two terms fewer
LEAST_DELAYS = 10  # in a horizon, so that the jumps and bends from a fixed delay have faded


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


class Renewals:
    """All discounts up to `most_discount` share one rate of uniformisation. Its errors are then
    the same for each, and the inversion does not magnify them."""

    def __init__(self, model, measure, most_discount):
        self.process = Process(model, measure, MOST_MARKINGS)
        self.most_discount, self.counts = most_discount, {}

    def stays(self, marking, discount):
        """The mean time in each marking until the next renewal, and the probability of being
        there when the clock fires; both discounted."""
        process = self.process
        if not process.is_clocked(marking):
            return {marking: 1 / (process.exit_rate(marking) + discount)}, {}
        inside = [marking]
        for each in inside:
            inside += {to for to, kept, _ in process.moves(each) if kept and to not in inside}
        exits = {each: process.exit_rate(each) for each in inside}
        rate = 1.02 * max(exits.values()) + self.most_discount + 1e-30
        if rate not in self.counts:
            self.counts[rate] = event_counts(process.clock.delay, rate)
        counts, beyond = self.counts[rate], [0]
        process.spend(len(counts) * sum(len(process.moves(each)) for each in inside))
        for count in reversed(counts[1:]):
            beyond.append(beyond[-1] + count)
        now, times, due = {marking: 1}, defaultdict(float), defaultdict(float)
        for count, more in zip(counts, reversed(beyond)):
            later = defaultdict(float)
            for each, mass in now.items():
                times[each] += more * mass / rate
                due[each] += count * mass
                later[each] += mass * (1 - (exits[each] + discount) / rate)
                for to, kept, flow in process.moves_from[each]:
                    if kept:
                        later[to] += mass * flow / rate
            now = later
        return times, due

    def discounted(self, discount):
        process, lengths, earned = self.process, {}, {}
        name = process.clock.name
        impulse = sum(float(term.amount) for term in process.reward if term.transition == name)

        def next_renewals(marking):
            times, due = self.stays(marking, discount)
            fired = [
                (to, share)
                for each, mass in due.items()
                for to, _, share in process.fire(process.clock, each, mass, False)
            ]
            lengths[marking] = sum(times.values())
            earned[marking] = (
                sum(time * process.earning(each) for each, time in times.items())
                + impulse * sum(due.values())
                + process.goal_earns * sum(share for to, share in fired if to == "goal")
            )
            return fired + [
                (to, time * rate)
                for each, time in times.items()
                for to, kept, rate in process.moves(each)
                if not kept
            ]

        markings, rows, ends = explore(process.start, next_renewals)
        leaks = [end + discount * lengths[marking] for marking, end in zip(markings, ends)]
        return System(rows, leaks, process.spend).solve([earned[each] for each in markings])[-1]


def inverted(transforms):
    """The function at a time t, times t / log(2), from its transform at k log(2) / t, k >= 1."""
    half, total = len(transforms) // 2, 0
    for k, transform in enumerate(transforms, 1):
        weight = sum(
            j ** (half + 1) * math.comb(half, j) * math.comb(2 * j, j) * math.comb(j, k - j)
            for j in range((k + 1) // 2, min(k, half) + 1)
        )
        total += (-1) ** (k + half) * Fraction(weight, math.factorial(half)) * transform
    return total


def solve(model, measure):
    """None if the inversion does not suit it."""
    if not measure.horizon:
        renewals = Renewals(model, measure, 0)
        return renewals.process.finish(renewals.discounted(NO_DISCOUNT))
    step = math.log(2) / measure.horizon
    renewals = Renewals(model, measure, TERMS * step)
    process = renewals.process
    mean_delay = sum(time * weight for time, weight in quadrature(process.clock.delay))
    is_periodic = process.is_mean() and process.is_clocked(process.start)
    if measure.downtime or is_periodic or measure.horizon < LEAST_DELAYS * mean_delay:
        return None
    transforms = [
        renewals.discounted(k * step) / (1 if process.is_mean() else k * step)
        for k in range(1, TERMS + 1)
    ]
    rough, value = (step * inverted(each) for each in (transforms[:-2], transforms))
    return process.finish(value) if abs(rough - value) < TOLERANCE * value else None
