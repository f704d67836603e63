import os

from support import ROOT, python


def test_no_kernel_reads_or_writes_outside_its_arrays():
    files = ["tests/search/test_steps.py", "tests/test_objectives.py", "tests/operators/test_variation.py"]
    outcome = python(
        "-m", "pytest", "-q", "-x", *files, cwd=ROOT, env=os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    )
    assert outcome.returncode == 0, outcome.stdout[-3000:]
