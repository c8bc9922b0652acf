"""Dynare's own examples, run in both programs at first order."""

import os
import re
from pathlib import Path

import pytest

from benchmarks.dsge_dynare import SOLUTION, is_installed, run_dynare
from jaxmacro import InputError
from jaxmacro.dsge import read_mod
from tests.dsge.files import differences

pytestmark = pytest.mark.slow
SOLVE = "\nsteady(tolf=1e-12, maxit=500); stoch_simul(order=1, irf=20, nograph, noprint);"


@pytest.fixture(scope="module")
def examples():
    folder = os.environ.get("JAXMACRO_DYNARE_EXAMPLES")
    if not folder or not is_installed():
        pytest.skip("install Dynare, and set JAXMACRO_DYNARE_EXAMPLES to its folder of examples")
    return Path(folder)


def first_order(path):
    """The file up to its first computing command, and then ours."""
    text = path.read_text(errors="replace")
    return re.split(r"^(?:stoch_simul|estimated_params)", text, flags=re.M)[0] + SOLVE


@pytest.mark.parametrize(
    "name",
    ["example1", "example2", "agtrend", "bkk", "fs2000", "fs2000_nonstationary", "Gali_2015"],
)
def test_responses_match(examples, name, tmp_path):
    text = first_order(examples / f"{name}.mod")
    (tmp_path / "model.mod").write_text(text)
    assert max(differences(read_mod(tmp_path / "model.mod"), run_dynare(text, SOLUTION))) < 1e-6


def test_a_model_with_a_matlab_steady_state_matches_once_its_numbers_are_given(examples, tmp_path):
    with pytest.raises(InputError, match=r"NK_baseline_steadystate\.m computes the steady state"):
        read_mod(examples / "NK_baseline.mod")
    text = first_order(examples / "NK_baseline.mod")
    script = (
        (examples / "NK_baseline_steadystate.m").read_text().replace("NK_baseline", "model_file")
    )
    dynare = run_dynare(text, SOLUTION, files={"model_file_steadystate.m": script})
    pairs = zip(dynare["variables"], dynare["steady_state"], strict=True)
    guess = "".join(f"{name} = {value:.3g};" for name, value in pairs)
    (tmp_path / "model.mod").write_text(text.replace(SOLVE, f"initval; {guess} end; {SOLVE}"))
    known = {name: value for name, value in dynare["parameters"].items() if value is not None}
    assert max(differences(read_mod(tmp_path / "model.mod", parameters=known), dynare)) < 1e-6


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("example3", r"line \d+: unknown symbol or function 'example3_steady_state_helper'"),
        ("Occbin_example", r"line \d+: occbin_constraints is not supported"),
        ("Ramsey_steady_file", r"line \d+: planner_objective is not supported"),
    ],
)
def test_the_others_are_refused(examples, name, message):
    with pytest.raises(InputError, match=message):
        read_mod(examples / f"{name}.mod")
