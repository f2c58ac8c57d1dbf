"""Members that twist and distort, with imperfections that add."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.analysis import solve
from solvers.elastic import buckles_at_far_end
from solvers.materials import elastic_plastic
from solvers.problem import Beam, Column, StubColumn
from solvers.sections import angle, channel, i_section, rhs, semi_oval, tee, welded_box
from solvers.structures.members.grid import MemberGrid
from solvers.structures.members.layout import Layout, Symmetry, default_size
from solvers.structures.members.residual import residual_stress

S235 = elastic_plastic(E=210_000, fy=235)
IPE, HEB = i_section(300, 150, 7.1, 10.7), i_section(300, 300, 11, 19)
LIPPED = channel(150, 60, 2, 4, 15)
FIBRE_MODEL = [  # peak over squash load at slendernesses of 0.6, 1.0 and 1.4, with a bow of L/1000
    (IPE, "major", (0.892, 0.680, 0.429)),
    (IPE, "minor", (0.833, 0.588, 0.386)),
    (HEB, "major", (0.863, 0.636, 0.412)),
    (HEB, "minor", (0.765, 0.537, 0.362)),
]


@pytest.mark.slow
@pytest.mark.parametrize(("section", "axis", "ratios"), FIBRE_MODEL)
def test_rolled_columns_agree_with_a_fibre_model(problem, section, axis, ratios):
    p = section.properties
    gyration = math.sqrt((p.inertia_x if axis == "major" else p.inertia_y) / p.area)
    for slenderness, ratio in zip((0.6, 1.0, 1.4), ratios, strict=True):
        length = slenderness * math.pi * gyration * math.sqrt(210_000 / 235)
        column = Column(length, bow=length / 1000, axis=axis, braced=True)
        outcome = solve(problem(section, column, S235, residual_pattern="rolled"))
        assert outcome.peak_load / (235 * p.area) == pytest.approx(ratio, rel=0.01)
        assert outcome.overall_mode == f"flexural-{axis}"


@pytest.mark.parametrize("pattern", ["rolled", "welded"])
@pytest.mark.parametrize(
    "section", [IPE, i_section(400, 200, 8, 14, 12, 120), tee(150, 150, 8, 12), welded_box(300, 200, 8, 10)]
)
def test_a_residual_pattern_balances(problem, section, pattern):
    case = problem(section, steel=S235, residual_pattern=pattern, residual_peak=60.0)
    strips = MemberGrid(Layout(case, default_size(case) / 2), Symmetry()).strips
    stress = residual_stress(case, strips, False, False)[0]
    assert abs(stress @ strips.area) + abs((stress * strips.middle) @ strips.area) / section.size < 1
    assert -stress.min() == pytest.approx(60, rel=0.2 if all(section.mirrors) else 0.35)
    assert stress.max() < 1.01 * 235


def test_a_slender_beam_twists_near_its_critical_moment(problem):
    outcome = solve(problem(IPE, Beam(7000.0, "uniform", ends="forks", lateral_bow=7.0), S235))
    assert 0.85 < outcome.peak_moment / outcome.overall_critical_moment < 1.1
    assert outcome.collapse_mode == "lateral-torsional"
    assert abs(outcome.path.twist[-1]) > 0.05


def test_a_short_channel_beam_does_not_buckle_sideways(problem):
    assert "sideways" not in solve(problem(LIPPED, Beam(600.0, "uniform"), imperfection=0.3)).message


def test_a_short_beam_column_reaches_the_plastic_interaction(problem):
    """With the neutral axis in a flange, whose last depth a is in tension."""
    section, a = i_section(200, 150, 10, 16), 6.0
    load = 235 * (section.properties.area - 2 * 150 * a)
    moment = 235 * 150 * a * (200 - a)
    column = Column(500.0, "forks", eccentricity=moment / load, axis="major")
    outcome = solve(problem(section, column, S235, imperfection=0.2))
    assert outcome.peak_load == pytest.approx(load, rel=0.03)
    assert outcome.major_moment_at_peak == pytest.approx(outcome.peak_load * moment / load)


def test_double_curvature_is_the_strongest(problem):
    columns = (Column(4000.0, bow=4.0, eccentricity=40.0, end_moment_ratio=ratio) for ratio in (1, 0, -1))
    single, one_end, double = (solve(problem(rhs(120, 120, 6, 12), each)).peak_load for each in columns)
    assert 1.1 * single < one_end < double / 1.05


def test_a_square_tube_takes_either_offset_alike(problem):
    columns = (
        Column(1500.0, "ball", eccentricity=a, lateral_eccentricity=b) for a, b in ((30, 10), (10, 30))
    )
    first, second = (solve(problem(rhs(100, 100, 6, 12), each, mesh_size=14.0)) for each in columns)
    assert first.peak_load == pytest.approx(second.peak_load, rel=0.003)


def test_the_worst_signs_give_the_weakest_combination(problem):
    def column(bow, **more):
        return solve(problem(channel(100, 50, 3, 6), Column(1200.0, bow=bow), mesh_size=12.0, **more))

    one, other, worst = column(2.0), column(-2.0), column(2.0, imperfection_signs="worst")
    assert abs(one.peak_load / other.peak_load - 1) > 0.02
    assert worst.peak_load == pytest.approx(min(one.peak_load, other.peak_load))
    assert worst.worst_imperfection == ("bow = 2" if one.peak_load < other.peak_load else "bow = -2")


@pytest.mark.slow
def test_a_distortional_imperfection_weakens_a_lipped_channel(problem):
    case = problem(LIPPED, StubColumn(900.0), imperfection=0.1)
    plain, distorted = solve(case), solve(replace(case, distortional_imperfection=2.0))
    assert distorted.peak_load < 0.97 * plain.peak_load
    assert "distortional" in distorted.collapse_mode


def test_a_scan_of_a_bow_acts_as_the_bow(problem):
    """A bow of +3 compresses +y, so the column stands out towards -y."""
    section, across = rhs(100, 100, 6, 12), np.linspace(-36, 36, 3)
    scan = []
    for z in np.linspace(0, 3000, 61):
        bow = 3 * math.sin(math.pi * z / 3000)
        for side in (1, -1):
            scan += [(x, 47 * side, z, -side * bow) for x in across] + [
                (47 * side, y, z, 0.0) for y in across
            ]
    scanned = solve(problem(section, Column(3000.0), scan=tuple(scan), mesh_size=14.0))
    bowed, straight = (solve(problem(section, Column(3000.0, bow=bow), mesh_size=14.0)) for bow in (3.0, 0.0))
    assert bowed.peak_load < 0.9 * straight.peak_load
    assert scanned.peak_load == pytest.approx(bowed.peak_load, rel=0.02)


def test_the_path_falls_as_far_as_is_asked(problem):
    outcome = solve(problem(rhs(100, 100, 5, 10), Column(3000.0, bow=3.0), stop_at_fraction=0.6))
    path = outcome.path
    assert path.resistance[-1] <= 0.6 * outcome.peak_load < path.resistance[-2]
    euler = outcome.overall_critical_load
    assert path.deflection[1] == pytest.approx(3 / (euler / path.resistance[1] - 1), rel=0.05)
    assert abs(path.end_rotation[1]) == pytest.approx(math.pi * path.deflection[1] / 3000, rel=0.05)


@pytest.mark.parametrize(("length", "eccentricity"), [(1200.0, 0.0), (2500.0, 0.0), (2500.0, 30.0)])
def test_a_default_lateral_bow_that_is_left_out_was_idle(problem, length, eccentricity):
    column = Column(length, bow=length / 1000, eccentricity=eccentricity, lateral_bow=length / 1000)
    kept, dropped = (
        solve(
            problem(
                rhs(120, 120, 5, 10), column, imperfection=0.2, mesh_size=15.0, lateral_bow_is_default=flag
            )
        )
        for flag in (False, True)
    )
    assert (kept.symmetry[:5], dropped.symmetry[:4]) == ("whole", "half")
    assert dropped.peak_load == pytest.approx(kept.peak_load, rel=0.005)


def test_a_stem_that_only_the_far_end_compresses_sets_the_critical_stress(problem):
    def beam(**more):
        return problem(tee(200, 200, 5, 12), Beam(1600.0, "uniform", braced=True, **more), imperfection=1.0)

    stem_up = solve(replace(beam(direction="negative"), analysis="strip"))
    reversed_moment, mirror_image = (
        beam(end_moment_ratio=-1.0),
        beam(end_moment_ratio=-1.0, direction="negative"),
    )
    assert buckles_at_far_end(reversed_moment) and not buckles_at_far_end(mirror_image)
    one, other = solve(reversed_moment), solve(mirror_image)
    assert one.critical_stress == pytest.approx(stem_up.critical_stress, rel=1e-3)
    assert one.peak_moment == pytest.approx(other.peak_moment, rel=0.005)


def test_an_angles_lateral_bow_does_not_hang_on_the_mesh(problem):
    beam = Beam(3000.0, "uniform", ends="forks", lateral_bow=3.0, end_moment_ratio=-0.65)
    coarse, fine = (solve(problem(angle(360, 226, 22, 45), beam, mesh_size=size)) for size in (45.0, 26.0))
    assert coarse.peak_moment == pytest.approx(fine.peak_moment, rel=0.01)


def test_the_worst_mode_takes_the_step_out_of_a_short_stub(problem):
    def stubs(**more):
        cases = (
            problem(rhs(200, 130, 5, 10), StubColumn(length), imperfection=0.5, **more)
            for length in (255.0, 295.0)
        )
        return map(solve, cases)

    one_wave, two_waves = stubs()
    assert one_wave.peak_load > 1.03 * two_waves.peak_load and "under two half-waves" in one_wave.message
    shorter, longer = stubs(imperfection_signs="worst")
    assert shorter.worst_imperfection.endswith("in the second mode")
    assert shorter.peak_load == pytest.approx(longer.peak_load, rel=0.025)


def test_a_buckle_unlike_the_imperfection_has_a_note_and_a_weaker_rival(problem):
    case = problem(semi_oval(200, 130, 5.2, 13), Beam(630.0, "uniform"), imperfection=0.5, mesh_size=9.0)
    given, worst = solve(case), solve(replace(case, imperfection_signs="worst"))
    assert "unlike their imperfection" in given.message and not worst.message
    assert worst.peak_moment < 0.98 * given.peak_moment
