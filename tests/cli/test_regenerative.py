"""`exact` on nets with delays: Markov regenerative processes, and fixed calendars."""

import math
from itertools import product

from support import Case

RACE = """place out = 1 place dark transition back: out -> rate {rate}
    transition empty: out -> dark delay {delay} goal dark > 0 taboo out == 0"""
CYCLE = """place down[1..2] transition fail[i in 1..2]: -> down[i] when down[i] == 0 {}
    transition mend[i in 1..2]: down[i] -> {} goal down[1] + down[2] == 2"""
TESTED = """place hidden[1..2] place test[1..2]
    transition fail[i in 1..2]: -> hidden[i] when hidden[i] == 0 rate 0.01 * i
    transition tick[i in 1..2]: -> test[i] delay deterministic({})
    transition mend[i in 1..2]: test[i] + hidden[i] -> test[i] weight 1 priority 2
    transition done[i in 1..2]: test[i] -> weight 1 goal hidden[1] + hidden[2] == 2"""


def simpson(function, start, end, steps=2000):
    width = (end - start) / steps
    weights = [1, *[4, 2] * (steps // 2 - 1), 4, 1]
    return width / 3 * sum(w * function(start + k * width) for k, w in enumerate(weights))


class Solved(Case):
    def check(self, net, measure, truth, clocks):
        result = self.result("-", "--method", "exact", "--measure", measure, net=net)
        self.assertAlmostEqual(result["estimate"] / truth, 1, delta=3e-9)
        self.assertEqual((result["exact"], result["clocks"]), (True, clocks))
        return result

    def assert_refuses(self, net, measure, phrase):
        self.assert_fails(1, [phrase], "-", "--method", "exact", "--measure", measure, net=net)


class Regenerative(Solved):
    def test_a_delay_beats_a_rate_by_its_laplace_transform(self):
        def normal(z):
            return math.exp(-z * z / 2) / math.sqrt(2 * math.pi)

        for s in 0.01, 3, 90:
            for delay, truth in {
                "deterministic(2)": math.exp(-2 * s),
                "uniform(1, 3)": (math.exp(-s) - math.exp(-3 * s)) / (2 * s),
                "uniform(0, 3)": -math.expm1(-3 * s) / (3 * s),
                "uniform(2, 2)": math.exp(-2 * s),
                "gamma(0.3, 2)": (1 + 2 * s) ** -0.3,
                "gamma(40.5, 0.1)": (1 + 0.1 * s) ** -40.5,
                "erlang(2 + out, 4)": (4 / (4 + s)) ** 3,
                "weibull(1, 5)": 1 / (1 + 5 * s),
                "weibull(2, 0.1)": simpson(
                    lambda x: 2 * x * math.exp(-x * x - s * x / 10), 0, 7, 20000
                ),
                "lognormal(0, 2)": simpson(
                    lambda z: normal(z) * math.exp(-s * math.exp(2 * z)), -12, 12
                ),
            }.items():
                with self.subTest(rate=s, delay=delay):
                    self.check(RACE.format(rate=s, delay=delay), "reach", truth, "regenerative")

    def test_units_that_age_apart_alternate_by_their_means(self):
        up, down = 1e4 * math.gamma(1 + 1 / 0.6), math.exp(1 + 1.5**2 / 2)
        net = CYCLE.format("delay weibull(0.6, 1e4)", "delay lognormal(1, 1.5)")
        self.check(net, "unavailability", (down / (up + down)) ** 2, "regenerative")

    def test_a_queue_with_a_fixed_service_time_is_busy_by_its_load(self):
        net = """place q transition arrive: -> q when q < 250 rate 0.4
            transition serve: q -> delay deterministic(1) goal q >= 2"""
        self.check(net, "unavailability", 1 - 0.6 * math.exp(0.4), "regenerative")

    def test_clocks_that_run_together_are_refused_by_name(self):
        net = CYCLE.format("rate 0.1", "delay deterministic(1)").replace("1..2", "1..3")
        net = net.replace("== 2", "+ down[3] == 3")
        self.assert_refuses(net, "mttf", "'mend[1]'")
        self.assert_refuses(RACE.format(rate=1, delay="uniform(1, 2)"), "reach(3)", "calendar")

    def test_a_value_that_rests_on_less_than_a_double_is_refused(self):
        self.assert_refuses(RACE.format(rate=1, delay="deterministic(800)"), "reach", "1e-280")
        net = """place out = 1 place dark transition flicker: out -> rate 1
            transition again: -> out when out + dark == 0 rate 1
            transition empty: out -> dark delay deterministic(800) goal dark > 0"""
        self.assert_refuses(net, "unavailability", "1e-280")


class Calendar(Solved):
    @staticmethod
    def both_hidden(time, second_period):
        return math.expm1(-0.01 * (time % 1)) * math.expm1(-0.02 * (time % second_period))

    def mean(self, ticks, second_period):
        spans = zip(ticks, ticks[1:])
        return (
            sum(
                simpson(lambda t: self.both_hidden(t, second_period), a + 1e-13, b - 1e-13, 50)
                for a, b in spans
            )
            / ticks[-1]
        )

    def test_channels_with_unlike_periods_stay_in_step(self):
        net = TESTED.format("(1 + i) / 2")
        self.check(net, "unavailability", self.mean([0, 1, 1.5, 2, 3], 1.5), "regenerative")
        self.check(net, "point_unavailability(7.75)", self.both_hidden(7.75, 1.5), "calendar")
        self.check(
            net, "interval_unavailability(2.5)", self.mean([0, 1, 1.5, 2, 2.5], 1.5), "calendar"
        )

    def test_periods_with_no_common_multiple_are_solved_in_time(self):
        root = math.sqrt(2)
        truth = self.mean([0, 1, root, 2, 2 * root, 3], root)
        self.check(TESTED.format("sqrt(i)"), "interval_unavailability(3)", truth, "calendar")

    def test_a_mission_is_a_product_over_its_periods(self):
        net, each = TESTED.format(1), math.expm1(-0.01) * math.expm1(-0.02)
        truth = 1 - (1 - each) ** 1000 * (1 - self.both_hidden(0.5, 1))
        self.check(net, "unreliability(1000.5)", truth, "calendar")
        uptime = 1 - self.mean([0, 1], 1)
        self.check(net, "mttf", uptime / each, "regenerative")

    def test_a_tick_at_the_horizon_counts_though_it_is_rounded(self):
        net = "place n transition tick: -> n when n < 9 delay deterministic(0.1) goal n == 3"
        for time, value in (0.3, 1), (0.2999, 0), (0.4, 0):
            result = self.result("-", "--measure", f"point_unavailability({time})", net=net)
            self.assertEqual((result["estimate"], result["exact"]), (value, True))

    def test_a_long_clock_ties_with_many_short_ones(self):
        finish = "transition finish: run -> delay deterministic(1)"
        tick = "transition tick: -> ticks when run > 0 delay deterministic(1 / n)"
        for n, method in product((365, 730, 8760), ("exact", "mc", "path", "ce")):
            for order, value in (f"{finish} {tick}", 0), (f"{tick} {finish}", 1):
                net = f"param n = {n} place run = 1 place ticks {order} "
                net += f"goal run == 0 and ticks == n - 1 + {value}"
                asked = ["--method", method, "--measure", "unreliability(2)"]
                if method == "exact" or n == 365:
                    with self.subTest(n=n, method=method, value=value):
                        runs = ["--runs", 20] * (method != "exact")
                        result = self.result("-", *asked, *runs, net=net)
                        self.assertEqual(round(result["estimate"]), 1)

    def test_a_long_clock_is_due_at_the_horizon_after_many_ticks(self):
        net = """place run = 1 place ticks transition finish: run -> delay deterministic(100.05)
            transition tick: -> ticks when run > 0 delay deterministic(0.1)
            goal run == 0 and ticks > 0"""
        self.check(net, "unreliability(100.05)", 1, "calendar")

    def test_what_is_impossible_is_zero_and_what_underflows_is_refused(self):
        late = """place a place b transition fa: -> a when a == 0 rate 0.1
            transition fb: -> b when b == 0 delay deterministic(5) goal a > 0 and b > 0"""
        mended = TESTED.format("if i == 1 then 1 / 12 else 1").replace("== 2", "> 0")
        for net, measure in (late, "unreliability(1)"), (mended, "point_unavailability(1)"):
            result = self.result("-", "--method", "exact", "--measure", measure, net=net)
            self.assertEqual(result["estimate"], 0)
        unlikely = """place s place c transition tick: -> c delay deterministic(1)
            transition hit: c -> s weight 1e-170 transition miss: c -> weight 1 goal s >= 2"""
        self.assert_refuses(unlikely, "unreliability(2)", "too small")
        faint = TESTED.format(1).replace("0.01", "1e-170")
        self.assert_refuses(faint, "interval_unavailability(1)", "too small")
        self.assert_refuses(TESTED.format("sqrt(i)"), "unavailability", "do not repeat")
