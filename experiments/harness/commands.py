"""Timing a whole command as a user meets it. This needs Linux or macOS."""

import os
import subprocess
import sys
from collections.abc import Mapping
from typing import NamedTuple

from deap_strip.errors import StripError

# A process's peak memory starts from its parent's. So a small process stands between us and the command.
_METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(code)
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # The peak of the largest process.


def run_python(*arguments: object, variables: Mapping[str, str] | None = None) -> Usage:
    """Run this Python with arguments, and raise StripError with its messages if it fails."""
    command = [sys.executable, *map(str, arguments)]
    meter = subprocess.run(
        [sys.executable, "-c", _METER, *command],
        capture_output=True,
        text=True,
        env={**os.environ, **(variables or {})},
    )
    if meter.returncode:
        raise StripError(f"{' '.join(command)} failed:\n{meter.stderr}")
    seconds, peak = map(float, meter.stdout.split())
    return Usage(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
