"""Arcs whose weights depend on the marking."""

import json
import random

from support import Case, spnrare, spnrare_json

FLUSH = """place q transition come: -> q rate 1 transition clear: (q) * q -> rate 9
    goal q >= 5"""
BATCH = """place q = 1 place idle = 7 transition come: idle -> q rate 0.3 role failure
    transition serve: (min(q, 3)) * q -> (min(q, 3)) * idle when q > 0 rate 2
    goal q >= 7 taboo q == 0"""
SAMPLERS = ("path", "zone", "bfb", "ce", "aggregate", "restart", "hybrid", "bounds", "auto")


def written_out(seed):
    """A random net, and its twin with a transition for each marking of the places that it reads."""
    draws, lines, twin = random.Random(seed), [], []
    weights = ["{}", "min({}, 2)", "floor({} / 2)", "max({} - 1, 0)", "({} > 1)"]
    for number in range(4):
        source, target = draws.sample("abc", 2)
        weight, reads = draws.choice(weights), draws.choice([source, source, target])
        timing = f"rate {draws.choice([1, 0.5, 0.02])}"
        for into, shape, tokens, guard in (
            (lines, "", reads, ""),
            (twin, "[i in 0..4]", "i", f"when {reads} == i"),
        ):
            w = weight.format(tokens)
            arcs = f"({w}) * {source} -> ({w}) * {target}"
            into.append(f"transition t{number}{shape}: {arcs} {guard} {timing}")
    common = """place a = 4 place b place c transition ab: a -> b rate 0.1
        transition bc: b -> c rate 0.1 transition ca: c -> a rate 1 goal c >= 3 taboo a == 4 """
    return common + " ".join(lines), common + " ".join(twin)


class Arcs(Case):
    def test_a_flushed_queue_is_geometric(self):
        for method in "auto", "ce", "path", "restart", "aggregate":
            with self.subTest(method):
                asked = ["--measure", "unavailability", "--method", method, "--precision", 0.1]
                self.assert_meets(self.result("-", *asked, net=FLUSH), 1e-5)

    def test_every_method_runs_a_batch_server(self):
        values = [0.0] * 7 + [1]
        for _ in range(2000):
            for q in range(1, 7):
                values[q] = (0.3 * values[q + 1] + 2 * values[max(q - 3, 0)]) / 2.3
        for method in "exact", *SAMPLERS:
            with self.subTest(method):
                result = self.result("-", "--method", method, "--precision", 0.1, net=BATCH)
                self.assert_meets(result, values[1])

    def test_random_nets_equal_their_twins_with_constant_weights(self):
        measures = ["reach", "mttf", "unavailability", "point_unavailability(2)"]
        asked = ["-", "--method", "exact", *(w for m in measures for w in ("--measure", m))]
        for seed in range(25):
            nets = written_out(seed)
            with self.subTest(net=nets[0]):
                ours, twins = (spnrare_json(*asked, net=net)["results"] for net in nets)
                for one, other in zip(ours, twins):
                    self.assertAlmostEqual(one["estimate"] / other["estimate"], 1, delta=1e-8)
                graphs = [spnrare_json("zones", "-", "--verify", net=net) for net in nets]
                self.assertEqual(*[(graph["complete"], graph["order"]) for graph in graphs])
                sampled = ["-", "--method", "aggregate", "--precision", 0.05]
                self.assert_meets(self.result(*sampled, net=nets[0]), twins[0]["estimate"])

    def test_zones_are_exact_where_the_place_is_bounded_and_else_open(self):
        bounded = FLUSH.replace("rate 1", "when q < 40 rate 1")
        self.assertTrue(spnrare_json("zones", "-", "--verify", net=bounded)["complete"])
        done = spnrare("zones", "-", net=FLUSH)
        self.assertIn("an arc of 'clear' has no small bound", done.stdout + done.stderr)

    def test_weights_are_read_before_the_firing(self):
        net = """place a = 2 place b = 5 place go = 1
            transition swap: go + (a) * a + (b) * b -> (b) * a + (a) * b delay deterministic(1)
            goal a == 5 and b == 2 measure unreliability(1)"""
        for asked in ["--method", "exact"], ["--method", "mc", "--runs", 10]:
            self.assertEqual(self.result("-", *asked, net=net)["estimate"], 1)

    def test_a_weight_that_is_no_number_of_tokens_is_an_error(self):
        net = FLUSH.replace("(q)", "(q / 2)")
        for method in "exact", "ce":
            self.assert_fails(1, ["'clear'", "0.5", "q=1"], "-", "--method", method, net=net)

    def test_exports_carry_the_arcs_or_refuse_them_by_name(self):
        truth = self.result("-", "--method", "exact", net=BATCH)["estimate"]
        for target in "spn", "jani":
            text = spnrare("export", "-", "--to", target, net=BATCH).stdout
            self.assert_meets(self.result("-", "--method", "exact", net=text), truth)
        text = spnrare("export", "-", "--to", "spn", net=BATCH).stdout
        self.assertEqual(spnrare("export", "-", "--to", "spn", net=text).stdout, text)
        self.assertIn("min(q, 3)", spnrare("export", "-", "--to", "dot", net=BATCH).stdout)
        self.assert_fails(1, ["'serve'", "PNML"], "export", "-", "--to", "pnml", net=BATCH)
        shown = json.loads(spnrare("check", "-", "--json", net=FLUSH).stdout)["transitions"][1]
        self.assertEqual(shown["variable_arcs"], {"q": {"taken": "q", "given": "0"}})
