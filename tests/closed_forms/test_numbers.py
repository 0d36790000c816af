import pytest
from sage.all import QQ, SR, sqrt
from values import assert_equal_at, has_function, pfq, value

from sage_klein import closed_form, export


@pytest.mark.parametrize(
    "text, expected",
    [
        ("2F1(1/3, 2/3; 1/2; 3/4)", "2*cos(1/9*pi)"),
        ("sqrt(3 + 2 sqrt(2))", "sqrt(2) + 1"),
        ("2F1(1, 1; 2; -1)", "log(2)"),
        ("3F2(1, 1, 1; 2, 2; 1)", "1/6*pi^2"),
        ("3F2(1, 1/2, 1/2; 3/2, 3/2; 1)", "1/8*pi^2"),
        ("3F2(1/4, 1/2, 3/4; 2/3, 4/3; 1)", "4/3"),
    ],
)
def test_known_values(text, expected):
    assert str(closed_form(text)) == expected


@pytest.mark.sweep(5)
@pytest.mark.parametrize("row", ["1/4 3/4 2/3", "-1/24 7/24 3/4", "1/5 -1/5 1/2", "1/6 2/3 4/3"])
@pytest.mark.parametrize("point", ["1/3", "-2", "3", "1 + I"])
def test_solvable_groups_give_radicals(row, point):
    a, b, c = row.split()
    text = f"2F1({a}, {b}; {c}; {point})"
    result = closed_form(text)
    assert not any(word in str(result) for word in ("hypergeometric", "root_of", "?"))
    assert_equal_at(text, result)
    assert point not in ("1/3", "-2") or "I" not in str(result)


def test_an_icosahedral_value_is_a_root_of_its_polynomial():
    result = closed_form("2F1(19/60, -1/60; 4/5; 1/3)^60")
    assert "root_of" in str(result)
    assert abs(complex(SR(result).n()) - value("2F1(19/60, -1/60; 4/5; 1/3)^60")) < 1e-12


def test_the_sums_of_gauss_kummer_and_bailey(rng):
    for _ in range(5):
        a, b, shift = QQ((rng.randint(1, 30), 7)), QQ((rng.randint(1, 10), 11)), rng.randint(0, 3)
        for function in (
            pfq([a, b], [a + b + QQ("1/3")], 1),
            pfq([a, b], [1 + a - b + shift], -1),
            pfq([b, 1 - b + shift], [a + QQ("1/3")], QQ("1/2")),
        ):
            result = closed_form(function)
            assert not has_function(result)
            assert_equal_at(function, result)


def test_gauss_sum_with_symbols_states_its_condition():
    result = closed_form("2F1(a, b; c; 1)")
    assert "for 0 < " in str(result)
    assert_equal_at("2F1(a, b; c; 1)", result, a="1/3", b="2/7", c="5/2")


def test_an_inverse_hyperbolic_tangent_keeps_its_side_of_the_cut():
    result = closed_form("2F1(1/2,1;3/2;4)")
    assert "log" in str(result)
    assert_equal_at("2F1(1/2,1;3/2;4)", result)


def test_series_with_rational_terms(rng):
    for _ in range(6):
        a, b = (QQ((rng.randint(1, 9), rng.randint(1, 5))) for _ in range(2))
        function = pfq([1, a, b], [a + rng.randint(1, 3), b + 2], 1)
        result = closed_form(function)
        assert not has_function(result)
        assert_equal_at(function, result)


def test_a_conjecture_says_so_and_stays_one():
    result = closed_form("2F1(1/3, 1/3; 5/6; -27)", proof=False)
    assert str(result).startswith("4/7\n") and "conjecture" in str(result)
    assert "conjecture" in export(result, "latex")
    assert not closed_form(result).is_proved()


def test_random_values_are_not_recognised(rng):
    for _ in range(8):
        a, b, c = (QQ((rng.randint(1, n - 1), n)) for n in (5, 7, 11))
        function = pfq([a, b], [c], QQ((rng.randint(2, 40), -41)))
        result = closed_form(function, proof=False)
        assert has_function(result) and result.is_proved()


def test_a_number_close_to_an_algebraic_one_is_not_recognised():
    near_miss = sqrt(2) + pfq(["1/5", "1/7"], ["1/11"], QQ("1/3")) / 10**300
    assert has_function(closed_form(near_miss, proof=False))
