from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from solvers.materials import Steel
from solvers.meshing.patches import joined
from solvers.model import (
    Equation,
    Fix,
    Force,
    Mesh,
    Model,
    Pressure,
    Rigid,
    Section,
    Spring,
    Warping,
)
from solvers.shell.applied import Applied
from solvers.shell.nodes import State
from solvers.shell.shell import Shell
from solvers.shell.stresses import fibres
from solvers.verification.sheets import Pattern, Sheet, barrel, flat


def uneven_barrel(seed):
    """Of both kinds of element, of which some face inward."""
    mesh, random = Sheet(barrel(40.0, 30.0, 0.6), (3, 3), Pattern("mixed")).mesh, np.random.default_rng(seed)
    mesh.quads[::2] = mesh.quads[::2, ::-1].copy()
    return Mesh(mesh.points + random.uniform(-0.3, 0.3, mesh.points.shape), mesh.quads, mesh.triangles)


def free_shell(mesh, steel, thickness=2.0, constraints=()):
    return Shell(Model(mesh, [Section(thickness, steel)], constraints, []))


def with_every_feature(steel, seed):
    """A fold, an offset, a section that warps, a rigid body, springs, an equation and a support askew."""
    mesh, random = uneven_barrel(seed), np.random.default_rng(seed)
    fin = Mesh(np.vstack([mesh.points[[5, 9]], mesh.points[[9, 5]] + [3, 9, 0]]), [[0, 1, 2, 3]])
    mesh = joined(mesh, fin).with_point("end", (5, 30, 35)).with_point("lug", (15, 35, 0))
    beside_end = np.flatnonzero(np.isin(mesh.corners, [12, 13, 14, 15]).any(axis=1))
    warping = Warping(
        np.array([0.0, 0.6, 0.8]), beside_end, *random.normal(size=(2, 3, len(beside_end))), 1e5
    )
    constraints = [
        Rigid("end", [12, 13, 14, 15], warping),
        Rigid("lug", [1, 2]),
        Fix(0, "x ry", Rotation.random(rng=random).as_matrix()),
        Equation([(4, "x", 1.0), (7, "y", -2.0)]),
    ]
    springs = [Spring([3, 8], "y", 1e5, to=[1, 13])]
    return Model(mesh, [Section(2.0, steel, offset=0.7)], constraints, [], springs)


def dense(matrix):
    """From a skyline that has not been factored."""
    full = np.zeros((matrix.size, matrix.size))
    for row in range(matrix.size):
        columns = np.arange(matrix._tiles.first_column[row // 8], row + 1)
        full[row, columns] = full[columns, row] = matrix.entries[matrix.row_address[row] + 8 * columns]
    return full


@pytest.mark.parametrize("size", [1e-3, 0.05, 0.3], ids=["elastic", "yielding", "large strain"])
@pytest.mark.parametrize("seed", range(2))
def test_tangent_is_the_derivative_of_the_force(s420, size, seed):
    """Rotations do not add up as vectors do, so the derivative's symmetric part is the one to compare."""
    shell, random = Shell(with_every_feature(s420, seed)), np.random.default_rng(seed)
    applied = Applied.of(shell.nodes, [Pressure("all", 3.0), Force([1, 14], (900, -700, 500))])
    count = shell.equations.count
    scale = np.where(np.isin(np.arange(count), shell.equations.links.equations[:, :3]), size, size / 10)
    state = shell.moved(shell.initial, scale * random.normal(size=count))
    shell.internal_force(state)
    shell.take_history()
    state = shell.moved(state, scale * random.normal(size=count))
    moves = 1e-7 * np.eye(count)

    def force_at(move):
        moved = shell.moved(state, move)
        return shell.internal_force(moved) - shell.gathered(moved, applied.on_nodes(shell.nodes, moved))

    derivative = np.array([force_at(move) - force_at(-move) for move in moves]) / 2e-7
    shell.internal_force(state)
    tangent = dense(shell.tangent(applied=applied))
    weight = np.sqrt(np.abs(np.diag(tangent)))
    assert np.abs((tangent - (derivative + derivative.T) / 2) / np.outer(weight, weight)).max() < 2e-5
    assert (shell.trial_history.plastic[:, :, 3].max() > 0) == (size > 1e-3)


@settings(max_examples=30)
@given(st.tuples(*3 * [st.floats(-3, 3)]), st.floats(-1e3, 1e3))
def test_rigid_motion_makes_no_stress(s420, turn, shift):
    shell = free_shell(uneven_barrel(0), s420)
    nodes = Rotation.from_rotvec(turn).apply(shell.initial.nodes[:, :12].reshape(-1, 3)).reshape(-1, 12)
    nodes[:, :3] += shift
    force = shell.internal_force(State(np.ascontiguousarray(nodes), shell.initial.bodies))
    assert np.abs(force).max() < 1e-5
    assert np.abs(fibres(shell).stress).max() < 1e-6


@pytest.mark.parametrize("elements", ["quadrilaterals", "triangles"])
def test_a_free_patch_has_six_rigid_modes_and_no_other(s420, elements):
    shell = free_shell(Sheet(barrel(40.0, 10.0, 0.25), (1, 1), Pattern(elements)).mesh, s420)
    shell.internal_force(shell.initial)
    stiffness = np.linalg.eigvalsh(dense(shell.tangent()))
    assert np.count_nonzero(stiffness < 1e-9 * stiffness.max()) == 6


@settings(max_examples=60)
@given(st.lists(st.tuples(st.floats(-6, -1.5), st.floats(0, 60)), min_size=1, max_size=8), st.integers(0, 99))
def test_stress_returns_to_any_rising_table(s420, rises, seed):
    """A table whose slope rises and falls sends plain Newton round in circles."""
    strain, stress = np.cumsum([(0, 300), *((10**power, rise) for power, rise in rises)], axis=0).T
    steel: Steel = replace(s420, true_stress=tuple(stress), plastic_strain=tuple(strain))
    shell = free_shell(Sheet(flat(8.0, 8.0), (8, 8)).mesh, steel, 0.1, [Fix("all", "y rx rz")])
    random = np.random.default_rng(seed)
    move = random.normal(size=(81, 2)) * 10 ** random.uniform(-3.2, -2, (81, 1))
    shell.internal_force(shell.moved(shell.initial, move.ravel()))
    state = fibres(shell)
    along, across, shear = np.moveaxis(state.stress, -1, 0)
    mises = np.sqrt(along**2 - along * across + across**2 + 3 * shear**2)
    yielded = state.plastic_strain > 0
    assert yielded.any()
    assert mises[yielded] == pytest.approx(np.interp(state.plastic_strain[yielded], strain, stress), rel=1e-7)
    assert (mises[~yielded] <= 300 * (1 + 1e-9)).all()


@pytest.mark.parametrize("size", [1e-3, 0.3], ids=["elastic", "yielding"])
def test_forces_from_expected_strains_are_right_to_second_order_in_what_those_miss(s420, size):
    shell, random = Shell(with_every_feature(s420, 0)), np.random.default_rng(0)
    step, miss = random.normal(size=(2, shell.equations.count)) * size / 10
    state = shell.moved(shell.initial, step)
    exact, errors = shell.internal_force(state), []
    for share in (0.0, 1e-4, 1e-5):
        shell.internal_force(shell.moved(state, share * miss))
        errors.append(np.abs(shell.internal_force(state, shell.response.strains.copy()) - exact).max())
    assert errors[0] < 1e-9 * np.abs(exact).max()
    assert errors[2] < max(0.02 * errors[1], 1e-9 * np.abs(exact).max())
