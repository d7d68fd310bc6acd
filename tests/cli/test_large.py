"""Nets too large to list: ce, sliding, the long run without regeneration, and the race of auto."""

import json
import math

from large_nets import poisson_tail, tabled_questions, tail, written_questions
from support import Case, codes, concerns, digits, spnrare, spnrare_json
from verdicts import holds

QUESTIONS = {question.name: question for question in tabled_questions() + written_questions()}
SLOW = (
    "jackson",
    "workshop",
    "trunk",
    "pipeline",
    "lost_fan",
    "fleet -D n=2000",
    "call_out unreliability",
)
FLEET = ["nets/large/fleet.spn", "-D", "n=40", "-D", "spare=4"]
SATELLITE = ["nets/large/satellite.spn", "--method", "ce", "--precision", 0.1]
SLIDING = ["nets/large/two_species.spn", "--method", "sliding"]
BIRTHS = "place x transition come: -> x rate 8 transition go: x -> rate x goal x >= 15"


def fleet_down(time):
    rates = [(0.001 * (1 + i / 40), 0.1 / (1 + i / 40)) for i in range(1, 41)]
    return tail([(1, -math.expm1(-(a + b) * time) * a / (a + b)) for a, b in rates], 5)


class Values(Case):
    def test_ce_meets_the_values_of_large_nets(self):
        for name, question in QUESTIONS.items():
            if not name.startswith(SLOW):
                with self.subTest(name):
                    self.assert_answers(question, 0.1, "--method", "ce")

    def test_aggregate_meets_the_values_of_nets_of_many_parts(self):
        nets = ("fleet -D n=200 ", "shared_crew", "generators", "storms", "cascade", "switchover")
        for name, question in QUESTIONS.items():
            if name.startswith(nets):
                with self.subTest(name):
                    self.assert_answers(question, 0.1, "--method", "aggregate")

    def test_auto_finds_the_method_that_does_best(self):
        for name, method in (
            ("motility", "ce"),
            ("satellite", "exact"),
            ("shared_crew", "aggregate"),
            ("lost_fan unavailability", "exact"),
        ):
            with self.subTest(name):
                self.assertEqual(self.assert_answers(QUESTIONS[name], 0.1)["method"], method)

    def test_the_result_names_the_runner_up(self):
        asked = [*QUESTIONS["shared_crew"].arguments, "--precision", 0.02, "--seed", 1]
        self.assertIn("pilot runs favoured it over", spnrare(*asked).stdout)

    def test_auto_sees_that_a_goal_is_not_rare_whatever_the_rates(self):
        result = self.result(
            *QUESTIONS["shared_crew"].arguments,
            "--goal",
            "down[1] + down[40] >= 1 or sum(i in 1..40: down[i]) > 30",
            "--measure",
            "unreliability(50)",
            "--precision",
            0.02
        )
        self.assertEqual(result["method"], "mc")
        self.assert_meets(result, -math.expm1(-50 * 0.002 * (1.1 + 5)))

    def test_a_slow_mode_counts_in_the_long_run(self):
        self.assert_answers(QUESTIONS["lost_fan unavailability"], 0.1, "--method", "ce")

    def test_a_part_that_is_seldom_lost_in_training_still_counts(self):
        question = QUESTIONS["voters unavailability"]
        for seed in range(1, 5):
            self.assert_answers(question, 0.1, "--method", "ce", "--seed", seed)

    def test_a_loss_for_good_may_come_late_in_the_mission(self):
        question = QUESTIONS["lost_fan unreliability(87600)"]
        result = self.result(*question.arguments, "--method", "ce", "--runs", 1500)
        self.assert_meets(result, question.value)
        self.assertEqual(concerns(result), [])

    def test_an_alternative_that_comes_by_way_of_another_counts(self):
        """Once a has come, b soon follows. By itself, b is far rarer."""
        net = """place a place b transition first: -> a when a == 0 rate 1e-5
            transition second: -> b when b < 2 rate 5 * a + 1e-4 goal b == 2 or a == 1"""
        alone = 1 - math.exp(-3e-4) * (1 + 3e-4)
        self.assert_meets(
            self.result(
                "-",
                "--measure",
                "point_unavailability(3)",
                "--method",
                "ce",
                "--precision",
                0.03,
                net=net,
            ),
            1 - math.exp(-3e-5) * (1 - alone),
        )

    def test_downtime_over_a_limit(self):
        """Nothing is mended, so the limit is passed if the failure comes early enough."""
        question = QUESTIONS["bearings unreliability(1000)"]
        self.assert_answers(
            question._replace(arguments=["-", "--measure", "downtime_over(1300, 300)"]),
            0.1,
            "--method",
            "ce",
        )

    def test_splitting_and_plain_runs_need_no_table_and_no_regeneration(self):
        values = {
            "unavailability": fleet_down(math.inf),
            "point_unavailability(20)": fleet_down(20),
            "interval_unavailability(20)": sum(fleet_down((i + 0.5) / 10) for i in range(200))
            / 200,
        }
        for measure, value in values.items():
            for method in ("mc", "restart") + (
                ("fixed-effort", "fixed-success") if "(" in measure else ()
            ):
                with self.subTest(measure=measure, method=method):
                    self.assert_meets(
                        self.result(
                            *FLEET, "--measure", measure, "--method", method, "--precision", 0.15
                        ),
                        value,
                    )

    def test_the_sliding_window_and_its_runs(self):
        def down_at(time):
            return poisson_tail(-8 * math.expm1(-time), 15)

        mean = sum(down_at((i + 0.5) / 500) for i in range(2000)) / 2000
        for measure, value in ("point_unavailability(4)", down_at(4)), (
            "interval_unavailability(4)",
            mean,
        ):
            for precision in 0.01, 0.0002:
                result = self.result(
                    "-",
                    "--measure",
                    measure,
                    "--method",
                    "sliding",
                    "--precision",
                    precision,
                    net=BIRTHS,
                )
                self.assertTrue(result["bounds"][0] <= value <= result["bounds"][1], result)
                self.assertAlmostEqual(result["estimate"], value, delta=4 * result["std_error"])

    def test_runs_make_up_for_what_the_window_loses(self):
        result = self.result(*SLIDING)
        self.assertGreater(result["runs"], 0)
        self.assert_meets(result, poisson_tail(16, 28))

    def test_auto_bounds_an_infinite_chain_of_two_dimensions(self):
        net = """place a = 10 place b goal a > 5 and b > 5 measure unreliability(10)
            transition make_a: -> a rate 30 / (1 + b^10) transition lose_a: a -> rate a
            transition make_b: -> b rate 30 / (1 + a^10) transition lose_b: b -> rate b"""
        result = self.result("-", net=net)
        self.assertEqual(result["method"], "bounds")
        # By uniformisation, with both places cut at 110.
        self.assertAlmostEqual(result["estimate"] / 3.7600025e-44, 1, delta=0.01)

    def test_the_sliding_window_takes_a_horizon_of_0(self):
        asked = ["-", "--measure", "point_unavailability(0)", "--method", "sliding"]
        self.assertEqual(self.result(*asked, net=BIRTHS)["estimate"], 0)


class Doubts(Case):
    def test_a_firing_that_nothing_undoes_is_named(self):
        net = """place down[1..2] place burnt
            transition fail[i in 1..2]: -> down[i] when down[i] == 0 rate 1e-3 * (1 + 9 * burnt)
            transition mend[i in 1..2]: down[i] -> rate 1
            transition burn: -> burnt when burnt == 0 and down[1] + down[2] == 2 rate 1e-6
            goal down[1] + down[2] == 2"""
        result = self.result(
            "-", "--measure", "unavailability", "--method", "ce", "--precision", 0.1, net=net
        )
        self.assertIn("'burn'", result["warnings"][codes(result).index("irreversible")]["message"])

    def test_a_net_with_no_long_run_is_refused(self):
        net = "place x transition come: -> x rate 2 transition go: x -> rate 1 goal x == 3"
        self.assert_fails(
            1, ["long run", "'x'"], "-", "--measure", "unavailability", "--method", "ce", net=net
        )

    def test_the_time_limit_leaves_an_interval_that_holds_the_value(self):
        """No machine reaches this precision. A slow one needs a longer limit to get anywhere. The
        limit decides how many runs there are, so the interval leaves chance no room."""
        asked = [*FLEET, "--measure", "point_unavailability(20)", "--precision", 1e-9]
        for method in ("auto", "ce", "restart", "mc"):
            for seconds in (0.25 * 2**doublings for doublings in range(10)):
                options = ["--method", method, "--sample", "--confidence", 0.999999]
                result = self.result(*asked, *options, "--time-limit", seconds)
                self.assertIn("time-limit", codes(result))
                if result["interval"][1] < 2 * result["interval"][0]:
                    break
            self.assertLess(result["interval"][1], 2 * result["interval"][0], result)
            self.assertTrue(holds(result, fleet_down(20)), result)

    def test_a_time_limit_that_leaves_no_runs_claims_no_value(self):
        for method in ("auto", "ce", "restart", "mc"):
            asked = [*QUESTIONS["jackson"].arguments, "--method", method, "--time-limit", 1e-9]
            result = self.result(*asked)
            self.assertIn("time-limit", codes(result))
            self.assertEqual((result["hits"], result["interval"]), (0, [0, 1]))


class Repeatable(Case):
    def test_threads_change_no_digit(self):
        for asked in (
            SATELLITE,
            SLIDING,
            [*QUESTIONS["shared_crew"].arguments, "--precision", 0.05],
            [*FLEET, "--measure", "unreliability(20)", "--precision", 0.05],
            [
                *FLEET,
                "--method",
                "aggregate",
                "--measure",
                "unreliability(20)",
                "--precision",
                0.05,
            ],
            [*FLEET, "--method", "restart", "--precision", 0.2],
        ):
            self.assertEqual(
                digits(self.result(*asked, "--threads", 1)),
                digits(self.result(*asked, "--threads", 3)),
            )

    def test_a_table_that_is_emptied_within_runs_changes_no_digit(self):
        asked = [
            *FLEET,
            "--measure",
            "interval_unavailability(2000)",
            "--method",
            "sfb",
            "--runs",
            200,
            "--zone-budget",
            0.01,
            "--threads",
            1,
        ]
        self.assertEqual(digits(self.result(*asked, "--memory", 1)), digits(self.result(*asked)))

    def test_results_of_ce_aggregate_and_sliding_merge(self):
        for asked, value in (
            (SATELLITE, QUESTIONS["satellite"].value),
            (SLIDING, poisson_tail(16, 28)),
            ([*FLEET, "--method", "ce", "--precision", 0.1], fleet_down(math.inf)),
            ([*FLEET, "--method", "aggregate", "--precision", 0.1], fleet_down(math.inf)),
        ):
            files = [self.scratch() / "result.json" for _ in range(2)]
            for seed, file in enumerate(files):
                self.assertEqual(spnrare(*asked, "--seed", seed, "-o", file).returncode, 0)
            (merged,) = spnrare_json("merge", *files)["results"]
            self.assertEqual(
                merged["runs"],
                sum(json.loads(file.read_text())["results"][0]["runs"] for file in files),
            )
            self.assert_meets(merged, value)
