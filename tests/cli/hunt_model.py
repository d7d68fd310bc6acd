"""A small description of a net, from which the hunt writes the net itself and its twins.

Guards and rates are text that both Python and the `.spn` language read alike.
"""

from typing import NamedTuple


class Delay(NamedTuple):
    kind: str
    arguments: tuple

    def phases(self):
        """Their number and rate, if it is a sum of exponential times."""
        if self.kind == "erlang":
            return self.arguments
        if self.kind == "gamma" and self.arguments[0] == int(self.arguments[0]):
            return int(self.arguments[0]), 1 / self.arguments[1]
        return None


class Transition(NamedTuple):
    name: str
    inputs: dict
    outputs: dict
    guard: str = "1 > 0"
    rate: str = None  # or the weight, if it has a priority
    priority: int = 0
    delay: Delay = None
    each: str = None  # the rate for one part, if it acts on one part of a group

    def enabling(self):
        needs = [f"{place} >= {tokens}" for place, tokens in self.inputs.items()]
        return " and ".join([*needs, f"({self.guard})"])

    def text(self):
        sides = [
            " + ".join(f"{tokens} * {place}" for place, tokens in side.items())
            for side in (self.inputs, self.outputs)
        ]
        if self.delay:
            timing = f"delay {self.delay.kind}({', '.join(map(repr, self.delay.arguments))})"
        elif self.priority:
            timing = f"weight {self.rate} priority {self.priority}"
        else:
            timing = f"rate {self.rate}"
        return f"transition {self.name}: {sides[0]} -> {sides[1]}  when {self.guard}  {timing}"


class Model(NamedTuple):
    places: dict
    transitions: list
    goal: str
    groups: dict  # the places that count failed parts, with the number of parts

    def delays(self):
        return [each.delay for each in self.transitions if each.delay]

    def text(self, places=None):
        lines = places or [f"place {name} = {tokens}" for name, tokens in self.places.items()]
        return "\n".join([*lines, *map(Transition.text, self.transitions), f"goal {self.goal}\n"])


class Term(NamedTuple):
    """Of a reward: `amount` is earned in unit time, or at each firing of `transition`."""

    amount: str
    transition: str = None

    def text(self):
        return f"{self.amount} * throughput({self.transition})" if self.transition else self.amount


class Measure(NamedTuple):
    name: str
    horizon: float = None
    downtime: float = None
    reward: tuple = ()

    def text(self):
        arguments = " + ".join(map(Term.text, self.reward)), self.horizon, self.downtime
        given = ", ".join(str(each) for each in arguments if each)
        return f"{self.name}({given})" if given else self.name

    def is_probability(self):
        return self.name != "mttf" and not self.reward


def with_phases(model):
    """The same net as a Markov chain. A clock that is dropped loses its phases at once."""
    places, transitions = dict(model.places), []
    for each in model.transitions:
        if not each.delay:
            transitions.append(each)
            continue
        (count, rate), phase = each.delay.phases(), f"{each.name}_phase"
        places[phase] = 0
        running = each.enabling()
        transitions += [
            Transition(f"{phase}_on", {}, {phase: 1}, f"{running} and {phase} < {count - 1}", rate),
            Transition(f"{phase}_off", {phase: 1}, {}, f"not ({running})", "1", 99),
            each._replace(inputs={**each.inputs, phase: count - 1}, delay=None, rate=rate),
        ]
    return model._replace(places=places, transitions=transitions)


def for_each_part(transition, group, size, unlike):
    """It acts on one part itself, or leaves tokens for immediate transitions to hand to parts."""
    part = f"{group}_part[i]"
    if transition.each:
        fails = group in transition.outputs
        return transition._replace(
            name=f"{transition.name}[i in 1..{size}]",
            inputs={} if fails else {part: 1},
            outputs={part: 1} if fails else {},
            guard=f"({transition.guard}) and {part} == {int(not fails)}",
            rate=f"({transition.each}) * (1 + 1e-8 * i)" if unlike else transition.each,
        )
    inputs, outputs = dict(transition.inputs), dict(transition.outputs)
    if group in outputs:
        outputs[f"{group}_more"] = outputs.pop(group)
    if group in inputs:
        outputs[f"{group}_less"] = inputs.pop(group)
    return transition._replace(inputs=inputs, outputs=outputs, guard=transition.enabling())


def part_by_part(model, unlike):
    """The text of the net with a place for each part, so that it has far more markings. The rates
    of `unlike` parts differ by too little to change the value, but enough to prevent lumping."""
    places = [f"place {name} = {n}" for name, n in model.places.items() if name not in model.groups]
    transitions = model.transitions
    for group, size in model.groups.items():
        part, parts = f"{group}_part[i]", f"[i in 1..{size}]"
        places += [
            f"place {group}_part[1..{size}] place {group}_more place {group}_less",
            f"let {group} = sum(i in 1..{size}: {part})",
        ]
        transitions = [
            (
                for_each_part(each, group, size, unlike)
                if group in {*each.inputs, *each.outputs}
                else each
            )
            for each in transitions
        ]
        more, less = {f"{group}_more": 1}, {f"{group}_less": 1, part: 1}
        if any(f"{group}_more" in each.outputs for each in transitions):
            transitions.append(
                Transition(f"{group}_hit{parts}", more, {part: 1}, f"{part} == 0", "1", 50)
            )
        if any(f"{group}_less" in each.outputs for each in transitions):
            transitions.append(Transition(f"{group}_freed{parts}", less, {}, "1 > 0", "1", 50))
    return model._replace(transitions=transitions).text(places)
