"""One section's buckled shape, repeated along a long member."""

import math

import numpy as np

from solvers.elastic import buckles_at_far_end, end_signatures, leading_part, strip_model
from solvers.outcome import Array
from solvers.problem import Problem
from solvers.sections.graph import Flat, flats
from solvers.sections.section import Fastening
from solvers.sections.strips import Strips, divide
from solvers.sections.walls import Points, Trace, Wall
from solvers.sections.waves import round_walls
from solvers.strip.minima import Kind
from solvers.strip.shapes import named_mode
from solvers.structures.members.grid import MemberGrid

FEWEST_ELEMENTS = 3  # to a half-wave, for a mesh to carry it
TAKES_PART = 0.02  # of a mode's largest move: what a flat must move to set its sign


def buckles_at_span_end(problem: Problem, kind: Kind | None = None) -> bool:
    """Under a moment gradient: whether at the end of the most bent span, and not at its start."""
    return (
        bool(problem.member.load_points)
        or problem.member.ends == "cantilever"
        or buckles_at_far_end(problem, kind)
    )


def repeated(grid: MemberGrid, crest: Points, half_wave: float, kind: Kind | None = None) -> Array:
    """A train of waves in the most bent span, with the section's moves `crest` at its largest.

    Under an even stress it fades from the middle, as a mode between clamps does, unless its ends are forks.
    Under a gradient it keeps its size, and has a crest at the end where its kind buckles first. It stops
    where a graded mesh cannot carry it.
    """
    member, z, (start, end) = grid.problem.member, grid.stations, most_bent_span(grid)
    first, fade = (start + end) / 2, np.clip(2 * np.minimum(z - start, end - z) / half_wave, 0, 1)
    if member.is_uneven or len(member.load_points) == 1:
        first = end - half_wave / 2 if buckles_at_span_end(grid.problem, kind) else start + half_wave / 2
    else:
        if not member.is_between_forks:
            fade = np.cos(np.pi * np.clip((z - first) / (end - start), -0.5, 0.5))
        if kind == "distortional" and grid.problem.antisymmetric_distortion:
            first += half_wave / 2
            room = min(2 * ((end - start) / half_wave - 1), 1.0)  # none in one half-wave, and all in 1.5
            fade *= room / np.abs(fade * np.cos(np.pi * (z - first) / half_wave)).max()
    envelope = fade * _carried(grid, half_wave)
    shape = grid.shape_of(np.outer(envelope * np.cos(np.pi * (z - first) / half_wave), crest))
    slope = -np.pi / half_wave * envelope * np.sin(np.pi * (z - first) / half_wave)
    shape[..., 5] = -np.outer(slope, (crest * grid.strips.normal.conj()).real)
    return shape


def _carried(grid: MemberGrid, half_wave: float) -> Array:
    """1 where the mesh is fine enough, falling to 0 over the last half of a half-wave before it is not."""
    layout, member, z = grid.layout, grid.problem.member, grid.stations
    if member.load_points or np.diff(z).max() <= max(half_wave / FEWEST_ELEMENTS, 1.5 * layout.size):
        return np.ones(len(z))
    from_edge = layout.fine_length / 2 - np.abs(z - member.length / 2)
    if member.is_uneven:
        from_edge = np.maximum(from_edge, layout.fine_end_length - np.minimum(z, member.length - z))
    return np.clip(2 * from_edge / half_wave, 0, 1)


def _in_sympathy(fastening: Fastening, strips: Strips, moves: Points, is_image: np.ndarray) -> Points:
    """With the other part's, which are these or their opposites in a mirror: those that the ties allow."""
    at_ties = moves[strips.ties[:, 0]] / fastening.across
    sign = -1.0 if np.abs(at_ties.real).sum() > np.abs(at_ties.imag).sum() else 1.0
    return np.where(is_image, sign * fastening.image(moves), moves)


def _strip_moves(whole: MemberGrid, half_wave: float, kind: Kind, far_end: bool) -> Points:
    problem, layout, point = whole.problem, whole.layout, whole.strips.point
    (part, offset), fastening = leading_part(problem, far_end), problem.oriented_section.fastening

    def spacing(wall: Wall, trace: Trace) -> Array:
        return layout.spacing(wall, trace._replace(point=trace.point + offset))

    if kind == "distortional":
        half_wave = max(half_wave, end_signatures(problem)[far_end].free_half_wavelength(half_wave))
    strips = divide(part, spacing, split_folds=False, seams=layout.seams)
    mode = named_mode(part, strip_model(problem, far_end, strips), half_wave, kind)
    if fastening:
        is_image = fastening.is_second(point) != fastening.is_second(np.array(offset))
        point = np.where(is_image, fastening.image(point), point)
    moves = (mode[:, 0] + 1j * mode[:, 1])[np.abs(point[:, None] - offset - strips.point).argmin(axis=1)]
    return _in_sympathy(fastening, whole.strips, moves, is_image) if fastening else np.asarray(moves)


def strip_crest(whole: MemberGrid, half_wave: float, kind: Kind, far_end: bool) -> Points:
    """The strip's lowest mode at this half-wave, or its lowest of a kind. Its leading lobe is 1."""
    problem, moves = whole.problem, _strip_moves(whole, half_wave, kind, far_end)
    is_hogging = bool(problem.member.loads) and far_end != (problem.member.moment.imag < 0)
    return np.asarray(
        moves / leading_lobe(whole, (moves * whole.strips.normal.conj()).real, kind, is_hogging)
    )


def largest_lobe(outward: Array) -> float:
    """With its sign. Of lobes that are equal to rounding the last is taken, so that reruns agree."""
    lobes = outward.ravel()
    largest = np.abs(lobes).max()
    return float(np.copysign(largest, lobes[np.flatnonzero(np.abs(lobes) > 0.999 * largest)[-1]]))


def _leading_flats(problem: Problem, kind: Kind | None) -> list[Flat]:
    """In the order in which they may set a mode's sign. It hangs on the section's layout, not on its sizes.

    A beam leads with its highest flat. An open column leads with a flange if it distorts, and otherwise with
    a plain outstand or, if it has lips, with its web. A tube's walls can stand for each other.
    """
    section = problem.oriented_section
    section = section.parts[0] if problem.member.is_compressed else section
    plates = flats(section.walls)
    if round_walls(section) or (section.closed and problem.member.is_compressed):
        return []
    if not problem.member.is_compressed:
        height = [(section.walls[f.walls[0]].at(0) + section.walls[f.walls[-1]].at(1)).imag for f in plates]
        order = -np.round(np.array(height) / section.size, 6)
    else:
        leader = 1 if kind == "distortional" else len(plates) // 2 if len(plates) > 3 else len(plates)
        order = np.abs(np.arange(len(plates)) - leader)
    return [plates[index] for index in np.argsort(order, kind="stable")]


def leading_lobe(
    grid: MemberGrid, outward: Array, kind: Kind | None = None, is_hogging: bool = False
) -> float:
    """The size of a mode's largest outward move, with the sign of the leading flat's move at that station.

    The largest move's own sign would flip along a sweep, where another wall comes to move further.
    """
    largest, strips = largest_lobe(outward), grid.strips
    stations = np.atleast_2d(outward)
    crest = stations[np.flatnonzero(np.abs(stations).max(axis=1) > 0.999 * abs(largest))[-1]]
    for flat in _leading_flats(grid.problem, kind)[:: -1 if is_hogging else 1]:
        own = np.isin(strips.wall, flat.walls)
        moves = crest[np.union1d(strips.first[own], strips.second[own])]
        if np.abs(moves).max(initial=0.0) > TAKES_PART * abs(largest):
            return math.copysign(largest, largest_lobe(moves))
    return largest


def most_bent_span(grid: MemberGrid) -> tuple[float, float]:
    """The part of the length, clear of load points, in which the stress is highest."""
    member = grid.problem.member
    if not member.load_points:
        return 0.0, member.length
    load, *others = member.load_points
    return (
        (load.z + load.length / 2, others[0].z - load.length / 2)
        if others
        else (0.0, load.z - load.length / 2)
    )
