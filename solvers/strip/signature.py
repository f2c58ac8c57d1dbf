"""The signature curve of a section, and the buckling stresses that it names."""

from dataclasses import dataclass

import numpy as np

from solvers.materials.steel import Steel
from solvers.outcome import SignatureCurve
from solvers.problem import ByZone
from solvers.sections import Section
from solvers.sections.graph import flats
from solvers.sections.walls import Array
from solvers.sections.waves import round_wall_half_wave
from solvers.strip.distortional import distorting_companion, open_buckles, tube_buckles
from solvers.strip.eigen import ROUGH
from solvers.strip.local import RISE, RISE_ALL_ROUND, RISE_BEFORE_DISTORTION, local_buckle
from solvers.strip.minima import Buckle
from solvers.strip.model import LoadedStrips, StressDistribution, StripModel, uniform_compression

__all__ = ["Signature", "StripModel", "named_curve", "signature", "uniform_compression"]


@dataclass(frozen=True)
class Signature:
    curve: SignatureCurve
    local: Buckle
    distortions: tuple[Buckle, ...]

    def distortional(self, length: float) -> Buckle | None:
        """The lowest distortional buckle of a member this long. None if the section has no such mode."""
        buckles = (_squeezed(buckle, length) for buckle in self.distortions)
        return min(buckles, key=lambda buckle: buckle.stress, default=None)

    def free_half_wavelength(self, length: float) -> float:
        """Of that buckle, were the member long. In a shorter wave its shape is mixed with the local one's."""
        return min(self.distortions, key=lambda buckle: _squeezed(buckle, length).stress).half_wavelength


def _squeezed(buckle: Buckle, length: float) -> Buckle:
    """A shorter member buckles in a half-wave of its own length, at a stress that rises as a plate's does.

    The signature curve cannot be read there, since it soon belongs to the local mode.
    """
    if length >= buckle.half_wavelength:
        return buckle
    share = length / buckle.half_wavelength
    return Buckle(length, buckle.stress * (share + 1 / share) ** 2 / 4, "shoulder")


def _half_wavelengths(section: Section) -> Array:
    """Closely spaced where local minima lie, and widely from there to overall buckling."""
    size = section.size
    shortest = min(0.1 * size, 0.25 * min(section.depth, section.width), 0.4 * round_wall_half_wave(section))
    return np.concatenate([np.geomspace(shortest, 3 * size, 48), np.geomspace(3 * size, 100 * size, 17)[1:]])


def named_curve(section: Section, model: LoadedStrips) -> Signature:
    lengths = _half_wavelengths(section)
    curve = SignatureCurve(lengths, model.stresses(lengths, ROUGH))
    if not section.closed and (companion := distorting_companion(section, model)):
        local = local_buckle(model, curve, RISE_BEFORE_DISTORTION)
        return Signature(curve, local, tuple(open_buckles(companion, model, curve, local)))
    local = local_buckle(model, curve, RISE if flats(section.walls) else RISE_ALL_ROUND)
    return Signature(
        curve, local, tuple(tube_buckles(section, model, curve, local) if section.closed else ())
    )


def signature(
    section: Section, steels: ByZone[Steel], stress: StressDistribution = uniform_compression
) -> Signature:
    return named_curve(section, StripModel(section, steels, stress))
