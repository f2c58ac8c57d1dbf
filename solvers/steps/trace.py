"""A path as it is being followed, and what is read along it."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.model import Frame, Movement, Path
from solvers.model.freedoms import ROTATION, TRANSLATION, direction
from solvers.shell.nodes import Nodes, State
from solvers.shell.shell import History
from solvers.shell.stresses import fibres
from solvers.steps.loading import Loading

NEAR_PEAK = 0.99  # of it
FALL = 0.05  # of the peak: the drop that shows that it has been passed
LEAST_FALL = 0.01  # and that which marks it on a path that ends early
STRAIGHT = 0.01  # a path is so while its secant has changed by less


@dataclass(frozen=True)
class Settings:
    load_departure: float = 0.016  # from the predicted load, as a share of the peak so far
    bending_departure: float = 0.05  # from the predicted bending strain, as a share of its largest value
    longest: float = 0.12  # step, as a share of the travel so far and the reference load's together
    peak_resolution: float = 0.002  # the share of the peak that a step may hide
    tolerance: float = 1e-6  # on energy, as a share of the reference load's elastic work
    smooth: float = 0.6  # the largest change of rate, as a share of it, that is extrapolated
    reuse: int = 10  # iterations on one factorisation
    factorisations: int = 5  # factorisations for a step that could be shortened instead
    most_factorisations: int = 150  # and for one that could not
    most_steps: int = 600


class Stalled(Exception):
    """The path could not be followed further."""


class Point(NamedTuple):
    parameter: float
    deformation: float
    resistance: float
    state: State
    unstable: bool = False
    history: History | None = None  # the plastic history that its step began with; kept only near the peak
    factor: float = 0.0  # on the step's loads
    probes: tuple[float, ...] = ()


def movement_read(probe: Movement, nodes: Nodes, state: State) -> float:
    moved = nodes.movements(state, nodes.mesh.nodes(probe.nodes))
    return float(moved.mean(axis=0) @ direction(probe.freedom, probe.axes).weights)


class Gauge(ABC):
    """Reads a path, and says when it has gone far enough."""

    strictness = 1.0  # on the tolerance of equilibrium
    leeway = 1.0  # on the departure that a step may make from the predicted bending of the walls
    last_parameter = math.inf  # which no step oversteps

    @property
    @abstractmethod
    def reference(self) -> float:
        """The resistance at which the response is expected to stop being linear."""

    def read(self, state: State, movement: float, load: float) -> tuple[float, float]:
        """The deformation and the resistance, from the load and the movement that it does work on."""
        return movement, load

    def usage(self, state: State) -> float:
        """A deformation over its limit. Beyond that limit the path may fall, and not rise."""
        return 0.0

    def highest(self, trace: "Trace") -> float:
        """The resistance that counts as the path's peak."""
        return trace.peak.resistance

    @abstractmethod
    def has_peaked(self, trace: "Trace", fall: float) -> bool:
        """Whether the path has dropped by this share of a peak that it will not pass again."""

    @abstractmethod
    def is_done(self, trace: "Trace") -> bool:
        """Whether the path has shown its peak, and all else that the results need."""

    @abstractmethod
    def is_too_deformed(self, point: Point) -> bool:
        """Whether the model has lost its meaning."""


class Trace(ABC):
    """The shell has been evaluated at the start of the step."""

    starts_in_single = True  # unless its first tangent was found to need double precision

    def __init__(self, loading: Loading, gauge: Gauge) -> None:
        self.loading, self.shell, self.gauge = loading, loading.shell, gauge
        start = loading.start
        resistance = loading.load if start.moves else 0.0
        travel, factor = loading.free_travel, loading.free_travel / loading.scale
        self.points = [
            Point(travel, travel, resistance, start.state, False, start.history, factor, self._probes())
        ]
        self.peak = self.points[0]
        self.used = 0.0  # of the gauge's limit
        self.has_ended = False  # as it would rise beyond that limit
        self.is_stalled = False

    @abstractmethod
    def advance(self) -> None:
        """Add one point to the path, or raise Stalled."""

    @property
    @abstractmethod
    def iterations(self) -> int: ...

    @property
    def is_past_limit(self) -> bool:
        return self.used >= 1

    @property
    def fall(self) -> float:
        """Of the last point, below the peak."""
        return 1 - self.points[-1].resistance / (self.peak.resistance or math.nan)

    @property
    def has_peak(self) -> bool:
        """Whether the path has fallen from it, or has reached the gauge's limit."""
        return self.is_past_limit or self.fall > (FALL if self.is_stalled else LEAST_FALL)

    @property
    def peak_index(self) -> int:
        return int(np.argmax([point.resistance for point in self.points]))

    @property
    def unstable_steps(self) -> int:
        """Before the peak."""
        return sum(point.unstable for point in self.points[: self.peak_index])

    @property
    def straight_steps(self) -> int:
        """How many it takes from its start before it bends."""
        parameter, resistance = np.array([(point.parameter, point.resistance) for point in self.points]).T
        secant = (resistance[1:] - resistance[0]) / (parameter[1:] - parameter[0])
        return int(np.cumprod(np.abs(secant / secant[:1] - 1) < STRAIGHT).sum())

    def _probes(self) -> tuple[float, ...]:
        """At the state last evaluated."""
        shell, readings = self.shell, []
        for probe in shell.model.probes.values():
            points = shell.nodes.mesh.nodes(probe.nodes)
            weights = direction(probe.freedom, probe.axes).weights
            if isinstance(probe, Movement):
                readings.append(movement_read(probe, shell.nodes, shell.state))
            else:
                owners = np.unique(shell.nodes.owner[points])
                reactions, places = self.loading.reactions()[owners], shell.state.position[owners]
                reactions[:, ROTATION] += np.cross(places - places.mean(axis=0), reactions[:, TRANSLATION])
                readings.append(float(reactions.sum(axis=0) @ weights))
        return tuple(readings)

    def point_at(self, parameter: float, movement: float, unstable: bool = False) -> Point:
        """Of the state last evaluated."""
        shell, loading = self.shell, self.loading
        readings = self.gauge.read(shell.state, movement, loading.load)
        return Point(
            parameter, *readings, shell.state, unstable, shell.history, loading.factor, self._probes()
        )

    def accept(self, point: Point) -> None:
        """It is the state last evaluated. The last few points, and so the peak, may yet be taken back."""
        self.shell.take_history()
        self.points.append(point)
        self.peak = point if point.resistance > self.peak.resistance else self.peak
        highest = max((each.resistance for each in self.points[:-2]), default=0.0)
        for index, each in enumerate(self.points[:-2]):
            if each.history is not None and each.resistance < NEAR_PEAK * highest:
                self.points[index] = each._replace(history=None)

    def revisit(self, point: Point) -> None:
        """Evaluate the model again at a point near the peak, as it was when the point was reached."""
        assert point.history is not None
        self.shell.history = point.history
        self.shell.internal_force(point.state)
        self.loading.factor = point.factor

    def frame(self, point: Point) -> Frame:
        """Only the points near the peak, and the last, keep the history that this needs."""
        self.revisit(point)
        (stress, plastic_strain), count = fibres(self.shell), len(self.shell.nodes.owner)
        faces, moved = [0, stress.shape[1] // 2, -1], point.state.position - self.shell.initial.position
        return Frame(
            point.factor,
            moved[:count],
            stress[:, faces],
            plastic_strain[:, faces],
            self.shell.fastener_forces,
        )

    def path(self) -> Path:
        factor, load, movement = np.array([(p.factor, p.resistance, p.deformation) for p in self.points]).T
        probes = dict(zip(self.shell.model.probes, np.array([p.probes for p in self.points]).T, strict=True))
        return Path(factor, load, movement, self.frame(self.peak), self.frame(self.points[-1]), probes)
