"""A problem with its non-dominated plans, and the choice among them."""

from dataclasses import dataclass, field
from typing import Any

from deap_strip.errors import InputError, require_number
from deap_strip.grid.bounds import one_size_bounds
from deap_strip.plan import Plan
from deap_strip.problem import Problem
from deap_strip.support.limits import MAX_SIZE

# A compromise gives up 1% of material for this many percent of the cuts.
_CUTS_FOR_MATERIAL = 2


@dataclass(frozen=True)
class Front:
    """Plans from the least material to the fewest cuts. `run` says how they were found."""

    problem: Problem
    plans: tuple[Plan, ...]
    run: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def sheets_bound(self) -> int:
        """No plan takes fewer sheets than this. A search may prove more than the problem's own bound."""
        proved = self.run.get("sheets_bound")
        return max(self.problem.sheets_bound, proved if isinstance(proved, int) else 0)

    @property
    def material_bound(self) -> float:
        """No plan takes less material than this."""
        if len(self.problem.stock) != 1:
            return self.problem.material_bound
        return one_size_bounds(self.problem.grid, self.sheets_bound)[1]

    def choose(self, *, material_price: float | None = None, cut_price: float | None = None) -> Plan:
        """Return the cheapest plan, at a price for each unit of material and a price for each cut.

        Without prices, return a compromise: 1% more material must save more than 2% of the cuts.
        """
        check_prices(material_price, cut_price)
        if material_price is None or cut_price is None:
            material_price, cut_price = _CUTS_FOR_MATERIAL * self.plans[0].cuts, self.plans[0].material
        return min(self.plans, key=lambda plan: plan.cost(material_price=material_price, cut_price=cut_price))


def check_prices(material_price: float | None, cut_price: float | None) -> None:
    """Raise InputError unless there are two usable prices, or none."""
    if (material_price is None) != (cut_price is None):
        raise InputError("give both prices, for the material and for a cut, or neither")
    if material_price is not None:
        require_number("the price of material", material_price, 0, MAX_SIZE)
        require_number("the price of a cut", cut_price, 0, MAX_SIZE)
