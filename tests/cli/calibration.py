"""How often intervals hold the truth. Usage: calibration.py SEEDS [GROUP[:NET,...]...]"""

import json
import math
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from typing import NamedTuple

from faults import faults
from large_nets import tabled_questions, written_questions
from support import doubts, references, spnrare

ROUNDING = 5e-10  # of a reference value, in its logarithm
NO_FAILURES = ("queue_tandem", "openclosed", "breakdown")
# By auto, though they are large. They go to the sampler that it would take otherwise.
SOLVED = dict.fromkeys(["futile_cycle", "voters", "cabinets", "call_out", "lost_fan"], "ce")
SOLVED |= dict.fromkeys(["satellite", "turbines", "pumps"], "ce")
SOLVED |= dict.fromkeys(["fleet", "generators", "pairs", "storms", "cascade"], "aggregate")
SOLVED |= dict.fromkeys(["two_ways", "switchover"], "aggregate")
HARDER = ("multicomponent n=5 eps=0.001", "database n=3 clusters=6", "tandem n=10 eps=0.1")


class Trial(NamedTuple):
    row: object
    method: str
    options: tuple = ()
    net: str = None  # for standard input


class Score(NamedTuple):
    held: float
    warned: float
    held_or_warned: float


class LargeRow(NamedTuple):
    net: str
    measure: str
    arguments: list
    value: float
    parameters: dict
    slack: float = 0  # the relative error of the value


def label(row):
    return " ".join([row.net, *(f"{name}={value}" for name, value in row.parameters.items())])


def holds(result, truth, slack=0):
    low, high = result["log10_interval"]
    value = float(Decimal(truth).log10())
    margin = ROUNDING + math.log10(1 + slack)
    return (low is None or low <= value + margin) and \
        (result["interval"][1] is None if high is None else value - margin <= high)


def score(trial, seeds):
    measure = ["--measure", trial.row.measure] if trial.row.measure else []

    def run(seed):
        done = spnrare(*trial.row.arguments, *measure, "--method", trial.method,
                       "--seed", seed, "--threads", 1, "--json", *trial.options, net=trial.net)
        if done.returncode:
            return False, True
        (result,) = json.loads(done.stdout)["results"]
        held = holds(result, trial.row.value, getattr(trial.row, "slack", 0))
        return held, bool(doubts(result))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(run, range(1, seeds + 1)))
    return Score(sum(held for held, _ in outcomes) / seeds,
                 sum(warned for _, warned in outcomes) / seeds,
                 sum(held or warned for held, warned in outcomes) / seeds)


def first_of_each_net(rows):
    return [row for i, row in enumerate(rows)
            if row.net not in [other.net for other in rows[:i]] or label(row) in HARDER]


def reach_trials():
    for row in first_of_each_net(references("reach")):
        if row.net in ("standby", "fixed_service"):
            continue
        yield Trial(row, "path")
        yield Trial(row, "hybrid")
        # These seldom reach the precision; where nothing is rare, the runs of zone hardly end.
        options = () if label(row).startswith("tandem n=3") else \
            ("--time-limit", 0.1) if row.net in NO_FAILURES else ("--runs", 20000)
        yield Trial(row, "zone", options)
        if row.net not in NO_FAILURES:
            yield Trial(row, "bfb", ("--runs", 20000))


def is_met(trial, result):
    if trial.method not in ("zone", "bfb") and not trial.row.net.startswith("two_modes"):
        return result.held >= 0.92
    quiet = trial.method == "zone" and label(trial.row).startswith("tandem n=3")
    return result.held_or_warned >= 0.90 and not (quiet and result.warned >= 0.02)


def measure_trials():
    rows = first_of_each_net(references("mttf")) + [
        row for row in references("unavailability", "unreliability", "point_unavailability",
                                  "interval_unavailability")
        if label(row) in ("database n=2", "database n=6", "database n=2 mu=0")]
    for row in rows:
        if row.net != "standby":
            yield Trial(row, "path", ("--precision", 0.02))
        # It does not tell the clusters of a large database apart, and needs 20 s for 10% there.
        if row.net != "standby" and label(row) != "database n=6":
            yield Trial(row, "aggregate", ("--precision", 0.05))
        if label(row) in ("database n=2", "unbalanced"):
            yield Trial(row, "zone", ("--runs", 10000))
            yield Trial(row, "bfb", ("--runs", 10000))


def splitting_trials():
    for row in first_of_each_net(references("reach", nets=[*NO_FAILURES, "fixed_service"])):
        for method in ("restart", "fixed-effort", "fixed-success"):
            yield Trial(row, method, ("--precision", 0.1))


def delay_trials():
    for row in references("reach", "mttf", "unreliability", nets=["standby", "wear_out", "fixed_service"]):
        yield Trial(row, "path", ("--precision", 0.05))
        yield Trial(row, "aggregate", ("--precision", 0.05))
        if row.net == "standby":
            yield Trial(row, "bfb", ("--precision", 0.05))


def large_trials():
    for question in tabled_questions() + written_questions():
        net, _, options = question.name.partition(" ")
        parameters = dict(word.split("=") for word in options.split() if "=" in word)
        arguments = [word for word in question.arguments if word not in ("--measure", options)]
        row = LargeRow(net, "" if parameters else options, arguments, question.value, parameters)
        method = SOLVED.get(net, "auto")
        yield Trial(row, method, ("--precision", 0.1, "--time-limit", 300), question.net)


def fault_trials():
    for fault in faults():
        method = fault.arguments[-1] if "--method" in fault.arguments else "auto"
        row = LargeRow(fault.name, "", fault.arguments, fault.value, {}, fault.slack)
        yield Trial(row, method, ("--time-limit", 0.5 if method == "restart" else 10))


GROUPS = {"reach": reach_trials, "measures": measure_trials, "splitting": splitting_trials,
          "delays": delay_trials, "large": large_trials, "faults": fault_trials}


def main(seeds, *groups):
    print("| net | measure | method | holds the truth | warns | either |")
    print("| --- | --- | --- | --- | --- | --- |")
    missed = 0
    for group in groups or GROUPS:
        name, _, nets = group.partition(":")
        for trial in GROUPS[name]():
            if nets and trial.row.net not in nets.split(","):
                continue
            result = score(trial, int(seeds))
            missed += not is_met(trial, result)
            print(f"| {label(trial.row)} | {trial.row.measure} | {trial.method} |",
                  " | ".join(f"{100 * share:.1f}%" for share in result),
                  "|" if is_met(trial, result) else "| too low", flush=True)
    return missed != 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
