"""Which workers a run gets: this machine's, a queue's, or those of a cluster that is already up."""

import contextlib
import secrets
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import psutil

import solvers
from campaign.backends.local import one_worker
from campaign.backends.queues import fleet, systems
from campaign.backends.queues.profile import load_profile
from campaign.core.errors import BadInput
from campaign.execution import process
from campaign.execution.jobs import Job, total_seconds
from campaign.execution.workers import Workers
from campaign.workflow.options import DEFAULT_TIME_LIMIT_S, Options
from solvers import analysis

_WORTH_A_CLUSTER_S = 2.0


def memory_limit(options: Options) -> float | None:
    """The memory that one job may have, if it is known."""
    if options.cluster:
        profile = load_profile(options.cluster)
        return profile.memory_bytes / profile.cores
    return psutil.virtual_memory().total if options.is_local else None


class Placement(contextlib.ExitStack):
    """A run's workers: started on first need, and stopped when it is closed."""

    def __init__(self, planned: list[Job], out: Path, options: Options) -> None:
        super().__init__()
        self._planned, self._out, self._options = planned, out, options
        self._workers: Workers | None = None

    def workers(self, jobs: Sequence[Job] = ()) -> Workers:
        """Enough for the planned jobs and these."""
        if self._workers is None:
            self._workers = self.enter_context(_start([*self._planned, *jobs], self._out, self._options))
        return self._workers


@contextlib.contextmanager
def _start(jobs: list[Job], out: Path, options: Options) -> Iterator[Workers]:
    def settings(time_limit: float = DEFAULT_TIME_LIMIT_S) -> process.RunSettings:
        shell = any(analysis.needs_shell(job.case.problem) for job in jobs)
        return process.RunSettings(
            secrets.token_hex(8), solvers.REVISION, shell, options.time_limit or time_limit
        )

    if options.cluster:
        from campaign.backends.queues.cluster import queue_cluster

        site = load_profile(options.cluster)
        longest = fleet.longest_job(site)
        if options.time_limit and options.time_limit > longest:
            raise BadInput(
                f"--time-limit: with a walltime of {site.walltime}, it may be at most {longest:.0f} s."
            )
        systems.check_installed(systems.SYSTEMS[site.system])
        place = queue_cluster(settings(min(longest, DEFAULT_TIME_LIMIT_S)), site, options.workers, out)
    elif options.is_local:
        count = local_worker_count(jobs, options.workers)
        place = _this_machine(replace(settings(), threads=threads_of_a_job(count, options.workers)), count)
    else:
        from campaign.backends.dask import running_cluster

        place = running_cluster(settings(), options.client, options.scheduler)
    with place as started:
        yield started


@contextlib.contextmanager
def _this_machine(settings: process.RunSettings, count: int) -> Iterator[Workers]:
    try:
        process.start_solvers(settings, count)
        if count == 1:
            place = one_worker(settings)
        else:
            from campaign.backends.dask import local_cluster

            place = local_cluster(settings, count)
        with place as started:
            yield started
    finally:
        process.stop_solvers(settings)


def _cores() -> int:
    """Dask is slow to load, and a small run does without it."""
    from dask.system import CPU_COUNT

    return int(CPU_COUNT)


def threads_of_a_job(count: int, asked: int | None) -> int | None:
    """Its share of the workers that were asked for, or else of the cores. None stands for all of those."""
    return None if asked is None and count == 1 else max((asked or _cores()) // count, 1)


def local_worker_count(jobs: list[Job], asked: int | None) -> int:
    """One to a core, but no more than there is work or memory for."""
    if asked is None:
        if len(jobs) == 1 or total_seconds(jobs) < _WORTH_A_CLUSTER_S:
            return 1
        asked = min(_cores(), 1 + int(total_seconds(jobs)))
    count = min(asked, len(jobs))
    largest = sorted((job.memory for job in jobs), reverse=True)
    while count > 1 and sum(largest[:count]) > psutil.virtual_memory().total:
        count -= 1
    return count
