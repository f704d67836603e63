"""Seeded use of the global generators, on which DEAP's operators draw."""

import random
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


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
    with generators_kept():
        random.seed(seed)
        np.random.seed(random.getrandbits(32))
        yield
