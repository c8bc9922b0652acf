"""The words of a verdict, which the study and its report share."""

import numpy as np
import pandas as pd

NOT_IDENTIFIED = "not identified"
SOUND = {"surprises": "strong instrument", "svar": "assumed sign", "given": "given"}
"""What identifies a verdict, by the source of the effects."""
WEAK, WRONG_STAGE = "weak instrument", "reversed first stage"
TURNS, UNSETTLED = "sign turns", "sign unsettled"


def with_direction(evidence: pd.DataFrame, identification: np.ndarray) -> pd.DataFrame:
    """A direction needs identified effects, and a rejection by the band and by any robust test."""
    rejected = evidence["reject"] & evidence.get("robust_reject", True)
    cases = [~np.isin(identification, list(SOUND.values())), ~rejected, evidence["median"] < 0]
    direction = np.select(cases, [NOT_IDENTIFIED, "none", "lower"], "higher")
    return evidence.assign(identification=identification, direction=direction)


def identified(evidence: pd.DataFrame) -> pd.DataFrame:
    return evidence[evidence["direction"] != NOT_IDENTIFIED]


def wholly_identified(evidence: pd.DataFrame) -> list[str]:
    """The countries, the union among them, whose every verdict is identified."""
    is_open = (evidence["direction"] == NOT_IDENTIFIED).groupby(evidence["country"], sort=False)
    return [str(country) for country, any_open in is_open.any().items() if not any_open]
