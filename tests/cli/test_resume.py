"""Stops runs that write to a file, and goes on with --resume. tests/study/test_state.c stops each
method in the middle of its runs."""

import json
import signal
import struct
import tempfile
from pathlib import Path

from stopping import SAVED, stop
from support import ROOT, Case, codes, digits, spnrare, spnrare_json

ENDLESS = ["-D", "eps=0.3", "--method", "zone", "--runs", "1e14"]
TANDEM = "nets/tandem.spn"
NO_TIME = ["--time-limit", "1e-9"]


def runs_in(state):
    """Of the first entry, by the layout in study/state/encoding.h."""
    return struct.unpack_from("<Q", state, 80 + 48)[0]


class Resume(Case):
    @classmethod
    def setUpClass(cls):
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, "result.json")
            stop([TANDEM, *ENDLESS, "--seed", 7, "-o", output], SAVED, signal.SIGKILL)
            cls.left_by_kill = {path.name: path.read_bytes() for path in output.parent.iterdir()}
        cls.saved = cls.left_by_kill["result.json.state"]

    def planted(self):
        output = self.scratch() / "result.json"
        state = output.with_name("result.json.state")
        state.write_bytes(self.saved)
        return output, state

    def resumed(self, arguments, output, net=None):
        done = spnrare(*arguments, "-o", output, "--resume", net=net)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertFalse(output.with_name("result.json.state").exists())
        return [digits(result) for result in json.loads(output.read_text())["results"]]

    def test_a_killed_run_leaves_its_state_and_no_result(self):
        self.assertEqual([name for name, text in self.left_by_kill.items() if text],
                         ["result.json.state"])

    def test_a_state_has_the_documented_layout(self):
        self.assertEqual(self.saved[:48], b"spnrare state 3\n".ljust(48, b"\0"))
        seed, entries = struct.unpack_from("<2Q", self.saved, 56)
        written_by, tallies = struct.unpack_from("<2I", self.saved, 80)
        self.assertEqual((seed, entries, written_by, tallies), (7, 1, 3, 1))
        self.assertEqual(len(self.saved), 80 + 56 + 96)
        runs, hits, steps, exponent, mean = struct.unpack_from("<3Qqd", self.saved, 80 + 56)
        (result,) = self.resumed([TANDEM, *ENDLESS, *NO_TIME], self.planted()[0])
        self.assertEqual((runs, hits, steps), (result["runs"], result["hits"], result["steps"]))
        self.assertAlmostEqual(mean * 2.0**exponent / result["estimate"], 1, places=12)

    def test_the_saved_runs_stand_though_no_time_is_left_for_more_or_for_an_audit(self):
        (result,) = self.resumed([TANDEM, *ENDLESS, *NO_TIME], self.planted()[0])
        self.assertEqual((result["runs"], result["seed"]), (runs_in(self.saved), 7))
        self.assertGreater(result["hits"], 0)
        self.assertEqual(result["earlier_runs"], 0)
        self.assertIn("time-limit", codes(result))

    def test_other_orders_do_not_keep_a_state_from_being_resumed(self):
        text = (ROOT / TANDEM).read_text()
        net = text.replace("rate eps", "order 3 role repair rate eps", 1)
        self.assertNotEqual(net, text)
        (result,) = self.resumed(["-", *ENDLESS, *NO_TIME], self.planted()[0], net)
        self.assertEqual(result["runs"], runs_in(self.saved))

    def test_a_terminated_sweep_ends_as_one_left_alone(self):
        values = ",".join(str(eps / 1000) for eps in range(300, 500))
        sweep = [TANDEM, "-D", f"eps={values}", "--method", "mc", "--runs", 1000, "--seed", 7]
        output = self.scratch() / "result.json"
        stop([*sweep, "-o", output], "from 1000 runs", signal.SIGTERM)
        self.assertLess(len(json.loads(output.read_text())["results"]), 200)
        self.assertEqual(runs_in(output.with_name("result.json.state").read_bytes()), 1000)
        self.assertEqual(self.resumed(sweep, output),
                         [digits(result) for result in spnrare_json(*sweep)["results"]])

    def test_a_state_of_another_question_or_a_damaged_one_is_refused_and_kept(self):
        output, state = self.planted()
        asked, saved = [TANDEM, *ENDLESS, "-o", output, "--resume"], self.saved
        for change in (["-D", "n=4"], ["--seed", 8], ["--goal", "x2 >= 2"]):
            self.assert_fails(1, ["the same command"], *asked, *change)
        self.assertEqual(state.read_bytes(), saved)
        flipped = [saved[:at] + bytes([saved[at] ^ 1]) + saved[at + 1:] for at in (0, 48, 56, 150)]
        for damaged in (b"", saved[:-1], saved + b"\0", *flipped):
            state.write_bytes(damaged)
            self.assert_fails(1, ["damaged"], *asked)
            self.assertEqual(state.read_bytes(), damaged)

    def test_without_a_state_the_run_starts_anew(self):
        output = self.scratch() / "result.json"
        self.assert_fails(0, ["from the beginning"], TANDEM, "-o", output, "--resume")
        self.assert_fails(2, ["-o"], TANDEM, "--resume")
