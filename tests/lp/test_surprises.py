import jax
import numpy as np
import pandas as pd
import pytest

from jaxmacro import lp
from jaxmacro.data.dataset import open_dataset
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.opp.surprises import surprise_factors


def test_the_rotation_recovers_known_factors():
    rng, early = np.random.default_rng(0), np.arange(200) < 100
    raw = rng.normal(size=(200, 3))
    raw[early, 2] = 0
    raw[~early, 2] -= raw[~early, 2].mean()
    truth = np.linalg.qr(np.column_stack([np.ones(200), raw[:, ::-1]]))[0][:, :0:-1] * [30, 50, 20]
    loadings = np.array([[0.5, 0.8, 1, 0.6, 0.1], [0, 0.2, 0.5, 1, 0.7], [0, 0, -0.1, 0.3, 1]])
    rotate = jax.jit(lp.rotated_factors, static_argnames="anchors")
    np.testing.assert_allclose(rotate(truth @ loadings, early, anchors=(2, 3, 4)), truth, atol=1e-9)


@pytest.mark.parametrize("source", ["the authors' inputs", "the database"])
def test_the_factors_equal_those_of_altavilla_et_al(reference, source):
    classics = reference / "data/classics"
    inputs = {
        f"surprises_{window}": classics / f"abgmr_input_press_{window}_2018-09-13.csv"
        for window in ("release", "conference")
    }
    dataset = open_dataset(reference / "data/euro" if source == "the database" else inputs)
    ours = surprise_factors(dataset, ["target", "qe"], pd.Period("2018-09-13"), Clock())
    theirs = pd.read_csv(classics / "abgmr_factors_2018-09-13.csv", index_col=0)
    assert list(ours.index.astype(str)) == list(theirs.index)
    np.testing.assert_allclose(ours, theirs, atol=1e-5)
