"""A member's imperfections, on the smallest part of the member that can stand for it."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solvers.frame.overall import line_model
from solvers.frame.vlasov import U, V
from solvers.outcome import Array, Outcome
from solvers.problem import RANKS, Problem
from solvers.sections.waves import round_walls
from solvers.structures.members import imperfections
from solvers.structures.members.bays import Window
from solvers.structures.members.grid import MOVE, MemberGrid
from solvers.structures.members.hole_windows import along_the_row, strength_of
from solvers.structures.members.layout import Layout, Symmetry, default_size
from solvers.structures.members.local_mode import LocalMode, local_mode, modes_at_holes, ranked_mode
from solvers.structures.members.resampling import resampled
from solvers.structures.members.symmetry import widest_symmetry
from solvers.structures.members.whole import is_same, mirrored, node_images, whole_grid

BUCKLES_THROUGHOUT = 0.75  # of the walls' critical stress: a member that can reach it has waves all along
FADE = 0.75  # section sizes, over which the waves give way to the mode of a hole
ALIKE = 0.05  # the likeness from which that mode takes their sign
COARSE_START = 1.5  # times the usual size
# The overall slenderness from which a beam sways before it folds; and the same, over that of its walls.
SWAYS_FROM, SWAYS_FIRST = 0.6, 1.2
BOWS_FROM = 0.8  # the overall slenderness from which a column with slender walls bows before they fold
STOCKY = {True: 0.2, False: 0.4}  # the overall slenderness of a column, and of a beam, that stays straight


class ImperfectMember(NamedTuple):
    grid: MemberGrid
    elastic: Outcome  # what the strip and line models found
    imperfection: Array  # the grid of initial moves, and changes in the normals
    imperfection_symmetry: Symmetry  # the planes that the imperfection was found with
    note: str = ""


class Shapes(NamedTuple):
    """A member's imperfections on one grid, with those of its walls kept apart."""

    grid: MemberGrid
    elastic: Outcome
    others: Array  # the bows, the twist and the scan
    local: Array
    distortional: Array
    note: str = ""

    def twisted_back(self) -> "Shapes":
        """With the twist's other sign, which leaves the walls' stresses and so their modes as they are."""
        problem = self.grid.problem
        grid = self.grid.of_problem(replace(problem, twist_imperfection=-problem.twist_imperfection))
        whole = whole_grid(grid)
        others = imperfections.overall_shape(whole) + imperfections.scanned_shape(whole)
        return self._replace(grid=grid, others=node_images(whole, grid).of(others))

    def signed(self, local_sign: int = 1, distortional_sign: int = 1) -> ImperfectMember:
        grid, problem = self.grid, self.grid.problem
        if (local_sign, distortional_sign) != (1, 1):
            problem = replace(
                problem,
                imperfection=local_sign * problem.imperfection,
                distortional_imperfection=distortional_sign * problem.distortional_imperfection,
            )
            grid = grid.of_problem(problem)
        shape = self.others + local_sign * self.local + distortional_sign * self.distortional
        return ImperfectMember(grid, self.elastic, shape, grid.symmetry, self.note)


def starts_coarse(problem: Problem, elastic: Outcome) -> bool:
    """Whether only its peak is read, and it is likely to fail as a whole, which few elements can show.

    Two coarse meshes can agree and both be wrong by 4%, where they miss the fold of a slender wall, the
    bands beside a weld, or the shape of a round wall.
    """
    member, section, overall = problem.member, problem.section, elastic.overall_slenderness or 0.0
    is_asked_more = problem.mesh_size or problem.stop_at_fraction or problem.scan
    has_details = member.holes or section.fastening or round_walls(section) or not member.is_plain
    if is_asked_more or has_details or problem.residual_pattern == "welded":
        return False
    of_walls = math.sqrt(problem.steel.fy / elastic.section_stress)
    if member.is_compressed:
        return member.kind == "column" and (of_walls < 1 or overall > BOWS_FROM)
    return overall > max(SWAYS_FROM, SWAYS_FIRST * of_walls)


def default_layout(problem: Problem, elastic: Outcome) -> Layout:
    """The mesh that is tried first."""
    size = problem.mesh_size or default_size(problem) * (
        COARSE_START if starts_coarse(problem, elastic) else 1
    )
    member, graded = problem.member, True
    if not member.is_plain:
        share = elastic.known("critical_stress") / problem.steel.fy
        return Layout(
            problem,
            size,
            not problem.scan,
            buckling_share=0.0 if member.is_compressed and share < 1 else share,
        )
    if not member.load_points and (member.is_compressed or not problem.section.closed):
        # A member that bends goes on until its outer fibre yields, however slender it is.
        bends = member.moment or member.bow or member.lateral_bow
        reached = problem.steel.fy / (1.0 if bends else max(1.0, elastic.known("overall_slenderness") ** 2))
        graded = reached < BUCKLES_THROUGHOUT * elastic.known("critical_stress") and not problem.scan
    return Layout(problem, size, graded)


def widened(part: ImperfectMember, symmetry: Symmetry) -> ImperfectMember:
    """The same imperfect member, cut at fewer planes."""
    if symmetry == part.grid.symmetry:
        return part
    grid = MemberGrid(part.grid.layout, symmetry)
    return part._replace(grid=grid, imperfection=node_images(part.grid, grid).of(part.imperfection))


def _planes_crossed_overall(problem: Problem, elastic: Outcome) -> Symmetry:
    """By the lowest overall mode of a slender member. To drop them now saves finding out at the peak."""
    if (elastic.overall_slenderness or 0.0) < STOCKY[problem.member.is_compressed]:
        return Symmetry()
    mode = line_model(problem).lowest_mode
    sway = np.abs(mode.shape[:, [U, V], 0]).max(axis=0)
    x, y = (sway > 0.1 * sway.max()) | (mode.twist_share > 0.01)
    return Symmetry(bool(x), bool(y))


def _has_known_shapes(problem: Problem) -> bool:
    amplitudes = problem.twist_imperfection, problem.distortional_imperfection, problem.scan
    return bool(problem.member.bow or problem.member.lateral_bow or any(amplitudes))


def _local_imperfection(grid: MemberGrid, mode: Array) -> Array:
    """A flat wall folds inward in a beam's hinge, so its leading lobe is set that way. All else bulges."""
    strips, crest = grid.strips, int(np.argmax(grid.outward(mode).max(axis=0)))
    is_flat = strips.at_nodes(strips.straight * 1.0)[crest] >= 0.5
    sense = -1.0 if is_flat and not grid.problem.member.is_compressed else 1.0
    return sense * grid.problem.imperfection * mode


def _lowest_mode(grid: MemberGrid, elastic: Outcome, base: Array) -> LocalMode:
    """To tell a round tube's modes apart takes narrower elements than to load it."""
    if not grid.layout.has_rival_modes:
        return local_mode(grid, elastic, base)
    finer = MemberGrid(replace(grid.layout, for_modes=True), grid.symmetry)
    mode = local_mode(finer, elastic, resampled(base, grid, finer))
    return mode._replace(shape=resampled(mode.shape, finer, grid))


def _with_mode_of_holes(grid: MemberGrid, local: Array, window: Window, mode: Array) -> Array:
    """It takes the place of the waves in its window, and goes the way that they go."""
    window, mode = along_the_row(grid, window, mode)
    own, share = _local_imperfection(grid, mode), strength_of(grid.problem, window)
    inside = np.minimum(grid.stations - window.start, window.end - grid.stations)
    fade = np.sin(np.pi / 2 * np.clip(inside / (FADE * grid.problem.section.size), 0, 1)) ** 2
    likeness = (grid.outward(own) * grid.outward(local)).sum() / (grid.outward(own) ** 2).sum()
    return np.asarray(local + share * (own * (-1 if likeness < -ALIKE else 1) - fade[:, None, None] * local))


def _known_shapes(layout: Layout, elastic: Outcome) -> tuple[MemberGrid, list[Array]]:
    """On the whole member: the bows and twist, the scan, the local wave if it is known, and distortion."""
    problem, whole = layout.problem, MemberGrid(layout, Symmetry())
    overall, local = imperfections.overall_shape(whole), whole.at_rest()
    if problem.rival_mode in RANKS:
        local = _local_imperfection(whole, ranked_mode(layout, problem.rival_mode))
    elif kind := imperfections.strip_wave_kind(problem, elastic):
        local = _local_imperfection(whole, imperfections.strip_wave(whole, elastic, kind))
    scanned = imperfections.scanned_shape(whole)
    distortional = imperfections.distortional_shape(whole, elastic)
    return whole, [overall, scanned, local, distortional]


def _is_mirrored(whole: MemberGrid, shape: Array, plane: Symmetry) -> bool:
    return is_same(shape, mirrored(whole, shape, plane), 1e-4 * np.abs(shape[..., MOVE]).max())


def shapes_of(layout: Layout, elastic: Outcome, symmetry: Symmetry | None = None) -> Shapes:
    """Cut at the given planes, or all that the member allows, bar those that an imperfection crosses.

    The walls' lowest mode counts as one even with no amplitude, since a perfect member buckles into it.
    """
    problem = layout.problem
    if symmetry is None:
        symmetry = widest_symmetry(problem).without(_planes_crossed_overall(problem, elastic))
    is_known = bool(imperfections.strip_wave_kind(problem, elastic) or problem.rival_mode)
    if is_known or _has_known_shapes(problem):
        whole, known = _known_shapes(layout, elastic)
        shared = (
            cut and all(_is_mirrored(whole, shape, Symmetry._make(flip)) for shape in known)
            for cut, flip in zip(symmetry, np.eye(3, dtype=bool), strict=True)
        )
        grid = MemberGrid(layout, Symmetry._make(shared))
        overall, scanned, local, distortional = map(node_images(whole, grid).of, known)
    else:
        grid = MemberGrid(layout, symmetry)
        overall = scanned = local = distortional = grid.at_rest()
    note = ""
    if not is_known:
        mode = _lowest_mode(grid, elastic, overall)
        if mode.symmetry != grid.symmetry:
            return shapes_of(layout, elastic, mode.symmetry)
        local, note = _local_imperfection(grid, mode.shape), mode.note if problem.imperfection else ""
    is_own = not is_known or problem.rival_mode in RANKS
    for window, mode in (
        modes_at_holes(grid, elastic, overall, is_own) if problem.imperfection else {}
    ).items():
        if mode.symmetry != grid.symmetry:
            return shapes_of(layout, elastic, mode.symmetry)
        local = _with_mode_of_holes(grid, local, window, mode.shape)
    return Shapes(grid, elastic, overall + scanned, local, distortional, note)


def imperfect_member(layout: Layout, elastic: Outcome, symmetry: Symmetry | None = None) -> ImperfectMember:
    """With the imperfections' signs as they are given."""
    return shapes_of(layout, elastic, symmetry).signed()


def remeshed(member: ImperfectMember, layout: Layout) -> ImperfectMember:
    """On another mesh, with the same kind of imperfection and no more planes."""
    part = imperfect_member(layout, member.elastic, member.imperfection_symmetry)
    return widened(part, part.imperfection_symmetry.only(member.grid.symmetry))


@lru_cache(maxsize=2)
def _meshed(layout: Layout, symmetry: Symmetry) -> MemberGrid:
    """With its mesh made, so that its copies share that."""
    grid = MemberGrid(layout, symmetry)
    _ = grid.mesh
    return grid


def resized(member: ImperfectMember, factor: float) -> ImperfectMember:
    """With every element that many times larger.

    A finer mesh finds its own mode, unless it is the worst one, since it may put the modes in another order.
    """
    if factor == 1:
        return member
    layout = replace(member.grid.layout, size=factor * member.grid.layout.size, coarsening=max(factor, 1.0))
    if factor < 1 and layout.problem.imperfection_signs != "worst":
        return remeshed(member, layout)
    grid = _meshed(layout.unsigned, member.grid.symmetry).of_problem(layout.problem)
    return member._replace(grid=grid, imperfection=resampled(member.imperfection, member.grid, grid))
