"""A solution's recurrence, and whether it is algebraic, against its series and known formulas."""

import mpmath
import pytest
from sage.all import QQ, SR, PolynomialRing, function, pi, sqrt

from sage_klein import InputError, LinearODE, NotFoundError, is_algebraic


def holds(recurrence, terms, first):
    """Whether the terms satisfy it from the index first on, with a symbol for each."""
    a, n = function("a"), SR.var("n")
    difference = recurrence.lhs() - recurrence.rhs()
    values = {a(k): term for k, term in enumerate(terms)}
    rests = (difference.subs({n: k}).subs(values) for k in range(first, len(terms)))
    return all(rest.expand().is_trivial_zero() for rest in rests)


@pytest.mark.parametrize(
    "text, ics, depth",
    [
        ("y'' = y", [0, 1, 1], 1),
        ("y'' + y = 0", [0, 0, 0], 0),
        ("y'' = x y", [1, 2, 3], 3),
        ("y'' = 2", [0, 1, 1], 2),
        ("(1 - x) y' = y + x^3", [0, 1], 1),
        ("y' + y = exp(2 x)", [0, 1], 2),
        ("y'' + k y = x", [0, 1, 0], 2),
        ("y' = y", [pi, sqrt(2)], 1),
        ("y' = polylog(3, x)", [0, 0], 1),
        ("y'' + y = 0", [0, 0, pi / 2, 1], 2),
    ],
)
def test_the_series_satisfies_the_recurrence(text, ics, depth):
    y = LinearODE(text).solution(ics)
    assert holds(y.recurrence(), list(map(SR, y.series(14).padded_list(14))), depth)


def test_the_recurrence_is_that_of_the_one_solution():
    assert str(LinearODE("y'' = y").solution([0, 1, -1]).recurrence()) == "n*a(n) == -a(n - 1)"


def test_the_recurrence_avoids_the_names_of_parameters():
    assert SR.var("n") not in LinearODE("y' = n y").solution([0, 1]).recurrence().lhs().variables()


@pytest.mark.parametrize("text", ["y' = cos(x) y", "y' = tan(x)"])
def test_an_equation_that_is_not_dfinite_has_no_recurrence(text):
    y = LinearODE(text).solution([0, 1])
    with pytest.raises(NotFoundError):
        y.recurrence()
    assert y.is_algebraic(reason=True)[0] is None


@pytest.mark.parametrize(
    "text, ics, polynomial",
    [
        ("2 x y' = y", [4, 2], "F^2 - x"),
        ("2 t y' = y", [4, -2], "F^2 - t"),
        ("2 x y' = y", [1, sqrt(2)], "F^2 - 2*x"),
        ("2 x y' = y", [sqrt(2), 1], "2*F^4 - x^2"),
        ("y' = 1/sqrt(1 + x)", [0, 2], "F^2 - 4*x - 4"),
        ("y'' + y = 0", [0, 0, 0], "F"),
        ("y'' - y' = 0", [3, 5, 0], "F - 5"),
        ("9 (1 - x^2) y'' - 9 x y' + y = 0", [0, 0, QQ((1, 3))], "4*F^3 - 3*F + x"),
        ("y' = 0", [0, sqrt(2)], "F^2 - 2"),
        ("y'' = 0", [0, 1, 1, 3], "F - 2*x - 1"),
    ],
)
def test_minimal_polynomials(text, ics, polynomial):
    y = LinearODE(text).solution(ics)
    found = y.minimal_polynomial()
    expected = PolynomialRing(QQ, found.parent().variable_names())(polynomial)
    assert y.is_algebraic() and found in (expected, -expected)


@pytest.mark.parametrize(
    "text, ics, answer",
    [
        ("y'' - y' = 0", [3, 5, 1], False),
        ("x y' = 1", [1, 0], False),
        ("y' = y", [0, pi], False),
        ("y' = exp(x)", [1, 0], False),
        ("2 x y' = y", [1, pi], True),
        ("2 x y' = y", [1, SR.var("c")], True),
        ("y'' - y' = 0", [0, pi, 1], False),
        ("y'' - y' = 0", [0, 1, SR("sqrt(3 + 2*sqrt(2)) - sqrt(2) - 1")], True),
    ],
)
def test_is_algebraic(text, ics, answer):
    y = LinearODE(text).solution(ics)
    assert y.is_algebraic() is answer and is_algebraic(y) is answer


def test_the_reason_names_the_singular_point_of_the_equation():
    y = LinearODE("t y' = 1").solution([2, 0])
    assert "logarithm at t = 0" in y.is_algebraic(reason=True)[1]
    with pytest.raises(InputError, match="not algebraic"):
        y.minimal_polynomial()


def test_unknown_first_terms_decide_nothing():
    y = LinearODE("y'' + (x^3 + 1) y = 0").solution([0, 0, 1, 1])
    with pytest.raises(NotImplementedError, match="not known exactly"):
        y.is_algebraic()


@pytest.mark.parametrize(
    "right, in_mpmath, start, end",
    [
        ("polylog(3, x)", lambda t: mpmath.polylog(3, t), 0, -3),
        ("1/(2 + sqrt(1 + x))", lambda t: 1 / (2 + mpmath.sqrt(1 + t)), 0, 5),
        ("1/(2 + sqrt(1 + x))", lambda t: 1 / (2 + mpmath.sqrt(1 + t)), 0, 3),
        ("exp(1/(1 + sqrt(1 + x)))", lambda t: mpmath.exp(1 / (1 + mpmath.sqrt(1 + t))), 0, 1),
        ("bessel_J(0, x)", lambda t: mpmath.besselj(0, t), -1, 1),
    ],
)
def test_values_pass_points_where_only_the_right_sides_module_is_singular(
    right, in_mpmath, start, end
):
    value = LinearODE([0, 1]).solution([start, 0], rhs=right)(end)
    assert abs(complex(value) - complex(mpmath.quad(in_mpmath, [start, end]))) < 1e-12


def test_boundary_values_on_both_sides_of_such_a_point():
    y = LinearODE("y'' = 1/(2 + sqrt(1 + x))").solution([2, 0, 4, 0])
    green = mpmath.quad(lambda t: (abs(t - 3) - 1) / 2 / (2 + mpmath.sqrt(1 + t)), [2, 3, 4])
    assert abs(float(y(3)) - green) < 1e-12


def test_the_series_does_not_use_sages_wrong_derivative_of_a_polylogarithm():
    y = LinearODE("y' = polylog(1/3, x)").solution([QQ((1, 2)), 0])
    expected = mpmath.diff(lambda t: mpmath.polylog(mpmath.mpf(1) / 3, t), 0.5) / 2
    assert abs(complex(y.series(3)[2].n()) - complex(expected)) < 1e-9


@pytest.mark.parametrize(
    "text", ["y' = cos(x) y + sqrt(x)", "y' = sqrt(-1 - I*x)", "y' = cos(x) y + abs(x)"]
)
def test_no_series_is_given_at_a_branch_point_or_across_a_cut(text):
    with pytest.raises(InputError, match=r"branch point or a cut|a step"):
        LinearODE(text).solution([0, 1]).series(2)


def test_a_series_may_run_along_a_cut():
    series = LinearODE("y' = cos(x) y + sqrt(x - 1)").solution([0, 0]).series(3)
    assert [complex(c) for c in series.list()] == [0, 1j, 0.25j]


def test_a_solution_with_a_kink_has_no_single_polynomial():
    y = LinearODE("y' = abs(x)").solution([1, 0])
    answer, reason = y.is_algebraic(reason=True)
    assert answer is None and "x = 0" in reason
    with pytest.raises(NotFoundError):
        y.minimal_polynomial()


def test_parameters_in_a_right_side_leave_the_question_generic():
    answer, reason = LinearODE("y' = a sqrt(1 + x)").solution([0, 0]).is_algebraic(reason=True)
    assert answer is True and "generic values of a" in reason
    assert LinearODE("y' = abs(x - a)").solution([0, 0]).is_algebraic(reason=True)[0] is None


def test_a_pole_of_one_piece_is_not_called_a_singular_point():
    y = LinearODE("y' = 1/(1 + abs(x))").solution([-2, 0])
    assert abs(y(0.5) - mpmath.log(4.5)) < 1e-14
    assert abs(y(2.0) - mpmath.log(9)) < 1e-14


def test_a_true_singular_point_beyond_a_kink_is_named():
    with pytest.raises(InputError, match=r"\b3\b"):
        LinearODE("y' = abs(x - 1) + (abs(x - 1) + x - 1)/(x - 3)").solution([0, 0])(4)


def test_a_right_side_may_be_undefined_on_another_interval():
    assert abs(LinearODE("y' = 1/(x + abs(x))").solution([1, 0])(2.0) - mpmath.log(2) / 2) < 1e-14


def test_series_with_an_absolute_value():
    series = LinearODE("y' = abs(sin(x))").solution([4, 0]).series(4)
    assert abs(series[3].n() - mpmath.sin(4) / 6) < 1e-14
    with pytest.raises(InputError, match="not real"):
        LinearODE("y' = abs(x + I)").solution([0, 0]).series(4)


def test_a_polylogarithm_of_high_order_is_dfinite():
    y = LinearODE("y' = polylog(12, x)").solution([0, 0])
    assert y.series(4).list() == [0, 0, QQ((1, 2)), QQ((1, 3 * 2**12))]
