"""Two-objective strip packing: length of material against number of cuts.

The names in `__all__` here, in `deap_strip.operators`, `deap_strip.plots` and `deap_strip.study` are the
stable interface. They load on first use, so that the command line starts at once.
"""

from typing import TYPE_CHECKING

from deap_strip.lazy import lazy_names

__version__ = "1.0.0"

if TYPE_CHECKING:
    from deap_strip.check import check_front, check_plan
    from deap_strip.errors import GeneError, InputError, PlanError, StripError, WorkerError
    from deap_strip.formats.front_json import read_front
    from deap_strip.formats.reading import read_problem
    from deap_strip.front import Front
    from deap_strip.gene import H, Individual, V, check_gene, format_gene, parse_gene
    from deap_strip.generator import generate
    from deap_strip.outputs import export_plan, write_front
    from deap_strip.plan import Piece, Plan, Step, make_plan
    from deap_strip.problem import Item, Problem
    from deap_strip.solver import Result, solve
    from deap_strip.toolbox import make_toolbox

_NAMES = {
    "check": "check_front check_plan",
    "errors": "GeneError InputError PlanError StripError WorkerError",
    "formats.front_json": "read_front",
    "formats.reading": "read_problem",
    "front": "Front",
    "gene": "H Individual V check_gene format_gene parse_gene",
    "generator": "generate",
    "outputs": "export_plan write_front",
    "plan": "Piece Plan Step make_plan",
    "problem": "Item Problem",
    "solver": "Result solve",
    "toolbox": "make_toolbox",
}

__all__ = [
    "Front", "GeneError", "H", "Individual", "InputError", "Item", "Piece", "Plan", "PlanError", "Problem",
    "Result", "Step", "StripError", "V", "WorkerError", "check_front", "check_gene", "check_plan",
    "export_plan", "format_gene", "generate", "make_plan", "make_toolbox", "parse_gene", "read_front",
    "read_problem", "solve", "write_front",
]  # fmt: skip

__getattr__ = lazy_names(__name__, _NAMES)
