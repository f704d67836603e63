"""Speed, as ratios measured in one run. Each function returns a table."""

import math
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

from deap_strip.benchmarks.commands import run_python
from deap_strip.benchmarks.plain_deap import plain_nsga2
from deap_strip.benchmarks.quality import Order
from deap_strip.formats.instances import format_instance
from deap_strip.formats.reading import read_problem
from deap_strip.formats.text_tables import TextTable
from deap_strip.front import Front
from deap_strip.generator import generate
from deap_strip.objectives import evaluate
from deap_strip.operators.levels import init_ffdh
from deap_strip.outputs import write_front
from deap_strip.plan import make_plan
from deap_strip.solver import solve
from deap_strip.study.spec import shipped_instances
from deap_strip.study.store import read_results
from deap_strip.warm_up import warm_up

_REPEATS = 3
_GENERATIONS_FOR_WORKERS = 30


def against_plain_deap(orders: Sequence[Order]) -> TextTable:
    """Time 25,000 evaluations of the paper's NSGA-II, ours and in plain DEAP."""
    warm_up("paper")
    rows = []
    for problem, _ in orders:
        ours = median(
            _seconds(partial(solve, problem, method="paper", generations=499, seed=s))
            for s in range(_REPEATS)
        )
        plain = _seconds(partial(plain_nsga2, problem.grid, 499))
        rows.append([problem.name, f"{plain:.2f}", f"{ours:.2f}", f"{plain / ours:.1f}"])
    return TextTable(["order", "plain DEAP (s)", "ours (s)", "times faster"], rows)


def two_workers(orders: Sequence[Order], script: Path) -> TextTable:
    """Time the same memetic generations on one worker and on two, locally and under SCOOP."""
    rows = []
    for problem, _ in orders:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "order.txt").write_text(format_instance(problem.items, problem.width))
            study = folder / "study.toml"
            study.write_text(
                f'instances = ["order.txt"]\nruns = 1\ngenerations = {_GENERATIONS_FOR_WORKERS}\n'
                '[variants.memetic]\nmethod = "memetic"\n'
            )
            seconds = []
            for index, (launcher, flags) in enumerate(
                (((), ("--workers", 1)), ((), ("--workers", 2)), (("-m", "scoop", "-n", 2), ()))
            ):
                run_python(
                    *launcher,
                    script,
                    study,
                    "--distribute",
                    "evaluations",
                    "--out",
                    folder / str(index),
                    *flags,
                )
                seconds.append(read_results(folder / str(index)).runs[0].logbook["seconds"][-1])
        rows.append(
            [problem.name, f"{seconds[0]:.2f}", *(f"{seconds[0] / other:.2f}" for other in seconds[1:])]
        )
    return TextTable(
        ["order", "one worker (s)", "two local: times faster", "two under SCOOP: times faster"], rows
    )


def start_up() -> TextTable:
    """Time a whole `solve` that searches for no generation, with an empty compile cache and then again."""
    with tempfile.TemporaryDirectory() as folder:
        command = (
            "-m",
            "deap_strip",
            "solve",
            shipped_instances()["stand-in-5"],
            "--generations",
            0,
            "--out",
            folder,
        )
        first, *later = (
            run_python(*command, variables={"NUMBA_CACHE_DIR": folder}).seconds for _ in range(1 + _REPEATS)
        )
    rows = [
        ["first run", first],
        ["later runs", median(later)],
        ["--help", run_python("-m", "deap_strip", "-h").seconds],
    ]
    return TextTable(["command", "seconds"], [[name, f"{seconds:.2f}"] for name, seconds in rows])


def growth(small: int = 1000, large: int = 10_000) -> TextTable:
    """Compare the time and the memory of each stage at two sizes."""
    with tempfile.TemporaryDirectory() as folder:
        stages = [_stages(count, Path(folder)) for count in (small, large)]
        rows = []
        for name in stages[0]:
            seconds = [min(_seconds(each[name]) for _ in range(2 * _REPEATS)) for each in stages]
            peaks = [_peak_bytes(each[name]) for each in stages]
            rows.append(
                [
                    name,
                    f"{1000 * seconds[1]:.1f}",
                    f"{seconds[1] / seconds[0]:.1f}",
                    f"{peaks[1] / peaks[0]:.1f}",
                ]
            )
    allowed = f"{large * math.log(large) / (small * math.log(small)):.1f}"
    header = ["stage", f"ms at {large:,} pieces", f"time against {small:,}", f"memory against {small:,}"]
    return TextTable(header, [*rows, ["n log n", None, allowed, allowed]])


def _stages(count: int, folder: Path) -> dict[str, Callable[[], object]]:
    problem, file = generate("nice", count), folder / f"{count}.txt"
    file.write_text(format_instance(problem.items, problem.width))
    gene = init_ffdh(problem.grid)
    stages: dict[str, Callable[[], object]] = {"reading": partial(read_problem, file)}
    for each in (problem, problem.replace(cut_mode="non-guillotine")):
        stages[f"evaluating, {each.cut_mode}"] = partial(evaluate, gene, each.grid)
        stages[f"planning, {each.cut_mode}"] = partial(make_plan, each, gene)
    return stages | {"writing": partial(write_front, Front(problem, (make_plan(problem, gene),)), folder)}


def _seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def _peak_bytes(action: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
