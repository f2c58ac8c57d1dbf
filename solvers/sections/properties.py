"""Section properties, by Gauss integration along and through the wall."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from solvers.sections.walls import ZONES, Array, Points, Wall, Zone

# Gauss points on each half of a wall, since a plastic neutral axis so often passes through its middle.
_ALONG = np.concatenate([(leggauss(16)[0] + 1) / 4, (leggauss(16)[0] + 3) / 4])
_ALONG_WEIGHT = np.tile(leggauss(16)[1] / 4, 2)
_THROUGH, _THROUGH_WEIGHT = leggauss(2)
_OUTLINE = np.linspace(0.0, 1.0, 33)


@dataclass(frozen=True)
class Properties:
    """Gross properties. Second moments and moduli are about the centroid; the moduli are about x."""

    area: float
    zone_area: dict[Zone, float]
    perimeter: float  # of the mid-wall line
    depth: float  # overall, along y
    width: float
    centroid_x: float
    centroid_y: float
    inertia_x: float
    inertia_y: float
    inertia_xy: float
    top: float  # from the centroid to the extreme fibres
    bottom: float
    elastic_modulus: float
    plastic_modulus: float

    @property
    def centroid(self) -> complex:
        return complex(self.centroid_x, self.centroid_y)

    @property
    def is_skew(self) -> bool:
        """Whether x is no principal axis."""
        return abs(self.inertia_xy) > 1e-6 * (self.inertia_x + self.inertia_y)

    @property
    def least_inertia(self) -> float:
        """About the minor principal axis."""
        mean, spread = (self.inertia_x + self.inertia_y) / 2, (self.inertia_x - self.inertia_y) / 2
        return mean - math.hypot(spread, self.inertia_xy)

    @property
    def greatest_inertia(self) -> float:
        return self.inertia_x + self.inertia_y - self.least_inertia

    @property
    def principal_angle(self) -> float:
        """From x to the major principal axis, anticlockwise."""
        return math.atan2(-2 * self.inertia_xy, self.inertia_x - self.inertia_y) / 2


@lru_cache(maxsize=256)
def fibres(wall: Wall) -> tuple[Points, Array]:
    """Positions and areas. In a curved wall the outer fibres are the longer."""
    trace = wall.trace(_ALONG)
    offset = _THROUGH[:, None] * wall.thickness / 2
    weight = np.outer(_THROUGH_WEIGHT * wall.fill * wall.thickness / 2, _ALONG_WEIGHT * trace.speed)
    return (trace.point + offset * trace.normal).ravel(), (weight * (1 + offset * trace.curvature)).ravel()


def outline(walls: Sequence[Wall]) -> Points:
    """Points on both faces of every wall."""
    traces = [(wall.trace(_OUTLINE), wall.thickness / 2) for wall in walls]
    return np.concatenate([t.point + side * half * t.normal for t, half in traces for side in (-1, 1)])


def _tidy(size: float) -> float:
    """Without the rounding error, so that a size reads as it was typed."""
    return float(f"{size:.12g}")


def _plastic_modulus(height: Array, area: Array) -> float:
    order = np.argsort(height)
    neutral_axis = height[order][np.searchsorted(np.cumsum(area[order]), area.sum() / 2)]
    return float(np.abs(height - neutral_axis) @ area)


def plastic_modulus_about(walls: Sequence[Wall]) -> Callable[[float], float]:
    """The plastic work for a unit curvature about x and a unit fy, from the neutral axis's slope."""
    position, area = map(np.concatenate, zip(*map(fibres, walls), strict=True))
    return lambda slope: _plastic_modulus(position.imag - slope * position.real, area)


@lru_cache(maxsize=4096)
def section_properties(walls: tuple[Wall, ...]) -> Properties:
    positions, areas = zip(*map(fibres, walls), strict=True)
    position, area = np.concatenate(positions), np.concatenate(areas)
    total = float(area.sum())
    centroid = complex(position @ area) / total
    x, y = (position - centroid).real, (position - centroid).imag
    faces = outline(walls)
    heights = faces.imag - centroid.imag
    top, bottom, inertia_x = float(heights.max()), float(-heights.min()), float(y**2 @ area)
    zone_area = dict.fromkeys(ZONES, 0.0)
    for wall, wall_area in zip(walls, areas, strict=True):
        zone_area[wall.zone] += float(wall_area.sum())
    return Properties(
        area=total,
        zone_area=zone_area,
        perimeter=sum(float(a.sum()) / (w.thickness * w.fill) for w, a in zip(walls, areas, strict=True)),
        depth=_tidy(top + bottom),
        width=_tidy(np.ptp(faces.real)),
        centroid_x=centroid.real,
        centroid_y=centroid.imag,
        inertia_x=inertia_x,
        inertia_y=float(x**2 @ area),
        inertia_xy=float(x * y @ area),
        top=top,
        bottom=bottom,
        elastic_modulus=inertia_x / max(top, bottom),
        plastic_modulus=_plastic_modulus(y, area),
    )
