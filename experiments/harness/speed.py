"""Speed, as ratios measured in one run. Each function returns a table."""

import math
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

from deap_strip.exports.text_tables import TextTable
from deap_strip.formats.instances import format_instance
from deap_strip.formats.reading import read_problem
from deap_strip.genes.postfix.decoder import make_plan
from deap_strip.genes.postfix.layout import evaluate
from deap_strip.model.front import Front
from deap_strip.model.generator import generate
from deap_strip.model.problem import Problem
from deap_strip.operators.variation.levels import init_ffdh
from deap_strip.outputs import write_front
from deap_strip.solver import solve
from deap_strip.study.instances import shipped_instances
from deap_strip.study.results import read_results
from harness.commands import run_python
from harness.plain_deap import plain_nsga2

_REPEATS = 3
_STUDY_OF_WORKERS = """
instances = ["order.txt"]
runs = 1
time = 10
variants.memetic.method = "memetic"
"""


def against_plain_deap(orders: Sequence[Problem]) -> TextTable:
    """Time 25,000 evaluations of the paper's NSGA-II, ours and in plain DEAP."""
    rows = []
    for problem in orders:
        ours = partial(solve, problem, method="paper", generations=499)
        rounds = [
            (_seconds(partial(plain_nsga2, problem.grid, 499)), _seconds(ours)) for _ in range(_REPEATS)
        ]
        medians = (f"{median(times):.2f}" for times in zip(*rounds, strict=True))
        rows.append([problem.name, *medians, f"{median(plain / fast for plain, fast in rounds):.1f}"])
    return TextTable(["order", "plain DEAP (s)", "ours (s)", "times faster"], rows)


def two_workers(orders: Sequence[Problem], script: Path) -> TextTable:
    """Count the memetic method's moves a second on one worker and on two, locally and under SCOOP."""
    ways = (((), ("--workers", 1)), ((), ("--workers", 2)), (("-m", "scoop", "-n", 2), ()))
    rows = []
    for problem in orders:
        # Taking turns spreads the machine's own changes of speed over all three.
        rounds = [[_moves_a_second(problem, script, *way) for way in ways] for _ in range(_REPEATS)]
        ratios = (median(rates[way] / rates[0] for rates in rounds) for way in (1, 2))
        rows.append(
            [
                problem.name,
                f"{median(rates[0] for rates in rounds):,.0f}",
                *(f"{ratio:.2f}" for ratio in ratios),
            ]
        )
    return TextTable(
        ["order", "one worker (moves/s)", "two local: times faster", "two under SCOOP: times faster"], rows
    )


def _moves_a_second(
    problem: Problem, script: Path, launcher: Sequence[object], flags: Sequence[object]
) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "order.txt").write_text(format_instance(problem.items, problem.width))
        study = Path(folder, "study.toml")
        study.write_text(_STUDY_OF_WORKERS)
        run_python(*launcher, script, study, "--distribute", "evaluations", "--out", folder, *flags)
        logbook = read_results(folder).runs[0].logbook
    return logbook["evaluations"][-1] / logbook["seconds"][-1]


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
    gene = init_ffdh(problem)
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
