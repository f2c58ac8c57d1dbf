"""The unknowns that a model's supports leave free, numbered for a narrow band, and their matrix."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from solvers.kernels.lanes import Array
from solvers.linalg.dissected import Dissected
from solvers.linalg.ordering import band_ranks
from solvers.linalg.skyline import Skyline
from solvers.linalg.symmetric import Symmetric
from solvers.model import Fix, Model, Move, Rigid
from solvers.model.freedoms import FREEDOMS
from solvers.shell.element import NODE_DOFS
from solvers.shell.frames import restraints
from solvers.shell.motion import BODY_DOFS, OWN, TURN, Indices, Links, set_levers
from solvers.shell.nodes import Nodes, State, Unknowns
from solvers.shell.scatter import Numbering
from solvers.shell.springs import Row, Springs, add_in_freedoms
from solvers.shell.warping import WarpingSprings

WIDE_BAND = 200  # columns, from which nested dissection is the faster


def _groups(corners: Indices, springs: csr_array | None, column: Indices) -> csr_array:
    """A row for each element and each spring, with the column of each node that it joins."""
    rows = [(corners.ravel(), np.arange(0, corners.size + 1, 4))]
    rows += [] if springs is None else [(springs.indices // len(FREEDOMS), springs.indptr)]
    parts = (
        csr_array((np.ones(len(nodes)), column[nodes], starts), (len(starts) - 1, len(column)))
        for nodes, starts in rows
    )
    return csr_array(vstack(list(parts), format="csr"))


def point_ranks(nodes: Nodes, springs: csr_array | None) -> Indices:
    """The order in which the points take their equations."""
    mesh, count = nodes.mesh, len(nodes.mesh.points)
    if mesh.is_banded:
        return np.arange(count)
    points = np.where(mesh.is_in_wall, np.arange(count), nodes.owner)[nodes.point]
    members = _groups(nodes.corners, springs, points)[:, :count]
    return band_ranks(mesh.points, csr_array(members.T @ members + eye_array(count)))


def mean_band(model: Model) -> float:
    """How many columns a row of the tangent has, roughly and on average."""
    ranks = point_ranks(Nodes(model), None)[model.mesh.corners]
    return NODE_DOFS * float(1 + np.ptp(ranks, axis=1).mean())


def _links(nodes: Nodes, ranks: Indices, held: Unknowns) -> Links:
    """The free unknowns are numbered in the order of the nodes, and a body's after its last wall node."""
    order, existing = np.argsort(ranks[nodes.point], kind="stable"), nodes.existing
    place = np.argsort(order)
    last = np.full(len(nodes.pivot) + 1, -1)
    np.maximum.at(last, nodes.body[nodes.is_wall_node], place[nodes.is_wall_node])
    last = np.where(last[:-1] < 0, place[nodes.pivot], last[:-1])
    free = np.zeros((len(order), NODE_DOFS + BODY_DOFS), bool)
    free[place, :NODE_DOFS] = existing.nodes & ~held.nodes
    free[last, NODE_DOFS:] = existing.bodies & ~held.bodies
    numbers = np.where(free, np.cumsum(free).reshape(free.shape) - 1, -1)
    own = numbers[place, :NODE_DOFS]
    own[nodes.warps, OWN[0]] = own[nodes.point[nodes.warps], OWN[0]]
    own[:, OWN[1]] = own[nodes.lead, OWN[1]]
    motions = np.zeros((len(last), BODY_DOFS, BODY_DOFS))
    axes = nodes.frames.axes[nodes.frames.number[nodes.pivot]]
    motions[:, :TURN, :TURN], motions[:, TURN:, TURN:] = axes[:, 0], axes[:, 1]
    return Links(
        np.ascontiguousarray(own), nodes.body, np.ascontiguousarray(numbers[last, NODE_DOFS:]), motions
    )


class Equations:
    """`springs` has a row for each coupling, over every node's freedoms. Only its pattern is read."""

    def __init__(
        self, nodes: Nodes, ranks: Indices, fixes: Iterable[Fix], springs: csr_array | None, single: bool
    ) -> None:
        self.nodes = nodes
        self.links = links = _links(nodes, ranks, nodes.held(restraints(nodes.mesh, fixes)))
        self.count = int(max(links.equations.max(), links.body_equations.max(initial=-1))) + 1
        self._tied = np.flatnonzero(links.body >= 0)
        by_node = np.full((len(links.body), BODY_DOFS + len(OWN)), -1)
        by_node[:, :NODE_DOFS] = links.equations
        by_node[self._tied] = np.hstack(
            [links.body_equations[links.body[self._tied]], links.equations[self._tied][:, OWN]]
        )
        self._by_node, self._first_column = by_node, self._reach(by_node, springs)
        self._pattern = springs
        self.set_warping(nodes.rigids)
        self._levers = np.zeros((len(self._tied), by_node.shape[1], NODE_DOFS))
        self.set_precision(single)

    def set_warping(self, rigids: list[Rigid]) -> None:
        self.warping = WarpingSprings.of(self.nodes, rigids, self.links.equations)

    def set_precision(self, single: bool) -> None:
        """Make the matrix anew."""
        self.matrix, tied = self._faster_matrix(single), self.links.body >= 0
        slot = np.where(tied, np.cumsum(tied) - 1, -1)
        reach = np.append(self.matrix.tile_end, 0)[self._by_node.max(axis=1)]  # a held node reaches none
        self.numbering = Numbering(self._by_node, slot, self._levers, self.matrix.row_address, reach)

    def _faster_matrix(self, single: bool) -> Symmetric:
        flops = np.sum((np.arange(self.count) - self._first_column) ** 2.0)
        is_wide = flops > self.count * WIDE_BAND**2 and not (
            self.nodes.mesh.is_banded or self.nodes.warps.any()
        )
        if is_wide and (dissected := self._dissected()).flops < flops / (1 + single):
            return dissected
        return Skyline(self._first_column, single)

    def _dissected(self) -> Dissected:
        """A node's own equations are one run, and a body's are another."""
        links, nodes, count = self.links, self.nodes, len(self.links.body)
        owner = np.zeros(self.count + 1, np.int64)
        owner[links.equations] = np.arange(count)[:, None]
        owner[links.body_equations] = count + np.arange(len(nodes.pivot))[:, None]
        is_first = np.diff(owner[:-1], prepend=-1) != 0
        run, (node, column) = np.cumsum(is_first) - 1, np.nonzero(self._by_node >= 0)
        moved_by = csr_array(
            (np.ones(len(node)), (node, run[self._by_node[node, column]])), (count, run[-1] + 1)
        )
        groups = (
            vstack([eye_array(count), _groups(nodes.corners, self._pattern, np.arange(count))]) @ moved_by
        )
        places = np.vstack([nodes.initial.position, nodes.initial.position[nodes.pivot]])[
            owner[:-1][is_first]
        ]
        return Dissected(np.bincount(run), places, csr_array(groups.T @ groups))

    def _reach(self, by_node: Indices, springs: csr_array | None) -> Indices:
        """The lowest equation that each one shares an element, a spring or a body that warps with."""
        lowest, corners = np.where(by_node >= 0, by_node, self.count).min(axis=1), self.nodes.corners
        neighbour = lowest.copy()
        np.minimum.at(neighbour, corners.ravel(), np.repeat(lowest[corners].min(axis=1), 4))
        if springs is not None:
            nodes = springs.indices // len(FREEDOMS)
            of_spring = np.minimum.reduceat(lowest[nodes], springs.indptr[:-1])
            np.minimum.at(neighbour, nodes, np.repeat(of_spring, np.diff(springs.indptr)))
        for body in np.unique(self.links.body[self.nodes.warps]):
            warping = self.links.body == body
            neighbour[warping] = np.minimum(neighbour[warping], lowest[warping].min())
        reach = np.arange(self.count + 1)  # the spare last entry takes the held unknowns
        np.minimum.at(reach, by_node.ravel(), np.repeat(neighbour, by_node.shape[1]))
        return reach[:-1]

    def follow(self, state: State) -> None:
        """Bring the levers of the bodies' nodes up to a state."""
        set_levers(*state, self.links, self.numbering.slot, self.numbering.levers)

    @cached_property
    def _row(self) -> Row:
        return Row.among(self.count)

    def add_springs(self, state: State, springs: Springs) -> None:
        """To the matrix, from their rates with the nodes' freedoms at the state followed."""
        add_in_freedoms(springs, state.nodes, self.links, self.numbering, self._row, self.matrix.entries)

    def rows(self, supports: Sequence[Fix | Move]) -> Indices:
        """The equations that these would hold."""
        if not supports:
            return np.zeros(0, dtype=np.int64)
        held, links = self.nodes.held(restraints(self.nodes.mesh, supports)), self.links
        rows = np.append(links.equations[held.nodes], links.body_equations[held.bodies])
        return np.unique(rows[rows >= 0])

    def vector(self, amounts: Unknowns) -> Array:
        """By equation."""
        vector = np.zeros(self.count + 1)
        vector[self.links.equations], vector[self.links.body_equations] = amounts
        return vector[:-1]

    def to_nodes(self, unknowns: int = NODE_DOFS) -> csr_array:
        """The matrix from a small step to the first few unknowns of every node, at the state followed."""
        equations, levers = self.links.equations[:, :unknowns], self.numbering.levers[..., :unknowns]
        free = np.flatnonzero((equations >= 0) & (self.links.body < 0)[:, None])
        tied = np.broadcast_to(self.numbering.equations[self._tied, :, None], levers.shape)
        slot, _, unknown = place = np.nonzero((tied >= 0) & (levers != 0))
        rows = np.append(free, unknowns * self._tied[slot] + unknown)
        entries = np.append(np.ones(len(free)), levers[place])
        columns = np.append(equations.ravel()[free], tied[place])
        return csr_array((entries, (rows, columns)), shape=(equations.size, self.count))

    def by_node(self, vector: Array) -> Array:
        """A small step as (node, unknown)."""
        return np.asarray(self.to_nodes() @ vector).reshape(-1, NODE_DOFS)
