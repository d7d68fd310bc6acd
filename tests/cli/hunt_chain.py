"""Solves a model without delays as a Markov chain.

A horizon is replaced by an Erlang time of n phases (Ross 1987). Each phase is one linear system,
however stiff the chain. The error is a series in 1 / n, which Richardson's extrapolation removes.
"""

import math

from hunt_process import NO_DISCOUNT, Process, System, explore

MOST_MARKINGS = 1500
FIRST_PHASES, TOLERANCE = 4, 3e-4


def limit_of(value_with):
    """As the phases double. It extrapolates the logarithm, in which the series falls faster."""
    phases, before = FIRST_PHASES, []
    while value := value_with(phases):
        now = [math.log(value)]
        for order, earlier in enumerate(before, 1):
            now.append(now[-1] + (now[-1] - earlier) / (2**order - 1))
        if len(before) > 1 and abs(now[-1] - before[-1]) < TOLERANCE:
            return math.exp(now[-1])
        phases, before = 2 * phases, now
    return 0


class Chain:
    def __init__(self, model, measure):
        self.process = process = Process(model, measure, MOST_MARKINGS)
        self.measure = measure
        self.markings, self.rows, self.ends = explore(
            process.start, lambda marking: [(to, rate) for to, _, rate in process.moves(marking)]
        )
        self.earnings = [process.earning(marking) for marking in self.markings]

    def system(self, discount):
        return System(self.rows, [end + discount for end in self.ends], self.process.spend)

    def at_horizon(self, phases):
        rate, nothing = phases / self.measure.horizon, [0] * len(self.rows)
        values, earned = self.earnings, nothing
        if not self.process.is_mean():
            values, earned = earned, values
        system = self.system(rate)
        for _ in range(phases):
            values = system.solve([rate * value + more for value, more in zip(values, earned)])
        return values[-1]

    def downtime_over(self, phases):
        """The time in the goal must reach its limit before the time outside it reaches the rest of
        the horizon. The first is uniformised, and the second has the phases."""
        down = [self.process.is_goal(marking) for marking in self.markings]
        exits = [sum(row.values()) for row in self.rows]
        rate = 1.02 * max(exit for exit, is_down in zip(exits, down) if is_down) or 1
        ticking = phases / (self.measure.horizon - self.measure.downtime)
        system = System(
            [{} if is_down else row for row, is_down in zip(self.rows, down)],
            [rate if is_down else ticking for is_down in down],
            self.process.spend,
        )
        mean, total = rate * self.measure.downtime, 0
        # By the phases left: the probability of more than n events in the goal.
        fewer = [[1] * len(down)] * phases
        for n in range(int(mean + 6 * math.sqrt(mean) + 8)):
            values, more = [0] * len(down), []
            for before in fewer:
                given = [ticking * value for value in values]
                for i, row in enumerate(self.rows):
                    if down[i]:
                        given[i] = (rate - exits[i]) * before[i]
                        given[i] += sum(weight * before[j] for j, weight in row.items())
                values = system.solve(given)
                more.append(values)
            total += values[-1] * math.exp(n * math.log(mean) - mean - math.lgamma(n + 1))
            fewer = more
        return total


def solve(model, measure):
    chain = Chain(model, measure)
    if not any(chain.earnings):
        return 0
    if measure.downtime:
        return limit_of(chain.downtime_over)
    if measure.horizon:
        return chain.process.finish(limit_of(chain.at_horizon))
    return chain.process.finish(chain.system(NO_DISCOUNT).solve(chain.earnings)[-1])
