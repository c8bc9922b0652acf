"""The examples of each page run in order, in one folder, and its links lead somewhere.

Commands get fewer draws. Those that need a network, a cluster or hours are only parsed.
"""

import re
import shlex
import tomllib

import pytest
import typer

from jaxmacro.cli import app
from tests.small_runs import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
USERS_FILES = {
    "euro": "euro",
    "us.csv": "classics/smets_wouters2007_data.csv",
    "namq_10_gdp.csv.gz": "downloads/eurostat_sdmx_codes_namq_10_gdp.csv.gz",
}
SHORTER = {
    "passthrough": "--draws 80 --thin 2",
    "spillovers": "--draws 20",
    "regimes": "--draws 200 --starts 1 --steps 2 --parameter-draws 0",
    "dsge": "--draws 4 --chains 2 --warmup 40",
}


def run_line(line, command):
    words = shlex.split(line, comments=True)
    if "jaxmacro" not in words[:2] or words[0] == "cd":
        for path in (word for word in words if word.endswith(".py")):
            assert (ROOT / path).is_file()
        return
    arguments = words[words.index("jaxmacro") + 1 :]
    if {"pull", "latest", "--hosts"} & {*arguments}:
        inner = typer.main.get_command(app)
        while hasattr(inner, "commands"):
            inner = inner.commands[arguments.pop(0)]
        inner.make_context("jaxmacro", arguments)
        return
    status, _, errors = command(*arguments, *SHORTER.get(arguments[0], "").split())
    assert status == 0, f"{line}: {errors}"


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_the_examples_run(page, command, request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").symlink_to(EXAMPLES)
    blocks, namespace = BLOCK.findall(page.read_text()), {}
    for name, source in USERS_FILES.items():
        if any(re.search(rf"[ \"]{name}\b", code) for _, code in blocks):
            (tmp_path / name).symlink_to(request.getfixturevalue("reference") / "data" / source)
    for language, code in blocks:
        if language == "toml":
            assert tomllib.loads(code)
            if named := re.match(r"# (\w+\.toml)\n", code):
                (tmp_path / named[1]).write_text(code)
    for language, code in blocks:
        assert language in ("toml", "python", "sh")
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                run_line(line, command)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text()))
    for file, anchor in links:
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[2:] if f"docs/{page.name}" not in readme] == []
