"""The springs of sections that warp. Each keeps one pattern of stress from doing work on its section."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solvers.model import Rigid
from solvers.model.mesh import Array, Indices
from solvers.shell.motion import OWN
from solvers.shell.nodes import Nodes, State
from solvers.shell.springs import Springs


def _stretch_rates(nodes: Nodes, rigid: Rigid) -> list[Array]:
    """Of each of its springs, with the two unknowns of each node's warping."""
    if (warping := rigid.warping) is None:
        return []
    corners, facing, rates = nodes.corners[warping.elements], nodes.facing[warping.elements], []
    element, corner = np.nonzero(nodes.body[corners] == nodes.body[nodes.mesh.node(rigid.reference)])
    for force, moment in zip(warping.force, warping.moment, strict=True):
        spring = np.zeros((len(nodes.point), 2))
        shares = np.column_stack([force[element], moment[element] * facing[element, corner]])
        np.add.at(spring, corners[element, corner], shares)
        rates.append(spring * np.sqrt(warping.stiffness) / np.abs(spring[:, 0]).sum())
    return rates


class WarpingSprings(NamedTuple):
    nodes: Indices  # that warp
    by_node: Array  # (spring, unknown of their warping): the rates of the stretches
    equations: Indices  # of those unknowns that are free
    by_equation: Array  # (spring, one of those)
    in_equations: Springs  # the same

    @classmethod
    def of(cls, nodes: Nodes, rigids: list[Rigid], equations: Indices) -> "WarpingSprings | None":
        """`equations` are those of each node's own unknowns."""
        if not (springs := [each for rigid in rigids for each in _stretch_rates(nodes, rigid)]):
            return None
        warps = np.flatnonzero(nodes.warps)
        by_node, own = (
            np.array(springs)[:, warps].reshape(len(springs), -1),
            equations[warps][:, OWN[:2]].ravel(),
        )
        free = np.unique(own[own >= 0])
        by_equation = by_node @ (own[:, None] == free)
        starts, columns, rates = Springs.of(csr_array(by_equation))
        return cls(warps, by_node, free, by_equation, Springs(starts, free[columns], rates))

    def add_forces(self, state: State, force: Array) -> None:
        """To a vector by equation."""
        force[self.equations] += (self.by_node @ state.warping[self.nodes].ravel()) @ self.by_equation
