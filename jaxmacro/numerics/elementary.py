"""Logarithm and sine as polynomials, for the random number generator.

In float64, XLA calls the C library for these one element at a time. Written out, they vectorise,
which makes a normal draw several times cheaper. Both are accurate to a few units of rounding.
"""

import math

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array

_MANTISSA_BITS = 52
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD


def _polynomial(coefficients: list[float], x: Array) -> Array:
    """Horner's rule, with the constant term first."""
    value = jnp.full_like(x, coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        value = value * x + coefficient
    return value


@jax.jit
def log(x: Array) -> Array:
    """Natural logarithm of positive, normal numbers. Not differentiable."""
    bits = lax.bitcast_convert_type(x, jnp.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> _MANTISSA_BITS
    near_one = lax.bitcast_convert_type(bits - (exponent << _MANTISSA_BITS), jnp.float64)
    s = (near_one - 1) / (near_one + 1)  # log(near_one) = 2 artanh(s), and |s| < 0.172
    series = _polynomial([2 / (2 * k + 1) for k in range(10)], s * s)
    return exponent * math.log(2) + s * series


@jax.jit
def sin_pi(x: Array) -> Array:
    """sin(pi x) for |x| <= 1/2."""
    terms = [(-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(11)]
    return x * _polynomial(terms, x * x)
