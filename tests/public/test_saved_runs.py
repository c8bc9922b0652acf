import json
import shutil

import pytest

import jaxmacro as jm
from jaxmacro.results.storage import FORMAT_VERSION
from tests.public.save_runs import FOLDER, summary

EXPECTED = {
    (file.stem, name): expected
    for file in sorted(FOLDER.glob("*.json"))
    for name, expected in json.loads(file.read_text()).items()
}
FIGURES = dict(line.split(":") for line in (FOLDER / "figures.txt").read_text().splitlines())
"""The names that programs may rely on."""


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    for archive in FOLDER.glob("*.tar.xz"):
        shutil.unpack_archive(archive, folder / archive.name.partition(".")[0], filter="data")
    return folder


def test_every_study_has_a_run_in_the_current_format():
    version = f"format_{FORMAT_VERSION}"
    current = {own["study"] for key, own in EXPECTED.items() if key[0].split("-")[0] == version}
    assert current == set(jm.studies.__all__)


@pytest.mark.parametrize(("version", "name"), EXPECTED)
def test_an_earlier_run_opens_whole(version, name, saved):
    result = jm.load(saved / version / name)
    assert summary(result) == EXPECTED[version, name]
    assert set(result.figures) >= set(FIGURES[name].split())


@pytest.mark.slow
@pytest.mark.parametrize(("version", "name"), EXPECTED)
def test_an_earlier_run_gets_todays_report(version, name, saved, command, tmp_path):
    assert command("report", saved / version / name, "--out", tmp_path / "again")[0] == 0
    assert summary(jm.load(tmp_path / "again")) == EXPECTED[version, name]
    assert list((tmp_path / "again/figures").glob("*.png"))
