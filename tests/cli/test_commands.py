"""The command line: options, formats, files, exit codes and Ctrl-C."""

import csv
import io
import json
import os
import pty
import re
import signal
import subprocess

from support import PROGRAM, ROOT, Case, codes, spnrare, spnrare_json

TANDEM = "nets/tandem.spn"
ENDLESS = [TANDEM, "-D", "n=10", "--method", "zone", "--precision", "1e-9"]


class Usage(Case):
    def test_bad_usage_exits_with_2_and_names_the_cause(self):
        for phrase, *arguments in [
                ("no net",), ("did you mean '--precision'", TANDEM, "--precison", 1),
                ("did you mean 'compare'", "compre", TANDEM), ("needs a value", TANDEM, "--runs"),
                ("whole number", TANDEM, "--runs", 1.5), ("whole number", TANDEM, "--seed", -1),
                ("decimal comma", TANDEM, "--precision", "0,01"),
                ("below 1", TANDEM, "--confidence", 95), ("above 0", TANDEM, "--time-limit", "nan"),
                ("no method 'fast'", TANDEM, "--method", "fast"), ("name=value", TANDEM, "-D", "n"),
                ("both json and csv", TANDEM, "--json", "--csv"),
                ("has no option --at", TANDEM, "--at", "x1=1"),
                ("one net at a time", TANDEM, TANDEM)]:
            with self.subTest(arguments):
                self.assert_fails(2, [phrase], *arguments)

    def test_a_missing_file_exits_with_1(self):
        self.assert_fails(1, ["absent.spn"], "absent.spn")

    def test_options_go_before_or_after_the_net_joined_or_not(self):
        results = [spnrare_json(*arguments)["results"][0] for arguments in (
            ["--seed", 3, "-D", "n=4", TANDEM], ["run", TANDEM, "--seed=3", "-Dn=4"])]
        self.assertEqual(results[0]["estimate"], results[1]["estimate"])
        self.assertEqual(results[0]["parameters"], {"n": 4, "eps": 0.01})

    def test_the_manual_has_every_option_and_method_of_the_help(self):
        text = spnrare("--help").stdout
        manual = (ROOT / "doc/reference/command-line.md").read_text()
        options = re.findall(r"^  (-\S+)", text, re.M)
        self.assertGreater(len(options), 15)
        for option in options:
            self.assertIn(f"`{option}", manual)
        for method in re.findall(r"^  (\S+)", text.split("Methods:")[1].split("\n\n")[0], re.M):
            self.assertIn(f"`{method}`", (ROOT / "doc/reference/methods.md").read_text())

    def test_strict_makes_a_warning_exit_with_3(self):
        asked = [TANDEM, "--method", "mc", "--runs", 10]
        self.assertEqual(spnrare(*asked).returncode, 0)
        self.assert_fails(3, ["warning"], *asked, "--strict")


class Formats(Case):
    def test_a_plain_run_shows_sizes_order_estimate_and_time(self):
        done = spnrare(TANDEM, "--seed", 1)
        self.assertEqual(done.stderr, "")
        for pattern in ("2 places, 3 transitions", r"\d+ zones", "order 4", r"reach = 1\.0[01]\d*e-8",
                        r"interval +\[", r"time +\d"):
            self.assertRegex(done.stdout, pattern)

    def test_json_has_the_fields_that_programs_rely_on(self):
        document = spnrare_json("nets/multicomponent.spn", "--method", "bfb", "--runs", 5000)
        self.assertEqual((document["version"], document["net"]), (1, "multicomponent"))
        (result,) = document["results"]
        self.assertLessEqual({"parameters", "measure", "method", "estimate", "log10_estimate",
                              "std_error", "rel_error", "confidence", "interval", "bounds", "runs",
                              "hits", "steps", "seed", "seconds", "sensitivities", "warnings"},
                             set(result))
        self.assertEqual(result["parameters"]["size"], [5, 4, 6, 3, 7, 5])
        self.assertEqual(set(result["seconds"]), {"prepare", "simulate"})

    def test_a_fresh_seed_is_printed_and_repeats_the_run(self):
        first = spnrare_json(TANDEM, "--method", "zone")["results"][0]
        again = self.result(TANDEM, "--method", "zone", "--seed", first["seed"])
        self.assertEqual(first["estimate"], again["estimate"])

    def test_csv_agrees_with_json(self):
        (line,) = csv.DictReader(io.StringIO(spnrare(TANDEM, "--csv", "--seed", 1).stdout))
        result = self.result(TANDEM)
        self.assertEqual((line["net"], line["n"], line["measure"]), ("tandem", "3", "reach"))
        self.assertEqual(float(line["estimate"]), result["estimate"])
        self.assertEqual(float(line["interval_high"]), result["interval"][1])

    def test_a_name_like_a_formula_stays_text_in_csv(self):
        path = self.scratch() / '=1+1,"x".spn'
        path.write_text("place x transition t: -> x rate 1 goal x >= 1")
        (line,) = csv.DictReader(io.StringIO(spnrare(path, "--csv").stdout))
        self.assertEqual(line["net"], '\'=1+1,"x"')


class Compare(Case):
    def test_zone_is_right_where_bfb_and_mc_fail(self):
        results = spnrare_json("compare", TANDEM, "-D", "n=10", "--seed", 1)["results"]
        by_method = {result["method"]: result for result in results}
        self.assert_meets(by_method["zone"], "1.01e-36")
        self.assertEqual(codes(by_method["mc"]), ["no-hits"])
        self.assertTrue(codes(by_method["bfb"]))

    def test_one_warning_for_a_method_says_what_to_believe_and_json_keeps_every_code(self):
        asked = ["compare", TANDEM, "-D", "n=10", "--seed", 1, "--runs", "1e5", "--json", "--strict"]
        done = self.assert_fails(3, [], *asked, "--methods", "bfb,mc,bounds")
        bfb, mc, _ = json.loads(done.stdout)["results"]
        self.assertGreater(len(codes(bfb)) + len(codes(mc)), 2)
        first, second = done.stderr.splitlines()
        for line, method in (first, "bfb"), (second, "mc"):
            self.assertRegex(line, rf"reach by {method}: .*Believe bounds instead, .* 1\.01\d*e-36$")
        self.assert_fails(3, ["Do not rely on it"], *asked, "--methods", "mc")

    def test_the_table_has_a_line_for_each_method(self):
        lines = spnrare("compare", TANDEM, "--methods", "bfb,zone", "--runs", "1e5").stdout
        self.assertRegex(lines, r"method +estimate +95% interval +rel. error +runs +time +efficiency")
        self.assertRegex(lines, r"bfb .* 100,000 .* 1\n +zone .* 100,000 ")

    def test_ce_stands_in_where_the_usual_methods_refuse(self):
        net = """place down[1..6] place failures goal sum(i in 1..6: down[i]) >= 3 measure unavailability
            transition fail[i in 1..6]: -> down[i] + failures when down[i] == 0 delay uniform(9, 29)
            transition mend[i in 1..6]: down[i] -> delay uniform(0.5, 1.5)"""
        done = spnrare("compare", "-", "--seed", 1, "--precision", 0.05, "--json", net=net)
        self.assertIn("error: by zone: ", done.stderr)
        results = json.loads(done.stdout)["results"]
        self.assertEqual([result["method"] for result in results], ["mc", "ce"])
        self.assert_meets(results[1], 1 - 0.95**6 - 6 * 0.05 * 0.95**5 - 15 * 0.05**2 * 0.95**4)

    def test_a_method_that_does_not_fit_is_left_out_unless_named(self):
        asked = ["compare", "nets/queue_tandem.spn", "--runs", 100]
        self.assert_fails(0, ["bfb is left out"], *asked)
        self.assert_fails(1, ["role"], *asked, "--methods", "bfb,mc")


class Files(Case):
    def test_a_failed_run_leaves_the_old_file(self):
        folder = self.scratch()
        path = folder / "result.json"
        self.assertEqual(spnrare(TANDEM, "-o", path).stdout, "")
        saved = path.read_text()
        self.assertEqual(json.loads(saved)["net"], "tandem")
        self.assert_fails(1, [], "nets/queue_tandem.spn", "--method", "bfb", "-o", path)
        self.assertEqual((path.read_text(), os.listdir(folder)), (saved, ["result.json"]))

    def test_an_unwritable_file_is_refused_before_the_run(self):
        self.assert_fails(1, ["cannot write"], *ENDLESS, "-o", self.scratch() / "absent/out")

    def test_the_net_is_never_overwritten(self):
        path = self.scratch() / "net.spn"
        path.write_text((ROOT / TANDEM).read_text())
        self.assert_fails(2, ["overwrite"], path, "-o", path)

    def test_a_full_device_is_an_error(self):
        self.assert_fails(1, ["cannot write"], TANDEM, "-o", "/dev/full")


class LongRuns(Case):
    def test_the_time_limit_gives_the_result_so_far(self):
        result = self.result(*ENDLESS, "--time-limit", 1)
        self.assertIn("time-limit", codes(result))
        self.assertGreater(result["hits"], 0)

    def test_a_terminal_shows_progress_and_ctrl_c_prints_the_result_so_far(self):
        terminal, its_end = pty.openpty()
        with subprocess.Popen([PROGRAM, *ENDLESS, "--json"], cwd=ROOT, stdout=subprocess.PIPE,
                              stderr=its_end, env=os.environ | {"TERM": "xterm"}) as process:
            os.close(its_end)
            shown = b""
            while b"runs" not in shown:
                shown += os.read(terminal, 200)
            process.send_signal(signal.SIGINT)
            (result,) = json.load(process.stdout)["results"]
        os.close(terminal)
        self.assertEqual(process.returncode, 130)
        self.assertIn("interrupted", codes(result))
        self.assertGreater(result["hits"], 0)
