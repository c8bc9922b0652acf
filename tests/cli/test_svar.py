from pathlib import Path

import pytest

import jaxmacro as jm

EXAMPLE = Path(__file__).parents[2] / "data/svar/demand_supply_policy.toml"


def test_the_example_runs_and_options_override_the_file(command, tmp_path):
    status, summary, _ = command("svar", EXAMPLE, "--out", tmp_path, "--start", "2000Q1")
    assert status == 0
    assert "SIMULATED DATA" in summary
    result = jm.load(tmp_path)
    assert result.settings["samples"] == {"simulated_economy": "2000Q2 to 2019Q4"}
    assert "'policy' raises 'rate' at horizons 0 to 3" in result.settings["restrictions"]
    assert {file.stem for file in (tmp_path / "figures").iterdir()} == set(result.figures)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lag = 2", "spec.toml: lag is not a known key. Did you mean 'lags'?"),
        ("lags = ", "spec.toml is not valid TOML"),
        ("lags = 2", "spec.toml: data is missing"),
        ("data = 3", "spec.toml: data is 3. It must be text in quotes or a table."),
        ('data = "absent.csv"', "absent.csv does not exist"),
        ('data = "two.csv"\nlags = 1', 'decimal = "." or decimal = "," under [read]'),
    ],
)
def test_a_bad_specification_gets_one_message(command, tmp_path, text, message):
    (tmp_path / "two.csv").write_text("period;a\n2000;1,234\n2001;2,345\n2002;3,456\n")
    (tmp_path / "spec.toml").write_text(text, encoding="utf-16")
    status, _, error = command("svar", tmp_path / "spec.toml", "--out", tmp_path / "run")
    assert status == 2
    assert message in error
    assert not (tmp_path / "run").exists()
