"""Rules of the architecture that `lint-imports` cannot see."""

import ast

import pytest

from tests.small_runs import ROOT

SOURCE = {
    file.relative_to(ROOT / "jaxmacro").as_posix(): ast.parse(file.read_text(encoding="utf-8"))
    for file in (ROOT / "jaxmacro").rglob("*.py")
}


def names_in(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Name | ast.Attribute):
            yield getattr(node, "id", None) or node.attr
        elif isinstance(node, ast.Import | ast.ImportFrom):
            for name in (getattr(node, "module", None) or "", *(x.name for x in node.names)):
                yield from name.split(".")


def users_of(*names):
    return {file for file, tree in SOURCE.items() if set(names) & set(names_in(tree))}


def test_no_study_uses_jax_or_compiles():
    users = users_of("jax", "jnp", "lax", "jit")
    assert "oca/joint.py" in users
    assert {file for file in users if file.startswith("studies/")} == set()


@pytest.mark.parametrize(
    "names",
    [
        ("device_get", "device_put", "block_until_ready", "pure_callback", "io_callback"),
        ("threading", "concurrent", "multiprocessing", "ThreadPoolExecutor"),
        ("compiler_options",),
    ],
    ids=["downloads", "starts threads", "sets compiler options"],
)
def test_only_sampling(names):
    assert {file.partition("/")[0] for file in users_of(*names)} == {"sampling"}
