"""Panels: the flat or round lengths of a section's wall in which a hole can lie.

Points are from the centroid. A distance is measured along the mid-wall line, from the panel's start.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from solvers.sections.graph import kink, runs
from solvers.sections.section import Section
from solvers.sections.walls import Array, Line, Points, Wall
from solvers.sections.waves import is_round
from solvers.sections.webs import is_root

_ALONG_ARC = 721  # samples


@dataclass(frozen=True, eq=False)
class Panel:
    section: Section
    walls: tuple[int, ...]  # head to tail

    @cached_property
    def _samples(self) -> tuple[Array, Points]:
        """The wall's place in the panel plus the fraction of it, and the point there."""
        own = (self.section.walls[index] for index in self.walls)
        fractions = np.linspace(0.0, 1.0, 2 if self.is_flat else _ALONG_ARC)
        points = [wall.trace(fractions).point[bool(number) :] for number, wall in enumerate(own)]
        parameter = np.linspace(0, len(self.walls), sum(map(len, points)))
        return parameter, np.concatenate(points) - self.section.properties.centroid

    @cached_property
    def _distance(self) -> Array:
        return np.append(0.0, np.abs(np.diff(self._samples[1])).cumsum())

    @property
    def is_flat(self) -> bool:
        return isinstance(self.section.walls[self.walls[0]], Line)

    @property
    def is_ring(self) -> bool:
        return bool(abs(self._samples[1][-1] - self._samples[1][0]) < 1e-6 * self.width)

    @property
    def width(self) -> float:
        return float(self._distance[-1])

    @property
    def thickness(self) -> float:
        return self.section.walls[self.walls[0]].thickness

    def point(self, distance: float) -> complex:
        return complex(np.interp(self.wrapped(distance), self._distance, self._samples[1]))

    def wrapped(self, distance: float) -> float:
        return distance % self.width if self.is_ring else distance

    def apart(self, distance: Array, other: float) -> Array:
        """From the other distance, with its sign. In a ring it is the shorter way round."""
        half = self.width / 2
        return (distance - other + half) % self.width - half if self.is_ring else distance - other

    def on_wall(self, distance: float) -> tuple[int, float]:
        """The wall there, and the fraction of it."""
        parameter = float(np.interp(self.wrapped(distance), self._distance, self._samples[0]))
        number = min(int(parameter), len(self.walls) - 1)
        return self.walls[number], parameter - number

    @property
    def joints(self) -> Array:
        """The distances at which its walls start, and last its width."""
        return np.asarray(np.interp(np.arange(len(self.walls) + 1), self._samples[0], self._distance))

    def nearest(self, places: Points) -> Array:
        """The distances at which it comes nearest to these places."""
        point, chord = self._samples[1][:-1], np.diff(self._samples[1])
        along = np.clip(((places[:, None] - point) / chord).real, 0.0, 1.0)
        step = np.abs(point + along * chord - places[:, None]).argmin(axis=1)
        return np.asarray(self._distance[step] + along[np.arange(len(step)), step] * np.abs(chord[step]))

    def developed(self, centre: float, across: Array) -> Array:
        """How far round the wall these offsets lie, which are seen by looking straight at it at `centre`.

        It is NaN where the wall has ended, or has turned out of sight.
        """
        if self.is_flat:
            return np.where((centre + across >= 0) & (centre + across <= self.width), across, np.nan)
        wall, fraction = self.on_wall(centre)
        heading, way = self.section.walls[wall].heading(fraction), self.apart(self._distance, centre)
        order = np.argsort(way)
        offset = ((self._samples[1][order] - self.point(centre)) / heading).real
        seen = slice(int(offset.argmin()), int(offset.argmax()) + 1)
        return np.asarray(np.interp(across, offset[seen], way[order][seen], np.nan, np.nan))


def _carries_on(one: Wall, other: Wall) -> bool:
    is_alike = is_round(one) == is_round(other) and (is_round(one) or one.zone == other.zone)
    return is_alike and one.thickness == other.thickness


@lru_cache(maxsize=256)
def panels(section: Section) -> list[Panel]:
    """A panel ends at a corner and its zone, a fold, a junction or a web's root."""
    walls, graph = section.walls, section.graph
    can_hold = [
        is_round(wall) or (isinstance(wall, Line) and wall.zone != "corner" and not is_root(section, wall))
        for wall in walls
    ]
    onward = {
        one: other
        for one, other in graph.onward.items()
        if len(graph.joints[graph.ends[one[0]][one[1]]]) == 2
        and can_hold[one[0]] == can_hold[other[0]]
        and _carries_on(walls[one[0]], walls[other[0]])
        and kink(walls, one, other) < 1e-6
    }
    chains = (tuple(wall for wall, _ in run) for run in runs(len(walls), onward))
    return [Panel(section, chain) for chain in chains if can_hold[chain[0]]]


@lru_cache(maxsize=4096)
def panel_at(section: Section, place: complex) -> tuple[Panel, float]:
    """The one that is nearest to a place, and the distance along it."""
    found = ((panel, float(panel.nearest(np.array([place]))[0])) for panel in panels(section))
    return min(found, key=lambda each: abs(each[0].point(each[1]) - place))
