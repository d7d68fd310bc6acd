"""Measures what doc/reference/performance.md reports. Usage: bench.py PROGRAM FLOOR STEP"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time

REPEATS = 5
RUNS = {"zone": "1e7", "bfb": "6e5"}  # each about a second's
ZONE_SIZES, CLUSTERS, CLUSTER_METHODS, TRANSITIONS = (5, 1000), (5, 50, 500), ("auto", "path"), (10000, 100000)


def tandem(method, runs):
    return ["nets/tandem.spn", "-D", "n=10", "--method", method, "--runs", runs]


def zone_graph(n):
    return ["zones", "nets/multicomponent.spn", "-D", f"n={n}"]


def database(method, count):
    return ["nets/database.spn", "-D", "n=3", "-D", f"clusters={count}", "--measure", "unavailability",
            "--method", method]


def long_net(count):
    return "".join(f"place p{i} transition t{i}: -> p{i} when p{i} < 2 rate (2 - p{i}) * 0.1\n"
                   for i in range(count)) + "goal p0 > 0\n"


def run(*arguments):
    """The output and the seconds of one process."""
    began = time.perf_counter()
    process = subprocess.Popen([PROGRAM, *map(str, arguments), "--json", "--quiet"],
                               stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    output = json.load(process.stdout)
    process.wait()
    return output, time.perf_counter() - began


def peak_megabytes(*arguments):
    """Read while the process runs, since a child's own count starts from its parent's size."""
    process = subprocess.Popen([PROGRAM, *map(str, arguments)], stdout=subprocess.DEVNULL)
    peak = 0
    while process.poll() is None:
        with open(f"/proc/{process.pid}/status", encoding="ascii") as status:
            peak = max([peak] + [int(line.split()[1]) for line in status if "VmHWM" in line])
        time.sleep(0.001)
    return peak / 1000


def step_nanoseconds(method, threads):
    output, _ = run(*tandem(method, RUNS[method]), "--threads", threads, "--seed", 1)
    result = output["results"][0]
    return 1e9 * result["seconds"]["simulate"] / result["steps"]


def steps():
    print("The tandem at n = 10, best of", REPEATS)
    floor = min(float(subprocess.check_output([FLOOR])) for _ in range(REPEATS))
    print(f"  floor {floor:.2f} ns a step")
    for method in RUNS:
        pairs = [[step_nanoseconds(method, threads) for threads in (1, 2)] for _ in range(REPEATS)]
        one, two = map(min, zip(*pairs))
        print(f"  {method:5} {one:.2f} ns a step on one core, {one / floor:.2f} times the floor, "
              f"{one / two:.2f} times the rate on two")
    for runs in ("1e6", "1e8"):
        peak = peak_megabytes(*tandem("zone", runs))
        print(f"  {runs} runs: {peak:.1f} MB")


def prism_step_nanoseconds(units):
    """By its own clock, which leaves out its start and the parsing."""
    asked = ["nets/large/fleet.spn", "-D", f"n={units}", "--measure", "point_unavailability(50)"]
    with tempfile.NamedTemporaryFile(suffix=".prism") as model:
        subprocess.run([PROGRAM, "export", *asked, "--to", "prism"], stdout=model, check=True)
        output = subprocess.run([os.environ["PRISM"], model.name, "-javastack", "1g", "-pf", 'P=? [ F=50 "goal" ]',
                                 "-sim", "-simsamples", str(2 + 4 * 10 ** 7 // units ** 2)],
                                capture_output=True, encoding="utf-8", check=True).stdout
    runs, seconds, steps = map(float, re.search(
        r"(\d+) iterations in (\S+) seconds.*\n.*average ([^,]+),", output).groups())
    return 1e9 * seconds / runs / steps


def plain_steps():
    print("A plain step on fleet, with no table, best of", REPEATS)
    for units in (20, 2000):
        floor = min(float(subprocess.check_output([FLOOR])) for _ in range(REPEATS))
        untimed, timed = map(float, subprocess.check_output([STEP, "nets/large/fleet.spn", f"n={units}"]).split())
        peer = f"{prism_step_nanoseconds(units):,.0f} ns" if os.environ.get("PRISM") else "not set"
        print(f"  n = {units:<5} {untimed:.0f} ns, {untimed / floor:.0f} times the floor of {floor:.2f} ns; "
              f"{timed:.0f} ns with its time drawn; PRISM {peer}")


def zones():
    print("The zone graph of multicomponent, whole process, best of", REPEATS)
    for n in ZONE_SIZES:
        runs = [run(*zone_graph(n)) for _ in range(REPEATS)]
        live = sum(zone["kind"] == "live" for zone in runs[0][0]["zones"])
        print(f"  n = {n:<5} {live} live zones, {1000 * min(s for _, s in runs):.1f} ms")


def reading():
    print("Reading a net, whole process; the time should be linear in the transitions")
    for count in TRANSITIONS:
        net, began = long_net(count).encode(), time.perf_counter()
        subprocess.run([PROGRAM, "check", "-"], input=net, capture_output=True, check=True)
        print(f"  {count:6} transitions: {time.perf_counter() - began:.2f} s")


def clusters():
    print("The unavailability of database at n = 3 to 1%, whole process")
    for method in CLUSTER_METHODS:
        for count in CLUSTERS:
            asked = [*database(method, count), "--seed", 1, "--time-limit", 15]
            output, seconds = run(*asked)
            (result,) = output["results"]
            print(f"  {method:5} {count:3} clusters: {result['estimate']:.5e} +-{result['rel_error']:.2%}, "
                  f"{seconds:.3f} s, {peak_megabytes(*asked):.0f} MB")


if __name__ == "__main__":
    PROGRAM, FLOOR, STEP = sys.argv[1:]
    steps()
    plain_steps()
    zones()
    reading()
    clusters()
