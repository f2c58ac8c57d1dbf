"""A member as a line of thin-walled beam elements, whose section keeps its shape (Vlasov 1961).

Three cubic fields run along it: the shear centre's movements u and v, along x and y, and the twist. Stress
takes from the stiffness, for each unit of length (Trahair 1993, ch. 2),

    N (u'^2 + v'^2) - 2 u' (Qy twist)' + 2 v' (Qx twist)' + W twist'^2,

where Qx, Qy and W are the stress's first moments and its polar moment about the shear centre. A load P at a
height a above the shear centre takes P a twist^2 too. In a tapered I, whose flanges are h apart, the warping
strain is (h twist)'' / h (Kitipornchai and Trahair 1972).
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.interpolate import CubicSpline
from scipy.linalg import eigh

from solvers.frame.line import unit_element
from solvers.frame.stress import inertia_matrix, unit_stress
from solvers.member import Beam, Freedom, Member
from solvers.outcome import Array
from solvers.sections import Section
from solvers.sections.torsion import torsion
from solvers.sections.webs import deepened, up_the_web

U, V, TWIST = range(3)  # the fields. Movements are arrays of (station, field, value or slope).
ELEMENTS = 16  # between two rigid sections; the shortest are at the ends, where warping is held
FEWEST_ELEMENTS, IN_ALL = 4, 48  # there, and in a member with many such sections or with many waves
_FREEDOMS: tuple[Freedom, ...] = ("x", "turn_y", "y", "turn_x", "twist", "warp")  # of a station, in order
_S, _WEIGHT = (leggauss(4)[0] + 1) / 2, leggauss(4)[1] / 2
_SHAPE = np.stack([1 - 3 * _S**2 + 2 * _S**3, _S * (1 - _S) ** 2, _S**2 * (3 - 2 * _S), _S**2 * (_S - 1)])
_SLOPE = np.stack([6 * _S * (_S - 1), (1 - _S) * (1 - 3 * _S), 6 * _S * (1 - _S), _S * (3 * _S - 2)])
_BEND = np.stack([12 * _S - 6, 6 * _S - 4, 6 - 12 * _S, 6 * _S - 2])


class Mode(NamedTuple):
    load: float  # infinite if no load buckles the member
    shape: Array
    twist_share: float  # of its strain energy


def stations_of(member: Member, others: Iterable[float] = ()) -> Array:
    places = np.unique([each.z for each in member.rigid_sections])
    for z in (*(z for each in member.on_section for z in (each.start, each.end)), *others):
        places = np.union1d(places, [z] * bool(np.abs(places - z).min() > member.length / 500))
    most = IN_ALL if any(each.is_spread for each in member.on_section) else ELEMENTS
    count = min(max(IN_ALL // (len(places) - 1), FEWEST_ELEMENTS), most)
    spacing = (1 - np.cos(np.linspace(0, np.pi, count + 1)[1:])) / 2
    return np.concatenate([[0.0], *(start + (end - start) * spacing for start, end in pairwise(places))])


def rigidities(section: Section) -> Array:
    """Over E, between the curvatures of the three fields."""
    rigidity = np.zeros((3, 3))
    rigidity[:2, :2], rigidity[TWIST, TWIST] = (
        inertia_matrix(section.properties),
        torsion(section).warping_constant,
    )
    return rigidity


def _stress_resultants(section: Section, member: Member) -> Array:
    """(N, Qx, Qy, W) for a unit load: the axial part, and the part that follows the moment diagram."""
    p, constants = section.properties, torsion(section)
    (mean, gradient), centre = unit_stress(section, member), constants.shear_centre
    polar = p.inertia_x + p.inertia_y + p.area * abs(centre) ** 2
    slopes, inertia = np.array([gradient.real, gradient.imag]), inertia_matrix(p)
    wagner = [
        p.inertia_y * constants.monosymmetry_y - 2 * centre.imag * p.inertia_xy,
        p.inertia_x * constants.monosymmetry_x - 2 * centre.real * p.inertia_xy,
    ]
    axial = mean * np.array([p.area, -p.area * centre.real, -p.area * centre.imag, polar])
    return np.array([axial, [0.0, *(inertia @ slopes), slopes @ wagner]])


class LineModel:
    """Element matrices are arrays of (element, field, unknown, field, unknown)."""

    def __init__(self, section: Section, member: Member, E: float, nu: float) -> None:
        self.section, self.member, self.E, self.G = section, member, E, E / (2 * (1 + nu))
        self.stations = self._placed_stations()
        self._middles = (self.stations[1:] + self.stations[:-1]) / 2
        self._length = length = np.diff(self.stations)[:, None, None]
        scale = np.where([False, True, False, True], length, 1.0)  # a slope is for a unit of length
        self._scale = scale * scale.transpose(0, 2, 1)
        self._gauss = self.stations[:-1, None] + length[:, 0] * _S

    def _placed_stations(self) -> Array:
        return stations_of(self.member)

    def _rigidities(self, section: Section) -> Array:
        return rigidities(section)

    def _torsion_constant(self, section: Section) -> float:
        return torsion(section).torsion_constant

    def _by_element(self, trait: Callable[[Section], Any]) -> Array:
        """With the elements along the last axis. A tapered member's lies on a cubic through four sections."""
        if not (taper := self.member.taper):
            return np.asarray(trait(self.section))[..., None]
        places = np.linspace(0, 1, 4)
        values = [trait(deepened(self.section, taper.growth * place)) for place in places]
        return np.moveaxis(CubicSpline(places, values)(self._middles / self.member.length), 0, -1)

    def _integral(self, left: Array, weight: Array | float, right: Array, slopes: int) -> Array:
        """Over each element, of two sets of functions at the Gauss points, which hold that many slopes."""
        weighted = left * (_WEIGHT * np.ones(self._gauss.shape) * weight)[:, None]
        return np.asarray(weighted @ np.swapaxes(right, -1, -2) * self._scale * self._length ** (1 - slopes))

    def _foundation(self, start: float, end: float) -> Array:
        """The stiffness of a unit spring on one field, at a station or along a length."""
        if end > start:
            return self._integral(_SHAPE, 1.0 * (start < self._gauss) * (self._gauss < end), _SHAPE, 0)
        matrices, station = np.zeros(self._scale.shape), int(np.argmin(np.abs(self.stations - start)))
        element, unknown = (station - 1, 2) if station else (0, 0)
        matrices[element, unknown, unknown] = 1.0
        return matrices

    def _height(self, place: complex, z: Array) -> Array:
        """In a tapered member, a place keeps to its part of the section."""
        if not (taper := self.member.taper):
            return np.full(z.shape, place.imag)
        return (
            place.imag + up_the_web(self.section, np.array(place)) * taper.growth / 2 * z / self.member.length
        )

    @cached_property
    def element_stiffness(self) -> Array:
        bending, stretching = unit_element()
        rigidity = self.E * self._by_element(self._rigidities) * np.ones(len(self._middles))
        matrices = np.einsum("fge,eij->efigj", rigidity, bending * self._scale / self._length**3)
        if taper := self.member.taper:
            apart = self.section.depth - self.section.sizes["flange_thickness"]
            rate = taper.growth / (apart * self.member.length + taper.growth * self._gauss[:, None])
            strain = _BEND + 2 * rate * self._length * _SLOPE
            matrices[:, TWIST, :, TWIST] = self._integral(strain, rigidity[TWIST, TWIST, :, None], strain, 4)
        twisting = self.G * self._by_element(self._torsion_constant)
        matrices[:, TWIST, :, TWIST] += twisting[:, None, None] * stretching * self._scale / self._length
        for spring in self.member.springs:
            sway = np.outer(np.ones(len(self._middles)), [1.0, 0.0, 0.0])
            sway[:, TWIST] = -self._height(spring.place, self._middles)
            stiffness = spring.sideways * sway[:, :, None] * sway[:, None] + np.diag([0.0, 0.0, spring.twist])
            matrices += np.einsum("efg,eij->efigj", stiffness, self._foundation(spring.start, spring.end))
        return np.asarray(matrices)

    @cached_property
    def element_softening(self) -> Array:
        """What a unit load takes from the stiffness."""
        member, diagram = self.member, self.member.diagram
        share, shear = (np.interp(self._gauss, diagram.z, each) for each in (diagram.moment, diagram.shear))
        level = unit_element()[1] * self._scale / self._length
        graded = self._integral(_SLOPE, share, _SLOPE, 2)
        sheared = graded + self._integral(_SLOPE, shear, _SHAPE, 1)
        axial, bending = self._by_element(lambda section: _stress_resultants(section, member))[
            ..., None, None
        ]
        matrices = np.zeros((len(level), 3, 4, 3, 4))
        matrices[:, U, :, U] = matrices[:, V, :, V] = axial[0] * level
        matrices[:, TWIST, :, TWIST] = axial[3] * level + bending[3] * graded
        for field, moment, sign in ((U, 2, -1), (V, 1, 1)):
            coupling = sign * (axial[moment] * level + bending[moment] * sheared)
            matrices[:, field, :, TWIST], matrices[:, TWIST, :, field] = coupling, coupling.transpose(0, 2, 1)
        for load in member.loads:
            assert isinstance(member, Beam)
            height = self._height(load.place, np.clip(self._middles, load.start, load.end))[:, None, None]
            matrices[:, TWIST, :, TWIST] += (
                load.size / member.given_moment * height * self._foundation(load.start, load.end)
            )
        return matrices

    @cached_property
    def unknowns(self) -> np.ndarray:
        """Each element's places in a flattened movement, as (element, field, unknown)."""
        place = np.arange(6 * len(self.stations)).reshape(-1, 3, 2)
        return np.concatenate([place[:-1], place[1:]], axis=2)

    def assembled(self, matrices: Array) -> Array:
        size, places = 6 * len(self.stations), self.unknowns.reshape(-1, 12)
        slots = size * places[:, :, None] + places[:, None, :]
        return np.bincount(slots.ravel(), matrices.ravel(), size * size).reshape(size, size).astype(float)

    @cached_property
    def stiffness(self) -> Array:
        return self.assembled(self.element_stiffness)

    def bending_stresses(self, moments: Array, movement: Array) -> Array:
        """On the walls' faces, as (station, point), from E I u'', E I v'' and E Cw twist'' there."""
        constants = torsion(self.section)
        slopes = np.linalg.solve(inertia_matrix(self.section.properties), moments[:, :TWIST].T).T
        stress = slopes @ [constants.faces.real, constants.faces.imag]
        if constants.warping_constant > 0:
            stress -= np.outer(moments[:, TWIST] / constants.warping_constant, constants.face_warping)
        return np.asarray(stress)

    @cached_property
    def free(self) -> np.ndarray:
        """The places of a flattened movement that are not held."""
        free = np.ones((len(self.stations), 3, 2), dtype=bool)
        for section in self.member.rigid_sections:
            station = np.argmin(np.abs(self.stations - section.z))
            free[station] = np.reshape([freedom in section.free for freedom in _FREEDOMS], (3, 2))
        free[:, [U, TWIST]] &= not self.member.braced
        return np.flatnonzero(free)

    @cached_property
    def modes(self) -> tuple[Array, Array]:
        """The reciprocal of each critical load, rising; and the modes as columns, each of unit stiffness."""
        return self._modes(self.free, is_lowest_alone=False)

    def _modes(self, free: np.ndarray, is_lowest_alone: bool) -> tuple[Array, Array]:
        softening, stiffness = (
            each[np.ix_(free, free)] for each in (self.assembled(self.element_softening), self.stiffness)
        )
        wanted = (len(free) - 1, len(free) - 1) if is_lowest_alone else None
        reciprocals, vectors = eigh(softening, stiffness, check_finite=False, subset_by_index=wanted)
        shapes = np.zeros((6 * len(self.stations), len(reciprocals)))
        shapes[free] = vectors
        return reciprocals, shapes

    def lowest_shape(self, *fields: int) -> Array:
        """Of a member that can move only in these fields."""
        return self._modes(self.free[np.isin(self.free // 2 % 3, fields)], True)[1].reshape(-1, 3, 2)

    def twist_shares(self, shapes: Array) -> Array:
        """The part of each one's strain energy that is in twisting, for one mode or for columns of them."""
        own = np.flatnonzero(np.arange(len(shapes)) // 2 % 3 == TWIST)
        return np.asarray((shapes[own] * (self.stiffness[np.ix_(own, own)] @ shapes[own])).sum(axis=0))

    @property
    def _swaying(self) -> np.ndarray:
        """The free places, less those of a beam's sag if nothing joins that to its sway and twist."""
        is_sag, softening = self.free // 2 % 3 == V, np.abs(self.element_softening)
        sag, others, root = self.free[is_sag], self.free[~is_sag], np.sqrt(np.diag(self.stiffness))
        coupling = np.abs(self.stiffness[np.ix_(sag, others)] / np.outer(root[sag], root[others]))
        is_apart = (
            len(others)
            and max(coupling.max(initial=0.0), softening[:, V].max() / (softening.max() or 1)) < 1e-12
        )
        return others if is_apart else self.free

    @cached_property
    def lowest_mode(self) -> Mode:
        """A column's first yield needs all the modes anyway."""
        reciprocals, shapes = self.modes if self.member.is_compressed else self._modes(self._swaying, True)
        reciprocal, shape = reciprocals[-1], shapes[:, -1]
        share = self.twist_shares(shape)
        return Mode(1 / reciprocal if reciprocal > 1e-30 else np.inf, shape.reshape(-1, 3, 2), float(share))
