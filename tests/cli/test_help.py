import subprocess
import sys

import pytest
import typer

from jaxmacro.cli import app


def words_of(command, *words):
    yield words
    for word, inner in getattr(command, "commands", {}).items():
        yield from words_of(inner, *words, word)


@pytest.mark.parametrize("words", list(words_of(typer.main.get_command(app))), ids=" ".join)
def test_no_switch_shows_a_type(command, words):
    status, out, _ = command(*words, "--help")
    assert (status, "Show this message" in out) == (0, True)
    assert "bool" not in out.lower()


def test_help_loads_no_large_library():
    run = [sys.executable, "-X", "importtime", "-m", "jaxmacro", "--help"]
    output = subprocess.run(run, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in output.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"jax", "matplotlib", "numpy", "pandas"}
