"""Following a load path through its peak, by driving the movement that the loads do work on.

Steps are sized by how far the load and the wall's bending depart from a straight-line prediction. A step that
may have passed over a higher load is taken again in smaller parts. Where the true path snaps back, the model
drops at fixed displacement to the stable branch below, as it would in a stiff testing machine.

A like model that has been solved can lend its steps, which saves those that it had to take again.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solvers.kernels.lanes import Array
from solvers.model import Contact
from solvers.shell.element import BENDING
from solvers.shell.shell import History
from solvers.steps.equilibrium import Equilibrium, Guess
from solvers.steps.loading import Loading, elastic_response
from solvers.steps.trace import NEAR_PEAK, Gauge, Point, Settings, Stalled, Trace

_FIRST_STEP = 0.5  # of the reference load
_GUIDED = 1.5  # times the step that it would take alone: the longest that it takes from a guide
_WORST_DEPARTURE = 4  # over that aimed at, with which a step is still kept
# Of the reference load. Below it, a departure is measured against this and not against the load itself: a
# member that yields from the start leaves its elastic line by the same share however short the step.
_LOW_LOAD = 0.25
_WITH_CONTACT = 4  # times the factorisations for a step, since each can settle only some of the pairs
_PAST_LIMIT = 1.02  # the most by which a rising path may overstep its limit


class _Rates(NamedTuple):
    """For a unit of the parameter."""

    unknowns: Array
    strains: Array


class _Converged(NamedTuple):
    """What is needed to step on from an accepted point."""

    history: History
    strains: Array
    rates: _Rates | None  # None after a snap, when the last step predicts nothing
    slope: float


class CollapseTrace(Trace):
    def __init__(
        self, loading: Loading, gauge: Gauge, settings: Settings, deadline: float, guide: Sequence[float] = ()
    ) -> None:
        """`guide` has the steps of a like model. They are taken while they suit, and the path rises."""
        loading.return_to_start()
        super().__init__(loading, gauge)
        at_start, strains, self.settings = loading.load, self.shell.response.strains.copy(), settings
        before = gauge.read(loading.start.state, 0.0, at_start)[1]
        rate, size, state = elastic_response(loading)
        self.starts_in_single = self.shell.equations.matrix.single
        slope = (gauge.read(state, size, loading.load)[1] - before) / size
        stiffness = (loading.load - at_start) / size
        self.reference_parameter = gauge.reference / slope
        self._least_scale = _LOW_LOAD * gauge.reference
        self._tolerance = settings.tolerance / gauge.strictness * stiffness * self.reference_parameter**2
        self.equilibrium = Equilibrium(loading, self._tolerance, settings.reuse, deadline)
        # Walls that touch at rest may part at once, so the first tangent predicts nothing.
        touches = any(isinstance(each, Contact) for each in self.shell.model.connectors)
        self._factorisations = settings.factorisations * (_WITH_CONTACT if touches else 1)
        rates = _Rates(rate, (self.shell.response.strains - strains) / size)
        self._converged = [_Converged(self.shell.history, strains, None if touches else rates, slope)]
        self._small_strain = 0.5 * min(
            each.material.fy / each.material.E for each in self.shell.model.sections
        )
        self._step, self._guide = _FIRST_STEP * self.reference_parameter, list(guide)
        self._cap, self._capped_until = math.inf, 0.0
        self._attempts = 0

    @property
    def iterations(self) -> int:
        return self.equilibrium.iterations

    def advance(self) -> None:
        """Add one point to the path, replacing the last if that brackets the peak better."""
        while not self._attempt():
            pass

    def _attempt(self) -> bool:
        last, converged = self.points[-1], self._converged[-1]
        size = min(self._step, self._cap if last.parameter < self._capped_until else math.inf)
        if self._guide:
            size = self._guide.pop(0)
        left = self.gauge.last_parameter - last.parameter
        size = left if left < 1.01 * size else size
        self._attempts += 1
        if self._attempts > self.settings.most_steps or size < min(1e-7 * self.reference_parameter, left):
            raise Stalled
        fine = self._is_fine(size)
        self.shell.history = converged.history
        guess, may_snap = self._guess(size), fine or last.unstable or converged.rates is None
        effort = self.settings.most_factorisations if fine else self._factorisations
        self.equilibrium.tolerance = self._tolerance_at(last.parameter + size)
        trial = self.equilibrium.solve(last.state, guess, last.parameter + size, effort, may_snap)
        if trial is None:
            return self._shorten(size, 0.45)
        point = self.point_at(last.parameter + size, last.parameter + size, trial.unstable)
        departure = self._departure(point, size)
        if not fine and departure > _WORST_DEPARTURE:
            return self._shorten(size, 0.45)
        if not fine and self._hides_peak(point, size):
            return self._shorten(size, 0.45)
        if self._last_step_hid_peak(point, size):
            self._converged.pop()
            retaken = self.points.pop().parameter - self.points[-1].parameter
            self.peak = max(self.points, key=lambda point: point.resistance)
            self.used = self.gauge.usage(self.points[-1].state)
            return self._shorten(retaken, 0.4)
        used = self.gauge.usage(point.state)
        if used >= 1 and point.resistance > last.resistance:
            if self.is_past_limit:
                self.has_ended = True
                return True
            if used > _PAST_LIMIT and size > 1e-3 * last.parameter:
                return self._shorten(size, max(0.2, ((1 + _PAST_LIMIT) / 2 - self.used) / (used - self.used)))
            self.has_ended = True
        self.used = used
        snapped = departure > 10 and point.resistance < 0.98 * last.resistance
        strains = self.shell.response.strains.copy()
        rates = None if snapped else _Rates(trial.step / size, (strains - converged.strains) / size)
        slope = 0.0 if snapped else (point.resistance - last.resistance) / size
        self.accept(point)
        self._converged = [*self._converged[-2:], _Converged(self.shell.history, strains, rates, slope)]
        growth = min(max(0.9 / math.sqrt(departure + 1e-9), 0.6), 2.0)
        self._step = min(size * growth, self.settings.longest * (self.reference_parameter + point.parameter))
        if snapped:
            self._step, self._capped_until = 0.02 * point.parameter, 0.0
        if self._guide and (point is not self.peak or self._guide[0] > _GUIDED * self._step):
            self._guide = []
        return True

    def visits_near_peak(self) -> Iterator[None]:
        """Evaluate the model at its first point near the peak, then where that step only just came near."""
        level = NEAR_PEAK * self.peak.resistance
        before, point = next(pair for pair in pairwise(self.points) if pair[1].resistance >= level)
        self.revisit(point)
        yield
        overshoot = (point.resistance - level) / (point.resistance - before.resistance)
        back = overshoot * (point.parameter - before.parameter)
        self.revisit(before._replace(history=point.history))
        onward = Guess((point.parameter - before.parameter - back) * self._tangent_rate())
        if self.equilibrium.solve(before.state, onward, point.parameter - back, self.settings.factorisations):
            yield

    def _tangent_rate(self) -> Array:
        """The movement for a unit of the parameter, from the state last evaluated."""
        return self.loading.rate(self.loading.factorise().matrix)

    def _tolerance_at(self, parameter: float) -> float:
        """At a low load it shrinks with the work done, or an error in the reactions could pass for a fall."""
        return self._tolerance * min(1.0, parameter / (_LOW_LOAD * self.reference_parameter)) ** 2

    def _shorten(self, size: float, factor: float) -> bool:
        """Hold steps to a part of this one until it has been crossed."""
        self._step = self._cap = size * factor
        self._guide = []
        self._capped_until = self.points[-1].parameter + 0.99 * size
        return False

    def _is_fine(self, size: float) -> bool:
        """Whether a step is too short to hide a peak, so that nothing is gained by shortening it."""
        last, peak = self.points[-1], self.peak.resistance
        hidden = last.resistance + max(self._converged[-1].slope, 0.0) * size - peak
        return hidden < self.settings.peak_resolution * peak and size <= 0.0201 * last.parameter

    def _guess(self, size: float) -> Guess:
        """By a parabola where the path is smooth: a straight line would stretch any part that turns."""
        last, (_, strains, rates, _) = self.points[-1], self._converged[-1]
        if rates is None:
            self.loading.residual(last.state, last.parameter)
            return Guess(size * self._tangent_rate())
        if len(self._converged) == 3 and (earlier := self._converged[-2].rates):
            second, first = (last.parameter - point.parameter for point in self.points[-2:-4:-1])
            onward, change = (size + second) / first, rates.unknowns - earlier.unknowns
            if onward**2 * (change @ change) < self.settings.smooth**2 * (rates.unknowns @ rates.unknowns):
                strain_rates = rates.strains + onward * (rates.strains - earlier.strains)
                rates = _Rates(rates.unknowns + onward * change, strain_rates)
        return Guess(size * rates.unknowns, strains + size * rates.strains)

    def _departure(self, point: Point, size: float) -> float:
        """How far a step strayed from its prediction, over how far it should."""
        last, converged, settings = self.points[-1], self._converged[-1], self.settings
        if converged.rates is None:
            return 0.5
        peak = max(self.peak.resistance, point.resistance)
        load = abs(point.resistance - last.resistance - converged.slope * size) / max(peak, self._least_scale)
        now, before, rate = (
            each[:, BENDING : BENDING + 3]
            for each in (self.shell.response.strains, converged.strains, converged.rates.strains)
        )
        to_face = self.shell.elements.thickness[:, None] / 2
        strayed = np.abs(to_face * (now - before - size * rate)).max()
        wall = strayed / (self._small_strain + np.abs(to_face * now).max())
        falling = 2.0 if last.resistance < 0.99 * peak else 1.0
        return float(
            max(load / settings.load_departure, wall / (settings.bending_departure * self.gauge.leeway))
            / falling
        )

    def _hides_peak(self, point: Point, size: float) -> bool:
        """The path is concave near a peak, so it lies under the line of the step before."""
        last, peak = self.points[-1], self.peak.resistance
        predicted = last.resistance + self._converged[-1].slope * size
        allowed = self.settings.peak_resolution * peak
        smooth = predicted - point.resistance < 3 * allowed  # then the peak is under a quarter of that higher
        return point.resistance < peak and predicted > peak + allowed and not smooth

    def _last_step_hid_peak(self, point: Point, size: float) -> bool:
        """It also lies under the line of the step after."""
        last = self.points[-1]
        if len(self._converged) < 2 or last is not self.peak or point.resistance >= last.resistance:
            return False
        before, during = self._converged[-2].slope, self._converged[-1].slope
        after = (point.resistance - last.resistance) / size
        length = last.parameter - self.points[-2].parameter
        if before <= during:
            return False
        hidden = -after * length * (before - during) / (before - after)
        return hidden > 1.5 * self.settings.peak_resolution * last.resistance
