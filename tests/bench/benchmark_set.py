"""Times the Quantitative Verification Benchmark Set, for doc/reference/peers.md.

Usage: benchmark_set.py PROGRAM [chains] [trees] [all-trees]

QCOMP names a checkout of the set. PRISM and DFTRES take part as in peers.py."""

import json
import os
import sys
import tempfile
from pathlib import Path

from peers import CAP, PRECISION, Bench, cell, dftres_search, figure, prism_search

# The model, its constants and a property.
CHAINS = [
    ("cluster/cluster", "N=64,T=2000,t=20", "qos1"),
    ("embedded/embedded", "MAX_COUNT=8,T=12", "main_T"),
    ("fms/fms", "n=5", "productivity"),
    ("hill-toggle/hill-toggle", "", "RareEvent"),
    ("kanban/kanban", "t=4", "throughput"),
    ("majority/majority", "T=2100", "change_state"),
    ("mapk_cascade/mapk_cascade", "N=4,T=30", "activated_time"),
    ("p53/p53", "", "Steady1"),
    ("philosophers/philosophers.20", "TIME_BOUND=1", "MaxPrReachDeadlockTB"),
    ("polling/polling.14", "T=16", "s1"),
    ("speed-ind/speed-ind", "T=2100", "change_state"),
    ("tandem/tandem", "c=255,T=1000,t=0.2", "customers"),
    ("toggle-switch/toggle-switch", "T=2100", "change_state"),
]
TREES = """cabinets.2-1-true cabinets.3-2-true cabinets.4-3-true ftpp.2-2-false ftpp.4-2-true
    hecs.false-3-2 hecs.false-8-1 hecs.true-4-1 mcs.1-1-4-false sf.9-6 sms.3-true""".split()
UNRELIABILITY = ["--measure", "unreliability(1)"]


def ours(bench, program, *arguments):
    """Its value counts if it is as precise as asked, with no doubt."""
    run = bench.run(program, *arguments, "--seed", 1, "--json", "--quiet")
    if not run.capped and "{" in run.output:
        (result,) = json.JSONDecoder().raw_decode(run.output, run.output.index("{"))[0]["results"]
        run.value = None if result["warnings"] else result["estimate"]
    return run


def print_row(title, bench, runs):
    """The true value is ours, or failing that the first peer's."""
    truth = next((run.value for run in runs if run and run.value), None)
    for run in filter(None, runs):
        bench.repeat(run, truth)
    own, *others = [run and run.is_right(truth) and run.seconds for run in runs]
    best = min(filter(None, others), default=None)
    if own and best:
        verdict = figure(best / own) if best > own else f"**{figure(best / own)}**"
    else:
        verdict = "**lost**" if best else "only spnrare" if own else "none"
    cells = " | ".join(cell(run, truth) for run in runs)
    print(f"| {title} | {f'{truth:.3g}' if truth else ''} | {cells} | {verdict} |", flush=True)


def chains(bench, program, root):
    print("| chain | value | spnrare | PRISM | DFTRES | ratio |\n| --- |" + " ---: |" * 5)
    for stem, constants, name in CHAINS:
        jani, model = (root / f"ctmc/{stem}.{ending}" for ending in ("jani", "prism"))
        properties = model.parent / f"{model.parent.name}.props"
        pairs = [pair for pair in constants.split(",") if pair]
        files = [model, "--properties", properties] if model.exists() else [jani]
        defined = [word for pair in pairs for word in ("-D", pair)]
        runs = [ours(bench, program, *files, *defined, "--property", name), None, None]
        if os.environ.get("PRISM") and model.exists():
            asked = [model, properties, "-prop", name, *(["-const", constants] if pairs else [])]
            runs[1] = prism_search(bench, os.environ["PRISM"], asked, runs[0].value)
        if os.environ.get("DFTRES"):
            given = [word for pair in pairs for word in ("--def", *pair.split("="))]
            runs[2] = dftres_search(bench, os.environ["DFTRES"], [*given, "--prop", name, jani])
        size = pairs[0] if pairs and not pairs[0].startswith("T") else ""
        print_row(f"{jani.stem} {size}".strip() + f", `{name}`", bench, runs)


def trees(bench, program, root):
    print("| tree | value | spnrare | DFTRES | ratio |\n| --- |" + " ---: |" * 4)
    for name in TREES:
        stem = root / "ma" / name.split(".")[0] / name
        runs = [ours(bench, program, f"{stem}.dft", *UNRELIABILITY), None]
        if os.environ.get("DFTRES") and Path(f"{stem}.jani").exists():
            asked = ["--prop", "Unreliability", f"{stem}.jani"]
            runs[1] = dftres_search(bench, os.environ["DFTRES"], asked)
        print_row(name, bench, runs)


def all_trees(bench, program, root):
    paths = sorted(root.glob("ma/*/*.dft"))
    runs = {path.stem: ours(bench, program, path, *UNRELIABILITY) for path in paths}
    missed = [name for name, run in runs.items() if run.value is None]
    times = sorted(run.seconds for run in runs.values() if run.value is not None)
    print(f"{len(times)} of {len(paths)} trees are answered to {PRECISION:.0%} within {CAP} s;")
    print(f"{sum(seconds < 0.1 for seconds in times)} within 0.1 s, and the slowest in")
    print(f"{figure(times[-1])} s. Missed: {', '.join(missed) or 'none'}.")


def main(program, *parts):
    if not os.environ.get("QCOMP"):
        print("benchmark_set.py: QCOMP is not set, so it is skipped", file=sys.stderr)
        return
    tables = {"chains": chains, "trees": trees, "all-trees": all_trees}
    root = Path(os.environ["QCOMP"], "benchmarks").resolve()
    for part in parts or tables:
        with tempfile.TemporaryDirectory() as folder:
            tables[part](Bench(Path(folder)), os.path.abspath(program), root)
        print()


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
