"""What to solve next, from what has been solved. Nothing here has a side effect.

A run is repeated with more care if it stalls, and without any short cut that hid something. Once it stands:

1. screen: each variant of the imperfection that may be the weakest is run on a coarse mesh;
2. result: the weakest is run on the structure's own mesh;
3. compare: if that needed other short cuts, the coarse run takes them too, so only the mesh differs;
4. refine: if the mesh error is large or unknown, a finer mesh gives the result. An own mesh that is coarser
   than the usual one must have a small error, or the usual one comes next, and may be refined in its turn;
5. check: on request, a mesh of half the size gives a closer estimate of the error.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

Purpose = Literal["screen", "result", "compare", "refine", "check"]

COARSE = 1.6  # the size of a coarse mesh's elements, over those of the structure's own
MOST_ERROR = 0.015  # of the peak, beyond which a default mesh is refined
COARSE_START_ERROR = 0.0075  # and beyond which a mesh that is coarser than the usual one is left
COARSE_START_SCATTER = 0.005  # the least that is claimed for it, since its own estimate scatters by so much
AIM = 0.008  # the error that a mesh is refined for
LEAST_STEP, LARGEST_STEP = 1.2, 2.5  # by which its size is then divided
MOST_CARE = 2
ALIKE = 0.001  # peaks that differ by less than this share are not told apart
FAR_OUT = 2  # the factor outside its bounds from which a peak is not given at all


class Plan(NamedTuple):
    purpose: Purpose = "result"
    variant: int = 0
    size: float = 1.0  # of the elements, over the structure's own
    dropped: frozenset[str] = frozenset()  # the short cuts that may not be taken
    care: int = 0
    ceiling: float = math.inf  # a resistance beyond which the peak is of no interest


class Goal(NamedTuple):
    """What a structure allows, and asks for."""

    variants: int = 1
    coarse: float = COARSE  # the size of its coarse mesh; 1 if it has none
    can_refine_to: Callable[[Plan], bool] | None = (
        None  # whether that mesh is affordable; none if it is stated
    )
    wants_check: bool = False
    most_error: float = MOST_ERROR
    aim: float = AIM  # the size is divided by the root of the error over this, so a lower order falls short
    usual: float = 1.0  # the size of its usual mesh; under 1 if it starts on a coarser one
    order: float = 2.0  # with which an excess of strength converges. That of a sharp fold is lower.
    least_error: float = 0.0  # that is claimed without a check, since two meshes can agree by chance
    rivals: Callable[[int], Iterable[int]] | None = None  # the variants that may beat this one, if not all

    def in_first_order(self) -> "Goal":
        """Where a load gathers on a few elements, the error goes as their size, and is dear to lessen."""
        return self._replace(order=1.0, most_error=0.04, aim=0.0213)


class Guide(NamedTuple):
    """What a run tells a like one."""

    steps: tuple[float, ...] = ()  # of its path's parameter
    straight: int = 0  # how many of them come before it bends
    allows_single: bool = True  # precision, in its first tangent


class Run(NamedTuple):
    """What a plan found."""

    plan: Plan
    highest: float = 0.0  # resistance
    has_peak: bool = False
    is_stalled: bool = False  # before any peak
    excess: float = 0.0  # the factor by which the highest point lies outside its bounds; at most 1 inside
    short_cuts: frozenset[str] = frozenset()  # that were taken, such as mirror planes
    hidden: frozenset[str] = frozenset()  # those of them that hid something
    iterations: int = 0
    guide: Guide = Guide()

    @property
    def peak(self) -> float | None:
        return self.highest if self.has_peak and self.excess <= 1 else None

    @property
    def is_cut_short(self) -> bool:
        """Whether it only showed that the structure carries more than its ceiling."""
        return self.highest > self.plan.ceiling

    @property
    def needs_care(self) -> bool:
        """A peak that is out of bounds is doubted once."""
        is_doubted = not (self.excess <= 1 or self.plan.care or self.is_cut_short)
        return self.plan.care < MOST_CARE and (self.is_stalled or is_doubted)

    @property
    def stands(self) -> bool:
        return not (self.needs_care or self.hidden)


def _standing(runs: Sequence[Run], purpose: Purpose) -> list[Run]:
    return [run for run in runs if run.plan.purpose == purpose and run.stands]


def chosen(runs: Sequence[Run]) -> Run:
    """The run that gives the result. A finer mesh that gave no peak is passed over."""
    return [*_standing(runs, "result"), *(run for run in _standing(runs, "refine") if run.peak)][-1]


def _companion(run: Run, runs: Sequence[Run]) -> Run | None:
    """The run that tells most of this one's mesh error: a check, or else one on the next coarser mesh."""
    others = [each for each in reversed(runs) if each.stands and each.plan.variant == run.plan.variant]
    checks = (each for each in others if each.plan.purpose == "check" and each.peak)
    coarser = (each for each in others if each.plan.size > run.plan.size)
    return next(checks, None) or min(coarser, key=lambda each: each.plan.size, default=None)


def guide_for(plan: Plan, runs: Sequence[Run]) -> Guide:
    """From the last run that reached a peak with these short cuts, and if it can be with this variant."""
    like = [run for run in runs if run.has_peak and run.plan.dropped == plan.dropped and not run.plan.care]
    own = [run for run in like if run.plan.variant == plan.variant] or like
    if plan.care or not own:
        return Guide()
    (steps, straight, _), first = own[-1].guide, like[0].guide.steps[:1]
    if plan.purpose == "screen" and straight > 1:  # nobody sees its path
        steps = sum(steps[:straight]), *steps[straight:]
    elif plan.purpose != "screen" and first and steps[0] > 1.2 * first[0]:  # a screen's long step is parted
        steps = first[0], steps[0] - first[0], *steps[1:]
    return own[-1].guide._replace(steps=steps)


def converged_peak(coarse: float, fine: float, ratio: float, order: float = 2.0) -> float:
    """Richardson's extrapolation, from meshes whose sizes have this ratio.

    The error goes as the square of the size, or as its power `order` if the finer mesh is weaker.
    """
    is_falling = (coarse - fine) * (ratio - 1) > 0
    return float(fine + (fine - coarse) / (ratio ** (order if is_falling else 2) - 1))


def mesh_error(run: Run, runs: Sequence[Run], goal: Goal) -> float | None:
    """Of the run's peak, as a share of that at zero element size."""
    other = _companion(run, runs)
    if not (run.has_peak and other and other.peak):
        return None
    ratio = other.plan.size / run.plan.size
    error = run.highest / converged_peak(other.peak, run.highest, ratio, goal.order) - 1
    least = max(goal.least_error, COARSE_START_SCATTER * (run.plan.size > goal.usual)) * (ratio > 1)
    return math.copysign(max(abs(error), least), error)


def _screening(runs: Sequence[Run], goal: Goal) -> Plan:
    """A path is left once it is about as high as the lowest peak so far.

    One that stalls is followed on the structure's own mesh. If it stalls there too, it stands for all.
    """
    if not runs:
        return Plan("screen", size=goal.coarse) if goal.coarse > 1 or goal.variants > 1 else Plan()
    last = runs[-1]
    if last.is_stalled and last.plan.size != 1 and goal.variants > 1:
        return Plan("screen", last.plan.variant, ceiling=last.plan.ceiling)
    by_variant = {run.plan.variant: run for run in runs}
    weakest = [run for run in by_variant.values() if not run.is_cut_short][-1]
    rivals = goal.rivals(weakest.plan.variant) if goal.rivals else range(goal.variants)
    if (variant := next((each for each in rivals if each not in by_variant), None)) is not None:
        return Plan("screen", variant, goal.coarse, ceiling=(1 - ALIKE) * weakest.highest)
    return Plan("result", weakest.plan.variant, dropped=weakest.plan.dropped)


def _refinement(result: Run, error: float | None, goal: Goal) -> Plan | None:
    """The largest step, up to the one that is wanted, that can be afforded."""
    if result.plan.size > goal.usual:
        is_enough = result.peak and error is not None and abs(error) <= COARSE_START_ERROR
        return None if is_enough else result.plan._replace(purpose="refine", size=goal.usual, care=0)
    if not (goal.can_refine_to and result.has_peak) or (error is not None and abs(error) <= goal.most_error):
        return None
    step = COARSE if error is None else min(math.sqrt(abs(error) / goal.aim), LARGEST_STEP)
    while step >= LEAST_STEP:
        if goal.can_refine_to(plan := result.plan._replace(purpose="refine", size=goal.usual / step, care=0)):
            return plan
        step *= 0.9
    return None


def next_plan(runs: Sequence[Run], goal: Goal) -> Plan | None:
    """None when the result stands."""
    if runs and (last := runs[-1]).needs_care:
        return last.plan._replace(care=last.plan.care + 1)
    if runs and last.hidden:
        wider = last.plan._replace(dropped=last.plan.dropped | last.hidden, care=0)
        is_extra = wider.purpose == "refine" and wider.size < goal.usual
        if not (is_extra and goal.can_refine_to) or goal.can_refine_to(wider):
            return wider
    if not runs or last.plan.purpose == "screen":
        return _screening(runs, goal)
    result = chosen(runs)
    coarse = _companion(result, runs)
    if (
        last.plan.purpose == "result"
        and result.has_peak
        and coarse
        and coarse.short_cuts != result.short_cuts
    ):
        return result.plan._replace(purpose="compare", size=goal.coarse, care=0)
    may_refine = last.plan.purpose in ("result", "compare") or (
        last is result and last.plan.size == goal.usual
    )
    if may_refine and (
        finer := _refinement(result, mesh_error(result, runs, goal._replace(least_error=0.0)), goal)
    ):
        return finer
    if last.plan.purpose != "check" and goal.wants_check and result.has_peak and result.excess <= FAR_OUT:
        return result.plan._replace(purpose="check", size=result.plan.size / 2, care=0)
    return None
