"""Applying a step's loads in full, in increments that are short where the path turns."""

from collections.abc import Sequence

import numpy as np

from solvers.model.loads import Load
from solvers.shell.shell import Shell
from solvers.steps.equilibrium import Equilibrium, Guess
from solvers.steps.gauge import LoadGauge
from solvers.steps.loading import Loading, Start, Unsolvable, elastic_response
from solvers.steps.trace import Settings, Stalled, Trace

DEPARTURE = 0.1  # of an increment, from its straight prediction: what is aimed at
SHORTEST = 1e-4  # increment, as a share of the loads
SNAP = 0.1  # of all the movement so far: what the shortest increment moves only if the model snaps
_TIGHTER = 1e-3  # than a collapse path's tolerance, since later steps start from this one's end


def settled(shell: Shell, loads: Sequence[Load], settings: Settings, deadline: float) -> Start:
    """In equilibrium under the initial stress alone. `loads` are the first step's, whose moves hold."""
    model, start = shell.model, Start(shell.initial, shell.history, 0 * shell.nodal_force)
    assert model.initial_stress is not None
    volume = np.linalg.norm(model.mesh.area_vectors, axis=1) * model.by_element("thickness")
    work = float(volume / model.elasticity[0] @ (model.initial_stress**2).sum(axis=(2, 3)).mean(axis=1))
    tolerance = _TIGHTER * settings.tolerance * work
    equilibrium = Equilibrium(Loading(shell, loads, start), tolerance, settings.reuse, deadline)
    trial = equilibrium.solve(
        start.state, Guess(np.zeros(shell.equations.count)), 0.0, settings.most_factorisations
    )
    if trial is None:
        raise Unsolvable("no equilibrium was found under the initial stress")
    return start._replace(state=trial.state, history=shell.take_history())


class StaticTrace(Trace):
    def __init__(self, loading: Loading, increments: int, settings: Settings, deadline: float) -> None:
        gauge, self._rate = LoadGauge(loading), elastic_response(loading).rate
        loading.return_to_start()
        super().__init__(loading, gauge)
        self._stops = list(np.linspace(loading.scale, loading.free_travel, increments, endpoint=False))
        self._size, self._settings = min(gauge.reference_parameter, loading.scale), settings
        work = abs(gauge.reference_work) * (self._size / gauge.reference_parameter) ** 2
        self._equilibrium = Equilibrium(
            loading, _TIGHTER * settings.tolerance * work, settings.reuse, deadline
        )
        self._travel = np.zeros_like(self._rate)
        self.snapped_at: float | None = None  # the factor at which it first jumped

    @property
    def iterations(self) -> int:
        return self._equilibrium.iterations

    def advance(self) -> None:
        last, loading, settings = self.points[-1], self.loading, self._settings
        while True:
            is_shortest, left = self._size <= SHORTEST * loading.scale, self._stops[-1] - last.parameter
            size = left if left < 1.2 * self._size else self._size
            effort = settings.most_factorisations if is_shortest else 2 * settings.factorisations
            trial = self._equilibrium.solve(
                last.state, Guess(size * self._rate), last.parameter + size, effort
            )
            departure = (
                np.linalg.norm(trial.step - size * self._rate) / np.linalg.norm(trial.step)
                if trial
                else np.inf
            )
            if trial and (departure < 3 * DEPARTURE or is_shortest):
                break
            if is_shortest or len(self.points) > settings.most_steps:
                raise Stalled
            self._size = size / 3
        if is_shortest and np.linalg.norm(trial.step) > SNAP * np.linalg.norm(self._travel):
            self.snapped_at = self.snapped_at or last.factor
        parameter = self._stops.pop() if size == left else last.parameter + size
        self.accept(
            self.point_at(parameter, last.deformation + loading.movement(trial.step, size), trial.unstable)
        )
        self._rate = trial.step / size
        self._travel = self._travel + trial.step
        self.has_ended = not self._stops
        self._size = max(self._size, size) * float(np.clip(DEPARTURE / (departure + 1e-9), 0.6, 2.0))
