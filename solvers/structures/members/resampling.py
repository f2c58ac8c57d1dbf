"""A shape of one mesh, on another mesh of the same part of the member."""

from functools import lru_cache

import numpy as np
from scipy.interpolate import make_interp_spline

from solvers.sections.strips import Strips
from solvers.sections.walls import Array, Indices
from solvers.structures.members.grid import MemberGrid


@lru_cache(maxsize=64)
def _weights(known: tuple[float, ...], wanted: tuple[float, ...]) -> Array:
    """Of values at the known places, in those at the wanted. A straight line would flatten each crest."""
    return np.asarray(make_interp_spline(known, np.eye(len(known)), k=min(3, len(known) - 1))(wanted))


def _walls(strips: Strips) -> list[tuple[Indices, Array]]:
    """The nodes along each wall, and their distances from its start."""
    breaks = (strips.wall[1:] != strips.wall[:-1]) | (strips.first[1:] != strips.second[:-1])
    return [
        (np.append(strips.first[run], strips.second[run[-1]]), np.append(0.0, np.cumsum(strips.length[run])))
        for run in np.split(np.arange(len(strips.first)), 1 + np.flatnonzero(breaks))
    ]


def resampled(shape: Array, source: MemberGrid, target: MemberGrid) -> Array:
    around = np.zeros((len(target.strips.point), len(source.strips.point)))
    for (nodes, known), (new_nodes, wanted) in zip(_walls(source.strips), _walls(target.strips), strict=True):
        weights = _weights(tuple(known), tuple(wanted))
        around[new_nodes] = weights @ (nodes[:, None] == np.arange(around.shape[1]))
    return np.asarray(
        around @ make_interp_spline(source.stations, shape, k=min(3, len(shape) - 1))(target.stations)
    )
