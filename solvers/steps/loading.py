"""What pushes a model in one step: moves and forces, both in proportion to one parameter."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.kernels.lanes import Array
from solvers.linalg.bordered import Bordered
from solvers.linalg.symmetric import RIGID, Symmetric
from solvers.model import Move
from solvers.model.loads import Load, load_size
from solvers.shell.applied import Applied
from solvers.shell.nodes import State
from solvers.shell.shell import History, Shell

SINGULAR = 2e-15  # the least eigenvalue, of a matrix with a unit diagonal, that rounding alone could give
MECHANISM = "the model can move without straining: a support or a joint is missing"


class Unsolvable(ArithmeticError):
    """Says why."""


class Start(NamedTuple):
    """What the steps so far have left."""

    state: State
    history: History
    # The unloaded state is in equilibrium by definition: any nodal force that it leaves over stays on it.
    left_over: Array
    applied: Applied | None = None
    moves: tuple[Move, ...] = ()

    @classmethod
    def at_rest(cls, shell: Shell) -> "Start":
        shell.internal_force(shell.initial)
        return cls(shell.initial, shell.history, shell.nodal_force.copy())


class Tangent(NamedTuple):
    """Factored."""

    matrix: Symmetric | Bordered
    unstable: int  # its count of negative eigenvalues


def _from_start(move: Move, shell: Shell, state: State) -> Move:
    """With amounts that are measured from this state."""
    if not move.is_total:
        return move
    mesh = shell.nodes.mesh
    so_far = shell.nodes.movements(state, mesh.nodes(move.nodes))
    left = [amounts - so_far @ direction.weights for direction, amounts in move.parts(mesh)]
    return replace(move, amounts=np.transpose(left), is_total=False)


class Loading:
    """The loads are scaled to a `load_size` of one.

    The parameter is the amount of them. With `drives_movement` it is the movement that the forces do work on
    instead, which goes on rising as they pass their peak.
    """

    def __init__(
        self, shell: Shell, loads: Sequence[Load], start: Start | None = None, drives_movement: bool = False
    ) -> None:
        self.shell, self.start, equations = shell, start or Start.at_rest(shell), shell.equations
        loads = [
            _from_start(each, shell, self.start.state) if isinstance(each, Move) else each for each in loads
        ]
        moves = [load for load in loads if isinstance(load, Move)]
        self.moves = (*self.start.moves, *moves)  # all that hold in this step
        self._held, self._driven = equations.rows(self.moves), np.zeros(equations.count)
        if moves:
            self._driven[self._held] = equations.vector(shell.nodes.amounts(moves))[self._held]
        self.applied = Applied.of(shell.nodes, loads) if len(moves) < len(loads) else None
        self.scale = load_size(loads, shell.nodes.mesh).amount
        if not self.scale:
            raise Unsolvable("the loads of a step are all zero")
        self._driven /= self.scale
        self._at_rest = shell.gathered(shell.initial, self.start.left_over)
        self._turns = any(
            each and not each.is_steady(shell.nodes) for each in (self.applied, self.start.applied)
        )
        self._force = self._unit_force(self.start.state)
        self._is_bordered = drives_movement and bool(self.applied)
        if not (self._driven.any() or (self._force is not None and self._force.any())):
            raise Unsolvable("the loads of a step all act on supports")
        if (
            self._is_bordered
            and self._force is not None
            and not self._turns
            and np.count_nonzero(self._force) == 1
        ):
            self._held = np.append(
                self._held, row := np.flatnonzero(self._force)
            )  # one force: drive its freedom
            self._driven[row], self._force, self._is_bordered = 1 / self._force[row], None, False
        self._measure = self._force  # a movement, on which the work of the forces tells their amount
        # How all the unknowns follow the driven ones. A very stiff constraint that is a little out of balance
        # puts a large error in a reaction, and none in the work done on this.
        self._following: Array | None = None
        self.load = self.factor = 0.0  # at the state last evaluated
        self.free_travel = 0.0  # the parameter at `start`
        self._first_rate: Array | None = None

    def _unit_force(self, state: State) -> Array | None:
        if self.applied is None:
            return None
        force = self.shell.gathered(state, self.applied.on_nodes(self.shell.nodes, state)) / self.scale
        force[self._held] = 0.0
        return force

    def residual(self, state: State, parameter: float, expected: Array | None = None) -> Array:
        """The out-of-balance force on the free unknowns. `expected` is as for `Shell.internal_force`."""
        shell = self.shell
        residual = self._at_rest - shell.internal_force(state, expected)
        if self.start.applied:
            residual += shell.gathered(state, self.start.applied.on_nodes(shell.nodes, state))
        self.load = -float(residual[self._held] @ self._driven[self._held])
        if self._following is not None:
            self.load = -float(residual @ self._following)
        residual[self._held] = 0.0
        if self._force is not None:
            force = self._force = self._unit_force(state) if self._turns else self._force
            assert force is not None and self._measure is not None
            self.load = (
                -float(self._measure @ residual / (self._measure @ force)) if self._is_bordered else parameter
            )
            residual += self.load * force
        self.factor = (self.load if self.applied else parameter) / self.scale
        return residual

    def movement(self, step: Array, rise: float) -> float:
        """That the loads do work on, in a step with this rise of the parameter."""
        return rise if self._force is None or self._is_bordered else float(self._force @ step)

    def all_applied(self, factor: float) -> Applied | None:
        earlier, own = self.start.applied, self.applied
        return earlier if own is None else earlier.plus(factor, own) if earlier else own.plus(factor - 1, own)

    def factorise(self, checked: bool = False) -> Tangent:
        """At the state last evaluated."""
        applied = self.all_applied(self.factor) if self._turns else None
        matrix, unstable = self.shell.factored(self._held, applied=applied, checked=checked)
        if self._force is None and self.shell.nodes.has_stiff_constraints:
            self._following = self.rate(matrix)
        if not self._is_bordered or self._force is None:
            return Tangent(matrix, unstable)
        bordered = Bordered(matrix, self._force)
        self._measure = bordered.rate()
        return Tangent(bordered, bordered.unstable)

    @property
    def pattern(self) -> Array:
        """The right-hand side that gives the model's movement for a unit rise of the parameter."""
        return RIGID * self._driven + (0.0 if self._force is None else self._force)

    def rate(self, matrix: Symmetric | Bordered) -> Array:
        """The movement for a unit rise of the parameter."""
        return matrix.rate() if isinstance(matrix, Bordered) else matrix.solve_downhill(self.pattern)

    def first_rate(self) -> Array:
        """That at the start. It is found once."""
        if self._first_rate is None:
            self.return_to_start()
            matrix, own = self.factorise(checked=True).matrix, self.shell.equations.matrix
            if not (own.single or own.least_eigenvalue() > SINGULAR):
                raise Unsolvable(MECHANISM)
            self._first_rate = self.rate(matrix)
        return self._first_rate

    def return_to_start(self) -> None:
        self.shell.history = self.start.history
        self.residual(self.start.state, self.free_travel)

    def close_gap(self, most_factor: float) -> None:
        """Start where a driven body first touches the walls, if until then it moves none of them."""
        shell, before = self.shell, self.start.state
        if self.applied or shell.gaps(before) is None:
            return
        rate, size, after = elastic_response(self)
        moved = np.abs(after.position - before.position)[shell.nodes.is_wall_node & (shell.nodes.body < 0)]
        if moved.max(initial=0.0) > 1e-6 * size * np.abs(rate).max():
            return
        gaps, closed = shell.gaps(before), shell.gaps(after)
        assert gaps is not None and closed is not None
        closing = (gaps - closed) / size
        travel = (gaps[closing > 1e-6] / closing[closing > 1e-6]).min(initial=np.inf) + 1e-6 * size
        if not travel < most_factor * self.scale:
            raise Unsolvable("what a step moves does not touch the walls, so it loads nothing")
        self.start, self.free_travel = self.start._replace(state=shell.moved(before, travel * rate)), travel
        self._first_rate = None

    def reactions(self) -> Array:
        """As (point, freedom), at the state last evaluated."""
        shell, applied = self.shell, self.all_applied(self.factor)
        loads = applied.on_nodes(shell.nodes, shell.state) if applied else 0.0
        return shell.resultants(shell.nodal_force - self.start.left_over - loads)

    def end(self, state: State) -> Start:
        """For the next step, once the loads are on in full and their history is taken."""
        return Start(state, self.shell.history, self.start.left_over, self.all_applied(1.0), self.moves)


class Response(NamedTuple):
    """The start of a step's path."""

    rate: Array  # the movement for a unit of the parameter
    size: float  # a small rise of the parameter, at which the shell is left evaluated
    state: State  # there


def elastic_response(loading: Loading) -> Response:
    shell, rate = loading.shell, loading.first_rate()
    shell.history = loading.start.history
    size = 1e-6 * shell.model.movement_scale * shell.model.mesh.size / np.abs(rate).max()
    state = shell.moved(loading.start.state, size * rate)
    loading.residual(state, loading.free_travel + size)
    return Response(rate, size, state)
