import io
import sys
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from jaxmacro import InputError
from jaxmacro.report import painters, workbook
from jaxmacro.report.charts import Chart, Line
from jaxmacro.report.parts import Section
from jaxmacro.report.plan import MOST_PANELS
from tests.report.charted import HOSTILE, report, rows


def files(**choices):
    return dict(report().files(**{"figures": True, "format": "png", "excel": False} | choices))


def test_a_figure_has_a_panel_for_each_pick_with_its_values():
    figure, table = report().draw("paths"), rows()
    assert len(figure.axes) == 6
    (line,) = [own for own in figure.axes[3].lines if own.get_linewidth() > 1]
    np.testing.assert_array_equal(line.get_ydata(), table["median"][12:16])
    np.testing.assert_allclose(line.get_xdata(), [2019.5, 2019.75, 2020, 2020.25], atol=0.01)
    assert [axes.get_ylabel() for axes in figure.axes[::2]] == [
        "United States",
        "France",
        "Germany",
    ]
    assert [text.get_text() for text in figure.texts] == ["SIMULATED DATA"]


def test_a_country_keeps_its_colour_from_chart_to_chart():
    apart = [to_hex(axes.lines[-1].get_color()) for axes in report().draw("paths").axes[::2]]
    legend = report().draw("all").legends[0]
    together = {
        t.get_text(): to_hex(x.get_color())
        for t, x in zip(legend.texts, legend.get_lines(), strict=True)
    }
    assert apart == [together[name] for name in ("United States", "France", "Germany")]
    assert len(set(apart)) == 3


def test_bars_stack_away_from_zero():
    own = rows().query("country == 'US'").pivot(index="period", columns="shock", values="median")
    bars = report().draw("stack").axes[0].collections
    ends = np.array([[path.vertices[:, 1] for path in series.get_paths()] for series in bars])
    np.testing.assert_allclose(ends.max(axis=(0, 2)), own.clip(lower=0).sum(axis=1))
    np.testing.assert_allclose(ends.min(axis=(0, 2)), own.clip(upper=0).sum(axis=1))


def test_a_figure_without_room_for_all_panels_says_which_it_shows():
    keys = pd.MultiIndex.from_product([list("abcdefg"), range(6), range(2)])
    table = keys.to_frame(index=False, name=["shock", "variable", "horizon"]).assign(median=1.0)
    marks = [Line(table, "horizon")]
    chart = Chart("irf", "", marks, pickers=["shock"], panels="variable", start={"shock": "c"})
    figure = report()._replace(sections=[Section("", "", [chart])]).draw("irf")
    assert MOST_PANELS < 7 * 6
    assert (len(figure.axes), figure.texts[0].get_text()) == (6, "Shock: c")


def test_nothing_of_one_figure_stays_in_the_next():
    together, own = files(), report()
    for name in own.figures():
        assert together[f"figures/{name}.png"] == own.draw(name)._repr_png_(), name


def test_figures_for_a_paper_are_vectors_with_real_fonts():
    assert ElementTree.fromstring(files(format="svg")["figures/dots.svg"]).tag.endswith("svg")
    pdf = files(format="pdf")["figures/dots.pdf"]
    assert pdf.startswith(b"%PDF")
    assert b"/Type3" not in pdf
    assert list(files(figures=False)) == ["report.html"]
    with pytest.raises(InputError, match="format cannot be 'jpg'"):
        files(format="jpg")


@pytest.mark.parametrize("start", [painters._START, "import sys; sys.exit(1)"])
def test_other_processes_draw_the_same_files_and_may_fail(start, monkeypatch):
    expected = files()
    if "serve" in start:
        monkeypatch.delattr(painters, "_paint_in_turn")  # so that they cannot be drawn here
    monkeypatch.setattr(painters, "_START", start)
    with painters.painters(needed=True) as painter:
        assert files(painter=painter) == expected


def test_figures_are_drawn_here_if_no_process_can_start(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    with painters.painters(needed=True) as painter:
        assert painter is painters.paint_here


def test_the_workbook_has_every_table_and_no_formula(monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 20)
    content = files(figures=False, excel=True)["tables.xlsx"]
    book = pd.read_excel(io.BytesIO(content), None, engine="openpyxl")
    assert list(book) == ["About", "paths", "paths 2", "sizes"]
    assert "SIMULATED DATA." in book["About"].to_numpy()
    assert book["sizes"]["Name"][1] == HOSTILE  # a formula would read as empty
    whole = pd.concat([book["paths"], book["paths 2"]], ignore_index=True)
    pd.testing.assert_frame_equal(whole, rows().astype({"period": str}), rtol=1e-14)
