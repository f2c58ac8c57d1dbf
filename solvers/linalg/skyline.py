"""A symmetric matrix in skyline storage, factored in place."""

from collections.abc import Callable

import numpy as np

from solvers.kernels.lanes import BYTES, Array, aligned_empty, aligned_zeros
from solvers.linalg import tiles
from solvers.linalg.symmetric import Symmetric
from solvers.linalg.tiles import BLOCK, Indices, Tiles


class Skyline(Symmetric):
    def __init__(self, first_column: Indices, single: bool = False) -> None:
        """`first_column` is how far left each row reaches. In `single` precision it costs half as much.

        The entries are not set until it is cleared or filled.
        """
        dtype = np.dtype(np.float32 if single else np.float64)
        self.size, self.single, self.stride = len(first_column), single, BYTES // dtype.itemsize
        lanes = self.stride
        count = -(-self.size // lanes)
        row, tile = np.arange(count * lanes), np.arange(count)
        first = np.append(first_column, row[self.size :]).reshape(count, lanes).min(axis=1) // BLOCK * BLOCK
        widths = lanes * (tile + 1) - first
        origin = np.cumsum(widths) - widths - first
        values = aligned_empty(int(widths.sum()), lanes, dtype=dtype)
        self._tiles = Tiles(values, origin, first)
        self._unscaled = aligned_zeros(int(widths.max()), lanes, dtype=dtype)
        self._owed = aligned_zeros(1 << int(widths.max()).bit_length(), lanes, dtype=dtype)
        self._work = aligned_zeros(count, lanes, dtype=dtype)
        self._inverse_pivots = np.ones(len(row), dtype)
        self.entries = values.reshape(-1)
        self.row_address = lanes * origin[row // lanes] + row % lanes
        self.diagonal_address = self.row_address + lanes * row
        self.tile_end = lanes * np.cumsum(widths)[row // lanes]
        self.flops = float(lanes * np.sum((widths - lanes / 2) ** 2))

    def _factorised(self) -> Array:
        tiles.factorise(self._tiles, self._unscaled, self._inverse_pivots)
        return self._inverse_pivots[: self.size].astype(np.float64)

    def forward(self, vector: Array) -> Array:
        return self._substituted(vector, tiles.forward)

    def backward(self, vector: Array) -> Array:
        return self._substituted(vector, tiles.backward, self._owed)

    def _substituted(self, vector: Array, sweep: Callable[..., None], *room: tiles.Array) -> Array:
        work = self._work.reshape(-1)
        work[: self.size], work[self.size :] = vector, 0.0
        sweep(self._tiles, self._work, *room)
        return work[: self.size].astype(np.float64)
