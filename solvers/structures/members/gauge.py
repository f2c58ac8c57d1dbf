"""What is read of a member along its path. Columns and beams differ in that."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solvers.model.freedoms import RX, RY, X, Y
from solvers.outcome import Array, LoadPath, Outcome
from solvers.shell.nodes import State
from solvers.steps.loading import Loading
from solvers.steps.trace import FALL, Gauge, Point, Trace
from solvers.structures.members.grid import MemberGrid
from solvers.structures.members.hole_failure import LIMIT_OF_STRAIN, HoleGauge
from solvers.structures.members.layout import Symmetry, is_cellular
from solvers.structures.members.section_motion import section_motion

LARGEST_ROTATION = 1.1  # radians, of an end
# Radians. A slender beam goes on gaining strength as it turns onto its side, which no design could use. This
# is the limit of second-order torsion theory (Kindmann, Stahlbau Teil 2, 2008)†.
LIMIT_OF_TWIST = 0.3
# The short elements of yielded web posts load and unload in turn. To follow each takes hundreds of steps.
CELLULAR_LEEWAY = 5.0
# A slender beam turns far in each step, and a little imbalance in its walls would move its moment by 1%.
SWAYING_STRICTNESS = 10.0


class MemberGauge(Gauge):
    """`elastic` is what the strip and line models found. A state's first bodies are the rigid sections."""

    def __init__(self, grid: MemberGrid, elastic: Outcome, loading: Loading) -> None:
        self.grid, self.problem, self.member, self.elastic = grid, grid.problem, grid.problem.member, elastic
        self.loading, self.initial, self._nodes = loading, loading.shell.initial, loading.shell.nodes
        self.holes = HoleGauge(grid, grid.cut_outs, self.initial) if grid.cut_outs else None
        self.leeway = CELLULAR_LEEWAY if is_cellular(self.problem) else 1.0
        sways = not self.member.is_compressed and (elastic.overall_slenderness or 0.0) > 1
        self.strictness = SWAYING_STRICTNESS if sways else 1.0

    @staticmethod
    def of(trace: Trace) -> "MemberGauge":
        assert isinstance(trace.gauge, MemberGauge)
        return trace.gauge

    @cached_property
    def _own_nodes(self) -> tuple[np.ndarray, Array]:
        return self.grid.from_corners(self._nodes.corners), self.grid.from_corners(self._nodes.facing)

    def normals(self, state: State) -> Array:
        """As a grid."""
        node, facing = self._own_nodes
        return np.asarray(state.director[node] * facing[..., None])

    def has_peaked(self, trace: Trace, fall: float) -> bool:
        return trace.is_past_limit or trace.fall > fall

    def has_failed(self, trace: Trace) -> bool:
        """Whether the path has shown its peak, and all else that the results need."""
        return self.has_peaked(trace, FALL)

    @abstractmethod
    def results(self, points: Sequence[Point], collapse: list[str]) -> Outcome:
        """Of a path that has passed its peak, and ended in these modes."""

    def is_done(self, trace: Trace) -> bool:
        wanted = self.problem.stop_at_fraction or 1.0
        return self.has_failed(trace) and trace.points[-1].resistance <= wanted * trace.peak.resistance

    def is_too_deformed(self, point: Point) -> bool:
        return bool(np.abs(point.state.bodies[0, [RX, RY]]).max() > LARGEST_ROTATION)

    def limits(self, state: State) -> dict[str, float]:
        """Each deformation that ends a strength, over its limit: twist in bending, and strain at a hole."""
        limits = {"strain": self.holes.edge_strain(state) / LIMIT_OF_STRAIN} if self.holes else {}
        if not self.member.moment or self.grid.symmetry.section_parts > 1:
            return limits
        twist = section_motion(self.grid, self.sideways_moves(state, self.initial)).twist
        return limits | {"twist": float(np.abs(twist).max()) / LIMIT_OF_TWIST}

    def usage(self, state: State) -> float:
        return max(self.limits(state).values(), default=0.0)

    def planes_hiding_a_hinge(self, points: Sequence[Point]) -> Symmetry:
        """Mirror planes that leave the peak right, but not what is read after it."""
        return Symmetry()

    def sideways_moves(self, state: State, start: State) -> np.ndarray:
        """A grid of x + iy."""
        moves = (state.position - start.position)[self.grid.node]
        return np.asarray(moves[..., X] + 1j * moves[..., Y])

    def load_path(self, points: Sequence[Point]) -> LoadPath:
        """Deflections are positive the way that a positive bow goes."""
        motion = section_motion(
            self.grid, np.array([self.sideways_moves(p.state, points[0].state) for p in points])
        )
        readings = (-motion.shift.imag, -motion.shift.real, motion.twist)
        down, sideways, twist = (each[:, np.abs(each[-1]).argmax()] + 0.0 for each in readings)
        deformation, resistance, rotation = np.array(
            [(point.deformation, point.resistance, point.state.bodies[0, RX]) for point in points]
        ).T
        return LoadPath(deformation, resistance, down, sideways, twist, rotation)


def peak_index(points: Sequence[Point]) -> int:
    return int(np.argmax([point.resistance for point in points]))


def collapse_states(points: Sequence[Point]) -> tuple[State, State]:
    """Those between which the member fails: from the peak on, or over the step that reached a limit."""
    return points[min(peak_index(points), len(points) - 2)].state, points[-1].state


def deformation_at_peak(points: Sequence[Point]) -> float:
    """A rounded peak lies between the steps, on the parabola through the three highest points."""
    index = peak_index(points)
    if index == len(points) - 1:
        return points[index].deformation
    (x0, y0), (x1, y1), (x2, y2) = ((p.deformation, p.resistance) for p in points[index - 1 : index + 2])
    if y2 < 0.99 * y1 or not x0 < x1 < x2:
        return x1
    rise, fall = (y1 - y0) / (x1 - x0), (y1 - y2) / (x2 - x1)
    return (x0 + x1) / 2 + rise / (rise + fall) * (x2 - x0) / 2
