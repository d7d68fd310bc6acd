"""PRISM's models and properties: values against closed forms and published ones, and refusals."""

import csv
import json
import unittest
from math import exp

from support import ROOT, Case, spnrare, spnrare_json

OUTSIDE = ROOT.parent / "shared/outside"
UNIT = """ctmc
const double mend = 3 * fail; const double fail = 1;
module unit
    down : bool;
    [break] !down -> fail : (down' = true);
    [] down -> mend : (down' = false);
endmodule
label "down" = down;
rewards "cost" down : 2; true : 1; [break] true : 5; [] down : 7; endrewards
rewards down : 1; endrewards
"""
AT, UP_TO = (1 - exp(-2)) / 4, (1 - (1 - exp(-2)) / 2) / 8  # down at the time 0.5, and until then
SWITCHES = """ctmc
module a  x : bool;  [go] !x -> 2 : (x' = true);  endmodule
module b  y : bool;  [go] !y -> 3 : (y' = true);  endmodule
module c = b [y = z] endmodule
rewards "steps" [go] true : 1; [] true : 10; endrewards
"""


class PrismCase(Case):
    def assert_value(self, truth, model, query, *options):
        with self.subTest(query):
            result = self.result("-", "--property", query, "--method", "exact", *options, net=model)
            self.assertAlmostEqual(result["estimate"], truth, delta=1e-7 * abs(truth))

    def properties(self, text):
        path = self.scratch() / "model.csl"
        path.write_text(text)
        return ["-", "--properties", path]


class Models(PrismCase):
    def test_operators_bind_and_evaluate_as_the_manual_says(self):
        for rate, truth in {
            "22/8": 2.75,
            "-2^2": 4,
            "2^3^2": 512,
            "10-3-2": 5,
            "1+2*x": 7,
            "mod(-x, 5)": 2,
            "round(-1.5)+3": 2,
            "log(8, 2)": 3,
            "func(floor, 2.5)+ceil(.5)": 3,
            "min(9, x, 4)*max(1, 2)": 6,
            "pow(x, 2)": 9,
            "!x=2 ? 2 : 5": 2,
            "false => false => false ? 2 : 5": 2,
            "(true | true & false) ? 2 : 5": 2,
            "x>5 ? 1 : x>2 ? 4 : 6": 4,
            "(x=3 <=> x<9) ? 2 : 5": 2,
        }.items():
            model = f"""ctmc module m x : [3..4]; [] x=3 -> ({rate}) : (x'=4); endmodule
                rewards true : 1; endrewards"""
            with self.subTest(rate):
                self.assert_value(1 / truth, model, "R=? [ F x=4 ]")

    def test_the_rates_of_synchronised_commands_multiply(self):
        self.assert_value(1 - exp(-1.8), SWITCHES, "P=? [ F<=0.1 x & y & z ]")
        self.assert_value(1, SWITCHES, 'R{"steps"}=? [ F z ]')

    def test_a_system_composes_hides_and_renames(self):
        for system, failed, earned in (
            ("a ||| b ||| c", 1 - exp(-0.2), 1 + 2 * 3 / 5),
            ("a || (b ||| c)", 1 - exp(-1.2), 1),
            ("(a |[go]| b) / {go} || c", 1 - exp(-0.6), 10 + 3 / 9),
            ("a {go<-own} || b || c", 1 - exp(-0.2), 9 / 11),
        ):
            model = f"{SWITCHES} system {system} endsystem"
            with self.subTest(system):
                self.assert_value(failed, model, "P=? [ F<=0.1 x ]")
                self.assert_value(earned, model, "R=? [ F x ]")

    def test_a_copy_renames_inside_formulas_and_all_at_once(self):
        model = """ctmc const double r1 = 1; const double r2 = 4; formula idle = x=0 & y=0;
            formula speed = r1; global done : [0..2];
            module one x : [0..1]; [] idle -> speed : (x'=1) & (done'=done+1); endmodule
            module two = one [x=y, y=x, r1=r2] endmodule"""
        self.assert_value(4 / 5, model, "P=? [ F y=1 & x=0 & done=1 ]")

    def test_variables_may_be_unbounded_negative_or_set_by_a_block(self):
        model = """ctmc module m n : int; k : [-2..2]; b : bool;
            [] true -> 1 : (n'=n+1) + 2 : (k'=max(k-1, -2)); endmodule init n=1 & k=0 & b endinit"""
        self.assert_value(1 / 9 + 2 * 2 / 27, model, "P=? [ k>-2 & b U n=3 ]")

    def test_a_guard_on_a_difference_keeps_a_variable_in_its_range(self):
        checked = spnrare_json("check", "nets/servers.prism", "--goal", "lost")
        self.assertEqual(len(checked["transitions"]), 4)

    def test_an_assignment_out_of_range_is_an_error_where_it_is_met(self):
        model = "ctmc module m x : [0..1]; [] true -> 1 : (x'=x+1); endmodule"
        self.assert_fails(
            1, ["above its upper bound 1"], "-", "--property", "S=? [ x=1 ]", net=model
        )

    def test_a_long_chain_of_terms_is_read(self):
        model = (
            f"ctmc module m x : bool; [] !x -> {'+'.join(['0.5'] * 5000)} : (x'=true); endmodule"
        )
        self.assert_value(1 - exp(-2.5), model, "P=? [ F<=0.001 x ]")

    def test_an_exported_net_keeps_formulas_and_labels_by_name(self):
        net = spnrare("export", "--to", "spn", "nets/servers.prism", "--goal", "lost").stdout
        for line in "let running1 = N - down1", "rate running1 * eps", "goal lost":
            self.assertIn(line, net)


class Properties(PrismCase):
    def test_each_kind_meets_its_closed_form(self):
        for query, truth in {
            'P=? [ F<=2 "down" ]': 1 - exp(-2),
            "P=? [ true U<(1+1) (down) ]": 1 - exp(-2),
            "P=? [ F=0.5 down ]": AT,
            "P=? [ F[0.5,1] down ]": 1 - (1 - AT) * exp(-0.5),
            "P=? [ !down U>=2*fail down ]": exp(-2),
            'Pmax=? [ F<=1 !"init" {"init"} ]': 1 - exp(-1),
            'filter(state, S=? [ "down" ], "init")': 1 / 4,
            "R=? [ S ]": 1.5 + 12 * 3 / 4,
            'R{"cost"}=? [ I=0.5 ]': 1 + 2 * AT,
            "R{1}=? [ C<=0.5 ]": 0.5 + 2 * UP_TO + 5 * (0.5 - UP_TO) + 7 * 3 * UP_TO,
            'R{"cost"}min=? [ F down ]': 6,
            "1 - S=? [ down ] * 2": 1 / 2,
            "R{2}=? [ C<=0.5 ] / 0.5": 2 * UP_TO,
            "100 * R{2}=? [ S ] - R{1}=? [ S ]": 25 - 10.5,
        }.items():
            self.assert_value(truth, UNIT, query)
        self.assert_value(1 - exp(-1.8), SWITCHES, 'P=? [ F<=0.1 "deadlock" ]')

    def test_a_threshold_gets_a_verdict(self):
        for query, verdict in (
            ("S<0.3 [ down ]", True),
            ("P>=0.9 [ F<=1 down ]", False),
            ("0.2 < S=? [ down ]", True),
        ):
            self.assertIs(self.result("-", "--property", query, net=UNIT)["verdict"], verdict)

    def test_a_file_is_answered_whole_or_by_name_or_number(self):
        asked = self.properties(
            """const double T; label "up" = !"down";
            "soon": P=? [ F<=T down ]
            P=? [ G<=T "up" ];  // is refused
            S=? [ "up" ]"""
        )
        done = spnrare(*asked, "-D", "T=2", "--json", net=UNIT)
        self.assertEqual(done.returncode, 1)
        self.assertRegex(
            done.stderr, r"model.csl:3:19: error: the property '2' cannot be asked: .*'G'"
        )
        values = {
            result["property"]: round(result["estimate"], 6)
            for result in json.loads(done.stdout)["results"]
        }
        self.assertEqual(values, {"soon": round(1 - exp(-2), 6), "3": 0.75})
        for name in "soon", "1", 'P=? [ F<=T !"up" ]':
            self.assert_meets(
                self.result(*asked, "-D", "T=1", "--property", name, net=UNIT), 1 - exp(-1)
            )
        self.assert_fails(1, ["one of: soon, 3"], "check", *asked, net=UNIT)
        self.assert_fails(1, ["--properties"], "-", net=UNIT)
        self.assert_fails(2, ["overwrite"], *asked, "-o", asked[-1], net=UNIT)

    def test_the_options_name_labels_and_a_quoted_name_is_the_label(self):
        model = UNIT.replace('"down" = down', '"down" = !down') + "formula up = !down;"
        for goal, truth in ('"down"', 3 / 4), ("down", 1 / 4), ("up", 3 / 4), ('not "down"', 1 / 4):
            self.assert_meets(
                self.result("-", "--goal", goal, "--measure", "unavailability", net=model), truth
            )

    def test_an_option_names_a_formula_or_a_label_by_a_whole_word(self):
        model = UNIT.replace('"down" = down', '"down" = !down')
        model += 'const int K; formula own = K > 1; label "down_label" = down;'
        for goal, truth in ('"down"', 3 / 4), ('"down_label"', 1 / 4), ("down", 1 / 4):
            self.assert_meets(
                self.result("-", "--goal", goal, "--measure", "unavailability", net=model), truth
            )

    def test_a_variable_with_a_negative_range_keeps_its_name_beside_a_label(self):
        model = """ctmc module m x : [-1..1] init 0; [] x<1 -> 1 : (x'=x+1);
            [] x>-1 -> 2 : (x'=x-1); endmodule label "x" = x=1;"""
        for goal, truth in ("x == -1", 4 / 7), ('"x"', 1 / 7):
            asked = ["-", "--goal", goal, "--measure", "unavailability"]
            self.assert_meets(self.result(*asked, net=model), truth)

    def test_definitions_in_the_style_of_prism_are_explained(self):
        asked = ["-", "--goal", "down", "-D"]
        self.assert_fails(1, ["-D:1:7"], *asked, "fail=2:4", net=UNIT.replace("fail = 1", "fail"))
        self.assert_fails(2, ["a -D of its own"], *asked, "fail=2,mend=1", net=UNIT)

    def test_the_options_name_the_labels_of_jani(self):
        asked = ["tests/formats/pump.jani", "--measure", "unreliability(4)", "--goal", '"working"']
        self.assert_meets(self.result(*asked), 1 - exp(-1))


class Refusals(PrismCase):
    def test_a_fault_of_the_model_is_named_with_its_place(self):
        for old, new, phrase in (
            ("ctmc", "mdp", ":1:1: error: the model's type is 'mdp'"),
            ("ctmc", "", "no type"),
            (
                "-> fail :",
                "-> fial :",
                ":5:22: error: 'fial' is not declared; did you mean 'fail'?",
            ),
            ("true);", "true)", "';' after ')'"),
            ("fail = 1", "fail = 0,5", "decimal point"),
            ("fail = 1", "fail = mend", "defined by itself"),
            ("fail = 1", "fail", "-D fail=VALUE"),
            ("(down' = true)", "(fail' = 1)", "'fail' is not a variable"),
            ("down : bool;", "down : bool; c : clock;", "'clock'"),
            ("down : bool;", "down : bool; n : [0..down];", "finite constant"),
            ("[break] true", "[brake] true", "no command has the action 'brake'"),
            (
                "label",
                "module m = unit [fail=mend] endmodule label",
                "must give the variable 'down' a new name",
            ),
            ("label", "formula f=1; module m = unit [down=d, f=fail] endmodule label", "formula"),
            ("label", "init true endinit label", "several initial states"),
            ("label", "system unit || unit endsystem label", "twice"),
            ("-> fail :", "-> floor(1, 2) :", "one argument"),
            (
                "!down -> fail : (down' = true);",
                "!down -> -1 : (down' = true); endmodule module other [break] true -> -1 : true;",
                "negative",
            ),
            ("-> fail :", "-> " + "-" * 2000 + "1 :", "limit of 1000"),
        ):
            with self.subTest(new[:30]):
                self.assert_fails(
                    1, [phrase, "^"], "check", "-", "--goal", "true", net=UNIT.replace(old, new, 1)
                )

    def test_a_property_that_cannot_be_asked_is_refused_by_name(self):
        for query, phrase in {
            "P=? [ F P>0.5 [ F<=1 down ] ]": "nested",
            "P=? [ F G down ]": "nested",
            "1 - P=? [ F<=1 down ]": "calculations",
            "R{1}=? [ S ] - R{2}=? [ I=1 ]": "one span",
            "1 + R{2}=? [ C<=1 ]": "constant can be added only",
            "P=? [ X down ]": "'X' is not supported",
            "E [ F down ]": "'E' at its top",
            "R=? [ C ]": "C<=T",
            'R{"costs"}=? [ S ]': "did you mean",
            "S=? [ down {down}{max} ]": "filter",
            "filter(max, S=? [ down ])": "filter",
            'P=? [ F "dawn" ]': "no label",
            "P=? [ F 2 ]": "condition",
            "P=? [ F<= ]": "--property:1:11: error: expected an expression",
        }.items():
            with self.subTest(query):
                self.assert_fails(1, [phrase, "^"], "-", "--property", query, net=UNIT)
        self.assert_fails(
            1, ["is for a PRISM model"], "nets/tandem.spn", "--properties", "nets/servers.props"
        )


@unittest.skipUnless(OUTSIDE.exists(), "the benchmark files are not here")
class Published(Case):
    def test_the_rows_that_are_solved_at_once_are_met(self):
        with open(OUTSIDE / "values.tsv", encoding="utf-8") as file:
            rows = [
                row
                for row in csv.DictReader(file, delimiter="\t")
                if row["method"] == "PRISM" and not row["net"].startswith("embedded")
            ]
        self.assertTrue(rows)
        for row in rows:
            model = (OUTSIDE / row["net"]).with_suffix(".prism")
            result = self.result(
                model, "--properties", model.with_suffix(".props"), *row["options"].split()
            )
            self.assertAlmostEqual(
                result["estimate"], float(row["value"]), delta=1e-4 * float(row["value"])
            )
