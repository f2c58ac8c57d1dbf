"""Every shell result has a mesh error, and a default mesh is refined where that is large."""

import math
from dataclasses import replace

import pytest

from solvers.accuracy import plans
from solvers.analysis import solve
from solvers.elastic import elastic_outcome
from solvers.materials import ramberg_osgood
from solvers.problem import Beam, Column, StubColumn
from solvers.sections import channel, i_section, rhs, semi_oval, welded_box
from solvers.steps.equilibrium import OutOfTime
from solvers.structures.members import model, structure
from solvers.structures.members.checks import shell_cost
from solvers.structures.members.grid import MemberGrid
from solvers.structures.members.imperfect import default_layout, imperfect_member
from solvers.structures.members.layout import Layout, Symmetry, default_size
from solvers.structures.members.local_mode import local_mode
from solvers.structures.members.resampling import resampled


def converged(case, outcome):
    finer = solve(replace(case, mesh_size=outcome.mesh_size / 2))
    return plans.converged_peak(outcome.peak, finer.peak, 2)


@pytest.mark.parametrize("section", [rhs(300, 300, 4.5, 9), channel(210, 86, 2, 4, 23)])
def test_the_default_estimate_is_what_a_finer_mesh_shows(problem, section):
    case = problem(section, imperfection=0.6)
    outcome = solve(case)
    assert 0.5 < outcome.mesh_error / (outcome.peak / converged(case, outcome) - 1) < 2
    assert outcome.extrapolated_peak_load is None


@pytest.mark.parametrize(
    "member", [Column(4000.0, bow=4.0), Beam(6000.0, "uniform", ends="forks", lateral_bow=6.0)]
)
def test_a_member_that_fails_as_a_whole_keeps_a_coarse_mesh_and_states_its_error(problem, member):
    case = problem(i_section(300, 150, 7.1, 10.7, 15), member, imperfection=0.5)
    outcome = solve(case)
    assert outcome.mesh_size > default_size(case) and not outcome.message
    assert outcome.peak == pytest.approx(converged(case, outcome), rel=abs(outcome.mesh_error) + 0.005)


@pytest.mark.parametrize(
    ("section", "more"),
    [(channel(200, 80, 1.2, 3, 20), {}), (welded_box(200, 150, 8, 10), {"residual_pattern": "welded"})],
)
def test_a_slender_wall_or_a_weld_never_keeps_a_coarse_mesh(problem, section, more):
    case = problem(section, Column(1000.0, bow=1.0), imperfection=0.5, **more)
    assert default_layout(case, elastic_outcome(case)).size == default_size(case)


def test_a_very_slender_box_is_converged_by_default(problem):
    steel = ramberg_osgood(E=205_000, fy=420, fu=520)
    case = problem(rhs(200, 100, 1.33, 3), StubColumn(600.0), steel, imperfection=0.4)
    outcome = solve(case)
    assert outcome.peak == pytest.approx(converged(case, outcome), rel=0.015)
    assert abs(outcome.mesh_error) < 0.015


def test_a_default_mesh_is_refined_and_a_given_one_gets_a_note(problem, monkeypatch):
    case = problem(rhs(300, 300, 4.5, 9), imperfection=0.6)
    usual = solve(case)
    monkeypatch.setattr(structure, "MOST_ERROR", usual.mesh_error / 2)
    monkeypatch.setattr(structure, "AIM", usual.mesh_error / 4)
    finer = solve(case)
    assert finer.mesh_size == pytest.approx(usual.mesh_size / 2)
    assert abs(finer.mesh_error) < usual.mesh_error / 2
    coarse = solve(replace(case, mesh_size=1.45 * default_size(case)))
    assert coarse.mesh_size == pytest.approx(1.45 * default_size(case))
    assert "the mesh error is over 1.5%" in coarse.message


@pytest.mark.parametrize("trouble", [OutOfTime, ArithmeticError])
def test_the_first_result_stands_if_a_finer_mesh_gives_none(problem, monkeypatch, trouble):
    def resized(member, factor, true=structure.resized):
        if factor < 1:
            raise trouble
        return true(member, factor)

    monkeypatch.setattr(structure, "resized", resized)
    case = problem(rhs(200, 150, 1.2, 3), StubColumn(700.0), imperfection=0.4)
    outcome = solve(case)
    assert (outcome.status, outcome.mesh_size) == ("ok", default_size(case))
    assert "the mesh error is over 1.5%" in outcome.message


@pytest.mark.parametrize(("asked", "split"), [(False, 1), (True, 2)])
def test_a_refinement_goes_as_far_as_memory_allows(problem, monkeypatch, asked, split):
    case = problem(rhs(200, 150, 1.2, 3), StubColumn(700.0), imperfection=0.4, estimate_mesh_error=asked)
    elastic = elastic_outcome(case)
    member = imperfect_member(default_layout(case, elastic), elastic, Symmetry())
    room = shell_cost(
        replace(member.grid.layout, size=default_size(case) / 1.7 / split), Symmetry()
    ).memory_bytes
    monkeypatch.setattr(structure, "REFINED_MEMORY", room)
    affords = structure.MemberStructure([member]).goal.can_refine_to
    assert affords(plans.Plan(size=1 / 1.65)) and not affords(plans.Plan(size=1 / 1.9))


def test_a_perfect_stub_bifurcates_as_in_double_precision(problem):
    steel = ramberg_osgood(E=205_000, fy=420, fu=520)
    case = problem(i_section(300, 150, 7, 11, 15), StubColumn(900.0), steel, imperfection=0.0)
    usual, fine = solve(case), solve(replace(case, mesh_size=13.0))
    assert fine.peak == pytest.approx(usual.peak, rel=0.01)


def test_a_coarse_run_with_no_peak_leaves_no_estimate_unsaid(problem, monkeypatch):
    monkeypatch.setattr(plans.Run, "peak", None)
    outcome = solve(problem(rhs(200, 150, 5, 10), imperfection=0.3, mesh_size=20.0))
    assert (outcome.status, outcome.mesh_error) == ("ok", None)
    assert "the mesh error is not known" in outcome.message


@pytest.mark.parametrize("section", [semi_oval(300, 150, 4, 8), i_section(300, 150, 7, 11, 15)])
def test_a_smooth_shape_is_kept_on_another_mesh(problem, section):
    case = problem(section, StubColumn(900.0))
    fine, coarse = (MemberGrid(Layout(case, size), Symmetry(x=True)) for size in (15.0, 26.0))

    def shape(grid):
        return grid.position * grid.position[..., 2:] ** 2 / 900**2

    assert resampled(shape(fine), fine, coarse) == pytest.approx(shape(coarse), abs=0.05)


@pytest.mark.parametrize(
    ("section", "member", "single"),
    [(rhs(150, 100, 5, 10), Beam(1500.0), True), (rhs(100, 100, 5, 10), Column(12_000.0, bow=12.0), False)],
)
def test_single_precision_moves_no_peak(problem, follow, monkeypatch, section, member, single):
    case = problem(section, member, imperfection=0.3)
    elastic = elastic_outcome(case)
    imperfect = imperfect_member(default_layout(case, elastic), elastic)
    usual = follow(imperfect)
    monkeypatch.setattr(model, "NEARLY_PERFECT", math.inf)
    double = follow(imperfect)
    assert (usual.shell.equations.matrix.single, double.shell.equations.matrix.single) == (single, False)
    assert usual.peak.resistance == pytest.approx(double.peak.resistance, rel=1e-3)


def test_few_elements_give_a_square_plates_buckling_stress(problem):
    case = problem(welded_box(202, 202, 2, 2), StubColumn(2000.0), imperfection=0.1)
    elastic, steel = elastic_outcome(case), case.steel
    part = imperfect_member(default_layout(case, elastic), elastic).grid
    plate = 4 * math.pi**2 * steel.E / (12 * (1 - steel.nu**2)) * (2 / 200) ** 2
    assert local_mode(part, elastic, part.at_rest()).stress == pytest.approx(plate, rel=0.025)
