"""Solving a structure's plans until none is left."""

import math
from dataclasses import replace
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from scipy.sparse.linalg import ArpackError

from solvers.accuracy.plans import Goal, Guide, Plan, Run, chosen, guide_for, mesh_error, next_plan
from solvers.model import Collapse, Model
from solvers.steps.equilibrium import OutOfTime
from solvers.steps.loading import Loading
from solvers.steps.sequence import Effort, Solution, solve_steps
from solvers.steps.trace import Gauge, Settings, Trace

_CAREFUL = Settings(load_departure=0.005, bending_departure=0.015, longest=0.06, tolerance=1e-8, smooth=0.0)
CARE = (
    Settings(),
    replace(_CAREFUL, reuse=3, most_factorisations=400, most_steps=1500),
    replace(
        _CAREFUL, load_departure=0.003, tolerance=1e-7, reuse=1, most_factorisations=1500, most_steps=3000
    ),
)


class Idealisation(Protocol):
    """A structure with one imperfection on one mesh: its model, and what the structure knows of that."""

    @property
    def short_cuts(self) -> frozenset[str]:
        """The names of those that the model takes, such as a mirror plane."""

    @property
    def allows_single_precision(self) -> bool: ...

    def model(self) -> Model: ...

    def gauge(self, loading: Loading, step: Collapse) -> Gauge: ...

    def hidden_by(self, trace: Trace) -> frozenset[str]:
        """The short cuts that have hidden something from this path."""

    def excess(self, peak: float) -> float:
        """The factor by which a peak lies outside what the structure could carry. It is at most 1 inside."""


Own = TypeVar("Own", bound=Idealisation, covariant=True)


class Structure(Protocol[Own]):
    """Anything that builds models of itself: a member, or a user's function."""

    @property
    def goal(self) -> Goal: ...

    def idealised(self, plan: Plan) -> Own: ...


class Findings(NamedTuple, Generic[Own]):
    """The run that gives the result, and all the runs that stand behind it."""

    run: Run
    idealisation: Own
    solution: Solution
    runs: tuple[Run, ...]
    goal: Goal

    @property
    def trace(self) -> Trace:
        """Of a model that has a nonlinear step."""
        assert self.solution.trace is not None
        return self.solution.trace

    @property
    def mesh_error(self) -> float | None:
        return mesh_error(self.run, self.runs, self.goal)

    @property
    def iterations(self) -> int:
        return sum(run.iterations for run in self.runs)


def _guide(trace: Trace) -> Guide:
    steps = np.diff([point.parameter for point in trace.points])
    return Guide(tuple(steps.tolist()), trace.straight_steps, trace.starts_in_single)


def run_plan(
    idealisation: Idealisation, plan: Plan, deadline: float = math.inf, guide: Guide = Guide()
) -> tuple[Run, Solution]:
    effort = Effort(
        CARE[plan.care], deadline, plan.purpose in ("screen", "compare"), plan.ceiling, guide.steps
    )
    model, single = idealisation.model(), idealisation.allows_single_precision and guide.allows_single
    with np.errstate(all="ignore"):  # a trial state may overflow; the search then backs away from it
        solution = solve_steps(model, effort, idealisation.gauge, single)
        run = Run(plan, short_cuts=idealisation.short_cuts, iterations=solution.iterations)
        if (trace := solution.trace) is None:
            return run, solution
        has_peak = isinstance(model.steps[len(solution.steps) - 1], Collapse) and trace.has_peak
        highest = trace.gauge.highest(trace)
        excess = idealisation.excess(highest or math.nan)
        run = run._replace(
            highest=float(highest),
            has_peak=has_peak,
            is_stalled=trace.is_stalled and not has_peak,
            excess=excess,
            guide=_guide(trace),
        )
        if highest and not run.needs_care and plan.purpose not in ("compare", "check"):
            run = run._replace(hidden=idealisation.hidden_by(trace))
    return run, solution


def settle(structure: Structure[Own], deadline: float = math.inf, first: Plan | None = None) -> Findings[Own]:
    """Only the result's solution is kept, or several models would be in memory at once."""
    runs: list[Run] = []
    goal = structure.goal
    plan = first or next_plan(runs, goal)
    while plan:
        try:
            idealisation = structure.idealised(plan)
            run, solution = run_plan(idealisation, plan, deadline, guide_for(plan, runs))
        except (OutOfTime, ArithmeticError, ArpackError):
            if plan.purpose != "refine":  # a result that a finer mesh cannot better is still a result
                raise
            runs.append(Run(plan))
        else:
            runs.append(run)
            if run.stands and plan.purpose != "screen" and chosen(runs) is run:
                kept = run, idealisation, solution
            del solution
        plan = next_plan(runs, goal)
    return Findings(*kept, tuple(runs), goal)
