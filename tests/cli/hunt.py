"""Hunts for confident wrong numbers. Usage: hunt.py FIRST COUNT [METHOD...]

Case number N is a random net and a measure, whose value comes from the tests' own solvers. It goes
to the methods named, of which `sample` is `auto --sample`. By default it goes to `auto`, to
`sample`, and to one of the other samplers in turn. `hunt.py N show` prints its net.
"""

import os
import random
import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import hunt_chain
import hunt_renewal
from hunt_model import Measure, part_by_part, with_phases
from hunt_nets import Builder, draw_measure, draw_reward
from hunt_process import TooLarge
from support import codes
from verdicts import EXCUSED, SAMPLE, VERDICTS, Tally, ask, verdict_on

# Their number has no factor in common with the periods of the families and of the rewards.
SAMPLERS = "path ce aggregate zone bfb restart mc hybrid sliding dfb fixed-effort".split()
FAMILIES = ("small", "alike", "phases", "small", "unlike", "general")
PRECISION = 0.03
SECONDS = {"auto": 10, SAMPLE: 10}
OTHER_SECONDS = 0.5

# The greatest share of a method's cases that may have these verdicts.
NOT_RIGHT = tuple(verdict for verdict in VERDICTS if verdict != "right")
CAPS = {
    "auto": {("wrong",): 0, ("unconfirmed",): 0.002, NOT_RIGHT: 0.02},
    SAMPLE: {("wrong",): 0, ("unconfirmed",): 0.005, EXCUSED: 0.03, NOT_RIGHT: 0.08},
}
OTHER_CAPS = {("wrong",): 0.01, ("unconfirmed",): 0.03, EXCUSED: 0.25}


class Question(NamedTuple):
    number: int
    family: str
    net: str
    measure: Measure
    value: float


class Outcome(NamedTuple):
    question: Question
    method: str
    verdict: str
    result: dict


def true_value(model, measure):
    """None if it is infinite, or cannot be had quickly."""
    if measure.name == "accumulated" and not measure.horizon:
        if not true_value(model, Measure("mttf")):
            return None
    try:
        if all(delay.phases() for delay in model.delays()):
            value = hunt_chain.solve(with_phases(model), measure)
        else:
            value = hunt_renewal.solve(model, measure)
    except TooLarge:
        return None
    return value if value and 1e-40 < value < (0.5 if measure.is_probability() else 1e40) else None


def question_of(number):
    """Every third round of the families asks for rewards."""
    family, draws = FAMILIES[number % len(FAMILIES)], random.Random(number)
    draw = draw_reward if number // len(FAMILIES) % 3 == 2 else draw_measure
    while True:
        delays = family if family in ("phases", "general") else "none"
        large = family in ("alike", "unlike") or (family == "phases" and draws.random() < 0.25)
        model = Builder(draws, delays, large).build()
        if delays != "none" and not model.delays():
            continue
        measure = draw(draws, model)
        if value := true_value(model, measure):
            net = part_by_part(model, family != "alike") if large else model.text()
            return Question(number, family, net, measure, value)


def outcome_of(question, method, *options):
    result = ask(
        method,
        *("-", "--measure", question.measure.text(), "--seed", question.number),
        *("--precision", PRECISION, "--time-limit", SECONDS.get(method, OTHER_SECONDS), *options),
        net=question.net,
    )
    return Outcome(question, method, verdict_on(result, question.value), result)


def sampler_for(number):
    return SAMPLERS[number % len(SAMPLERS)]


def outcomes_of(number, methods=()):
    question = question_of(number)
    return [outcome_of(question, each) for each in methods or ("auto", SAMPLE, sampler_for(number))]


def describe(outcome):
    question, result = outcome.question, outcome.result or {"estimate": 0, "warnings": []}
    return (
        f"case {question.number} ({question.family}, {question.measure.text()}) by "
        f"{outcome.method}: {outcome.verdict}, {(result['estimate'] or 0) / question.value:.3g} "
        f"times {question.value:.4g} {result.get('method', '')} {' '.join(codes(result))}"
    )


def shortfalls(method, tally):
    """Warning always does not pass, since the misses that warnings excuse have a cap."""
    return [
        f"{method}: {tally.share(*verdicts):.1%} are {' or '.join(verdicts)}, over {most:.1%}"
        for verdicts, most in CAPS.get(method, OTHER_CAPS).items()
        if tally.share(*verdicts) > most
    ]


def main(first, count, *methods):
    if count == "show":
        question = question_of(int(first))
        print(f"{question.net}measure {question.measure.text()}  # {question.value:.6g}")
        return None
    rows, totals = defaultdict(Tally), defaultdict(Tally)
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        numbers = range(int(first), int(first) + int(count))
        for outcomes in pool.map(partial(outcomes_of, methods=methods), numbers):
            for each in outcomes:
                is_default = each.method in ("auto", SAMPLE)
                kind = each.question.family if is_default else "others"
                kind = "rewards" if each.question.measure.reward else kind
                rows[each.method, kind][each.verdict] += 1
                totals[each.method][each.verdict] += 1
                if each.verdict in (NOT_RIGHT if is_default else ("wrong", "unconfirmed")):
                    print(describe(each), file=sys.stderr, flush=True)
    print("| method | questions | cases |", " | ".join(VERDICTS), "|")
    print("| --- | --- |" + " ---: |" * (len(VERDICTS) + 1))
    for key, tally in sorted(rows.items()):
        cells = [*key, tally.total(), *(tally[verdict] for verdict in VERDICTS)]
        print("|", " | ".join(map(str, cells)), "|")
    return "\n".join(line for each in totals.items() for line in shortfalls(*each)) or None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
