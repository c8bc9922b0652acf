"""Stein and Lyapunov equations and the unit-root projector, by doubling.

Derivatives come from the solved equations, not from the iterations.
"""

from jaxtyping import Float

from jaxmacro.numerics import dense
from jaxmacro.numerics.backend import Array, custom_jvp, ops, xp

UNIT_ROOT_TOLERANCE = 1e-6  # a root this near the unit circle counts as on it
MAX_DOUBLINGS = 40
PROJECTOR_SQUARINGS = 28  # enough to tell roots apart at that tolerance


def largest(matrix: Array) -> Float[Array, ""]:
    """The largest absolute entry; zero for an empty matrix."""
    return xp.abs(matrix).max(initial=0.0)


def _stein_series(left: Array, right: Array, constant: Array) -> Array:
    """The sum over j of left^j constant right^j, or NaN if its terms do not shrink."""

    def unfinished(carry: tuple) -> Array:
        left, right, _, step = carry
        return (largest(left) * largest(right) > 1e-17) & (step < MAX_DOUBLINGS)

    def double(carry: tuple) -> tuple:
        left, right, total, step = carry
        return left @ left, right @ right, total + left @ total @ right, step + 1

    _, _, total, steps = ops.while_loop(unfinished, double, (left, right, constant, 0))
    return xp.where(steps < MAX_DOUBLINGS, total, xp.nan)


def solve_stein(
    left: Float[Array, "n n"], right: Float[Array, "m m"], constant: Float[Array, "n m"]
) -> Float[Array, "n m"]:
    """Solve X = left X right + constant. The spectral radii must multiply to less than one."""
    return ops.custom_linear_solve(
        lambda x: x - left @ x @ right,
        constant,
        solve=lambda _, given: _stein_series(left, right, given),
        transpose_solve=lambda _, given: _stein_series(left.T, right.T, given),
    )


def solve_lyapunov(
    transition: Float[Array, "n n"], noise: Float[Array, "n n"]
) -> Float[Array, "n n"]:
    """The covariance X = transition X transition' + noise of a stable process."""
    solution = solve_stein(transition, transition.T, noise)
    return (solution + solution.T) / 2


def accumulated_covariance(
    transition: Float[Array, "n n"], noise: Float[Array, "n n"], periods: int
) -> Float[Array, "n n"]:
    """The covariance after `periods` periods of noise, from a known start."""
    total = xp.zeros_like(noise)
    while periods:  # `noise` covers 1, 2, 4, ... periods in turn
        if periods % 2:
            total = noise + transition @ total @ transition.T
        noise, transition = noise + transition @ noise @ transition.T, transition @ transition
        periods //= 2
    return total


@custom_jvp
def stable_projector(transition: Float[Array, "n n"]) -> Float[Array, "n n"]:
    """The projector on the stable roots' invariant subspace, along that of the unit roots.

    It is the limit of (I + Z^(2^k))^-1, where Z is `transition` scaled so that its unit roots
    lie just outside the unit circle. The power is kept as B^-1 A and squared by a QR
    decomposition, without an inverse (Bai, Demmel and Gu).
    """
    size = len(transition)

    def unfinished(carry: tuple) -> Array:
        top, _, step = carry
        return (largest(top) > 1e-17) & (step < PROJECTOR_SQUARINGS)

    def square(carry: tuple) -> tuple:
        top, bottom, step = carry
        null = xp.linalg.qr(xp.vstack([bottom, -top]), mode="complete")[0][:, size:].T
        return null[:, :size] @ top, null[:, size:] @ bottom, step + 1

    start = transition / (1 - UNIT_ROOT_TOLERANCE), xp.eye(size), 0
    top, bottom, _ = ops.while_loop(unfinished, square, start)
    return dense.solve(top + bottom, bottom)


@stable_projector.defjvp
def _projector_tangent(primals: tuple, tangents: tuple) -> tuple[Array, Array]:
    (transition,), (change,) = primals, tangents
    stable = stable_projector(transition)
    unit = xp.eye(len(stable)) - stable
    decay = transition @ stable
    undo = dense.solve(transition @ unit + stable, unit)  # the inverse on the unit roots
    above = solve_stein(decay, undo, stable @ change @ undo)
    below = solve_stein(undo, decay, undo @ change @ stable)
    return stable, -above - below
