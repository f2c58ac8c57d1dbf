"""A model made ready to solve: it can be moved, and asked for its forces and stiffness."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from solvers.kernels.lanes import WIDTH, Array, aligned_empty, aligned_zeros, by_item
from solvers.linalg.symmetric import Symmetric
from solvers.model import Fix, Model
from solvers.model.freedoms import ROTATION, TRANSLATION
from solvers.shell import assembly, motion, scatter
from solvers.shell.applied import Applied
from solvers.shell.constants import element_constants, hardening_segments, initial_history, simpson_layers
from solvers.shell.couplings import couplings_of
from solvers.shell.element import DIRECTOR, MEMBRANE, STRAINS
from solvers.shell.equations import Equations, point_ranks
from solvers.shell.interfaces import Interfaces
from solvers.shell.motion import BODY_DOFS, COUPLE, FORCE_ROWS, Indices
from solvers.shell.nodes import Nodes, State
from solvers.shell.springs import Springs, add_in_equations


class Factor(NamedTuple):
    matrix: Symmetric
    unstable: int  # its count of negative eigenvalues


class History(NamedTuple):
    """What a state owes to the path that led to it."""

    plastic: Array  # of each fibre
    slid: Array  # how far each pair in contact has


class Shell:
    """Holds the plastic history of the last accepted state, and the response of the last one evaluated."""

    def __init__(self, model: Model, single: bool = False) -> None:
        """`single` is the precision of the tangent, which only steers. Forces are always in double."""
        self.model, self.nodes = model, Nodes(model)
        self.initial = self.state = self.nodes.initial
        self.elements, self.layers = element_constants(model, self.nodes), simpson_layers(model)
        self._couplings = couplings_of(model, self.nodes)
        self._interfaces = Interfaces(model, self.nodes) if model.interfaces else None
        patterns = [self._couplings.pattern] if self._couplings else []
        patterns += [self._interfaces.matrix()] if self._interfaces else []
        self._springs = csr_array(vstack(patterns, "csr")) if patterns else None
        self._ranks = point_ranks(self.nodes, self._springs)
        self.equations = Equations(self.nodes, self._ranks, model.constraints_of(Fix), self._springs, single)
        self._hardening, first_segment = hardening_segments([each.material for each in model.sections])
        plastic = initial_history(model, self.layers, first_segment)
        self.history = History(plastic, self._interfaces.none_slid if self._interfaces else np.zeros((0, 2)))
        self.trial_history = self.history._replace(plastic=aligned_empty(*plastic.shape))
        rows = (STRAINS, STRAINS, assembly.WALL_ROWS)
        self.response = assembly.Response(*(aligned_zeros(len(plastic), count, WIDTH) for count in rows))
        self._scratch = assembly.new_scratch()
        self.nodal_force = np.zeros((len(self.nodes.point), FORCE_ROWS))

    def equations_under(self, fixes: Iterable[Fix]) -> Equations:
        """With these in place of the model's own."""
        return Equations(self.nodes, self._ranks, fixes, self._springs, self.equations.matrix.single)

    def rounding_energy(self) -> float:
        """About the most that the rounding of the nodes' positions can store. No tolerance can be finer."""
        stiffness = float(self.model.elasticity[0] @ self.model.by_element("thickness"))
        if self._couplings:
            rates = self._couplings.rates(self.initial)
            stiffness += float(np.sum(rates.data[rates.indices % BODY_DOFS < motion.TURN] ** 2))
        return 10 * stiffness * float(np.spacing(np.abs(self.initial.position).max())) ** 2

    def moved(self, state: State, step: Array) -> State:
        moved = State(np.empty_like(state.nodes), np.empty_like(state.bodies))
        motion.move(state.nodes, state.bodies, self.equations.links, step, moved.nodes, moved.bodies)
        return moved

    def gathered(self, state: State, nodal_force: Array) -> Array:
        """By equation."""
        force = np.zeros(self.equations.count)
        motion.gather_forces(state.nodes, state.bodies, self.equations.links, nodal_force, force)
        return force

    def _add_forces(self, forces: Array) -> None:
        self.nodal_force[:, TRANSLATION] += forces[:, TRANSLATION]
        self.nodal_force[:, COUPLE:] += forces[:, ROTATION]

    @property
    def fastener_forces(self) -> Array | None:
        """At the state last evaluated."""
        return self._interfaces.fastener_forces if self._interfaces else None

    def gaps(self, state: State) -> Array | None:
        """Of the pairs that can touch, if there are any."""
        return self._interfaces.gaps(state) if self._interfaces else None

    def internal_force(self, state: State, expected: Array | None = None) -> Array:
        """By equation, for one step from the accepted history to this state.

        With `expected` strains, the walls respond to those, and linearly to the difference.
        """
        if expected is not None:
            self.response.strains[:] = expected
        self.state = state
        self.nodal_force.fill(0.0)
        history = (self.history.plastic, self.trial_history.plastic)
        assembly.internal_forces(
            state.nodes,
            self.elements,
            self.layers,
            self._hardening,
            history,
            self.response,
            expected is not None,
            self._scratch,
            self.nodal_force,
        )
        if self._couplings:
            self._add_forces(self._couplings.forces(state))
        if self._interfaces:
            forces, slid = self._interfaces.forces(state, self.history.slid)
            self.trial_history = self.trial_history._replace(slid=slid)
            self._add_forces(forces)
        force = self.gathered(state, self.nodal_force)
        if self.equations.warping:
            self.equations.warping.add_forces(state, force)
        return force

    def turning_stiffness(self, nodal_force: Array) -> Array:
        """Between each body's unknowns, of these forces on its arms."""
        turning = np.zeros((len(self.nodes.pivot), BODY_DOFS, BODY_DOFS))
        motion.add_turning_stiffness(*self.state, self.equations.links, nodal_force, turning)
        return turning

    def tangent(self, equations: Equations | None = None, applied: Applied | None = None) -> Symmetric:
        """At the state last evaluated; under other supports if their equations are given."""
        equations, state = equations or self.equations, self.state
        matrix, numbering, links = equations.matrix, equations.numbering, equations.links
        equations.follow(state)
        assembly.write_tangent(
            state.nodes, self.elements, self.response, numbering, self._scratch, matrix.entries
        )
        matrix.fill_last_tile()
        net_force = self.nodal_force - applied.on_nodes(self.nodes, state) if applied else self.nodal_force
        by_equation = links.motions @ self.turning_stiffness(net_force) @ links.motions.transpose(0, 2, 1)
        scatter.add_body_stiffness(by_equation, links, matrix.row_address, matrix.entries)
        if self._couplings:
            equations.add_springs(state, Springs.of(self._couplings.rates(state)))
        for springs in self._interfaces.springs() if self._interfaces else ():
            equations.add_springs(state, springs)
        if equations.warping:
            scatter.add_warping_stiffness(*state, links, net_force, matrix.row_address, matrix.entries)
            add_in_equations(equations.warping.in_equations, matrix.row_address, matrix.entries)
        if applied and applied.pressure.any():
            moves = equations.to_nodes(3)
            addresses, values = matrix.lower_entries(
                moves.T @ applied.pressure_stiffness(self.nodes, state) @ moves
            )
            matrix.entries[addresses] += values
        return matrix

    def factored(
        self,
        held: Indices,
        equations: Equations | None = None,
        applied: Applied | None = None,
        checked: bool = False,
    ) -> Factor:
        """The tangent with some rows held. If `checked`, it goes over to double precision where it must."""
        matrix = self.tangent(equations, applied)
        matrix.hold(held)
        unstable = matrix.factorise()
        if checked and not matrix.is_resolved():
            (equations or self.equations).set_precision(single=False)
            return self.factored(held, equations, applied)
        return Factor(matrix, unstable)

    def take_history(self) -> History:
        """Make the state last evaluated the start of the next step. Its history is never written again."""
        self.history = self.trial_history
        self.trial_history = self.history._replace(plastic=aligned_empty(*self.history.plastic.shape))
        return self.history

    def resultants(self, nodal_force: Array) -> Array:
        """As (point, freedom), at the state last evaluated. A rigid body's are at its reference point."""
        state, owner = self.state, self.nodes.owner[self.nodes.point]
        force, arm = nodal_force[:, TRANSLATION], state.position - state.position[owner]
        moment = nodal_force[:, COUPLE:] + np.cross(state.director, nodal_force[:, DIRECTOR:COUPLE])
        totals = np.zeros((len(self.nodes.owner), BODY_DOFS))
        np.add.at(totals, owner, np.hstack([force, moment + np.cross(arm, force)]))
        return totals

    def membrane_force(self) -> Array:
        """Per unit width, as (element, 3), at the state last evaluated."""
        return by_item(self.response.wall[:, assembly.FORCE : assembly.MOMENT], len(self.elements.nodes))

    def lengthwise_strain(self) -> Array:
        """Of each element's mid-surface along its first side, at the state last evaluated."""
        return by_item(self.response.strains[:, MEMBRANE], len(self.elements.nodes))
