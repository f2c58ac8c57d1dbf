"""The whole of a joint, from the part that is solved: for pictures, and for other programs."""

import math
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from solvers.accuracy.loop import settle
from solvers.errors import InputError
from solvers.model import Frame, Model, Path, Result
from solvers.model.export import Export
from solvers.model.freedoms import Y
from solvers.model.loads import load_size
from solvers.model.result import Status
from solvers.problem import Problem
from solvers.sections.walls import Array, Indices
from solvers.structures.joints.gauge import LIMIT_OF_MOVEMENT, JointGauge
from solvers.structures.joints.layout import JointLayout
from solvers.structures.joints.mesh import JointMesh
from solvers.structures.joints.rig import Rig
from solvers.structures.joints.strength import UNDER_ITS_OWN_LOAD, joint_structure
from solvers.structures.members.layout import Symmetry


def unsolved_model(problem: Problem) -> Model:
    return Rig(JointMesh(JointLayout.of(problem), Symmetry())).model()


class SolvedJoint:
    def __init__(self, problem: Problem) -> None:
        self.findings = settle(joint_structure(problem), math.inf)
        self.trace, self.part, self._sign = (
            self.findings.trace,
            self.findings.idealisation.mesh,
            self.findings.idealisation.sign,
        )
        if not isinstance(self.trace.gauge, JointGauge):
            raise InputError("chord_stress_ratio", UNDER_ITS_OWN_LOAD)
        self._gauge = self.trace.gauge

    @cached_property
    def _whole(self) -> Model:
        return Rig(JointMesh(self.part.layout, Symmetry())).model(self._sign)

    def _images(self, own: Array, wanted: Array) -> tuple[Indices, Array]:
        """Which of the part's places each wanted one is an image of, and the signs of that reflection."""
        signs = np.where((wanted < -1e-9 * self.part.walls.size) & self.part.symmetry, -1.0, 1.0)
        return KDTree(own).query(signs * wanted)[1], signs

    def _mirrored(self, frame: Frame) -> Frame:
        mesh = self._whole.mesh
        point, signs = self._images(self.trace.shell.model.mesh.points, mesh.points)
        element, turned = self._images(self.part.centres, mesh.points[mesh.quads].mean(axis=1))
        stress = frame.stress[element]
        stress[..., 2] *= turned.prod(axis=1, keepdims=True)
        return Frame(frame.factor, signs * frame.displacement[point], stress, frame.plastic_strain[element])

    def result(self) -> Result:
        """Its path has the load on a brace, and the movement of the chord's face."""
        path = self.trace.path()
        movement, load = self._gauge.path(self.trace)
        path = Path(load, load, movement, self._mirrored(path.peak), self._mirrored(path.last))
        status: Status = "ok" if self.findings.run.has_peak else "no-peak"
        return Result(self._whole, status, steps=(path,))

    def export(self, symmetric: bool = False) -> Export:
        """The whole joint, or the part that we model."""
        trace, problem = self.trace, self.part.layout.problem
        model, symmetry = (trace.shell.model, self.part.symmetry) if symmetric else (self._whole, Symmetry())
        total, strength = load_size(model.steps[-1].loads, model.mesh).amount, self._gauge.strength(trace)
        longer = (
            2 ** (sum(self.part.symmetry) - sum(symmetry)) * trace.loading.scale / total
        )  # for the same work
        first, peak = trace.points[1], trace.points[strength.step]
        root, moved = self.part.root, peak.state.position - trace.shell.initial.position
        watched = root[np.abs(moved[root, Y]).argmax()]
        point = KDTree(model.mesh.points).query(self.part.walls.points[watched])[1]
        limit = LIMIT_OF_MOVEMENT * problem.section.width
        return Export(
            model,
            peak_load=total * strength.resistance,
            peak_movement=longer * peak.parameter,
            linear_movement=longer * first.parameter * strength.resistance / first.resistance,
            watched=(int(point), Y, moved[watched, Y]),
            quantity="Load" if problem.member.is_compressed else "Moment",
            per_load=1 / total,
            unit="N" if problem.member.is_compressed else "N mm",
            remarks=(
                f"Units: N, mm and MPa. The chord runs along z. Modelled: {symmetry}.",
                f"With no peak, the strength is where the chord's face has moved by {limit:.4g} mm.",
            ),
        )
