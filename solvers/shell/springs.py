"""Adding the stiffness of springs, each of which is the square of one stretch."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solvers.kernels.jit import inline, kernel
from solvers.kernels.lanes import Array
from solvers.shell.element import NODE_DOFS, TANGENTS
from solvers.shell.motion import BODY_DOFS, TURN, Indices, Links
from solvers.shell.scatter import Numbering, add_entry


class Springs(NamedTuple):
    """The rates of their stretches, in compressed rows."""

    starts: Indices
    columns: Indices
    rates: Array

    @classmethod
    def of(cls, matrix: csr_array) -> "Springs":
        return cls(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data)


class Row(NamedTuple):
    """Room for one spring's rates with the equations."""

    equations: Indices
    rates: Array
    place: Indices  # of each equation among those; negative if it has none

    @classmethod
    def among(cls, count: int) -> "Row":
        return cls(np.zeros(count, np.int64), np.zeros(count), np.full(count, -1, np.int64))


@inline
def _add_square(equations: Indices, rates: Array, row_address: Indices, entries: Array) -> None:
    for a in range(len(equations)):
        for b in range(a + 1):
            add_entry(entries, row_address, equations[a], equations[b], rates[a] * rates[b])


@kernel
def add_in_equations(springs: Springs, row_address: Indices, entries: Array) -> None:
    """Their columns are equations."""
    for spring in range(len(springs.starts) - 1):
        own = slice(springs.starts[spring], springs.starts[spring + 1])
        _add_square(springs.columns[own], springs.rates[own], row_address, entries)


@inline
def _lever(state: Array, links: Links, numbering: Numbering, node: int, freedom: int, column: int) -> float:
    """How far a node's freedom moves for a unit of one of its equations."""
    slot, axis = numbering.slot[node], freedom - TURN
    if freedom < TURN:
        return 1.0 * (column == freedom) if slot < 0 else float(numbering.levers[slot, column, freedom])
    if slot >= 0 and column < BODY_DOFS:
        return float(links.motions[links.body[node], column, freedom])
    last = NODE_DOFS - 1 if slot < 0 else numbering.equations.shape[1] - 1
    if column == last - 1:
        return float(state[node, TANGENTS + 3 + axis])
    return -float(state[node, TANGENTS + axis]) if column == last else 0.0


@inline
def _added(row: Row, count: int, equation: int, rate: float) -> int:
    """The count of the row's equations, with this one among them."""
    if row.place[equation] < 0:
        row.place[equation], row.equations[count], row.rates[count] = count, equation, 0.0
        count += 1
    row.rates[row.place[equation]] += rate
    return count


@kernel
def add_in_freedoms(
    springs: Springs, state: Array, links: Links, numbering: Numbering, row: Row, entries: Array
) -> None:
    """Their columns are the six freedoms of each node."""
    for spring in range(len(springs.starts) - 1):
        count = 0
        for entry in range(springs.starts[spring], springs.starts[spring + 1]):
            node, freedom = divmod(springs.columns[entry], BODY_DOFS)
            for column in range(numbering.equations.shape[1] if springs.rates[entry] else 0):
                equation = numbering.equations[node, column]
                lever = _lever(state, links, numbering, node, freedom, column) if equation >= 0 else 0.0
                if lever:
                    count = _added(row, count, equation, lever * springs.rates[entry])
        _add_square(row.equations[:count], row.rates[:count], numbering.row_address, entries)
        for equation in row.equations[:count]:
            row.place[equation] = -1
