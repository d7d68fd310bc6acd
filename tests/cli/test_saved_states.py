"""Resumes states that earlier versions saved.

tests/formats/states/ holds what the program left when a command of commands.tsv there, with
`--seed 7 --threads 1 -o FILE`, got SIGTERM part of the way through. `runs` is what it then
reported. Commit 14e93ba made the files 1-*, and 78067f1 the files 2-*. 1-endless was made in the
same way from ENDLESS. Commit 14e93ba also left the two files tests/formats/*-0.1.0.state, when
RELEASED was killed. tests/study/test_state.c reads the files *-sizes.
All stand for users' files: never make them again.
"""

import csv
import json
import math
import re
import shlex
import signal
import struct

from stopping import SAVED, stop
from support import ROOT, Case, codes, references, spnrare

FORMATS = ROOT / "tests/formats"
ENDLESS = ["nets/tandem.spn", "-D", "n=3", "-D", "eps=0.1", "--method", "mc", "--runs", "1e14"]
RELEASED = {
    "zone": ["nets/tandem.spn", "-D", "n=10", "--method", "zone", "--runs", "1e6"],
    "restart": ["nets/breakdown.spn", "--method", "restart", "--runs", "1e6"],
}
WITH_CORE = ("hybrid", "sliding")

# Offsets in formats 1 and 2: of the header's fields, and of those of the first entry.
SEED, CHECKSUM, ENTRIES, RUNS, STEPS, EXPONENT, SECOND_TALLY = 56, 72, 80, 96, 120, 128, 968
ENTRY_BYTES = 3480
WORD = struct.Struct("<q")

with open(FORMATS / "states/commands.tsv", encoding="utf-8") as table:
    COMMANDS = {row["state"]: (shlex.split(row["arguments"]), int(row["runs"]))
                for row in csv.DictReader(table, delimiter="\t")}

# In two_species, each place is Poisson with the mean 8 (1 - exp(-t)).
CLOSED_FORMS = {
    "point_unavailability(100)":
        1 - sum(math.exp(-16) * 16**k / math.factorial(k) for k in range(28)),
    "mean(x[1], 2)": 8 * (1 - math.exp(-2)),
}


def saved(name):
    return (FORMATS / f"states/{name}.state").read_bytes()


def word_at(state, offset):
    return WORD.unpack_from(state, offset)[0]


def runs_in(state):
    return sum(word_at(state, at) for at in range(RUNS, len(state), ENTRY_BYTES))


def with_added(state, offset, more):
    """A sound state in which one word is greater by `more`."""
    changed = bytearray(state)
    WORD.pack_into(changed, offset, word_at(state, offset) + more)
    checksum = word_at(state, SEED)
    for byte in changed[ENTRIES:]:
        checksum = (checksum ^ byte ^ 0x5851F42D4C957F2D) * 0x9E3779B97F4A7C15 % 2**64
        checksum = (checksum ^ checksum >> 29) * 0xBF58476D1CE4E5B9 % 2**64
    struct.pack_into("<Q", changed, CHECKSUM, checksum)
    return changed


def truth(net, result, measure=None):
    measure = measure or result["measure"]
    if net == "two_species":
        return CLOSED_FORMS[measure]
    (value,) = {row.value for row in references(measure.split("(")[0], nets=[net])
                if row.measure == measure
                and all(str(result["parameters"][name]) == given
                        for name, given in row.parameters.items())}
    return value


def unused_runs(messages):
    told = re.search(r"([\d,]+) of the [\d,]+ runs .* could not be used", messages)
    return int(told[1].replace(",", "")) if told else 0


class SavedStates(Case):
    def planted(self, state, name="result.json"):
        output = self.scratch() / name
        output.with_name(f"{name}.state").write_bytes(state)
        return output, output.with_name(f"{name}.state")

    def resumed(self, arguments, state, net=None, limit=280):
        """The net's name, the results and the messages."""
        output, path = self.planted(state)
        done = spnrare(*arguments, "--time-limit", limit, "-o", output, "--resume", net=net)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertFalse(path.exists())
        document = json.loads(output.read_text())
        return document["net"], document["results"], done.stderr

    def assert_resumes(self, name):
        """To the truth, with each saved run either pooled or told of. Returns those pooled."""
        arguments, state = COMMANDS[name][0], saved(name)
        net, results, messages = self.resumed(arguments, state)
        for result in results:
            self.assert_meets(result, truth(net, result))
            self.assertNotIn("contradicted", codes(result))
            self.assertEqual(result["seed"], 7)
        if "--runs" in arguments and results[0]["runs"]:
            self.assertEqual(results[0]["runs"], int(arguments[arguments.index("--runs") + 1]))
        pooled = sum(result["earlier_runs"] for result in results)
        self.assertEqual(pooled + unused_runs(messages), runs_in(state))
        return pooled

    def test_every_sampler_keeps_all_its_saved_runs(self):
        for name, (_, runs) in COMMANDS.items():
            if "auto" not in name and not name.endswith(WITH_CORE):
                with self.subTest(name):
                    self.assertEqual(self.assert_resumes(name), runs)

    def test_auto_goes_on_with_the_method_whose_runs_were_saved(self):
        for name, (_, runs) in COMMANDS.items():
            if "auto" in name:
                with self.subTest(name):
                    self.assertEqual(self.assert_resumes(name), runs)

    def test_runs_beside_a_numerical_core_are_pooled_or_told_of(self):
        for name in COMMANDS:
            if name.endswith(WITH_CORE):
                with self.subTest(name):
                    self.assert_resumes(name)

    def test_the_state_of_a_killed_run_resumes_and_the_text_says_so(self):
        state = (FORMATS / "zone-0.1.0.state").read_bytes()
        output, _ = self.planted(state, "result.txt")
        self.assert_fails(0, [], *RELEASED["zone"], "--time-limit", 280, "-o", output, "--resume")
        self.assertIn(f"{runs_in(state):,} runs that an earlier version saved, pooled",
                      output.read_text())

    def test_so_does_one_that_the_release_after_refused(self):
        state = (FORMATS / "restart-0.1.0.state").read_bytes()
        output, _ = self.planted(state)
        stop([*RELEASED["restart"], "-o", output, "--resume"], SAVED, signal.SIGTERM)
        (result,) = json.loads(output.read_text())["results"]
        self.assertEqual(result["earlier_runs"], runs_in(state))

    def test_saved_derivatives_are_pooled_too(self):
        for name in "1-path-sensitivity", "2-path-sensitivity":
            net, (result,), _ = self.resumed(COMMANDS[name][0], saved(name))
            found = result["sensitivities"]["eps"]
            self.assertAlmostEqual(found["estimate"],
                                   float(truth(net, result, "d_unavailability/d_eps")),
                                   delta=4 * found["std_error"])
            self.assertLess(found["std_error"], 0.01 * found["estimate"])

    def test_the_new_runs_are_not_those_that_the_seed_gives_first(self):
        (arguments, runs), state = COMMANDS["2-zone"], saved("2-zone")
        _, (result,), _ = self.resumed(arguments, state)
        anew = self.result(*arguments, "--runs", result["runs"] - runs, "--seed", 7)
        steps = result["steps"] - word_at(state, STEPS)
        self.assertNotEqual(steps, anew["steps"])
        self.assertAlmostEqual(steps / anew["steps"], 1, delta=0.02)

    def test_saved_runs_that_disagree_with_the_new_ones_are_warned_of(self):
        doubled = with_added(saved("1-zone"), EXPONENT, 1)
        net, (result,), messages = self.resumed(COMMANDS["1-zone"][0], doubled)
        self.assertIn("an earlier version and the new ones disagree", messages)
        self.assertIn("contradicted", codes(result))
        self.assertLess(result["interval"][0], 1.01 * float(truth(net, result)))
        self.assertGreater(result["interval"][1], 1.99 * float(truth(net, result)))

    def test_totals_of_other_quantities_are_left_out_and_told_of(self):
        state = with_added(saved("1-zone"), SECOND_TALLY, 100)
        net, (result,), messages = self.resumed(COMMANDS["1-zone"][0], state)
        self.assertEqual((result["earlier_runs"], unused_runs(messages)), (0, runs_in(state)))
        self.assert_meets(result, truth(net, result))

    def test_a_resumed_run_that_is_stopped_again_keeps_both_batches(self):
        output, path = self.planted(saved("1-endless"))
        stop([*ENDLESS, "-o", output, "--resume"], SAVED, signal.SIGTERM)
        (before,) = json.loads(output.read_text())["results"]
        self.assertGreater(before["runs"], runs_in(saved("1-endless")))
        net, (after,), _ = self.resumed(ENDLESS, path.read_bytes(), limit=1e-9)
        self.assertEqual(after["earlier_runs"], runs_in(saved("1-endless")))
        for field in "runs", "hits", "steps", "estimate":
            self.assertEqual(after[field], before[field])
        self.assert_meets(after, truth(net, after))

    def test_other_orders_do_not_keep_a_state_from_being_resumed(self):
        text = (ROOT / "nets/tandem.spn").read_text()
        net = text.replace("rate eps", "order 3 role repair rate eps", 1)
        self.assertNotEqual(net, text)
        for name in "1-mc", "2-mc":
            arguments, runs = COMMANDS[name]
            _, (result,), _ = self.resumed(["-", *arguments[1:]], saved(name), net)
            self.assertEqual(result["earlier_runs"], runs)

    def test_a_state_of_another_question_is_refused_and_kept(self):
        output, path = self.planted(saved("1-zone"))
        for change in ["-D", "n=4"], ["--seed", 8], ["--goal", "x2 >= 2"], ["--runs", 10]:
            self.assert_fails(1, ["the same command"], *COMMANDS["1-zone"][0], *change,
                              "-o", output, "--resume")
        self.assertEqual(path.read_bytes(), saved("1-zone"))
        self.assertFalse(output.exists())
