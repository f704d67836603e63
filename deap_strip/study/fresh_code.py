"""A user's code as data, from which each run on any worker makes its own copy.

So no state passes from one run to the next, and a worker needs none of the user's files.
"""

import io
import linecache
import sys
import uuid
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pickle import PicklingError
from types import CodeType, ModuleType
from typing import Any
from weakref import WeakSet

import cloudpickle

from deap_strip.errors import InputError
from deap_strip.model.objectives import MOST_OBJECTIVES
from deap_strip.study.sources import ModuleText, is_local
from deap_strip.support.parallel import Task, Workers

# In the process that pickled it, cloudpickle loads a class by overwriting the original's attributes.
_PICKLED_CLASSES: WeakSet[type] = WeakSet()


class _Finder(MetaPathFinder, Loader):
    def __init__(self, sources: Mapping[str, ModuleText]) -> None:
        self._sources = sources

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name not in self._sources:
            return None
        filename, _text, folders = self._sources[name]
        spec = ModuleSpec(name, self, origin=filename or None)
        spec.has_location = bool(filename)
        spec.submodule_search_locations = None if folders is None else list(folders)
        return spec

    def exec_module(self, module: ModuleType) -> None:
        filename, text, _ = self._sources[module.__name__]
        lines = text.splitlines(keepends=True)
        linecache.cache[filename] = (len(text), None, lines, filename)  # For tracebacks.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "A class named .* has already been created")  # By deap.creator.
            exec(_compiled(filename, text), vars(module))


class WorkersWithCode(Workers):
    """Workers for the tasks of one run, which may hold that run's copy of the user's code."""

    dumps = staticmethod(cloudpickle.dumps)

    def __init__(self, workers: Workers, sources: Mapping[str, ModuleText]) -> None:
        self._workers, self.count = workers, workers.count
        self._call = partial(_call_with_code, uuid.uuid4(), sources)

    def _in_order(self, task: Task, items: Sequence[Any]) -> Iterable[Any]:
        results = self._workers.map(partial(self._call, self.dumps(task)), map(self.dumps, items))
        return map(cloudpickle.loads, results)


@contextmanager
def importing_afresh(sources: Mapping[str, ModuleText], key: uuid.UUID | None = None) -> Iterator[None]:
    """Within this, the first import of each of these modules runs its text anew.

    Blocks with the same `key` share the modules.
    """
    kept = _modules_of(key) if key else {}
    packages = tuple(f"{name}." for name, source in sources.items() if source.folders)

    def take_out() -> dict[str, ModuleType]:
        names = sources.keys() & sys.modules.keys()
        if packages:  # Their modules may also be imported by names that are worked out.
            names.update(name for name in list(sys.modules) if name.startswith(packages))
        return {name: sys.modules.pop(name) for name in names}

    earlier, finder = take_out(), _Finder(sources)
    sys.modules.update(kept)
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        kept.update(take_out())
        sys.modules.update(earlier)


def frozen(value: object) -> bytes:
    """Pickle a value together with the user's functions and classes in it, and all that they refer to."""
    names = sys.modules.keys() - cloudpickle.list_registry_pickle_by_value() - {"__main__"}
    modules = [sys.modules[name] for name in names if is_users_module(name)]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        _Freezer(file := io.BytesIO()).dump(value)
    except (PicklingError, TypeError, AttributeError) as error:
        raise InputError(f"each run needs its own copy of your functions, and that failed: {error}") from None
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


@contextmanager
def thawed(data: bytes) -> Iterator[Any]:
    """Yield a new copy of what was `frozen`, and afterwards leave the user's classes as they were."""
    before = {kind: dict(vars(kind)) for kind in _PICKLED_CLASSES}
    try:
        yield cloudpickle.loads(data)
    finally:
        for kind, attributes in before.items():
            for name in vars(kind).keys() - attributes.keys():
                delattr(kind, name)
            for name, value in attributes.items():
                if name not in vars(kind) or vars(kind)[name] is not value:
                    setattr(kind, name, value)


def is_users_module(name: str | None) -> bool:
    module = sys.modules.get(name or "")
    if not isinstance(module, ModuleType):
        return False
    return name == "__main__" or (module.__name__ == name and is_local(name, vars(module).get("__file__")))


class _Freezer(cloudpickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        reduction = super().reducer_override(value)
        if isinstance(value, type) and reduction is not NotImplemented and value.__module__ != "builtins":
            _PICKLED_CLASSES.add(value)
        return reduction


def _call_with_code(run: uuid.UUID, sources: Mapping[str, ModuleText], task: bytes, item: bytes) -> bytes:
    with importing_afresh(sources, run):
        return cloudpickle.dumps(cloudpickle.loads(task)(cloudpickle.loads(item)))


@lru_cache(maxsize=MOST_OBJECTIVES)  # A search may have a file for each.
def _modules_of(key: uuid.UUID) -> dict[str, ModuleType]:
    return {}


@lru_cache(maxsize=256)
def _compiled(filename: str, text: str) -> CodeType:
    return compile(text, filename, "exec", dont_inherit=True)
