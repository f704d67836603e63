"""The small cut lists in `lists/`, each with what must come of it.

A case starts with `## its name`. Its lines are the file, with `→` for a tab and braces around the labels that
must be found. Lines that start with `=> key value` follow:

    pieces      LENGTHxWIDTHxQUANTITY, with `!` if locked. The default is USUAL
    materials   their full names. By default there is only one
    unit        by default millimetres or none
    refused     a pattern for the error, in place of all these
    note        a pattern for one of the notes
    saved       the encoding
    option      a keyword of the reader, as `columns=length=B`
"""

import re
from pathlib import Path
from typing import NamedTuple

from deap_strip.formats.preview import preview

USUAL = "720x560x2 564x300x3"


class Case(NamedTuple):
    name: str
    text: str
    wanted: dict

    @property
    def data(self):
        text = re.sub("[{}]", "", self.text).replace("→", "\t")
        return text.encode(self.wanted.get("saved", "utf-8"))

    def read(self, **options):
        given = dict([self.wanted["option"].split("=", 1)]) if "option" in self.wanted else {}
        return preview(self.data, **given | options)

    def expected(self):
        return {
            "pieces": self.wanted.get("pieces", USUAL),
            "labels": re.findall(r"\{(.*?)\}", self.text, re.DOTALL),
            "materials": self.wanted.get("materials", "one"),
            "unit": self.wanted.get("unit", "mm"),
        }


def load(paths=None):
    cases = []
    for path in paths or sorted(Path(__file__).with_name("lists").glob("*.txt")):
        for block in re.split("^## ", path.read_text("utf-8"), flags=re.MULTILINE)[1:]:
            name, _, rest = block.rstrip("\n").partition("\n")
            text, *lines = rest.split("\n=> ")
            cases.append(Case(f"{path.stem}: {name}", text + "\n", dict(x.split(" ", 1) for x in lines)))
    return cases


def outcome(seen):
    """Put a preview in the terms of `Case.expected`."""
    pieces, materials = seen["pieces"], seen["materials"]
    return {
        "pieces": " ".join(
            f"{piece['length']:g}x{piece['width']:g}x{piece['quantity']}"
            + ("" if piece["rotatable"] else "!")
            for piece in pieces
        ),
        "labels": [piece["label"] for piece in pieces if piece["label"]],
        "materials": ", ".join(materials) if len(materials) > 1 else "one",
        "unit": seen["unit"] or "mm",
    }
