"""Stops runs that write to a file, and goes on with --resume."""

import json
import signal
import subprocess
import time

from support import PROGRAM, ROOT, Case, digits, spnrare, spnrare_json

ZONE = ["nets/tandem.spn", "-D", "n=10", "--method", "zone", "--runs", "6e6"]
ENDLESS = ["nets/tandem.spn", "-D", "eps=0.3", "--method", "mc", "--runs", "1e14"]


class Resume(Case):
    def stopped(self, arguments, ending):
        """Lets the run go on in short slices until it has saved its state, and then ends it."""
        output = self.scratch() / "result.json"
        state = output.with_name("result.json.state")
        with subprocess.Popen([PROGRAM, *arguments, "--seed", "7", "--threads", "1", "-o", output],
                              cwd=ROOT, stderr=subprocess.DEVNULL) as process:
            while not state.exists():
                self.assertIsNone(process.poll(), "the run ended before it saved")
                process.send_signal(signal.SIGCONT)
                time.sleep(0.01)
                process.send_signal(signal.SIGSTOP)
                time.sleep(0.15)
            process.send_signal(ending)
            process.send_signal(signal.SIGCONT)
        return output, state

    def resumed(self, arguments, output):
        done = spnrare(*arguments, "-o", output, "--resume")
        self.assertEqual(done.returncode, 0, done.stderr)
        return [digits(result) for result in json.loads(output.read_text())["results"]]

    def left_alone(self, arguments):
        return [digits(result) for result in spnrare_json(*arguments, "--seed", 7)["results"]]

    def test_a_killed_run_ends_as_one_left_alone(self):
        output, state = self.stopped(ZONE, signal.SIGKILL)
        self.assertFalse(output.exists())
        self.assertEqual(self.resumed(ZONE, output), self.left_alone(ZONE))
        self.assertFalse(state.exists())

    def test_so_does_a_terminated_sweep(self):
        sweep = ["nets/tandem.spn", "-D", "n=2..9", "--method", "zone", "--runs", "1e6"]
        output, _ = self.stopped(sweep, signal.SIGTERM)
        self.assertEqual(self.resumed(sweep, output), self.left_alone(sweep))

    def test_so_do_the_properties_of_a_file(self):
        asked = ["tests/formats/pump.jani", "-D", "T=1", "--method", "mc", "--runs", "4e3"]
        output, _ = self.stopped(asked, signal.SIGKILL)
        self.assertEqual(self.resumed(asked, output), self.left_alone(asked))

    def test_so_does_one_that_has_learnt_its_change_of_measure(self):
        for asked in (["nets/large/satellite.spn", "--method", "ce", "--runs", "1e5"],
                      ["nets/large/fleet.spn", "--method", "aggregate", "--precision", "0.01"],
                      ["nets/large/fleet.spn", "--method", "ce", "--precision", "0.025"]):
            output, _ = self.stopped(asked, signal.SIGKILL)
            self.assertEqual(self.resumed(asked, output), self.left_alone(asked))

    def test_so_do_the_runs_from_a_sliding_window(self):
        asked = ["nets/large/two_species.spn", "--method", "sliding", "--runs", "2e4"]
        output, _ = self.stopped(asked, signal.SIGKILL)
        self.assertEqual(self.resumed(asked, output), self.left_alone(asked))

    def test_the_saved_runs_are_not_made_again(self):
        output, _ = self.stopped(ENDLESS, signal.SIGTERM)
        (before,) = json.loads(output.read_text())["results"]
        (after,) = self.resumed([*ENDLESS, "--time-limit", "1e-9"], output)
        self.assertGreaterEqual(after["runs"], before["runs"])

    def test_a_result_stands_though_no_time_is_left_for_its_audit(self):
        asked = [*ZONE[:-1], "1e14"]
        output, _ = self.stopped(asked, signal.SIGTERM)
        (after,) = self.resumed([*asked, "--time-limit", "1e-9"], output)
        self.assertGreater(after["hits"], 0)
        self.assertIn("time-limit", [warning["code"] for warning in after["warnings"]])

    def test_a_state_of_another_question_or_a_damaged_one_is_refused_and_kept(self):
        output, state = self.stopped(ENDLESS, signal.SIGKILL)
        saved = state.read_bytes()
        for change in (["-D", "n=4"], ["--seed", 8], ["--goal", "x2 >= 2"]):
            self.assert_fails(1, ["the same command"], *ENDLESS, *change, "-o", output, "--resume")
        self.assertEqual(state.read_bytes(), saved)
        for damaged in (b"", saved[:-1], saved[:-9] + bytes([saved[-9] ^ 1]) + saved[-8:]):
            state.write_bytes(damaged)
            self.assert_fails(1, ["damaged"], *ENDLESS, "-o", output, "--resume")

    def test_without_a_state_the_run_starts_anew(self):
        output = self.scratch() / "result.json"
        self.assert_fails(0, ["from the beginning"], "nets/tandem.spn", "-o", output, "--resume")
        self.assert_fails(2, ["-o"], "nets/tandem.spn", "--resume")
