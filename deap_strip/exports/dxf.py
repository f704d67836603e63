"""A plan as DXF, with the material, the pieces, their labels and the cuts on layers of their own."""

import io

import ezdxf
from ezdxf import colors, units
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts.layout import Modelspace

from deap_strip.exports.drawing import material_size
from deap_strip.exports.offcuts import offcuts_of
from deap_strip.exports.wording import pattern_heading
from deap_strip.model.plan import Plan
from deap_strip.model.problem import Problem

_UNITS = {"mm": units.MM, "cm": units.CM, "m": units.M, "in": units.IN, "ft": units.FT, "yd": units.YD}
_LAYERS = {"PIECES": colors.BLUE, "LABELS": colors.WHITE, "CUTS": colors.RED}
_PITCH = 1.25  # From one pattern to the next, in widths of the widest sheet.


def plan_dxf(problem: Problem, plan: Plan) -> str:
    """Cuts are in their order, each on the middle of the blade's path. Patterns lie one above the other."""
    document = ezdxf.new("R2010", units=_UNITS.get(problem.unit, 0))
    material = {"SHEETS": colors.GRAY, "OFFCUTS": colors.GREEN} if plan.sheets else {"STRIP": colors.GRAY}
    for name, colour in (material | _LAYERS).items():
        document.layers.add(name, color=colour)
    for index in range(len(plan.patterns)):
        _add_pattern(document.modelspace(), problem, plan, index)
    file = io.StringIO()
    document.write(file)
    return file.getvalue()


def _add_pattern(space: Modelspace, problem: Problem, plan: Plan, index: int) -> None:
    pattern, base = plan.patterns[index], index * _PITCH * float(problem.width)

    def rectangle(x: float, y: float, length: float, width: float, layer: str) -> None:
        corners = [(x, y), (x + length, y), (x + length, y + width), (x, y + width)]
        space.add_lwpolyline([(x, base + y) for x, y in corners], close=True, dxfattribs={"layer": layer})

    def write(label: str, x: float, y: float, length: float, width: float) -> None:
        height = min(min(length, width) / 4, max(length, width) / (len(label) + 2))
        text = space.add_text(
            _literal(label), height=height, rotation=90 * (width > length), dxfattribs={"layer": "LABELS"}
        )
        text.set_placement((x + length / 2, base + y + width / 2), align=TextEntityAlignment.MIDDLE_CENTER)

    length, width = material_size(problem, plan, pattern)
    rectangle(0, 0, length, width, "SHEETS" if plan.sheets else "STRIP")
    if heading := pattern_heading(problem, plan, index):
        write(heading, 0, width, length, min(length, float(problem.width) / 10))
    for x, y, length, width in offcuts_of(problem, pattern):
        rectangle(x, y, length, width, "OFFCUTS")
    for piece in pattern.pieces:
        length, width = piece.extent(problem)
        rectangle(piece.x, piece.y, length, width, "PIECES")
        if label := problem.items[piece.item].label[:250]:
            write(label, piece.x, piece.y, length, width)
    for step in pattern.steps:
        ends = [(step.at + float(problem.kerf) / 2, end) for end in (step.start, step.stop)]
        start, stop = ((at, base + end) if step.axis == "x" else (end, base + at) for at, end in ends)
        space.add_line(start, stop, dxfattribs={"layer": "CUTS"})


def _literal(label: str) -> str:
    """Escape what CAD programs would read as a control code or a field."""
    label = "".join(character if character.isprintable() else " " for character in label)
    for code, plain in (
        ("\\U+", "\\U+005CU+"),
        ("\\M+", "\\U+005CM+"),
        ("^", "^ "),
        ("%%", "%%%%%%"),
        ("%<", "%%%<"),
    ):
        label = label.replace(code, plain)
    return label
