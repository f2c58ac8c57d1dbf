"""Mirror images: the whole member from the part of it that was modelled, and back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from solvers.model import Frame, Mesh
from solvers.outcome import Array, BuckledShape, Surface
from solvers.sections.strips import Strips
from solvers.sections.walls import Points
from solvers.steps.trace import Trace
from solvers.structures.members.grid import MOVE, NORMAL, MemberGrid
from solvers.structures.members.layout import Symmetry
from solvers.structures.surface import surface_of

_DRAWN_STATIONS, _DRAWN_NODES = 49, 40  # about the most that a stored shape keeps
Flip = tuple[NDArray[np.bool_] | bool, ...]  # whether to mirror each place in x, in y and in z


class Places(NamedTuple):
    z: Array
    point: Points
    normal: Points


class Images(NamedTuple):
    """How one grid mirrors another."""

    source: tuple[NDArray[np.intp], NDArray[np.intp]]  # indexes the other grid
    sign: Array  # a grid of (x, y, z): -1 where the place lies across that plane from its source
    facing: Array  # by node of the section: -1 where its normal is opposite to the image of its source's

    def of(self, shape: Array) -> Array:
        mirrored = shape[self.source]
        changes = mirrored[..., NORMAL] * self.sign * self.facing[:, None]
        return np.concatenate([mirrored[..., MOVE] * self.sign, changes], axis=-1)


def _nodes(grid: MemberGrid) -> Places:
    return Places(grid.stations, grid.strips.point, grid.strips.normal)


def _images(length: float, sources: Places, places: Places, flip: Flip) -> Images:
    x_sign, y_sign, z_sign = (np.where(side, -1.0, 1.0) for side in flip)
    station = np.abs(length / 2 + z_sign * (places.z[:, None] - length / 2) - sources.z).argmin(axis=1)
    point, normal = (x_sign * each.real + 1j * y_sign * each.imag for each in places[1:])
    facing = (normal[:, None] * sources.normal.conj()).real
    gap = np.abs(point[:, None] - sources.point) - 1e-6 * np.abs(point).max() * np.abs(facing)
    around = gap.argmin(axis=1)  # at a junction, the node of the same wall
    sign = np.broadcast_to(
        np.stack(np.broadcast_arrays(x_sign, y_sign, z_sign), axis=-1), (len(station), len(around), 3)
    )
    return Images((station[:, None], around), sign, np.sign(facing[np.arange(len(around)), around]))


def _beyond(part: MemberGrid, z: Array, point: Points) -> Flip:
    sides = (point.real < 0, point.imag < 0, z[:, None] > part.problem.member.length / 2)
    return tuple(side & cut for side, cut in zip(sides, part.symmetry, strict=True))


def node_images(part: MemberGrid, other: MemberGrid) -> Images:
    """Where another grid's nodes are in `part`, be it wider or narrower."""
    inward = (
        other.strips.at_nodes(other.strips.middle) - other.strips.point
    )  # which side a node on a plane serves
    flip = _beyond(part, other.stations, other.strips.point + 1e-3 * inward)
    return _images(part.problem.member.length, _nodes(part), _nodes(other), flip)


def element_images(part: MemberGrid, wider: MemberGrid) -> Images:
    own, others = (
        Places(g.middles, g.strips.middle, -1j * g.strips.chord / np.abs(g.strips.chord))
        for g in (part, wider)
    )
    return _images(part.problem.member.length, own, others, _beyond(part, others.z, others.point))


def mirrored(whole: MemberGrid, shape: Array, planes: Symmetry) -> Array:
    """A shape of the whole member, reflected in some of its mirror planes."""
    return _images(whole.problem.member.length, _nodes(whole), _nodes(whole), planes).of(shape)


def is_same(shape: Array, other: Array, gap: float) -> bool:
    """Whether no move differs by more. Most that do show it at a few stations, which are tried first."""
    return all(np.abs(shape[::step, :, MOVE] - other[::step, :, MOVE]).max() <= gap for step in (7, 1))


def whole_grid(part: MemberGrid) -> MemberGrid:
    return part if part.symmetry == Symmetry() else MemberGrid(part.layout, Symmetry())


def _whole_shape(part: MemberGrid, whole: MemberGrid, initial: Array, loaded: Array) -> tuple[Array, Array]:
    """The whole member's grids of initial position and of displacement, from the part's points."""
    images, centre = node_images(part, whole), np.array([0.0, 0.0, part.problem.member.length / 2])
    before, after = (images.sign * (one[part.node[images.source]] - centre) for one in (initial, loaded))
    return before + centre, after - before


def whole_frame(grid: MemberGrid, part: Mesh, frame: Frame, whole: Mesh) -> Frame:
    """From a frame of the part that was solved. The meshes are those of the models, with any stiffeners."""
    centre = np.array([0.0, 0.0, grid.problem.member.length / 2])

    def images(places: Array, sources: Array) -> tuple[NDArray[np.intp], Array]:
        is_beyond = (places - centre) * (-1, -1, 1) > 1e-7 * grid.problem.section.size
        sign = np.where(is_beyond & grid.symmetry, -1.0, 1.0)
        return KDTree(sources).query(centre + sign * (places - centre))[1], sign

    point, sign = images(whole.points, np.where(part.is_in_wall[:, None], part.points, 1e30))
    moves = frame.displacement[point] * sign * whole.is_in_wall[:, None]
    element, sign = images(*(mesh.points[mesh.corners].mean(axis=1) for mesh in (whole, part)))
    facing = np.sign((whole.area_vectors * sign * part.area_vectors[element]).sum(axis=1))
    stress, strain = frame.stress[element], frame.plastic_strain[element]
    stress[facing < 0], strain[facing < 0] = stress[facing < 0, ::-1], strain[facing < 0, ::-1]
    stress[..., 2] *= (sign.prod(axis=1) * facing)[:, None]
    return Frame(frame.factor, moves, stress, strain)


def _walk(strips: Strips, closed: bool) -> list[int]:
    """Nodes along one line that covers every strip. It goes back over a branch, and closes a tube."""
    leads: dict[int, list[tuple[int, int, int]]] = {joint: [] for joint in strips.joint.tolist()}
    for strip, (first, second) in reversed(list(enumerate(strips.links.tolist()))):
        leads[strips.joint[second]].insert(0, (strip, second, first))
        leads[strips.joint[first]].append((strip, first, second))
    trail, walk, left = [int(strips.first[0])], [int(strips.first[0])], set(range(len(strips.links)))
    while left or (closed and strips.joint[walk[-1]] != strips.joint[walk[0]]):
        onward = [lead for lead in leads[strips.joint[trail[-1]]] if lead[0] in left]
        if onward:
            left.remove(onward[-1][0])
            trail.append(onward[-1][2])
        else:
            trail.pop()
        walk.append(trail[-1])
    return walk[:-1] if closed else walk


def _spread(count: int, most: int) -> NDArray[np.intp]:
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))


def buckled_shape(part: MemberGrid, initial: Array, loaded: Array) -> BuckledShape:
    whole = whole_grid(part)
    walk = np.array(_walk(whole.strips, whole.problem.section.closed))
    steps = np.diff(whole.strips.point[walk])
    corners = 1 + np.flatnonzero(np.abs(np.angle(steps[1:] / steps[:-1])) > np.radians(40))
    kept = np.ix_(
        _spread(len(whole.stations), _DRAWN_STATIONS),
        walk[np.union1d(_spread(len(walk), _DRAWN_NODES), corners)],
    )
    return BuckledShape(
        *(each[kept].astype(np.float32) for each in _whole_shape(part, whole, initial, loaded))
    )


def whole_surface(part: MemberGrid, trace: Trace) -> Surface | None:
    """Only of a member that a `BuckledShape` cannot show."""
    member = part.problem.member
    if member.is_prism:
        return None
    places = (0.0, 0.0, member.length / 2)
    planes = [(axis, places[axis]) for axis, is_cut in enumerate(part.symmetry) if is_cut]
    return surface_of(trace.shell.model.mesh, trace.frame(trace.peak).displacement, planes)
