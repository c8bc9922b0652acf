"""Reports in headless Chromium, without a network."""

import re
import shutil
from contextlib import contextmanager
from xml.etree import ElementTree

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import jaxmacro as jm
from jaxmacro.data.countries import country_name
from jaxmacro.data.safe_csv import unescape_cell
from tests.public.save_runs import FOLDER
from tests.report.charted import HOSTILE, report, rows
from tests.small_runs import RUNS

PHONE = {"width": 390, "height": 800}


@pytest.fixture(scope="module")
def opened():
    if not (program := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("install Chromium to run this test")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)

        @contextmanager
        def open_page(file):
            page, faults = browser.new_page(offline=True), []
            page.on("console", lambda said: said.type == "error" and faults.append(said.text))
            page.on("pageerror", faults.append)
            page.on("dialog", faults.append)
            page.on("request", lambda x: x.url.startswith("http") and faults.append(x.url))
            page.goto(file.as_uri())
            page.wait_for_selector("body[data-drawn]", timeout=120_000)
            yield page
            page.close()
            assert not faults

        yield open_page


@pytest.fixture
def page(opened, tmp_path):
    files = dict(report().files(figures=False, format="png", excel=False))
    (file := tmp_path / "report.html").write_bytes(files["report.html"])
    with opened(file) as page:
        yield page


def drawn(page, chart):
    """The values of each line in the first panel, as Plotly has them."""
    traces = "plot => plot.data.filter(x => x.hovertemplate && x.xaxis == 'x').map(x => x.y)"
    return page.locator(f"#chart-{chart} .plot").evaluate(traces)


def saved(page, chart, button):
    with page.expect_download() as download:
        page.locator(f"#chart-{chart}").get_by_role("button", name=button).click()
    return download.value.path()


def test_a_picker_changes_the_line_and_hovering_reads_it(page):
    page.select_option("#chart-paths [name=country]", label="France")
    own = rows().query("country == 'FR' and shock == 'demand'")
    assert drawn(page, "paths") == [own["median"].tolist()]
    area = page.locator("#chart-paths .nsewdrag")
    area.hover(position={"x": 2, "y": 50}, force=True)
    text = page.locator("#chart-paths .hoverlayer .legend").text_content()
    assert text.startswith("2019Q3")
    numbers = re.findall(r"-?[\d.]+", text[6:].replace("\N{MINUS SIGN}", "-"))
    expected = own[["median", "lower", "upper"]].iloc[0].tolist()
    assert [*map(float, numbers)] == pytest.approx(expected, rel=1e-3)


def test_a_charts_numbers_and_picture_can_be_saved(page):
    table = pd.read_csv(saved(page, "paths", "CSV"), converters=dict.fromkeys([4, 5, 6], float))
    assert set(table.pop("data")) == {"SIMULATED DATA"}
    assert not table["shock"].str.startswith("=").any()
    expected = (
        rows().astype({"period": str}).assign(country=lambda x: x["country"].map(country_name))
    )
    pd.testing.assert_frame_equal(
        table.assign(shock=table["shock"].map(unescape_cell)), expected, check_exact=True
    )
    picture = "".join(ElementTree.parse(saved(page, "paths", "SVG")).getroot().itertext())
    assert "Country: United States" in picture
    assert "SIMULATED DATA" in picture


def test_users_text_stays_text(page):
    assert page.locator("img").count() == 0
    assert page.locator("h1").text_content() == HOSTILE
    assert HOSTILE in page.locator("#chart-stack .legendtext").all_text_contents()
    assert HOSTILE in page.locator("#chart-dots .textpoint").all_text_contents()


def test_the_answer_leads_and_tables_sort_by_number(page):
    assert page.locator(".answer + aside li").all_text_contents() == ["A limit."]
    assert not page.get_by_text("A note.").is_visible()
    for expected in (["-3.00", "100.00", "20,000.00"], ["20,000.00", "100.00", "-3.00"]):
        page.locator("th", has_text="Size").click()
        assert page.locator(".sortable td.number").all_text_contents() == expected


# By study: a chart, one of its pickers, and the table and column behind its first line.
READINGS = {
    "oca": ("irf", "country", "irf", "median"),
    "svar": ("responses", "shock", "irf", "median"),
    "passthrough": ("headline_country_part", "country", "country_part", "median"),
    "spillovers": ("countries", "country", "irf", "median"),
    "gvar": ("countries", "country", "irf", "median"),
    "opp": ("responses", "country", "responses", "median"),
    "regimes": ("irf", "shocks", "irf", "value"),
    "dsge": ("irf", "shock", "irf_bands", "median"),
    "local_projections": ("irf", None, "irf", "median"),
    "shadow_rate": ("shadow_rate", None, "shadow_rate", "value"),
    "batch": ("axis_1", None, "index", "snr_weighted"),
}


def assert_explorable(opened, result, folder):
    chart, picker, table, column = READINGS[result.study]
    with opened(result.save(folder, figures=False) / "report.html") as page:
        before, rows = drawn(page, chart), result.tables[table]
        if picker:
            select = page.locator(f"#chart-{chart} [name={picker}]")
            (label, *_) = select.locator("option:not(:checked)").all_text_contents()
            select.select_option(label=label)
            assert drawn(page, chart) != before
            if picker == "country":
                rows = rows[rows["country"].map(country_name) == label]
        values, line = rows[column].tolist(), drawn(page, chart)[0]
        assert len(line) > 2
        assert any(values[n : n + len(line)] == line for n in range(len(values)))

        page.evaluate("document.querySelectorAll('details').forEach(x => x.open = true)")
        page.set_viewport_size(PHONE)
        page.wait_for_function("() => views.every(x => x.width === x.plot.clientWidth)")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        for select in page.locator("select").all():
            select.select_option(index=select.locator("option").count() - 1)


def test_every_study_is_read():
    assert set(READINGS) == set(jm.studies.__all__)


@pytest.mark.slow
@pytest.mark.parametrize("name", READINGS)
def test_a_studys_report_can_be_explored(name, opened, tmp_path):
    assert_explorable(opened, RUNS[name](), tmp_path)


@pytest.mark.slow
def test_so_can_those_of_the_first_format(opened, tmp_path):
    shutil.unpack_archive(FOLDER / "format_1.tar.xz", tmp_path / "old", filter="data")
    for run in sorted((tmp_path / "old").iterdir()):
        assert_explorable(opened, jm.load(run), tmp_path / run.name)
