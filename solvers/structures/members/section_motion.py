"""The rigid part of a cross-section's movement, told apart from its walls' buckling.

A wall buckles out of its plane, and hardly moves in it. So a rigid motion is fitted to the movement along the
walls. Lips and corners count for little, since they follow a distortion.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solvers.model.freedoms import FREEDOMS
from solvers.sections.graph import flats
from solvers.sections.section import held_edges
from solvers.sections.walls import Array, Points
from solvers.sections.waves import is_round
from solvers.structures.members.grid import MemberGrid

ACROSS_WALLS = 1e-3  # the weight of movement out of a wall's plane, which alone shows a tee's twist
_UNSEEN = 0.02  # a motion that moves the walls in their planes by less than this share is not braced


class SectionMotion(NamedTuple):
    """At each station."""

    shift: Points  # of the centroid
    twist: Array


@lru_cache(maxsize=4)
def strip_weights(grid: MemberGrid) -> Array:
    """Of each strip. They sum to one."""
    section, strips = grid.problem.oriented_section, grid.strips
    width = np.array(
        [section.size if is_round(wall) else abs(wall.at(1) - wall.at(0)) for wall in section.walls]
    )
    for flat in flats(section.walls):
        width[flat.walls] = flat.width
    weight = strips.area * np.minimum(width[strips.wall], section.size / 4) ** 2
    return np.asarray(weight / weight.sum())


def _along_walls(grid: MemberGrid, motions: Points, share: complex = 1.0) -> Array:
    """Of motions given as (..., node): each strip's weighted movement along itself, or with 1j across."""
    strips = grid.strips
    middle = (motions[..., strips.first] + motions[..., strips.second]) / 2
    return np.asarray(
        (middle * (share * strips.chord / np.abs(strips.chord)).conj()).real * np.sqrt(strip_weights(grid))
    )


def _rigid_motions(grid: MemberGrid) -> Points:
    """Along x, along y, swelling and twisting. Those that a mirror plane forbids are zero."""
    point, (x, y, _) = grid.strips.point, grid.symmetry
    one = np.ones(len(point))
    return np.array([one * (not x), 1j * one * (not y), point, 1j * point * (not (x or y))])


@lru_cache(maxsize=4)
def _readers(grid: MemberGrid) -> Points:
    """As (node, motion): the amount of each motion in a unit move along x, plus i times that along y."""

    def seen(motions: Points) -> Array:
        parts = [_along_walls(grid, motions, share) for share in (1.0, 1j * ACROSS_WALLS)]
        return np.concatenate(parts, axis=-1)

    unit_moves = np.eye(len(grid.strips.point)) * np.array([1, 1j])[:, None, None]
    along_x, along_y = seen(unit_moves) @ np.linalg.pinv(seen(_rigid_motions(grid)))
    return np.asarray(along_x + 1j * along_y)


def rigid_parts(grid: MemberGrid, moves: Points) -> Array:
    """The amount of each of those motions in moves x + iy, given as (..., node of the section)."""
    return np.asarray((moves @ _readers(grid).conj()).real)


def distortion(grid: MemberGrid, moves: Points) -> Points:
    """The movement that is left."""
    return np.asarray(moves - rigid_parts(grid, moves) @ _rigid_motions(grid))


def section_motion(grid: MemberGrid, moves: Points) -> SectionMotion:
    """`moves` is x + iy, as (..., station, node of the section). It may swell too, as when squeezed."""
    amounts = rigid_parts(grid, moves)
    shift, stretch = amounts[..., 0] + 1j * amounts[..., 1], 1 + amounts[..., 2] + 1j * amounts[..., 3]
    deeper = grid.problem.member.depth_ratio(grid.problem.oriented_section.depth, grid.stations)
    return SectionMotion(shift, np.angle(stretch) / deeper)


def fold_nodes(grid: MemberGrid) -> np.ndarray:
    """Those of the section where a flat meets a bend or another wall."""
    section, point = grid.problem.oriented_section, grid.strips.point
    ends = [edge for flat in flats(section.walls) for edge in held_edges(section, flat)]
    return np.flatnonzero((np.abs(point[:, None] - np.array(ends)) < 1e-6 * section.size).any(axis=1))


def bracing(grid: MemberGrid, stations: list[int]) -> csr_array:
    """Springs at these stations of a whole section, against moving along x and twisting but not along y.

    They are about as stiff as the section is in its own plane, so a braced member cannot buckle on them.
    """
    section, point = grid.problem.oriented_section, grid.strips.point
    one = np.ones(len(point))
    allowed, *braced = _along_walls(grid, np.array([1j * one, one, 1j * point / section.size]))
    _, seen, patterns = np.linalg.svd(
        braced - np.outer(braced @ allowed, allowed) / (allowed @ allowed), False
    )
    unit_moves = np.einsum("nm,a->nam", np.eye(len(point)), [1, 1j, 0]).reshape(-1, len(point))
    rows = patterns[seen > _UNSEEN] @ _along_walls(grid, unit_moves).T
    stiffness = grid.problem.steel.E * section.properties.area / section.size**2 * np.gradient(grid.stations)
    spring, unknown = np.nonzero(rows)
    columns = len(FREEDOMS) * grid.node[stations][:, unknown // 3] + unknown % 3
    numbers = len(rows) * np.arange(len(stations))[:, None] + spring
    entries = np.sqrt(stiffness[stations, None]) * rows[spring, unknown]
    shape = numbers.max() + 1, len(FREEDOMS) * len(grid.mesh.points)
    return csr_array((entries.ravel(), (numbers.ravel(), columns.ravel())), shape=shape)
