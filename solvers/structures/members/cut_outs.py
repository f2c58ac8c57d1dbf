"""Holes in a member's grid. Each block is cut out, and the nodes round it slide on to the hole's outline.

A node keeps its place in the grid. Shapes are held at those places, as if there were no holes, and are
interpolated to where the nodes really are.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array, diags_array, eye_array, kron, vstack
from scipy.sparse.linalg import splu

from solvers.sections.panels import Panel
from solvers.sections.strips import Strips
from solvers.sections.walls import Array, Indices
from solvers.structures.members.hole_lines import Block

Flags = NDArray[np.bool_]
SIDEWAYS = 0.1  # the weight with which a node's slide is passed on to the side, over that along the slide
SMOOTHING = 0.1  # the weight of a shape's second differences, where it is carried on across a hole
ON_LINE = 2e-5  # of the section's size


class Chain(NamedTuple):
    """The nodes of a holed panel, in order. A ring ends with its first node again."""

    panel: Panel
    nodes: Indices
    strips: Indices
    distance: Array  # along the panel. It does not jump where a ring starts again.

    @property
    def is_ring(self) -> bool:
        return bool(self.nodes[0] == self.nodes[-1])

    @property
    def distinct(self) -> Indices:
        return self.nodes[: len(self.nodes) - self.is_ring]


def _chains(panel: Panel, strips: Strips) -> Iterator[Chain]:
    """Of the part of it that these strips cover."""
    own = np.flatnonzero(np.isin(strips.wall, panel.walls))
    leaving = dict(zip(strips.first[own].tolist(), own.tolist(), strict=True))
    for start in (set(leaving) - set(strips.second[own].tolist())) or list(leaving)[:1]:
        run = [leaving.pop(start)]
        while (node := int(strips.second[run[-1]])) in leaving:
            run.append(leaving.pop(node))
        nodes = np.append(start, strips.second[run])
        distance = panel.nearest(strips.point[nodes])
        yield Chain(
            panel,
            nodes,
            np.array(run),
            np.unwrap(distance, period=panel.width) if panel.is_ring else distance,
        )


def _lagrange(known: Array, wanted: Array) -> tuple[Indices, Array]:
    """The four known places round each wanted one, and their weights in the cubic through them."""
    count = min(4, len(known))
    near = np.clip(np.searchsorted(known, wanted) - count // 2, 0, len(known) - count)[:, None] + np.arange(
        count
    )
    own = np.eye(count, dtype=bool)
    apart = np.where(own, 1.0, known[near][:, :, None] - known[near][:, None])
    return near, np.where(own, 1.0, (wanted[:, None] - known[near])[:, None] / apart).prod(axis=2)


class _Line(NamedTuple):
    """The operators of a line of nodes, which may be a ring."""

    slopes: csr_array  # of each gap
    gaps: Array
    shares: Array  # each node's part of the length

    @classmethod
    def through(cls, places: Array, is_ring: bool = False) -> "_Line":
        gaps, count = np.diff(places), len(places) - is_ring
        ends = [eye_array(count, format="csr")[(np.arange(len(gaps)) + side) % count] for side in (0, 1)]
        return cls(
            csr_array(diags_array(1 / gaps) @ (ends[1] - ends[0])), gaps, (ends[0] + ends[1]).T @ gaps / 2
        )

    @property
    def stiffness(self) -> csr_array:
        return csr_array(self.slopes.T @ diags_array(self.gaps) @ self.slopes)

    @property
    def second_differences(self) -> csr_array:
        """At each node but an end."""
        is_inner = np.diff(csr_array(self.slopes.T).indptr) == 2
        return csr_array(diags_array(self.shares) @ self.stiffness)[np.flatnonzero(is_inner)]


def _spread(stiffness: csr_array, known: Array) -> Array:
    """The slides that are NaN, by Laplace's equation from the others."""
    slides, free = np.nan_to_num(known.ravel()), np.flatnonzero(np.isnan(known.ravel()))
    if len(free):
        slides[free] = splu(stiffness[free][:, free].tocsc()).solve(-stiffness[free] @ slides)
    return slides.reshape(known.shape)


def _side(nodes: Array, shoulder: float, half_width: Callable[[Array], Array], most: float) -> Array:
    """How far from a hole's centre line the nodes of one side go, which are at these distances along it.

    They stand outside a curve by the sagitta, up to `most`. The elements' sides then touch the curve at their
    middles, from which an element takes its strength. A shoulder is moved by both of its sides.
    """
    either_way = np.unique(np.round(np.append(nodes, -nodes), 6))
    reach = np.interp(nodes, either_way, np.gradient(either_way)) / 2
    sagitta = half_width(nodes) - (half_width(nodes - reach) + half_width(nodes + reach)) / 2
    return np.asarray(
        half_width(nodes) + np.minimum(sagitta / (1 + np.isclose(np.abs(nodes), shoulder)), most)
    )


def _on_outline(block: Block, along: Array, across: Array) -> tuple[Array, Array]:
    """From a hole's centre, for the nodes at these shares of its block's half-sides. Each is a grid."""
    hole, most = block.hole, np.zeros(2) if block.hole.shape == "hexagon" else np.array(block.necks) / 4
    z, offset = along * hole.shoulder[0], across * hole.shoulder[1]
    depths = _side(z, hole.shoulder[0], hole.half_depth, most[1])
    lengths = _side(offset, hole.shoulder[1], hole.half_length, most[0])
    return (
        np.where(np.abs(along[:, None]) > 0.999, np.sign(along[:, None]) * lengths, z[:, None]),
        np.where(np.abs(across) > 0.999, np.sign(across) * depths[:, None], offset),
    )


class Rims(NamedTuple):
    """The sides of elements along the holes' edges. Each runs as that of the cell which was cut out did."""

    block: Indices
    ends: Indices  # (side, 2): places in the flattened grid
    cell: Indices  # of its element, in the flattened (row, strip)


class CutOuts:
    """`is_held` flags the stations that must stay plane. `on_plane` flags the nodes on a mirror plane."""

    def __init__(
        self,
        blocks: Sequence[Block],
        strips: Strips,
        stations: Array,
        is_held: Flags,
        on_plane: Flags,
        size: float,
    ) -> None:
        self._strips, self._stations, self._tolerance = strips, stations, ON_LINE * size
        self._place = np.arange(len(stations) * len(strips.point)).reshape(len(stations), -1)
        self.hole = np.full((len(stations) - 1, len(strips.first)), -1)  # of each cell, among the blocks
        self.blocks = blocks
        self._chains = [
            chain for panel in dict.fromkeys(b.panel for b in blocks) for chain in _chains(panel, strips)
        ]
        self._slides = [self._slid(chain, is_held, on_plane) for chain in self._chains]

    def _slid(self, chain: Chain, is_held: Flags, on_plane: Flags) -> tuple[Array, Array]:
        """How far each of a chain's nodes slides, along the member and along the chain."""
        along, across = known = np.full((2, len(self._stations), len(chain.distinct)), np.nan)
        known[:, is_held], along[-1] = 0.0, 0.0
        for end in () if chain.is_ring else (0, -1):
            known[int(on_plane[chain.nodes[end]]) :, :, end] = 0.0
        for number, block in enumerate(self.blocks):
            if block.panel is chain.panel and block.along.first < self._stations[-1]:
                self._cut(number, chain, along, across)
        stations, nodes = _Line.through(self._stations), _Line.through(chain.distance, chain.is_ring)
        lengthwise = kron(stations.stiffness, diags_array(nodes.shares), "csr")
        crosswise = kron(diags_array(stations.shares), nodes.stiffness, "csr")
        return _spread(lengthwise + SIDEWAYS * crosswise, along), _spread(
            crosswise + SIDEWAYS * lengthwise, across
        )

    def _cut(self, number: int, chain: Chain, along: Array, across: Array) -> None:
        """Takes out a block's cells, and writes the slides of its nodes."""
        hole, panel, centre, lengthwise, crosswise, _ = self.blocks[number]
        distance = crosswise.centre + panel.apart(chain.distance, crosswise.centre)
        rows = np.arange(
            *np.searchsorted(self._stations, np.add(lengthwise[::2], (-self._tolerance, self._tolerance)))
        )
        is_in = (crosswise.first - self._tolerance < distance) & (distance < crosswise.last + self._tolerance)
        if is_in.sum() < 2:  # it is in another part of the member
            return
        self.hole[rows[:-1, None], chain.strips[is_in[1:] & is_in[:-1]]] = number
        columns = np.flatnonzero(is_in[: len(chain.distinct)])
        z, offset = _on_outline(
            self.blocks[number],
            np.interp(self._stations[rows], lengthwise, (-1, 0, 1)),
            np.interp(distance[columns], crosswise, (-1, 0, 1)),
        )
        along[rows[:, None], columns] = hole.z + z - self._stations[rows, None]
        across[rows[:, None], columns] = centre + panel.developed(centre, offset) - distance[columns]

    @cached_property
    def exists(self) -> Flags:
        """A grid of the nodes that are in an element."""
        exists, (row, strip) = np.zeros(self._place.shape, bool), np.nonzero(self.hole < 0)
        for end in (self._strips.first, self._strips.second):
            exists[row, end[strip]] = exists[row + 1, end[strip]] = True
        return exists

    @cached_property
    def stand_in(self) -> Indices:
        """A grid of places. A node in a hole has that of the nearest on the hole's edge, at its station."""
        places, point = self._place.copy(), self._strips.point
        for nodes in (chain.distinct for chain in self._chains):
            station, lost = np.nonzero(~self.exists[:, nodes])
            gap = np.where(
                self.exists[station][:, nodes], np.abs(point[nodes][lost, None] - point[nodes]), np.inf
            )
            places[station, nodes[lost]] = self._place[station, nodes[gap.argmin(axis=1)]]
        return places

    @cached_property
    def interpolation(self) -> csr_array:
        """From values at the grid's places to those at its nodes. Both are flattened."""
        is_still, parts = np.ones(self._place.shape), []
        for chain, (along, across) in zip(self._chains, self._slides, strict=True):
            turns, count = np.arange(-chain.is_ring, 1 + chain.is_ring), len(chain.distinct)
            known = np.add.outer(turns * chain.panel.width, chain.distance[:count]).ravel()
            station, by_station = _lagrange(self._stations, (self._stations[:, None] + along).ravel())
            node, by_node = _lagrange(known, (chain.distance[:count] + across).ravel())
            sources = self._place[station[:, :, None], chain.distinct[node % count][:, None]]
            rows = np.broadcast_to(self._place[:, chain.distinct].reshape(-1, 1, 1), sources.shape)
            weights = by_station[:, :, None] * by_node[:, None]
            parts.append(
                coo_array((weights.ravel(), (rows.ravel(), sources.ravel())), 2 * (self._place.size,))
            )
            is_still[:, chain.distinct] = 0.0
        return csr_array(sum(parts, diags_array(is_still.ravel())))

    def at_nodes(self, grid: Array) -> Array:
        """Values at the grid's places, where its nodes really are."""
        return np.asarray((self.interpolation @ grid.reshape(self._place.size, -1)).reshape(grid.shape))

    def at_places(self, grid: Array) -> Array:
        """The reverse, by least squares. Across a hole, the values go on as a thin plate would."""
        values, stations = grid.reshape(self._place.size, -1).copy(), _Line.through(self._stations)
        for chain in self._chains:
            own, nodes = self._place[:, chain.distinct].ravel(), _Line.through(chain.distance, chain.is_ring)
            seen = own[self.exists.ravel()[own]]
            fit = self.interpolation[seen][:, own]
            bending = vstack(
                [
                    kron(stations.second_differences, eye_array(len(nodes.shares))),
                    kron(eye_array(len(stations.shares)), nodes.second_differences),
                ]
            )
            values[own] = splu((fit.T @ fit + SMOOTHING**2 * bending.T @ bending).tocsc()).solve(
                fit.T @ values[seen]
            )
        return values.reshape(grid.shape)

    @cached_property
    def rims(self) -> Rims:
        strips, place = self._strips, self._place
        before, after = np.full((2, len(strips.first)), -1)
        for chain in self._chains:
            run = np.append(chain.strips, chain.strips[: chain.is_ring])
            before[run[1:]], after[run[:-1]] = run[:-1], run[1:]
        row, strip = (each[:, None] for each in np.nonzero(self.hole >= 0))
        first, second = strips.first[strip], strips.second[strip]
        corners = place[row + np.array([0, 1, 1, 0]), np.hstack([second, second, first, first])]
        rows, others = row + np.array([0, 1, 0, -1]), np.hstack([after[strip], strip, before[strip], strip])
        is_rim = (others >= 0) & (rows < len(self.hole))  # and not on a mirror plane
        is_rim[is_rim] = self.hole[rows[is_rim], others[is_rim]] < 0
        return Rims(
            np.broadcast_to(self.hole[row, strip], is_rim.shape)[is_rim],
            np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1)[is_rim],
            (rows * len(strips.first) + others)[is_rim],
        )
