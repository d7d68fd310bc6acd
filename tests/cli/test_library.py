"""What the archive of the library refers to and holds. Each check is also tried on a small archive
that must fail it."""

import os
import re
import shlex
import subprocess
from pathlib import Path

from support import ROOT, Case

ARCHIVE = Path(os.environ.get("SPNRARE_LIBRARY", ROOT / "build/plain/libspnrare.a"))

ENDS_OR_PRINTS = r"""_?exit|_Exit|quick_exit|abort|raise|kill|v?errx?|error|stdout|stderr
    |(__)?v?printf(_chk)?|puts|putchar|perror|v?warnx?"""
# What changes the whole process, or keeps state for it.
SHARED_STATE = r"""setlocale|localeconv|signal|sigaction|atexit|setenv|putenv|chdir|umask|s?rand
    |s?random|strtok|lgamma[fl]?|localtime|gmtime|omp_set_\w+|json_set_alloc_funcs|json_object_seed
    |SuiteSparse_config|xml[A-Z]\w+"""
ALLOCATES = r"malloc|calloc|realloc|aligned_alloc|posix_memalign|strn?dup"
# None of these reaches gsl_error() with the arguments that the library gives it: a tail in (0, 0.5]
# and at most 1e5 degrees of freedom for the t distribution, and at least 1 for lngamma. Read the
# source of a function before you add it.
GSL_WITHOUT_ERRORS = r"""gsl_(cdf_(lognormal_[PQ]|ugaussian_[PQ]inv|tdist_Qinv)|sf_lngamma
    |rng_uniform|ran_(gamma|lognormal|lognormal_pdf|weibull))"""


def symbols(archive):
    """The member, name and section of each."""
    listing = subprocess.run(["nm", "-A", "--format=sysv", archive], capture_output=True,
                             encoding="utf-8", check=True).stdout
    rows = [[field.strip() for field in line.split("|")] for line in listing.splitlines()
            if "|" in line]
    assert rows, "no symbols were found"
    return [(*row[0].split(":")[-2:], row[6]) for row in rows]


def references(archive, pattern):
    return {(member, name) for member, name, section in symbols(archive)
            if section == "*UND*" and re.fullmatch(pattern, name, re.X)}


def writable(archive):
    """The sanitizers add variables of their own, whose names are reserved."""
    return {name for _, name, section in symbols(archive)
            if re.match(r"\.t?bss|\.t?data(?!\.rel\.ro)|\*COM\*", section)
            and not name.startswith(("__", "."))}


class Archive(Case):
    def test_it_neither_ends_the_process_nor_prints(self):
        self.assertEqual(references(ARCHIVE, ENDS_OR_PRINTS), set())

    def test_it_changes_nothing_that_the_process_shares(self):
        self.assertEqual(references(ARCHIVE, SHARED_STATE), set())

    def test_its_one_variable_is_the_call_under_way_in_the_thread(self):
        self.assertEqual(writable(ARCHIVE), {"current_call"})

    def test_only_the_standard_allocator_calls_malloc(self):
        self.assertEqual({member for member, _ in references(ARCHIVE, ALLOCATES)}, {"blocks.o"})

    def test_only_one_module_starts_threads(self):
        starters = references(ARCHIVE, r"GOMP_\w+|pthread_create")
        self.assertEqual({member for member, _ in starters}, {"parallel.o"})

    def test_it_calls_no_function_of_gsl_that_may_call_the_error_handler(self):
        self.assertEqual(references(ARCHIVE, r"gsl_\w+"), references(ARCHIVE, GSL_WITHOUT_ERRORS))


class PlantedFaults(Case):
    def test_an_exit_a_print_and_each_kind_of_variable_are_found(self):
        folder = self.scratch()
        (folder / "bad.c").write_text("""
            #include <stdio.h>
            #include <stdlib.h>
            int zeroed, set = 1;
            _Thread_local int own;
            const char *const NAMES[] = {"a"}, *names[] = {"a"};
            void bad(void) { fputs(NAMES[rand()], stderr); exit(1); }""")
        subprocess.run([*shlex.split(os.environ.get("CC", "cc")), "-c", "bad.c"], cwd=folder,
                       check=True)
        subprocess.run(["ar", "rcs", "bad.a", "bad.o"], cwd=folder, check=True)
        archive = folder / "bad.a"
        self.assertEqual(references(archive, ENDS_OR_PRINTS),
                         {("bad.o", "exit"), ("bad.o", "stderr")})
        self.assertEqual(references(archive, SHARED_STATE), {("bad.o", "rand")})
        self.assertEqual(writable(archive), {"zeroed", "set", "own", "names"})
