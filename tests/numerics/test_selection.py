import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from jaxmacro.numerics.selection import order_statistics


@given(st.integers(0, 2**32), st.integers(1, 9) | st.integers(2500, 6000), st.integers(-300, 300))
def test_order_statistics_are_those_of_a_sort(seed, length, magnitude):
    rng = np.random.default_rng(seed)
    values = rng.standard_cauchy((2, 20, length)) * 10.0**magnitude
    values[0, 0] = 0
    values[0, 1] = rng.integers(3, size=length)
    values[0, 2].sort()
    for row, odd in enumerate([np.nan, np.inf, -np.inf], 3):
        values[0, row, rng.integers(length, size=rng.integers(length))] = odd
    ranks = np.append(rng.integers(length, size=5), [0, length - 1])
    np.testing.assert_array_equal(order_statistics(values, ranks), np.sort(values)[..., ranks])
