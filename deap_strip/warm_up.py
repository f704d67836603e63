"""Compiling the kernels ahead of a run, so that neither its clock nor each of its workers pays for that."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

import numpy as np

from deap_strip.gene import H, V
from deap_strip.plan import make_plan
from deap_strip.problem import Item, Problem
from deap_strip.search.bands import Bands
from deap_strip.search.building.fusing import fuse
from deap_strip.search.building.rebuild import rebuild
from deap_strip.search.burst import Burst
from deap_strip.search.moves.anneal import anneal
from deap_strip.search.moves.goal import make_goal
from deap_strip.search.parameters import TUNING
from deap_strip.support.compiled import is_cached
from deap_strip.support.parallel import Workers, core_count
from deap_strip.support.seeds import seeded
from deap_strip.toolbox import make_toolbox

_TINY = Problem([Item(3, 2, 2), Item(4, 5)], 9)


def must_compile(method: str) -> bool:
    """Tell whether `warm_up` will take long, as it does once after installing."""
    return not is_cached("_anneal" if method == "memetic" else "_cross_in_place")


@cache
def warm_up(method: str, cut_mode: str) -> None:
    """Compile a method's kernels, or load them from the disk."""
    problem = _TINY.replace(cut_mode=cut_mode)
    toolbox = make_toolbox(problem, method=method)
    with seeded(0), _annealer_alongside(wanted=method == "memetic" and must_compile(method)):
        make_plan(problem, toolbox.mate(toolbox.individual(), toolbox.individual())[0])
        if method == "memetic":
            rebuild(fuse(np.arange(problem.piece_count), problem.grid, 1, _burst()).grid, _burst())
    if method == "memetic":
        _warm_annealer()


def warm_workers(workers: Workers, method: str, cut_mode: str) -> None:
    """Have idle workers load the kernels too. After `warm_up`, those on this machine need not compile."""
    workers.map(partial(warm_up, method), [cut_mode] * workers.count)


@contextmanager
def _annealer_alongside(*, wanted: bool) -> Iterator[None]:
    """Let another core compile the annealer, which is half of the wait. If that fails, we do it after."""
    if not wanted or core_count() == 1 or not sys.executable:
        yield
        return
    # With -P and this path it finds our package where we did, and nothing in the working folder.
    path = f"import sys; sys.path.append({str(Path(__file__).parents[1])!r})"
    command = [sys.executable, "-P", "-c", f"{path}; from {__name__} import _warm_annealer; _warm_annealer()"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as helper:
        try:
            yield
            helper.wait()
        finally:
            helper.kill()


def _warm_annealer() -> None:
    grid, code = _TINY.grid, np.array([0, 2, V, 4, H])
    anneal(code, grid, make_goal(Bands.of(code, grid), 3, grid, 1, _burst(), may_grow=True), _burst(), keep=1)


def _burst() -> Burst:
    return Burst(0.0, TUNING, np.random.default_rng(0))
