"""The settings of a search that are worth tuning. Other constants stand beside the code that reads them."""

from dataclasses import dataclass, fields
from typing import Any

from deap_strip.errors import InputError, require_choice, require_number, require_whole
from deap_strip.support.limits import MAX_EVALUATIONS, MAX_GENERATIONS, MAX_PIECES, MAX_POPULATION, MAX_SIZE
from deap_strip.support.sizes import native

_PRESETS: dict[str, dict[str, Any]] = {
    "default": {},
    "short-bursts": {"burst_work": 200_000, "offspring": 40, "opening_generations": 1},
}


@dataclass(frozen=True, kw_only=True)
class SearchParameters:
    """`offspring` holds for every method, and the others for the bursts of local search.

    *Work* is a clock that ignores the machine's speed: one unit is about one visit to a node, or 20 ns.
    Prices and temperatures are in mean piece areas.

    >>> SearchParameters.preset("short-bursts", offspring=6).offspring
    6
    """

    offspring: int | None = None  # The children of a generation. None leaves that to the method.
    burst_work: int = 3_500_000  # Long enough to be worth sending to a worker.
    opening_generations: int = 8  # In which bursts rebuild all that they can.
    temperature: float = 0.075  # At the start of an annealing.
    window_pieces: int = 25  # About this many are annealed at a time.
    least_price: float = 0.07  # The range of prices for a cut,
    most_price: float = 10.0  # over which the children are spread.

    def __post_init__(self) -> None:
        vars(self).update({field.name: native(getattr(self, field.name)) for field in fields(self)})
        if self.offspring is not None:
            require_whole("offspring", self.offspring, 1, MAX_POPULATION)
        require_whole("burst_work", self.burst_work, 1000, MAX_EVALUATIONS)
        require_whole("opening_generations", self.opening_generations, 0, MAX_GENERATIONS)
        require_number("temperature", self.temperature, 1e-9, MAX_SIZE)
        require_whole("window_pieces", self.window_pieces, 2, MAX_PIECES)
        require_number("least_price", self.least_price, 1e-9, MAX_SIZE)
        require_number("most_price", self.most_price, 1e-9, MAX_SIZE)
        if self.least_price > self.most_price:
            raise InputError(f"least_price is {self.least_price:g}, above most_price of {self.most_price:g}")

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "SearchParameters":
        """Return a named setting, with any changes. `short-bursts` gives selection more to decide."""
        require_choice("the preset", name, tuple(_PRESETS))
        return cls(**_PRESETS[name] | changes)
