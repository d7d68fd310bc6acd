"""Small, ordinary inputs on which a sampler, the proof or a reader can be confidently wrong."""

import json

from support import ROOT, Case, codes

FAULTS = ROOT / "nets/faults"


class Formats(Case):
    def test_a_weight_on_an_inhibitor_of_pipe_is_warned_of_where_it_matters(self):
        net = (FAULTS / "weighted_inhibitor.xml").read_text()
        asked = ["-", "--goal", "Q >= 1", "--measure", "unreliability(1)"]
        self.assertEqual(codes(self.result(*asked, net=net)), ["ambiguous"])
        unlocked = net.replace("Default,1", "Default,0", 1)
        self.assertEqual(codes(self.result(*asked, net=unlocked)), [])
        storm = net.replace('"inhibitor"', '"inhibition"')
        self.assertEqual(codes(self.result(*asked, net=storm)), [])

    def mttf_at_rate(self, rate):
        model = json.loads((FAULTS / "log10.jani").read_text())
        model["automata"][0]["edges"][0]["rate"]["exp"] = rate
        asked = ["-", "--goal", "x == 1", "--measure", "mttf", "--method", "exact"]
        return self.result(*asked, net=json.dumps(model))

    def test_a_logarithm_is_exact_at_the_powers_of_its_base(self):
        for base, exponents in (10, (3, 6, 9, 15)), (2, (29, 31, 39, 47)), (5, (3, 6)):
            for exponent in exponents:
                for rounding in "floor", "ceil":
                    power = {"op": "+", "left": "x", "right": base**exponent}
                    rate = {"op": rounding, "exp": {"op": "log", "left": power, "right": base}}
                    self.assertAlmostEqual(self.mttf_at_rate(rate)["estimate"], 1 / exponent)

    def test_a_remainder_of_jani_is_warned_of_below_0(self):
        for offset, warnings in (-1, ["ambiguous"]), (2, []):
            result = self.mttf_at_rate(
                {"op": "%", "left": {"op": "+", "left": "x", "right": offset}, "right": 3}
            )
            self.assertAlmostEqual(result["estimate"], 1 / 2)
            self.assertEqual(codes(result), warnings)


class Derivatives(Case):
    def test_all_leaves_out_a_parameter_that_is_also_a_size(self):
        result = self.result(FAULTS / "size_in_rate.spn", "--sensitivity", "all")
        self.assertEqual(set(result["sensitivities"]), {"lam", "mu"})

    def test_no_derivative_is_taken_where_none_exists(self):
        for use in (
            "place y = n",
            "place y[1..n]",
            "param m = 2 * n place y = m",
            "transition t: n * x -> rate 1",
            "transition t: x -> weight 1 priority n",
            "transition t: x -> rate min(x, n)",
            "transition t: x -> rate floor(n / 2)",
            "transition t: x -> rate if x > n then 1 else 2",
            "transition t[i in 1..5]: x -> when i <= n rate 1",
            "measure unreliability(n)",
        ):
            with self.subTest(use):
                net = f"param n = 4 place x transition up: -> x rate n goal x > 9 {use}"
                self.assert_fails(1, ["no derivative by 'n'"], "-", "--sensitivity", "n", net=net)

    def test_a_choice_that_a_small_change_keeps_is_no_obstacle(self):
        net = "param r = 2 place x transition up: -> x when r > 0 rate r goal x > 0 measure mttf"
        by_r = self.result("-", "--sensitivity", "r", net=net)["sensitivities"]["r"]
        self.assertAlmostEqual(by_r["elasticity"], -1, delta=0.01)
