"""Brian2's C++ standalone device with faster templates. Import this module, then `set_device("crossbar")`."""

from brian2.devices.device import all_devices

from respike.engines.crossbar.device import CrossbarDevice

all_devices["crossbar"] = CrossbarDevice()

__all__ = ["CrossbarDevice"]
