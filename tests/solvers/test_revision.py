"""A stored result is reused while its key holds, so a solver that moves a result must raise its revision."""

import pytest

import solvers
from solvers.analysis import solve
from solvers.problem import Beam, Column
from solvers.sections import ehs, rhs

PEAKS = {"6": (1356.3e3, 1482.0e3, 1067.8e3, 94.18e6)}


def test_results_are_those_of_this_revision(problem):
    box = rhs(200, 150, 5, 10)
    members = (box, None), (ehs(300, 150, 5), None), (box, Column(4000.0, bow=4.0)), (box, Beam(1800.0))
    outcomes = [solve(problem(section, member, imperfection=0.3)) for section, member in members]
    assert [one.peak for one in outcomes] == pytest.approx(PEAKS[solvers.REVISION], rel=2e-3)
