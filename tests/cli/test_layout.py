"""The shape of the source tree. Each check is also tried on a small tree that must fail it."""

import graphlib
import os
import re
import shlex
import subprocess
from collections import Counter, defaultdict
from pathlib import Path

from support import ROOT, Case

LAYERS = ("model", "parser", "zones", "sim", "study", "cli")
MOST_C_FILES = 16


def sources(root, *endings):
    return sorted(path.relative_to(root) for layer in LAYERS for path in (root / layer).rglob("*")
                  if path.suffix in endings)


def includes(root, source):
    """The paths from the root of what it includes in quotes, which may be yet to be generated."""
    text = (root / source).read_text(encoding="utf-8")
    for name in re.findall(r'^\s*#\s*include\s*"(.+?)"', text, re.M):
        beside = source.parent / name
        yield Path(os.path.normpath(beside if (root / beside).exists() else name))


def top_level(path):
    return path.parts[0]


def folder(path):
    return str(path.parent)


def include_cycle(root, group_of):
    """The groups of files on some cycle of includes; empty if there is none."""
    graph = defaultdict(set)
    for source in sources(root, ".c", ".h", ".y", ".l"):
        graph[group_of(source)] |= set(map(group_of, includes(root, source))) - {group_of(source)}
    assert any(graph.values()), "no includes were found"
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return set(error.args[1])
    return set()


def crowded_folders(root):
    counts = Counter(map(folder, sources(root, ".c")))
    assert counts, "no sources were found"
    return {name: count for name, count in counts.items() if count > MOST_C_FILES}


def xml_flags():
    found = subprocess.run("pkg-config --cflags libxml-2.0", shell=True, capture_output=True,
                           encoding="utf-8", check=False)
    return shlex.split(found.stdout) or ["-I/usr/include/libxml2"]


def compile_all_headers(root):
    headers = sources(root, ".h")
    assert headers, "no headers were found"
    command = [*shlex.split(os.environ.get("CC", "cc")), "-std=c11", "-fopenmp", "-Wall", "-Werror",
               "-D_XOPEN_SOURCE=700", "-I.", *xml_flags(), "-fsyntax-only", "-xc", "-"]
    return subprocess.run(command, input="".join(f'#include "{name}"\n' for name in headers),
                          cwd=root, capture_output=True, encoding="utf-8", check=False)


class Layout(Case):
    def test_top_level_folders_include_each_other_in_no_cycle(self):
        self.assertEqual(include_cycle(ROOT, top_level), set())

    def test_subfolders_include_each_other_in_no_cycle(self):
        self.assertEqual(include_cycle(ROOT, folder), set())

    def test_no_folder_holds_more_than_16_c_files(self):
        self.assertEqual(crowded_folders(ROOT), {})

    def test_all_headers_compile_in_one_file(self):
        done = compile_all_headers(ROOT)
        self.assertEqual(done.returncode, 0, done.stderr)


class PlantedFaults(Case):
    def tree(self, files):
        root = self.scratch()
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text + "\n")
        return root

    def test_a_cycle_of_top_level_folders_is_found_though_their_subfolders_form_none(self):
        root = self.tree({"sim/a/x.c": '#include "zones/b/y.h"',
                          "zones/c/z.c": '#include "sim/d/w.h"'})
        self.assertEqual(include_cycle(root, top_level), {"sim", "zones"})
        self.assertEqual(include_cycle(root, folder), set())

    def test_a_cycle_through_the_files_of_a_top_level_folder_is_found(self):
        root = self.tree({"sim/x.h": '#include "sim/a/y.h"', "sim/a/y.c": '#include "sim/b/z.h"',
                          "sim/b/z.c": '#include "../x.h"'})
        self.assertEqual(include_cycle(root, folder), {"sim", "sim/a", "sim/b"})

    def test_a_seventeenth_c_file_is_found(self):
        root = self.tree({f"sim/{count}/{i}.c": "" for count in (16, 17) for i in range(count)})
        self.assertEqual(crowded_folders(root), {"sim/17": 17})

    def test_a_type_defined_in_two_headers_is_found(self):
        definition = "typedef struct { int count; } Part;"
        done = compile_all_headers(self.tree({"sim/a/x.h": definition, "zones/y.h": definition}))
        self.assertNotEqual(done.returncode, 0)
        self.assertIn("Part", done.stderr)
