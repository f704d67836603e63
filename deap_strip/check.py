"""A check of plans that trusts nothing in them: it carries out their cuts, on the exact grid."""

import bisect
import itertools
import math
from collections import Counter, defaultdict

from deap_strip.errors import PlanError, place
from deap_strip.front import Front
from deap_strip.plan import AXIS_NAMES, Plan
from deap_strip.problem import ACROSS, ALONG, Problem
from deap_strip.support.sizes import show

# Everything here has grown by one kerf at its far edges, so a cut is a line where two spans meet.
_Span = tuple[int, float]
_Box = tuple[_Span, _Span]
_Cut = tuple[int, int, _Span]  # Axis, line, span.


def check_front(front: Front) -> None:
    """Raise PlanError unless every plan can be cut as stated, and none dominates another."""
    for number, plan in enumerate(front.plans, 1):
        with place(f"plan {number}"):
            check_plan(front.problem, plan)
    for number, (plan, following) in enumerate(itertools.pairwise(front.plans), 1):
        if not (plan.length < following.length and plan.cuts > following.cuts):
            raise PlanError(f"plan {number + 1} must be longer than plan {number} and have fewer cuts")


def check_plan(problem: Problem, plan: Plan) -> None:
    """Raise PlanError unless the steps free exactly the ordered pieces, within the stated length."""
    grid = problem.grid
    boxes = _boxes(problem, plan)
    length = grid.user_length(int(max(box[ALONG][1] for box in boxes)))
    if not math.isclose(length, plan.length, rel_tol=1e-12):
        raise PlanError(f"the pieces take a length of {show(length)}, not {show(plan.length)}")
    if len(plan.steps) != plan.cuts:
        raise PlanError(f"there are {len(plan.steps)} steps for {plan.cuts} cuts")
    cuts: list[_Cut] = []
    for number, step in enumerate(plan.steps, 1):
        at, start, stop = _on_grid((step.at, step.start, step.stop), grid.scale, f"step {number}")
        cuts.append((AXIS_NAMES.index(step.axis), at + grid.kerf, (start, stop + grid.kerf)))
    if grid.guillotine:
        _check_guillotine(problem, boxes, cuts)
    else:
        _check_apart(boxes)
        for axis in (ALONG, ACROSS):
            _check_unharmed(boxes, cuts, axis, grid.tolerance)
            _check_edges_cut(problem, boxes, cuts, axis)


def _on_grid(values: tuple[float, ...], scale: int, name: str) -> list[int]:
    """Convert positions to steps. Rounding one that lies between two steps could hide a fault."""
    for value in values:
        if not math.isclose(value * scale, round(value * scale), rel_tol=1e-13, abs_tol=1e-6):
            raise PlanError(f"{name} lies at {value!r}, which no sum of the order's sizes gives")
    return [round(value * scale) for value in values]


def _boxes(problem: Problem, plan: Plan) -> list[_Box]:
    grid, placed = problem.grid, Counter(piece.item for piece in plan.pieces)
    if placed != dict(enumerate(item.quantity for item in problem.items)):
        raise PlanError("the pieces are not those of the order, in their quantities")
    sizes = dict(zip(problem.piece_items, grid.sizes.tolist(), strict=True))
    boxes: list[_Box] = []
    for number, piece in enumerate(plan.pieces):
        if piece.rotated and not problem.items[piece.item].rotatable:
            raise PlanError(f"piece {number} is rotated, but may not be")
        x, y = _on_grid((piece.x, piece.y), grid.scale, f"piece {number}")
        along, across = sizes[piece.item][:: -1 if piece.rotated else 1]
        if x < 0 or y < grid.trim or y + across > grid.trim + grid.width + grid.tolerance:
            raise PlanError(f"piece {number} lies outside the strip")
        boxes.append(((x, x + along), (y, y + across)))
    return boxes


def _check_guillotine(problem: Problem, boxes: list[_Box], cuts: list[_Cut]) -> None:
    grid = problem.grid
    # For an axis and the span that a cut on it must cross: the loose parts' spans on that axis, sorted.
    loose: defaultdict[tuple[int, _Span], list[_Span]] = defaultdict(list)
    depths: dict[_Box, int] = {}

    def add(part: _Box, depth: int) -> None:
        depths[part] = depth
        for axis in (ALONG, ACROSS):
            bisect.insort(loose[axis, part[1 - axis]], part[axis])

    def box(axis: int, own: _Span, other: _Span) -> _Box:
        return (own, other) if axis == ALONG else (other, own)

    add(((0, math.inf), (0, grid.width + 2 * grid.trim)), 1)
    for number, (axis, line, span) in enumerate(cuts, 1):
        parts = loose[axis, span]
        index = bisect.bisect_left(parts, (line, 0)) - 1
        if index < 0 or parts[index][1] <= line:
            raise PlanError(f"step {number} does not cross a loose part from edge to edge")
        near, far = own = parts.pop(index)
        siblings = loose[1 - axis, own]
        del siblings[bisect.bisect_left(siblings, span)]
        depth = depths.pop(box(axis, own, span)) + 1
        add(box(axis, (near, line), span), depth)
        add(box(axis, (line, far), span), depth)

    by_corner = {(part[ALONG][0], part[ACROSS][0]): part for part in depths}
    for number, (along, across) in enumerate(boxes):
        part = by_corner.pop((along[0], across[0]), None)
        # Each cut on the way may have passed over one difference within the tolerance.
        if (
            not part
            or max(abs(part[0][1] - along[1]), abs(part[1][1] - across[1])) > depths[part] * grid.tolerance
        ):
            raise PlanError(f"the steps do not free piece {number} at its size")


def _check_apart(boxes: list[_Box]) -> None:
    """Sweep along the strip, holding the pieces that the line crosses."""
    events = [(box[ALONG][end], not end, box[ACROSS], n) for n, box in enumerate(boxes) for end in (0, 1)]
    crossed: list[_Span] = []
    for _, enters, span, number in sorted(events):
        if not enters:
            del crossed[bisect.bisect_left(crossed, span)]
        elif _overlaps(crossed, span, 0):
            raise PlanError(f"piece {number} overlaps another, or leaves no room for the blade")
        else:
            bisect.insort(crossed, span)


def _check_unharmed(boxes: list[_Box], cuts: list[_Cut], axis: int, tolerance: int) -> None:
    leaves, is_cut, enters = range(3)
    events = [(line, is_cut, span, number) for number, (on, line, span) in enumerate(cuts, 1) if on == axis]
    for box in boxes:
        near, far = box[axis]
        events += [
            (near + tolerance, enters, box[1 - axis], 0),
            (int(far) - tolerance, leaves, box[1 - axis], 0),
        ]
    crossed: list[_Span] = []
    for _, kind, span, number in sorted(events):
        if kind == enters:
            bisect.insort(crossed, span)
        elif kind == leaves:
            del crossed[bisect.bisect_left(crossed, span)]
        elif _overlaps(crossed, span, tolerance):
            raise PlanError(f"step {number} cuts into a piece")


def _overlaps(spans: list[_Span], span: _Span, tolerance: int) -> bool:
    index = bisect.bisect_left(spans, (span[1] - tolerance, 0))
    return index > 0 and spans[index - 1][1] > span[0] + tolerance


def _check_edges_cut(problem: Problem, boxes: list[_Box], cuts: list[_Cut], axis: int) -> None:
    grid, tolerance = problem.grid, problem.grid.tolerance
    spans: defaultdict[int, list[_Span]] = defaultdict(list)
    for _, line, span in sorted(cut for cut in cuts if cut[0] == axis):
        spans[line].append(span)
    lines = list(spans)

    def covers(line: int, span: _Span) -> bool:
        index = bisect.bisect_right(spans[line], (span[0] + tolerance, math.inf))
        return index > 0 and spans[line][index - 1][1] >= span[1] - tolerance

    far_side = math.inf if axis == ALONG else grid.width + 2 * grid.trim
    for number, box in enumerate(boxes):
        for edge in box[axis]:
            near = lines[
                bisect.bisect_left(lines, edge - tolerance) : bisect.bisect_right(lines, edge + tolerance)
            ]
            if tolerance < edge < far_side - tolerance and not any(
                covers(line, box[1 - axis]) for line in near
            ):
                raise PlanError(f"no step cuts along an edge of piece {number}")
