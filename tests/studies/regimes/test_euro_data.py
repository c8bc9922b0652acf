"""The study on the paper's sample, against the NumPy prototype and the paper's own figures."""

import runpy

import numpy as np
import pytest

import jaxmacro as jm
from jaxmacro.dsge import eurozone
from jaxmacro.dsge.eurozone.outcomes import expected_variances
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.inputs import sample_of
from jaxmacro.studies.regimes.options import RegimesOptions


@pytest.fixture(scope="module")
def economy(reference):
    return Economy.of(sample_of(RegimesOptions(reference / "data" / "euro")).series)


def test_the_innovations_are_the_prototypes(reference, economy):
    prototype = runpy.run_path(reference / "reference" / "eurozone" / "corrected_numpy.py")
    data = economy.deviations.assign(rcb_S=economy.deviations["rcb_N"])
    theirs = prototype["inverted"](prototype["PUBLISHED"] | prototype["CORRECTIONS"], data)
    names = [f"e_{name}".replace("mp_E", "ecb") for name in prototype["SHOCKS"]]
    places = [eurozone.model().shocks.index(name) for name in names]
    ours = economy.at(eurozone.PUBLISHED).values[:, places]
    np.testing.assert_allclose(ours, theirs.innovations, atol=1e-7)


def test_the_variances_at_the_published_estimates_are_the_prototypes(economy):
    """Its figures come from 1,000 samples, and so have a standard error of about 1%."""
    found = economy.at(eurozone.PUBLISHED)
    base = expected_variances(found.solution, found.values)
    np.testing.assert_allclose(base.T, [[1.19, 0.51, 0.75], [0.70, 1.02, 0.76]], rtol=0.03)
    active = expected_variances(economy.at(eurozone.regime(5)).solution, found.values)
    assert active[2, 0] / base[2, 0] == pytest.approx(1.08, abs=0.01)


@pytest.mark.slow
def test_the_fit_comes_near_the_datas_inflation(reference):
    result = jm.studies.regimes(reference / "data" / "euro", params="fit", starts=2, optimise=False)
    tables = result.tables
    assert (result.settings["auxiliary"], result.settings["end"]) == ("full", "2019Q4")
    variances = tables["variances"].set_index(["regime", "region", "variable"])["value"]
    assert variances[0, "North", "inflation"] < 0.3
    assert tables["wald"].set_index("params").loc["fit", "wald"] == pytest.approx(131, rel=0.15)
    assert "The data reject the published estimates" in result.findings[2]
    assert "Of 2 distinct fits" in result.findings[0]
    assert any("exchange rates swing" in warning for warning in result.warnings)
    used = tables["fits"].query("fit == 'fit 1'")["value"]
    assert list(used) == list(tables["parameters"]["value"])
    assert tables["searches"].nsmallest(1, "score")["fit"].item() == "fit 1"
    gain = tables["fiscal_gain"].query("fit == 'fit 1' and change == 'none'")["value"].item()
    assert tables["paper"].set_index("paper").loc["-68%", "this_run"] == f"{gain:+.0f}%"
