import numpy as np

from jaxmacro import shadow
from tests.public.transforms.case import Case
from tests.shadow.curves import MATURITIES, simulated

CURVE = simulated(0, periods=12)[1]
VALUES = np.array(shadow.Parameters())


def fitted(values):
    return shadow.filter_curve(shadow.Parameters(*values), CURVE, MATURITIES, bound=-0.5)


CASES = {
    "jm.shadow.filter_curve": lambda: Case(fitted, VALUES),
    "jm.shadow.yields": lambda: Case(
        lambda x: shadow.yields(shadow.Parameters(*x), np.array([3.0, -4.0]), MATURITIES, 0.0),
        VALUES,
    ),
}
EXCEPTIONS = {}
