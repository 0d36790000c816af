"""Functions other than the 2F1, against mpmath."""

import pytest
from sage.all import (
    QQ,
    SR,
    exp,
    golden_ratio,
    hypergeometric,
    legendre_P,
    loads,
    pi,
    plot,
    polylog,
    struve_L,
)
from values import assert_equal_at, has_function, value, x

from sage_klein import closed_form

SAMPLE = {"a": "3/13", "b": "5/17", "c": "31/11", "n": "4", "x": "1/20"}


@pytest.mark.parametrize(
    "text, stated",
    [
        ("3F2(1/2,1/2,1;3/2,3/2;-1)", "catalan"),  # Fungrim, entry a766f2
        ("2F1(-a,a;1/2;sin(x)^2)", "cos(2*a*x)"),  # DLMF 15.4.12
        ("2F1(a+1,b;a;x)", "(1-(1-b/a)*x)*(1-x)^(-1-b)"),  # DLMF 15.4.19
        ("2F1(1,a;a+1;-1)", SR("a/2*(psi(a/2+1/2)-psi(a/2))")),  # DLMF 15.4.27
        # DLMF 15.4.30
        ("2F1(a,1-a;b;1/2)", "2^(1-b)*sqrt(pi)*gamma(b)/(gamma(a/2+b/2)*gamma(b/2-a/2+1/2))"),
        # DLMF 15.8.33, Ramanujan's cubic transformation
        ("2F1(1/3,2/3;1;1-((1-x)/(1+2*x))^3) - (1+2*x)*2F1(1/3,2/3;1;x^3)", "0"),
    ],
)
def test_printed_identities(text, stated):
    result = closed_form(text)
    assert not has_function(result)
    assert_equal_at(stated, result, **SAMPLE)
    assert len(str(result.expression())) <= 2 * len(str(stated)) + 60


@pytest.mark.parametrize(
    "text, printed",
    [
        ("0F1(;1/2;x)", "cosh(2*sqrt(x))"),
        ("0F1(;3/2;-x^2/4)", "sin(x)/x"),
        ("0F1(;1;-x^2/4)", "bessel_J(0, x)"),
        ("1F1(1/2;1;-2x)", "bessel_I(0, x)*e^(-x)"),
        ("1F2(1/2;3/2,3/2;-x^2/4)", "sin_integral(x)/x"),
        ("1F2(1/2;1,1;-x^2)", "bessel_J(0, x)^2"),
        ("1F2(1;3/2,3/2;-x^2/4)", "1/2*pi*struve_H(0, x)/x"),
        ("3F2(1,1,1;2,2;x)", "dilog(x)/x"),
        ("4F3(1,1,1,1;2,2,2;x)", "polylog(3, x)/x"),
        ("2F1(-n,n+1;1;(1-x)/2)", "legendre_P(n, x)"),
        ("2F1(-n,n;1/2;(1-x)/2)", "cos(n*arccos(x))"),
        ("2F1(-1/3,1/3;1;1)", "3/2*sqrt(3)/pi"),
        ("exp(-x) 1F1(1;2;2x)", "sinh(x)/x"),
    ],
)
def test_printed_answers(text, printed):
    assert str(closed_form(text).expression()) == printed


@pytest.mark.sweep(13)
@pytest.mark.parametrize(
    "rows, name",
    [
        ("0F1(;1/3", "bessel"),
        ("0F1(;a", "bessel"),
        ("0F1(;90", "bessel"),
        ("0F1(;sqrt(2)", "bessel"),
        ("1F1(1/2;2", "bessel_I"),
        ("1F1(a;2a+1", "bessel_I"),
        ("1F1(-1/2;5/2", "erf"),
        ("1F1(a;a+2", "gamma"),
        ("1F1(2;1/3", "gamma"),
        ("2F2(1,1;2,3", "log"),
        ("2F2(5/2,1;2,2", "bessel_I"),
        ("1F2(3;1/2,2", "cos"),
        ("1F2(1;3/2,a", "struve"),
        ("1F2(1/3;5/6,4/3", "struve"),
        ("1F2(1;3/4,5/4", "erf"),
        ("2F3(1,1;3/2,2,3", "_integral"),
        ("1F2(1/2;1/3,5/3", "bessel"),
        ("2F3(a,a+1/2;2a,1/3,2a+2/3", "bessel"),
        ("0F2(;1/3,5/3", "cos"),
        ("0F3(;1/2,1,1", "bessel_J"),
        ("0F3(;1/2,1/2,1", "bessel"),
        ("3F2(1/2,1,2;3/2,3", "log"),
        ("3F2(1/3,1/3,1;4/3,7/3", "dilog"),
        ("3F2(1,1,3/2;2,3", "log"),
        ("3F2(1/2,1/2,1/2;1,2", "elliptic"),
    ],
)
def test_each_kind_at_either_sign_and_off_the_line(rows, name):
    for sign in ("", "-"):
        text = f"{rows};{sign}x)"
        result = closed_form(text)
        assert name in str(result) and not has_function(result) and result.is_proved()
        is_everywhere = not result.domain()._ranges
        for point in ("2/7", *(("-3/5", "1/4 - I/3") if is_everywhere else ())):
            assert_equal_at(text, result, x=point, a="-3/13")


@pytest.mark.parametrize("c", ["1/3", "2/3", "4/3", "5/3", "-1/3"])
def test_a_cube_gives_airys_functions(c):
    for text in (f"0F1(;{c};x^3/9)", f"0F1(;{c};-x^3)"):
        result = closed_form(text)
        assert "airy" in str(result) and -2 in result.domain()
        assert_equal_at(text, result, x=-2)


def test_formulas_serve_as_people_use_them():
    for text in (
        "1F2(1/2;1,3/2;-x^2/4)",
        "2F2(1,1;2,2;-x)",
        "4F3(1,1,1,1;2,2,3;x)",
        "1F1(1;1/3;x)",
    ):
        result = closed_form(text)
        assert_equal_at(text, QQ(SR(result).subs(x=0.375).n()), x="3/8")
        assert len(plot(result, (x, 0.1, 0.9), plot_points=5, adaptive_recursion=0)[0]) == 5
        # Loading an incomplete gamma function displaces gamma in Sage's own parser.
        assert text.startswith("1F1") or loads(result.dumps()) == result
        assert_equal_at(text, str(result.expression()).replace("dilog(", "polylog(2, "), x="3/8")


def test_equations_with_the_new_functions():
    n = SR.var("n")
    assert closed_form(polylog(3, x) + polylog(3, -x) == polylog(3, x**2) / 4)
    assert closed_form(legendre_P(n, x) == legendre_P(-n - 1, x))
    rest = 2 / x * struve_L(1, x) + 2 * x / (3 * pi)  # DLMF 11.4.25
    assert closed_form(struve_L(0, x) - struve_L(2, x) == rest)
    assert "false" in closed_form(struve_L(0, x) + struve_L(2, x) == rest).reason()


def test_roots_cancel():
    for text in ("2F1(2,2;3/2;x)", "2F1(1/2,1/2;7/2;x)"):
        result = closed_form(text)
        assert "sqrt(-x^2 + x)" not in str(result)
        assert_equal_at(text, result, x=-3)


def test_the_golden_ratio_is_a_number():
    result = closed_form(hypergeometric([1, 1], [QQ("3/2")], 1 / golden_ratio))
    assert not has_function(result)
    assert_equal_at("2F1(1,1;3/2;2/(1+sqrt(5)))", result)


@pytest.mark.parametrize(
    "text",
    [
        "arcsin(-1/(1+sqrt(5)))",
        "arccos((1-sqrt(5))/4)",
        "arctan(sqrt(3)-2)",
        "arccos(-sqrt(1/2+sqrt(2)/4))",
    ],
)
def test_angles_are_named(text):
    result = closed_form(text)
    assert "arc" not in str(result)
    assert_equal_at(text, result)


def test_a_lone_exponential_stays():
    assert str(closed_form(exp(x) + x * exp(2 * x)).expression()).count("e^") == 2


def test_a_lowered_function_is_not_asked_whether_it_is_zero():
    assert not closed_form("2F2(1/2,2;1,1;x)").reason()
    assert not closed_form("2F1(2,3;1;x)", near="-1/2").reason()  # where it has a zero


@pytest.mark.parametrize("text", ["1F1(I;1+I;x)", "0F1(;1/2+I;x)", "1F1(2I*a;4I*a+1;x)"])
def test_complex_parameters(text):
    result = closed_form(text)
    assert not has_function(result)
    assert_equal_at(text, result, x="2/7", a="1/3")


@pytest.mark.parametrize(
    "text",
    [
        "struve_H(-1,0) = 2/pi",
        "struve_H(-1/2,-1) = bessel_J(1/2,-1)",
        "struve_H(1/2,-1) = -I struve_H(1/2,1)",
        "struve_L(-3/2,x) = bessel_I(3/2,x)",
    ],
)
def test_struves_functions_are_read_with_their_true_values(text):
    assert closed_form(text)


@pytest.mark.parametrize(
    "text, values",
    [
        ("1F1(2/3;5/3;x)", {"x": "8/27"}),
        ("1F1(2/5;7/5;x)", {"x": "1/32"}),
        ("0F1(;-1/3;x)", {"x": "-32"}),
        ("1F1(a;2a;x)", {"a": "1", "x": "-2"}),
        ("0F1(;a;-x^2/4)", {"a": "3/2", "x": "-1"}),
        ("1F2(1/2;1+a,1-a;-x^2)", {"a": "0", "x": "1"}),
    ],
)
def test_no_domain_invites_an_exact_value_that_sage_moves_to_another_branch(text, values):
    result, exact = closed_form(text), {name: QQ(v) for name, v in values.items()}
    if exact["x"] > 0 or exact["x"] in result.domain():
        assert abs(complex(SR(result)(**exact).n()) - value(text, **values)) < 1e-10
    else:
        assert "0 < x" in str(result)


def test_multiplying_out_for_sinh_keeps_the_root_of_a_reciprocal():
    text = "exp(-x) 1F1(1;2;2x) sqrt(1/x)"
    assert_equal_at(text, closed_form(text), x=-2)


def test_a_huge_parameter_is_left_with_the_limit():
    assert "limit was hit" in closed_form("0F1(;10^9;x)").reason()
