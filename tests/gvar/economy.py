"""A small world with known equations, written out in levels without the package's help.

Three countries have two, two and one variables, and the last position is a dominant unit.
Within a period effects run one way, since among so few countries mutual ones would make the
foreign variables endogenous.
"""

import numpy as np

from jaxmacro.gvar import Unit

LINKS = np.array(
    [
        [0, 0, 0.6, 0, 0.4, 0],  # country 0: foreign output, foreign rate
        [0, 0, 0, 1, 0, 0],
        [0, 0, 0, 0, 1, 0],  # country 1: foreign output, oil
        [0, 0, 0, 0, 0, 1],
        [0, 0, 0, 0, 0, 1],  # country 2: oil
        [0.4, 0, 0.4, 0, 0.2, 0],  # the dominant unit: world output
    ]
)
UNITS = [
    Unit((0, 1), (0, 1), lags=2, rank=1),
    Unit((2, 3), (2, 3), foreign_lags=2, rank=None, case=3),
    Unit((4,), (4,), rank=1, case=2),
    Unit((5,), (5,), lags=2, foreign_lags=2, rank=0, case=3, dominant=True),
]
_Y, _STAR = np.eye(6), LINKS
# CURRENT dy_t = LEVEL y_(t-1) + CHANGE dy_(t-1) + DRIFT + e_t
CURRENT = _Y - np.array(
    [0.5 * _STAR[0], 0.3 * _STAR[1], 0.4 * _STAR[2], 0.1 * _STAR[3], 0.6 * _STAR[4], 0 * _Y[5]]
)
LEVEL = np.array(
    [
        -0.2 * (_Y[0] - _STAR[0] + 0.5 * _Y[1]),
        0.1 * (_Y[0] - _STAR[0] + 0.5 * _Y[1]),
        -0.3 * (_Y[2] - 0.5 * _STAR[2] + 0.2 * _STAR[3]),
        -0.4 * _Y[3] + 0.1 * _Y[2],
        -0.25 * (_Y[4] - _STAR[4]),
        0 * _Y[5],
    ]
)
CHANGE = np.array(
    [
        0.3 * _Y[0],
        0.2 * _Y[1] - 0.1 * _Y[0],
        0.2 * _STAR[2],
        0 * _Y[3],
        0 * _Y[4],
        0.2 * _Y[5] + 0.3 * _STAR[5],
    ]
)
DRIFT = np.array([0.1, 0, 0.2, 0, 0.05, 0])
ROOT = np.diag([1, 0.5, 0.8, 0.6, 0.7, 2.0]) + 0.3 * np.outer(_Y[1], _Y[0])


def path(errors, drift=DRIFT):
    """Levels from zero, under errors of shape (period, variable, ...)."""
    level = change = np.zeros(errors.shape[1:])
    levels = []
    for error in errors:
        change = np.linalg.solve(CURRENT, LEVEL @ level + CHANGE @ change + drift + error)
        levels.append(level := level + change)
    return np.array(levels)


def sample(periods, seed=0):
    return path(np.random.default_rng(seed).standard_normal((periods, 6)) @ ROOT.T)


def true_responses(errors, horizon):
    return path(np.concatenate([errors[None], np.zeros((horizon, *errors.shape))]), drift=0)
