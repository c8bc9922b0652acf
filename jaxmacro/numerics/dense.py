"""Linear systems of middling size, solved on one thread.

OpenBLAS starts its threads for any triangular solve with 1,024 unknowns. Below about 100 rows,
waking them costs more than the work, and eight times as much when the cores are busy.
"""

from jaxtyping import Float

from jaxmacro.numerics.backend import Array, ops, xp

SERIAL_UNKNOWNS = 1023
LARGEST_SERIAL_SIZE = 100


def solve(matrix: Float[Array, "n n"], right: Float[Array, "n m"]) -> Float[Array, "n m"]:
    """Solve matrix @ x = right, a few columns at a time. The compiler shares the factorisation."""
    if right.size <= SERIAL_UNKNOWNS or len(matrix) > LARGEST_SERIAL_SIZE:
        return ops.solve(matrix, right)
    width = SERIAL_UNKNOWNS // len(matrix)
    parts = xp.split(right, list(range(width, right.shape[1], width)), axis=1)
    return xp.hstack([ops.solve(matrix, part) for part in parts])


def inverse(matrix: Float[Array, "n n"]) -> Float[Array, "n n"]:
    return solve(matrix, xp.eye(len(matrix)))
