"""Runs the program as a user would, and reads the reference values."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("SPNRARE", str(ROOT / "spnrare"))

# The warnings that say that the value may lie outside the interval: those of kind WARNS_OF_DOUBT.
DOUBTS = {"contradicted", "cycles", "dominant-run", "few-hits", "heavy-tail", "irreversible",
          "long-cycles", "long-run", "may-be-infinite", "misses-bounds", "no-hits", "no-variance",
          "unconfirmed", "unfinished-runs", "unreached"}


def spnrare(*arguments, net=None, **options):
    """Runs the program from the project's root; `net` is text for standard input."""
    options.setdefault("cwd", ROOT)
    return subprocess.run([PROGRAM, *map(str, arguments)], input=net or "", capture_output=True,
                          encoding="utf-8", timeout=300, check=False, **options)


def spnrare_json(*arguments, net=None):
    done = spnrare(*arguments, "--json", net=net)
    assert done.returncode == 0, f"{arguments} ended with {done.returncode}:\n{done.stderr}"
    return json.loads(done.stdout)


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


def doubts(result):
    """The warnings that excuse an interval that misses."""
    return set(codes(result)) & DOUBTS


def may_be_unconfirmed(result):
    """Whether a test that expects no warning, or certain ones, lets `unconfirmed` pass."""
    return result["runs"] > 0


def concerns(result):
    """The warnings, for a test that compares them all with what it expects."""
    return [code for code in codes(result)
            if not (code == "unconfirmed" and may_be_unconfirmed(result))]


def digits(result):
    """All of a result that the seed must decide."""
    return {key: value for key, value in result.items() if key != "seconds"}


class Reference:
    """A row of reference.tsv. `arguments` name its net and set its parameters."""

    def __init__(self, row):
        self.net = row["net"].removesuffix(".spn")
        self.parameters = dict(p.split("=") for p in row["parameters"].split() if p != "-")
        self.measure = row["measure"]
        self.value = Decimal(row["value"])
        self.arguments = [f"nets/{row['net']}"]
        for name, value in self.parameters.items():
            self.arguments += ["-D", f"{name}={value}"]

    def __repr__(self):
        return " ".join([*self.arguments, self.measure])


def references(*measures, nets=None):
    """The rows for these measures, named without their arguments, and for these nets."""
    with open(ROOT / "tests/reference.tsv", encoding="utf-8") as file:
        rows = [Reference(row) for row in csv.DictReader(file, delimiter="\t")]
    rows = [row for row in rows
            if row.measure.split("(")[0] in measures and (nets is None or row.net in nets)]
    assert rows
    return rows


class Case(unittest.TestCase):
    def scratch(self):
        """A folder that is removed after the test."""
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        return Path(folder.name)

    def result(self, *arguments, net=None):
        """The one result of a run. Unless others are given, it has the seed 1, and a time limit
        that a slow machine does not reach under the sanitizers."""
        asked = ["--seed", 1, "--time-limit", 280, *arguments]
        (result,) = spnrare_json(*asked, net=net)["results"]
        return result

    def assert_meets(self, result, truth, errors=4.0, most_error=0.125):
        """The estimate is within so many standard errors of `truth`, which has ten digits. A large
        error would excuse any overestimate, so it has a cap."""
        self.assertLessEqual(result["rel_error"], most_error, f"{result['method']} is too unsure")
        estimate = Decimal(10) ** Decimal(result["log10_estimate"])
        self.assertLessEqual(abs(float(Decimal(truth) / estimate) - 1),
                             errors * result["rel_error"] + 1e-9,
                             f"{result['method']} gave {estimate:.9e}, not {truth}")

    def assert_answers(self, question, precision, *options):
        """For a question with `arguments`, a `value` and its `slack`, and perhaps a `net`."""
        asked = [*question.arguments, "--precision", precision, *options]
        result = self.result(*asked, net=getattr(question, "net", None))
        self.assertLess(result["rel_error"], 0.6 * precision)
        self.assertAlmostEqual(result["estimate"] / question.value, 1,
                               delta=4 * result["rel_error"] + question.slack)
        return result

    def assert_fails(self, status, phrases, *arguments, net=None):
        done = spnrare(*arguments, net=net)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        for phrase in phrases:
            self.assertIn(phrase, done.stderr)
        return done
