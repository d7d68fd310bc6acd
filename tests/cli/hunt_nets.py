"""Draws dependability nets: groups of parts, their crews, their surroundings, and a goal."""

import math

from hunt_model import Delay, Measure, Model, Term, Transition

KINDS = ("deterministic", "uniform", "erlang", "weibull", "lognormal", "gamma")


class Builder:
    """`delays` is "none", "phases" for sums of exponential times, or "general"."""

    def __init__(self, random, delays, large):
        self.random, self.delays, self.large = random, delays, large
        self.places, self.transitions, self.groups = {}, [], {}
        self.ways = []  # conditions, any of which is the goal
        self.stress, self.working = "1", "1 > 0"
        # A net with general delays has one at most, so that it can be solved.
        self.clocks_left = {"none": 0, "phases": 2, "general": 1}[delays]
        self.clock_for = random.choice(["crew", "crew", "test", "wear", "timeout", "escalation"])

    def chance(self, probability):
        return self.random.random() < probability

    def between(self, low, high):
        return float(f"{math.exp(self.random.uniform(math.log(low), math.log(high))):.2g}")

    def add(self, name, inputs, outputs, guard="1 > 0", **timing):
        for place in {**inputs, **outputs}:
            self.places.setdefault(place, 0)
        self.transitions.append(Transition(name, inputs, outputs, guard, **timing))

    def takes_clock(self, use):
        taken = self.clocks_left and (
            use == self.clock_for or (self.delays == "phases" and self.chance(0.2))
        )
        self.clocks_left -= taken
        return taken

    def delay(self, mean, kinds=KINDS):
        count = self.random.randint(2, 5)
        kind = self.random.choice(("erlang", "gamma") if self.delays == "phases" else kinds)
        shape = count if self.delays == "phases" else self.between(0.5, 4)
        arguments = {
            "deterministic": (mean,),
            "uniform": (mean / count, mean * 2),
            "erlang": (count, count / mean),
            "weibull": (shape, mean),
            "lognormal": (round(math.log(mean), 2), self.between(0.3, 1.6)),
            "gamma": (shape, mean / shape),
        }
        return Delay(kind, arguments[kind])

    def surroundings(self):
        if self.chance(0.3):
            start = self.between(1e-6, 1e-2)
            self.add("storm_on", {}, {"storm": 1}, "storm == 0", rate=start)
            self.add("storm_off", {"storm": 1}, {}, rate=self.between(max(start * 10, 0.01), 1))
            self.stress += f" + {self.between(3, 100)} * storm"
        if self.chance(0.12):
            self.add("fan_fails", {}, {"hot": 1}, "hot == 0", rate=self.between(1e-6, 1e-4))
            self.stress += f" + {self.between(1, 5)} * hot"
        if self.chance(0.08):
            self.add("retire", {}, {"off": 1}, "off == 0", rate=self.between(1e-5, 1e-4))
            self.working = "off == 0"

    def periodic_test(self, down, size):
        self.places["waiting"] = 1
        period = self.delay(self.between(50, 2000), ["deterministic"])
        self.add("tick", {"waiting": 1}, {"testing": 1}, delay=period)
        self.add("find", {"testing": 1, down: 1}, {"testing": 1}, rate="1", priority=3)
        if self.chance(0.3):
            miss = self.between(0.01, 0.2)
            self.add("miss", {"testing": 1}, {"waiting": 1}, f"{down} > 0", rate=miss, priority=3)
        self.add("done", {"testing": 1}, {"waiting": 1}, rate="1", priority=2)
        return self.between(1e-4, 3e-2) / (period.arguments[0] if self.delays == "general" else 300)

    def repairs(self, down, size, others):
        """Returns a rate of failure that suits them."""
        rate, name = self.between(0.02, 5), f"mend_{down}"
        failure = rate * self.between(1e-5, 3e-2) * min(1, 4 / size)
        if "waiting" not in self.places and self.takes_clock("test"):
            return self.periodic_test(down, size)
        self.groups[down] = size
        if self.takes_clock("crew"):
            self.add(name, {down: 1}, {}, delay=self.delay(float(f"{1 / rate:.2g}")))
        elif self.chance(0.1):
            return self.between(1e-8, 1e-5)
        elif others and self.chance(0.4):
            first = f"{self.random.choice(others)} == 0"
            self.add(name, {down: 1}, {}, first, rate=rate, each=f"{rate} / {down}")
        else:
            crews = f"min({down}, {self.random.choice([1, 1, 2, size])})"
            self.add(
                name, {down: 1}, {}, rate=f"{rate} * {crews}", each=f"{rate} * {crews} / {down}"
            )
        return failure

    def group(self, number, most):
        down, others = f"d{number}", [f"d{other}" for other in range(number)]
        size = self.random.randint(max(2, most // 2), most)
        self.places[down] = 0
        rate = float(f"{self.repairs(down, size, others):.2g}")
        each = f"{rate} * ({self.stress})" if self.chance(0.8) else f"{rate}"
        if self.chance(0.3):
            each += f" * (1 + {self.between(0.5, 50)} * {self.random.choice([*others, down])})"
        room = f"{self.working} and {down}"
        self.add(
            f"fail_{down}",
            {},
            {down: 1},
            f"{room} < {size}",
            each=each,
            rate=f"({size} - {down}) * {each}",
        )
        if self.chance(0.3):
            together = self.random.randint(2, min(size, 4))
            self.add(
                f"shock_{down}",
                {},
                {down: together},
                f"{room} <= {size - together}",
                rate=f"{rate * self.between(1e-5, 0.1):.2g}",
            )
        return down, self.random.randint(2, min(size, 7))

    def threshold(self, groups):
        needs = [f"{down} >= {least}" for down, least in groups]
        form = self.random.choice(["or", "or", "and", "sum"]) if len(groups) > 1 else "or"
        if form == "or":
            self.ways += needs
        elif form == "and":
            self.ways += [" and ".join(needs[:2]), *needs[2:]]
        else:
            terms = " + ".join(f"{self.random.randint(1, 2)} * {down}" for down, _ in groups)
            self.ways.append(f"{terms} >= {max(least for _, least in groups) + 1}")

    def second_ways(self, down, least):
        """Ways to fail that the count of failed parts does not show."""
        degraded = f"{down} >= {self.random.randint(1, least - 1)} and dark == 0"
        if self.takes_clock("timeout"):
            self.add("run_out", {}, {"dark": 1}, degraded, delay=self.delay(self.between(2, 100)))
        elif self.chance(0.2):
            self.add("trip", {}, {"dark": 1}, degraded, rate=self.between(1e-9, 1e-4))
        if self.takes_clock("wear"):
            life = self.delay(self.between(1e4, 1e7), KINDS[2:])
            self.add("wear", {}, {"dark": 1}, "dark == 0", delay=life)
        if self.chance(0.15):
            self.add("flaw", {}, {"flawed": 1}, "flawed == 0", rate=self.between(1e-7, 1e-3))
            self.add("flaw_found", {"flawed": 1}, {}, rate=self.between(1e-3, 1))
            exposed = f"flawed > 0 and {down} > 0 and dark == 0"
            self.add("flaw_strikes", {}, {"dark": 1}, exposed, rate=self.between(1e-4, 10))
        if "dark" in self.places:
            self.add("restore", {"dark": 1}, {}, rate=self.between(0.01, 4))
            self.ways.append("dark > 0")

    def escalation(self):
        """An outage may turn into a long one."""
        timed = self.takes_clock("escalation")
        if not timed and not self.chance(0.2):
            return
        outage = f"({' or '.join(self.ways)}) and lost == 0"
        self.add("corrupt", {}, {"lost": 1}, outage, rate=self.between(1e-6, 1e-2))
        length = self.between(100, 1e4)
        timing = {"delay": self.delay(length)} if timed else {"rate": f"1 / {length}"}
        self.add("rebuild", {"lost": 1}, {}, **timing)
        self.ways.append("lost > 0")

    def build(self):
        self.surroundings()
        count = self.random.choice([1, 1, 2] if self.delays == "general" else [1, 2, 2, 3])
        most = 30 // count if self.large else 4 if self.delays == "general" else 6
        groups = [self.group(number, most) for number in range(count)]
        self.threshold(groups)
        self.second_ways(*self.random.choice(groups))
        self.escalation()
        return Model(self.places, self.transitions, " or ".join(self.ways), self.groups)


def draw_horizon(random):
    return float(f"{10 ** random.uniform(0.5, 4.7):.2g}")


def draw_measure(random, model):
    horizon = draw_horizon(random)
    short = min(horizon, 300)
    measures = [
        Measure("mttf"),
        Measure("unavailability"),
        Measure("unreliability", horizon),
        Measure("point_unavailability", horizon),
        Measure("interval_unavailability", horizon),
    ] * 2 + [Measure("downtime_over", short, float(f"{short / 50:.2g}"))]
    # A phase of a clock that runs at the start would end a run of the twin in the taboo set.
    start = dict(model.places)
    if not any(each.delay and eval(each.enabling(), start) for each in model.transitions):
        measures += [Measure("reach"), Measure("reach"), Measure("reach", horizon)]
    return random.choice(measures)


def draw_term(random, model, at_an_instant):
    """Most terms are rarely earned. A delay has no throughput at an instant, and its firings
    cannot earn what depends on the marking."""
    down = random.choice([place for place in model.places if place[1:].isdigit()])
    many = random.randint(2, min(model.groups.get(down, 2), 6))
    factor = f"{10 ** random.uniform(-1, 3):.2g}"
    timed = [each for each in model.transitions if not each.priority]
    exponential = random.choice([each for each in timed if not each.delay])
    fired = exponential if at_an_instant else random.choice(timed)
    return random.choice(
        [
            Term(f"{factor} * ({model.goal})"),
            Term(f"{down} * ({model.goal})"),
            Term(f"{factor} * max({down} - {many - 1}, 0)"),
            Term(f"{10 ** random.uniform(-8, 0):.2g} * {down}"),
            Term(f"({down} >= {many - 1})", exponential.name),
            Term(factor, fired.name),
        ]
    )


def draw_reward(random, model):
    name = random.choice(["mean", "accumulated"])
    horizon = draw_horizon(random) if random.random() < (0.4 if name == "mean" else 0.75) else None
    at_an_instant = name == "mean" and horizon
    terms = [draw_term(random, model, at_an_instant) for _ in range(random.choice([1, 1, 2]))]
    return Measure(name, horizon, reward=tuple(terms))
