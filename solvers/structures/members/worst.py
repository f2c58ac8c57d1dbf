"""The ways in which a member's imperfections can combine, of which the weakest is wanted."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product, starmap
from typing import Any, NamedTuple, cast

from solvers.outcome import Array, Outcome
from solvers.problem import RANKS, Problem
from solvers.sections.waves import round_walls
from solvers.structures.members.grid import MemberGrid
from solvers.structures.members.imperfect import ImperfectMember, Shapes, default_layout, shapes_of, widened
from solvers.structures.members.imperfections import strip_wave_kind
from solvers.structures.members.layout import Symmetry
from solvers.structures.members.local_mode import is_short
from solvers.structures.members.symmetry import other_classes, shared_planes
from solvers.structures.members.whole import is_same, mirrored

_OF_PROBLEM = ("imperfection", "distortional_imperfection", "twist_imperfection")
_OF_MEMBER = ("bow", "lateral_bow")
SAME_SHAPE = 0.01  # of the walls' imperfection
FEW_HALF_WAVES = (1, 5)  # of distortion in a member, between which their being odd or even matters


def _amplitudes(problem: Problem) -> dict[str, float]:
    given = {name: getattr(problem, name) for name in _OF_PROBLEM}
    given |= {name: getattr(problem.member, name) for name in _OF_MEMBER}
    return {name: amplitude for name, amplitude in given.items() if amplitude}


def described(problem: Problem) -> str:
    """As the keys that would give this combination, and the mode if it is not the lowest."""
    keys = [f"{name} = {amplitude:.4g}" for name, amplitude in _amplitudes(problem).items()]
    keys += ["imperfection_shape = rings"] * problem.ring_waves
    keys += ["with antisymmetric distortion"] * problem.antisymmetric_distortion
    keys += ["with a buckle beside the holes"] * problem.buckles_at_holes
    return ", ".join(keys + [f"in the {problem.rival_mode} mode"] * bool(problem.rival_mode))


def _with_each_mode(problem: Problem, elastic: Outcome) -> Iterator[Problem]:
    """The lowest mode of the walls, and those that may be a weaker imperfection."""
    yield replace(problem, ring_waves=False)
    if not problem.member.is_plain:
        return
    if problem.member.holes and problem.imperfection:
        yield replace(problem, ring_waves=False, buckles_at_holes=True)
    half_waves = problem.member.length / (elastic.distortional_half_wavelength or math.inf)
    kind = strip_wave_kind(problem, elastic) if problem.imperfection else "local"
    if (problem.distortional_imperfection or kind == "distortional") and FEW_HALF_WAVES[
        0
    ] < half_waves < FEW_HALF_WAVES[1]:
        yield replace(problem, ring_waves=False, antisymmetric_distortion=True)
    if kind == "local":
        return
    if is_round := bool(round_walls(problem.section)):
        yield replace(problem, ring_waves=True)
    if short := not is_round and is_short(MemberGrid(default_layout(problem, elastic), Symmetry()), elastic):
        # A symmetric equal may have displaced the first.
        yield from (replace(problem, rival_mode=rank) for rank in RANKS)
    if short or elastic.section_stress < elastic.known("critical_stress"):
        yield replace(problem, ring_waves=False, rival_mode="strip")


def _with_each_bow(problem: Problem) -> Iterator[Problem]:
    """Each sign of the bows. A mirror plane makes both signs of the bow across it alike."""
    member, (mirror_x, mirror_y, _) = problem.member, shared_planes(problem)
    is_mirrored = {"bow": mirror_y and not problem.scan, "lateral_bow": mirror_x and not problem.scan}
    amplitudes = {name: getattr(member, name) for name in _OF_MEMBER if getattr(member, name)}
    choices = [(each, -each)[: 1 if is_mirrored[name] else 2] for name, each in amplitudes.items()]
    for bows in product(*choices):
        bowed = replace(cast(Any, member), **dict(zip(amplitudes, bows, strict=True)))
        yield replace(problem, member=bowed)


class _Choice(NamedTuple):
    mode: int
    bow: int
    twist: int  # this and the next two are signs
    local: int
    distortional: int


class Combinations(Sequence[ImperfectMember]):
    """Every sign of every imperfection, in each mode that can matter. Each is made when first wanted."""

    def __init__(self, problem: Problem, elastic: Outcome) -> None:
        self._problem, self._elastic = problem, elastic
        self._problems = [list(_with_each_bow(shaped)) for shaped in _with_each_mode(problem, elastic)]
        amplitudes = problem.twist_imperfection, problem.imperfection, problem.distortional_imperfection
        signs = ((1, -1) if each else (1,) for each in amplitudes)
        ranges = range(len(self._problems)), range(len(self._problems[0])), *signs
        self._choices = list(starmap(_Choice, product(*ranges)))
        self._shapes: dict[tuple[int, int, int], Shapes] = {}
        self._is_new: dict[int, bool] = {}
        self._seen: list[Array] = []

    def __len__(self) -> int:
        return len(self._choices)

    def _shapes_of(self, mode: int, bow: int, twist: int) -> Shapes:
        if (mode, bow, twist) not in self._shapes:
            self._shapes[mode, bow, twist] = (
                shapes_of(default_layout(self._problems[mode][bow], self._elastic), self._elastic)
                if twist > 0
                else self._shapes_of(mode, bow, 1).twisted_back()
            )
        return self._shapes[mode, bow, twist]

    def __getitem__(self, number: Any) -> Any:
        mode, bow, twist, local, distortional = self._choices[number]
        return self._shapes_of(mode, bow, twist).signed(local, distortional)

    def is_new(self, number: int) -> bool:
        """Whether it is no mirror image of one that was asked about before."""
        if number not in self._is_new:
            whole = widened(self[number], Symmetry())
            shape, least = whole.imperfection, min(map(abs, _amplitudes(self._problem).values()), default=1.0)
            gap = SAME_SHAPE * min(least, float(abs(shape).max()))
            like = (other for other in self._seen if other.shape == shape.shape)
            self._is_new[number] = not any(is_same(shape, other, gap) for other in like)
            if self._is_new[number]:
                planes = other_classes(shared_planes(self._problem))
                self._seen += [shape, *(mirrored(whole.grid, shape, each) for each in planes)]
        return self._is_new[number]

    def rivals(self, weakest: int) -> Iterator[int]:
        """All in the lowest mode; then each other mode with the weakest's signs; then all in its mode.

        The signs act on each other, so none is settled alone. A mode hardly changes which are worst.
        """
        own, numbered = self._choices[weakest], list(enumerate(self._choices))
        numbers = [number for number, each in numbered if not each.mode]
        numbers += [
            number for number, each in numbered if each._replace(mode=own.mode, local=own.local) == own
        ]
        numbers += [number for number, each in numbered if each.mode == own.mode]
        return filter(self.is_new, numbers)
