"""A plan as DXF, with the strip, the pieces, their labels and the cuts on layers of their own."""

import io

import ezdxf
from ezdxf import colors, units
from ezdxf.enums import TextEntityAlignment

from deap_strip.plan import Plan
from deap_strip.problem import Problem

_UNITS = {"mm": units.MM, "cm": units.CM, "m": units.M, "in": units.IN, "ft": units.FT, "yd": units.YD}
_LAYERS = {"STRIP": colors.GRAY, "PIECES": colors.BLUE, "LABELS": colors.WHITE, "CUTS": colors.RED}


def plan_dxf(problem: Problem, plan: Plan) -> str:
    """Cuts are in their order, each on the middle of the blade's path."""
    document = ezdxf.new("R2010", units=_UNITS.get(problem.unit, 0))
    for name, colour in _LAYERS.items():
        document.layers.add(name, color=colour)
    space = document.modelspace()

    def rectangle(x: float, y: float, length: float, width: float, layer: str) -> None:
        corners = [(x, y), (x + length, y), (x + length, y + width), (x, y + width)]
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    rectangle(0, 0, plan.length, float(problem.width), "STRIP")
    for piece in plan.pieces:
        length, width = piece.extent(problem)
        rectangle(piece.x, piece.y, length, width, "PIECES")
        if label := problem.items[piece.item].label[:250]:
            height = min(min(length, width) / 4, max(length, width) / (len(label) + 2))
            text = space.add_text(
                _literal(label), height=height, rotation=90 * (width > length), dxfattribs={"layer": "LABELS"}
            )
            text.set_placement(
                (piece.x + length / 2, piece.y + width / 2), align=TextEntityAlignment.MIDDLE_CENTER
            )
    for step in plan.steps:
        ends = [(step.at + float(problem.kerf) / 2, end) for end in (step.start, step.stop)]
        start, stop = (end if step.axis == "x" else end[::-1] for end in ends)
        space.add_line(start, stop, dxfattribs={"layer": "CUTS"})
    file = io.StringIO()
    document.write(file)
    return file.getvalue()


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
