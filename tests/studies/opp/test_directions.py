"""No direction is stated that the evidence does not identify."""

import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm
from jaxmacro.data.countries import EURO_AREA_19
from jaxmacro.data.simulated.opp import opp_tables, true_responses

MEMBERS = ["DE", "FR", "IT"]
SMALL = {"countries": MEMBERS, "draws": 310}
TRUTH = true_responses(39)[[EURO_AREA_19.index(x) for x in MEMBERS]].reshape(3, 3, -1, 3).mean(-1)


def true_perturbations(result):
    """The union's, by round and instrument, by weighted least squares on the true responses."""
    weights = result.tables["weights"].groupby("round")["weight"]
    for name, rows in result.tables["forecasts"].groupby("vintage"):
        gaps = rows["value"].to_numpy().reshape(3, -1) - 2
        root = np.sqrt(weights.get_group(name).to_numpy())[:, None]
        effects = root[..., None] * TRUTH[..., : gaps.shape[1]].swapaxes(1, 2)
        yield np.linalg.lstsq(effects.reshape(-1, 3), -(root * gaps).ravel())[0]


def judged(seed, reaction):
    """The union's verdicts in one simulated sample, beside the sign that is right."""
    result = jm.studies.opp(opp_tables(seed, reaction=reaction), **SMALL)
    union = result.tables["evidence"].query("country == 'EA'")
    truth = np.sign(np.concatenate([*true_perturbations(result)]))
    stated = union["direction"].map({"higher": 1, "lower": -1}).fillna(0)
    by_band = union["reject"] * np.sign(union["median"])
    return union.assign(
        right=stated * truth > 0, wrong=stated * truth < 0, wrong_by_band=by_band * truth < 0
    ).assign(sample=seed)


@pytest.mark.slow
@pytest.mark.parametrize("reaction", [2, 4])
def test_weak_instruments_give_a_wrong_direction_in_under_a_tenth_of_samples(reaction):
    """A sample counts if any of the union's 30 verdicts is wrong."""
    verdicts = pd.concat([judged(seed, reaction) for seed in range(50)])
    shares = verdicts.groupby("sample")[["wrong", "wrong_by_band"]].any().mean()
    assert verdicts["weak"].mean() > 0.5
    assert shares["wrong"] < 0.1 < shares["wrong_by_band"]


def test_strong_instruments_give_the_right_direction():
    verdicts = judged(0, reaction=0)
    assert verdicts["right"].any()
    assert not verdicts["wrong"].any()
    stated = verdicts[verdicts["right"]]
    assert (stated["reject"] & stated["robust_reject"] & ~stated["weak"]).all()


def test_a_weak_instrument_gets_no_direction_and_no_size():
    result = jm.studies.opp(opp_tables(reaction=8), **SMALL)
    evidence, text = result.tables["evidence"], " ".join(result.findings)
    assert evidence["reject"].any()
    assert set(evidence["direction"]) == {"not identified"}
    assert ("--effects svar" in text, "basis points" in text, "%" in text) == (True, False, False)
    assert "should not be quoted" in result.warnings[0]


def test_a_reversed_first_stage_gets_no_direction():
    tables = opp_tables()
    tables["surprises_release"] *= -1
    target = jm.studies.opp(tables, **SMALL).tables["evidence"].query("instrument == 'target'")
    assert not target["weak"].any()
    assert set(target["identification"]) == {"reversed first stage"}
    assert set(target["direction"]) == {"not identified"}


def test_the_ecbs_surprises_give_no_direction(reference):
    result = jm.studies.opp(reference / "data/euro", **SMALL)
    assert (result.settings["end"], result.settings["rounds"][-1]) == ("2019Q4", "2025-12")
    assert set(result.tables["evidence"]["identification"]) == {"weak instrument"}
    assert "basis points" not in " ".join(result.findings)


@pytest.mark.slow
def test_a_strong_instrument_whose_sign_turns_with_the_controls_gets_none(reference):
    options = {"frequency": "monthly", "instruments": "forward_guidance", **SMALL}
    runs = [jm.studies.opp(reference / "data/euro", lags=n, **options) for n in (6, 0)]
    weights = runs[0].tables["weights"].groupby("country")["weight"].mean()
    totals = [x.tables["responses"].groupby("country")["median"].sum() @ weights for x in runs]
    assert min(totals) < 0 < max(totals)
    union = runs[0].tables["evidence"].query("country == 'EA'")
    assert (union["reject"].any(), union["weak"].any()) == (True, False)
    assert set(union["identification"]) == {"sign turns"}
