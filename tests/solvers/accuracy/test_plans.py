"""What is solved next, given made-up runs."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.accuracy.plans import (
    COARSE,
    MOST_CARE,
    Goal,
    Guide,
    Plan,
    Run,
    chosen,
    guide_for,
    mesh_error,
    next_plan,
)

PLANES = frozenset("xz")
REFINING = Goal(can_refine_to=lambda plan: True)


def history(answer, goal=REFINING):
    runs = []
    while plan := next_plan(runs, goal):
        assert plan == next_plan(runs, goal) and len(runs) < 200
        runs.append(answer(Run(plan, 100.0, True, short_cuts=PLANES - plan.dropped)))
    return runs


def purposes(runs):
    return [run.plan.purpose for run in runs]


def with_error(share):
    """Of a structure whose peak is 100 at zero element size."""
    return lambda run: run._replace(highest=100 * (1 + share * run.plan.size**2))


def test_a_small_error_takes_a_coarse_run_and_the_result():
    runs = history(with_error(0.01))
    assert [run.plan.size for run in runs] == [COARSE, 1.0]
    assert mesh_error(chosen(runs), runs, REFINING) == pytest.approx(0.01)


def test_a_large_error_is_refined_as_far_as_can_be_afforded():
    runs = history(with_error(0.032))
    assert (purposes(runs)[-1], mesh_error(chosen(runs), runs, REFINING)) == ("refine", pytest.approx(0.008))
    assert (
        0.6
        < chosen(history(with_error(0.032), Goal(can_refine_to=lambda plan: plan.size > 0.6))).plan.size
        < 0.7
    )
    assert purposes(history(with_error(0.032), Goal())) == ["screen", "result"]


COARSE_FIRST = REFINING._replace(usual=0.5)


@pytest.mark.parametrize(
    ("share", "sizes", "stated"),
    [(0.001, [1], 0.005), (0.007, [1], 0.007), (0.02, [1, 0.5], 0.005), (0.128, [1, 0.5, 0.25], 0.008)],
)
def test_a_coarse_start_goes_on_to_the_usual_mesh_unless_its_error_is_small(share, sizes, stated):
    runs = history(with_error(share), COARSE_FIRST)
    assert [run.plan.size for run in runs[1:]] == pytest.approx(sizes)
    assert mesh_error(chosen(runs), runs, COARSE_FIRST) == pytest.approx(stated)


def test_a_coarse_start_with_no_peak_is_not_the_last_word():
    runs = history(lambda run: run._replace(has_peak=run.plan.size < 1), COARSE_FIRST)
    assert chosen(runs).peak == 100


def test_a_fold_that_converges_slowly_has_its_whole_error_stated():
    goal = Goal(order=1.5)
    runs = history(lambda run: run._replace(highest=100 + run.plan.size**1.5), goal)
    assert mesh_error(chosen(runs), runs, goal) == pytest.approx(0.01)


def test_a_least_error_is_stated_until_a_check_shows_a_smaller_one_and_asks_for_no_finer_mesh():
    for wants_check, stated in ((False, 0.02), (True, 0.001)):
        goal = REFINING._replace(least_error=0.02, wants_check=wants_check)
        runs = history(with_error(0.001), goal)
        assert "refine" not in purposes(runs)
        assert mesh_error(chosen(runs), runs, goal) == pytest.approx(stated)


def test_a_run_is_guided_by_its_own_variant_and_only_a_screen_skips_the_straight_part():
    runs = [Run(Plan("screen", n), 100.0, True, guide=Guide((1.0, 2.0, 3.0 + n), 2)) for n in (0, 1)]
    assert guide_for(Plan("result", 0), runs).steps == (1.0, 2.0, 3.0)
    assert guide_for(Plan("screen", 2), runs).steps == (3.0, 4.0)
    screened = Run(Plan("screen", 2), 90.0, True, guide=Guide((3.0, 4.0), 1))
    assert guide_for(Plan("result", 2), [*runs, screened]).steps == (1.0, 2.0, 4.0)
    assert guide_for(Plan(care=1), runs) == guide_for(Plan(dropped=PLANES), runs) == Guide()


def test_only_the_rivals_of_the_weakest_so_far_are_screened():
    peaks, rivals = [100.0, 90.0, 95.0, 80.0, 10.0], {0: [1, 2], 1: [0, 3], 3: []}
    runs = history(lambda run: run._replace(highest=peaks[run.plan.variant]), Goal(5, rivals=rivals.get))
    assert [run.plan.variant for run in runs] == [0, 1, 3, 3]


def test_a_finer_mesh_is_given_up_if_it_cannot_afford_to_drop_a_plane():
    def answer(run):
        return with_error(0.032)(run)._replace(hidden=run.short_cuts if run.plan.size < 1 else frozenset())

    runs = history(answer, Goal(can_refine_to=lambda plan: not plan.dropped))
    assert (purposes(runs), chosen(runs).plan.size) == (["screen", "result", "refine"], 1)


def test_a_stall_asks_for_more_care():
    runs = history(lambda run: run._replace(is_stalled=True, has_peak=False))
    assert [run.plan.care for run in runs] == 2 * list(range(MOST_CARE + 1))
    assert mesh_error(chosen(runs), runs, REFINING) is None


def test_a_plane_that_only_the_result_finds_unsafe_is_dropped_from_the_coarse_run_too():
    runs = history(
        lambda run: run._replace(hidden=run.short_cuts & {"x"} if run.plan.size == 1 else frozenset())
    )
    assert purposes(runs) == ["screen", "result", "result", "compare"]
    assert runs[-1].short_cuts == chosen(runs).short_cuts == {"z"}


@given(st.lists(st.floats(50, 150), min_size=1, max_size=8))
def test_the_weakest_variant_gives_the_result(peaks):
    runs = history(lambda run: run._replace(highest=peaks[run.plan.variant]), Goal(len(peaks)))
    assert chosen(runs).highest == pytest.approx(min(peaks), rel=0.0011)


@given(
    st.randoms(use_true_random=False),
    st.integers(1, 3),
    st.booleans(),
    st.booleans(),
    st.sampled_from([1, 0.7]),
)
def test_any_run_of_luck_ends_in_a_result_that_hid_nothing(random, variants, can_resize, wants_check, usual):
    def answer(run):
        has_peak = random.random() < 0.7
        hidden = frozenset(each for each in sorted(run.short_cuts) if random.random() < 0.2)
        is_stalled = not has_peak and random.random() < 0.5
        return Run(
            run.plan,
            random.uniform(90, 110),
            has_peak,
            is_stalled,
            random.uniform(0, 1.3),
            run.short_cuts,
            hidden,
        )

    result = chosen(
        history(
            answer,
            Goal(variants, 1.6 if can_resize else 1.0, REFINING.can_refine_to, wants_check, usual=usual),
        )
    )
    assert result.plan.purpose in ("result", "refine") and not result.hidden
