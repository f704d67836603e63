"""All the functions of one variant, as data that can travel to any worker."""

import pickle
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from deap_strip.errors import InputError
from deap_strip.study.fresh_code import frozen, importing_afresh, thawed
from deap_strip.study.references import FILE_PREFIX, Reference
from deap_strip.study.sources import ModuleText

References = Mapping[str, Reference | None]


@dataclass(frozen=True)
class Code:
    """A variant's operators and objectives, ready to travel. They are references, each by its name."""

    sources: dict[str, ModuleText] = field(repr=False)
    pickled: bytes = field(repr=False)
    is_shipped: bool

    @classmethod
    def of(cls, operators: References, objectives: References) -> "Code":
        references = list(filter(None, [*operators.values(), *objectives.values()]))
        sources: dict[str, ModuleText] = {}
        for name, source in (entry for reference in references for entry in reference.sources.items()):
            if sources.setdefault(name, source) != source:
                raise InputError(
                    f"{sources[name].filename} and {source.filename} are both imported as {name}"
                )
        # A file that the study names, and that another imports too, is one module with one state.
        imported = {
            source.filename: name for name, source in sources.items() if not name.startswith(FILE_PREFIX)
        }

        def settled(reference: Reference | None) -> Reference | None:
            if not reference or reference.module not in sources:
                return reference
            module = imported.get(sources[reference.module].filename, reference.module)
            return replace(reference, module=module, sources={})

        parts = [{name: settled(each) for name, each in part.items()} for part in (operators, objectives)]
        is_shipped = all(each.is_shipped for each in references)
        return cls(sources, pickle.dumps(parts) if is_shipped else frozen(parts), is_shipped)

    @contextmanager
    def loaded(self) -> Iterator[list[References]]:
        """Yield the operators and the objectives. They are as new, whatever earlier runs did to theirs."""
        with importing_afresh(self.sources), thawed(self.pickled) as parts:
            yield parts
