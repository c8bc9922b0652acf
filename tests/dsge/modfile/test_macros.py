import pytest

from jaxmacro import InputError
from jaxmacro.dsge.modfile.macros import Expansion


@pytest.fixture
def expand(tmp_path):
    def run(text, **defines):
        (tmp_path / "m.mod").write_text(text)
        return Expansion(tmp_path / "m.mod", defines)

    return run


def words(expansion):
    return " ".join(" ".join(line.text for line in expansion.lines).split())


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2*3^2 - -1", "20"),
        ("-2^2", "-4"),
        ("1/4", "0.25"),
        ('"a" + "b"', "ab"),
        ("1:3", "[1, 2, 3]"),
        ("6:-2:1", "[6, 4, 2]"),
        ("[1, 2, 3][2:3]", "[2, 3]"),
        ('"abc"[2]', "b"),
        ("[1, 2, 3] - [2]", "[1, 3]"),
        ("([1, 2] | [2, 3]) & [3, 1]", "[1, 3]"),
        ("[1, 2] * [3]", "[(1, 3), (2, 3)]"),
        ("2 in 1:3 && !(1 > 2 || false)", "true"),
        ("[i^2 for i in 1:4 when mod(i, 2) == 0]", "[4, 16]"),
        ("[i in 1:4 when i > 2]", "[3, 4]"),
        ('(real) "1.5" + length([]) + sum([1, 2])', "4.5"),
        ('(string) 3 + "x"', "3x"),
        ("defined(nothing)", "false"),
    ],
)
def test_expressions(expand, expression, expected):
    assert words(expand(f"@{{{expression}}}")) == expected


def test_directives(expand):
    text = """
    @#ifndef last
      @#define last = 9 // a default
    @#endif
    @#define twice(x) = \\\\
       2*x
    @#for (name, n) in [("a", 1), ("b", 2), ("c", 3), ("d", 4)] when n <= last
      @#if n == 1
        first
      @#elseif n == 2
        second
      @#else
        @{name}@{twice(n)}
      @#endif
    @#endfor
    """
    assert words(expand(text)) == "first second c6 d8"
    assert words(expand(text, last="2")) == words(expand(text, last=2)) == "first second"


def test_included_lines_keep_their_place(expand, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "rule.mod").write_text("@#define n = 2\ninner")
    found = expand('@#includepath "parts"\n@#include "rule.mod"\nouter@{n}')
    places = [(line.text, str(line.place)) for line in found.lines]
    assert places == [("inner", "rule.mod, line 2"), ("outer2", "m.mod, line 3")]


def test_a_define_that_the_file_overrides_is_reported(expand):
    assert "overrides -D n" in expand("@#define n = 1", n=2).warnings[0]


def test_a_define_that_nothing_uses_is_refused(expand):
    with pytest.raises(InputError, match=r"-D regim: .*Did you mean 'regime'"):
        expand("@#ifdef regime\n@#endif", regim=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n@{size}", "line 2: unknown macro variable 'size'"),
        ("@#if 1\n", "line 1: @#if is not closed"),
        ("@#for i in 1:2\n@#endif", "line 2: @#endif has no matching"),
        ("@#defin x = 1", "Did you mean 'define'"),
        ("@#define x = 1 +", "not a valid macro"),
        ('@{1 + "a"}', "does not suit"),
        ("@{[1, 2][0]}", "index 0"),
        ('@#error "too few"', "stops with: too few"),
        ('@#include "absent.mod"', "no file 'absent.mod'"),
        ('@#include "m.mod"', "includes itself"),
        ("@{1:1e9}", "grows beyond"),
        ('@#define s = "ab"\n@#for i in 1:99\n@#define s = s + s\n@#endfor', "grows beyond"),
        ("@#define s = [1]\n@#for i in 1:99\n@#define s = [s, s]\n@#endfor", "grows beyond"),
        ("@#for i in 1:9999\n@#for j in 1:9999\n@#endfor\n@#endfor", "steps"),
        ("@#for i in 1:9999\n" + "x" * 999 + "\n@#endfor", "characters"),
        ("@#define f(x) = f(x)\n@{f(1)}", "nest too deeply"),
        ('@{__import__("os")}', "unknown macro function"),
    ],
    ids=lambda text: text[:30],
)
def test_mistakes_and_limits(expand, text, message):
    with pytest.raises(InputError, match=message):
        expand(text)
