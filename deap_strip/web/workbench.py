"""The one search, which all windows share and a reload finds again."""

import itertools
import threading
from time import monotonic
from typing import Any, NamedTuple

from deap_strip.errors import InputError, require_number
from deap_strip.exports.wording import printable
from deap_strip.model.focus import Focus
from deap_strip.support.limits import MAX_SECONDS
from deap_strip.web.command import solve_command
from deap_strip.web.form import Form
from deap_strip.web.lists import ReadList
from deap_strip.web.messages import (
    Assignment,
    Began,
    Compiling,
    Ended,
    Failed,
    NewFront,
    Report,
    SearchOrder,
    Steer,
    Stop,
)
from deap_strip.web.prices import with_present_prices
from deap_strip.web.searcher import Searcher
from deap_strip.web.submission import Submission
from deap_strip.web.tab import GoneError, PricedTab, Tab

_MOST_PRICINGS = 8  # A window whose pricing has gone sends its prices again.


class PricedSearch(NamedTuple):
    """The search under one window's prices. The tabs are by their numbers."""

    pricing: int
    job: Submission
    tabs: dict[int, PricedTab]

    def tab(self, number: int) -> PricedTab:
        if number not in self.tabs:
            raise GoneError("that search has been replaced by a new one")
        return self.tabs[number]


class _Progress:
    """Of one search, by the reports of its process."""

    def __init__(self, number: int, seconds: float) -> None:
        self.number = number
        self.seconds = seconds
        self.began: float | None = None
        self.tab = 0
        self.stopped = False
        self.outcome = ""

    @property
    def share(self) -> float:
        if self.outcome or self.began is None:
            return float(bool(self.outcome))
        return min(1, (monotonic() - self.began) / (self.seconds or 1))


class Workbench:
    """A *pricing* is the searched job under a window's present prices. Requests name it by a number."""

    def __init__(self, searcher: type[Searcher]) -> None:
        self._numbers = itertools.count(1)
        self._lock = threading.RLock()
        self._started: Submission | None = None
        self._pricings: dict[int, Submission] = {}  # The latest is last.
        self._tabs: dict[int, Tab] = {}
        self._progress: _Progress | None = None
        self._compiling = False
        self._rounds = 0
        self._seconds = 0.0
        self._searcher = searcher(self._hear, self._report_death)

    def close(self) -> None:
        self._searcher.close()

    def start(self, job: Submission) -> None:
        """Replace the search. If the time is refused, the search and its plans stay."""
        seconds = _seconds(job.form)
        tabs = [Tab(next(self._numbers), material, problem) for material, problem in job.problems.items()]
        with self._lock:
            self._started = job
            self._pricings = {next(self._numbers): job}
            self._tabs = {tab.id: tab for tab in tabs}
            self._rounds = 0
            self._seconds = 0
            self._search(self.priced(None), seconds)

    def price(self, present: Form) -> int | None:
        """Return the pricing for a window's job, or None if the search is for another job or unit."""
        started = self._started
        if not started or any(started.form.text(name) != present.text(name) for name in ("id", "unit")):
            return None
        form = with_present_prices(started.form, present)
        number, job = self._pricing_for(form, started)
        with self._lock:
            if started is not self._started:
                raise GoneError("that search has been replaced by a new one")
            others = [other for other in self._pricings.items() if other[0] != number]
            self._pricings = dict([*others, (number, job)][-_MOST_PRICINGS:])
            self._steer()
        return number

    def priced(self, pricing: int | None) -> PricedSearch:
        """Without a pricing, the latest serves."""
        with self._lock:
            if not self._pricings:
                raise GoneError("there are no plans yet")
            pricing = pricing or next(reversed(self._pricings))
            if not (job := self._pricings.get(pricing)):
                raise GoneError("these prices have made room for others: try again")
            return PricedSearch(
                pricing, job, {number: PricedTab(tab, job) for number, tab in self._tabs.items()}
            )

    def search_longer(self, pricing: int | None, form: Form) -> None:
        with self._lock:
            if not self._progress:
                raise InputError("there is no search to go on with")
            if self._progress.outcome:
                self._search(self.priced(pricing), _seconds(form))

    def stop(self) -> None:
        with self._lock:
            if self._progress and not self._progress.outcome:
                self._progress.stopped = True
                self._searcher.send(Stop())

    def limit(self, pricing: int | None, tab: int, form: Form) -> None:
        region = Focus(
            most_cuts=form.whole("cuts", "the most cuts"),
            most_length=form.number("material", "the most material"),
        )
        with self._lock:
            self.priced(pricing).tab(tab).limit(region)
            self._steer()

    def state(self, pricing: int | None) -> dict[str, Any]:
        with self._lock:
            if not self._progress:
                return {"searching": False, "progress": 0, "status": "", "tabs": [], "inputs": []}
            pricing, job, tabs = self.priced(pricing)
            return {
                "searching": not self._progress.outcome,
                "progress": self._progress.share,
                "status": self._progress.outcome or self._activity(self._progress),
                "pricing": pricing,
                "job": {"id": job.form.text("id"), "name": printable(job.name)},
                "fingerprint": job.fingerprint,
                "cut_price": job.form.text("cut_price"),
                "inputs": [printable(source.name) for source in job.inputs],
                "tabs": [
                    tab.state() | {"command": solve_command(job, tab, tabs.values(), self._seconds)}
                    for tab in tabs.values()
                ],
            }

    def _pricing_for(self, form: Form, started: Submission) -> tuple[int, Submission]:
        for number, job in self._pricings.items():
            if with_present_prices(started.form, job.form) == form:
                return number, job
        return next(self._numbers), Submission(ReadList(started.source, form), form)

    def _search(self, search: PricedSearch, seconds: float) -> None:
        self._progress = _Progress(next(self._numbers), seconds)
        assignments = []
        for number, priced in search.tabs.items():
            priced.tab.fault = ""
            priced.tab.problem = priced.problem
            start = priced.front if priced.tab.front else None
            assignments.append(Assignment(number, priced.problem, priced.focus, start))
        order = SearchOrder(self._progress.number, assignments, seconds, self._rounds, search.job.objectives)
        self._searcher.send(order)
        self._rounds += 1
        self._seconds += seconds

    def _steer(self) -> None:
        """By the latest prices: a limit may have been entered before them, and arrive after."""
        if self._progress and not self._progress.outcome:
            for number, priced in self.priced(None).tabs.items():
                self._searcher.send(Steer(number, priced.focus_on(priced.tab.problem)))

    def _activity(self, progress: _Progress) -> str:
        if progress.began is None:
            return "Compiling: up to a minute, on the first run only…" if self._compiling else "Starting…"
        if progress.stopped or progress.share == 1:
            return "Finishing…"
        if len(self._tabs) > 1:
            return f"Searching {printable(self._tabs[progress.tab].material)}…"
        return "Searching…"

    def _hear(self, report: Report) -> None:
        with self._lock:
            progress = self._progress
            match report:
                case Compiling():
                    self._compiling = True
                case Began(number, tab) if progress and number == progress.number:
                    progress.began = progress.began or monotonic()
                    progress.tab = tab
                    self._compiling = False
                case NewFront(tab, front) if tab in self._tabs:
                    self._tabs[tab].update(front)
                case Failed(tab, message) if tab in self._tabs:
                    self._tabs[tab].fault = message
                case Ended(number) if progress and number == progress.number:
                    failed = any(each.fault for each in self._tabs.values())
                    progress.outcome = (
                        "Ended with a fault." if failed else "Stopped." if progress.stopped else "Done."
                    )

    def _report_death(self) -> None:
        with self._lock:
            if self._progress and not self._progress.outcome:
                self._progress.outcome = "Ended with a fault."
                for tab in self._tabs.values():
                    tab.fault = "the search's process died, perhaps for lack of memory"


def _seconds(form: Form) -> float:
    seconds = form.number("time", "the time")
    require_number("the time in seconds", seconds, 0, MAX_SECONDS, option="time")
    return seconds or 0
