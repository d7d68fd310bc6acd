"""What holds for every sampler alike: it serves any measure, its result is checked, and the result
tells what ran and what was asked."""

import math
import re

from support import Case, codes, doubts, spnrare

SAMPLERS = ("mc", "zone", "bfb", "sfb", "bsfb", "dfb", "path", "ce", "aggregate", "restart",
            "fixed-effort", "fixed-success")

PARTS, FAIL = 4, 0.1
MACHINES = f"""place d
    transition fail: -> d when d < {PARTS} rate ({PARTS} - d) * {FAIL} role failure
    transition mend: d -> rate d role repair goal d >= 3 """
RELIABLE = MACHINES.replace(str(FAIL), "0.001")

RING = """place down[1..40] place trip
    let gap = any(i in 1..40: all(j in 0..3: down[(i + j - 1) % 40 + 1] == 1))
    transition fail[i in 1..40]: -> down[i] when down[i] == 0 rate 0.002
    transition mend[i in 1..40]: down[i] -> rate 1 / sum(k in 1..40: down[k])
    transition overload: -> trip when trip == 0 rate {}
    goal {} measure unreliability(100)"""


def excess(time):
    """The mean of max(d - 2, 0). The machines are independent, so d is binomial."""
    down = FAIL / (1 + FAIL) * -math.expm1(-(1 + FAIL) * time)
    return sum((k - 2) * math.comb(PARTS, k) * down**k * (1 - down) ** (PARTS - k) for k in (3, 4))


def earned_until_goal():
    """The mean integral of d, as the sum of those of the first passages from k to k + 1."""
    passages = [0]
    for k in range(3):
        passages.append(k * (1 + passages[-1]) / ((PARTS - k) * FAIL))
    return sum(passages)


class Rewards(Case):
    def test_every_sampler_serves_every_reward(self):
        truths = {
            "mean(max(d - 2, 0))": excess(math.inf),
            "mean(max(d - 2, 0), 2)": excess(2),
            "accumulated(max(d - 2, 0), 2)":
                sum(excess((i + 0.5) / 500) for i in range(1000)) / 500,
            "accumulated(d)": earned_until_goal(),
        }
        for method in SAMPLERS:
            for measure, truth in truths.items():
                with self.subTest(method=method, measure=measure):
                    asked = ["--method", method, "--measure", measure, "--precision", 0.1]
                    result = self.result("-", *asked, net=MACHINES)
                    self.assertEqual(result["method"], method)
                    self.assertGreater(result["runs"], 0)
                    self.assert_meets(result, truth)

    def test_a_rare_part_of_a_reward_that_is_always_earned_is_steered_for(self):
        """All four are down for the share (1 / 1001)^4 of the time."""
        for reward in "max(1, 1e13 * (d - 3))", "if d < 4 then 1 else 1e13":
            for options in ["--sample"], ["--method", "zone"]:
                with self.subTest(reward=reward, options=options):
                    asked = ["--measure", f"mean({reward})", "--precision", 0.05, *options]
                    result = self.result("-", *asked, net=RELIABLE)
                    self.assertEqual(doubts(result) - {"unconfirmed"}, set())
                    self.assert_meets(result, 1 + 1e13 / 1001**4)

    def test_a_reward_that_nearly_always_earns_is_sampled_without_cycles(self):
        asked = ["--measure", "mean(abs(4 - d))", "--precision", 0.05, "--method"]
        for method in "zone", "path", "restart":
            self.assert_meets(self.result("-", *asked, method, net=RELIABLE), 4 / 1.001)


class Checks(Case):
    def test_runs_cannot_confirm_a_reward_that_grows_steeply(self):
        asked = ["--sample", "--precision", 0.1, "--measure"]
        for reward, expected in ("1e4^d", ["unconfirmed"]), ("d^2", []):
            result = self.result("-", *asked, f"mean({reward})", net=MACHINES)
            self.assertEqual(codes(result), expected)

    def test_averages_that_all_agree_are_warned_of(self):
        result = self.result("-", "--sample", "--measure", "mean(d < 4)", net=RELIABLE)
        self.assertIn("no-variance", codes(result))

    def test_a_result_that_a_check_has_borne_out_has_no_warning(self):
        for measure in "mttf", "unreliability(3)", "mean(max(d - 2, 0))":
            for options in ["--method", "path"], ["--method", "ce"], ["--sample"]:
                with self.subTest(measure=measure, options=options):
                    asked = ["--measure", measure, "--precision", 0.05, *options]
                    self.assertEqual(codes(self.result("-", *asked, net=MACHINES)), [])

    def test_a_check_that_runs_out_of_work_leaves_the_result_unconfirmed(self):
        """Only `ce` gets anywhere on this net."""
        for measure in "unreliability(10)", "mean(CodY >= 20, 10)":
            with self.subTest(measure):
                asked = ["nets/large/motility.spn", "--measure", measure, "--precision", 0.1]
                warnings = {each["code"]: each["message"]
                            for each in self.result(*asked)["warnings"]}
                self.assertIn("share of the work", warnings["unconfirmed"])

    def test_samplers_cannot_confirm_each_other_where_only_a_rate_reads_a_mode(self):
        switched = "(if gap then 1e-2 else 1e-12)"
        result = self.result("-", "--precision", 0.1, net=RING.format(switched, "trip"))
        self.assertEqual(codes(result), ["unconfirmed"])
        self.assertRegex(result["warnings"][0]["message"], r"'overload'.*'down\[\d+\]'")
        even = self.result("-", "--precision", 0.1, "--sample", net=RING.format(1e-12, "trip"))
        self.assertEqual(codes(even), [])
        self.assert_meets(even, 1e-10)


class TimeLimits(Case):
    """No assertion depends on how far a run gets."""

    def cut_short(self, *arguments):
        for seconds in 0.02, 0.1, 0.3:
            result = self.result(*arguments, "--time-limit", seconds)
            self.assertIn("time-limit", codes(result))
            yield result

    def test_the_method_is_the_last_that_was_tried_or_one_with_runs(self):
        for seconds in 0.02, 0.1, 0.3:
            done = spnrare("nets/large/jackson.spn", "--time-limit", seconds, "--verbose")
            tried = ["auto", *re.findall(r"auto: trying (\S+),", done.stderr)]
            method, runs = re.search(r"^  method +(\w+)(.*)", done.stdout, re.M).groups()
            self.assertIn(method, tried if "runs" in runs else tried[-1:])

    def test_warnings_speak_of_the_precision_asked_and_do_not_advise_auto(self):
        asked = ["nets/large/shared_crew.spn", "--precision", 1.25e-6, "--measure"]
        for measure in "unavailability", "mean(3 * (down[1] + down[2] == 2) - down[3] / 1000)":
            for result in self.cut_short(*asked, measure, "--sample"):
                told = " ".join(warning["message"] for warning in result["warnings"])
                self.assertNotIn("--method auto", told)
                self.assertLessEqual(set(re.findall(r"precision of (\S+)%", told)), {"0.000125"})

    def test_an_interval_keeps_within_the_bounds_that_the_run_has_proved(self):
        asked = ["nets/multicomponent.spn", "-D", "n=8", "-D", "eps=0.001", "--runs"]
        for runs in 2, 20, 200:
            result = self.result(*asked, runs)
            self.assertGreater(result["bounds"][0], 0)
            self.assertLessEqual(result["bounds"][0], result["interval"][0])
            self.assertLessEqual(result["interval"][1], result["bounds"][1])

    def test_a_reward_of_which_nothing_is_known_may_have_either_sign(self):
        asked = ["--measure", "mean(down[1] - down[2])", "--sample", "--time-limit", 1e-9]
        self.assertIn("[-infinite, infinite]",
                      spnrare("nets/large/shared_crew.spn", *asked).stdout)
