"""The markings and moves of a model, and the linear systems over them, for the hunt's solvers.

These share nothing with the program. Elimination never subtracts, so small values keep their
precision. The limits count work, since a case must not depend on the speed of the machine.
"""

from hunt_model import Term

MOST_WORK = 2e6  # multiplications for one value

# A rate of discount that changes no value. With it, every system is regular, and the long run
# needs no search for the closed classes of the chain.
NO_DISCOUNT = 1e-100


class TooLarge(Exception):
    pass


class Process:
    """A marking is a tuple. "goal" and "taboo" stand for the ends of a run. There is one delay at
    most, the `clock`. Every measure is taken as a reward, which the end in the goal may earn."""

    def __init__(self, model, measure, most_markings):
        self.names, self.start = list(model.places), tuple(model.places.values())
        self.goal = compile(model.goal, "goal", "eval")
        self.transitions = [
            (each, compile(each.enabling(), "guard", "eval"), compile(f"{each.rate}", "r", "eval"))
            for each in model.transitions
        ]
        clocks = [each for each in self.transitions if each[0].delay]
        ((self.clock, self.clock_runs, _),) = clocks or [(None, "False", None)]
        self.measure = measure
        self.goal_earns = measure.name in ("reach", "unreliability")
        self.goal_ends = self.goal_earns or measure.name == "mttf"
        self.goal_ends |= measure.name == "accumulated" and not measure.horizon
        self.start_ends = measure.name == "reach"
        plain = "0" if self.goal_earns else "1" if measure.name == "mttf" else model.goal
        self.reward = measure.reward or [Term(plain)]
        self.most_markings, self.work = most_markings, 0
        self.moves_from, self.seen = {}, {}

    def spend(self, work):
        self.work += work
        if self.work > MOST_WORK:
            raise TooLarge

    def value(self, code, marking):
        return eval(code, dict(zip(self.names, marking)))

    def look_at(self, marking):
        """Whether it is in the goal, whether the clock runs, and what else can fire there."""
        if marking not in self.seen:
            places = dict(zip(self.names, marking))
            found = [
                (each, eval(rate, places))
                for each, guard, rate in self.transitions
                if not each.delay and eval(guard, places)
            ]
            highest = max((each.priority for each, _ in found), default=0)
            self.seen[marking] = (
                eval(self.goal, places),
                bool(self.clock) and eval(self.clock_runs, places),
                [(each, rate) for each, rate in found if each.priority == highest],
            )
        return self.seen[marking]

    def is_goal(self, marking):
        return self.look_at(marking)[0]

    def is_clocked(self, marking):
        return self.look_at(marking)[1]

    def enabled(self, marking):
        return self.look_at(marking)[2]

    def fire(self, transition, marking, share, kept):
        """Yields where it ends after the immediate firings, whether the clock ran all the while,
        and with what share."""
        after = tuple(
            tokens - transition.inputs.get(name, 0) + transition.outputs.get(name, 0)
            for name, tokens in zip(self.names, marking)
        )
        is_goal, is_clocked, choices = self.look_at(after)
        kept = kept and is_clocked
        if self.goal_ends and is_goal:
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
            if len(self.moves_from) == self.most_markings:
                raise TooLarge
            self.moves_from[marking] = [
                move
                for each, rate in self.enabled(marking)
                for move in self.fire(each, marking, rate, self.is_clocked(marking))
            ]
        return self.moves_from[marking]

    def exit_rate(self, marking):
        return sum(rate for _, _, rate in self.moves(marking))

    def earning(self, marking):
        """In unit time, apart from the firings of the clock."""
        rates = {None: 1, **{each.name: rate for each, rate in self.enabled(marking)}}
        earned = sum(
            self.value(term.amount, marking) * rates.get(term.transition, 0) for term in self.reward
        )
        failing = sum(rate for to, _, rate in self.moves(marking) if to == "goal")
        return earned + self.goal_earns * failing

    def is_mean(self):
        """Else it is a sum over time."""
        return self.measure.name in ("mean", "unavailability", "point_unavailability")

    def finish(self, value):
        """The measure, from the reward at or up to the horizon, or else discounted for ever."""
        if self.measure.name == "interval_unavailability":
            return value / self.measure.horizon
        return value * NO_DISCOUNT if self.is_mean() and not self.measure.horizon else value


class System:
    """Solves (leak[i] + sum(rows[i])) x[i] = given[i] + sum(rows[i][j] x[j]), by the elimination of
    Grassmann, Taksar and Heyman. A row is a dictionary from the numbers of the other rows."""

    def __init__(self, rows, leaks, spend):
        self.spend, self.lower, self.upper, self.pivots = spend, [], [], []
        leaving = []
        for i, (row, leak) in enumerate(zip(rows, leaks)):
            row, lower = dict(row), []
            for j in range(min(row, default=i), i):
                if j in row:
                    weight = row.pop(j)
                    lower.append((j, weight))
                    leak += weight * leaving[j]
                    for k, share in self.upper[j]:
                        row[k] = row.get(k, 0) + weight * share
            spend(sum(len(self.upper[j]) for j, _ in lower))
            row.pop(i, None)
            pivot = leak + sum(row.values())
            self.pivots.append(pivot)
            self.lower.append(lower)
            self.upper.append([(k, weight / pivot) for k, weight in row.items()])
            leaving.append(leak / pivot)
        self.size = sum(map(len, self.lower + self.upper)) + 4 * len(rows)

    def solve(self, given):
        self.spend(self.size)
        x = []
        for total, lower, pivot in zip(given, self.lower, self.pivots):
            for j, weight in lower:
                total += weight * x[j]
            x.append(total / pivot)
        for i in reversed(range(len(x))):
            total = x[i]
            for k, share in self.upper[i]:
                total += share * x[k]
            x[i] = total
        return x


def explore(start, moves_of):
    """The markings, of which the start is the last, their rows, and their weights to the ends.
    `moves_of` gives pairs of a target and a weight."""
    moves, queue, seen = {}, [start], {start, "goal", "taboo"}
    for marking in queue:
        moves[marking] = [(to, weight) for to, weight in moves_of(marking) if weight]
        for to, _ in moves[marking]:
            if to not in seen:
                seen.add(to)
                queue.append(to)
    markings = queue[::-1]
    numbers = {marking: i for i, marking in enumerate(markings)}
    rows, ends = [{} for _ in markings], [0] * len(markings)
    for i, marking in enumerate(markings):
        for to, weight in moves[marking]:
            if to in numbers:
                rows[i][numbers[to]] = rows[i].get(numbers[to], 0) + weight
            else:
                ends[i] += weight
    return markings, rows, ends
