"""What bearings and joints share: a wall that is pressed, and whose only imperfection is a bulge."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Generic, TypeVar

from solvers.accuracy.loop import CARE, Findings, settle
from solvers.accuracy.notes import NO_PEAK, TIMEOUT, UNSTABLE, mesh_note
from solvers.accuracy.plans import Goal, Plan
from solvers.model import Collapse, Model
from solvers.outcome import Outcome
from solvers.problem import Problem
from solvers.steps.equilibrium import OutOfTime
from solvers.steps.loading import Loading
from solvers.steps.trace import Gauge, Trace
from solvers.structures.members.model import allows_single_precision


class Bulged(ABC):
    """An `Idealisation` that has no mirror plane to doubt, and no bounds on its peak."""

    short_cuts = frozenset[str]()

    def __init__(self, problem: Problem, sign: float) -> None:
        self.problem, self.sign = problem, sign
        self.allows_single_precision = allows_single_precision(problem)

    @abstractmethod
    def model(self) -> Model: ...

    @abstractmethod
    def gauge(self, loading: Loading, step: Collapse) -> Gauge: ...

    def hidden_by(self, trace: Trace) -> frozenset[str]:
        return frozenset()

    def excess(self, peak: float) -> float:
        return 0.0


Own = TypeVar("Own", bound=Bulged)


def _tries_both_signs(problem: Problem) -> bool:
    return problem.imperfection_signs == "worst" and bool(problem.imperfection)


class Pressed(Generic[Own]):
    """A `Structure` whose bulge is tried both ways, if the worst is wanted."""

    def __init__(self, problem: Problem, kind: Callable[[Problem, float, float], Own], goal: Goal) -> None:
        """`kind` takes the elements' size and the bulge's sign."""
        self._problem, self._kind = problem, kind
        self.goal = goal._replace(
            variants=1 + _tries_both_signs(problem),
            can_refine_to=None if problem.mesh_size else goal.can_refine_to,
            wants_check=problem.estimate_mesh_error,
        )

    def idealised(self, plan: Plan) -> Own:
        return self._kind(self._problem, plan.size, (-1.0) ** plan.variant)

    def outcome(
        self, read: Callable[[Findings[Own], Outcome], Outcome], constants: Outcome, deadline: float
    ) -> Outcome:
        """`read` adds what is its own to an outcome that has the status and the evidence."""
        try:
            findings = settle(self, deadline)
        except ArithmeticError as error:
            return replace(constants, status="failed", message=str(error))
        except OutOfTime:
            return replace(constants, status="timeout", message=TIMEOUT)
        trace = findings.trace
        outcome = replace(
            _judged(findings, constants),
            dofs=trace.shell.equations.count,
            iterations=findings.iterations,
            unstable_steps=trace.unstable_steps,
        )
        return read(findings, outcome)


def _judged(findings: Findings[Own], outcome: Outcome) -> Outcome:
    trace, own = findings.trace, findings.idealisation
    if trace.is_stalled and not findings.run.has_peak:
        message = f"no equilibrium was found after {len(trace.points) - 1} steps, in {len(CARE)} attempts"
        return replace(outcome, status="failed", message=message)
    if not findings.run.has_peak:
        return replace(outcome, status="no-peak", message=NO_PEAK)
    worst = f"imperfection = {own.sign * own.problem.imperfection:.4g}"
    outcome = replace(
        outcome,
        worst_imperfection=worst if _tries_both_signs(own.problem) else None,
        mesh_error=findings.mesh_error,
    )
    return outcome.noted(UNSTABLE * bool(trace.unstable_steps)).noted(mesh_note(findings.mesh_error))


def extrapolated(findings: Findings[Own], peak: float) -> float | None:
    """To zero element size, if a mesh of half the size has checked it."""
    last, error = findings.runs[-1], findings.mesh_error
    return peak / (1 + error) if last.plan.purpose == "check" and last.peak and error is not None else None
