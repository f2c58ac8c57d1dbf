"""Stresses through the wall, for pictures."""

from typing import NamedTuple

from solvers.kernels.jit import kernel
from solvers.kernels.lanes import WIDTH, Array, aligned_zeros, by_item, load
from solvers.kernels.tensors import add_scaled, apply, load_vector, store_vector, subtract
from solvers.shell.assembly import Elements, stored_true_strain
from solvers.shell.plasticity import EQUIVALENT, PLASTIC_STRAIN, Moduli, plane_stress
from solvers.shell.shell import Shell


class Fibres(NamedTuple):
    """By element, and by layer from the inner face to the outer."""

    stress: Array  # along the element, across it, and in shear
    plastic_strain: Array  # equivalent


@kernel
def _stresses(elements: Elements, strains: Array, heights: Array, history: Array, stress: Array) -> None:
    for batch in range(len(strains)):
        strain = stored_true_strain(strains[batch], elements.curvature[batch])
        elasticity = plane_stress(Moduli(load(elements.moduli, batch, 0), load(elements.moduli, batch, 1)))
        for layer in range(len(heights)):
            height = load(elements.offset, batch) + heights[layer] * load(elements.thickness, batch)
            total = add_scaled(strain.stretch, height, strain.bending)
            elastic = subtract(total, load_vector(history[batch, layer], PLASTIC_STRAIN))
            store_vector(apply(elasticity, elastic), stress[batch, layer], 0)


def fibres(shell: Shell) -> Fibres:
    """At the state last evaluated."""
    history, count = shell.trial_history.plastic, len(shell.elements.nodes)
    stress = aligned_zeros(*history.shape[:2], 3, WIDTH)
    _stresses(shell.elements, shell.response.strains, shell.layers.height, history, stress)
    return Fibres(by_item(stress, count), by_item(history, count)[:, :, EQUIVALENT])
