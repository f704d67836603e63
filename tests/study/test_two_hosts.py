"""SCOOP on two hosts that this test makes as network namespaces. Needs root and DEAP_STRIP_TWO_HOSTS=1."""

import os
import subprocess
import sys

import pytest
from support import RUN, started

from deap_strip.study import read_results, read_study, run_study

pytestmark = pytest.mark.skipif(
    not os.getenv("DEAP_STRIP_TWO_HOSTS"), reason="opt-in: DEAP_STRIP_TWO_HOSTS=1"
)

ORIGIN, REMOTE = "10.213.0.1", "10.213.0.2"
OPERATORS = """
import os, pathlib
from deap_strip.operators import mut_paper

def noted(individual, notes, private):
    pathlib.Path(notes, f"{os.stat('/proc/self/ns/net').st_ino}-{bool(os.listdir(private))}").touch()
    return mut_paper(individual)
"""


@pytest.fixture
def hosts():
    names = [f"deap-strip-{os.getpid()}-{side}" for side in "ab"]

    def ip(command):
        subprocess.run(["ip", *command.split()], check=True)

    try:
        for name in names:
            ip(f"netns add {name}")
        ip(f"link add wire netns {names[0]} type veth peer name wire netns {names[1]}")
        for name, address in zip(names, (ORIGIN, REMOTE), strict=True):
            for command in (f"address add {address}/24 dev wire", "link set wire up", "link set lo up"):
                ip(f"-n {name} {command}")
        yield names
    finally:
        for name in names:
            subprocess.run(["ip", "netns", "delete", name], check=False)


def test_a_remote_worker_needs_neither_the_inputs_nor_the_results(hosts, tmp_path):
    private, notes = tmp_path / "private", tmp_path / "notes"
    private.mkdir()
    notes.mkdir()
    (private / "ops.py").write_text(OPERATORS)
    (private / "parts.csv").write_text("length,width,qty\n7,5,9\n4,3,8")
    study = private / "study.toml"
    study.write_text(
        "instances = [{ file = 'parts.csv', width = 17 }]\nruns = 16\ngenerations = 100\n"
        f"[variants.a]\nmutate = {{ use = 'ops.py:noted', notes = '{notes}', private = '{private}' }}"
    )
    (tmp_path / "hosts").write_text(f"{ORIGIN} 1\n{REMOTE} 1\n")
    # Stands in for ssh. On the remote host, the private folder is empty.
    login = tmp_path / "login"
    login.write_text(
        f'#!/bin/sh\nwhile [ "$1" != {REMOTE} -a "$1" != {ORIGIN} ]; do shift; done\nhost=$1; shift\n'
        f'[ $host = {ORIGIN} ] && exec sh -c "$*"\n'
        f'exec ip netns exec {hosts[1]} sh -c "mount -t tmpfs none {private} && $*"\n'
    )
    login.chmod(0o755)
    launcher = [sys.executable, "-m", "scoop", "--hostfile", "hosts"]
    command = [*launcher, "--ssh-executable", login, "-n", 2, RUN, study, "--out", private / "out"]
    with started(["ip", "netns", "exec", hosts[0], *command], cwd=tmp_path) as process:
        _, messages = process.communicate(timeout=240)
    assert (private / "out" / "summary.csv").exists(), messages
    networks, saw_files = zip(*(path.name.split("-") for path in notes.iterdir()), strict=True)
    assert len(set(networks)) == 2 and sorted(saw_files) == ["False", "True"]
    run_study(read_study(study), tmp_path / "serial", workers=1)
    assert [run.genes for run in read_results(private / "out").runs] == [
        run.genes for run in read_results(tmp_path / "serial").runs
    ]
