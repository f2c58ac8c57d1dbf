"""Adding stiffness into skyline storage."""

from typing import NamedTuple

import numpy as np

from solvers.kernels.jit import inline, kernel
from solvers.kernels.lanes import WIDTH, Array, aligned_zeros, load, store, width
from solvers.kernels.tensors import dot
from solvers.shell.element import DOFS, NODE_DOFS, NODES
from solvers.shell.motion import BODY_DOFS, OWN, TURN, Indices, Links, warping_moments

MOST_COLUMNS = NODES * (BODY_DOFS + len(OWN))  # equations that can move one element
_PARTS = -(-DOFS // WIDTH)  # of a row of an element's stiffness, in lanes


class Numbering(NamedTuple):
    """Where each node's unknowns go in the matrix."""

    equations: Indices  # (node, column): a node's own, after those of its body; negative if held
    slot: Indices  # of each body's node in `levers`; negative for a free node
    levers: Array  # (slot, column, unknown): the node's movement for a unit of an equation
    row_address: Indices
    reach: Indices  # of each node: where the entries of its rows end


class Columns(NamedTuple):
    """Room for the equations that move one element."""

    equation: Indices
    start: Indices  # the element's unknown that each one is, or the first of the corner that it moves
    lever: Array  # (column, unknown of that corner)
    stiffness: Array  # (unknown, part, lane): the element's, with both its triangles
    force: Array  # (part, lane): that times one lever


def new_columns() -> Columns:
    equation, start = np.zeros((2, MOST_COLUMNS), dtype=np.int64)
    rows = aligned_zeros(DOFS, _PARTS, WIDTH), aligned_zeros(_PARTS, WIDTH)
    return Columns(equation, start, np.zeros((MOST_COLUMNS, NODE_DOFS)), *rows)


@inline
def add_entry(entries: Array, row_address: Indices, row: int, column: int, value: float) -> None:
    entries[np.uint64(row_address[np.uint64(max(row, column))] + width(entries) * min(row, column))] += value


@inline
def _scatter_free(
    stiffness: Array, lane: int, corners: Indices, numbering: Numbering, equations: Indices, entries: Array
) -> None:
    """An element whose nodes are all free."""
    for corner in range(NODES):
        for unknown in range(NODE_DOFS):
            equations[NODE_DOFS * corner + unknown] = numbering.equations[corners[corner], unknown]
    if corners[2] == corners[3]:  # a triangle: the block between these two and its transpose share a diagonal
        for i in range(2 * NODE_DOFS, 3 * NODE_DOFS):
            stiffness[i + NODE_DOFS, i, lane] *= 2.0
    for i in range(DOFS):
        row = equations[i]
        if row < 0:
            continue
        address = numbering.row_address[row]
        for j in range(i + 1):
            column, value = equations[j], stiffness[i, j, lane]
            if column > row:
                entries[np.uint64(numbering.row_address[np.uint64(column)] + width(entries) * row)] += value
            elif column >= 0:
                entries[np.uint64(address + width(entries) * column)] += value


@inline
def _list_columns(corners: Indices, numbering: Numbering, columns: Columns) -> tuple[int, int]:
    """Those of the free nodes come first. With their count, and that of all."""
    count = 0
    for corner in range(NODES):
        for unknown in range(NODE_DOFS if numbering.slot[corners[corner]] < 0 else 0):
            equation = numbering.equations[corners[corner], unknown]
            if equation >= 0:
                columns.equation[count], columns.start[count] = equation, NODE_DOFS * corner + unknown
                count += 1
    free = count
    for corner in range(NODES):
        slot = numbering.slot[corners[corner]]
        for column in range(numbering.equations.shape[1] if slot >= 0 else 0):
            equation = numbering.equations[corners[corner], column]
            if equation >= 0:
                columns.equation[count], columns.start[count] = equation, NODE_DOFS * corner
                for unknown in range(NODE_DOFS):
                    columns.lever[count, unknown] = numbering.levers[slot, column, unknown]
                count += 1
    return free, count


@inline
def _at(row: Array, unknown: int) -> float:
    return float(row[np.uint64(unknown) // np.uint64(WIDTH), np.uint64(unknown) % np.uint64(WIDTH)])


@inline
def _scatter_tied(
    stiffness: Array, lane: int, corners: Indices, numbering: Numbering, columns: Columns, entries: Array
) -> None:
    """An element that touches a rigid body: T^T K T, where T holds the levers."""
    whole, force, (free, count) = columns.stiffness, columns.force, _list_columns(corners, numbering, columns)
    for i in range(DOFS):
        for j in range(i + 1):
            value = stiffness[i, j, np.uint64(lane)]
            whole[i, j // WIDTH, j % WIDTH] = whole[j, i // WIDTH, i % WIDTH] = value
    for a in range(count):
        row, start = columns.equation[a], columns.start[a]
        for part in range(_PARTS):
            moved = load(whole, start, part)
            if a >= free:
                moved *= columns.lever[a, 0]
                for unknown in range(1, NODE_DOFS):
                    moved += columns.lever[a, unknown] * load(whole, start + unknown, part)
            store(moved, force, part)
        for b in range(a + 1):
            column, other = columns.equation[b], columns.start[b]
            value = _at(force, other)
            if b >= free:
                value *= columns.lever[b, 0]
                for unknown in range(1, NODE_DOFS):
                    value += columns.lever[b, unknown] * _at(force, other + unknown)
            both_triangles = row == column and a != b  # two nodes of a body share its equations
            add_entry(entries, numbering.row_address, row, column, 2 * value if both_triangles else value)


@inline
def scatter(
    stiffness: Array, lane: int, corners: Indices, numbering: Numbering, columns: Columns, entries: Array
) -> None:
    """Add one lane of the lower triangle of an element's stiffness."""
    slot = numbering.slot
    if max(slot[corners[0]], slot[corners[1]], slot[corners[2]], slot[corners[3]]) < 0:
        _scatter_free(stiffness, lane, corners, numbering, columns.equation, entries)
    else:
        _scatter_tied(stiffness, lane, corners, numbering, columns, entries)


@inline
def clear_ahead(corners: Indices, numbering: Numbering, cleared: int, entries: Array) -> int:
    """Zero the entries that an element reaches, from `cleared` on, which brings them into the cache."""
    reach = numbering.reach
    end = max(cleared, reach[corners[0]], reach[corners[1]], reach[corners[2]], reach[corners[3]])
    for address in range(cleared, end):
        entries[np.uint64(address)] = 0.0
    return int(end)


@kernel
def add_body_stiffness(stiffness: Array, links: Links, row_address: Indices, entries: Array) -> None:
    """`stiffness` is (body, column, column), between the equations that move each body."""
    for body, equations in enumerate(links.body_equations):
        for a in range(len(equations)):
            for b in range(a + 1):
                if equations[a] >= 0 and equations[b] >= 0:
                    add_entry(entries, row_address, equations[a], equations[b], stiffness[body, a, b])


@kernel
def add_warping_stiffness(
    nodes: Array, bodies: Array, links: Links, force: Array, row_address: Indices, entries: Array
) -> None:
    """Between the turns of each body and the warping of its nodes, which carries their forces along."""
    for node, body in enumerate(links.body):
        if body < 0 or max(links.equations[node, OWN[0]], links.equations[node, OWN[1]]) < 0:
            continue
        for which, moment in enumerate(warping_moments(nodes[node], bodies[body], force[node])):
            own = links.equations[node, OWN[which]]
            for column, equation in enumerate(links.body_equations[body]):
                if min(own, equation) >= 0:
                    motion = links.motions[body, column]
                    turn = motion[TURN], motion[TURN + 1], motion[TURN + 2]
                    add_entry(entries, row_address, own, equation, dot(moment, turn))
