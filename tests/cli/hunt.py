"""Hunts for confident wrong numbers. Usage: hunt.py FIRST COUNT [METHOD...]

Case number N is a random net and a measure, whose value comes from a twin that can be solved. It
goes to the methods named. By default it goes to `auto`, and to one of the other samplers in turn.
`hunt.py N show` prints its net.
"""

import json
import os
import random
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import hunt_renewal
from hunt_model import part_by_part, with_phases
from hunt_nets import Builder, draw_measure
from support import codes, doubts, spnrare

SAMPLERS = ("path", "ce", "aggregate", "zone", "bfb", "restart", "mc", "hybrid", "sliding")
FAMILIES = ("small", "alike", "phases", "small", "unlike", "general")
TOLERANCE, PRECISION = 0.07, 0.03
SECONDS = {"auto": 10}
OTHER_SECONDS = 0.5


class Question(NamedTuple):
    number: int
    family: str
    net: str
    measure: str
    value: float


class Outcome(NamedTuple):
    question: Question
    method: str
    verdict: str  # right, loose, warned, refused or wrong
    result: dict


def ask(net, measure, *options):
    done = spnrare("-", "--measure", measure, "--threads", 1, "--json", *options, net=net)
    assert done.returncode in (0, 1), done.stderr + net
    return json.loads(done.stdout)["results"][0] if done.stdout else None


def true_value(model, measure):
    """None if it cannot be had quickly. Memory and runs set the limits, since a case must not
    depend on the speed of the machine."""
    if all(delay.phases() for delay in model.delays()):
        result = ask(with_phases(model).text(), measure, "--method", "exact", "--memory", 2)
    elif "(" not in measure:
        return hunt_renewal.solve(model, measure)
    else:
        plain = partial(ask, model.text(), measure, "--method", "mc", "--seed", 0, "--runs")
        pilot = plain(200)
        runs = min(2e6, 200 * 1e7 // (pilot["steps"] + 200))
        if runs * pilot["hits"] < 200 * 1e4:
            return None
        result = plain(int(min(runs, 200 * 1e5 // pilot["hits"])))
        return result["estimate"] if result["rel_error"] < 0.01 else None
    return result["estimate"] if result and not codes(result) else None


def question_of(number):
    family, draws = FAMILIES[number % len(FAMILIES)], random.Random(number)
    while True:
        delays = family if family in ("phases", "general") else "none"
        large = family in ("alike", "unlike") or (family == "phases" and draws.random() < 0.25)
        model = Builder(draws, delays, large).build()
        if delays != "none" and not model.delays():
            continue
        measure = draw_measure(draws, model)
        value = true_value(model, measure)
        if value and 1e-40 < value < (1e40 if measure == "mttf" else 0.5):
            net = part_by_part(model, family != "alike") if large else model.text()
            return Question(number, family, net, measure, value)


def verdict_on(result, value):
    """An interval that is wide without a warning, but holds the value, is loose."""
    if not result:
        return "refused"
    if abs((result["estimate"] or 0) / value - 1) <= TOLERANCE:
        return "right"
    low, high = (float("inf") if end is None else end for end in result["interval"])
    if low / (1 + TOLERANCE) <= value <= high * (1 + TOLERANCE):
        return "warned" if codes(result) else "loose"
    # The time limit excuses a wide interval, but not one that misses.
    return "warned" if doubts(result) else "wrong"


def outcomes_of(number, methods=()):
    question, outcomes = question_of(number), []
    turn = number // len(FAMILIES)
    for method in methods or ("auto", SAMPLERS[turn % len(SAMPLERS)]):
        result = ask(
            question.net,
            question.measure,
            *("--method", method, "--seed", number, "--precision", PRECISION),
            *("--time-limit", SECONDS.get(method, OTHER_SECONDS)),
        )
        outcomes.append(Outcome(question, method, verdict_on(result, question.value), result))
    return outcomes


def describe(outcome):
    question, result = outcome.question, outcome.result or {"estimate": 0, "warnings": []}
    return (
        f"case {question.number} ({question.family}, {question.measure}) by {outcome.method}: "
        f"{outcome.verdict}, {(result['estimate'] or 0) / question.value:.3g} times "
        f"{question.value:.4g} {result.get('method', '')} {' '.join(codes(result))}"
    )


def main(first, count, *methods):
    if count == "show":
        question = question_of(int(first))
        print(f"{question.net}measure {question.measure}  # {question.value:.6g}")
        return False
    tallies, columns = defaultdict(Counter), ("right", "loose", "warned", "refused", "wrong")
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        numbers = range(int(first), int(first) + int(count))
        for outcomes in pool.map(partial(outcomes_of, methods=methods), numbers):
            for each in outcomes:
                family = each.question.family if each.method == "auto" else "all"
                tallies[each.method, family][each.verdict] += 1
                if each.verdict == "wrong" or (each.method == "auto" and each.verdict != "right"):
                    print(describe(each), file=sys.stderr, flush=True)
    print("| method | nets | cases |", " | ".join(columns), "|")
    print("| --- | --- |" + " ---: |" * (len(columns) + 1))
    for key, tally in sorted(tallies.items()):
        cells = [*key, tally.total(), *(tally[column] for column in columns)]
        print("|", " | ".join(map(str, cells)), "|")
    auto = sum((tally for key, tally in tallies.items() if key[0] == "auto"), Counter())
    return auto["wrong"] > 0 or auto["right"] < 0.98 * auto.total()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
