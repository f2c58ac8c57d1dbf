"""The stress with which a fork loads the end of a member.

A fork's section is free to warp in any shape, so the stress on it must be stated. It is that of a plane
section under the highest load that the member could reach. While the steel is elastic this is even or linear,
as in the finite strip. A linear stress on a compact beam would make its ends fail at My, so there it tends to
the plastic stress block. A slender welded plate buckles early, and could not shed a stated stress, so it is
given only its effective share.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solvers.elastic import member_signature
from solvers.frame.overall import line_model
from solvers.member import RigidSection
from solvers.outcome import Array
from solvers.problem import Problem
from solvers.sections import ZONES
from solvers.sections.graph import flats
from solvers.sections.residual import buckling_coefficient
from solvers.sections.strips import Strips
from solvers.sections.torsion import torsion, warping
from solvers.structures.members.grid import MemberGrid
from solvers.structures.members.layout import Layout, Symmetry
from solvers.structures.members.residual import plate_modulus
from solvers.structures.members.whole import element_images

_HEIGHTS = np.array([-3, -1, 1, 3]) / 8  # of the fibres in a strip, in thicknesses
MOST_STRAIN = 15.0  # yield strains: the continuous strength method's limit
MARGIN = 1.25  # on its base curve, which is a mean. Too low a strain would let the ends yield first.
WELDED_STRAIN = 1.5  # the least, since the bands beside the welds take load after the rest has yielded
ITERATIONS, SETTLED = 25, 1e-4  # the second is a change in a secant modulus, over that modulus


class StripForces(NamedTuple):
    """What a lengthwise stress adds up to in each strip."""

    force: Array
    moment: Array  # about the mid-wall


def _strain_capacity(problem: Problem) -> float:
    """Of the walls in compression, in yield strains, by the base curve of Afshan and Gardner (2013)."""
    strips = member_signature(problem)
    distortional = strips.distortional(problem.member.length)
    slenderness = math.sqrt(
        problem.steel.fy / min(strips.local.stress, (distortional or strips.local).stress)
    )
    if slenderness <= 0.68:
        return min(MARGIN * 0.25 / slenderness**3.6, MOST_STRAIN)
    return float(MARGIN * (1 - 0.222 / slenderness**1.05) / slenderness**1.05)


def _plane_fields(strips: Strips) -> Array:
    """1, y and x at each fibre, as (field, strip, fibre)."""
    normal = (strips.normal[strips.first] + strips.normal[strips.second]) / 2
    point = strips.middle[:, None] + np.outer(normal * strips.thickness, _HEIGHTS)
    return np.stack([np.ones(point.shape), point.imag, point.real])


class _FibreSection:
    """A whole cross-section that stays plane, bar the warping that keeps its bimoment at zero."""

    def __init__(self, whole: MemberGrid, is_relieved: bool) -> None:
        self.problem, strips = whole.problem, whole.strips
        section, steel = self.problem.oriented_section, self.problem.steel
        self._steels, self._steel = whole.steels
        membrane, bending = whole.residual_stress()
        self._residual = (membrane[:, None] + np.outer(2 * bending, _HEIGHTS)) * (not is_relieved)
        self._strips, self._locked = strips, membrane
        self._is_welded = self.problem.residual_pattern == "welded"
        self._E = np.array([each.E for each in self._steels])[self._steel, None]
        self._area = strips.area[:, None] / len(_HEIGHTS)
        at_nodes = warping(strips)[0] * (not self.problem.member.braced)  # bracing takes a bimoment
        sectorial = np.outer(at_nodes[strips.first] + at_nodes[strips.second], np.full(len(_HEIGHTS), 0.5))
        self._fields = np.concatenate([_plane_fields(strips), [sectorial]])
        # Uniform torsion soon takes up the bimoment of a tube or an angle, which may then have one.
        twisting = (
            steel.E / (2 * (1 + steel.nu)) * torsion(section).torsion_constant * (section.size / 4) ** 2
        )
        self._torsion = np.diag([0.0, 0.0, 0.0, twisting])

    def _effective(self, strain: Array) -> Array:
        """The share of its stress that each fibre keeps, by Winter's formula on its plate's compressed part.

        It is for welded plates, beyond their bands of tension. Those hold the rest, and cannot buckle.
        """
        section, steel, share = self.problem.oriented_section, self.problem.steel, np.ones_like(strain)
        for flat in flats(section.walls) if self._is_welded else ():
            if (own := np.isin(self._strips.wall, flat.walls) & (strain.mean(axis=1) > 0)).any():
                width = self._strips.length[own].sum() / self._strips.thickness[own].min()
                buckling = buckling_coefficient(flat) * plate_modulus(steel) / width**2
                slenderness = max(math.sqrt(steel.fy / buckling), 0.673)
                share[own & (self._locked < 0)] = min((slenderness - 0.22) / slenderness**2, 1.0)
        return share

    def _secant_modulus(self, strain: Array) -> Array:
        """Of the stress that loading adds to the residual stress."""
        total, stress = strain + self._residual / self._E, np.zeros_like(strain)
        for index, steel in enumerate(self._steels):
            own, table = self._steel == index, np.append(0.0, steel.true_stress)
            strains = np.append(0.0, steel.plastic_strain) + table / steel.E
            stress[own] = np.sign(total[own]) * np.interp(np.abs(total[own]), strains, table)
        elastic = self._E * np.ones_like(strain)
        secant = np.divide(stress - self._residual, strain, out=elastic, where=np.abs(strain) > 1e-9)
        return np.asarray(np.clip(secant, 1e-3 * self._E, self._E))

    def loaded(self, end: RigidSection, most_load: float) -> tuple[Array, float]:
        """The stress, with compression positive, and the load. That is less if a strain is used up."""
        member, steel = self.problem.member, self.problem.steel
        share = float(np.interp(end.z, *member.diagram[:2]))
        unit = (1.0, end.pivot.imag, end.pivot.real) if member.is_compressed else (0.0, share, 0.0)
        capacity = max(_strain_capacity(self.problem), WELDED_STRAIN * self._is_welded)
        squeezed, stretched = np.array([capacity, MOST_STRAIN]) * steel.fy / steel.E
        modulus = self._E * np.ones_like(self._residual)
        for _ in range(ITERATIONS):
            stiffness = np.einsum("asf,bsf->ab", self._fields * (modulus * self._area), self._fields)
            strain = np.tensordot(np.linalg.solve(stiffness + self._torsion, [*unit, 0.0]), self._fields, 1)
            load = min(most_load, 1 / max(strain.max() / squeezed, -strain.min() / stretched))
            stress, before = modulus * strain, modulus
            modulus = self._secant_modulus(-load * strain) * self._effective(strain)
            if np.abs(modulus / before - 1).max() < SETTLED:
                break
        return stress, load


@lru_cache(maxsize=8)
def _end_stresses(layout: Layout, is_relieved: bool) -> tuple[MemberGrid, dict[float, Array]]:
    """On a whole section, at each end that is loaded, by its place. The first end sets the load."""
    whole, member = MemberGrid(layout, Symmetry()), layout.problem.member
    fibres, stresses = _FibreSection(whole, is_relieved), {}
    load = line_model(layout.problem).lowest_mode.load
    for end in member.rigid_sections[:2]:
        if member.is_compressed or (end.load and end.load[1]):
            stresses[end.z], load = fibres.loaded(end, load)
    return whole, stresses


def end_forces(grid: MemberGrid, section: RigidSection, is_relieved: bool) -> list[StripForces]:
    """For an axial force, and for moments about x and about y. Each is in units of its own.

    They add to the residual stress, which our ends keep. `is_relieved` is for a model whose ends shed it.
    """
    strips, member = grid.strips, grid.problem.member
    if member.taper or member.corrugation:
        strips = strips._replace(point=grid.shaped(strips.point)[grid.station_at(section.z)])
        strips = strips._replace(length=np.abs(strips.chord))
    stresses = _plane_fields(strips)
    if not (member.load_points or member.loads):
        whole, at_ends = _end_stresses(grid.layout.unsigned, is_relieved)
        if section.z in at_ends:
            own = element_images(whole, grid).source[1]
            stresses[0 if member.is_compressed else 1] = at_ends[section.z][own]
    if member.corrugation:
        stresses *= (strips.zone == ZONES.index("flange"))[:, None]
    lever = np.outer(strips.thickness, _HEIGHTS)
    return [
        StripForces(strips.area * each.mean(axis=1), strips.area * (each * lever).mean(axis=1))
        for each in stresses
    ]
