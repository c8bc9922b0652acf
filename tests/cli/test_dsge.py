import json

import pandas as pd
import pytest

from tests.dsge.files import EXAMPLES

KEYNESIAN = EXAMPLES / "new_keynesian.mod"


def test_a_model_is_solved_and_reported(command, tmp_path):
    status, out, _ = command("dsge", KEYNESIAN, "-D", "smoothing=0", "--out", tmp_path / "run")
    assert status == 0
    assert "one stable solution" in out
    irf = pd.read_csv(tmp_path / "run" / "tables" / "irf.csv")
    assert list(irf) == ["variable", "shock", "horizon", "value"]
    # Without inertia a policy shock lasts one period, and the impact follows by hand.
    gap = irf.query("variable == 'gap' and shock == 'e_policy'")["value"]
    assert list(gap) == pytest.approx([-0.15 / (1.5 + 1.7 * 0.1 + 0.125), *[0] * 19], abs=1e-12)
    assert json.loads((tmp_path / "run" / "run.json").read_text())["inputs"][0]["sha256"]
    assert (tmp_path / "run" / "figures" / "irf_e_policy.png").exists()
    assert command("report", tmp_path / "run")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "phi_pi=0.5"], "indeterminate"),
        (["--set", "phi_pi=high"], "not a number"),
        (["--set", "phi_pi"], "NAME=VALUE"),
        (["-D", "phi_pi=2"], "use --set phi_pi=VALUE"),
        (["--variables", "gaps"], "Did you mean 'gap'"),
        (["--start", "2000"], "Add --data"),
        (["--data", "absent.csv"], "absent.csv does not exist"),
        (["--simulate", "50", "--warmup", "5"], "at least 40"),
        (["--simulate", "50", "--draws", "10000000000"], "above its limit of 1,000,000"),
        (["--simulate", "50", "--warmup", "10000000000"], "above its limit of 100,000"),
        (["--simulate", "10000000000"], "above its limit of 10,000"),
        (["--horizon", "10000000000"], "above its limit of 10,000"),
    ],
)
def test_bad_input_gets_one_message(command, tmp_path, arguments, message):
    status, _, error = command("dsge", KEYNESIAN, *arguments, "--out", tmp_path / "run")
    assert (status, error.count("\n")) == (2, 1)
    assert message in error
    assert not (tmp_path / "run").exists()
