"""Stops a run at a known point, by what it writes under --verbose."""

import fcntl
import os
import subprocess

from support import PROGRAM, ROOT

SAVED = "the state is saved"
PIPE_BYTES = 4096


def stop(arguments, phrase, ending):
    """Sends the signal `ending` once the run has written a line with `phrase`. The run cannot write
    more than PIPE_BYTES beyond that line before it has the signal."""
    reading, writing = os.pipe()
    fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
    command = [PROGRAM, *map(str, arguments), "--threads", "1", "--verbose"]
    with subprocess.Popen(command, cwd=ROOT, stderr=writing) as process:
        os.close(writing)
        with open(reading, "rb", buffering=0) as messages:
            assert any(phrase.encode() in line for line in messages), f"it never wrote '{phrase}'"
            process.send_signal(ending)
            messages.readall()
