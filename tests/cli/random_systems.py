"""Random systems of nearly independent units, as text and as a chain that is solved whole. The
solver shares nothing with the program."""

import math
import random
from collections import defaultdict

FLAWS = (None, None, None, "rate", "guard", "priority")
INSTANT = 1e-14


class System:
    """Each unit has 0 to 2 faults. A fault may be uncovered, and then brings the second at once.
    The first fault and its repair may take two phases. A `flaw` ties unit 0 to unit 1.

    A state has, for each unit: its faults, whether coverage is undecided, and its phase."""

    def __init__(self, seed):
        draws = self.draws = random.Random(seed)
        self.count, self.flaw = draws.randint(2, 4), FLAWS[seed % len(FLAWS)]
        mended, alike = draws.random() < 0.6, draws.random() < 0.3
        self.units = [self.unit(mended) for _ in range(self.count)]
        self.units = self.units[:1] * self.count if alike else self.units
        if self.flaw == "priority":
            self.units[:2] = [dict(unit, most=2, leak=1) for unit in self.units[:2]]
        self.goal = self.condition(list(range(self.count - (draws.random() < 0.25))))
        self.start = ((0, 0, 0),) * self.count

    def unit(self, mended):
        draws = self.draws
        most = draws.choice([1, 2] if self.count < 4 else [1, 1, 1, 2])
        return {
            "most": most,
            "fail": round(draws.uniform(0.05, 0.6), 3),
            "mend": round(draws.uniform(0.5, 2), 3) if mended and draws.random() < 0.8 else 0,
            "leak": draws.choice([0, 0, 0.5]) if most == 2 else 0,
            "phased": draws.choice([None] * (2 + self.count) + ["fail", "mend"]),
        }

    def condition(self, units):
        """In the syntax of both Python and the language."""
        draws = self.draws
        if len(units) > 1 and draws.random() < 0.45:
            cut = draws.randint(1, len(units) - 1)
            sides = [f"({self.condition(each)})" for each in (units[:cut], units[cut:])]
            return draws.choice(["{} and {}", "{} or {}", "{} or {}", "{} and not {}"]).format(
                *sides
            )
        terms = [f"{draws.choice([1, 1, 1, 2, 0.3, -1])} * x{i}" for i in units]
        form = draws.choice(["sum"] * 4 + ["max", "min"]) if len(units) > 1 else "sum"
        number = " + ".join(terms) if form == "sum" else f"{form}({', '.join(terms)})"
        return f"{number} {draws.choice(['>=', '>=', '>', '=='])} {draws.randint(1, len(units))}"

    def text(self):
        lines = [f"place x{i} place open{i}" for i in range(self.count)]
        for i, unit in enumerate(self.units):
            first, mend = (
                f"delay erlang(2, {unit[name]})" if unit["phased"] == name else f"rate {unit[name]}"
                for name in ("fail", "mend")
            )
            tied = self.flaw if i == 0 else None
            opens = f"+ open{i}" if unit["leak"] else ""
            guard = "and x1 == 0" if tied == "guard" else ""
            lines += [f"transition first{i}: -> x{i} {opens} when x{i} == 0 {guard} {first}"]
            if unit["most"] == 2:
                lines += [f"transition second{i}: -> x{i} when x{i} == 1 rate {unit['fail']}"]
            if unit["leak"]:
                lines += [f"transition cover{i}: open{i} -> weight 1 priority 1"]
                lines += [f"transition leak{i}: open{i} -> x{i} weight {unit['leak']} priority 1"]
            if unit["mend"]:
                lines += [f"transition mend{i}: x{i} -> when x{i} == 1 {mend}"]
                lines += [f"transition renew{i}: 2 * x{i} -> rate {unit['mend']}"]
            if tied == "rate":
                lines += ["transition strain: -> x0 when x0 == 0 and x1 > 0 rate 0.001"]
            if tied == "priority":
                lines += ["transition shield: open0 -> when x1 > 0 weight 1 priority 2"]
        return "\n".join([*lines, f"goal {self.goal}"])

    def is_goal(self, state):
        return bool(eval(self.goal, {f"x{i}": own[0] for i, own in enumerate(state)}))

    def changes(self, state, i):
        """Of unit i, with their rates; or with their weights, if it is undecided."""
        unit, (faults, undecided, phase) = self.units[i], state[i]
        tied = self.flaw if i == 0 and state[1][0] else None
        if undecided:
            return [((1, 0, 0), 1)] + [((2, 0, 0), unit["leak"])] * (tied != "priority")
        if faults == 2:
            return [((0, 0, 0), unit["mend"])]
        name, after = ("mend", (0, 0, 0)) if faults else ("fail", (1, int(unit["leak"] > 0), 0))
        step = (faults, 0, 1) if unit["phased"] == name and not phase else after
        if faults:
            return [(step, unit["mend"]), ((2, 0, 0), unit["fail"] * (unit["most"] == 2))]
        return [(step, unit["fail"] * (tied != "guard")), ((1, 0, 0), 0.001 * (tied == "rate"))]

    def moves(self, state, units, ends, share=None):
        """Yields the tangible states that follow, or "goal" and "taboo" if they are in `ends`."""
        for i in units:
            changes = [(own, rate) for own, rate in self.changes(state, i) if rate]
            for own, rate in changes:
                rate *= share / sum(weight for _, weight in changes) if share else 1
                after = [own if k == i else other for k, other in enumerate(state)]
                if self.flaw == "guard" and after[1][0] and not after[0][0]:
                    after[0] = (0, 0, 0)
                fired = own[:2] != state[i][:2]
                if "goal" in ends and self.is_goal(after):
                    yield "goal", rate
                elif "taboo" in ends and fired and not any(each[0] for each in after):
                    yield "taboo", rate
                elif own[1]:
                    yield from self.moves(tuple(after), [i], ends, rate)
                else:
                    yield tuple(after), rate

    def chain(self, *ends):
        rows, queue = {end: {} for end in ends}, [self.start]
        for state in queue:
            rows[state] = defaultdict(float)
            for after, rate in self.moves(state, range(self.count), ends):
                rows[state][after] += rate
                queue += [after] * (after not in rows and after not in queue)
        return rows

    def down(self, masses):
        return sum(
            mass
            for state, mass in masses.items()
            if state == "goal" or (state != "taboo" and self.is_goal(state))
        )

    def truths(self, horizon):
        whole, ending, cycle = self.chain(), self.chain("goal"), self.chain("goal", "taboo")
        point, interval = at_horizon(whole, self.start, horizon)
        uptime = total_reward(ending, self.start, lambda state: state != "goal")
        return {
            "reach": INSTANT * total_reward(cycle, self.start, lambda state: state == "goal"),
            f"reach({horizon})": self.down(at_horizon(cycle, self.start, horizon)[0]),
            f"unreliability({horizon})": self.down(at_horizon(ending, self.start, horizon)[0]),
            "mttf": uptime if uptime < 1e8 else math.inf,
            "unavailability": INSTANT * total_reward(whole, self.start, self.is_goal),
            f"point_unavailability({horizon})": self.down(point),
            f"interval_unavailability({horizon})": self.down(interval),
        }


def total_reward(chain, start, reward):
    """Until an end that comes at the tiny rate INSTANT, by eliminating one state after another."""
    rows = {state: (dict(row), [INSTANT, reward(state)]) for state, row in chain.items()}
    for state in reversed([state for state in chain if state != start]):
        onward, own = rows.pop(state)
        onward.pop(state, None)
        leaves = own[0] + sum(onward.values())
        for others, sums in rows.values():
            share = others.pop(state, 0) / leaves
            for after, rate in onward.items() if share else ():
                others[after] = others.get(after, 0) + share * rate
            sums[:] = [total + share * part for total, part in zip(sums, own)]
    ending, gain = rows[start][1]
    return gain / ending


def at_horizon(chain, start, horizon):
    """The distribution then, and its mean until then."""
    rate = 1 + max(sum(row.values()) for row in chain.values())
    events = rate * horizon
    weights = [math.exp(k * math.log(events) - events - math.lgamma(k + 1)) for k in range(90)]
    now, point, mean = {start: 1}, defaultdict(float), defaultdict(float)
    for k, weight in enumerate(weights):
        later, beyond = defaultdict(float), sum(weights[k:]) - weight
        for state, mass in now.items():
            point[state] += weight * mass
            mean[state] += beyond * mass / events
            later[state] += mass * (1 - sum(chain[state].values()) / rate)
            for after, flow in chain[state].items():
                later[after] += mass * flow / rate
        now = later
    return point, mean
