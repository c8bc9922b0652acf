"""puremacro's seconds for one replication of a global VAR's bootstrap, as JSON, if it is there."""

import json
import sys
import time
import warnings
from importlib.metadata import version
from importlib.util import find_spec

import numpy as np
import pandas as pd

REPLICATIONS = 50


def seconds(file: str, horizon: int) -> float:
    from puremacro.var.gvar import gvar

    world = np.load(file)
    names = [f"C{number}" for number in range(len(world["series"]))]
    tables = [pd.DataFrame(own).add_prefix("v") for own in world["series"]]
    weights = pd.DataFrame(world["weights"], names, names)
    options = {"p": 1, "q": 1, "trend": "ct", "weak_exogeneity": False}
    model = gvar(dict(zip(names, tables, strict=True)), weights, **options)
    started = time.perf_counter()
    model.girf("C0", "v0", horizon=horizon, n_boot=REPLICATIONS)
    return (time.perf_counter() - started) / REPLICATIONS


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    found = {}
    if find_spec("puremacro"):
        found[f"puremacro {version('puremacro')}"] = seconds(sys.argv[1], int(sys.argv[2]))
    print(json.dumps(found))
