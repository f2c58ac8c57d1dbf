"""A bearing as a `Structure`, run to failure, and its results."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from solvers.accuracy.loop import Findings, settle
from solvers.accuracy.plans import Goal, Plan
from solvers.model import Collapse, Model, Result
from solvers.model.freedoms import Y
from solvers.model.result import Status
from solvers.outcome import LoadPath, Outcome
from solvers.problem import Problem
from solvers.sections.walls import Arc
from solvers.shell.nodes import State
from solvers.steps.gauge import LoadGauge
from solvers.steps.loading import Loading
from solvers.steps.trace import FALL, Trace
from solvers.structures.bearings.checks import MOST_ELEMENTS, own_layout
from solvers.structures.bearings.layout import bearing_of
from solvers.structures.bearings.rig import Rig
from solvers.structures.members.crushing import LIMIT_OF_CRUSHING
from solvers.structures.members.fastenings import with_fastener_forces
from solvers.structures.members.gauge import deformation_at_peak
from solvers.structures.members.grid import MemberGrid
from solvers.structures.members.whole import buckled_shape, whole_surface
from solvers.structures.pressed import Bulged, Pressed, extrapolated

BEYOND_TEETH = 0.12  # of the peak. The load dips by less as each row of a rolling corner meets its plate.
FIRST_YIELD = 3.0  # times the load at which a corner yields: where the path is expected to bend


class BearingGauge(LoadGauge):
    """The load on the bearing, against the movement of its plate."""

    leeway = 3.0  # since each node that touches or leaves a plate kinks the path

    def __init__(self, grid: MemberGrid, loading: Loading, step: Collapse) -> None:
        self._grid, bearing = grid, bearing_of(grid.problem)
        self._parts = 1 + (grid.symmetry.z and not bearing.is_at_end)
        self._plate, strips = loading.shell.model.mesh.node(loading.moves[0].nodes), grid.strips
        is_upright = strips.at_nodes(np.abs(strips.chord.imag) / strips.length) > 0.7
        self._far_end_of_web = np.where(
            is_upright, bearing.pressed_faces[0] * strips.point.imag, np.inf
        ).argmin()
        super().__init__(loading, step)

    @property
    def reference(self) -> float:
        """A web with sharp corners may buckle first, at about the load of a strut with pinned ends."""
        problem = self._grid.problem
        section, steel = problem.section, problem.steel
        rigidity = steel.E * section.thickness**3 / 12 * (bearing_of(problem).bearing_length + section.depth)
        return min(FIRST_YIELD * self._parts * super().reference, math.pi**2 * rigidity / section.depth**2)

    def read(self, state: State, movement: float, load: float) -> tuple[float, float]:
        return movement, self._parts * load

    def usage(self, state: State) -> float:
        """By the depth that the section has lost at the bearing."""
        moved, grid, bearing = (
            state.position - self._shell.initial.position,
            self._grid,
            bearing_of(self._grid.problem),
        )
        face, *opposite = bearing.pressed_faces
        far_side = grid.node[grid.station_at(sum(bearing.extent) / 2), self._far_end_of_web]
        pressed = moved[self._plate, Y] - (0.0 if opposite else moved[far_side, Y])
        return float(-face * pressed) / self._largest_loss

    @cached_property
    def _largest_loss(self) -> float:
        """A rounded corner on a plate must roll flat before its web bears, and that loss does not count."""
        problem, faces = self._grid.problem, len(bearing_of(self._grid.problem).pressed_faces)
        section = problem.section
        has_corners = any(isinstance(wall, Arc) and wall.zone == "corner" for wall in section.walls)
        corner = min(section.outer_radius, section.depth / 6) * has_corners
        return LIMIT_OF_CRUSHING * section.depth + faces * corner

    def has_peaked(self, trace: Trace, fall: float) -> bool:
        return trace.is_past_limit or trace.fall > max(fall, BEYOND_TEETH)

    def is_done(self, trace: Trace) -> bool:
        return self.has_peaked(trace, FALL) and 1 - trace.fall <= (self._step.stop_at_fraction or 1.0)


class BearingIdealisation(Bulged):
    def __init__(self, problem: Problem, size: float = 1.0, sign: float = 1.0) -> None:
        super().__init__(problem, sign)
        self.grid = MemberGrid(*own_layout(problem, size))

    def model(self) -> Model:
        return Rig(self.grid).model(self.sign)

    def gauge(self, loading: Loading, step: Collapse) -> BearingGauge:
        return BearingGauge(self.grid, loading, step)


def bearing_structure(problem: Problem) -> Pressed[BearingIdealisation]:
    def affords(plan: Plan) -> bool:
        layout, symmetry = own_layout(problem, plan.size)
        return layout.rows(symmetry) * len(MemberGrid(layout, symmetry).strips.first) <= MOST_ELEMENTS

    return Pressed(problem, BearingIdealisation, Goal(can_refine_to=affords).in_first_order())


def _read(findings: Findings[BearingIdealisation], outcome: Outcome) -> Outcome:
    trace, grid = findings.trace, findings.idealisation.grid
    if findings.run.has_peak:
        outcome = replace(
            with_fastener_forces(outcome, grid, trace),
            peak_load=trace.peak.resistance,
            shortening_at_peak=deformation_at_peak(trace.points),
            strength_limit="deflection" if trace.peak is trace.points[-1] else "peak",
            extrapolated_peak_load=extrapolated(findings, trace.peak.resistance),
        )
    return replace(
        outcome,
        mesh_size=grid.layout.size,
        symmetry=str(grid.symmetry),
        path=LoadPath(*np.array([(point.deformation, point.resistance) for point in trace.points]).T),
        shape=buckled_shape(grid, trace.shell.initial.position, trace.peak.state.position),
        surface=whole_surface(grid, trace),
    )


def bearing_outcome(problem: Problem, constants: Outcome, deadline: float) -> Outcome:
    """`constants` has those of the section."""
    return bearing_structure(problem).outcome(_read, constants, deadline)


def bearing_result(problem: Problem) -> Result:
    """Of the part that is modelled, with the load on the whole bearing."""
    findings = settle(bearing_structure(problem), math.inf)
    status: Status = "ok" if findings.run.has_peak else "no-peak"
    return Result(findings.trace.shell.model, status, steps=(findings.trace.path(),))
