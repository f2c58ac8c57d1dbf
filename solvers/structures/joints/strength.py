"""A joint as a `Structure`, run to failure, and its results."""

from dataclasses import replace

import numpy as np

from solvers.accuracy.loop import Findings
from solvers.accuracy.plans import Goal, Plan
from solvers.model import Collapse, Model
from solvers.outcome import LoadPath, Outcome
from solvers.problem import Problem
from solvers.steps.loading import Loading
from solvers.steps.trace import Trace
from solvers.structures.joints.checks import MOST_ELEMENTS
from solvers.structures.joints.gauge import JointGauge
from solvers.structures.joints.layout import COARSE, JointLayout, own_symmetry
from solvers.structures.joints.mesh import JointMesh
from solvers.structures.joints.rig import Rig
from solvers.structures.pressed import Bulged, Pressed, extrapolated
from solvers.structures.surface import surface_of

UNDER_ITS_OWN_LOAD = "the chord fails under its chord_stress_ratio, before the brace is loaded"


class JointIdealisation(Bulged):
    def __init__(self, problem: Problem, size: float = 1.0, sign: float = 1.0) -> None:
        super().__init__(problem, sign)
        self.mesh = JointMesh(JointLayout.of(problem, size), own_symmetry(problem))

    def model(self) -> Model:
        return Rig(self.mesh).model(self.sign)

    def gauge(self, loading: Loading, step: Collapse) -> JointGauge:
        return JointGauge(self.mesh, loading, step)


def joint_structure(problem: Problem) -> Pressed[JointIdealisation]:
    def affords(plan: Plan) -> bool:
        return JointLayout.of(problem, plan.size).elements <= MOST_ELEMENTS

    return Pressed(problem, JointIdealisation, Goal(coarse=COARSE, can_refine_to=affords))


def _load_path(trace: Trace, gauge: JointGauge, is_bent: bool) -> LoadPath:
    movement, resistance = gauge.path(trace)
    rotation = np.array([gauge.brace_rotation(each.state) for each in trace.points[: len(movement)]])
    return LoadPath(movement, resistance, end_rotation=rotation if is_bent else None)


def _with_strength(findings: Findings[JointIdealisation], gauge: JointGauge, outcome: Outcome) -> Outcome:
    trace, problem = findings.trace, findings.idealisation.problem
    strength = gauge.strength(trace)
    converged = extrapolated(findings, strength.resistance)
    if problem.member.is_compressed:
        outcome = replace(outcome, peak_load=strength.resistance, extrapolated_peak_load=converged)
    else:
        outcome = replace(outcome, peak_moment=strength.resistance, extrapolated_peak_moment=converged)
    return replace(
        outcome,
        shortening_at_peak=strength.movement,
        strength_limit=strength.limit,
        collapse_mode=gauge.collapse_mode(trace.frame(trace.points[-1]).plastic_strain),
    )


def _with_chord_moments(problem: Problem, outcome: Outcome) -> Outcome:
    """What a bent joint's strength is divided by, as a beam's is."""
    if problem.member.is_compressed:
        return outcome
    chord, fy = problem.section.properties, problem.steel.fy
    return replace(
        outcome, yield_moment=fy * chord.elastic_modulus, plastic_moment=fy * chord.plastic_modulus
    )


def _read(findings: Findings[JointIdealisation], outcome: Outcome) -> Outcome:
    trace, own = findings.trace, findings.idealisation
    if not isinstance(gauge := trace.gauge, JointGauge):
        return replace(outcome, status="failed", message=UNDER_ITS_OWN_LOAD)
    planes = [(axis, 0.0) for axis, is_cut in enumerate(own.mesh.symmetry) if is_cut]
    return replace(
        _with_strength(findings, gauge, outcome) if findings.run.has_peak else outcome,
        mesh_size=own.mesh.layout.size,
        symmetry=str(own.mesh.symmetry),
        path=_load_path(trace, gauge, not own.problem.member.is_compressed),
        surface=surface_of(trace.shell.model.mesh, trace.frame(trace.peak).displacement, planes),
    )


def joint_outcome(problem: Problem, constants: Outcome, deadline: float) -> Outcome:
    """`constants` has those of the chord's section."""
    return joint_structure(problem).outcome(_read, _with_chord_moments(problem, constants), deadline)
