"""Run Dynare under Octave, for the benchmarks and for the tests that compare with it."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

DYNARE = Path(os.environ.get("JAXMACRO_DYNARE", "/usr/lib/dynare/matlab"))
# At these sizes BLAS threads only slow a baseline down.
ONE_THREAD = os.environ | {"OPENBLAS_NUM_THREADS": "1"}

SOLUTION = """
out.variables = M_.endo_names(1:M_.orig_endo_nbr);
out.steady_state = oo_.steady_state(1:M_.orig_endo_nbr);
out.parameters = cell2struct(num2cell(M_.params), M_.param_names);
out.responses = oo_.irfs;
"""
"""Script lines that keep what `stoch_simul` found."""

LIKELIHOOD = """
x = get_all_parameters(estim_params_, M_); b = bayestopt_;
o = select_qz_criterium_value(options_); bounds = prior_bounds(b, o.prior_trunc);
density = @() -dsge_likelihood(x, dataset_, dataset_info, o, M_, estim_params_, b, bounds, oo_);
out.log_prior = priordens(x, b.pshape, b.p6, b.p7, b.p3, b.p4);
out.log_likelihood = density() - out.log_prior;
"""
"""Script lines for after `estimation`, at the parameters where it ended."""


def is_installed() -> bool:
    return (DYNARE / "dynare.m").exists() and shutil.which("octave") is not None


def run_dynare(
    model: str,
    script: str,
    *,
    arguments: str = "",
    data: pd.DataFrame | None = None,
    files: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Run the text of a model file, then an Octave script, and return its structure `out`.

    The model is called "model_file", and finds `data` as `datafile=observations`.
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        texts = {"model_file.mod": model, **(files or {})}
        if data is not None:
            texts["observations.m"] = "".join(
                f"{column} = [{'; '.join(map(repr, data[column].tolist()))}];\n" for column in data
            )
        texts["main.m"] = (
            f"addpath {DYNARE}\ndynare model_file nolog {arguments}\n{script}\n"
            "file = fopen('out.json', 'w'); fputs(file, jsonencode(out)); fclose(file);\n"
        )
        for file, text in texts.items():
            (folder / file).write_text(text)
        command = ["octave", "--no-gui", "--no-window-system", "--quiet", "main.m"]
        run = subprocess.run(
            command, cwd=folder, env=ONE_THREAD, input="", capture_output=True, text=True
        )
        if not (folder / "out.json").exists():
            raise RuntimeError(f"Dynare failed:\n{run.stdout[-1500:]}\n{run.stderr[-1500:]}")
        return json.loads((folder / "out.json").read_text())
