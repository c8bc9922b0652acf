import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jaxmacro import InputError
from jaxmacro.dsge import read_mod

MODEL = """var y c;
varexo e;
parameters rho share;
rho = 0.5;
share = rho/2;
model(linear);
  y = rho*y(-1) + e;
  c = share*y;
end;
shocks; var e; stderr 2; end;
stoch_simul(order=1, irf=8) c;
"""
PRIOR = "varobs y; estimated_params; {} end;"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "m.mod"

    def run(text=MODEL, **options):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_mod(path, **options)

    return run


def test_what_a_plain_file_says(read):
    file = read()
    assert file.model.parameters == {"rho": 0.5, "share": 0.25, "stderr_e": 2}
    assert (file.options.horizon, file.options.variables, file.warnings) == (7, ["c"], [])


def test_a_parameter_that_is_set_carries_through_the_formulas(read):
    assert read(parameters={"rho": 0.8}).model.parameters["share"] == 0.4
    with pytest.raises(InputError, match="Did you mean 'rho'"):
        read(parameters={"rhoo": 0.8})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_comments(read, encoding, newline):
    comments = "// é; rho = 1;\n/* rho = 2;\n% */ % rho = 3;\n%{\nrho = 4;\n%}\nshare ="
    text = MODEL.replace("share =", comments).replace("\n", newline)
    assert read(text.encode(encoding)).model.parameters["share"] == 0.25


@given(st.lists(st.tuples(st.sampled_from("+-*/"), st.integers(-9, 9).filter(bool)), max_size=6))
def test_arithmetic_has_the_usual_precedence(read, steps):
    terms = [3.0]
    for sign, number in steps:
        if sign in "+-":
            terms.append(number if sign == "+" else -number)
        else:
            terms[-1] *= number if sign == "*" else 1 / number
    formula = "3" + "".join(f"{sign}{number}" for sign, number in steps)
    found = read(MODEL.replace("rho/2", formula)).model.parameters["share"]
    assert found == pytest.approx(sum(terms), abs=1e-9)


def test_what_is_not_run_is_listed(read):
    text = (
        MODEL.replace("model(", "close all\nx = y';\nmodel(") + "rho = 0.9;\nstoch_simul;\nrplot y;"
    )
    file = read(text)
    assert file.model.parameters["rho"] == 0.5
    assert file.warnings == [
        "Not run in m.mod: close all (line 6), x = y'; (line 7), rho = 0.9 (line 14), "
        "stoch_simul (line 15), rplot (line 16)."
    ]


def test_estimation_takes_the_calibration_at_its_own_command(read):
    text = (
        MODEL + "share = 3*rho;" + PRIOR.format("rho, beta_pdf, 0.6, 0.1;") + "estimation(nobs=9);"
    )
    file = read(text, estimate=True)
    assert (file.model.parameters["share"], file.start) == (1.5, {"rho": 0.6})
    assert file.options.observations == 9
    assert "computes share from estimated parameters once only" in file.warnings[0]
    assert read(text).model.parameters["share"] == 0.25


def test_dynare_s_default_order_is_pointed_out(read):
    text = MODEL.replace("(linear)", "").replace("order=1, ", "")
    assert "second order" in read(text).warnings[0]


def test_the_unit_root_tolerance_may_be_set_in_matlab_s_way(read):
    file = read("options_.qz_criterium = 1 + 1e-4;\n" + MODEL)
    assert (file.model.unit_root_tolerance, file.warnings) == (pytest.approx(1e-4), [])


def test_static_equations_stand_in_for_dynamic_ones(read):
    text = MODEL.replace("y = rho*y(-1) + e;", "[dynamic] y = y(-1) + e; [static] y = 4;")
    model = read(text).model
    assert list(model.static_residuals(np.array([4.0, 1]), model.calibration())) == [0, 0]
    assert list(model.static_residuals(np.zeros(2), model.calibration())) == [-4, 0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("share*y", "shar*y", "line 8: unknown symbol 'shar'.*Did you mean 'share'"),
        ("share*y", "share*\n yy(-1)", "line 9: unknown symbol or function 'yy'"),
        ("var y c;", "var y c k;", "line 6: the model has 2 equations for 3 variables; none has k"),
        ("share = rho/2;", "", "line 8: the parameter share has no value"),
        ("rho = 0.5;", "", "line 5: the parameter rho has no value yet"),
        ("rho/2", "log(-1)", "line 8: the parameter share (is not a number|has no value)"),
        ("+ e;", "+ e", "line 8: unexpected 'c = share"),
        ("share*y;", "share*y", "line 8: this statement runs into 'end'"),
        ("y;\nend;", "y;", "line 6: the model block is not closed"),
        ("var y c;", "var y c", "line 2: the list before 'varexo' does not end"),
        ("varexo e;", "varexo e y;", "line 2: y is already a variable"),
        ("share*y", "share*y^2", r"declared linear, but equation 2 \(m.mod, line 8\) is not"),
        ("share*y", "share*y(0.5)", "line 8: .*whole number of periods"),
        ("share*y", "share*y(-9999)", "line 8: leads and lags may reach"),
        ("share*y", "max(y)", "line 8: max takes 2"),
        ("share*y", "(" * 3000 + "-y" + "+y)" * 3000, "nests too deeply"),
        ("c = share", "[mcp='c>0'] c = share", "line 8: the tag mcp"),
        ("rho = 0.5;", "/* rho = 0.5;", "line 4: this comment is not closed"),
        ("rho = 0.5;", "x = fzero(@f, 1);\nrho = x;", r"line 5: x is computed by MATLAB.*line 4"),
        ("rho = 0.5;", "if 1 > 2\nrho = 0.5;\nend", r"line 5: .*control flow \(m.mod, line 4\)"),
        ("shocks;", "set_param_value('rho', 1)\nshocks;", "line 10: the MATLAB line"),
        ("shocks;", "M_.params(1) = 1;\nshocks;", "line 10: the MATLAB line"),
        ("shocks;", "ramsey_model;\nshocks;", "line 10: ramsey_model is not supported"),
        ("var e; stderr 2;", "var e = -1;", "line 10: the variance of e is -1"),
        ("var e; stderr 2;", "var e;", "line 10: e gets no size"),
        ("irf=8", "relative_irf", "line 11: the option relative_irf of stoch_simul"),
        ("irf=8", "irf=a", "line 11: irf must be one number"),
        (") c;", ") e;", "line 11: e is a shock"),
        (MODEL, "", "has no equations"),
    ],
    ids=lambda text: text[:24],
)
def test_mistakes_say_which_and_where(read, old, new, message):
    assert old in MODEL
    with pytest.raises(InputError, match=message):
        read(MODEL.replace(old, new))


def test_a_higher_order_is_refused_unless_the_model_is_linear(read):
    text = MODEL.replace("order=1", "order=2")
    assert not read(text).warnings
    with pytest.raises(InputError, match="line 11: order=2 is not supported"):
        read(text.replace("(linear)", ""))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rho, 0.5, 0, 1;", "rho has no prior"),
        ("rho, betta_pdf, 0.5, 0.1;", "Did you mean 'beta_pdf'"),
        ("rho, beta_pdf, 0.5, 0.6;", "no beta prior fits rho"),
        ("rho, gamma_pdf, 0.5;", "positive standard deviation"),
        ("rho, 0.5, 2, 3, beta_pdf, 0.5, 0.1;", "leave no room"),
        ("y, normal_pdf, 0, 1;", "y is a variable"),
    ],
)
def test_bad_priors(read, line, message):
    with pytest.raises(InputError, match=f"line 12: .*{message}"):
        read(MODEL + PRIOR.format(line), estimate=True).priors()


def test_bounds_cut_the_prior_s_support(read):
    lines = "rho, 0.5, 0.1, 7, beta_pdf, 0.5, 0.1; stderr e, normal_pdf, 1, 1;"
    priors = read(MODEL + PRIOR.format(lines), estimate=True).priors()
    assert [prior[1:] for prior in priors.values()] == [(0.1, 1), (0, math.inf)]
