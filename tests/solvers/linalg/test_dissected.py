from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array, eye_array, kron
from scipy.spatial import KDTree

from solvers.linalg import dissected
from solvers.linalg.dissected import Dissected


def scattered(count, hubs, seed):
    """Runs of equations joined to their neighbours, in pieces that may be apart, and to a few hubs."""
    random = np.random.default_rng(seed)
    places, sizes = random.random((count, 3)).round(1) * (1, 1, seed % 2), random.integers(1, 7, count)
    gaps = KDTree(places).sparse_distance_matrix(KDTree(places + 1e-9), 0.15).toarray()
    links = (gaps > 0) | np.eye(count, dtype=bool)
    links[:hubs] |= random.random(links[:hubs].shape) < 0.5
    return sizes, places, links | links.T, random


@settings(max_examples=30)
@given(st.integers(1, 120), st.integers(0, 2), st.integers(0, 999), st.booleans())
def test_solves_and_counts_like_lapack(count, hubs, seed, definite):
    sizes, places, links, random = scattered(count, hubs, seed)
    matrix, pattern = (
        Dissected(sizes, places, csr_array(links * 1.0)),
        links.repeat(sizes, 0).repeat(sizes, 1),
    )
    dense = np.tril(random.normal(size=pattern.shape), -1) * pattern
    dense += dense.T
    dense += np.diag(
        (np.abs(dense).sum(axis=1) + 1) * (1 if definite else random.choice([-1, 1], len(dense)))
    )
    matrix.clear()
    addresses, values = matrix.lower_entries(csr_array(dense))
    matrix.entries[addresses], force = values, random.normal(size=len(dense))
    for _ in range(2):
        assert matrix.factorise() == np.count_nonzero(np.diag(dense) < 0)
        assert matrix.solve(force) == pytest.approx(np.linalg.solve(dense, force), abs=1e-10)


@settings(max_examples=20)
@given(st.integers(1, 200), st.integers(0, 2), st.integers(0, 999), st.integers(2, 8))
def test_threads_change_no_digit(count, hubs, seed, threads):
    sizes, places, links, random = scattered(count, hubs, seed)
    dense = np.tril(random.normal(size=2 * (sizes.sum(),))) * links.repeat(sizes, 0).repeat(sizes, 1)
    dense += np.diag(2 * np.abs(dense + dense.T).sum(axis=1))
    solutions = []
    for each in (1, threads):
        with patch.multiple(dissected, THREADS=each, WORTH_THREADS=0):
            matrix = Dissected(sizes, places, csr_array(links * 1.0))
        matrix.clear()
        addresses, values = matrix.lower_entries(csr_array(dense))
        matrix.entries[addresses] = values
        matrix.factorise()
        solutions.append(matrix.solve(np.ones(len(dense))))
    assert np.array_equal(*solutions) and np.isfinite(solutions).all()


def test_the_work_on_a_grid_grows_as_the_cube_of_its_side():
    def flops(side):
        line = eye_array(side) + eye_array(side, k=1) + eye_array(side, k=-1)
        places = np.indices((side, side, 1)).reshape(3, -1).T * 1.0
        return Dissected(np.full(side**2, 5), places, csr_array(kron(line, line))).flops

    assert flops(80) / flops(40) < 10  # a band's grows 16 times
