"""Torsion and warping of a thin-walled section, by Vlasov's theory.

The warping function w, on the mid-wall line, is the lengthwise movement for a unit rate of twist. With r the
lever arm of the wall's tangent, the shear flow t (dw/ds + r) must balance at every joint. That one condition
gives the sectorial coordinate on open walls, and Bredt's flows in any number of cells (Pilkey 2002, ch. 5).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from solvers.sections.graph import wall_graph
from solvers.sections.properties import fibres
from solvers.sections.section import Section
from solvers.sections.strips import Strips, divide
from solvers.sections.walls import Array, Points, Trace, Wall

FREE_EDGE_LOSS = (
    0.105  # of t^4: what a plate's J lacks at a free edge (Timoshenko and Goodier 1970, art. 109)
)
STIFF_TIE = 1e3  # its resistance to slip, over that of the stiffest strip


@dataclass(frozen=True, eq=False)
class Torsion:
    torsion_constant: float  # J
    warping_constant: float  # Cw, with the part from warping through the walls' thickness
    shear_centre: complex  # from the centroid
    monosymmetry_x: float  # the integral of y (x^2 + y^2) over Ix, less twice the shear centre's y
    monosymmetry_y: float  # the same with x and y swapped
    faces: Points  # on both faces of the walls, from the centroid
    face_warping: Array


def _lever(strips: Strips) -> Array:
    """Of each strip's line about the centroid."""
    return np.asarray((strips.point[strips.first].conj() * strips.chord).imag / np.abs(strips.chord))


def _integral(strips: Strips, one: Array, other: Array) -> float:
    """Over the area, of the product of two fields that are linear between the nodes."""
    a, b, c, d = one[strips.first], one[strips.second], other[strips.first], other[strips.second]
    return float(strips.area @ (2 * a * c + a * d + b * c + 2 * b * d)) / 6


def warping(strips: Strips) -> tuple[Array, complex]:
    """At each node of a whole section, the warping about the shear centre; and that centre.

    Its ties do not slip.
    """
    links, count = strips.links, strips.joint.max() + 1
    one, other = strips.joint[links.T]
    conductance = strips.area / np.abs(strips.chord) ** 2
    conductance = np.append(conductance, np.full(len(strips.ties), STIFF_TIE * conductance.max()))
    start, end = strips.point[links.T]
    flow = conductance * (start.conj() * (end - start)).imag
    places = np.concatenate([one, other, one, other]), np.concatenate([one, other, other, one])
    balance = scipy.sparse.csc_array((np.outer([1, 1, -1, -1], conductance).ravel(), places))
    balance.data[0] *= 2  # holds the first joint, whose warping is taken off below
    about_centroid = scipy.sparse.linalg.spsolve(
        balance, np.bincount(one, flow, count) - np.bincount(other, flow, count)
    )
    warp = about_centroid[strips.joint]
    plane = [np.ones(len(warp)), strips.point.real, strips.point.imag]
    moments = [[_integral(strips, one, other) for other in plane] for one in plane]
    shift = np.linalg.solve(moments, [_integral(strips, one, warp) for one in plane])
    return warp - shift @ plane, complex(-shift[2], shift[1])


def _spacing(wall: Wall, trace: Trace) -> Array:
    """Warping is linear along a straight wall, so only curves are divided finely."""
    return np.asarray(np.minimum(trace.speed, np.radians(2) / np.maximum(np.abs(trace.curvature), 1e-12)))


@lru_cache(maxsize=1024)
def torsion(section: Section) -> Torsion:
    strips, p = divide(section, _spacing, split_folds=True), section.properties
    warp, centre = warping(strips)
    shear_strain = (warp[strips.second] - warp[strips.first]) / np.abs(strips.chord) + _lever(strips)
    shear_strain -= (centre.conjugate() * strips.chord).imag / np.abs(strips.chord)
    edges = sum(section.walls[wall].thickness ** 4 for wall, _ in wall_graph(section.walls).free_edges)
    plates = strips.area @ strips.thickness**2 / 3
    along = ((strips.middle - centre) * strips.chord.conj()).real / np.abs(strips.chord)
    through = strips.area * strips.thickness**2 / 12 @ (along**2 + strips.length**2 / 12)
    position, area = (np.concatenate(part) for part in zip(*map(fibres, section.walls), strict=True))
    wagner = complex((position - p.centroid) * np.abs(position - p.centroid) ** 2 @ area)
    half_wall = strips.normal * strips.at_nodes(strips.thickness) / 2
    return Torsion(
        torsion_constant=float(
            strips.area @ shear_strain**2 + max(plates - FREE_EDGE_LOSS * edges, plates / 2)
        ),
        warping_constant=_integral(strips, warp, warp) + float(through),
        shear_centre=centre,
        faces=np.concatenate([strips.point + half_wall, strips.point - half_wall]),
        face_warping=np.tile(warp, 2),
        monosymmetry_x=wagner.imag / p.inertia_x - 2 * centre.imag,
        monosymmetry_y=wagner.real / p.inertia_y - 2 * centre.real,
    )
