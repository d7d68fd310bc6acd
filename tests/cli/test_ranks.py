"""Runs the MPI build, which SPNRARE_MPI names, on one host.

SPNRARE_MPIRUN names the launcher of the same MPI library, if that is not `mpirun`.
"""

import json
import os
import subprocess
import unittest

from support import ROOT, Case, digits, spnrare_json

PROGRAM = os.environ.get("SPNRARE_MPI")
LAUNCHER = os.environ.get("SPNRARE_MPIRUN", "mpirun")
# Open MPI needs these; MPICH ignores them.
ONE_HOST = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1",
            "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
            "OMPI_MCA_btl": "self,vader", "OMPI_MCA_pml": "ob1", "OMPI_MCA_mpi_yield_when_idle": "1"}


def mpirun(ranks, *arguments, net=""):
    return subprocess.run([LAUNCHER, "-n", str(ranks), PROGRAM, *map(str, arguments)],
                          input=net, capture_output=True, encoding="utf-8", cwd=ROOT, timeout=120,
                          env={**os.environ, **ONE_HOST}, check=False)


@unittest.skipUnless(PROGRAM, "SPNRARE_MPI is not set")
class Ranks(Case):
    def assert_equal_digits(self, *arguments, ranks=(4,), net=""):
        arguments = (*arguments, "--seed", 5, "--threads", 1)
        alone = [digits(result) for result in spnrare_json(*arguments, net=net)["results"]]
        self.assertTrue(all(result["runs"] for result in alone))
        for count in ranks:
            done = mpirun(count, *arguments, "--json", net=net)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertEqual([digits(result) for result in json.loads(done.stdout)["results"]], alone)

    def test_blocks_are_shared(self):
        self.assert_equal_digits("nets/tandem.spn", "-D", "n=10", "--method", "zone",
                                 "--precision", 0.002, ranks=(1, 2, 4))

    def test_the_points_of_a_sweep_are_shared(self):
        self.assert_equal_digits("nets/tandem.spn", "-D", "n=2..10", "--method", "path", ranks=(1, 2, 4))

    def test_a_sweep_of_fewer_points_than_ranks(self):
        self.assert_equal_digits("nets/tandem.spn", "-D", "n=3,4", "--method", "zone", "--runs", "1e6")

    def test_the_properties_of_a_file_are_shared(self):
        self.assert_equal_digits("tests/formats/pump.jani", "-D", "T=1", "--method", "mc",
                                 "--precision", 0.05, ranks=(2, 4))

    def test_curves_are_shared_by_runs_and_by_points(self):
        asked = ["nets/tandem.spn", "--measure", "unreliability(9)", "--curve", 3, "--method", "mc"]
        self.assert_equal_digits(*asked, "-D", "eps=0.3", "--runs", "1e5", ranks=(2,))
        self.assert_equal_digits(*asked, "-D", "eps=0.3,0.4", "--runs", "1e4", ranks=(2,))

    def test_measures_of_several_parts(self):
        self.assert_equal_digits("nets/database.spn", "--measure", "unavailability", "--measure", "mttf",
                                 "--method", "path", "--sensitivity", "mu", "--runs", "5e4")

    def test_splitting(self):
        self.assert_equal_digits("nets/tandem.spn", "-D", "eps=0.3", "--method", "restart", "--runs", "5e4")

    def test_the_race_and_what_ce_learns(self):
        self.assert_equal_digits("nets/large/motility.spn", "--precision", 0.02, ranks=(2,))
        self.assert_equal_digits("nets/large/shared_crew.spn", "--precision", 0.02, ranks=(2,))

    def test_the_runs_of_aggregate(self):
        self.assert_equal_digits("nets/large/shared_crew.spn", "--method", "aggregate", ranks=(2,))

    def test_the_runs_from_a_sliding_window(self):
        self.assert_equal_digits("nets/large/two_species.spn", "--method", "sliding", ranks=(2,))

    def test_every_rank_gets_standard_input(self):
        self.assert_equal_digits("-", "--method", "zone", net=(ROOT / "nets/tandem.spn").read_text())

    def test_every_rank_gets_the_properties_or_learns_that_they_are_missing(self):
        asked = ["nets/servers.prism", "-D", "N=2", "--method", "path", "--runs", 500, "--properties"]
        self.assert_equal_digits(*asked, "nets/servers.props", "--property", "downtime", ranks=(2,))
        done = mpirun(2, *asked, "missing.props", "--goal", "lost")
        self.assertEqual((done.returncode, done.stderr.count("error:")), (1, 1), done.stderr)

    def test_an_error_is_told_once(self):
        done = mpirun(2, "-", net="place a\ngoal b > 1\n")
        self.assertEqual(done.returncode, 1)
        self.assertEqual(done.stderr.count("error:"), 1, done.stderr)

    def test_the_time_limit_ends_every_rank(self):
        done = mpirun(4, "nets/tandem.spn", "--method", "zone", "--runs", "1e14", "--time-limit", 1, "--json")
        self.assertIn("time-limit", done.stdout)
