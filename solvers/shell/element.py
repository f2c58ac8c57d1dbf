"""The shell element: a total-Lagrangian director shell with five unknowns at a node.

Stretching and bending are sampled at the centre, with hourglass control (Flanagan and Belytschko 1981).
Transverse shear is elastic, and tied at the middle of each edge as in MITC4 (Dvorkin and Bathe 1984).
Every strain is a dot product of vectors that are linear in the nodes' positions x and directors d, so a rigid
motion strains nothing. A triangle has the same strains, with other constants: see `constants`.
"""

from typing import NamedTuple

from solvers.kernels.jit import inline
from solvers.kernels.lanes import Array, Lanes, load, spread, store
from solvers.kernels.tensors import Vector, add, add_scaled, dot, load_vector, scale, store_vector, subtract

NODES, NODE_DOFS = 4, 5
DOFS = NODES * NODE_DOFS

# Rows of an element's strains, and of the stresses that do work on them.
MEMBRANE, BENDING, HOURGLASS, SHEAR, STRAINS = 0, 3, 6, 10, 14
# Rows of a node's state: position, director, and the two tangents towards which the director rotates.
POSITION, DIRECTOR, TANGENTS, STATE_ROWS = 0, 3, 6, 12

Four = tuple[Lanes, Lanes, Lanes, Lanes]


class Field(NamedTuple):
    """A nodal vector field at the centre: its slopes along the element's axes, and its hourglass part."""

    along: Vector
    across: Vector
    hourglass: Vector


@inline
def _weighted(field: Field, weights: Vector, value: Vector) -> Field:
    return Field(
        add_scaled(field.along, weights[0], value),
        add_scaled(field.across, weights[1], value),
        add_scaled(field.hourglass, weights[2], value),
    )


@inline
def interpolate(nodes: Array, row: int, shape: Array) -> Field:
    """`shape` holds each node's weight in the three parts of a field."""
    zero = (spread(0.0), spread(0.0), spread(0.0))
    field = Field(zero, zero, zero)
    for node in range(NODES):
        field = _weighted(field, load_vector(shape[node], 0), load_vector(nodes[node], row))
    return field


@inline
def _pairing(a: Field, b: Field) -> Vector:
    return dot(a.along, b.along), dot(a.across, b.across), dot(a.along, b.across) + dot(a.across, b.along)


@inline
def _edge(nodes: Array, edge: int) -> tuple[Vector, Vector]:
    """The side from a node to the next, and the mean director on it."""
    start, end = nodes[edge], nodes[(edge + 1) % NODES]
    side = subtract(load_vector(end, POSITION), load_vector(start, POSITION))
    return side, scale(0.5, add(load_vector(start, DIRECTOR), load_vector(end, DIRECTOR)))


@inline
def measure(nodes: Array, shape: Array, strains: Array) -> None:
    """The element's metrics. Its strains are their change from the initial state."""
    x, d = interpolate(nodes, POSITION, shape), interpolate(nodes, DIRECTOR, shape)
    store_vector(scale(0.5, _pairing(x, x)), strains, MEMBRANE)
    store_vector(_pairing(x, d), strains, BENDING)
    store(dot(x.along, x.hourglass), strains, HOURGLASS)
    store(dot(x.across, x.hourglass), strains, HOURGLASS + 1)
    store(dot(x.along, d.hourglass), strains, HOURGLASS + 2)
    store(dot(x.across, d.hourglass), strains, HOURGLASS + 3)
    for edge in range(NODES):
        side, director = _edge(nodes, edge)
        store(dot(side, director), strains, SHEAR + edge)


@inline
def _slope_pairing(weights: Vector, along: Lanes, across: Lanes) -> Vector:
    return weights[0] * along, weights[1] * across, weights[0] * across + weights[1] * along


@inline
def _set_shear_rates(rates: Array, node: int, leaving: Lanes, arriving: Lanes) -> None:
    for edge in range(NODES):
        store(spread(0.0), rates, SHEAR + edge)
    store(leaving, rates, SHEAR + node)
    store(arriving, rates, SHEAR + (node + NODES - 1) % NODES)


@inline
def strain_rates(nodes: Array, shape: Array, rates: Array) -> None:
    """The B matrix, as rates[unknown, strain]."""
    x, d = interpolate(nodes, POSITION, shape), interpolate(nodes, DIRECTOR, shape)
    zero = spread(0.0)
    for node in range(NODES):
        weights = load_vector(shape[node], 0)
        leaving, leaving_director = _edge(nodes, node)
        arriving, arriving_director = _edge(nodes, (node + NODES - 1) % NODES)
        for axis in range(3):
            moving = rates[NODE_DOFS * node + axis]
            store_vector(_slope_pairing(weights, x.along[axis], x.across[axis]), moving, MEMBRANE)
            store_vector(_slope_pairing(weights, d.along[axis], d.across[axis]), moving, BENDING)
            store(weights[0] * x.hourglass[axis] + weights[2] * x.along[axis], moving, HOURGLASS)
            store(weights[1] * x.hourglass[axis] + weights[2] * x.across[axis], moving, HOURGLASS + 1)
            store(weights[0] * d.hourglass[axis], moving, HOURGLASS + 2)
            store(weights[1] * d.hourglass[axis], moving, HOURGLASS + 3)
            _set_shear_rates(moving, node, -leaving_director[axis], arriving_director[axis])
        for axis in range(2):
            rotating = rates[NODE_DOFS * node + 3 + axis]
            tangent = load_vector(nodes[node], TANGENTS + 3 * axis)
            along, across = dot(x.along, tangent), dot(x.across, tangent)
            store_vector((zero, zero, zero), rotating, MEMBRANE)
            store_vector(_slope_pairing(weights, along, across), rotating, BENDING)
            store(zero, rotating, HOURGLASS)
            store(zero, rotating, HOURGLASS + 1)
            store(weights[2] * along, rotating, HOURGLASS + 2)
            store(weights[2] * across, rotating, HOURGLASS + 3)
            _set_shear_rates(rotating, node, 0.5 * dot(leaving, tangent), 0.5 * dot(arriving, tangent))


@inline
def _contract(resultant: Vector, a: Vector, b: Vector) -> Lanes:
    return (
        resultant[0] * a[0] * b[0] + resultant[1] * a[1] * b[1] + resultant[2] * (a[0] * b[1] + a[1] * b[0])
    )


@inline
def stress_couplings(stresses: Array, shape: Array, a: int, b: int) -> tuple[Lanes, Lanes]:
    """The stresses' virtual work is a sum over node pairs; these multiply (dx_a . x_b) and d(x_a . d_b)."""
    first, second = load_vector(shape[a], 0), load_vector(shape[b], 0)
    positions = _contract(load_vector(stresses, MEMBRANE), first, second)
    directors = _contract(load_vector(stresses, BENDING), first, second)
    for axis in range(2):
        positions += load(stresses, HOURGLASS + axis) * (first[axis] * second[2] + first[2] * second[axis])
        directors += load(stresses, HOURGLASS + 2 + axis) * first[axis] * second[2]
    previous = (a + NODES - 1) % NODES
    if b in (a, previous):
        directors += 0.5 * load(stresses, SHEAR + previous)
    if b in (a, (a + 1) % NODES):
        directors -= 0.5 * load(stresses, SHEAR + a)
    return positions, directors


@inline
def internal_force(nodes: Array, shape: Array, stresses: Array, force: Array) -> None:
    """force[node] is the force on its position, then the force on its director."""
    zero = (spread(0.0), spread(0.0), spread(0.0))
    for node in range(NODES):
        store_vector(zero, force[node], DIRECTOR)
    for a in range(NODES):
        pull, position = zero, load_vector(nodes[a], POSITION)
        for b in range(NODES):
            by_position, by_director = stress_couplings(stresses, shape, a, b)
            offset = subtract(load_vector(nodes[b], POSITION), position)
            pull = add_scaled(
                add_scaled(pull, by_position, offset), by_director, load_vector(nodes[b], DIRECTOR)
            )
            store_vector(
                add_scaled(load_vector(force[b], DIRECTOR), -by_director, offset), force[b], DIRECTOR
            )
        store_vector(pull, force[a], POSITION)


@inline
def _add(stiffness: Array, row: int, column: int, value: Lanes) -> None:
    high, low = max(row, column), min(row, column)
    store(load(stiffness, high, low) + value, stiffness, high, low)


@inline
def add_stress_stiffness(nodes: Array, shape: Array, stresses: Array, stiffness: Array) -> None:
    """The stresses times the strains' second variations, into the lower triangle."""
    for b in range(NODES):
        director = load_vector(nodes[b], DIRECTOR)
        position = load_vector(nodes[b], POSITION)
        along_director = spread(0.0)
        for a in range(NODES):
            by_position, by_director = stress_couplings(stresses, shape, a, b)
            along_director += by_director * dot(subtract(load_vector(nodes[a], POSITION), position), director)
            for axis in range(3):
                if a >= b:
                    _add(stiffness, NODE_DOFS * a + axis, NODE_DOFS * b + axis, by_position)
                for rotation in range(2):
                    coupling = by_director * load(nodes[b], TANGENTS + 3 * rotation + axis)
                    _add(stiffness, NODE_DOFS * a + axis, NODE_DOFS * b + 3 + rotation, coupling)
        for rotation in range(NODE_DOFS * b + 3, NODE_DOFS * (b + 1)):
            _add(stiffness, rotation, rotation, -along_director)  # a unit director shortens as it rotates


@inline
def _four(rows: Array, start: int) -> Four:
    return load(rows, start), load(rows, start + 1), load(rows, start + 2), load(rows, start + 3)


@inline
def _dot_of_four(a: Four, b: Four) -> Lanes:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]


@inline
def _on_wall(row: Array, membrane: Vector, bending: Vector) -> Lanes:
    return dot(load_vector(row, MEMBRANE), membrane) + dot(load_vector(row, BENDING), bending)


@inline
def _three_resultants(wall: Array, first: int, strains: Array) -> Vector:
    stretch, bending = load_vector(strains, MEMBRANE), load_vector(strains, BENDING)
    return (
        _on_wall(wall[first], stretch, bending),
        _on_wall(wall[first + 1], stretch, bending),
        _on_wall(wall[first + 2], stretch, bending),
    )


@inline
def _hourglass_stresses(stiffness: Array, strains: Array) -> Four:
    k, strain = _four(stiffness, 0), _four(strains, HOURGLASS)
    return k[0] * strain[0], k[1] * strain[1], k[2] * strain[2], k[3] * strain[3]


@inline
def _shear_stresses(stiffness: Array, strains: Array) -> Four:
    strain = _four(strains, SHEAR)
    return (
        _dot_of_four(_four(stiffness[0], 0), strain),
        _dot_of_four(_four(stiffness[1], 0), strain),
        _dot_of_four(_four(stiffness[2], 0), strain),
        _dot_of_four(_four(stiffness[3], 0), strain),
    )


@inline
def material_stiffness(rates: Array, wall: Array, hourglass: Array, shear: Array, stiffness: Array) -> None:
    """The lower triangle of B^T D B, where D has blocks for the wall, the hourglass modes and shear."""
    for column in range(DOFS):
        strains = rates[column]
        force, moment = _three_resultants(wall, MEMBRANE, strains), _three_resultants(wall, BENDING, strains)
        of_hourglass, of_shear = _hourglass_stresses(hourglass, strains), _shear_stresses(shear, strains)
        for row in range(column, DOFS):
            own = rates[row]
            stabilising = _dot_of_four(_four(own, HOURGLASS), of_hourglass)
            stabilising += _dot_of_four(_four(own, SHEAR), of_shear)
            store(_on_wall(own, force, moment) + stabilising, stiffness, row, column)


@inline
def stabilising_stresses(strains: Array, hourglass: Array, shear: Array, stresses: Array) -> None:
    """The elastic stresses of the hourglass modes and of transverse shear."""
    for row, stress in enumerate(_hourglass_stresses(hourglass, strains) + _shear_stresses(shear, strains)):
        store(stress, stresses, HOURGLASS + row)
