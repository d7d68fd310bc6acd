"""Turns spnrare's exports into the models that the peers take.

Every model is finite: a place without a proved bound holds at most `cut` tokens."""

import itertools
import json
import operator
import re
from collections import namedtuple

OPERATORS = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "pow": operator.pow, "min": min, "max": max,
    "=": operator.eq, "≠": operator.ne, "<": operator.lt, "≤": operator.le,
    ">": operator.gt, "≥": operator.ge,
    "∧": lambda a, b: a and b, "∨": lambda a, b: a or b, "¬": operator.not_,
}
OPERANDS = "exp", "left", "right"

Variable = namedtuple("Variable", "top initial")
Edge = namedtuple("Edge", "guard rate updates")


def binary(op, left, right):
    return {"op": op, "left": left, "right": right}


def both(guard, term):
    return term if guard is True else binary("∧", guard, term)


def fold(expression, values):
    """The JANI expression with `values` put in and its constant parts worked out."""
    if isinstance(expression, str):
        return values.get(expression, expression)
    if not isinstance(expression, dict):
        return expression
    parts = {key: fold(expression[key], values) for key in OPERANDS if key in expression}
    if any(isinstance(part, (str, dict)) for part in parts.values()):
        return {"op": expression["op"], **parts}
    return OPERATORS[expression["op"]](*parts.values())


def names(expression):
    if isinstance(expression, dict):
        return set().union(*(names(expression[key]) for key in OPERANDS if key in expression))
    return {expression} if isinstance(expression, str) else set()


class Chain:
    """A JANI export without constants, and with an edge for each value of a rate."""

    def __init__(self, text, cut):
        self.export = json.loads(text)
        self.constants = {}
        for constant in self.export.get("constants", []):
            self.constants[constant["name"]] = fold(constant["value"], self.constants)
        self.variables, self.cut_places = {}, set()
        for variable in self.export["variables"]:
            kind = variable["type"]
            if kind == "int":
                self.cut_places.add(variable["name"])
            top = cut if kind == "int" else True if kind == "bool" else kind["upper-bound"]
            self.variables[variable["name"]] = Variable(top, variable["initial-value"])
        self.edges = [part for edge in self.export["automata"][0]["edges"]
                      for part in self.split(edge)]
        self.query = self.export["properties"][0]["expression"]["values"]
        for holder in self.query, self.query["exp"]:
            if isinstance(holder, dict) and holder["op"] in ("U", "Smin"):
                holder.update({key: fold(holder[key], self.constants) for key in OPERANDS
                               if key in holder})

    def split(self, edge):
        guard = fold(edge.get("guard", {"exp": True})["exp"], self.constants)
        rate = fold(edge["rate"]["exp"], self.constants)
        updates = {}
        for assignment in edge["destinations"][0].get("assignments", []):
            name, value = assignment["ref"], fold(assignment["value"], self.constants)
            if name in self.cut_places and value["op"] == "+":
                guard = both(guard, binary("≤", value, self.variables[name].top))
            updates[name] = value
        read = sorted(names(rate))
        for tokens in itertools.product(*(range(self.variables[name].top + 1) for name in read)):
            values = dict(zip(read, tokens))
            rest = fold(guard, values)
            if rest is False or fold(rate, values) <= 0:
                continue
            for pair in values.items():
                rest = both(rest, binary("=", *pair))
            yield Edge(rest, float(fold(rate, values)), updates)


def for_prism(text, cut, absorbing):
    """The model and its property. With `absorbing`, nothing is built beyond the goal."""
    for name in re.findall(r"(\w+) : int init", text):
        text = text.replace(f" {name} : int", f" {name} : [0..{cut}]")
        text = re.sub(rf"\({name}' = ({name} \+ \d+)\)", rf"({name}' = min(\1, {cut}))", text)
    if absorbing:
        goal = re.search(r'label "goal" = (.*);', text)[1]
        text = re.sub(r"(?m)^(  \[\w*\]) (.*?) -> ", rf"\1 !({goal}) & (\2) -> ", text)
    return text, re.search(r"(?m)^// property: (.*)", text)[1]


def for_dftres(chain):
    def declare(name, variable):
        kind = {"kind": "bounded", "base": "int", "lower-bound": 0, "upper-bound": variable.top}
        return {"name": name, "type": "bool" if variable.top is True else kind,
                "initial-value": variable.initial}

    def describe(edge):
        assignments = [{"ref": name, "value": value} for name, value in edge.updates.items()]
        return {"location": "l", "guard": {"exp": edge.guard}, "rate": {"exp": edge.rate},
                "destinations": [{"location": "l", "assignments": assignments}]}

    return json.dumps({
        "jani-version": 1, "name": "net", "type": "ma",
        "variables": [declare(*pair) for pair in chain.variables.items()],
        "automata": [{"name": "net", "locations": [{"name": "l"}], "initial-locations": ["l"],
                      "edges": [describe(edge) for edge in chain.edges]}],
        "system": {"elements": [{"automaton": "net"}]},
        "properties": chain.export["properties"]}, ensure_ascii=False)


def iosa(expression):
    if not isinstance(expression, dict):
        return json.dumps(expression).strip('"')
    op = expression["op"]
    if op == "¬":
        return f"!({iosa(expression['exp'])})"
    left, right = iosa(expression["left"]), iosa(expression["right"])
    op = {"=": "==", "≠": "!=", "≤": "<=", "≥": ">=", "∧": "&", "∨": "|"}.get(op, op)
    return f"({left} {op} {right})"


def for_fig(chain):
    """An IOSA model with a clock for each edge, or None if FIG has no such property.

    A firing draws its own clock anew, and those of the edges that it may have enabled."""
    query = chain.query
    if query["op"] == "Smin":
        question = f"S( {iosa(query['exp'])} )"
    elif query["op"] == "Pmin" and "time-bounds" not in query["exp"]:
        question = f"P( {iosa(query['exp']['left'])} U {iosa(query['exp']['right'])} )"
    else:
        return None
    lines = ["module Net"]
    for name, variable in chain.variables.items():
        kind = "bool" if variable.top is True else f"[0..{variable.top}]"
        lines.append(f"  {name} : {kind} init {iosa(variable.initial)};")
    lines += [f"  clock{i} : clock;" for i in range(len(chain.edges))]
    for i, edge in enumerate(chain.edges):
        effects = [f"({name}' = {iosa(value)})" for name, value in edge.updates.items()]
        effects += [f"(clock{j}' = exponential({other.rate:.15f}))"
                    for j, other in enumerate(chain.edges)
                    if j == i or names(other.guard) & edge.updates.keys()]
        lines.append(f"  [edge{i}!] {iosa(edge.guard)} @ clock{i} -> {' & '.join(effects)};")
    return "\n".join([*lines, "endmodule", "properties", f"  {question}", "endproperties", ""])
