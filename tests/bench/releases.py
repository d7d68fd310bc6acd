"""Sets the program beside another build of it, which the variable BASELINE names.

Both are asked the questions of bench.py and peers.py, and the rows of ../shared if that is there.
It fails if a row that the baseline answers is lost, or is slower by more than a fifth.
"""

import argparse
import csv
import hashlib
import json
import math
import os
import re
import resource
import shlex
import signal
import subprocess
import sys
import time
from decimal import Decimal
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import bench
import peers

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path("../shared")
TABLES = "large faults refused outside steered choice practice ways".split()
# What the last column of choice/values.tsv says of a row that the release does not answer. Any
# entry in that of ways/values.tsv says the same.
UNANSWERED = re.compile(r"too low|no hit|no answer|refused|±\d\d")
SLOWER, NOISE = 1.2, 0.005  # a ratio, and seconds
SHORT, REPEATS = 0.2, 3  # a run of fewer seconds has the best time of so many
ROUNDING = 1e-9


class Row(NamedTuple):
    """`value` is None where only the time counts. `field` is the part of the output that has it."""

    arguments: list
    value: Decimal = None
    slack: float = 0
    field: str = "estimate"
    net: str = ""  # for standard input
    is_unanswered: bool = False

    def name(self):
        size = f" ({len(self.net.splitlines())} lines)" if self.net else ""
        return " ".join(self.arguments) + size

    def question(self):
        """The same for two rows that ask the same of copies of a net."""
        files = [word for word in self.arguments if (ROOT / word).is_file()]
        words = [word for word in self.arguments if word not in files]
        return self.net, *((ROOT / file).read_bytes() for file in files), *words


class Run(NamedTuple):
    verdict: str  # right, loose, wrong, refused, crashed or capped; ended, if there is no value
    warnings: list
    method: str
    cpu: float
    wall: float

    def is_answer(self):
        return self.verdict in ("right", "ended")


def table(path):
    with open(ROOT / path, encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def defined(parameters):
    return [word for each in parameters.split() if each != "-" for word in ("-D", each)]


def bench_rows():
    for method, runs in bench.RUNS.items():
        yield Row(bench.tandem(method, runs))
        yield Row([*bench.tandem(method, runs), "--threads", "2"])
    yield from (Row(bench.zone_graph(n)) for n in bench.ZONE_SIZES)
    yield from (Row(["check", "-"], net=bench.long_net(count)) for count in bench.TRANSITIONS)
    for method in bench.CLUSTER_METHODS:
        yield from (Row(bench.database(method, count)) for count in bench.CLUSTERS)
    for case in peers.CASES + peers.LARGE_CASES:
        net, parameters, measure, _ = case
        path, value = peers.truth_of(net, parameters, measure)
        asked = [str(path.relative_to(ROOT)), *defined(parameters), "--measure", measure]
        yield Row(asked, Decimal(value), 1e-3 if case in peers.LARGE_CASES else 0)


def shared_rows():
    for row in table(SHARED / "reference.tsv"):
        net = [str(SHARED / "nets" / row["net"]), *defined(row["parameters"])]
        value, derivative = Decimal(row["value"]), re.fullmatch(r"d_(.+)/d_(.+)", row["measure"])
        if row["measure"] == "order":
            yield Row(["zones", *net], value, field="order")
        elif derivative:
            measure, by = derivative.groups()
            yield Row([*net, "--measure", measure, "--sensitivity", by], value, field=by)
        else:
            yield Row([*net, "--measure", row["measure"]], value)
    for folder in TABLES:
        for row in table(SHARED / folder / "values.tsv"):
            yield Row(
                [os.path.normpath(SHARED / folder / row["net"]), *shlex.split(row["options"])],
                Decimal(row["value"]),
                float(row["slack"]),
                is_unanswered=bool(row.get("got") or UNANSWERED.search(row.get("the default", ""))),
            )


def chosen_rows(options):
    rows = list(bench_rows())
    if (ROOT / SHARED).is_dir():
        rows += shared_rows()
    else:
        print(f"releases.py: there is no {SHARED}, so its rows are skipped", file=sys.stderr)
    seen = {row.question() for row in rows if row.is_unanswered and not options.all}
    for row in rows:
        if re.search(options.only, row.name()) and row.question() not in seen:
            seen.add(row.question())
            yield row


def verdict_on(row, output, precision):
    """A right answer is within twice its half-width, or four standard errors, of the value. That
    half-width is at most twice the one asked."""
    if row.value is None:
        return "ended"
    if row.field == "order":
        return "right" if output["order"] == row.value else "wrong"
    result = output["results"][0]
    if row.field != "estimate":
        result = result["sensitivities"][row.field]
    if result["estimate"] is None and result.get("log10_estimate") is not None:
        logarithms = [result["log10_estimate"], *result["log10_interval"]]
        ends = [each and 10 ** Decimal(each) for each in logarithms]
    else:
        ends = [result["estimate"], *result["interval"]]
    if None in ends:
        return "wrong" if result.get("exact") else "loose"
    estimate, low, high = (float(Decimal(end) / (row.value or 1)) for end in ends)
    if abs(estimate - bool(row.value)) > high - low + row.slack + ROUNDING:
        return "wrong"
    return "right" if high - low <= 4 * precision else "loose"


def children_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def run_once(program, row, seed, options, cap):
    """The cap is on CPU time, so that a busy machine loses no row."""
    asked = ["--seed", seed, "--threads", options.threads, "--time-limit", max(60, 4 * cap)]
    asked += [] if "--runs" in row.arguments else ["--precision", options.precision]
    asked = {"check": [], "zones": ["--json"]}.get(row.arguments[0], [*asked, "--json"])
    limits = math.ceil(cap), math.ceil(cap) + 1

    def limit():
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, limits)

    cpu, wall = children_seconds(), time.perf_counter()
    done = subprocess.run(
        [program, *map(str, asked), *row.arguments],
        input=row.net.encode(),
        capture_output=True,
        cwd=ROOT,
        preexec_fn=limit,
        check=False,
    )
    times = children_seconds() - cpu, time.perf_counter() - wall
    if done.returncode:
        verdict = {1: "refused", 2: "refused", -signal.SIGXCPU: "capped"}.get(done.returncode)
        return Run(verdict or "crashed", [], "", *times)
    output = json.loads(done.stdout) if "--json" in asked else {}
    result = output.get("results", [{"warnings": [], "method": ""}])[0]
    warnings = [warning["code"] for warning in result["warnings"]]
    return Run(verdict_on(row, output, options.precision), warnings, result["method"], *times)


def run(*arguments):
    runs = [run_once(*arguments)]
    while runs[0].cpu < SHORT and len(runs) < REPEATS:
        runs.append(run_once(*arguments))
    return min(runs, key=lambda each: each.cpu)


class Baseline:
    """Its runs are kept in the cache, under the digest of the program."""

    def __init__(self, program, options):
        self.program, self.options, self.path = os.path.abspath(program), options, options.cache
        self.cache = json.loads(self.path.read_text()) if self.path and self.path.exists() else {}
        digest = hashlib.sha256(Path(program).read_bytes()).hexdigest()
        self.runs = self.cache.setdefault(digest, {})

    def run(self, row, seed, anew=False):
        options, cap = self.options, self.options.cap
        key = f"{row.name()}, seed {seed}, {options.threads} threads, to {options.precision}"
        kept = not anew and key in self.runs and Run(**self.runs[key])
        if kept and not (kept.verdict == "capped" and kept.cpu < 0.8 * cap):
            return kept
        fresh = run(self.program, row, seed, options, 2 * cap if anew else cap)
        self.runs[key] = fresh._asdict()
        if self.path:
            draft = self.path.with_name(f"{self.path.name}.{os.getpid()}")
            draft.write_text(json.dumps(self.cache, indent=1))
            draft.replace(self.path)
        return fresh


def cpu_of(runs):
    return mean(each.cpu for each in runs)


def is_slower(old, new):
    return cpu_of(new) > SLOWER * cpu_of(old) + NOISE


def cells(runs):
    verdicts = ", ".join(dict.fromkeys(f"{each.verdict} {each.method}".strip() for each in runs))
    warnings = " ".join(sorted({code for each in runs for code in each.warnings}))
    wall = mean(each.wall for each in runs)
    return f"{verdicts} | {warnings} | {cpu_of(runs):.3f} | {wall:.3f}"


def compare(options, baseline):
    """Prints the table. Returns a line for each row that is lost, slower, or newly warned of."""
    seeds, ratios = range(1, options.seeds + 1), []
    lost, slower, warned = [], [], []
    columns = "warnings | CPU s | wall s"
    print(f"| row | baseline | {columns} | now | {columns} | ratio |")
    print("| --- |" + " --- | --- | ---: | ---: |" * 2 + " ---: |")
    for row in chosen_rows(options):
        old = [baseline.run(row, seed) for seed in seeds]
        if not options.program or not (options.all or any(map(Run.is_answer, old))):
            print(f"| {row.name()} | {cells(old)} | not asked | | | | |", flush=True)
            continue
        # A row that the baseline only just answers is to read as slower, and not as lost.
        cap = max(options.cap, *(2 * each.cpu for each in old if each.is_answer()), 0)
        new = [run(options.program, row, seed, options, cap) for seed in seeds]
        if is_slower(old, new):  # the machine may have been less busy when `old` was timed
            old = [baseline.run(row, seed, anew=True) for seed in seeds]
        ratio = cpu_of(new) / cpu_of(old)
        print(f"| {row.name()} | {cells(old)} | {cells(new)} | {ratio:.2f} |", flush=True)
        if sum(map(Run.is_answer, new)) < sum(map(Run.is_answer, old)):
            lost.append(f"{row.name()}: {', '.join(each.verdict for each in new)}")
        elif any(map(Run.is_answer, old)):
            ratios.append(ratio)
            if is_slower(old, new):
                slower.append(f"{row.name()}: {cpu_of(old):.3f} s, now {cpu_of(new):.3f} s")
            codes = [{code for each in runs for code in each.warnings} for runs in (old, new)]
            if codes[1] - codes[0]:
                warned.append(f"{row.name()}: {' '.join(sorted(codes[1] - codes[0]))}")
    if ratios:
        typical = math.exp(mean(map(math.log, ratios)))
        print(f"\nStill answered: {len(ratios)}; their ratios' geometric mean is {typical:.2f}")
    return lost, slower, warned


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    option = parser.add_argument
    option("program", nargs="?", type=os.path.abspath, help="without it, only fill the cache")
    option("--only", default="", metavar="REGEX", help="the rows whose names match")
    option("--cap", default=15, type=float, metavar="S", help="CPU seconds for a run (15)")
    option("--seeds", default=1, type=int, metavar="N", help="use the seeds 1 to N (1)")
    option("--threads", default=1, type=int, metavar="N", help="for each run (1)")
    option("--precision", default=0.01, type=float, metavar="R", help="for each run (0.01)")
    option("--cache", type=Path, metavar="FILE", help="keep the baseline's runs in this file")
    option("--all", action="store_true", help="also the rows that the baseline does not answer")
    options = parser.parse_args()
    program = os.environ.get("BASELINE")
    if not program:
        print("releases.py: BASELINE is not set, so it is skipped", file=sys.stderr)
        return False
    if not os.path.isfile(program):
        parser.error(f"BASELINE is set to '{program}', which is not a file")
    lost, slower, warned = compare(options, Baseline(program, options))
    for heading, lines in (
        ("No longer answered", lost),
        ("Slower by more than a fifth", slower),
        ("With new warnings", warned),
    ):
        print(f"\n{heading}: {len(lines)}", *(f"- {line}" for line in lines), sep="\n")
    return bool(lost or slower)


if __name__ == "__main__":
    sys.exit(main())
