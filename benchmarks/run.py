"""All benchmarks: each command's time and memory, and then every ratio to a baseline or a peer.

    python benchmarks/run.py [STUDY ...]

The commands need nothing more, and run on whatever devices JAX finds. The baselines need
JAXMACRO_REFERENCE, those of dsge also Dynare, and the peers a Python in JAXMACRO_PEER_PYTHON.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import RATIO_LOG, print_table

SCRIPTS = {
    "oca": ["oca", "oca_floor"],
    "batch": ["batch"],
    "svar": ["svar"],
    "passthrough": ["passthrough"],
    "spillovers": ["spillovers"],
    "opp": ["opp"],
    "dsge": ["dsge", "dsge_draws"],
    "regimes": ["indirect_search"],
    "read": ["read"],
}


def obstacle(study: str) -> str:
    if not os.environ.get("JAXMACRO_REFERENCE"):
        return "JAXMACRO_REFERENCE is not set"
    return "Octave and Dynare are missing" if study == "dsge" and not shutil.which("octave") else ""


def run(script: str, *arguments: str, log: Path) -> bool:
    """Each script has a process of its own, and so its own peak memory and compilations."""
    print(f"\n## {script}\n", flush=True)
    command = [sys.executable, Path(__file__).with_name(f"{script}.py"), *arguments]
    environment = os.environ | {RATIO_LOG: str(log), "XDG_CACHE_HOME": str(log.parent / script)}
    return subprocess.run(command, env=environment).returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the commands, and compare with others.")
    parser.add_argument("studies", nargs="*", help=f"of {', '.join(SCRIPTS)}; by default all")
    studies = parser.parse_args().studies or list(SCRIPTS)
    if unknown := set(studies) - set(SCRIPTS):
        parser.error(f"there is no benchmark {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as folder:
        (log := Path(folder, "ratios.jsonl")).touch()
        failed = [] if run("commands", *studies, log=log) else ["commands"]
        for study in studies:
            if reason := obstacle(study):
                print(f"The baselines of {study} are left out: {reason}.")
            else:
                failed += [script for script in SCRIPTS[study] if not run(script, log=log)]
        if ratios := [json.loads(line) for line in log.read_text().splitlines()]:
            print("\n## Ratios\n")
            print_table(["Work", "Against", "Theirs, s", "Ours, s", "Ratio", "Target"], ratios)
    if failed:
        sys.exit(f"These benchmarks failed: {', '.join(failed)}.")


if __name__ == "__main__":
    main()
