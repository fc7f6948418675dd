# The equations as batched array code. It uses a GPU where JAX finds one.
name: jax
target: standalone  # the other targets are Brian2's own
precision: single
