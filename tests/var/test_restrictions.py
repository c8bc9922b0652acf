import pytest
from hypothesis import given
from hypothesis import strategies as st

from jaxmacro import InputError
from jaxmacro.var import parse_restrictions
from jaxmacro.var.restrictions import LONG_RUN, Restriction

VARIABLES = ["gdp", "prices", "rate"]


def test_every_way_to_write_a_horizon():
    written = {"gdp": {"impact": "+", "2-3": "-", "long_run": 0}, "prices": {range(2): "+", 5: "?"}}
    scheme = parse_restrictions({"demand": written | {"rate": "-"}}, VARIABLES)
    expected = [
        (0, 0, 1),
        (0, 2, -1),
        (0, 3, -1),
        (0, LONG_RUN, 0),
        (1, 0, 1),
        (1, 1, 1),
        (2, 0, -1),
    ]
    assert scheme.restrictions == tuple(Restriction(0, *rest) for rest in expected)
    assert scheme.describe(scheme.zeros[0]) == "'demand' does not move 'gdp' in the long run"


@given(st.lists(st.integers(0, 3), min_size=1, max_size=3))
def test_zeros_are_accepted_exactly_when_some_order_can_meet_them(counts):
    restrictions = {f"s{i}": dict.fromkeys(VARIABLES[:count], 0) for i, count in enumerate(counts)}
    if all(count <= 2 - j for j, count in enumerate(sorted(counts, reverse=True))):
        (order,) = parse_restrictions(restrictions, VARIABLES).groups
        assert [(counts + [0] * 3)[shock] for shock in order] == sorted((counts + [0] * 3)[:3])[
            ::-1
        ]
    else:
        with pytest.raises(InputError, match=r"shock 's\d' has too many zeros"):
            parse_restrictions(restrictions, VARIABLES)


@pytest.mark.parametrize(
    ("restrictions", "message"),
    [
        ({"a": {"price": "+"}}, "restrictions.a.price: no such variable. Did you mean 'prices'"),
        ({"a": {"gdp": "up"}}, "restrictions.a.gdp: 'up' is not a restriction"),
        ({"a": {"gdp": {"3-1": "+"}}}, "'3-1' is not a horizon"),
        ({"a": {"gdp": {-1: "+"}}}, "'-1' is not a horizon"),
        ({"a": {"gdp": {"0-99999999999": "+"}}}, "is not a horizon"),
        ({"a": {"gdp": {"0-3": "+", "2": "-"}}}, "'2' contradicts"),
        ({"a": "+"}, "restrictions.a: expected a table"),
        ({name: {} for name in "abcd"}, "4 shocks are named"),
        ({"a": {"rate": {0: 0, 1: "+"}}}, "'a' raises 'rate' at horizon 1.*never moves it"),
    ],
)
def test_mistakes_are_named(restrictions, message):
    with pytest.raises(InputError, match=message):
        parse_restrictions(restrictions, VARIABLES, foreign=1)
