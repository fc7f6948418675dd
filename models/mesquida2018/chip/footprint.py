"""Bits of storage in one cluster, by the formulas of Table 3.3."""

from dataclasses import replace

from respike.models.mesquida2018.chip.sizes import Chip, address_bits

KILOBIT = 1024


def addresses(chip: Chip) -> int:
    """nb_i, the wires that a cluster can hear: its own and those from outside."""
    return chip.wires + chip.inputs


def matrix_bits(chip: Chip) -> int:
    return chip.neurons * addresses(chip) * (_synapse(chip) + chip.delay + 1)


def cam_bits(chip: Chip) -> int:
    word = address_bits(addresses(chip)) + _synapse(chip) + chip.delay + 1 + address_bits(chip.neurons)
    return chip.synapses * word


def controller_bits(chip: Chip) -> int:
    """The two address memories and the synapse memory."""
    address_word = address_bits(chip.synapses) + address_bits(chip.targets)
    return addresses(chip) * address_word + chip.synapses * (_synapse(chip) + address_bits(chip.neurons))


def fifo_slots(chip: Chip) -> int:
    """Of one array, and so for the stimuli of one tick."""
    return chip.neurons * chip.fifo_slots + chip.dynamic_fifos * chip.dynamic_slots


def fifo_bits(chip: Chip) -> int:
    return (chip.delay + 1) * fifo_slots(chip) * (1 + chip.weight_bits)


def static_fifo_bits(chip: Chip) -> int:
    """Without dynamic FIFOs, each neuron's own must be as deep as the peak, which Table 3.3 takes to be `targets`."""
    return fifo_bits(replace(chip, fifo_slots=chip.targets, dynamic_fifos=0))


def memory_bits(chip: Chip) -> int:
    """The controller's memories, the potentials and the linear levels: all but the FIFOs."""
    return controller_bits(chip) + 2 * chip.neurons * chip.state_bits


def _synapse(chip: Chip) -> int:
    """T + W + D: the type, the weight and the delay."""
    return 1 + chip.weight_bits + address_bits(chip.delay)
