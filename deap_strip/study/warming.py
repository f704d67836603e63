"""Compiling what a variant needs before its run's clock starts."""

import re
from functools import cache

from deap_strip import operators
from deap_strip.model.generator import generate
from deap_strip.study.slots import Replacement
from deap_strip.study.spec import Variant
from deap_strip.support.seeds import seeded
from deap_strip.warm_up import warm_up

# The number of genes that an operator takes, by the start of its name.
_GENES_TAKEN = {"init": 0, "mut": 1, "cx": 2}


def warm_variant(variant: Variant) -> None:
    """Compile its method, and each shipped operator that its slots or its own files name."""
    warm_up(variant.options.method, variant.cut_mode)
    for replacement in filter(None, variant.slots.values()):
        words = set(re.findall(r"\w+", f"{replacement.use} {replacement.source}"))
        if replacement.use == "improve":
            warm_up("memetic", variant.cut_mode)
        for name in sorted(words & set(vars(operators)["__all__"])):
            _rehearse(name)


@cache
def _rehearse(name: str) -> None:
    count = _GENES_TAKEN.get(name.partition("_")[0])
    if count is not None:
        problem = generate("nice", 8)
        with seeded(0):
            genes = [operators.init_random(problem.piece_count) for _ in range(count)]
            Replacement(name).bind(problem, pm=0.3)(*genes)
