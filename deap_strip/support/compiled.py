"""How functions are compiled with Numba, and where the machine code is kept."""

import atexit
import hashlib
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numba.extending import register_jitable

from deap_strip.support.arrays import Ints
from deap_strip.support.atomic import probe_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_IMPORT = re.compile(r"^ *(?:from|import) deap_strip\b([\w.]*)(?: import (\([^)]*|.*))?", re.MULTILINE)


def compiled(function: Function) -> Function:
    """Compile a function that Python calls, and keep its machine code on disk."""
    # Numba reads the folder while it decorates. Restoring it leaves the user's own functions alone.
    settings: Any = numba.config
    before, settings.CACHE_DIR = settings.CACHE_DIR, str(cache_folder())
    try:
        return numba.njit(cache=True, _nrt=True, **_OPTIONS)(function)  # type: ignore[call-overload]
    finally:
        settings.CACHE_DIR = before


def kernel(function: Function) -> Function:
    """Mark a helper of compiled code that allocates nothing. Without reference counts it runs much faster."""
    return register_jitable(_nrt=False, forceinline=True, **_OPTIONS)(function)


@cache
def cache_folder() -> Path:
    """Return the first writable place for machine code.

    Numba does not notice an edit to a function or a constant that a cached function reads from another
    file, nor a change of its bounds checking. So the folder's name depends on both.
    """
    digest = hashlib.sha256(f"{sys.version}{numba.__version__}{os.getenv('NUMBA_BOUNDSCHECK')}".encode())
    digest.update(kernel_sources(_PACKAGE).encode())
    name = f"kernels-{digest.hexdigest()[:16]}"
    # Uninstalling would leave our files in the package's folder, where they hide a later editable install.
    is_checkout = (_PACKAGE.parent / "setup.cfg").exists()
    places: tuple[str | Path | None, ...] = (
        os.getenv("NUMBA_CACHE_DIR"),
        _PACKAGE / "__pycache__" if is_checkout else None,
        platformdirs.user_cache_dir("deap-strip"),
    )
    for place in filter(None, places):
        folder = Path(place, name)
        try:
            probe_folder(folder)
        except OSError:
            continue
        return folder
    # The variable tells worker processes where to look.
    private = os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="deap-strip-")
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    return Path(private, name)


def kernel_sources(package: Path) -> str:
    """Return the text of the modules that have compiled code, and of all that they import in turn."""
    sources = {}
    for path in package.rglob("*.py"):
        module = "".join(f".{part}" for part in path.relative_to(package).with_suffix("").parts)
        sources[module.removesuffix(".__init__")] = path.read_text(encoding="utf-8")
    pending = [module for module, text in sources.items() if "\n@compiled" in text or "\n@kernel" in text]
    reached = set()
    while pending:
        if (module := pending.pop()) in sources and module not in reached:
            reached.add(module)
            for home, names in _IMPORT.findall(sources[module]):
                pending += [home, *(f"{home}.{name}" for name in re.findall(r"\w+", names))]
    return "".join(sources[module] for module in sorted(reached))


def is_cached(name: str) -> bool:
    """Tell whether the machine code of the function `name` is on disk."""
    return any(cache_folder().glob(f"*/*.{name}-*.nbc"))


@compiled
def sorted_order(keys: Ints) -> Ints:
    """Return the stable order of `keys`. A radix sort is linear, and compiles far faster than argsort."""
    order, moved = np.zeros(len(keys), np.int64), np.zeros(len(keys), np.int64)
    low = high = keys[0]
    for index, key in enumerate(keys):
        order[index], low, high = index, min(low, key), max(high, key)
    shift = 0
    while (high - low) >> shift:
        starts = np.zeros(257, np.int64)
        for key in keys:
            starts[((key - low) >> shift & 255) + 1] += 1
        for digit in range(256):
            starts[digit + 1] += starts[digit]
        for item in order:
            digit = (keys[item] - low) >> shift & 255
            moved[starts[digit]] = item
            starts[digit] += 1
        order, moved, shift = moved, order, shift + 8
    return order
