"""``solve``, against power series and Sage's own ``desolve``."""

import pytest
from checks import jet, x
from sage.all import CC, QQ, SR, RealField, cos, exp, log, pi, sin, sqrt, tan

from sage_klein import LinearODE


def by_series(coefficients, start, value, slope, step):
    """Taylor's method for a homogeneous equation with polynomial coefficients."""
    t = QQ["t"].gen()
    a0, a1, a2 = (QQ["x"](a)(t + start) for a in coefficients)
    y = value + slope * t
    for k in range(2, 60):
        defect = a0 * y + a1 * y.derivative() + a2 * y.derivative(2)
        y -= defect[k - 2] / (a2[0] * k * (k - 1)) * t**k
    return RealField(90)(y(step))


EQUATIONS = [
    [1, 0, 1],
    [QQ("1/9"), -x, 1 - x**2],
    [-x, 0, 1],
    [x**2, 0, 1],
    [3, x, 1],
    [x**2 - 4, x, x**2],
    [x + 1, 0, x],
    [6, -2 * x, 1 - x**2],
    [1, -2 * x, 1 - x**2],
    [-11 * x / 100, 6 * x**2, 4 * x**3 + 4],
    [-2 * x - 1, 6 * x**2, 4 * x**3 + 4],
    [-((x + 1) ** 2), -(x**2), 1],
]


@pytest.mark.parametrize("coefficients", EQUATIONS, ids=str)
def test_initial_values_hold_on_both_sides(coefficients):
    for start in (0, 3, -2):
        if SR(coefficients[2]).subs(x=start):
            y = LinearODE(coefficients).solve([start, 2, -3])
            for step in (0, QQ("1/9"), QQ("-1/9")):
                expected = by_series(coefficients, start, 2, -3, step)
                assert abs(y.subs(x=start + step).n(90) - expected) < 1e-14, (start, y)


@pytest.mark.parametrize(
    ("coefficients", "right", "is_closed"),
    [
        ([1, 0, 1], x**3 + cos(x), True),
        ([1, 0, 1], tan(x), True),
        ([1, 0, 1], 1 / cos(x), True),
        ([2, 3, 1], 1 / (1 + exp(x)), True),
        ([1, -2, 1], exp(x) / x, True),
        ([-1, 0, 1], exp(-(x**2)) + pi, True),
        ([-2, 0, x**2], x**2 + log(x) + sqrt(x), True),
        ([QQ("1/9"), -x, 1 - x**2], x, True),
        ([4, 0, 1 / 3 + 0 * x], x * exp(x) * sin(2 * x), True),
        ([-x, 0, 1], SR(1), True),
        ([x, 1, x], x**2, True),
        ([-x, 0, 1], exp(x), False),
    ],
    ids=str,
)
def test_right_sides(coefficients, right, is_closed):
    start, ode = QQ("1/2"), LinearODE(coefficients)
    y = ode.solve([start, 1, 2], rhs=right)
    assert ("integral" not in str(y)) == is_closed
    assert abs(jet(y, start)[0] - 1) + abs(jet(y, start)[1] - 2) < 1e-12
    general = ode.solve(rhs=right).subs({SR.symbol("_K1"): 2, SR.symbol("_K2"): 3})
    for f in (y, general):
        terms = zip(coefficients, jet(f, QQ("2/5")))
        left = sum(CC(SR(a).subs(x=QQ("2/5"))) * value for a, value in terms)
        assert abs(left - CC(right.subs(x=QQ("2/5")))) < 1e-12


def test_the_conventions_of_desolve():
    from sage.all import desolve, diff, function

    y = function("y")(x)
    equation = diff(y, x, 2) + 2 * diff(y, x) + y == cos(x)
    for ics in ([0, 3, 1], [0, 3, pi / 2, 2]):
        difference = LinearODE(equation).solve(ics) - desolve(equation, y, ics)
        assert abs(difference.subs(x=QQ("7/3")).n()) < 1e-12
    assert set(LinearODE(equation).solve().variables()) == set(desolve(equation, y).variables())


def test_symbols_and_floats_as_values():
    a, k = SR.var("a k")
    y = LinearODE("y'' + k^2 y = 0").solve([a, 1, 0])
    assert abs(y.subs({a: 2, k: 3, x: 5}).n() - cos(9.0)) < 1e-12
    assert (
        abs(LinearODE([1, 0, 1]).solve([0.5, 0.123, 0]).subs(x=1.5).n() - 0.123 * cos(1.0)) < 1e-12
    )


@pytest.mark.parametrize(
    ("equation", "options", "message"),
    [
        ("x y'' + y' + x y = 0", {"ics": [0, 1, 0]}, "singular point"),
        ("y'' + y = 0", {"ics": [0, 1]}, "ics must be"),
        ("y'' + y = 0", {"ics": [0, x, 1]}, "free of x"),
        ("y'' + y = 0", {"ics": [0, 1, pi, 2]}, "do not single one out"),
        ("x^2 y'' = 2y", {"ics": [-1, 1, 1, 1]}, "singular point, or the basis a cut"),
        ("y'' + y = 1", {"rhs": x}, "right side already"),
        ("y'' + y = 1/x", {"ics": [0, 1, 1]}, "no value at 0"),
    ],
)
def test_mistakes(equation, options, message):
    with pytest.raises(ValueError, match=message):
        LinearODE(equation).solve(**options)
