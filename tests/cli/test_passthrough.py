import jaxmacro as jm


def test_a_short_offline_run_is_marked_and_flags_its_chains_at_the_top(command, tmp_path):
    out = tmp_path / "run"
    options = "--components food --countries DE,FR,IT --no-robustness --draws 80 --thin 1"
    status, printed, _ = command("passthrough", *options.split(), "--out", out)
    assert status == 0
    assert "SIMULATED DATA" in printed
    page = (out / "report.html").read_text(encoding="utf-8")
    assert page.index("have not converged for food factor model") < page.index("<nav")
    header = (out / "tables/sensitivity.csv").read_text().splitlines()[0]
    assert header == "component,country,period,median,lower,upper"
    assert "food_sensitivity" in jm.load(out).figures


def test_a_mistake_exits_with_one_message(command, tmp_path):
    status, _, message = command("passthrough", "--components", "fod", "--out", tmp_path / "run")
    assert status == 2
    assert "Did you mean 'food'?" in message
    assert not (tmp_path / "run").exists()
