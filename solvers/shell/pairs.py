"""Kernels for the stretches of fasteners and of contact, their rates with the nodes' freedoms, and friction.

A pair joins a few nodes, and has three stretches: along a normal, and two across it. Its rates are arrays of
(stretch, node, freedom).
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.kernels.jit import inline, kernel
from solvers.kernels.lanes import Array
from solvers.kernels.tensors import Matrix, Vector, add, add_scaled, cross, dot, scale, subtract
from solvers.shell.element import DIRECTOR, POSITION, TANGENTS
from solvers.shell.motion import BODY_DOFS, SLIDE, TURN, Indices, read, unit, write

STICKING = 0.2  # of a pair's stiffness against pressure: that against a slip which friction holds
SLIDING = 0.05  # of a sliding pair's secant stiffness: what it keeps along its slip


class ContactLaw(NamedTuple):
    stiffness: Array  # of each pair, against pressure
    friction: float
    is_frozen: bool  # then the pairs that touch at rest stay closed, and the others stay open
    touches: np.ndarray  # at rest


@inline
def _triad(normal: Vector, along: Vector) -> Matrix:
    first = unit(add_scaled(along, -dot(along, normal), normal))
    return normal, first, cross(normal, first)


@inline
def _set_rates(factor: float, axis: Vector, arm: Vector, rates: Array) -> None:
    """Of the movement along an axis of a point that a node carries on a rigid arm."""
    write(scale(factor, axis), rates, SLIDE)
    write(scale(factor, cross(arm, axis)), rates, TURN)


@kernel
def fastener_stretches(state: Array, ends: Indices, reach: Array, stretches: Array, rates: Array) -> None:
    """Each end has an arm along its director, towards the second end. `reach` has their lengths and signs."""
    for pair in range(len(ends)):
        one, other = state[ends[pair, 0]], state[ends[pair, 1]]
        first = scale(reach[pair, 1], read(one, DIRECTOR))
        second = scale(reach[pair, 2], read(other, DIRECTOR))
        axes, arm = _triad(unit(add(first, second)), read(one, TANGENTS)), reach[pair, 0]
        gap = add_scaled(subtract(read(other, POSITION), read(one, POSITION)), -arm, add(first, second))
        for own in range(3):
            stretches[pair, own] = dot(axes[own], gap)
            _set_rates(-1.0, axes[own], scale(arm, first), rates[pair, own, 0])
            _set_rates(1.0, axes[own], scale(-arm, second), rates[pair, own, 1])


@inline
def _weighted(state: Array, corners: Indices, weights: Array, start: int) -> Vector:
    total = 0.0, 0.0, 0.0
    for corner in range(4):
        total = add_scaled(total, weights[corner], read(state[corners[corner]], start))
    return total


@kernel
def contact_stretches(
    state: Array, nodes: Indices, weights: Array, to_face: Array, stretches: Array, rates: Array
) -> None:
    """The gap, and the slip of the node's face along two axes that turn with its host.

    The weights on the host's corners give the place that it touches, its normal, and its first axis.
    """
    for pair in range(len(nodes)):
        node, corners = state[nodes[pair, 0]], nodes[pair, 1:]
        normal = unit(_weighted(state, corners, weights[pair, 1], DIRECTOR))
        axes = _triad(normal, _weighted(state, corners, weights[pair, 2], POSITION))
        apart = subtract(read(node, POSITION), _weighted(state, corners, weights[pair, 0], POSITION))
        for own in range(3):
            face = scale(to_face[pair] if own else 0.0, read(node, DIRECTOR))
            arm = add(apart, face)
            stretches[pair, own] = dot(axes[own], arm)
            _set_rates(1.0, axes[own], face, rates[pair, own, 0])
            for corner in range(4):
                _set_rates(-weights[pair, 0, corner], axes[own], arm, rates[pair, own, 1 + corner])


@inline
def _rub(stiffness: float, most: float, slid: Array, forces: Array, roots: Array) -> None:
    """Coulomb's law, by a return map. The last two `forces` come as slips."""
    along, across = stiffness * (forces[1] - slid[0]), stiffness * (forces[2] - slid[1])
    size = math.sqrt(along**2 + across**2)
    held, way = (most / size, (along / size, across / size)) if size > most else (1.0, (1.0, 0.0))
    slid[0], slid[1] = forces[1] - held * along / stiffness, forces[2] - held * across / stiffness
    forces[1], forces[2] = held * along, held * across
    secant = math.sqrt(stiffness * held) if roots[0, 0] else 0.0
    onward = secant * math.sqrt(SLIDING) if size > most else secant
    roots[1, 1], roots[1, 2] = onward * way[0], onward * way[1]
    roots[2, 1], roots[2, 2] = -secant * way[1], secant * way[0]


@kernel
def contact_forces(law: ContactLaw, slid: Array, forces: Array, roots: Array) -> None:
    """Overwrite the stretches with their forces, and bring `slid` up to them. Their stiffness is R'R."""
    for pair, stiffness in enumerate(law.stiffness):
        is_closed = law.touches[pair] if law.is_frozen else forces[pair, 0] <= 0
        forces[pair, 0] *= stiffness * is_closed
        roots[pair, 0, 0] = math.sqrt(stiffness * is_closed)
        if law.friction:
            most = math.inf if law.is_frozen and is_closed else -law.friction * forces[pair, 0]
            _rub(STICKING * stiffness, most, slid[pair], forces[pair], roots[pair])
        else:
            forces[pair, 1] = forces[pair, 2] = 0.0


@kernel
def add_pair_forces(nodes: Indices, forces: Array, rates: Array, nodal: Array) -> None:
    for pair in range(len(nodes)):
        for node in range(nodes.shape[1] if forces[pair].any() else 0):
            for own in range(3):
                for freedom in range(BODY_DOFS):
                    nodal[nodes[pair, node], freedom] += forces[pair, own] * rates[pair, own, node, freedom]
