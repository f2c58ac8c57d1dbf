"""Walls: pieces of the mid-wall line. A point is the complex number x + iy, so turning it is a product.

A wall's outer face is on the right of its direction of travel, so a tube's walls run anticlockwise.
"""

import cmath
import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Zone = Literal["flat", "corner", "curved", "flange"]
ZONES: tuple[Zone, ...] = ("flat", "corner", "curved", "flange")
Points = NDArray[np.complex128]
Array = NDArray[np.float64]
Indices = NDArray[np.int64]


class Trace(NamedTuple):
    """A wall sampled at fractions of its parameter's range."""

    point: Points
    normal: Points  # unit, outward
    speed: Array  # length per unit fraction
    curvature: Array  # positive where the outer face is convex


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex
    thickness: float
    zone: Zone = "flat"
    fill: float = 1.0  # the share of its rectangle that is metal: under 1 at the root of a web

    def trace(self, fraction: Array) -> Trace:
        chord, count = complex(self.end - self.start), len(fraction)
        point, normal = np.asarray(self.start + chord * fraction), np.full(count, -1j * chord / abs(chord))
        return Trace(point, normal, np.full(count, abs(chord)), np.zeros(count))

    def at(self, fraction: float) -> complex:
        return self.start + (self.end - self.start) * fraction

    def heading(self, fraction: float) -> complex:
        """The unit direction of travel."""
        return (self.end - self.start) / abs(self.end - self.start)

    def between(self, first: float, last: float) -> Self:
        """The part from one fraction to another. From 1 to 0 is the wall run backwards."""
        return replace(self, start=self.at(first), end=self.at(last))

    def turned(self, turn: complex) -> Self:
        return replace(self, start=self.start * turn, end=self.end * turn)

    def moved(self, by: complex) -> Self:
        return replace(self, start=self.start + by, end=self.end + by)

    def mirrored(self) -> Self:
        """The image in the x axis, run backwards so that its outer face stays outside."""
        return replace(self, start=self.end.conjugate(), end=self.start.conjugate())


@dataclass(frozen=True)
class Arc:
    """The points centre + u cos(a) + v sin(a), for a from `start` to `end`: a circle's or an ellipse's."""

    centre: complex
    u: complex
    v: complex
    start: float
    end: float
    thickness: float
    zone: Zone
    fill: float = 1.0

    def trace(self, fraction: Array) -> Trace:
        sweep = self.end - self.start
        angle = self.start + sweep * fraction
        offset = self.u * np.cos(angle) + self.v * np.sin(angle)
        velocity = sweep * (self.v * np.cos(angle) - self.u * np.sin(angle))
        speed = np.abs(velocity)
        curvature = -(sweep**2) * (velocity.conj() * offset).imag / speed**3
        return Trace(self.centre + offset, -1j * velocity / speed, speed, curvature)

    def _angle(self, fraction: float) -> float:
        return self.start + (self.end - self.start) * fraction

    def at(self, fraction: float) -> complex:
        angle = self._angle(fraction)
        return self.centre + self.u * math.cos(angle) + self.v * math.sin(angle)

    def heading(self, fraction: float) -> complex:
        angle = self._angle(fraction)
        velocity = (self.end - self.start) * (self.v * math.cos(angle) - self.u * math.sin(angle))
        return velocity / abs(velocity)

    def between(self, first: float, last: float) -> Self:
        return replace(self, start=self._angle(first), end=self._angle(last))

    def turned(self, turn: complex) -> Self:
        return replace(self, centre=self.centre * turn, u=self.u * turn, v=self.v * turn)

    def moved(self, by: complex) -> Self:
        return replace(self, centre=self.centre + by)

    def mirrored(self) -> Self:
        centre, u, v = self.centre.conjugate(), self.u.conjugate(), self.v.conjugate()
        return replace(self, centre=centre, u=u, v=v, start=self.end, end=self.start)


Wall = Line | Arc


def turning_angle(before: Line, after: Line) -> float:
    """How far the chain turns to the left between two lines."""
    return cmath.phase((after.end - after.start) / (before.end - before.start))


def setback(before: Line, after: Line, radius: float) -> float:
    """The length that a fillet takes from each of two lines that meet."""
    return radius * math.tan(abs(turning_angle(before, after)) / 2)


def fillet(before: Line, after: Line, radius: float) -> Arc:
    """The circular arc tangent to two lines that meet."""
    angle = turning_angle(before, after)
    along = (before.end - before.start) / abs(before.end - before.start)
    to_centre = 1j * along * math.copysign(radius, angle)
    tangent_point = before.end - along * setback(before, after, radius)
    return Arc(
        tangent_point + to_centre, -to_centre, along * radius, 0.0, abs(angle), before.thickness, "corner"
    )


def trimmed(line: Line, at_start: float, at_end: float) -> list[Line]:
    """What is left of a line when both ends are cut back: nothing, if the cuts meet."""
    length = abs(line.end - line.start)
    if length - at_start - at_end < 1e-9 * length:
        return []
    along = (line.end - line.start) / length
    return [replace(line, start=line.start + along * at_start, end=line.end - along * at_end)]


def zoned(line: Line, corner_at_start: float, corner_at_end: float, shortest: float) -> list[Line]:
    """A flat whose ends belong to the corner zone. Where the two strips meet, the whole of it does."""
    length = abs(line.end - line.start)
    first, last = (extent if extent >= shortest else 0.0 for extent in (corner_at_start, corner_at_end))
    if first + last == 0:
        return [line]
    corner = replace(line, zone="corner")
    if length - first - last < shortest:
        return [corner]
    return trimmed(corner, 0, length - first) + trimmed(line, first, last) + trimmed(corner, length - last, 0)
