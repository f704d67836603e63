"""A run: the budget, the count, the bounds, the archive and the logbook that any loop works on."""

import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from deap_strip import __version__
from deap_strip.engine.breeding import Breeder
from deap_strip.engine.budget import Budget, checked_stall
from deap_strip.engine.context import Bounds, Ledger
from deap_strip.engine.feasibility import Infeasible, is_feasible, plan_violation
from deap_strip.engine.guards import require_slots
from deap_strip.engine.operator import name_of
from deap_strip.engine.record import Entry, Record
from deap_strip.engine.results import Progress, Result, front_from
from deap_strip.engine.toolbox import Toolbox
from deap_strip.errors import InfeasibleError, InputError, place, shorten
from deap_strip.measures.indicators import Archive, Box
from deap_strip.model.check import check_plan
from deap_strip.model.focus import Focus
from deap_strip.model.front import bounds_are_exact, is_least
from deap_strip.model.objectives import DEFAULT_NAMES, Point
from deap_strip.model.plan import Plan
from deap_strip.support.clock import clock
from deap_strip.support.individuals import overwrite
from deap_strip.support.limits import MAX_POPULATION
from deap_strip.support.parallel import Workers
from deap_strip.support.seeds import Generators, checked_seed, generators_lent

Watcher = Callable[[Progress], object]
# DEAP's `Statistics` or `MultiStatistics`, or a function from the population to a dict.
Stats = Any

# A budget of generations would never end a loop that logs none.
_LONGEST_GENERATION = 10**6


class _BudgetSpent(BaseException):
    """Cuts a loop off. It is no Exception, so that the loop's own handlers let it pass."""


class Run:
    """What a `loop` is given: the `problem`, a `toolbox`, the `seed`, and `budget_left`.

    Whatever the loop evaluates, by `evaluate`, `toolbox.evaluate` or a search, is counted and offered to
    one archive. `random` and `numpy.random` are seeded. A loop that goes on past the budget is cut off.
    """

    def __init__(
        self,
        toolbox: Toolbox,
        *,
        budget: Budget,
        stall: int | None = None,
        seed: int = 0,
        workers: Workers | None = None,
        stats: Stats = None,
        focus: Focus | None = None,
        starts: Sequence[Plan] = (),
        sheets_bound: int = 0,
        on_generation: Watcher | None = None,
    ) -> None:
        require_slots(toolbox, "decode", "evaluate")
        self.problem = toolbox.problem
        self.objectives = toolbox.objectives
        self.budget = budget
        self.seed = checked_seed(seed)
        self.workers = workers or Workers()
        self.constraints = toolbox.constraints
        self.focus = focus or Focus()
        self.starts = starts
        self.generators = Generators(self.seed)
        self.ledger = Ledger(
            budget.evaluations or sys.maxsize, bounds=Bounds(max(sheets_bound, self.problem.sheets_bound))
        )
        self.record = Record(toolbox)
        self.stated = toolbox.statement()  # What ran. The first search fills in its settings.
        self.toolbox = toolbox.copy()
        self.toolbox.register("evaluate", self._evaluate_one)

        self._plain_evaluate = toolbox.evaluate
        self._stall = checked_stall(stall)
        self._stats = _checked_stats(stats)
        self._on_generation = on_generation
        self._may_be_infeasible = toolbox.can_be_infeasible
        self._breeder: Breeder | None = None  # For what a loop evaluates and calls by itself,
        self._bred_with: dict[str, Any] = {}  # as long as it has registered nothing else.
        self._evaluated: deque[Any] = deque(maxlen=MAX_POPULATION)  # By a loop, since the last row.
        self._thread: int | None = None  # That of the loop, while there is one.
        self._is_over = False
        self._began = clock.now()
        self._last_row_at = 0.0
        self._last_generation_took = 0.0

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_began": -self.seconds}  # Another process has another clock.

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _began=state["_began"] + clock.now())

    @property
    def seconds(self) -> float:
        return clock.now() - self._began

    @property
    def evaluations(self) -> int:
        """What an operator spent past the budget does not count, and neither does what it found there."""
        return min(self.ledger.evaluations, self.ledger.limit)

    @property
    def evaluations_left(self) -> int:
        return self.ledger.left

    @property
    def budget_left(self) -> bool:
        """True until the budget is spent, the run stalls, its front is proved or the watcher stops it."""
        if self._is_over or not self.ledger.left:
            return False
        if self.budget.time is None or self.record.is_empty:
            return True
        # Stopping half a generation early ends the run as near to its time as can be.
        return self.seconds + self._last_generation_took / 2 < self.budget.time

    @property
    def is_nearly_over(self) -> bool:
        """Whether the time is likely to be up after one more generation."""
        time = self.budget.time
        return time is not None and self.seconds + 1.5 * self._last_generation_took >= time

    @property
    def points(self) -> list[Point]:
        """The best front so far, sorted."""
        return self.record.archive.points

    @property
    def box(self) -> Box:
        """The best corner and the reference point of the logbook's hypervolume."""
        return self.record.scale.box

    def plan_at(self, point: Point) -> Plan:
        """Return the plan of one of the `points`."""
        return self.record.archive.entries[self.points.index(point)].plan()

    def perform(self, loop: Callable[[Any], object]) -> None:
        """Run a loop until it returns or is cut off."""
        with self.generators.active(), self._breeder_for_loop().context.active(), suppress(_BudgetSpent):
            self._began = clock.now()  # It may have waited for another thread's turn at the generators.
            self._thread = threading.get_ident()
            loop(self)
        self._thread = None
        if self.record.is_empty:
            raise InputError(f"the loop {name_of(loop)} evaluated nothing within its budget")
        self.log()

    def require_budget(self) -> None:
        """Cut the loop off if nothing is left. Without a loop, a search takes every step asked of it."""
        if self._thread is None:
            return
        if not self.budget_left:
            raise _BudgetSpent
        if self.budget.generations is not None and self._unlogged() > _LONGEST_GENERATION:
            raise InputError("the budget is in generations, but the loop ends none: let it call run.log()")

    def require_own_thread(self) -> None:
        if self._thread not in (None, threading.get_ident()):
            raise InputError(
                "the searches of one run share its generators, and must step in the loop's thread"
            )

    def evaluate(self, individuals: Iterable[Any]) -> list[Point]:
        """Set the fitness of the individuals, count them, and offer them to the archive."""
        self.require_budget()
        individuals = list(individuals)
        breeder = self._breeder_for_loop()
        brood = breeder.evaluate(individuals)
        self.record.add(brood, breeder.toolbox)
        for own, returned, point in zip(individuals, brood.individuals, brood.points, strict=False):
            if returned is not own and isinstance(own, list):  # A worker may have repaired its copy.
                overwrite(own, returned)
            own.fitness.values = point
            self._evaluated.append(own)
        if len(brood.points) < len(individuals):
            raise _BudgetSpent
        return brood.points

    def offer(self, plans: Sequence[Plan]) -> None:
        """Offer finished plans to the archive. Each is one evaluation, and is checked if it gets in."""
        self.require_budget()
        affordable = plans[: self.ledger.left]
        self.ledger.evaluations += len(affordable)
        self._admit(affordable)

    def log(self, population: Sequence[Any] | None = None, **columns: Any) -> Progress:
        """End a generation, and return its row, to which the `columns` are added.

        The statistics are of the `population`: by default, what the loop has evaluated since the last row.
        If nothing has happened since then, that row gets the columns and is returned again.
        """
        record = self.record
        self._admit_waiting_plans()
        if record.is_empty:
            raise InputError("a generation cannot be logged before anything has been evaluated")
        if columns:
            record.require_new_names(columns)
        if population is None:
            population = list(self._evaluated)
        self._evaluated.clear()
        if self._breeder:
            self._breeder.remember()
        if record.logbook and not record.has_gained and not self._unlogged():
            return Progress(record.amend(columns), population, self.points, self.result)

        row = record.log(self.evaluations, self.seconds, **self._statistics(population) | columns)
        progress = Progress(row, population, self.points, self.result)
        self._is_over = self._watcher_stops(progress) or self._has_ended() or self.is_proved()
        now = self.seconds
        self._last_generation_took = now - self._last_row_at
        self._last_row_at = now
        return progress

    def result(self) -> Result:
        """Return the front so far, as plans. If none is feasible, the InfeasibleError has the nearest."""
        record = self.record
        if record.is_empty:
            raise InputError("there is no result yet: nothing has been evaluated")
        if not record.nearest:
            return self._result_of(record.archive)
        point, entry = record.nearest
        plan = entry.plan()  # If it is beyond the stock, its StockError says how much is missing.
        violations = {each.name: each.violation(self.problem, plan) for each in self.constraints}
        misses = [f"{shorten(name)} by {value:g}" for name, value in violations.items() if value]
        error = InfeasibleError(
            f"no plan was found that keeps the constraints. The nearest misses {' and '.join(misses)}",
            option="constraints",
        )
        nearest = Archive[Entry]()
        nearest.add([point.true_values], [entry])
        error.result = self._result_of(nearest)
        raise error

    def plain(self, toolbox: Toolbox) -> Toolbox:
        """Return a toolbox with the `evaluate` that only evaluates, for what books its own evaluations."""
        if toolbox.evaluate.operator != self._evaluate_one:
            return toolbox
        twin = toolbox.copy()
        twin.register("evaluate", self._plain_evaluate)
        return twin

    def _evaluate_one(self, individual: Any) -> Point:
        return self.evaluate([individual])[0]

    def _breeder_for_loop(self) -> Breeder:
        if not self._breeder or vars(self.toolbox) != self._bred_with:
            self._bred_with = dict(vars(self.toolbox))
            breeder = Breeder(self.plain(self.toolbox), self.workers, self.ledger)
            if self._breeder:  # The operators that the loop calls keep their context and their memory.
                self._breeder.context.decode = breeder.context.decode
                self._breeder.context.evaluate = breeder.context.evaluate
                breeder.context = self._breeder.context
            self._breeder = breeder
        return self._breeder

    def _unlogged(self) -> int:
        logbook = self.record.logbook
        return self.evaluations - (logbook[-1]["evaluations"] if logbook else 0)

    def _admit_waiting_plans(self) -> None:
        if self.ledger.offered:
            self._admit(self.ledger.offered)
            self.ledger.offered = []
        if not self.record.logbook and self._start_points():
            # A gene may give a worse plan than the one that it was made from.
            with place("the front to start from"):
                self._admit(self.starts)

    def _admit(self, plans: Sequence[Plan]) -> None:
        if self.record.scale.names != self.objectives.names:
            raise InputError("a plan without a gene has no value under a replaced evaluate")

        def entry_at(index: int) -> Entry:
            check_plan(self.problem, plans[index])
            return Entry(plans[index])

        self.record.offer(list(map(self._point_of, plans)), entry_at)

    def _point_of(self, plan: Plan) -> Point:
        values = self.objectives.values(self.problem, plan)
        violation = plan_violation(self.problem, self.constraints, plan)
        return Infeasible.of(values, violation) if violation else values

    def _start_points(self) -> list[Point]:
        """Return the points that the result is to be no worse than."""
        if not self.starts or self.record.scale.names != self.objectives.names:
            return []
        return list(map(self._point_of, self.starts))

    def _statistics(self, population: Sequence[Any]) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        if self._may_be_infeasible:
            columns["violation"] = self.record.violation
            columns["feasible"] = sum(map(is_feasible, population)) / len(population) if population else None
        if self._stats and population:
            own = self._stats(list(population))
            if not isinstance(own, Mapping) or not all(isinstance(name, str) for name in own):
                raise InputError(
                    f"stats must give a dict of named columns, not {shorten(own)}", option="stats"
                )
            self.record.require_new_names(own)
            columns.update(own)
        return columns

    def _watcher_stops(self, progress: Progress) -> bool:
        if not self._on_generation:
            return False
        with generators_lent():
            answer = self._on_generation(progress)
        if isinstance(answer, Focus):
            self.focus = answer
            return False
        return bool(answer)

    def _has_ended(self) -> bool:
        generation = self.record.generation
        has_stalled = self._stall is not None and generation - self.record.last_gain >= self._stall
        return has_stalled or generation == self.budget.generations

    def is_proved(self) -> bool:
        """Tell whether no plan can beat the front: by an operator's proof, or by one plan at the bounds."""
        names = self.record.scale.names
        if not self.points or not set(names) <= set(DEFAULT_NAMES):
            return False
        bounds = self.ledger.bounds
        if bounds.front_is_best and names == DEFAULT_NAMES:
            return True
        best = dict(zip(names, self.points[0], strict=True))
        cuts_are_free = self.focus.cut_price == 0 and self.focus.most_cuts is None
        cuts_count = not cuts_are_free and self.stated["options"]["algorithm"] != "length"
        if cuts_count and best.get("cuts", 0) > self.problem.cuts_bound:
            return False
        return "material" not in best or is_least(
            best["material"], self.problem, bounds.sheets, bounds.length
        )

    def _result_of(self, archive: Archive[Entry]) -> Result:
        record = self.record
        bounds = self.ledger.bounds
        names, plans = front_from(self.problem, record.scale.names, archive, self._start_points())
        run: dict[str, Any] = {
            **self.stated,
            "options": self.stated["options"] | asdict(self.budget),
            "seed": self.seed,
            "evaluations": self.evaluations,
            "generations": record.generation,
            "plans_found": len(self.points),
            "version": __version__,
        }
        if self._stall:
            run["options"]["stall"] = self._stall
        if self.constraints:
            run["constraints"] = [each.name for each in self.constraints]
        if bounds.sheets > self.problem.sheets_bound:
            run["sheets_bound"] = bounds.sheets
        if bounds.length > self.problem.length_bound:
            run["length_bound"] = bounds.length
        if names == DEFAULT_NAMES and self.points and self._is_best_front():
            run["proved"] = True
        return Result(self.problem, tuple(plans), run, record.logbook, record.survival(), objectives=names)

    def _is_best_front(self) -> bool:
        bounds = self.ledger.bounds
        material, cuts = self.points[0]
        is_at_bounds = cuts <= self.problem.cuts_bound and is_least(
            material, self.problem, bounds.sheets, bounds.length
        )
        return bounds.front_is_best or (is_at_bounds and bounds_are_exact(self.problem))


def _checked_stats(stats: Stats) -> Callable[[list[Any]], Any] | None:
    compile_stats = getattr(stats, "compile", stats)
    if stats is not None and not callable(compile_stats):
        raise InputError(
            f"stats must be DEAP's Statistics or a function of the population, not {shorten(stats)}",
            option="stats",
        )
    return compile_stats
