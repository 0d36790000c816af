"""Initial value problems with roots, absolute values and impulses, across their branch points."""

import mpmath
import pytest
from sage.all import (
    CBF,
    QQ,
    RBF,
    SR,
    I,
    cases,
    dirac_delta,
    exp,
    function,
    heaviside,
    kronecker_delta,
    pi,
    sqrt,
)

from sage_klein import LinearODE, NotFoundError
from sage_klein.ode.checks import may_continue
from sage_klein.symbolic.special.unevaluated import integral

x = SR.var("x")


def test_a_root_of_a_negative_constant():
    ode = LinearODE("y' = sqrt(1/(sqrt(2) - 2)) y")
    expected = (1 / (CBF(2).sqrt() - 2)).sqrt().exp()
    assert ode.solution([0, 1])(CBF(1)).overlaps(expected) and expected.imag() > 0
    assert abs(ode.solve([0, 1]).subs(x=1).n() - expected.mid()) < 1e-14


def test_a_root_of_a_constant_that_sage_takes_for_positive():
    formula = LinearODE("y'' = -2^(7*I/2) y").solve([-3, 1, 0])
    assert abs(formula.subs(x=-2).n() - mpmath.cos(mpmath.sqrt(2**3.5j))) < 1e-13


@pytest.mark.parametrize(
    "text, coefficient",
    [("sqrt(x^2)", abs), ("sqrt(1/x)", lambda t: mpmath.sqrt(1 / t))],
    ids=["bars", "reciprocal"],
)
def test_a_root_in_a_coefficient_from_a_negative_start(text, coefficient):
    expected = mpmath.odefun(lambda t, y: [y[1], -coefficient(t) * y[0]], -1, [1, 0])(-0.5)[0]
    solution = LinearODE(f"y'' + {text} y = 0").solution([-1, 1, 0])
    for value in (solution(-0.5), solution.expression().subs(x=-0.5).n()):
        assert abs(complex(value) - complex(expected)) < 1e-10


def test_the_check_across_a_branch_point_can_fail():
    """For ``y'' = 0``, ``abs(x)`` is a solution on each side of 0, but not the same one."""
    problem = [SR(0), SR(0), SR(1)], SR(0), x, (QQ("-1/9"), QQ("1/9")), {}
    assert may_continue(2 * x + 1, *problem) and not may_continue(sqrt(x**2), *problem)


@pytest.mark.parametrize(
    "right, start, point, expected",
    [
        ("abs(x - 1)", 0, 2, 1),
        ("abs(x - 1)", 3, -1, -4),
        ("abs(x)", 0, -2, -2),
        ("abs(x^2 - 1)", -2, 2, 4),
        ("sqrt((x - 1)^2)", 0, 3, 2.5),
    ],
)
def test_values_beyond_a_kink(right, start, point, expected):
    assert abs(LinearODE(f"y' = {right}").solution([start, 0])(point) - expected) < 1e-14


def test_a_kink_in_an_equation_of_order_2():
    expected = mpmath.quad(lambda t: mpmath.sin(3.5 - t) * abs(t - 1), [0, 1, 3.5])
    assert abs(LinearODE("y'' + y = abs(x - 1)").solution([0, 0, 0])(3.5) - expected) < 1e-13


@pytest.mark.parametrize("right", [dirac_delta(exp(x) - 2), kronecker_delta(x, 1)], ids=str)
def test_a_right_side_that_is_not_understood_is_refused(right):
    ode = LinearODE([1, 0, 1])
    for ask in (ode.solve, ode.solution):
        with pytest.raises(NotFoundError):
            ask([0, 0, 0], rhs=right)


def test_a_boundary_problem_names_its_eigenvalues():
    solution = LinearODE("y'' + k y = 0, y(0) = 0, y(pi) = 0").solution()
    assert str(solution) == "0\n  for k != 0, 1, 4, 9, ..."


def test_a_claim_with_a_parameter_is_generic():
    text = "(4x^3 - 3x) y'' + (6x^2 - 3/2) y' = (15x/4 + {}) y"
    assert "for generic values of B" in LinearODE(text.format("B")).reason()
    assert LinearODE(text.format("3/2")).is_algebraic()


def test_legendre_s_equation_prints_its_solution():
    solution = LinearODE("(1-x^2) y'' - 2x y' + n(n+1) y = 0").solution([0, 1, 0])
    assert "n" in str(solution)
    value = solution.expression().subs(n=QQ("1/3"), x=QQ("1/2")).n()
    assert abs(value - mpmath.hyp2f1(-1 / 6, 2 / 3, 0.5, 0.25)) < 1e-13


def test_a_ball_as_a_term_of_the_series():
    value = LinearODE("x y'' + y' + x y = 0").solution(series=[RBF(pi)])(RBF(1))
    assert CBF(value).overlaps(CBF(pi) * CBF(1).bessel_J(0)) and value.rad() < 1e-12
    assert LinearODE("y' = I y").solution(series=[RBF(pi)])(CBF(1)).overlaps(CBF(pi) * CBF(I).exp())


def test_cases_inside_a_symbolic_equation_are_its_right_side():
    y = function("y")(x)
    solution = LinearODE(x * (y.diff(x) - cases([(x < 1, 0), (True, 1)])) == y).solution([1, 0])
    assert abs(solution(2.0) - 2 * mpmath.log(2)) < 1e-14


def test_the_quadrature_does_not_step_over_a_short_pulse():
    pulse = 1000 * heaviside(x - 1) * heaviside(QQ("1001/1000") - x)
    area = integral(pulse, x, 0, 3)
    with pytest.warns(UserWarning, match="no bound"):
        assert abs(area.n() - 1) < 1e-12


def test_a_constant_quotient_of_roots_is_no_new_variable():
    solution = LinearODE("x sqrt(x^2) y'' + 2 y = 0").solution([-1, 1, -2])
    assert "Solution of" in str(solution) and abs(solution(-3) - 9) < 1e-13
