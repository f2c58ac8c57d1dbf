"""The lowest buckling mode of a member's walls, and the mirror planes that it leaves valid."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solvers.elastic import elastic_outcome
from solvers.frame.overall import line_model
from solvers.frame.stress import largest_stress
from solvers.member import Beam, Column
from solvers.model.freedoms import X, Y, Z
from solvers.outcome import Array, Outcome
from solvers.problem import RANKS, Problem, Rank
from solvers.sections.waves import is_round, round_wall_half_wave, roundness
from solvers.shell.shell import Shell
from solvers.steps.buckling import Buckling, Prestress, mode_shape
from solvers.steps.loading import Loading
from solvers.structures.members.bays import Window, windows
from solvers.structures.members.grid import NORMAL, MemberGrid
from solvers.structures.members.hole_windows import BESIDE_HOLE, beside_holes, hole_windows
from solvers.structures.members.imperfections import overall_shape
from solvers.structures.members.layout import RIVAL_MODES, Layout, Symmetry, is_cellular
from solvers.structures.members.model import allows_single_precision, walls_model
from solvers.structures.members.restraints import Restraints
from solvers.structures.members.symmetry import other_classes
from solvers.structures.members.waves import buckles_at_span_end, leading_lobe, most_bent_span, repeated

LONG_WAVE = 1.5  # times the half-wave of a round wall's rings
CLEARLY_LOWER = 0.01  # modes closer than this are equals, and the most symmetric of them is taken
SHORTEST_WINDOW, LONGEST_WINDOW = 3, 8  # section sizes
CLEAR_OF_OVERALL = 1.5  # a window's overall critical stress, over that of its walls


class LocalMode(NamedTuple):
    stress: float  # at the most compressed element of the window
    shape: Array  # whose largest normal move is 1, and whose leading lobe is outward
    symmetry: Symmetry  # if it has fewer planes than the model, a lower mode crosses the others
    note: str = ""


def _clamped_overall_stress(problem: Problem, length: float) -> float:
    """Of a length of the member between clamps."""
    member = problem.member
    preset = Column(length) if member.is_compressed else Beam(length, "uniform")
    clamped = replace(preset, ends="fixed" if member.is_compressed else "pinned", braced=member.braced)
    return line_model(problem, clamped).lowest_mode.load * largest_stress(problem.oriented_section, clamped)


def _window_length(grid: MemberGrid, elastic: Outcome, span: float) -> float:
    """All of a short span. Of a long one, a part too short to have an overall mode as its lowest."""
    size = grid.problem.section.size
    length = min(
        span,
        grid.layout.fine_length,
        LONGEST_WINDOW * size if grid.problem.member.is_compressed else math.inf,
    )
    if elastic.section_stress < elastic.known("critical_stress"):  # it distorts first, in long waves
        length = max(length, min(span, 3 * elastic.section_half_wavelength))
    shortest = min(length, max(SHORTEST_WINDOW * size, 2 * elastic.section_half_wavelength))
    while length > shortest:
        margin = _clamped_overall_stress(grid.problem, length) / (CLEAR_OF_OVERALL * elastic.section_stress)
        if margin > 0.99:
            break
        length = max(shortest, length * math.sqrt(margin))
    return length


def _window_ends(grid: MemberGrid, elastic: Outcome) -> tuple[float, float]:
    """Where the mode is found: about the middle of the most bent span, or at the end that buckles."""
    start, end = most_bent_span(grid)
    length = _window_length(grid, elastic, end - start)
    if grid.problem.member.is_uneven and length < end:
        length = min(length, grid.layout.fine_end_length or length)
    if grid.problem.member.is_uneven or len(grid.problem.member.load_points) == 1:
        return (end - length, end) if buckles_at_span_end(grid.problem) else (start, start + length)
    return (start + end - length) / 2, (start + end + length) / 2


def _prestress(grid: MemberGrid, base: Array) -> Prestress:
    model = walls_model(grid, grid.deviation(base), is_bonded=True)
    shell = Shell(model, allows_single_precision(grid.problem))
    return Prestress.of(Loading(shell, model.steps[0].loads, drives_movement=True))


class _Window:
    """The buckling of a part of the member with its bows, in terms of its largest compression or shear."""

    def __init__(
        self, grid: MemberGrid, prestress: Prestress, stations: tuple[int, int], is_hogging: bool = False
    ) -> None:
        self._grid, self._restraints, self._is_hogging = grid, Restraints(grid), is_hogging
        fixes = [*self._restraints.supports(), *self._restraints.clamps_outside(*stations)]
        self._buckling = Buckling(prestress, fixes)
        stress = grid.by_row(prestress.membrane_force)[slice(*stations)] / grid.strips.thickness[:, None]
        self._stress = float(max(-stress[..., 0].min(), np.abs(stress[..., 2]).max()))  # for a factor of one

    def has_mode_below(self, stress: float, antisymmetric: Symmetry) -> bool:
        return (
            self._buckling.modes_below(
                stress / self._stress, list(self._restraints.mirror_planes(antisymmetric))
            )
            > 0
        )

    def stress(self, guess: float, antisymmetric: Symmetry) -> float:
        """Of its lowest mode."""
        planes = list(self._restraints.mirror_planes(antisymmetric))
        return float(self._buckling.lowest(guess / self._stress, planes)[0][0] * self._stress)

    def modes(self, guess: float, count: int = 1) -> list[tuple[float, Array]]:
        """The stress and the shape of each."""
        factors, modes = self._buckling.lowest(
            guess / self._stress, list(self._restraints.mirror_planes()), count
        )
        return [
            (factor * self._stress, self._shape(mode)) for factor, mode in zip(factors, modes, strict=True)
        ]

    def _shape(self, mode: Array) -> Array:
        grid, (moves, changes) = self._grid, mode_shape(self._buckling, mode)
        shape = np.concatenate([moves[grid.node], grid.from_corners(changes)], axis=-1)
        return grid.at_places(shape / leading_lobe(grid, grid.outward(shape), None, self._is_hogging))


def _planes_kept(window: _Window, planes: Symmetry, lowest: float, doubted: Symmetry) -> Symmetry:
    """Less those that the lowest mode crosses, if that is clearly lower than the symmetric one."""
    kept = planes
    for crossed in other_classes(doubted):
        if window.has_mode_below((1 - CLEARLY_LOWER) * lowest, crossed):
            lowest, kept = window.stress(lowest, crossed), planes.without(crossed)
    return kept


def _ring_waves(grid: MemberGrid, elastic: Outcome) -> LocalMode:
    """A round wall's axisymmetric mode. Of a tube's many nearly equal modes, this weakens it most."""
    section = grid.problem.oriented_section
    swells = grid.strips.at_nodes(
        np.array([is_round(wall) for wall in section.walls], float)[grid.strips.wall]
    )
    shape = repeated(grid, swells * grid.strips.normal, round_wall_half_wave(section))
    return LocalMode(elastic.known("critical_stress"), shape, grid.symmetry)


def _long_wave_note(grid: MemberGrid, shape: Array) -> str:
    """The half-wave is estimated from the size of the wall's slope beside its movement."""
    half_wave = np.pi * np.linalg.norm(grid.outward(shape)) / np.linalg.norm(shape[..., NORMAL][..., Z])
    if half_wave < LONG_WAVE * round_wall_half_wave(grid.problem.section):
        return ""
    return 'the lowest mode is a long wave; imperfection_shape = "rings" can give a much lower peak'


def _window_stations(grid: MemberGrid, elastic: Outcome) -> tuple[tuple[int, int], bool]:
    """With whether they leave out a part of the most bent span."""
    first, last, *span = map(grid.station_at, (*_window_ends(grid, elastic), *most_bent_span(grid)))
    return (first, last), [first, last] != span


def is_short(grid: MemberGrid, elastic: Outcome) -> bool:
    """Whether its mode is found over its whole span. A long member's modes differ only in their phase."""
    return not _window_stations(grid, elastic)[1]


@lru_cache(maxsize=4)
def _ranked_modes(layout: Layout) -> list[Array]:
    whole, elastic = MemberGrid(layout, Symmetry()), elastic_outcome(layout.problem)
    window = _Window(whole, _prestress(whole, overall_shape(whole)), _window_stations(whole, elastic)[0])
    return [shape for _, shape in window.modes(elastic.section_stress, len(RANKS))]


def ranked_mode(layout: Layout, rank: Rank) -> Array:
    """Of the whole member, with no favour for a symmetric one."""
    return _ranked_modes(replace(layout, problem=replace(layout.problem, rival_mode="")))[RANKS.index(rank)]


def _in_windows(
    grid: MemberGrid, elastic: Outcome, base: Array, own: Sequence[Window]
) -> dict[Window, LocalMode]:
    """Each takes its own lowest mode under the real loads. The first one checks the mirror planes."""
    modelled = {each: (grid.station_at(each.start), grid.station_at(each.end)) for each in own}
    modelled = {each: (first, last) for each, (first, last) in modelled.items() if last - first > 1}
    found, planes = dict[Window, LocalMode](), grid.symmetry
    prestress = _prestress(grid, base) if modelled else None
    if prestress and grid.problem.buckles_at_holes:
        prestress = prestress._replace(membrane_force=prestress.membrane_force * beside_holes(grid)[:, None])
    for each, stations in modelled.items():
        assert prestress
        window = _Window(grid, prestress, stations, each.is_hogging)
        ((stress, shape),) = window.modes(elastic.section_stress)
        # A row of holes has many nearly equal modes, of which the symmetric one will do.
        crosses = grid.symmetry.z and not (grid.share_of(each.end) or is_cellular(grid.problem))
        doubted = Symmetry(grid.symmetry.x and not found, grid.symmetry.y and not found, crosses)
        planes = _planes_kept(window, planes, stress, doubted)
        found[each] = LocalMode(stress, shape, planes)
    return found


def _in_each_window(grid: MemberGrid, elastic: Outcome, base: Array) -> LocalMode:
    if not (found := list(_in_windows(grid, elastic, base, windows(grid.problem)).values())):
        raise ArithmeticError("the mesh has no node inside a panel")
    return found[-1]._replace(stress=found[0].stress, shape=np.sum([each.shape for each in found], axis=0))


def _has_holes_of(grid: MemberGrid, elastic: Outcome, window: Window) -> bool:
    """Whether the shell's own mode is found over a length that takes in this window's hole in bending."""
    if window.hinge is None or grid.problem.buckles_at_holes:
        return False
    if grid.problem.member.is_plain:
        extents = [most_bent_span(grid)] * (is_short(grid, elastic) and not grid.problem.ring_waves)
    else:
        extents = [(each.start, each.end) for each in windows(grid.problem)]
    inset = BESIDE_HOLE * grid.problem.section.size
    middle, reach = (window.start + window.end) / 2, max((window.end - window.start) / 2 - inset, 0.0)
    return any(start <= middle - reach and middle + reach <= end for start, end in extents)


def modes_at_holes(grid: MemberGrid, elastic: Outcome, base: Array, is_own: bool) -> dict[Window, LocalMode]:
    """Of the holes that the walls' imperfection knows nothing of. It `is_own` if it is the shell's mode."""
    unseen = [
        each for each in hole_windows(grid.problem) if not (is_own and _has_holes_of(grid, elastic, each))
    ]
    return _in_windows(grid, elastic, base, unseen)


def local_mode(grid: MemberGrid, elastic: Outcome, base: Array) -> LocalMode:
    """The lowest symmetric mode of the member with the shape `base`, checked against every other class."""
    if not grid.problem.member.is_plain:
        return _in_each_window(grid, elastic, base)
    problem, (stations, is_long) = grid.problem, _window_stations(grid, elastic)
    has_rivals = grid.problem.member.is_compressed and roundness(problem.section) > RIVAL_MODES
    if problem.ring_waves or (has_rivals and is_long):
        return _ring_waves(grid, elastic)
    if is_long and grid.cut_outs:  # its train of waves is that of the walls between the holes
        grid = MemberGrid(replace(grid.layout, is_filled=True), grid.symmetry)
    window, doubted = _Window(grid, _prestress(grid, base), stations), grid.symmetry
    ((stress, shape),) = window.modes(elastic.section_stress)
    if is_long:
        moves = np.abs(grid.outward(shape)).max(axis=1)
        crest = shape[np.flatnonzero(moves > 0.999 * moves.max())[-1]]
        shape = repeated(grid, crest[:, X] + 1j * crest[:, Y], elastic.section_half_wavelength)
        doubted = doubted._replace(z=False)  # a long train of waves is alike in any phase
    note = _long_wave_note(grid, shape) if has_rivals and problem.imperfection_signs == "given" else ""
    return LocalMode(stress, shape, _planes_kept(window, grid.symmetry, stress, doubted), note)
