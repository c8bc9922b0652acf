"""dsgelab's side of benchmarks/dsge.py, which runs this in dsgelab's own environment."""

import csv
import json
import sys
from pathlib import Path

import dsgelab
import numpy as np
from measure import median_seconds


def main(eurozone: str, smets_wouters: str, data: str) -> None:
    file = dsgelab.from_mod(eurozone)
    steady = file.steady_state()
    solve = median_seconds(
        lambda: dsgelab.solve(file.model, file.params, steady=steady, qz_criterium=1.00001), 20
    )

    rows = list(csv.DictReader(Path(data).read_text().splitlines()))
    # It has no lik_init=2, so it starts from the unconditional distribution.
    file = dsgelab.from_mod(smets_wouters.replace(", lik_init=2", ""))
    series = {name: np.array([float(row[name]) for row in rows]) for name in file.varobs}
    problem = file.estimation_problem(series)
    point = problem.start()
    if not np.isfinite(problem.log_likelihood(point)):
        raise RuntimeError("dsgelab found no likelihood.")
    likelihood = median_seconds(lambda: problem.log_likelihood(point), 20)
    print(json.dumps({"solve": solve, "likelihood": likelihood}))


if __name__ == "__main__":
    main(*json.load(sys.stdin), sys.argv[1])
