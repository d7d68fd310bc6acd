"""`export`: a net keeps its values in every format that can hold it, and is refused by the rest.

With PRISM=/path/to/prism in the environment, PRISM checks the prism exports too."""

import json
import math
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path
from xml.etree import ElementTree

from support import ROOT, Case, references, spnrare, spnrare_json

PRISM = os.environ.get("PRISM")
PNML = "{http://www.pnml.org/version-2009/grammar/pnml}"
NETS = sorted(path.stem for path in (ROOT / "nets").glob("*.spn"))
WITH_DELAYS = {"brp", "file_server", "fixed_service", "standby", "wear_out"}
WITH_IMMEDIATES = {"coverage"}
MARKOVIAN = [net for net in NETS if net not in WITH_DELAYS]
ENDLESS = {"tandem"}
SMALL = {"five_queues": ["-D", "C=3"], "k_out_of_m": ["-D", "m=6", "-D", "k=3"],
         "batch_queues": ["-D", "n=5"]}

ODD = '<b>"=x'
ODD_NET = r"""
net "<b>\"=x"
param "a&b" = 2
place "<b>\"=x"
transition "</text>\\": -> "<b>\"=x" when "<b>\"=x" < 1 rate "a&b"
goal "<b>\"=x" >= 1
measure mttf
"""

# One unit that fails at rate 1 and is mended at rate 3, and a firing that changes nothing.
UNIT = """
place down
transition fail: -> down when down == 0 rate 1
transition mend: down -> rate 3
transition idle: -> when down == 0 rate 4
goal down == 1
"""
UNIT_VALUES = {
    "reach": 1 / 5,
    "reach(0.5)": (1 - math.exp(-2.5)) / 5,
    "unreliability(2)": 1 - math.exp(-2),
    "mttf": 1,
    "unavailability": 1 / 4,
    "point_unavailability(0.5)": (1 - math.exp(-2)) / 4,
    "interval_unavailability(0.5)": (1 - (1 - math.exp(-2)) / 2) / 4,
}

ON_AT, ON_UP_TO = (1 - math.exp(-2)) / 4, (1 - (1 - math.exp(-2)) / 2) / 8  # at the time 0.5
REWARD_VALUES = {
    "mean(2 + down + throughput(mend))": 3,
    "mean(throughput(idle) * (down + 2))": 6,
    "mean(down - throughput(fail))": -1 / 2,
    "mean(2 * throughput(mend) + down, 0.5)": 7 * ON_AT,
    "accumulated(throughput(mend) - 1, 0.5)": 3 * ON_UP_TO - 1 / 2,
    "accumulated(throughput(idle) + 3 * throughput(fail) + 2)": 9,
    "accumulated(throughput(fail) - 4)": -3,
    # Every marking is taboo, so the first firing must be a failure within the window.
    "reach(0.5, 1)": (math.exp(-2.5) - math.exp(-5)) / 5,
    "reach(0.5, 1/0)": math.exp(-2.5) / 5,
}
REWARDS = UNIT + "taboo true\n" + "".join(f"measure {m}\n" for m in REWARD_VALUES)

# q is 0, 1 or 2 for 1/2, 1/4 and 1/4 of the time.
FLUSH = """
place q  place "all gone"
transition arrive: -> q when q < 2 rate 1
transition flush: (q) * q + ("all gone") * "all gone" -> (min(q, 1)) * "all gone" rate 1
measure mean(q)  measure mean(q * throughput(flush))  measure mean("all gone")
"""
FLUSH_VALUES = [3 / 4, 3 / 4, 1 / 2]

# Each rate is taken once, with x == 3, so the mean time to the end is the sum of the inverses.
RATES = {
    "x / 2": 1.5, "x % 2": 1, "(1 - x) % 5": 3, "-(x % -5)": 2, "x^-2": 1 / 9, "2^x^2": 512,
    "(x > 2) + (x and 7) + (not x)": 2, "if x - 3 then 1 else 7": 7, "abs(1 - x)": 2,
    "exp(x)": math.exp(3), "log(x)": math.log(3), "sqrt(x)": math.sqrt(3),
    "floor(x / 2) + ceil(x / 2)": 3, "min(x, 5, 4) * max(x, 0.5)": 9, "10 - (x - 1)": 8,
    "12 / (x * 2)": 2, "3e9 / 1e9": 3, "(x == 3) == (x > 1)": 1, "init * λ + P[2]": 11,
}
ARITHMETIC = "\n".join([
    "param init = 2  param λ = 3  param P = [1, 5]  param P_2 = 0  place x = 3  place started",
    *(f"transition t{i}: -> started when started == {i} rate {rate}"
      for i, rate in enumerate(RATES)),
    "transition off: x -> rate P_2  transition never: x -> when x == 3 rate x - 3",
    f"goal started == {len(RATES)}  measure mttf"])
ARITHMETIC_MTTF = sum(1 / rate for rate in RATES.values())

# From the start, which is taboo, to the goal or to a deadlock.
DEADLOCK = """
place a = 1  place b  place c
transition leave: a -> b rate 1
transition win:   b -> c rate 1
transition halt:  b ->   rate 3
goal c == 1
"""


def cases():
    """Each Markovian net at a small size, with its reach from reference.tsv, or None."""
    known = {}
    for row in references("reach"):
        known.setdefault(row.net, (row.arguments, float(row.value)))
    for net in MARKOVIAN:
        yield net, *known.get(net, ([f"nets/{net}.spn", *SMALL.get(net, [])], None))


class ExportCase(Case):
    def export(self, to, *arguments, net=None):
        path = self.scratch() / f"{Path(arguments[0]).stem}.{to}"
        done = spnrare("export", *arguments, "-o", path, net=net)
        self.assertEqual(done.returncode, 0, done.stderr)
        return path

    def value(self, *arguments):
        """Without sampling: solved, or else closely bounded if the markings have no end."""
        endless = Path(arguments[0]).stem in ENDLESS
        method = ["bounds", "--precision", 1e-7] if endless else ["exact"]
        return self.result(*arguments, "--method", *method)["estimate"]

    def assert_close(self, value, truth):
        self.assertLess(abs(value / truth - 1), 1e-6, f"{value} is not {truth}")

    def assert_all_close(self, values, truths):
        self.assertEqual(len(values), len(truths))
        for value, truth in zip(values, truths):
            self.assert_close(value, truth)


class RoundTrips(ExportCase):
    def check_nets(self, to, without=()):
        for net, arguments, truth in cases():
            if net in without:
                continue
            with self.subTest(net):
                arguments = [*arguments, "--measure", "reach"]
                self.assert_close(self.value(self.export(to, *arguments)),
                                  truth or self.value(*arguments))

    def test_markovian_nets_keep_their_value_in_spn(self):
        self.check_nets("spn")

    def test_markovian_nets_keep_their_value_in_pnml(self):
        self.check_nets("pnml")

    def test_nets_of_rates_keep_their_value_in_jani(self):
        self.check_nets("jani", without=WITH_IMMEDIATES)

    def test_nets_of_rates_keep_their_value_in_prism(self):
        self.check_nets("prism", without=WITH_IMMEDIATES)

    def test_every_measure_and_operator_is_read_back_from_prism(self):
        unit = UNIT + "".join(f"measure {measure}\n" for measure in UNIT_VALUES)
        for net, truths in ((unit, UNIT_VALUES.values()), (REWARDS, REWARD_VALUES.values()),
                            (FLUSH, FLUSH_VALUES), (ARITHMETIC, [ARITHMETIC_MTTF])):
            results = spnrare_json(self.export("prism", "-", net=net), "--method", "exact")["results"]
            self.assert_all_close([result["estimate"] for result in results], list(truths))

    def test_every_net_is_understood_alike_after_spn_and_pnml(self):
        for net in NETS:
            original = spnrare_json("check", f"nets/{net}.spn")
            for to in "spn", "pnml":
                with self.subTest(net=net, to=to):
                    copy = spnrare_json("check", self.export(to, f"nets/{net}.spn"))
                    for part in "net", "parameters", "places", "transitions", "goal", "measures":
                        self.assertEqual(copy[part], original[part])

    def test_parameters_stay_symbolic(self):
        (row,) = [row for row in references("reach", nets=["multicomponent"])
                  if row.parameters == {"n": "3", "eps": "0.0001"}]
        for to in "spn", "pnml", "jani":
            with self.subTest(to):
                path = self.export(to, "nets/multicomponent.spn")
                self.assert_close(self.value(path, "-D", "eps=0.0001"), float(row.value))

    def test_given_orders_and_roles_are_kept_or_warned_of(self):
        net = UNIT.replace("rate 3", "rate 3 order 2 role failure")
        for to in "spn", "pnml":
            self.assertRegex(self.export(to, "-", net=net).read_text(), r"order 2\s+role failure")
        for to in "prism", "jani":
            self.assert_fails(3, ["'mend'", "'order'"], "export", "-", "--to", to, "--strict",
                              net=net)

    def test_operators_deadlocks_and_odd_names_keep_their_meaning(self):
        for to in "spn", "pnml", "jani":
            for net, truth in (ARITHMETIC, ARITHMETIC_MTTF), (DEADLOCK, 1 / 4), (ODD_NET, 1 / 2):
                with self.subTest(to=to, truth=truth):
                    self.assert_close(self.value(self.export(to, "-", net=net)), truth)

    def test_a_jani_property_is_named_like_its_measure(self):
        path = self.export("jani", "-", net=UNIT + "".join(f"measure {m}\n" for m in UNIT_VALUES))
        names = [entry["name"] for entry in json.loads(path.read_text("utf-8"))["properties"]]
        self.assertEqual(names, list(UNIT_VALUES))
        for measure, truth in UNIT_VALUES.items():
            with self.subTest(measure):
                self.assert_close(self.value(path, "--property", measure), truth)

    def test_rewards_windows_and_variable_arcs_keep_their_values(self):
        for net, truths, formats in ((REWARDS, REWARD_VALUES.values(), ["spn", "pnml", "jani"]),
                                     (FLUSH, FLUSH_VALUES, ["spn", "jani"])):
            for to in formats:
                with self.subTest(to=to, net=net):
                    path = self.export(to, "-", net=net)
                    results = spnrare_json(path, "--method", "exact")["results"]
                    self.assert_all_close([result["estimate"] for result in results], truths)

    def test_a_threshold_is_kept_in_jani_and_prism(self):
        path = self.export("jani", "-", net=UNIT + "measure mttf")
        document = json.loads(path.read_text("utf-8"))
        asked = document["properties"][0]["expression"]
        asked["values"] = {"op": "≥", "left": 2, "right": asked["values"]}
        path.write_text(json.dumps(document))
        self.assertIs(self.result(self.export("jani", path))["verdict"], True)
        self.assertIn('(R{"time"}=? [ F "goal" ]) <= 2\n', self.export("prism", path).read_text())


class Formats(ExportCase):
    def test_pnml_holds_the_arcs_in_standard_elements(self):
        net = "place a = 4 place b transition t: 2*a + b -> 3*b rate 1 goal b > 1"
        root = ElementTree.parse(self.export("pnml", "-", net=net))
        names = {node.get("id"): node.findtext(f"{PNML}name/{PNML}text") for node in root.iter()}
        arcs = {(names[arc.get("source")], names[arc.get("target")]):
                arc.findtext(f"{PNML}inscription/{PNML}text", "1")
                for arc in root.iter(f"{PNML}arc")}
        self.assertEqual(arcs, {("a", "t"): "2", ("b", "t"): "1", ("t", "b"): "3"})
        self.assertEqual(root.findtext(f".//{PNML}initialMarking/{PNML}text"), "4")

    def test_a_range_is_stated_only_where_it_is_proved(self):
        for net, line in (("database", "disks_1 : [0..4] init 0;"),
                          ("k_out_of_m", "down_1 : [0..1] init 0;"),
                          ("tandem", "x1 : int init 1;")):
            self.assertIn(line, self.export("prism", f"nets/{net}.spn").read_text())

    def test_the_picture_shows_tokens_weights_guards_and_timings(self):
        text = self.export("dot", "nets/file_server.spn").read_text("utf-8")
        for label in r"idle\n●", r"take\nweight 1", r"fetch\ndelay uniform(30, 40)":
            self.assertIn(f'label="{label}"', text)
        text = self.export("dot", "nets/shocks.spn").read_text("utf-8")
        self.assertIn('t2 -> p0 [label="3"]', text)
        self.assertIn(r"mend_one\nwhen down == 1\nrate 1", text)

    def test_an_odd_name_is_text_in_every_format(self):
        root = ElementTree.parse(self.export("pnml", "-", net=ODD_NET))
        self.assertEqual([node.text for node in root.iter(f"{PNML}text")], [ODD, ODD, "</text>\\"])
        model = json.loads(self.export("jani", "-", net=ODD_NET).read_text("utf-8"))
        self.assertEqual((model["name"], model["variables"][0]["comment"]), (ODD, ODD))
        self.assertIn(f"b_x : [0..1] init 0; // was {ODD}\n",
                      self.export("prism", "-", net=ODD_NET).read_text())

    @unittest.skipUnless(shutil.which("dot"), "needs Graphviz")
    def test_an_odd_name_is_text_in_svg(self):
        texts = list(ElementTree.parse(self.export("svg", "-", net=ODD_NET)).getroot().itertext())
        self.assertIn(ODD, texts)
        self.assertIn("</text>\\", texts)


class Refusals(Case):
    def test_what_a_ctmc_cannot_hold_is_refused_by_name(self):
        fraction = UNIT.replace("rate 3", "rate down % 0.3")
        for to in "prism", "jani":
            for phrases, arguments in (
                    (["'caught'", "immediate"], ["nets/coverage.spn"]),
                    (["'repair'", "delay"], ["nets/standby.spn"]),
                    (["downtime_over(9, 1)"], ["nets/shocks.spn", "--measure", "downtime_over(9,1)"]),
                    (["'mend'", "'%'"], ["-"])):
                done = self.assert_fails(1, phrases, "export", *arguments, "--to", to, net=fraction)
                self.assertEqual(done.stdout, "")

    def test_pnml_refuses_an_arc_that_depends_on_the_marking(self):
        self.assert_fails(1, ["'flush'", "marking"], "export", "-", "--to", "pnml", net=FLUSH)

    def test_a_missing_or_unknown_format_is_bad_usage(self):
        self.assert_fails(2, ["--to"], "export", "nets/tandem.spn")
        self.assert_fails(2, ["--to"], "export", "nets/tandem.spn", "-o", self.scratch() / "a.txt")
        self.assert_fails(2, ["'pdf'", "pnml"], "export", "nets/tandem.spn", "--to", "pdf")


@unittest.skipUnless(PRISM, "set PRISM to the path of PRISM's executable")
class Prism(ExportCase):
    def prism(self, *arguments, net=None, cut=60, engine="-sparse", epsilon="1e-12"):
        """PRISM's value for each property. A place without a bound is cut at `cut` tokens."""
        path = self.export("prism", *arguments, net=net)
        text = path.read_text("utf-8")
        for name in re.findall(r"(\w+) : int init", text):
            text = text.replace(f" {name} : int", f" {name} : [0..{cut}]")
            text = re.sub(rf"\({name}' = ({name} \+ \d+)\)", rf"({name}' = min(\1, {cut}))", text)
        path.write_text(text, "utf-8")
        properties = path.with_suffix(".props")
        properties.write_text("\n".join(re.findall(r"(?m)^// property: (.*)", text)))
        done = subprocess.run([PRISM, path, properties, engine, "-gs", "-epsilon", epsilon,
                               "-maxiters", "1000000"],
                              capture_output=True, text=True, timeout=300, check=False)
        self.assertEqual(re.findall(r"(?m)^Error.*", done.stdout), [])
        return [float(value) for value in re.findall(r"(?m)^Result: (\S+)", done.stdout)]

    def test_prism_agrees_on_every_net_of_rates(self):
        for net, arguments, truth in cases():
            if net not in WITH_IMMEDIATES:
                with self.subTest(net):
                    arguments = [*arguments, "--measure", "reach"]
                    (value,) = self.prism(*arguments)
                    self.assert_close(value, truth or self.value(*arguments))

    def test_prism_agrees_on_every_measure(self):
        net = UNIT + "".join(f"measure {m}\n" for m in UNIT_VALUES)
        values = self.prism("-", net=net, epsilon="1e-9")  # its Fox-Glynn fails at 1e-12
        self.assert_all_close(values, UNIT_VALUES.values())

    def test_prism_agrees_on_rewards_windows_and_variable_arcs(self):
        self.assert_all_close(self.prism("-", net=REWARDS, epsilon="1e-9"), REWARD_VALUES.values())
        self.assert_all_close(self.prism("-", net=FLUSH, epsilon="1e-9"), FLUSH_VALUES)

    def test_prism_agrees_on_operators_deadlocks_and_odd_names(self):
        for net, truth in (ARITHMETIC, ARITHMETIC_MTTF), (DEADLOCK, 1 / 4), (ODD_NET, 1 / 2):
            with self.subTest(truth):
                self.assert_close(*self.prism("-", net=net, engine="-explicit"), truth)
