"""A check of plans that trusts nothing in them: it carries out their cuts, on the exact grid."""

import bisect
import math
from collections import Counter, defaultdict
from contextlib import nullcontext

import numpy as np

from deap_strip.errors import PlanError, place
from deap_strip.model.front import Front
from deap_strip.model.grid import ACROSS, ALONG, ANY_AXIS, Grid
from deap_strip.model.matching import broken_set, describe_break
from deap_strip.model.objectives import DEFAULT_NAMES, SHIPPED
from deap_strip.model.plan import AXIS_NAMES, Pattern, Plan
from deap_strip.model.problem import Problem
from deap_strip.support.pareto import front_of
from deap_strip.support.sizes import show

# Everything here has grown by one kerf at its far edges, so a cut is a line where two spans meet.
_Span = tuple[int, float]
_Box = tuple[_Span, _Span]
_Cut = tuple[int, int, _Span]  # Axis, line, span.
_Split = tuple[_Box, int, _Box, _Box]  # A part, the axis of its cut, and the two parts that it becomes.


def check_front(front: Front) -> None:
    """Raise PlanError unless every plan can be cut as stated, and none dominates another."""
    for number, plan in enumerate(front.plans, 1):
        with place(f"plan {number}"):
            check_plan(front.problem, plan)
            _check_values(front, plan)
    points = front.points
    if front_of(points) != list(range(len(points))):
        raise PlanError(_describe_disorder(front))


def _check_values(front: Front, plan: Plan) -> None:
    """The shipped objectives are worked out anew. A user's own are taken as stated."""
    values = plan.values or (plan.material, plan.cuts)
    if len(values) != len(front.objectives):
        raise PlanError(f"it has {len(values)} values for {len(front.objectives)} objectives")
    for name, stated in zip(front.objectives, values, strict=True):
        true = SHIPPED[name].value(front.problem, plan) if name in SHIPPED else stated
        if not math.isclose(true, stated, rel_tol=1e-9):
            raise PlanError(f"its value for {name} is {show(true)}, not {show(stated)}")


def _describe_disorder(front: Front) -> str:
    points = front.points
    kept = set(front_of(points))
    index = next(n for n in range(len(points)) if n not in kept or (n and points[n] < points[n - 1]))
    if front.objectives == DEFAULT_NAMES:
        number = max(1, index)
        return f"plan {number + 1} must take more material than plan {number} and have fewer cuts"
    return f"plan {index + 1} is {'out of order' if index in kept else 'no better than another'}"


def check_plan(problem: Problem, plan: Plan) -> None:
    """Raise PlanError unless the steps free exactly the ordered pieces, from the stated material."""
    if bool(plan.sheets) != bool(problem.stock):
        raise PlanError(f"the problem is on {'sheets' if problem.stock else 'a strip'}, but the plan is not")
    placed: Counter[int] = Counter()
    for pattern in plan.patterns:
        if not pattern.pieces or pattern.count < 1:
            raise PlanError("a pattern has no pieces, or no sheets")
        for piece in pattern.pieces:
            placed[piece.item] += pattern.count
    if placed != dict(enumerate(item.quantity for item in problem.items)):
        raise PlanError("the pieces are not those of the order, in their quantities")
    _check_material(problem, plan)
    if (steps := sum(pattern.count * len(pattern.steps) for pattern in plan.patterns)) != plan.cuts:
        raise PlanError(f"there are {steps} steps for {plan.cuts} cuts")
    for number, pattern in enumerate(plan.patterns, 1):
        with place(f"pattern {number}") if plan.sheets else nullcontext():
            _check_pattern(problem, pattern)


def stages_of(problem: Problem, pattern: Pattern) -> list[int]:
    """Return the stage of each step. Squaring the material has 0, as has every non-guillotine cut.

    Trimming a single piece starts no stage, and has that of the cut before it.
    """
    if not problem.grid.guillotine:
        return [0] * len(pattern.steps)
    grid, whole = problem.grid, _whole(problem, pattern)
    splits, freed = _carry_out(whole, _boxes(problem, pattern), _cuts(pattern, grid), grid.tolerance)
    held = Counter(freed)
    for part, _, near, far in reversed(splits):
        held[part] = held[near] + held[far]
    state, stages = {whole: (0, ANY_AXIS)}, []
    for part, axis, near, far in splits:
        stage, last_axis = state.pop(part)
        if held[part] > 1 and axis != last_axis and (stage or (held[near] and held[far])):
            # A first stage in the wrong direction counts as the second.
            stage, last_axis = stage + 1 + (not stage and grid.first_axis not in (ANY_AXIS, axis)), axis
        state[near] = state[far] = stage, last_axis
        stages.append(stage)
    return stages


def _check_material(problem: Problem, plan: Plan) -> None:
    taken: Counter[int] = Counter()
    for pattern in plan.sheets:
        if pattern.stock not in range(len(problem.stock)):
            raise PlanError(f"there is no stock {pattern.stock}")
        taken[pattern.stock or 0] += pattern.count
    length = problem.grid.user_length(int(max(box[ALONG][1] for box in _boxes(problem, plan.patterns[-1]))))
    material = scale = length
    if plan.sheets:
        for index, count in taken.items():
            if count > (problem.stock[index].quantity or count):
                raise PlanError(
                    f"the plan takes {count} sheets of {problem.stock[index]}, more than there are"
                )
        last = problem.stock[plan.sheets[-1].stock or 0]
        unused = float(last.length) - length
        length = float(sum(count * problem.stock[index].length for index, count in taken.items())) - unused
        scale = math.fsum(count * problem.stock[index].price for index, count in taken.items())
        material = scale - problem.leftover_value * last.price * unused / float(last.length)
    if not math.isclose(length, plan.length, rel_tol=1e-9 if plan.sheets else 1e-12):
        raise PlanError(f"the pieces take a length of {show(length)}, not {show(plan.length)}")
    if abs(material - plan.material) > 1e-9 * scale:
        raise PlanError(f"the material is {show(material)}, not {show(plan.material)}")


def _check_pattern(problem: Problem, pattern: Pattern) -> None:
    grid = problem.grid
    if not grid.is_plain:
        _check_defects_and_sets(problem, pattern)
    if grid.guillotine:
        for number, stage in enumerate(stages_of(problem, pattern), 1):
            if stage > grid.stages:
                raise PlanError(f"step {number} needs stage {stage}, over the limit of {grid.stages}")
        return
    boxes, cuts = _boxes(problem, pattern), _cuts(pattern, grid)
    _check_apart(boxes)
    for axis, (_, far_side) in enumerate(_whole(problem, pattern)):
        _check_unharmed(boxes, cuts, axis, grid.tolerance)
        _check_edges_cut(boxes, cuts, axis, far_side, grid.tolerance)


def _check_defects_and_sets(problem: Problem, pattern: Pattern) -> None:
    grid, boxes = problem.grid, np.array(_boxes(problem, pattern), np.int64)
    trim = grid.trim_of(pattern.stock)
    corners, extents = boxes[:, :, 0] - (trim if problem.stock else 0, trim), boxes[:, :, 1] - boxes[:, :, 0]
    if (hit := grid.defects.lie_under(pattern.stock or 0, corners, extents)).any():
        raise PlanError(f"piece {hit.argmax()} lies on a defect")
    items, rotated = np.array([(piece.item, piece.rotated) for piece in pattern.pieces]).T
    if (item := broken_set(grid, items, rotated, corners)) is not None:
        raise PlanError(describe_break(problem.items[item]))


def _whole(problem: Problem, pattern: Pattern) -> _Box:
    """Return the strip or the sheet, with its trim."""
    grid = problem.grid
    length, width = (
        (math.inf, grid.width) if pattern.stock is None else grid.sheets.sizes[pattern.stock].tolist()
    )
    trim = grid.trim_of(pattern.stock)
    return (0, length + 2 * trim), (0, width + 2 * trim)


def _cuts(pattern: Pattern, grid: Grid) -> list[_Cut]:
    cuts: list[_Cut] = []
    for number, step in enumerate(pattern.steps, 1):
        at, start, stop = _on_grid((step.at, step.start, step.stop), grid.scale, f"step {number}")
        cuts.append((AXIS_NAMES.index(step.axis), at + grid.kerf, (start, stop + grid.kerf)))
    return cuts


def _on_grid(values: tuple[float, ...], scale: int, name: str) -> list[int]:
    """Convert positions to steps. Rounding one that lies between two steps could hide a fault."""
    for value in values:
        if not math.isclose(value * scale, round(value * scale), rel_tol=1e-13, abs_tol=1e-6):
            raise PlanError(f"{name} lies at {value!r}, which no sum of the order's sizes gives")
    return [round(value * scale) for value in values]


def _boxes(problem: Problem, pattern: Pattern) -> list[_Box]:
    grid, ((_, length), (_, width)) = problem.grid, _whole(problem, pattern)
    trim = grid.trim_of(pattern.stock)
    margin, start = trim - grid.tolerance, trim if problem.stock else 0
    boxes: list[_Box] = []
    for number, piece in enumerate(pattern.pieces):
        if piece.rotated and not problem.items[piece.item].may_turn:
            raise PlanError(f"piece {number} is rotated, but may not be")
        x, y = _on_grid((piece.x, piece.y), grid.scale, f"piece {number}")
        along, across = problem.item_sizes[piece.item][:: -1 if piece.rotated else 1]
        if x < start or y < trim or x + along > length - margin or y + across > width - margin:
            raise PlanError(f"piece {number} lies outside the {'sheet' if problem.stock else 'strip'}")
        boxes.append(((x, x + along), (y, y + across)))
    return boxes


def _carry_out(
    whole: _Box, boxes: list[_Box], cuts: list[_Cut], tolerance: int
) -> tuple[list[_Split], list[_Box]]:
    """Make guillotine cuts. Return what each did, and the part that each piece ends up as."""
    # For an axis and the span that a cut on it must cross: the loose parts' spans on that axis, sorted.
    loose: defaultdict[tuple[int, _Span], list[_Span]] = defaultdict(list)
    depths: dict[_Box, int] = {}

    def add(part: _Box, depth: int) -> None:
        depths[part] = depth
        for axis in (ALONG, ACROSS):
            bisect.insort(loose[axis, part[1 - axis]], part[axis])

    def box(axis: int, own: _Span, other: _Span) -> _Box:
        return (own, other) if axis == ALONG else (other, own)

    add(whole, 1)
    splits: list[_Split] = []
    for number, (axis, line, span) in enumerate(cuts, 1):
        parts = loose[axis, span]
        index = bisect.bisect_left(parts, (line, 0)) - 1
        if index < 0 or parts[index][1] <= line:
            raise PlanError(f"step {number} does not cross a loose part from edge to edge")
        near, far = own = parts.pop(index)
        siblings = loose[1 - axis, own]
        del siblings[bisect.bisect_left(siblings, span)]
        part, halves = box(axis, own, span), (box(axis, (near, line), span), box(axis, (line, far), span))
        depth = depths.pop(part) + 1
        for half in halves:
            add(half, depth)
        splits.append((part, axis, *halves))

    freed = []
    by_corner = {(part[ALONG][0], part[ACROSS][0]): part for part in depths}
    for number, (along, across) in enumerate(boxes):
        own_part = by_corner.pop((along[0], across[0]), None)
        # Each cut on the way may have passed over one difference within the tolerance.
        if (
            not own_part
            or max(abs(own_part[0][1] - along[1]), abs(own_part[1][1] - across[1]))
            > depths[own_part] * tolerance
        ):
            raise PlanError(f"the steps do not free piece {number} at its size")
        freed.append(own_part)
    return splits, freed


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


def _check_edges_cut(boxes: list[_Box], cuts: list[_Cut], axis: int, far_side: float, tolerance: int) -> None:
    spans: defaultdict[int, list[_Span]] = defaultdict(list)
    for _, line, span in sorted(cut for cut in cuts if cut[0] == axis):
        spans[line].append(span)
    lines = list(spans)

    def covers(line: int, span: _Span) -> bool:
        index = bisect.bisect_right(spans[line], (span[0] + tolerance, math.inf))
        return index > 0 and spans[line][index - 1][1] >= span[1] - tolerance

    for number, box in enumerate(boxes):
        for edge in box[axis]:
            near = lines[
                bisect.bisect_left(lines, edge - tolerance) : bisect.bisect_right(lines, edge + tolerance)
            ]
            if tolerance < edge < far_side - tolerance and not any(
                covers(line, box[1 - axis]) for line in near
            ):
                raise PlanError(f"no step cuts along an edge of piece {number}")
