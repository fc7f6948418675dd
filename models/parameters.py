"""Types for parameters. A config value is checked against the unit and the bounds in its annotation."""

from typing import Annotated

from annotated_types import Ge, Gt, Le
from brian2 import Quantity, farad, hertz, joule, second, siemens, volt, watt

Seed = Annotated[int, Ge(0)]
Count = Annotated[int, Ge(1)]
Positive = Annotated[float, Gt(0)]
NonNegative = Annotated[float, Ge(0)]
Share = Annotated[float, Ge(0), Le(1)]

Duration = Annotated[Quantity, second, Gt(0)]
Rate = Annotated[Quantity, hertz, Gt(0)]
Voltage = Annotated[Quantity, volt, Gt(0)]
Conductance = Annotated[Quantity, siemens, Ge(0)]
Capacitance = Annotated[Quantity, farad, Gt(0)]
Energy = Annotated[Quantity, joule, Ge(0)]
Power = Annotated[Quantity, watt, Ge(0)]
