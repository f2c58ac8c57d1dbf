"""The search for the weakest imperfection."""

from dataclasses import replace
from itertools import pairwise

import pytest

from solvers.accuracy.loop import settle
from solvers.accuracy.plans import Goal
from solvers.analysis import solve
from solvers.elastic import elastic_outcome
from solvers.problem import Column, StubColumn
from solvers.sections import channel, hat
from solvers.structures.members.structure import MemberStructure


@pytest.fixture(scope="module")
def twisted_channel(problem):
    column = Column(700.0, "pinned", bow=0.7, lateral_bow=0.7)
    return problem(channel(150, 60, 4, 8), column, imperfection=0.5, twist_imperfection=0.3)


def test_the_search_leaves_some_untried_and_finds_the_weakest_of_all(twisted_channel):
    case = replace(twisted_channel, imperfection_signs="worst")
    structure = MemberStructure.of(case, elastic_outcome(case))
    found, peaks = settle(structure), []
    for number in filter(structure.variants.is_new, range(len(structure.variants))):
        alone = MemberStructure([structure.variants[number]])
        alone.goal = Goal(coarse=1.0)
        peaks.append(settle(alone).run.highest)
    assert len(found.runs) < len(peaks) and max(peaks) > 1.02 * min(peaks)
    assert found.run.highest == pytest.approx(min(peaks), rel=0.003)


def test_a_twist_that_is_reversed_is_the_one_that_could_be_given(twisted_channel):
    case = replace(twisted_channel, imperfection_signs="worst")
    variants = MemberStructure.of(case, elastic_outcome(case)).variants
    reversed_ = next(each for each in variants if each.grid.problem.twist_imperfection < 0)
    case = replace(twisted_channel, twist_imperfection=-0.3)
    (given,) = MemberStructure.of(case, elastic_outcome(case)).variants
    assert reversed_.imperfection == pytest.approx(given.imperfection, abs=0.04)


def test_a_hat_shorter_than_its_distortional_wave_gains_stress_with_each_thickness(problem):
    """At the member's own length, the strip's lowest mode passes from local to distortional among these."""
    stresses = []
    for t in (5.2, 5.6, 6.0, 6.4):
        amplitudes = {"imperfection": 0.5, "distortional_imperfection": 5.0, "imperfection_signs": "worst"}
        outcome = solve(problem(hat(200, 170, t, 2 * t, 50), StubColumn(490.0), **amplitudes))
        stresses.append(outcome.peak / outcome.area)
    assert all(1 < thicker / thinner < 1.05 for thinner, thicker in pairwise(stresses))
