"""Random fault trees, and a simulator of the gates' rules that shares nothing with the program.

The simulator keeps the state of every gate, and lets every dependency act in its turn. To be exact,
it follows all its choices at once, with their probabilities."""

import math
import random
from collections import defaultdict, namedtuple

Event = namedtuple("Event", "rate dorm phases repair prob")
State = namedtuple("State", "phases uses marks tried")


class Tree:
    def __init__(self, seed):
        chance = random.Random(seed)
        repairs = chance.choice([None, None, None, "own", "inspected"])
        self.events, self.gates, self.links, self.rules, self.inspected = {}, {}, [], [], []
        for i in range(chance.randint(3, 5 if repairs else 6)):
            at_start = chance.random() < 0.1
            self.events[f"e{i}"] = Event(
                0 if at_start else chance.choice([0.3, 0.7, 1.1]),
                chance.choice([0, 0.4, 1]),
                1 if at_start else chance.choice([1, 1, 1, 2]),
                chance.choice([0, 1.5]) if repairs == "own" else 0,
                chance.choice([0.3, 1]) if at_start else 0,
            )
        loose = list(self.events)
        while len(loose) > 1:
            known = [*self.events, *self.gates]
            children = [loose.pop(chance.randrange(len(loose))) for _ in range(2)]
            others = [name for name in known if name not in children]
            if chance.random() < 0.5:
                children.insert(chance.randint(0, 2), chance.choice(others))
            kind = chance.choice(["and", "or", "or", "vot2", "pand", "por", "wsp", "wsp", "wsp"])
            loose.append(f"g{len(self.gates)}")
            self.gates[loose[-1]] = kind, children
        (self.top,) = loose
        for _ in range(chance.choice([0, 0, 1, 2])):
            dependents = chance.sample(list(self.events), chance.randint(1, 2))
            trigger = chance.choice([*self.events, *self.gates])
            self.links.append((trigger, dependents, chance.choice([1, 1, 0.4])))
        if chance.random() < 0.25:
            kind = chance.choice(["seq", "mutex"])
            self.rules.append((kind, chance.sample([*self.events, "g0"], 2)))
        if repairs == "inspected":
            self.inspected = chance.sample(list(self.events), 3)

    def text(self):
        lines = [f"toplevel {self.top}"]
        lines += [f"{name} {kind} {' '.join(under)}" for name, (kind, under) in self.gates.items()]
        for name, e in self.events.items():
            law = f"prob={e.prob}" if e.prob else f"lambda={e.rate} phases={e.phases}"
            lines.append(f"{name} {law} dorm={e.dorm} repair={e.repair} interval={e.phases}")
        for i, (trigger, dependents, p) in enumerate(self.links):
            lines.append(
                f"d{i} {'fdep' if p == 1 else f'pdep={p}'} {trigger} {' '.join(dependents)}"
            )
        lines += [f"r{i} {kind} {' '.join(under)}" for i, (kind, under) in enumerate(self.rules)]
        if self.inspected:
            lines.append(f"look 1insp2 {' '.join(self.inspected)}")
        return "".join(line + ";\n" for line in lines)


class Simulator:
    """With `contrary`, it breaks every tie in another way than the manual says."""

    def __init__(self, tree, contrary=False):
        self.tree, self.contrary = tree, contrary
        self.number = {name: i for i, name in enumerate(tree.events)}
        self.spares = {name: under for name, (kind, under) in tree.gates.items() if kind == "wsp"}
        self.links = [(None, name, e.prob, 0) for name, e in tree.events.items() if e.prob]
        for trigger, dependents, p in tree.links:
            self.links += [(trigger, name, p, place) for place, name in enumerate(dependents)]

    def is_taken(self, state, gate, child):
        return any(used == child and user != gate for user, used in state.uses)

    def usable(self, state, gate):
        return [
            child
            for child in self.spares[gate]
            if not self.failed(state, child) and not self.is_taken(state, gate, child)
        ]

    def failed(self, state, name):
        if name is None:
            return True
        if name in self.number:
            return state.phases[self.number[name]] == self.tree.events[name].phases
        kind, children = self.tree.gates[name]
        if kind == "wsp":
            return not self.usable(state, name)
        down = [self.failed(state, child) for child in children]
        is_spoilt = any(gate == name for gate, _ in state.marks)
        return {
            "and": all(down),
            "or": any(down),
            "vot2": sum(down) >= 2,
            "pand": all(down) and not is_spoilt,
            "por": down[0] and not is_spoilt,
        }[kind]

    def active(self, state):
        found, waiting = set(), [self.tree.top]
        while waiting:
            found.add(name := waiting.pop())
            for child in self.tree.gates.get(name, (None, []))[1]:
                if name not in self.spares or not self.is_taken(state, name, child):
                    waiting.append(child)
                    if name in self.spares and not self.failed(state, child):
                        break
        return found

    def with_phase(self, state, name, phase):
        phases = list(state.phases)
        phases[self.number[name]] = phase
        return state._replace(phases=tuple(phases))

    def lies_under(self, name, gate):
        children = self.tree.gates.get(gate, (None, []))[1]
        return name == gate or any(self.lies_under(name, child) for child in children)

    def may_fail(self, state, name):
        after = self.with_phase(state, name, self.tree.events[name].phases)
        for kind, (first, second) in self.tree.rules:
            one, two = self.failed(after, first), self.failed(after, second)
            if kind == "seq" and self.lies_under(name, second) and two and not one:
                return False
            if (
                kind == "mutex"
                and one
                and two
                and any(self.lies_under(name, x) for x in (first, second))
            ):
                return False
        return not self.failed(state, name)

    def marks_of(self, state):
        """The children that are out of order."""
        marks = set()
        for name, (kind, children) in self.tree.gates.items():
            down = [self.failed(state, child) for child in children]
            for i in range(1, len(children) if kind == "pand" else 0):
                if down[i] and (not down[i - 1] or (name, i) in state.marks):
                    marks.add((name, i))
            if kind == "por" and ((name, 0) in state.marks if down[0] else any(down[1:])):
                marks.add((name, 0))
        return frozenset(marks)

    def among(self, choices):
        choices = choices[-1:] if self.contrary else choices
        return [(p / len(choices), state) for choice in choices for p, state in choice]

    def next_at_once(self, state):
        """What happens next in this instant, with its probabilities."""
        wanted = {(gate, child) for gate in self.spares for child in self.usable(state, gate)[:1]}
        if state.uses - wanted:
            return [(1, state._replace(uses=state.uses & wanted))]
        if claims := sorted(
            wanted - state.uses, key=lambda use: self.tree.gates[use[0]][1].index(use[1])
        ):
            return self.among([[(1, state._replace(uses=state.uses | {use}))] for use in claims])
        tried = frozenset(i for i in state.tried if self.failed(state, self.links[i][0]))
        if (settled := state._replace(marks=self.marks_of(state), tried=tried)) != state:
            return [(1, settled)]
        due = [
            (place, i)
            for i, (trigger, name, _, place) in enumerate(self.links)
            if i not in tried and self.failed(state, trigger) and self.may_fail(state, name)
        ]
        turn = (max if self.contrary else min)([place for place, _ in due], default=0)
        return self.among([self.act(state, i) for place, i in due if place == turn])

    def act(self, state, i):
        trigger, name, p, _ = self.links[i]
        if p < 1 or trigger is None:
            state = state._replace(tried=state.tried | {i})
        return [(p, self.with_phase(state, name, self.tree.events[name].phases)), (1 - p, state)]

    def settle(self, state):
        if self.failed(state, self.tree.top):
            return [(1, "down")]
        steps = self.next_at_once(state)
        return [(p * q, end) for p, step in steps if p for q, end in self.settle(step)] or [
            (1, state)
        ]

    def next_in_time(self, state):
        active, events = self.active(state), self.tree.events
        for name, event in events.items():
            if self.may_fail(state, name):
                yield (
                    event.rate * (1 if name in active else event.dorm),
                    self.with_phase(state, name, state.phases[self.number[name]] + 1),
                )
            if self.failed(state, name):
                yield event.repair, self.with_phase(state, name, 0)
        if any(self.failed(state, name) for name in self.tree.inspected):
            for name in self.tree.inspected:
                state = self.with_phase(state, name, 0)
            yield 2, state

    def unreliability(self, horizon):
        primaries = [under[0] for under in self.spares.values()]
        uses = {
            (gate, under[0])
            for gate, under in self.spares.items()
            if primaries.count(under[0]) == 1
        }
        start = State((0,) * len(self.number), frozenset(uses), frozenset(), frozenset())
        now, rows, pace = defaultdict(float), {"down": []}, 16
        for p, state in self.settle(start):
            now[state] += p
        value, weight = 0, math.exp(-pace * horizon)
        for jumps in range(1, 60):
            value += weight * now["down"]
            weight *= pace * horizon / jumps
            after = defaultdict(float, now)
            for state, p in now.items():
                if state not in rows:
                    rows[state] = [
                        (rate * q / pace, end)
                        for rate, step in self.next_in_time(state)
                        if rate
                        for q, end in self.settle(step)
                    ]
                for q, end in rows[state]:
                    after[state] -= p * q
                    after[end] += p * q
            now = after
        return value
