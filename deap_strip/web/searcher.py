"""The search's own process, as the server sees it. It stays, so that a search starts at once."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from deap_strip.web.messages import Command, Lost, Report


class Searcher:
    """Pass commands to one process, and its reports to `on_report`. If it dies, the next is started."""

    def __init__(self, on_report: Callable[[Report], None]) -> None:
        self._on_report, self._closed = on_report, False
        self._launch()

    def send(self, command: Command) -> None:
        if self._lost:
            self._launch()
        self._outbox.put(command)

    def close(self) -> None:
        self._closed = True
        if not self._lost:
            _kill(self._process)
        self._process.wait()

    def _launch(self) -> None:
        # -P and our own path: nothing is imported from the working folder that the server would not import.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "deap_strip.web.searching"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,
        )
        self._outbox: queue.SimpleQueue[Command | None] = queue.SimpleQueue()
        self._lost = False
        for work in (self._write, self._read):
            threading.Thread(target=work, args=(self._process, self._outbox), daemon=True).start()

    def _write(self, process: subprocess.Popen[bytes], outbox: queue.SimpleQueue[Command | None]) -> None:
        """In a thread, since a process that is still loading would keep a request waiting."""
        assert process.stdin
        with suppress(OSError), process.stdin:
            for command in iter(outbox.get, None):
                pickle.dump(command, process.stdin)
                process.stdin.flush()

    def _read(self, process: subprocess.Popen[bytes], outbox: queue.SimpleQueue[Command | None]) -> None:
        assert process.stdout
        try:
            with suppress(EOFError, OSError, pickle.UnpicklingError), process.stdout:
                while True:
                    self._on_report(pickle.load(process.stdout))
        finally:
            outbox.put(None)
            if not self._closed:
                _kill(process)
                process.wait()
                self._lost = True
                self._on_report(Lost())


def _kill(process: subprocess.Popen[bytes]) -> None:
    """End the process with its workers and its compiler."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()
