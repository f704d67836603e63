"""Timing a whole command as a user meets it. This needs Linux or macOS."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from typing import NamedTuple

from deap_strip.errors import StripError


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # The peak of the largest process.


def run_python(*arguments: object, variables: Mapping[str, str] | None = None) -> Usage:
    """Run this Python with arguments, and raise StripError with its messages if it fails."""
    command = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as messages:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=messages, env={**os.environ, **(variables or {})}
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        if process.returncode:
            messages.seek(0)
            raise StripError(f"{' '.join(command)} failed:\n{messages.read()}")
    return Usage(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
