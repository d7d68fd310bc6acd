"""How often intervals hold the truth. Usage: calibration.py SEEDS [GROUP[:NET,...]...]"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import hunt
from faults import faults
from hunt_model import Delay, Measure, Model, Term, Transition
from large_nets import tabled_questions, written_questions
from support import doubts, references
from verdicts import EXCUSED, SAMPLE, Tally, ask, excuse_for, holds, is_empty, may_refuse

NO_FAILURES = ("queue_tandem", "openclosed", "breakdown")
# Large nets that also go to a named sampler.
NAMED = dict.fromkeys(["futile_cycle", "voters", "cabinets", "call_out", "lost_fan"], "ce")
NAMED |= dict.fromkeys(["satellite", "turbines", "pumps"], "ce")
NAMED |= dict.fromkeys(["fleet", "generators", "pairs", "storms", "cascade"], "aggregate")
NAMED |= dict.fromkeys(["two_ways", "switchover"], "aggregate")
HARDER = ("multicomponent n=5 eps=0.001", "database n=3 clusters=6", "tandem n=10 eps=0.1")
# Where a method is known to miss the truth, and must warn. A name stands for all of its parameters.
MISLED = {"zone": ("multicomponent", "queue_tandem", "breakdown", "group_repair"),
          "bfb": ("tandem n=10", "multicomponent n=5", "group_repair"),
          "restart": ("two_modes",)}


class Trial(NamedTuple):
    row: object
    method: str
    options: tuple = ()
    net: str = None  # for standard input


class Score(NamedTuple):
    verdicts: Tally  # "held", or what verdicts.py says of a result whose interval misses
    warned: float  # the share with a doubt other than `unconfirmed`, held or not

    def share(self, *verdicts):
        return self.verdicts.share(*verdicts)


class LargeRow(NamedTuple):
    net: str
    measure: str
    arguments: list
    value: float
    parameters: dict
    slack: float = 0  # the relative error of the value


def label(row):
    return " ".join([row.net, *(f"{name}={value}" for name, value in row.parameters.items())])


def score(trial, seeds):
    measure = ["--measure", trial.row.measure] if trial.row.measure else []

    def run(seed):
        result = ask(trial.method, *trial.row.arguments, *measure, "--seed", seed, *trial.options,
                     net=trial.net)
        if not result:
            return "refused", False
        held = holds(result, trial.row.value, getattr(trial.row, "slack", 0))
        verdict = "held" if held else "empty" if is_empty(result) else excuse_for(result)
        return verdict, bool(doubts(result) - {"unconfirmed"})
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts, warned = zip(*pool.map(run, range(1, seeds + 1)))
    return Score(Tally(verdicts), sum(warned) / seeds)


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
        if row.net != "openclosed":  # None of them does there, so there is no interval to judge.
            yield Trial(row, "zone", options)
        if row.net not in NO_FAILURES:
            yield Trial(row, "bfb", ("--runs", 20000))


def is_refused_by_right(trial, result):
    is_reward = trial.row.measure.startswith(("mean", "accumulated"))
    return is_reward and may_refuse(trial.method) and result.share("refused") == 1


def is_misled(trial):
    return label(trial.row).startswith(MISLED.get(trial.method, ()))


def is_met(trial, result):
    """Warning always does not pass: but for MISLED, the misses that warnings excuse have a cap."""
    if is_refused_by_right(trial, result):
        return True
    if trial.method not in ("zone", "bfb") and not is_misled(trial):
        return result.share("held") >= 0.92
    if trial.method == "zone" and label(trial.row).startswith("tandem n=3") and result.warned >= 0.02:
        return False
    return result.share("held", *EXCUSED) >= 0.90 and result.share("unconfirmed") <= 0.10 and \
        (is_misled(trial) or result.share(*EXCUSED) <= 0.10)


def measure_rows():
    return first_of_each_net(references("mttf")) + [
        row for row in references("unavailability", "unreliability", "point_unavailability",
                                  "interval_unavailability")
        if label(row) in ("database n=2", "database n=6", "database n=2 mu=0")]


def measure_trials():
    for row in measure_rows():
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


def sample_trials():
    for row in first_of_each_net(references("reach")) + measure_rows() + \
            references("unreliability", nets=["wear_out"]):
        yield Trial(row, SAMPLE, ("--precision", 0.05))


def machines(repair):
    """Five of them, with one crew."""
    fail = Transition("fail", {}, {"down": 1}, "down < 5", rate="(5 - down) * 0.002")
    mend = Transition("mend", {"down": 1}, {}, **repair)
    return Model({"down": 0}, [fail, mend], "down >= 2", {})


def reward_trials():
    backlog, late = Term("max(down - 3, 0)"), Term("(down >= 3)", "fail")
    common, repairs = Term("1e-6 * down"), Term("2", "mend")
    for name, repair in ("machines", {"rate": "1"}), \
            ("machines_fixed", {"delay": Delay("deterministic", (1,))}):
        model = machines(repair)
        for measure in (Measure("mean", reward=[backlog]), Measure("mean", reward=[late, common]),
                        Measure("mean", 30, reward=[backlog]), Measure("accumulated", 50, reward=[late]),
                        Measure("accumulated", reward=[repairs, common])):
            row = LargeRow(name, measure.text(), ["-"], hunt.true_value(model, measure), {}, 1e-3)
            for method in SAMPLE, "ce", "path", "aggregate", "restart", "zone", "bfb":
                yield Trial(row, method, ("--precision", 0.1), model.text())


def large_trials():
    for question in tabled_questions() + written_questions():
        net, _, options = question.name.partition(" ")
        parameters = dict(word.split("=") for word in options.split() if "=" in word)
        arguments = [word for word in question.arguments if word not in ("--measure", options)]
        row = LargeRow(net, "" if parameters else options, arguments, question.value, parameters)
        for method in (SAMPLE, NAMED[net]) if net in NAMED else (SAMPLE,):
            yield Trial(row, method, ("--precision", 0.1, "--time-limit", 300), question.net)


def fault_trials():
    for fault in faults():
        method = fault.arguments[-1] if "--method" in fault.arguments else "auto"
        row = LargeRow(fault.name, "", fault.arguments, fault.value, {}, fault.slack)
        yield Trial(row, method, ("--time-limit", 0.5 if method == "restart" else 10))
        yield Trial(row, SAMPLE, ("--precision", 0.05, "--time-limit", 30))


GROUPS = {"reach": reach_trials, "measures": measure_trials, "splitting": splitting_trials,
          "delays": delay_trials, "sample": sample_trials, "rewards": reward_trials,
          "large": large_trials, "faults": fault_trials}


def cells(trial, result):
    if is_refused_by_right(trial, result):
        return "refused | |"
    apart = [f"{result.share(verdict):.1%} {verdict}" for verdict in ("unconfirmed", "empty", "refused")
             if result.share(verdict)]
    return f"{result.share('held'):.1%} | {result.warned:.1%} | {result.share('held', *EXCUSED):.1%}" + \
        (f" ({', '.join(apart)})" if apart else "")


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
                  cells(trial, result), "|" if is_met(trial, result) else "| too low", flush=True)
    return missed != 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
