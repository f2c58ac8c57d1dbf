"""Beams under real loads, against closed forms."""

import json
import math

import numpy as np
import pytest
from scipy.linalg import eigvalsh

import campaign
from solvers.strip import shear

E, FY, L = 210_000, 355, 6000.0
G, STEEL = E / 2.6, {"model": "elastic-plastic", "E": E, "fy": FY}
IPE = {"designation": "IPE 300", "length": L}
GIRDER = {"section": "i", "depth": 920, "width": 300, "flange_thickness": 20, "web_thickness": 5}
BOX = {"section": "rhs", "depth": 150, "width": 100, "thickness": 6, "outer_radius": 12, "length": 2500}
QUICK = {"imperfection_signs": "given", "lateral_bow": 0}


def solved(**keys):
    return campaign.solve(**{"material": STEEL, "member": "beam"} | keys)


def elastic(**keys):
    return solved(analysis="strip", **keys).row


def rigidities(row):
    return E * row["minor_inertia_mm4"], G * row["torsion_constant_mm4"], E * row["warping_constant_mm6"]


@pytest.mark.parametrize("height", [150, 0, -150])
@pytest.mark.parametrize(("loading", "c1", "c2"), [("distributed", 1.127, 0.454), ("point", 1.348, 0.553)])
def test_the_three_factor_formula(loading, c1, c2, height):
    """C1 and C2 are those of ENV 1993-1-1 and of the access steel note SN003."""
    row = elastic(loading=loading, load_height=height, **IPE)
    bending, twisting, warping = rigidities(row)
    euler = math.pi**2 * bending / L**2
    expected = (
        c1 * euler * (math.sqrt(warping / bending + twisting / euler + (c2 * height) ** 2) - c2 * height)
    )
    assert 1e6 * row["overall_critical_moment_knm"] == pytest.approx(expected, rel=0.03)
    per_load = L / (8 if loading == "distributed" else 4) / 1000
    assert row["overall_critical_load_kn"] * per_load == pytest.approx(row["overall_critical_moment_knm"])


@pytest.mark.parametrize(("loading", "factor"), [("point", 4.013), ("distributed", 12.85)])
def test_a_cantilever_that_hardly_warps(loading, factor):
    """Timoshenko and Gere (1961), 6.3."""
    narrow = GIRDER | {"depth": 100, "width": 10.1, "flange_thickness": 5, "length": L}
    row = elastic(loading=loading, ends="cantilever", load_height=0, **narrow)
    bending, twisting, _ = rigidities(row)
    expected = factor * math.sqrt(bending * twisting) / L**2
    assert 1e3 * row["overall_critical_load_kn"] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("height", [150, 0, -150])
def test_a_cantilever_that_warps(height):
    """By Timoshenko's energy in the twist alone, with powers of z for its shapes."""
    row = elastic(loading="point", ends="cantilever", load_height=height, **IPE)
    (bending, twisting, warping), load = rigidities(row), 1e3 * row["overall_critical_load_kn"]
    s, weight = np.polynomial.legendre.leggauss(12)
    s, weight, n = (s + 1) / 2, weight / 2 * L, np.arange(2, 9)[:, None]
    twist, rate, bend = s**n, n * s ** (n - 1) / L, n * (n - 1) * s ** (n - 2) / L**2
    stiffness = warping * bend * weight @ bend.T + twisting * rate * weight @ rate.T
    softening = twist * (load * L * (1 - s)) ** 2 * weight @ twist.T / bending + load * height
    assert eigvalsh(softening, stiffness).max() == pytest.approx(1, rel=2e-3)


@pytest.mark.parametrize(
    ("sideways", "twist", "height"), [(0, 3e3, 0), (0, 1e6, 0), (0.05, 0, 0), (2, 2e4, -150)]
)
def test_a_beam_on_continuous_springs(sideways, twist, height):
    """In n half-waves of sine, the energy's determinant is zero (Trahair 1993, 8.3)."""
    row = elastic(springs=[{"sideways": sideways, "twist": twist, "height": height}], **IPE)
    (bending, twisting, warping), k = rigidities(row), np.arange(1, 20) * np.pi / L
    sway, turn = bending * k**4 + sideways, warping * k**4 + twisting * k**2 + twist + sideways * height**2
    expected = ((np.sqrt(sway * turn) + sideways * height) / k**2).min()
    assert 1e6 * row["overall_critical_moment_knm"] == pytest.approx(expected, rel=0.002)


def test_a_stiff_spring_or_a_brace_halves_the_length():
    half = elastic(**IPE | {"length": L / 2})["overall_critical_moment_knm"]
    sprung = elastic(springs=[{"at": "length / 2", "sideways": 1e5}], **IPE)
    assert sprung["overall_critical_moment_knm"] == pytest.approx(half, rel=1e-3)
    braced = elastic(loading="point", supports=[{"at": L / 2, "kind": "brace"}], **IPE)
    rig = elastic(loading="three-point", **IPE)
    assert braced["overall_critical_moment_knm"] == pytest.approx(
        rig["overall_critical_moment_knm"], rel=1e-3
    )


@pytest.mark.parametrize(("ends", "factor"), [("cantilever", 2.0), ("fixed-pinned", 0.69916)])
def test_eulers_load_with_unlike_ends(ends, factor):
    row = elastic(member="column", ends=ends, **BOX)
    expected = math.pi**2 * E * row["minor_inertia_mm4"] / (factor * BOX["length"]) ** 2
    assert 1e3 * row["overall_critical_load_kn"] == pytest.approx(expected, rel=1e-3)


def test_an_axial_load_takes_its_share_of_the_critical_moment():
    """(M / Mcr)^2 = (1 - N / Ny) (1 - N / Nz), nearly so under a load across."""
    even = {"line_load_kn_per_m": 1, "height": 0}
    alone, row = elastic(loads=[even], **IPE), elastic(loads=[even, {"axial_kn": 10}], **IPE)
    (bending, twisting, warping), axial = rigidities(row), 1e4 * row["overall_critical_load_kn"] / 6
    polar = (row["major_inertia_mm4"] + row["minor_inertia_mm4"]) / row["area_mm2"]
    shares = axial / (math.pi**2 * bending / L**2), axial * polar / (twisting + math.pi**2 * warping / L**2)
    ratio = row["overall_critical_moment_knm"] / alone["overall_critical_moment_knm"]
    assert ratio**2 == pytest.approx((1 - shares[0]) * (1 - shares[1]), rel=0.02)
    assert row["yield_moment_knm"] == alone["yield_moment_knm"]


@pytest.mark.parametrize(("aspect", "simple", "clamped"), [(1, 9.34, 12.28), (2, 6.55, 10.0), (8, 5.4, 9.03)])
@pytest.mark.parametrize("is_clamped", [False, True])
def test_the_critical_shear_of_a_plate(aspect, simple, clamped, is_clamped, monkeypatch):
    """Tiny flanges are simple supports, and heavy ones clamps (Timoshenko and Gere 1961)."""
    if not is_clamped:  # such flanges would leave the shear in a parabola
        monkeypatch.setattr(shear, "shear_flow", lambda strips, _: np.sign(strips.chord.imag.round(6)) / 1000)
    flange, width = (60, 400) if is_clamped else (0.6, 14)
    sizes = {
        "section": "i",
        "depth": 1000 + flange,
        "width": width,
        "flange_thickness": flange,
        "web_thickness": 2,
    }
    row = elastic(loading="point", length=2000 * aspect, **sizes)
    expected = (clamped if is_clamped else simple) * math.pi**2 * E * 2**3 / (12 * 0.91 * 1000)
    assert 1e3 * row["critical_shear_kn"] == pytest.approx(expected, rel=0.05)


def test_stiffeners_raise_the_critical_shear():
    rib = {"below_top": 460, "width": 100, "thickness": 10}
    plain, across, along = (
        elastic(loading="point", length=5400, **GIRDER, **keys)["critical_shear_kn"]
        for keys in ({}, {"stiffener_spacing": 900}, {"stiffeners": [rib]})
    )
    assert across / plain == pytest.approx(12.28 / 9.5, rel=0.08) and 2.5 < along / plain < 4


def test_sheeting_raises_a_purlins_distortional_stress():
    zed = {
        "section": "zed",
        "depth": 200,
        "width": 65,
        "lip": 15,
        "thickness": 1.5,
        "outer_radius": 4,
        "braced": True,
    }
    free, held, uplifted = (
        elastic(length=5000, loading="distributed", springs=springs, uplift=uplift, **zed)[
            "distortional_stress_mpa"
        ]
        for springs, uplift in (([], False), ([{"twist": 1500}], False), ([{"twist": 1500}], True))
    )
    assert held > 1.3 * free and uplifted == pytest.approx(free, rel=0.02)


@pytest.mark.slow
def test_two_compact_spans_collapse_as_plastic_theory_says():
    row = solved(loading="distributed", spans=2, braced=True, **IPE).row
    load, hinge = row["peak_line_load_kn_per_m"], row["plastic_moment_knm"]
    assert load == pytest.approx(11.66 * hinge / 6**2, rel=0.02)
    assert json.loads(row["support_moments_at_peak"]) == pytest.approx([0, -hinge, 0], rel=0.04)
    assert json.loads(row["reactions_at_peak"]) == pytest.approx(
        6 * load * np.array([0.414, 1.172, 0.414]), rel=0.015
    )
    assert row["redistribution"] == pytest.approx(1 - 8 / 11.66, abs=0.025)
    assert row["peak_shear_kn"] == pytest.approx(0.586 * 6 * load, rel=0.015)


def test_a_fixed_beam_has_three_hinges_and_does_not_hang():
    solution = solved(loading="point", ends="fixed", **BOX, **QUICK)
    row = solution.row
    assert row["peak_load_kn"] == pytest.approx(8 * row["plastic_moment_knm"] / 2.5, rel=0.07)
    assert row["peak_sagging_moment_knm"] == pytest.approx(row["peak_hogging_moment_knm"], rel=0.06)
    assert solution.curve["load_kn"].max() == pytest.approx(row["peak_load_kn"])
    assert len(solution.show("diagrams").axes) == 3


def test_a_beam_in_high_tension_has_no_critical_moment_and_nearly_its_squash_load():
    loads = [{"line_load_kn_per_m": 1}, {"axial_kn": -500}]
    row = solved(loads=loads, mesh_size=50, imperfection_signs="given", **BOX).row
    assert math.isnan(row["overall_critical_moment_knm"])
    assert 500 * row["peak_factor"] == pytest.approx(row["squash_load_kn"], rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("place", [{}, {"at": 2000}])
def test_any_spring_that_is_meant_as_rigid_gives_one_peak(place):
    keys = IPE | {"loading": "point", "length": 4000, "mesh_size": 80, "imperfection_signs": "given"}
    stiff, huge = (
        solved(springs=[place | {"sideways": k, "twist": 1e5 * k}], **keys).row for k in (1e5, 1e20)
    )
    assert huge["peak_load_kn"] == pytest.approx(stiff["peak_load_kn"], rel=0.01)
    assert huge["overall_critical_load_kn"] >= (1 - 1e-9) * stiff["overall_critical_load_kn"]


def test_a_test_rig_reports_its_load():
    row = solved(loading="four-point", ends="pinned", **BOX | {"thickness": 3, "length": 1500}, **QUICK).row
    assert row["peak_load_kn"] == pytest.approx(2 * row["peak_moment_knm"] / 0.5, rel=0.01)
    assert row["peak_shear_kn"] == pytest.approx(row["peak_load_kn"] / 2)


def test_an_offset_load_twists_a_box_as_bredt_says():
    solution = solved(loading="point", load_offset=300, mesh_size=30, **BOX, **QUICK)
    point, twisting = solution.curve.iloc[1], rigidities(solution.row)[1]
    assert abs(point["twist_rad"]) == pytest.approx(
        1e3 * point["load_kn"] * 300 * 2500 / (4 * twisting), rel=0.04
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys", [{"load_height": 400}, {"load_height": -150}, {"far_depth": 200}, {"ends": "cantilever"}]
)
def test_an_elastic_shell_buckles_where_the_line_model_does(keys):
    """By Southwell's plot of its sway."""
    thick = {
        "section": "i",
        "depth": 300,
        "width": 120,
        "flange_thickness": 10,
        "web_thickness": 8,
        "length": 6000,
    }
    strong = {"model": "elastic-plastic", "E": E, "fy": 1500}
    bowed = {"lateral_bow": 1, "imperfection": 0, "residual_pattern": "none", "imperfection_signs": "given"}
    solution = solved(material=strong, loading="distributed", **thick | keys, **bowed)
    curve = solution.curve[solution.curve["twist_rad"].abs().between(0.003, 0.1)]
    critical = np.polyfit(curve["twist_rad"] / curve["load_kn"], curve["twist_rad"], 1)[0]
    assert critical == pytest.approx(solution.row["overall_critical_load_kn"], rel=0.04)


@pytest.mark.slow
def test_an_end_post_anchors_the_tension_field():
    """EN 1993-1-5 gives 0.83 / slenderness without one, and 1.37 / (0.7 + slenderness) with one."""
    keys = GIRDER | QUICK | {"loading": "point", "length": 1800, "stiffener_spacing": 900, "mesh_size": 50}
    free, posted, plane = (solved(**keys, **more).row for more in ({}, {"end_post": 150}, {"ends": "pinned"}))
    assert free["failure_location"] == posted["failure_location"] == "shear-span"
    assert 1.04 * free["peak_shear_kn"] < posted["peak_shear_kn"] < plane["peak_shear_kn"]
    slenderness = 0.76 * math.sqrt(FY / (9.34 * 190_000 * (5 / 880) ** 2))
    flanges = 300 * 20**2 * FY / (900 * (0.25 + 1.6 * 300 * 20**2 / (5 * 880**2))) / 1e3
    for row, web in ((free, 0.83 / slenderness), (posted, 1.37 / (0.7 + slenderness))):
        assert row["peak_shear_kn"] == pytest.approx(web * row["plastic_shear_kn"] + flanges, rel=0.1)


@pytest.mark.slow
def test_a_stocky_web_yields_in_shear_right_up_to_its_flanges():
    """The upper bound is a mechanism: the web shears between the flanges' mid-planes, and they hinge."""
    keys = {"section": "i", "depth": 300, "width": 200, "flange_thickness": 12, "web_thickness": 7.5}
    keys |= {"loading": "point", "length": 800, "stiffener_spacing": 400, "mesh_size": 30}
    row = solved(**keys, **QUICK, imperfection=0.2, residual_pattern="none").row
    web, hinges = 7.5 * FY / math.sqrt(3), 200 * 12**2 * FY / 400
    assert 276 * web < 1e3 * row["peak_shear_kn"] < 1.02 * (288 * web + hinges)


@pytest.mark.slow
def test_a_corrugated_web_leaves_the_moment_to_the_flanges():
    sizes = {
        "section": "i",
        "depth": 400,
        "width": 160,
        "flange_thickness": 14,
        "web_thickness": 3,
        "length": 2000,
    }
    row = solved(corrugation_depth=50, corrugation_flat=100, braced=True, mesh_size=60, **sizes, **QUICK).row
    assert row["plastic_moment_knm"] == pytest.approx(FY * 160 * 14 * 386 / 1e6)
    assert row["peak_moment_knm"] == pytest.approx(row["plastic_moment_knm"], rel=0.04)
