"""A few seeds of the calibration. All lines together tell what one alone could not."""

import calibration
from support import Case
from verdicts import EXCUSED, SAMPLE, Tally

SLOW = ("group_repair", "fixed_service", "database n=6")


class Calibration(Case):
    def assert_hold(self, trials, seeds):
        """Of 60 results or more that hold 95% of the time, under 85% hold once in 1,000 times."""
        total = Tally()
        for trial in trials:
            verdicts = calibration.score(trial, seeds).verdicts
            total += verdicts
            with self.subTest(calibration.label(trial.row), measure=trial.row.measure):
                self.assertGreater(verdicts["held"], 0, verdicts)
                self.assertEqual(verdicts["refused"] + verdicts["empty"], 0, verdicts)
        self.assertGreaterEqual(total.total(), 60)
        self.assertGreaterEqual(total.share("held"), 0.85, total)

    def test_the_default_without_solvers_holds_the_references(self):
        self.assert_hold(
            [
                trial
                for trial in calibration.sample_trials()
                if not calibration.label(trial.row).startswith(SLOW)
                and (trial.row.measure != "mttf" or trial.row.net not in ("coverage", "database"))
            ],
            4,
        )

    def test_the_default_without_solvers_holds_rewards(self):
        self.assert_hold([each for each in calibration.reward_trials() if each.method == SAMPLE], 6)

    def test_a_named_sampler_holds_a_reward_or_warns_or_refuses(self):
        """With one seed each, the intervals leave chance no room."""
        total = Tally()
        for trial in calibration.reward_trials():
            if trial.method == SAMPLE:
                continue
            sure = trial._replace(options=("--confidence", 0.9999, "--precision", 0.2))
            score = calibration.score(sure, 1)
            if not calibration.is_refused_by_right(trial, score):
                total += score.verdicts
                with self.subTest(trial.row.net, measure=trial.row.measure, method=trial.method):
                    self.assertEqual(score.share("held", *EXCUSED), 1, score)
        self.assertLessEqual(total.share(*EXCUSED), 0.15, total)

    def test_intervals_of_reach_hold_the_truth_or_warn(self):
        """30 seeds: a true rate of 92% gives fewer than 23 once in 500 times."""
        for trial in calibration.reach_trials():
            label = calibration.label(trial.row)
            if label in ("multicomponent n=3 eps=0.001", "tandem n=3 eps=0.1"):
                excuses = ["warned"] if calibration.is_misled(trial) else []
                share = calibration.score(trial, 30).share("held", *excuses)
                self.assertGreaterEqual(share, 23 / 30, trial)

    def test_warning_always_does_not_pass(self):
        for trial in calibration.reach_trials():
            for excuse in ["unconfirmed"] if calibration.is_misled(trial) else EXCUSED:
                score = calibration.Score(Tally({"held": 80, excuse: 20}), 0)
                self.assertFalse(calibration.is_met(trial, score), trial)
            self.assertFalse(calibration.is_met(trial, calibration.Score(Tally(refused=100), 0)))
            self.assertTrue(calibration.is_met(trial, calibration.Score(Tally(held=100), 0)))
