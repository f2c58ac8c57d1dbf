"""Springs between the nodes' movements. Equations, ties and distributing constraints are very stiff ones."""

import numpy as np
from scipy.sparse import csr_array, vstack

from solvers.model import Distributing, Model, Tie
from solvers.model.freedoms import FREEDOMS, ROTATION, TRANSLATION
from solvers.model.mesh import Array, unit
from solvers.model.nearest import nearest
from solvers.shell.nodes import Nodes, State

PENALTY = 1e4  # a constraint's stiffness, over that of the walls at the nodes that it joins
_COUNT = len(FREEDOMS)
_DIAGONALS = np.array([[-1.0, 0, 1, 0], [0, -1, 0, 1]])


def _wall_flexibility(model: Model, nodes: Nodes) -> tuple[Array, Array]:
    """Roughly that of each freedom of each node, which is none if it is joined to no wall.

    With that of the whole model, which stands in for it in a constraint between such nodes alone.
    """
    E, t = max((section.material.E, section.thickness) for section in model.sections)
    owner = nodes.owner[nodes.point]
    arms = np.sum((nodes.initial.position - nodes.initial.position[owner]) ** 2, axis=1)
    sums = (np.bincount(owner, nodes.is_wall_node * each, len(owner))[owner] for each in (1.0, t**2 + arms))
    stiffness = np.repeat(E * t * np.column_stack(list(sums)), 3, axis=1)
    own = np.divide(1.0, stiffness, out=np.zeros(stiffness.shape), where=stiffness > 0)
    return own.ravel(), np.tile(np.repeat([1.0, model.mesh.size**-2], 3) / (E * t), len(owner))


class _Spreader:
    """A distributing constraint. Its middle node follows the mean of the others, and sum(w a x u) = 0.

    Here w is a node's share, u its position, and a its arm from the middle as the reference point turns.
    """

    def __init__(self, constraint: Distributing, middle: int, nodes: Nodes) -> None:
        self.points = nodes.mesh.nodes(constraint.nodes)
        self.shares = constraint.shares(nodes.mesh)
        self.middle = middle
        position, self._count = nodes.initial.position, len(nodes.point)
        self._arms = (
            self.shares[:, None] * (position[self.points] - position[middle]) @ self._triad(nodes.initial).T
        )

    def _triad(self, state: State) -> Array:
        return np.vstack([state.director[self.middle], state.tangents[self.middle]])

    def gaps(self, state: State) -> Array:
        offsets = state.position[self.points] - state.position[self.middle]
        return np.append(
            self.shares @ offsets, np.cross(self._arms @ self._triad(state), offsets).sum(axis=0)
        )

    def rates(self, state: State) -> csr_array:
        """Of those six gaps, in every node's freedoms."""
        arms = self._arms @ self._triad(state)
        offsets = state.position[self.points] - state.position[self.middle]
        rates, axes = np.zeros((_COUNT, self._count, _COUNT)), np.eye(3)
        rates[TRANSLATION, self.points, TRANSLATION] = axes[:, None] * self.shares[:, None]
        rates[TRANSLATION, self.middle, TRANSLATION] = -axes
        rates[ROTATION, self.points, TRANSLATION] = np.cross(arms[:, None], axes).transpose(2, 0, 1)
        rates[ROTATION, self.middle, ROTATION] = arms.T @ offsets - np.sum(arms * offsets) * axes
        return csr_array(rates.reshape(_COUNT, -1))


class _Arms:
    """A tie's nodes stay at x = sum(w x + h d) over their hosts' corners, which no rigid motion changes.

    Here d is a corner's director. The weights w reach beyond the host for a node that lies off its edge.
    """

    def __init__(self, tie: Tie, nodes: Nodes) -> None:
        mesh, elements, state = nodes.mesh, nodes.mesh.elements(tie.elements), nodes.initial
        self._own = np.setdiff1d(mesh.nodes(tie.nodes), mesh.corners[elements])
        host, weights = nearest(mesh, elements, mesh.points[self._own])
        self._hosts, self._count = nodes.corners[host], len(nodes.point)
        corners, signed = state.position[self._hosts], weights * nodes.facing[host]
        normal = np.einsum("nc,nci->ni", signed, state.director[self._hosts])
        gap = mesh.points[self._own] - np.einsum("nc,nci->ni", weights, corners)
        axes = np.concatenate([_DIAGONALS @ corners, normal[:, None]], axis=1)
        parts = np.linalg.solve(axes.swapaxes(1, 2), gap[..., None])[..., 0]
        self._weights, self._heights = weights + parts[:, :2] @ _DIAGONALS, parts[:, 2:] * signed

    def gaps(self, state: State) -> Array:
        offsets = state.position[self._own, None] - state.position[self._hosts]
        arms = self._heights[..., None] * state.director[self._hosts]
        return np.asarray((self._weights[..., None] * offsets - arms).sum(axis=1).ravel())

    def rates(self, state: State) -> csr_array:
        nodes, axes = np.column_stack([self._own, self._hosts]), np.eye(3)
        rates = np.zeros((len(nodes), 3, 5, _COUNT))
        shares = np.column_stack([np.ones(len(nodes)), -self._weights])
        rates[..., TRANSLATION] = shares[:, None, :, None] * axes[:, None]
        arms = self._heights[..., None] * state.director[self._hosts]
        rates[:, :, 1:, ROTATION] = np.cross(arms[:, :, None], axes).transpose(0, 3, 1, 2)
        columns = np.broadcast_to(_COUNT * nodes[:, None, :, None] + np.arange(_COUNT), rates.shape)
        rows = np.repeat(np.arange(3 * len(nodes)), 5 * _COUNT)
        return csr_array((rates.ravel(), (rows, columns.ravel())), (3 * len(nodes), _COUNT * self._count))


class _Seam:
    """Along each side whose ends are tied, the angle between its wall and the host's is kept."""

    def __init__(self, tie: Tie, nodes: Nodes) -> None:
        mesh, hosts = nodes.mesh, nodes.mesh.elements(tie.elements)
        is_tied, onward = np.isin(mesh.corners, mesh.nodes(tie.nodes)), np.roll(mesh.corners, -1, axis=1)
        is_tied[hosts] = False
        element, corner = np.nonzero(is_tied & np.roll(is_tied, -1, axis=1) & (mesh.corners != onward))
        ends = element[:, None], np.column_stack([corner, (corner + 1) % 4])
        self._own, self._own_facing = nodes.corners[ends], nodes.facing[ends][..., None]  # by side and end
        host, weights = nearest(mesh, hosts, mesh.points[mesh.corners[ends].ravel()])
        self._hosts, self._weights = nodes.corners[host].reshape(-1, 2, 4), weights.reshape(-1, 2, 4)
        self._host_facing, self._count = nodes.facing[host].reshape(-1, 2, 4), len(nodes.point)
        self._at_rest = self._angles(nodes.initial)

    def _directions(self, state: State) -> Array:
        return unit(state.position[self._own[:, 1]] - state.position[self._own[:, 0]])

    def _angles(self, state: State) -> np.ndarray:
        """At both ends of each side, as cosine + i sine."""
        own = state.director[self._own] * self._own_facing
        host = np.einsum("sec,seci->sei", self._weights * self._host_facing, state.director[self._hosts])
        return np.asarray(
            (host * own).sum(axis=2)
            + 1j * (np.cross(host, own) * self._directions(state)[:, None]).sum(axis=2)
        )

    def gaps(self, state: State) -> Array:
        return np.asarray(np.angle(self._angles(state) / self._at_rest).sum(axis=1))

    def rates(self, state: State) -> csr_array:
        nodes = np.dstack([self._own, self._hosts]).reshape(len(self._own), 10, 1)
        shares = np.dstack([np.ones(self._own.shape), -self._weights]).reshape(nodes.shape)
        entries, columns = shares * self._directions(state)[:, None], _COUNT * nodes + np.arange(3, _COUNT)
        rows = np.repeat(np.arange(len(nodes)), 30)
        return csr_array((entries.ravel(), (rows, columns.ravel())), shape=(len(nodes), _COUNT * self._count))


class Couplings:
    """Their energy is half the sum of the squares of their stretches."""

    def __init__(self, model: Model, nodes: Nodes) -> None:
        self._nodes, (flexibility, overall) = nodes, _wall_flexibility(model, nodes)
        spreaders = (
            _Spreader(*each, nodes) for each in zip(nodes.spreaders, nodes.middles.tolist(), strict=True)
        )
        arms = (_Arms(tie, nodes) for tie in nodes.ties)
        seams = (_Seam(tie, nodes) for tie in nodes.ties if not tie.is_hinge)
        self._nonlinear: list[_Spreader | _Arms | _Seam] = [*spreaders, *arms, *seams]

        def widened(matrix: csr_array) -> csr_array:
            return csr_array(
                (matrix.data, matrix.indices, matrix.indptr), (matrix.shape[0], len(flexibility))
            )

        def penalty(rates: csr_array) -> Array:
            """An empty row, as that of a moment about a line of nodes, has none."""
            of_walls, of_model = rates.power(2) @ flexibility, rates.power(2) @ overall
            own = np.where(of_walls > 0, of_walls, of_model)
            return np.asarray(np.sqrt(PENALTY / np.where(own > 0, own, np.inf)))

        self._linear, equations = widened(nodes.springs), widened(nodes.equations)
        if equations.shape[0]:
            self._linear = csr_array(
                vstack([self._linear, equations * penalty(equations)[:, None]], format="csr")
            )
        self._penalties = [penalty(each.rates(nodes.initial)) for each in self._nonlinear]
        self.pattern = csr_array(
            vstack([self._linear, *(each.rates(nodes.initial) for each in self._nonlinear)])
        )
        node, freedom = np.divmod(self.pattern.indices, _COUNT)
        self._rotating = np.unique(node[freedom >= ROTATION.start])  # the nodes whose rotations they read
        self._to_forces = self._linear.T.tocsr()

    def rates(self, state: State) -> csr_array:
        """Of the stretches, in every node's freedoms."""
        pairs = zip(self._penalties, self._nonlinear, strict=True)
        others = [each.rates(state) * penalty[:, None] for penalty, each in pairs]
        return csr_array(vstack([self._linear, *others], format="csr")) if others else self._linear

    def forces(self, state: State) -> Array:
        """As (node, freedom)."""
        nodes, moved = self._nodes, np.zeros((len(state.nodes), _COUNT))
        moved[:, TRANSLATION] = state.position - nodes.initial.position
        if len(self._rotating):
            moved[self._rotating, ROTATION] = nodes.rotations(state, self._rotating)
        forces = self._to_forces @ (self._linear @ moved.ravel())
        for penalty, each in zip(self._penalties, self._nonlinear, strict=True):
            forces += (penalty**2 * each.gaps(state)) @ each.rates(state)
        return np.asarray(forces).reshape(-1, _COUNT)


def couplings_of(model: Model, nodes: Nodes) -> Couplings | None:
    return Couplings(model, nodes) if nodes.springs.nnz or nodes.has_stiff_constraints else None
