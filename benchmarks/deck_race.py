"""One deck of a plate, run unchanged by `campaign run` and by CalculiX, each as a command on one thread.

python -m benchmarks.deck_race [buckling] [collapse]
"""

import contextlib
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import NamedTuple

import psutil

import campaign
from benchmarks import peers
from benchmarks.markdown import heading, row

COUNT = 150  # elements along a side
WIDTH, E, FY = 3.0, 2.1e11, 355e6  # in m and Pa


def plate(count: int, thickness: float, wave: float, plastic: str = "") -> str:
    """Simply supported, and held along x at its edge NEAR. Both programs read every keyword.

    It is in S4, since CalculiX's S4R has false buckling modes, and only one point through the wall.
    """
    side, places = count + 1, list(product(range(count + 1), repeat=2))
    lines = ["*NODE"]
    for j, i in places:
        height = wave * math.sin(math.pi * i / count) * math.sin(math.pi * j / count)
        lines.append(f"{1 + i + side * j}, {WIDTH * i / count:.8f}, {WIDTH * j / count:.8f}, {height:.10f}")
    lines.append("*ELEMENT, TYPE=S4, ELSET=PLATE")
    for first in (1 + i + side * j for j, i in places if max(i, j) < count):
        lines.append(f"{first}, {first}, {first + 1}, {first + 1 + side}, {first + side}")
    near, far = f"1, {1 + side * count}, {side}", f"{side}, {side**2}, {side}"
    lines += ["*NSET, NSET=NEAR, GENERATE", near, "*NSET, NSET=FAR, GENERATE", far]
    lines += ["*NSET, NSET=EDGES, GENERATE", near, far, f"1, {side}, 1", f"{1 + side * count}, {side**2}, 1"]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"{E:g}, 0.3{plastic}"]
    lines += ["*SHELL SECTION, ELSET=PLATE, MATERIAL=STEEL", f"{thickness}"]
    return "\n".join([*lines, "*BOUNDARY", "EDGES, 3, 3", "NEAR, 1, 1", f"{1 + side * (count // 2)}, 2, 2\n"])


def buckling(count: int) -> str:
    """Its load is under the critical one, since CalculiX finds the eigenvalues that are nearest to 1."""
    side = count + 1
    ties = "".join(f"2\n{node}, 1, 1., {side}, 1, -1.\n" for node in range(2 * side, side**2 + 1, side))
    step = f"*STEP\n*BUCKLE\n5\n*CLOAD\n{side}, 1, -2e5\n*END STEP\n"
    return f"{plate(count, 0.01, 0.0)}*EQUATION\n{ties}{step}"


def collapse(count: int) -> str:
    """Driven, since CalculiX has no arc-length method."""
    walls = plate(count, 0.03, WIDTH / 200, f"\n*PLASTIC\n{FY:g}, 0")
    drive = f"*BOUNDARY\nFAR, 1, 1, {-1.2 * FY / E * WIDTH:.6f}\n*NODE PRINT, NSET=FAR, TOTALS=ONLY\nRF"
    return f"{walls}*STEP, NLGEOM, INC=100\n*STATIC\n0.1, 1, 1e-4, 0.1\n{drive}\n*END STEP\n"


DECKS = {"buckling": buckling, "collapse": collapse}


class Use(NamedTuple):
    cpu_seconds: float
    memory: float  # bytes, of all its processes at once


def measured(command: list[str], folder: Path) -> Use:
    environment = os.environ | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    process = psutil.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    seconds, memory = {}, 0
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            memory = max(memory, sum(each.memory_info().rss for each in family))
            seconds |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
        time.sleep(0.05)
    return Use(sum(seconds.values()), memory)


def ours(folder: Path, out: str = "out") -> tuple[list[float], Use]:
    use = measured(
        [sys.executable, "-m", "campaign", "run", "plate.inp", "--out", out, "--workers", "1"], folder
    )
    result = campaign.load(folder / out).iloc[0]
    is_buckling = isinstance(result["critical_factors"], str)
    return json.loads(result["critical_factors"])[:3] if is_buckling else [result["peak_reaction"]], use


def theirs(folder: Path) -> tuple[list[float], Use]:
    use, printed = measured(["ccx", "plate"], folder), (folder / "plate.dat").read_text()
    forces = [abs(float(each)) for each in re.findall(r"total force .*\n\n +(\S+)", printed)]
    return [max(forces)] if forces else [*map(float, re.findall(r"(?m)^ +[123] +(\S+)$", printed))], use


def main(*names: str) -> None:
    peers.install_calculix()
    heading("Step", "Ours", "CalculiX", "Our CPU s", "Its CPU s", "Ratio", "Our GB", "Its GB")
    for name, deck in ((name, DECKS[name]) for name in names or DECKS):
        with tempfile.TemporaryDirectory() as path:
            folder = Path(path)
            (folder / "plate.inp").write_text(deck(50))
            ours(folder, "compiled")  # so that no time includes compiling
            (folder / "plate.inp").write_text(deck(COUNT))
            (own, our_use), (other, their_use) = ours(folder), theirs(folder)
        values = (", ".join(f"{value:.4g}" for value in each) for each in (own, other))
        times = (f"{each.cpu_seconds:.1f}" for each in (our_use, their_use))
        sizes = (f"{each.memory / 1e9:.1f}" for each in (our_use, their_use))
        row(name, *values, *times, f"{their_use.cpu_seconds / our_use.cpu_seconds:.1f}", *sizes)


if __name__ == "__main__":
    main(*sys.argv[1:])
