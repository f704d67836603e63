"""Seeded use of the global generators, on which DEAP's operators draw."""

import random
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


class Generators:
    """A state of its own for `random` and `numpy.random`, which goes on from one use to the next."""

    def __init__(self, seed: int) -> None:
        python = random.Random(seed)
        self._numpy = np.random.RandomState(python.getrandbits(32)).get_state()
        self._python = python.getstate()
        self._is_active = False

    @contextmanager
    def active(self) -> Iterator[None]:
        """Put this state in the global generators for a block of code."""
        if self._is_active:
            yield
            return
        with generators_kept():
            random.setstate(self._python)
            np.random.set_state(self._numpy)
            self._is_active = True
            try:
                yield
            finally:
                self._is_active = False
                self._python, self._numpy = random.getstate(), np.random.get_state()


@contextmanager
def generators_kept() -> Iterator[None]:
    """Put the global generators back as they were. SCOOP interleaves tasks, which share them."""
    python_state, numpy_state = random.getstate(), np.random.get_state()
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Make a block of code repeatable, and leave the caller's generators alone."""
    with Generators(seed).active():
        yield
