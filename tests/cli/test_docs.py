"""Runs the `console` examples of the README and the manual.

Each `$ ` line is run in a scratch folder, and the lines after it must be its output. Times, and what
follows them on a line, may differ; `...` stands for any lines. A `spn` block whose first line is a
comment with a file's name is saved under that name.
"""

import os
import re
import subprocess

from support import PROGRAM, ROOT, Case

TIME = re.compile(r"\b\d+(\.\d+)? m?s\b.*")


def steady(text):
    return "".join(" ".join(TIME.sub("TIME", line).split()) + "\n" for line in text.splitlines())


class Examples(Case):
    def run_page(self, page):
        folder = self.scratch()
        (folder / "nets").symlink_to(ROOT / "nets")
        (folder / "spnrare").symlink_to(PROGRAM)
        path = {"PATH": f"{folder}:{os.environ['PATH']}"}
        count = 0
        for kind, block in re.findall(r"^```(spn|console)\n(.*?)^```", page.read_text(), re.M | re.S):
            if kind == "spn":
                if name := re.match(r"# (\S+\.spn)\n", block):
                    (folder / name[1]).write_text(block)
                continue
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
                count += 1
                with self.subTest(page=page.name, command=command):
                    done = subprocess.run(command, shell=True, cwd=folder, env=os.environ | path,
                                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                          encoding="utf-8", timeout=300, check=False)
                    pattern = re.escape(steady(shown)).replace(re.escape("...\n"), r"(.*\n)*")
                    self.assertTrue(re.fullmatch(pattern, steady(done.stdout)), done.stdout)
        return count

    def test_the_examples_print_what_the_pages_show(self):
        pages = [ROOT / "README.md", *sorted((ROOT / "doc").glob("*.md"))]
        self.assertGreater(sum(map(self.run_page, pages)), 5)
