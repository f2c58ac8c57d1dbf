"""What making a member leaves in each strip of its section: residual stress, and soft metal beside welds."""

import math
from dataclasses import replace

import numpy as np

from solvers.materials.fire import relaxed
from solvers.materials.metals import ALUMINIUM, METALS, STAINLESS
from solvers.materials.steel import Steel
from solvers.problem import Problem
from solvers.sections import ZONES, Zone
from solvers.sections.residual import (
    heat_affected,
    pattern_stress,
    plate_slenderness,
    rolled_peak,
    weld_seams,
    welded_peak,
)
from solvers.sections.strips import Seams, Strips
from solvers.sections.walls import Array, Indices

EXTRUDED_PEAK = 20.0  # MPa; the most that Mazzolani (1995)† reports for aluminium extrusions
SOFTENED = 0.5  # of its strength: what a T6 aluminium alloy keeps beside a weld (EN 1999-1-1, table 3.2)†
BAND = 1.1  # times the width of full tension that balances: where the trapezium beside a weld nears zero
BELOW_BUCKLING = 0.9  # of a plate's buckling stress. A plate that welding buckles sheds the rest.


def weld_softening(problem: Problem) -> float:
    """The share of its strength that the metal keeps beside a weld."""
    return SOFTENED if problem.residual_pattern == "welded" and problem.steel.metal == ALUMINIUM else 1.0


def strip_steels(problem: Problem, strips: Strips) -> tuple[tuple[Steel, ...], Indices]:
    """The steels of a section, and which of them each strip has."""
    steels, loss = tuple(problem.steels[zone] for zone in ZONES), 1 - weld_softening(problem)
    if not loss:
        return steels, strips.zone
    kept = 1 - loss * heat_affected(problem.oriented_section, strips)
    kinds, kind = np.unique(np.column_stack([strips.zone, kept]), axis=0, return_inverse=True)
    return tuple(_weakened(steels[int(zone)], share) for zone, share in kinds.tolist()), kind.ravel()


def _weakened(steel: Steel, share: float) -> Steel:
    return replace(steel, true_stress=tuple(share * stress for stress in steel.true_stress))


def _weld_tension(problem: Problem, zone: Zone) -> float:
    """At room temperature."""
    steel = problem.steels[zone]
    return METALS[steel.metal].weld_tension * weld_softening(problem) * steel.cold.fy


def pattern_peak(problem: Problem, zone: Zone = "flat") -> float:
    """The largest compression of the rolled or welded pattern in a zone. The default falls with heat."""
    if problem.residual_peak is not None:
        return problem.residual_peak
    section, steel = problem.section.parts[0], problem.steels[zone]
    if problem.residual_pattern == "rolled":
        peak = EXTRUDED_PEAK if steel.metal == ALUMINIUM else rolled_peak(section)
    else:
        peak = welded_peak(section, _weld_tension(problem, zone), steel.metal in STAINLESS)
    return relaxed(steel, min(peak, steel.cold.fy))


def tension_bands(problem: Problem) -> Seams:
    """The edges of those beside the welds. A strip across one would have their mean, and yield too late."""
    if problem.residual_pattern != "welded":
        return ()
    peak, tension = pattern_peak(problem), relaxed(problem.steel, _weld_tension(problem, "flat"))
    if not 0 < peak <= tension:
        return ()
    return tuple(weld_seams(problem.oriented_section, BAND * peak / (peak + tension)))


def plate_modulus(steel: Steel) -> float:
    """Times a plate's buckling coefficient and (t / b)^2, it is its buckling stress."""
    return math.pi**2 * steel.E / (12 * (1 - steel.nu**2))


def _pattern(problem: Problem, strips: Strips) -> Array:
    section, steel = problem.oriented_section, problem.steel
    peak, tension = np.array(
        [
            (pattern_peak(problem, zone), relaxed(problem.steels[zone], _weld_tension(problem, zone)))
            for zone in ZONES
        ]
    )[strips.zone].T
    if problem.residual_peak is None:
        buckling = plate_modulus(steel) / np.maximum(plate_slenderness(section, strips), 1.0) ** 2
        peak = np.minimum(peak, BELOW_BUCKLING * buckling)
    return pattern_stress(section, strips, problem.residual_pattern, peak, tension)


def residual_stress(problem: Problem, strips: Strips, cut_x: bool, cut_y: bool) -> tuple[Array, Array]:
    """The membrane stress, less the plane field that has its resultants, and the bending stress."""
    zones = [(problem.residual_stress[zone], problem.steels[zone].fy) for zone in ZONES]
    membrane, bending = np.array([(r.membrane * fy, r.bending * fy) for r, fy in zones])[strips.zone].T
    if problem.residual_pattern != "none":
        membrane += _pattern(problem, strips)
    normal = (strips.normal[strips.first] + strips.normal[strips.second]) / 2
    kept, middle = [True, not cut_x, not cut_y], strips.middle
    if fastening := problem.oriented_section.fastening:  # each part balances by itself
        both = np.array([normal, middle])
        normal, middle = np.where(fastening.is_second(middle), fastening.image(both), both)
    plane = np.stack([np.ones(len(normal)), middle.real, middle.imag])[kept]
    through = np.stack([np.zeros(len(normal)), normal.real, normal.imag])[kept] * strips.thickness / 6
    resultants = (plane * membrane + through * bending) @ strips.area
    return membrane - np.linalg.lstsq(plane * strips.area @ plane.T, resultants)[0] @ plane, bending
