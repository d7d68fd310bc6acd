"""Judges results against true values, for the hunt, the calibration and the faults.

| verdict | the result |
| --- | --- |
| right | is within TOLERANCE of the value |
| loose | is not, but its interval holds the value |
| unconfirmed | misses, and says only that no second method has checked it |
| warned | misses, with another warning that the number may be wrong |
| empty | has an interval that says nothing: [0, 1], or up to infinity |
| refused | is an error message |
| wrong | misses, and nothing excuses that |
"""

import json
import math
from collections import Counter
from decimal import Decimal

from support import doubts, spnrare

VERDICTS = ("right", "loose", "unconfirmed", "warned", "empty", "refused", "wrong")
EXCUSED = ("unconfirmed", "warned")
TOLERANCE = 0.07
ROUNDING = 5e-10  # of a reference value, in its logarithm
SAMPLE = "sample"  # as the name of a method: auto, with the solvers ruled out
NO_REWARDS = ("hybrid", "sliding", "bounds")


def ask(method, *arguments, net=None):
    """The one result, on one core, or None if the program refuses. Any other end is a fault."""
    chosen = ["--method", "auto", "--sample"] if method == SAMPLE else ["--method", method]
    done = spnrare(*arguments, *chosen, "--threads", 1, "--json", net=net)
    if done.returncode == 1 and "error: " in done.stderr:
        return None
    assert done.returncode == 0, f"{arguments} ended with {done.returncode}:\n{done.stderr}{net}"
    (result,) = json.loads(done.stdout)["results"]
    assert not (method == SAMPLE and is_solved(result)), f"{arguments} is not sampled:\n{net}"
    return result


def log10_interval(result):
    """JSON has null for infinity, and for the logarithm of what is not positive."""
    low, high = result["log10_interval"]
    if high is None:
        high = math.inf if result["interval"][1] is None else -math.inf
    return -math.inf if low is None else low, high


def is_empty(result):
    low, high = log10_interval(result)
    return high == math.inf and not result["exact"] or (low, high) == (-math.inf, 0)


def holds(result, truth, slack=0):
    """`slack` is the relative error of the truth. An interval that says nothing holds nothing."""
    low, high = log10_interval(result)
    margin = ROUNDING + math.log10(1 + slack)
    return low - margin <= float(Decimal(truth).log10()) <= high + margin and not is_empty(result)


def is_solved(result):
    """It claims a value that no run has found. One that is certain needs none."""
    return not result["runs"] and not is_empty(result) and result["estimate"] not in (0, 1)


def may_refuse(method):
    """Of a reward on a small net."""
    return method in NO_REWARDS


def verdict_on(result, truth):
    if not result:
        return "refused"
    if is_empty(result):
        return "empty"
    if abs((result["estimate"] or 0) / truth - 1) <= TOLERANCE:
        return "right"
    return "loose" if holds(result, truth, TOLERANCE) else excuse_for(result)


def excuse_for(miss):
    if doubts(miss) == {"unconfirmed"}:
        return "unconfirmed"
    return "warned" if doubts(miss) else "wrong"


class Tally(Counter):
    """Of verdicts."""

    def share(self, *verdicts):
        return sum(self[verdict] for verdict in verdicts) / self.total()
