"""The default search for the worst imperfection: its cost, and its result beside trying everything.

python -m benchmarks.worst [--count N]
"""

import argparse
import time
from dataclasses import replace
from statistics import median

from benchmarks.markdown import heading, row
from benchmarks.random_cases import random_cases
from solvers.accuracy.loop import settle
from solvers.accuracy.plans import Goal, Plan
from solvers.analysis import solve, warm_up
from solvers.elastic import elastic_outcome
from solvers.problem import Problem
from solvers.structures.members.structure import MemberStructure

SEED, ALIKE = 4, 0.01


def _seconds(problem: Problem) -> float:
    start = time.process_time()
    solve(problem)
    return time.process_time() - start


def excess(problem: Problem) -> float:
    """Of the imperfection that the search picks over the weakest, with each on the first full mesh."""
    every = MemberStructure.of(problem, elastic_outcome(problem))
    every.goal = every.goal._replace(can_refine_to=None, usual=1.0)
    picked, peaks = settle(every).run, []
    for number in filter(every.variants.is_new, range(len(every.variants))):
        alone = MemberStructure([every.variants[number]])
        alone.goal = Goal(coarse=1.0)
        peaks.append(settle(alone, first=Plan(ceiling=picked.highest)).run.highest)
    return picked.highest / min(peaks) - 1


def main(count: int) -> None:
    warm_up(shell=True)
    given = [problem for _, problem in random_cases(count, SEED)]
    worst = [replace(each, imperfection_signs="worst") for each in given]
    times = [(_seconds(one), _seconds(other)) for one, other in zip(given, worst, strict=True)]
    ratios, excesses = [slow / quick for quick, slow in times], list(map(excess, worst))
    heading(f"Over {count} random members", "")
    row("Time of `worst` over `given`, in all", f"{sum(t[1] for t in times) / sum(t[0] for t in times):.1f}")
    row("Its median (least to most)", f"{median(ratios):.1f} ({min(ratios):.1f} to {max(ratios):.1f})")
    row(f"Within {ALIKE:.0%} of the weakest", sum(each <= ALIKE for each in excesses))
    row("The most over the weakest", f"{max(excesses):.1%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=100)
    main(parser.parse_args().count)
