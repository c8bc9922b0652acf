"""Matrices of weights in workbooks."""

import numpy as np
import pytest

from jaxmacro import InputError
from jaxmacro.data.dataset import open_dataset
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar.weight_file import read_matrix
from jaxmacro.studies.gvar.weights import checked_matrix
from tests.data.workbooks import workbook

WEIGHTS = np.array([[0, 0.6, 0.4], [0.7, 0, 0.3], [0.5, 0.5, 0]])
NAMES = ["EURO", "UNITED KINGDOM", "USA"]
TITLE = [["Weight Matrix (based on fixed weights)"], []]


def sheet(matrix):
    rows = zip(NAMES, matrix.tolist(), strict=True)
    return [["Country", *NAMES], *([name, *row] for name, row in rows)]


def weights_in(tmp_path, sheets, chosen=None):
    (tmp_path / "w.xlsx").write_bytes(workbook(**sheets))
    matrix = read_matrix(tmp_path / "w.xlsx", "w", open_dataset({}), chosen)
    return checked_matrix(matrix, ["EA", "GB", "US"], Spec({}), "w")


@pytest.mark.parametrize(
    "sheets",
    [
        {"weightmatrix": TITLE + sheet(WEIGHTS.T), "other": sheet(2 * WEIGHTS)},
        {"wmat1": sheet(WEIGHTS.T)},
        {"Copied": TITLE + sheet(WEIGHTS.T)},
        {"Own": sheet(WEIGHTS), "Notes": [["From trade in 2020"]]},
    ],
)
def test_only_the_gvar_toolbox_has_a_country_s_weights_in_a_column(tmp_path, sheets):
    np.testing.assert_allclose(weights_in(tmp_path, sheets), WEIGHTS)


def test_several_matrices_need_the_sheet(tmp_path):
    sheets = {"trade": sheet(WEIGHTS), "claims": sheet(WEIGHTS.T)}
    with pytest.raises(InputError, match='sheet = "trade"'):
        weights_in(tmp_path, sheets)
    with pytest.raises(InputError, match="looks transposed"):
        weights_in(tmp_path, sheets, "claims")
    np.testing.assert_allclose(weights_in(tmp_path, sheets, "trade"), WEIGHTS)
