"""The two methods, as two sets of registrations on a DEAP toolbox."""

from functools import partial

from deap import base, tools

from deap_strip import operators
from deap_strip.errors import InputError
from deap_strip.evolution.options import Options
from deap_strip.model.problem import Problem
from deap_strip.operators.memetic.aims import aim_bursts
from deap_strip.operators.memetic.elites import sel_distinct, sel_with_shortest
from deap_strip.operators.memetic.improving import StepSlots, default_steps, improve
from deap_strip.operators.variation.initialisers import init_random
from deap_strip.slicing.gene import Individual, clone
from deap_strip.slicing.layout import evaluate


def make_toolbox(
    problem: Problem,
    *,
    method: str = "paper",
    algorithm: str = "nsga2",
    pm: float = 0.3,
    indicator: str = "additive",
    individual_class: type = Individual,
) -> base.Toolbox:
    """Return a toolbox for `solve`, for `deap.algorithms.eaMuPlusLambda` or for a loop of your own.

    The slots are individual, population, clone, mate, mutate, evaluate, select, select_parents and map.
    The memetic method adds aim and improve, which calls fuse, rebuild, anneal and, in non-guillotine mode,
    align. `individual_class` may be a list type from `deap.creator` whose fitness minimises two objectives.

    >>> from deap_strip import Item, parse_gene
    >>> toolbox = make_toolbox(Problem([Item(4, 3, 2)], 10))
    >>> toolbox.evaluate(parse_gene("0 1 V 00"))
    (3.0, 3)
    """
    _check_class(individual_class)
    toolbox, grid = base.Toolbox(), problem.grid
    toolbox.options = Options(method=method, algorithm=algorithm, pm=pm, indicator=indicator)
    select, select_parents = {
        "nsga2": (operators.sel_nsga2, operators.tournament_nsga2),
        "spea2": (operators.sel_spea2, operators.tournament_spea2),
        "ibea": (partial(operators.sel_ibea, indicator=indicator), operators.tournament_ibea),
        "sms-emoa": (operators.sel_sms_emoa, operators.tournament_sms_emoa),
        "moead": (operators.sel_moead, operators.sel_neighbours),
        "nsga3": (operators.sel_nsga3, tools.selRandom),
        "length": (operators.sel_length, operators.tournament_length),
    }[algorithm]
    if method == "paper":
        toolbox.register("individual", init_random, problem.piece_count, individual_class)
        toolbox.register("mate", operators.cx_pmx)
        toolbox.register("mutate", operators.mut_paper, pm=toolbox.options.pm)
        toolbox.register("select", select)
        toolbox.register("select_parents", select_parents)
    else:
        toolbox.register("individual", operators.init_start, problem, kind=individual_class)
        toolbox.register("aim", aim_bursts, problem=problem)
        toolbox.register("mate", operators.cx_bands, problem=problem)
        toolbox.register("mutate", operators.mut_cover, problem=problem)
        for slot, step in default_steps(problem).items():
            toolbox.register(slot, step)
        toolbox.register("improve", improve, problem=problem, slots=StepSlots(toolbox))
        toolbox.register("select", sel_distinct, select=select)
        toolbox.register("select_parents", sel_with_shortest, select=select_parents)
    toolbox.register("population", tools.initRepeat, list, lambda: toolbox.individual())
    toolbox.register("evaluate", evaluate, grid=grid)
    toolbox.register("clone", clone)
    return toolbox


def _check_class(kind: type) -> None:
    weights = getattr(getattr(kind(), "fitness", None), "weights", ())
    if not issubclass(kind, list) or len(weights) != 2 or max(weights) >= 0:
        raise InputError(
            "the individual's class must be a list type whose `fitness` has two negative weights"
        )
