"""Save a tiny run of each study, or of the new ones named, for all later versions to open.

To keep them small, tables are rounded, only two draws stay, and the reports are left out.
"""

import json
import sys
import tarfile
import tempfile
from dataclasses import replace
from pathlib import Path

from jaxmacro.results import storage
from tests.small_runs import RUNS

FOLDER = Path(__file__).with_name("saved_runs")


def summary(result):
    """What was saved, in numbers that do not depend on the format."""
    return {
        "study": result.study,
        "simulated": result.data.simulated,
        "texts": [len(result.findings), len(result.warnings), len(result.data.steps)],
        "settings": sorted(result.settings),
        "tables": {
            name: [*table.shape, round(float(table.select_dtypes("number").sum().sum()), 2)]
            for name, table in result.tables.items()
        },
        "draws": {name: round(float(x.astype(float).sum()), 2) for name, x in result.draws.items()},
    }


def _anonymous(member):
    return member.replace(mtime=0, uid=0, gid=0, uname="", gname="", deep=False)


def main(names):
    stem, summaries = FOLDER / "-".join([f"format_{storage.FORMAT_VERSION}", *names]), {}
    with (
        tempfile.TemporaryDirectory() as scratch,
        tarfile.open(f"{stem}.tar.xz", "x:xz") as archive,
    ):
        for name in names or (name for name in RUNS if name not in ("gibbs", "extended")):
            run = RUNS[name]()
            tables = {
                key: table.round(dict.fromkeys(table.select_dtypes("float"), 3))
                for key, table in run.tables.items()
            }
            run = replace(
                run,
                tables=tables,
                draws=run.draws.isel(chain=[0], draw=[0, 1], missing_dims="ignore"),
            )
            archive.add(storage.write(run, Path(scratch, name), {}), name, filter=_anonymous)
            summaries[name] = summary(run)
    lines = (f"{json.dumps(name)}: {json.dumps(own)}" for name, own in summaries.items())
    stem.with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(sys.argv[1:])
