"""Loops over the elements, eight at a time: internal forces, and the tangent into skyline storage."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.jit import inline, kernel
from solvers.kernels.lanes import WIDTH, Array, aligned_zeros, load, spread, store
from solvers.kernels.tensors import load_matrix, load_vector, scale, store_matrix, store_vector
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

# Rows of what the wall leaves for the tangent: Green strain and curvature, true resultants, and A, B and D.
STRAIN_ROWS, FORCE, MOMENT, WALL_A, WALL_B, WALL_D, RESPONSE_ROWS = 0, 6, 9, 12, 21, 30, 39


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

    stresses: Array  # conjugate to the strains, times area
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
def stored_true_strain(wall: Array, curvature: Array) -> TrueStrain:
    return true_strain(load_vector(wall, MEMBRANE), load_vector(wall, BENDING), load_vector(curvature, 0))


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


@kernel
def internal_forces(
    state: Array,
    elements: Elements,
    layers: Layers,
    hardening: Hardening,
    history: tuple[Array, Array],
    response: Response,
    scratch: Scratch,
    force: Array,
) -> None:
    """Add each node's force on its position and director. `history` is before and after the step."""
    nodes, strains = scratch.nodes, scratch.strains
    for batch in range(len(elements.shape)):
        shape, stresses, wall = elements.shape[batch], response.stresses[batch], response.wall[batch]
        _gather(state, elements.nodes, elements.facing, batch, TANGENTS, nodes)
        element.measure(nodes, shape, strains)
        for row in range(STRAINS):
            store(load(strains, row) - load(elements.initial, batch, row), strains, row)
        for row in range(HOURGLASS):
            store(load(strains, row), wall, STRAIN_ROWS + row)
        strain = stored_true_strain(wall, elements.curvature[batch])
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
        _keep_for_tangent(true, stiffness, wall)
        _store_resultants(conjugate(strain, true), elements.area[batch], stresses)
        element.stabilising_stresses(strains, elements.hourglass[batch], elements.shear[batch], stresses)
        element.internal_force(nodes, shape, stresses, scratch.force)
        for lane in range(_filled_lanes(elements.nodes, batch)):
            index = WIDTH * batch + lane
            for corner in range(NODES):
                target, side = force[elements.nodes[index, corner]], elements.facing[index, corner]
                for row in range(DIRECTOR):
                    target[row] += scratch.force[corner, row, lane]
                    target[DIRECTOR + row] += side * scratch.force[corner, DIRECTOR + row, lane]


@inline
def _wall_tangent(wall: Array, curvature: Array, area: Array, tangent: Array) -> None:
    """The 6 x 6 derivative of the conjugate resultants, a unit strain at a time."""
    strain = stored_true_strain(wall, curvature)
    true = Resultants(load_vector(wall, FORCE), load_vector(wall, MOMENT))
    stiffness = WallStiffness(load_matrix(wall, WALL_A), load_matrix(wall, WALL_B), load_matrix(wall, WALL_D))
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
        _wall_tangent(response.wall[batch], elements.curvature[batch], elements.area[batch], scratch.wall)
        element.strain_rates(nodes, shape, scratch.rates)
        element.material_stiffness(scratch.rates, scratch.wall, hourglass, shear, stiffness)
        element.add_stress_stiffness(nodes, shape, response.stresses[batch], stiffness)
        for lane in range(_filled_lanes(elements.nodes, batch)):
            corners = elements.nodes[WIDTH * batch + lane]
            cleared = clear_ahead(corners, numbering, cleared, entries)
            scatter(stiffness, lane, corners, numbering, scratch.columns, entries)
    for address in range(cleared, len(entries)):
        entries[address] = 0.0
