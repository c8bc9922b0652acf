"""Which verdicts have a direction that the evidence supports."""

import numpy as np
import pandas as pd
from jaxtyping import Float

from jaxmacro.opp.rounds import PointEstimates
from jaxmacro.studies.common.summaries import BAND, long_table
from jaxmacro.studies.opp.effects import Effects
from jaxmacro.studies.opp.tables import Labels
from jaxmacro.studies.opp.verdicts import SOUND, TURNS, UNSETTLED, WEAK, WRONG_STAGE, with_direction


def _with_union(
    values: Float[np.ndarray, "c ..."], shares: Float[np.ndarray, "round c"]
) -> Float[np.ndarray, "1+c ..."]:
    return np.concatenate([np.tensordot(shares.mean(0), values, 1)[None], values])


def _turns(effects: Effects, shares: np.ndarray) -> np.ndarray:
    """By viewpoint and instrument: a rival's effect, summed over horizons, has the other sign.

    Members share their surprises. So if the union's sign turns, theirs are in doubt too.
    """
    assert effects.rivals is not None
    totals = _with_union(np.stack([effects.estimate, *effects.rivals], axis=-1).sum(2), shares)
    turns = (totals[..., :1] * totals < 0).any((1, 3))
    return turns | turns[0]


def _unsettled(effects: Effects, variables: list[str], shares: np.ndarray) -> np.ndarray:
    """The same, for the SVARs: while the union's prices must fall, the band does not say so."""
    variable = variables.index("inflation") if "inflation" in variables else 0
    totals = _with_union(
        effects.draws[:, variable, : effects.settings["restricted"]].sum(1), shares
    )
    return (totals < 0).mean(-1) < BAND["upper"]


def with_directions(
    evidence: pd.DataFrame,
    labels: Labels,
    effects: Effects,
    shares: Float[np.ndarray, "round c"],
    point: PointEstimates,
) -> pd.DataFrame:
    """The table with the columns `identification` and `direction`."""

    def by_row(flags: np.ndarray) -> np.ndarray:
        flags = np.broadcast_to(flags, point.perturbation.shape)
        table = long_table(labels.viewpoints(labels.instruments), flag=flags)
        return labels.of_viewpoints(table)["flag"].to_numpy()

    doubts = {WEAK: evidence.get("weak", False)}
    if effects.source == "surprises":
        strength = evidence[["country", "instrument"]].merge(effects.tables["strength"], how="left")
        doubts[WRONG_STAGE] = strength["coefficient"] < 0
    if point.rivals is not None:
        contrary = by_row((point.rivals * point.perturbation[:, None] < 0).any(1))
        doubts[TURNS] = by_row(_turns(effects, shares)) | (contrary & evidence["reject"])
    if effects.source == "svar":
        doubts[UNSETTLED] = by_row(_unsettled(effects, list(labels.mandate.weights), shares))
    flags = [np.broadcast_to(flag, len(evidence)) for flag in doubts.values()]
    return with_direction(evidence, np.select(flags, list(doubts), SOUND[effects.source]))
