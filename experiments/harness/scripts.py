"""`experiments/benchmark.py` and `experiments/speed.py`."""

import argparse
from importlib.util import find_spec
from pathlib import Path

from deap_strip.cli.console import announce_compilation, note, output
from deap_strip.errors import InputError

_PEERS = ("rectpack", "packingsolver")
_FILES = "FILE, FILE#K for the K-th instance in it, or FILE@W to give a width"


def benchmark() -> None:
    """Run deap-strip and its peers side by side, check every plan, and write tables and a figure."""
    parser = argparse.ArgumentParser(description=benchmark.__doc__)
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", help=_FILES)
    add(
        "--time",
        metavar="SECONDS",
        type=float,
        default=10,
        help="for each solver and order (default: %(default)s)",
    )
    add("--workers", metavar="N", type=int, default=2, help="default: %(default)s")
    add("--seed", metavar="N", type=int, default=0, help="default: %(default)s")
    add("--peers", nargs="*", choices=_PEERS, help="default: those that are installed")
    add("--out", metavar="DIR", type=Path, default=Path("results/benchmark"), help="default: %(default)s")
    arguments = parser.parse_args()

    from deap_strip.support.atomic import prepare_folder, write_files
    from deap_strip.warm_up import warm_up
    from harness import quality

    installed = [peer for peer in _PEERS if find_spec(peer)]
    against = installed if arguments.peers is None else arguments.peers
    for peer in sorted(set(_PEERS) - set(installed)):
        absence = (
            f"{peer} is not installed: pip install '.[peers]' (PackingSolver needs Python 3.12 or later)"
        )
        if peer in against:
            raise InputError(absence)
        note(absence)
    orders = [quality.read_order(file) for file in arguments.files]
    prepare_folder(arguments.out)
    announce_compilation("memetic")
    warm_up("memetic", "guillotine")
    outcomes = []
    for number, order in enumerate(orders, 1):
        note(f"{number} of {len(orders)}: {order.problem.name}")
        budget = {"seconds": arguments.time, "workers": arguments.workers, "seed": arguments.seed}
        outcomes.append(quality.measure(order, **budget, against=against, on_note=note))
        tables = {"orders": quality.orders_table(outcomes), "means": quality.means_table(outcomes)}
        for name, table in tables.items():
            write_files(table.files(arguments.out / name))
    write_files(quality.fronts_figure(outcomes, arguments.out / "benchmark"))
    output("\n\n".join(table.aligned() for table in tables.values()))


def speed(run_script: Path) -> None:
    """Measure speed. Nothing else should be running."""
    parser = argparse.ArgumentParser(description=speed.__doc__)
    parser.add_argument(
        "what", choices=("plain", "workers", "start", "growth"), help="see docs/benchmarks.md"
    )
    parser.add_argument("files", metavar="FILE", nargs="*", help=f"for plain and workers: {_FILES}")
    arguments = parser.parse_args()
    if bool(arguments.files) != (arguments.what in ("plain", "workers")):
        parser.error("plain and workers need files, and the others take none")

    from harness import quality
    from harness import speed as measures

    orders = [quality.read_order(file) for file in arguments.files]
    match arguments.what:
        case "plain":
            table = measures.against_plain_deap(orders)
        case "workers":
            table = measures.two_workers(orders, run_script)
        case "start":
            table = measures.start_up()
        case _:
            table = measures.growth()
    output(table.aligned())
