"""Coloured nets of GreatSPN and PIPE, against twins written with arrays and closed forms."""

import unittest
from xml.sax.saxutils import quoteattr

from support import ROOT, Case, codes, spnrare, spnrare_json

RING = (ROOT / "tests/formats/ring.pnpro").read_text(encoding="utf-8")
TWIN = """
param N = 4
place Up[1..N] = 1
place Down[1..N, 1..2]
transition fail[x in 1..N, m in 1..2]: Up[x] -> Down[x, m] when x > 1 or m == 1 rate 0.01 * x
transition mend[x in 1..N, m in 1..2]: Down[x, m] + Up[x % N + 1] -> Up[x] + Up[x % N + 1]
    rate if m == 2 then 1 else 5
"""
CLASSES = {"C": "circular c{1..2} is Low + {top} is High", "E": "enum e{0..2}", "CE": "C * E"}


def element(tag, **attributes):
    return f"<{tag} {' '.join(f'{key}={quoteattr(text)}' for key, text in attributes.items())}/>"


def source(domain, mult, guard="True", classes=None):
    """A project whose one transition has one arc, of the place P."""
    nodes = [
        element("color-class", name=name, definition=text)
        for name, text in {**CLASSES, **(classes or {})}.items()
    ]
    nodes += [element("color-var", name=name, domain=of) for name, of in ("xC", "yC", "eE")]
    nodes += [
        element("constant", name="K", consttype="INTEGER", value="2"),
        element("place", name="P", domain=domain),
        element("transition", name="t", type="EXP", nservers="1", guard=guard),
    ]
    arc = element("arc", kind="OUTPUT", tail="t", head="P", mult=mult)
    return (
        f'<project><gspn name="n"><nodes>{"".join(nodes)}</nodes><edges>{arc}</edges></gspn>'
        "</project>"
    )


def pipe(marking, taken, given, capacity=0, more=""):
    """Infinitely many servers of rate 2 move tokens from A to B."""
    return f"""<pnml><net id="n"><token id="Default"/><token id="Red"/>
        <place id="A"><initialMarking><value>{marking}</value></initialMarking></place>
        <place id="B"><capacity><value>{capacity}</value></capacity></place>
        <transition id="t"><rate><value>2</value></rate><timed><value>true</value></timed>
          <infiniteServer><value>true</value></infiniteServer></transition>
        <arc source="A" target="t"><inscription><value>{taken}</value></inscription></arc>
        <arc source="t" target="B"><inscription><value>{given}</value></inscription></arc>
        {more}</net></pnml>"""


class Unfolding(Case):
    def mttf(self, net, goal, *arguments):
        arguments = ("--goal", goal, "--measure", "mttf", "--method", "exact", *arguments)
        return spnrare_json("run", "-", *arguments, net=net)["results"][0]["estimate"]

    def assert_refused(self, net, message):
        done = spnrare("check", "-", "--goal", "false", net=net)
        self.assertNotEqual(done.returncode, 0)
        self.assertRegex(done.stderr, message)


class GreatSpn(Unfolding):
    def firings(self, net):
        """The outputs of each transition, without spaces."""
        done = spnrare("export", "-", "--to", "spn", "--goal", "false", net=net)
        self.assertEqual(done.returncode, 0, done.stderr)
        lines = [line for line in done.stdout.splitlines() if line.startswith("transition")]
        return ["".join(line.split("->")[1].split("rate")[0].split()) for line in lines]

    def test_a_coloured_net_has_the_value_of_its_twin(self):
        total = "sum(x in 1..N, m in 1..2: Down[x, m]) >= 3"
        for size, goal, twin_goal in [
            ("N=4", "Down >= 3", total),
            ("N=3", "Down[s2, hard] + Down[hub, soft] == 2 or Up == 0", None),
        ]:
            twin_goal = twin_goal or f"Down[2, 2] + Down[1, 1] == 2 or {total}"
            ratio = self.mttf(RING, goal, "-D", size) / self.mttf(TWIN, twin_goal, "-D", size)
            self.assertAlmostEqual(ratio, 1, delta=1e-8)

    def test_an_export_keeps_the_value(self):
        text = spnrare("export", "-", "--to", "spn", "--goal", "Down >= 3", net=RING).stdout
        result = spnrare_json("run", "-", "--measure", "mttf", "--method", "exact", net=text)
        ratio = result["results"][0]["estimate"] / self.mttf(RING, "Down >= 3")
        self.assertAlmostEqual(ratio, 1, delta=1e-8)

    def test_each_binding_has_its_own_servers(self):
        net = RING.replace('nservers="1" delay="0.01', 'delay="0.01')
        net = net.replace('value="&lt;All', 'value="2&lt;All')
        rate = 2 * 0.01 * (1 + 2 * (2 + 3 + 4))
        self.assertAlmostEqual(self.mttf(net, "Down > 0"), 1 / rate, delta=1e-7)

    def test_multisets_unfold_to_their_tuples(self):
        for domain, mult, guard, expected in [
            ("C", "<All> - <c2> + K<top>", "True", ["P[1]+3*P[3]"]),
            ("C", "<All - x>", "x !in High", ["P[2]+P[3]", "P[1]+P[3]"]),
            ("C", "<Low + x>", "x == c1", ["P[1]+P[2]"]),
            ("C", "<x-->", "True", ["P[3]", "P[1]", "P[2]"]),
            ("C", "<Subclass[x++]>", "x > c1", ["P[3]", "P[1]+P[2]"]),
            ("C", "K[x == y]<x> + [x != y]<y>", "x == c1", ["2*P[1]", "P[2]", "P[3]"]),
            ("C", "(K + 1)<c1> - (<c1> - Card[<Low, E>]<c2>)", "True", ["2*P[1]+6*P[2]"]),
            ("E", "CN[e]<e++>", "True", ["P[2]", "2*P[3]"]),
            ("E", "<e>", "e++ != e1", ["P[2]"]),
            ("E", "<e> + [e != e2]<e++>", "e >= e1", ["P[2]+P[3]", "P[3]"]),
            ("CE", "<All, All>[@[0] == c2 && @E != e1]", "True", ["P[2,1]+P[2,3]"]),
        ]:
            with self.subTest(mult):
                self.assertEqual(self.firings(source(domain, mult, guard)), expected)

    def test_what_has_no_sure_meaning_is_refused(self):
        for domain, mult, message in [
            ("C", "1", "needs tuples"),
            ("C", "<e>", "of the class 'C'"),
            ("CE", "<x>", "not of the domain 'CE'"),
            ("C", "<c1> - <c2>", "multiplicity"),
            ("C", "<c9>", "unknown colour 'c9'"),
            ("C", "[Card[#P] > 0]<x>", "depends on the marking"),
            ("E", "CN[e++]<e>", "not circular"),
        ]:
            with self.subTest(mult):
                self.assert_refused(source(domain, mult), message)

    def test_an_unfolding_past_the_limit_is_refused(self):
        self.assert_refused(source("C", "<x>", classes={"E": "e{1..999999999}"}), "limit.*colours")
        self.assert_refused(source("C", "<x> + <y>", classes={"C": "c{1..2000}"}), "bindings")


class Pipe(Unfolding):
    def test_servers_count_every_class(self):
        net = pipe("Default,3,Red,4", "Default,1,Red,2", "Red,1")
        self.assertAlmostEqual(self.mttf(net, "B[Red] == 2 and A[1] == 1"), 1 / 4 + 1 / 2)

    def test_a_capacity_bounds_the_total(self):
        net = pipe("Red,4", "Red,1", "Default,1,Red,1", capacity=5)
        self.assertAlmostEqual(self.mttf(net, "deadlock and B == 4"), 1 / 8 + 1 / 6)

    def test_a_weight_may_count_one_class(self):
        net = pipe("Default,1,Red,3", "Default,1", "Default,#(A, Red),Red,#(A)")
        self.assertAlmostEqual(self.mttf(net, "B[1] == 3 and B[2] == 4"), 1 / 2)

    def test_an_inhibitor_of_one_class_is_warned_of(self):
        arc = (
            '<arc source="B" target="t"><type value="inhibitor"/>'
            "<inscription><value>Red,1</value></inscription></arc>"
        )
        net = pipe("Red,2", "Red,1", "Default,1", more=arc)
        result = self.result("-", "--goal", "B == 2", "--measure", "mttf", net=net)
        self.assertAlmostEqual(result["estimate"], 1 / 4 + 1 / 2)
        self.assertIn("ambiguous", codes(result))

    def test_a_class_must_be_declared(self):
        self.assert_refused(pipe("Red,1,Blue,1", "Red,1", "Red,1"), "'Blue' is declared by no")


if __name__ == "__main__":
    unittest.main()
