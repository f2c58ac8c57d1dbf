"""A symmetric matrix whose band is too wide for a skyline, factored in the order of a nested dissection."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numba
import numpy as np
from scipy.sparse import csr_array, tril

from solvers.kernels.lanes import WIDTH, Array, aligned_empty, aligned_zeros
from solvers.linalg import fronts
from solvers.linalg.dissection import Dissection, dissect
from solvers.linalg.fronts import Layout
from solvers.linalg.symmetric import Symmetric
from solvers.linalg.tiles import Indices

# One to a core, unless NUMBA_NUM_THREADS is set. More would only wait for the last and largest fronts.
THREADS: int = min(vars(numba.config)["NUMBA_NUM_THREADS"], 8)
WORTH_THREADS = 10_000  # equations


def _starts(counts: Indices) -> Indices:
    """With the end of the last."""
    return np.append(0, np.cumsum(counts)).astype(np.int64)


def _spelt_out(starts: Indices, counts: Indices) -> Indices:
    """The numbers of these runs, one after another."""
    return np.asarray(np.repeat(starts - _starts(counts)[:-1], counts) + np.arange(counts.sum()))


def _padded(group: Indices, sizes: Indices, count: int) -> tuple[Indices, Indices]:
    """Runs in the order of their groups, each group in whole tiles: where the groups start, and the runs."""
    totals = np.bincount(group, sizes, count).astype(np.int64)
    tiles = _starts(-(-totals // WIDTH))
    return tiles, WIDTH * tiles[group] + _starts(sizes)[:-1] - _starts(totals)[group]


def _triangle(tiles: Indices) -> Indices:
    return np.asarray(WIDTH * tiles * (tiles + 1) // 2)


def _branches(tree: Dissection, depth: int) -> Indices:
    """Each front's forebear at this depth, or itself if it is no deeper. Branches can be factored at once."""
    branch = np.arange(len(tree.parent))
    while (is_deeper := tree.depth[branch] > depth).any():
        branch[is_deeper] = tree.parent[branch[is_deeper]]
    return branch


def _stacked(tree: Dissection, branch: Indices, sizes: Indices) -> tuple[Indices, Indices]:
    """Each front's children, and the address of its update. A branch has a stack for odd and even depths."""
    stack = np.unique(2 * branch + tree.depth % 2, return_inverse=True)[1]
    children, address = np.full((len(sizes), 2), -1), np.zeros_like(sizes)
    tops, heights = np.zeros((2, stack.max() + 1), np.int64)
    for front, parent in enumerate(tree.parent.tolist()):
        address[front] = tops[stack[front]]
        tops[stack[front]] += sizes[front]
        for child in children[front]:
            tops[stack[child]] -= sizes[child] * (child >= 0)
        if parent >= 0:
            children[parent, int(children[parent, 0] >= 0)] = front
    np.maximum.at(heights, stack, address + sizes)
    return children, address + _starts(heights)[stack]


def _layout(
    tree: Dissection, branch: Indices, first: Indices, sizes: Indices, links: csr_array
) -> tuple[Layout, Indices]:
    """With the pivot that each equation is."""
    count, order, slot = len(tree.parent), np.argsort(tree.front, kind="stable"), np.zeros_like(sizes)
    pivots, slot[order] = _padded(tree.front[order], sizes[order], count)
    spare = WIDTH * pivots[-1]  # a pivot for the padding of the borders
    keys = tree.borders[0] * spare + slot[tree.borders[1]]
    (owner, vertex), keys = tree.borders[:, np.argsort(keys)], np.sort(keys)
    border, place = _padded(owner, sizes[vertex], count)
    own, others = np.diff(pivots), np.diff(border)

    def row_in(front: Indices, vertices: Indices) -> Indices:
        in_border = np.append(place, 0)[np.searchsorted(keys, front * spare + slot[vertices])]
        beyond = in_border + WIDTH * (own[front] - border[front])
        return np.where(tree.front[vertices] == front, slot[vertices] - WIDTH * pivots[front], beyond)

    slots, in_parent = np.full(WIDTH * border[-1], spare), np.full(WIDTH * border[-1], -1)
    rows = _spelt_out(place, sizes[vertex])
    slots[rows] = _spelt_out(slot[vertex], sizes[vertex])
    in_parent[rows] = _spelt_out(row_in(tree.parent[owner], vertex), sizes[vertex])
    later, earlier = (order[each] for each in tril(links[order][:, order]).tocsc().tocoo().coords)
    front = tree.front[earlier]
    sources = [part for each in (later, earlier) for part in (first[each], sizes[each], row_in(front, each))]
    factor = _starts(_triangle(own) + WIDTH * own * others)
    children, update = _stacked(tree, branch, _triangle(others))
    is_padding, of_equations = np.ones(spare, dtype=bool), _spelt_out(slot, sizes)
    is_padding[of_equations] = False
    pairs = _starts(np.bincount(front, minlength=count))
    parts = pivots, border, factor, factor[-1] + update, children, pairs, slots, in_parent
    return Layout(*parts, np.column_stack(sources), is_padding), of_equations


def _origins(first: Indices, sizes: Indices, links: csr_array) -> Indices:
    """Of tiles of eight rows whose columns interleave, so that they are addressed as a skyline's are."""
    equations, vertex = np.arange(sizes.sum()), np.repeat(np.arange(len(sizes)), sizes)
    touched = csr_array((np.ones(len(vertex)), (equations // WIDTH, vertex))) @ tril(links, format="csr")
    touched.sort_indices()
    runs, starts = np.column_stack([first, first + sizes])[touched.indices], touched.indptr.astype(np.int64)
    room = (runs[starts[1:] - 1, 1] - runs[starts[:-1], 0]).sum()
    origin = np.zeros(touched.shape[0], np.int64)
    fronts.interleave(starts, runs, np.zeros(room, dtype=bool), origin)
    return origin


class Dissected(Symmetric):
    """It is always in double precision, and its entries outlast its factorisation."""

    def __init__(self, sizes: Indices, places: Array, links: csr_array) -> None:
        """The equations come in runs of these sizes, each at a place. `links` joins each to itself too."""
        self.size, self.single, self.stride = int(sizes.sum()), False, WIDTH
        first, row = _starts(sizes)[:-1], np.arange(self.size)
        tree, self._threads = dissect(places, links), THREADS if self.size > WORTH_THREADS else 1
        branch = _branches(tree, (2 * self._threads - 2).bit_length())
        self._layout, self._slots = layout, _ = _layout(tree, branch, first, sizes, links)
        heads = np.unique(branch)
        self._stages = [
            [np.flatnonzero(branch == head) for head in heads[tree.depth[heads] == depth]]
            for depth in range(tree.depth[heads].max(), -1, -1)
        ]
        self.row_address = WIDTH * _origins(first, sizes, links)[row // WIDTH] + row % WIDTH
        self.diagonal_address = self.row_address + WIDTH * row
        self.entries = aligned_empty(int(self.diagonal_address.max()) + 1)
        self.tile_end = np.full(self.size, len(self.entries))
        own, border = np.diff(layout.pivots), np.diff(layout.border)
        self.flops = float(WIDTH**3 * np.sum(own**3 / 3 + own * border * (own + border)))
        self._room = aligned_zeros(WIDTH * int(own.max()) + 1, WIDTH)
        self._work = aligned_zeros(int(layout.pivots[-1]) + 1, WIDTH)

    @cached_property
    def _values(self) -> Array:
        """Not made until it is needed, since `flops` may show that a skyline is better."""
        return aligned_empty(
            int((self._layout.update + _triangle(np.diff(self._layout.border))).max()), WIDTH
        )

    def _factorised(self) -> Array:
        values, inverse = self._values, np.zeros(self._work.size)

        def factorise(some: Indices) -> None:
            room = aligned_empty(*self._room.shape)
            fronts.factorise(self._layout, some, self.entries, self.row_address, values, room, inverse)

        with ThreadPoolExecutor(self._threads) as pool:
            for branches in self._stages:
                list((pool.map if len(branches) > 1 else map)(factorise, branches))
        return inverse[self._slots]

    def forward(self, vector: Array) -> Array:
        return self._substituted(vector, fronts.forward)

    def backward(self, vector: Array) -> Array:
        return self._substituted(vector, fronts.backward)

    def _substituted(self, vector: Array, sweep: Callable[..., None]) -> Array:
        flat = self._work.reshape(-1)
        flat.fill(0.0)
        flat[self._slots] = vector
        sweep(self._layout, self._values, self._work, flat, self._room)
        return flat[self._slots]
