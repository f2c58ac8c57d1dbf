"""Where a member's nodes go: the strips around its section, and the stations along its length.

Sizes follow the buckle: the wall's width where it is flat, and sqrt(r t) where it is round. All of it comes
from geometry, so that a model's size is known before anything is solved.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvers.problem import Problem
from solvers.sections import Section
from solvers.sections.graph import flats
from solvers.sections.section import held_edges
from solvers.sections.strips import Seams
from solvers.sections.walls import Array, Trace, Wall
from solvers.sections.waves import is_round, round_wall_half_wave, round_walls, roundness
from solvers.structures.members.bays import breaks, windows
from solvers.structures.members.fastener_rows import with_fastener_rows
from solvers.structures.members.hole_lines import HoleLines
from solvers.structures.members.residual import tension_bands
from solvers.structures.members.stations import (
    GROWTH,
    Stretch,
    even,
    joined,
    mirrored,
    refined,
    running_count,
    spaced,
)

ACROSS_FLAT = 10  # elements in a length as great as the width of the wall that buckles
ACROSS_UNDER_LOADS = 7  # where only the peak is wanted, and not the rotation after it
MIDDLE_OF_FLAT = 1.15  # the width of a tube's elements there, over their length
# A buckled wall carries its load in strips of about t sqrt(E / fy) along its edges (von Karman 1932).
AT_EDGE, GROWTH_FROM_EDGE = 0.17, 0.35  # the elements' width there over that, and its rise with distance
ACROSS_OUTSTAND, ACROSS_OTHER_FLATS = 6, 8  # of an open section, which its flanges' bending holds straight
ACROSS_SHEARED_WEB, ACROSS_IDLE_OUTSTAND = 20, 2.5  # where the web buckles in shear
DEEP_HOLE, ROW_OF_HOLES = 0.4, 6  # the share of its depth, and their number, that make a beam cellular
ACROSS_BRACED_TEE = 2  # elements in each outstand of such a beam, if it cannot sway
AT_SHEARED_EDGE = 0.09  # and folds along its flanges
NARROWEST = 1 / 40  # of its size: what a lip's elements need not be under
ALONG_COLUMN_WAVE, ALONG_BEAM_WAVE = 6.5, 4  # elements along a round wall's half-wave
AROUND_ROUND = 0.6  # element width over sqrt(r t)
# The same, where a long wave and a short one vie to be lowest: to load the tube, and to find its mode.
AROUND_RIVAL_MODES = {False: 0.45, True: 0.33}
RIVAL_MODES = 0.5  # the roundness from which they are nearly equal
ROUND_ANGLE, CORNER_ANGLE = math.radians(12), math.radians(30)  # the most that one element turns through
IDLE_ROUND = 1.5  # times the first, for a round wall that cannot buckle
TENSION_COARSENING = 2.5  # of the elements at a beam's tension face
RELIEF_COARSENING = 2.5  # of a beam's round wall, as its compression falls away
AT_FOLD, GROWTH_FROM_FOLD = 0.5, 0.1  # where a beam's flat wall folds, which sets its rotation capacity
AT_FREE_END = 0.3  # where a buckled web has no anchor, and folds
UNDER_PATCH = 0.5  # where a flange hinges, and its web folds
FINE_REACH = 2.0  # section sizes each side of a long member's hinge, in which the mesh is fine


class Symmetry(NamedTuple):
    """The mirror planes at which the model is cut."""

    x: bool = False
    y: bool = False
    z: bool = False  # at mid-length

    @property
    def section_parts(self) -> int:
        return int(2 ** (self.x + self.y))

    def only(self, others: "Symmetry") -> "Symmetry":
        return Symmetry._make(map(min, self, others))

    def without(self, others: "Symmetry") -> "Symmetry":
        return Symmetry._make(own and not other for own, other in zip(self, others, strict=True))

    def __str__(self) -> str:
        section = {1: "whole", 2: "half", 4: "quarter"}[self.section_parts]
        return f"{section} section, {'half' if self.z else 'whole'} length"


def _only_sags(problem: Problem) -> bool:
    """Whether the bottom of the section is in tension all along."""
    member = problem.member
    if member.is_compressed or member.least_share < 0 or member.moment.imag < 0 or member.axial_force > 0:
        return False
    return member.is_plain or all(window.hinge is not None for window in windows(problem))


def _fails_in_shear(problem: Problem) -> bool:
    """Whether a web is expected to, so that its elements matter more than the flanges'."""
    return not (problem.member.is_plain or problem.member.corrugation) and windows(problem)[0].hinge is None


def is_cellular(problem: Problem) -> bool:
    """Whether it is an I beam with a row of deep holes, so that its tees and posts set its strength."""
    section, member = problem.oriented_section, problem.member
    deep = sum(hole.depth > DEEP_HOLE * section.depth for hole in member.holes)
    return section.shape == "i" and not member.is_compressed and deep >= ROW_OF_HOLES


def _widest_plate(section: Section) -> float:
    """Its size, unless cells or folds part it into narrower plates."""
    section = section.parts[0]
    if round_walls(section) or not section.closed:
        return section.size
    widest = max((flat.width for flat in flats(section.walls)), default=0.0) + 2 * section.outer_radius
    return min(section.size, max(1.2 * widest, section.size / 4))


def flat_size(problem: Problem) -> float:
    section = problem.oriented_section
    if _fails_in_shear(problem):
        return min(section.depth / ACROSS_SHEARED_WEB, _widest_plate(section) / ACROSS_FLAT)
    across = ACROSS_UNDER_LOADS if problem.member.loads else ACROSS_FLAT
    if problem.member.is_compressed or not section.closed:
        return _widest_plate(section) / across
    web_buckle = 0.55 * section.depth  # a web in bending buckles over half its depth
    return min(_widest_plate(section), max(section.width, web_buckle)) / across


def _round_walls_can_buckle(problem: Problem) -> bool:
    """Not if they all lie low in a beam."""
    section = problem.oriented_section
    heights = (arc.at(part).imag for arc in round_walls(section) for part in (0, 0.5, 1))
    highest = max(heights, default=-math.inf) - section.properties.centroid_y
    return not _only_sags(problem) or highest > 0.3 * section.properties.top


def default_size(problem: Problem) -> float:
    """The length of the elements along the member, where it buckles."""
    round_wave = (
        round_wall_half_wave(problem.oriented_section) if _round_walls_can_buckle(problem) else math.inf
    )
    along_wave = ALONG_COLUMN_WAVE if problem.member.is_compressed else ALONG_BEAM_WAVE
    return min(flat_size(problem), round_wave / along_wave, problem.member.length / 8)


@dataclass(frozen=True)
class Layout:
    """`graded` lets the elements grow where the wall does not buckle."""

    problem: Problem
    size: float
    graded: bool = True
    order: int = 1  # of the elements: a quadratic one spans two of the spaces that `size` sets
    coarsening: float = 1.0  # of the corners, which a `size` above the default leaves as they are
    for_modes: bool = False
    buckling_share: float = math.inf  # of the largest moment, from which the walls buckle before the peak
    is_filled: bool = False  # the grid has the lines of the holes, and they are not cut out

    @property
    def unsigned(self) -> "Layout":
        """Without its imperfections' signs, which change no mesh. What is found for it serves them all."""
        names = "imperfection", "distortional_imperfection", "twist_imperfection"
        sizes: dict[str, Any] = {name: abs(getattr(self.problem, name)) for name in names}
        return replace(self, problem=replace(self.problem, **sizes))

    @cached_property
    def scale(self) -> float:
        """Every element's size follows `size` in proportion."""
        return self.size / default_size(self.problem)

    @cached_property
    def hole_lines(self) -> HoleLines | None:
        return HoleLines(self.problem, self.size, self.scale) if self.problem.member.holes else None

    @cached_property
    def seams(self) -> Seams:
        """A panel with holes has only their lines."""
        if not self.hole_lines:
            return tension_bands(self.problem)
        holed = {wall for panel in self.hole_lines.across for wall in panel.walls}
        return *self.hole_lines.seams, *(each for each in tension_bands(self.problem) if each[0] not in holed)

    @property
    def _follows_bending_stress(self) -> bool:
        return _only_sags(self.problem) and self.graded and self.problem.section.closed

    @property
    def has_rival_modes(self) -> bool:
        problem = self.problem
        return not (problem.member.moment or problem.ring_waves) and roundness(problem.section) > RIVAL_MODES

    @cached_property
    def _around(self) -> float:
        """Wide elements stiffen a round tube's long waves by more than its lowest modes differ."""
        narrowest = AROUND_RIVAL_MODES[self.for_modes] if self.has_rival_modes else AROUND_ROUND
        return float(
            np.interp(roundness(self.problem.section), [RIVAL_MODES, 0.8], [AROUND_ROUND, narrowest])
        )

    def _relief(self, trace: Trace) -> Array | float:
        """How far a beam's stress is below that of its most compressed fibre, as a share of it."""
        top = self.problem.oriented_section.properties.top
        return 1 - trace.point.imag / top if self._follows_bending_stress else 0.0

    @cached_property
    def _across(self) -> dict[Wall, float]:
        """The default width of the strips in each wall, as if it were flat."""
        section, usual = self.problem.oriented_section, flat_size(self.problem)
        widths = dict.fromkeys(section.walls, usual * (MIDDLE_OF_FLAT if section.closed else 1.0))
        outstand = ACROSS_IDLE_OUTSTAND if _fails_in_shear(self.problem) else ACROSS_OUTSTAND
        if is_cellular(self.problem) and self.problem.member.braced:
            outstand = ACROSS_BRACED_TEE
        for flat in [] if section.closed else flats(section.walls):
            wanted = max(
                flat.width / (outstand if any(flat.free) else ACROSS_OTHER_FLATS),
                NARROWEST * section.size,
            )
            widths |= {section.walls[index]: min(wanted, usual) for index in flat.walls}
        return widths

    @cached_property
    def _held_edges(self) -> dict[Wall, list[complex]]:
        """Those of the flat that each wall is a part of."""
        section = self.problem.oriented_section
        return {
            section.walls[index]: held_edges(section, flat)
            for flat in flats(section.walls)
            for index in flat.walls
        }

    @cached_property
    def bending_reach(self) -> Array:
        """By wall. It is for a tube's flats and a cellular web: in an outstand, shear carries some torque."""
        section = self.problem.oriented_section
        held = [section.closed and len(self._held_edges.get(wall, ())) == 2 for wall in section.walls]
        if self.hole_lines and is_cellular(self.problem):
            holed = [wall for panel in self.hole_lines.across for wall in panel.walls if panel.is_flat]
            held = [each or wall in holed for wall, each in enumerate(held)]
        return np.array(held) * min(self.size, 2 * flat_size(self.problem))

    def _near_edges(self, wall: Wall, trace: Trace) -> Array:
        """The default width of strips that can show the stress in a flat wall after it has buckled."""
        steel, edges = self.problem.steel, np.array(self._held_edges.get(wall, []), dtype=complex)
        if self._follows_bending_stress:
            edges = edges[edges.imag > 0]
        at_edge = AT_SHEARED_EDGE if _fails_in_shear(self.problem) else AT_EDGE
        distance = np.abs(trace.point[:, None] - edges).min(axis=1, initial=np.inf)
        return np.asarray(
            at_edge * wall.thickness * math.sqrt(steel.E / steel.fy) + GROWTH_FROM_EDGE * distance
        )

    def spacing(self, wall: Wall, trace: Trace) -> Array:
        """The width of the strips along one wall."""
        section, scale = self.problem.oriented_section, self.scale
        radius = 1 / np.maximum(np.abs(trace.curvature), 1e-12)
        width = scale * np.minimum(self._across[wall], self._near_edges(wall, trace))
        widest_angle = CORNER_ANGLE * self.coarsening
        if is_round(wall):
            relief = 1 + RELIEF_COARSENING * self._relief(trace)
            width = np.minimum(width, self._around * scale * relief * np.sqrt(radius * wall.thickness))
            angle = min(
                ROUND_ANGLE * scale * (1 if _round_walls_can_buckle(self.problem) else IDLE_ROUND),
                widest_angle,
            )
        else:
            angle = min(CORNER_ANGLE * scale, widest_angle)
        if self._follows_bending_stress:
            tension = np.clip(-2 * trace.point.imag / section.properties.bottom, 0.0, 1.0)
            width = width * (1 + (TENSION_COARSENING - 1) * tension)
        at_holes = (
            self.hole_lines.widths(section.walls.index(wall), trace.point) if self.hole_lines else np.inf
        )
        return np.asarray(np.minimum(self.order * np.minimum(width, radius * angle), at_holes))

    def half_length(self) -> list[Stretch]:
        """From one end to mid-length."""
        return self._half_with_load_point() if self.problem.member.load_points else self._half_between_ends()

    @property
    def fine_length(self) -> float:
        """The middle part of a member with no load points that has elements of the stated size."""
        member, reach = self.problem.member, FINE_REACH * self.problem.section.size
        return (
            2 * reach
            if self.graded and member.length > 3.5 * reach and not member.load_points
            else member.length
        )

    @property
    def fine_end_length(self) -> float:
        """The same at each end, where a clamp or a moment gradient can make a hinge."""
        member, fine = self.problem.member, self.fine_length
        has_hinge = member.is_uneven or member.ends == "fixed"
        return has_hinge * min(fine / 2, (member.length - fine) / 4)

    @property
    def _fold_size(self) -> float:
        if self.problem.member.is_compressed or not self.graded:
            return self.size
        return min(self.size, AT_FOLD * self.scale * flat_size(self.problem))

    def _to_fold(self, start: float, end: float) -> Stretch:
        """A fine stretch, at whose end a hinge is likeliest."""
        return Stretch(start, end, self.size, self.size, self._fold_size, GROWTH_FROM_FOLD)

    def _half_between_ends(self) -> list[Stretch]:
        section, size, length = self.problem.section, self.size, self.problem.member.length
        middle, fine, hinge = length / 2, self.fine_length / 2, self.fine_end_length
        if fine == middle:
            return [self._to_fold(0.0, middle)]
        longest = section.size if section.closed else section.size / 2  # an open section may distort
        largest = max(size, self.scale * min(length / 40, longest))
        between = Stretch(hinge, middle - fine, size if hinge else 2 * size, largest, size)
        return [
            *([Stretch(0.0, hinge, self._fold_size, size, size, GROWTH_FROM_FOLD)] if hinge else []),
            between,
            self._to_fold(middle - fine, middle),
        ]

    def _half_with_load_point(self) -> list[Stretch]:
        member, size = self.problem.member, self.size
        middle, (load, *others) = member.length / 2, member.load_points
        before, after = load.z - load.length / 2, min(load.z + load.length / 2, middle)
        reach = min(self.problem.section.size, 3 * ACROSS_FLAT * default_size(self.problem))
        hinge = max(0.0, before - reach * (0.4 if others else 1.0))
        largest = max(size, self.scale * self.problem.oriented_section.depth / 3) if self.graded else size
        stretches = [
            Stretch(0.0, hinge, largest, largest, size),
            even(hinge, before, size) if others else self._to_fold(hinge, before),
            even(before, after, after - before),
            self._to_fold(after, middle),
        ]
        return [stretch for stretch in stretches if stretch.end - stretch.start > 1e-9 * middle]

    def _sizes_at(self, z: Array) -> Array:
        """The elements' length in a member that is not plain. They grow away from its windows."""
        problem, size = self.problem, self.size
        section, member, folds = problem.oriented_section, problem.member, problem.member.corrugation
        largest = max(size, self.scale * section.depth / 2) if self.graded else size
        buckles = np.abs(np.interp(z, member.diagram.z, member.diagram.moment)) >= self.buckling_share
        sizes = np.where(buckles, size, largest)
        for patch in member.patches:
            beyond = np.maximum(np.maximum(patch.start - z, z - patch.end), 0)
            sizes = np.minimum(sizes, UNDER_PATCH * size + GROWTH_FROM_FOLD * beyond)
        for window in windows(problem):
            shortest = min((window.end - window.start) / 8, folds.flat / 4 if folds else math.inf)
            own = min(size, max(self.scale * shortest, size / 3))
            sizes = np.minimum(
                sizes, own + GROWTH * np.maximum(np.maximum(window.start - z, z - window.end), 0)
            )
            for end in (each.z for each in member.rigid_sections[:2] if each.warps and window.hinge is None):
                if end in (window.start, window.end):
                    sizes = np.minimum(sizes, AT_FREE_END * size + GROWTH * np.abs(z - end))
            if window.hinge is not None:
                sizes = np.minimum(
                    sizes,
                    self._fold_size + GROWTH * np.maximum(np.abs(z - window.hinge) - section.size / 3, 0),
                )
        return np.asarray(sizes)

    def _in_bays(self) -> Array:
        parts = []
        for start, end in breaks(self.problem.member, self.problem.section.size / 100):
            z = np.linspace(start, end, 257)
            parts.append(spaced(z, running_count(z, self._sizes_at(z)), self.order))
        return joined(parts)

    def rows(self, symmetry: Symmetry) -> int:
        """Of elements, without placing them."""
        if self.hole_lines or self.problem.section.fastening or not self.problem.member.is_plain:
            return len(self.stations(symmetry)) - 1
        return sum(stretch.elements() for stretch in self.half_length()) * (1 if symmetry.z else 2)

    def stations(self, symmetry: Symmetry) -> Array:
        member = self.problem.member
        if member.is_plain:
            part = joined([stretch.stations(self.order) for stretch in self.half_length()])
            part = part if member.is_mirrored else mirrored(part)
        else:
            part = self._in_bays()
        if self.hole_lines:
            part = refined(part, self.hole_lines.along.lines, self.hole_lines.along.sizes)
        part = with_fastener_rows(part, self.problem, np.append(member.bays, member.length / 2))
        return mirrored(part) if member.is_mirrored and not symmetry.z else part
