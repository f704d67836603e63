"""The solvers' points on one order, and the figures by which they are compared."""

from dataclasses import dataclass, field

from deap_strip import Problem
from deap_strip.measures.indicators import hypervolume
from harness import peers
from harness.solvers import US, Point

PACKING_SOLVER, ALL_PEERS = "PackingSolver", "peers"
# The solvers that count together under one name begin so.
_GROUPS = {PACKING_SOLVER: ("ps",), ALL_PEERS: ("ps", "sparrow", "rectpack")}


@dataclass
class OrderResult:
    """Each solver's points, the least material first. A peer that found nothing has none."""

    problem: Problem
    seed: int = 0
    points: dict[str, list[Point]] = field(default_factory=dict)
    seconds: float = 0  # Ours.
    megabytes: dict[str, float] = field(default_factory=dict)  # Of the solvers that run as whole commands.

    @property
    def bound(self) -> float:
        """The material that the pieces' area alone takes."""
        grid = self.problem.grid
        return self.problem.area if self.problem.stock else grid.user_length(peers.area_bound(grid))

    def of(self, solver: str) -> list[Point]:
        """Return a solver's points. A group's are those of all its members."""
        if solver not in _GROUPS:
            return self.points.get(solver, [])
        members = (name for name in self.points if name.startswith(_GROUPS[solver]))
        return sorted(point for name in members for point in self.points[name])

    def best(self, solver: str = US) -> Point:
        return self.of(solver)[0]

    def gap(self, solver: str = US) -> float:
        """Return the least material over the area bound, less 1."""
        return self.best(solver).material / self.bound - 1

    def score(self, solver: str = US) -> float:
        """Return the share of the box [bound, 1.25 × bound] × [n, 2n] that the points dominate."""
        count = self.problem.piece_count
        # Sheets can take fewer cuts than pieces, which is outside the box.
        points = [(point.material, max(count, point.cuts or 0)) for point in self.of(solver)]
        return hypervolume(points, ((self.bound, count), (1.25 * self.bound, 2 * count)))

    def as_short_as(self, solver: str) -> list[Point]:
        """Return our plans that take no more material than a solver's best."""
        most = self.best(solver).material * (1 + 1e-9) + self.problem.tolerance
        return [point for point in self.of(US) if point.material <= most]

    def dominates(self, solver: str) -> bool:
        """Tell whether one of our plans is as good as a solver's best, in material and in cuts."""
        return any((point.cuts or 0) <= (self.best(solver).cuts or 0) for point in self.as_short_as(solver))
