"""The six published campaigns beside an earlier commit: their CPU time, and how far their peaks have moved.

python benchmarks/earlier.py COMMIT [--every N]

The two solve each case in turn, so that whatever else the machine is doing slows both alike.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from markdown import heading, row
from published import STUDIES

ROOT, MOVED = Path(__file__).resolve().parents[1], 0.015
_SERVER = """
import sys, time
from campaign.study import load_study
from solvers.analysis import solve, warm_up

warm_up(True)
problems = [case.problem for case in load_study(sys.argv[1]).cases]
print(len(problems), flush=True)
for line in sys.stdin:
    start = time.process_time()
    outcome = solve(problems[int(line)])
    print(time.process_time() - start, outcome.peak_moment or outcome.peak_load or "nan", flush=True)
"""


def _server(tree: Path, study: str) -> subprocess.Popen[str]:
    environment = os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"}
    command, pipe = [sys.executable, "-c", _SERVER, study], subprocess.PIPE
    return subprocess.Popen(command, cwd=tree, env=environment, stdin=pipe, stdout=pipe, text=True, bufsize=1)


def _answer(server: subprocess.Popen[str], case: int) -> list[float]:
    print(case, file=server.stdin)
    return [*map(float, server.stdout.readline().split())]


def race(earlier: Path, study: str, every: int) -> np.ndarray:
    """As (case, ours or theirs, seconds or peak)."""
    with _server(ROOT, study) as ours, _server(earlier, study) as theirs:
        (count,) = {int(each.stdout.readline()) for each in (ours, theirs)}
        return np.array([[_answer(each, case) for each in (ours, theirs)] for case in range(0, count, every)])


def _cells(answers: np.ndarray) -> list[object]:
    ours, theirs = answers[..., 0].sum(axis=0)
    moves = np.abs(answers[:, 0, 1] / answers[:, 1, 1] - 1)
    times = f"{ours:.1f}", f"{theirs:.1f}", f"**{ours / theirs:.2f}**"
    return [len(answers), *times, np.count_nonzero(~(moves < MOVED)), f"{np.nanmax(moves):.1%}"]


def main(commit: str, every: int) -> None:
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True)
        subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
        answers = {f"`{study}`": race(Path(earlier), study, every) for study in STUDIES}
    heading("Study", "Cases", "Ours, s", f"{commit}, s", "Ratio", f"Moved by {MOVED:.1%}", "Largest move")
    for name, own in (answers | {"All": np.concatenate(list(answers.values()))}).items():
        row(name, *_cells(own))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commit")
    parser.add_argument("--every", type=int, default=1, help="solve only every so-manyth case")
    main(**vars(parser.parse_args()))
