"""Repeats the tables of the 2013 and 2010 papers, and prints doc/reference/papers.md.
Usage: papers.py PROGRAM"""

import json
import subprocess
import sys

# Table, parameters, measure, the runs of MC, BFB and Path-IS, and the paper's Path-IS estimate.
PATH_IS = [
    ("I", "n=2", "unavailability", 388196, 169484, 79611, "3.511e-6"),
    ("II", "n=2 eps=1/6000000", "unavailability", 386538, 165943, 78179, "3.521e-12"),
    ("III", "n=2 mu=1000", "unavailability", 384418, 165115, 76923, "3.465e-12"),
    ("V", "n=3", "unavailability", 12977468, 3434986, 1315050, "5.580e-9"),
    ("VI", "n=6", "unavailability", 6708624, 803752, 205654, "1.173e-16"),
    ("VII", "n=2 mu=0", "unreliability(840)", 8304940, 5116887, 93526, "0.5977"),
    ("VIII", "n=2 eps=1/6000000", "unreliability(840)", 18438588, 1042866, 992231, "2.937e-9"),
]

# Net, n, eps, and the paper's Zone-IS estimate.
ZONE_IS = [
    ("tandem", 3, "1e-1", "1.100e-4"), ("tandem", 3, "1e-2", "1.010e-8"),
    ("tandem", 3, "1e-3", "1.001e-12"), ("tandem", 3, "1e-4", "1.000e-16"),
    ("tandem", 5, "1e-1", "1.098e-8"), ("tandem", 5, "1e-2", "1.010e-16"),
    ("tandem", 10, "1e-1", "1.109e-18"), ("tandem", 10, "1e-2", "1.017e-36"),
    ("multicomponent", 3, "1e-3", "7.283e-7"), ("multicomponent", 3, "1e-4", "4.861e-9"),
    ("multicomponent", 5, "1e-3", "4.368e-11"), ("multicomponent", 5, "1e-4", "1.381e-15"),
]


def result(net, parameters, measure, method, *options):
    definitions = [word for parameter in parameters.split() for word in ("-D", parameter)]
    done = subprocess.run([sys.argv[1], f"nets/{net}.spn", *definitions, "--measure", measure,
                           "--method", method, "--seed", "1", "--json", *map(str, options)],
                          capture_output=True, check=True)
    return json.loads(done.stdout)["results"][0]


def number(value):
    return f"{value:.3e}".replace("e-0", "e-")


def sampled(net, parameters, measure, method, runs):
    found = result(net, parameters, measure, method, "--runs", runs)
    if not found["estimate"]:
        return "no hit"
    percent = float(f"{100 * found['rel_error']:.2g}")
    return f"{number(found['estimate'])} ({percent:g}%)" + " !" * bool(found["warnings"])


def line(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


print("""# The papers' tables, repeated

`make papers` writes this page, with the seed 1. In brackets is the standard error over the estimate,
and `!` marks a result that came with a warning. The exact values are from `bounds` and `exact`.

## Zone-IS

Tables 2 and 3 of Reijsbergen, de Boer, Scheinhardt and Haverkort, QEST 2013. `mc` has the paper's
2e8 runs. The others have 1e6, which is what the paper's errors fit, though it states 1e7. Its
4.861e-8 is a misprint, corrected here.
""")
line("net", "n", "eps", "exact", "`mc`", "`bfb`", "`zone`", "the paper's Zone-IS")
line(*["---"] * 8)
for net, n, eps, printed in ZONE_IS:
    asked = (net, f"n={n} eps={eps}", "reach")
    line(net, n, eps, number(result(*asked, "bounds", "--precision", 1e-6)["estimate"]),
         sampled(*asked, "mc", 2e8), sampled(*asked, "bfb", 1e6), sampled(*asked, "zone", 1e6), printed)

print("""
## Path-IS

Tables I to VIII of the same authors, QEST 2010, on `nets/database.spn` and with the paper's numbers of
runs. Its Table IV holds no estimates.
""")
line("table", "parameters", "measure", "exact", "`mc`", "`bfb`", "`path`", "the paper's Path-IS")
line(*["---"] * 8)
for table, parameters, measure, *runs, printed in PATH_IS:
    asked = ("database", parameters, measure)
    line(table, parameters, measure, number(result(*asked, "exact")["estimate"]),
         *(sampled(*asked, method, count) for method, count in zip(("mc", "bfb", "path"), runs)), printed)
