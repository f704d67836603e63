"""`deap-strip solve`."""

import argparse
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from deap_strip.cli.console import FAULT, announce_compilation, note, output, progress_bar
from deap_strip.errors import InputError, WorkerError, require_whole
from deap_strip.evolution.options import MEMETIC_SECONDS, Options
from deap_strip.support.choices import ALGORITHMS, CUT_MODES, METHODS
from deap_strip.support.limits import MAX_WORKERS

if TYPE_CHECKING:
    from deap_strip.front import Front
    from deap_strip.problem import Problem

_BURSTS_IN_A_GENERATION = 4
_READING = (
    "width",
    "kerf",
    "trim",
    "tolerance",
    "rotation",
    "instance",
    "material",
    "sheet",
    "unit",
    "decimal",
    "encoding",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", type=Path, help="a cut list (CSV, TSV, text, XLSX) or a benchmark file"
    )
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="the folder for the results")
    add = parser.add_argument_group("the strip and the saw (sizes such as 1220, 122cm or 1/8)").add_argument
    add("--width", metavar="W", help="the strip's width; overrides the file's own")
    add("--kerf", metavar="K", default="0", help="the blade's width (default: 0)")
    add(
        "--trim",
        metavar="T",
        default="0",
        help="a margin lost on both long edges, its cut included (default: 0)",
    )
    add(
        "--tolerance", metavar="T", help="edges this close count as equal (default: 0 if all sizes are whole)"
    )
    add("--no-rotation", dest="rotation", action="store_false", help="let no piece rotate")
    add(
        "--cuts",
        choices=CUT_MODES,
        default=CUT_MODES[0],
        help="guillotine cuts run from edge to edge (default)",
    )
    add = parser.add_argument_group("the file").add_argument
    add("--material", metavar="NAME", help="the material to cut, in a list of several")
    add("--sheet", metavar="NAME", help="the sheet to read, in a workbook of several")
    add("--instance", metavar="K", type=int, help="the K-th instance, from 1, in a benchmark file of several")
    add("--unit", metavar="UNIT", help="the unit of bare numbers: mm, cm, m, in, ft or yd")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1.200 could mean two things")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1250 (default: detected)")
    add = parser.add_argument_group("prices, to mark the cheapest plan").add_argument
    add("--material-price", metavar="P", type=float, help="for each unit of length, in the file's unit")
    add("--cut-price", metavar="P", type=float, help="for each cut")
    search = parser.add_argument_group("the search")
    search.add_argument("--method", choices=METHODS, default=METHODS[0], help="default: %(default)s")
    search.add_argument("--algorithm", choices=ALGORITHMS, default=ALGORITHMS[0], help="default: %(default)s")
    budget = search.add_mutually_exclusive_group()
    budget.add_argument(
        "--time", metavar="SECONDS", type=float, help=f"wall time (memetic default: {MEMETIC_SECONDS})"
    )
    budget.add_argument(
        "--generations", metavar="G", type=int, help="a repeatable budget (paper default: 500)"
    )
    search.add_argument("--seed", metavar="N", type=int, default=0, help="default: %(default)s")
    search.add_argument(
        "--workers", metavar="N", type=int, help="processes (default: all cores; 1 for the paper's method)"
    )


def run(arguments: argparse.Namespace) -> int:
    from deap_strip.formats.reading import read_problem
    from deap_strip.support.atomic import prepare_folder

    options = Options(
        method=arguments.method,
        algorithm=arguments.algorithm,
        time=arguments.time,
        generations=arguments.generations,
        seed=arguments.seed,
    )
    if arguments.workers is not None:
        require_whole("the number of workers", arguments.workers, 1, MAX_WORKERS)
    reading = {name: getattr(arguments, name) for name in _READING}
    problem = read_problem(arguments.file, **reading, cut_mode=arguments.cuts, on_note=note)

    from deap_strip.exports.folders import result_paths
    from deap_strip.front import check_prices
    from deap_strip.warm_up import warm_up

    prices = {"material_price": arguments.material_price, "cut_price": arguments.cut_price}
    check_prices(**prices)
    prepare_folder(arguments.out)
    for path in result_paths(arguments.out, on_sheets=bool(problem.stock)):
        if path.is_dir() or (path.exists() and path.samefile(arguments.file)):
            raise InputError(f"a result would replace {path}: choose another folder with --out")
    announce_compilation(options.method)
    warm_up(options.method, problem.cut_mode)
    with _stop_on_interrupt() as stop:
        try:
            front, code = _search(problem, options, arguments.workers, stop), 0
        except WorkerError as error:
            if error.result is None:
                raise
            note(f"error: {error}. These are the best plans up to then")
            front, code = error.result, FAULT
        if stop.is_set():
            note("interrupted: these are the best plans so far")
        if front.run["plans_found"] > len(front.plans):
            note(f"keeping {len(front.plans)} of the {front.run['plans_found']} plans found")
        output(_table(front, prices))
        _write(front, arguments.out, prices)
    return code


def _search(problem: "Problem", options: Options, workers: int | None, stop: threading.Event) -> "Front":
    from deap_strip.solver import solve
    from deap_strip.support.parallel import core_count

    # The paper's evaluations are quicker than sending them away.
    useful = 1 if options.method == "paper" else MAX_WORKERS if options.time else _BURSTS_IN_A_GENERATION
    workers = workers or min(core_count(), useful)
    total, column, unit = (
        (options.time, "seconds", "s") if options.time else (options.generations, "gen", "generations")
    )
    with progress_bar(total or 0, unit) as bar:

        def watch(row: dict[str, Any]) -> bool:
            bar.set_postfix_str(f"length {row['best_length']:.7g}, cuts {row['fewest_cuts']}", refresh=False)
            bar.update(min(row[column], bar.total or 0) - bar.n)
            return stop.is_set()

        return solve(
            problem,
            method=options.method,
            algorithm=options.algorithm,
            time=options.time,
            generations=options.generations,
            seed=options.seed,
            workers=workers,
            on_generation=watch,
        )


@contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
    """Turn the first Ctrl-C into a request to stop. A second one aborts."""
    stop = threading.Event()

    def request_stop(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, request_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)


def _table(front: "Front", prices: dict[str, Any]) -> str:
    from deap_strip.study.text_tables import TextTable
    from deap_strip.support.sizes import show

    problem, marked, priced = front.problem, front.choose(**prices), prices["cut_price"] is not None
    rows = []
    for number, plan in enumerate(front.plans, 1):
        gap = max(0, plan.length / problem.length_bound - 1)
        row = [
            number,
            show(plan.length),
            f"{plan.waste(problem):.1%}",
            plan.cuts,
            show(round(plan.cut_length, 2)),
            f"{gap:.1%}",
        ]
        row += [f"{plan.cost(**prices):.2f}"] if priced else []
        rows.append([*row, ("<- cheapest" if priced else "<- compromise") if plan is marked else ""])
    unit = f" ({problem.unit})" if problem.unit else ""
    header = [
        "plan",
        f"length{unit}",
        "waste",
        "cuts",
        f"length of cut{unit}",
        "over bound",
        *["cost"] * priced,
        "",
    ]
    bounds = f"lower bounds: length {show(problem.length_bound)}, cuts {problem.cuts_bound}"
    return f"{TextTable(header, rows).aligned()}\n{bounds}"


def _write(front: "Front", folder: Path, prices: dict[str, Any]) -> None:
    from deap_strip.formats.front_json import format_front
    from deap_strip.outputs import write_front
    from deap_strip.support.atomic import write_files

    try:
        files = write_front(front, folder, **prices)
    except OSError:
        with suppress(OSError):
            rescue = Path(tempfile.mkdtemp(prefix="deap-strip-"), "front.json")
            write_files({rescue: format_front(front)})
            note(f"{folder} is as it was. The plans are saved in {rescue}, for `deap-strip export`")
        raise
    note(f"wrote {', '.join(path.name for path in files)} to {folder}")
