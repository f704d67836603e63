"""A study file: instances, seeds, a budget and variants, all checked before any run starts."""

import tomllib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import Any

from deap_strip.errors import InputError, place, require_choice, require_whole, shorten
from deap_strip.evolution.options import Options
from deap_strip.formats.files import PathLike, decode, read_bytes
from deap_strip.formats.reading import StockChoices
from deap_strip.model.focus import Focus
from deap_strip.model.problem import Problem
from deap_strip.study.instances import DATA, SHARED_KEYS, read_instances, stock_at
from deap_strip.study.keys import check_keys, check_name
from deap_strip.study.slots import SLOTS, Replacement, check_steps, read_replacement, wants_list
from deap_strip.study.sweeps import Sweep, Table, expand
from deap_strip.support.choices import CUT_MODES
from deap_strip.support.limits import MAX_RUNS, MAX_SEED, MAX_STUDY_BYTES, MAX_VARIANTS
from deap_strip.support.sizes import Size

FORMAT = 1

_STUDY_KEYS = ("format", "instances", "seeds", "runs", "seed", "variants")
_BUDGETS = ("generations", "evaluations", "time")
_OPTIONS = tuple(each.name for each in fields(Options) if each.name != "seed")
_FOCUS = tuple(each.name for each in fields(Focus))
_VARIANT_KEYS = (*_OPTIONS, *_FOCUS, "cuts", *SLOTS)


@dataclass(frozen=True)
class Variant:
    """A slot with None is dropped."""

    options: Options
    cut_mode: str
    slots: dict[str, Replacement | None]
    sweep: Sweep | None = None
    focus: Focus = field(default_factory=Focus)


@dataclass(frozen=True)
class Study:
    problems: dict[str, Problem]
    variants: dict[str, Variant]
    seeds: Sequence[int]

    @property
    def run_count(self) -> int:
        return len(self.problems) * len(self.variants) * len(self.seeds)


def read_study(
    path: PathLike | None = None,
    *,
    instances: Sequence[PathLike] = (),
    width: Size | None = None,
    stock: StockChoices = (),
    runs: int | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seed: int | None = None,
    on_note: Callable[[str], object] | None = None,
) -> Study:
    """Read a study file, by default the shipped one. The options replace the file's own values.

    `width` or `stock` is what the `instances` are cut from. A variant keeps a smaller budget of its own.
    """
    file = Path(path or DATA / "default.toml")
    if (width is not None or stock) and not instances:
        flag = "stock" if stock else "width"
        raise InputError(
            f"--{flag} is for --instances. In a study file, write {{ file = ..., {flag} = ... }}"
        )
    budget = {
        key: v for key, v in (("generations", generations), ("evaluations", evaluations)) if v is not None
    }
    Options(method="paper", **budget)  # type: ignore[arg-type]  # So that a bad flag is not blamed on the file.
    with place(path or "the default study"):
        data = _read_toml(file)
        check_keys(data, (*_STUDY_KEYS, *SHARED_KEYS, *_VARIANT_KEYS))
        require_whole("the format", data.get("format", FORMAT), 1, FORMAT)
        shared = {key: data[key] for key in SHARED_KEYS if key in data}
        if "stock" in shared:
            shared["stock"] = stock_at(file.parent, shared["stock"])
    sheets = [stock] if isinstance(stock, str) or not isinstance(stock, Iterable) else list(stock)
    given = ({} if width is None else {"width": str(width)}) | ({"stock": sheets} if sheets else {})
    problems = read_instances([{"file": str(each), **given} for each in instances], shared, Path(), on_note)
    with place(path or "the default study"):
        if not problems:
            if not data.get("instances") or not isinstance(data["instances"], list):
                raise InputError('it needs a list of instances, such as instances = ["stand-in-5"]')
            problems = read_instances(data["instances"], shared, file.parent, on_note)
        variants: dict[str, Variant] = {}
        for name, variant in _variants(data, budget, file.parent, next(iter(problems.values()))):
            if variants.setdefault(name, variant) is not variant:
                raise InputError(f"two variants are named {shorten(name)}")
            require_whole("the number of variants", len(variants), 1, MAX_VARIANTS)
        study = Study(problems, variants, _seeds(data, runs, seed))
        require_whole("the number of runs in all", study.run_count, 1, MAX_RUNS)
        return study


def _read_toml(file: Path) -> Table:
    text, _ = decode(read_bytes(file, MAX_STUDY_BYTES))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}") from None


def _variants(data: Table, budget: Table, folder: Path, problem: Problem) -> Iterator[tuple[str, Variant]]:
    shared = {key: value for key, value in data.items() if key in _VARIANT_KEYS}
    tables, needed = data.get("variants", {"": {}}), "it needs one or more tables such as [variants.baseline]"
    if not tables or not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise InputError(needed)
    for family, own in tables.items():
        with place(f"variant {shorten(family)}") if "variants" in data else nullcontext():
            if "variants" in data:
                check_name(family)
            _refuse_dotted_name(family, own)
            check_keys(own, _VARIANT_KEYS)
            merged = _with_budget(shared, own, budget)
            variants = [
                (sweep.name if sweep.values else family, _variant(table, sweep, folder, problem))
                for sweep, table in expand(family, merged, partial(wants_list, folder=folder))
            ]
        if not variants[0][0]:  # Only a sweep can do without a table, since its values name its variants.
            raise InputError(needed)
        yield from variants


def _refuse_dotted_name(name: str, table: Table) -> None:
    """TOML reads [variants.pm-0.3] as a table `3` within the variant `pm-0`."""
    whole = name
    while inner := [
        k for k, v in table.items() if k not in _VARIANT_KEYS and isinstance(v, dict) and "use" not in v
    ]:
        whole, table = f"{whole}.{inner[0]}", table[inner[0]]
    if whole != name:
        raise InputError(f'a name with a dot must be quoted: write [variants."{shorten(whole, 110)[1:-1]}"]')


def _with_budget(shared: Table, own: Table, given: Table) -> Table:
    """Merge a variant's table into the shared one. One budget holds: the given, its own or the shared."""
    budget = next(filter(None, ({k: t[k] for k in _BUDGETS if k in t} for t in (given, own, shared))), {})
    for key, most in given.items():
        if isinstance(own.get(key), int):
            budget[key] = min(own[key], most)
    return {key: value for key, value in (shared | own).items() if key not in _BUDGETS} | budget


def _variant(table: Table, sweep: Sweep, folder: Path, problem: Problem) -> Variant:
    cut_mode = table.get("cuts", CUT_MODES[0])
    require_choice("cuts", cut_mode, CUT_MODES)
    settings: dict[str, Any] = {"method": "paper"} | {key: table[key] for key in _OPTIONS if key in table}
    slots = {}
    for slot in SLOTS:
        if slot in table:
            with place(slot):
                slots[slot] = read_replacement(slot, table[slot], folder, problem)
    check_steps(slots, settings["method"])
    focus = Focus(**{key: table[key] for key in _FOCUS if key in table})
    return Variant(Options(**settings), cut_mode, slots, sweep if sweep.values else None, focus)


def _seeds(data: dict[str, Any], runs: int | None, first: int | None) -> Sequence[int]:
    listed = data.get("seeds", [])
    if "seeds" in data and (not listed or not isinstance(listed, list) or "runs" in data or "seed" in data):
        raise InputError("give a list such as seeds = [1, 2, 3], or else `runs` and a first `seed`")
    for seed in listed:
        require_whole("a seed", seed, 0, MAX_SEED)
    if len(set(listed)) < len(listed):
        raise InputError("a seed is listed twice")
    if listed and runs is None and first is None:
        return listed
    runs = data.get("runs", len(listed) or 10) if runs is None else runs
    first = data.get("seed", listed[0] if listed else 1) if first is None else first
    require_whole("the number of runs", runs, 1, MAX_RUNS)
    require_whole("the seed", first, 0, MAX_SEED - runs)
    return range(first, first + runs)
