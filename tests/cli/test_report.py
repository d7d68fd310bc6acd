"""The HTML report, as text and as a browser shows it."""

import html
import json
import os
import pty
import re
import shutil
import subprocess
import unittest

from support import PROGRAM, ROOT, Case, spnrare

HEADINGS = ["Results", "The net", "The zone graph", "A map of the zones", "The likeliest routes to failure",
            "The methods side by side", "How this was made"]

ODD = r'''param eps = 0.01 place "<b>\"=x" = 1 place y
    transition "</svg><script>": -> "<b>\"=x" rate eps  transition out: "<b>\"=x" -> y rate 1
    transition gone: y -> rate 1  goal "<b>\"=x" >= 3 taboo "<b>\"=x" + y == 0'''

# Writes what the page has laid out into its title.
PROBE = """<script>document.title = JSON.stringify({
    headings: [...document.querySelectorAll('h2')].map(h => h.innerText),
    pictures: [...document.querySelectorAll('svg')].filter(s => s.getBoundingClientRect().height > 50).length,
    first: document.querySelector('.value').innerText,
    overflows: document.documentElement.scrollWidth > innerWidth})</script>"""


class Report(Case):
    def page(self, *arguments, **options):
        path = self.scratch() / "report.html"
        done = spnrare("report", *arguments, "--seed", 7, "--time-limit", 30, "--precision", 0.05, "-o", path, **options)
        self.assertEqual(done.returncode, 0, done.stderr)
        return path.read_text()

    def test_the_sections_come_in_order_and_need_no_network(self):
        page = self.page("nets/tandem.spn")
        self.assertEqual(re.findall("<h2>(.*?)</h2>", page), HEADINGS)
        self.assertNotRegex(page, r"<script|<link|<img|src=|@import|href=.http")
        self.assertRegex(page, r"spnrare report nets/tandem.spn .*Seed 7, spnrare \d")
        # (eps / (1 + eps))^2 to queue three, 1 / (1 + eps) to start, and (eps / (1 + eps + eps^2))^2.
        self.assertRegex(page, r"fail × 2, then phase1 × 3</td><td>9\.51e-9")

    def test_the_progress_line_of_a_terminal_leaves_the_axis_labels_alone(self):
        path = self.scratch() / "report.html"
        command = [PROGRAM, "report", "nets/tandem.spn", "--methods", "zone", "--runs", "1000", "-o", path]
        terminal, errors = pty.openpty()
        self.addCleanup(os.close, terminal)
        self.addCleanup(os.close, errors)
        subprocess.run(command, cwd=ROOT, stderr=errors, env=os.environ | {"TERM": "xterm"}, timeout=300, check=True)
        self.assertEqual(re.findall(r"rotate\(-90\)'[^>]*>(.*?)</text>", path.read_text()),
                         ["x2", "reach"])

    def test_a_warning_comes_before_the_results(self):
        page = self.page("nets/tandem.spn", "--method", "mc", "--runs", 100)
        self.assertLess(page.index("none of the 100 runs"), page.index("<table>"))

    def test_a_sweep_is_plotted_with_a_line_for_each_other_value(self):
        page = self.page("nets/tandem.spn", "-D", "eps=0.1,0.01", "-D", "n=3..6", "--methods", "zone")
        self.assertEqual(page.split("<h2>Sweep</h2>")[1].count("<polyline"), 2)

    def test_a_curve_is_plotted_with_its_band_and_compared_at_its_end(self):
        page = self.page("nets/database.spn", "--measure", "unreliability(840)", "--curve", 5, "--methods", "mc")
        plot = page.split("<h2>Over time: unreliability(840)</h2>")[1].split("<h2>")[0]
        self.assertEqual(len(re.search("<polygon[^>]*points='(.*?)'", plot)[1].split()), 10)
        self.assertEqual(re.findall("<h3>(unrel.*?)</h3>", page), ["unreliability(840)"])

    def test_a_negative_reward_is_plotted_and_its_text_stays_text(self):
        net = 'place "<b>" = 1 transition t: "<b>" -> rate 1 measure accumulated(-"<b>", 2)'
        page = self.page("-", "--curve", 4, "--method", "mc", "--runs", 3, net=net)
        line = re.search("<polyline[^>]*points='(.*?)'", page.split("Over time")[1])[1].split()
        self.assertEqual(len(line), 4)
        self.assertIn("<b>Warning</b> for accumulated(", page)
        self.assertEqual(page.count("<b>"), page.count("</b>"))
        self.assertNotIn("The zone graph", page)

    def test_without_graphviz_it_says_what_is_missing(self):
        page = self.page("nets/tandem.spn", "--methods", "zone", env=os.environ | {"PATH": str(self.scratch())})
        self.assertEqual(len(re.findall("picture is missing.*Graphviz", page)), 2)
        self.assertIn("<rect", page)

    def test_names_stay_text(self):
        page = self.page("-", "--methods", "zone", net=ODD)
        self.assertNotRegex(page, r'<b>"|<script')
        self.assertIn("&#60;b&#62;&#34;=x", page)

    @unittest.skipUnless(shutil.which("chromium"), "there is no chromium")
    def test_a_browser_shows_the_result_and_four_pictures(self):
        folder = self.scratch()
        (folder / "page.html").write_text(self.page("nets/tandem.spn") + PROBE)
        shown = subprocess.run(
            ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
             "--disable-background-networking", "--disable-component-update", "--disable-sync",
             *["--no-sandbox"] * (os.geteuid() == 0), f"--user-data-dir={folder / 'profile'}",
             "--window-size=1100,900", "--dump-dom", (folder / "page.html").as_uri()],
            capture_output=True, encoding="utf-8", timeout=120, check=True).stdout
        self.assertEqual(json.loads(html.unescape(re.search("<title>(.*?)</title>", shown)[1])),
                         {"headings": HEADINGS, "pictures": 4, "first": "1.01e-8", "overflows": False})
