"""PNML and GreatSPN's projects, against closed forms and published values; and quoted names."""

import unittest

from support import ROOT, Case, codes, spnrare, spnrare_json

OUTSIDE = ROOT.parent / "shared/outside"
REPAIR, QUEUE, PAGES = ((ROOT / "tests/formats" / name).read_text(encoding="utf-8")
                        for name in ("repair.pnpro", "queue.xml", "pages.pnml"))
ALL_DOWN = ("-D", "N=4", "--goal", "down >= N", "--measure", "mttf")
FULL = ("--goal", '"Jobs in café" >= 3', "--measure", "unavailability")


def passage_time(births, deaths):
    """The mean time for a birth-death chain to climb from 0 to its top; deaths[0] is 0."""
    total = step = 0
    for birth, death in zip(births, deaths):
        step = (1 + death * step) / birth
        total += step
    return total


def edited(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


def race(*timings):
    """A net in Storm's dialect whose immediate transitions compete for one token."""
    nodes = "".join(
        f'<place id="p{i}"/><transition id="t{i}"><timed><value>false</value></timed>{timing}'
        f'</transition><arc source="choice" target="t{i}"/><arc source="t{i}" target="p{i}"/>'
        for i, timing in enumerate(timings))
    return ('<pnml><net id="race"><place id="choice"/><place id="start"><initialMarking><value>'
            'Default,1</value></initialMarking></place><transition id="go"><rate><value>1</value>'
            '</rate><timed><value>true</value></timed></transition><arc source="start" '
            f'target="go"/><arc source="go" target="choice"/>{nodes}</net></pnml>')


def ranked(weight, priority):
    return f"<rate><value>{weight}</value></rate><priority><value>{priority}</value></priority>"


def project(nodes, arcs):
    return (f'<project version="121"><gspn name="n"><nodes>{nodes}</nodes><edges>{arcs}</edges>'
            '</gspn></project>')


def forked(priority, last="b"):
    """A timed fork, after which two immediate transitions of weight 0 fill `left` and `right`."""
    steps = "".join(
        f'<place id="{end}"/><transition id="to_{end}"><timed><value>false</value></timed>'
        f'{ranked(0, rank)}</transition><arc source="{start}" target="to_{end}"/>'
        f'<arc source="to_{end}" target="{end}"/>'
        for start, end, rank in (("a", "left", 1), (last, "right", priority)))
    return edited(race(), "</net>", '<place id="a"/><place id="b"/><arc source="go" target="a"/>'
                  f'<arc source="go" target="b"/>{steps}</net>')


class Reading(Case):
    def assert_value(self, expected, *arguments, net=None):
        result = spnrare_json("run", *arguments, net=net)["results"][0]
        self.assertAlmostEqual(result["estimate"] / expected, 1, delta=1e-8)

    def assert_refused(self, net, message, *arguments):
        done = spnrare("check", "-", *arguments, net=net)
        self.assertNotEqual(done.returncode, 0)
        self.assertRegex(done.stderr, message)


class GreatSpn(Reading):
    def test_servers_are_infinite_unless_they_are_counted(self):
        self.assert_value(passage_time([2, 1.5, 1, .5], [0, 2, 4, 4]), "-", *ALL_DOWN, net=REPAIR)

    def test_a_constant_follows_the_one_that_it_names(self):
        self.assert_value(passage_time([4, 3, 2, 1], [0, 4, 8, 8]), "-", *ALL_DOWN, "-D",
                          "lambda=1", net=REPAIR)

    def test_rates_and_guards_may_depend_on_the_marking(self):
        net = edited(REPAIR, 'delay="mu" nservers="2"', 'nservers="1" guard="#down / 2 == 1" '
                     'delay="If[#down > 2 &amp;&amp; !(#up == 0), 7, Min[#down, 5] * 1.5]"')
        self.assert_value(passage_time([2, 1.5, 1, .5], [0, 0, 3, 7]), "-", *ALL_DOWN, net=net)

    def test_a_rate_that_is_an_expression_is_the_total_rate(self):
        net = edited(REPAIR, 'delay="lambda"', 'delay="lambda * #up"')
        self.assert_value(passage_time([2, 1.5, 1, .5], [0, 2, 4, 4]), "-", *ALL_DOWN, net=net)
        self.assertEqual(codes(self.result("-", *ALL_DOWN, net=net)), [])

    def test_a_constant_expression_is_warned_of_where_servers_could_matter(self):
        net = edited(REPAIR, 'delay="lambda"', 'delay="2 * lambda"')
        self.assert_value(passage_time([1] * 4, [0, 2, 4, 4]), "-", *ALL_DOWN, net=net)
        self.assertEqual(codes(self.result("-", *ALL_DOWN, net=net)), ["ambiguous"])
        self.assertRegex(spnrare("check", "-", *ALL_DOWN, net=net).stderr, ":11:7: .*one server")
        self.assertEqual(codes(self.result("-", *ALL_DOWN, "-D", "N=1", net=net)), [])

    def test_a_comparison_with_a_real_divides_reals(self):
        for guard, holds, warned in [("lambda &lt; 3/4", 1, 0), ("(3/4 > lambda) &amp;&amp; True", 1, 0),
                                     ("0 &lt; 3/4", 0, 0), ("lambda &lt; (3/4)", 0, 1),
                                     ("If[lambda &lt; N/5, 3/2, 0] == 1", 1, 0)]:
            with self.subTest(guard):
                net = edited(REPAIR, 'delay="mu"', f'delay="mu" guard="{guard}"')
                self.assert_value(passage_time([2, 1.5, 1, .5], [0, 2 * holds, 4 * holds, 4 * holds]),
                                  "-", *ALL_DOWN, net=net)
                self.assertEqual(codes(self.result("-", *ALL_DOWN, net=net)), ["ambiguous"] * warned)

    def test_a_remainder_has_the_sign_of_the_dividend(self):
        net = edited(REPAIR, 'delay="mu" nservers="2"', 'delay="5.0 + Mod[#down - 3, -3] + Mod[-#down, 2]"')
        self.assert_value(passage_time([2, 1.5, 1, .5], [0, 2, 4, 4]), "-", *ALL_DOWN, net=net)

    def test_an_inhibitor_arc_disables_from_its_multiplicity_on(self):
        net = edited(REPAIR, "</edges>",
                     '<arc kind="INHIBITOR" tail="down" head="repair" mult="N - 1"/></edges>')
        self.assert_value(passage_time([2, 1.5, 1, .5], [0, 2, 4, 0]), "-", *ALL_DOWN, net=net)

    def test_a_server_takes_a_whole_batch(self):
        net = edited(REPAIR, 'head="fail"', 'head="fail" mult="2"')
        self.assert_value(1 / (2 * .5), "-", "-D", "N=5", "--goal", "down > 0", "--measure",
                          "mttf", net=net)

    def test_a_general_transition_may_be_deterministic(self):
        net = edited(REPAIR, 'type="EXP" delay="mu" nservers="2"', 'type="GEN" delay="I[1.5]"')
        self.assertIn("delay deterministic(1.5)", spnrare("check", "-", *ALL_DOWN, net=net).stdout)

    def test_one_of_several_nets_is_picked_by_its_name(self):
        net = edited(REPAIR, "</project>", '<gspn name="B"/><algebra name="A"/></project>')
        self.assert_value(passage_time([2, 1.5, 1, .5], [0, 2, 4, 4]), "-", *ALL_DOWN, "--net",
                          "Réparation", net=net)
        self.assert_refused(net, "no net named 'C'.*'B', 'A'", "--net", "C")
        self.assert_refused(net, "computes from other nets", "--net", "A")

    def test_hints_are_passed_over_and_old_attributes_are_read(self):
        net = project('<place name="q" partition="A"/><transition name="t" type="EXP" height="2" '
                      'delay="4.0"/>', '<arc type="OUTPUT" tail="t" head="q" multiplicity="2"/>')
        self.assert_value(3 / 4, "-", "--goal", "q >= 6", "--measure", "mttf", net=net)

    def test_erlang_takes_the_rate_and_then_the_phases(self):
        net = edited(REPAIR, 'type="EXP" delay="mu" nservers="2"',
                     'type="GEN" delay="Erlang[5, 3]"')
        self.assertIn("delay erlang(3, 5)", spnrare("check", "-", *ALL_DOWN, net=net).stdout)

    def test_a_multiplicity_may_depend_on_the_marking(self):
        net = project('<place name="q"/><transition name="t" type="EXP"/>'
                      '<transition name="flush" type="EXP" delay="3.0"/>',
                      '<arc kind="OUTPUT" tail="t" head="q"/>'
                      '<arc kind="INHIBITOR" tail="q" head="t" mult="when #q > 3 : 1; ever 9;"/>'
                      '<arc kind="INPUT" tail="q" head="flush" mult="#q"/>')
        self.assert_value(4 ** -4, "-", "--goal", "q >= 4", "--measure", "unavailability", net=net)

    def test_what_cannot_be_expressed_is_refused_where_it_stands(self):
        for old, new, message in [
                ('name="down"', 'name="down" domain="C"', ":10:7: .*unknown colour class"),
                ('name="down"', 'name="down" type="CONTINUOUS"', ":10:7: .*CONTINUOUS"),
                ('delay="mu"', 'delay="mu" preemption="prs"', ":12:7: .*preemption"),
                ('type="EXP" delay="mu"', 'type="GEN" delay="Pareto[1, 2]"', ":12:7: .*Pareto"),
                ('delay="mu"', 'delay="Sin[mu]"', ":12:7: .*function 'Sin'"),
                ('delay="mu"', 'delay="#down / 2"', ":12:7: .*quotient of two integers"),
                ('value="0.5"', 'value="mu"', "in terms of itself"),
                ('kind="INPUT" tail="down"', 'kind="INHIBITOR" tail="down"', "no input arc"),
                ("</project>", '<gspn name="B"/></project>', "--net: 'Réparation', 'B'")]:
            with self.subTest(new):
                self.assert_refused(edited(REPAIR, old, new), message, *ALL_DOWN)

    def test_what_is_missing_is_asked_for(self):
        self.assert_refused(REPAIR, "-D N=")
        self.assert_refused(REPAIR, "--goal 'up >= 2'", "-D", "N=2")
        self.assert_refused(REPAIR, "no parameter 'lamda'", *ALL_DOWN, "-D", "lamda=1")
        self.assert_refused(REPAIR, "'N' is an integer", "-D", "N=2.5")
        self.assert_refused(REPAIR, "only JANI and PRISM", "--property", "p")


class Pnml(Reading):
    def test_one_of_several_nets_is_picked_by_its_id(self):
        net = edited(QUEUE, "<net ", '<net id="other"/><net ')
        self.assert_refused(net, "2 nets; choose one with --net: 'other'", *FULL)
        self.assert_refused(net, "no transition is timed", *FULL, "--net", "other")

    def test_a_weight_that_depends_on_the_marking_respects_a_capacity(self):
        net = ('<pnml><net id="n"><place id="q"><capacity><value>6</value></capacity><tagged>'
               '<value>false</value></tagged></place><transition id="t"><rate><value>1</value>'
               '</rate><timed><value>true</value></timed></transition><arc source="t" target="q">'
               '<inscription><value>Default,#(q) + 1</value></inscription></arc></net></pnml>')
        self.assert_value(2, "-", "--goal", "deadlock and q == 3", "--measure", "mttf", net=net)

    def test_the_weight_0_is_taken_where_the_order_cannot_matter(self):
        self.assert_value(1, "-", "--goal", "left > 0 and right > 0", "--measure", "mttf",
                          net=forked(1))
        self.assert_value(1, "-", "--goal", "right == 1", "--measure", "mttf", net=forked(2, "a"))

    def test_the_weight_0_is_refused_in_a_conflict_or_where_the_goal_sees_the_order(self):
        self.assert_refused(forked(1, "a"), "'to_left' has the weight 0.* at 'a'", "--goal",
                            "left > 0")
        self.assert_refused(forked(1), "nondeterministic", "--goal", "left > right")

    def test_the_weight_0_means_the_same_in_a_project(self):
        def net(second):
            nodes = '<place name="s" marking="1"/><transition name="go" type="EXP" delay="2."/>'
            arcs = '<arc tail="s" head="go" kind="INPUT"/>'
            for place, source in ("a", "a"), ("b", second):
                nodes += (f'<place name="{place}"/><place name="{place}2"/><transition '
                          f'name="t{place}" type="IMM" priority="1" weight="0.00000"/>')
                arcs += (f'<arc tail="go" head="{place}" kind="OUTPUT"/><arc tail="{source}" '
                         f'head="t{place}" kind="INPUT"/>'
                         f'<arc tail="t{place}" head="{place}2" kind="OUTPUT"/>')
            return project(nodes, arcs)
        self.assert_value(0.5, "-", "--goal", "b2 > 0", "--measure", "mttf", net=net("b"))
        self.assert_refused(net("a"), "has the weight 0", "--goal", "b2 > 0")

    def test_the_weight_0_is_taken_in_a_conflict_whose_sides_end_alike(self):
        rivals = edited(forked(1, "a"), 'target="right"', 'target="left"')
        self.assert_value(1, "-", "--goal", "left == 1", "--measure", "mttf", net=rivals)
        self.assert_value(1, "-", "--goal", "left + right == 1", "--measure", "mttf",
                          net=forked(1, "a"))

    def test_the_weight_0_is_refused_where_it_may_enable_a_rival(self):
        rival = ('<transition id="rival"><timed><value>false</value></timed>' + ranked(1, 2)
                 + '</transition><arc source="left" target="rival"/>'
                 '<arc source="b" target="rival"/></net>')
        self.assert_refused(edited(forked(1), "</net>", rival), "nondeterministic", "--goal",
                            "right > 0")

    def test_a_capacity_gives_erlangs_loss_formula(self):
        self.assert_value(1 / 79, "-", *FULL, net=QUEUE)

    def test_a_rate_may_count_tokens(self):
        net = edited(edited(QUEUE, "2.0", "2 * #(P0, Default)"), "Server><value>true",
                     "Server><value>false")
        self.assert_value(1 / 79, "-", *FULL, net=net)

    def test_a_rate_parameter_can_be_set(self):
        self.assert_value(1 / 16, "-", *FULL, "-D", "arrivals=2", net=QUEUE)

    def test_the_highest_priority_fires_by_weight(self):
        self.assert_value(1 / 4, "-", "--goal", "p0 > 0", "--taboo", "p1 + p2 > 0",
                          net=race(ranked(1, 2), ranked(3, 2), ranked(50, 1)))

    def test_pages_references_and_clauses_give_the_gamblers_ruin(self):
        self.assert_value(1 / 7, "-", net=PAGES)
        self.assert_value(1 / 31, "-", "-D", "n=5", net=PAGES)
        self.assert_value(1 / 3, "-", "--goal", r'down[1 + 1] + "<b>\"=x" >= 2', net=PAGES)

    def test_what_cannot_be_expressed_is_refused_where_it_stands(self):
        for old, new, message in [
                ("Default,0", "Default,0,Red,2", ":9:7: .*colour 'Red'"),
                ('"normal"', '"reset"', ":22:5: .*'reset'"),
                ("<rate><value>2.0</value></rate>", "", ":16:5: .*no rate; add <rate>"),
                ("<rate>", "<interval/><rate>", ":13:7: .*<interval>"),
                ("P/T net", "grammar/symmetricnet", ":4:3: .*coloured"),
                ("2.0", "2,5", ":17:7: .*cannot read ',5'"),
                ("Jobs in", "Jobs&#127;in", ":7:5: .*control character"),
                ("</net>", "", "not well-formed")]:
            with self.subTest(new):
                self.assert_refused(edited(QUEUE, old, new), message, *FULL)
        self.assert_refused(race(ranked(1, 1), ""), "'t1' needs a <priority>")
        self.assert_refused(edited(PAGES, 'ref="p"', 'ref="far"'), "leads to no place")


class Files(Reading):
    def test_every_encoding_and_line_end_reads_the_same(self):
        path = self.scratch() / "queue"
        for declared, codec, end in [("UTF-8", "utf-8-sig", "\r\n"), ("UTF-16", "utf-16", "\r"),
                                     ("UTF-16", "utf-16-be", "\n"), ("ISO-8859-1", "latin-1", "\n"),
                                     ("macintosh", "mac-roman", "\r"), ("IBM850", "cp850", "\r\n")]:
            with self.subTest(codec):
                path.write_bytes(edited(QUEUE, "UTF-8", declared).replace("\n", end).encode(codec))
                self.assert_value(1 / 79, path, *FULL)

    def test_entities_are_never_expanded(self):
        self.assert_refused('<!DOCTYPE pnml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><pnml>&b;</pnml>',
                            "declares entities")
        self.assert_refused('<!DOCTYPE pnml SYSTEM "none.dtd"><pnml>&b;</pnml>', "Entity 'b'")

    def test_a_file_past_a_limit_is_refused(self):
        self.assert_refused("<pnml>" + "<page>" * 300, "limit of 200 levels")
        self.assert_refused("<pnml " + " ".join(f'a{i}=""' for i in range(200)), "limit of 100 attr")
        self.assert_refused(edited(QUEUE, "2.0", "(" * 5000), "error")


class QuotedNames(Reading):
    NET = r'''net "a net" param "rate" = 2 place "in" = 1 place "d[2]" place "a\\b"
              transition "t 1": "in" -> d[2] + "a\\b" rate "rate" goal "d[2]" > 0 measure mttf'''

    def test_a_quoted_name_stands_wherever_a_name_can(self):
        self.assert_value(1 / 4, "-", "-D", '"rate"=4', net=self.NET)

    def test_a_name_is_written_in_quotes_only_if_it_needs_them(self):
        self.assertRegex(spnrare("check", "-", net=self.NET).stdout,
                         r'"in" -> d\[2\] \+ "a\\\\b" +rate "rate"')

    def test_an_element_is_not_declared_twice(self):
        self.assert_refused('place d[1..2] place "d[2]" goal true', "both as an array")


@unittest.skipUnless(OUTSIDE.is_dir(), "needs other tools' files")
class OtherTools(Reading):
    def test_greatspns_benchmarks_have_their_published_values(self):
        self.assert_value(5.445544554455446, OUTSIDE / "philosophers.4.PNPRO", "--goal",
                          "wait1 + wait2 + wait3 + wait4 >= 4", "--measure", "mttf")
        self.assert_value(263.0295996778164, OUTSIDE / "readers-writers.pnpro", "-D", "K=5",
                          "--goal", "p_r + p_w + p_lan_r + p_lan_w > 4", "--measure", "mttf")

    def test_pipes_examples_load_with_all_their_nodes(self):
        for name in "classicgspn", "courier-protocol", "gspn1":
            path = OUTSIDE / f"pipe-{name}.xml"
            done, text = spnrare("check", path, "--goal", "false"), path.read_text("latin-1")
            self.assertIn(f"{text.count('<place ')} places, {text.count('<transition ')} trans",
                          done.stdout)

    def test_pipes_example_of_token_classes_is_refused_for_having_no_rates(self):
        done = spnrare("check", OUTSIDE / "pipe-simple-coloured-net.xml", "--goal", "P1 > 0")
        self.assertRegex(done.stderr, ":3:5: .*no transition is timed")


if __name__ == "__main__":
    unittest.main()
