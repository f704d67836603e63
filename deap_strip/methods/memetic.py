"""The memetic method: the paper's gene, loop and selectors, with bursts of local search as its operators.

Copy this file to change the method. It uses public names only.
"""

import random
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from deap_strip import (
    Budget,
    Defaults,
    Individual,
    Objective,
    PostfixDecoder,
    Problem,
    SearchParameters,
    Toolbox,
    clone,
    operators,
)

Step = Callable[..., tuple[Individual, ...]]

# A burst is long, so a brood is small.
DEFAULTS = Defaults(population=12, pc=1.0, offspring=4, offspring_per_worker=2, budget=Budget(time=10))

# A burst returns up to this many of the plans that it met.
MOST_RESULTS = 16
# That a child is rebuilt before it is annealed: one that saves material, and one that sheds cuts.
REBUILD_CHANCE = 0.12
FUSE_CHANCE = 0.45
# A small order gains more from annealing, so at first it is rebuilt only this often.
SMALL_OPENING_CHANCE = 0.8
SMALL_SHEETS_OPENING_CHANCE = 0.45
# That a child which is to shed cuts serves another objective, if there is a step for one.
OTHER_OBJECTIVE_CHANCE = 0.6
# Under constraints, the bursts leave this share of a child's evaluations for its repair.
REPAIR_SHARE = 0.8


def toolbox(
    problem: Problem,
    *,
    algorithm: str = "nsga2",
    indicator: str = "additive",
    individual_class: type = Individual,
    objectives: Iterable[str | Objective] | None = None,
    parameters: SearchParameters | None = None,
) -> Toolbox:
    toolbox = Toolbox(problem, objectives, parameters, defaults=DEFAULTS, memory=operators.PatternMemory)
    select, tournament = operators.selectors(algorithm, indicator)
    # On sheets, a promise decides between plans of equal material.
    promise = partial(operators.sheet_promise, problem=problem) if problem.stock else None

    toolbox.register("decode", PostfixDecoder(problem))
    toolbox.register("individual", operators.init_start, problem, kind=individual_class)
    toolbox.register(
        "select_parents", operators.BreedShortest(operators.BreedFewestCuts(tournament), promise)
    )
    toolbox.register("aim", operators.aim_bursts, problem=problem)
    toolbox.register("mate", operators.cx_bands, problem=problem)
    toolbox.register("mutate", operators.mut_cover, problem=problem)
    toolbox.register_steps(steps)
    toolbox.register("improve", improve, problem=problem)
    toolbox.register("select", operators.KeepShortest(select, promise))
    return toolbox


def steps(toolbox: Toolbox) -> dict[str, Step | None]:
    """Return the steps that `improve` may call, or None for those that the order has no use for."""
    problem = toolbox.problem
    objectives = toolbox.objectives.names

    def bound(operator: Step, suits: bool = True, **keywords: Any) -> Step | None:
        return partial(operator, problem=problem, **keywords) if suits else None

    counts_setups = "patterns" in objectives or "cycles" in objectives
    return {
        "fuse": bound(operators.mut_fuse, keep=MOST_RESULTS),
        "rebuild": bound(operators.mut_rebuild, keep=MOST_RESULTS),
        "anneal": bound(operators.mut_anneal, keep=MOST_RESULTS),
        "assemble": bound(operators.mut_assemble, operators.can_assemble(problem), keep=MOST_RESULTS),
        "repeat": bound(operators.mut_repeat, counts_setups and operators.can_repeat(problem)),
        "climb": bound(operators.mut_climb, operators.needs_climbing(objectives)),
        "align": bound(operators.mut_align, problem.cut_mode == "non-guillotine"),
        "repair": bound(operators.mut_repair, bool(toolbox.constraints)),
    }


@operators.traits(valid=True)
def improve(individual: Individual, problem: Problem, steps: Mapping[str, Step]) -> tuple[Individual, ...]:
    """Search from an individual toward its `aim`, and return the best that were met. It stays unchanged."""
    best = clone(individual)
    others = [name for name in ("repeat", "climb") if name in steps]
    if others and operators.aim_of(individual).price and random.random() < OTHER_OBJECTIVE_CHANCE:
        return steps[random.choice(others)](best)

    # What a burst met on its way is a result, but is not worth another burst.
    met: list[Individual] = []
    with operators.context().holding_back(REPAIR_SHARE if "repair" in steps else 0):
        for name in (opening_step(individual, problem), "anneal", "assemble"):
            if name in steps:
                best, *also_met = steps[name](best)
                met = also_met + met

    # The bursts know nothing of constraints.
    if "repair" in steps:
        (best,) = steps["repair"](best)

    results = [best, *met]
    if "align" in steps:
        results = [aligned for each in results for aligned in steps["align"](each)]
    return tuple(results)


def opening_step(individual: Individual, problem: Problem) -> str:
    """Draw whether the child is built anew before it is annealed, and return that step's name."""
    aim = operators.aim_of(individual)
    if not aim.opening:
        chance = (FUSE_CHANCE if aim.price else REBUILD_CHANCE) * operators.burst_share()
    elif operators.is_small(problem):
        chance = SMALL_SHEETS_OPENING_CHANCE if problem.stock else SMALL_OPENING_CHANCE
    else:
        chance = 1.0
    if random.random() >= chance:
        return ""
    return "fuse" if aim.price else "rebuild"
