"""Replays the inputs that once broke a reader."""

from support import ROOT, Case, spnrare


class Finds(Case):
    def test_each_find_is_read_or_refused_without_a_crash(self):
        finds = sorted((ROOT / "tests/fuzz/finds").iterdir())
        self.assertTrue(finds)
        for find in finds:
            with self.subTest(find.name):
                done = spnrare("export", find, "--to", "spn", errors="replace")
                self.assertIn(done.returncode, (0, 1))
                self.assertNotRegex(done.stderr, "Sanitizer|runtime error")
