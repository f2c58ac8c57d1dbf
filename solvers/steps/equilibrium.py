"""Finding equilibrium at one value of the load parameter, by descending the step's potential energy.

A factored tangent is reused for several iterations, with BFGS updates (Matthies and Strang 1979). Its pivots
are made positive, so every direction leads downhill: where the path snaps, it lands on a stable branch.

A guessed step that turns a thin wall also stretches it, and would make it yield or buckle. So the first
correction starts from the strains that are expected, as in the mixed Newton method of Magisano, Leonetti and
Garcea (2017).
"""

import time
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import daxpy, ddot

from solvers.kernels.lanes import Array
from solvers.linalg.bordered import Bordered
from solvers.linalg.symmetric import Symmetric
from solvers.shell.nodes import State
from solvers.steps.loading import Loading

LARGEST_ROTATION = 0.25  # radians, in one iteration
NUDGES = (
    0.002,
    0.02,
)  # largest rotations, in radians, of the pushes that move a state off an unstable branch
_SEARCH_TOLERANCE = 0.85  # the share of the slope that may remain at the end of a line search
_STIFFENING = 0.8  # fibres unload along a line, so its lowest point lies beyond that of false position


class OutOfTime(Exception):
    """The deadline has passed."""


class Guess(NamedTuple):
    step: Array
    strains: Array | None = None  # that are expected at its end


class Trial(NamedTuple):
    state: State
    step: Array  # from the last accepted state
    residual: Array
    unstable: bool = False  # in equilibrium, but no nudge led to a stable state


class QuasiNewton:
    """The inverse of a factored tangent, with the updates since (Nocedal and Wright 2006, algorithm 7.4)."""

    def __init__(self, matrix: Symmetric | Bordered) -> None:
        self.matrix = matrix
        self.pairs: list[tuple[Array, Array, float]] = []

    def update(self, move: Array, force_change: Array) -> None:
        curvature = ddot(move, force_change)
        if curvature > 0:
            self.pairs.append((move, force_change, 1 / curvature))

    def direction(self, residual: Array, least: float) -> tuple[float, Array | None]:
        """The energy that a step would release, and the step unless that is under `least`."""
        weights, energy, residual = [], 0.0, residual.copy() if self.pairs else residual
        for move, change, scale in reversed(self.pairs):
            weights.append(scale * ddot(move, residual))
            residual, energy = daxpy(change, residual, a=-weights[-1]), energy + weights[-1] ** 2 / scale
        own, half_solved = self.matrix.downhill_energy(residual)
        if energy + own < least:
            return energy + own, None
        direction = self.matrix.backward(half_solved)
        for (move, change, scale), weight in zip(self.pairs, reversed(weights), strict=True):
            direction = daxpy(move, direction, a=weight - scale * ddot(change, direction))
        return energy + own, direction


class Equilibrium:
    """`tolerance` is on the energy that a further Newton step would release."""

    def __init__(self, loading: Loading, tolerance: float, reuse: int, deadline: float) -> None:
        self.loading, self.tolerance, self.reuse, self.deadline = loading, tolerance, reuse, deadline
        rotations = loading.shell.equations.links.equations[:, 3:].ravel()
        self._rotations = rotations[rotations >= 0]
        self._thickness = min(section.thickness for section in loading.shell.model.sections)
        self._parameter, self._noise = 0.0, loading.shell.rounding_energy()
        self.iterations = 0

    def solve(
        self, start: State, guess: Guess, parameter: float, factorisations: int, may_snap: bool = True
    ) -> Trial | None:
        """The state in equilibrium near a guess. None if that takes too many factorisations, or a snap."""
        self._parameter, state = parameter, self.loading.shell.moved(start, guess.step)
        trial = Trial(state, guess.step, self.loading.residual(state, parameter, guess.strains))
        nudges, settled = [] if self.loading.shell.model.is_first_order else list(NUDGES), False
        for count in range(factorisations):
            if not np.isfinite(trial.residual).all():
                return None
            matrix, unstable = self.loading.factorise(checked=settled)
            if unstable and not may_snap:
                return None
            if settled and not (unstable and nudges):
                return trial._replace(unstable=unstable > 0)
            if settled:
                trial = self._nudged(trial, matrix, nudges.pop(0))
            trial, settled = self._iterate(trial, QuasiNewton(matrix), count > 0 or guess.strains is None)
            if settled and not unstable:
                return trial
        return None

    def _iterate(self, trial: Trial, inverse: QuasiNewton, is_exact: bool) -> tuple[Trial, bool]:
        """Until converged, or until the factor has gone stale. One that overshot will do so again.

        Only a residual that `is_exact`, and not one from expected strains, can show that it has converged.
        """
        first, length = np.inf, 1.0
        for count in range(self.reuse + 1):
            if time.monotonic() > self.deadline:
                raise OutOfTime
            least = max(self.tolerance, self._noise) if is_exact or count else 0.0
            energy, direction = inverse.direction(trial.residual, least)
            if direction is None:
                return trial, True
            first = energy if count == 0 else first
            if count == self.reuse or not energy <= first * 0.5 ** (count - 2):
                break
            self.iterations += 1
            moved, length = self._search(trial, direction, energy, min(1.0, 1.5 * length))
            inverse.update(length * direction, trial.residual - moved.residual)
            trial = moved
        return trial, False

    def _moved(self, trial: Trial, move: Array) -> Trial:
        state = self.loading.shell.moved(trial.state, move)
        return Trial(state, trial.step + move, self.loading.residual(state, self._parameter))

    def _largest_rotation(self, move: Array) -> float:
        return float(np.abs(move[self._rotations]).max(initial=1e-300))

    def _search(self, trial: Trial, direction: Array, slope: float, length: float) -> tuple[Trial, float]:
        """Near the lowest energy along a line, found from its slope by false position."""
        longest = LARGEST_ROTATION / self._largest_rotation(direction)
        length, near, near_slope, far, far_slope = min(length, longest), 0.0, slope, np.inf, 0.0
        for _ in range(6):
            tried, moved = length, self._moved(trial, length * direction)
            remaining = float(direction @ moved.residual)
            if abs(remaining) < _SEARCH_TOLERANCE * slope or (remaining > 0 and length >= longest):
                break
            if remaining > 0:
                near, near_slope = length, remaining
            else:
                far, far_slope = length, remaining if np.isfinite(remaining) else -np.inf
            share = (near_slope / (near_slope - far_slope)) ** _STIFFENING
            share = min(max(share, 0.2 if near else 0.01), 0.8)
            length = min(3 * length, longest) if far == np.inf else near + share * (far - near)
        return moved, tried

    def _nudged(self, trial: Trial, matrix: Symmetric | Bordered, rotation: float) -> Trial:
        direction = matrix.unstable_direction()
        size = min(rotation / self._largest_rotation(direction), 10 * rotation * self._thickness)
        return self._moved(trial, np.copysign(size, direction @ trial.residual) * direction)
