"""What `check` shows, and what it warns of."""

from support import ROOT, Case, spnrare, spnrare_json

# Gives a net more markings than can be listed.
ENDLESS = "place clock transition tick: -> clock rate 1\n"


def warnings(net):
    found = spnrare_json("check", "-", net=net)["warnings"]
    return [f"{warning['code']}: {warning['message']}" for warning in found]


class Shown(Case):
    def test_the_text_has_each_transition_with_its_order_and_role(self):
        lines = [" ".join(line.split())
                 for line in spnrare("check", "nets/tandem.spn").stdout.splitlines()]
        for line in ["net tandem: 2 places, 3 transitions", "n = 3, eps = 0.01", "x1 = 1, x2 = 0",
                     "fail 2 failure -> x1 rate eps^2", "phase1 1 failure x1 -> x2 rate eps",
                     "phase2 0 repair x2 -> rate 1", "goal x2 >= n",
                     "taboo x1 == 0 and x2 == 0", "measure reach"]:
            self.assertIn(line, lines)

    def test_the_json_has_arrays_written_out(self):
        shown = spnrare_json("check", "nets/multicomponent.spn", "-D", "n=1")
        self.assertEqual(shown["parameters"]["size"], [3, 2, 4, 1, 5, 3])
        self.assertEqual(shown["markings"], 4 * 3 * 5 * 2 * 6 * 4)
        self.assertEqual(shown["transitions"][8], {
            "name": "repair[3]", "inputs": {"down[3]": 1}, "outputs": {},
            "guard": "down[1] == 0 and down[2] == 0", "timing": "rate mu[3]",
            "order": 0, "order_varies": False, "role": "repair"})

    def test_invariants_are_shown(self):
        self.assertIn("invariants\n  up + fault + down + crashed == 3\n",
                      spnrare("check", "nets/coverage.spn").stdout)
        self.assertIn({"coefficients": [-1, -1, -1, -1], "constant": 3},
                      spnrare_json("check", "nets/coverage.spn")["invariants"])

    def test_the_choice_of_orders_from_sizes_is_shown(self):
        text = spnrare("check", "-", net="place x transition up: -> x rate 0.002 "
                                         "transition down: x -> rate 1 goal x > 2").stdout
        self.assertRegex(text, r"up +1 +failure")
        self.assertIn("with 0.002 for eps", text)

    def test_no_bundled_net_gets_a_warning(self):
        for path in sorted((ROOT / "nets").glob("*.spn")):
            done = spnrare("check", path, "--strict")
            self.assertEqual((done.returncode, done.stderr), (0, ""), path)


class Warned(Case):
    def assert_warns(self, net, phrase):
        (found,) = warnings(net)
        self.assertIn(phrase, found)

    def test_a_dead_transition_is_found_without_listing_markings(self):
        net = ENDLESS + "place a place b transition up: -> b when b < 3 rate 1 goal clock > 5\n"
        for transition, why in [("a -> rate 1", "from 'a', which never holds more than 0"),
                                ("4*b -> rate 1", "from 'b', which never holds more than 3"),
                                ("-> when 1 > 2 rate 1", "its guard never holds"),
                                ("-> when a + b > 3 rate 1", "its guard never holds"),
                                ("-> rate 0", "its rate is 0")]:
            self.assert_warns(f"{net}transition t: {transition}", why)

    def test_a_dead_transition_is_found_by_listing_markings(self):
        self.assert_warns("place a = 1 place b transition go: a -> b rate 1 "
                          "transition both: a + b -> rate 1 goal b > 0",
                          "dead-transition: 'both' can never fire")

    def test_what_lies_beyond_the_search_is_not_warned_of(self):
        self.assertEqual(warnings(ENDLESS + "transition late: -> when clock > 1e8 rate 1 "
                                            "goal clock > 2e8"), [])

    def test_a_goal_out_of_reach_is_found(self):
        self.assert_warns("place x transition t: -> 2*x when x < 6 rate 1 goal x == 3",
                          "goal-out-of-reach")
        self.assert_warns(ENDLESS + "place x transition t: -> x when x < 6 rate 1 goal x > 6",
                          "goal-out-of-reach")
        self.assert_warns(ENDLESS + "goal clock > 5 taboo clock == 3", "through the taboo set")

    def test_the_zone_graph_proves_what_bounds_on_places_cannot(self):
        self.assert_warns("place a place b transition t: -> a + b rate 1 goal a > b",
                          "goal-out-of-reach")

    def test_a_start_in_the_goal_and_a_rounded_order_are_found(self):
        self.assert_warns(ENDLESS + "goal clock == 0", "goal-at-start")
        self.assert_warns(ENDLESS + "param eps = 0.1 transition t: -> rate eps^1.2 goal clock > 1",
                          "is taken as 1")

    def test_a_bad_rate_names_its_transition_and_marking(self):
        net = "place x transition t: -> x rate 2.5 - x goal x > "
        self.assert_fails(1, ["'t' is negative", "x=3"], "check", "-", net=net + "5")
        self.assert_warns(net + "1", "bad-marking")

    def test_a_warning_fails_only_under_strict(self):
        net = "place x goal x > 0"
        self.assert_fails(0, ["<stdin>:1:14: warning:"], "check", "-", net=net)
        self.assert_fails(3, ["out of reach"], "check", "-", "--strict", net=net)
