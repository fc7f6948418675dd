"""The parameters of the network. Their values and sources are in conf/model/lewden2019.yaml."""

from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import Ge, Gt, Le, Lt
from brian2 import Quantity, amp, second, siemens, us, volt

from respike.models.parameters import Capacitance, Duration, NonNegative, Positive, Share, Voltage


@dataclass(frozen=True)
class Homeostasis:
    enabled: bool
    K_initial: Positive
    step: NonNegative


@dataclass(frozen=True)
class Initial:
    highest: Share
    saturated: Share


@dataclass(frozen=True)
class Parameters:
    outputs: Annotated[int, Ge(1), Le(10_000)]
    stdp: Literal["flag", "overlap"]
    T_LTP: Annotated[Duration, Le(10 * second)]
    V_read: Voltage
    K: Positive
    K_reference: Annotated[Quantity, siemens, Gt(0)] | None
    max_offset: Annotated[Quantity, volt, Ge(0)]
    C_mem: Capacitance
    C_mem_spread: Annotated[float, Ge(0), Lt(1)]
    i_discharge: Annotated[Quantity, amp, Ge(0)]
    V_th: Voltage
    N_refrac: Annotated[int, Ge(0)]
    initial: Initial
    homeostasis: Homeostasis

    def __post_init__(self) -> None:
        if self.N_refrac >= self.outputs:
            raise ValueError(
                f"N_refrac ({self.N_refrac}) must be below outputs ({self.outputs}), or all would wait for ever"
            )
        if self.pulse_microseconds < 1 or abs(self.T_LTP / us - self.pulse_microseconds) > 1e-6:
            raise ValueError(f"T_LTP ({self.T_LTP}) must be a whole number of microseconds, as the times of events are")
        if self.homeostasis.enabled and self.homeostasis.K_initial < self.K:
            raise ValueError(f"homeostasis.K_initial ({self.homeostasis.K_initial}) must be at least K ({self.K})")

    @property
    def pulse_microseconds(self) -> int:
        return round(float(self.T_LTP / us))
