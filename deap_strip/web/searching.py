"""The search's own process. It reads commands from its input and writes reports to its output."""

import gc
import os
import pickle
import signal
import sys
import threading
import traceback
from contextlib import suppress
from dataclasses import asdict
from time import monotonic
from typing import IO, Any

from deap_strip.errors import StockError, StripError, WorkerError
from deap_strip.model.focus import Focus
from deap_strip.model.front import Front
from deap_strip.solver import solve
from deap_strip.support.choices import CUT_MODES, METHODS
from deap_strip.support.parallel import core_count
from deap_strip.support.time_shares import share_time
from deap_strip.warm_up import must_compile, warm_up
from deap_strip.web.messages import Began, Compiling, Ended, Failed, Found, Report, Search, Steer, Task

_LEAST_PAUSE = 0.3  # Between two fronts, in seconds: as often as the page asks.
_PAUSE_FOR_A_SECONDS_PLANNING = 5  # So a large order spends most of its time on the search.
_NICENESS = 5  # The browser comes first.


class _Inbox:
    """The server's latest word. A search that has not begun when the next one comes is never run."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self.foci: dict[int, Focus] = {}
        self._latest: Search | None = None
        self._stopped = False
        self._arrived = threading.Event()
        threading.Thread(target=self._listen, args=(pipe,), daemon=True).start()

    def search_after(self, done: Search | None) -> Search:
        while self._latest is None or self._latest is done:
            self._arrived.wait()
            self._arrived.clear()
        return self._latest

    def wants(self, search: Search) -> bool:
        return search is self._latest and not self._stopped

    def replaced(self, search: Search) -> bool:
        return search is not self._latest

    def _listen(self, pipe: IO[bytes]) -> None:
        try:
            while True:
                match pickle.load(pipe):
                    case Search() as search:
                        self.foci |= {task.tab: task.focus for task in search.tasks}
                        self._latest, self._stopped = search, False
                        self._arrived.set()
                    case Steer(tab, focus):
                        self.foci[tab] = focus
                    case _:
                        self._stopped = True
        finally:  # The server has gone, however that happened. Workers end with their parent.
            if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
                os.killpg(0, signal.SIGKILL)
            os._exit(0)


class _Run:
    """One search, through all its materials."""

    def __init__(self, search: Search, inbox: _Inbox, pipe: IO[bytes]) -> None:
        self._search, self._inbox, self._pipe = search, inbox, pipe
        self._fronts = {task.tab: task.start for task in search.tasks}

    def run(self) -> None:
        number, tasks, seconds, _ = self._search
        _send(self._pipe, Began(number, tasks[0].tab))
        began = monotonic()
        for task in tasks if len(tasks) > 1 else ():  # No tab is to stay empty until its turn.
            if not task.start and not self._inbox.replaced(self._search):
                self._solve(task, generations=0)
        seconds = max(0, seconds - round(monotonic() - began, 1))
        shares = share_time(seconds, [task.problem.piece_count for task in tasks])
        for task, share in zip(tasks, shares, strict=True):
            first_plans = not self._fronts[task.tab] and not self._inbox.replaced(self._search)
            if first_plans or self._inbox.wants(self._search):
                _send(self._pipe, Began(number, task.tab))
                self._solve(task, time=share, workers=core_count())
        _send(self._pipe, Ended(number))

    def _solve(self, task: Task, **budget: Any) -> None:
        focus, shown, due = self._inbox.foci[task.tab], None, 0.0

        def watch(row: Any) -> bool | Focus:
            nonlocal focus, shown, due
            if "time" not in budget or not self._inbox.wants(self._search):
                return True
            if row.points != shown and (now := monotonic()) >= due:
                with suppress(StockError):  # A later generation may fit.
                    self._publish(task, row.front())
                shown = list(row.points)
                due = monotonic() + max(_LEAST_PAUSE, _PAUSE_FOR_A_SECONDS_PLANNING * (monotonic() - now))
            before, focus = focus, self._inbox.foci[task.tab]
            return focus != before and focus

        try:
            start, seed = self._fronts[task.tab], self._search.seed
            found = solve(
                task.problem, **budget, **asdict(focus), start=start, seed=seed, on_generation=watch
            )
            self._publish(task, found)
        except StripError as error:
            if isinstance(error, WorkerError) and error.result:
                self._publish(task, error.result)
            if "time" in budget:
                fault = "a worker process died" if isinstance(error, WorkerError) else str(error)
                _send(self._pipe, Failed(task.tab, fault))
        except Exception as error:
            traceback.print_exc()
            _send(self._pipe, Failed(task.tab, f"the search failed with {error!r}"))

    def _publish(self, task: Task, front: Front) -> None:
        self._fronts[task.tab] = front = Front(front.problem, front.plans, front.run)  # Without a logbook.
        _send(self._pipe, Found(task.tab, front))


def _send(pipe: IO[bytes], report: Report) -> None:
    pickle.dump(report, pipe)
    pipe.flush()


def take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the server's two pipes off the standard streams, which every child process inherits.

    On Windows a child hangs as it starts if its input is a pipe that its parent is reading.
    And a stray print must not reach the server.
    """
    commands, reports = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(sys.stderr.fileno(), 1)
    return commands, reports


def _main() -> None:
    commands, reports = take_pipes()
    inbox = _Inbox(commands)
    gc.set_threshold(200_000)  # Plans are many objects with hardly a cycle.
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    if must_compile(METHODS[0]):
        _send(reports, Compiling())
    warm_up(METHODS[0], CUT_MODES[0])
    search = None
    while search := inbox.search_after(search):
        _Run(search, inbox, reports).run()


if __name__ == "__main__":
    _main()
