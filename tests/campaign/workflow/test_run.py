"""Which jobs a run solves, and what it leaves in its folder."""

import heapq
import math
import random

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import campaign
from campaign.api import prepare
from campaign.execution import process
from campaign.execution.backlog import Backlog
from campaign.execution.jobs import Job, deal, make_jobs, total_seconds
from campaign.workflow.options import Options
from campaign.workflow.place import threads_of_a_job
from campaign.workflow.plan import plan_run
from solvers import analysis
from solvers.outcome import Outcome

SIX = "[[sweep]]\ndepth = [200, 300]\nthickness = [3, 4, 5]\nlabel = 'd{depth}t{thickness}'\n"


def test_a_column_and_a_beam_fill_the_contracts_columns_on_dask(write_study, tmp_path):
    more = "[[sweep]]\nthickness = 10\n[[sweep]]\nmember = 'beam'\nloading = 'uniform'\nthickness = 10"
    returned = campaign.run(write_study(more, {'"strip"': '"shell"'}), out=tmp_path / "out", workers=2)
    results = pd.read_parquet(tmp_path / "out/results.parquet")
    pd.testing.assert_frame_equal(returned, results)
    pd.testing.assert_frame_equal(campaign.load(tmp_path / "out"), results)

    column, beam = results.itertuples()
    area = 2 * 10 * (200 + 100 - 20) - (4 - math.pi) * (20**2 - 10**2)
    assert results["status"].tolist() == ["ok", "ok"]
    assert (column.depth_mm, column.width_mm, column.thickness_mm, column.length_mm) == (200, 100, 10, 600)
    assert column.area_mm2 == pytest.approx(area, rel=1e-3)
    assert column.slenderness == pytest.approx(math.sqrt(355 / column.critical_stress_mpa))
    assert column.peak_load_kn == pytest.approx(area * 0.355, rel=0.03)
    assert beam.peak_moment_knm == pytest.approx(beam.plastic_moment_knm, rel=0.04)
    assert math.isnan(column.peak_moment_knm) and math.isnan(beam.peak_load_kn)
    assert min(column.shortening_at_peak_mm, column.dofs, column.iterations, column.cpu_s) > 0

    curves = pd.read_parquet(tmp_path / "out/curves.parquet").groupby("key").max()
    assert curves["load_kn"][column.key] == pytest.approx(column.peak_load_kn, rel=0.005)
    assert curves["moment_knm"][beam.key] == pytest.approx(beam.peak_moment_knm, rel=0.005)


def test_a_second_run_solves_nothing_and_an_edit_only_what_it_touches(write_study, tmp_path, solved):
    first = campaign.run(write_study(SIX), tmp_path / "out")
    pd.testing.assert_frame_equal(campaign.run(write_study(SIX), tmp_path / "out"), first)
    assert len(solved) == 6
    edited = campaign.run(write_study(SIX.replace("4, 5", "4.5, 5")), tmp_path / "out")
    assert [problem.section.thickness for problem in solved[6:]] == [4.5, 4.5]
    assert edited["thickness_mm"].tolist() == [3, 4.5, 5] * 2
    pd.testing.assert_frame_equal(campaign.run(write_study(SIX), tmp_path / "out"), first)
    assert len(solved) == 8


def test_an_edited_table_is_noticed(write_study, tmp_path, solved):
    study = write_study("[[sweep]]\ntable = 't.csv'")
    for depth in (200, 250):
        (tmp_path / "t.csv").write_text(f"label,depth\na,150\nb,{depth}\n")
        assert campaign.run(study, tmp_path / "out")["depth_mm"].tolist() == [150, depth]
    assert len(solved) == 3


def test_a_users_column_is_never_taken_for_ours(write_study, tmp_path, solved):
    (tmp_path / "t.csv").write_text("depth,status,key,finished_at,slenderness\n150,done,k,May,9\n")
    (row,) = campaign.run(write_study("[[sweep]]\ntable = 't.csv'"), tmp_path / "out").itertuples()
    assert (row.status, row.input_status, row.input_finished_at, row.input_slenderness) == (
        "ok",
        "done",
        "May",
        9,
    )


def test_cases_that_differ_only_in_name_are_solved_once(write_study, tmp_path, solved):
    results = campaign.run(write_study("[[sweep]]\nlabel = ['a', 'b']"), tmp_path / "out")
    assert (results["label"].tolist(), len(solved)) == (["a", "b"], 1)


def test_labels_and_conditions_add_to_the_folder(write_study, tmp_path, solved):
    study, out = write_study(SIX), tmp_path / "out"
    assert campaign.run(study, out, labels="d300t3")["label"].tolist() == ["d300t3"]
    results = campaign.run(study, out, where="depth_mm == 200 and thickness > 3 and fy == 355")
    assert results["label"].tolist() == ["d200t4", "d200t5", "d300t3"]


def test_shards_share_a_folder_and_no_job(write_study, tmp_path, solved, invoke):
    for shard in ("3/4", "1/4", "3/4", "4/4", "2/4", "9/9"):
        assert invoke("run", write_study(SIX), "--out", tmp_path / "out", "--shard", shard).exit_code == 0
    assert len(solved) == len(set(solved)) == len(pd.read_parquet(tmp_path / "out/results.parquet")) == 6


def test_a_bad_job_stops_no_other_and_is_solved_again_only_on_request(
    write_study, tmp_path, solved, invoke, monkeypatch
):
    run, solve = ("run", write_study(SIX), "--out", tmp_path / "out"), analysis.solve
    with monkeypatch.context() as patch:
        stalled = Outcome("failed", "it stalled")
        patch.setattr(analysis, "solve", lambda p, limit: stalled if p.section.thickness == 3 else solve(p))
        assert invoke(*run).exit_code == 1
    assert (invoke(*run).exit_code, len(solved)) == (1, 6)
    status = invoke("status", tmp_path / "out")
    assert status.exit_code == 1
    assert "6 cases: 4 ok, 2 failed" in status.output and "d200t3: failed: it stalled" in status.output
    assert (invoke(*run, "--retry").exit_code, len(solved)) == (0, 8)
    assert set(campaign.load(tmp_path / "out")["status"]) == {"ok"}


def test_the_longest_jobs_go_first(write_study):
    study = prepare(write_study("[[sweep]]\nmesh_size = [20, 5, 10]", {'"strip"': '"shell"'}))
    assert [job.case.problem.mesh_size for job in plan_run(study, None, Options()).jobs] == [5, 10, 20]


def test_a_model_that_no_worker_can_hold_is_refused(write_study):
    study = prepare(write_study("mesh_size = 1", {'"strip"': '"shell"'}))
    with pytest.raises(
        campaign.BadInput, match="mesh_size = 1: the model needs about .* a worker has 0.3 GB"
    ):
        make_jobs(study, study.cases, 0.3e9)


def test_a_solver_process_has_one_thread_for_linear_algebra(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    started = {}

    def note(command, **options):
        started.update(options["env"])
        raise InterruptedError

    monkeypatch.setattr(process.subprocess, "Popen", note)
    with pytest.raises(InterruptedError):
        process.SolverProcess(process.RunSettings("run", "1", False, 1))
    assert started["OPENBLAS_NUM_THREADS"] == started["MKL_NUM_THREADS"] == "1"


JOBS = st.lists(st.floats(0.001, 100), min_size=1).map(
    lambda costs: [Job(index, cost, 0) for index, cost in enumerate(sorted(costs, reverse=True))]
)


@given(JOBS, st.integers(1, 20))
def test_shards_hold_each_job_once_and_differ_by_at_most_one_job(jobs, count):
    shards = deal(jobs, count)
    loads = [total_seconds(shard) for shard in shards]
    assert sorted(job for shard in shards for job in shard) == jobs
    assert max(loads) - min(loads) <= jobs[0].seconds + 1e-9


def batches(jobs, cores, longest=30):
    backlog = Backlog(jobs)
    return [backlog.take(cores, longest) for _ in jobs if backlog]


@given(JOBS, st.integers(1, 2000), st.floats(0.1, 30))
def test_batches_keep_the_order_and_are_soon_done(jobs, cores, longest):
    grouped = batches(jobs, cores, longest)
    assert [job for batch in grouped for job in batch] == jobs
    limit = min(longest, 0.5) if cores <= 4 else longest
    assert all(len(batch) == 1 or total_seconds(batch) <= limit + 1e-9 for batch in grouped)


def test_a_thousand_cores_get_few_batches_and_end_together():
    chance = random.Random(1)
    jobs = [Job(index, 3 - index / 20_000, 0) for index in range(40_000)]
    grouped, free_at = batches(jobs, 1000), [0.0] * 1000
    for batch in grouped:
        heapq.heapreplace(free_at, free_at[0] + total_seconds(batch) * chance.uniform(0.7, 1.3))
    assert len(grouped) < len(jobs) / 4
    assert max(free_at) < 1.05 * sum(free_at) / 1000


@pytest.mark.parametrize(("count", "asked", "threads"), [(1, None, None), (1, 1, 1), (2, 8, 4), (3, 4, 1)])
def test_a_job_is_factored_on_its_share_of_the_workers_that_were_asked_for(count, asked, threads):
    assert threads_of_a_job(count, asked) == threads
