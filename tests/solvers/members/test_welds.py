"""What welding leaves in a member: stress that its plates can hold, and soft aluminium."""

from dataclasses import replace

import numpy as np
import pytest

from solvers.analysis import solve
from solvers.materials import elastic_plastic
from solvers.problem import Beam, ByZone, Column, Problem, StubColumn
from solvers.sections import ZONES, i_section, welded_box
from solvers.structures.members.grid import MemberGrid
from solvers.structures.members.layout import Layout, Symmetry
from solvers.structures.members.residual import pattern_peak

S355, S690 = (elastic_plastic(E=210_000, fy=fy) for fy in (355, 690))


def welded(section, steels, **more):
    return Problem(section, steels, StubColumn(2 * section.depth), residual_pattern="welded", **more)


def test_each_plate_of_a_hybrid_girder_has_the_stress_of_its_own_steel():
    grid = MemberGrid(
        Layout(welded(i_section(400, 180, 10, 16), ByZone(S355, flange=S690)), 10.0), Symmetry()
    )
    stress, in_flange = grid.residual_stress()[0], grid.strips.zone == ZONES.index("flange")
    assert (stress[in_flange].min(), stress[~in_flange].min()) == pytest.approx(
        (-690 / 4, -355 / 4), rel=0.02
    )


@pytest.mark.parametrize(
    "section", [i_section(500, 150, 3, 10), welded_box(400, 400, 3, 3)], ids=["web", "box"]
)
def test_plates_that_welding_would_buckle_still_have_a_strength(section):
    problem = welded(section, ByZone(S690), imperfection=section.depth / 200)
    with_stress, without = solve(problem), solve(replace(problem, residual_pattern="none"))
    assert with_stress.status == "ok" and 0.8 < with_stress.peak / without.peak < 1.02


def test_a_stated_stress_that_buckles_the_plates_is_named_as_the_cause():
    outcome = solve(welded(welded_box(600, 600, 3, 3), ByZone(S355), imperfection=1.0, residual_peak=150.0))
    assert outcome.status == "failed" and "residual stress alone buckles" in outcome.message


def test_welds_soften_aluminium_by_half_beside_them():
    """Eight bands reach 35 mm beyond the corners' inner faces, 41 mm from their mid-wall lines."""
    alloy = replace(elastic_plastic(E=70_000, fy=200), metal="aluminium")
    problem = welded(welded_box(152, 152, 12, 12), ByZone(alloy), imperfection=0.01)
    soft = 8 * 41 * 12
    assert solve(problem).peak == pytest.approx(200 * (6720 - soft / 2), rel=0.03)


@pytest.mark.parametrize(("pattern", "metal"), [("rolled", "carbon-steel"), ("welded", "austenitic")])
def test_the_residual_stress_has_no_step_along_a_sweep_of_width(pattern, metal):
    shape = i_section if pattern == "rolled" else welded_box
    problems = (
        welded(shape(200, width, 12, 12), ByZone(replace(S355, metal=metal))) for width in range(100, 300)
    )
    peaks = np.array([pattern_peak(replace(each, residual_pattern=pattern)) for each in problems])
    assert np.abs(np.diff(peaks)).max() < 0.02 * peaks.min() < np.ptp(peaks)


def test_the_default_mesh_of_a_welded_box_has_the_peak_of_a_fine_one():
    """A strip that lay across the edge of a weld's tension would make it 2% too strong."""
    column = Column(3236.0, "pinned", bow=-4.0, eccentricity=45.0, axis="minor", braced=True)
    problem = replace(welded(welded_box(527, 340, 23, 35), ByZone(S690), imperfection=6.0), member=column)
    own = solve(problem)
    assert own.peak == pytest.approx(solve(replace(problem, mesh_size=own.mesh_size / 2)).peak, rel=0.005)


@pytest.mark.parametrize(
    ("section", "member", "plated"),
    [
        (i_section(400, 200, 4, 10), Column(2000.0, "forks", bow=2.0, lateral_bow=2.0), "ball"),
        (i_section(600, 200, 4, 10), Beam(3000.0, "uniform", ends="forks", braced=True), "pinned"),
    ],
    ids=["column", "beam"],
)
def test_a_slender_web_does_not_fail_at_its_forks(section, member, plated):
    """In a long member, it can hardly matter whether the ends have plates."""
    problem = replace(welded(section, ByZone(S355), imperfection=section.depth / 150), member=member)
    on_plates = solve(replace(problem, member=replace(member, ends=plated)))
    assert solve(problem).peak == pytest.approx(on_plates.peak, rel=0.025)
