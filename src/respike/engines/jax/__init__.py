"""Brian2's equations and statements, lowered to batched array code. It runs on a GPU where JAX finds one."""

from respike.engines.jax.simulation import JaxSimulation

__all__ = ["JaxSimulation"]
