"""A point load that a bearing spreads over a web with no stiffener."""

import pytest
from pytest import approx

import campaign
from campaign.api import prepare
from campaign.core.errors import BadInput
from campaign.rules.design_member import design_member
from campaign.rules.registry import methods
from solvers import analysis

STEEL = {"model": "elastic-plastic", "E": 210_000, "fy": 355}
GIRDER = {"section": "i", "depth": 624, "width": 200, "web_thickness": 4, "flange_thickness": 12}
PATCH = {"member": "beam", "length": 1200, "bearing_length": 100, "imperfection_signs": "given"}


def problem_of(**keys):
    case = {name: value for name, value in (GIRDER | PATCH | keys).items() if value is not None}
    return prepare({"materials": {"s": STEEL}, "case": {"material": "s"} | case}).cases[0].problem


def designed(method, **keys):
    problem = problem_of(**keys)
    found = methods()[method]["beam"](design_member(problem, *analysis.section_stresses(problem)))
    return found._replace(value=found.value * problem.member.load_across)


def test_a_bearing_asks_for_a_point_load_and_spreads_it():
    beam = problem_of().member
    assert [(each.start, each.end, each.total) for each in beam.loads] == [(550, 650, approx(1e3))]
    assert beam.bays == [(0, 1200)]
    (tip,) = problem_of(ends="cantilever").member.loads
    assert (tip.start, tip.end) == (1100, 1200)


def test_the_eurocode_resistance_is_that_worked_by_hand():
    """kF = 6.5, Fcr = 131.04 kN, m1 = m2 = 50, ly = 364 mm and λF = 1.986."""
    found = designed("en-1993-1-5-patch")
    assert (found.value, found.slenderness) == approx((130.13e3, 1.986), rel=1e-3)
    assert (found.mode, found.outside) == ("patch", "")


def test_in_a_long_girder_the_bending_takes_a_part():
    assert designed("en-1993-1-5-patch", length=12_000, braced=True).mode == "patch-and-bending"


def test_a_load_on_a_stiffener_has_only_the_checks_of_shear_and_bending():
    patch, shear = (designed(f"en-1993-1-5-{each}", stiffener_spacing=600) for each in ("patch", "shear"))
    assert (patch.value, patch.mode) == (shear.value, shear.mode)


def test_a_rule_that_ignores_the_patch_says_so():
    assert "no account of a patch load" in designed("en-1993-1-5-shear").outside


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"loading": "three-point"}, "bearing_length = 100: it spreads a point load"),
        ({"loading": "distributed"}, "bearing_length = 100: it spreads a point load"),
        ({"bearing_length": 900}, "bearing_length = 900: must be 0, or from"),
        ({"bearing_length": -5}, "bearing_length = -5: must be 0, or from"),
    ],
)
def test_a_patch_that_cannot_be_is_refused(keys, message):
    with pytest.raises(BadInput, match=message):
        campaign.solve(material=STEEL, **GIRDER | PATCH | keys)


@pytest.mark.slow
def test_a_slender_web_cripples_at_about_the_load_of_roberts_mechanism():
    """AISC 360's J10-4 is his mean of tests."""
    found = campaign.solve(material=STEEL, **GIRDER, **PATCH).row
    roberts = 0.8 * 4**2 * (1 + 3 * 100 / 624 * (4 / 12) ** 1.5) * (210_000 * 355 * 12 / 4) ** 0.5
    assert found.peak_load_kn == approx(roberts / 1e3, rel=0.15)
    assert (found.failure_location, found.failure_at_mm) == ("bearing", 600)
    assert abs(found.mesh_error) < 0.04  # beyond which such a beam is refined
