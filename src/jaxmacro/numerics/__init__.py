"""Numerical kernels. Importing any model switches JAX to float64, here."""

import jax

jax.config.update("jax_enable_x64", True)
