"""restart, fixed-effort and fixed-success."""

from decimal import Decimal

from support import Case, concerns, digits, references, spnrare

SPLITTERS = ("restart", "fixed-effort", "fixed-success")

# Batches jump several levels at once.
BATCHES = """place x = 1
    transition one: -> x when x < 40 rate 1  transition five: -> 5*x when x < 40 rate 0.1
    transition serve: x -> rate 4  goal x >= 25 taboo x == 0"""

# From most markings of the middle level there is no way on, but only a search could tell.
STUCK = """place x place lost
    transition up: -> x when lost * lost == 0 rate 1  transition down: x -> when lost == 0 rate 3
    transition astray: -> x + lost when x == 3 and lost == 0 rate 20  goal x >= 7"""


class Splitting(Case):
    def exact(self, *arguments, net=None):
        return self.result(*arguments, "--method", "exact", net=net)["estimate"]

    def test_each_method_meets_the_queues(self):
        for row in references("reach", nets=["queue_tandem", "openclosed", "breakdown"]):
            # The fixed methods are slower, so they get the two smaller rows of each net.
            for method in SPLITTERS if row.value > 1e-8 or row.parameters.get("B") == "30" else SPLITTERS[:1]:
                with self.subTest(row, method=method):
                    result = self.result(*row.arguments, "--method", method, "--precision", 0.2)
                    self.assert_meets(result, row.value)
                    self.assertLessEqual(1.96 * result["rel_error"], 0.2)

    def test_every_way_of_setting_levels_is_right_when_a_firing_jumps_several(self):
        truth = self.exact("-", net=BATCHES)
        for method in SPLITTERS:
            for options in ([], ["--factor", 4], ["--importance", "x"], ["--importance", "floor(x / 3)"],
                            ["--weighted", "--effort", 8]):
                with self.subTest(method=method, options=options):
                    self.assert_meets(self.result("-", "--method", method, "--precision", 0.1, *options,
                                                  net=BATCHES), truth)

    def test_no_method_is_stuck_where_the_goal_is_out_of_reach(self):
        for method in SPLITTERS:
            self.assert_meets(self.result("-", "--method", method, "--importance", "x", "--effort", 8,
                                          "--precision", 0.1, net=STUCK), self.exact("-", net=STUCK))

    def test_the_other_measures_agree_with_exact(self):
        finite = BATCHES.replace("x >= 25", "x >= 15")
        for measure, methods in (("reach(2)", SPLITTERS), ("unreliability(10)", SPLITTERS),
                                 ("mttf", SPLITTERS), ("unavailability", SPLITTERS)):
            for method in methods:
                with self.subTest(measure=measure, method=method):
                    self.assert_meets(self.result("-", "--measure", measure, "--method", method,
                                                  "--precision", 0.05, net=finite),
                                      self.exact("-", "--measure", measure, net=finite))

    def test_where_orders_differ_the_importance_is_the_zone_distance(self):
        result = self.result("nets/tandem.spn", "-D", "eps=0.1", "--method", "restart", "--precision", 0.05)
        self.assert_meets(result, "1.099965984e-4")
        self.assertEqual(result["splitting"]["importance"], "the zone distance")

    def test_the_levels_are_shown_in_the_terms_of_the_importance(self):
        walk = "place x = 1 transition up: -> x rate 1 transition down: x -> rate 4 goal x >= 6 taboo x == 0"
        asked = ["-", "--method", "restart", "--importance", "x", "--factor", 4, "--precision", 0.05]
        result = self.result(*asked, net=walk)
        self.assert_meets(result, Decimal(3) / (4 ** 6 - 1))
        self.assertEqual([(level["threshold"], level["factor"]) for level in result["splitting"]["levels"]],
                         [(2, 4), (3, 4), (4, 4), (5, 4)])
        self.assertIn("at 2 (x4), 3 (x4)", spnrare(*asked, net=walk).stdout)

    def test_threads_and_memory_change_no_digit(self):
        for method in SPLITTERS:
            asked = ["nets/fixed_service.spn", "-D", "C=8", "--method", method, "--runs", 300]
            self.assertEqual(digits(self.result(*asked, "--threads", 1)),
                             digits(self.result(*asked, "--threads", 3, "--memory", 0.001)))

    def test_a_step_that_holds_the_rarity_is_refused(self):
        self.assert_fails(1, ["One step", "auto"], "nets/standby.spn", "-D", "eps=1e-12", "--method", "restart")

    def test_two_methods_agree_on_five_queues(self):
        asked = ["nets/five_queues.spn", "-D", "C=25", "--precision", 0.1]
        first, second = self.result(*asked), self.result(*asked, "--method", "restart")
        self.assertAlmostEqual(first["estimate"], second["estimate"],
                               delta=4 * (first["std_error"] ** 2 + second["std_error"] ** 2) ** 0.5)
        self.assertEqual(concerns(first) + concerns(second), [])
