"""A member's mesh: the section's nodes, repeated along z and numbered for a narrow band."""

import math
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.fittings import Stiffener
from solvers.materials.steel import Steel
from solvers.member import RigidSection
from solvers.model import Deviation, Mesh, Section
from solvers.model.freedoms import Z
from solvers.model.mesh import unit
from solvers.model.model import SHEAR_FACTOR
from solvers.model.normals import corner_normals, normal_changes
from solvers.problem import Problem
from solvers.sections.graph import SMOOTH
from solvers.sections.strips import Strips, divide
from solvers.sections.walls import ZONES, Array, Indices, Points
from solvers.sections.webs import up_the_web
from solvers.structures.members.bays import corrugation_folds
from solvers.structures.members.cut_outs import CutOuts
from solvers.structures.members.layout import Layout, Symmetry
from solvers.structures.members.lips import Lips
from solvers.structures.members.residual import residual_stress, strip_steels
from solvers.structures.members.roots import with_full_roots

# A web's root stands for a solid junction. Shear across so narrow a strip would let go of its torsion.
ROOT_SHEAR_FACTOR = 100.0
KINK_AT_PLANE = math.sin(SMOOTH / 2)
MOVE, NORMAL = slice(0, 3), slice(3, 6)  # of a shape: each node's move, and the change in its normal


class MemberGrid:
    """Arrays called grids are indexed (station along the member, node of the section, ...).

    Where walls meet at an angle the section has a node for each, with its own normal. They are one point of
    the mesh, and `node` gives its number.
    """

    def __init__(self, layout: Layout, symmetry: Symmetry) -> None:
        self.problem, self.layout, self.symmetry = layout.problem, layout, symmetry
        section = self.problem.oriented_section
        self.strips = divide(section, layout.spacing, True, symmetry.x, symmetry.y, layout.seams)
        self.stations = layout.stations(symmetry)
        self._shape = len(self.stations), len(self.strips.point)

    def of_problem(self, problem: Problem) -> "MemberGrid":
        """For one that differs only in its imperfections' signs, so that all that is known of it holds."""
        grid = copy(self)
        grid.problem, grid.layout = problem, replace(self.layout, problem=problem)
        return grid

    @cached_property
    def cut_outs(self) -> CutOuts | None:
        if not self.layout.hole_lines or self.layout.is_filled:
            return None
        member, z = self.problem.member, self.stations[:, None]
        start, end = np.add(member.bays, np.array([1e-9, -1e-9]) * member.length).T
        is_held, on_plane = ~((start < z) & (z < end)).any(axis=1), self.on_plane("x") | self.on_plane("y")
        blocks = self.layout.hole_lines.blocks
        return CutOuts(blocks, self.strips, self.stations, is_held, on_plane, self.problem.section.size)

    @cached_property
    def _lips(self) -> Lips:
        return Lips.on(self.cut_outs, self.layout, math.prod(self._shape))

    @cached_property
    def _points(self) -> Indices:
        """The point of each place in a flattened grid, and then of each node of the lips."""
        joint = self.strips.joint
        rank = np.argsort(np.argsort(self.strips.band_order()[np.unique(joint, return_index=True)[1]]))
        order = (len(rank) * np.arange(len(self.stations))[:, None] + rank[joint]).ravel()
        if not self.cut_outs:
            return np.asarray(order)
        order, lips = order[self.cut_outs.stand_in.ravel()], self._lips
        after_root = lips.reach / (2 * lips.reach.max(initial=1.0))
        return np.unique(np.append(order, order[lips.root] + after_root), return_inverse=True)[1]

    @cached_property
    def node(self) -> Indices:
        """A place in a hole has the nearest point of the hole's edge."""
        return self._points[: math.prod(self._shape)].reshape(self._shape)

    @cached_property
    def _wall_points(self) -> int:
        return int(self._points.max()) + 1

    @cached_property
    def rigid_sections(self) -> list[RigidSection]:
        """Those in the part that is modelled."""
        return [each for each in self.problem.member.rigid_sections if self.share_of(each.z)]

    @cached_property
    def stiffeners(self) -> list[Stiffener]:
        """Those that are modelled. One adds nothing to a section that cannot warp."""
        member = self.problem.member
        stiff = {each.z for each in member.rigid_sections if not each.warps}
        return [each for each in member.stiffeners if self.share_of(each.z) and each.z not in stiff]

    def share_of(self, z: float) -> float:
        """Of what lies at this place, the part that is modelled."""
        beyond = round(z / self.problem.member.length - 0.5, 7)
        return float(1 - np.sign(beyond)) / 2 if self.symmetry.z else 1.0

    @property
    def pivots(self) -> list[int]:
        """Their reference points, which follow the walls' points."""
        return list(range(self._wall_points, self._wall_points + len(self.rigid_sections)))

    def station_at(self, z: float) -> int:
        return int(np.argmin(np.abs(self.stations - z)))

    def shaped(self, point: Points, folds: bool = True) -> Points:
        """Points of the near section, at each station: a taper moves them, and so may a web's folds."""
        member, section = self.problem.member, self.problem.oriented_section
        moved = np.tile(point, (len(self.stations), 1))
        if member.taper:
            moved += (
                0.5j
                * member.taper.growth
                * np.outer(self.stations / member.length, up_the_web(section, point))
            )
        if member.corrugation and folds:
            widths = section.sizes["width"], section.sizes.get("bottom_width") or section.sizes["width"]
            inward = 1 - 2 * np.abs(point.real) / np.where(
                point.imag > 0, *widths
            )  # the flanges' edges stay straight
            moved += np.outer(np.interp(self.stations, *corrugation_folds(member)), inward)
        return moved

    @property
    def _is_prism(self) -> bool:
        """If not, its normals are those of its elements."""
        return not (self.problem.member.taper or self.problem.member.corrugation)

    @cached_property
    def position(self) -> Array:
        """The grid of the perfect member."""
        point = self.shaped(self.strips.point)
        return np.stack(np.broadcast_arrays(point.real, point.imag, self.stations[:, None]), axis=-1)

    @cached_property
    def _wall_cells(self) -> Indices:
        """Those of the flattened (row, strip) that are not cut out."""
        count = (len(self.stations) - 1) * len(self.strips.first)
        return np.flatnonzero(self.cut_outs.hole < 0) if self.cut_outs else np.arange(count)

    def by_row(self, values: NDArray[Any]) -> NDArray[Any]:
        """From a value for each element, as (row, strip, ...). It is zero in a hole.

        Those of lips and stiffeners are left out.
        """
        cells = np.zeros((len(self.stations) - 1, len(self.strips.first), *values.shape[1:]), values.dtype)
        cells.reshape(-1, *values.shape[1:])[self._wall_cells] = values[: len(self._wall_cells)]
        return cells

    def elements_of(self, row: int) -> Indices:
        """Of a row that has no hole."""
        return np.searchsorted(
            self._wall_cells, row * len(self.strips.first) + np.arange(len(self.strips.first))
        )

    @cached_property
    def _corners(self) -> Indices:
        """The place in a flattened grid of each corner of each element of the walls."""
        first, second = self.strips.first, self.strips.second
        place = np.arange(self.node.size).reshape(self.node.shape)
        near, far = place[:-1], place[1:]
        corners = np.stack([near[:, second], far[:, second], far[:, first], near[:, first]], axis=-1)
        return corners.reshape(-1, 4)[self._wall_cells]

    def at_corners(self, grid: NDArray[Any]) -> NDArray[Any]:
        """As (element, corner, ...), station after station. Each one's first side runs along the member."""
        return np.asarray(grid.reshape(-1, *grid.shape[2:])[self._corners])

    def from_corners(self, values: NDArray[Any]) -> NDArray[Any]:
        grid = np.empty((self.node.size, *values.shape[2:]), values.dtype)
        grid[self._corners] = values[: len(self._corners)]
        return (
            grid[self.cut_outs.stand_in] if self.cut_outs else grid.reshape(*self._shape, *values.shape[2:])
        )

    def _at_nodes(self, grid: Array) -> Array:
        """From values at the grid's places, which holes move its nodes away from."""
        return self.cut_outs.at_nodes(grid) if self.cut_outs else grid

    def at_places(self, grid: Array) -> Array:
        """From values at its nodes."""
        return self.cut_outs.at_places(grid) if self.cut_outs else grid

    @property
    def middles(self) -> Array:
        """Where each row of elements lies along the member."""
        return (self.stations[1:] + self.stations[:-1]) / 2

    @cached_property
    def normal(self) -> Array:
        """Of each node of the section, as x, y and z."""
        return np.stack(
            [self.strips.normal.real, self.strips.normal.imag, np.zeros(len(self.strips.normal))], axis=-1
        )

    def on_plane(self, plane: str) -> NDArray[np.bool_]:
        """The section's nodes that lie where it is cut, at x = 0 or at y = 0."""
        side = self.strips.point.real if plane == "x" else self.strips.point.imag
        return np.asarray((np.abs(side) < 1e-6 * self.problem.section.size) & getattr(self.symmetry, plane))

    def outward(self, shape: Array) -> Array:
        """The part of each node's move that is normal to the wall."""
        return np.asarray((shape[..., MOVE] * self.normal).sum(axis=-1))

    def at_rest(self) -> Array:
        """A shape whose moves and changes are all zero."""
        return np.zeros((*self.node.shape, 6))

    def shape_of(self, moves: Points) -> Array:
        """From a grid of moves x + iy, with the changes in the walls' normals that they make."""
        strips, shape = self.strips, self.at_rest()
        shape[..., 0], shape[..., 1] = moves.real, moves.imag
        turn = strips.at_nodes(((moves[:, strips.second] - moves[:, strips.first]) / strips.chord).imag)
        swing = 1j * turn * strips.normal
        shape[..., 3], shape[..., 4] = swing.real, swing.imag
        shape[..., 5] = -np.gradient(self.outward(shape), self.stations, axis=0)
        return shape

    def _by_point(self, vectors: Array, normals: Array) -> Array:
        """From grids of the nodes' positions and normals, or of their changes. It is zero at the pivots."""
        values = np.zeros((self._wall_points + len(self.rigid_sections), 3))
        carried = self._lips.carried(vectors.reshape(-1, 3), normals.reshape(-1, 3))
        own = np.append(self._corners, self._lips.corners) if self.cut_outs else slice(None)
        values[self._points[own]] = carried[own]
        return values

    def along(self, by_strip: NDArray[Any]) -> NDArray[Any]:
        """A value for each strip of the section, as one for each element."""
        return np.asarray(by_strip[np.append(self._wall_cells, self._lips.cells) % len(by_strip)])

    def _squared(self, normals: Array) -> Array:
        """Normals, or changes in them. A wall that crosses a mirror plane smoothly is square to it."""
        normals = np.array(np.broadcast_to(normals, self.position.shape))
        for axis, plane in enumerate("xy"):
            normals[:, self.on_plane(plane) & (np.abs(self.normal[:, axis]) <= KINK_AT_PLANE), axis] = 0.0
        normals[-1, :, Z] *= not self.symmetry.z
        return normals

    @cached_property
    def _shell_strips(self) -> Strips:
        """With the thicknesses that the elements have."""
        if (self.strips.fill == 1).all() or not self.problem.member.loads_its_webs:
            return self.strips
        return with_full_roots(self.strips, self.problem.section.sizes["web_thickness"])

    @cached_property
    def _kinds(self) -> tuple[Indices, Indices]:
        """The first strip of each kind of wall, and the kind of each strip."""
        strips = self._shell_strips
        traits = [
            strips.zone,
            strips.thickness,
            strips.fill,
            self.steels[1],
            self.layout.bending_reach[strips.wall],
        ]
        _, first, kind = np.unique(np.round(traits, 9), axis=1, return_index=True, return_inverse=True)
        return first, kind.ravel()

    def _wall_name(self, kind: int) -> str:
        strip = self._kinds[0][kind]
        return f"{'root' if self.strips.fill[strip] < 1 else ZONES[self.strips.zone[strip]]}{kind + 1}"

    @cached_property
    def mesh(self) -> Mesh:
        """Of the perfect member. It has a set of elements for each zone, and for each kind of wall."""
        normal = unit(self._at_nodes(self._squared(self.normal)))
        points, (first, kind) = self._by_point(self._at_nodes(self.position), normal), self._kinds
        for pivot, each in zip(self.pivots, self.rigid_sections, strict=True):
            points[pivot] = each.pivot.real, each.pivot.imag, each.z
        sets = {self._wall_name(each): self.along(kind == each) for each in range(len(first))}
        sets |= {ZONES[zone]: self.along(self.strips.zone == zone) for zone in np.unique(self.strips.zone)}
        normals = self.at_corners(normal) if self._is_prism else None
        if len(lips := self._points[self._lips.corners]):
            normals = np.vstack([self.at_corners(normal), corner_normals(Mesh(points, lips))])
        quads = np.vstack([self.at_corners(self.node), lips])
        return Mesh(points, quads, element_sets=sets, normals=normals, is_banded=True)

    @cached_property
    def sections(self) -> list[Section]:
        strips, (steels, steel) = self._shell_strips, self.steels
        return [
            Section(
                thickness=float(strips.thickness[strip]),
                material=steels[steel[strip]],
                elements=self._wall_name(kind),
                fill=float(strips.fill[strip]),
                shear_factor=ROOT_SHEAR_FACTOR if self.strips.fill[strip] < 1 else SHEAR_FACTOR,
                bending_reach=float(self.layout.bending_reach[strips.wall[strip]]),
            )
            for kind, strip in enumerate(self._kinds[0])
        ]

    def deviation(self, shape: Array) -> Deviation:
        shape = self._at_nodes(shape)
        turns = self._squared(shape[..., NORMAL])
        moves, changes = self._by_point(shape[..., MOVE], turns), self.at_corners(turns)
        if len(lips := self._points[self._lips.corners]):
            changes = np.vstack([changes, normal_changes(Mesh(self.mesh.points, lips), moves)])
        return Deviation(moves, changes if self._is_prism else None)

    def initial_stress(self) -> Array | None:
        """The residual stress, as a model holds it."""
        membrane, bending = self.residual_stress()
        if not (membrane.any() or bending.any()):
            return None
        faces = [membrane - bending, membrane + bending] if bending.any() else [membrane]
        tensors = np.zeros((len(membrane), len(faces), 3, 3))
        tensors[..., Z, Z] = np.transpose(faces)
        by_element = self.along(tensors)
        by_element[len(self._wall_cells) :] = 0.0  # in the lips
        return by_element

    @cached_property
    def steels(self) -> tuple[tuple[Steel, ...], Indices]:
        """The section's steels, and which of them each strip has."""
        return strip_steels(self.problem, self.strips)

    def residual_stress(self) -> tuple[Array, Array]:
        return residual_stress(self.problem, self.strips, self.symmetry.x, self.symmetry.y)
