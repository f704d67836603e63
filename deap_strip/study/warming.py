"""Compiling what a variant needs before its run's clock starts."""

from contextlib import suppress
from dataclasses import replace

from deap_strip.model.generator import generate
from deap_strip.model.problem import Problem
from deap_strip.model.stock import Stock
from deap_strip.search import Search
from deap_strip.study.variants import Variant
from deap_strip.support.seeds import seeded
from deap_strip.warm_up import warm_defects, warm_up

_PIECES, _POPULATION, _SHEET_SIDE = 8, 4, 120
_rehearsed: set[tuple[object, ...]] = set()


def warm_variant(variant: Variant, problem: Problem) -> None:
    """Compile its method, and take its toolbox through one generation on a tiny problem of the same kind.

    A user's code may write files or count its calls. So it is called outside its runs only under a budget
    of time, where compiling would change the result.
    """
    warm_up(variant.options.method, problem.cut_mode)
    warm_defects(problem)
    code = variant.code if variant.options.time is not None else variant.shipped_code
    key = code.pickled, variant.options.method, problem.cut_mode, bool(problem.stock), problem.stages
    if key not in _rehearsed:
        _rehearsed.add(key)
        _rehearse(replace(variant, code=code), problem)


def _rehearse(variant: Variant, like: Problem) -> None:
    # An operator need not suit the tiny problem. If it is at fault, its run will say so.
    with suppress(Exception, SystemExit), seeded(0):
        stock = [Stock(_SHEET_SIDE, _SHEET_SIDE)] if like.stock else []
        tiny = generate("nice", _PIECES).replace(cut_mode=like.cut_mode, stages=like.stages, stock=stock)
        with variant.loaded(tiny) as (toolbox, _):
            search = Search(tiny, toolbox=toolbox, population=_POPULATION, pc=1)
            search.step()
            search.step()
