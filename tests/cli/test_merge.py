"""Pools saved results."""

import json
import math

from support import ROOT, Case, codes, references, spnrare, spnrare_json

ZONE = ["nets/tandem.spn", "--method", "zone", "--runs", "1e4"]


class Merge(Case):
    def saved(self, seed, *arguments, net=None):
        path = self.scratch() / f"{seed}.json"
        done = spnrare(*arguments, "--seed", seed, "-o", path, net=net)
        self.assertEqual(done.returncode, 0, done.stderr)
        return path

    def test_results_are_weighed_by_their_runs(self):
        files = [self.saved(1, *ZONE), self.saved(2, *ZONE, "--runs", "3e4")]
        small, large = (json.loads(file.read_text())["results"][0] for file in files)
        (pool,) = spnrare_json("merge", *files)["results"]
        self.assertEqual(pool["runs"], 40000)
        self.assertAlmostEqual(pool["estimate"] / (small["estimate"] + 3 * large["estimate"]), 0.25, 12)
        self.assertAlmostEqual(pool["std_error"] / math.hypot(small["std_error"], 3 * large["std_error"]),
                               0.25, 3)

    def test_a_pool_meets_the_reference_for_each_kind_of_measure(self):
        for measure, net in (("reach", "tandem"), ("unavailability", "database"), ("mttf", None)):
            row = references(measure, nets=net and [net])[0]
            asked = [*row.arguments, "--measure", measure, "--method", "path", "--runs", "1e4"]
            files = [self.saved(seed, *asked) for seed in range(4)]
            self.assert_meets(spnrare_json("merge", *files)["results"][0], row.value)

    def test_values_beyond_a_double(self):
        asked = [*ZONE, "-D", "n=60", "-D", "eps=1e-4"]
        files = [self.saved(seed, *asked) for seed in (1, 2)]
        logs = sorted(json.loads(file.read_text())["results"][0]["log10_estimate"] for file in files)
        (pool,) = spnrare_json("merge", *files)["results"]
        self.assertIsNone(pool["estimate"])
        self.assertTrue(logs[0] <= pool["log10_estimate"] <= logs[1])

    def test_a_warning_is_kept(self):
        files = [self.saved(seed, *ZONE, "--method", "mc") for seed in (1, 2)]
        self.assertEqual(codes(spnrare_json("merge", *files)["results"][0]),
                         codes(json.loads(files[0].read_text())["results"][0]))
        self.assertEqual(spnrare("merge", *files, "--strict").returncode, 3)

    def test_so_is_one_whose_code_is_unknown(self):
        files = [self.saved(seed, *ZONE) for seed in (1, 2, 3)]
        given = [{"code": code, "message": f"about {code}"} for code in ("new-doubt", "a,b")]
        for file, warnings in zip(files, (given[:1], [], given)):
            document = json.loads(file.read_text())
            document["results"][0]["warnings"] = warnings
            file.write_text(json.dumps(document))
        self.assertEqual(spnrare_json("merge", *files)["results"][0]["warnings"], given)
        done = self.assert_fails(3, ["about new-doubt", "about a,b"], "merge", *files, "--strict", "--csv")
        self.assertTrue(done.stdout.endswith(',"new-doubt a,b"\n'), done.stdout)

    def edited(self, path, **fields):
        document = json.loads(path.read_text())
        for name, value in fields.items():
            logarithm = list(map(math.log10, value)) if isinstance(value, list) else math.log10(value)
            document["results"][0].update({name: value, f"log10_{name}": logarithm})
        path.write_text(json.dumps(document))
        return path

    def test_parts_that_disagree_are_warned_of_and_covered(self):
        files = [self.saved(seed, *ZONE) for seed in (1, 2)]
        self.assertEqual(codes(spnrare_json("merge", *files)["results"][0]), [])
        value = json.loads(files[0].read_text())["results"][0]["estimate"]
        self.edited(files[1], estimate=3 * value, interval=[2.9 * value, 3.1 * value])
        (pool,) = spnrare_json("merge", *files)["results"]
        self.assertIn("contradicted", codes(pool))
        self.assertTrue(pool["interval"][0] < value and pool["interval"][1] > 3 * value)

    def test_a_pool_keeps_within_the_bounds_of_each_part(self):
        files = [self.saved(seed, *ZONE) for seed in (1, 2)]
        value = json.loads(files[0].read_text())["results"][0]["estimate"]
        bounds = [value * (1 - 1e-5), value * (1 + 1e-5)]
        self.edited(files[0], bounds=bounds)
        for order in files, files[::-1]:
            (pool,) = spnrare_json("merge", *order)["results"]
            for found in pool["estimate"], *pool["interval"]:
                self.assertAlmostEqual(found / value, 1, delta=1.001e-5)

    def test_other_questions_are_refused(self):
        first = self.saved(1, *ZONE)
        for phrase, change in (("parameters", ["-D", "n=4"]), ("measures", ["--measure", "reach(5)"]),
                               ("goals", ["--goal", "x2 >= 2"]), ("methods", ["--method", "path"])):
            self.assert_fails(1, ["different", phrase], "merge", first, self.saved(2, *ZONE, *change))
        other = self.saved(2, "nets/multicomponent.spn", *ZONE[1:])
        self.assert_fails(1, ["different nets"], "merge", first, other)

    def test_a_seed_counts_once_even_inside_a_pool(self):
        files = [self.saved(seed, *ZONE) for seed in (1, 2)]
        pool = self.scratch() / "pool.json"
        spnrare("merge", *files, "-o", pool)
        self.assert_fails(1, ["seed 1"], "merge", files[0], files[0])
        self.assert_fails(1, ["seed 2"], "merge", pool, files[1])

    def test_bad_files_are_named(self):
        good = self.saved(1, *ZONE).read_text()
        bad = self.scratch() / "bad.json"
        for text in ("", good[:200], "[]", good.replace('"runs"', '"r"'), good.replace(": 1,", ": 2,", 1),
                     good.replace('"zone"', '"Zone"'), good.replace('"warnings": []', '"warnings": 0')):
            bad.write_text(text)
            self.assert_fails(1, ["bad.json"], "merge", bad)

    def test_a_stored_result_of_version_1_opens_whole_however_it_was_saved(self):
        text = (ROOT / "tests/formats/result-1.json").read_text()
        copy = self.scratch() / "copy.json"
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            copy.write_bytes(text.replace("\n", "\r\n").encode(encoding))
            self.assert_holds(spnrare_json("merge", copy), json.loads(text))

    def assert_holds(self, opened, stored):
        if isinstance(stored, dict):
            for key, value in stored.items():
                self.assert_holds(opened[key], value)
        elif isinstance(stored, list):
            for pair in zip(opened, stored, strict=True):
                self.assert_holds(*pair)
        elif isinstance(stored, float):
            self.assertTrue(math.isclose(opened, stored, rel_tol=1e-9), (opened, stored))
        else:
            self.assertEqual(opened, stored)
