"""Loops over the elements, eight at a time: internal forces, and the tangent into skyline storage."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.jit import inline, kernel
from solvers.kernels.lanes import WIDTH, Array, aligned_zeros, load, spread, store
from solvers.kernels.tensors import load_matrix, load_vector, scale, store_matrix, store_vector, subtract
from solvers.shell import element
from solvers.shell.element import (
    BENDING,
    DIRECTOR,
    DOFS,
    HOURGLASS,
    MEMBRANE,
    NODES,
    STATE_ROWS,
    STRAINS,
    TANGENTS,
)
from solvers.shell.plasticity import Hardening, Moduli
from solvers.shell.scatter import Columns, Numbering, clear_ahead, new_columns, scatter
from solvers.shell.wall import (
    Layers,
    Resultants,
    TrueStrain,
    WallStiffness,
    conjugate,
    conjugate_change,
    integrate_wall,
    true_strain,
)

Indices = NDArray[np.int64]

# Rows of what the wall leaves for the tangent: its true resultants, and A, B and D.
FORCE, MOMENT, WALL_A, WALL_B, WALL_D, WALL_ROWS = 0, 3, 6, 15, 24, 33


class Elements(NamedTuple):
    """What does not change. All but `nodes` and `facing` are in batches: (batch, ..., lane)."""

    nodes: Indices  # (element, corner)
    facing: Array  # (element, corner): -1 where the node's director points out of the inner face
    shape: Array  # each node's weights in a field
    initial: Array  # the metrics before loading
    curvature: Array
    area: Array
    thickness: Array
    offset: Array
    moduli: Array
    hourglass: Array  # stiffness, times area
    shear: Array  # stiffness, times area


class Response(NamedTuple):
    """What an evaluation leaves behind, in batches."""

    strains: Array
    stresses: Array  # conjugate to them, times area
    wall: Array


class Scratch(NamedTuple):
    nodes: Array
    strains: Array
    force: Array
    rates: Array
    wall: Array
    stiffness: Array
    columns: Columns


def new_scratch() -> Scratch:
    shapes = [
        (NODES, STATE_ROWS),
        (STRAINS,),
        (NODES, 6),
        (DOFS, STRAINS),
        (HOURGLASS, HOURGLASS),
        (DOFS, DOFS),
    ]
    nodes, strains, force, rates, wall, stiffness = (aligned_zeros(*shape, WIDTH) for shape in shapes)
    return Scratch(nodes, strains, force, rates, wall, stiffness, new_columns())


@inline
def _gather(state: Array, connections: Indices, facing: Array, batch: int, rows: int, nodes: Array) -> None:
    for lane in range(WIDTH):
        index = min(WIDTH * batch + lane, len(connections) - 1)
        for corner in range(NODES):
            source, side = state[connections[index, corner]], facing[index, corner]
            for row in range(DIRECTOR):
                nodes[corner, row, lane] = source[row]
            for row in range(DIRECTOR, rows):
                nodes[corner, row, lane] = side * source[row]


@inline
def _filled_lanes(connections: Indices, batch: int) -> int:
    return min(WIDTH, len(connections) - WIDTH * batch)


@kernel
def measure_all(
    state: Array, connections: Indices, facing: Array, shape: Array, nodes: Array, metrics: Array
) -> None:
    for batch in range(len(shape)):
        _gather(state, connections, facing, batch, TANGENTS, nodes)
        element.measure(nodes, shape[batch], metrics[batch])


@inline
def stored_true_strain(strains: Array, curvature: Array) -> TrueStrain:
    green, bending = load_vector(strains, MEMBRANE), load_vector(strains, BENDING)
    return true_strain(green, bending, load_vector(curvature, 0))


@inline
def _keep_for_tangent(resultants: Resultants, stiffness: WallStiffness, wall: Array) -> None:
    store_vector(resultants.force, wall, FORCE)
    store_vector(resultants.moment, wall, MOMENT)
    store_matrix(stiffness.membrane, wall, WALL_A)
    store_matrix(stiffness.coupling, wall, WALL_B)
    store_matrix(stiffness.bending, wall, WALL_D)


@inline
def _store_resultants(resultants: Resultants, area: Array, rows: Array) -> None:
    store_vector(scale(load(area), resultants.force), rows, MEMBRANE)
    store_vector(scale(load(area), resultants.moment), rows, BENDING)


@inline
def _stored_wall(wall: Array) -> tuple[Resultants, WallStiffness]:
    stiffness = WallStiffness(load_matrix(wall, WALL_A), load_matrix(wall, WALL_B), load_matrix(wall, WALL_D))
    return Resultants(load_vector(wall, FORCE), load_vector(wall, MOMENT)), stiffness


@inline
def _stresses_beyond(elements: Elements, response: Response, batch: int, strains: Array) -> None:
    """Overwrite these strains with their stresses, by the tangent at the strains of the response."""
    near, stresses = response.strains[batch], response.stresses[batch]
    true, stiffness = _stored_wall(response.wall[batch])
    green = subtract(load_vector(strains, MEMBRANE), load_vector(near, MEMBRANE))
    bending = subtract(load_vector(strains, BENDING), load_vector(near, BENDING))
    change = conjugate_change(
        stored_true_strain(near, elements.curvature[batch]), true, stiffness, green, bending
    )
    _store_resultants(change, elements.area[batch], strains)
    for row in range(HOURGLASS):
        store(load(strains, row) + load(stresses, row), strains, row)
    element.stabilising_stresses(strains, elements.hourglass[batch], elements.shear[batch], strains)


@kernel
def internal_forces(
    state: Array,
    elements: Elements,
    layers: Layers,
    hardening: Hardening,
    history: tuple[Array, Array],
    response: Response,
    is_expected: bool,
    scratch: Scratch,
    force: Array,
) -> None:
    """Add each node's force on its position and director. `history` is before and after the step.

    If `is_expected`, the walls keep the response's strains, and reach the state's by their tangent.
    """
    nodes = scratch.nodes
    for batch in range(len(elements.shape)):
        shape, strains, stresses = elements.shape[batch], response.strains[batch], response.stresses[batch]
        measured = scratch.strains if is_expected else strains
        _gather(state, elements.nodes, elements.facing, batch, TANGENTS, nodes)
        element.measure(nodes, shape, measured)
        for row in range(STRAINS):
            store(load(measured, row) - load(elements.initial, batch, row), measured, row)
        strain = stored_true_strain(strains, elements.curvature[batch])
        moduli = Moduli(load(elements.moduli, batch, 0), load(elements.moduli, batch, 1))
        true, stiffness = integrate_wall(
            strain,
            layers,
            load(elements.thickness, batch),
            load(elements.offset, batch),
            moduli,
            hardening,
            history[0][batch],
            history[1][batch],
        )
        _keep_for_tangent(true, stiffness, response.wall[batch])
        _store_resultants(conjugate(strain, true), elements.area[batch], stresses)
        element.stabilising_stresses(strains, elements.hourglass[batch], elements.shear[batch], stresses)
        if is_expected:
            _stresses_beyond(elements, response, batch, measured)
        element.internal_force(nodes, shape, measured if is_expected else stresses, scratch.force)
        for lane in range(_filled_lanes(elements.nodes, batch)):
            index = WIDTH * batch + lane
            for corner in range(NODES):
                target, side = force[elements.nodes[index, corner]], elements.facing[index, corner]
                for row in range(DIRECTOR):
                    target[row] += scratch.force[corner, row, lane]
                    target[DIRECTOR + row] += side * scratch.force[corner, DIRECTOR + row, lane]


@inline
def _wall_tangent(strain: TrueStrain, wall: Array, area: Array, tangent: Array) -> None:
    """The 6 x 6 derivative of the conjugate resultants, a unit strain at a time."""
    true, stiffness = _stored_wall(wall)
    for strained in range(HOURGLASS):
        unit = tangent[strained]
        for row in range(HOURGLASS):
            store(spread(1.0 if row == strained else 0.0), unit, row)
        change = conjugate_change(
            strain, true, stiffness, load_vector(unit, MEMBRANE), load_vector(unit, BENDING)
        )
        _store_resultants(change, area, unit)


@kernel
def write_tangent(
    state: Array,
    elements: Elements,
    response: Response,
    numbering: Numbering,
    scratch: Scratch,
    entries: Array,
) -> None:
    """Overwrite the entries with the tangent at the state last given to `internal_forces`."""
    nodes, stiffness, cleared = scratch.nodes, scratch.stiffness, 0
    for batch in range(len(elements.shape)):
        shape, hourglass, shear = elements.shape[batch], elements.hourglass[batch], elements.shear[batch]
        _gather(state, elements.nodes, elements.facing, batch, STATE_ROWS, nodes)
        strain = stored_true_strain(response.strains[batch], elements.curvature[batch])
        _wall_tangent(strain, response.wall[batch], elements.area[batch], scratch.wall)
        element.strain_rates(nodes, shape, scratch.rates)
        element.material_stiffness(scratch.rates, scratch.wall, hourglass, shear, stiffness)
        element.add_stress_stiffness(nodes, shape, response.stresses[batch], stiffness)
        for lane in range(_filled_lanes(elements.nodes, batch)):
            corners = elements.nodes[WIDTH * batch + lane]
            cleared = clear_ahead(corners, numbering, cleared, entries)
            scatter(stiffness, lane, corners, numbering, scratch.columns, entries)
    for address in range(cleared, len(entries)):
        entries[address] = 0.0
