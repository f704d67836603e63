"""A column with its values, and what those look like."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import islice, pairwise
from statistics import median

from deap_strip.formats.cut_list.grid import Formula, Row, letter
from deap_strip.formats.cut_list.vocabulary import answer, concepts, fold
from deap_strip.formats.units import MILLIMETRES, UNIT_WORDS, looks_like_size, rough_size, split_sizes

# Enough to judge a column by. Every cell of a column that is used is checked when its row is read.
_SAMPLE = 500
_DIGITS = re.compile(r"\d+")
_QUANTITY = re.compile(r"(?:[x×] ?)?(\d{1,30})(?:[.,]0{1,2})? ?([x×]|[^\W\d]{1,10})?\.?", re.IGNORECASE)
# A board is at most this share of its longer side thick, in the middle row. A cabinet is not that flat.
_THIN = 0.2


@dataclass(frozen=True)
class Column:
    """A column, or one `part` of a column whose cells hold `parts` sizes each."""

    index: int
    header: str
    rows: Sequence[Row]
    language: str
    unit: str = ""
    part: int = 0
    parts: int = 1

    def __str__(self) -> str:
        return self.header or f"column {letter(self.index)}"

    def text(self, row: Row) -> str:
        cell = row.cell(self.index)
        if self.parts == 1:
            return cell
        sizes = split_sizes(cell)
        return sizes[self.part] if len(sizes) == self.parts else cell

    def split(self) -> list["Column"]:
        """Return a column for each of the sizes that most cells hold."""
        counts = [len(split_sizes(cell)) for cell in self.filled]
        parts = max((2, 3), key=counts.count)
        return [replace(self, part=part, parts=parts) for part in range(parts)]

    @cached_property
    def words(self) -> set[str]:
        return set(concepts(self.header, self.language))

    @cached_property
    def filled(self) -> list[str]:
        """A sample of the cells that hold something."""
        cells = (self.text(row) for row in self.rows)
        return list(islice((c for c in cells if c.strip("-–—") and not isinstance(c, Formula)), _SAMPLE))

    @cached_property
    def sizes(self) -> list[float]:
        """The first rows' sizes, in millimetres where the unit is known, and 0 where there is none."""
        sizes = [rough_size(self.text(row).replace(",", ".", 1)) for row in self.rows[:_SAMPLE]]
        return [
            float(size.value * MILLIMETRES.get(size.unit or self.unit, 1)) if size else 0 for size in sizes
        ]

    @cached_property
    def counts(self) -> list[int]:
        return [count for cell in self.filled if (count := count_in(cell, self.language)) is not None]

    @property
    def answers(self) -> set[str]:
        return {answer(cell, self.language) for cell in self.filled}

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 0 < len(self.filled) <= 2 * sum(bool(test(cell)) for cell in self.filled)

    def fits(self, role: str) -> bool:
        """Tell whether the values bear out a role."""
        match role:
            case "length" | "width" | "height" | "depth" | "thickness":
                return self.mostly(looks_like_size)
            case "size":
                return self.mostly(split_sizes)
            case "quantity":
                return 0 < len(self.filled) <= 2 * len(self.counts)
            case "unit":
                return self.mostly(unit_named)
            case "rotate" | "grain" | "enabled" | "skip":
                return self.mostly(lambda cell: answer(cell, self.language))
            case "material" if "material" not in self.words:  # Under `Sheet`, a number is the sheet's.
                return not self.mostly(str.isdigit)
        return True

    def counts_rows(self) -> bool:
        """Tell whether the values go up in equal steps, as the numbers of rows do."""
        counts = self.counts
        steps = {after - before for before, after in pairwise(counts)}
        return len(steps) == 1 and steps <= {1, 10} and (counts[0] in (0, *steps) or len(counts) > 2)

    def names_materials(self) -> bool:
        return self.mostly(lambda cell: names_material(cell, self.language))


@lru_cache(maxsize=4096)
def count_in(text: str, language: str) -> int | None:
    """Read a quantity such as `2`, `2x` or `2 Stk.`."""
    match = _QUANTITY.fullmatch(text)
    if not match:
        return None
    word = (match[2] or "x").lower()
    counted = word in ("x", "×", "х", "st", "ud") or set(concepts(word, language)) <= {
        "pieces",
        "part",
        "wanted",
        "sheet",
    }
    return int(match[1]) if counted else None


def unit_named(text: str) -> str:
    return UNIT_WORDS.get(text.strip("()[]. ").lower()) or UNIT_WORDS.get(fold(text), "")


def words_of(text: str, language: str) -> frozenset[str]:
    """Return the concepts of a label. Labels that differ only in their numbers are looked up once."""
    return _words_of(_DIGITS.sub("0", text), language)


@lru_cache(maxsize=2**14)
def _words_of(text: str, language: str) -> frozenset[str]:
    return frozenset(concepts(text, language))


def names_material(text: str, language: str) -> bool:
    """Tell whether text such as `18 mm birch ply` names a board, and not a part that is made of it."""
    words = words_of(text, language)
    return "board" in words and not words & {"example", "part", "harmless"}


def is_thickness_beside(column: Column, sides: Sequence[Column]) -> bool:
    """Tell whether a column holds the thickness of pieces that have these sides."""
    rows = [sizes for sizes in zip(column.sizes, *(side.sizes for side in sides), strict=True) if all(sizes)]
    if not rows:
        return False
    # A strip may be narrower than its board is thick, if other pieces show that thickness.
    known = {thickness for thickness, *others in rows if thickness <= min(others)}
    return all(thickness in known for thickness, *_ in rows) and (
        median(thickness / max(others) for thickness, *others in rows) <= _THIN
    )


def ratios(column: Column, other: Column) -> list[float]:
    return [one / two for one, two in zip(column.sizes, other.sizes, strict=True) if one and two]
