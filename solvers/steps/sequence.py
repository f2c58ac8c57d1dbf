"""A model's steps, solved in turn."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse.linalg import ArpackError

from solvers.model import Buckle, Collapse, Frame, Linear, Model, Modes, Path, Static
from solvers.shell.shell import Shell
from solvers.steps.arc_length import ArcLengthTrace
from solvers.steps.buckling import Buckling, Prestress, mode_shape
from solvers.steps.collapse import CollapseTrace
from solvers.steps.gauge import LoadGauge
from solvers.steps.loading import Loading, Start, Unsolvable, elastic_response
from solvers.steps.static import StaticTrace, settled
from solvers.steps.trace import Gauge, Settings, Stalled, Trace

GaugeMaker = Callable[[Loading, Collapse], Gauge]
PEAK_ALONE = 0.015  # of the peak: a fall by which a hinge has shown where it is


class Effort(NamedTuple):
    """How a path is followed, and how far."""

    settings: Settings = Settings()
    deadline: float = math.inf
    is_for_peak_alone: bool = False
    ceiling: float = math.inf  # a resistance beyond which the peak is of no interest
    guide: tuple[float, ...] = ()  # the steps of a like model's path


class Solution(NamedTuple):
    """As far as the steps could be solved."""

    shell: Shell
    steps: list[Modes | Path | Trace]
    fault: str = ""  # why the next step, a `Buckle`, has no result

    @property
    def trace(self) -> Trace | None:
        """Of the last nonlinear step."""
        return next((step for step in reversed(self.steps) if isinstance(step, Trace)), None)

    @property
    def iterations(self) -> int:
        return sum(step.iterations for step in self.steps if isinstance(step, Trace))

    def results(self) -> tuple[Modes | Path, ...]:
        return tuple(step.path() if isinstance(step, Trace) else step for step in self.steps)


def _linear(loading: Loading) -> Path:
    """From the difference between two states a small step each way, in which second-order terms cancel."""
    trace = StaticTrace(loading, 1, Settings(), math.inf)
    rate, size, _ = elastic_response(loading)
    points = []
    for rise in (size, -size):
        loading.residual(loading.shell.moved(loading.start.state, rise * rate), rise)
        points.append(trace.point_at(rise, loading.movement(rise * rate, rise)))
    multiple, (ahead, behind) = loading.scale / (2 * size), (trace.frame(point) for point in points)
    moved, stress = ahead.displacement - behind.displacement, ahead.stress - behind.stress
    frame = Frame(1.0, multiple * moved, multiple * stress, 0 * ahead.plastic_strain)
    if ahead.fastener_forces is not None:
        frame = frame._replace(fastener_forces=2 * multiple * ahead.fastener_forces)
    first, second = np.array([[point.resistance, point.deformation, *point.probes] for point in points])
    load, movement, *readings = np.outer(multiple * (first - second), [0.0, 1.0])
    probes = dict(zip(loading.shell.model.probes, readings, strict=True))
    return Path(np.array([0.0, 1.0]), load, movement, frame, frame, probes)


def _modes(loading: Loading, step: Buckle) -> Modes:
    buckling = Buckling(Prestress.of(loading), holds=step.holds)
    factors, modes = buckling.all_lowest(step.modes)
    shapes = np.array([mode_shape(buckling, mode)[0] for mode in modes])
    largest = np.linalg.norm(shapes[:, loading.shell.model.mesh.is_in_wall], axis=2).max(axis=1)
    return Modes(factors, shapes / largest[:, None, None])


def _followed(trace: Trace, is_done: Callable[[Trace], bool]) -> Trace:
    try:
        trace.advance()
        while not (trace.has_ended or is_done(trace)):
            trace.advance()
    except Stalled:
        trace.is_stalled = True
    return trace


def _collapse(loading: Loading, step: Collapse, gauge: Gauge, effort: Effort) -> Trace:
    def is_done(trace: Trace) -> bool:
        is_shown = gauge.has_peaked(trace, PEAK_ALONE) if effort.is_for_peak_alone else gauge.is_done(trace)
        return is_shown or trace.peak.resistance > effort.ceiling or gauge.is_too_deformed(trace.points[-1])

    if step.arc_length:
        return _followed(ArcLengthTrace(loading, gauge, effort.settings, effort.deadline), is_done)
    return _followed(CollapseTrace(loading, gauge, effort.settings, effort.deadline, effort.guide), is_done)


def solve_steps(
    model: Model, effort: Effort = Effort(), gauge: GaugeMaker = LoadGauge, single: bool = False
) -> Solution:
    """Up to the end, or to a step that stalls. `single` is the precision of the tangent."""
    shell = Shell(model, single)
    solution, start = Solution(shell, []), Start.at_rest(shell)
    if model.settles and model.initial_stress is not None:
        start = settled(shell, model.steps[0].loads, effort.settings, effort.deadline)
    for step in model.steps:
        loading = Loading(shell, step.loads, start, isinstance(step, Collapse) and not step.arc_length)
        match step:
            case Linear():
                solution.steps.append(_linear(loading))
            case Buckle():
                try:
                    solution.steps.append(_modes(loading, step))
                except (Unsolvable, ArpackError) as error:
                    return solution._replace(fault=str(error))
            case Collapse():
                loading.close_gap(step.largest_factor or math.inf)
                solution.steps.append(_collapse(loading, step, gauge(loading, step), effort))
            case Static():
                loading.close_gap(1.0)
                trace = StaticTrace(loading, step.increments, effort.settings, effort.deadline)
                solution.steps.append(_followed(trace, lambda _: False))
                if trace.is_stalled:
                    break
                start = loading.end(trace.points[-1].state)
    return solution
