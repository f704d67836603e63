"""All that the server remembers: the cut list, and the one search. So a reload finds both again."""

import itertools
import threading
from time import monotonic
from typing import Any, NamedTuple

from deap_strip.errors import InputError, require_number
from deap_strip.exports.wording import printable
from deap_strip.formats.order import Source
from deap_strip.model.focus import Focus
from deap_strip.support.limits import MAX_SECONDS
from deap_strip.web.form import Form
from deap_strip.web.job import Job
from deap_strip.web.messages import (
    Began,
    Compiling,
    Ended,
    Failed,
    Found,
    Lost,
    Report,
    Search,
    Steer,
    Stop,
    Task,
)
from deap_strip.web.phrasing import for_the_page
from deap_strip.web.searcher import Searcher
from deap_strip.web.tab import GoneError, Tab


class CutList(NamedTuple):
    id: int
    source: Source
    origin: str  # "file", "pasted" or "typed".


class _Progress:
    """Of one search, by the reports of its process."""

    def __init__(self, number: int, seconds: float) -> None:
        self.number, self.seconds = number, seconds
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
    def __init__(self, source: Source | None) -> None:
        self._numbers, self._lock = itertools.count(1), threading.RLock()
        self.cut_list = source and CutList(next(self._numbers), source, "file")
        self.job: Job | None = None
        self.tabs: dict[int, Tab] = {}
        self._progress: _Progress | None = None
        self._compiling, self._rounds, self._seconds = False, 0, 0.0
        self._searcher = Searcher(self._hear)

    def close(self) -> None:
        self._searcher.close()

    def put_list(self, source: Source, origin: str) -> int:
        self.cut_list = cut_list = CutList(next(self._numbers), source, origin)
        return cut_list.id

    def source(self, form: Form) -> Source:
        """Return the list that a form speaks of. Another window may have replaced it."""
        cut_list = self.cut_list
        if not cut_list:
            raise InputError("there is no cut list yet")
        if form.whole("list", "the list's number") != cut_list.id:
            raise GoneError("the cut list was changed in another window: reload this one")
        return cut_list.source

    def tab(self, number: int) -> Tab:
        if not (tab := self.tabs.get(number)):
            raise GoneError("that search has been replaced by a new one")
        return tab

    def start(self, form: Form) -> None:
        """Replace the search. If the form is refused, the search and its plans stay."""
        seconds, job = _seconds(form), Job(self.source(form), form)
        tabs = [
            Tab(next(self._numbers), material, problem, job.first_focus(problem))
            for material, problem in job.problems.items()
        ]
        with self._lock:
            self.job, self.tabs = job, {tab.id: tab for tab in tabs}
            self._rounds, self._seconds = 0, 0
            self._search(seconds)

    def search_longer(self, form: Form) -> None:
        with self._lock:
            if not self._progress:
                raise InputError("there is no search to go on with")
            if self._progress.outcome:
                self._search(_seconds(form))

    def stop(self) -> None:
        with self._lock:
            if self._progress and not self._progress.outcome:
                self._progress.stopped = True
                self._searcher.send(Stop())

    def steer(self, tab: Tab, form: Form) -> None:
        focus = Focus(
            most_cuts=form.whole("cuts", "the most cuts"),
            most_length=form.number("material", "the most material"),
            material_price=form.number("material_price", "the price of material"),
            cut_price=form.number("cut_price", "the price of a cut"),
        )
        with self._lock:
            tab.steer(focus)
            if self._progress and not self._progress.outcome:
                self._searcher.send(Steer(tab.id, focus))

    def state(self) -> dict[str, Any]:
        with self._lock:
            if not self.job or not self._progress:
                return {"searching": False, "progress": 0, "status": "", "tabs": [], "inputs": []}
            foci = {tab.material: tab.focus for tab in self.tabs.values()}
            return {
                "searching": not self._progress.outcome,
                "progress": self._progress.share,
                "status": self._progress.outcome or self._activity(self._progress),
                "inputs": [printable(source.name) for source in self.job.inputs],
                "tabs": [
                    tab.state() | {"command": self.job.command(tab.material, foci, self._seconds)}
                    for tab in self.tabs.values()
                ],
            }

    def _search(self, seconds: float) -> None:
        self._progress = _Progress(next(self._numbers), seconds)
        for tab in self.tabs.values():
            tab.fault = ""
        tasks = [Task(tab.id, tab.problem, tab.focus, tab.front) for tab in self.tabs.values()]
        self._searcher.send(Search(self._progress.number, tasks, seconds, seed=self._rounds))
        self._rounds += 1
        self._seconds += seconds

    def _activity(self, progress: _Progress) -> str:
        if progress.began is None:
            return "Compiling: about a minute, on the first run only…" if self._compiling else "Starting…"
        if progress.stopped or progress.share == 1:
            return "Finishing…"
        return (
            f"Searching {printable(self.tabs[progress.tab].material)}…"
            if len(self.tabs) > 1
            else "Searching…"
        )

    def _hear(self, report: Report) -> None:
        with self._lock:
            progress = self._progress
            match report:
                case Compiling():
                    self._compiling = True
                case Began(number, tab) if progress and number == progress.number:
                    progress.began, progress.tab, self._compiling = progress.began or monotonic(), tab, False
                case Found(tab, front) if tab in self.tabs:
                    self.tabs[tab].update(front)
                case Failed(tab, message) if tab in self.tabs:
                    self.tabs[tab].fault = for_the_page(message)
                case Ended(number) if progress and number == progress.number:
                    failed = any(each.fault for each in self.tabs.values())
                    progress.outcome = (
                        "Ended with a fault." if failed else "Stopped." if progress.stopped else "Done."
                    )
                case Lost() if progress and not progress.outcome:
                    progress.outcome = "Ended with a fault."
                    for each in self.tabs.values():
                        each.fault = "the search's process died, perhaps for lack of memory"


def _seconds(form: Form) -> float:
    seconds = form.number("time", "the time")
    require_number("the time in seconds", seconds, 0, MAX_SECONDS)
    return seconds or 0
