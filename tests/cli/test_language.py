"""The language as a user meets it: the manual's examples, errors and limits."""

import re

from support import ROOT, Case, spnrare, spnrare_json

MANUAL = (ROOT / "doc/reference/language.md").read_text(encoding="utf-8")
HEAD = "param eps = 0.1\nparam size = [2, 3]\nplace down = 1\nplace p[1..2]\n"


def blocks(kind):
    found = re.findall(rf"^```{kind}\n(.*?)^```", MANUAL, re.M | re.S)
    assert found
    return found


def errors(net, *options):
    done = spnrare("check", "-", *options, net=net)
    assert done.returncode == 1, done.stdout + done.stderr
    return [line for line in done.stderr.splitlines() if ": error: " in line]


class Manual(Case):
    def test_every_example_is_read_without_a_warning(self):
        for net in blocks("spn"):
            self.assertEqual(spnrare_json("check", "-", net=net)["warnings"], [])

    def test_the_errors_shown_are_those_printed(self):
        self.assertEqual(errors(blocks("spn-error")[0]), blocks("text")[0].splitlines())

    def test_the_table_of_orders_holds(self):
        rows = re.findall(r"^\| `(.*eps.*)` \| (-?\d) \|$", MANUAL, re.M)
        self.assertEqual(len(rows), 7)
        for rate, order in rows:
            net = f"param eps = 0.01 place x transition t: -> x rate {rate} goal x > 0"
            transition = spnrare_json("check", "-", net=net)["transitions"][0]
            self.assertEqual(transition["order"], int(order), rate)


class Errors(Case):
    def assert_each_has_one_error(self, cases):
        for line, phrase in cases:
            with self.subTest(line):
                found = errors(f"{HEAD}{line}\ngoal down > 2\n")
                self.assertEqual(len(found), 1, found)
                self.assertIn("<stdin>:5:", found[0])
                self.assertIn(phrase, found[0])

    def test_a_misspelt_word_gets_the_nearest_one(self):
        self.assert_each_has_one_error((line, f"did you mean '{word}'?") for line, word in [
            ("transition t[i in 1..9]: -> dwn rate 1", "down"),
            ("let a = if false then Down else 0", "down"),
            ("let a = epsilon", "eps"),
            ("trasition t: -> down rate 1", "transition"),
            ("transition t: -> down rtae 1", "rate"),
            ("transition t: down -> rtae 1", "rate"),
            ("transition t: down -> rat (1 + down)", "rate"),
            ("transition t: down -> wen down > 1 rate 1", "when"),
            ("let a = sqr(2)", "sqrt"),
            ("let a = cuont(i in 1..2: p[i])", "count"),
            ("let a = 2 ** 3", "^"),
            ("measure mtf", "mttf"),
            ("transition t: -> delay weibul(1, 2)", "weibull"),
            ("transition t: -> rate 1 role fail", "failure")])

    def test_a_decimal_comma_is_named(self):
        self.assert_each_has_one_error((line, "decimal comma") for line in [
            "param a = 0,5", "param a = 2 * (1,5e-3 + 1)", "param a = [2,5, 1, 5]",
            "param a = [0,05]", "param a = [2,5; 1,5]", "let a = min(down, 1,5)",
            "let a = exp(0,5)", "transition t: -> delay deterministic(1,5)",
            "transition t: -> delay weibull(1,5, 100)", "measure unreliability(0,5)"])

    def test_a_comma_between_items_is_no_decimal_comma(self):
        net = "param a = [1,5] param b = min(1,5) param c = [1,2,3, 4,5,6] place x goal x > 0"
        self.assertEqual(spnrare_json("check", "-", net=net)["parameters"],
                         {"a": [1, 5], "b": 1, "c": [1, 2, 3, 4, 5, 6]})

    def test_a_mistake_gets_one_message_that_names_it(self):
        self.assert_each_has_one_error([
            ("place rate", "reserved word"),
            ("place goal = 1", "reserved word"),
            ("transition t: down -> goal rate 1", "reserved word"),
            ("net my-net", "not '-'"),
            ("transition t: down => p[1] rate 1", "did you mean '->'?"),
            ("place down", "already declared"),
            ("place q = 1.5", "whole number"),
            ("place q = -1", "from 0 to"),
            ("place q[3]", "with a range"),
            ("param a =", "expected an expression after '='"),
            ("param a = (1 + 2", "expected ')'"),
            ("param a = 2eps", "needs '*'"),
            ("param a = down", "must be constant"),
            ("param a = b param b = 1", "before it is declared"),
            ("param a = a + 1", "its own declaration"),
            ("param a = 1e-400", "range of a double"),
            ("param a = 1/0", "not finite"),
            ("let a = 1 < down < 3", "do not chain"),
            ("let a = p", "takes 1 index"),
            ("let a = size[3]", "outside the range 1..2"),
            ("let a = size(1)", "square brackets"),
            ("let a = p[down]", "must be constant"),
            ("transition t: -> down", "needs a 'rate'"),
            ("transition t: -> down rate 1 weight 1", "only one of"),
            ("transition t: -> down rate 1 rate 2", "second 'rate'"),
            ("transition t: -> down rate 1 priority 2", "only an immediate"),
            ("transition t: -> down - p[1] rate 1", "sum of places"),
            ("transition t: -> down * (down + 1) rate 1", "sum of places"),
            ("transition t: -> 0.5 * down rate 1", "whole number"),
            ("transition t: -> delay uniform(2, 1)", "a <= b"),
            ("transition t: -> delay erlang(1.5, down)", "whole number"),
            ("transition t: -> rate eps - 1", "negative"),
            ("transition t: -> rate down * log(0)", "not finite"),
            ("measure downtime_over(1)", "takes 2 arguments"),
            ("measure reach(-1)", "not negative")])

    def test_a_rate_never_vanishes_in_silence(self):
        for rate in ["eps^2", "down * eps * eps", "(down * eps)^2", "1 - exp(-eps)", "1e-200^2"]:
            found = errors(f"{HEAD}transition t: -> rate {rate} goal down > 2", "-D", "eps=1e-200")
            self.assertRegex(found[0], "the rate of 't' (underflows|is rounded) to 0")

    def test_errors_come_together_in_order_and_without_cascades(self):
        net = ("param a = nothing;\nparm b = 2\nplace x = )\nplace y = a + b\n"
               "transition t: x -> y + z rate b\ngoal y > a\n")
        self.assertEqual([line.split(":")[1] for line in errors(net)], ["1", "2", "3", "5"])

    def test_errors_past_twenty_are_left_out(self):
        self.assertEqual(len(errors("place x = )\n" * 1000)), 20)

    def test_a_column_counts_characters(self):
        self.assertIn("<stdin>:1:19:", errors("param λ = 1 let μ=ν place x goal x")[0])

    def test_an_error_in_an_option_points_into_it(self):
        net = HEAD + "goal down > 2"
        for options, start, phrase in [
                (["-D", "esp=1"], "-D:1:1:", "did you mean 'eps'?"),
                (["-D", "eps=0"], "-D:1:5:", "must be positive"),
                (["-D", "size=2"], "-D:1:6:", "is a list"),
                (["--goal", "1 < dwn"], "--goal:1:5:", "did you mean 'down'?"),
                (["--taboo", "down >"], "--taboo:1:6:", "expected an expression"),
                (["--measure", "raech"], "--measure:1:1:", "did you mean 'reach'?")]:
            (found,) = errors(net, *options)
            self.assertTrue(found.startswith(start) and phrase in found, found)

    def test_a_missing_goal_can_come_from_the_command_line(self):
        self.assertIn("add a line such as 'goal down", errors(HEAD)[0])
        self.assertEqual(spnrare_json("check", "-", "--goal", "down>1", net=HEAD)["goal"],
                         "down > 1")


class Limits(Case):
    def test_a_net_past_a_limit_is_refused_at_once(self):
        doubling = "let a0 = down " + " ".join(f"let a{i+1} = a{i} - a{i}" for i in range(60))
        chain = "let a0 = down " + " ".join(f"let a{i+1} = -a{i}" for i in range(2000))
        for text, phrase in [
                ("place q[1..1e9]", "500000 places"),
                ("place q[1..1000, 1..1000]", "500000 places"),
                ("transition t[1..1e9]: -> rate 1", "500000 transitions"),
                ("let a = sum(i in 1..1e9: down)", "20000000 steps"),
                ("let a = " + "(" * 100000 + "1" + ")" * 100000, "nested deeper"),
                ("let a = down" + " - 1" * 100000, "nested deeper"),
                (chain, "nested deeper"),
                (doubling, "2000000 terms"),
                ("let a = sum(i in 1..9e6: down)", "2000000 terms"),
                ("let a = sum(i in 1..1e6: down) transition t[1..200]: -> rate a",
                 "100000000 terms"),
                ("place q = 2e9", "to 1000000000"),
                ("transition t: -> 1e9*down + down rate 1", "1000000000 tokens")]:
            with self.subTest(text[:40]):
                (found,) = errors(f"{HEAD}{text}\ngoal down > 2")
                self.assertIn(phrase, found)

    def test_a_file_past_the_limit_is_refused(self):
        path = self.scratch() / "large.spn"
        with open(path, "wb") as file:
            file.truncate((64 << 20) + 1)
        self.assert_fails(1, ["64 MiB"], "check", path)

    def test_a_long_sum_is_not_deep(self):
        net = "place x goal " + " + ".join(["x"] * 50000) + " == 0"
        self.assertEqual(spnrare_json("check", "-", net=net)["goal"].count("x"), 50000)

    def test_a_net_of_very_many_transitions_is_read(self):
        net = "param eps = 0.1\n" + "".join(
            f"place p{i} transition t{i}: -> p{i} when p{i} < 2 rate (2 - p{i}) * eps\n"
            for i in range(100000)) + "goal p0 > 0"
        self.assertIn("100000 transitions", spnrare("check", "-", net=net).stdout[:80])
