"""The residual stress that rolling or welding leaves in a section's plates (ECCS Publication 33, 1984).

A junction cools last, and so is left in tension. Each pattern is drawn against the distance from the nearest
junction or fold, as a share of the plate's area from there to a free edge or to its middle. So it balances in
every plate.
"""

import math
from collections.abc import Iterator

import numpy as np

from solvers.sections.graph import Flat, flats
from solvers.sections.section import Section, held_edges
from solvers.sections.strips import Strips
from solvers.sections.walls import Array

ROLLED_YIELD = 235.0  # MPa; rolling leaves about the same stress in any grade
# Of that, by depth over width. ECCS steps down at 1.2, which would make the strength step along a sweep.
ROLLED_SHARES = {1.2: 0.5, 1.7: 0.3}
WELD_ZONE = 2.25  # thicknesses in tension, in effect, beside a box's light weld
# EN 1999-1-1, 6.1.6.3†: how far a MIG weld softens aluminium, in mm, by thickness. It covers the steps there.
HEAT_AFFECTED = {3.0: 20.0, 6.0: 30.0, 12.0: 35.0, 25.0: 40.0}
SLIVER = 0.3  # of a band's width: one that ends so near a wall's end ends there
_SAMPLES = (np.arange(32) + 0.5) / 32


def _interpolated(table: dict[float, float], at: float) -> float:
    return float(np.interp(at, list(table), list(table.values())))


def rolled_peak(section: Section) -> float:
    """The largest compression."""
    return ROLLED_YIELD * _interpolated(ROLLED_SHARES, section.depth / section.width)


def welded_peak(section: Section, tension: float, is_stainless: bool) -> float:
    """The compression that balances this tension beside the welds.

    Stainless steel's bands are wider: Yuan, Wang, Shi and Gardner (Thin-Walled Structures 79, 2014)†.
    """
    if not section.closed:
        return tension * (0.275 / 0.725 if is_stainless else 0.25)
    stockiness = min(section.walls[flat.walls[0]].thickness / flat.width for flat in flats(section.walls))
    wider = _interpolated({15.0: 0.0, 20.0: 0.05}, 1 / stockiness)
    share = 5 * stockiness + wider if is_stainless else 2 * WELD_ZONE * stockiness
    in_tension = min(share, 0.375)
    return tension * in_tension / (1 - in_tension)


def _running_totals(section: Section, flat: Flat) -> tuple[Array, Array]:
    """Of a plate's width and its area, at the ends of its walls."""
    walls = [section.walls[index] for index in flat.walls]
    widths = np.array([abs(wall.at(1) - wall.at(0)) for wall in walls])
    areas = widths * [wall.thickness * wall.fill for wall in walls]
    return np.cumsum([0.0, *widths]), np.cumsum([0.0, *areas])


def _distances(section: Section, strips: Strips) -> Array:
    """At samples across each strip. Blank in a curved wall."""
    distance = np.full((len(strips.first), len(_SAMPLES)), np.nan)
    ends = strips.point[np.stack([strips.first, strips.second])] + section.properties.centroid
    for flat in flats(section.walls):
        (widths, areas), own = _running_totals(section, flat), np.isin(strips.wall, flat.walls)
        first, second = np.abs(ends[:, own, None] - section.walls[flat.walls[0]].at(0))
        along = np.interp(first + (second - first) * _SAMPLES, widths, areas / areas[-1])
        distance[own] = 1 - along if flat.free[0] else along if flat.free[1] else 1 - np.abs(2 * along - 1)
    return distance


def weld_seams(section: Section, in_tension: float) -> Iterator[tuple[int, float]]:
    """Each wall, and the fraction of it, where a band beside a weld ends. They are this share of a plate."""
    for flat in flats(section.walls):
        _, areas = _running_totals(section, flat)
        reach = in_tension / (1 if any(flat.free) else 2)
        for along, is_free in zip((reach, 1 - reach), flat.free, strict=True):
            if not is_free and np.abs(areas / areas[-1] - along).min() > SLIVER * reach:
                number, fraction = divmod(np.interp(along * areas[-1], areas, range(len(areas))), 1)
                yield flat.walls[int(number)], float(fraction)


def buckling_coefficient(flat: Flat) -> float:
    """Of a long plate in even compression, whose held edges are simply supported."""
    return 0.425 if any(flat.free) else 4.0


def plate_slenderness(section: Section, strips: Strips) -> Array:
    """Of each strip's plate if it is simply supported: b / t, over the root of its buckling coefficient."""
    slenderness = np.zeros(len(strips.first))
    for flat in flats(section.walls):
        thickness = min(section.walls[index].thickness for index in flat.walls)
        coefficient = buckling_coefficient(flat)
        slenderness[np.isin(strips.wall, flat.walls)] = flat.width / thickness / math.sqrt(coefficient)
    return slenderness


def heat_affected(section: Section, strips: Strips) -> Array:
    """The share of each strip that lies beside a weld. Every held edge of a plate is taken to be one."""
    welds = np.array([edge for flat in flats(section.walls) for edge in held_edges(section, flat)], complex)
    samples = strips.point[strips.first, None] + np.outer(strips.chord, _SAMPLES)
    distance = np.abs(samples[..., None] - welds).min(axis=-1, initial=math.inf)
    reach = np.array([_interpolated(HEAT_AFFECTED, thickness) for thickness in strips.thickness])
    return np.asarray((distance < (reach + section.thickness / 2)[:, None]).mean(axis=1))


def pattern_stress(section: Section, strips: Strips, pattern: str, peak: Array, tension: Array) -> Array:
    """The mean in each strip, with tension positive. `peak` and `tension` are those of each strip's plate."""
    distance, peak = _distances(section, strips), peak[:, None]
    if pattern == "rolled":
        stress = peak * (1 - 2 * distance)
    else:  # a trapezium of tension beside each weld
        span = tension[:, None] + peak
        stress = span * np.clip(2.5 - 2 * distance * span / np.maximum(peak, 1e-9), 0, 1) - peak
    return np.asarray(np.nan_to_num(stress).mean(axis=1))
