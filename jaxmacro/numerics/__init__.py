"""Numerical building blocks. Importing any model switches JAX to float64, here."""

import jax

jax.config.update("jax_enable_x64", True)
# On a CPU, calls from several threads queue behind each other unless each runs in its caller.
jax.config.update("jax_cpu_enable_async_dispatch", False)
