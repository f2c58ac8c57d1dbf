"""Kernels of an L D L^T factorisation in skyline storage, without pivoting.

Rows are kept in tiles, one row to a lane: eight in double precision, and sixteen in single. A tile runs from
the first column that any of its rows reaches to the end of its diagonal block; column j of tile t is
values[origin[t] + j]. The factorisation is Crout's (Bathe 1996, section 8.2.3), eight columns at a time, to
keep its sums in registers.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.jit import inline, kernel
from solvers.kernels.lanes import Lanes, load, store, total, width, zeros

Indices = NDArray[np.int64]
Array = NDArray[np.floating[Any]]
GROUP, BLOCK = 4, 8  # of columns
Columns = tuple[Lanes, Lanes, Lanes, Lanes]
Block = tuple[Columns, Columns]


class Tiles(NamedTuple):
    values: Array  # (column of a tile, lane)
    origin: Indices  # of each tile
    first_column: Indices  # of each tile, a multiple of BLOCK


@inline
def _place(values: Array, row: int) -> tuple[Any, Any]:
    """A row's tile and lane."""
    return np.uint64(row) // np.uint64(width(values)), np.uint64(row) % np.uint64(width(values))


@inline
def _with_products(sums: Columns, own: Lanes, values: Array, row: int, lane: int) -> Columns:
    """Each sum plus `own` times one of four numbers of `values`, from this lane on."""
    at, first = np.uint64(row), np.uint64(lane)
    return (
        sums[0] + own * values[at, first],
        sums[1] + own * values[at, first + np.uint64(1)],
        sums[2] + own * values[at, first + np.uint64(2)],
        sums[3] + own * values[at, first + np.uint64(3)],
    )


@inline
def products(unscaled: Array, start: int, values: Array, row: int, lane: int, count: int) -> Block:
    """A block of one tile's L D, from its column `start` on, times the transpose of eight rows of L.

    Eight sums at once keep a processor's multipliers busy.
    """
    left = right = (zeros(values), zeros(values), zeros(values), zeros(values))
    for k in range(count):
        own = load(unscaled, start + k)
        left = _with_products(left, own, values, row + k, lane)
        right = _with_products(right, own, values, row + k, lane + GROUP)
    return left, right


@inline
def _keep(
    tiles: Tiles, tile: int, column: int, entries: Lanes, unscaled: Array, inverse_pivots: Array
) -> None:
    """Store a finished column of L D, and of L. In the diagonal block it brings its own pivot."""
    place, lane = np.uint64(column - tiles.first_column[tile]), column - width(unscaled) * tile
    store(entries, unscaled, place)
    if lane >= 0:
        inverse_pivots[column] = 1.0 / unscaled[place, lane]
    store(entries * inverse_pivots[np.uint64(column)], tiles.values, tiles.origin[tile] + column)


@inline
def _entry(tiles: Tiles, row: int, column: int) -> Any:
    tile, lane = _place(tiles.values, row)
    return tiles.values[np.uint64(tiles.origin[tile] + column), lane]


@inline
def _finish(tiles: Tiles, tile: int, j: int, sums: Columns, unscaled: Array, inverse_pivots: Array) -> None:
    """Four columns from `j` on, given the sums of what all the columns before them contribute.

    Taken one by one from a large entry, those many small terms would round to nothing.
    """
    values, here = tiles.values, tiles.origin[tile] + j
    a = load(values, here) - sums[0]
    _keep(tiles, tile, j, a, unscaled, inverse_pivots)
    b = load(values, here + 1) - sums[1] - a * _entry(tiles, j + 1, j)
    _keep(tiles, tile, j + 1, b, unscaled, inverse_pivots)
    c = load(values, here + 2) - sums[2] - a * _entry(tiles, j + 2, j) - b * _entry(tiles, j + 2, j + 1)
    _keep(tiles, tile, j + 2, c, unscaled, inverse_pivots)
    d = load(values, here + 3) - sums[3] - a * _entry(tiles, j + 3, j) - b * _entry(tiles, j + 3, j + 1)
    _keep(tiles, tile, j + 3, d - c * _entry(tiles, j + 3, j + 2), unscaled, inverse_pivots)


@kernel
def factorise(tiles: Tiles, unscaled: Array, inverse_pivots: Array) -> None:
    """Overwrite the matrix with L. `unscaled` is room for one tile."""
    values = tiles.values
    for tile in range(len(tiles.origin)):
        first = tiles.first_column[tile]
        for j in range(first, width(values) * (tile + 1), BLOCK):
            other, lane = _place(values, j)
            start, there = max(first, tiles.first_column[other]), tiles.origin[other]
            left, right = products(unscaled, start - first, values, there + start, lane, j - start)
            _finish(tiles, tile, j, left, unscaled, inverse_pivots)
            for k in range(GROUP):
                right = _with_products(
                    right, load(unscaled, j + k - first), values, there + j + k, lane + GROUP
                )
            _finish(tiles, tile, j + GROUP, right, unscaled, inverse_pivots)
        _clear_upper_triangle(tiles, tile)


@inline
def _clear_upper_triangle(tiles: Tiles, tile: int) -> None:
    """Of the diagonal block, with the diagonal, so that a substitution can use its columns whole."""
    values = tiles.values
    block = tiles.origin[tile] + width(values) * tile
    for column in range(width(values)):
        for lane in range(column + 1):
            values[np.uint64(block + column), np.uint64(lane)] = 0.0


@kernel
def forward(tiles: Tiles, vector: Array) -> None:
    """Overwrite a vector, shaped (tile, lane), with L^-1 times it."""
    values = tiles.values
    for tile in range(len(tiles.origin)):
        origin, diagonal = tiles.origin[tile], width(values) * tile
        a, b, c, d = load(vector, tile), zeros(values), zeros(values), zeros(values)
        for column in range(tiles.first_column[tile], diagonal, GROUP):
            known, lane = _place(values, column)
            a -= load(values, origin + column) * vector[known, lane]
            b -= load(values, origin + column + 1) * vector[known, lane + np.uint64(1)]
            c -= load(values, origin + column + 2) * vector[known, lane + np.uint64(2)]
            d -= load(values, origin + column + 3) * vector[known, lane + np.uint64(3)]
        a += b + c + d
        for lane in range(width(values)):
            store(a, vector, tile)
            a -= load(values, origin + diagonal + lane) * vector[tile, lane]


@kernel
def backward(tiles: Tiles, vector: Array, owed: Array) -> None:
    """Overwrite a vector, shaped (tile, lane), with L^-T times it.

    `owed` gathers what each column must give up, lane by lane. It is a ring of zeros, whose length is a power
    of two and no less than the widest tile, and it is left so.
    """
    values, ring = tiles.values, len(owed) - 1
    for tile in range(len(tiles.origin) - 1, -1, -1):
        origin, diagonal, unknowns = tiles.origin[tile], width(values) * tile, vector[tile]
        for j in range(width(values)):
            unknowns[j] -= total(load(owed, (diagonal + j) & ring))
            store(zeros(values), owed, (diagonal + j) & ring)
        for i in range(width(values) - 1, 0, -1):
            for j in range(i):
                unknowns[j] -= values[np.uint64(origin + diagonal + j), i] * unknowns[i]
        known = load(vector, tile)
        for column in range(diagonal - 1, tiles.first_column[tile] - 1, -1):
            store(load(owed, column & ring) + load(values, origin + column) * known, owed, column & ring)
