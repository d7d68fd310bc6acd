"""Measures what doc/reference/peers.md reports. Usage: peers.py PROGRAM [NET...]

A peer takes part if its variable is set: PRISM and FIG to the executables, DFTRES to the jar.
Peak memory needs GNU time."""

import csv
import math
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import peer_models

ROOT = Path(__file__).resolve().parents[2]
PRECISION = 0.01  # the half-width of a 95% interval, over the estimate
TOLERANCE = 0.02  # a right answer is this close: about four standard errors
CAP = 10  # seconds for one process
REPEATS = 3  # of a run that takes less than a second
TARGET = 20
DFTRES_RARITY = {"shocks": 0.1}  # where another base for its orders serves it better than 0.01

# The net, parameters and measure of a row of reference.tsv, and where a peer's model cuts the
# places that have no bound.
CASES = [
    ("tandem", "n=10 eps=0.01", "reach", 20),
    ("multicomponent", "n=5 eps=0.001", "reach", None),
    ("multicomponent", "n=8 eps=0.001", "reach", None),
    ("queue_tandem", "C=20", "reach", 20),
    ("openclosed", "B=50", "reach", 50),
    ("breakdown", "K=160", "reach", 160),
    ("unbalanced", "-", "reach", None),
    ("shocks", "-", "reach", 14),
    ("alternating", "-", "reach", 10),
    ("group_repair", "-", "reach", None),
    ("database", "n=3 clusters=6", "reach", None),
    ("database", "n=6 clusters=6", "reach", None),
    ("database", "n=2", "unavailability", None),
    ("database", "n=3", "unavailability", None),
    ("database", "n=2", "unreliability(840)", None),
    ("database", "n=3", "unreliability(840)", None),
    ("coverage", "-", "reach", None),
    ("standby", "-", "reach", None),
    ("wear_out", "-", "unreliability(100)", None),
    ("fixed_service", "C=20", "reach", None),
]

# The same for rows of large.tsv. A rate that reads many places would make too many edges for a peer.
LARGE_CASES = [
    ("motility", "-", "unreliability(10)", 100),
    ("yeast", "-", "unreliability(20)", 200),
]


@dataclass
class Run:
    """One process. `value` is its answer, once that has been read from `output`."""

    command: list
    output: str
    seconds: float
    megabytes: float = None
    value: float = None

    @property
    def capped(self):
        return self.seconds >= CAP

    def is_right(self, truth):
        return self.value is not None and abs(self.value / truth - 1) <= TOLERANCE

    def find(self, pattern):
        """The numbers in the groups of the pattern's last match, or None."""
        matches = list(re.finditer(pattern, self.output))
        return [float(group) for group in matches[-1].groups()] if matches else None


def truth_of(net, parameters, measure):
    """The net's file, and the value."""
    with open(ROOT / "tests/reference.tsv", encoding="utf-8") as file:
        for row in csv.reader(file, delimiter="\t"):
            if row[:3] == [f"{net}.spn", parameters, measure]:
                return ROOT / "nets" / row[0], float(row[3])
    with open(ROOT / "tests/large.tsv", encoding="utf-8") as file:
        (value,) = [float(row[2]) for row in csv.reader(file, delimiter="\t") if row[0] == f"{net}.spn"
                    and row[1].replace("-D ", "") in ("", parameters, f"--measure {measure}")]
    return ROOT / f"nets/large/{net}.spn", value


class Bench:
    """Runs processes in a scratch folder."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, text):
        (self.folder / name).write_text(text, "utf-8")
        return self.folder / name

    def timed(self, command):
        """The output and the seconds of a process, which is ended at the cap."""
        began = time.perf_counter()
        with subprocess.Popen(command, cwd=self.folder, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              start_new_session=True) as process:
            alarm = threading.Timer(CAP, os.killpg, [process.pid, signal.SIGKILL])
            alarm.start()
            try:
                output = process.communicate()[0]
                seconds = time.perf_counter() - began
            finally:
                alarm.cancel()
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
        return output.decode("utf-8", "replace"), seconds

    def run(self, *command):
        """Under GNU time, since the peak of a child of Python starts from Python's own size."""
        command = [str(word) for word in command]
        peak = self.write("peak", "")
        run = Run(command, *self.timed(["time", "-q", "-f", "%M", "-o", peak, *command]))
        if not run.capped:
            run.megabytes = int(peak.read_text()) * 1024 / 1e6
        return run

    def repeat(self, run, truth):
        """Gives a short, right run its best time, now without GNU time in between."""
        if run.is_right(truth) and run.seconds < 1:
            run.seconds = min(run.seconds, *(self.timed(run.command)[1] for _ in range(REPEATS)))


class Case(Bench):
    def __init__(self, program, folder, net, parameters, measure, cut):
        super().__init__(folder)
        self.program, self.measure, self.cut = program, measure, cut
        settings = [setting for setting in parameters.split() if setting != "-"]
        self.net, self.title = net, " ".join([net, *settings])
        path, self.truth = truth_of(net, parameters, measure)
        self.arguments = [path, "--measure", measure]
        for setting in settings:
            self.arguments += ["-D", setting]

    def export(self, to):
        """The text, or None if the format cannot hold the net."""
        done = subprocess.run([self.program, "export", *self.arguments, "--to", to],
                              capture_output=True, encoding="utf-8", check=False)
        return done.stdout if done.returncode == 0 else None

    def chain(self):
        text = self.export("jani")
        return text and peer_models.Chain(text, self.cut)


def spnrare(case, program):
    run = case.run(program, *case.arguments, "--seed", 1, "--json", "--quiet")
    found = run.find(r'"estimate": *([-+.\de]+)')
    run.value = found and found[0]
    return run


def prism_search(bench, executable, asked, truth):
    """With the loosest threshold of convergence that gives a right answer."""
    for epsilon in ("1e-3", "1e-4", "1e-6", "1e-9") if truth else ("1e-6",):
        run = bench.run(executable, "-javaparams", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
                        *asked, "-sparse", "-gs", "-epsilon", epsilon, "-maxiters", 1000000,
                        "-cuddmaxmem", "4g")
        found = run.find(r"(?m)^Result: ([-+.\dE]+)")
        run.value = found and found[0]
        if not found or not truth or abs(run.value / truth - 1) <= PRECISION:
            break
    return run


def prism(case, executable):
    text = case.export("prism")
    if not text:
        return None
    model, question = peer_models.for_prism(text, case.cut, case.measure != "unavailability")
    asked = [case.write("model.prism", model), "-pf", question]
    return prism_search(case, executable, asked, case.truth)


def dftres_search(bench, jar, asked):
    """With about the fewest runs that reach the precision; the search for them is not timed.

    Its own rule for stopping, --relErr, takes several times as many."""
    runs = 1000
    while True:
        run = bench.run("java", "-Dfile.encoding=UTF-8", "-XX:+UseParallelGC", "-jar", jar,
                        "--zvav", "-s", 1, "-n", runs, *asked)
        found = run.find(r"point estimate: (\S+),\s+var: \S+\s+CI: \[(\S+), (\S+)\]")
        if run.capped or not found:
            return run
        estimate, low, high = found
        width = (high - low) / 2 / estimate if estimate > 0 else math.inf
        if width <= PRECISION:
            run.value = estimate
            return run
        runs = int(runs * min(1000, 1.1 * (width / PRECISION) ** 2))


def dftres(case, jar):
    chain = case.chain()
    if not chain:
        return None
    model = case.write("model.jani", peer_models.for_dftres(chain))
    return dftres_search(case, jar, ["-e", DFTRES_RARITY.get(case.net, 0.01), model])


def fig(case, executable):
    chain = case.chain()
    model = chain and peer_models.for_fig(chain)
    if not model:
        return None
    run = case.run(executable, case.write("model.sa", model), "--force", "--amono",
                   "-e", "restart", "-t", "es",
                   "--stop-conf", 0.95, 2 * PRECISION)  # FIG's precision is the whole width
    found = run.find(r"Computed estimate: ([-+.\de]+)")
    run.value = found and found[0]
    return run


def figure(number):
    """Two significant digits, without an exponent."""
    number = float(f"{number:.2g}")
    return f"{number:,.{max(0, 1 - math.floor(math.log10(number)))}f}"


def cell(run, truth):
    if run is None:
        return "no model"
    if run.capped:
        return f"> {CAP} s"
    if run.value is None:
        return "fails"
    cost = f"{figure(run.seconds)} s, {figure(run.megabytes)} MB"
    return cost if run.is_right(truth) else f"wrong by {run.value / truth - 1:+.0%} ({cost})"


def ratio(ours, theirs, truth):
    """The fastest right peer's time over ours, in bold if that misses the target."""
    right = [run.seconds for run in theirs if run and not run.capped and run.is_right(truth)]
    if ours.capped or not ours.is_right(truth):
        return "**lost**" if right else "-"
    if right:
        times = min(right) / ours.seconds
        return figure(times) if times >= TARGET else f"**{figure(times)}**"
    if any(run and run.capped for run in theirs):
        return f"> {figure(CAP / ours.seconds)}"
    return "-"


def main(program, *nets):
    if not shutil.which("time"):
        sys.exit("peers.py: peak memory needs GNU time (Debian's package 'time')")
    tools = {"spnrare": (spnrare, os.path.abspath(program))}
    for name, driver in ("PRISM", prism), ("DFTRES", dftres), ("FIG", fig):
        path = os.environ.get(name)
        if not path:
            print(f"peers.py: {name} is not set, so it is skipped", file=sys.stderr)
        elif not os.path.isfile(path):
            sys.exit(f"peers.py: {name} is set to '{path}', which is not a file")
        else:
            tools[name] = driver, os.path.abspath(path)
    print("| net | measure |", " | ".join(tools), "| ratio |")
    print("| --- | --- |" + " ---: |" * (len(tools) + 1))
    for row in LARGE_CASES + CASES:
        if nets and row[0] not in nets:
            continue
        with tempfile.TemporaryDirectory() as folder:
            case = Case(tools["spnrare"][1], Path(folder), *row)
            runs = []
            for driver, path in tools.values():
                runs.append(driver(case, path))
                if runs[-1]:
                    case.repeat(runs[-1], case.truth)
        cells = [cell(run, case.truth) for run in runs]
        print(f"| {case.title} | {case.measure} |", " | ".join(cells),
              f"| {ratio(runs[0], runs[1:], case.truth)} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
