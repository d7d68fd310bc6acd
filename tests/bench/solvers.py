"""Times `exact` on large chains, for doc/reference/performance.md. Usage: solvers.py PROGRAM

QCOMP names a checkout of the Quantitative Verification Benchmark Set, and PRISM that tool."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

LATTICE = """param n = 24 place q[1..5]
    transition come[i in 1..5]: -> q[i] when q[i] < n + (i == 1)
        rate (0.3 + 0.02 * i) / (1 + 0.1 * (sum(j in 1..5: q[j]) > 3))
    transition go[i in 1..5]: q[i] -> rate 1
    transition swap: q[1] -> q[2] when q[2] < n and q[3] > 15 rate 0.1
    goal sum(i in 1..5: q[i]) >= 60 measure unavailability"""
CASES = [
    ("cluster/cluster", "N=128,T=2000,t=20", "premium_steady"),
    ("polling/polling.14", "T=16", "s1"),
    ("cluster/cluster", "N=64,T=2000,t=20", "qos1"),
    ("majority/majority", "T=2100", "change_state"),
]


def measured(command, text=""):
    """Its output, and a cell with its time and peak memory."""
    began = time.perf_counter()
    done = subprocess.run(
        ["time", "-f", "%M", *command], input=text, capture_output=True, text=True, check=True
    )
    megabytes = 1.024e-3 * int(done.stderr.split()[-1])
    seconds = float(f"{time.perf_counter() - began:.2g}")
    return done.stdout, f"{seconds:g} s, {megabytes:.0f} MB"


def solved(program, *arguments, text=""):
    output, cell = measured([program, *arguments, "--method", "exact", "--json"], text)
    (result,) = json.loads(output)["results"]
    return result["estimate"], f"{result['markings']:,} | {cell}"


def by_prism(model, constants, name, value):
    if not os.environ.get("PRISM"):
        return "not set"
    files = [f"{model}.prism", model.parent / f"{model.parent.name}.props"]
    options = ["-const", constants, "-prop", name, "-sparse", "-gs"]
    output, cell = measured([os.environ["PRISM"], *files, *options])
    found = float(re.search(r"Result: (\S+)", output)[1])
    return cell if abs(found / value - 1) < 1e-4 else f"differs: {found} against {value}"


def main(program):
    print("| model | markings | `exact` | PRISM |\n| --- | ---: | ---: | ---: |")
    for stem, constants, name in CASES if os.environ.get("QCOMP") else ():
        model = Path(os.environ["QCOMP"], "benchmarks/ctmc", stem)
        defined = [word for each in constants.split(",") for word in ("-D", each)]
        value, cells = solved(program, f"{model}.jani", *defined, "--property", name)
        title = f"{model.name} {constants.split(',')[0]}, `{name}`"
        print(f"| {title} | {cells} | {by_prism(model, constants, name, value)} |", flush=True)
    _, cells = solved(program, "-", "--memory", "2500", "--time-limit", "600", text=LATTICE)
    print(f"| five queues, 101 million edges, `unavailability` | {cells} | |")


if __name__ == "__main__":
    main(*sys.argv[1:])
