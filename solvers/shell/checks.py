"""Supports and loads that contradict each other, or that leave a model loose. Nothing is solved."""

import math

import numpy as np
from scipy.sparse import coo_array, csr_array, eye_array, kron, vstack
from scipy.sparse.csgraph import connected_components

from solvers.errors import InputError
from solvers.model import Equation, Fix, Model, Move, Movement, Pressure, Spring
from solvers.model.checks import check_data, check_slips, naming
from solvers.model.freedoms import FREEDOMS, ROTATION, TRANSLATION, direction, directions
from solvers.model.loads import Load
from solvers.model.mesh import Array, Flags, Indices
from solvers.model.normals import FOLD
from solvers.shell.applied import Applied
from solvers.shell.frames import restraint, restraints
from solvers.shell.interfaces import Interfaces
from solvers.shell.motion import COUPLE, TURN
from solvers.shell.nodes import Nodes

_COUNT = len(FREEDOMS)
NO_DRILLING = "is on a smooth wall, which has no rotation about its normal"


def _refuse_any(points: Indices, cause: str) -> None:
    if len(points):
        raise InputError("nodes", f"node {points[0]} {cause}")


def _check_fix(fix: Fix, nodes: Nodes, is_free: Flags) -> None:
    """On a rigid body's node it holds the body. That is the same only if no free turn moves the node."""
    points = nodes.mesh.nodes(fix.nodes)
    points = points[nodes.owner[points] != points]
    for held in (each for each in directions(fix.freedoms, fix.axes) if not each.is_rotation):
        arms = nodes.mesh.points[points] - nodes.mesh.points[nodes.owner[points]]
        axes = nodes.frames.axes[nodes.frames.number[points], 1]
        swings = np.linalg.norm(np.cross(axes, arms[:, None]), axis=2) > 1e-6 * nodes.mesh.size
        leaves_plane = np.linalg.norm(np.cross(axes, held.vector), axis=2) > 1e-6
        is_moved = (swings & leaves_plane & is_free[nodes.body[points], TURN:]).any(axis=1)
        _refuse_any(
            points[is_moved], "is in a Rigid that can turn: fix its reference point, placed at the support"
        )


def _check_load(load: Load, nodes: Nodes, is_fixed: Flags) -> None:
    if isinstance(load, Move):
        points, flags = nodes.mesh.nodes(load.nodes), nodes.frames.flags(restraints(nodes.mesh, [load]))
        _refuse_any(points[nodes.owner[points] != points], "is in a Rigid: move its reference point")
        parts = list(load.parts(nodes.mesh))
        is_askew = flags[points].sum(axis=1) > len(parts)
        _refuse_any(points[is_askew], "is moved in a direction that is askew to those of its other supports")
        is_held = (nodes.frames.components(restraint(nodes.mesh, load)) * is_fixed[points, None]).any(axis=2)
        clashes = (is_held & (np.transpose([amounts for _, amounts in parts]) != 0)).any(axis=1)
        _refuse_any(points[clashes], "is fixed in a direction in which it is moved")
        is_lost = _is_about_normal(nodes, points, load.on_points(nodes.mesh)[points, ROTATION])
        _refuse_any(points[is_lost & is_lost.all()], NO_DRILLING)
        return
    dead = Applied.of(nodes, [load]).dead[: len(nodes.owner)]
    is_lost = (nodes.idle & (np.hstack([dead[:, TRANSLATION], dead[:, COUPLE:]]) != 0)).any(axis=1)
    _refuse_any(np.flatnonzero(is_lost), "is joined to nothing that can carry this load")
    couple = dead[:, COUPLE:] * nodes.is_smooth[: len(dead), None]
    drilling = np.abs(np.einsum("ij,ij->i", couple, nodes.initial.director[: len(dead)]))
    is_lost = drilling > 0.1 * np.linalg.norm(couple, axis=1)
    _refuse_any(np.flatnonzero(is_lost), "takes a moment about its wall's normal, which a shell cannot carry")


def _is_about_normal(nodes: Nodes, points: Indices, axes: Array) -> Flags:
    along = np.abs((nodes.initial.director[points] * axes).sum(axis=1))
    return np.asarray(nodes.is_smooth[points] & (along > math.cos(FOLD) * np.linalg.norm(axes, axis=-1)))


def _check_rotations_read(rows: csr_array, nodes: Nodes) -> None:
    entries = rows.tocoo()
    terms, term = np.unique([entries.row, entries.col // _COUNT], axis=1, return_inverse=True)
    weights = np.zeros((terms.shape[1], _COUNT))
    weights[term.ravel(), entries.col % _COUNT] = entries.data
    _refuse_any(terms[1, _is_about_normal(nodes, terms[1], weights[:, ROTATION])], NO_DRILLING)


def _check_faces(nodes: Nodes, key: str, values: Array) -> None:
    """Of a value by element that acts along its normal. One that is the same on both faces is a slip."""
    along = values[:, None] * nodes.facing
    pairs = np.unique([nodes.corners.ravel(), np.repeat(values, 4), along.ravel()], axis=1)
    for node in pairs[0, 1:][(np.diff(pairs[:2]) == 0).all(axis=0)][:1]:
        cause = (
            f"the elements at node {nodes.point[int(node)]} face opposite ways: number their corners alike"
        )
        raise InputError(key, cause)


def _rigid_motions(nodes: Nodes) -> csr_array:
    """Six for each piece that the elements and the rigid constraints make, in every point's freedoms."""
    mesh, count = nodes.mesh, len(nodes.owner)
    pairs = [mesh.edges.T, np.stack([np.arange(count), nodes.owner])]
    pairs += [
        np.stack(np.broadcast_arrays(mesh.node(each.reference), mesh.nodes(each.nodes)))
        for each in nodes.spreaders
    ]
    ends = np.hstack(pairs)
    piece = connected_components(
        coo_array((np.ones(ends.shape[1]), tuple(ends)), (count, count)), directed=False
    )[1]
    motions = np.tile(np.eye(_COUNT), (count, 1, 1))
    arms = (mesh.points - mesh.points.mean(axis=0)) / mesh.size
    motions[:, TRANSLATION, ROTATION] = np.cross(np.eye(3), arms[:, None]).swapaxes(1, 2)
    point, row, column = np.nonzero(motions)
    matrix = csr_array((motions[point, row, column], (_COUNT * point + row, _COUNT * piece[point] + column)))
    return csr_array(
        matrix[:, (_COUNT * np.unique(piece[mesh.is_in_wall])[:, None] + np.arange(_COUNT)).ravel()]
    )


def _check_supported(model: Model, nodes: Nodes) -> None:
    moves = [load for load in model.steps[0].loads if isinstance(load, Move)]
    rows = [
        nodes.springs / np.abs(nodes.springs.data).max(initial=1e-300),
        nodes.equations,
        *(tie.matrix(nodes.mesh) for tie in nodes.ties),
    ]
    if model.interfaces:  # of which only those that touch at the start hold anything
        springs = Interfaces(model, nodes).matrix()
        entries = springs.data / np.abs(springs.data).max(initial=1e-300)
        columns = _COUNT * nodes.point[springs.indices // _COUNT] + springs.indices % _COUNT
        rows.append(csr_array((entries, columns, springs.indptr), (springs.shape[0], nodes.springs.shape[1])))
    each_point = eye_array(len(nodes.owner), format="csr")
    for points, weights in restraints(nodes.mesh, [*model.constraints_of(Fix), *moves]):
        rows.append(kron(each_point[points], weights, format="csr"))
    work = vstack(rows) @ _rigid_motions(nodes)
    sizes = np.linalg.eigvalsh((work.T @ work).toarray())
    if loose := int(np.count_nonzero(sizes <= 1e-14 * sizes.max())):
        raise InputError(
            "constraints",
            f"the model, or a piece of it, can slide or turn freely in {loose} way{'s' * (loose > 1)}",
        )


def check_model(model: Model, doubts: bool = True) -> None:
    """Raise InputError for a model that cannot be solved and, with `doubts`, for one that looks a slip."""
    check_data(model)
    if doubts:
        check_slips(model)
    nodes, fixes = Nodes(model), model.constraints_of(Fix)
    held = nodes.held(restraints(nodes.mesh, fixes)).bodies
    for key, parts in (("constraints", model.constraints), ("connectors", model.connectors)):
        for index, part in enumerate(parts):
            with naming(f"{key}[{index}] ({type(part).__name__})"):
                if isinstance(part, Fix):
                    _check_fix(part, nodes, ~held)
                elif isinstance(part, Equation | Spring):
                    _check_rotations_read(part.matrix(nodes.mesh), nodes)
    is_fixed = nodes.frames.flags(restraints(nodes.mesh, fixes))
    is_fixed[nodes.pivot] |= held
    for number, step in enumerate(model.steps):
        for index, load in enumerate(step.loads):
            with naming(f"steps[{number}] ({type(step).__name__}), loads[{index}] ({type(load).__name__})"):
                if doubts and isinstance(load, Pressure):
                    _check_faces(nodes, "elements", load.on_elements(nodes.mesh))
                _check_load(load, nodes, is_fixed)
    for name, probe in model.probes.items():
        points, axis = nodes.mesh.nodes(probe.nodes), direction(probe.freedom, probe.axes).weights[ROTATION]
        with naming(f"probes[{name!r}]"):
            _refuse_any(
                points[_is_about_normal(nodes, points, axis) & isinstance(probe, Movement)], NO_DRILLING
            )
    if doubts:
        _check_faces(nodes, "sections, offset", model.by_element("offset"))
    _check_supported(model, nodes)
