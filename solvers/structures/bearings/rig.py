"""The shell model of a web crippling test: the member, and the plates that press it."""

from dataclasses import astuple, replace
from typing import NamedTuple

import numpy as np

from solvers.model import Collapse, Contact, Deviation, Fix, Mesh, Model, Move, Rigid, Section
from solvers.model.constraints import Constraint
from solvers.model.freedoms import GLOBAL_AXES, Y, Z
from solvers.sections.walls import Array, Indices
from solvers.sections.webs import webs
from solvers.structures.bearings.layout import BearingLayout, bearing_of, bolt_lines, face_level
from solvers.structures.members.grid import MemberGrid
from solvers.structures.members.relief import relieved
from solvers.structures.members.restraints import Restraints

PLATE_THICKNESS = 0.1  # of the section's size. A plate is rigid, so this only draws it.
WITHIN_REACH = 0.15  # of the depth: how far from a plate a wall can start, and come to touch it
_PLATE_POINTS = 5  # its corners, and then its reference point


def web_bulge(grid: MemberGrid) -> Array:
    """Each web bows outward in one half-wave, which fades over a depth on each side of the bearing."""
    section, strips, z = grid.problem.section, grid.strips, grid.stations
    start, end = bearing_of(grid.problem).extent
    beyond = np.maximum(np.maximum(start - z, z - end), 0.0) / section.depth
    moves, height = np.zeros(len(strips.point), dtype=complex), strips.point.imag
    for web in webs(section) or [list(range(len(section.walls)))]:
        own = np.isin(strips.wall, web)
        nodes = np.union1d(strips.first[own], strips.second[own])
        bow = np.sin(np.pi * (height[nodes] - height[nodes].min()) / np.ptp(height[nodes]))
        side = strips.point[nodes].real * (np.abs(strips.point[nodes].real) > 1e-6 * section.size)
        moves[nodes] = bow * np.where(side < 0, -1.0, 1.0)
    fade = np.cos(np.pi / 2 * np.minimum(beyond, 1.0)) ** 2
    return grid.shape_of(grid.problem.imperfection * np.outer(fade, moves))


class _Plate(NamedTuple):
    face: int
    points: Indices
    element: int

    @property
    def reference(self) -> int:
        return int(self.points[-1])


class Rig:
    """A plate is one rigid element. Its reference point is at the middle of the face that bears."""

    def __init__(self, grid: MemberGrid) -> None:
        assert isinstance(grid.layout, BearingLayout)
        self.grid, self._layout, self._bearing = grid, grid.layout, bearing_of(grid.problem)
        self._thickness, walls = PLATE_THICKNESS * grid.problem.section.size, grid.mesh
        self._plates = [
            _Plate(
                face, len(walls.points) + _PLATE_POINTS * n + np.arange(_PLATE_POINTS), len(walls.quads) + n
            )
            for n, face in enumerate(self._bearing.pressed_faces)
        ]

    def _plate_points(self, face: int) -> Array:
        section, (start, end) = self.grid.problem.section, self._bearing.extent
        level, x = face_level(section, face), self.grid.strips.point.real
        left, right, last = (
            x.min() - section.width / 4,
            x.max() + section.width / 4,
            min(end, self.grid.stations[-1]),
        )
        middle = level + face * self._thickness / 2
        corners = [(left, middle, start), (left, middle, last), (right, middle, last), (right, middle, start)]
        return np.array([*corners, (0.0, level, (start + end) / 2)])

    def _mesh(self) -> Mesh:
        walls, plates = self.grid.mesh, self._plates
        assert walls.normals is not None
        sets = {name: walls.elements(name) for name in walls.element_sets}
        return replace(
            walls,
            points=np.vstack([walls.points, *(self._plate_points(each.face) for each in plates)]),
            quads=np.vstack([walls.quads, *(each.points[:4] for each in plates)]),
            element_sets=sets | {"plates": np.array([each.element for each in plates])},
            normals=np.vstack([walls.normals, np.tile(GLOBAL_AXES[Y], (len(plates), 4, 1))]),
            is_banded=False,  # it is often shorter than it is wide
        )

    def _within(self, start: float, end: float) -> slice:
        return slice(self.grid.station_at(start), self.grid.station_at(end) + 1)

    def _bolted(self, face: int) -> Indices:
        """A line of nodes along the middle of each flange stands for its bolt and washer."""
        section, point = self.grid.problem.section, self.grid.strips.point
        lines = bolt_lines(section, face) * self._bearing.flanges_fastened
        nodes = [
            np.abs(point + section.properties.centroid - section.walls[wall].at(part)).argmin()
            for wall, part in lines
        ]
        return np.unique(self.grid.node[self._within(*self._layout.bolted_extent)][:, nodes])

    def _contact(self, plate: _Plate) -> Contact:
        section = self.grid.problem.section
        gap = np.abs(self.grid.strips.point.imag - face_level(section, plate.face))
        nodes = self.grid.node[self._within(*self._bearing.extent)][:, gap < WITHIN_REACH * section.depth]
        return Contact(np.setdiff1d(nodes, self._bolted(plate.face)), plate.element, self._bearing.friction)

    def _constraints(self) -> list[Constraint]:
        """The plate of an end support rocks and rolls. Any other stays parallel."""
        held = "x ry rz" if self._bearing.loading == "EOF" else "x z rx ry rz"
        constraints = Restraints(self.grid).constraints()
        for plate in self._plates:
            constraints.append(Rigid(plate.reference, np.append(plate.points[:4], self._bolted(plate.face))))
            constraints.append(Fix(plate.reference, held + " y" * (plate is not self._plates[0])))
        return constraints

    def _padded(self, values: Array, rows_of_plate: int = 1) -> Array:
        return np.concatenate([values, np.zeros((rows_of_plate * len(self._plates), *values.shape[1:]))])

    def model(self, sign: float = 1.0) -> Model:
        grid, driven = self.grid, self._plates[0]
        push = Move(driven.reference, "y", -driven.face)
        model = Model(
            self._mesh(),
            [*grid.sections, Section(self._thickness, grid.problem.steel, "plates")],
            self._constraints(),
            [Collapse([push], grid.problem.stop_at_fraction)],
            [*Restraints(grid).connectors(), *map(self._contact, self._plates)],
        )
        if (stress := grid.initial_stress()) is not None:
            stress = self._padded(stress)
            if stress[..., Z, Z].mean(axis=1).any():
                held = replace(model, constraints=[*model.constraints, Fix(driven.reference, "y")])
                stress = relieved(held, stress)
        moves, changes, _ = astuple(grid.deviation(sign * web_bulge(grid)))
        bulge = Deviation(self._padded(moves, _PLATE_POINTS), self._padded(changes))
        return replace(model, imperfections=[bulge], initial_stress=stress)
