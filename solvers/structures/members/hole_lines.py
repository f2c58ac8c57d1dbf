"""The lines of a member's grid that its holes ask for, and the sizes of the elements near them.

Each hole has a block of the grid: the rectangle through its four shoulders. The block is cut out, and its
sides are then moved on to the outline. Lines run through each hole's centre, so the net section is exact.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import starmap
from typing import NamedTuple

import numpy as np

from solvers.holes import Hole
from solvers.problem import Problem
from solvers.sections.panels import Panel, panel_at
from solvers.sections.strips import halved_walls, whole_count
from solvers.sections.walls import Array

IN_DIAMETER = 8.5  # elements, so that 24 go round a circle
IN_LIGAMENT, IN_POST = 3, 4  # elements between a block and its wall's edge, and between it and the next along
SMALLEST = 1 / 4  # of the member's own elements: what those of a small hole need not be under
GROWTH = 0.45  # of the elements' size, over their distance from a hole
MERGED = 0.25  # of an element: lines that are nearer than this become one
AT_NECK = 0.25  # of sqrt(width x radius): the height of the elements where a post is narrowest
BY_SHEAR = (
    (0.3, 0.7),
    (1.4, 0.75),
)  # shares of a beam's largest shear, and the factors on the elements' length
ELONGATION = 1.5  # the most, of the elements round a hole with straight sides


class Extent(NamedTuple):
    """Of a block, along the member or across its panel."""

    first: float
    centre: float
    last: float


class Block(NamedTuple):
    hole: Hole
    panel: Panel
    centre: float  # of the hole, as a distance along the panel
    along: Extent
    across: Extent
    necks: tuple[float, float]  # the least metal beside the hole, along the member and across it


class _Side(NamedTuple):
    """A block's extent, with the gap to whatever is next on each side."""

    extent: Extent
    room: tuple[float, float]
    usual: float  # size of its elements, on a default mesh
    neck: float  # the lesser gap from the hole itself
    at_centre: float  # the size of its elements there


def _rooms(extents: Array, limits: Array, is_next: Array, period: float) -> Array:
    """Before and after each extent: to its own limits, or to any other that is flagged as being beside it."""
    first, centre, last = extents.T
    onward = (centre - centre[:, None]) % period if period else centre - centre[:, None]
    gaps = np.where(is_next & (onward > 0), onward - (last - centre)[:, None] - (centre - first), np.inf)
    return np.minimum(np.column_stack([gaps.min(axis=0), gaps.min(axis=1)]), np.abs(extents[:, ::2] - limits))


def _lengthening(problem: Problem, z: Array) -> Array | float:
    """Of the elements at holes. A tee that carries shear has short hinges, and one that does not has none."""
    member = problem.member
    if member.is_compressed or not member.largest_shear:
        return 1.0
    shear = np.abs(np.interp(z, member.diagram.z, member.diagram.shear))
    return np.asarray(np.interp(shear / member.largest_shear, *BY_SHEAR))


def _sides(problem: Problem, panel: Panel, holes: Sequence[Hole]) -> list[tuple[_Side, _Side]]:
    """Along and across, for the holes of one panel."""
    centres = np.array([panel_at(problem.oriented_section, hole.place)[1] for hole in holes])
    z, length, depth = np.array([(hole.z, hole.length, hole.depth) for hole in holes]).T
    shoulders, way = np.array([hole.shoulder for hole in holes]), np.array([-1.0, 0.0, 1.0])
    along = z[:, None] + np.outer(shoulders[:, 0], way)
    across = np.array(
        [c + panel.developed(c, each * way) for c, each in zip(centres, shoulders[:, 1], strict=True)]
    )
    apart_along = np.abs(z - z[:, None]) - (length + length[:, None]) / 2
    apart_across = np.abs(panel.apart(centres - centres[:, None], 0.0)) - (depth + depth[:, None]) / 2
    bays = np.array([next(bay for bay in problem.member.bays if bay[0] < each < bay[1]) for each in z])
    edges = np.array([-np.inf, np.inf] if panel.is_ring else [0.0, panel.width])
    beside = (
        (bays, apart_along >= apart_across, 0.0),
        (edges, apart_along < apart_across, panel.width * panel.is_ring),
    )
    outlines = z[:, None] + np.outer(length / 2, way), across + np.outer(depth / 2 - shoulders[:, 1], way)
    is_straight = np.array([[hole.shape != "ellipse"] for hole in holes])
    sizes = np.column_stack([length, depth])
    usual = np.where(is_straight, np.minimum(sizes, ELONGATION * sizes[:, ::-1]), sizes) / IN_DIAMETER
    usual[:, 0] *= _lengthening(problem, z)
    necks = [_rooms(outline, *others).min(axis=1) for outline, others in zip(outlines, beside, strict=True)]
    has_neck = np.array([hole.shape != "rectangle" for hole in holes])
    at_centres = np.full(len(z), np.inf), np.where(has_neck, AT_NECK * np.sqrt(necks[0] * depth / 2), np.inf)
    sides = (
        map(_Side, starmap(Extent, block), map(tuple, _rooms(block, *others)), *sizes)
        for block, others, *sizes in zip((along, across), beside, usual.T, necks, at_centres, strict=True)
    )
    return list(zip(*sides, strict=True))


@lru_cache(maxsize=8)
def _by_panel(problem: Problem) -> dict[Panel, list[tuple[Hole, _Side, _Side]]]:
    holes: dict[Panel, list[Hole]] = {}
    for hole in problem.member.holes:
        holes.setdefault(panel_at(problem.oriented_section, hole.place)[0], []).append(hole)
    return {
        panel: [(hole, *sides) for hole, sides in zip(own, _sides(problem, panel, own), strict=True)]
        for panel, own in holes.items()
    }


def _merged(wanted: Array, tolerance: Array, fixed: Array) -> Array:
    """Each wanted line's place. Those near each other go to their middle, or to a fixed line among them."""
    places, tolerances = np.append(wanted, fixed), np.append(tolerance, np.full(len(fixed), np.inf))
    order = np.argsort(places, kind="stable")
    reach = np.minimum(tolerances[order][1:], tolerances[order][:-1])
    group = np.empty(len(places), int)
    group[order] = np.append(0, np.cumsum(np.diff(places[order]) > np.where(np.isinf(reach), 0.0, reach)))
    middle = np.bincount(group, places) / np.bincount(group)
    middle[group[len(wanted) :]] = fixed
    return np.asarray(middle[group[: len(wanted)]])


class Lines:
    """Along the member, or across one panel. `fixed` are the lines that it has anyway, its two ends too."""

    def __init__(
        self,
        sides: Sequence[_Side],
        fixed: Array,
        size: float,
        scale: float,
        in_gap: float,
        is_ring: bool = False,
    ) -> None:
        wanted, room, usual, _, at_centre = (np.array(each) for each in zip(*sides, strict=True))
        smallest, centre = SMALLEST * size, wanted[:, [1]]
        # The block of a very small hole is made larger than the hole, and shrinks on to it.
        widening = np.clip(smallest - np.abs(wanted[:, ::2] - centre), 0.0, room / 3)
        wanted[:, ::2] += widening * [-1, 1]
        room, own = room - widening, np.clip(scale * usual, smallest, size)
        tolerance = MERGED * np.minimum(np.minimum(own, np.diff(wanted).min(axis=1)), room.min(axis=1) / 2)
        turns = fixed[-1] * np.arange(-is_ring, 1 + is_ring)  # a ring is unrolled three times
        every = _merged(
            np.add.outer(turns, wanted).ravel(),
            np.tile(tolerance.repeat(3), len(turns)),
            np.unique(np.add.outer(turns, fixed)),
        )
        placed = every.reshape(len(turns), -1, 3)
        self.extents = [Extent(*each) for each in placed[len(turns) // 2].tolist()]
        self.lines, self._growth = np.unique(np.append(every, np.add.outer(turns, fixed))), GROWTH * scale
        self.seams = np.array(
            [x for x in self.lines if 0 < x < fixed[-1] and np.abs(x - fixed).min() > 1e-9 * fixed[-1]]
        )
        self._most = np.full(len(self.lines) - 1, np.inf)  # between each line and the next
        in_room = np.maximum(room / in_gap, smallest)
        for copy in placed:
            for (first, _, last), inside, gaps, beside in zip(copy, own, room, in_room, strict=True):
                self._limit(first, last, inside)
                self._limit(first - gaps[0], first, beside[0] if beside[0] < size else np.inf)
                self._limit(last, last + gaps[1], beside[1] if beside[1] < size else np.inf)
        at_lines = np.minimum(np.append(self._most, np.inf), np.append(np.inf, self._most))
        np.minimum.at(
            at_lines,
            np.searchsorted(self.lines, placed[..., 1]),
            np.broadcast_to(np.maximum(scale * at_centre, smallest / 2), placed.shape[:2]),
        )
        rise = self._growth * self.lines
        onward, back = np.minimum.accumulate(at_lines - rise), np.minimum.accumulate((at_lines + rise)[::-1])
        self._at_lines = np.minimum(onward + rise, back[::-1] - rise)

    def _limit(self, start: float, end: float, size: float) -> None:
        middles = (self.lines[1:] + self.lines[:-1]) / 2
        between = slice(*np.searchsorted(middles, [start, end]))
        self._most[between] = np.minimum(self._most[between], size)

    def sizes(self, places: Array) -> Array:
        """Of the elements there."""
        gap = np.clip(np.searchsorted(self.lines, places) - 1, 0, len(self._most) - 1)
        grown = (self._at_lines[n] + self._growth * np.abs(places - self.lines[n]) for n in (gap, gap + 1))
        return np.asarray(np.minimum(self._most[gap], np.minimum(*grown)))


class HoleLines:
    """For a mesh whose elements have this size, which is `scale` times the default."""

    def __init__(self, problem: Problem, size: float, scale: float) -> None:
        section, member, holed = problem.oriented_section, problem.member, _by_panel(problem)
        ends = np.unique([0.0, member.length / 2, member.length, *np.ravel(member.bays)])
        sides = [along for own in holed.values() for _, along, _ in own]
        self.along, self.across = (
            Lines(sides, ends, size, scale, 2 * whole_count(IN_POST / 2 / scale)),
            dict[Panel, Lines](),
        )
        self.blocks, extents = list[Block](), iter(self.along.extents)
        for panel, own in holed.items():
            halves = [
                (panel.joints[n] + panel.joints[n + 1]) / 2
                for n, wall in enumerate(panel.walls)
                if wall in halved_walls(section)
            ]
            fixed = np.union1d(panel.joints, halves)
            self.across[panel] = Lines(
                [each for *_, each in own], fixed, size, scale, IN_LIGAMENT / scale, panel.is_ring
            )
            self.blocks += [
                Block(hole, panel, side.extent.centre, next(extents), extent, (along.neck, side.neck))
                for (hole, along, side), extent in zip(own, self.across[panel].extents, strict=True)
            ]

    @property
    def seams(self) -> tuple[tuple[int, float], ...]:
        """Round the section: each one's wall, and the fraction of it."""
        return tuple(panel.on_wall(each) for panel, lines in self.across.items() for each in lines.seams)

    def widths(self, wall: int, points: np.ndarray) -> Array | float:
        """Of the strips at these points of a wall."""
        for panel, lines in self.across.items():
            if wall in panel.walls:
                return lines.sizes(panel.nearest(points))
        return np.inf
