"""Each warning of doubt comes where its cause is, and not where it is absent."""

from support import Case, codes

PAIR = "place x transition fail: -> x when x < 2 rate {} transition mend: x -> rate 1 goal x == 2 "
CLOCKED = """place down place off
    transition fail: -> down when down < 2 and off == 0 rate 0.01
    transition mend: down -> delay deterministic(1)
    goal down == 2 """


class Warnings(Case):
    def warnings(self, net, *options):
        return codes(self.result("-", *options, net=net))

    def test_few_hits(self):
        asked = ["--method", "bfb", "--runs"]
        net = PAIR.format("0.001 role failure")
        self.assertIn("few-hits", self.warnings(net, *asked, 50))
        self.assertNotIn("few-hits", self.warnings(net, *asked, 5000))

    def test_dominant_run(self):
        """The second way is seldom drawn, and leads to the goal far more often than the first."""
        net = """place a place b place c
            transition first: -> a when a + b == 0 rate 1 role failure
            transition second: -> b when a + b == 0 rate 1 role repair
            transition a_strikes: a -> c rate 1e-6 role failure
            transition a_passes: a -> rate 1 role repair
            transition b_strikes: b -> c rate 1 role failure
            goal c > 0"""
        asked = ["--method", "bfb", "--runs", 5000, "--bias"]
        self.assertIn("dominant-run", self.warnings(net, *asked, 0.999))
        self.assertNotIn("dominant-run", self.warnings(net, *asked, 0.5))

    def test_long_cycles(self):
        """One cycle in 1e9 lasts 1e12, and so the net is nearly always at rest."""
        net = """place x place rest
            transition fail: -> x when x < 2 and rest == 0 rate 1e-3
            transition mend: x -> rate 1
            transition pause: -> rest when x + rest == 0 rate 1e-12
            transition resume: rest -> rate {}
            goal x == 2"""
        asked = ["--method", "path", "--measure", "unavailability", "--runs", 5000]
        self.assertIn("long-cycles", self.warnings(net.format(1e-14), *asked))
        self.assertNotIn("long-cycles", self.warnings(net.format(1), *asked))

    def test_long_run(self):
        asked = [
            "--method",
            "path",
            "--measure",
            "interval_unavailability(1e9)",
            "--precision",
            0.02,
        ]
        self.assertIn("long-run", self.warnings(PAIR.format(0.5), *asked))
        self.assertNotIn("long-run", self.warnings(PAIR.format(0.001), *asked))

    def test_may_be_infinite(self):
        asked = ["--method", "path", "--measure", "mttf", "--precision", 0.1]
        give_up = "transition give_up: -> off when down == 1 and off == 0 delay deterministic(2)"
        self.assertIn("may-be-infinite", self.warnings(CLOCKED + give_up, *asked))
        self.assertNotIn("may-be-infinite", self.warnings(CLOCKED, *asked))

    def test_contradicted(self):
        """Splitting follows one of the two ways to fail."""
        asked = ["nets/faults/two_modes.spn", "--measure", "reach(8760)", "--precision", 0.1]
        self.assertIn("contradicted", codes(self.result(*asked, "--method", "restart")))
        self.assertNotIn("contradicted", codes(self.result(*asked, "--method", "aggregate")))
