"""The settings of one run, with each method's defaults."""

from dataclasses import dataclass

from deap_strip.errors import InputError, require_choice, require_number, require_whole
from deap_strip.support.choices import ALGORITHMS, INDICATORS, METHODS
from deap_strip.support.limits import MAX_EVALUATIONS, MAX_GENERATIONS, MAX_POPULATION, MAX_SECONDS, MAX_SEED
from deap_strip.support.sizes import native

PAPER_GENERATIONS = 500
MEMETIC_SECONDS = 10


@dataclass(frozen=True, kw_only=True)
class Options:
    """A population, pc or budget left at None becomes the method's default."""

    method: str = "memetic"
    algorithm: str = "nsga2"
    population: int | None = None
    pc: float | None = None
    pm: float = 0.3
    indicator: str = "additive"
    generations: int | None = None
    evaluations: int | None = None
    time: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        require_choice("the method", self.method, METHODS)
        require_choice("the algorithm", self.algorithm, ALGORITHMS)
        require_choice("the indicator", self.indicator, INDICATORS)
        paper = self.method == "paper"
        defaults: dict[str, float] = {"population": 50 if paper else 8, "pc": 0.7 if paper else 1.0}
        budgets = [name for name in ("time", "generations", "evaluations") if getattr(self, name) is not None]
        if len(budgets) > 1:
            raise InputError(f"give one budget, not both {budgets[0]} and {budgets[1]}")
        if not budgets:
            defaults |= {"generations": PAPER_GENERATIONS} if paper else {"time": MEMETIC_SECONDS}
        vars(self).update({name: value for name, value in defaults.items() if getattr(self, name) is None})
        vars(self).update({name: native(value) for name, value in vars(self).items()})

        require_whole("the population", self.population, 1, MAX_POPULATION)
        require_number("pc", self.pc, 0, 1)
        require_number("pm", self.pm, 0, 1)
        require_whole("the seed", self.seed, 0, MAX_SEED)
        if self.generations is not None:
            require_whole("the number of generations", self.generations, 0, MAX_GENERATIONS)
        elif self.evaluations is not None:
            require_whole("the number of evaluations", self.evaluations, 1, MAX_EVALUATIONS)
        else:
            require_number("the time in seconds", self.time, 0, MAX_SECONDS)
