"""A joint as a `Structure`, run to failure, and its results."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solvers.accuracy.loop import CARE, Findings, settle
from solvers.accuracy.notes import NO_PEAK, TIMEOUT, UNSTABLE, mesh_note
from solvers.accuracy.plans import Goal, Plan
from solvers.model import Collapse, Model
from solvers.outcome import LoadPath, Outcome
from solvers.problem import Problem
from solvers.steps.equilibrium import OutOfTime
from solvers.steps.loading import Loading
from solvers.steps.trace import Trace
from solvers.structures.joints.checks import MOST_ELEMENTS
from solvers.structures.joints.gauge import JointGauge
from solvers.structures.joints.layout import COARSE, JointLayout, own_symmetry
from solvers.structures.joints.mesh import JointMesh
from solvers.structures.joints.rig import Rig
from solvers.structures.surface import surface_of

UNDER_ITS_OWN_LOAD = "the chord fails under its chord_stress_ratio, before the brace is loaded"


class JointIdealisation:
    short_cuts = frozenset[str]()
    allows_single_precision = True

    def __init__(self, problem: Problem, size: float = 1.0, sign: float = 1.0) -> None:
        self.mesh, self.sign = JointMesh(JointLayout.of(problem, size), own_symmetry(problem)), sign

    def model(self) -> Model:
        return Rig(self.mesh).model(self.sign)

    def gauge(self, loading: Loading, step: Collapse) -> JointGauge:
        return JointGauge(self.mesh, loading, step)

    def hidden_by(self, trace: Trace) -> frozenset[str]:
        return frozenset()

    def excess(self, peak: float) -> float:
        return 0.0


class JointStructure:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @cached_property
    def goal(self) -> Goal:
        """The bulge of the chord's sides is tried both ways, if the worst is wanted."""
        problem = self.problem
        variants = 1 + (problem.imperfection_signs == "worst" and bool(problem.imperfection))
        return Goal(
            variants, COARSE, None if problem.mesh_size else self._affords, problem.estimate_mesh_error
        )

    def _affords(self, plan: Plan) -> bool:
        return JointLayout.of(self.problem, plan.size).elements <= MOST_ELEMENTS

    def idealised(self, plan: Plan) -> JointIdealisation:
        return JointIdealisation(self.problem, plan.size, (-1.0) ** plan.variant)


def _load_path(trace: Trace, gauge: JointGauge, is_bent: bool) -> LoadPath:
    movement, resistance = gauge.path(trace)
    rotation = np.array([gauge.brace_rotation(each.state) for each in trace.points[: len(movement)]])
    return LoadPath(movement, resistance, end_rotation=rotation if is_bent else None)


def _with_strength(findings: Findings[JointIdealisation], gauge: JointGauge, outcome: Outcome) -> Outcome:
    trace, own, error = findings.trace, findings.idealisation, findings.mesh_error
    problem, strength = own.mesh.layout.problem, gauge.strength(trace)
    is_checked = findings.runs[-1].plan.purpose == "check" and findings.runs[-1].peak and error is not None
    converged = strength.resistance / (1 + (error or 0.0)) if is_checked else None
    if problem.member.is_compressed:
        outcome = replace(outcome, peak_load=strength.resistance, extrapolated_peak_load=converged)
    else:
        outcome = replace(outcome, peak_moment=strength.resistance, extrapolated_peak_moment=converged)
    is_worst = problem.imperfection_signs == "worst" and problem.imperfection
    outcome = replace(
        outcome,
        shortening_at_peak=strength.movement,
        strength_limit=strength.limit,
        collapse_mode=gauge.collapse_mode(trace.frame(trace.points[-1]).plastic_strain),
        worst_imperfection=f"imperfection = {own.sign * problem.imperfection:.4g}" if is_worst else None,
        mesh_error=error,
    )
    return outcome.noted(UNSTABLE * bool(trace.unstable_steps)).noted(mesh_note(error))


def _with_chord_moments(problem: Problem, outcome: Outcome) -> Outcome:
    """What a bent joint's strength is divided by, as a beam's is."""
    if problem.member.is_compressed:
        return outcome
    chord, fy = problem.section.properties, problem.steel.fy
    return replace(
        outcome, yield_moment=fy * chord.elastic_modulus, plastic_moment=fy * chord.plastic_modulus
    )


def joint_outcome(problem: Problem, constants: Outcome, deadline: float) -> Outcome:
    """`constants` has those of the chord's section."""
    constants = _with_chord_moments(problem, constants)
    try:
        findings = settle(JointStructure(problem), deadline)
    except ArithmeticError as error:
        return replace(constants, status="failed", message=str(error))
    except OutOfTime:
        return replace(constants, status="timeout", message=TIMEOUT)
    trace, mesh = findings.trace, findings.idealisation.mesh
    if not isinstance(gauge := trace.gauge, JointGauge):
        return replace(constants, status="failed", message=UNDER_ITS_OWN_LOAD)
    if findings.run.has_peak:
        outcome = _with_strength(findings, gauge, constants)
    elif trace.is_stalled:
        message = f"no equilibrium was found after {len(trace.points) - 1} steps, in {len(CARE)} attempts"
        outcome = replace(constants, status="failed", message=message)
    else:
        outcome = replace(constants, status="no-peak", message=NO_PEAK)
    planes = [(axis, 0.0) for axis, is_cut in enumerate(mesh.symmetry) if is_cut]
    return replace(
        outcome,
        mesh_size=mesh.layout.size,
        symmetry=str(mesh.symmetry),
        dofs=trace.shell.equations.count,
        iterations=findings.iterations,
        unstable_steps=trace.unstable_steps,
        path=_load_path(trace, gauge, not problem.member.is_compressed),
        surface=surface_of(trace.shell.model.mesh, trace.frame(trace.peak).displacement, planes),
    )
