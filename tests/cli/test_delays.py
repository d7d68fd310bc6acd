"""Times that are not exponential."""

import math

from support import Case, concerns, references, spnrare, spnrare_json

ONE_DELAY = "place up = 1 transition fail: up -> delay {} role failure goal up == 0"

PAIR = """param eps = 0.02 place down
    transition fail: -> down when down < 3 rate (3 - down) * eps
    {} goal down == 3"""
ERLANG = "transition mend: down -> delay erlang(2, 3)"
PHASES = """place half transition begin: -> half when down > 0 and half == 0 rate 3
    transition mend: down + half -> rate 3"""
MEASURES = ("reach", "reach(2)", "unreliability(20)", "mttf", "unavailability",
            "point_unavailability(5)", "interval_unavailability(5)", "downtime_over(20, 0.3)")


def normal(z):
    return math.erfc(-z / math.sqrt(2)) / 2


def gamma(shape, x):
    return sum(math.exp((shape + n) * math.log(x) - x - math.lgamma(shape + n + 1)) for n in range(200))


# Each with its distribution function and its mean.
DELAYS = {"uniform(0, 4)": (lambda t: t / 4, 2), "erlang(3, 2)": (lambda t: gamma(3, 2 * t), 1.5),
          "weibull(2.5, 3)": (lambda t: -math.expm1(-(t / 3) ** 2.5), 3 * math.gamma(1.4)),
          "weibull(0.4, 3)": (lambda t: -math.expm1(-(t / 3) ** 0.4), 3 * math.gamma(3.5)),
          "lognormal(0.5, 0.8)": (lambda t: normal((math.log(t) - 0.5) / 0.8), math.exp(0.82)),
          "gamma(1.7, 2)": (lambda t: gamma(1.7, t / 2), 3.4)}


class Delays(Case):
    def test_the_default_meets_the_references(self):
        for row in references("reach", "mttf", "unreliability", nets=["standby", "wear_out", "fixed_service"]):
            with self.subTest(row):
                result = self.result(*row.arguments, "--measure", row.measure)
                self.assert_meets(result, row.value)
                self.assertEqual(concerns(result), [])
                self.assertLessEqual(1.96 * result["rel_error"], 0.01)

    def test_each_distribution_meets_its_closed_form_in_the_bulk_and_in_the_tail(self):
        for delay, (function, mean) in DELAYS.items():
            for measure, method, truth in (("unreliability(1.2)", "mc", function(1.2)), ("mttf", "mc", mean),
                                           ("unreliability(0.001)", "path", function(0.001)),
                                           ("unreliability(0.001)", "bfb", function(0.001))):
                with self.subTest(delay=delay, measure=measure, method=method):
                    self.assert_meets(self.result("-", "--measure", measure, "--method", method, "--runs", 20000,
                                                  net=ONE_DELAY.format(delay)), truth)

    def test_erlang_agrees_with_its_phases_written_out(self):
        asked = [word for measure in MEASURES for word in ("--measure", measure)]
        truths = spnrare_json("-", *asked, "--method", "exact", net=PAIR.format(PHASES))["results"]
        for method in ("path", "zone", "bfb", "restart"):
            served = 5 if method == "restart" else len(MEASURES)
            results = spnrare_json("-", *asked[:2 * served], "--method", method, "--runs", 12000 if method == "restart" else 30000, "--seed", 1,
                                   net=PAIR.format(ERLANG))["results"]
            for result, truth in zip(results, truths):
                with self.subTest(method=method, measure=result["measure"]):
                    self.assert_meets(result, truth["estimate"])

    def test_weibull_of_shape_one_is_the_exponential(self):
        net = """place down[1..2] transition fail[i in 1..2]: -> down[i] when down[i] == 0 {}
            transition mend[i in 1..2]: down[i] -> {} goal down[1] + down[2] == 2"""
        truth = self.result("-", "--measure", "unreliability(3)", "--method", "exact",
                            net=net.format("rate 1e-3", "rate 0.5"))["estimate"]
        self.assert_meets(self.result("-", "--measure", "unreliability(3)", "--precision", 0.03,
                                      net=net.format("delay weibull(1, 1000)", "delay weibull(1, 2)")), truth)

    def hits(self, net, measure):
        return self.result("-", "--measure", measure, "--method", "mc", "--runs", 100, net=net)["hits"]

    def test_a_clock_outlasts_other_firings_and_is_dropped_on_disabling(self):
        net = """place done place tick place paused
            transition work: -> done when {} delay deterministic(1)
            transition beat: -> tick + paused when tick == 0 delay deterministic(0.5)
            transition resume: paused -> weight 1  goal done == 1"""
        kept, dropped = net.format("done == 0"), net.format("paused == 0")
        self.assertEqual([self.hits(kept, f"unreliability({t})") for t in (0.99, 1)], [0, 100])
        self.assertEqual([self.hits(dropped, f"unreliability({t})") for t in (1.49, 1.5)], [0, 100])

    def test_of_clocks_that_are_due_together_the_first_in_the_net_fires_first(self):
        win, lose = "transition win: a -> won delay deterministic(0.3) ", \
            "transition lose: a + b -> delay deterministic(0.2) "
        net = "place a = 1 place b place once = 1 place won {} " \
              "transition arm: once -> b delay deterministic(0.1) goal won == 1"
        self.assertEqual([self.hits(net.format(order), "reach") for order in (win + lose, lose + win)], [100, 0])

    def test_a_net_that_does_not_regenerate_is_answered_by_true_runs_with_any_guide(self):
        net = """place down[1..2]
            transition fail[i in 1..2]: -> down[i] when down[i] == 0 delay weibull(2, 100)
            transition mend[i in 1..2]: down[i] -> delay deterministic(1) goal down[1] + down[2] == 2"""
        share = 1 / (1 + 100 * math.gamma(1.5))
        for method in ("auto", "path", "zone", "restart"):
            asked = ["-", "--method", method, "--precision", 0.05]
            with self.subTest(method):
                self.assert_meets(self.result(*asked, "--measure", "unavailability", net=net), share ** 2)
        # Outages are rare, and begin at twice the rate of one unit's failures while the other is down.
        result = self.result("-", "--method", "path", "--precision", 0.05, "--measure", "mttf", net=net)
        self.assertAlmostEqual(result["estimate"] * 2 * share ** 2, 1, delta=0.04 + 4 * result["rel_error"])

    def test_one_unit_that_ages_regenerates_when_it_is_mended(self):
        net = """place down transition fail: -> down when down == 0 delay uniform(100, 300)
            transition mend: down -> delay lognormal(0, 1) goal down == 1"""
        self.assert_meets(self.result("-", "--measure", "unavailability", net=net),
                          math.exp(0.5) / (200 + math.exp(0.5)))

    def test_methods_that_need_a_markov_chain_name_the_transition(self):
        for asked in ["--method", "hybrid"], ["--method", "exact", "--sensitivity", "all"]:
            self.assert_fails(1, ["'repair'", "Markov"], "nets/standby.spn", *asked)

    def test_a_delay_out_of_range_names_the_marking(self):
        self.assert_fails(1, ["'serve'", "x=3"], "-", "--method", "mc", net="""place x = 1
            transition come: -> x rate 5 transition serve: x -> delay deterministic(3 - x) goal x >= 9""")

    def test_a_delay_takes_its_order_from_its_scale(self):
        net = "param eps = 0.01 place a = 1 transition slow: a -> delay weibull(2, 1 / eps^2) " \
              "transition quick: -> a delay uniform(1, 2) goal a == 0"
        self.assertEqual([t["order"] for t in spnrare_json("check", "-", net=net)["transitions"]], [2, 0])

    def test_the_retransmission_protocol_meets_its_closed_form(self):
        lost = (1 - 0.98 * 0.99) ** 5
        asked = ["nets/brp.spn", "--precision", 0.1]
        self.assert_meets(self.result(*asked), sum((1 - lost) ** sent * lost for sent in range(17, 32)))

    def test_splitting_agrees_with_plain_runs_on_the_file_server(self):
        asked = ["nets/file_server.spn", "-D", "C=15", "--precision", 0.05]
        plain = self.result(*asked, "--method", "mc")
        for method in ("auto", "restart", "fixed-effort"):
            other = self.result(*asked, "--method", method)
            self.assertAlmostEqual(plain["estimate"], other["estimate"],
                                   delta=4 * math.hypot(plain["std_error"], other["std_error"]))
