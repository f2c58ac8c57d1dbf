"""The forces and the stiffness of fasteners and of contact.

Contact is by a penalty, with a return map for friction (Wriggers 2006, chapters 6 and 10). The stiffness is a
sum of squares, and leaves out the terms that would make it unsymmetric. It only steers.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, vstack

from solvers.model import Contact, Fastener, Model
from solvers.model.freedoms import FREEDOMS, GLOBAL_AXES
from solvers.model.mesh import Array, Indices, unit
from solvers.shell.nodes import Nodes, State
from solvers.shell.pairs import (
    ContactLaw,
    add_pair_forces,
    contact_forces,
    contact_stretches,
    fastener_stretches,
)
from solvers.shell.springs import Springs

# Of E: the pressure that would push a wall in by its whole thickness. Ten times as much takes twice the
# iterations, and finds the same peaks.
PRESSURE = 0.05
TOUCHING = 1e-3  # of the thickness: a gap that is taken as none
_COUNT = len(FREEDOMS)
_ALONG = np.array([-1.0, 1, 1, -1])  # an element's first axis, as weights on its corners


def _dot(one: Array, other: Array) -> Array:
    return np.asarray(np.einsum("...i,...i", one, other))


class _Pairs:
    """Each joins a few nodes, and has three stretches: along a normal, and two across it."""

    forces: Array  # (pair, stretch)
    _roots: Array  # (pair, row, stretch): R, for a stiffness R'R against the stretches

    def __init__(self, nodes: Indices) -> None:
        self.nodes = np.ascontiguousarray(nodes, np.int64)
        self.rates = np.zeros((len(nodes), 3, nodes.shape[1], _COUNT))  # at the state last evaluated
        self._at_rest = np.zeros((len(nodes), 3))

    def add_forces(self, nodal: Array) -> None:
        add_pair_forces(self.nodes, self.forces, self.rates, nodal)

    @cached_property
    def _pattern(self) -> tuple[Indices, Indices]:
        """The start of each spring's rates, and their columns."""
        columns = np.repeat(
            _COUNT * self.nodes[:, None, :, None] + np.arange(_COUNT), self._roots.shape[1], 1
        )
        return np.arange(0, columns.size + 1, _COUNT * self.nodes.shape[1]), columns.ravel()

    def springs(self) -> Springs:
        return Springs(*self._pattern, (self._roots @ self.rates.reshape(len(self.nodes), 3, -1)).ravel())


class _Fasteners(_Pairs):
    """Each end reaches half way to the other on a rigid arm, so a shear bends the walls as a screw's does."""

    def __init__(self, fastener: Fastener, nodes: Nodes) -> None:
        super().__init__(fastener.ends(nodes.mesh))
        state = nodes.initial
        director, chord = state.director[self.nodes], np.diff(state.position[self.nodes], axis=1)[:, 0]
        facing = np.where(_dot(director[:, 0], chord) < 0, -1.0, 1.0)
        alike = np.where(_dot(director[:, 0], director[:, 1]) < 0, -1.0, 1.0)
        self._reach = np.column_stack([np.abs(_dot(director[:, 0], chord)) / 2, facing, facing * alike])
        self._stiffness = np.array([fastener.axial_stiffness, *2 * [fastener.shear_stiffness]])
        self._roots = np.diag(np.sqrt(self._stiffness))[None, self._stiffness > 0]
        self._at_rest = self.stretches(state)

    def stretches(self, state: State) -> Array:
        stretches = np.empty_like(self._at_rest)
        fastener_stretches(state.nodes, self.nodes, self._reach, stretches, self.rates)
        return stretches - self._at_rest

    def evaluate(self, state: State) -> None:
        self.forces = self._stiffness * self.stretches(state)


class _Contacts(_Pairs):
    """A node is a ball of its wall's thickness, so a rounded corner rolls. Friction acts on the face."""

    def __init__(self, contact: Contact, model: Model, nodes: Nodes) -> None:
        pairs, state = contact.pairs(nodes.mesh), nodes.initial
        super().__init__(np.column_stack([pairs.points, nodes.corners[pairs.hosts]]))
        to_normal = pairs.weights * nodes.facing[pairs.hosts] * pairs.side[:, None]
        self._weights = np.stack(np.broadcast_arrays(pairs.weights, to_normal, _ALONG), axis=1)
        area, thickness, modulus = (each[pairs.points] for each in model.at_points)
        normal = unit(np.einsum("pc,pci->pi", to_normal, state.director[self.nodes[:, 1:]]))
        self._to_face = -thickness / 2 * _dot(state.director[pairs.points], normal)
        gap = model.gaps(contact, pairs)
        self._at_rest = self.stretches(state) - np.outer(gap * (gap > TOUCHING * thickness), GLOBAL_AXES[0])
        stiffness = contact.penalty * PRESSURE * modulus * area / thickness
        self._law = ContactLaw(
            stiffness, float(contact.friction), contact.is_frozen, gap <= TOUCHING * thickness
        )
        self._roots = np.zeros((len(self.nodes), 3 if contact.friction else 1, 3))

    def stretches(self, state: State) -> Array:
        stretches = np.empty_like(self._at_rest)
        contact_stretches(state.nodes, self.nodes, self._weights, self._to_face, stretches, self.rates)
        return stretches - self._at_rest

    def evaluate(self, state: State, slid: Array) -> None:
        """`slid` is how far each pair had slid at the last accepted state. It is brought up to this one."""
        self.forces = self.stretches(state)
        contact_forces(self._law, slid, self.forces, self._roots)


class Interfaces:
    """All of a model's. `slid` has a row for each pair in contact."""

    def __init__(self, model: Model, nodes: Nodes) -> None:
        self._count = len(nodes.point)
        self._fasteners = [_Fasteners(each, nodes) for each in model.interfaces if isinstance(each, Fastener)]
        self._contacts = [
            _Contacts(each, model, nodes) for each in model.interfaces if isinstance(each, Contact)
        ]
        self._starts = np.cumsum([0, *(len(each.nodes) for each in self._contacts)])
        self.none_slid = np.zeros((self._starts[-1], 2))
        self.forces(nodes.initial, self.none_slid)

    def forces(self, state: State, slid: Array) -> tuple[Array, Array]:
        """As (node, freedom), and how far each pair has now slid."""
        nodal, now = np.zeros((self._count, _COUNT)), slid.copy()
        for fasteners in self._fasteners:
            fasteners.evaluate(state)
        for contacts, start, end in zip(self._contacts, self._starts, self._starts[1:], strict=False):
            contacts.evaluate(state, now[start:end])
        for each in (*self._fasteners, *self._contacts):
            each.add_forces(nodal)
        return nodal, now

    def gaps(self, state: State) -> Array | None:
        gaps = [each.stretches(state)[:, 0] for each in self._contacts]
        return np.concatenate(gaps) if gaps else None

    def springs(self) -> list[Springs]:
        """Whose squares are the stiffness at the state last evaluated. An open pair's are there, and zero."""
        return [each.springs() for each in (*self._fasteners, *self._contacts)]

    def matrix(self) -> csr_array:
        """Of all those springs."""
        parts = (
            csr_array(each[::-1], (len(each.starts) - 1, _COUNT * self._count)) for each in self.springs()
        )
        return csr_array(vstack(list(parts), "csr"))

    @property
    def fastener_forces(self) -> Array:
        """As (fastener, 2): its tension, and the size of its shear."""
        forces = np.vstack([np.zeros((0, 3)), *(each.forces for each in self._fasteners)])
        return np.column_stack([forces[:, 0], np.linalg.norm(forces[:, 1:], axis=1)])
