"""Which engines work on this computer."""

from importlib import metadata

from respike.engines.builds import compiler
from respike.engines.gpu.environments import ENVIRONMENTS
from respike.engines.gpu.toolchains import graphics_card, state_of
from respike.errors import InputError


def availability(name: str, target: str) -> str:
    """A line that starts with "works" or says what is missing. It compiles and runs nothing."""
    if name in ENVIRONMENTS:
        return state_of(name)
    if name == "jax":
        return _jax()
    try:
        return "works" if target == "numpy" else f"works, with {compiler()}"
    except InputError as error:
        return f"does not work: {error}"


def _jax() -> str:
    """Asking JAX itself would claim most of a GPU's memory."""
    if not (gpu := graphics_card()):
        return "works on the CPU; nvidia-smi finds no GPU"
    if any("cuda" in plugin.name for plugin in metadata.entry_points(group="jax_plugins")):
        return f"works on {gpu}"
    return f"works on the CPU; for the {gpu}, install respike with its extra: pip install '.[cuda]'"
