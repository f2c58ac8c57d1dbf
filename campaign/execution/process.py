"""What a worker runs. Each of its threads hands jobs to a solver process of its own.

That process can be killed at a job's time limit, wherever it is in compiled code. If it crashes, the job
that was to blame is known, and the worker lives on.
"""

import contextlib
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, cast

import solvers
from campaign.core.errors import RunStopped
from campaign.store.records import outcome_record
from solvers.model_problem import ModelProblem
from solvers.outcome import Outcome
from solvers.problem import Problem

ATTEMPTS = 3
_WARM_UP_SECONDS = 1800  # many times what compiling takes on a slow machine
_THREAD_SETTINGS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


@dataclass(frozen=True)
class RunSettings:
    """What every job of one run shares."""

    run_id: str
    revision: str
    shell: bool  # whether the shell kernels are needed
    time_limit: float
    threads: int | None = 1  # with which a large job may be factored. With none, it has all the cores.

    @property
    def kill_after(self) -> float:
        """The solver watches the limit itself, and is given time to stop in good order."""
        return 1.05 * self.time_limit + 2


class _Died(Exception):
    """The solver process ended without an answer."""


class SolverProcess:
    def __init__(self, settings: RunSettings) -> None:
        self._settings = settings
        self._warm = self._warming = False
        self.overran = False
        environment = os.environ | dict.fromkeys(_THREAD_SETTINGS, "1")
        if settings.threads:
            environment["NUMBA_NUM_THREADS"] = str(settings.threads)
        environment["PYTHONPATH"] = os.pathsep.join(
            [*filter(None, sys.path), str(Path(solvers.__path__[0]).parent)]
        )
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("child.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            # Ctrl-C is for the driver to handle. The first is for POSIX, and the second for Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._answers = cast(IO[bytes], self._process.stdout)

    def begin_warm_up(self) -> None:
        if not self._warming:
            self._warming = True
            self._send("warm up", self._settings.shell)

    def warm_up(self) -> None:
        """Compile or load the kernels, outside any job's time."""
        if not self._warm:
            self.begin_warm_up()
            with self._killed_after(_WARM_UP_SECONDS):
                theirs = self._receive()
            if theirs != self._settings.revision:
                raise RunStopped(
                    f"A worker has solver revision {theirs}, and ours is {self._settings.revision}."
                )
            self._warm = True

    def solve(self, problem: Problem | ModelProblem) -> tuple[Outcome, float]:
        with self._killed_after(self._settings.kill_after):
            self._send("solve", problem, self._settings.time_limit)
            return self._receive()

    @contextlib.contextmanager
    def _killed_after(self, seconds: float) -> Iterator[None]:
        timer = threading.Timer(seconds, self._overrun)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None and not self.overran

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for pipe in (self._requests, self._answers):
            with contextlib.suppress(OSError):
                pipe.close()

    def _overrun(self) -> None:
        self.overran = True
        self.kill()

    def _send(self, *request: Any) -> None:
        with contextlib.suppress(OSError):  # a dead process shows when its answer is read
            pickle.dump(pickle.dumps(request), self._requests)
            self._requests.flush()

    def _receive(self) -> Any:
        try:
            return pickle.load(self._answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(timeout=2)
            self.close()
            code = self._process.returncode
            raise _Died(signal.strsignal(-code) if code < 0 else f"exit status {code}") from None


class _Pool:
    """The solver processes of one run on one worker."""

    def __init__(self, settings: RunSettings) -> None:
        self._settings = settings
        self._lock = threading.Lock()
        self._idle: list[SolverProcess] = []
        self._busy: set[SolverProcess] = set()
        self._stopped = False

    def start(self, count: int) -> None:
        """Only one process warms up at once, so that the others find its compiled kernels."""
        self._idle += [SolverProcess(self._settings) for _ in range(count)]
        self._idle[-1].begin_warm_up()

    def take(self) -> SolverProcess:
        for _ in range(ATTEMPTS):
            process = self._next()
            try:
                process.warm_up()
                return process
            except _Died as death:
                self.give_back(process)
                cause = str(death)
                if process.overran:
                    cause = f"it was not ready after {_WARM_UP_SECONDS / 60:.0f} minutes"
                    break
        raise RunStopped(f"The solver process would not start ({cause}); any error that it printed is above.")

    def _next(self) -> SolverProcess:
        with self._lock:
            if self._stopped:
                raise RunStopped("The run was stopped.")
            while self._idle and not self._idle[-1].alive:
                self._idle.pop().close()
            process = self._idle.pop() if self._idle else SolverProcess(self._settings)
            self._busy.add(process)
            return process

    def give_back(self, process: SolverProcess) -> None:
        with self._lock:
            self._busy.discard(process)
            if process.alive:
                self._idle.append(process)
            else:
                process.close()

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            while self._idle:
                self._idle.pop().close()
            for process in self._busy:
                process.kill()


_pools: dict[str, _Pool] = {}


def _pool(settings: RunSettings) -> _Pool:
    return _pools.setdefault(settings.run_id, _Pool(settings))


def start_solvers(settings: RunSettings, count: int) -> None:
    """Start solver processes ahead of need, while the driver is busy starting up."""
    _pool(settings).start(count)


def stop_solvers(settings: RunSettings) -> None:
    _pool(settings).stop()


def revision() -> str:
    return solvers.REVISION


def solve_batch(settings: RunSettings, problems: bytes, patience: float = math.inf) -> bytes:
    """The record of each problem that began within `patience` seconds, and always of the first.

    An empty batch only warms up. Both lists travel pickled, or Dask would search every tuple for tasks.
    """
    pool = _pool(settings)
    pool.give_back(pool.take())
    solved, deadline = [], time.monotonic() + patience
    for problem in pickle.loads(problems):
        solved.append(outcome_record(problem, *_solve(pool, settings, problem)))
        if time.monotonic() > deadline:
            break
    return pickle.dumps(solved)


def _solve(pool: _Pool, settings: RunSettings, problem: Problem | ModelProblem) -> tuple[Outcome, float]:
    for _ in range(ATTEMPTS):
        process, start = pool.take(), time.monotonic()
        try:
            return process.solve(problem)
        except _Died as death:
            if process.overran:
                message = f"killed after the time limit of {settings.time_limit:g} s"
                return Outcome("timeout", message), time.monotonic() - start
            cause = str(death)
        finally:
            pool.give_back(process)
    message = f"the solver process died {ATTEMPTS} times on this job ({cause}); it may have run out of memory"
    return Outcome("failed", message), time.monotonic() - start
