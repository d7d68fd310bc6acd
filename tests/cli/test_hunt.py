"""The first cases of the hunt, the nets that it has found, and its own solvers and verdicts."""

import functools
import math

import hunt
from hunt_model import Delay, Measure, Model, Term, Transition
from support import Case
from verdicts import EXCUSED, SAMPLE, Tally, holds, is_solved, verdict_on

CASES = 54


@functools.cache
def questions():
    return [hunt.question_of(number) for number in range(CASES)]


def is_precise(result):
    low, high = result["interval"]
    return high is not None and high < low * (1 + 3 * hunt.PRECISION)


class FirstCases(Case):
    """A slow machine may cut more runs short, which must not make a result wrong."""

    def outcomes(self, method_for, *options):
        outcomes = [hunt.outcome_of(each, method_for(each), *options) for each in questions()]
        for each in outcomes:
            with self.subTest(hunt.describe(each)):
                self.assertNotEqual(each.verdict, "wrong")
        return outcomes

    def assert_few(self, most, outcomes):
        self.assertLessEqual(len(outcomes), most, "\n".join(map(hunt.describe, outcomes)))

    def assert_mostly_right(self, outcomes, most_others):
        """A result that has the precision asked must be right, whatever it warns of."""
        others = [each for each in outcomes if each.verdict != "right"]
        self.assert_few(0, [each for each in others if each.verdict == "refused"])
        self.assert_few(0, [each for each in others if is_precise(each.result)])
        self.assert_few(most_others // 2, [each for each in others if each.verdict in EXCUSED])
        self.assert_few(most_others, others)

    def test_the_default(self):
        self.assert_mostly_right(self.outcomes(lambda _: "auto"), 8)

    def test_the_default_without_solvers(self):
        self.assert_mostly_right(self.outcomes(lambda _: SAMPLE, "--time-limit", 3), 12)

    def test_the_named_samplers(self):
        """The time limit decides how many runs there are, so the intervals leave chance no room."""
        outcomes = self.outcomes(
            lambda question: hunt.sampler_for(question.number),
            *("--confidence", 0.9999, "--precision", 2 * hunt.PRECISION),
        )
        answered = [each for each in outcomes if each.result]
        self.assertGreaterEqual(len(answered), CASES // 2)
        self.assert_few(2, [each for each in answered if each.verdict == "unconfirmed"])
        self.assert_few(len(answered) // 4, [each for each in answered if each.verdict in EXCUSED])
        says_nothing = [each for each in answered if each.verdict == "empty"]
        self.assert_few(len(answered) // 2, says_nothing)


def parts(name, count, failure, repair, guard="1 > 0"):
    """A place for each part. Their rates differ by too little to change a value."""
    return f"""place {name}_part[1..{count}] let {name} = sum(i in 1..{count}: {name}_part[i])
        transition fail_{name}[i in 1..{count}]: -> {name}_part[i] when {name}_part[i] == 0
            rate {failure} * (1 + 1e-8 * i)
        transition mend_{name}[i in 1..{count}]: {name}_part[i] -> when {guard}
            rate {repair} / {name} * (1 + 1e-8 * i)\n"""


class Finds(Case):
    """The values are those of the hunt's solvers, on the nets that count the parts."""

    def test_true_runs_do_not_stop_for_want_of_failures_of_their_own(self):
        """One in eight fails by itself, so the first hundred may have hardly any that do."""
        net = """place a place b place dark goal a >= 2 or b >= 4 or dark > 0 measure mttf
            transition mend_a: a -> delay gamma(0.86, 5.9 / 0.86)
            transition fail_a: -> a when a < 2 rate (2 - a) * 0.00056
            transition mend_b: b -> rate 2.5 * min(b, 4)
            transition fail_b: -> b when b < 4 rate (4 - b) * 0.006
            transition shock: -> 2 * b when b <= 2 rate 1.1e-05
            transition trip: -> dark when a >= 1 and dark == 0 rate 2.7e-08
            transition restore: dark -> rate 1.9"""
        asked = ["--method", "ce", "--precision", 0.03, "--seed", 10415]
        self.assert_meets(self.result("-", *asked, net=net), 272911.1, 5)

    def test_an_outage_is_followed_beyond_the_aggregated_chain(self):
        """A fifth of the value is from outages that go deep, with fast firings in between."""
        net = f"""place storm transition begin: -> storm when storm == 0 rate 6e-05
            transition end: storm -> rate 0.013
            {parts("a", 9, "0.00015 * (1 + 53 * storm) * (1 + 0.64 * a)", 0.086)}
            {parts("b", 7, "0.0066 * (1 + 53 * storm) * (1 + 34 * a)", "4.3 * min(b, 2)")}
            goal a + b >= 2 measure point_unavailability(2300)"""
        asked = ["--method", "aggregate", "--precision", 0.06]
        self.assert_meets(self.result("-", *asked, net=net), 0.010247)

    def test_a_check_that_is_cut_short_leaves_a_warning(self):
        """Zone-IS misses the wear, whether or not the check has the time to see that."""
        net = f"""{parts("a", 8, 8.4e-06, 0.12)}
            {parts("b", 10, "2.7e-06 * (1 + 40 * a)", 0.57, "a == 0")}
            {parts("c", 9, 0.00014, 0.2, "a == 0")}
            place dark transition wear: -> dark when dark == 0 delay erlang(5, 1 / 2400)
            transition restore: dark -> rate 0.037
            transition shock_b: -> b_part[1] + b_part[2] + b_part[3] + b_part[4] when b == 0
                rate 3.2e-11
            goal a + b + c >= 4 or dark > 0 measure interval_unavailability(62)"""
        for seconds in (0.2, 0.5, 1):
            asked = ["--method", "zone", "--threads", 1, "--time-limit", seconds]
            result = self.result("-", *asked, net=net)
            self.assertNotEqual(verdict_on(result, 3.317e-09), "wrong", result)


def unit(**repair):
    fail = Transition("fail", {}, {"down": 1}, "down == 0", rate="0.5")
    return Model({"down": 0}, [fail, Transition("mend", {"down": 1}, {}, **repair)], "down > 0", {})


class Solvers(Case):
    def test_they_meet_the_closed_forms_of_one_unit(self):
        """A Weibull delay of shape 1 is exponential, but goes to the solver of renewals."""
        down_at = -0.2 * math.expm1(-2.5 * 6)
        downtime, repairs = 0.2 * 6 - down_at / 2.5, [Term("3", "mend")]
        for repair in {"rate": "2"}, {"delay": Delay("weibull", (1, 0.5))}:
            for measure, truth in (
                (Measure("mttf"), 2),
                (Measure("unavailability"), 0.2),
                (Measure("unreliability", 1), None if "delay" in repair else -math.expm1(-0.5)),
                (Measure("point_unavailability", 6), down_at),
                (Measure("interval_unavailability", 6), downtime / 6),
                (Measure("mean", reward=repairs), 1.2),
                (Measure("accumulated", 6, reward=repairs), 6 * downtime),
                (Measure("accumulated", reward=[Term("5"), Term("1", "fail")]), 11),
            ):
                with self.subTest(repair=repair, measure=measure.text()):
                    value = hunt.true_value(unit(**repair), measure)
                    self.assertAlmostEqual(value, truth, delta=1e-3 * (truth or 0))

    def test_a_tiny_value_at_a_horizon_keeps_its_precision(self):
        births = Transition("birth", {}, {"x": 1}, "x < 8", rate="1e-4")
        model, truth = Model({"x": 0}, [births], "x == 8", {}), 1e-24 / math.factorial(8)
        for measure in Measure("unreliability", 10), Measure("downtime_over", 11, 1):
            self.assertAlmostEqual(hunt.true_value(model, measure) / truth, 1, delta=2e-3)


def result_of(low, high, *warnings, runs=100):
    return {
        "estimate": (low + (high or low)) / 2,
        "interval": [low, high],
        "log10_interval": [math.log10(end) if end else None for end in (low, high)],
        "exact": False,
        "runs": runs,
        "warnings": [{"code": code} for code in warnings],
    }


class Verdicts(Case):
    def test_only_a_doubt_excuses_a_miss(self):
        for warnings, verdict in (
            ([], "wrong"),
            (["time-limit", "interrupted", "precision-limit", "bounds-apart"], "wrong"),
            (["ambiguous", "vanishing-taboo", "out-of-reach"], "wrong"),
            (["time-limit", "unconfirmed"], "unconfirmed"),
            (["heavy-tail", "unconfirmed"], "warned"),
        ):
            self.assertEqual(verdict_on(result_of(0.099, 0.101, *warnings), 0.11), verdict)
        self.assertEqual(verdict_on(result_of(0.099, 0.101), 0.105), "right")
        self.assertEqual(verdict_on(result_of(0.05, 0.15), 0.14), "loose")
        self.assertEqual(verdict_on(None, 0.1), "refused")

    def test_an_interval_that_says_nothing_is_no_pass(self):
        for result in result_of(0, 1), result_of(0.5, None):
            self.assertEqual(verdict_on(result, 0.5), "empty")
            self.assertFalse(holds(result, 0.5))

    def test_a_value_without_runs_is_not_sampled(self):
        self.assertTrue(is_solved(result_of(0.1, 0.1, runs=0)))
        self.assertFalse(is_solved(result_of(0.1, 0.1)))

    def test_warning_always_does_not_pass(self):
        for method in "auto", SAMPLE, "zone":
            self.assertEqual(hunt.shortfalls(method, Tally(right=100)), [])
            for excuse in EXCUSED:
                self.assertTrue(hunt.shortfalls(method, Tally({"right": 70, excuse: 30})))
