"""A section cut into strips: the nodes that the finite strip and the shell meshes are built on."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from solvers.sections.graph import SAME_POINT, SMOOTH, End, kink, wall_graph
from solvers.sections.section import Section
from solvers.sections.walls import ZONES, Array, Indices, Line, Points, Trace, Wall

Spacing = Callable[[Wall, Trace], Array]
"""The strip width wanted at each sample of a wall, whose points are measured from the centroid."""
Seams = tuple[tuple[int, float], ...]
"""Where there must be a node: a wall, and the fraction of it."""

_SAMPLES = np.linspace(0.0, 1.0, 65)


@lru_cache(maxsize=256)
def _joint_ranks(first: tuple[int, ...], second: tuple[int, ...]) -> Indices:
    """The sections of a sweep are mostly joined alike."""
    count = max(first + second) + 1
    links = np.zeros((count, count), bool)
    links[first, second] = links[second, first] = True
    starts = np.append(0, links.sum(axis=1).cumsum())
    graph = scipy.sparse.csr_array(
        (np.ones(starts[-1]), links.nonzero()[1].astype(np.int32), starts.astype(np.int32))
    )
    return np.argsort(scipy.sparse.csgraph.reverse_cuthill_mckee(graph, symmetric_mode=True))


class Strips(NamedTuple):
    """Nodes on the mid-wall line, measured from the centroid, and the strips between them."""

    point: Points
    normal: Points
    joint: Indices  # of each node. Nodes share one where walls meet at an angle, each with its own normal.
    first: Indices  # node of each strip
    second: Indices
    length: Array  # of each strip along the true wall, which a chord falls short of
    thickness: Array
    fill: Array
    zone: Indices  # into ZONES
    straight: NDArray[np.bool_]
    wall: Indices  # into the section's walls
    ties: Indices = np.zeros((0, 2), np.int64)  # the nodes that each line of fasteners joins

    @property
    def chord(self) -> Points:
        return self.point[self.second] - self.point[self.first]

    @property
    def middle(self) -> Points:
        return (self.point[self.first] + self.point[self.second]) / 2

    @property
    def area(self) -> Array:
        return self.length * self.thickness * self.fill

    @property
    def links(self) -> Indices:
        """The two nodes of each strip, and then of each tie."""
        return np.vstack([np.column_stack([self.first, self.second]), self.ties])

    def band_order(self) -> Indices:
        """Each node's place in a narrow band (reverse Cuthill-McKee). A joint's nodes stay together."""
        rank = _joint_ranks(*map(tuple, self.joint[self.links].T.tolist()))
        return np.argsort(np.argsort(rank[self.joint], kind="stable"))

    def at_nodes(self, by_strip: NDArray[Any]) -> NDArray[Any]:
        """The mean, by length, of a value over the strips at each node. Strips run along the last axis."""
        weight = np.zeros((len(self.first), len(self.point)))
        for end in (self.first, self.second):
            weight[np.arange(len(end)), end] = self.length
        return np.asarray(by_strip @ weight / weight.sum(axis=0))


class Piece(NamedTuple):
    wall: Wall
    source: int  # the section's wall that it is, or is a part of


def planes_to_cut(section: Section) -> tuple[bool, bool]:
    """The mirror planes, less any that parts meet in or that a wall lies in: half a wall could not buckle."""
    centroid, tolerance = section.properties.centroid, SAME_POINT * section.size
    ends = np.array([[wall.at(0), wall.at(1)] for wall in section.walls]) - centroid
    in_x, in_y = (bool((np.abs(side) < tolerance).all(axis=1).any()) for side in (ends.real, ends.imag))
    if fastening := section.fastening:
        in_x, in_y = in_x or fastening.is_side_by_side, in_y or not fastening.is_side_by_side
    return section.mirrors[0] and not in_x, section.mirrors[1] and not in_y


@lru_cache(maxsize=256)
def halved_walls(section: Section) -> list[int]:
    """Those that cross a mirror plane."""
    centroid, tolerance = section.properties.centroid, 10 * SAME_POINT * section.size

    def crosses(wall: Wall) -> bool:
        start, middle = wall.at(0) - centroid, wall.at(0.5) - centroid
        sides = zip(section.mirrors, (start.real, start.imag), (middle.real, middle.imag), strict=True)
        return any(mirror and abs(halfway) < tolerance < abs(first) for mirror, first, halfway in sides)

    return [index for index, wall in enumerate(section.walls) if crosses(wall)]


@lru_cache(maxsize=256)
def _pieces(section: Section, cut_x: bool, cut_y: bool, seams: Seams) -> list[Piece]:
    """The walls, parted at the mirror planes and the seams, that lie on the positive side of each cut."""
    pieces, seams = [], (*seams, *((index, 0.5) for index in halved_walls(section)))
    for index, wall in enumerate(section.walls):
        inner = sorted(fraction for own, fraction in seams if own == index)
        for part in [wall.between(*ends) for ends in pairwise([0, *inner, 1])] if inner else [wall]:
            place = part.at(0.5) - section.properties.centroid
            if (place.real > 0 or not cut_x) and (place.imag > 0 or not cut_y):
                pieces.append(Piece(part, index))
    return pieces


def _running_total(values: Array) -> Array:
    """By the trapezium rule, over a range of one."""
    return np.asarray((2 * values.cumsum() - values - values[0]) / (2 * (len(values) - 1)))


@lru_cache(maxsize=256)
def _sampled(wall: Wall, centroid: complex) -> tuple[Trace, Array]:
    """From the centroid, with the running total of its length."""
    trace = wall.trace(_SAMPLES)
    return trace._replace(point=trace.point - centroid), _running_total(trace.speed)


def _strips_wanted(section: Section, piece: Piece, spacing: Spacing) -> tuple[Array, Array]:
    """Running totals along a wall, of strips at the wanted spacing and of length."""
    trace, distance = _sampled(piece.wall, section.properties.centroid)
    return _running_total(trace.speed / spacing(section.walls[piece.source], trace)), distance


def whole_count(wanted: float) -> int:
    """A count of elements, rounded mostly upward. A rounding error does not tip it."""
    return max(1, math.ceil(wanted - 0.25 - 1e-9))


def count_strips(
    section: Section, spacing: Spacing, cut_x: bool = False, cut_y: bool = False, seams: Seams = ()
) -> int:
    """How many strips `divide` would make, without making them."""
    pieces = _pieces(section, cut_x, cut_y, seams)
    return sum(whole_count(_strips_wanted(section, piece, spacing)[0][-1]) for piece in pieces)


def _number_nodes(
    walls: tuple[Wall, ...], counts: list[int], split_folds: bool
) -> tuple[list[list[int]], Indices]:
    """The nodes along each wall, and the joint of each node."""
    graph = wall_graph(walls)
    joints: list[int] = []
    numbered: dict[End, int] = {}

    def new_node(joint: int) -> int:
        joints.append(joint)
        return len(joints) - 1

    def end_node(end: End) -> int:
        joint, other = graph.ends[end[0]][end[1]], graph.onward.get(end)
        smooth = [other] if other and kink(walls, end, other) < SMOOTH else []
        shared = min([end, *smooth]) if split_folds else graph.joints[joint][0]
        if shared not in numbered:
            numbered[shared] = new_node(joint)
        return numbered[shared]

    nodes = [
        [end_node((wall, 0)), *(new_node(-1 - len(joints)) for _ in range(count - 1)), end_node((wall, 1))]
        for wall, count in enumerate(counts)
    ]
    return nodes, np.unique(joints, return_inverse=True)[1]


def _ties(section: Section, point: Points) -> Indices:
    """Of the lines of fasteners that lie among these nodes."""
    ends = np.array(section.fastening.lines if section.fastening else (), complex).reshape(-1, 2)
    gaps = np.abs(ends[..., None] - point)
    return np.asarray(gaps.argmin(axis=2)[(gaps.min(axis=2) < 1e-6 * section.size).all(axis=1)])


@lru_cache(maxsize=8)
def divide(
    section: Section,
    spacing: Spacing,
    split_folds: bool,
    cut_x: bool = False,
    cut_y: bool = False,
    seams: Seams = (),
) -> Strips:
    """Strips of about the wanted width, over the whole section or its part at positive x or y.

    `split_folds` gives each wall a node of its own where walls meet at an angle, as a shell needs for its
    normals.
    """
    pieces = _pieces(section, cut_x, cut_y, seams)
    traces, lengths = [], []
    for piece in pieces:
        strips, distance = _strips_wanted(section, piece, spacing)
        count = whole_count(strips[-1])
        fraction = np.interp(np.arange(count + 1) / count * strips[-1], strips, _SAMPLES)
        traces.append(piece.wall.trace(fraction))
        lengths.append(np.diff(np.interp(fraction, _SAMPLES, distance)))
    walls, counts = tuple(piece.wall for piece in pieces), [len(part) for part in lengths]
    nodes, joint = _number_nodes(walls, counts, split_folds)
    point, normal = np.zeros((2, len(joint)), dtype=complex)
    point[np.concatenate(nodes)] = np.concatenate([trace.point for trace in traces])
    np.add.at(normal, np.concatenate(nodes), np.concatenate([trace.normal for trace in traces]))
    return Strips(
        point=point - section.properties.centroid,
        normal=np.exp(1j * np.angle(normal)),
        joint=joint,
        first=np.concatenate([along[:-1] for along in nodes]),
        second=np.concatenate([along[1:] for along in nodes]),
        length=np.concatenate(lengths),
        thickness=np.repeat([float(wall.thickness) for wall in walls], counts),
        fill=np.repeat([wall.fill for wall in walls], counts),
        zone=np.repeat([ZONES.index(wall.zone) for wall in walls], counts),
        straight=np.repeat([isinstance(wall, Line) for wall in walls], counts),
        wall=np.repeat([piece.source for piece in pieces], counts),
        ties=_ties(section, point),
    )
