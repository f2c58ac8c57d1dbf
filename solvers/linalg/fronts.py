"""Kernels of a multifrontal L D L^T factorisation, without pivoting (Duff and Reid 1983).

A front is a dense lower triangle: its pivots' rows, and then those of its border, each padded to tiles of
eight rows. The pivots' columns become part of L. The rest is an update, which its parent adds to its own.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.jit import inline, kernel
from solvers.kernels.lanes import WIDTH, Array, Lanes, load, store, total, zeros
from solvers.linalg.tiles import Indices, products


class Layout(NamedTuple):
    """By front, with one more at the end. Counts of rows are in tiles, and addresses in columns of a tile."""

    pivots: Indices  # where its own start, among all the pivots
    border: Indices  # likewise, in `slots` and `in_parent`
    factor: Indices  # the address of its part of L
    update: Indices
    children: Indices  # (front, 2); negative for none
    pairs: Indices  # where its own start in `sources`
    slots: Indices  # the pivot that each row of a border is
    in_parent: Indices  # which of the parent's rows it is; negative for padding
    sources: Indices  # (pair, 6): for two vertices, the first equation, the count, and the row in the front
    is_padding: np.ndarray  # of each pivot


@inline
def _triangle(tiles: int) -> int:
    """The columns in so many tiles of a lower triangle."""
    return WIDTH * tiles * (tiles + 1) // 2


@inline
def _tile(layout: Layout, front: int, tile: int) -> int:
    """The address of a tile's columns of L."""
    own = layout.pivots[front + 1] - layout.pivots[front]
    return int(layout.factor[front] + _triangle(min(tile, own)) + WIDTH * own * max(tile - own, 0))


@inline
def _clear(values: Array, start: int, end: int) -> None:
    for column in range(start, end):
        store(zeros(values), values, column)


@inline
def _add_entries(layout: Layout, front: int, entries: Array, row_address: Indices, values: Array) -> None:
    for pair in range(layout.pairs[front], layout.pairs[front + 1]):
        first, count, row, other, others, column = layout.sources[pair]
        for a in range(count):
            start, lane = _tile(layout, front, (row + a) // WIDTH) + column, (row + a) % WIDTH
            for b in range(a + 1 if first == other else others):
                address = row_address[max(first + a, other + b)] + WIDTH * min(first + a, other + b)
                values[np.uint64(start + b), np.uint64(lane)] = entries[np.uint64(address)]


@inline
def _add_update(layout: Layout, front: int, child: int, values: Array) -> None:
    own, first = WIDTH * (layout.pivots[front + 1] - layout.pivots[front]), WIDTH * layout.border[child]
    places, split = layout.in_parent[first : WIDTH * layout.border[child + 1]], 0
    for index, row in enumerate(places):
        if row < 0:
            break
        source, lane = layout.update[child] + _triangle(index // WIDTH), np.uint64(index % WIDTH)
        target, own_lane = _tile(layout, front, row // WIDTH), np.uint64(row % WIDTH)
        split += row < own
        for column in range(split):
            values[np.uint64(target + places[np.uint64(column)]), own_lane] += values[
                np.uint64(source + column), lane
            ]
        target = layout.update[front] + _triangle((row - own) // WIDTH) - own
        for column in range(split, index + 1):
            values[np.uint64(target + places[np.uint64(column)]), own_lane] += values[
                np.uint64(source + column), lane
            ]


@inline
def _subtract_product(unscaled: Array, other: int, count: int, values: Array, target: int) -> None:
    """From a block, one tile's L D times the transpose of another's L, over their first columns."""
    left, right = products(unscaled, 0, values, other, 0, count)
    for lane, product in enumerate(left + right):
        store(load(values, target + lane) - product, values, target + lane)


@inline
def _eliminate(layout: Layout, front: int, tile: int, values: Array, unscaled: Array, inverse: Array) -> None:
    """A tile's columns of L, by Crout's method. In the diagonal block each brings its own pivot."""
    here, first = _tile(layout, front, tile), layout.pivots[front]
    for block in range(min(tile + 1, layout.pivots[front + 1] - first)):
        there, start = _tile(layout, front, block), WIDTH * block
        _subtract_product(unscaled, there, start, values, here + start)
        for lane in range(WIDTH):
            column, pivot = start + lane, np.uint64(WIDTH * first + start + lane)
            entries = load(values, here + column)
            for earlier in range(start, column):
                entries -= load(unscaled, earlier) * values[np.uint64(there + earlier), lane]
            store(entries, unscaled, column)
            if block == tile:
                inverse[pivot] = 0.0 if layout.is_padding[pivot] else 1.0 / unscaled[column, lane]
            store(entries * inverse[pivot], values, here + column)
            for above in range(lane + 1 if block == tile else 0):
                values[here + column, above] = 0.0


@kernel
def factorise(
    layout: Layout,
    some: Indices,
    entries: Array,
    row_address: Indices,
    values: Array,
    unscaled: Array,
    inverse: Array,
) -> None:
    """These fronts, each of whose children is done or comes before it."""
    for front in some:
        own, border = (
            layout.pivots[front + 1] - layout.pivots[front],
            layout.border[front + 1] - layout.border[front],
        )
        _clear(values, layout.factor[front], layout.factor[front + 1])
        _clear(values, layout.update[front], layout.update[front] + _triangle(border))
        _add_entries(layout, front, entries, row_address, values)
        for child in layout.children[front]:
            if child >= 0:
                _add_update(layout, front, child, values)
        for tile in range(own + border):
            _eliminate(layout, front, tile, values, unscaled, inverse)
            for block in range(tile - own + 1):
                target = layout.update[front] + _triangle(tile - own) + WIDTH * block
                _subtract_product(unscaled, _tile(layout, front, own + block), WIDTH * own, values, target)


@inline
def _applied(values: Array, here: int, vector: Array, first: int, tiles: int) -> Lanes:
    """A tile's first columns times the vector, from its tile `first` on."""
    a = b = zeros(values)
    for block in range(tiles):
        known, start = np.uint64(first + block), here + WIDTH * block
        for lane in range(0, WIDTH, 2):
            a += load(values, start + lane) * vector[known, lane]
            b += load(values, start + lane + 1) * vector[known, lane + 1]
    return a + b


@kernel
def forward(layout: Layout, values: Array, vector: Array, flat: Array, room: Array) -> None:
    """Overwrite a vector, shaped (tile, lane), with L^-1 times it. `flat` is the same vector."""
    for front in range(len(layout.children)):
        first, own = layout.pivots[front], layout.pivots[front + 1] - layout.pivots[front]
        for tile in range(own):
            here = _tile(layout, front, tile)
            left = load(vector, first + tile) - _applied(values, here, vector, first, tile)
            for lane in range(WIDTH):
                store(left, vector, first + tile)
                left -= load(values, here + WIDTH * tile + lane) * vector[first + tile, lane]
        for tile in range(layout.border[front + 1] - layout.border[front]):
            store(_applied(values, _tile(layout, front, own + tile), vector, first, own), room, 0)
            for lane in range(WIDTH):
                flat[np.uint64(layout.slots[WIDTH * (layout.border[front] + tile) + lane])] -= room[0, lane]


@inline
def _owe(values: Array, here: int, known: Lanes, owed: Array, count: int) -> None:
    for column in range(count):
        store(load(owed, column) + load(values, here + column) * known, owed, column)


@kernel
def backward(layout: Layout, values: Array, vector: Array, flat: Array, owed: Array) -> None:
    """The same with L^-T. `owed` gathers what each of a front's columns must give up, lane by lane."""
    for front in range(len(layout.children) - 1, -1, -1):
        first, own = layout.pivots[front], layout.pivots[front + 1] - layout.pivots[front]
        _clear(owed, 0, WIDTH * own)
        for tile in range(layout.border[front + 1] - layout.border[front]):
            for lane in range(WIDTH):
                owed[-1, lane] = flat[np.uint64(layout.slots[WIDTH * (layout.border[front] + tile) + lane])]
            _owe(values, _tile(layout, front, own + tile), load(owed, len(owed) - 1), owed, WIDTH * own)
        for tile in range(own - 1, -1, -1):
            here, unknowns = _tile(layout, front, tile), vector[first + tile]
            for j in range(WIDTH):
                unknowns[j] -= total(load(owed, WIDTH * tile + j))
            for i in range(WIDTH - 1, 0, -1):
                for j in range(i):
                    unknowns[j] -= values[np.uint64(here + WIDTH * tile + j), i] * unknowns[i]
            _owe(values, here, load(vector, first + tile), owed, WIDTH * tile)


@kernel
def interleave(starts: Indices, runs: Indices, is_taken: np.ndarray, origin: Indices) -> None:
    """For each tile, an origin at which its runs of columns meet no other tile's (Tarjan and Yao 1979)."""
    place = 0
    for tile in range(len(origin)):
        run, first = starts[tile], runs[starts[tile], 0]
        while run < starts[tile + 1]:
            column = runs[run, 1] - 1
            while column >= runs[run, 0] and not is_taken[place - first + column]:
                column -= 1
            if column < runs[run, 0]:
                run += 1
            else:
                place, run = place + column - runs[run, 0] + 1, starts[tile]
        origin[tile] = place - first
        for run in range(starts[tile], starts[tile + 1]):
            for column in range(runs[run, 0], runs[run, 1]):
                is_taken[origin[tile] + column] = True
