"""A member as a `Structure`: its imperfections to try, and the model for each plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solvers.accuracy.loop import Findings, settle
from solvers.accuracy.plans import AIM, COARSE, MOST_ERROR, Goal, Plan
from solvers.model import Collapse, Model
from solvers.outcome import Outcome
from solvers.problem import Problem
from solvers.sections.walls import Arc
from solvers.steps.loading import Loading
from solvers.steps.trace import Trace
from solvers.structures.members import worst
from solvers.structures.members.beam import BeamGauge
from solvers.structures.members.bounds import peak_bounds
from solvers.structures.members.checks import REFINED_MEMORY, shell_cost
from solvers.structures.members.column import ColumnGauge
from solvers.structures.members.gauge import MemberGauge
from solvers.structures.members.imperfect import (
    COARSE_START,
    ImperfectMember,
    default_layout,
    imperfect_member,
    remeshed,
    resized,
    starts_coarse,
    widened,
)
from solvers.structures.members.lateral_bow import without_idle_lateral_bow
from solvers.structures.members.layout import Symmetry, is_cellular
from solvers.structures.members.model import allows_single_precision, member_model
from solvers.structures.members.short_cuts import grading_hides_a_buckle, planes_hiding_a_path
from solvers.structures.members.span import SpanGauge

GRADING = "grading"  # a short cut, beside the mirror planes "x", "y" and "z"
FOLD_ORDER = 1.5  # of a bent member's convergence, as random beams show it on four meshes
FOLD_AIM = 0.012  # the error that it is refined for, since a smaller one is dear
FOLD_SCATTER = 0.01  # what two meshes can miss of a fold at a sharp corner or a free edge
COARSE_WITH_HOLES = 1.4  # a coarser mesh has too few elements across a web post for it to buckle
# To halve a cellular beam's error costs four times as much. It is refined beyond this error, to this size.
CELLULAR_ERROR, CELLULAR_SIZE = 0.05, 0.68


def _names(planes: Symmetry) -> frozenset[str]:
    return frozenset(name for name, is_cut in planes._asdict().items() if is_cut)


def _without(planes: Symmetry, dropped: frozenset[str]) -> Symmetry:
    return planes.without(Symmetry._make(name in dropped for name in planes._fields))


def _is_smooth_tube(problem: Problem) -> bool:
    section = problem.section
    return (
        section.closed and not problem.member.holes and any(isinstance(wall, Arc) for wall in section.walls)
    )


@dataclass(frozen=True)
class MemberIdealisation:
    member: ImperfectMember
    doubts_planes: bool = True  # whether the stiffness is tested across them

    @property
    def short_cuts(self) -> frozenset[str]:
        grid = self.member.grid
        return _names(grid.symmetry) | ({GRADING} if grid.layout.graded else set())

    @property
    def allows_single_precision(self) -> bool:
        return allows_single_precision(self.member.grid.problem)

    def model(self) -> Model:
        return member_model(self.member.grid, self.member.grid.deviation(self.member.imperfection))

    def gauge(self, loading: Loading, step: Collapse) -> MemberGauge:
        grid, member = self.member.grid, self.member.grid.problem.member
        kind = ColumnGauge if member.is_compressed else SpanGauge if member.loads else BeamGauge
        return kind(grid, self.member.elastic, loading)

    def hidden_by(self, trace: Trace) -> frozenset[str]:
        """A plane that hides a hinge goes first: the other planes are checked on the longer model."""
        gauge = MemberGauge.of(trace)
        planes = _names(gauge.planes_hiding_a_hinge(trace.points))
        if self.doubts_planes and not planes:
            planes = _names(planes_hiding_a_path(gauge.grid, trace))
        return planes or frozenset([GRADING] * grading_hides_a_buckle(gauge.grid, gauge.elastic, trace))

    def excess(self, peak: float) -> float:
        return peak_bounds(self.member.grid.problem, self.member.elastic).excess(peak)


class MemberStructure:
    """`variants` are the imperfections that may be weakest, each on the member's own mesh."""

    def __init__(self, variants: Sequence[ImperfectMember]) -> None:
        self.variants = variants
        self._ungraded: dict[int, ImperfectMember] = {}

    @classmethod
    def of(cls, problem: Problem, elastic: Outcome) -> "MemberStructure":
        """With the imperfections as given, or else each of their combinations."""
        if problem.imperfection_signs == "worst":
            return cls(worst.Combinations(problem, elastic))
        return cls([imperfect_member(default_layout(problem, elastic), elastic)])

    @cached_property
    def goal(self) -> Goal:
        """A `mesh_size` that the user gave is kept."""
        problem, elastic = self.variants[0].grid.problem, self.variants[0].elastic
        member = problem.member
        goal = Goal(
            len(self.variants),
            COARSE_WITH_HOLES if member.holes else COARSE,
            None if problem.mesh_size else self._affords,
            problem.estimate_mesh_error,
            MOST_ERROR,
            AIM,
            usual=1 / COARSE_START if starts_coarse(problem, elastic) else 1.0,
        )
        if isinstance(self.variants, worst.Combinations):
            goal = goal._replace(rivals=self.variants.rivals)
        if not _is_smooth_tube(problem):
            goal = goal._replace(least_error=FOLD_SCATTER)
        if member.is_plain and member.moment:
            goal = goal._replace(order=FOLD_ORDER, aim=FOLD_AIM)
        if is_cellular(problem):
            return goal._replace(most_error=CELLULAR_ERROR, aim=AIM * CELLULAR_ERROR / MOST_ERROR)
        return (
            goal.in_first_order()
            if not member.is_compressed and (member.holes or not member.is_plain)
            else goal
        )

    def _on_own_mesh(self, plan: Plan) -> ImperfectMember:
        member = self.variants[plan.variant]
        if GRADING in plan.dropped and plan.variant not in self._ungraded:
            self._ungraded[plan.variant] = remeshed(member, replace(member.grid.layout, graded=False))
        return self._ungraded[plan.variant] if GRADING in plan.dropped else member

    def _affords(self, plan: Plan) -> bool:
        """Whether there is memory for the finest mesh to come."""
        grid = self._on_own_mesh(plan).grid
        if is_cellular(grid.problem) and plan.size < CELLULAR_SIZE:
            return False
        finest = replace(
            grid.layout, size=grid.layout.size * plan.size / (1 + grid.problem.estimate_mesh_error)
        )
        return shell_cost(finest, _without(grid.symmetry, plan.dropped)).memory_bytes <= REFINED_MEMORY

    def idealised(self, plan: Plan) -> MemberIdealisation:
        """A tube's planes are so seldom unsafe that, with nothing to rank, only its result tests them."""
        member = resized(self._on_own_mesh(plan), plan.size)
        is_spared = (
            plan.purpose == "screen" and len(self.variants) == 1 and member.grid.problem.section.closed
        )
        return MemberIdealisation(
            widened(member, _without(member.grid.symmetry, plan.dropped)), not is_spared
        )


def settle_member(
    problem: Problem, elastic: Outcome, deadline: float = math.inf
) -> Findings[MemberIdealisation]:
    """Without a default lateral bow, if that is idle and the mirror plane that it would cross proves safe."""
    if straight := without_idle_lateral_bow(problem):
        findings = settle(MemberStructure.of(straight, elastic), deadline)
        if "x" in findings.run.short_cuts:
            return findings
        del findings
    return settle(MemberStructure.of(problem, elastic), deadline)
