"""A damaged file is read or refused, and never crashes a reader."""

import random

from support import ROOT, Case, spnrare

SAMPLES = ["nets/database.spn", "tests/formats/pages.pnml", "tests/formats/queue.xml",
           "tests/formats/repair.pnpro", "tests/formats/ring.pnpro", "tests/formats/pump.jani",
           "tests/formats/result-1.json", "tests/formats/gates.dft", "tests/formats/features.prism"]
OPTIONS = {"queue.xml": ["--goal", "true"], "repair.pnpro": ["-D", "N=2", "--goal", "true"],
           "ring.pnpro": ["--goal", "true"], "pump.jani": ["--property", "life"],
           "features.prism": ["--property", "soon"]}


class Damage(Case):
    def assert_survives(self, path):
        """Returns whether it was read."""
        command = ["merge"] if path.suffix == ".json" else ["export", "--to", "spn"]
        done = spnrare(*command, path, *OPTIONS.get(path.name, []), errors="replace")
        self.assertIn(done.returncode, (0, 1), path.read_bytes())
        self.assertNotRegex(done.stderr, "Sanitizer|runtime error")
        if done.returncode:
            self.assertRegex(done.stderr, r"error: \S+ \S+", path.read_bytes())
        else:
            self.assertTrue(done.stdout)
        return not done.returncode

    def test_seeded_damage_and_the_finds_of_the_fuzzers(self):
        chance, folder = random.Random(1), self.scratch()
        for sample in (ROOT / name for name in SAMPLES):
            whole, read = sample.read_bytes(), []
            self.assertTrue(self.assert_survives(sample))
            for _ in range(25):
                at, source = chance.randrange(len(whole)), chance.randrange(len(whole))
                patch = whole[source:source + chance.randrange(4)]
                (folder / sample.name).write_bytes(whole[:at] + patch + whole[at + chance.randrange(4):])
                read.append(self.assert_survives(folder / sample.name))
            self.assertEqual(set(read), {True, False}, sample.name)
        for find in ROOT.glob("tests/fuzz/finds/*"):
            self.assert_survives(find)
