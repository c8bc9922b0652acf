"""Numerical building blocks. `target` sets JAX up; importing this package does not load it."""
